"""Going on from an earlier result, with the numbers that it gave its communities."""

from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import nx_multislice as ms

from ..graph.multislice import MultisliceGraph
from ..partition import Partition
from ..readwrite.tables.cells import as_text, escape_formula
from ..storage import is_saved
from ..support.types import NodeSlice
from .outputs import with_columns

# A partition numbers its communities afresh, so it holds the carried numbers as this attribute.
CARRIED = "carried_community"


def earlier_labels(path: Path, M: MultisliceGraph, limits: dict[str, Any]) -> dict[NodeSlice, int]:
    """Return the labels in a saved partition, or in a table of one, by the node-slices of `M`."""
    path = path.expanduser()
    refusal = f"--initial needs a partition, as -o x.csv or --save writes it, which {path} is not"
    if is_saved(path):
        earlier = ms.load(path, **limits)
        if not isinstance(earlier, Partition):
            raise ValueError(refusal)
        graph = earlier.graph
        is_carried = CARRIED in graph.attribute_names
        labels = graph.node_attribute(CARRIED) if is_carried else earlier.membership
        return dict(zip(graph.node_slices, labels.tolist(), strict=True))
    try:
        separator = "\t" if {".tsv", ".tab"} & set(path.suffixes) else ","
        table = pd.read_csv(path, sep=separator, dtype=str, keep_default_na=False)
        pairs = zip(_named(table["node"], M.nodes), _named(table["slice"], M.slices), strict=True)
        found = dict(zip(pairs, map(int, table["community"]), strict=True))
    except (KeyError, ValueError):
        raise ValueError(refusal) from None
    if len(found) < len(table):
        raise ValueError(f"{refusal}: it lists a node twice in one slice")
    return found


def _named(cells: Iterable[str], names: Iterable[Hashable]) -> list[Hashable]:
    """Return the name that each cell was written from, or the cell if that name is gone."""
    by_text = {as_text(name): name for name in names}
    by_text |= {escape_formula(text): name for text, name in by_text.items()}
    return [by_text.get(cell, cell) for cell in cells]


def carried(partition: Partition, earlier: dict[NodeSlice, int]) -> tuple[Partition, Partition]:
    """Return a partition whose graph holds the carried numbers, and one whose table does."""
    M, by_node_slice = partition.graph, ms.measures.carry_labels(partition, earlier)
    labels = np.array([by_node_slice[node_slice] for node_slice in M.node_slices])
    names = ("resolution", "omega", "null_model", "negative_resolution")
    settings: dict[str, Any] = {name: getattr(partition, name) for name in names}
    whole = Partition(M.with_node_attributes({CARRIED: labels}), partition.membership, **settings)
    return whole, with_columns(partition, community=labels)
