"""Numbering the distinct cells of a column. `words` views eight bytes from each position on."""

import numpy as np

from ....support.jit import helper, kernel, prefetch, unsigned
from ....support.types import Array, IntArray
from .cutting import LINE_END, is_quoted

_MIX = np.uint64(0x9E3779B97F4A7C15)
_LONG = np.uint64(1 << 63)  # set in the tail of a cell that is too long to be its own key
_AHEAD = 12  # rows, by which the waits for memory overlap


class Numbering:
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
        self._count = _number_cells(self._words, before, after, *table, codes)
        return codes

    def add_spans(self, spans: IntArray) -> IntArray:
        codes = np.empty(len(spans), dtype=np.int32)
        return self.add(spans[:, 0], spans[:, 1], codes) if len(spans) else codes

    def texts(self) -> list[str]:
        joined = np.empty(np.diff(self.spans).sum(), dtype=np.uint8)
        size = _join_cells(self._bytes, self.spans, joined)
        return list(map(str.strip, joined[: size - 1].tobytes().decode().split("\n")))


@helper
def _word(words: Array, start: int, end: int) -> np.uint64:
    """Return up to seven bytes from `start` on, as one number."""
    size = np.uint64(8 * min(end - start, 7))
    if start < len(words):
        word = words[np.uint64(start)]
    else:
        word = words[len(words) - 1] >> np.uint64(8 * min(start - len(words) + 1, 7))
    found: np.uint64 = word & ((np.uint64(1) << size) - np.uint64(1))
    return found


@helper
def _same(words: Array, start: int, end: int, other: int, other_end: int) -> bool:
    if end - start != other_end - other:
        return False
    difference = np.uint64(0)
    for offset in range(0, end - start, 7):
        difference |= _word(words, start + offset, end) ^ _word(words, other + offset, other_end)
    return not difference


@helper
def _hash(key: np.uint64, tail: np.uint64) -> np.uint64:
    key += tail * _MIX
    return ((key ^ key >> np.uint64(29)) * _MIX) >> np.uint64(32)


@kernel
def _number_cells(
    words: Array,
    before: IntArray,
    after: IntArray,
    slots: IntArray,
    keys: Array,
    spans: IntArray,
    count: int,
    codes: IntArray,
) -> int:
    """Give each cell the number of the first equal one, and return how many numbers are in use.

    `slots` is a hash table of numbers, or -1, whose size is a power of two. For each number, `keys`
    holds its first seven bytes and then its next seven or else a hash of the rest, and `spans` its
    two marks. All must have room for every cell.
    """
    mask, n_cells = np.uint64(len(slots) - 1), len(codes)
    heads, tails = np.empty(n_cells, np.uint64), np.empty(n_cells, np.uint64)
    homes = np.zeros(n_cells + 2 * _AHEAD, np.uint32)
    for row in range(n_cells):
        start, end = before[row] + 1, after[row]
        head, tail = _word(words, start, end), _word(words, min(start + 7, end), end)
        if end - start > 14:
            for place in range(start + 14, end, 7):
                tail = ((tail ^ tail >> np.uint64(29)) * _MIX + _word(words, place, end)) | _LONG
        heads[row], tails[row], homes[row] = head, tail, _hash(head, tail) & mask
    for row in range(n_cells):
        prefetch(slots, homes[np.uint64(row + 2 * _AHEAD)])
        prefetch(keys, 2 * slots[homes[np.uint64(row + _AHEAD)]])
        head, tail, slot = heads[row], tails[row], np.uint64(homes[row])
        while True:
            code = slots[slot]
            if code < 0:
                code = slots[slot] = count
                keys[2 * count], keys[2 * count + 1] = head, tail
                spans[count, 0], spans[count, 1] = before[row], after[row]
                count += 1
                break
            if not ((keys[unsigned(2 * code)] ^ head) | (keys[unsigned(2 * code + 1)] ^ tail)) and (
                tail < _LONG
                or _same(words, before[row] + 1, after[row], spans[code, 0] + 1, spans[code, 1])
            ):
                break
            slot = (slot + np.uint64(1)) & mask
        codes[row] = code
    return count


@kernel
def _join_cells(text: Array, spans: IntArray, joined: Array) -> int:
    """Copy cells to `joined`, each without its quotes and with a line end. Return the size."""
    size = 0
    for cell in range(len(spans)):
        start, end = spans[cell, 0] + 1, spans[cell, 1]
        rim = int(is_quoted(text, start, end))
        for place in range(start + rim, end - rim):
            joined[size] = text[place]
            size += 1
        joined[size] = LINE_END
        size += 1
    return size
