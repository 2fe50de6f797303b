"""Parquet files, which hold a table with named and typed columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...support.types import FloatArray
from ..files import NoEdgesError, optional_library, parsing
from ..network import Network
from ..slicing.edge_tables import from_layout
from ..slicing.signals import check_signals, correlate
from ..source import Source
from ..tables.cells import Column, as_numbers, as_text
from ..tables.layout import Layout

_SAMPLE_ROWS = 200
_BYTES_PER_CELL = 8


def recognise(source: Source) -> bool:
    return source.data.startswith(b"PAR1") and b"\0" in source.data


def read(source: Source) -> Network:
    """Return the network of a table of edges, or of signals if that format was asked for."""
    parquet = optional_library("pyarrow.parquet", "parquet")
    with parsing("Parquet"):
        reader = optional_library("pyarrow", "parquet").BufferReader(source.data)
        facts = parquet.read_metadata(reader)
        groups = [facts.row_group(number) for number in range(facts.num_row_groups)]
        n_rows = max(facts.num_rows, sum(group.num_rows for group in groups))
        size = sum(group.total_byte_size for group in groups)
        # A long text that repeats is stored once, and so it is kept.
        texts = [each.path for each in facts.schema if each.physical_type == "BYTE_ARRAY"]
    source.options.check_size(max(size, n_rows * facts.num_columns * _BYTES_PER_CELL), "its table")
    if source.asked == "timeseries":
        check_signals(facts.num_columns - 1, source)
    with parsing("Parquet"):
        table = parquet.ParquetFile(reader, read_dictionary=texts).read(use_threads=False)
        table.validate(full=True)
        frame = table.to_pandas(use_threads=False)
    if source.asked == "timeseries":
        return correlate(frame, source)
    if frame.empty:
        raise NoEdgesError
    frame = frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)
    header = [str(name) for name in frame.columns]
    is_numbered = header == [str(place) for place in range(len(header))]
    return from_layout(Layout(None if is_numbered else header, _Frame(frame)), source)


@dataclass(frozen=True)
class _Frame:
    """A data frame, with the face of a table of text."""

    frame: pd.DataFrame
    delimiter: str = ","

    @property
    def width(self) -> int:
        return len(self.frame.columns)

    @cached_property
    def sample(self) -> list[list[str]]:
        return _as_rows(self.frame.head(_SAMPLE_ROWS))

    @property
    def spread_sample(self) -> list[list[str]]:
        return _as_rows(self.frame.iloc[:: len(self.frame) // 10_000 + 1])

    def columns(
        self, titles: Mapping[int, str], weight: int | None, decimal: str | None
    ) -> tuple[dict[int, Column], FloatArray]:
        rows = np.arange(1, len(self.frame) + 1)
        columns = {p: _column(title, self.frame.iloc[:, p], rows) for p, title in titles.items()}
        if weight is None:
            return columns, np.ones(len(rows))
        values = self.frame.iloc[:, weight]
        if values.dtype.kind in "biuf":
            numbers = values.to_numpy(float, na_value=np.nan)
            if np.isfinite(numbers).all():
                return columns, numbers
        column = _column("weight", values, rows)
        return columns, as_numbers(column, decimal, self.delimiter)[column.codes]


def _column(title: str, values: pd.Series, rows: Any) -> Column:
    if title == "time" and values.dtype.kind in "Miuf" and not values.isna().any():
        times = pd.DatetimeIndex(values) if values.dtype.kind == "M" else np.array(values)
        return Column(title, [], rows[:0], rows, "row", times)
    with parsing(f"a table whose {title} is a name or a number"):
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return Column(title, list(map(_text, distinct.tolist())), codes, rows, "row")


def _as_rows(frame: pd.DataFrame) -> list[list[str]]:
    return [list(map(_text, row)) for row in frame.itertuples(index=False, name=None)]


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return "" if pd.isna(value) is True else as_text(value).strip()
