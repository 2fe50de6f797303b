"""From matrices over node-slices to a `MultisliceGraph`."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ...support.checks import MAX_COUPLINGS, MAX_SLICES, check_slice_count
from ...support.types import IntArray, Sparse
from ..coupling_rules import Explicit
from ..inputs.matrices import as_square_csr, read_matrix
from ..inputs.slice_data import check_names, stack_parts
from ..multislice import MultisliceGraph, graph_from_stack
from ..stack import entry_rows, positions_of
from ..type_checks import is_frame, is_instance, plain_list


def from_supra_adjacency(
    A: Any,
    C: Any,
    slice_of: Iterable[Hashable],
    *,
    node_of: Iterable[Hashable] | None = None,
    directed: bool | None = None,
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
) -> MultisliceGraph:
    """Return the graph of two matrices that have a row for each node-slice.

    Parameters
    ----------
    A : array, sparse array or data frame
        The edges within slices. A slice is directed if its block is not symmetric.
    C : array, sparse array or data frame
        Non-negative unit couplings, with a zero diagonal. Each is averaged with its reverse.
    slice_of : sequence
        The slice of each row. Slices keep their order of first appearance. If their rows are
        interleaved, ``node_slices`` and all label arrays list them slice by slice.
    node_of : sequence, optional
        The node of each row. By default, node k is the k-th row of each slice if the slices are
        of one size. Otherwise rows joined by couplings are one node, or, where that would put
        a node in one slice twice, each row is a node of its own.
    directed, max_slices, max_couplings
        As for :class:`MultisliceGraph`.

    Examples
    --------
    >>> A = np.kron(np.eye(2), [[0, 1], [1, 0]])
    >>> C = np.kron([[0, 1], [1, 0]], np.eye(2))
    >>> ms.from_supra_adjacency(A, C, ["x", "x", "y", "y"]).node_slices
    ((0, 'x'), (1, 'x'), (0, 'y'), (1, 'y'))
    """
    adjacency, couplings = _read(A, "A"), _read(C, "C")
    size = adjacency.shape[0]
    if couplings.shape != adjacency.shape:
        raise ValueError(f"A has the shape {adjacency.shape} but C has {couplings.shape}")
    if (couplings.data < 0).any() or couplings.diagonal().any():
        raise ValueError("C must have no negative entries and a zero diagonal")
    names = _one_per_row("slice_of", slice_of, size)
    place = positions_of(dict.fromkeys(names))
    check_slice_count(len(place), max_slices)
    slice_index = np.array([place[name] for name in names], dtype=np.int64)
    rows = entry_rows(adjacency)
    crossing = np.flatnonzero(slice_index[rows] != slice_index[adjacency.indices])
    if len(crossing):
        row, column = rows[crossing[0]], adjacency.indices[crossing[0]]
        raise ValueError(
            f"A[{row}, {column}] joins slices {names[row]!r} and {names[column]!r}; move it to C"
        )

    order = np.argsort(slice_index, kind="stable")
    adjacency, couplings = adjacency[order][:, order], couplings[order][:, order]
    sizes = np.bincount(slice_index)
    if node_of is None:
        nodes = _infer_nodes(couplings, sizes).tolist()
    else:
        given = _one_per_row("node_of", node_of, size)
        nodes = [given[row] for row in order]

    parts = {}
    for name, end, count in zip(place, np.cumsum(sizes), sizes, strict=True):
        span = slice(end - count, end)
        check_names(nodes[span], name)
        parts[name] = read_matrix(adjacency[span, span], name, "weight", nodes[span])
    rule = Explicit(couplings / 2 + couplings.T / 2)
    return graph_from_stack(stack_parts(parts, None, directed), rule, max_couplings=max_couplings)


def _read(matrix: Any, argument: str) -> Sparse:
    if is_frame(matrix) or is_instance(matrix, "xarray", "DataArray"):
        from ..inputs.frames.labelled import labelled_matrix

        matrix, rows, columns = labelled_matrix(matrix, argument)
        if rows and columns and len(place := positions_of(columns)) == len(columns):
            matrix = matrix[:, [place[row] for row in rows]] if {*rows} == {*place} else matrix
    return as_square_csr(matrix, argument)


def _one_per_row(argument: str, values: Iterable[Hashable], size: int) -> list[Hashable]:
    listed = plain_list(values)
    if len(listed) != size:
        raise ValueError(f"{argument} has {len(listed):,} values, but A has {size:,} rows")
    return listed


def _infer_nodes(couplings: Sparse, sizes: IntArray) -> IntArray:
    from scipy.sparse.csgraph import connected_components

    if len(set(sizes.tolist())) == 1:
        return np.tile(np.arange(sizes[0]), len(sizes))
    chains: IntArray = connected_components(couplings, directed=False)[1].astype(np.int64)
    cells = chains * len(sizes) + np.repeat(np.arange(len(sizes)), sizes)
    return chains if len(np.unique(cells)) == len(cells) else np.arange(len(cells))
