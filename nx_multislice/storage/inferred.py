"""What an inferred partition adds to the saved form of its landscape."""

from typing import Any

import numpy as np
from scipy import sparse

from ..graph.membership import canonical
from ..inference import InferredPartition
from ..inference.result import Level, with_levels
from ..landscape import ChampResult
from ..quality.objective import Objective
from ..support.archive import Archive, require
from ..support.checks import check_number
from ..support.types import Array

_SETTINGS = ("resolution", "omega", "null_model")


def write_inferred(P: InferredPartition, arrays: dict[str, Array]) -> dict[str, Any]:
    """Add each level's labels and their chances to `arrays`, and return the rest for the header."""
    levels = []
    for number, level in enumerate(P.levels):
        chances = level.probabilities.tocoo()
        own = {
            "membership": level.membership,
            "confidence": level.confidence,
            "rows": chances.row,
            "columns": chances.col,
            "probabilities": chances.data,
        }
        arrays |= {f"levels/{number}/{name}": array for name, array in own.items()}
        settings = {name: getattr(level, name) for name in _SETTINGS}
        if level.omega == np.inf:  # JSON has no such number
            settings["omega"] = "inf"
        levels.append({"settings": settings, "evidence": level.evidence})
    return {"levels": levels, "prominent": P.levels.index(P)}


def read_inferred(archive: Archive, landscape: ChampResult) -> InferredPartition:
    """Return the partition of an archive whose landscape has been read."""
    header, M = archive.header, landscape.graph
    # Version 2 has one level, without probabilities.
    stored = {f"levels/{number}/": each for number, each in enumerate(header.get("levels", ()))}
    levels = []
    for prefix, facts in (stored or {"": header}).items():
        settings = {name: facts["settings"][name] for name in _SETTINGS}
        if settings["omega"] == "inf":
            settings["omega"] = np.inf
        level = _read_level(archive, prefix, M.number_of_node_slices(), facts["evidence"])
        levels.append((Objective(M, **settings), level))
    prominent = header["prominent"] if stored else 0
    require(prominent in range(len(levels)), "the prominent level is not among the levels")
    return with_levels(levels, prominent, landscape)


def _read_level(archive: Archive, prefix: str, size: int, evidence: Any) -> Level:
    labels = archive.array(f"{prefix}membership", "i", size, below=size)
    require(np.array_equal(labels, canonical(labels)), "the labels are not numbered in order")
    confidence, count = archive.array(f"{prefix}confidence", "f", size), int(labels.max()) + 1
    chances, places = confidence, (np.arange(size), labels)
    if prefix:
        chances = archive.array(f"{prefix}probabilities", "f", None)
        places = (
            archive.array(f"{prefix}rows", "i", len(chances), below=size),
            archive.array(f"{prefix}columns", "i", len(chances), below=count),
        )
    for values in (confidence, chances):
        require(np.all((values >= 0) & (values <= 1)), "a confidence is not a probability")
    probabilities = sparse.csr_array((chances, places), shape=(size, count))
    return Level(labels, confidence, probabilities, check_number("evidence", evidence))
