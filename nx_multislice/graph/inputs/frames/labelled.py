"""Matrices whose rows and columns have labels: data frames and xarray arrays."""

import re
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...stack import positions_of
from ...type_checks import is_instance
from ..axes import axis_labels
from ..slice_data import check_names
from .columns import numbers_of, to_pandas

_SOURCE = re.compile(r"(.*_)?(source|src|from|origin|sender|row)s?(_.*)?", re.I)
_TARGET = re.compile(r"(.*_)?(target|dst|to|destination|receiver|col|column)s?(_.*)?", re.I)


class Labelled(NamedTuple):
    """A matrix, with None for the labels of an axis that has none."""

    values: Any
    rows: list[Hashable] | None
    columns: list[Hashable] | None


def labelled_matrix(matrix: Any, name: Hashable) -> Labelled:
    """Read a 2-D DataArray, or a frame whose rows are labelled by its index or by a column."""
    if is_instance(matrix, "xarray", "DataArray"):
        if matrix.ndim != 2:
            raise ValueError(f"slice {name!r} must be a matrix, but has the shape {matrix.shape}")
        first, second = map(str, matrix.dims)
        if _TARGET.fullmatch(first) or _SOURCE.fullmatch(second):
            matrix = matrix.T
        return Labelled(matrix.to_numpy(), axis_labels(matrix, 0), axis_labels(matrix, 1))
    frame = to_pandas(matrix)
    if _is_numbering(frame.index) and (place := _label_column(frame)) is not None:
        rows, frame = frame.iloc[:, place].tolist(), frame.drop(columns=frame.columns[place])
    else:
        rows = None if _is_numbering(frame.index) else frame.index.tolist()
    return Labelled(numbers_of(frame), rows, frame.columns.tolist())


def _is_numbering(index: pd.Index) -> bool:
    return isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1)


def _label_column(frame: pd.DataFrame) -> int | None:
    """Return the place of the only column of text, or of a first one that lists the others."""
    if not frame.size:
        return None
    texts = [place for place, value in enumerate(frame.iloc[0]) if isinstance(value, str)]
    if len(texts) == 1:
        return texts[0]
    others = set(map(str, frame.columns[1:]))
    is_square = len(frame) == len(others) == frame.shape[1] - 1
    return 0 if is_square and set(map(str, frame.iloc[:, 0])) == others else None


def square_matrix(matrix: Any, name: Hashable) -> tuple[Any, list[Hashable] | None]:
    """Return a labelled matrix with its columns in the order of its rows, and their names."""
    values, rows, columns = labelled_matrix(matrix, name)
    if rows is None:
        if columns is None:
            return values, None
        # Without an index, the rows are the nodes that the columns name.
        has_index = isinstance(matrix, pd.DataFrame) or {"source", "target"} <= set(columns)
        rows = list(range(len(values))) if has_index else columns
    check_names(rows, name)
    columns = rows if columns is None else columns
    keys = rows
    if set(columns) != set(rows):  # a header is text, even where it holds numbers
        keys, columns = [str(row) for row in rows], [str(column) for column in columns]
    if values.shape != (len(rows), len(rows)) or not len(rows) == len({*keys} & {*columns}):
        raise ValueError(
            f"slice {name!r} is a {type(matrix).__name__} whose rows and columns name different "
            "nodes; for a table of edges use from_edgelist, and for two kinds of node "
            "from_biadjacency"
        )
    place = positions_of(columns)
    return values[:, np.array([place[key] for key in keys], dtype=np.intp)], rows
