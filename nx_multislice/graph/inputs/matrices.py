"""Reading dense, masked and sparse matrices."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ...support.types import Sparse
from ..stack import entry_rows
from .slice_data import SliceData
from .symmetry import is_rounding
from .weights import as_weights


def read_matrix(
    matrix: Any, name: Hashable, weight: Hashable, nodes: Sequence[Hashable] | None = None
) -> SliceData:
    """Read an adjacency matrix, which is directed if it is not symmetric beyond rounding."""
    shape = np.shape(matrix)
    if len(shape) == 2 and shape[0] != shape[1]:
        raise ValueError(
            f"slice {name!r} must be a square matrix, but has the shape {shape}; if its rows and "
            "columns are two kinds of node, use from_biadjacency"
        )
    adjacency = as_square_csr(matrix, f"slice {name!r}", nodes)
    if weight is None:
        adjacency.data[:] = 1
    differences = abs(adjacency - adjacency.T)
    single = getattr(matrix, "dtype", None) == np.float32 and weight is not None
    directed = not is_rounding(adjacency, differences, single)
    if differences.nnz and not directed:
        adjacency = adjacency / 2 + adjacency.T / 2
    names = range(adjacency.shape[0]) if nodes is None else nodes
    return SliceData(names, adjacency, directed, named=nodes is not None, is_matrix=True)


def as_square_csr(matrix: Any, owner: str, names: Sequence[Hashable] | None = None) -> Sparse:
    """Return a float copy of a dense or sparse square matrix of finite numbers."""
    shape = np.shape(matrix)
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"{owner} must be a square matrix, but has the shape {shape}")
    labels = range(shape[0]) if names is None else names
    return as_csr(matrix, owner, labels, labels)


def as_csr(
    matrix: Any, owner: str, rows: Sequence[Hashable], columns: Sequence[Hashable]
) -> Sparse:
    """Return a float copy of a matrix of finite numbers, in which masked entries are 0."""
    if not sparse.issparse(matrix):
        matrix = np.asarray(np.ma.filled(matrix, 0))

    def entry(row: int, column: int) -> str:
        return f"entry ({rows[row]!r}, {columns[column]!r}) of {owner}"

    if matrix.dtype.kind == "c":
        raise ValueError(f"{owner} holds complex numbers; weights must be finite real numbers")
    if matrix.dtype.kind not in "biuf":
        flat = [np.nan if value is None else value for value in matrix.ravel().tolist()]
        values = as_weights(flat, lambda place: entry(*divmod(place, len(columns))))
        matrix = values.reshape(matrix.shape)
    result = sparse.csr_array(matrix.astype(np.float64))
    try:
        as_weights(result.data, lambda e: entry(int(entry_rows(result)[e]), result.indices[e]))
    except ValueError as error:
        raise ValueError(f"{error}. Where there is no edge, put 0 or mask the entry") from None
    result.sum_duplicates()
    result.eliminate_zeros()
    return result
