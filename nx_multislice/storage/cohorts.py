"""A cohort: the graph and the labels of each subject, in a folder of the archive."""

import math
from dataclasses import astuple, dataclass, fields
from typing import Any

import numpy as np
from scipy import sparse

from ..cohort import Cohort
from ..cohort.subjects import SubjectPartition
from ..inference.result import Level
from ..model.switching import SwitchRate
from ..support.archive import Archive, require
from ..support.checks import check_count, check_number, check_share
from ..support.types import Array
from .graphs import encode_all, read_graph, write_graph
from .values import decode


@dataclass(frozen=True)
class _Folder(Archive):
    """The part of an archive whose names have a prefix."""

    prefix: str

    def array(self, name: str, kind: str, *shape: int | None, below: int | None = None) -> Array:
        return super().array(self.prefix + name, kind, *shape, below=below)


def write_cohort(cohort: Cohort, arrays: dict[str, Array]) -> dict[str, Any]:
    """Add the arrays of all subjects to `arrays`, and return the header."""
    subjects = []
    for number, P in enumerate(cohort.values()):
        assert isinstance(P, SubjectPartition)
        own: dict[str, Array] = {}
        subjects.append(write_subject(P, own))
        arrays.update({f"subjects/{number}/{name}": array for name, array in own.items()})
    group = cohort.group_labels
    return {
        "names": encode_all(cohort, "a subject"),
        "subjects": subjects,
        "nodes": encode_all(group, "a node"),
        "group_labels": list(group.values()),
        "failures": encode_all(cohort.failures.items(), "a subject"),
    }


def write_subject(P: SubjectPartition, arrays: dict[str, Array]) -> dict[str, Any]:
    """Add one subject's arrays to `arrays`, and return its header."""
    chances = P.probabilities.tocoo()
    arrays |= {
        "membership": P.membership,
        "confidence": P.confidence,
        "probabilities/rows": chances.row,
        "probabilities/columns": chances.col,
        "probabilities/data": chances.data,
        "switch_rate": np.array(astuple(P.known_rate) if P.known_rate else [], np.float64),
    }
    return {"graph": write_graph(P.graph, arrays), "evidence": P.evidence, "n_labels": len(P)}


def read_cohort(archive: Archive) -> Cohort:
    """Return the cohort of an archive."""
    header = archive.header
    labels = [check_count("a label", label, least=0) for label in header["group_labels"]]
    group = dict(zip(map(decode, header["nodes"]), labels, strict=True))
    require(header["names"] and max(labels) < len(group), "no subjects, or bad group labels")
    shared = {field.name: getattr(archive, field.name) for field in fields(Archive)}
    partitions = {}
    for number, (name, own) in enumerate(zip(header["names"], header["subjects"], strict=True)):
        folder = _Folder(**shared | {"header": own}, prefix=f"subjects/{number}/")
        P = partitions[decode(name)] = read_subject(folder)
        require(group.keys() >= set(P.graph.nodes), "a node has no group label")
    return Cohort(partitions, group, dict(map(decode, header["failures"])))


def read_subject(folder: Archive) -> SubjectPartition:
    """Return one subject's partition."""
    n_labels = check_count("n_labels", folder.header["n_labels"])
    folder.limits.check("max_bytes", 8 * n_labels, "bytes of labels")
    M = read_graph(folder)
    size = M.number_of_node_slices()
    confidence, data = (
        folder.array("confidence", "f", size),
        folder.array("probabilities/data", "f", None),
    )
    for chances in (confidence, data):
        require(np.all((chances >= 0) & (chances <= 1 + 1e-9)), "a chance is not a probability")
    rows = folder.array("probabilities/rows", "i", len(data), below=size)
    columns = folder.array("probabilities/columns", "i", len(data), below=n_labels)
    level = Level(
        folder.array("membership", "i", size, below=n_labels),
        confidence,
        sparse.csr_array((data, (rows, columns)), shape=(size, n_labels)),
        check_number("evidence", folder.header["evidence"]),
    )
    rate = [
        x if math.isnan(x) else check_share("a rate", x)
        for x in folder.array("switch_rate", "f", None).tolist()
    ]
    return SubjectPartition(M, level, SwitchRate(*rate) if rate else None)
