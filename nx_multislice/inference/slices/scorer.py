"""Partitions of the nodes, fitted to some slices and scored on the edges of others.

A partition is a row with a label for each node of the graph, or `MISSING` for a node that it does
not know.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from ...community.leiden import leiden_communities
from ...graph.membership import MISSING
from ...graph.multislice import MultisliceGraph, graph_from_stack, stack_of
from ...graph.stack import Stack, stack_edges
from ...model.samples import samples_of
from ...support.types import FloatArray, IntArray
from .savings import observed_edges, savings_of

_RESOLUTIONS = (1, 0.5, 2)
_ITERATIONS = 2


class Scorer:
    """The edges of a graph, ready for fitting and scoring partitions."""

    def __init__(self, M: MultisliceGraph, entropy: int, advance: Callable[[int], object]) -> None:
        stack = stack_of(M)
        self.n_slices, self.n_nodes = len(stack.slices), len(stack.nodes)
        self._rng, self._advance = np.random.default_rng(entropy), advance
        edges = self._edges = observed_edges(stack)
        if stack.signals:  # a window's mean, and the mean signal, each take one sample
            most = max(stack.signals.window / samples_of(M).correlation_time - 2, 1)
            np.minimum(edges.samples, most, out=edges.samples)
        # The slices that hold each sample, if they are overlapping windows of signals.
        self.overlap = max(stack.signals.window / stack.signals.step, 1) if stack.signals else 1.0
        self.counts_samples = bool(stack.signals) & (edges.samples > 0)  # per slice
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
                # Groups whose signals happen to correlate must not be drawn together.
                negative_resolution=0 if self._edges.samples.any() else None,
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
        self,
        rows: IntArray,
        slices: IntArray | int,
        chosen: IntArray | int,
        among: IntArray | int | None = None,
    ) -> FloatArray:
        """Return the nats that each chosen row saves on the slice beside it.

        Only edges count whose ends are known to that row, and to the row in `among`.
        """
        self._advance(1)
        others = chosen if among is None else among
        triples = (
            np.array(each, dtype=np.int64) for each in np.broadcast_arrays(slices, chosen, others)
        )
        return savings_of(self._edges, rows, *triples)

    def table(self, rows: IntArray) -> FloatArray:
        """Return the savings as slices × rows."""
        distinct, which = np.unique(rows, axis=0, return_inverse=True)
        every = np.arange(len(distinct))
        table = np.array([self.savings(distinct, s, every) for s in range(self.n_slices)])
        return table[:, which.ravel()]


def label_costs(rows: IntArray) -> FloatArray:
    """Return the nats that it takes to state each partition."""
    owner, node = np.nonzero(rows != MISSING)
    pieces, sizes = np.unique(owner * rows.shape[1] + rows[owner, node], return_counts=True)
    owner_of = pieces // rows.shape[1]
    nodes, counts = (np.bincount(each, minlength=len(rows)) for each in (owner, owner_of))
    entropy = xlogy(nodes, nodes) - np.bincount(owner_of, xlogy(sizes, sizes), len(rows))
    return np.asarray(entropy + counts * np.log1p(nodes / np.maximum(counts, 1)) / 2)
