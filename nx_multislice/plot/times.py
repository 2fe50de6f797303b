"""Slices as moments: their clock times or dates, round ticks for them, and the gaps between them.

Figures keep slice number s at x = s, so a gap takes no room, and is marked instead.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..graph.multislice import MultisliceGraph
from ..graph.windows.slice_times import slice_times
from ..support.types import Array, FloatArray, IntArray

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_MONTH = 365.25 * _DAY / 12
_YEAR = 12 * _MONTH
# The round distances between ticks, in seconds.
_UNITS = (
    *(1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.1, 1, 2, 5, 10, 15, 30),
    *(count * _MINUTE for count in (1, 2, 5, 10, 15, 20, 30)),
    *(count * _HOUR for count in (1, 2, 3, 4, 6, 12)),
    *(count * _DAY for count in (1, 2, 7, 14)),
    *(count * _MONTH for count in (1, 2, 3, 6)),
    *(count * _YEAR for count in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000)),
)
_ZERO = pd.Timestamp("2001-01-01")  # a Monday, from which weeks count, and the days of a recording


class Ticks(NamedTuple):
    """The slices that begin an hour, a day or another round unit."""

    slices: list[int]
    labels: list[str]
    contexts: list[str]  # the day of a clock time, or the year of a day
    letters: float  # the room that they need for each slice


class Gap(NamedTuple):
    """Time that no slice covers."""

    before: int  # the number of the slice that follows
    text: str  # how long it lasts


class Clock(NamedTuple):
    """The times that slices are named by."""

    title: str
    shown: pd.DatetimeIndex  # on the local clock
    seconds: FloatArray  # since the first slice
    has_dates: bool = True  # or else days count from the start of a recording

    def names(self) -> list[str]:
        """Return each slice's time in full, as exact as they need to be."""
        days = list(self.shown.strftime("%Y-%m-%d")) if self.has_dates else self._days(self.shown)
        if (self.shown == self.shown.normalize()).all():
            return days
        times = self._times(self.shown)
        return [f"{day} {time}".strip() for day, time in zip(days, times, strict=True)]

    def ticks(self) -> Iterator[Ticks]:
        """Yield ever sparser ticks, down to a single one."""
        step = _usual(np.diff(self.seconds))
        finest = max((unit for unit in _UNITS if unit <= 1.1 * step), default=_UNITS[0])
        for unit in _UNITS[_UNITS.index(finest) :]:
            slices = _spread(np.flatnonzero(np.r_[1, np.diff(self._count(unit))]))
            labels, contexts = self._texts(self.shown[slices], unit)
            turns = [0, *(n + 1 for n, (a, b) in enumerate(pairwise(contexts)) if a != b)]
            letters = max(_room(slices, labels), _room(slices[turns[1:]], contexts))
            yield Ticks(slices.tolist(), labels, contexts, letters)
            if len(slices) == 1:
                return

    def _count(self, unit: float) -> Array:
        """Return the number of the unit that each slice begins in."""
        if unit >= _MONTH and self.has_dates:
            return np.asarray((12 * self.shown.year + self.shown.month - 1) // round(unit / _MONTH))
        since = self.shown.as_unit("us").to_numpy() - _ZERO.as_unit("us").to_datetime64()
        return np.asarray(since.astype(np.int64) // round(unit * 1e6))

    def _texts(self, shown: pd.DatetimeIndex, unit: float) -> tuple[list[str], list[str]]:
        nothing, years = [""] * len(shown), list(map(str, shown.year))
        if unit < _DAY and self.has_dates:
            return self._times(shown), list(map("{} {}".format, self._days(shown), years))
        if unit < _DAY:
            return self._times(shown), self._days(shown)
        if not self.has_dates:
            return self._days(shown), nothing
        if unit < _YEAR:
            return self._days(shown) if unit < _MONTH else list(shown.strftime("%b")), years
        return years, nothing

    def _days(self, shown: pd.DatetimeIndex) -> list[str]:
        if self.has_dates:
            return [day.lstrip("0") for day in shown.strftime("%d %b")]
        is_one_day = (self.shown.normalize() == _ZERO).all()
        return ["" if is_one_day else f"day {days + 1}" for days in (shown - _ZERO).days]

    def _times(self, shown: pd.DatetimeIndex) -> list[str]:
        """Return clock times, with seconds only if slices differ by them."""
        minutes, seconds = self.shown.floor("min"), self.shown.floor("s")
        if (np.diff(self.seconds) % _MINUTE == 0).all() and minutes.nunique() > 1:
            return list(shown.strftime("%H:%M"))
        if (self.shown == seconds).all():
            return list(shown.strftime("%H:%M:%S"))
        is_fine = (self.shown.microsecond % 1000).any()
        return [time if is_fine else time[:-3] for time in shown.strftime("%H:%M:%S.%f")]


def clock_of(M: MultisliceGraph) -> Clock | None:
    """Return the dates or clock times of two or more slices, if they have any."""
    times = slice_times(M)
    if times is None or len(M.slices) < 2 or times.starts.dtype.kind not in "mM":
        return None
    starts = times.starts
    seconds = np.asarray((starts - starts[0]).total_seconds())
    if starts.dtype.kind == "m":
        return Clock("time", _ZERO + starts, seconds, has_dates=False)
    shown = starts.tz_localize(None)
    if (shown == shown.normalize()).all():
        return Clock("date", shown, seconds)
    return Clock("time" if starts.tz is None else f"time ({starts.tz})", shown, seconds)


def gaps_of(M: MultisliceGraph) -> list[Gap]:
    """Return the times between slices that none of them covers, the longest first."""
    if (times := slice_times(M)) is None:
        return []
    pauses, widths = times.starts[1:] - times.ends[:-1], (times.ends - times.starts)[:-1]
    places = np.flatnonzero(pauses > widths / 1000)  # anything less is rounding
    return [
        Gap(place + 1, _length(pauses[place]))
        for place in places[np.argsort(-pauses[places].to_numpy(), kind="stable")].tolist()
    ]


def _usual(steps: Array) -> float:
    return float(np.quantile(steps, 0.5, method="lower"))


def _spread(slices: IntArray) -> IntArray:
    """Drop each tick that stands close before the next, as the last before a night may."""
    least = 0.7 * _usual(np.diff(slices)) if len(slices) > 1 else 0
    return slices[np.diff(slices, append=np.inf) >= least]


def _room(slices: IntArray, texts: list[str]) -> float:
    """Return the letters for each slice at which texts at these slices do not touch."""
    return (max(map(len, texts)) + 1.5) / float(np.diff(slices.astype(float)).min(initial=np.inf))


def _length(pause: Any) -> str:
    if not isinstance(pause, pd.Timedelta):
        return f"{pause:g}"
    seconds = pause.total_seconds()
    units = {"years": _YEAR, "months": _MONTH, "days": _DAY, "h": _HOUR, "min": _MINUTE}
    name = next((name for name, size in units.items() if seconds >= 1.9 * size), "s")
    count = seconds / units.get(name, 1)
    return f"{count:.0f} {name}" if count >= 10 else f"{count:.2g} {name}"
