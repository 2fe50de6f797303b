"""`save` and `load`."""

import math
from typing import Any

import numpy as np

from ..cohort import Cohort
from ..cohort.subjects import SubjectPartition
from ..community.lart.hierarchy import LartHierarchy, LartPartition
from ..cover import Cover
from ..graph.multislice import MultisliceGraph
from ..inference import InferredPartition
from ..landscape import ChampResult, Ensemble
from ..landscape.domains.result import tiling_of
from ..landscape.domains.tiling import Tiling
from ..landscape.runs.box import PARAMETERS, Box
from ..landscape.runs.ensemble import ensemble_of, table_of
from ..landscape.runs.packing import read_labels, stored_labels
from ..landscape.runs.table import COEFFICIENTS, RunTable
from ..partition import Partition, objective_of
from ..quality.null_models import null_model_of
from ..readwrite.options import MAX_BYTES
from ..support.archive import Archive, Limits, PathLike, read_archive, require, write_archive
from ..support.checks import MAX_COUPLINGS, MAX_SLICES, check_count, check_number
from ..support.types import Array
from .cohorts import read_cohort, read_subject, write_cohort, write_subject
from .covers import read_cover, write_cover
from .graphs import read_graph, write_graph
from .hierarchies import read_hierarchy, write_hierarchy
from .inferred import read_inferred, write_inferred

_SETTINGS = ("resolution", "omega", "null_model", "negative_resolution")


def save(
    result: MultisliceGraph | Partition | Cover | LartHierarchy | Ensemble | ChampResult | Cohort,
    path: PathLike,
) -> None:
    """Save a graph, or any result that belongs to one, in a file that :func:`load` opens.

    The file is a ZIP archive of NumPy arrays and JSON, without pickle, and includes the graph. It
    is written atomically, under exactly the name given. Later releases will read it.

    Raises
    ------
    TypeError
        If a name or attribute is not a number, text, bytes, a date, or a container of those.
    PermissionError
        If the file cannot be replaced. The message names another file that then holds the result.

    Examples
    --------
    >>> P = ms.leiden_communities(nx.karate_club_graph(), resolution=0.5, seed=0)
    >>> ms.save(P, "karate.npz")
    >>> again = ms.load("karate.npz")
    >>> again == P, again.resolution
    (True, 0.5)
    """
    arrays: dict[str, Array] = {}
    match result:
        case MultisliceGraph():
            kind, header = "graph", {"graph": write_graph(result, arrays)}
        case SubjectPartition():
            kind, header = "subject", write_subject(result, arrays)
        case InferredPartition():
            kind = "inferred"
            header = _write_champ(tiling_of(result.landscape), arrays)
            header |= write_inferred(result, arrays)
        case Partition():
            kind, header = "partition", _write_partition(result, arrays)
        case Cover():
            kind, header = "cover", write_cover(result, arrays)
        case LartHierarchy():
            kind, header = "lart", write_hierarchy(result, arrays)
        case Ensemble():
            kind, header = "ensemble", _write_ensemble(table_of(result), arrays)
        case ChampResult():
            kind, header = "champ", _write_champ(tiling_of(result), arrays)
        case Cohort():
            kind, header = "cohort", write_cohort(result, arrays)
        case _:
            raise TypeError(
                "save(result, path) takes a MultisliceGraph, Partition, Cover, LartHierarchy, "
                f"Ensemble, ChampResult or Cohort, not {type(result).__name__}; wrap a plain "
                "graph as ms.MultisliceGraph([G])"
            )
    write_archive(path, kind, header, arrays)


def load(
    path: PathLike,
    *,
    max_bytes: float = MAX_BYTES,
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
    max_memory: float | None = None,
) -> Any:
    """Return the graph or the result that :func:`save` wrote.

    Nothing in the file is run as code.

    Parameters
    ----------
    path : path
    max_bytes : float
        The most that the file may take once unpacked. By default 1 GB.
    max_slices, max_couplings, max_memory
        As for :func:`read`.

    Raises
    ------
    ValueError
        If the file is damaged, over a limit, or in a newer version of the format.

    Examples
    --------
    >>> ms.save(ms.temporal([nx.path_graph("abc")] * 2), "paths.npz")
    >>> ms.load("paths.npz").nodes
    ('a', 'b', 'c')
    """
    readers = {
        "graph": read_graph,
        "partition": _read_partition,
        "inferred": lambda archive: read_inferred(archive, _read_champ(archive)),
        "cover": read_cover,
        "lart": read_hierarchy,
        "ensemble": _read_ensemble,
        "champ": _read_champ,
        "cohort": read_cohort,
        "subject": read_subject,
    }
    limits = Limits(
        check_number("max_bytes", max_bytes, positive=True),
        check_count("max_slices", max_slices),
        check_count("max_couplings", max_couplings, least=0),
        None if max_memory is None else check_number("max_memory", max_memory, positive=True),
    )
    with read_archive(path, limits) as archive:
        if (kind := archive.header["kind"]) != "checkpoint":
            return readers[kind](archive)
    raise ValueError(f"{path} is a checkpoint; repeat the call of sweep that wrote it")


def _write_partition(P: Partition, arrays: dict[str, Array]) -> dict[str, Any]:
    arrays["membership"] = P.membership
    settings = {name: np.asarray(getattr(P, name)).tolist() for name in _SETTINGS}
    if P.omega == math.inf:  # JSON has no such number
        settings["omega"] = "inf"
    header = {"graph": write_graph(P.graph, arrays), "settings": settings}
    return {**header, "sketched": P.sketched} if isinstance(P, LartPartition) else header


def _read_partition(archive: Archive) -> Partition:
    M = read_graph(archive)
    size = M.number_of_node_slices()
    settings = {name: archive.header["settings"][name] for name in _SETTINGS}
    if settings["omega"] == "inf":
        settings["omega"] = math.inf
    P = Partition(M, archive.array("membership", "i", size, below=size), **settings)
    if "sketched" in archive.header:
        return LartPartition(objective_of(P), P.membership, bool(archive.header["sketched"]))
    return P


def _write_ensemble(table: RunTable, arrays: dict[str, Array]) -> dict[str, Any]:
    arrays["labels"] = stored_labels(table.packed, table.graph.number_of_node_slices())
    arrays["coefficients"] = table.coefficients
    arrays["runs/partition"], arrays["runs/point"] = table.found, table.points
    return {"graph": write_graph(table.graph, arrays), "null_model": table.null_model}


def _read_ensemble(archive: Archive) -> Ensemble:
    M, null_model = read_graph(archive), archive.header["null_model"]
    null_model_of(M, null_model)
    packed, found = read_labels(archive, M.number_of_node_slices())
    coefficients = _read_coefficients(archive, len(packed), len(COEFFICIENTS))
    points = archive.array("runs/point", "f", len(found), len(PARAMETERS))
    is_impossible = (points < 0) | (np.isinf(points) & (np.array(PARAMETERS) != "omega"))
    require(not is_impossible.any(), "a run has impossible settings")
    return ensemble_of(RunTable(M, null_model, tuple(packed), coefficients, found, points))


def _read_coefficients(archive: Archive, *shape: int | None) -> Array:
    coefficients = archive.array("coefficients", "f", *shape)
    require(np.isfinite(coefficients).all(), "a coefficient is not finite")
    return coefficients


def _write_champ(tiling: Tiling, arrays: dict[str, Array]) -> dict[str, Any]:
    arrays["limits"], arrays["index"] = tiling.box.limits, tiling.places.astype(np.int64)
    header = {"parameters": tiling.box.names, "min_size": tiling.min_size}
    if tiling.runs is not None:
        return header | _write_ensemble(tiling.runs, arrays)
    arrays["coefficients"] = tiling.coefficients
    return header


def _read_champ(archive: Archive) -> ChampResult:
    names, has_graph = tuple(archive.header["parameters"]), "graph" in archive.header
    require(not has_graph or names in (PARAMETERS[:2], PARAMETERS), "unknown parameters")
    limits = archive.array("limits", "f", len(names), 2)
    box = Box.of(dict(zip(names, limits, strict=True)), signed=not has_graph)
    source = (
        _read_ensemble(archive) if has_graph else _read_coefficients(archive, None, len(names) + 1)
    )
    places = archive.array("index", "i", len(source))
    return ChampResult(source, box, places, check_count("min_size", archive.header["min_size"]))
