"""Cutting events into a slice for each window of time."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...support.checks import check_memory, check_slice_count
from ...support.types import FloatArray, IntArray
from ..stack import Stack, rank, stack_edges
from .clocks import WIDER, Placing, Windowing, place_times

_BYTES_PER_EVENT = 100


class Events(NamedTuple):
    """Contacts, or ties that last. The index of `times` names their rows in messages."""

    nodes: Sequence[Hashable]
    sources: IntArray  # places in `nodes`
    targets: IntArray
    weights: FloatArray
    directed: bool
    times: pd.Series
    until: pd.Series | None = None  # missing where a tie has not ended


def stack_events(events: Events, windowing: Windowing) -> Stack:
    """Return a slice for each window, in which each event that reaches into it counts once."""
    placing = place_times(events.times, windowing, events.until)
    place = _in_one_window if placing.first is placing.last else _in_several_windows
    numbers, rows, slice_index = place(placing, windowing)
    windows = tuple((placing.beginning(n), placing.ending(n)) for n in numbers.tolist())
    stack = stack_edges(
        events.nodes,
        [beginning for beginning, _ in windows],
        events.sources[rows],
        events.targets[rows],
        slice_index,
        events.weights[rows],
        events.directed,
    )
    return replace(stack, windows=windows)


def _in_one_window(placing: Placing, windowing: Windowing) -> tuple[IntArray, slice, IntArray]:
    """Do as `_in_several_windows` does, without a copy of the events."""
    if windowing.keep_empty:
        return _all_numbers(placing, windowing), slice(None), placing.last
    numbers, slice_index = rank(placing.last, placing.n_windows)
    check_slice_count(len(numbers), windowing.max_slices, WIDER)
    return numbers, slice(None), slice_index


def _in_several_windows(
    placing: Placing, windowing: Windowing
) -> tuple[IntArray, IntArray, IntArray]:
    """Return the numbers of the windows to keep, and a row for each event in each of them."""
    first, last = placing.first, placing.last
    if (first > last).all():
        raise ValueError("no event falls in a window; use a longer window or a shorter step")
    numbers = (_all_numbers if windowing.keep_empty else _filled_numbers)(placing, windowing)
    counts = np.maximum(last - first + 1, 0)
    total = counts.sum(dtype=float)
    work = f"placing {total:,.0f} events in windows"
    check_memory(total * _BYTES_PER_EVENT, work, windowing.max_memory)
    rows = np.repeat(np.arange(len(first)), counts)
    later = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    return numbers, rows, np.searchsorted(numbers, first)[rows] + later


def _all_numbers(placing: Placing, windowing: Windowing) -> IntArray:
    check_slice_count(placing.n_windows, windowing.max_slices, WIDER)
    return np.arange(placing.n_windows)


def _filled_numbers(placing: Placing, windowing: Windowing) -> IntArray:
    """Return the numbers of the windows that have events, counting them before any is made."""
    # Sorting the two ends apart pairs them anew, but the pairs still cover the same windows.
    starts, ends = np.sort(placing.first), np.sort(placing.last) + 1
    starts[1:] = np.maximum(starts[1:], ends[:-1])
    counts = np.maximum(ends - starts, 0)
    check_slice_count(int(counts.sum()), windowing.max_slices, WIDER)
    numbers: IntArray = np.repeat(ends - np.cumsum(counts), counts) + np.arange(counts.sum())
    return numbers
