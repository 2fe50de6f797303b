"""UCINET's DL language: matrices, or lists of edges or neighbours, below a few keywords."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np
from scipy import sparse

from ...graph.inputs.matrices import read_matrix
from ...support.checks import check_slice_count
from ...support.types import FloatArray, Sparse
from ..files import numbered_lines
from ..network import Network
from ..slicing.joining import stack_matrices
from ..source import Source
from ..tables.cells import as_names, as_seen, column_of, number_on_line, with_gaps
from ..tables.slices import has_evident_order, slice_names

_BEGINNING = re.compile(
    r"""(?i)"?dl(?:[\s,]*$|[\s,]+"?(?:n[rcm]?\s*[=,\s]\s*\d|form|lab|diag|title))""", re.M
)
_TOKEN = re.compile(r'"([^"]*)"|([^\s,=]+)')
_DATA = re.compile(r"(?i)(?:^|(?<=[\s,]))data\s*:")
_SIDE = r"(?:(?P<side>row|col(?:umn)?|matrix|level)\s+)?"
_KEYWORD = re.compile(
    rf"""(?:^|(?<=[\s,]))(?:
    (?P<size>n[rcm]?)(?:\s*=\s*|[\s,]+)(?P<count>[0-9]{{1,18}})\b
    |format[\s=:]+(?P<format>\w+)
    |diag(?:onal)?[\s=:]+(?P<diagonal>present|absent)
    |{_SIDE}lab(?:el)?s?(?:(?:\s*[=:]\s*|\s+)(?P<embedded>embed\w*)\s*:?|\s*:)
    |(?P<title>title\s*[=:].*)
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "full": "fullmatrix"}
_SHORT |= {"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"}
_SHORT |= {"edgelist": "edgelist1", "nodelist": "nodelist1", "nl1b": "nodelist1b"}
_MISSING = 1e37  # and above

_Line = tuple[int, list[str]]


@dataclass
class _Side:
    """The rows or the columns. In a list, a node is a label or a number counted from 1."""

    size: int = 0
    labels: list[str] = field(default_factory=list)
    is_embedded: bool = False
    places: dict[str, int] = field(default_factory=dict)

    def place(self, cell: str, line: int) -> int:
        if not self.is_embedded:
            if not (re.fullmatch(r"[0-9]{1,18}", cell) and 1 <= int(cell) <= self.size):
                raise ValueError(f"line {line}: {cell!r:.40} is not a number from 1 to {self.size}")
            return int(cell) - 1
        if not self.places:
            self.places = {_key(label): place for place, label in enumerate(self.labels)}
        if self.places.setdefault(_key(cell), len(self.labels)) == len(self.labels):
            self.labels.append(cell)
        if len(self.labels) > self.size:
            raise ValueError(
                f"line {line}: with {cell!r:.40} there are more than {self.size} labels"
            )
        return self.places[_key(cell)]


def _key(label: str) -> str:
    return as_seen(label).upper()  # as UCINET compares them


@dataclass
class _Header:
    rows: _Side = field(default_factory=_Side)
    columns: _Side = field(default_factory=_Side)
    levels: _Side = field(default_factory=lambda: _Side(1))
    format: str = "fullmatrix"
    has_diagonal: bool = True


def recognise(source: Source) -> bool:
    return bool(_BEGINNING.match(source.top)) and bool(re.search(rb"(?i)\bdata\s*:", source.data))


def read(source: Source) -> Network:
    """Return a slice for each matrix."""
    text, options = source.data.decode().replace("\x1a", ""), source.options
    if not (data := _DATA.search(text)):
        raise ValueError("it has no line 'DATA:'")
    header = _read_header(text[: data.start()])
    rows, columns, levels = header.rows, header.columns, header.levels
    check_slice_count(levels.size, options.max_slices)
    options.check_nodes((rows.size + columns.size) * levels.size)
    above = text.count("\n", 0, data.end())
    body = numbered_lines(text[data.end() :].encode(), ())
    lines = [(above + number, cells) for number, line in body if (cells := _tokens(line))]
    is_list = "list" in header.format
    two_modes = rows.size != columns.size or header.format.endswith("2")
    if is_list and not two_modes:
        header.columns = columns = rows
    matrices = list(
        _from_lists(header, lines) if is_list else _from_matrices(header, lines, source)
    )
    two_modes |= bool(rows.labels and columns.labels) and set(map(_key, rows.labels)).isdisjoint(
        map(_key, columns.labels)
    )

    if two_modes:
        matrices = [sparse.block_array([[None, m], [m.T, None]], format="csr") for m in matrices]
        texts = _labels(rows, 0) + _labels(columns, rows.size)
    else:
        texts = _labels(rows if rows.labels else columns, 0)
        if rows.labels and columns.labels and rows.labels != columns.labels:
            order = {_key(label): place for place, label in enumerate(columns.labels)}
            if order.keys() == set(map(_key, texts)):
                matrices = [matrix[:, [order[_key(t)] for t in texts]] for matrix in matrices]
    attributes: dict[Hashable, Sequence[object]] = {}
    if len(set(texts)) < len(texts):
        attributes["label"], texts = texts, [str(n + 1) for n in range(len(texts))]
    if two_modes:
        attributes["bipartite"] = [0] * rows.size + [1] * columns.size
    names = slice_names(levels.labels, options)
    if len(set(names)) != levels.size:
        names = list(range(levels.size))
    weight, nodes = None if options.weight is None else "weight", as_names(texts)
    parts = {
        name: replace(read_matrix(matrix, name, weight, nodes), attributes=attributes)
        for name, matrix in zip(names, matrices, strict=True)
    }
    source.account.say("text", header.format, *["two kinds of node"] * two_modes)
    source.account.say("slices", "one for each matrix")
    in_order = levels.size == 1 or (bool(levels.labels) and has_evident_order(names))
    return Network(stack_matrices(parts, source), "ordinal" if in_order else "categorical")


def _tokens(line: str) -> list[str]:
    return [quoted or plain for quoted, plain in _TOKEN.findall(line)]


def _labels(side: _Side, before: int) -> list[str]:
    return side.labels + [str(before + n + 1) for n in range(len(side.labels), side.size)]


def _read_header(text: str) -> _Header:
    header = _Header()
    sides = {"n": [header.rows, header.columns], "nr": [header.rows], "nc": [header.columns]}
    sides |= {"nm": [header.levels], "": sides["n"], "row": sides["nr"], "col": sides["nc"]}
    sides |= {"mat": sides["nm"], "lev": sides["nm"]}
    keywords = list(_KEYWORD.finditer(text))
    for keyword, end in zip(keywords, [*(k.start() for k in keywords[1:]), None], strict=False):
        rest = _tokens(text[keyword.end() : end])
        if keyword["size"]:
            for side in sides[keyword["size"].lower()]:
                side.size = int(keyword["count"])
        elif keyword["format"]:
            header.format = _SHORT.get(keyword["format"].lower(), keyword["format"].lower())
        elif keyword["diagonal"]:
            header.has_diagonal = keyword["diagonal"].lower() == "present"
        elif not keyword["title"]:
            for side in sides[(keyword["side"] or "")[:3].lower()]:
                side.is_embedded |= bool(keyword["embedded"])
                side.labels = side.labels if keyword["embedded"] else list(rest)
            rest = rest if keyword["embedded"] else []
        if rest or header.format not in _SHORT.values():
            line = text.count("\n", 0, keyword.end()) + 1
            raise ValueError(f"line {line}: {(rest or [header.format])[0]!r:.40} is not known")
    for noun, side in (
        ("rows", header.rows),
        ("columns", header.columns),
        ("matrices", header.levels),
    ):
        if not side.size:
            raise ValueError(f"it does not give its number of {noun}, as by N=")
        if len(side.labels) not in (0, side.size) and not (
            side.is_embedded and len(side.labels) < side.size
        ):
            raise ValueError(
                f"it has {side.size:,} {noun}, but {len(side.labels):,} labels for them"
            )
    return header


def _from_lists(header: _Header, lines: list[_Line]) -> Iterator[Sparse]:
    """Yield the matrix of each list. A line of "!" parts two of them."""
    entries: list[dict[tuple[int, int], float]] = [{}]
    row = 0
    for number, cells in lines:
        if cells == ["!"]:
            entries.append({})
            row = 0
            continue
        if len(entries) > header.levels.size:
            raise ValueError(f"line {number}: there are more than {header.levels.size} matrices")
        if header.format == "nodelist1b":
            row += 1
            if cells[0] != str(len(cells) - 1):
                raise ValueError(f"line {number}: the first number must count the others")
            cells = [str(row), *cells[1:]]
        u = header.rows.place(cells[0], number)
        if header.format.startswith("node"):
            entries[-1] |= {(u, header.columns.place(cell, number)): 1 for cell in cells[1:]}
        elif len(cells) > 3:
            raise ValueError(f"line {number}: there are more than 3 cells")
        elif cells[1:]:
            pair = (u, header.columns.place(cells[1], number))
            weight = number_on_line(cells[2], number) if cells[2:] else 1
            entries[-1][pair] = entries[-1].get(pair, 0) + weight
    if len(entries) < header.levels.size:
        raise ValueError(
            f"it announces {header.levels.size} matrices, but '!' parts only {len(entries)}"
        )
    for found in entries[: header.levels.size]:
        ends = np.array([*found], dtype=int).reshape(-1, 2).T
        shape = (header.rows.size, header.columns.size)
        yield sparse.csr_array((np.array([*found.values()], dtype=float), tuple(ends)), shape=shape)


def _from_matrices(header: _Header, lines: list[_Line], source: Source) -> Iterator[Sparse]:
    """Yield each matrix. Its cells may be broken over lines in any way."""
    rows, columns = header.rows, header.columns
    tokens = ((number, cell) for number, cells in lines for cell in cells if cell != "!")
    last = lines[-1][0] if lines else 1
    is_full = header.format == "fullmatrix"
    if rows.size != columns.size and not (is_full and header.has_diagonal):
        raise ValueError("only a square matrix has halves and a diagonal")

    def take(count: int) -> list[tuple[int, str]]:
        taken = list(islice(tokens, count))
        if len(taken) < count:
            raise ValueError(f"line {last}: the data end before the matrices are full")
        return taken

    for level in range(header.levels.size):
        labels: tuple[list[str], list[str]] = (
            [cell for _, cell in take(columns.size * columns.is_embedded)],
            [],
        )
        cells, places = [], []
        for row in range(rows.size):
            labels[1].extend(cell for _, cell in take(rows.is_embedded))
            start = row if header.format == "upperhalf" else 0
            end = row + 1 if header.format == "lowerhalf" else columns.size
            cells += take(end - start - (not header.has_diagonal))
            span = np.arange(start, end)
            places.append(row * columns.size + (span if header.has_diagonal else span[span != row]))
        for side, found in zip((columns, rows), labels, strict=True):
            if found and level and found != side.labels:
                raise ValueError(f"matrix {level + 1} has other labels than the first")
            side.labels = found or side.labels
        ends = np.divmod(np.concatenate(places), columns.size)
        matrix = sparse.csr_array((_values(cells, source), ends), shape=(rows.size, columns.size))
        yield matrix if is_full else matrix + matrix.T - sparse.diags_array(matrix.diagonal())
    for number, _ in islice(tokens, 1):
        raise ValueError(f"line {number}: there are more cells than the matrices hold")


def _values(cells: list[tuple[int, str]], source: Source) -> FloatArray:
    column = column_of("value", [cell for _, cell in cells], [number for number, _ in cells])
    values = with_gaps(column, ".", ",")
    missing = ~(values < _MISSING)
    source.account.count(missing.sum(), "missing value", "is no edge", "are no edges")
    return np.where(missing, 0, values)
