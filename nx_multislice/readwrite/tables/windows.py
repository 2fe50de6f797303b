"""Cutting the times of a file into windows."""

import re
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ...graph.events import from_events
from ...graph.multislice import stack_of
from ...graph.stack import Stack, rank, stack_edges
from ...graph.windows.clocks import WIDER, place_times
from ...support.checks import check_slice_count
from ...support.types import Array, FloatArray, IntArray
from ..options import Options
from ..source import Source
from .cells import Column
from .dates import as_length, as_times, in_seconds, is_duration, numbers_as_dates

_PLAIN_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d")
_LOCAL_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?[-+]\d\d:?\d\d")


def read_times(column: Column, delimiter: str, options: Options) -> Any:
    """Return the time of each row."""
    if column.times is not None:
        return column.times
    if options.date_format is None and _PLAIN_TIME.fullmatch(column.texts[0]):
        with suppress(ValueError):  # another spelling further down
            spelling = f"%Y-%m-%d{column.texts[0][10]}%H:%M:%S"
            dates = pd.to_datetime(column.texts, format=spelling).as_unit("us")
            if len(set(map(len, column.texts))) == 1 and not dates.hasnans:
                return dates[column.codes]
    times = as_times(column, options, delimiter)
    if options.date_format is None and all(map(_LOCAL_TIME.fullmatch, column.texts)):
        # Days and months begin by the local clock, which only the texts still show.
        times = pd.Index(column.texts, dtype=object)
    return times[column.codes]


def stack_windows(
    times: Any,
    ends: list[IntArray],
    weights: FloatArray,
    directed: bool,
    lines: Any,
    source: Source,
) -> Stack:
    """Return the windows of some events. Their nodes are the numbers in `ends`."""
    options = source.options
    was_numeric = isinstance(times, np.ndarray)
    times, lengths = _in_one_unit(times, options)
    is_numeric = isinstance(times, np.ndarray)
    start = as_length(options.start) if is_numeric else options.start
    series = pd.Series(times, index=lines, copy=False)
    if options.step is None:
        slices, places = _side_by_side(series, lengths["window"], start, options)
        nodes = range(max(int(side.max()) for side in ends) + 1)
        stack = stack_edges(nodes, slices, ends[0], ends[1], places, weights, directed)
    else:
        events = {"source": ends[0], "target": ends[1], "time": series.array, "weight": weights}
        M = from_events(
            pd.DataFrame(events, index=lines, copy=False),
            **lengths,
            weight="weight",
            directed=directed,
            start=start,
            keep_empty=options.keep_empty,
            max_slices=options.max_slices,
            max_couplings=options.max_couplings,
            max_memory=options.max_memory,
        )
        stack = stack_of(M)
    source.account.say("slices", f"windows of {options.window}, from {stack.slices[0]}")
    if options.step is not None:
        source.account.say("slices", f"a step of {options.step} apart")
    if was_numeric and is_duration(as_length(options.window)):
        source.account.say("slices", f"numbers taken as {'seconds' if is_numeric else 'dates'}")
    if not options.keep_empty:
        source.account.say("slices", "without empty ones")
    return stack


def _side_by_side(
    times: pd.Series, window: Any, start: Any, options: Options
) -> tuple[list[Hashable], IntArray]:
    """Return windows that do not overlap, and the one that each event is in."""
    _, numbers, name = place_times(times, window, window, start, options.max_slices)
    count = int(numbers.max()) + 1
    kept, places = (range(count), numbers) if options.keep_empty else rank(numbers, count)
    check_slice_count(len(kept), options.max_slices, WIDER)
    return [name(int(number)) for number in kept], places


def _in_one_unit(times: Array | pd.DatetimeIndex, options: Options) -> tuple[Any, dict[str, Any]]:
    """Return the times, and the window and step, so that all are numbers or none is."""
    lengths = {"window": as_length(options.window), "step": as_length(options.step)}
    lengths = {name: length for name, length in lengths.items() if length is not None}
    if not isinstance(times, np.ndarray) or not is_duration(lengths["window"]):
        return times, lengths
    if (dates := numbers_as_dates(times)) is not None:
        return dates, lengths
    seconds = {n: in_seconds(n, size) if is_duration(size) else size for n, size in lengths.items()}
    if np.ptp(times) < seconds["window"]:
        raise ValueError(
            f"the times run from {times.min()} to {times.max()}, so they do not seem to be "
            "seconds; pass window= as a number in their unit"
        )
    return times, seconds
