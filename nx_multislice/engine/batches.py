"""Kernels over many partitions at once, one to a row."""

import numpy as np

from .._types import FloatArray, IntArray
from .jit import kernel
from .sums import squared_totals, weight_within

_Matrix = tuple[IntArray, IntArray, FloatArray]  # the three arrays of a CSR matrix


@kernel
def renumber_rows(labels: IntArray, bound: int) -> None:
    """Number the labels of each row, all from 0 to below `bound`, by first appearance."""
    last_row = np.full(bound, -1)
    number = np.empty(bound, dtype=np.int32)
    for row in range(labels.shape[0]):
        count = 0
        for column in range(labels.shape[1]):
            label = labels[row, column]
            if last_row[label] != row:
                last_row[label], number[label] = row, count
                count += 1
            labels[row, column] = number[label]


@kernel
def row_coefficients(
    labels: IntArray,
    adjacency: _Matrix,
    couplings: _Matrix,
    charges: _Matrix,
    positive_weights: FloatArray,
    negative_weights: FloatArray,
) -> FloatArray:
    """Sum the edges, the two parts of the null model and the couplings within communities."""
    sums = np.zeros((len(labels), 4))
    for row in range(len(labels)):
        sums[row, 0] = weight_within(*adjacency, labels[row])
        squares = squared_totals(*charges, labels[row])
        for channel in range(len(squares)):
            sums[row, 1] += positive_weights[channel] * squares[channel]
            sums[row, 2] += negative_weights[channel] * squares[channel]
        sums[row, 3] = weight_within(*couplings, labels[row])
    return sums
