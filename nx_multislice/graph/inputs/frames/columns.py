"""Data frames of any library as pandas frames, through narwhals."""

from collections.abc import Collection, Hashable, Mapping
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd

from ...stack import object_array
from ...type_checks import is_instance, plain_list


def _wrapped(table: Any) -> Any:
    if is_instance(table, "pyarrow", "RecordBatch"):
        return nw.from_arrow(table, backend="pyarrow")
    return nw.from_native(table)


def column_names(table: Any) -> list[str]:
    """Return the columns of a frame that is not pandas', without computing it."""
    names: list[str] = _wrapped(table).collect_schema().names()
    return names


def to_pandas(table: Any, needed: Collection[Hashable] | None = None) -> pd.DataFrame:
    """Return a frame as pandas'. Columns that are not `needed` keep only their names."""
    if isinstance(table, pd.DataFrame):
        return table
    if needed is None and is_instance(table, "pyarrow", "Table") and table.schema.pandas_metadata:
        return table.to_pandas()  # an Arrow table that remembers the index that it had
    frame, names = _wrapped(table), column_names(table)
    chosen = [name for name in names if needed is None or name in needed] or names[:1]
    if len(chosen) < len(names):
        frame = frame.select(*chosen)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    columns = {name: _column(frame.get_column(name)) for name in chosen}
    return pd.DataFrame({name: columns.get(name, False) for name in names}, copy=False)


def _column(series: Any) -> Any:
    """Convert one column. The libraries' own ``to_pandas`` would need pyarrow."""
    dtype = series.dtype
    if isinstance(dtype, nw.Datetime) and dtype.time_zone:
        instants = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None).to_numpy()
        return pd.DatetimeIndex(instants, tz="UTC").tz_convert(dtype.time_zone)
    if dtype in (nw.Datetime, nw.Duration) or dtype.is_float():
        return series.to_numpy()
    if (dtype.is_integer() or dtype == nw.Boolean) and not series.null_count():
        return series.to_numpy()
    if isinstance(dtype, nw.Enum):
        return pd.Categorical(series.to_list(), dtype.categories)
    # The categories of Polars' Categorical are shared among frames, and have no order.
    if dtype == nw.Categorical and not series.implementation.is_polars():
        return pd.Categorical(series.to_list(), series.cat.get_categories().to_list())
    values = series.to_list()
    if dtype in (nw.List, nw.Array):
        values = [value if value is None else tuple(value) for value in values]
    column = object_array(values)
    if series.null_count():
        column[series.is_null().to_numpy()] = np.nan  # as in pandas; None would be a weight of 1
    return pd.Series(column, dtype=object)


def frame_of_columns(columns: Mapping[Any, Any]) -> pd.DataFrame:
    """Return a dict of lists, arrays, or columns of any library as a DataFrame."""

    def convert(values: Any) -> Any:
        if hasattr(values, "to_pylist") or is_instance(values, "polars", "Series"):
            values = [np.nan if value is None else value for value in plain_list(values)]
        # Lists are kept as objects, or a name such as 7 would become 7.0 beside 2.5.
        return pd.Index(object_array(values), dtype=object) if isinstance(values, list) else values

    return pd.DataFrame({key: convert(values) for key, values in columns.items()})


def numbers_of(frame: pd.DataFrame) -> Any:
    """Return the values of a frame, with NaN for every kind of missing value."""
    if all(isinstance(dtype, np.dtype) and dtype.kind != "O" for dtype in frame.dtypes):
        return frame.to_numpy()
    return np.where(frame.isna().to_numpy(dtype=bool), np.nan, frame.to_numpy(dtype=object))
