"""Cutting the times of a file into windows."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...graph.stack import Stack
from ...graph.windows.choice import choose_window, is_auto
from ...graph.windows.clocks import Windowing, is_duration
from ...graph.windows.cutting import Events, stack_events
from ...graph.windows.epochs import numbers_as_dates
from ..options import Options
from ..source import Source
from .cells import Column
from .dates import as_length, as_times, in_seconds


def read_times(column: Column, delimiter: str, options: Options) -> pd.Series:
    """Return the time of each row, by its line."""
    times = column.times
    if times is None:
        times = as_times(column, options, delimiter)[column.codes]
    return pd.Series(times, index=column.lines, copy=False)


def read_untils(column: Column, delimiter: str, options: Options) -> pd.Series:
    """Return the time at which each row's tie ends, which is missing if it has not ended."""
    untils = pd.Series(None, index=column.lines, dtype=object)
    has_end = ~column.gaps()
    if has_end.any():
        ends = read_times(column.rows(has_end), delimiter, options)
        if has_end.all():
            return ends
        untils[has_end] = ends.to_numpy(dtype=object)
    return untils


def chosen_window(events: Events, source: Source) -> Any:
    """Return the width for ``window="auto"``, and put the reason for it in the account."""
    width, reason = choose_window(events, _windowing(events, source.options), takes_seconds=True)
    source.account.say("slices", f"chose window={width!r} because {reason}")
    return width


def _windowing(events: Events, options: Options) -> Windowing:
    is_numeric = events.times.dtype.kind in "iuf"
    return Windowing(
        window=as_length(options.window),
        step=as_length(options.step),
        start=as_length(options.start) if is_numeric else options.start,
        end=as_length(options.end) if is_numeric else options.end,
        keep_empty=options.keep_empty,
        max_slices=options.max_slices,
        max_memory=options.max_memory,
    )


def stack_windows(events: Events, source: Source) -> Stack:
    """Return the windows of some events. Unlike in `from_events`, any numbers may be seconds."""
    if is_auto(source.options.window):
        source = source.with_options(window=chosen_window(events, source))
    options, account = source.options, source.account
    windowing, is_numeric = _windowing(events, options), events.times.dtype.kind in "iuf"
    has_unit = is_numeric and is_duration(windowing.window)
    if has_unit and numbers_as_dates(events.times.to_numpy()) is None:
        stack = stack_events(events, _in_seconds(windowing, events))
        seconds = pd.to_timedelta(np.ravel(stack.windows), unit="s")
        stack = replace(stack, windows=tuple(zip(seconds[0::2], seconds[1::2], strict=True)))
        unit = "seconds"
    else:
        stack, unit = stack_events(events, windowing), "dates"
    account.say("slices", f"windows of {options.window}, from {stack.slices[0]}")
    if options.step is not None:
        account.say("slices", f"a step of {options.step} apart")
    if has_unit:
        account.say("slices", f"numbers taken as {unit}")
    if not options.keep_empty:
        account.say("slices", "without empty ones")
    return stack


def _in_seconds(windowing: Windowing, events: Events) -> Windowing:
    """Return the window and the step as numbers, for times that count seconds."""
    window, step = in_seconds("window", windowing.window), windowing.step
    first, last = events.times.min(), events.times.max()
    if events.until is not None:
        last = max([last, *events.until.dropna().sort_values().iloc[-1:]])
    if last - first < window:
        raise ValueError(
            f"the times run from {first} to {last}, so they do not seem to be "
            "seconds; pass window= as a number in their unit"
        )
    has_unit = step is not None and is_duration(step)
    return replace(windowing, window=window, step=in_seconds("step", step) if has_unit else step)
