"""The weights of the edges that are there: a regression on "both ends in one community".

Weights first become scores. Each node's own level is taken out, so that strong nodes, or a signal
common to all, are no community. The scores are bounded, so that no single weight counts for much,
and smooth in the weights.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from ....graph.multislice import MultisliceGraph, stack_of
from ....graph.stack import Stack
from ....support.jit import kernel
from ....support.types import FloatArray, IntArray, Sparse
from ...arithmetic import ratio, rounded, sums
from .presence import slice_groupings

_BOUND = 2.0  # of a score, in standard deviations
_PRECISION = 0.01  # weights that differ by less than this share count as nearly equal
_LEAST_NOISE = 0.25  # the variance of a score that no communities explain
_DENSE = 0.25  # the share of pairs with an edge from which a slice's eigenvalues are computed


@dataclass(frozen=True, eq=False)
class Scores:
    """A score for each entry of the adjacency matrix, and sums over the edges of each slice."""

    values: FloatArray
    squares: FloatArray
    free: FloatArray  # the edges, less the fitted levels
    worth: FloatArray  # of one score, in independent observations

    @classmethod
    def of(cls, M: MultisliceGraph, n_pairs: FloatArray) -> Self:
        stack, count = stack_of(M), len(M.slices)
        edges, where = stack.adjacency, M.slice_index[stack.adjacency.indices]
        entries, degrees = sums(where, None, count), np.diff(edges.indptr)

        def slice_means(values: FloatArray) -> FloatArray:
            return np.asarray(ratio(sums(where, values, count), entries)[where])

        def centred(values: FloatArray) -> FloatArray:
            return _without_levels(edges, values - slice_means(values))

        sizes = np.abs(edges.data)
        logs = np.where(
            stack.signed[where], np.arcsinh(edges.data / slice_means(sizes) / 2), np.log(sizes)
        )
        residuals = centred(logs)
        spread = np.sqrt(np.pi / 2) * slice_means(np.abs(residuals)) + _PRECISION
        values = centred(_BOUND * np.tanh(residuals / (_BOUND * spread)))
        values = rounded(np.clip(values, -_BOUND, _BOUND))

        worth, matrix = np.ones(count), sparse.csr_array((values, edges.indices, edges.indptr))
        for number in np.flatnonzero(entries / 2 > _DENSE * n_pairs).tolist():
            worth[number] = 1 / _entanglement(stack, matrix, number)
        free = np.maximum(entries / 2 - sums(M.slice_index, degrees / (degrees + 1), count), 0)
        return cls(values, sums(where, values**2, count) / 2, free, worth)


def _without_levels(edges: Sparse, values: FloatArray) -> FloatArray:
    """Subtract a level for each end, fitted by least squares with one imagined edge at 0."""
    degrees, arrays = np.diff(edges.indptr), (edges.indices, edges.indptr)
    normal = sparse.csr_array((np.ones(len(values)), *arrays)) + sparse.diags_array(degrees + 1.0)
    totals = sparse.csr_array((values, *arrays)).sum(axis=1)
    levels = cg(normal, totals, rtol=1e-10, M=sparse.diags_array(1 / (degrees + 1.0)))[0]
    return np.asarray(values - (np.repeat(levels, degrees) + levels[edges.indices]))


def _entanglement(stack: Stack, scores: Sparse, number: int) -> float:
    """Return how many of a dense slice's scores are worth one independent observation.

    Correlations of few samples are not independent: where a follows b and b follows c, a follows
    c. That shows as a skew of the eigenvalues, which is about the nodes over the samples for noise,
    and a group's size times its correlation otherwise.
    """
    span = stack.span(number)
    values = np.linalg.eigvalsh(scores[span, span].toarray())
    spread = (np.sum(values**2) + _LEAST_NOISE) * -values[0]
    return 1 + max(float(np.sum(values**3) / spread), 0) if spread > 0 else 1.0


class WeightFit(NamedTuple):
    """An edge's score is ``gap * (δ - levels[i] - levels[j])`` plus noise; δ is 1 in a piece."""

    saving: float
    by_slice: FloatArray
    gaps: FloatArray  # per slice
    noise: FloatArray  # per slice: its variance
    levels: FloatArray  # per node-slice


def fit_weights(
    M: MultisliceGraph, scores: Scores, piece: IntArray, inner: FloatArray, worth: FloatArray
) -> WeightFit:
    """Return the best fit, with a score counting `worth` in each slice.

    `inner` holds the edges of each node-slice within its piece. Either all slices have the same
    gap between the scores inside and outside, or each has its own.
    """
    edges, where, count = stack_of(M).adjacency, M.slice_index, len(M.slices)
    degrees = np.diff(edges.indptr)
    mean = ratio(sums(where, inner, count), sums(where, degrees, count))[where]
    levels = (inner - mean * degrees) / (degrees + 1) + mean / 2
    by_node = _regression_sums(edges.indptr, edges.indices, scores.values, piece, levels)
    products, leverage = (worth * sums(where, each, count) / 2 for each in by_node)

    fits = []
    for groups in slice_groupings(count):
        free, lever = np.bincount(groups, worth * scores.free), np.bincount(groups, leverage)
        gaps = ratio(np.maximum(np.bincount(groups, products), 0), lever)
        before = ratio(np.bincount(groups, worth * scores.squares), free) + _LEAST_NOISE
        after = np.maximum(before - ratio(gaps**2 * lever, free), _LEAST_NOISE)
        gains = (free * np.log(before / after) - np.log1p(free)) / 2
        fits.append((float(gains.sum()), gaps[groups], after[groups]))
    saving, gaps, noise = max(fits, key=lambda fit: fit[0])
    return WeightFit(max(saving, 0), np.maximum(gains, 0), gaps, noise, levels)


@kernel
def _regression_sums(
    indptr: IntArray, indices: IntArray, values: FloatArray, piece: IntArray, levels: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Sum, over each node-slice's edges, the regressor times the score, and its square."""
    products, squares = np.zeros(len(piece)), np.zeros(len(piece))
    for node in range(len(piece)):
        product, square = 0.0, 0.0
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            regressor = (piece[other] == piece[node]) - levels[node] - levels[other]
            product += regressor * values[entry]
            square += regressor * regressor
        products[node], squares[node] = product, square
    return products, squares
