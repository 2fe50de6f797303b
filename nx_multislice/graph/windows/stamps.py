"""Parsing dates and their time zones, for tables in memory and for every format of file."""

import re
from datetime import UTC, date, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from ..input_warnings import warn_of_input

_SHIFT = r"[+-]\d\d?(?::?\d\d)?"
_TIME_OF_DAY = r"(?:\d[T ]\d\d(?:\d\d){0,2}|:\d\d)(?:[.,]\d*)?\s*(?:[ap]m )?"
_OFFSET = re.compile(rf"{_TIME_OF_DAY}(Z|UTC|GMT|{_SHIFT})\s*$", re.IGNORECASE)


def zone_of(value: Any) -> Any:
    """Return a datetime's zone, or the offset at the end of a text, or None."""
    if isinstance(value, str):
        return (found := _OFFSET.search(value)) and found[1]
    return getattr(value, "tzinfo", None)


def zone_named(name: str) -> tzinfo:
    """Return the zone of an offset such as -05:00 or GMT+1, or of a name such as Europe/Paris."""
    if not (found := re.fullmatch(rf"(?i:Z|UTC|GMT)?({_SHIFT})?", name)):
        try:
            return ZoneInfo(name)
        except (KeyError, OSError, ValueError):
            raise ValueError(f"the time zone {name!r:.40} is not known") from None
    shift = pd.Timestamp(f"2000-01-01T00:00{found[1]}").utcoffset() if found[1] else None
    return UTC if shift is None else timezone(shift)


def parse_dates(
    values: Any,
    spelling: str = "ISO8601",
    *,
    dayfirst: bool = False,
    zone: tzinfo | None = None,
    has_zone: Any = None,
) -> pd.DatetimeIndex:
    """Return times without a zone, and NaT for what is not spelled so.

    A time with an offset becomes that on the clock of `zone`, by default of UTC. A caller that
    knows which times have one saves the search by passing `has_zone`.
    """
    values = np.asarray(values, dtype=object)
    if has_zone is None:
        has_zone = [zone_of(value) is not None for value in values]
    has_zone = np.broadcast_to(has_zone, len(values))
    # Apart, since pandas 2 gives a time without an offset that of the time before it.
    groups = {zone or UTC: np.flatnonzero(has_zone), None: np.flatnonzero(~has_zone)}
    first, *rest = (
        pd.to_datetime(values[rows], format=spelling, dayfirst=dayfirst, errors="coerce", utc=True)
        .tz_convert(clock)
        .tz_localize(None)
        for clock, rows in groups.items()
        if len(rows)
    )
    return first.append(rest)[np.argsort(np.concatenate([*groups.values()]))] if rest else first


def read_stamps(times: pd.Series) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """Return the instants of some times, and what the local clock showed at each."""
    if isinstance(times.dtype, pd.PeriodDtype):
        times = times.dt.to_timestamp()
    if isinstance(times.dtype, pd.ArrowDtype) and times.dtype.kind == "M":
        zone = getattr(times.dtype.pyarrow_dtype, "tz", None)
        unit = getattr(times.dtype.pyarrow_dtype, "unit", "s")
        times = times.astype(pd.DatetimeTZDtype(unit, zone) if zone else f"datetime64[{unit}]")
    if times.dtype.kind == "M":
        instants = pd.DatetimeIndex(times.array, copy=False)
        return instants, instants if instants.tz is None else instants.tz_localize(None)

    values = times.to_numpy(dtype=object)
    zones = [zone_of(value) for value in values]
    instants = _parse(values, [zone is not None for zone in zones], times.index)
    distinct = set(zones)
    if distinct == {None}:
        return instants.tz_localize(None), instants.tz_localize(None)
    if None in distinct:
        warn_of_input(
            f"row {times.index[zones.index(None)]} has a time without a zone, unlike others, and "
            "is read as UTC. Give every time a zone, or none, in the column given as time="
        )
    elif len({str(zone) for zone in distinct}) == 1:
        instants = instants.tz_convert(
            zone_named(zones[0]) if isinstance(zones[0], str) else zones[0]
        )
    else:
        return instants, _local_times(instants, values, zones)
    return instants, instants.tz_localize(None)


def _parse(values: Any, has_zone: list[bool], rows: pd.Index) -> pd.DatetimeIndex:
    readable = np.array([isinstance(value, str | date | np.datetime64) for value in values])
    instants = parse_dates(np.where(readable, values, None), has_zone=has_zone)
    if instants.hasnans:
        row = instants.isna().argmax()
        raise ValueError(
            f"row {rows[row]} has the time {values[row]!r}; times must be all numbers, "
            "or all datetimes or ISO 8601 text. Convert them first, as with pandas.to_datetime"
        )
    return instants.tz_localize(UTC)


def _local_times(instants: pd.DatetimeIndex, values: Any, zones: list[Any]) -> pd.DatetimeIndex:
    """Return the times as written if their offsets are one place's in summer and winter."""
    fixed = {zone: zone_named(zone).utcoffset(None) for zone in set(zones) if isinstance(zone, str)}
    shifts = pd.to_timedelta(
        [fixed[z] if z in fixed else v.utcoffset() for z, v in zip(zones, values, strict=True)]
    )
    in_order, universal = shifts[instants.argsort()], instants.tz_localize(None)
    changes = np.count_nonzero(in_order[1:] != in_order[:-1])
    years = (universal.max() - universal.min()).days // 365 + 1
    is_one_place = shifts.max() - shifts.min() <= pd.Timedelta(hours=1) and changes <= 2 * years
    return universal + shifts.as_unit(universal.unit) if is_one_place else universal
