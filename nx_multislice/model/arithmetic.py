"""Array arithmetic that the priors and the likelihoods share."""

import numpy as np
from scipy import sparse

from ..support.types import Array, FloatArray, IntArray, Sparse

_KEPT_BITS = 30


def ratio(top: Array | float, bottom: Array) -> FloatArray:
    """Return `top / bottom`, or 0 where `bottom` is not positive."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def sums(groups: Array, values: Array | None, count: int) -> FloatArray:
    """Return the sum of the values in each of `count` groups, or without values their sizes."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def rounded(values: FloatArray) -> FloatArray:
    """Return the values without their last bits, so that a change of unit breaks ties alike."""
    fractions, exponents = np.frexp(values)
    return np.asarray(np.ldexp(np.round(np.ldexp(fractions, _KEPT_BITS)), exponents - _KEPT_BITS))


def between_groups(matrix: Sparse, groups: IntArray, count: int) -> Sparse:
    """Return the sums of a matrix over the rows and the columns of each group."""
    members = sparse.csr_array(
        (np.ones(len(groups)), groups, np.arange(len(groups) + 1)), shape=(len(groups), count)
    )
    return sparse.csr_array(sparse.csr_array(members.T) @ (matrix @ members)).sorted_indices()
