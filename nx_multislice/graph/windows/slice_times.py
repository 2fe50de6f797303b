"""When each slice begins and ends, for whatever shows time."""

from datetime import date, timedelta
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..multislice import MultisliceGraph, stack_of
from .epochs import are_unix_times, numbers_as_dates


class SliceTimes(NamedTuple):
    """Two indexes of one kind: dates, durations from some origin, or plain numbers."""

    starts: pd.Index
    ends: pd.Index


def slice_times(M: MultisliceGraph) -> SliceTimes | None:
    """Return the times of the slices, or None if they have none.

    Slices that were cut from events know their windows. Other ordered slices have times if rising
    numbers or dates name them, and each then lasts as long as is usual between two of them.
    """
    if windows := stack_of(M).windows:
        times = _as_times([time for window in windows for time in window])
        return None if times is None else SliceTimes(times[0::2], times[1::2])
    starts = None if M.coupling.kind == "categorical" else _as_times(list(M.slices))
    if starts is None or len(starts) < 2 or not starts.is_monotonic_increasing:
        return None
    distances = starts[1:] - starts[:-1]
    usual = distances.sort_values()[(len(distances) - 1) // 2]
    # Months and years differ a little in length, which makes no gap.
    ends = starts[1:].where(distances < 1.5 * usual, starts[:-1] + usual)
    return SliceTimes(starts, ends.append(starts[-1:] + usual))


def _as_times(values: list[Any]) -> pd.Index | None:
    if all(isinstance(value, timedelta | np.timedelta64) for value in values):
        return pd.TimedeltaIndex(values)
    if all(isinstance(value, date | np.datetime64) for value in values):
        try:
            return pd.DatetimeIndex(values)
        except (TypeError, ValueError):  # of several zones, or beyond pandas' range
            return None
    if not all(isinstance(value, Real) for value in values):
        return None
    numbers = np.array(values)
    if numbers.dtype.kind not in "iuf":
        return None
    is_unix = are_unix_times(numbers.min(), numbers.max())
    return numbers_as_dates(numbers) if is_unix else pd.Index(numbers)
