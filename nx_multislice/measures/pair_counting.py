"""How alike partitions are, by the pairs that both keep together."""

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Literal, overload

import numpy as np

from ..support.types import Communities, IntArray
from .inputs import compare
from .tallies import tally


@overload
def z_rand(a: Communities, b: Communities, *, per_slice: Literal[False] = ...) -> float: ...
@overload
def z_rand(
    a: Communities, b: Communities, *, per_slice: Literal[True]
) -> dict[Hashable, float]: ...
def z_rand(
    a: Communities, b: Communities, *, per_slice: bool = False
) -> float | dict[Hashable, float]:
    """Return the z-score of the number of pairs that are together in both partitions.

    The mean and the variance are those over random partitions with the same community sizes. The
    score grows with the number of nodes, so it measures the significance of an agreement, not its
    size. It is NaN where all such partitions agree equally, as with one community.

    The arguments are those of :func:`ami`. Over several slices each node-slice counts as an item
    of its own, which overstates the evidence; to test, use `per_slice` or :func:`enrichment`.

    References
    ----------
    A. L. Traud, E. D. Kelsic, P. J. Mucha and M. A. Porter, "Comparing community structure to
    characteristics in online collegiate social networks", SIAM Review 53, 526 (2011).

    Examples
    --------
    >>> round(ms.measures.z_rand([0, 0, 0, 1, 1, 1], [0, 0, 0, 1, 1, 1]), 6)
    3.0
    """
    return compare(_z_score, a, b, per_slice)


def _z_score(rows: IntArray) -> float:
    # Two ordered pairs of items cover two, three or four of them. Fractions keep the small
    # difference of large moments exact.
    size, (first, second) = rows.shape[1], (_arrangements(np.bincount(row)) for row in rows)
    terms = [
        Fraction(x * y, max(math.perm(size, items), 1))
        for items, x, y in zip((2, 3, 4), first, second, strict=True)
    ]
    variance = 2 * terms[0] + 4 * terms[1] + terms[2] - terms[0] ** 2
    together = _arrangements(tally(*rows)[-1])[0]
    return float(together - terms[0]) / math.sqrt(variance) if variance else math.nan


def _arrangements(sizes: IntArray) -> tuple[int, int, int]:
    """Count the ordered pairs within groups, such triples, and such pairs of disjoint pairs."""
    pairs, triples = (sum(math.perm(size, items) for size in sizes.tolist()) for items in (2, 3))
    return pairs, triples, pairs**2 - 2 * pairs - 4 * triples
