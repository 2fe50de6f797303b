"""LART's distances between node-slices, from matrix products."""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement

import numpy as np
from scipy import sparse

from ...graph.stack import Stack
from ...support.display import progress_bar
from ...support.types import FloatArray, Sparse

_ROWS = 512  # dense products go in blocks, which bounds both scratch memory and the wait for Ctrl-C
_COLUMNS = 32  # sparse products go in blocks that stay in the cache
DENSE_SPEEDUP = 12  # multiplications in a dense product, in the time of one in a sparse product
_CANCELLED = 1e-7  # a squared distance below this share of the squared norm has lost its digits


def scratch_bytes(size: int) -> int:
    """Return the memory that `walk_distances` needs beside two square matrices."""
    return 6 * 8 * min(_ROWS, size) * size


def walk_distances(stack: Stack, weights: Sparse, steps: int, progress: bool) -> FloatArray:
    """Return the distances between all node-slices, for a walk on the matrix `weights`."""
    strengths = weights.sum(axis=1)
    transitions = sparse.csr_array(weights / strengths[:, None])
    with progress_bar("LART: walking", steps * len(stack), progress, "step") as advance:
        walks = _power(transitions, steps, advance)
    walks /= np.sqrt(strengths)

    distances = np.empty_like(walks)
    spans = [stack.span(number) for number in np.flatnonzero(np.diff(stack.offsets)).tolist()]
    with progress_bar("LART: distances", None, progress, "pair") as advance:
        for first, second in combinations_with_replacement(spans, 2):
            for columns in _blocks(second.start, second.stop, _ROWS):
                swapped, unmatched = _swap(stack, walks[columns], first, second)
                for rows in _blocks(first.start, min(first.stop, columns.stop), _ROWS):
                    block = np.sqrt(_squared_distances(walks[rows], swapped) + unmatched)
                    distances[rows, columns], distances[columns, rows] = block, block.T
                    advance(block.size)
    return distances


def _blocks(start: int, stop: int, size: int) -> Iterator[slice]:
    return (slice(first, min(first + size, stop)) for first in range(start, stop, size))


def _power(matrix: Sparse, exponent: int, advance: Callable[[int], object]) -> FloatArray:
    """Return a dense power, by squaring for as long as that costs less than sparse products."""
    size, half = matrix.shape[0], exponent // 2
    if half * matrix.nnz * DENSE_SPEEDUP > size**2:
        root = _power(matrix, half, advance)
        power, left = np.empty_like(root), exponent % 2
        for rows in _blocks(0, size, _ROWS):
            np.matmul(root[rows], root, out=power[rows])
            advance(half * (rows.stop - rows.start))
    else:
        power, left = matrix.toarray(), exponent - 1
    for columns in _blocks(0, size, _COLUMNS):
        block = power[:, columns]
        for _ in range(left):
            block = matrix @ block
        power[:, columns] = block
        advance(left * block.shape[1])
    return power


def _swap(
    stack: Stack, walks: FloatArray, first: slice, second: slice
) -> tuple[FloatArray, FloatArray]:
    """Exchange the columns of two slices, node by node.

    The column of a node that only one of them has lands on an absent node-slice, where all other
    rows are zero. Its squares are summed for each row, and returned as well.
    """
    if first == second:
        return walks, np.zeros(len(walks))
    _, *common = np.intersect1d(
        stack.node_index[first], stack.node_index[second], assume_unique=True, return_indices=True
    )
    here, there = first.start + common[0], second.start + common[1]
    lonely = np.setdiff1d(np.r_[first, second], np.append(here, there), assume_unique=True)
    swapped = walks.copy()
    swapped[:, here], swapped[:, there], swapped[:, lonely] = walks[:, there], walks[:, here], 0
    return swapped, _squared_norms(walks[:, lonely])


def _squared_distances(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return the squared distances between the rows of two matrices."""
    squares = _by_products(first, second)
    # Long walks make rows nearly equal. Such rows are compared again, as seen from one of them.
    close = squares <= _CANCELLED * _squared_norms(second)
    for row in np.flatnonzero(close.any(axis=1)):
        if len(columns := np.flatnonzero(close[row])):
            rows = np.flatnonzero(close[:, columns[0]])
            cells = np.ix_(rows, columns)
            squares[cells] = _by_products(first[rows] - first[row], second[columns] - first[row])
            close[cells] = False
    return np.maximum(squares, 0)


def _by_products(first: FloatArray, second: FloatArray) -> FloatArray:
    return _squared_norms(first)[:, None] + _squared_norms(second) - 2 * (first @ second.T)


def _squared_norms(rows: FloatArray) -> FloatArray:
    norms: FloatArray = np.einsum("ij,ij->i", rows, rows)
    return norms
