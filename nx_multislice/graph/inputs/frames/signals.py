"""Reading time series, in whatever form, into an array of times × nodes."""

import re
from collections.abc import Hashable, Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from ....support.types import FloatArray
from ...connectivity import rescaled
from ...input_warnings import warn_of_input
from ...type_checks import is_frame, is_instance
from ..axes import axis_labels, labelled_axis
from ..slice_data import check_names

_TIME_COLUMN = re.compile(r"time|timestamp|datetime|date", re.I)
_COUNTING_COLUMN = re.compile(r"year|frame|index|Unnamed: 0|", re.I)
_CLEARLY_SMOOTHER = 0.1
_ISO_DATE = re.compile(r"\d{4}-\d\d")


class Signals(NamedTuple):
    """Values by time and node, with NaN for those that are missing."""

    values: FloatArray
    nodes: Sequence[Hashable]
    times: Sequence[Hashable]


def read_signals(series: Any, time: int | None = None) -> Signals:
    """Read an array, a frame, a dict of columns, or an xarray array or data set.

    `time` is the axis of time, if the user has named it.
    """
    nodes = times = None
    if is_instance(series, "xarray", "Dataset"):
        series = series.to_dataarray("node")
    if is_instance(series, "xarray", "DataArray") and series.ndim == 2:
        series = series.T if (_time_axis(series) if time is None else time) else series
        series, times, nodes = series.to_numpy(), axis_labels(series, 0), axis_labels(series, 1)
    elif isinstance(series, Mapping) or is_frame(series):
        series, nodes, times = _read_frame(series, bool(time))
    elif time and np.ndim(series) == 2:
        series = np.ma.asanyarray(series).T
    try:
        if np.iscomplexobj(series):
            raise TypeError("it holds complex ones; pass their real parts or magnitudes")
        values = np.asarray(np.ma.asarray(series, dtype=np.float64).filled(np.nan))
    except (TypeError, ValueError) as error:
        raise ValueError(f"series must hold only numbers: {error}") from None
    if values.ndim != 2:
        raise ValueError(f"series must have the shape (times, nodes), not {values.shape}")
    if times is None or len(set(times)) < len(times):
        times = list(range(len(values)))
    if nodes is not None:
        check_names(nodes, times[0] if times else 0)
    return Signals(values, range(values.shape[1]) if nodes is None else nodes, times)


def seems_transposed(signals: Signals) -> bool:
    """Tell whether there are more nodes than times, and nothing shows that this is meant."""
    values, nodes, times = signals
    if not 2 <= len(times) < len(nodes) or _is_date(times[0]):
        return False
    if isinstance(nodes[0], str) and not isinstance(times[0], str):
        return False
    # Most signals are smooth in time, and far less so from one node to the next.
    return _smoothness(values) < max(_smoothness(values.T), 0) + _CLEARLY_SMOOTHER


def _smoothness(values: FloatArray) -> float:
    """Return the correlation of each row with the next."""
    centred = np.ma.masked_invalid(rescaled(values)).anom(axis=0).filled(0)
    return float((centred[1:] * centred[:-1]).sum() / ((centred**2).sum() or 1))


def _time_axis(array: Any) -> int:
    axis = labelled_axis(array)
    if axis is None and array.dims != ("dim_0", "dim_1"):
        warn_of_input(
            f"either axis of series could be time, and the first, {array.dims[0]!r}, is taken. "
            f"Name the right one, as with series.rename({{{array.dims[0]!r}: 'time'}})"
        )
    return axis or 0


def _read_frame(series: Any, by_row: bool) -> tuple[Any, list[Hashable], list[Hashable]]:
    import pandas as pd

    from .columns import frame_of_columns, numbers_of, to_pandas

    frame = frame_of_columns(series) if isinstance(series, Mapping) else to_pandas(series)
    if by_row:
        if frame.size and isinstance(frame.iloc[0, 0], str):  # the names of the nodes
            frame = frame.set_index(frame.columns[0])
        frame = frame.T
    if len(frame) and frame.columns.is_unique and frame.index.dtype.kind in "iu":
        dated = [name for name, value in frame.iloc[0].items() if _is_date(value)]
        named = [name for name in frame if _is_time_column(str(name), frame[name])]
        if found := [*dict.fromkeys(dated[:1] + named)]:
            frame = frame.set_index(found[0]).drop(columns=found[1:])
    index = frame.index
    in_order = index.is_monotonic_increasing or index.is_monotonic_decreasing
    if isinstance(index, pd.DatetimeIndex) and not in_order:
        warn_of_input(
            "the rows of series are not in order of time, and windows take them as they stand. "
            "Sort them, or to keep this reading drop their times"
        )
    return numbers_of(frame), frame.columns.tolist(), index.tolist()


def _is_date(value: object) -> bool:
    is_written = isinstance(value, str) and bool(_ISO_DATE.match(value))
    return is_written or isinstance(value, date | timedelta)


def _is_time_column(name: str, column: Any) -> bool:
    if _COUNTING_COLUMN.fullmatch(name):
        first, *rest = column.tolist()
        return isinstance(first, int) and rest == list(range(first + 1, first + len(column)))
    return bool(
        _TIME_COLUMN.fullmatch(name) and column.is_monotonic_increasing and column.is_unique
    )
