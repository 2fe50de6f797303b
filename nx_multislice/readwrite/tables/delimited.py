"""Splitting the body of a text table into columns, at the speed of pandas' C parser."""

import csv
import io
import re
from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...support.threads import pool_size
from ...support.types import Array, BoolArray, FloatArray, IntArray
from ..files import NoEdgesError
from .cells import Column, as_numbers

_Columns = tuple[dict[int, Column], FloatArray | Column]  # with the weights, or their text

_BLOCK = 1 << 23
_LARGE = 1 << 24  # bytes; from here on, the compiled scanner repays its loading
_PLACES, _BYTES_PER_PLACE = 24, 1 << 11  # of a sample
_WORD = re.compile(r"[^ \t]+")
_STAMP = r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]{1,6})?"
_TIMES = {
    "ticks": re.compile(r"-?[0-9]{1,15}"),
    "stamps": re.compile(_STAMP),
    "UTC stamps": re.compile(_STAMP + "Z"),
}
_WIDEST = 64  # bytes; wider cells are read as Python strings
# Before 3.1, pandas' default parser may miss a float's last bit.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def split_line(line: str, delimiter: str) -> list[str]:
    """Return the trimmed cells of a line. The delimiter " " stands for any run of blanks."""
    if '"' not in line:
        cells = _WORD.findall(line) if delimiter == " " else line.split(delimiter)
    else:
        line = line.replace("\t", " ").strip() if delimiter == " " else line
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # a cell of great length
            cells = [line]
    return [cell.strip() for cell in cells]


def is_comment(line: str, delimiter: str, width: int) -> bool:
    """Tell a comment from a row that begins with a name such as a hashtag."""
    if not line.startswith(("#", "%", "//")):
        return False
    return not line.lstrip("#%/")[:1].strip() or len(split_line(line, delimiter)) != width


@dataclass(frozen=True)
class Body:
    """The rows of a table, which are `text` from the byte `start` and the line `first_line` on."""

    text: bytes
    start: int
    first_line: int
    delimiter: str
    sample: list[list[str]]  # the first rows
    width: int

    @cached_property
    def spread_sample(self) -> list[list[str]]:
        """Full rows from all over the table, in their order."""
        spans = [(self.start, len(self.text))]
        if len(self.text) - self.start > _PLACES * _BYTES_PER_PLACE:
            starts = np.linspace(self.start - 1, len(self.text) - _BYTES_PER_PLACE, _PLACES)
            ends = ((start, start + _BYTES_PER_PLACE) for start in starts.astype(int).tolist())
            spans = [
                (
                    self.text.find(b"\n", a) + 1 if a >= self.start else self.start,
                    self.text.rfind(b"\n", a, b),
                )
                for a, b in ends
            ]
        lines = (
            line for a, b in spans if 0 <= a < b for line in self.text[a:b].decode().split("\n")
        )
        rows = (
            split_line(line, self.delimiter)[: self.width]
            for line in lines
            if not is_comment(line.lstrip(), self.delimiter, self.width)
        )
        return [row for row in rows if len(row) == self.width and any(row)]

    def columns(
        self, titles: Mapping[int, str], weight: int | None, decimal: str | None
    ) -> tuple[dict[int, Column], FloatArray]:
        """Return the columns that `titles` names, and the weights, leaving out blank rows."""
        plain_weights = weight is not None and decimal != "," and self.delimiter != ";"
        if len(self.text) >= _LARGE and (found := self._scan(titles, weight, plain_weights)):
            columns, weights = found
        else:
            columns, weights = self._split(titles, weight, plain_weights)
        if isinstance(weights, Column):
            weights = as_numbers(weights, decimal, self.delimiter)[weights.codes]
        return columns, weights

    def _scan(
        self, titles: Mapping[int, str], weight: int | None, plain_weights: bool
    ) -> _Columns | None:
        from .scanner import scan

        # Times are mostly distinct, so they are far quicker to read as figures than as names.
        kinds = {p: self._kind_of_times(p) for p, title in titles.items() if title == "time"}
        times = {place: kind for place, kind in kinds.items() if kind}
        names, figures = [place for place in titles if place not in times], dict(times)
        if weight is not None and plain_weights:
            figures[weight] = "numbers"
        elif weight is not None:
            names.append(weight)
        found = scan(self.text, self.start, self.delimiter, self.width, names, figures)
        if found is None:
            return None
        cells, values = found
        lines = np.arange(
            self.first_line, self.first_line + len(cells[names[0]][1]), dtype=np.uint32
        )
        columns = {p: Column(title, *cells[p], lines) for p, title in titles.items() if p in cells}
        for place, kind in times.items():
            columns[place] = Column("time", [], lines[:0], lines, times=_typed(values[place], kind))
        if weight is None:
            return columns, np.ones(len(lines))
        return columns, values[weight] if plain_weights else Column("weight", *cells[weight], lines)

    def _kind_of_times(self, place: int) -> str | None:
        """Return the scanner's name for the times in a sample of a column, if it has one."""
        cells = [row[place] for row in self.spread_sample]
        if any(len(cell) > 4 for cell in cells):  # short ones may stand among such as 1.000
            for kind, spelling in _TIMES.items():
                if all(map(spelling.fullmatch, cells)):
                    return kind
        return None

    def _split(
        self, titles: Mapping[int, str], weight: int | None, plain_weights: bool
    ) -> _Columns:
        kinds: dict[int, Any] = dict.fromkeys(range(self.width + 1), "S1")
        kinds.update({place: self._text_kind(place) for place in titles})
        arrays = None
        if weight is not None and plain_weights:
            arrays = self._parse_quickly({**kinds, weight: float}, weight)
        if weight is not None:
            kinds[weight] = self._text_kind(weight)
        arrays = arrays or self._parse(kinds)
        lines = self._lines(len(arrays[0]))
        self._check_widths(arrays, lines)
        if len(blank := _blank_rows(arrays)):
            arrays, lines = [np.delete(array, blank) for array in arrays], np.delete(lines, blank)
        if not len(lines):
            raise NoEdgesError

        columns = {place: _column(title, arrays[place], lines) for place, title in titles.items()}
        if weight is None:
            return columns, np.ones(len(lines))
        if arrays[weight].dtype != float:
            return columns, _column("weight", arrays[weight], lines)
        return columns, arrays[weight]

    def _text_kind(self, place: int) -> Any:
        """Return a type for a column: bytes of a fixed width are far quicker than strings."""
        longest = max((len(row[place].encode()) for row in self.sample if row[place:]), default=0)
        width = (longest + 1) // 8 * 8 + 8
        return f"S{width}" if width <= _WIDEST else object

    def _parse_quickly(self, kinds: dict[int, Any], weight: int) -> list[Array] | None:
        """Parse with weights as floats, or return None if any needs a closer look."""
        try:
            arrays = self._parse(kinds)
        except ValueError:
            return None
        faulty = np.flatnonzero(~np.isfinite(arrays[weight]))
        return arrays if all(_is_empty(array[faulty]).all() for array in arrays) else None

    def _parse(self, kinds: dict[int, Any]) -> list[Array]:
        # A quoted cell may hold a line break, so a table with quotes is not cut into blocks.
        cuts, size = [self.start], len(self.text) if b'"' in self.text else _BLOCK
        while cuts[-1] < len(self.text) or len(cuts) == 1:
            cuts.append(self.text.find(b"\n", cuts[-1] + size) + 1 or len(self.text))
        with ThreadPoolExecutor(pool_size()) as pool:
            blocks = list(pool.map(lambda span: self._parse_block(span, kinds), pairwise(cuts)))
        arrays = [np.concatenate(parts) for parts in zip(*blocks, strict=True)]
        cut_short = {
            place: f"S{2 * array.itemsize}" if 2 * array.itemsize <= _WIDEST else object
            for place, array in enumerate(arrays)
            if array.dtype.kind == "S"
            and array.itemsize > 1
            and array.view(np.uint8)[array.itemsize - 1 :: array.itemsize].any()
        }
        return self._parse(kinds | cut_short) if cut_short else arrays

    def _parse_block(self, span: tuple[int, int], kinds: dict[int, Any]) -> list[Array]:
        start, end = span
        # A first row of empty cells fixes the width, with one to spare for a trailing delimiter.
        ruler = self.delimiter.join(['""'] * len(kinds)).encode()
        block = b"\n".join([ruler, memoryview(self.text)[start:end]])
        if any(mark in block for mark in (b"#", b"%", b"/")):
            block = re.sub(rb"\n[ \t]*(?:#|%|//)[^\n]*", self._without_comment, block)
        try:
            frame = pd.read_csv(
                io.BytesIO(block),
                sep=r"\s+" if self.delimiter == " " else self.delimiter,
                header=None,
                dtype=kinds,
                keep_default_na=False,
                na_values={place: [""] for place, kind in kinds.items() if kind is float},
                skip_blank_lines=False,
                skipinitialspace=self.delimiter != " ",
                **_EXACT,
            )
        except pd.errors.ParserError as error:
            found = re.search(r"in line (\d+), saw|starting at row (\d+)", str(error))
            if not found:
                raise
            row = int(found[1]) - 2 if found[1] else int(found[2]) - 1
            line = self._lines(row + 1)[-1] + self.text.count(b"\n", self.start, start)
            fault = self._too_wide() if found[1] else "a quote is never closed"
            raise ValueError(f"line {line}: {fault}") from None
        return [np.asarray(frame[place], dtype=kind)[1:] for place, kind in kinds.items()]

    def _without_comment(self, found: re.Match[bytes]) -> bytes:
        line = found[0].decode().lstrip()
        return (
            b"\n" + self.delimiter.encode()
            if is_comment(line, self.delimiter, self.width)
            else found[0]
        )

    def _lines(self, count: int) -> IntArray:
        """Return the line on which each of the first `count` rows begins."""
        lines = np.arange(self.first_line, self.first_line + count)
        if b'"' in self.text and self.text.count(b"\n", self.start) > count:
            mark = re.escape(self.delimiter.encode())
            quoted = re.compile(rb'(?:^|(?<=%s)) *"[^"]*+(?:""[^"]*+)*+"' % mark, re.MULTILINE)
            row, position, extra = 0, self.start, np.zeros(count + 1, dtype=np.int64)
            for cell in quoted.finditer(self.text, self.start):
                if breaks := cell[0].count(b"\n"):
                    row += self.text.count(b"\n", position, cell.start())
                    position = cell.end()
                    extra[min(row + 1, count)] += breaks
            lines += np.cumsum(extra[:-1])
        return lines

    def _check_widths(self, arrays: list[Array], lines: IntArray) -> None:
        for row in np.flatnonzero(np.char.strip(arrays[-1]) != b"")[:1]:
            raise ValueError(f"line {lines[row]}: {self._too_wide()}")

    def _too_wide(self) -> str:
        return (
            f"there are more than {self.width} cells; put a name that holds a delimiter in quotes"
        )


def _typed(ticks: IntArray, kind: str) -> Any:
    """Return the times that the scanner's integers stand for."""
    if kind == "ticks":
        return ticks
    dates = pd.DatetimeIndex(ticks.view("datetime64[us]"), copy=False)
    return dates.tz_localize("UTC") if kind == "UTC stamps" else dates


def _is_empty(array: Array) -> BoolArray:
    empty: BoolArray = (
        np.isnan(array) if array.dtype == float else array == ("" if array.dtype == object else b"")
    )
    return empty


def _blank_rows(arrays: Collection[Array]) -> IntArray:
    first, *others = arrays
    rows = np.flatnonzero(_is_empty(first))
    for array in others:
        rows = rows[_is_empty(array[rows])]
    return rows


def _column(title: str, cells: Array, lines: IntArray) -> Column:
    if cells.dtype == object:
        codes, texts = pd.factorize(cells)
        return Column(title, [text.strip() for text in texts], codes, lines)
    # Cells are compared as words of eight bytes, which hash as quickly as ints do.
    first, *others = cells.view(np.uint64).reshape(len(cells), -1).T
    codes, distinct = pd.factorize(first)
    for word in filter(np.any, others):
        more, values = pd.factorize(word)
        codes, distinct = pd.factorize(codes * len(values) + more)
    examples = np.empty(len(distinct), dtype=cells.dtype)
    examples[codes] = cells
    return Column(title, [text.decode().strip() for text in examples.tolist()], codes, lines)
