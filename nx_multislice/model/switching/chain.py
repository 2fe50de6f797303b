"""A hidden Markov chain of labels for each node.

At each step a node draws a label anew with some chance, from all labels alike.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...support.types import BoolArray, FloatArray


class Emissions(NamedTuple):
    """The likelihood of each label, over steps × nodes × labels, relative to the likeliest."""

    odds: FloatArray
    log_scale: FloatArray  # per node: the log of all that was divided out

    @classmethod
    def of(cls, log_likelihoods: FloatArray) -> "Emissions":
        highest = log_likelihoods.max(axis=2, keepdims=True)
        # The floor lets a chain that never switches end with a finite likelihood.
        odds = np.exp(np.maximum(log_likelihoods - highest, -200))
        return cls(odds, highest.sum(axis=(0, 2)))


def log_likelihoods(emissions: Emissions, chances: FloatArray, free: BoolArray) -> FloatArray:
    """Return the log-likelihood for each of `chances` and each node.

    A label can be drawn anew only between those steps that are `free`.
    """
    totals = np.tile(emissions.log_scale, (len(chances), 1))
    for _, total in _forward(emissions, chances[:, None, None], free):
        totals += np.log(total)
    return totals


def smoothed(emissions: Emissions, chance: float, free: BoolArray) -> tuple[FloatArray, FloatArray]:
    """Return each node's log-likelihood, and its labels' chances given all steps."""
    labels, totals = np.empty_like(emissions.odds), emissions.log_scale.copy()
    for step, (state, total) in enumerate(_forward(emissions, np.full((1, 1), chance), free)):
        labels[step] = state
        totals += np.log(total)
    n_labels = labels.shape[2]
    evenly = np.full(n_labels, chance / n_labels)
    for step in range(len(free) - 1, -1, -1):
        if free[step]:
            surprise = labels[step + 1] / ((1 - chance) * labels[step] + evenly)
            labels[step] *= (1 - chance) * surprise + (surprise @ evenly)[:, None]
        else:
            labels[step] = labels[step + 1]
    return totals, labels


def _forward(
    emissions: Emissions, chances: FloatArray, free: BoolArray
) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Yield the labels' chances given the steps so far, and the likelihood of the last step."""
    n_labels = emissions.odds.shape[2]
    ones, kept, drawn = np.ones(n_labels), 1 - chances, chances / n_labels
    state = np.full(np.broadcast_shapes(chances.shape, emissions.odds.shape[1:]), 1 / n_labels)
    for odds, is_free in zip(emissions.odds, [False, *free.tolist()], strict=True):
        if is_free:
            state *= kept
            state += drawn
        state *= odds
        total = state @ ones
        state /= total[..., None]
        yield state, total
