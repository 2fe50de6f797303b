"""A LART hierarchy as its list of merges."""

from typing import Any

import numpy as np

from ..community.lart.hierarchy import LartHierarchy, merges_of
from ..community.lart.linkage import Merges
from ..support.archive import Archive, require
from ..support.checks import check_memory, check_number
from ..support.types import Array
from .graphs import read_graph, write_graph


def write_hierarchy(hierarchy: LartHierarchy, arrays: dict[str, Array]) -> dict[str, Any]:
    """Add a hierarchy's arrays to `arrays`, and return its header."""
    for name, array in zip(Merges._fields, merges_of(hierarchy), strict=True):
        arrays[f"merges/{name}"] = array
    graph = write_graph(hierarchy.graph, arrays)
    return {"graph": graph, "omega": hierarchy.omega, "sketched": hierarchy.sketched}


def read_hierarchy(archive: Archive) -> LartHierarchy:
    """Return the hierarchy of an archive."""
    M = read_graph(archive)
    size = M.number_of_node_slices()
    # The hierarchy holds two tables of node-slices × slices.
    need, limit = 16 * size * len(M.slices), archive.limits.max_memory
    check_memory(need, "its hierarchy", limit, "Free some memory")
    pairs = archive.array("merges/pairs", "i", None, 2, below=size)
    heights = archive.array("merges/heights", "f", len(pairs))
    weights = archive.array("merges/weights", "f", len(pairs))
    require(np.isfinite([heights, weights]).all(), "a merge has no finite height or weight")
    # The lower cluster of a merge ends there, and the higher must live on.
    (low, high), steps = pairs.T, np.arange(len(pairs))
    ends = np.full(size, len(pairs))
    ends[low] = steps
    is_forest = (low < high) & (ends[low] == steps) & (ends[high] > steps)
    require(is_forest.all(), "the merges do not form a tree")
    omega = check_number("omega", archive.header["omega"])
    sketched = bool(archive.header.get("sketched"))
    return LartHierarchy(M, omega, Merges(pairs, heights, weights), sketched=sketched)
