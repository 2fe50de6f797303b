"""Placing times in numbered windows."""

from collections.abc import Callable, Hashable
from datetime import timedelta
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...support.checks import check_number, check_slice_count
from ...support.types import Array, BoolArray, IntArray
from ..doubts import warn_of_input
from .calendars import DAY, Period, read_period
from .stamps import read_stamps

WIDER = "Use a longer window or step"
_UNITS = ["s", "ms", "us", "ns"]


class Placing(NamedTuple):
    """The first and last window of each event; the first is later if there is none."""

    first: IntArray
    last: IntArray
    name: Callable[[int], Hashable]  # the beginning of a window, from its number


def place_times(times: pd.Series, window: Any, step: Any, start: Any, max_slices: int) -> Placing:
    """Return the windows that each time falls in."""
    if isinstance(times.dtype, pd.CategoricalDtype):
        times = times.astype(times.cat.categories.dtype)
    # Datetimes stay objects, as inference may merge or drop their zones.
    if times.dtype == object and isinstance(times.iloc[0], Real):
        times = times.infer_objects()
    if times.dtype.kind in "iuf":
        return _place_numbers(times, window, step, start)
    return _place_dates(times, window, step, start, max_slices)


def _check_none_early(early: BoolArray, times: pd.Series, start: Any) -> None:
    if early.any():
        raise ValueError(
            f"row {times.index[early.argmax()]} is earlier than start={start!r}; "
            "remove such rows, or start earlier"
        )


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


def _place_numbers(times: pd.Series, window: Any, step: Any, start: Any) -> Placing:
    for name, value in (("window", window), ("step", step)):
        if not isinstance(value, Real) or isinstance(value, np.timedelta64):
            raise TypeError(
                f"the times are numbers, so {name} must be a number in their unit, not {value!r}; "
                "or make them dates, as with pandas.to_datetime(times, unit='s')"
            )
        check_number(name, value, positive=True)
    values = times.to_numpy()
    if not np.isfinite(values).all():
        raise ValueError(f"row {times.index[np.isfinite(values).argmin()]} has an infinite time")
    origin: Any = values.min().item() if start is None else start
    if not isinstance(origin, Real) or not np.isfinite(float(origin)):
        raise TypeError(f"the times are numbers, so start must be a finite number, not {start!r}")

    if values.dtype.kind != "f" and all(isinstance(v, Integral) for v in (window, step, origin)):
        elapsed, rounding = values.astype(np.int64, copy=False) - origin, 0.0
    else:
        # An event at 0.3 belongs to the window that starts at 3 × 0.1, although that is 0.300…04.
        precision = np.finfo(values.dtype if values.dtype == np.float32 else float).eps
        rounding = min(float(2 * precision * np.abs(values).max()), step / 1000)
        elapsed = values.astype(float) - float(origin)
    _check_none_early(elapsed < 0, times, start)
    first, last = _even_windows(elapsed + rounding if rounding else elapsed, window, step)
    return Placing(first, last, lambda number: origin + number * step)


def _place_dates(times: pd.Series, window: Any, step: Any, start: Any, max_slices: int) -> Placing:
    length, stride = read_period("window", window), read_period("step", step)
    instants, local = read_stamps(times)
    # Offsets that change, written out in text, belong to no zone that could name the windows.
    zone = instants.tz if instants.tz is None or local.equals(instants.tz_localize(None)) else None
    shown, instant = _read_start(start, instants, local, zone)
    if start is not None:
        _check_none_early(np.asarray(instants < instant), times, start)
    rolling = length if stride.unit is None else stride
    origin = rolling.roll_back(shown) if start is None or rolling.is_anchored else shown

    if not stride.is_local and length.duration is not None:
        _warn_of_summer_time(step, instants, local)
        beginning = instant - (shown - origin)
        first, last = _fixed_windows(instants, beginning, length, stride)
        return Placing(first, last, lambda number: beginning + stride.times(number))

    if instants.tz is not None:
        # When the clock is set back, it shows an earlier time for a later event.
        local = local.where(local >= shown, shown)
    if stride.duration is not None and length.duration is not None:
        first, last = _fixed_windows(local, origin, length, stride)
    else:
        first, last = _uneven_windows(local, origin, length, stride, max_slices)

    def name(number: int) -> Any:
        beginning = origin + stride.times(number) if number else origin if start is None else shown
        return _in_zone(beginning, zone)

    return Placing(first, last, name)


def _in_zone(time: pd.Timestamp, zone: Any) -> Any:
    """Return the first instant at which a zone's clock shows this time, or has passed it."""
    return time.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")


def _read_start(
    start: Any, instants: pd.DatetimeIndex, local: pd.DatetimeIndex, zone: Any
) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return `start`, by default the first event, on the local clock and as an instant."""
    earliest = instants.asi8.argmin()
    if start is None:
        return local[earliest], instants[earliest]
    try:
        given = pd.Timestamp(start)
        if given is pd.NaT or (given.tz is not None and instants.tz is None):
            raise ValueError("the events have no time zone")
    except (TypeError, ValueError) as error:
        raise ValueError(f"start={start!r} is not a time like those of the events") from error
    if instants.tz is not None and zone is None:
        shift = local[earliest] - instants[earliest].tz_localize(None)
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
    if length.months and stride.months:
        ends = [origin + pd.DateOffset(months=n * stride.months + length.months) for n in numbers]
    else:
        ends = [beginning + length.times(1) for beginning in beginnings]
    return _count_passed(ends, local), last


def _count_passed(borders: list[pd.Timestamp], times: pd.DatetimeIndex) -> IntArray:
    rising = np.maximum.accumulate(np.array([border.to_datetime64() for border in borders]))
    return np.asarray(np.searchsorted(rising, times.to_numpy(), "right"))
