"""Finding the slices among the arrays of a file."""

import re
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ...graph.build.biadjacency import from_biadjacency
from ...graph.coupling import aspects
from ...graph.inputs.matrices import read_matrix
from ...graph.multislice import stack_of
from ...graph.ordering import in_slice_order
from ...graph.stack import Stack
from ...support.checks import check_slice_count
from ...support.display import preview
from ..files import parsing
from ..network import Network
from ..options import AUTO
from ..source import Source
from ..tables.slices import has_evident_order
from .joining import stack_matrices
from .signals import correlate_array

_BYTES_PER_NODE_SLICE = 32


def from_variables(variables: Mapping[str, Any], source: Source, *, slices_last: bool) -> Network:
    """Return the network among some variables. A struct is a dict, and a cell an object array.

    `slices_last` tells how to cut an array whose three sides are equal.
    """
    options, values = source.options, dict(_walk(variables, ""))
    every = list(values)
    if options.variable is not None:
        if options.variable not in values:
            raise ValueError(f"there is no variable {options.variable!r}; there are {list(values)}")
        values = {options.variable: values[options.variable]}
    if options.window is not None:
        return _from_signals(values, every, source)
    if options.time != AUTO:
        raise ValueError("time= applies to time series; pass window= too")
    if options.bipartite:
        return _from_two_modes(values, every, source, slices_last)
    cut = {name: _slices_of(value, slices_last, source) for name, value in values.items()}
    stacks = {name: slices for name, slices in cut.items() if slices}
    singles = {name: value for name, value in values.items() if _is_square(value)}
    singles = {name: value for name, value in singles.items() if value.shape[0] > 1}
    alike = len({value.shape for value in singles.values()}) == 1
    numbered = has_evident_order(list(singles))

    coupling: Any = "ordinal"
    if len(stacks) == 1:
        (slices,) = stacks.values()
        if isinstance(next(iter(slices)), tuple):
            coupling = aspects("categorical", "ordinal")
    elif not stacks and alike and (numbered or not slices_last):
        order = in_slice_order(list(singles))
        unnamed = len(order) == 1 or all(re.fullmatch(r"arr_\d+", name) for name in singles)
        slices = {n if unnamed else name: singles[str(name)] for n, name in enumerate(order)}
        coupling = "ordinal" if numbered else "categorical"
    elif stacks or singles:
        raise ValueError(
            f"the network may be any of {list(stacks or singles)}; choose with variable="
        )
    else:
        shapes = {name: getattr(value, "shape", ()) for name, value in values.items()}
        raise ValueError(
            "it holds no square matrix, and no cell array or 3-D array of them; "
            f"the shapes are {shapes!r:.300}. For time series pass window=, and for two kinds of "
            "node pass bipartite=True"
        )
    _describe(list(stacks or singles), every, source)
    return Network(read_matrices(slices, source), coupling)


def _describe(used: list[str], every: list[str], source: Source) -> None:
    if len(every) > 1:
        source.account.say("slices", f"from {preview(map(repr, used))}")
        source.account.leave("variable", [name for name in every if name not in used])


def _from_signals(values: dict[str, Any], every: list[str], source: Source) -> Network:
    tables = {
        name: value
        for name, value in values.items()
        if isinstance(value, np.ndarray)
        and value.dtype.kind in "biuf"
        and value.ndim == 2
        and min(value.shape) > 1
    }
    if len(tables) != 1:
        raise ValueError(
            f"the time series may be any of {list(tables)}; choose with variable="
            if tables
            else "window= applies to time series, but it holds no table of numbers"
        )
    _describe(list(tables), every, source)
    return correlate_array(next(iter(tables.values())), source)


def read_matrices(matrices: Mapping[Hashable, Any], source: Source) -> Stack:
    """Return the stack of square matrices from a file, whose indices are not yet trusted."""
    options = source.options
    size = sum(matrix.shape[0] for matrix in matrices.values())
    options.check_size(size * _BYTES_PER_NODE_SLICE, f"its {size:,} node-slices")
    for matrix in matrices.values():
        check_indices(matrix)
    weight = None if options.weight is None else "weight"
    known = {name: with_finite_entries(matrix, source) for name, matrix in matrices.items()}
    return stack_matrices({name: read_matrix(m, name, weight) for name, m in known.items()}, source)


def with_finite_entries(matrix: Any, source: Source) -> Any:
    """Return a square matrix without a diagonal that is not finite, as after Fisher's transform.

    Other missing entries become 0 if `nan_policy` says so.
    """
    if matrix.dtype.kind != "f":
        return matrix
    diagonal = matrix.diagonal()
    # Rounding leaves some entries of an infinite diagonal at about 18.
    is_void = np.isnan(diagonal) | np.isinf(diagonal).any()
    if is_void.any():
        matrix = matrix.tolil() if sparse.issparse(matrix) else matrix.copy()
        matrix[np.flatnonzero(is_void), np.flatnonzero(is_void)] = 0
        source.account.say("changes", "the diagonal is not finite, and is left out")
    return _without_gaps(matrix, source)


def _without_gaps(matrix: Any, source: Source) -> Any:
    matrix = matrix.tocsr() if sparse.issparse(matrix) else matrix
    gaps = np.isnan(matrix.data if sparse.issparse(matrix) else matrix)
    if not gaps.any():
        return matrix
    if source.options.nan_policy != "omit":
        raise ValueError(
            "an entry is NaN; put 0 where there is no edge, or pass nan_policy='omit' to do so"
        )
    source.account.count(gaps.sum(), "missing value", "is no edge", "are no edges")
    matrix = matrix.copy()
    (matrix.data if sparse.issparse(matrix) else matrix)[gaps] = 0
    return matrix


def two_modes(matrices: Mapping[Hashable, Any], source: Source) -> Stack:
    """Return the stack of matrices or frames whose rows and columns are two kinds of node."""
    options = source.options
    if options.directed:
        raise ValueError("a matrix between two kinds of node has no direction; leave out directed=")
    options.check_nodes(sum(sum(matrix.shape) for matrix in matrices.values()))
    if options.weight is None:
        matrices = {name: 1.0 * (matrix != 0) for name, matrix in matrices.items()}
    source.account.say("text", "rows and columns are two kinds of node")
    limits: dict[str, Any] = {
        "max_slices": options.max_slices,
        "max_couplings": options.max_couplings,
    }
    return stack_of(from_biadjacency(matrices, **limits))


def _from_two_modes(
    values: dict[str, Any], every: list[str], source: Source, slices_last: bool
) -> Network:
    arrays = {name: value for name, value in values.items() if _is_numeric(value)}
    arrays = {name: x for name, x in arrays.items() if x.ndim in (2, 3) and min(x.shape) > 1}
    if len(arrays) != 1:
        raise ValueError(
            f"the network may be any of {list(arrays)}; choose with variable="
            if arrays
            else "it holds no matrix, and no 3-D array of them"
        )
    (array,) = arrays.values()
    check_indices(array)
    matrices = [array] if array.ndim == 2 else np.moveaxis(array, -slices_last, 0)
    check_slice_count(len(matrices), source.options.max_slices)
    _describe(list(arrays), every, source)
    known: dict[Hashable, Any] = {n: _without_gaps(m, source) for n, m in enumerate(matrices)}
    return Network(two_modes(known, source), "ordinal")


def check_indices(matrix: Any) -> None:
    """Refuse a sparse matrix whose indices point outside it."""
    if hasattr(matrix, "check_format"):
        with parsing("a file of sparse matrices"):
            matrix.check_format(full_check=True)
            if (np.diff(matrix.indptr) < 0).any():  # SciPy skips this if there are no entries
                raise ValueError("its index pointers must not decrease")


def _walk(struct: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in struct.items():
        while _is_cell(value) and value.size == 1 and not _is_square(value.item()):
            value = value.item()
        if isinstance(value, Mapping):
            yield from _walk(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _is_cell(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype == object


def _is_numeric(value: Any) -> bool:
    return hasattr(value, "ndim") and value.dtype.kind in "biufc"


def _is_square(value: Any) -> bool:
    return _is_numeric(value) and value.ndim == 2 and value.shape[0] == value.shape[1]


def _slices_of(value: Any, slices_last: bool, source: Source) -> dict[Hashable, Any]:
    """Return the matrices of a cell array or a 3-D array by name, and nothing for other values."""
    options = source.options
    if _is_cell(value):
        cells = np.atleast_1d(value.squeeze())
        if cells.ndim > 2 or not all(map(_is_square, cells.flat)):
            return {}
        if all(cell.shape[0] < 2 for cell in cells.flat):
            return {}
        check_slice_count(cells.size, options.max_slices)
        return dict(np.ndenumerate(cells) if cells.ndim == 2 else enumerate(cells))
    if not (isinstance(value, np.ndarray) and _is_numeric(value) and value.ndim == 3):
        return {}
    cuts = {axis: np.moveaxis(value, axis, 0) for axis in ((2, 0) if slices_last else (0, 2))}
    axes = [axis for axis, cut in cuts.items() if cut.shape[1] == cut.shape[2] > 1]
    if not axes:
        return {}
    check_slice_count(len(cuts[axes[0]]), options.max_slices)
    if len(axes) > 1:
        axes = [axis for axis in axes if np.allclose(cuts[axis], cuts[axis].mT, atol=0)] or axes
    source.account.say("slices", f"along the {'last' if axes[0] else 'first'} axis")
    return dict(enumerate(cuts[axes[0]]))
