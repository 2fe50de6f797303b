"""Array arithmetic that the priors and the likelihoods share."""

import numpy as np
from scipy import sparse

from ..engine.objective.contraction import add_rows
from ..engine.objective.level import Rows, list_members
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
    indptr, indices = (np.asarray(each, np.int32) for each in (matrix.indptr, matrix.indices))
    own = np.zeros(max(len(groups), count), dtype=np.int32)  # its length bounds the groups
    own[: len(groups)] = groups
    rows = Rows(indptr, indices, np.asarray(matrix.data, np.float64))
    added = add_rows(rows, *list_members(own[: len(groups)], count), own, count)
    between = sparse.csr_array(added[::-1], shape=(count, count))
    between.sort_indices()
    return between
