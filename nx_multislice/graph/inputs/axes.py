"""Telling which axis of an array holds the slices, or the times."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse

from ...support.checks import check_slice_count
from ..input_warnings import warn_of_input
from ..type_checks import is_instance
from .matrices import read_matrix

_TIME_WORDS = "time|timestamp|timepoint|datetime|date|day|week|month|year|frame|sample|volume|step"
_SLICE_AXIS = re.compile(rf"t|(.*_)?({_TIME_WORDS}|slice|layer|window|wave|relation)s?(_.*)?", re.I)
_NODE_AXIS = re.compile(r"(node|vertex|region|roi|parcel|channel|sensor|station).*", re.I)
_AXIS_NAMES = ("first", "second", "last")


def split_square(array: Any, max_slices: int) -> dict[Hashable, Any]:
    """Return the square matrices of a NumPy, SciPy or xarray array, by slice name."""
    if array.dtype == object and array.ndim < 3:
        return dict(enumerate(np.asarray(array).ravel()))
    axes = [a for a in (0, 2, 1) if array.ndim == 3 and len({*np.delete(array.shape, a)}) == 1]
    if not axes:
        raise ValueError(
            "an array of graphs must have the shape (slices, nodes, nodes) or (nodes, nodes, "
            f"slices), not {array.shape}; for two kinds of node use from_biadjacency"
        )
    if is_instance(array, "xarray", "DataArray"):
        axes = [axis for axis in axes if _others_have_one_set_of_labels(array, axis)] or axes
        axes = [axis for axis in axes if axis == labelled_axis(array)] or axes
    check_slice_count(array.shape[axes[0]], max_slices)
    return split_along(array, axes[0] if len(axes) == 1 else _axis_of_cube(array), max_slices)


def split_along(array: Any, axis: int, max_slices: int) -> dict[Hashable, Any]:
    """Return the matrices along one axis, by their labels if it has any."""
    check_slice_count(array.shape[axis], max_slices)
    names = axis_labels(array, axis) or range(array.shape[axis])
    if len(set(names)) < len(names):
        raise ValueError(f"the axis {array.dims[axis]!r} has a label twice; each names one slice")
    if sparse.issparse(array):
        return dict(zip(names, _split_sparse(array, axis), strict=True))
    return {name: array[(slice(None),) * axis + (number,)] for number, name in enumerate(names)}


def _split_sparse(array: Any, axis: int) -> list[Any]:
    # Older releases of SciPy cannot index a 3-D sparse array.
    ends, shape = np.delete(array.coords, axis, 0), tuple(np.delete(array.shape, axis))
    order = np.argsort(array.coords[axis], kind="stable")
    cuts = np.searchsorted(array.coords[axis][order], np.arange(1, array.shape[axis]))
    groups = np.split(order, cuts)[: array.shape[axis]]
    return [sparse.coo_array((array.data[e], tuple(ends[:, e])), shape=shape) for e in groups]


def axis_labels(array: Any, axis: int) -> list[Hashable] | None:
    """Return the labels of an xarray array along an axis, if it has any."""
    if not is_instance(array, "xarray", "DataArray"):
        return None
    dim = array.dims[axis]
    if dim in array.indexes:
        return list(array.indexes[dim].tolist())
    # A coordinate that is not named after its axis labels it too, if it is the only one of names.
    along = [c.values.tolist() for c in array.coords.values() if c.dims == (dim,)]
    names = [x for x in along if {*map(type, x)} == {str} and len(set(x)) == len(x)]
    return names[0] if len(names) == 1 else None


def _others_have_one_set_of_labels(array: Any, axis: int) -> bool:
    rows, columns = (axis_labels(array, other) for other in range(3) if other != axis)
    return rows is not None and columns is not None and set(rows) == set(columns)


def labelled_axis(array: Any) -> int | None:
    """Return the axis of an xarray array that its names or labels show not to be of nodes."""
    kinds = [array[dim].dtype.kind for dim in array.dims]
    signs = (
        [kind in "mM" for kind in kinds],
        [dim == "time" for dim in array.dims],
        [bool(_SLICE_AXIS.fullmatch(str(dim))) for dim in array.dims],
        [not _NODE_AXIS.fullmatch(str(dim)) for dim in array.dims],
        [kind not in "OSTU" for kind in kinds],
    )
    return next((marks.index(True) for marks in signs if sum(marks) == 1), None)


def _axis_of_cube(array: Any) -> int:
    """Return the one axis along which all slices are symmetric; failing that, warn."""
    size = array.shape[0]
    if size < 2:
        return 0
    values = array.to_numpy() if is_instance(array, "xarray", "DataArray") else array
    symmetric = [axis for axis in range(3) if _are_symmetric(values, axis)]
    if len(symmetric) == 1:
        return symmetric[0]
    warn_of_input(
        f"any axis of this {size} × {size} × {size} array could hold the slices, which are "
        f"symmetric along {'every' if symmetric else 'no'} axis; the first is taken. To choose, "
        "pass graphs as a list: list(array) for the first axis, or "
        "list(np.moveaxis(array, -1, 0)) for the last"
    )
    return 0


def _are_symmetric(cube: Any, axis: int) -> bool:
    matrices = split_along(cube, axis, cube.shape[0])
    try:
        return not any(read_matrix(m, s, "weight").directed for s, m in matrices.items())
    except ValueError as error:
        raise ValueError(f"along the {_AXIS_NAMES[axis]} axis, {error}") from None
