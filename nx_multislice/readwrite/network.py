"""What readers produce: edges by number, with the names that go with them."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..graph.coupling_rules import Coupling, Explicit
from ..graph.stack import Stack, edge_matrix, object_array, stack_edges
from ..support.checks import check_slice_count
from ..support.types import BoolArray, FloatArray, IntArray, Sparse
from .source import Source

_BOTH_WAYS = ("is listed both ways, and counts once", "are listed both ways, and count once")
_BETWEEN = ("between layers is a coupling", "between layers are couplings")


class Network(NamedTuple):
    """The slices of a file, and the coupling that suits them."""

    stack: Stack
    coupling: str | Coupling


@dataclass(frozen=True)
class Rows:
    """Edges and couplings alike, each from a node in a slice to a node in a slice."""

    source: IntArray
    source_slice: IntArray
    target: IntArray
    target_slice: IntArray
    weight: FloatArray
    lines: IntArray


def from_rows(
    nodes: Sequence[Hashable],
    slices: Sequence[Hashable],
    rows: Rows,
    directed: bool | BoolArray | None,
    source: Source,
    coupling: str | None = None,
) -> Network:
    """Return the network of rows in which those between slices are couplings.

    Undirected edges that are all listed both ways count once. If `directed` is None, any other
    edge that is listed both ways shows the file to be directed. A row that weighs 0 only makes
    its nodes present.
    """
    check_slice_count(len(slices), source.options.max_slices)
    inner = rows.source_slice == rows.target_slice
    for row in np.flatnonzero(~inner & (rows.weight < 0))[:1]:
        raise ValueError(f"line {rows.lines[row]}: a link between layers cannot be negative")
    ends = np.concatenate([rows.source[~inner], rows.target[~inner]])
    places = np.concatenate([rows.source_slice[~inner], rows.target_slice[~inner]])
    kept: Any = inner if len(ends) else slice(None)  # which copies nothing
    edges = (rows.source[kept], rows.target[kept], rows.source_slice[kept], rows.weight[kept])
    stack = stack_edges(range(len(nodes)), slices, *edges, directed=True, present=(ends, places))
    adjacency = stack.adjacency
    if directed is None:
        # The first slice of a directed file mostly settles it.
        directed = any(map(_is_directed, (adjacency[stack.span(0), stack.span(0)], adjacency)))
        reason = "as some pairs differ from their reverse" if directed else "by default"
        source.account.say("direction", reason)
    flags, mirrored = np.broadcast_to(directed, len(slices)).copy(), 0
    if not flags.any():
        adjacency, mirrored = _undirected(adjacency)
    elif not flags.all():
        one_way = sparse.diags_array(1.0 * flags[stack.slice_index]) @ adjacency
        two_way, mirrored = _undirected(adjacency - one_way)
        adjacency = one_way + two_way
    source.account.count(mirrored, "edge", *_BOTH_WAYS)
    is_edge = inner & (rows.weight != 0)
    is_row = is_edge | (inner & (rows.source != rows.target))  # a loop of 0 only names a node
    source.account.count_rows(is_edge.sum() - mirrored, is_row.sum() - mirrored)
    source.account.count(np.count_nonzero(~inner), "row", *_BETWEEN)

    rule: str | Coupling = "categorical" if coupling in (None, "links") else str(coupling)
    if len(ends) or coupling == "links":
        cells = stack.slice_index * np.int64(len(nodes)) + np.array(stack.nodes)[stack.node_index]
        first, second = np.searchsorted(cells, places * np.int64(len(nodes)) + ends).reshape(2, -1)
        links = edge_matrix(len(stack), first, second, rows.weight[~inner], mirrored=False)
        rule = Explicit(
            (links + links.T) / (2 if flags.any() or _has_both_ways(links, links.T) else 1)
        )
    return Network(with_names(replace(stack, adjacency=adjacency, directed=flags), nodes), rule)


def _is_directed(matrix: Sparse) -> bool:
    reverse = matrix.T.tocsr()
    return not _are_equal(matrix, reverse) and _has_both_ways(matrix, reverse)


def _has_both_ways(matrix: Sparse, reverse: Sparse) -> bool:
    shared = matrix.astype(bool).multiply(reverse.astype(bool))
    return bool(shared.count_nonzero() > np.count_nonzero(matrix.diagonal()))


def _are_equal(matrix: Sparse, other: Sparse) -> bool:
    return np.array_equal(matrix.indptr, other.indptr) and not (matrix != other).nnz


def _undirected(matrix: Sparse) -> tuple[Sparse, int]:
    """Return the matrix of undirected edges, and how many of them were listed both ways."""
    reverse, loops = matrix.T.tocsr(), matrix.diagonal()
    if not _are_equal(matrix, reverse):
        return matrix + reverse, 0
    return matrix + sparse.diags_array(loops), int(matrix.nnz - np.count_nonzero(loops)) // 2


def with_names(stack: Stack, nodes: Sequence[Hashable]) -> Stack:
    """Return a stack whose nodes are places in `nodes` with the names that these stand for."""
    places: Any = stack.nodes
    return stack.relabelled(nodes=tuple(map(nodes.__getitem__, places)))


def with_attributes(stack: Stack, attributes: Mapping[str, Mapping[Any, object]]) -> Stack:
    """Return a stack with attributes that are given by node, or by (node, slice)."""
    columns = dict(stack.attributes)
    for name, values in attributes.items():
        if any(isinstance(key, tuple) for key in values):
            found = (values.get(pair, values.get(pair[0])) for pair in stack.node_slices)
            columns[name] = object_array(found)
        else:
            columns[name] = object_array(map(values.get, stack.nodes))[stack.node_index]
    return stack.relabelled(attributes=columns)
