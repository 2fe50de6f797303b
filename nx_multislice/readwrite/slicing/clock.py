"""Times as Gephi writes them, in GEXF and in tables, and the spells that they stand for."""

import math
import re
from collections.abc import Iterable
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from ...graph.windows.stamps import parse_dates
from ..tables.cells import as_number
from .spells import Spell, instant

_DAY = 86_400
_GROUP = re.compile(r"([\[(])([^\[\]()]*)([\])])")
# A date may carry the name of its zone after its offset, as in +01:00[Europe/Paris].
_ZONE_NAME = re.compile(r"(?<=[\dZ])\[[A-Za-z][\w/+-]*\]")


class Span(NamedTuple):
    """A moment or a stretch of time, as a line of a file spells it. An empty bound is none."""

    start: str
    end: str
    line: int
    is_start_open: bool = False
    is_end_open: bool = False

    def times(self) -> list[str]:
        return [text for text in self[:2] if text and "inf" not in text.lower()]


def bracketed(text: str, line: int) -> list[tuple[list[str], Span]]:
    """Return the cells in each bracket of ``<[1, 2]; [4, 5)>``, and the span of its first two."""
    groups = []
    for opening, inner, closing in _GROUP.findall(_ZONE_NAME.sub("", text)):
        cells = [cell.strip() for cell in inner.split(",")]
        groups.append((cells, Span(cells[0], cells[:2][-1], line, opening == "(", closing == ")")))
    return groups


class Clock:
    """The times of a file. Whole numbers and days are ticks, and a closed spell holds its last.

    Dates are counted in seconds from 1970, by the clock of `zone` or else of UTC.
    """

    def __init__(self, spans: Iterable[Span], zone: tzinfo | None = None) -> None:
        spans = list(spans)
        lines = {text: span.line for span in spans for text in span.times()}
        times = np.array([as_number(text) for text in lines])
        self.is_dated = bool(np.isnan(times[:1]).any())
        if self.is_dated:
            dates = parse_dates(list(lines), zone=zone)
            times = np.where(dates.isna(), np.nan, dates.as_unit("us").asi8 / 1e6)
        for (text, line), time in zip(lines.items(), times, strict=True):
            if math.isnan(time):
                kind = "date" if self.is_dated else "number"
                raise ValueError(f"line {line}: the time {text!r:.40} is not a {kind}")
        self._times = dict(zip(lines, times.tolist(), strict=True))
        self.tick = _DAY if self.is_dated and not (times % _DAY).any() else 1
        has_lengths = any(span.start != span.end for span in spans)
        self._closing = self.tick if has_lengths and not (times % self.tick).any() else 0

    def spell(self, span: Span) -> Spell:
        start, end = self._times.get(span.start, -math.inf), self._times.get(span.end, math.inf)
        if end < start:
            raise ValueError(f"line {span.line}: this spell ends before it starts")
        end += self._closing * (start == end or not span.is_end_open)
        if span.is_start_open and start + self._closing < end:
            start += self._closing
        return instant(start) if start == end else (start, end)
