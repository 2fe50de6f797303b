"""Tables of signals, with a row for each time and a column for each node, or the reverse."""

import re

import numpy as np
import pandas as pd

from ..network import Network
from ..options import AUTO
from ..slicing.signals import check_signals, correlate
from ..source import Source
from ..tables.cells import as_names, as_number
from ..tables.dates import is_date, is_number
from ..tables.delimited import split_line
from ..tables.grids import Grid, find_grid, is_value, read_values
from ..tables.layout import describe_text
from ..tables.names import USUAL_NAMES, is_counter, simplified

_TIMES = USUAL_NAMES["time"] | {"index", "unnamed0", "frame", "sample"}
_MANY_ROWS = 10


def read(source: Source) -> Network:
    """Return the correlations in windows of rows."""
    grid = find_grid(source)
    if source.options.time == 1 and not _holds_times(grid, 1):
        return _read_by_row(grid, source)
    first = grid.row(0)
    check_signals(len(first) - 1, source)
    has_header = _has_header(grid, source)
    if has_header and len(grid.lines) < 2:
        raise ValueError("it has a header, but no samples")
    width = max(len(first), len(grid.row(has_header)))
    titles = [""] * (width - len(first)) + first if has_header else []
    if len(titles) > len(first) + 1:
        raise ValueError(f"line {grid.numbers[1]}: there are more than {len(first)} cells")
    index = _index_column(grid, titles, width, source)
    kept = [p for p in range(width) if p != index and (not has_header or titles[p])]
    names = as_names([titles[place] for place in kept]) if has_header else range(len(kept))
    if len(set(names)) < len(names) or not kept:
        raise ValueError("each column needs a name of its own; rename one")

    if source.format != "excel":
        describe_text(grid.delimiter, has_header, source.account)
    if index is not None:
        source.account.say("columns", f"column {index} is the time, and no node")
    values = read_values(grid, has_header, kept, width, source)
    frame = pd.DataFrame(values, columns=pd.Index(names, dtype=object), copy=False)
    return correlate(frame, source, is_oriented=source.options.time not in (AUTO, None))


def _read_by_row(grid: Grid, source: Source) -> Network:
    """Read a node from each row, whose first cell may name it."""
    check_signals(len(grid.lines) - 1, source)
    first = grid.row(0)
    has_header = source.options.header
    if has_header is None:
        has_header = not all(map(is_value, first[1:])) or _are_times(first[1:])
    if len(grid.lines) <= has_header:
        raise ValueError("it has a header, but no signals")
    cells = grid.first_cells(has_header)
    width = max(len(first), len(grid.row(has_header)))
    is_named = not all(map(is_value, cells)) or (len(cells) > 1 and is_counter(cells))
    is_named |= has_header and (width > len(first) or not first[0])
    names = as_names(cells) if is_named else range(len(cells))
    if len(set(names)) < len(names):
        raise ValueError("each row needs a name of its own; rename one")
    if source.format != "excel":
        describe_text(grid.delimiter, has_header, source.account)
    source.account.say("columns", "each row is a node" + ", which column 0 names" * is_named)
    values = read_values(grid, has_header, range(is_named, width), width, source)
    frame = pd.DataFrame(values.T, columns=pd.Index(names, dtype=object), copy=False)
    return correlate(frame, source, is_oriented=True)


def _holds_times(grid: Grid, column: int) -> bool:
    """Tell whether time= names this column, and not an axis as it does for an array."""
    rows = map(grid.row, range(1, len(grid.lines)))
    cells = [cell for row in rows for cell in row[column : column + 1]]
    title = "".join(grid.row(0)[column : column + 1])
    # A few signals can rise by chance from one node to the next.
    is_telling = len(cells) >= min(_MANY_ROWS, len(grid.row(0)) - 1)
    return simplified(title) in _TIMES or (is_telling and _are_times(cells))


def _are_times(cells: list[str]) -> bool:
    """Tell whether cells are dates, or numbers that only rise or only fall."""
    if len(cells) < 2 or is_date(cells[0]):
        return bool(cells) and is_date(cells[0])
    steps = np.diff([as_number(cell.replace(",", ".")) for cell in cells])
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def _has_header(grid: Grid, source: Source) -> bool:
    if source.options.header is not None:
        return source.options.header
    corner, *others = first = grid.row(0)
    if not all(map(is_value, others)) or not (is_value(corner) or is_date(corner)):
        return True
    labels = first if corner else others
    if not all(re.fullmatch(r"[0-9]{1,9}", label) for label in labels):
        return False
    if is_counter(labels) and (not corner or (labels[0] == "0" and len(labels) > 2)):
        return True
    if len(set(labels)) < len(labels) or len(labels) < 2 or len(grid.lines) < 2:
        return False
    below = [as_number(cell.replace(",", ".")) for cell in grid.row(1)[-len(labels) :]]
    if 2 * sum(number % 1 > 0 for number in below) > len(below):
        return True
    if is_counter(labels) and labels[0] == "0":
        source.doubt("its first row is read as a sample; pass header=True or header=False")
    return False


def _index_column(grid: Grid, titles: list[str], width: int, source: Source) -> int | None:
    """Return the column that only numbers or dates the rows."""
    named = source.options.time
    if named == 0 and not (titles and not titles[0]) and not _holds_times(grid, 0):
        is_labels = not all(map(is_value, grid.first_cells(bool(titles))))
        return 0 if is_labels else None  # or else it is the axis of time
    if isinstance(named, int) and 0 <= named < width:
        return named
    if named is None:
        return None
    if named != AUTO:
        if named not in titles:
            raise ValueError(f"there is no column {named!r}, given as time=")
        return titles.index(str(named))
    cells = grid.first_cells(bool(titles))
    if (titles and not titles[0]) or is_date(cells[0]):
        return 0
    if titles:
        numbers = [as_number(cell.replace(",", ".")) for cell in cells]
        is_rising = all(map(float.__lt__, numbers, numbers[1:]))
        return 0 if simplified(titles[0]) in _TIMES and is_rising else None
    others = split_line(grid.lines[-1], grid.delimiter)[1:]
    is_measured = any(is_number(cell) and not cell.lstrip("-").isdecimal() for cell in others)
    return 0 if is_counter(cells) and (is_measured or len(cells) > 9) else None
