"""Which pairs have an edge: a degree-corrected planted partition.

A fraction of the edges is placed within communities, and the rest at random.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ....graph.multislice import MultisliceGraph, stack_of
from ....quality.null_models import node_sides
from ....support.jit import kernel
from ....support.types import BoolArray, FloatArray, IntArray
from ...arithmetic import ratio, sums
from ...pieces import Pieces

_HALVINGS = 30


@dataclass(frozen=True, eq=False)
class Expectation:
    """Without communities, i and j of slice s expect ``scales[s] * (x[i] y[j] + x[j] y[i])``."""

    x: FloatArray
    y: FloatArray
    scales: FloatArray
    degrees: FloatArray
    sides: BoolArray | None
    n_edges: FloatArray  # per slice
    n_pairs: FloatArray  # per slice
    # Per slice, the count that an edge is worth: the inverse of the variance over the mean. It is
    # 1 in a sparse slice, more in a dense one, and 0 where no edge is missing.
    worth: FloatArray

    @classmethod
    def of(cls, M: MultisliceGraph, null_model: str) -> Self:
        stack, where, count = stack_of(M), M.slice_index, len(M.slices)
        degrees = np.diff(stack.adjacency.indptr).astype(np.float64)
        sides = node_sides(stack) if null_model == "bipartite" else None
        x = y = np.ones(len(stack)) if null_model == "uniform" else degrees
        if sides is not None:
            x, y = x * sides, y * ~sides
        n_edges, n_pairs = sums(where, degrees, count) / 2, pairs_within(where, sides, count)
        scales = ratio(n_edges, products_within(where, x, y, count))

        edges = stack.adjacency.astype(bool)
        at_edges = scales * sums(where, x * (edges @ y), count)
        squared = products_within(where, x * x, y * y, count)
        squared += products_within(where, x * y, x * y, count)
        residuals = n_edges - 2 * at_edges + scales**2 * squared
        free = n_pairs - np.diff(stack.offsets)
        pearson = ratio(n_edges * free, residuals * n_pairs)
        worth = np.where(n_edges < n_pairs, np.maximum(pearson, 1), 0)
        return cls(x, y, scales, degrees, sides, n_edges, n_pairs, worth)

    def between(self, slices: IntArray, first: IntArray, second: IntArray) -> FloatArray:
        """Return what is expected of pairs of node-slices, which lie in `slices`."""
        products = self.x[first] * self.y[second] + self.x[second] * self.y[first]
        return np.asarray(self.scales[slices] * products)


def products_within(groups: IntArray, x: FloatArray, y: FloatArray, count: int) -> FloatArray:
    """Return, for each group, the sum of ``x[i] * y[j]`` over its ordered pairs with i ≠ j."""
    products = sums(groups, x, count) * sums(groups, y, count) - sums(groups, x * y, count)
    return np.asarray(np.maximum(products, 0))


def pairs_within(groups: IntArray, sides: BoolArray | None, count: int) -> FloatArray:
    """Return, for each group, the number of its pairs that could have an edge."""
    sizes = sums(groups, None, count)
    if sides is None:
        return sizes * (sizes - 1) / 2
    first = sums(groups, sides, count)
    return first * (sizes - first)


class Counts(NamedTuple):
    """The edges that are observed and expected: within each piece, then between each slice's."""

    observed: FloatArray
    expected: FloatArray
    slices: IntArray


def count_edges(null: Expectation, pieces: Pieces, piece: IntArray, inner: FloatArray) -> Counts:
    """Return the counts, given the edges that each node-slice has within its piece."""
    where, n_slices = pieces.slices, len(null.scales)
    observed = sums(piece, inner, len(where)) / 2
    expected = products_within(piece, null.x, null.y, len(where)) * null.scales[where]
    rest = (
        np.maximum(null.n_edges - sums(where, each, n_slices), 0) for each in (observed, expected)
    )
    return Counts(
        np.append(observed, next(rest)),
        np.append(expected, next(rest)),
        np.append(where, np.arange(n_slices)),
    )


class PresenceFit(NamedTuple):
    saving: float
    by_slice: FloatArray
    inside: FloatArray  # per piece: its edges over those expected
    outside: FloatArray  # per piece: the same for its edges to others


def fit_presence(
    null: Expectation, pieces: Pieces, piece: IntArray, counts: Counts, worth: FloatArray
) -> PresenceFit:
    """Return the best variant of the model, with an edge counting `worth` in each slice.

    Either all pieces are equally dense, or each keeps the same share of its own edges. Either all
    slices place the same fraction of their edges within communities, or each its own.
    """
    where, n_slices, count = pieces.slices, len(worth), len(pieces.slices)
    volumes = sums(piece, null.degrees, count)
    mean_degrees = ratio(2 * null.n_edges, sums(where[piece], None, n_slices))
    shapes = np.ones(count), ratio(1, np.where(volumes > 0, volumes, mean_degrees[where]))
    weights = counts.observed * worth[counts.slices]

    fits, by_slice = [], np.zeros(n_slices)
    for shape in shapes:
        inside = sums(where, shape * counts.expected[:count], n_slices)
        boosts = np.append(shape * ratio(null.n_edges, inside)[where], np.zeros(n_slices))
        for groups in slice_groupings(n_slices):
            sizes, cell_groups = np.bincount(groups, null.n_edges * worth), groups[counts.slices]
            fractions, gains = _fit_fractions(weights, boosts, cell_groups, len(sizes))
            gains -= np.log1p(sizes) / 2
            # No sample proves that every edge lies within a community.
            fractions = np.minimum(fractions, (sizes + 0.5) / (sizes + 1))
            fits.append((float(gains.sum()), 1 + fractions[cell_groups] * (boosts - 1)))
        by_slice = np.maximum(by_slice, gains)
    saving, rates = max(fits, key=lambda fit: fit[0])
    return PresenceFit(saving, by_slice, rates[:count], rates[count:][where])


def slice_groupings(n_slices: int) -> list[IntArray]:
    """Return the ways in which slices share a parameter: all one, and last each its own."""
    together: IntArray = np.zeros(n_slices, dtype=np.int64)
    return [together, np.arange(n_slices)] if n_slices > 1 else [together]


@kernel
def inner_degrees(indptr: IntArray, indices: IntArray, piece: IntArray) -> FloatArray:
    """Return the edges that each node-slice has within its piece."""
    inner = np.zeros(len(piece))
    for node in range(len(piece)):
        count = 0
        for entry in range(indptr[node], indptr[node + 1]):
            count += int(piece[indices[entry]] == piece[node])
        inner[node] = count
    return inner


@kernel
def _fit_fractions(
    weights: FloatArray, boosts: FloatArray, groups: IntArray, count: int
) -> tuple[FloatArray, FloatArray]:
    """Maximise each group's sum of ``weight * ln(1 + fraction * (boost - 1))``. Return it too."""
    fractions, step, slopes, gains = np.zeros(count), 0.5, np.zeros(count), np.zeros(count)
    for _ in range(_HALVINGS):
        for cell in range(len(weights)):
            lift = boosts[cell] - 1
            slopes[groups[cell]] += (
                weights[cell] * lift / (1 + (fractions[groups[cell]] + step) * lift)
            )
        for group in range(count):
            if slopes[group] > 0:
                fractions[group] += step
            slopes[group] = 0.0
        step /= 2
    for cell in range(len(weights)):
        lift = fractions[groups[cell]] * (boosts[cell] - 1)
        gains[groups[cell]] += weights[cell] * math.log1p(lift)
    return fractions, gains
