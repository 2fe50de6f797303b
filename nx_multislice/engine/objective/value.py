"""What a partition is worth."""

import numpy as np

from ...support.jit import kernel, unsigned
from ...support.types import FloatArray, IntArray
from ..thread_pool import SERIAL, ThreadPool
from .community_totals import fill, new_table
from .level import ROUNDING, Level, is_large


@kernel
def weight_within(
    indptr: IntArray, indices: IntArray, weights: FloatArray, labels: IntArray
) -> float:
    """Sum the entries of a CSR matrix whose row and column have the same label."""
    total = 0.0
    for row in range(len(labels)):
        within, own = 0.0, labels[row]
        for entry in range(indptr[row], indptr[row + 1]):
            within += weights[entry] * (labels[unsigned(indices[entry])] == own)
        total += within
    return total


def worth(level: Level, labels: IntArray, pool: ThreadPool = SERIAL) -> float:
    """Return the objective, less the constant that depends on the level."""
    within, spans = np.empty(len(labels)), pool.spans(level.links.indptr, is_large(level))
    pool.share(_sum_rows, [(*level.links, labels, *span, within) for span in spans])
    return _less_expected(level, labels, within)


@kernel
def _sum_rows(
    indptr: IntArray,
    indices: IntArray,
    weights: FloatArray,
    labels: IntArray,
    low: int,
    high: int,
    within: FloatArray,
) -> None:
    for row in range(low, high):
        total, own = 0.0, labels[row]
        for entry in range(indptr[row], indptr[row + 1]):
            total += weights[unsigned(entry)] * (labels[unsigned(indices[unsigned(entry)])] == own)
        within[row] = total


@kernel
def _less_expected(level: Level, labels: IntArray, within: FloatArray) -> float:
    n_labels, value = 0, 0.0
    for node in range(len(labels)):
        n_labels = max(n_labels, labels[node] + 1)
        value += within[node]
    keys, totals = new_table(level.charges, len(level.coefficients), n_labels)
    fill(keys, totals, level, labels)
    for slot in range(len(keys)):
        if keys[slot]:
            value -= level.coefficients[(keys[slot] >> 32) - 1] * totals[slot] * totals[slot]
    return value


def beats(level: Level, challenger: IntArray, holder: IntArray, pool: ThreadPool = SERIAL) -> bool:
    """Tell whether labels are worth more than others, beyond rounding."""
    held = worth(level, holder, pool)
    return worth(level, challenger, pool) > held + ROUNDING * magnitude(level, held)


def magnitude(level: Level, value: float) -> float:
    """Return a bound on the terms whose sum is the worth `value`."""
    expected = (np.abs(level.coefficients) * level.masses) @ level.masses
    return float(abs(value) + expected + level.debts.sum())


@kernel
def total_weight(level: Level) -> float:
    """Return the absolute weight of all links, which is the scale of what a search can gain."""
    total = 0.0
    for weight in level.links.data:
        total += abs(weight)
    return total
