"""The sums that make up the quality of a partition."""

import numpy as np

from .._types import FloatArray, IntArray
from .jit import kernel, unsigned


@kernel
def weight_within(
    indptr: IntArray, indices: IntArray, weights: FloatArray, labels: IntArray
) -> float:
    """Sum the entries of a CSR matrix whose row and column have the same label."""
    total = 0.0
    for row in range(len(labels)):
        within, own = 0.0, labels[row]
        for entry in range(indptr[row], indptr[row + 1]):
            within += weights[entry] * (labels[unsigned(indices[entry])] == own)
        total += within
    return total


@kernel
def squared_totals(
    indptr: IntArray, nodes: IntArray, charges: FloatArray, labels: IntArray
) -> FloatArray:
    """For each channel, a CSR row over nodes, sum the squares of the communities' total charges."""
    squares = np.empty(len(indptr) - 1)
    totals = np.zeros(len(labels))
    for channel in range(len(squares)):
        for entry in range(indptr[channel], indptr[channel + 1]):
            totals[labels[nodes[entry]]] += charges[entry]
        square = 0.0
        for entry in range(indptr[channel], indptr[channel + 1]):
            community = labels[nodes[entry]]
            square += totals[community] * totals[community]
            totals[community] = 0.0
        squares[channel] = square
    return squares
