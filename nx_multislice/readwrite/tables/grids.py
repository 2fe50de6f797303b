"""Tables in which all cells but a row and a column of labels are numbers."""

import io
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...support.checks import check_memory
from ...support.types import FloatArray, IntArray
from ..files import NoEdgesError
from ..marks import MISSING
from ..source import Source
from .cells import column_of, with_gaps
from .dates import is_number
from .delimited import split_line
from .layout import DECLARATION, find_delimiter

_BYTES_PER_CELL = 100
_INFINITIES = {
    sign + word: float(f"{sign}inf") for sign in ("", "+", "-") for word in ("inf", "infinity")
}
_COMMENT = re.compile(r" *(#|%|//)")


class Grid(NamedTuple):
    """The lines that hold cells, without a title above them or empty columns before them."""

    lines: list[str]
    numbers: list[int]  # of the lines in the file
    delimiter: str

    def row(self, place: int) -> list[str]:
        """Return the cells of a line, up to its last filled one."""
        cells = split_line(self.lines[place], self.delimiter)
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def first_cells(self, start: int) -> list[str]:
        return [split_line(line[:1000], self.delimiter)[0] for line in self.lines[start:]]


def find_grid(source: Source) -> Grid:
    delimiter = find_delimiter(source.data, source.options)
    lines, numbers = [], []
    for number, raw in enumerate(io.BytesIO(source.data), 1):
        line = raw.decode().strip(" \n")
        if line.strip(delimiter + '\t "') and not (
            _is_comment(line, delimiter) or DECLARATION.fullmatch(line)
        ):
            lines.append(line)
            numbers.append(number)
    if not lines:
        raise NoEdgesError
    grid = Grid(lines, numbers, delimiter)
    filled = [sum(map(bool, grid.row(place))) for place in range(min(len(lines), 8))]
    top = 0
    while filled[top] < min(3, max(filled) - 1) and not all(map(is_value, grid.row(top))):
        top += 1
    lines = lines[top:]
    margin = min(len(line) - len(line.lstrip(delimiter)) for line in lines)
    return Grid([line[margin:] for line in lines], numbers[top:], delimiter)


def _is_comment(line: str, delimiter: str) -> bool:
    """Tell a comment from a row whose label is a hashtag."""
    if not _COMMENT.match(line):
        return False
    first, *others = split_line(line, delimiter)
    return not (first.lstrip("#%/")[:1].strip() and others and all(map(is_value, others)))


def is_value(cell: str) -> bool:
    """Tell whether a cell is a number, or stands for a missing one."""
    return cell.lower() in MISSING or cell.lower() in _INFINITIES or is_number(cell)


def are_entries(row: list[str]) -> bool:
    """Tell whether a matrix's first row holds entries, of which the first may not be finite."""
    is_void = row[0].lower() in ("na", "nan", *_INFINITIES)
    return is_number(row[0]) or (is_void and all(map(is_value, row)))


def read_values(
    grid: Grid,
    top: int,
    kept: Iterable[int],
    width: int,
    source: Source,
    *,
    is_square: bool = False,
) -> FloatArray:
    """Return the numbers in the `kept` columns from the row `top` on, with NaN for gaps.

    In a matrix that `is_square`, the diagonal may be infinite.
    """
    places, count, options = list(kept), len(grid.lines) - top, source.options
    check_memory(
        count * width * _BYTES_PER_CELL, f"its {count * width:,} cells", options.max_memory
    )
    cells: list[str] = []
    for number, line in zip(grid.numbers[top:], grid.lines[top:], strict=True):
        row = split_line(line, grid.delimiter)
        if any(row[width:]):
            raise ValueError(f"line {number}: there are more than {width} cells")
        # A sheet leaves out the empty cells that end a row, and a triangle those past the diagonal.
        is_triangle = len(row) - (width - count) - len(cells) // len(places) in (0, 1)
        if len(row) < width and source.format != "excel" and not (is_triangle and width >= count):
            raise ValueError(f"line {number}: it has {len(row)} of {width} cells")
        row += [""] * (width - len(row))
        cells += map(row.__getitem__, places)
    diagonal = range(0, len(cells), len(places) + 1) if is_square else ()
    infinite = {
        n: _INFINITIES[cells[n].lower()] for n in diagonal if cells[n].lower() in _INFINITIES
    }
    for place in infinite:
        cells[place] = "+0"
    values = _as_numbers(cells, np.repeat(grid.numbers[top:], len(places)), grid.delimiter, source)
    values[list(infinite)] = list(infinite.values())
    return values.reshape(count, -1)


def _as_numbers(cells: list[str], lines: IntArray, delimiter: str, source: Source) -> FloatArray:
    options = source.options
    if options.decimal != "," and delimiter != ";":
        try:
            values = np.array(cells, dtype=float)
            if not np.isinf(values).any() and "_" not in "".join(cells):
                return values
        except ValueError:
            pass
    return with_gaps(column_of("value", cells, lines), options.decimal, delimiter)
