"""What the cells of a column look like, and how well they suit each role.

A fit is in points: above 0 is evidence for a role, and below 0 evidence against it.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ....graph.windows.epochs import are_stamps
from ..cells import as_number
from ..dates import is_date

IMPOSSIBLE = -20.0
_MOST = 0.9  # of the cells; a few may be faulty, and are reported with their lines
ENOUGH_ROWS = 8


class Profile:
    """The facts about a sample of a column."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells, self.counts, self.size = cells, Counter(cells), len(cells)
        numbers = _numbers(cells)
        values = self.values = numbers[np.isfinite(numbers)]
        self.is_numeric = 2 * len(values) > self.size
        self.is_date = not self.is_numeric and 2 * sum(map(is_date, cells[:50])) > len(cells[:50])
        self.is_fractional = self.is_numeric and bool(np.mean(values % 1 != 0) > 1 - _MOST)
        self.is_negative = self.is_numeric and bool(values.min() < 0)
        self.is_stamp = self.is_date or (self.is_numeric and are_stamps(values))
        self.is_year = self.is_numeric and not self.is_fractional
        self.is_year &= bool(np.all((values >= 1800) & (values <= 2100)))
        self.is_constant = len(self.counts) == 1 < self.size

        # How unlikely it is that chance put equal cells together, or all of them in order.
        shuffles = math.lgamma(self.size + 1) - sum(
            math.lgamma(n + 1) for n in self.counts.values()
        )
        runs = 1 + sum(map(str.__ne__, cells, cells[1:]))
        by_group = shuffles - math.lgamma(len(self.counts) + 1)
        self.is_grouped = runs == len(self.counts)
        self.grouping = _surprise(by_group) if self.is_grouped else 0.0
        rises, falls = (int(np.sum(sign * np.diff(values) > 0)) for sign in (1, -1))
        self.order = _surprise(shuffles) if self.is_numeric and 20 * falls <= rises else 0.0

    @property
    def is_like_a_clock(self) -> bool:
        """Tell whether the cells are dates or years, or rise to large whole numbers."""
        rises = bool(self.order) and not self.is_fractional and self.values.max() >= 100
        return self.is_stamp or self.is_year or bool(rises and not self.counts_up)

    @property
    def may_be_weights(self) -> bool:
        """Tell whether the cells are numbers that would matter as weights, and are no dates."""
        if not self.is_numeric:
            return False
        # A few sums of money may look like years or Unix times.
        is_time = (self.is_stamp or self.is_year) and self.size >= ENOUGH_ROWS
        is_time &= bool(np.ptp(self.values) < self.values.min() / 2)
        return not (is_time or self.is_constant or (self.values == 1).all())

    @property
    def counts_up(self) -> bool:
        """Tell whether the cells are 0 or 1 and the whole numbers after it, with few gaps."""
        if not self.is_numeric or self.is_fractional or self.values.min() not in (0, 1):
            return False
        return bool(len(self.counts) >= _MOST * (np.ptp(self.values) + 1))


def _numbers(cells: Sequence[str]) -> np.ndarray:
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        known = {cell: as_number(cell, "," if "," in cell else ".") for cell in set(cells)}
        return np.array([known[cell] for cell in cells])


def _surprise(log_arrangements: float) -> float:
    return min(max(log_arrangements / math.log(10), 0), 3)


def as_ends(source: Profile, target: Profile) -> float:
    """The two ends of edges share their names, and seldom are the same node."""
    if any(end.is_fractional or end.is_date for end in (source, target)):
        return IMPOSSIBLE
    size = source.size
    shared = min(
        sum(count for name, count in one.counts.items() if name in other.counts) / size
        for one, other in ((source, target), (target, source))
    )
    sizes = sorted(len(end.counts) for end in (source, target))
    alike, fit = sizes[0] / sizes[1], 0.0
    if source.is_numeric != target.is_numeric:
        alike, fit = 0.0, -2.0
    elif source.is_numeric:
        lows, highs = (
            sorted(float(f(end.values)) for end in (source, target)) for f in (np.min, np.max)
        )
        alike = max(highs[0] - lows[1] + 1, 0) / (highs[1] - lows[0] + 1)
        fit = -min(1.5 * abs(math.log10((abs(highs[1]) + 1) / (abs(highs[0]) + 1))), 3) * (
            1 - shared
        )
    fit += 3 * (shared + alike - 1) * min(size / ENOUGH_ROWS, 1)
    loops = sum(map(str.__eq__, source.cells, target.cells))
    by_chance = sum(count * target.counts[name] for name, count in source.counts.items()) / size
    fit += -3 * loops / size if loops else min(by_chance, 3)
    fit -= 3 * (source.is_stamp != target.is_stamp)
    return fit - 2 * (sizes[0] == 1 and size > 3)


def as_weight(column: Profile) -> float:
    """Weights are numbers in no order, often 1 or fractions, and are not Unix times."""
    if not column.is_numeric:
        return IMPOSSIBLE
    if column.is_stamp or column.is_year:
        return -6 if column.is_stamp else -3
    if column.is_constant:
        return 2.5 if column.values[0] == 1 and column.size > 2 else 0
    fit = 2.0 * (column.is_fractional or column.is_negative) - 0.7 * column.order
    # Counts are mostly small, with a long tail. Ids and times are spread evenly.
    middle, top = np.quantile(np.abs(column.values), [0.5, 0.99])
    is_skewed = column.size >= 20 and top >= 4 * max(middle, np.abs(column.values).min(), 1e-300)
    return fit + 2 * bool(is_skewed and not column.order)


def as_time(column: Profile) -> float:
    """Times are dates, or numbers that are many or in order."""
    if column.is_stamp or column.is_year:
        return 6 if column.is_stamp else 3
    if not column.is_numeric:
        return IMPOSSIBLE
    if column.is_constant:
        return -1
    fit = column.order - 2 * ((column.is_fractional or column.is_negative) and not column.order)
    return fit + bool(column.order and not column.is_fractional and column.values.max() >= 100)


def as_layer(column: Profile) -> float:
    """Layers are few, often listed one after another, and named or numbered from 1."""
    if column.is_fractional or column.is_negative or column.is_stamp:
        return IMPOSSIBLE
    count = len(column.counts)
    if count > 1000 or (column.size > 3 and 2 * count > column.size):
        return -2
    if not column.is_numeric:
        return 1 + column.grouping + (4 * count <= column.size)
    return column.grouping - (not column.counts_up)


def recurrence(source: Profile, target: Profile, slices: Profile | None) -> float:
    """A pair recurs in other slices, and seldom within one."""
    pairs = Counter(zip(source.cells, target.cells, strict=True))
    repeats = source.size - len(pairs)
    unexplained = -min(repeats, 3.0) * (50 * repeats > source.size)
    if slices is None:
        return unexplained
    if slices.is_stamp or len(slices.counts) == 1:
        return 0
    rows = set(zip(source.cells, target.cells, slices.cells, strict=True))
    by_chance = source.size**2 / (2 * len(source.counts) * len(target.counts))
    if not repeats:
        return -3.0 * (by_chance >= 8)
    within = source.size - len(rows)
    alike = sum(count**2 for count in slices.counts.values()) / source.size**2
    if slices.is_numeric and not slices.is_grouped and within > alike * repeats / 4:
        return unexplained  # pairs repeat whatever this column holds, so it may as well be weights
    return -2.0 * (5 * within > source.size)


def as_class(nodes: Profile, column: Profile) -> float:
    """A node has one class."""
    is_single = len(set(zip(nodes.cells, column.cells, strict=True))) == len(nodes.counts)
    return 1 if is_single and not column.is_fractional else -4
