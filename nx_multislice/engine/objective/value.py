"""What a partition is worth."""

from itertools import pairwise
from operator import call

import numpy as np

from ...support.jit import kernel, unsigned
from ...support.types import FloatArray, IntArray
from ..thread_pool import SERIAL, ThreadPool
from .community_totals import fill, new_totals, repulsion
from .level import ROUNDING, Level, is_large, same

_STRETCHES = 8  # of rows; as many for any number of threads, so that sums round alike


def weight_within(
    indptr: IntArray, indices: IntArray, weights: FloatArray, labels: IntArray
) -> float:
    """Sum the entries of a CSR matrix whose row and column have the same label."""
    return _within_rows(indptr, indices, weights, labels, 0)


@kernel
def _within_rows(
    indptr: IntArray, indices: IntArray, weights: FloatArray, labels: IntArray, first: int
) -> float:
    total = 0.0
    for row in range(len(indptr) - 1):
        within, own = 0.0, labels[first + row]
        for entry in range(indptr[row], indptr[row + 1]):
            within += weights[unsigned(entry)] * same(
                labels[unsigned(indices[unsigned(entry)])], own
            )
        total += within
    return total


def worth(level: Level, labels: IntArray, pool: ThreadPool = SERIAL) -> float:
    """Return the objective, less the constant that depends on the level."""
    if not is_large(level):
        return weight_within(*level.links, labels) - _expected(level, labels)
    indptr, indices, weights = level.links
    cuts = np.linspace(0, len(labels), _STRETCHES + 1).astype(int).tolist()
    calls = [
        (_within_rows, indptr[low : high + 1], indices, weights, labels, low)
        for low, high in pairwise(cuts)
    ]
    expected, *within = pool.share(call, [(_expected, level, labels), *calls])
    return float(sum(within) - expected)


@kernel
def _expected(level: Level, labels: IntArray) -> float:
    n_labels, value = 0, 0.0
    for node in range(len(labels)):
        n_labels = max(n_labels, labels[node] + 1)
    totals = new_totals(len(level.charges.indices), len(level.coefficients), n_labels)
    fill(totals, level, labels)
    for node in range(len(labels)):
        value += repulsion(totals, level, node, unsigned(labels[node]))
    return value


def beats(level: Level, challenger: IntArray, holder: IntArray, pool: ThreadPool = SERIAL) -> bool:
    """Tell whether labels are worth more than others, beyond rounding."""
    return exceeds(level, worth(level, challenger, pool), worth(level, holder, pool))


def exceeds(level: Level, value: float, held: float) -> bool:
    """Tell whether one worth is above another, beyond rounding."""
    return value > held and value > held + ROUNDING * _magnitude(level, held)


def _magnitude(level: Level, value: float) -> float:
    """Return a bound on the terms whose sum is the worth `value`."""
    expected = (np.abs(level.coefficients) * level.masses) @ level.masses
    return float(abs(value) + expected + level.debts.sum())


def total_weight(level: Level) -> float:
    """Return the absolute weight of all links, which is the scale of what a search can gain."""
    return _absolute_sum(level.links.data)


@kernel
def _absolute_sum(weights: FloatArray) -> float:
    total = 0.0
    for entry in range(len(weights)):
        total += abs(weights[entry])
    return total
