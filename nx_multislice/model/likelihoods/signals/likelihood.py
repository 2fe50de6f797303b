"""The likelihood of the signals that a graph's windows were made from.

Correlations of windows forget how many samples they rest on, that windows overlap, and that samples
are autocorrelated. So this models the samples, each once.
"""

from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from ....graph.multislice import MultisliceGraph, graph_from_stack, stack_of
from ....graph.stack import Stack
from ....support.types import IntArray
from ...arithmetic import ratio, sums
from ...pieces import Pieces, pieces_of
from ...samples import samples_of
from ..interface import Saving
from .factors import FactorModel

_NEIGHBOURS = 40  # of each node in the guide, at most
_ROWS_AT_ONCE = 1000
_CLEAR_EXCESS = 0.1  # over what chance leaves, which is known no better than τ is


class SignalLikelihood(FactorModel):
    """The signals of a graph. A sample counts for the slice whose centre is nearest."""

    def __init__(self, M: MultisliceGraph) -> None:
        self._samples = samples = samples_of(M)
        self._filled = np.asarray(samples.known.any(axis=1))
        has_gaps = not samples.known[self._filled][:, samples.known.any(axis=0)].all()
        bounds = np.searchsorted(samples.slices, np.arange(len(M.slices) + 1))
        so_far = np.pad(np.cumsum(samples.known, axis=0, dtype=np.int32), [(1, 0), (0, 0)])
        super().__init__(
            M,
            samples.values.T,
            bounds,
            sums(samples.slices, self._filled, len(M.slices)),
            1.0 * np.diff(so_far[bounds], axis=0)[M.slice_index, M.node_index],
            1 / samples.correlation_time,
            samples.known.T.astype(np.float64, order="C") if has_gaps else None,
        )
        self.in_guide = M.node_index

    @cached_property
    def steady(self) -> FactorModel | None:
        """Steady labels need only the products of whole signals, which fewer samples can hold."""
        if self._known is not None:
            return None
        values = np.asarray(np.linalg.qr(self._samples.values, mode="r")).T
        bounds, counts = np.array([0, values.shape[1]]), self._samples.known.sum(axis=0)
        lengths = self._lengths.sum(keepdims=True)
        return FactorModel(self.guide, values, bounds, lengths, 1.0 * counts, self._worth)

    @cached_property
    def guide(self) -> MultisliceGraph:
        """One slice, in which each node is joined to those that it correlates with most."""
        values, n_nodes = self._samples.values, len(self.graph.nodes)
        scale, count = self._worth / len(values), min(_NEIGHBOURS, n_nodes)
        blocks = []
        for first in range(0, n_nodes, _ROWS_AT_ONCE):
            products = np.maximum(values[:, first : first + _ROWS_AT_ONCE].T @ values, 0)
            np.fill_diagonal(products[:, first:], 0)
            products[products < np.partition(products, -count, axis=1)[:, [-count]]] = 0
            # A quarter of a squared z-score has a variance equal to its mean, as a count has.
            blocks.append(sparse.csr_array(products**2 * scale / 4))
        weights = sparse.csr_array(sparse.vstack(blocks))
        nodes, offsets = np.arange(n_nodes), np.array([0, n_nodes])
        edges, directed = weights.maximum(weights.T), np.zeros(1, dtype=bool)
        stack = Stack(tuple(range(n_nodes)), (0,), nodes, offsets, edges, directed)
        return graph_from_stack(stack, "ordinal")

    def given(self, labels: IntArray) -> Self:
        return self

    def repetition(self) -> float:
        """All pairs between two communities share the chance correlation of their two factors.

        So their weight varies like a count of things that are each seen (n r)² / 2 times.
        """
        weights = stack_of(self.guide).adjacency.data
        correlations = np.sqrt(4 * weights / self._worth / len(self._samples.values))
        return max(float(correlations.sum() / len(self.graph.nodes)) ** 2 / 2, 1.0)

    def saving(self, pieces: Pieces, piece: IntArray) -> Saving:
        total, by_slice, _ = super().saving(pieces, piece)
        # On its own, a slice would have all the samples of its window.
        recording = stack_of(self.graph).signals
        assert recording is not None
        by_sample = ratio(by_slice, self._lengths)[self._samples.slices] * self._filled
        so_far = np.append(0, np.cumsum(by_sample))
        in_window = so_far[recording.starts + recording.window] - so_far[recording.starts]
        return Saving(total, np.maximum(in_window, 0))

    def clumping(self, finest: IntArray) -> float:
        """Return τ across nodes: 1 plus a node's squared correlations that communities leave."""
        pieces, piece = pieces_of(self.graph, finest)
        factors, samples = self.fit(pieces, piece)[0], self._samples
        labels = self.by_cell(finest)[samples.slices]
        slopes = self.by_cell(ratio(factors.loadings, factors.precisions[piece]))[samples.slices]
        followed = np.take_along_axis(factors.totals.T, labels, 1)
        rest = (samples.values - slopes * followed) * samples.known
        lengths = np.linalg.norm(rest, axis=0)
        rest = rest[:, lengths > 1e-6] / lengths[lengths > 1e-6]
        n_nodes, variance = rest.shape[1], samples.correlation_time / self._lengths.sum()
        gram = rest.T @ rest if n_nodes < len(rest) else rest @ rest.T
        # Each factor takes a dimension away, and what is left of its members then correlates.
        dimensions = n_nodes - np.count_nonzero(np.bincount(piece) > 1) / len(self._lengths)
        by_chance = n_nodes / max(dimensions, 1) + n_nodes * variance
        excess = (gram**2).sum() / max(n_nodes, 1) - by_chance
        return float(1 + excess) if excess > _CLEAR_EXCESS * by_chance else 1.0
