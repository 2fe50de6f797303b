"""Matrices with labels on both sides, which may have totals, remarks, or two kinds of node."""

import re
from typing import NamedTuple

import numpy as np

from .cells import as_number, as_seen, quoted
from .dates import is_date, is_number
from .delimited import split_line
from .grids import Grid, are_entries, is_value
from .names import KNOWN_NAMES, is_counter, simplified

_TOTAL = re.compile(r"(grand|row|col|column)?(totals?|sums?)|all")
_SAMPLE = 8


class Crosstab(NamedTuple):
    """The labels and the cells of a matrix, without its margins."""

    columns: list[str]
    rows: list[str]
    cells: list[list[str]]
    lines: list[int]  # of the header and of each row
    delimiter: str
    corner: str
    left_out: list[tuple[str, str]]  # "row" or "column", and its label
    has_texts: bool  # in a column before its numbers, as a list of edges has

    def unmatched(self) -> list[str]:
        """Say which labels are on one side only."""
        rows, columns = set(map(_key, self.rows)), set(map(_key, self.columns))
        return [
            f"line {line}: no column has this row's label, {label!r:.60}"
            for line, label in zip(self.lines[1:], self.rows, strict=True)
            if _key(label) not in columns
        ] + [
            f"no row has the label of the column {label!r:.60}"
            for label in self.columns
            if _key(label) not in rows
        ]

    def n_shared(self) -> int:
        return len(set(map(_key, self.rows)) & set(map(_key, self.columns)))

    def is_evident(self) -> bool:
        """Tell whether it can be little else than a matrix."""
        sample = [cell for row in self.cells[:_SAMPLE] + self.cells[-_SAMPLE:] for cell in row]
        # A few cells may be faulty, and are reported with their lines.
        are_values = sum(map(is_value, sample)) > 0.8 * len(sample)
        if min(len(self.rows), len(self.columns)) < 2 or not are_values:
            return False
        if 2 * self.n_shared() > max(len(self.rows), len(self.columns)):
            return True
        words = {key for key in map(simplified, self.columns) if key.isalpha() and len(key) > 1}
        # An index that counts or dates the rows stands before edges or signals.
        has_index = any(all(is_number(x) or is_date(x) for x in side) for side in self[:2])
        return not (self.corner or has_index or self.has_texts or len(words & KNOWN_NAMES) > 1)

    def grid(self) -> Grid:
        """Return it as text, with an empty corner."""
        table = [["", *self.columns]] + [
            [x, *row] for x, row in zip(self.rows, self.cells, strict=True)
        ]
        mark = "\t" if self.delimiter == " " else self.delimiter
        return Grid([mark.join(quoted(x, mark) for x in row) for row in table], self.lines, mark)

    def squared(self) -> "Crosstab":
        """Return the matrix with a row and a column for each label, and 0 in the new ones."""
        by_key = {_key(label): label for label in (*self.columns, *self.rows)}
        known = set(map(_key, self.rows))
        labels = self.rows + [label for label in self.columns if _key(label) not in known]
        columns = [by_key[_key(label)] for label in self.columns]
        given = set(columns)
        columns += [label for label in labels if label not in given]
        cells = [*self.cells, *[[]] * (len(labels) - len(self.rows))]
        return self._replace(
            columns=columns,
            rows=labels,
            cells=[row + ["0"] * (len(labels) - len(row)) for row in cells],
            lines=self.lines + self.lines[:1] * (len(labels) - len(self.rows)),
        )


def find_crosstab(grid: Grid) -> Crosstab | None:
    """Return a labelled matrix, unless it is a plain square one or has no labels on one side."""
    if len(grid.lines) < 3 or len(grid.row(0)) < 2:
        return None
    if all(map(is_value, grid.row(0)[1:])) and not any(map(is_number, grid.row(-1))):
        lines, numbers = grid.lines, grid.numbers  # the labels are below the columns
        grid = Grid(lines[-1:] + lines[:-1], numbers[-1:] + numbers[:-1], grid.delimiter)
    elif are_entries(grid.row(0)) or _is_plain(grid):
        return None
    header = grid.row(0)
    width = max(len(grid.row(place)) for place in (0, 1, 2, -1))
    if any(
        len(grid.row(place)) > len(split_line(grid.lines[0], grid.delimiter)) for place in (1, 2)
    ):
        header = ["", *header]  # R writes no corner
    header += [""] * (width - len(header))
    body = [split_line(line, grid.delimiter) for line in grid.lines[1:]]
    body = [row + [""] * (len(header) - len(row)) for row in body]
    keys = set(map(_key, header)) - {""}
    shared = {p: len(keys & {_key(row[p]) for row in body}) for p in (0, len(header) - 1)}
    side = max(shared, key=lambda p: (shared[p], not is_value(body[0][p])))
    if is_number(header[side]) or any(any(row[len(header) :]) for row in body):
        return None

    labels = [row[side] for row in body]
    places = [p for p in range(len(header)) if p != side]
    by_column = [[row[p] for row in body] for p in places]
    idle = {places[n] for n in _margins([header[p] for p in places], by_column, labels)}
    places = [p for p in places if p not in idle]
    spare = _margins(labels, [[row[p] for p in places] for row in body], header)
    kept = [n for n in range(len(body)) if n not in spare]
    columns, rows = [header[p] for p in places], [body[n][side] for n in kept]
    if not all(
        names and len(set(map(_key, names)) - {""}) == len(names) for names in (columns, rows)
    ):
        return None
    return Crosstab(
        columns,
        rows,
        [[body[n][p] for p in places] for n in kept],
        [grid.numbers[0], *(grid.numbers[n + 1] for n in kept)],
        grid.delimiter,
        header[side],
        [("row", body[n][side]) for n in sorted(spare)]
        + [("column", header[p]) for p in sorted(idle)],
        any(not is_value(row[p]) for row in body for p in idle if p < places[0]),
    )


def _is_plain(grid: Grid) -> bool:
    """Tell whether labels before the rows match the columns, or one side only counts the other."""
    header, rows = grid.row(0), grid.first_cells(1)
    columns = header[-len(rows) :]
    if len(header) - len(rows) not in (0, 1) or not all(columns):
        return False
    if any(_is_total(label) for label in (rows[0], rows[-1], columns[0], columns[-1])):
        return False
    if _is_sum([[cell] for cell in grid.row(-1)[1:]]):
        return False
    is_counted = is_counter(columns) or (is_counter(rows) and not header[0])
    return is_counted or set(map(_key, columns)) == set(map(_key, rows))


def _margins(labels: list[str], lines: list[list[str]], opposite: list[str]) -> set[int]:
    """Return the rows, or the columns, that hold totals, or text such as units and remarks."""
    across, found = set(map(_key, opposite)) - {""}, set()
    for place, (label, cells) in enumerate(zip(labels, lines, strict=True)):
        filled = list(filter(None, cells))[:_SAMPLE]
        is_text = 2 * sum(map(is_value, filled)) < len(filled) or not set(filled) - {"-"}
        if _key(label) not in across and (is_text or _is_total(label)):
            found.add(place)
    # Whatever its label, the last one is a total if it adds up more than chance would.
    *others, last = [place for place in range(len(labels)) if place not in found] or [0]
    is_telling = len(others) > 2 or (bool(others) and _is_total(labels[last]))
    kept = [lines[place][: 10 * _SAMPLE] for place in (*others, last)]
    return found | {last} if is_telling and _is_sum(kept) else found


def _is_sum(lines: list[list[str]]) -> bool:
    """Tell whether the last of some rows of cells is the sum of the others, and is not 0."""
    if len(lines) < 2:
        return False
    values = np.nan_to_num([[as_number(cell.replace(",", ".")) for cell in line] for line in lines])
    return bool(values[-1].any() and np.allclose(values[:-1].sum(axis=0), values[-1], rtol=0.005))


def _is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(simplified(label)))


def as_in_r(label: str) -> str:
    """R turns a column's name "1 a" into "X1.a"."""
    return re.sub(r"^X(?=[\d.])", "", re.sub(r"\W", ".", label))


def _key(label: str) -> str:
    """Return what the spellings of a label above a column and before a row have in common."""
    return as_in_r(as_seen(label)).casefold()
