"""The compiled reader for large tables of plain rows. Any other table is left to `delimited`."""

from collections.abc import Callable, Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np

from ...graph.assembly import look_up
from ...support.threads import THREADS, pool_size
from ...support.types import Array, IntArray
from .scanning.cutting import LINE_END, count_lines, mark_cells
from .scanning.figures import fill_numbers, fill_stamps, fill_ticks
from .scanning.numbering import Numbering

_BLOCK = 1 << 18
# For each kind of figures, the type of its values and what reads them.
_KINDS: dict[str, tuple[type, Callable[..., bool]]] = {
    "numbers": (np.float64, fill_numbers),
    "ticks": (np.int64, fill_ticks),
    "stamps": (np.int64, partial(fill_stamps, zone="")),
    "UTC stamps": (np.int64, partial(fill_stamps, zone="Z")),
}


def scan(
    text: bytes,
    start: int,
    delimiter: str,
    width: int,
    names: Collection[int],
    figures: Mapping[int, str],
) -> tuple[dict[int, tuple[list[str], IntArray]], dict[int, Array]] | None:
    """Return each column of `names` as distinct texts and codes, and each of `figures` as values.

    Return None if there is a comment, a blank or faulty row, a quote or a line break within a
    cell, or a figure that is not of its column's kind.
    """
    data, end = np.frombuffer(text, np.uint8), len(text)
    while end > start and text[end - 1] == LINE_END:
        end -= 1
    cuts = [start]
    while cuts[-1] < end:
        cuts.append(text.find(b"\n", cuts[-1] + _BLOCK, end) + 1 or end)
    if len(cuts) == 1:
        return None
    shares = np.linspace(0, len(cuts) - 1, THREADS + 1).astype(int).tolist()
    firsts = _first_rows(data, cuts, shares)
    codes = {place: np.empty(firsts[-1], dtype=np.int32) for place in names}
    values = {place: np.empty(firsts[-1], _KINDS[kind][0]) for place, kind in figures.items()}
    delimiters = (ord(delimiter), ord("\t" if delimiter == " " else delimiter))

    def scan_blocks(blocks: range) -> dict[int, Numbering] | None:
        found = {place: Numbering(text) for place in names}
        room = np.empty(np.diff(cuts).max() + 2, dtype=np.int64)
        for block in blocks:
            count = mark_cells(data, cuts[block], cuts[block + 1], delimiters, width, room)
            marks, rows = room[: count * width + 1], slice(firsts[block], firsts[block + 1])
            if count < 0:
                return None
            for place in (*names, *values):
                before, after = marks[place:-1:width], marks[place + 1 :: width]
                if place in found:
                    found[place].add(before, after, codes[place][rows])
                elif not _KINDS[figures[place]][1](text, before, after, values[place][rows]):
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
