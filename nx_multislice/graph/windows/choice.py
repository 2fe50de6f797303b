"""Choosing the width of the windows from the events."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...support.display import progress_bar
from ...support.types import Array, FloatArray, IntArray
from .clocks import Windowing, place_times
from .cutting import Events
from .epochs import are_stamps, numbers_as_dates
from .prediction import HeldOutPairs
from .stamps import read_stamps

_MOST_WINDOWS = 1000
_NEARLY = 0.02  # the share by which a saving may fall short of the best
_CLEAR = 3  # standard errors, by which a saving is more than none
_DAY, _SENSOR_STEP = 86_400, 20  # seconds; SocioPatterns' badges report three times a minute
# Round lengths of time, in seconds. A bare unit begins at midnight, or on Monday.
_DURATIONS: dict[str, float] = {
    **{f"{size}ms": size / 1000 for size in (1, 2, 5, 10, 20, 50, 100, 200, 500)},
    **{f"{size}s": size for size in (1, 2, 5, 10, 20, 30)},
    **{f"{size}min": 60 * size for size in (1, 2, 5, 10, 20, 30)},
    **{f"{size}h": 3600 * size for size in (1, 2, 4, 8)},
    **{"day": _DAY, "2 days": 2 * _DAY, "week": 7 * _DAY, "2 weeks": 14 * _DAY},
}
_MONTHS = {"1 month": 1, "3 months": 3, "6 months": 6, "1 year": 12} | {
    f"{size} years": 12 * size for size in (2, 5, 10, 20, 50, 100, 200)
}


class Choice(NamedTuple):
    """A value for ``window=``, and the reason, which can follow "because"."""

    window: Any
    reason: str


def is_auto(window: Any) -> bool:
    """Tell whether the width is to be chosen."""
    return isinstance(window, str) and window.strip().lower() == "auto"


def choose_window(events: Events, windowing: Windowing, *, takes_seconds: bool = False) -> Choice:
    """Return a round window whose communities predict held-out pairs as well as any.

    It is a duration for dates and Unix times, and a number for other numbers. If the caller
    `takes_seconds`, it is also a duration for the times of contact sensors. A tie that lasts counts
    where it begins.
    """
    if windowing.step is not None:
        raise ValueError(
            "window='auto' chooses windows that do not overlap; leave out step=, or give the "
            "window's length"
        )
    moments, grain, widths = _round_widths(events.times)
    pairs, distinct = HeldOutPairs(events.sources, events.targets, moments), np.unique(moments)
    savings: dict[Any, FloatArray] = {}
    with progress_bar("choosing a window", None, True, unit=" widths") as advance:
        for width in widths:
            window, n_windows = _windows(events, replace(windowing, window=width))
            if savings and n_windows > min(_MOST_WINDOWS, windowing.max_slices):
                break
            savings[width] = pairs.savings(window)
            advance(1)
            if len(np.unique(window)) == len(distinct) or pairs.is_too_thin(window):
                break
    if takes_seconds and grain == _SENSOR_STEP:
        names = {
            size: name for name, size in _DURATIONS.items() if size < min(np.ptp(distinct), _DAY)
        }
        savings = {names.get(width, width): saved for width, saved in savings.items()}
    return _among_the_best(savings)


def _windows(events: Events, windowing: Windowing) -> tuple[IntArray, int]:
    """Return the window in which each event begins, and the number of slices that there will be."""
    placing = place_times(events.times, replace(windowing, max_slices=2**62), events.until)
    are_all_kept = windowing.keep_empty or events.until is not None
    return placing.first, placing.n_windows if are_all_kept else len(np.unique(placing.first))


def _round_widths(times: pd.Series) -> tuple[Array, float, list[Any]]:
    """Return the times as numbers, their least step, and widths from all the time down to that."""
    numbers = pd.to_numeric(times, errors="coerce") if times.dtype.kind == "O" else times
    is_numeric = numbers.dtype.kind in "iuf" and not isinstance(times.iloc[0], str)
    if is_numeric and not numbers.isna().any():
        values = numbers.to_numpy()
        if not np.isfinite(values).all():
            return values, 1, [1]  # which is refused when the times are placed
        instants = numbers_as_dates(values) if are_stamps(values) else None
    else:
        instants = read_stamps(times)[0]
    if instants is not None:
        values = np.asarray((instants - instants.min()).total_seconds())
    span = float(np.ptp(values.astype(np.float64)))
    grain = float(np.diff(np.unique(values)).min()) if span else 1.0
    if instants is not None:
        lengths = _DURATIONS | {name: 30.5 * _DAY * size for name, size in _MONTHS.items()}
        rising: Iterator[tuple[Any, float]] = iter(lengths.items())
    elif (grain == _SENSOR_STEP or grain % 60 == 0) and span < max(_DURATIONS.values()):
        # Such times count seconds, in which 3600 is rounder than 5000.
        rising = ((length, length) for length in _DURATIONS.values())
    else:
        rising = ((length, length) for length in _round_numbers(grain))
    widths = []
    for width, length in rising:
        # Days are shorter where clocks change, and months differ.
        if length > 0.9 * grain or length > span:
            widths.append(width)
        if length > span and length > 0.9 * grain:
            break
    return values, grain, widths[::-1] or [width]


def _round_numbers(least: float) -> Iterator[float]:
    for power in count(math.floor(math.log10(least))):
        for digit in (1, 2, 5):
            yield digit * 10**power if power >= 0 else float(f"{digit}e{power}")


def _among_the_best(savings: dict[Any, FloatArray]) -> Choice:
    """Choose among widths, from the widest down, by what each saves on each pair."""

    def error(values: FloatArray) -> float:
        return math.sqrt(len(values)) * float(values.std()) if len(values) else 0.0

    widths, best = list(savings), max(savings.values(), key=np.sum)
    most = float(best.sum())
    tried = f"of the {len(widths)} widths tried"
    if len(widths) == 1:
        return Choice(widths[0], "the events are too few for narrower ones")
    if most <= _CLEAR * error(best):
        return Choice(widths[0], f"none {tried} has communities that predict who meets whom")
    good = [
        width
        for width, saved in savings.items()
        if most - saved.sum() <= max(error(best - saved), _NEARLY * most)
    ]
    if good[0] == widths[0]:
        return Choice(widths[0], "no narrower one predicts better who meets whom")
    # The wide end blurs changes, and the narrow end is thin.
    chosen, whole = good[(len(good) - 1) // 2], max(savings[widths[0]].sum() / most, 0)
    place = "its communities" if len(good) == 1 else f"the communities at {good[-1]} to {good[0]}"
    reason = f"{place} predict best who meets whom, {tried}"
    return Choice(chosen, f"{reason} (a single window reaches {whole:.0%} of that)")
