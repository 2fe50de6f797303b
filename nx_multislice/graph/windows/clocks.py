"""Placing times in numbered windows."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from datetime import timedelta
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...support.checks import MAX_SLICES, check_number, check_slice_count
from ...support.types import Array, BoolArray, IntArray
from ..input_warnings import warn_of_input
from .calendars import DAY, Period, read_period
from .epochs import numbers_as_dates
from .stamps import read_stamps

WIDER = "Use a longer window or step"
_UNITS = ["s", "ms", "us", "ns"]


@dataclass(frozen=True)
class Windowing:
    """How to cut time, in the arguments of `from_events`."""

    window: Any
    step: Any = None
    start: Any = None
    end: Any = None
    keep_empty: bool = False
    max_slices: int = MAX_SLICES
    max_memory: float | None = None

    @property
    def stride(self) -> Any:
        return self.window if self.step is None else self.step


class Placing(NamedTuple):
    """The first and last window of each event; the first is later if there is none."""

    first: IntArray
    last: IntArray
    n_windows: int
    beginning: Callable[[int], Hashable]  # of a window, from its number
    ending: Callable[[int], Hashable]


class _Rows(NamedTuple):
    """The times to place are those of the events, and then the ends of those that have one."""

    names: pd.Index  # of the events
    ended: IntArray  # the events that have an end
    endless: IntArray  # those that last for good


def is_duration(length: Any) -> bool:
    """Tell whether a window or a step has a unit of its own."""
    return not isinstance(length, Real) or isinstance(length, np.timedelta64)


def place_times(times: pd.Series, windowing: Windowing, until: pd.Series | None = None) -> Placing:
    """Return the windows that each time falls in, or that each span up to `until` reaches into."""
    times, none = _plain(times), np.zeros(0, dtype=int)
    rows = _Rows(times.index, none, none)
    if until is not None:
        is_endless = until.isna().to_numpy()
        rows = _Rows(times.index, np.flatnonzero(~is_endless), np.flatnonzero(is_endless))
        if len(rows.ended):
            times = _plain(pd.concat([times, _plain(until[~is_endless])]))
    if times.dtype.kind not in "iuf":
        return _place_dates(times, rows, windowing)
    if is_duration(windowing.window) and (dates := numbers_as_dates(times.to_numpy())) is not None:
        return _place_dates(pd.Series(dates, times.index, copy=False), rows, _dated(windowing))
    return _place_numbers(times, rows, windowing)


def _plain(times: pd.Series) -> pd.Series:
    if isinstance(times.dtype, pd.CategoricalDtype):
        times = times.astype(times.cat.categories.dtype)
    # Datetimes stay objects, as inference may merge or drop their zones.
    if times.dtype == object and isinstance(times.iloc[0], Real):
        times = times.infer_objects()
    return times


def _dated(windowing: Windowing) -> Windowing:
    """Return the bounds as dates, if they are numbers like those of the events."""

    def dated(bound: Any) -> Any:
        dates = numbers_as_dates(np.array([bound])) if isinstance(bound, Real) else None
        return bound if dates is None else dates[0]

    return replace(windowing, start=dated(windowing.start), end=dated(windowing.end))


def _closing(moments: Any, start: Any, end: Any, rows: _Rows, windowing: Windowing) -> BoolArray:
    """Check the times, and mark those that close a span, whose last moment comes just before.

    `start` and `end` are those of `windowing`, in the unit of `moments`. If there is an `end`, it
    has the last mark.
    """
    count = len(rows.names)
    times, untils = moments[:count], moments[count:]
    for row in rows.ended[untils < times[rows.ended]][:1]:
        raise ValueError(
            f"row {rows.names[row]} ends before it begins; correct it, or swap time= and until="
        )
    if windowing.start is not None:
        early = np.array(times < start)
        early[rows.ended[untils > start]] = early[rows.endless] = False
        for row in np.flatnonzero(early)[:1]:
            raise ValueError(
                f"row {rows.names[row]} is earlier than start={windowing.start!r}; "
                "remove such rows, or start earlier"
            )
    closing = np.zeros(len(moments) + (end is not None), dtype=bool)
    closing[count : len(moments)] = untils > times[rows.ended]
    if end is not None:
        closing[-1] = True
        if windowing.start is not None and end <= start:
            raise ValueError(f"end={windowing.end!r} must come after start={windowing.start!r}")
        for row in np.flatnonzero(times >= end)[:1]:
            raise ValueError(
                f"row {rows.names[row]} is not before end={windowing.end!r}; "
                "remove such rows, or end later"
            )
    return closing


def _spans(
    first: IntArray, last: IntArray, rows: _Rows, has_end: bool
) -> tuple[IntArray, IntArray, int]:
    """Return the first and last window of each event from those of the times, and their count."""
    count, final = len(rows.names), max(int(last[-1] if has_end else last.max()), 0)
    if len(first) == count and not len(rows.endless):
        return first, last, final + 1
    reached = last[:count].copy()
    reached[rows.ended] = np.maximum(reached[rows.ended], last[count : count + len(rows.ended)])
    reached[rows.endless] = final
    return np.maximum(first[:count], 0), np.minimum(reached, final), final + 1


def _even_windows(elapsed: Array, window: Any, step: Any) -> tuple[IntArray, IntArray]:
    """Return the first and last window of each time. It may overwrite `elapsed`."""
    if float(elapsed.max()) / step >= 2**62:
        raise ValueError(f"the windows are too many to number. {WIDER}")
    if window == step and elapsed.dtype == np.int64 and isinstance(step, int):
        elapsed //= step
        return elapsed, elapsed
    last = (elapsed // step).astype(np.int64)
    if window == step:
        return last, last
    return np.maximum((elapsed - window) // step + 1, 0).astype(np.int64), last


def _place_numbers(times: pd.Series, rows: _Rows, windowing: Windowing) -> Placing:
    window, step, start, end = windowing.window, windowing.stride, windowing.start, windowing.end
    for name, value in (("window", window), ("step", step)):
        if is_duration(value):
            raise TypeError(
                f"the times are numbers, so {name} must be a number in their unit, not {value!r}; "
                "or make them dates, as with pandas.to_datetime(times, unit='s')"
            )
        check_number(name, value, positive=True)
    values = times.to_numpy()
    if not np.isfinite(values).all():
        raise ValueError(f"row {times.index[np.isfinite(values).argmin()]} has an infinite time")
    origin: Any = values.min().item() if start is None else start
    for name, bound in (("start", start), ("end", end)):
        if bound is not None and not (isinstance(bound, Real) and np.isfinite(float(bound))):
            raise TypeError(
                f"the times are numbers, so {name} must be a finite number, not {bound!r}"
            )
    closing = _closing(values, origin, end, rows, windowing)
    if end is not None:
        values = np.append(values.astype(np.result_type(values, end, np.int64)), end)
    if values.dtype.kind != "f" and all(isinstance(v, Integral) for v in (window, step, origin)):
        elapsed = values.astype(np.int64, copy=False) - origin
        elapsed[closing] -= 1
    else:
        # An event at 0.3 belongs to the window that starts at 3 × 0.1, although that is 0.300…04.
        precision = np.finfo(np.float32 if times.dtype == np.float32 else float).eps
        rounding = min(float(2 * precision * max(np.abs(values).max(), abs(origin))), step / 1000)
        elapsed = values.astype(float) - float(origin) + np.where(closing, -rounding, rounding)
    return Placing(
        *_spans(*_even_windows(elapsed, window, step), rows, end is not None),
        beginning=lambda number: origin + number * step,
        ending=lambda number: origin + (number + 1) * step + (window - step),
    )


def _place_dates(times: pd.Series, rows: _Rows, windowing: Windowing) -> Placing:
    length, stride = read_period("window", windowing.window), read_period("step", windowing.stride)
    start, has_end = windowing.start, windowing.end is not None
    instants, local = read_stamps(times)
    # Offsets that change, written out in text, belong to no zone that could name the windows.
    zone = instants.tz if instants.tz is None or local.equals(instants.tz_localize(None)) else None
    earliest = instants.asi8.argmin()
    shown, instant = local[earliest], instants[earliest]
    if start is not None:
        shown, instant = _read_bound("start", start, shown, instant, zone)
    end_shown, end = None, None
    if has_end:
        latest = instants.asi8.argmax()
        end_shown, end = _read_bound("end", windowing.end, local[latest], instants[latest], zone)
    closing = _closing(instants, instant, end, rows, windowing)
    rolling = length if stride.unit is None else stride
    origin = rolling.roll_back(shown) if start is None or rolling.is_anchored else shown
    if not stride.is_local and length.duration is not None:
        _warn_of_summer_time(windowing.stride, instants, local)
        zero = instant - (shown - origin)
        first, last = _fixed_windows(_last_moments(instants, end, closing), zero, length, stride)
        return Placing(
            *_spans(first, last, rows, has_end),
            beginning=lambda number: zero + stride.times(number),
            ending=lambda number: zero + stride.times(number) + length.duration,
        )

    local = _last_moments(local, end_shown, closing)
    if instants.tz is not None:
        # When the clock is set back, it shows an earlier time for a later event.
        local = local.where(local >= shown, shown)
    if stride.duration is not None and length.duration is not None:
        first, last = _fixed_windows(local, origin, length, stride)
    else:
        first, last = _uneven_windows(local, origin, length, stride, windowing.max_slices)

    def beginning(number: int) -> Any:
        time = origin + stride.times(number) if number else origin if start is None else shown
        return _in_zone(time, zone)

    return Placing(
        *_spans(first, last, rows, has_end),
        beginning=beginning,
        ending=lambda number: _in_zone(_local_end(number, origin, length, stride), zone),
    )


def _last_moments(times: pd.DatetimeIndex, end: Any, closing: BoolArray) -> pd.DatetimeIndex:
    """Return the times and any `end`, with those that close a span moved to just before."""
    if not closing.any():
        return times
    unit = max("us", times.unit, key=_UNITS.index)
    times = times.as_unit(unit)
    if end is not None:
        end = end if times.tz is None else end.tz_convert(times.tz)
        times = times.append(pd.DatetimeIndex([end]).as_unit(unit))
    return times - closing.astype(f"timedelta64[{unit}]")


def _local_end(number: int, origin: pd.Timestamp, length: Period, stride: Period) -> Any:
    if length == stride:
        return origin + stride.times(number + 1)
    if length.months and stride.months:
        return origin + pd.DateOffset(months=number * stride.months + length.months)
    return (origin + stride.times(number) if number else origin) + length.times(1)


def _in_zone(time: pd.Timestamp, zone: Any) -> Any:
    """Return the first instant at which a zone's clock shows this time, or has passed it."""
    return time.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")


def _read_bound(
    name: str, bound: Any, shown: pd.Timestamp, instant: pd.Timestamp, zone: Any
) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return `start` or `end` on the local clock and as an instant, like the nearest event."""
    try:
        given = pd.Timestamp(bound)
        if given is pd.NaT or (given.tz is not None and instant.tz is None):
            raise ValueError("the events have no time zone")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name}={bound!r} is not a time like those of the events") from error
    if instant.tz is not None and zone is None:
        shift = shown - instant.tz_localize(None)
        if given.tz is None:
            return given, (given - shift).tz_localize("UTC")
        return given.tz_localize(None), given
    if given.tz is None:
        return given, _in_zone(given, zone)
    return given.tz_convert(zone).tz_localize(None), given.tz_convert(zone)


def _warn_of_summer_time(step: Any, instants: pd.DatetimeIndex, local: pd.DatetimeIndex) -> None:
    if instants.tz is None or not isinstance(step, timedelta) or step % DAY:
        return
    shifts = local - instants.tz_convert(None)
    if shifts.min() != shifts.max():
        warn_of_input(
            "the clocks change during these events, and a timedelta counts days of 24 hours. Pass "
            f"window and step as text: '{step.days}D' for days of the calendar, or "
            f"'{24 * step.days}h' to keep this reading"
        )


def _fixed_windows(
    times: pd.DatetimeIndex, origin: pd.Timestamp, length: Period, stride: Period
) -> tuple[IntArray, IntArray]:
    # The finest unit in use keeps the arithmetic exact, and spans as long as the data allow.
    units = (each.unit for each in (times, origin, length.duration, stride.duration))
    unit = max(units, key=_UNITS.index)
    tick = pd.Timedelta(1, unit).as_unit(unit)
    # Plain integers are far quicker than dates, which check each difference for overflow.
    if times.unit == origin.unit == unit and int(times.asi8.max()) - _ticks(origin) < 2**63:
        ticks = times.asi8 - _ticks(origin)
    else:
        ticks = (times - origin).as_unit(unit).asi8.copy()
    return _even_windows(ticks, length.duration // tick, stride.duration // tick)


def _ticks(time: pd.Timestamp) -> int:
    return int(time.asm8.astype(np.int64))


def _uneven_windows(
    local: pd.DatetimeIndex, origin: pd.Timestamp, length: Period, stride: Period, max_slices: int
) -> tuple[IntArray, IntArray]:
    latest = local.max()
    if stride.months:
        months = 12 * (latest.year - origin.year) + latest.month - origin.month
        # Each from the origin, or after February all would begin on the 28th.
        numbers = range(months // stride.months + 1)
        beginnings = [origin + stride.times(number) for number in numbers]
    else:
        if stride.duration is not None:
            check_slice_count((latest - origin) // stride.duration + 1, max_slices, WIDER)
        beginnings = list(pd.date_range(origin, latest, freq=stride.times(1)))
    last = _count_passed(beginnings, local) - 1
    if length == stride:
        return last, last
    ends = [_local_end(number, origin, length, stride) for number in range(len(beginnings))]
    return _count_passed(ends, local), last


def _count_passed(borders: list[pd.Timestamp], times: pd.DatetimeIndex) -> IntArray:
    rising = np.maximum.accumulate(np.array([border.to_datetime64() for border in borders]))
    return np.asarray(np.searchsorted(rising, times.to_numpy(), "right"))
