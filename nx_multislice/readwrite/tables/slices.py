"""Slices from the cells that name them."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ...graph.ordering import in_slice_order
from ...graph.stack import gather, positions_of
from ...support.checks import check_slice_count
from ...support.types import BoolArray, IntArray
from ..options import Options
from .cells import Column, as_numbers, as_values, first_spellings
from .dates import as_dates, is_date, is_number
from .names import USUAL_NAMES


def has_evident_order(names: Sequence[Hashable]) -> bool:
    """Tell whether names are numbers or dates, or differ only in their numbers."""
    texts = [name for name in names if isinstance(name, str)]
    return all(map(is_number, texts)) or len({re.sub(r"\d+", "0", text) for text in texts}) == 1


def slice_names(texts: list[str], options: Options) -> list[Hashable]:
    """Return the numbers, dates or words that some slices are named by."""
    places = np.arange(len(texts))
    if texts and all(map(is_date, texts)):
        try:
            return list(as_dates(Column("slice", texts, places, places), options))
        except ValueError:
            return list(texts)
    return as_values(texts)


def are_too_many(n_times: int, n_rows: int) -> bool:
    """Tell whether times are those of events, which call for windows, and not of snapshots."""
    return n_times > 500 or (n_times > 50 and n_rows < 10 * n_times)


def usual_coupling(key: str, slices: Sequence[Hashable]) -> str:
    """Return the coupling for slices from a column whose simplified name is `key`."""
    in_time = key != "slice" and key in USUAL_NAMES["slice"] | USUAL_NAMES["time"]
    ordinal = in_time or (key not in USUAL_NAMES["layer"] and has_evident_order(slices))
    return "ordinal" if ordinal else "categorical"


def read_slices(
    column: Column, delimiter: str, options: Options
) -> tuple[list[Hashable], IntArray]:
    """Return the slices that a column names, in order, and the place of each row's slice."""
    column.require_names()
    check_slice_count(
        len(set(column.texts)),
        options.max_slices,
        "Cut times into slices with window='auto' or a length",
    )
    if options.date_format is not None or 2 * sum(map(is_date, column.texts)) > len(column.texts):
        seen = list(as_dates(column, options))
    elif any("," in text for text in column.texts) and all(map(is_number, column.texts)):
        seen = as_numbers(column, options.decimal, delimiter).tolist()
    else:
        seen = as_values(first_spellings(column.texts))
    names = in_slice_order(list(dict.fromkeys(seen)))
    place = positions_of(names)
    return names, gather(np.array([place[name] for name in seen], dtype=np.int32), column.codes)


def direction_by_slice(
    directed: BoolArray, slice_index: Any, count: int, column: Column
) -> BoolArray:
    """Return the direction of each slice, from that of each row or of all rows."""
    flags = np.full(count, directed[0])
    if directed.any() != directed.all():
        slice_index = np.broadcast_to(slice_index, len(directed))
        flags[slice_index[::-1]] = directed[::-1]
        for line in column.lines[flags[slice_index] != directed]:
            raise ValueError(
                f"{column.unit} {line}: directed and undirected edges share a slice; "
                "pass directed=True or directed=False"
            )
    return flags
