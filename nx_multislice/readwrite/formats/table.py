"""Delimited text with a row for each edge or event."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from ...graph.multislice import MultisliceGraph, stack_of
from ...graph.stack import object_array
from ..listing import edge_list
from ..network import Network
from ..options import AUTO
from ..slicing.edge_tables import read_edges
from ..source import Source, Target
from ..tables.cells import csv_cell, weight_text
from ..tables.slices import has_evident_order

_ONE_SLICE = (".ncol", ".edgelist", ".el")


def read(source: Source) -> Network:
    """Return the network of a table."""
    options = source.options
    if source.suffix in _ONE_SLICE and options.window is None and options.slice == AUTO:
        source = replace(source, one_slice=True)
    return read_edges(source)


def write(M: MultisliceGraph, target: Target) -> None:
    """Write a table, in which the name of the slices' column tells their coupling."""
    stack, delimiter = stack_of(M), target.delimiter
    first, second, weights = edge_list(stack)
    nodes, slices = (
        object_array(csv_cell(name, delimiter, target.escape_formulas) for name in names)
        for names in (M.nodes, M.slices)
    )
    in_order = "slice" if has_evident_order(M.slices) else "period"
    columns: dict[str, Any] = {
        "source": nodes[stack.node_index[first]],
        "target": nodes[stack.node_index[second]],
        "layer" if M.coupling.kind == "categorical" else in_order: slices[stack.slice_index[first]],
        "weight": map(weight_text, weights.tolist()),
    }
    if M.is_directed():
        flags = np.where(stack.directed, "true", "false").astype(object)
        columns["directed"] = flags[stack.slice_index[first]]
    rows = chain([columns], zip(*columns.values(), strict=True))
    target.store("\n".join(map(delimiter.join, rows)) + "\n")
