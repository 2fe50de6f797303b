"""Times as people write them: numbers, Unix times and dates in many spellings."""

import math
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from ...graph.day_order import day_orders, misfits
from ...graph.windows.stamps import parse_dates, zone_of
from ...support.types import Array
from ..options import Options
from .cells import Column, as_number, as_numbers

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_YEAR_FIRST = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?(?:$|[T ])")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(?:\d{4}|\d\d)(?:$|[T ,])")
_MONTH_NAMED = re.compile(
    rf"(?:[a-z]+,? )?(?:\d\d?\w*\.?[-/ ]{_MONTH}|{_MONTH}[-/ ]\d\d?\w*),?[-/ ]\d\d"
    rf"|{_MONTH} \d{{4}}$",
    re.IGNORECASE,
)
_YEAR_AND_MONTH = re.compile(r"\d{4}-\d\d$")
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?")
_ISO_TIME_WITH_OFFSET = re.compile(_ISO_TIME.pattern + r"[-+]\d\d:?\d\d")
_ZONE_NAMED = re.compile(r"(?::\d\d(?:[.,]\d+)? ?|[apAP][mM] )(?!(?:[AP]M|UTC|GMT)\b)[A-Z]{2,5}\b")


def is_date(text: str) -> bool:
    """Tell whether a text has the form of a date."""
    return bool(_YEAR_FIRST.match(text) or _YEAR_LAST.match(text) or _MONTH_NAMED.match(text))


def is_number(text: str) -> bool:
    """Tell whether a text is a finite number, with either decimal mark."""
    return not (math.isnan(as_number(text)) and math.isnan(as_number(text, ",")))


def as_dates(column: Column, options: Options) -> pd.DatetimeIndex:
    """Return the date of each distinct cell. Times with an offset come back in UTC."""
    texts = pd.Series(column.texts, dtype=object)
    if options.date_format is None:
        fault = "is not a date in a known spelling; describe it with date_format="
        column.require(lambda text: is_date(text) or _YEAR_AND_MONTH.match(text), fault)
        # pandas 2 would drop a name such as EST, or take it for this computer's zone.
        column.require(
            lambda text: not _ZONE_NAMED.search(text),
            "names its time zone, and such names are ambiguous; give an offset such as -05:00",
        )
        stamps = _parse_spellings(texts, _is_day_first(column, options.dayfirst))
    else:
        fault = f"does not match date_format={options.date_format!r}"
        stamps = parse_dates(texts, options.date_format)
    if stamps.isna().any():
        column.refuse(int(stamps.isna().argmax()), fault)
    zoned = np.array([zone_of(text) is not None for text in column.texts])
    if zoned.any() and not zoned.all():
        column.refuse(int(zoned.argmin()), "has no time zone, but others do; give all or none one")
    dates = pd.DatetimeIndex(stamps)
    return dates.tz_localize("UTC") if zoned.any() else dates


def _is_day_first(column: Column, dayfirst: bool | None) -> bool:
    found = {place: m for place, text in enumerate(column.texts) if (m := _YEAR_LAST.match(text))}
    places, pairs = list(found), [(int(match[1]), int(match[3])) for match in found.values()]
    if dayfirst is None:
        orders = day_orders(pairs, dotted=all(match[2] == "." for match in found.values()))
        unsure = [place for place, (a, b) in zip(places, pairs, strict=True) if a != b]
        if unsure and len(orders) > 1:
            column.refuse(
                unsure[0],
                "may have the day or the month first; pass dayfirst=True or dayfirst=False",
            )
        dayfirst = len(misfits(pairs, True)) <= len(misfits(pairs, False))
    for misfit in misfits(pairs, dayfirst):
        first = "day" if dayfirst else "month"
        column.refuse(places[misfit], f"is not a date with the {first} first")
    return dayfirst


def _parse_spellings(texts: pd.Series, dayfirst: bool) -> pd.Series:
    year_first = np.array([text[:4].isdigit() for text in texts], dtype=bool)
    parts = []
    with warnings.catch_warnings():
        # pandas warns of the spellings that it guesses, which were checked before.
        warnings.simplefilter("ignore")
        for rest, day_leads in ((texts[year_first], False), (texts[~year_first], dayfirst)):
            if len(rest):
                usual = guess_datetime_format(rest.iloc[0], dayfirst=day_leads)
                # One spelling is parsed at speed, and whatever is left cell by cell.
                for spelling in filter(None, (usual, "mixed")):
                    stamps = parse_dates(rest, spelling, dayfirst=day_leads).as_unit("us")
                    parts.append(pd.Series(stamps, rest.index).dropna())
                    if not len(rest := rest[stamps.isna()]):
                        break
    return pd.concat(parts).reindex(texts.index)


def as_times(column: Column, options: Options, delimiter: str) -> Array | pd.Index:
    """Return the time of each distinct cell: all numbers, all dates, or all ISO 8601 texts."""
    column.require(bool, "is empty")
    for spelling, has_zone in ((_ISO_TIME, False), (_ISO_TIME_WITH_OFFSET, True)):
        if options.date_format is None and all(map(spelling.fullmatch, column.texts)):
            dates = parse_dates(column.texts, has_zone=has_zone).as_unit("us")
            if not dates.hasnans:
                # Days and months begin by the local clock, which only the texts still show.
                return pd.Index(column.texts, dtype=object) if has_zone else dates
    if options.date_format is not None or not is_number(column.texts[0]):
        return as_dates(column, options)
    try:
        return np.array(column.texts, dtype=np.int64)
    except (ValueError, OverflowError):
        return as_numbers(column, options.decimal, delimiter)


def as_length(value: Any) -> Any:
    """Return a window or a step, with text such as "3600" as the number that it is."""
    if isinstance(value, str) and not math.isnan(number := as_number(value)):
        return int(number) if number.is_integer() else number
    return value


def in_seconds(name: str, duration: Any) -> float:
    """Return the seconds of a duration, as an int if they are whole."""
    try:
        seconds = float(pd.Timedelta(duration).total_seconds())
    except ValueError:
        raise ValueError(
            f"{name} must be a number or a fixed duration such as '7D', not {duration!r}, where "
            "the times are plain numbers. If they are a spreadsheet's days, save them as dates"
        ) from None
    return int(seconds) if seconds.is_integer() else seconds
