"""Working out a table's delimiter and its header."""

import io
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple, Protocol

from ...support.types import FloatArray
from ..account import Account
from ..files import NoEdgesError
from ..options import AUTO, Options
from .cells import Column
from .dates import is_date, is_number
from .delimited import Body, is_comment, split_line
from .names import KNOWN_NAMES, USUAL_NAMES, is_counter, simplified

_SAMPLE_LINES = 200
_MOST_NAMED = 200  # columns, among which a header's known names are looked for
_SAMPLE_BYTES = 1 << 18
DECLARATION = re.compile(r'"?sep=([\t -~])"?')
_DECIMAL_COMMAS = re.compile(
    r"(?:[^ ,]++ ++){2,}+-?\d+,\d+|(?:-?\d++(?:,\d++)?+ ++){2,}+-?\d+(?:,\d+)?"
)
_YEAR = re.compile(r"(1[5-9]|20|21)\d\d(-\d\d)?")
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}


class _Line(NamedTuple):
    number: int
    start: int
    text: str


class Cells(Protocol):
    """The rows of a table, whether they are text or not."""

    @property
    def sample(self) -> list[list[str]]: ...

    @property
    def width(self) -> int: ...

    @property
    def delimiter(self) -> str: ...

    @property
    def spread_sample(self) -> list[list[str]]: ...

    def columns(
        self, titles: Mapping[int, str], weight: int | None, decimal: str | None
    ) -> tuple[dict[int, Column], FloatArray]: ...


@dataclass(frozen=True)
class Layout:
    """A table's header, if it has one, and the rows below it."""

    header: list[str] | None
    body: Cells

    @cached_property
    def keys(self) -> list[str]:
        return [simplified(name) for name in self.header or [""] * self.body.width]

    def cells(self, place: int) -> list[str]:
        """Return the first cells of a column."""
        return [row[place] for row in self.body.sample if row[place:]]

    def name(self, place: int) -> str:
        """Return a column's name in quotes, or else its number."""
        return f"{self.header[place]!r:.40}" if self.header and self.header[place] else str(place)

    def option(self, place: int) -> str:
        """Return what selects a column in an option: its name, if that is fit for it."""
        title = self.header[place] if self.header else ""
        return (
            repr(title)
            if 0 < len(title) < 80 and self.keys.count(self.keys[place]) == 1
            else str(place)
        )

    def describe(self, account: Account) -> None:
        describe_text(self.body.delimiter, self.header is not None, account)


def describe_text(delimiter: str, has_header: bool, account: Account) -> None:
    marks = (_DELIMITERS | {" ": "blanks"}).get(delimiter, repr(delimiter))
    account.say("text", f"{marks} between cells", "a header" if has_header else "no header")


def find_layout(text: bytes, options: Options) -> Layout:
    """Find the delimiter and the header from the first lines of a table."""
    delimiter, named = find_delimiter(text, options), _named(options)
    lines = [line for line in _first_lines(text) if not DECLARATION.fullmatch(line.text)]
    rows = {line: split_line(line.text, delimiter) for line in lines}
    rows = {line: cells for line, cells in rows.items() if any(cells)}
    plain = [row for line, row in rows.items() if not is_comment(line.text, delimiter, -1)]
    widths = Counter(_width(row) for row in plain or rows.values())
    width = max(widths, key=lambda count: (count > 1, widths[count], count), default=0)
    data = {line: row for line, row in rows.items() if not is_comment(line.text, delimiter, width)}
    if not data:
        raise NoEdgesError

    top, header = _find_header(rows, data, width, named, delimiter, options)
    if header is None:
        return Layout(None, Body(text, top.start, top.number, delimiter, [*data.values()], width))
    sample = [row for line, row in data.items() if line.number > top.number]
    start = text.find(b"\n", top.start) + 1 or len(text)
    header = header[: _width(header)]
    if _has_row_names(header, sample):
        header = ["", *header]
    return Layout(header, Body(text, start, top.number + 1, delimiter, sample, len(header)))


def _has_row_names(header: list[str], rows: list[list[str]]) -> bool:
    """Tell whether each row begins with a name of its own, above which R writes nothing."""
    are_longer = all(len(row) == len(header) + 1 for row in rows) and any(row[-1] for row in rows)
    return are_longer and len({row[0] for row in rows}) == len(rows) and bool(header[0])


def find_delimiter(text: bytes, options: Options) -> str:
    """Return the mark between cells, with " " for any blanks."""
    if options.delimiter is not None:
        return options.delimiter
    lines = [line.text for line in _first_lines(text)]
    declared = DECLARATION.fullmatch(lines[0]) if lines else None
    return declared[1] if declared else _evident_delimiter(lines, _named(options))


def _named(options: Options) -> set[str]:
    given = (options.source, options.target, options.slice, options.time, options.weight)
    return {simplified(name) for name in given if isinstance(name, str) and name != AUTO}


def _first_lines(text: bytes) -> list[_Line]:
    stream = io.BytesIO(text)
    lines = (
        _Line(number, stream.tell() - len(raw), raw.decode().strip(" \n"))
        for number, raw in enumerate(stream, 1)
    )
    found: list[_Line] = []
    rows = 0
    for line in islice((line for line in lines if line.text), 100 * _SAMPLE_LINES):
        found.append(line)
        rows += not line.text.startswith(("# ", "% "))
        if rows == _SAMPLE_LINES or (rows > 2 and line.start > _SAMPLE_BYTES):
            break
    return found


def _width(row: list[str]) -> int:
    return max((place for place, cell in enumerate(row, 1) if cell), default=0)


def _names_columns(row: list[str], named: set[str]) -> bool:
    keys = set(map(simplified, row[:_MOST_NAMED]))
    words = {key for key in keys if key.isalpha() and len(key) > 1}  # unlike the nodes n1 and n2
    has_ends = all(words & USUAL_NAMES[end] for end in ("source", "target"))
    return len(keys & (KNOWN_NAMES | named)) >= 2 and (has_ends or not any(map(is_number, row)))


def _mixes_blanks(lines: list[str]) -> bool:
    """Tell "1 2 1<tab>100" from a table of tabs whose cells hold spaces."""
    if len({len(line.split()) for line in lines}) > 1:
        return False
    spaced = [cell.strip() for line in lines for cell in line.split("\t") if " " in cell.strip()]
    if all(map(is_number, spaced)):  # as 1 000 is
        return False
    words = [cell.split() for cell in spaced]
    if all(is_number(word) for cell in words for word in cell):
        return True
    has_one_tab = all(line.count("\t") == 1 for line in lines)
    return has_one_tab and all(len(cell) > 2 and is_number(cell[-1]) for cell in words)


def _has_spaced_names(header: str) -> bool:
    """Tell whether a header such as "source target<tab>time" parts its names by any blanks."""
    cells = [
        cell for cell in header.split("\t") if " " in cell and simplified(cell) not in KNOWN_NAMES
    ]
    return bool(cells) and {simplified(word) for word in header.split()} <= KNOWN_NAMES


def _evident_delimiter(lines: list[str], named: set[str]) -> str:
    rows = [line for line in lines if not is_comment(line, " ", -1)] or lines
    if rows and "\t" in rows[0] and _has_spaced_names(rows[0]):
        return " "
    for delimiter in _DELIMITERS:
        if any(
            delimiter in line and _names_columns(split_line(line, delimiter), named)
            for line in rows[:20]
        ):
            return delimiter
    unquoted = [re.sub(r'"[^"]*"', "q", line) for line in rows]
    for delimiter in _DELIMITERS:
        holding = [line for line in unquoted if delimiter in line]
        # In "1 2 0,5" the comma is a decimal mark.
        decimal = all(_DECIMAL_COMMAS.fullmatch(line) for line in holding)
        if 2 * len(holding) > len(rows) and not decimal:
            return " " if delimiter == "\t" and _mixes_blanks(unquoted) else delimiter
    return " "


def _find_header(
    rows: dict[_Line, list[str]],
    data: dict[_Line, list[str]],
    width: int,
    named: set[str],
    delimiter: str,
    options: Options,
) -> tuple[_Line, list[str] | None]:
    """Return the header's line and its names, or else the first row's line and None."""
    first = next(iter(data))
    if options.header is not None and not options.header:
        return first, None
    filled = {line: sum(map(bool, row)) for line, row in data.items()}
    usual = Counter(filled.values()).most_common(1)[0][0]
    # Rows above the first full one are a title, provided that a header follows them.
    top = next(line for line in data if filled[line] >= usual)
    # So are rows of words with gaps between them, such as the titles of groups of columns.
    is_title = True
    for line, row in data.items():
        if _names_columns(row, named) and (line.number <= top.number or usual < 3 or is_title):
            top = line
            break
        is_title &= not all(row[:2]) and not any(map(is_number, row))
    row = data[top]
    below = [other for line, other in data.items() if line.number > top.number]
    if options.header or _is_header(top, row, below, named, delimiter, options):
        return top, row
    if (
        not any(map(is_number, data[first]))
        and len(data) > 2
        and _has_row_names(data[first], [*data.values()][1:])
    ):
        return first, data[first]
    corner, *titles = data[first]
    is_above_index = not corner and row[0] and len(titles) == usual - 1
    if is_above_index and all(titles) and (is_counter(titles) or not any(map(is_number, titles))):
        return first, data[first]
    for line in rows:
        if line.number < first.number:
            names = split_line(line.text.lstrip("#%/ "), delimiter)
            if len(names) == width and _names_columns(names, named):
                return line, names
    return first, None


def _is_header(
    line: _Line,
    row: list[str],
    below: list[list[str]],
    named: set[str],
    delimiter: str,
    options: Options,
) -> bool:
    if named and named & set(map(simplified, row)):
        return True
    if row[0] == "0" and is_counter(row) and delimiter != " ":  # as pandas numbers its columns
        columns = zip(*below, strict=False)
        return len(below) > 1 and any(not any(map(str.isdecimal, cells)) for cells in columns)
    if any(is_number(cell) or is_date(cell) for cell in row):
        names = {cell for cell in row if cell and not is_number(cell)}
        is_apart = all(names.isdisjoint(other) for other in below)
        return (is_apart and _names_columns(row, named)) or _heads_years(row, below)
    recurring = set(filter(None, row)) & {cell for other in below for cell in other}
    if _names_columns(row, named):
        return not any(len(cell) == 1 for cell in recurring)
    if recurring:
        return False
    for place, name in enumerate(row):
        cells = [other[place] for other in below if other[place:]]
        if name and cells and all(is_number(cell) or is_date(cell) for cell in cells):
            return True
    if len(row) == 2 and delimiter != " " and below and not isinstance(options.source, int):
        raise ValueError(
            f"line {line.number}: {line.text!r:.60} may be a header or an edge; "
            "pass header=True or header=False"
        )
    return False


def _heads_years(row: list[str], below: list[list[str]]) -> bool:
    """Tell a header such as "exporter,importer,2019,2020" from an edge that lasts a year."""
    row = row[: _width(row)]
    names = [cell for cell in row if not (_YEAR.fullmatch(cell) or is_date(cell))]
    years = row[len(names) :]
    if len(names) < 2 or len(years) < 2 or not below or any(map(is_number, names)):
        return False
    cells = {cell for other in below for cell in other}
    values = [cell for other in below for cell in other[len(names) :]]
    dated = sum(bool(_YEAR.fullmatch(cell)) or is_date(cell) for cell in values)
    return cells.isdisjoint(names) and 4 * dated < len(values)
