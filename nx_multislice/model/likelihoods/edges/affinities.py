"""What is saved where some pairs of communities are closer than others.

The edges between the pieces of a slice are dealt to their pairs by a Pólya urn, whose mean is the
null model. Without this, two distinct groups that often meet would be cheaper to describe as one.
"""

import math

import numpy as np

from ....support.jit import helper, kernel
from ....support.types import FloatArray, IntArray, Sparse
from ...arithmetic import ratio, sums
from ...pieces import Pieces
from .presence import Counts, Expectation

_LOG_RANGE = (-3.0, 8.0)  # of the urn's balls for each pair of pieces
_GOLDEN = (3 - math.sqrt(5)) / 2
_SECTIONS = 16


def affinity_saving(
    edges: Sparse,
    null: Expectation,
    pieces: Pieces,
    piece: IntArray,
    counts: Counts,
    worth: FloatArray,
) -> float:
    """Return the nats saved, at least 0."""
    widths, count = np.diff(pieces.offsets), len(pieces.slices)
    if widths.max() < 3 or 2 * count > len(piece) or not worth.any():  # no pairs, groups or gaps
        return 0.0
    one, other, numbers = _edges_between(edges.indptr, edges.indices, piece, count)
    x, y, where = sums(piece, null.x, count), sums(piece, null.y, count), pieces.slices[one]
    shares = (x[one] * y[other] + x[other] * y[one]) * ratio(null.scales, counts.expected[count:])[
        where
    ]
    weights = numbers * worth[where]
    totals, n_pairs = sums(where, weights, len(widths)), np.maximum(widths * (widths - 1) / 2, 1)
    saving = _best_urn(weights, shares * n_pairs[where], totals, n_pairs) - weights @ np.log(shares)
    return max(float(saving) - math.log1p(totals.sum()) / 2, 0.0)


@kernel
def _best_urn(
    weights: FloatArray, balls: FloatArray, totals: FloatArray, all_balls: FloatArray
) -> float:
    """Return the urn's greatest log-likelihood over a factor on its balls, by golden section."""
    low, high = _LOG_RANGE
    best, height = low + _GOLDEN * (high - low), -math.inf
    trial = best
    for _ in range(_SECTIONS):
        factor = math.exp(trial)
        value = _log_rising(balls, weights, factor) - _log_rising(all_balls, totals, factor)
        if value > height:
            best, trial, height = trial, best, value
        if trial < best:
            low = trial
        elif trial > best:
            high = trial
        trial = low + high - best
    return height


@helper
def _log_rising(starts: FloatArray, steps: FloatArray, factor: float) -> float:
    total = 0.0
    for place in range(len(starts)):
        start = starts[place] * factor
        total += math.lgamma(start + steps[place]) - math.lgamma(start)
    return total


@kernel
def _edges_between(
    indptr: IntArray, indices: IntArray, piece: IntArray, count: int
) -> tuple[IntArray, IntArray, FloatArray]:
    """Return the pairs of pieces that edges join, and how many do."""
    last, before = np.full(count, -1, dtype=np.int64), np.zeros(len(piece), dtype=np.int64)
    for node in range(len(piece)):
        before[node], last[piece[node]] = last[piece[node]], node
    room, used = min(len(indices) // 2, count * count), 0
    ones, others = np.zeros(room, dtype=np.int64), np.zeros(room, dtype=np.int64)
    numbers, tally = np.zeros(room), np.zeros(count)
    for own in range(count):
        node, start = last[own], used
        while node >= 0:
            for entry in range(indptr[node], indptr[node + 1]):
                other = piece[indices[entry]]
                if tally[other] == 0 and other > own:
                    ones[used], others[used] = own, other
                    used += 1
                tally[other] += 1
            node = before[node]
        for pair in range(start, used):
            numbers[pair], tally[others[pair]] = tally[others[pair]], 0.0
    return ones[:used], others[:used], numbers[:used]
