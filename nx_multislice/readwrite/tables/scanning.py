"""Cutting plain delimited text into cells, numbering the distinct ones, and reading numbers.

`text` is an array of bytes without NUL, and `words` views the eight bytes from each position on.
A cell runs from just after one of `marks` up to the next.
"""

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.kernels.hints import prefetch
from ...support.types import Array, FloatArray, IntArray

_LINE_END, _QUOTE = np.uint8(ord("\n")), np.uint8(ord('"'))
_PACKER = np.uint64(0x0102040810204080)  # a product with it has eight flags in its highest byte
_DE_BRUIJN = np.uint64(0x03F79D71B4CB0A89)  # no two of its shifts begin with the same six bits
_BIT_PLACES = np.argsort(_DE_BRUIJN << np.arange(64, dtype=np.uint64)).astype(np.uint8)
_MIX = np.uint64(0x9E3779B97F4A7C15)
_LONG = np.uint64(1 << 63)  # set in the tail of a cell that is too long to be its own key
_AHEAD = 12  # rows, by which the waits for memory overlap
_POWERS = np.array([float(10**exponent) for exponent in range(23)])  # all exact
_MOST_DIGITS = 10**17
_HALVER = 2.0**27 + 1


@kernel
def count_lines(text: Array, cuts: IntArray, counts: IntArray) -> None:
    """Count the line ends from each cut to the next."""
    for number in range(len(counts)):
        block, lines = text[cuts[number] : cuts[number + 1]], np.int32(0)
        for place in range(len(block)):
            lines = np.int32(lines + (block[place] == _LINE_END))
        counts[number] = lines


@kernel
def _flag_ends(block: Array, delimiters: tuple[int, int], flags: Array) -> int:
    """Flag the bytes that end a cell. Return the number of line ends, or -1 if there is a quote."""
    one, other = np.uint8(delimiters[0]), np.uint8(delimiters[1])
    lines, quotes = np.int32(0), np.uint8(0)
    for place in range(len(block)):  # narrow types let the processor take many bytes at once
        byte = block[place]
        flags[place] = (byte == one) | (byte == other) | (byte == _LINE_END)
        lines = np.int32(lines + (byte == _LINE_END))
        quotes = np.uint8(quotes | (byte == _QUOTE))
    return -1 if quotes else int(lines)


@helper
def _lowest_bit(bits: np.uint64) -> int:
    return int(_BIT_PLACES[((bits & (~bits + np.uint64(1))) * _DE_BRUIJN) >> np.uint64(58)])


@kernel
def mark_cells(
    text: Array, start: int, end: int, delimiters: tuple[int, int], width: int, marks: IntArray
) -> int:
    """Mark the cells of some whole lines, and return the number of lines.

    Return -1 unless each line has `width` cells and no quote, and begins as no comment or blank
    row does.
    """
    flags = np.zeros((end - start) // 64 * 64 + 64, dtype=np.uint8)
    lines = _flag_ends(text[start:end], delimiters, flags)
    if lines < 0:
        return -1
    if text[end - 1] != _LINE_END:
        flags[end - start] = 1
        lines += 1
    marks[0] = start - 1
    count, eights = 1, flags.view(np.uint64)
    for run in range(len(flags) // 64):
        bits = np.uint64(0)
        for part in range(8):
            packed = (eights[np.uint64(8 * run + part)] * _PACKER) >> np.uint64(56)
            bits |= packed << np.uint64(8 * part)
        while bits:
            marks[np.uint64(count)] = start + 64 * run + _lowest_bit(bits)
            bits &= bits - np.uint64(1)
            count += 1
    if count != lines * width + 1:
        return -1
    for line in range(lines):
        byte = text[np.uint64(marks[np.uint64(line * width)] + 1)]
        last = marks[np.uint64(line * width + width)]
        if byte <= 32 or byte == 35 or byte == 37 or byte == 47 or byte == delimiters[0]:
            return -1
        if last < end and text[np.uint64(last)] != _LINE_END:
            return -1
    if delimiters[0] == 32:  # a run of blanks is one delimiter, and leaves no empty cell
        for cell in range(count - 1):
            if marks[cell] + 1 == marks[cell + 1]:
                return -1
    return lines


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
def number_cells(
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
def join_cells(text: Array, spans: IntArray, joined: Array) -> None:
    """Copy cells to `joined`, each followed by a line end."""
    size = 0
    for cell in range(len(spans)):
        for place in range(spans[cell, 0] + 1, spans[cell, 1]):
            joined[size] = text[place]
            size += 1
        joined[size] = _LINE_END
        size += 1


@helper
def _quotient(digits: int, power: float) -> float:
    """Return the float nearest to `digits` / `power`, or NaN if that is too close to call."""
    high = float(digits)
    rough = high / power
    if digits <= 1 << 53:
        return rough
    # Dekker's product: halves of 26 bits multiply exactly, which gives the remainder.
    a, b = rough * _HALVER, power * _HALVER
    a, b = a - (a - rough), b - (b - power)
    product = rough * power
    error = a * b - product + a * (power - b) + (rough - a) * b + (rough - a) * (power - b)
    rest = (high - product - error + (digits - int(high))) / power
    nearest = rough + rest * (1 - 1e-9)
    return nearest if nearest == rough + rest * (1 + 1e-9) else np.nan


@helper
def _read_digits(text: Array, start: int, end: int, digits: int) -> tuple[int, int]:
    """Append the digits from `start` on to a number, while it has room. Return it and their end."""
    for place in range(start, end):
        digit = np.int64(text[np.uint64(place)]) - 48
        if not 0 <= digit <= 9 or digits >= _MOST_DIGITS:
            return digits, place
        digits = 10 * digits + int(digit)
    return digits, end


@kernel
def read_numbers(text: Array, before: IntArray, after: IntArray, numbers: FloatArray) -> int:
    """Read cells such as -12.5 exactly as `float` does.

    Any other spelling gives NaN. Return how many did.
    """
    n_left = 0
    for row in range(len(numbers)):
        start, end = before[row] + 1, after[row]
        negative = start < end and text[np.uint64(start)] == 45
        start += negative
        digits, point = _read_digits(text, start, end, 0)
        number = float(digits) if start < point == end else np.nan
        decimals = end - point - 1
        if 0 <= decimals < len(_POWERS) and text[np.uint64(point)] == 46 and end - start > 1:
            digits, last = _read_digits(text, point + 1, end, digits)
            number = _quotient(digits, _POWERS[np.uint64(decimals)]) if last == end else np.nan
        numbers[row] = -number if negative else number
        n_left += number != number
    return n_left
