"""Reading a column of dates, in whatever form, with its time zone."""

import re
from datetime import UTC, date, timezone
from typing import Any

import numpy as np
import pandas as pd

from ..doubts import warn_of_input

_OFFSET = re.compile(r"[T ]\d\d(?::?\d\d(?::?\d\d(?:[.,]\d*)?)?)?\s*(Z|[+-]\d\d?(?::?\d\d)?)\s*$")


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
    zones = [_zone_of(value) for value in values]
    instants = _parse(values, np.array([zone is not None for zone in zones]), times.index)
    distinct = set(zones)
    if distinct == {None}:
        return instants.tz_localize(None), instants.tz_localize(None)
    if None in distinct:
        warn_of_input(
            f"row {times.index[zones.index(None)]} has a time without a zone, unlike others, and "
            "is read as UTC. Give every time a zone, or none, in the column given as time="
        )
    elif len({str(zone) for zone in distinct}) == 1:
        instants = instants.tz_convert(_as_zone(zones[0]))
    else:
        return instants, _local_times(instants, values, zones)
    return instants, instants.tz_localize(None)


def _zone_of(value: Any) -> Any:
    """Return a datetime's zone, or the offset at the end of a text."""
    if isinstance(value, str):
        return (found := _OFFSET.search(value)) and found[1]
    return getattr(value, "tzinfo", None)


def _as_zone(zone: Any) -> Any:
    if not isinstance(zone, str):
        return zone
    return UTC if zone == "Z" else timezone(pd.Timestamp(f"2000-01-01T00:00{zone}").utcoffset())


def _parse(values: Any, has_zone: Any, rows: pd.Index) -> pd.DatetimeIndex:
    readable = np.array([isinstance(value, str | date | np.datetime64) for value in values])
    # Apart, since pandas 2 gives a time without an offset that of the time before it.
    groups = [np.flatnonzero(has_zone), np.flatnonzero(~has_zone)]
    cleaned = np.where(readable, values, None)
    first, *rest = (
        pd.to_datetime(cleaned[group], format="ISO8601", errors="coerce", utc=True)
        for group in groups
        if len(group)
    )
    instants = first.append(rest)[np.argsort(np.concatenate(groups))] if rest else first
    if instants.hasnans:
        row = instants.isna().argmax()
        raise ValueError(
            f"row {rows[row]} has the time {values[row]!r}; times must be all numbers, "
            "or all datetimes or ISO 8601 text. Convert them first, as with pandas.to_datetime"
        )
    return instants


def _local_times(instants: pd.DatetimeIndex, values: Any, zones: list[Any]) -> pd.DatetimeIndex:
    """Return the times as written if their offsets are one place's in summer and winter."""
    fixed = {zone: _as_zone(zone).utcoffset(None) for zone in set(zones) if isinstance(zone, str)}
    shifts = pd.to_timedelta(
        [fixed[z] if z in fixed else v.utcoffset() for z, v in zip(zones, values, strict=True)]
    )
    in_order, universal = shifts[instants.argsort()], instants.tz_localize(None)
    changes = np.count_nonzero(in_order[1:] != in_order[:-1])
    years = (universal.max() - universal.min()).days // 365 + 1
    is_one_place = shifts.max() - shifts.min() <= pd.Timedelta(hours=1) and changes <= 2 * years
    return universal + shifts.as_unit(universal.unit) if is_one_place else universal
