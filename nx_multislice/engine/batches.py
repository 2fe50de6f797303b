"""Kernels over many partitions at once, one to a row."""

import numpy as np

from .._types import FloatArray, IntArray
from .jit import kernel, unsigned
from .sums import squared_totals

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
    by_node = np.ascontiguousarray(labels.T)
    edges, links = _weights_within(*adjacency, by_node), _weights_within(*couplings, by_node)
    for row in range(len(labels)):
        sums[row, 0], sums[row, 3] = edges[row], links[row]
        squares = squared_totals(*charges, labels[row])
        for channel in range(len(squares)):
            sums[row, 1] += positive_weights[channel] * squares[channel]
            sums[row, 2] += negative_weights[channel] * squares[channel]
    return sums


@kernel
def _weights_within(
    indptr: IntArray, indices: IntArray, weights: FloatArray, by_node: IntArray
) -> FloatArray:
    """Take each entry for all partitions at once, which the processor does several at a time."""
    count = by_node.shape[1]
    totals, within = np.zeros(count), np.zeros(count)
    for node in range(len(by_node)):
        for entry in range(indptr[node], indptr[node + 1]):
            other, weight = unsigned(indices[entry]), weights[entry]
            for place in range(count):
                within[place] += weight if by_node[node, place] == by_node[other, place] else 0.0
        for place in range(count):
            totals[place] += within[place]
            within[place] = 0.0
    return totals
