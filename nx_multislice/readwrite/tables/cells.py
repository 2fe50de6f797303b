"""What the text of cells stands for: names, numbers and attribute values."""

import math
import re
import unicodedata
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from datetime import date, datetime, time
from itertools import chain
from typing import Any, NamedTuple, NoReturn

import numpy as np
import pandas as pd

from ...graph.stack import gather, object_array
from ...support.types import Array, BoolArray, FloatArray, IntArray
from ..marks import MISSING, MissingCellError

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,29}")
_INTEGERS = re.compile(rf"(?:(?:{_INTEGER.pattern})\n)*+")
_DECIMAL = re.compile(r"-?(0|[1-9][0-9]{0,29})(\.[0-9]+)?(e[-+][0-9]{1,2})?")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_UNSEEN = dict.fromkeys((0xA0, 0x2007, 0x2009, 0x202F), " ") | dict.fromkeys((0x200B, 0xFEFF), "")
# Digits in groups of three, which are parted by the other mark or by a space.
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}([,\s']\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}([.\s']\d{3})+(,\d*)?"),
}


class Column(NamedTuple):
    """A column of text, which holds each distinct cell once."""

    title: str
    texts: list[str]
    codes: IntArray  # per row: its place in `texts`
    lines: IntArray  # per row: its line in the file
    unit: str = "line"  # what `lines` count
    times: Any = None  # per row, in place of `texts` and `codes`: numbers or dates, already read

    def refuse(self, place: int, fault: str) -> NoReturn:
        """Report the first row that holds `texts[place]`."""
        where = f"{self.unit} {self.lines[np.argmax(self.codes == place)]}"
        if not self.texts[place]:
            raise MissingCellError(
                f"{where}: there is no {self.title}; fill it in or remove the row"
            )
        error = MissingCellError if self.texts[place].lower() in MISSING else ValueError
        raise error(f"{where}: the {self.title} {self.texts[place]!r:.60} {fault}")

    def gaps(self, marks: Container[str] = MISSING) -> BoolArray:
        """Return whether each row's cell is empty, or says that its value is missing."""
        if self.times is not None:
            return np.zeros(len(self.lines), dtype=bool)
        is_gap: BoolArray = np.array([text.lower() in marks for text in self.texts])[self.codes]
        return is_gap

    def rows(self, kept: BoolArray) -> "Column":
        """Return the column of some rows."""
        if self.times is not None:
            return self._replace(lines=self.lines[kept], times=self.times[kept])
        codes, places = pd.factorize(self.codes[kept])
        texts = [self.texts[place] for place in places.tolist()]
        return self._replace(texts=texts, codes=codes, lines=self.lines[kept])

    def require(self, is_valid: Callable[[str], object], fault: str) -> None:
        """Report the first row whose cell is not valid."""
        for place, text in enumerate(self.texts):
            if not is_valid(text):
                self.refuse(place, fault)

    def require_names(self) -> None:
        """Report the first row whose cell cannot be a name."""
        if not all(self.texts) or "\n" in "".join(self.texts):
            self.require(
                lambda text: text and "\n" not in text, "spans lines; is a quote left open?"
            )


def column_of(title: str, cells: Sequence[str] | Array, lines: Any, unit: str = "line") -> Column:
    """Return the column of some cells."""
    codes, texts = pd.factorize(np.array(cells, dtype=object))
    return Column(title, texts.tolist(), codes, lines, unit)


def as_seen(text: str) -> str:
    """Return a text without the differences that no reader sees.

    An accent may be one character or two, and a space may be one that does not break.
    """
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_UNSEEN)


def first_spellings(texts: Iterable[str], known: dict[str, str] | None = None) -> list[str]:
    """Return the texts, with those that look alike all spelled as the first of them is."""
    known = {} if known is None else known
    return [known.setdefault(as_seen(text), text) for text in texts]


def distinct_names(*columns: Column) -> tuple[list[str], list[IntArray]]:
    """Return the names in some columns, in order of appearance, and each cell's place."""
    firsts = []
    for offset, column in enumerate(columns):
        column.require_names()
        rows = _first_rows(column) if len(columns) > 1 else np.arange(len(column.texts))
        firsts.append(rows * len(columns) + offset)
    order = np.argsort(np.concatenate(firsts))
    listed = list(chain.from_iterable(column.texts for column in columns))
    texts = object_array(listed)
    keys = texts if "".join(listed).isascii() else object_array(map(as_seen, listed))
    places = np.empty(len(texts), dtype=np.int32)
    places[order] = numbers = pd.factorize(pd.factorize(keys)[0][order])[0]
    names = texts[order[np.diff(np.maximum.accumulate(numbers), prepend=-1) > 0]]
    parts = np.split(places, np.cumsum([len(column.texts) for column in columns])[:-1])
    return names.tolist(), [gather(part, c.codes) for part, c in zip(parts, columns, strict=True)]


def _first_rows(column: Column) -> IntArray:
    """Return the row in which each text first appears."""
    # Codes count up as rows go by, so each new one raises the running maximum.
    last = np.argmax(column.codes == len(column.texts) - 1) if column.texts else 0
    highest = np.maximum.accumulate(column.codes[: last + 1])
    return np.searchsorted(highest, np.arange(len(column.texts), dtype=highest.dtype))


def as_names(texts: Sequence[str]) -> list[Hashable]:
    """Return ints if all the texts are plainly written ints, and otherwise the texts."""
    lines = "\n".join([*texts, ""])  # one match for all is far quicker than one for each
    are_ints = lines.count("\n") == len(texts) and _INTEGERS.fullmatch(lines)
    return list(map(int, texts)) if are_ints else list(texts)


def as_values(texts: Sequence[str]) -> list[Any]:
    """Return ints or floats if all the texts are plain numbers, and None for an empty text."""
    distinct = set(texts) - {""}
    kind: Callable[[str], object] = str
    if all(map(_INTEGER.fullmatch, distinct)):
        kind = int
    elif all(map(_DECIMAL.fullmatch, distinct)):
        # 2020 and 2020.0 are one value, but the versions 1.1 and 1.10 are two.
        spellings = {text.removesuffix(".0") for text in distinct}
        kind = float if len(set(map(float, distinct))) == len(spellings) else str
    return [kind(text) if text else None for text in texts]


def as_text(value: object) -> str:
    """Return the text that stands for a name or a value in a file."""
    if isinstance(value, datetime) and value.tzinfo is None and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value)


def as_number(text: str, decimal: str = ".") -> float:
    """Return the finite number that a text spells, or NaN."""
    text = text.replace("\N{MINUS SIGN}", "-")
    if _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^-+\d{decimal}]", "", text)
    if "_" in text or (decimal == "," and "." in text):
        return math.nan
    try:
        number = float(text.replace(decimal, "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def number_on_line(text: str, line: int, title: str = "weight") -> float:
    """Return the finite number that a text spells, or report its line."""
    number = as_number(text) if "," not in text else math.nan
    if math.isnan(number):
        raise ValueError(f"line {line}: the {title} {text!r:.60} is not a finite number")
    return number


def as_numbers(column: Column, decimal: str | None, delimiter: str) -> FloatArray:
    """Return the number of each distinct cell, with the one decimal mark that suits them all."""
    marks = decimal or (",." if delimiter == ";" else ".,")
    readings = [np.array([as_number(text, mark) for text in column.texts]) for mark in marks]
    complete = [numbers for numbers in readings if not np.isnan(numbers).any()]
    if not complete:
        best = min(readings, key=lambda numbers: np.isnan(numbers).sum())
        column.refuse(int(np.isnan(best).argmax()), "is not a finite number")
    has_bare = any(map(str.isdecimal, column.texts))
    for place in np.flatnonzero(complete[0] != complete[-1]).tolist():
        # The usual mark settles it, unless it would be taken to part thousands.
        # A writer that pads 4 to 4.000 would not leave other numbers bare.
        if marks[1] in column.texts[place] or (has_bare and column.texts[place].endswith("0")):
            column.refuse(
                place,
                f"may mean {complete[0][place]:g} or {complete[-1][place]:g}; "
                "pass decimal='.' or decimal=','",
            )
    return complete[0]


def with_gaps(column: Column, decimal: str | None, delimiter: str) -> FloatArray:
    """Return the number in each row, or NaN where its cell is empty or says that it is missing."""
    gaps = np.array([text.lower() in MISSING for text in column.texts], dtype=bool)
    texts = ["+0" if gap else text for text, gap in zip(column.texts, gaps, strict=True)]
    numbers = as_numbers(column._replace(texts=texts), decimal, delimiter)
    found: FloatArray = np.where(gaps, np.nan, numbers)[column.codes]
    return found


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run."""
    return f"'{text}" if _FORMULA.match(text) and not _DECIMAL.fullmatch(text) else text


def restore_formula(text: str) -> str:
    """Undo `escape_formula`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def quoted(text: str, delimiter: str = ",") -> str:
    """Return a cell, in quotes if it could be taken for several or for a comment."""
    plain = delimiter not in text and not re.search(r'["\n\r]|^(#|%|--|//)', text)
    return text if plain and (text or delimiter != " ") else '"' + text.replace('"', '""') + '"'


def csv_cell(value: object, delimiter: str, escape_formulas: bool) -> str:
    """Return a value as a cell that spreadsheets show as it is."""
    text = as_text(value)
    return quoted(escape_formula(text) if escape_formulas else text, delimiter)


def weight_text(weight: float) -> str:
    """Return the shortest text that reads back as exactly this weight."""
    return repr(weight).removesuffix(".0")
