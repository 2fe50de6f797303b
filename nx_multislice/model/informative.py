"""The part of a graph that says something about its communities.

Loops, the direction of edges, the unit of a slice's weights, node-slices without edges, copies of a
slice and the order of a multiplex's layers say nothing. The model never sees them, so they cannot
change a result.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..graph.core import GraphCore
from ..graph.coupling_rules import Categorical, Ordinal
from ..graph.membership import canonical
from ..graph.multislice import MultisliceGraph, core_of, graph_from_stack, graph_of, stack_of
from ..graph.stack import Stack, entry_rows
from ..support.types import IntArray, Sparse
from .arithmetic import rounded, sums
from .windows import spaced_windows

_SIDES = ("bipartite", "type")


class Part(NamedTuple):
    """An undirected graph without loops, in which every node-slice has an edge."""

    graph: MultisliceGraph
    kept: IntArray  # per node-slice of `graph`: its number in the whole
    place: IntArray  # per node-slice of the whole: the one that stands for it, or -1 without edges


def informative_part(M: MultisliceGraph, labels: IntArray | None = None) -> Part:
    """Return the part. Given `labels`, a copy of a slice stays unless it copies those too."""
    core = core_of(M)
    if core.stack.signals is not None:
        return Part(*spaced_windows(M, labels))
    pairs = cache(lambda: _pair_weights(core.stack))
    twins = core.derived("twins", lambda: _twins(M, pairs()))
    if labels is not None:
        differs = sums(M.slice_index, (twins >= 0) & (labels != labels[twins]), len(M.slices)) > 0
        if differs.any():
            return _part(M, pairs(), np.where(differs[M.slice_index], np.arange(len(twins)), twins))
    return core.derived("informative part", lambda: _part(M, pairs(), twins))


def _pair_weights(stack: Stack) -> Sparse:
    """Return the weight of each pair, in both directions together, over its slice's largest."""
    arcs = stack.adjacency.copy()
    rows = entry_rows(arcs)
    arcs.data[rows == arcs.indices] = 0
    arcs.eliminate_zeros()
    for weights in np.split(arcs.data, arcs.indptr[stack.offsets[1:-1]]):
        weights /= np.abs(weights).max(initial=0)
    arcs.data = rounded(arcs.data)
    if not stack.directed.any():
        return arcs
    pairs = sparse.csr_array(arcs + arcs.T)
    pairs.eliminate_zeros()
    return pairs


def _twins(M: MultisliceGraph, pairs: Sparse) -> IntArray:
    """Return each node-slice's counterpart in the first copy of its slice, or -1 without edges."""
    degrees, originals = np.diff(pairs.indptr), np.arange(len(M.slices))
    if isinstance(M.coupling, Categorical | Ordinal):
        node, bounds = M.node_index.astype(np.int64), pairs.indptr[stack_of(M).offsets]
        keys = np.repeat(node, degrees) * len(M.nodes) + node[pairs.indices]
        seen: dict[tuple[bytes, bytes], int] = {}
        for number in np.flatnonzero(np.diff(bounds)).tolist():
            span = slice(bounds[number], bounds[number + 1])
            order = np.argsort(keys[span], kind="stable")
            content = keys[span][order].tobytes(), pairs.data[span][order].tobytes()
            originals[number] = seen.setdefault(content, number)
            if isinstance(M.coupling, Ordinal):  # in time, a return after a change is news
                seen = {content: originals[number]}
    own, wanted = (
        slices.astype(np.int64) * len(M.nodes) + M.node_index
        for slices in (M.slice_index, originals[M.slice_index])
    )
    order = np.argsort(own, kind="stable")
    twins = np.full(len(own), -1)
    twins[degrees > 0] = order[np.searchsorted(own[order], wanted[degrees > 0])]
    return twins


def _part(M: MultisliceGraph, pairs: Sparse, twins: IntArray) -> Part:
    whole = stack_of(M)
    kept = np.flatnonzero(twins == np.arange(len(twins)))
    rank: IntArray = np.arange(len(M.slices))
    if isinstance(M.coupling, Categorical):
        rank = _rank_of_layers(M, pairs)
        kept = kept[np.argsort(rank[M.slice_index[kept]], kind="stable")]
    sizes = np.unique(rank[M.slice_index[kept]], return_counts=True)[1] if len(kept) else [0]
    node_index = canonical(M.node_index[kept])
    stack = Stack(
        nodes=tuple(range(node_index.max(initial=-1) + 1)),
        slices=tuple(range(len(sizes))),
        node_index=node_index,
        offsets=np.append(0, np.cumsum(sizes)),
        adjacency=pairs[kept][:, kept].sorted_indices(),
        directed=np.zeros(len(sizes), dtype=bool),
        attributes={
            name: whole.attributes[name][kept] for name in _SIDES if name in whole.attributes
        },
    )
    if isinstance(M.coupling, Ordinal):  # a label can be copied from where the node was last seen
        graph = graph_from_stack(stack, replace(M.coupling, bridge_gaps=True))
    else:
        stored = core_of(M).stored
        stored = None if stored is None else stored[kept][:, kept]
        graph = graph_of(GraphCore(stack, M.coupling, stored, np.ones(len(sizes))), MultisliceGraph)
    numbers = np.full(len(twins) + 1, -1)
    numbers[kept] = np.arange(len(kept))
    return Part(graph, kept, numbers[twins])


def _rank_of_layers(M: MultisliceGraph, pairs: Sparse) -> IntArray:
    """Rank the layers by their edges alone, the one with the most first."""
    degrees = np.diff(pairs.indptr).astype(np.float64)
    around = sums(entry_rows(pairs), degrees[pairs.indices], len(degrees))
    overall = sums(M.node_index, degrees, len(M.nodes))[M.node_index]
    traits = degrees * overall**2, degrees * around, degrees**2, degrees
    order = np.lexsort([-sums(M.slice_index, trait, len(M.slices)) for trait in traits])
    return np.argsort(order)
