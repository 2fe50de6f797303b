"""Partitions of the nodes, fitted to some slices and scored on the edges of others.

A partition is a row with a label for each node of the graph, or `MISSING` for a node that it does
not know. Thousands are scored on thousands of slices, so the model is the plainest that serves:
a slice's weight falls within communities at one rate, and otherwise follows the nodes' strengths.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from ...community.leiden import leiden_communities
from ...graph.membership import MISSING
from ...graph.multislice import MultisliceGraph, graph_from_stack, stack_of
from ...graph.stack import Stack, entry_rows, stack_edges
from ...support.jit import helper, kernel, unsigned
from ...support.types import FloatArray, IntArray

_RESOLUTIONS = (1, 0.5, 2)
_ITERATIONS = 2
_ROUNDING = 1e-9


class _Edges(NamedTuple):
    """Undirected edges between node-slices. Part 2s has the positive ones of slice s, 2s + 1 the
    negative ones."""

    bounds: IntArray  # per part
    first: IntArray
    second: IntArray
    weights: FloatArray  # in independent observations, without their sign
    strengths: FloatArray  # signs × node-slices
    offsets: IntArray  # per slice: its first node-slice
    nodes: IntArray  # per node-slice


class Scorer:
    """The edges of a graph, ready for fitting and scoring partitions."""

    def __init__(self, M: MultisliceGraph, entropy: int, advance: Callable[[int], object]) -> None:
        stack = stack_of(M)
        self.n_slices, self.n_nodes = len(stack.slices), len(stack.nodes)
        self._rng, self._advance = np.random.default_rng(entropy), advance
        edges = self._edges = _observed(stack)
        part = np.repeat(np.arange(2 * self.n_slices), np.diff(edges.bounds))
        self.observations = np.bincount(part // 2, edges.weights, self.n_slices)
        ends = np.sort(stack.node_index[np.stack([edges.first, edges.second])], axis=0)
        self._pairs, pair = np.unique(
            ends[0].astype(np.int64) * self.n_nodes + ends[1], return_inverse=True
        )
        self._by_pair = sparse.csr_array(
            (edges.weights * (1 - 2 * (part % 2)), (part // 2, pair)),
            shape=(self.n_slices, len(self._pairs)),
        )
        used = edges.strengths.any(axis=0)
        self.presence = sparse.csr_array(  # slices × nodes: who has an edge
            (np.ones(used.sum()), (stack.slice_index[used], stack.node_index[used])),
            shape=(self.n_slices, self.n_nodes),
        )
        self.common: FloatArray = (self.presence @ self.presence.T).toarray()

    def _summed(self, groups: Sequence[IntArray]) -> Stack:
        """Return a slice for each group of slices, which is their sum. Nodes are numbers."""
        owners = np.repeat(np.arange(len(groups)), list(map(len, groups)))
        chosen = sparse.csr_array(
            (np.ones(len(owners)), (owners, np.concatenate(groups))),
            shape=(len(groups), self.n_slices),
        )
        sums = (chosen @ self._by_pair).tocoo()
        first, second = np.divmod(self._pairs[sums.col], self.n_nodes)
        return stack_edges(
            range(self.n_nodes), range(len(groups)), first, second, sums.row, sums.data
        )

    def fit(self, groups: Sequence[IntArray]) -> IntArray:
        """Return for each group of slices the partition of their sum that saves most, net."""
        best = np.full((len(groups), self.n_nodes), MISSING, dtype=np.int32)
        if not len(groups) or not len(stack := self._summed(groups)):
            return best
        M, most = graph_from_stack(stack, "categorical"), np.full(len(groups), -np.inf)
        cells = stack.slice_index, np.array(stack.nodes)[stack.node_index]
        owners = np.repeat(np.arange(len(groups)), list(map(len, groups)))
        for resolution in _RESOLUTIONS:
            labels = leiden_communities(
                M,
                resolution=resolution,
                omega=0,
                seed=self._rng,
                n_iterations=_ITERATIONS,
                n_jobs=1,
                progress=False,
            ).membership
            rows = np.full_like(best, MISSING)
            pieces = np.unique(cells[0].astype(np.int64) * len(stack) + labels, return_inverse=True)
            firsts = np.searchsorted(pieces[0], np.arange(len(groups)) * len(stack))
            rows[cells] = pieces[1] - firsts[cells[0]]
            saved = self.savings(rows, np.concatenate(groups), owners)
            net = np.bincount(owners, saved, len(groups)) - label_costs(rows)
            better = net > most
            best[better], most[better] = rows[better], net[better]
        return best

    def savings(
        self, rows: IntArray, slices: IntArray, chosen: IntArray, among: IntArray | None = None
    ) -> FloatArray:
        """Return the nats that each chosen row saves on the slice beside it.

        Only edges count whose ends are known to that row, and to the row in `among`.
        """
        self._advance(1)
        others = chosen if among is None else among
        triples = (np.array(each, dtype=np.int64) for each in (slices, chosen, others))
        return _savings(self._edges, rows, *triples)

    def table(self, rows: IntArray) -> FloatArray:
        """Return the savings as slices × rows."""
        every = np.arange(len(rows))
        return np.array(
            [self.savings(rows, np.full(len(rows), s), every) for s in range(self.n_slices)]
        )


def label_costs(rows: IntArray) -> FloatArray:
    """Return the nats that it takes to state each partition."""
    owner, node = np.nonzero(rows != MISSING)
    pieces, sizes = np.unique(owner * rows.shape[1] + rows[owner, node], return_counts=True)
    owner_of = pieces // rows.shape[1]
    nodes, counts = (np.bincount(each, minlength=len(rows)) for each in (owner, owner_of))
    entropy = xlogy(nodes, nodes) - np.bincount(owner_of, xlogy(sizes, sizes), len(rows))
    return np.asarray(entropy + counts * np.log1p(nodes / np.maximum(counts, 1)) / 2)


def _observed(stack: Stack) -> _Edges:
    """Return the edges without direction or loops, with weights free of unit and of outliers."""
    arcs, n_parts = stack.adjacency, 2 * len(stack.slices)
    upper = sparse.csr_array(sparse.triu(arcs + arcs.T, k=1))
    upper.eliminate_zeros()
    part = 2 * stack.slice_index[upper.indices].astype(np.int64) + (upper.data < 0)
    order = np.argsort(part, kind="stable")
    part, first, second = part[order], entry_rows(upper)[order], upper.indices[order]
    bounds, weights = np.searchsorted(part, np.arange(n_parts + 1)), np.abs(upper.data[order])
    strengths = np.zeros((2, len(stack)))
    for number in np.flatnonzero(np.diff(bounds)).tolist():
        span, nodes = slice(*bounds[number : number + 2]), stack.span(number // 2)
        ends = np.stack([first[span], second[span]]) - nodes.start
        sizes = np.log1p(weights[span] / np.median(weights[span]))
        totals = np.bincount(ends.ravel(), np.tile(sizes, 2), nodes.stop - nodes.start)
        worth = _worth(sizes, totals, ends)
        weights[span], strengths[number % 2, nodes] = worth * sizes, worth * totals
    return _Edges(
        bounds,
        first.astype(np.int32),
        second.astype(np.int32),
        weights,
        strengths,
        stack.offsets.copy(),
        stack.node_index.copy(),
    )


def _worth(weights: FloatArray, strengths: FloatArray, ends: IntArray) -> float:
    """Return the observations that a unit of weight is worth: the weights' mean over variance."""
    total, plain, squares = weights.sum(), weights @ weights, strengths @ strengths
    scale = 2 * total / (4 * total**2 - squares)
    expected = scale**2 * (squares**2 - np.sum(strengths**4)) / 2
    scatter = plain - 2 * scale * weights @ strengths[ends].prod(axis=0) + expected
    # Weights that are all as expected, as in one clique, say nothing about communities.
    return float(total / min(scatter, plain)) if scatter > _ROUNDING * plain else 0.0


@kernel
def _savings(
    edges: _Edges, rows: IntArray, slices: IntArray, chosen: IntArray, among: IntArray
) -> FloatArray:
    saved, width = np.zeros(len(slices)), rows.shape[1]
    labels, strengths, volumes = np.empty(width, np.int32), np.empty(width), np.zeros(width)
    for item in range(len(slices)):
        number = slices[item]
        start, size = edges.offsets[number], edges.offsets[number + 1] - edges.offsets[number]
        for place in range(size):
            node = edges.nodes[start + place]
            labels[place] = rows[chosen[item], node] if rows[among[item], node] >= 0 else MISSING
        for sign in range(2):
            low, high = edges.bounds[2 * number + sign], edges.bounds[2 * number + sign + 1]
            if low == high:
                continue
            for place in range(size):
                strengths[place] = edges.strengths[sign, start + place]
            inside = 0.0
            for edge in range(low, high):
                u, v = unsigned(edges.first[edge] - start), unsigned(edges.second[edge] - start)
                weight = edges.weights[edge]
                if labels[u] < 0 or labels[v] < 0:
                    strengths[u] -= weight
                    strengths[v] -= weight
                else:
                    inside += weight * (labels[u] == labels[v])
            volume, within, pairs = 0.0, 0.0, 0.0
            for place in range(size):
                if labels[place] >= 0:
                    within += strengths[place] * volumes[labels[place]]
                    pairs += strengths[place] * volume
                    volumes[labels[place]] += strengths[place]
                    volume += strengths[place]
            for place in range(size):
                volumes[max(labels[place], 0)] = 0.0
            if pairs > _ROUNDING:
                share, chance = 2 * inside / volume, within / pairs
                if sign:  # negative weight should fall between communities
                    share, chance = 1 - share, 1 - chance
                saved[item] += volume / 2 * _divergence(share, chance)
    return saved


@helper
def _divergence(share: float, chance: float) -> float:
    """Return the nats saved on each observation, if `share` of them succeed and not `chance`."""
    if share <= chance + _ROUNDING or chance < _ROUNDING:
        return 0.0
    rest = (1 - share) * math.log((1 - share) / (1 - chance)) if share < 1 - _ROUNDING else 0.0
    return share * math.log(share / chance) + rest
