"""How many edges are worth one independent observation.

Where each edge brings along n others, the variance of any count of edges is 1 + n times that of
independent ones, and so is the evidence that they seem to give. An edge brings along its own
repeats in other slices, and two more edges for each triangle that it lies in. Only those count that
the communities do not explain.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from ....graph.coupling_rules import Ordinal
from ....graph.multislice import MultisliceGraph, stack_of
from ....graph.stack import entry_rows
from ....support.types import FloatArray, IntArray, Sparse
from ...arithmetic import between_groups, ratio, sums
from .presence import Expectation

_SAMPLE = 100_000  # the observations from which dependence is estimated
_PATHS, _MOST_DRAWS = 2_000_000, 8  # the same for triangles, in paths of two edges
_FEW_EDGES = 20  # a slice with so many is judged half by them, and half by all slices


class Repeats(NamedTuple):
    """How often observations are made again.

    In time, ties that last for a while weaken all evidence, and `times` counts those. Ties that
    return throughout could fake steady communities, but hide no change. They can save about as
    much as the labels' entropy in each slice, times `lasting`.
    """

    times: FloatArray  # per slice
    lasting: float = 0.0
    in_all: float = 1.0  # the mean number of times, of both kinds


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
            return Repeats(np.ones(n_slices))
        overall = again.sum() / own.sum()
        error = np.linalg.norm(np.bincount(self.pair, again - overall * own))
        certain = max(1 - 2 * error / again.sum(), 0)
        imagined = _FEW_EDGES * own.sum() / np.count_nonzero(observed)
        by_slice = ratio(
            sums(self.slices, again, n_slices) + imagined * overall,
            sums(self.slices, own, n_slices) + imagined,
        )
        times = np.clip(1 + certain * by_slice, 1, n_slices)
        weights = np.abs(own)
        in_all = float(np.average(times[self.slices], weights=weights))
        if not isinstance(M.coupling, Ordinal):
            return Repeats(times, 0.0, in_all)

        follows = np.diff(self.pair) == 0
        carried = (observed[:-1] * residuals[1:])[follows].sum()
        correlation = ratio(carried, own[:-1][follows].sum(keepdims=True)).item()
        in_a_row = np.minimum(times, 1 / (1 - np.clip(correlation, 0, 1 - 1 / n_slices)))
        length = np.average(np.bincount(stay)[stay], weights=weights)
        beyond = np.average((times / in_a_row - 1)[self.slices], weights=weights)
        return Repeats(in_a_row, float(beyond / length), in_all)


def excess_triangles(M: MultisliceGraph, null: Expectation, piece: IntArray) -> float:
    """Return the triangles at an edge, beyond chance in a degree-corrected block model.

    With the residuals R, tr(A A R) / tr(A A) is too high among hubs, whose edges the model
    misjudges. tr(R R R) / tr(A A) is not, but is too high in small, dense groups. The lower counts.
    """
    edges = stack_of(M).adjacency.astype(bool).astype(np.float64)
    draws, paths = _residuals(edges, null, piece), null.degrees @ null.degrees
    step, counts = 1 + int(paths // _PATHS), []
    for _ in range(min(1 + int(_PATHS // (4 * paths)), _MOST_DRAWS)):
        first, second, third = next(draws)[::step], next(draws), next(draws)[::step]
        wedges = edges[::step] @ edges, first @ second
        counts.append([each.multiply(third).sum(axis=1) for each in wedges])
    by_node, degrees = np.mean(counts, axis=0), null.degrees[::step]
    excess = by_node.sum(axis=1) / degrees.sum()
    errors = np.linalg.norm(by_node - excess[:, None] * degrees, axis=1) / degrees.sum()
    # A triangle counts at each of its three nodes, if the sample holds them all.
    return max(float(np.min(excess - 2 * errors * np.sqrt(1 + 2 / step))), 0.0)


def _residuals(edges: Sparse, null: Expectation, piece: IntArray) -> Iterator[Sparse]:
    """Yield the edges less a sparse random draw whose mean is what the block model expects."""
    rows, count, rng = entry_rows(edges), int(piece.max()) + 1, np.random.default_rng(0)
    by_piece = edges[np.argsort(piece, kind="stable")]
    near = np.repeat(np.argsort(piece, kind="stable"), np.diff(by_piece.indptr))
    own, volumes = piece[rows], np.bincount(piece[rows])
    starts, blocks = np.cumsum(volumes) - volumes, between_groups(edges, piece, count)
    x, y, loops = (sums(piece, each, count) for each in (null.x, null.y, null.x * null.y))

    def entries_in(pieces: IntArray) -> IntArray:
        return np.asarray(starts[pieces] + rng.random(len(pieces)) * volumes[pieces], np.int64)

    while True:
        # The piece at the far end of a random edge of one's own, and there a node by its degree.
        other = piece[by_piece.indices[entries_in(own)]]
        ends = near[entries_in(other)]
        room = x[own] * y[other] + x[other] * y[own] - 2 * loops[own] * (own == other)
        products = (null.x[rows] * null.y[ends] + null.x[ends] * null.y[rows]) * (rows != ends)
        numbers = blocks[own, other]
        drawn = numbers * null.degrees[rows] * null.degrees[ends] / volumes[own] / volumes[other]
        weights = np.minimum(ratio(numbers * products, room), 1) / drawn
        yield edges - sparse.csr_array((weights, ends, edges.indptr), shape=edges.shape)
