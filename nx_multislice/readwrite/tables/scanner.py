"""The compiled reader for large tables of plain rows. Any other table is left to `delimited`."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from ...graph.assembly import look_up
from ...support.threads import THREADS, pool_size
from ...support.types import Array, FloatArray, IntArray
from .scanning import count_lines, join_cells, mark_cells, number_cells, read_numbers

_BLOCK = 1 << 18
_LINE_END = ord("\n")


class _Numbering:
    """The distinct cells of a column, numbered as they first appear."""

    def __init__(self, text: bytes) -> None:
        self._bytes = np.frombuffer(text, np.uint8)
        self._words = np.ndarray(len(text) - 7, np.uint64, text, strides=(1,))
        self._spans = np.empty((0, 2), dtype=np.int64)
        self._count = 0

    @property
    def spans(self) -> IntArray:
        return self._spans[: self._count]

    def add(self, before: IntArray, after: IntArray, codes: IntArray) -> IntArray:
        """Fill `codes` with the numbers of the cells between two marks."""
        if self._count + len(codes) > len(self._spans):
            known, room = self.spans, 1 << (self._count + len(codes)).bit_length()
            self._slots = np.full(4 * room, -1, dtype=np.int32)
            self._keys, self._spans = np.empty(2 * room, np.uint64), np.empty((room, 2), np.int64)
            self._count = 0
            self.add_spans(known)
        table = (self._slots, self._keys, self._spans, self._count)
        self._count = number_cells(self._words, before, after, *table, codes)
        return codes

    def add_spans(self, spans: IntArray) -> IntArray:
        codes = np.empty(len(spans), dtype=np.int32)
        return self.add(spans[:, 0], spans[:, 1], codes) if len(spans) else codes

    def texts(self) -> list[str]:
        joined = np.empty(np.diff(self.spans).sum(), dtype=np.uint8)
        join_cells(self._bytes, self.spans, joined)
        return list(map(str.strip, joined[:-1].tobytes().decode().split("\n")))


def scan(
    text: bytes,
    start: int,
    delimiter: str,
    width: int,
    names: Collection[int],
    numbers: Collection[int],
    ticks: Collection[int] = (),
) -> tuple[dict[int, tuple[list[str], IntArray]], dict[int, Array]] | None:
    """Return columns: `names` as distinct texts and codes, `numbers` as floats, `ticks` as ints.

    Return None if there is a quote, a comment, a blank or faulty row, or an unusual number.
    """
    data, end = np.frombuffer(text, np.uint8), len(text)
    while end > start and text[end - 1] == _LINE_END:
        end -= 1
    cuts = [start]
    while cuts[-1] < end:
        cuts.append(text.find(b"\n", cuts[-1] + _BLOCK, end) + 1 or end)
    if len(cuts) == 1:
        return None
    shares = np.linspace(0, len(cuts) - 1, THREADS + 1).astype(int).tolist()
    firsts = _first_rows(data, cuts, shares)
    codes = {place: np.empty(firsts[-1], dtype=np.int32) for place in names}
    values: dict[int, Array] = {place: np.empty(firsts[-1]) for place in numbers}
    values |= {place: np.empty(firsts[-1], dtype=np.int64) for place in ticks}
    delimiters = (ord(delimiter), ord("\t" if delimiter == " " else delimiter))

    def scan_blocks(blocks: range) -> dict[int, _Numbering] | None:
        found = {place: _Numbering(text) for place in names}
        room = np.empty(np.diff(cuts).max() + 2, dtype=np.int64)
        for block in blocks:
            count = mark_cells(data, cuts[block], cuts[block + 1], delimiters, width, room)
            marks, rows = room[: count * width + 1], slice(firsts[block], firsts[block + 1])
            if count < 0:
                return None
            for place in (*names, *values):
                before, after = marks[place:-1:width], marks[place + 1 :: width]
                fill = _fill_ticks if place in ticks else _fill_numbers
                if place in found:
                    found[place].add(before, after, codes[place][rows])
                elif not fill(text, before, after, values[place][rows]):
                    return None
        return found

    with ThreadPoolExecutor(pool_size()) as pool:
        parts = list(filter(None, pool.map(scan_blocks, map(range, shares, shares[1:]))))
        if len(parts) < THREADS:
            return None

        def merged(place: int) -> tuple[list[str], IntArray]:
            whole = parts[0][place]
            for part, (a, b) in zip(parts[1:], pairwise(firsts[shares[1:]]), strict=True):
                look_up(whole.add_spans(part[place].spans), codes[place][a:b], codes[place][a:b])
            return whole.texts(), codes[place]

        return dict(zip(names, pool.map(merged, names), strict=True)), values


def _first_rows(data: Array, cuts: list[int], shares: list[int]) -> IntArray:
    """Return the row with which each block begins, and then the number of rows."""
    firsts, bounds = np.zeros(len(cuts), dtype=np.int64), np.array(cuts)

    def count(a: int, b: int) -> None:
        count_lines(data, bounds[a : b + 1], firsts[a + 1 : b + 1])

    with ThreadPoolExecutor(pool_size()) as pool:
        list(pool.map(count, shares, shares[1:]))
    firsts[-1] += 1  # the last line's end was left out
    return np.cumsum(firsts)


def _fill_ticks(text: bytes, before: IntArray, after: IntArray, ticks: IntArray) -> bool:
    """Read some cells into `ticks`, and tell whether all are whole numbers that a float holds."""
    numbers = np.empty(len(ticks))
    if not _fill_numbers(text, before, after, numbers) or np.abs(numbers).max() >= 2**53:
        return False
    ticks[:] = numbers
    return np.array_equal(ticks, numbers)


def _fill_numbers(text: bytes, before: IntArray, after: IntArray, numbers: FloatArray) -> bool:
    """Read some cells into `numbers`, and tell whether all are finite numbers."""
    if not read_numbers(np.frombuffer(text, np.uint8), before, after, numbers):
        return True
    others = np.flatnonzero(np.isnan(numbers))
    spans = zip(before[others].tolist(), after[others].tolist(), strict=True)
    cells = [text[start + 1 : end] for start, end in spans]
    try:
        numbers[others] = list(map(float, cells))
    except ValueError:
        return False
    return bool(np.isfinite(numbers[others]).all()) and b"_" not in b"".join(cells)
