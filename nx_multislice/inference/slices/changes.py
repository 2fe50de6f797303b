"""Telling a real change of the communities from steady drift, or from the usual scatter of layers.

Under drift, one partition gives way to the next as well, but the step between the two is like any
other. So the step is measured, as the share of nodes that seem to move, and set against the usual.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import rel_entr

from ...graph.membership import MISSING
from ...support.types import BoolArray, FloatArray, IntArray
from .scorer import Scorer

_LEVEL = 0.01  # about the chance of a false change anywhere
_FASTEST_DRIFT = 0.25  # the share of nodes that move from one slice to the next
_MOST_STEPS = 24  # between sums of slices, from which the usual step is estimated
_MAD = 1.4826  # from the median absolute deviation to the standard deviation

_Steps = tuple[FloatArray, IntArray]  # the share of nodes that move, and of how many


def are_abrupt(scorer: Scorer, own: IntArray, slices: IntArray, states: IntArray) -> BoolArray:
    """Tell for each of some slices, in order and with these states, whether a period begins."""
    borders = np.flatnonzero(np.diff(states)) + 1
    abrupt = np.zeros(len(slices), dtype=np.bool_)
    if not len(borders):
        return abrupt

    def between_slices(earlier: IntArray, later: IntArray) -> _Steps:
        pairs = slices[earlier], slices[later]
        return _steps(scorer, own, *pairs, *(each[:, None] for each in pairs))

    def between_sums(earlier: IntArray, later: IntArray) -> _Steps:
        starts, which = np.unique([earlier, later], return_inverse=True)
        windows = slices[starts[:, None] + np.arange(later[0] - earlier[0])]
        left, right = which.reshape(2, -1)
        return _steps(scorer, scorer.fit(list(windows)), left, right, windows[left], windows[right])

    # The usual step leads to a slice from the last of its state, or else from the one before it.
    places = np.arange(len(slices))
    before, order = places - 1, np.argsort(states, kind="stable")
    returns = np.diff(states[order]) == 0
    before[order[1:][returns]] = order[:-1][returns]
    usual = between_slices(before[1:], places[1:])[0]
    is_new = states[before[1:]] != states[1:]
    usual[is_new] = np.minimum(usual[is_new], _FASTEST_DRIFT)
    abrupt[borders] = _stand_out(*between_slices(borders - 1, borders), usual, len(slices))

    runs, noise = np.diff(np.concatenate([[0], borders, [len(slices)]])), np.median(usual)
    for back, ahead, is_summed in _wider_steps(int(runs.max()), scorer.overlap):
        doubtful = borders[(runs[:-1] >= back) & (runs[1:] >= ahead) & ~abrupt[borders]]
        if not len(doubtful):
            continue
        cuts, passed = places[back : len(slices) - ahead + 1], np.cumsum(abrupt)
        is_far = np.abs(cuts[:, None] - doubtful).min(axis=1) >= back / 2
        cuts = cuts[is_far & (passed[cuts + ahead - 1] == passed[cuts - back])]
        cuts = cuts[:: max(back // 2, len(cuts) // _MOST_STEPS) if is_summed else 1]
        if len(cuts) < 2:
            continue
        cuts, count = np.concatenate([doubtful, cuts]), len(doubtful)
        if is_summed:
            moved, nodes = between_sums(cuts - back, cuts)
            if np.median(moved[count:]) > noise:  # drift now outgrows the noise that sums remove
                break
            noise = np.median(moved[count:])
        else:
            moved, nodes = between_slices(cuts - back, cuts + ahead - 1)
            if back == ahead:  # only slices that do not overlap show the whole noise
                noise = np.median(moved[count:])
        abrupt[doubtful] = _stand_out(moved[:count], nodes[:count], moved[count:], len(slices))
    return abrupt


def _wider_steps(longest: int, overlap: float) -> Iterator[tuple[int, int, bool]]:
    """Yield how many slices a step reaches back and ahead, and whether it sums them.

    A change shows only across the slices that it falls within, and among faint ones only in sums.
    """
    yield from ((2, 1, False), (1, 2, False))
    if overlap > 1:
        yield math.ceil(overlap / 2) + 1, math.ceil(overlap / 2) + 1, False
    for power in range(int(overlap).bit_length(), longest.bit_length()):
        yield 2**power, 2**power, True


def merged_strata(similarity: FloatArray, common: FloatArray, states: IntArray) -> IntArray:
    """Merge states of unordered slices that differ no more than the slices of one state do.

    `common` holds the number of nodes that each two slices share.
    """
    moved, states = _moved(similarity), states.copy()
    while len(names := np.unique(states)) > 1:
        members = (states == names[:, None]) / np.bincount(states)[names, None]
        usual = moved[np.triu(states == states[:, None], 1)]
        distances = members @ moved @ members.T + np.tri(len(names))
        a, b = np.unravel_index(distances.argmin(), distances.shape)
        nodes = np.round(members[[a]] @ common @ members[b])
        if not len(usual) or _stand_out(distances[[a], b], nodes, usual, len(states))[0]:
            break
        states[states == names[b]] = names[a]
    return states


def _steps(
    scorer: Scorer, rows: IntArray, a: IntArray, b: IntArray, a_slices: IntArray, b_slices: IntArray
) -> _Steps:
    """Return the steps between pairs of partitions, each fitted to the slices beside it."""

    def saved(slices: IntArray, chosen: IntArray, among: IntArray) -> FloatArray:
        pairs = (np.repeat(each, slices.shape[1]) for each in (chosen, among))
        each = scorer.savings(rows, slices.ravel(), *pairs).reshape(slices.shape)
        return np.asarray(each.sum(axis=1))

    crossed = saved(a_slices, b, a) + saved(b_slices, a, b)
    whole = saved(a_slices, a, b) + saved(b_slices, b, a)
    kept = np.divide(crossed, whole, out=np.zeros(len(whole)), where=whole > 0)
    return _moved(np.minimum(kept, 1)), ((rows[a] != MISSING) & (rows[b] != MISSING)).sum(axis=1)


def _moved(similarity: FloatArray) -> FloatArray:
    # An edge stays inside if both its ends stay, and savings grow as the square of such edges.
    return np.asarray(1 - similarity**0.25)


def _stand_out(moved: FloatArray, nodes: IntArray, usual: FloatArray, n_tests: int) -> BoolArray:
    """Tell which steps exceed the usual, both by the scatter of steps and by that of counts."""
    middle, surprise = float(np.median(usual)), np.log(n_tests / _LEVEL)
    scatter = _MAD * np.median(np.abs(usual - middle))
    rate = np.clip(middle, 1 / (nodes + 2), 1 - 1 / (nodes + 2))
    # Moves are estimated and not counted, which about doubles their variance.
    counted = nodes * (rel_entr(moved, rate) + rel_entr(1 - moved, 1 - rate)) / 2
    is_far = (moved > middle + np.sqrt(2 * surprise) * scatter) & (counted > surprise)
    return np.asarray(is_far | (nodes == 0))
