"""From a table of edges to a `MultisliceGraph`."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...support.checks import MAX_COUPLINGS, MAX_SLICES, check_slice_count
from ...support.types import FloatArray, IntArray
from ..coupling_rules import Coupling
from ..input_warnings import lookalikes, warn_of_input
from ..inputs.frames.columns import column_names, frame_of_columns, to_pandas
from ..inputs.slice_data import check_sums
from ..inputs.weights import as_weights
from ..multislice import MultisliceGraph
from ..ordering import in_slice_order
from ..stack import positions_of, stack_edges
from ..type_checks import is_frame, is_instance, plain_list
from .graphs import couple_by_name


def from_edgelist(
    table: Any,
    *,
    source: Hashable = "source",
    target: Hashable = "target",
    slice: Hashable | list[Hashable] = "slice",
    weight: Hashable = "weight",
    directed: bool = False,
    coupling: str | Coupling = "ordinal",
    slices: Iterable[Hashable] | None = None,
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
) -> MultisliceGraph:
    """Return the graph of a table with a row for each edge.

    A node is in the slices where it has an edge. Repeated rows add up.

    Parameters
    ----------
    table : data frame of any library, dict of columns, or list of rows
        Rows without column names are (source, target, slice) or (source, target, slice, weight),
        unless the columns are given by number.
    source, target, slice : column name
        The columns that hold an edge's ends and its slice. A list of columns as `slice` names
        slices by tuples, for :func:`coupling.aspects`.
    weight : column name or None
        The column of weights. With None, or no column of the default name, each row weighs 1.
    directed : bool
        Whether edges run from source to target.
    coupling : str or Coupling
        As for :class:`MultisliceGraph`.
    slices : list, optional
        All slices, in order. By default numbers and dates are sorted, and so are names that
        differ only in their numbers, such as ``week2`` and ``week10``. A categorical column keeps
        the order of its categories, and other names that of their first appearance.
    max_slices, max_couplings
        As for :class:`MultisliceGraph`.

    Examples
    --------
    >>> M = ms.from_edgelist([("a", "b", 2021), ("b", "c", 2020), ("a", "c", 2020)])
    >>> M.slices, M.number_of_edges()
    ((2020, 2021), 3)
    """
    frame = as_frame(table, [source, target, slice, weight])
    nodes, sources, targets = read_ends(frame, source, target)
    names, slice_index = _read_slices(_slice_column(frame, slice), slices)
    check_slice_count(len(names), max_slices, "To cut times into windows use from_events")
    weights = read_weights(frame, None if weight == "weight" and weight not in frame else weight)
    stack = stack_edges(nodes, names, sources, targets, slice_index, weights, bool(directed))
    check_sums(stack)
    return couple_by_name(stack, coupling, max_couplings)


def as_frame(table: Any, columns: list[Any]) -> pd.DataFrame:
    """Return `table` as a DataFrame. Rows without column names take those in `columns`."""
    if isinstance(table, pd.DataFrame):
        return table
    if is_frame(table):
        return _from_other_library(table, columns)
    if isinstance(table, str | bytes) or not isinstance(table, Iterable):
        raise TypeError(
            "table must be a DataFrame, a dict of columns or a list of rows, not "
            f"{type(table).__name__}; to open a file use ms.read"
        )
    if is_instance(table, "xarray", "Dataset"):
        return table.to_dataframe().reset_index()  # type: ignore[attr-defined]
    if is_instance(table, "xarray", "DataArray"):
        raise TypeError("a DataArray is no table of edges; pass it to ms.temporal or ms.multiplex")
    if isinstance(table, Mapping):
        return frame_of_columns(table)
    frame = pd.DataFrame(table, dtype=None if isinstance(table, np.ndarray) else object)
    if isinstance(frame.columns, pd.RangeIndex) and isinstance(columns[0], str):
        frame = frame.rename(
            columns={n: name for n, name in enumerate(columns) if name is not None}
        )
    return frame


def _from_other_library(table: Any, columns: list[Any]) -> pd.DataFrame:
    names = column_names(table)
    needed = [name for entry in columns for name in (entry if isinstance(entry, list) else [entry])]
    if isinstance(columns[0], int):
        return to_pandas(table).set_axis(range(len(names)), axis=1)
    has_defaults = columns[:2] == ["source", "target"] and columns[2] in ("slice", "time")
    if has_defaults and len(names) in (3, 4) and not any(name in names for name in needed):
        roles = [name for name in columns if name is not None][: len(names)]
        warn_of_input(
            f"the table has no column {columns[0]!r}, so its columns {names[: len(roles)]} are "
            f"read as {roles}. Pass source=, target=, {columns[2]}= and weight= to name them"
        )
        return to_pandas(table).rename(columns=dict(zip(names, roles, strict=False)))
    return to_pandas(table, needed)


def _slice_column(frame: pd.DataFrame, name: Any) -> pd.Series:
    """Return each row's slice, which for a list of columns is a tuple."""
    if not (isinstance(name, list) and name):
        return read_column(frame, name, "slice")
    parts = (read_column(frame, part, "slice").tolist() for part in name)
    return pd.Series(list(zip(*parts, strict=True)), frame.index, dtype=object)


def read_column(frame: pd.DataFrame, name: Hashable, argument: str) -> pd.Series:
    """Return a column that has a value in every row."""
    column = find_column(frame, name, argument)
    missing = column.isna().to_numpy()
    if missing.any():
        raise ValueError(f"row {frame.index[missing.argmax()]} has no value in column {name!r}")
    return column


def find_column(frame: pd.DataFrame, name: Hashable, argument: str) -> pd.Series:
    if not isinstance(name, Hashable) or name not in frame.columns:
        raise ValueError(
            f"the table has no column {name!r}; pass {argument}= one of {list(frame.columns)}"
        )
    if isinstance(frame[name], pd.DataFrame):
        raise ValueError(f"the table has several columns named {name!r}; rename all but one")
    return frame[name]


def read_ends(
    frame: pd.DataFrame, source: Hashable, target: Hashable
) -> tuple[list[Hashable], IntArray, IntArray]:
    """Return the nodes in order of first appearance, and each edge's ends as places among them."""
    if not len(frame):
        raise ValueError("the table has no rows; a multislice graph needs at least one slice")
    ends = [read_column(frame, source, "source"), read_column(frame, target, "target")]
    if ends[0].dtype != ends[1].dtype:
        ends = [end.astype(object) for end in ends]
    codes, names = pd.factorize(pd.concat(ends, ignore_index=True))
    row_by_row, order = pd.factorize(codes.reshape(2, -1).T.ravel())
    nodes, sources, targets = names[order].tolist(), row_by_row[0::2], row_by_row[1::2]
    for node, text in lookalikes(nodes)[:1]:
        if len({isinstance(nodes[place], str) for place in np.unique(sources)}) == 1:
            warn_of_input(
                f"the nodes {node!r} and {text!r} differ only in type, and are read as two. Give "
                f"the columns {source!r} and {target!r}, given as source= and target=, one type"
            )
    return nodes, sources, targets


def read_weights(frame: pd.DataFrame, weight: Hashable) -> FloatArray:
    """Return the weight of each row, which is 1 if `weight` is None."""
    if weight is None:
        return np.ones(len(frame))
    values = find_column(frame, weight, "weight").to_numpy()
    return as_weights(values, lambda row: f"row {frame.index[row]}")


def _read_slices(
    column: pd.Series, slices: Iterable[Hashable] | None
) -> tuple[list[Hashable], IntArray]:
    codes, found = pd.factorize(column)
    seen = found.tolist()
    if slices is not None:
        names = plain_list(slices)
    elif isinstance(column.dtype, pd.CategoricalDtype):
        names = column.cat.remove_unused_categories().cat.categories.tolist()
    else:
        names = in_slice_order(seen)
    place = positions_of(names)
    if len(place) < len(names):
        raise ValueError("slices names a slice twice")
    for name in seen:
        if name not in place:
            raise ValueError(f"the table has the slice {name!r}, which is missing from slices")
    return names, np.array([place[name] for name in seen])[codes]
