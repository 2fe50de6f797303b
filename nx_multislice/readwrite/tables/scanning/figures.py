"""Reading cells of numbers and of times. Each `fill_` function tells whether it could read all."""

import numpy as np

from ....support.jit import helper, kernel
from ....support.types import Array, FloatArray, IntArray
from .cutting import is_quoted

_POWERS = np.array([float(10**exponent) for exponent in range(23)])  # all exact
_MOST_DIGITS = 10**17
_HALVER = 2.0**27 + 1
# Where each month begins, in days from 1970, for the years that every version of pandas holds.
_FIRST_YEAR, _LAST_YEAR = 1700, 2199
_MONTHS = np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="datetime64[M]")
_MONTH_STARTS = _MONTHS.astype("datetime64[D]").astype(np.int32)


def fill_numbers(text: bytes, before: IntArray, after: IntArray, numbers: FloatArray) -> bool:
    """Read some cells into `numbers`, if all are finite numbers."""
    if not _read_numbers(np.frombuffer(text, np.uint8), before, after, numbers):
        return True
    others = np.flatnonzero(np.isnan(numbers))
    spans = zip(before[others].tolist(), after[others].tolist(), strict=True)
    cells = [text[start + 1 : end].strip(b'"') for start, end in spans]
    try:
        numbers[others] = list(map(float, cells))
    except ValueError:
        return False
    return bool(np.isfinite(numbers[others]).all()) and b"_" not in b"".join(cells)


def fill_ticks(text: bytes, before: IntArray, after: IntArray, ticks: IntArray) -> bool:
    """Read some cells into `ticks`, if all are whole numbers that a float holds."""
    numbers = np.empty(len(ticks))
    if not fill_numbers(text, before, after, numbers) or np.abs(numbers).max() >= 2**53:
        return False
    ticks[:] = numbers
    return np.array_equal(ticks, numbers)


def fill_stamps(text: bytes, before: IntArray, after: IntArray, ticks: IntArray, zone: str) -> bool:
    """Read cells such as 2024-01-31 12:00:00.5 as microseconds, if all end in `zone`: "" or "Z"."""
    return _read_stamps(np.frombuffer(text, np.uint8), before, after, zone == "Z", ticks)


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
def _read_numbers(text: Array, before: IntArray, after: IntArray, numbers: FloatArray) -> int:
    """Read cells such as -12.5 exactly as `float` does.

    Any other spelling gives NaN. Return how many did.
    """
    n_left = 0
    for row in range(len(numbers)):
        start, end = before[row] + 1, after[row]
        if is_quoted(text, start, end):
            start, end = start + 1, end - 1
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


@helper
def _pair(text: Array, place: int) -> int:
    """Return the number that two digits make, and far too large a one for anything else."""
    tens, units = np.int64(text[np.uint64(place)]) - 48, np.int64(text[np.uint64(place + 1)]) - 48
    return int(10 * tens + units) if (0 <= tens <= 9) & (0 <= units <= 9) else 10_000


@kernel
def _read_stamps(
    text: Array, before: IntArray, after: IntArray, ends_in_z: bool, ticks: IntArray
) -> bool:
    for row in range(len(ticks)):
        start, end = before[row] + 1, after[row]
        if is_quoted(text, start, end):
            start, end = start + 1, end - 1
        end -= ends_in_z
        if not 19 <= end - start <= 26 or (ends_in_z and text[end] != 90):
            return False
        cell = text[start:end]
        has_marks = cell[4] == 45 == cell[7] and cell[13] == 58 == cell[16]
        year, month = 100 * _pair(cell, 0) + _pair(cell, 2), _pair(cell, 5)
        if not (has_marks and (cell[10] == 32 or cell[10] == 84)):
            return False
        if not (_FIRST_YEAR <= year <= _LAST_YEAR and 1 <= month <= 12):
            return False
        months = 12 * (year - _FIRST_YEAR) + month - 1
        day = np.int64(_MONTH_STARTS[months]) + _pair(cell, 8) - 1
        hour, minute, second = _pair(cell, 11), _pair(cell, 14), _pair(cell, 17)
        is_in_month = _MONTH_STARTS[months] <= day < _MONTH_STARTS[months + 1]
        if not (is_in_month and hour < 24 and minute < 60 and second < 60):
            return False
        ticks[row] = (((day * 24 + hour) * 60 + minute) * 60 + second) * 1_000_000
        if len(cell) > 19:
            fraction, last = _read_digits(cell, 20, len(cell), 0)
            if cell[19] != 46 or not 20 < last == len(cell):
                return False
            ticks[row] += fraction * int(_POWERS[26 - len(cell)])
    return True
