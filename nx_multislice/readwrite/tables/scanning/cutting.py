"""Cutting plain delimited text into lines and cells."""

import numpy as np

from ....support.jit import helper, kernel
from ....support.types import Array, IntArray

LINE_END, QUOTE = np.uint8(ord("\n")), np.uint8(ord('"'))
_LOWEST_BITS = np.uint64(0x0101010101010101)
_PACKER = np.uint64(0x0102040810204080)  # a product with it has eight flags in its highest byte
_DE_BRUIJN = np.uint64(0x03F79D71B4CB0A89)  # no two of its shifts begin with the same six bits
_BIT_PLACES = np.argsort(_DE_BRUIJN << np.arange(64, dtype=np.uint64)).astype(np.uint8)


@kernel
def count_lines(text: Array, cuts: IntArray, counts: IntArray) -> None:
    """Count the line ends from each cut to the next."""
    for number in range(len(counts)):
        block, lines = text[cuts[number] : cuts[number + 1]], np.int32(0)
        for place in range(len(block)):
            lines = np.int32(lines + (block[place] == LINE_END))
        counts[number] = lines


@helper
def _flag(block: Array, delimiters: tuple[int, int], flags: Array) -> tuple[int, int]:
    """Flag delimiters and line ends with 1 and quotes with 2. Count the line ends and quotes."""
    one, other = np.uint8(delimiters[0]), np.uint8(delimiters[1])
    lines, quotes = np.int32(0), np.int32(0)
    for place in range(len(block)):  # narrow types let the processor take many bytes at once
        byte = block[place]
        flags[place] = 2 if byte == QUOTE else (byte == one) | (byte == other) | (byte == LINE_END)
        lines = np.int32(lines + (byte == LINE_END))
        quotes = np.int32(quotes + (byte == QUOTE))
    return int(lines), int(quotes)


@helper
def _packed(eights: Array, run: int, bit: int) -> np.uint64:
    """Return one bit of each of 64 flags, which are viewed eight at a time."""
    bits = np.uint64(0)
    for part in range(8):
        flags = eights[np.uint64(8 * run + part)] >> np.uint64(bit) & _LOWEST_BITS
        bits |= (flags * _PACKER) >> np.uint64(56) << np.uint64(8 * part)
    return bits


@helper
def _lowest_bit(bits: np.uint64) -> int:
    return int(_BIT_PLACES[((bits & (~bits + np.uint64(1))) * _DE_BRUIJN) >> np.uint64(58)])


@helper
def is_quoted(text: Array, start: int, end: int) -> bool:
    """Tell whether the bytes from `start` up to `end` begin and end with a quote."""
    return bool(end - start > 1 and text[np.uint64(start)] == QUOTE == text[np.uint64(end - 1)])


@kernel
def mark_cells(
    text: Array, start: int, end: int, delimiters: tuple[int, int], width: int, marks: IntArray
) -> int:
    """Mark the cells of some whole lines, and return the number of lines.

    Return -1 unless each line has `width` cells, has quotes only around whole cells, and begins as
    no comment or blank row does.
    """
    flags = np.zeros((end - start) // 64 * 64 + 64, dtype=np.uint8)
    lines, quotes = _flag(text[start:end], delimiters, flags)
    if text[end - 1] != LINE_END:
        flags[end - start] = 1
        lines += 1
    marks[0] = start - 1
    count, eights, inside = 1, flags.view(np.uint64), np.uint64(0)
    for run in range(len(flags) // 64):
        bits = _packed(eights, run, 0)
        if quotes:
            # A byte is within quotes if an odd number of them come before it.
            inside = _packed(eights, run, 1) ^ inside >> np.uint64(63)
            for step in range(6):
                inside ^= inside << np.uint64(1 << step)
            bits &= ~inside
        while bits:
            marks[np.uint64(count)] = start + 64 * run + _lowest_bit(bits)
            bits &= bits - np.uint64(1)
            count += 1
    if count != lines * width + 1 or not _are_rows(text, end, delimiters[0], width, marks[:count]):
        return -1
    if quotes or delimiters[0] == 32:
        for cell in range(count - 1):
            first, last = marks[cell] + 1, marks[cell + 1]
            if first == last and delimiters[0] == 32:  # a run of blanks is one delimiter
                return -1
            if quotes and is_quoted(text, first, last):
                quotes -= 2
    return -1 if quotes else lines


@helper
def _are_rows(text: Array, end: int, delimiter: int, width: int, marks: IntArray) -> bool:
    """Tell whether every `width` cells make a line, which begins with a name."""
    for line in range((len(marks) - 1) // width):
        first, last = marks[np.uint64(line * width)] + 1, marks[np.uint64(line * width + width)]
        byte = text[np.uint64(first)]
        if byte <= 32 or byte == 35 or byte == 37 or byte == 47 or byte == delimiter:
            return False
        if byte == QUOTE and marks[np.uint64(line * width + 1)] - first <= 2:
            return False
        if last < end and text[np.uint64(last)] != LINE_END:
            return False
    return True
