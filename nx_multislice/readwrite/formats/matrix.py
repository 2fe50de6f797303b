"""A matrix as text, with or without labels for its rows and columns."""

import io
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...graph.inputs.matrices import read_matrix
from ...graph.stack import positions_of
from ...support.types import BoolArray, FloatArray
from ..marks import MISSING
from ..network import Network
from ..options import AUTO
from ..slicing.joining import stack_matrices
from ..slicing.matrices import two_modes, with_finite_entries
from ..source import Source
from ..tables.cells import as_names, as_seen, quoted, restore_formula
from ..tables.crosstabs import as_in_r, find_crosstab
from ..tables.dates import is_number
from ..tables.delimited import split_line
from ..tables.grids import Grid, are_entries, find_grid, is_value, read_values
from ..tables.layout import describe_text, find_delimiter
from ..tables.names import KNOWN_NAMES, is_counter, simplified

_WIDER_THAN_EDGES = 6
_OTHER_LINES = 200  # blank ones and comments


class _Shape(NamedTuple):
    columns: list[str] | None  # their labels
    rows: list[str] | None
    size: int
    is_evident: bool = False  # rows and columns have the same labels


def recognise(source: Source) -> bool:
    options = source.options
    if options.names_columns() or options.window is not None or not source.top:
        return False
    if options.weight not in (AUTO, None):
        return False
    delimiter = find_delimiter(source.data, options)
    top = source.data[: source.data.find(b"\n", 1 << 14) + 1 or None]
    start = top.decode().split("\n")
    width = max(len(split_line(line, delimiter)) for line in start[:_OTHER_LINES])
    # Far more rows than columns make a matrix only below an empty corner, with labels before them.
    is_tall = next(islice(io.BytesIO(source.data), 4 * width + _OTHER_LINES, None), None)
    try:
        if is_tall and not _is_evident_crosstab(find_grid(replace(source, data=top))):
            return False
        grid = _labels_first(find_grid(source))
        return _is_evident_crosstab(grid) or any(
            _is_matrix(grid, shape, source) for shape in _shapes(grid, options.header)
        )
    except ValueError:
        return False


def _labels_first(grid: Grid) -> Grid:
    """Return a square of numbers whose rows end in their labels with these at the start."""
    *entries, label = grid.row(0)
    if len(entries) != len(grid.lines) or is_value(label) or not all(map(is_value, entries)):
        return grid
    rows = map(grid.row, range(len(grid.lines)))
    lines = [[quoted(cell, grid.delimiter) for cell in (row[-1], *row[:-1])] for row in rows]
    return grid._replace(lines=list(map(grid.delimiter.join, lines)))


def _is_evident_crosstab(grid: Grid) -> bool:
    header, last = grid.row(0), grid.row(-1)
    has_no_corner = not header[0] or len(header) < len(last)
    # Many more rows than columns share few of their labels, so their own must tell.
    if len(grid.lines) > 2 * len(header) + 4 and (not has_no_corner or is_number(last[0])):
        return False
    table = find_crosstab(grid)
    return table is not None and table.is_evident()


def _is_matrix(grid: Grid, shape: _Shape, source: Source) -> bool:
    """Tell a matrix from a short list of edges that happens to be square."""
    names = set(map(simplified, shape.columns or ()))
    if shape.is_evident:
        return shape.size > 2 or not is_number(grid.row(0)[0])
    least = 2 if shape.rows and shape.columns else 3
    if shape.size < least or sum(len(name) > 1 for name in names & KNOWN_NAMES) > 1:
        return False
    if shape.size >= _WIDER_THAN_EDGES:
        return all(map(is_value, grid.row(-1)[1:]))
    values = np.nan_to_num(_values(grid, shape, source), posinf=0, neginf=0)
    diagonal = values.diagonal()
    is_symmetric = np.allclose(values, values.T) and np.ptp(diagonal) == 0
    has_no_ids = (values[:, 1] % 1).any() or np.isin(values, (0, 1)).all()
    return bool(not diagonal.any() or is_symmetric or (has_no_ids and not names))


def _shapes(grid: Grid, header: bool | None) -> Iterator[_Shape]:
    """Yield each way in which the rows make a square."""
    first, count = grid.row(0), len(grid.lines)
    width = max(len(grid.row(place)) for place in {min(1, count - 1), count - 1})
    size = count - 1
    if header is not False and size and len(first) in (size, size + 1):
        columns, rows = first[-size:], grid.first_cells(1)
        has_corner = len(first) == size or not are_entries(first) or header
        if has_corner and len(set(rows)) == size and (len(first) > size or width != size):
            if matched := _matched(columns, rows):
                yield _Shape(matched, rows, size, is_evident=not is_counter(rows))
            elif is_counter(columns) or is_counter(rows):
                names = rows if is_counter(columns) else columns
                yield _Shape(names, names, size)
        is_named = header or is_counter(first) or not any(map(is_number, first)) or size > 3
        if len(first) == size >= width and len(set(first)) == size and is_named:
            yield _Shape(first, None, size)
    rows = grid.first_cells(0)
    if not header and max(width, len(first)) == count + 1 and len(set(rows)) == count:
        is_named = not any(map(is_value, rows)) or (is_counter(rows) and count > 4)
        if is_named and all(map(is_value, first[1:])):
            yield _Shape(None, rows, count)
    elif not header and max(width, len(first)) == count:
        yield _Shape(None, None, count)


def _matched(columns: list[str], rows: list[str]) -> list[str] | None:
    """Return the label of the row that each column stands for, if they are the same nodes."""
    for spelling in (as_seen, as_in_r, str.casefold):
        by_key = {spelling(label): label for label in rows}
        keys = list(map(spelling, columns))
        if len(by_key) == len(rows) and sorted(keys) == sorted(by_key):
            return [by_key[key] for key in keys]
    return None


def _values(grid: Grid, shape: _Shape, source: Source) -> FloatArray:
    left = shape.rows is not None
    width = shape.size + left
    return read_values(
        grid, shape.columns is not None, range(left, width), width, source, is_square=True
    )


def read(source: Source) -> Network:
    """Return the one slice of a matrix."""
    grid, options = _labels_first(find_grid(source)), source.options
    table = None if options.header is False else find_crosstab(grid)
    shapes = list(_shapes(grid, options.header))
    if table is not None and (table.is_evident() or not shapes or options.bipartite):
        for kind, label in table.left_out:
            source.account.leave(kind, [label])
        if options.bipartite or (options.bipartite is None and not table.n_shared()):
            return _read_two_modes(table.grid(), True, True, source)
        for fault in table.unmatched()[:1] if options.bipartite is None else ():
            raise ValueError(
                f"{fault}; correct or remove it, pass bipartite=False to give each label a row "
                "and a column, or pass bipartite=True if rows and columns are two kinds of node"
            )
        grid = table.squared().grid()
        shapes = list(_shapes(grid, True))
    if options.bipartite:
        has_header = options.header or not all(map(is_value, grid.row(0)[1:])) or not grid.row(0)[0]
        has_labels = not is_value(grid.row(-1)[0]) or not grid.row(0)[0]
        return _read_two_modes(grid, has_header and options.header is not False, has_labels, source)
    if not shapes:
        raise ValueError(
            f"its {len(grid.lines):,} rows of {len(grid.row(-1)):,} cells are not a square matrix; "
            "if rows and columns are two kinds of node, pass bipartite=True"
        )
    shape = shapes[0]
    if options.bipartite is None and shape.rows and shape.columns:
        _doubt_modes(grid, shape, source)
    values = _values(grid, shape, source)
    if shape.columns and shape.rows:
        place = positions_of(shape.columns)
        values = values[:, [place[label] for label in shape.rows]]
    labels = shape.rows or shape.columns
    if labels and len(set(labels) - {""}) < shape.size:
        raise ValueError("each row and column needs a label of its own")
    if labels and options.escape_formulas:
        labels = list(map(restore_formula, labels))
    nodes = as_names(labels) if labels else list(range(shape.size))
    present = _fill_gaps(values, grid, shape, source)
    if source.format != "excel":
        describe_text(grid.delimiter, shape.columns is not None, source.account)
    source.account.say("columns", "a row and a column for each node")
    source.account.say("text", "nodes named by their labels" if labels else "nodes numbered from 0")
    weight = None if options.weight is None else "weight"
    values = with_finite_entries(values[np.ix_(present, present)], source)
    part = read_matrix(values, 0, weight, [nodes[n] for n in present])
    return Network(stack_matrices({0: part}, source), "ordinal")


def _doubt_modes(grid: Grid, shape: _Shape, source: Source) -> None:
    """Labels may only count, as R's V1 and V2 do, or may name other nodes, as plant1 does."""
    sides = (grid.row(0)[-shape.size :], grid.first_cells(1))
    prefixes = {side[0].rstrip("0123456789").lower() for side in sides if is_counter(side)}
    if not _matched(*sides) and prefixes.isdisjoint(("", "v", "x", "var", "col", "column", "row")):
        source.doubt(
            "its rows and columns have different labels, but are read as the same nodes; pass "
            "bipartite=True if they are two kinds of node, or bipartite=False"
        )


def _read_two_modes(grid: Grid, has_header: bool, has_labels: bool, source: Source) -> Network:
    """Return the bipartite network of a matrix's rows and columns."""
    width = max(len(grid.row(place)) for place in range(len(grid.lines)))
    values = read_values(grid, has_header, range(has_labels, width), width, source)
    gaps = np.isnan(values)
    _check_gaps(gaps & _has_marks(gaps, grid, has_header, has_labels), grid, has_header, source)
    source.account.count(gaps.sum(), "empty cell", "is no edge", "are no edges")
    values[gaps] = 0
    rows = grid.first_cells(has_header) if has_labels else []
    columns = grid.row(0)[-values.shape[1] :] if has_header else []
    texts = rows + columns
    names = as_names(list(map(restore_formula, texts)) if source.options.escape_formulas else texts)
    frame = pd.DataFrame(values, names[: len(rows)] or None, names[len(rows) :] or None)
    if source.format != "excel":
        describe_text(grid.delimiter, has_header, source.account)
    return Network(two_modes({0: frame}, source), "ordinal")


def _has_marks(gaps: BoolArray, grid: Grid, top: bool, left: bool) -> bool:
    """Tell whether some gaps are marked as missing, and are not merely empty."""
    rows = (grid.row(top + row)[left:] for row in np.flatnonzero(gaps.any(axis=1)).tolist())
    return any(cell.lower() in MISSING - {"", "-", "."} for row in rows for cell in row)


def _check_gaps(missing: BoolArray, grid: Grid, top: bool, source: Source) -> None:
    if missing.any() and source.options.nan_policy != "omit":
        line = grid.numbers[top + int(missing.any(axis=1).argmax())]
        raise ValueError(
            f"line {line}: a value is missing; write 0 where there is no edge"
            + ", or pass nan_policy='omit'" * (source.options.nan_policy is None)
        )


def _fill_gaps(values: FloatArray, grid: Grid, shape: _Shape, source: Source) -> list[int]:
    """Put 0 for empty cells, and return the nodes whose row and column are not all NA."""
    gaps, top, left = np.isnan(values), shape.columns is not None, shape.rows is not None
    has_marks = _has_marks(gaps, grid, top, left)
    known = ~gaps & ~np.eye(shape.size, dtype=bool)
    absent: Any = ~(known.any(axis=0) | known.any(axis=1)) & has_marks
    inner = gaps & ~np.eye(shape.size, dtype=bool) & ~absent & ~absent[:, None]
    is_triangle = not (np.triu(known).any() and np.tril(known).any())
    _check_gaps(inner & (has_marks and not is_triangle), grid, top, source)
    source.account.count(inner.sum(), "empty cell", "is no edge", "are no edges")
    source.account.count(absent.sum(), "node", "of NA is absent", "of NA are absent")
    values[gaps] = 0
    return list(np.flatnonzero(~absent).tolist())
