"""From matrices between two kinds of node to a `MultisliceGraph`."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...support.checks import MAX_COUPLINGS, MAX_SLICES, check_slice_count
from ...support.types import Sparse
from ..coupling_rules import Coupling
from ..input_warnings import warn_of_input
from ..inputs.axes import labelled_axis, split_along
from ..inputs.matrices import as_csr
from ..inputs.slice_data import SliceData, check_names, stack_parts
from ..multislice import MultisliceGraph
from ..type_checks import is_frame, is_instance, is_single_graph
from .graphs import couple_by_name


class _Block(NamedTuple):
    """A matrix, whose axes have a range for labels if they have none of their own."""

    weights: Sparse
    rows: Sequence[Hashable]
    columns: Sequence[Hashable]


def from_biadjacency(
    matrices: Any,
    coupling: str | Coupling = "ordinal",
    *,
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
) -> MultisliceGraph:
    """Return the bipartite graph of matrices whose rows and columns are two kinds of node.

    The node attribute ``bipartite`` is 0 for rows and 1 for columns, as
    ``null_model="bipartite"`` needs it.

    Nodes are named by the matrices' labels. Without labels the rows are 0, 1, 2, ... and the
    columns count on from there, as in NetworkX. If a row and a column have the same label, all
    nodes are named ``("row", label)`` and ``("column", label)``.

    Parameters
    ----------
    matrices : matrix, or a list, dict, generator or 3-D array of them
        NumPy arrays, SciPy sparse arrays, data frames or xarray arrays. A dict names the slices.
        A 3-D array is slices × rows × columns, unless its labels say otherwise.
    coupling, max_slices, max_couplings
        As for :class:`MultisliceGraph`.

    Examples
    --------
    >>> visits = np.kron(np.eye(2), np.ones((2, 3)))
    >>> P = ms.leiden_communities(ms.from_biadjacency(visits), null_model="bipartite", seed=0)
    >>> P.slice(0), round(P.modularity, 6)
    ([{0, 1, 4, 5, 6}, {2, 3, 7, 8, 9}], 0.5)
    """
    blocks: dict[Hashable, _Block] = {}
    for name, matrix in _named_matrices(matrices, max_slices):
        check_slice_count(len(blocks) + 1, max_slices)
        blocks[name] = _read_block(matrix, name)
    if not blocks:
        raise ValueError("matrices is empty; a multislice graph needs at least one slice")

    parts = {}
    for (name, block), nodes in zip(blocks.items(), _node_names(blocks), strict=True):
        adjacency = sparse.block_array([[None, block.weights], [block.weights.T, None]])
        sides = [0] * len(block.rows) + [1] * len(block.columns)
        parts[name] = SliceData(nodes, adjacency.tocsr(), False, {"bipartite": sides})
    return couple_by_name(stack_parts(parts), coupling, max_couplings)


def _named_matrices(matrices: Any, max_slices: int) -> Iterable[tuple[Hashable, Any]]:
    if is_single_graph(matrices):
        return [(0, matrices)]
    if getattr(matrices, "ndim", None) == 3:
        matrices = split_along(matrices, _slice_axis(matrices), max_slices)
    if isinstance(matrices, str | bytes) or not isinstance(matrices, Iterable):
        raise TypeError(
            f"matrices must be a matrix, or a list or dict of them, not {type(matrices).__name__}"
        )
    return matrices.items() if isinstance(matrices, Mapping) else enumerate(matrices)


def _slice_axis(array: Any) -> int:
    axis = labelled_axis(array) if is_instance(array, "xarray", "DataArray") else None
    if axis is None and array.shape[0] > array.shape[2]:
        warn_of_input(
            f"an array of the shape {array.shape} is read as slices × rows × columns, although its "
            "last axis is shorter than its first. To choose, pass matrices as a list: list(array) "
            "for the first axis, or list(np.moveaxis(array, -1, 0)) for the last"
        )
    return axis or 0


def _read_block(matrix: Any, name: Hashable) -> _Block:
    labels: list[Any] = [None, None]
    if is_frame(matrix) or is_instance(matrix, "xarray", "DataArray"):
        from ..inputs.frames.labelled import labelled_matrix

        matrix, *labels = labelled_matrix(matrix, name)
        if labels == [None, list(range(matrix.shape[1]))]:  # a frame made of a plain array
            labels = [None, None]
    if not (sparse.issparse(matrix) or isinstance(matrix, np.ndarray)) or matrix.ndim != 2:
        raise TypeError(
            f"slice {name!r} is a {type(matrix).__name__}; each must be a 2-D NumPy array, SciPy "
            "sparse array, DataFrame or DataArray. For graphs use ms.temporal or ms.multiplex"
        )
    rows, columns = (given or range(n) for given, n in zip(labels, matrix.shape, strict=True))
    check_names(rows, name)
    check_names(columns, name)
    return _Block(as_csr(matrix, f"slice {name!r}", rows, columns), rows, columns)


def _node_names(blocks: dict[Hashable, _Block]) -> list[list[Hashable]]:
    rows, columns = ([block[axis] for block in blocks.values()] for axis in (1, 2))
    for word, sides in (("rows", rows), ("columns", columns)):
        sizes = {len(x): s for s, x in zip(blocks, sides, strict=True) if isinstance(x, range)}
        if len(sizes) > 1:
            (size, name), (other_size, other) = list(sizes.items())[:2]
            raise ValueError(
                f"slice {name!r} has {size} {word} and slice {other!r} has {other_size}, and they "
                "have no labels to match them by; pass data frames, or matrices of one shape"
            )
    pairs = list(zip(rows, columns, strict=True))
    if all(isinstance(side, range) for side in chain(rows, columns)):
        return [list(range(len(row) + len(column))) for row, column in pairs]
    if set(chain.from_iterable(rows)).isdisjoint(chain.from_iterable(columns)):
        return [[*row, *column] for row, column in pairs]
    return [[*(("row", x) for x in row), *(("column", x) for x in column)] for row, column in pairs]
