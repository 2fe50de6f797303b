"""How many edges are worth one independent observation.

Where each edge brings along n others, the variance of any count of edges is 1 + n times that of
independent ones, and so is the evidence that they seem to give. An edge brings along its own
repeats in other slices, and two more edges for each triangle that it lies in. Only those count that
the communities do not explain.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from ....graph.coupling_rules import Ordinal
from ....graph.multislice import MultisliceGraph, stack_of
from ....graph.stack import entry_rows
from ....support.types import FloatArray, IntArray
from ...arithmetic import between_groups, ratio, sums
from .presence import Expectation

_SAMPLE = 100_000  # the observations from which dependence is estimated
_FEW_EDGES = 20  # a slice with so many is judged half by them, and half by all slices


class Repeats(NamedTuple):
    """How often observations are made again.

    In time, ties that last for a while weaken all evidence, and `times` counts those. Ties that
    return throughout could fake steady communities, but hide no change. They can save about as
    much as the labels' entropy in each slice, times `lasting`.
    """

    times: FloatArray  # per slice
    lasting: float


@dataclass(frozen=True, eq=False)
class PairSample:
    """Pairs of nodes that are joined somewhere, with a row for each slice that holds both."""

    pair: IntArray
    slices: IntArray
    first: IntArray  # node-slices
    second: IntArray
    entries: IntArray  # in the adjacency matrix, or -1 without an edge

    @classmethod
    def of(cls, M: MultisliceGraph) -> Self:
        edges, node = stack_of(M).adjacency, M.node_index
        ends = node[entry_rows(edges)], node[edges.indices]
        union = sparse.csr_array((np.ones(edges.nnz, dtype=bool), ends), shape=(len(M.nodes),) * 2)
        one, other = sparse.triu(union).coords
        copies = np.bincount(node)
        step = 1 + int(np.minimum(copies[one], copies[other]).sum()) // _SAMPLE
        places = sparse.csr_array((np.arange(1, len(node) + 1), (node, M.slice_index)))
        here, there = places[one[::step]], places[other[::step]]
        first, second = here.multiply(there > 0).tocoo(), there.multiply(here > 0).tocoo()
        numbered = sparse.csr_array((np.arange(1, edges.nnz + 1), edges.indices, edges.indptr))
        ends = first.data - 1, second.data - 1
        return cls(first.row, first.col, *ends, numbered[ends] - 1)

    def repeats(
        self, M: MultisliceGraph, labels: IntArray, observed: FloatArray, residuals: FloatArray
    ) -> Repeats:
        """Return how the residuals of pairs recur, in the slices where both keep their labels."""
        count, n_slices = int(labels.max()) + 1, len(M.slices)
        keys = (self.pair.astype(np.int64) * count + labels[self.first]) * count
        stay = np.unique(keys + labels[self.second], return_inverse=True)[1]
        again, own = (
            observed * (np.bincount(stay, residuals)[stay] - residuals),
            observed * residuals,
        )
        if again.sum() <= 0 or own.sum() <= 0:
            return Repeats(np.ones(n_slices), 0.0)
        overall = again.sum() / own.sum()
        error = np.linalg.norm(np.bincount(self.pair, again - overall * own))
        certain = max(1 - 2 * error / again.sum(), 0)
        imagined = _FEW_EDGES * own.sum() / np.count_nonzero(observed)
        by_slice = ratio(
            sums(self.slices, again, n_slices) + imagined * overall,
            sums(self.slices, own, n_slices) + imagined,
        )
        times = np.clip(1 + certain * by_slice, 1, n_slices)
        if not isinstance(M.coupling, Ordinal):
            return Repeats(times, 0.0)

        follows = np.diff(self.pair) == 0
        carried = (observed[:-1] * residuals[1:])[follows].sum()
        correlation = ratio(carried, own[:-1][follows].sum(keepdims=True)).item()
        in_a_row = np.minimum(times, 1 / (1 - np.clip(correlation, 0, 1 - 1 / n_slices)))
        weights = np.abs(own)
        length = np.average(np.bincount(stay)[stay], weights=weights)
        beyond = np.average((times / in_a_row - 1)[self.slices], weights=weights)
        return Repeats(in_a_row, float(beyond / length))


def excess_triangles(M: MultisliceGraph, null: Expectation, piece: IntArray) -> float:
    """Return the triangles at an edge, beyond chance in a degree-corrected block model."""
    edges = stack_of(M).adjacency.astype(bool).astype(np.float64)
    rows, count = entry_rows(edges), int(piece.max()) + 1
    step = 1 + int(null.degrees @ null.degrees) // (2 * _SAMPLE)
    paths = edges[rows[::step]].tocoo()  # from one end of an edge to its other neighbours
    start, end = edges.indices[::step][paths.row], paths.col
    edge, start, end = (each[start != end] for each in (paths.row, start, end))
    if not len(start):
        return 0.0

    blocks = between_groups(edges, piece, count)
    x, y, own = (sums(piece, each, count) for each in (null.x, null.y, null.x * null.y))
    one, other = piece[start], piece[end]
    room = x[one] * y[other] + x[other] * y[one] - 2 * own[one] * (one == other)
    products = null.x[start] * null.y[end] + null.x[end] * null.y[start]
    chances = np.minimum(ratio(blocks[one, other] * products, room), 1)
    excess = sums(edge, edges[start, end] - chances, len(rows[::step]))
    # Each triangle is met from both ends of its three edges, if the sample holds them all.
    error = excess.std() * np.sqrt((1 + 5 / step) / len(excess))
    return max(float(excess.mean() - 2 * error), 0.0)
