"""The names and attributes of nodes and slices, as text for the page and cells for its CSV."""

from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ...graph.membership import MISSING, label_codes
from ...graph.multislice import MultisliceGraph, stack_of
from ...partition import name_column
from ...readwrite.tables.cells import csv_cell
from ...support.types import Array, IntArray
from ..shortening import short_names
from ..slice_axes import slice_names
from ..times import clock_of, gaps_of

MOST_GROUPS = 200
_LONGEST_TEXT = 200
_LONGEST_LABEL = 22  # in a view, where room is short
_NAMING = ("name", "label")


class Attribute(NamedTuple):
    """A node attribute, as its distinct values in order and each node-slice's place among them."""

    name: Hashable
    values: list[str]
    codes: IntArray  # MISSING where it is unset
    is_grouping: bool


def attributes_of(M: MultisliceGraph) -> list[Attribute]:
    """Return the attributes that any node has a value for."""
    columns = stack_of(M).attributes.items()
    attributes = (_attribute(name, values, len(M.nodes)) for name, values in columns)
    return [attribute for attribute in attributes if attribute.values]


def _attribute(name: Hashable, column: Array, n_nodes: int) -> Attribute:
    try:
        codes, is_hashable = label_codes(column.tolist()), True
    except TypeError:  # lists and arrays, such as positions
        codes = label_codes([None if value is None else str(value) for value in column])
        is_hashable = False
    known = np.flatnonzero(codes != MISSING)
    _, firsts, places = np.unique(codes[known], return_index=True, return_inverse=True)
    values = column[known[firsts]].tolist()
    texts = short_names(values, _LONGEST_TEXT)
    keys: list[Any] = values if all(isinstance(value, Real) for value in values) else texts
    order = sorted(range(len(keys)), key=keys.__getitem__)
    codes[known] = np.argsort(order)[places]
    is_grouping = is_hashable and len(values) <= min(MOST_GROUPS, max(n_nodes - 1, 1))
    return Attribute(name, [texts[place] for place in order], codes, is_grouping)


def graph_content(M: MultisliceGraph, attributes: list[Attribute]) -> dict[str, Any]:
    """Return the node-slices, with all that names and describes them."""
    title, slices = slice_names(M)
    if np.ptp(M.slice_resolutions) and M.slices == tuple(M.slice_resolutions.tolist()):
        title = "resolution"
    nodes, clock = _node_names(M, attributes), clock_of(M)
    return {
        "nodes": nodes,
        "shortNodes": short_names(nodes, _LONGEST_LABEL),
        "slices": slices,
        "shortSlices": short_names(slices, _LONGEST_LABEL),
        "timeTicks": clock and [ticks._asdict() for ticks in clock.ticks()],
        "gaps": [gap._asdict() for gap in gaps_of(M)],
        "sliceTitle": title,
        "nodeCells": _cells(M.nodes),
        "sliceCells": _cells(M.slices),
        "nodeOf": M.node_index,
        "offsets": stack_of(M).offsets,
        "isOrdered": M.coupling.kind != "categorical",
        "attributes": [
            {"name": str(name), "values": values, "codes": codes, "isGrouping": is_grouping}
            | {"shortValues": short_names(values, _LONGEST_LABEL) if is_grouping else None}
            for name, values, codes, is_grouping in attributes
        ],
    }


def _cells(names: Sequence[Hashable]) -> list[str]:
    """Return names as `write` spells them."""
    column = name_column(names, np.arange(len(names)))
    return [csv_cell(name, ",", True) for name in column.tolist()]


def _node_names(M: MultisliceGraph, attributes: list[Attribute]) -> list[str]:
    """Name the nodes, as in "KENNEDY (10808)" if an attribute tells who they are."""
    names = list(map(str, M.nodes))
    naming = next((each for each in attributes if str(each.name).lower() in _NAMING), None)
    if naming is not None:
        known = naming.codes != MISSING
        codes = dict(zip(M.node_index[known].tolist(), naming.codes[known].tolist(), strict=True))
        for node, code in codes.items():
            if naming.values[code] != names[node]:
                names[node] = f"{naming.values[code]} ({names[node]})"
    return names
