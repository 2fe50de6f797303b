"""Rows of a table that lack a node, a slice or a weight."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from ...support.types import FloatArray
from ..files import NoEdgesError
from ..marks import MISSING
from ..source import Source
from .cells import Column, as_numbers
from .dates import is_date, is_number
from .layout import Cells

_ENDS = ("source", "target", "node")


def complete_rows(
    body: Cells,
    titles: Mapping[int, str],
    weight: int | None,
    source: Source,
    optional: Collection[int | None] = (),
) -> tuple[dict[int, Column], FloatArray]:
    """Return columns and weights as `body.columns` does, heeding `nan_policy`.

    The `optional` columns may have gaps.
    """
    options = source.options
    if options.nan_policy != "omit":
        columns, weights = body.columns(titles, weight, options.decimal)
        for place in columns.keys() - optional:
            _mind_marks(columns[place], columns.values(), source)
        return columns, weights
    wanted = {**titles} if weight is None else {**titles, weight: "weight"}
    columns, weights = body.columns(wanted, None, options.decimal)
    kept = np.ones(len(weights), dtype=bool)
    for place in columns.keys() - optional:
        column = columns[place]
        kept &= ~(
            column.gaps()
            if place == weight or _marks(column, columns.values())
            else column.gaps({""})
        )
    if not kept.any():
        raise NoEdgesError
    source.account.count(
        np.count_nonzero(~kept),
        "row",
        "lacks a value, and is left out",
        "lack a value, and are left out",
    )
    columns = {place: column.rows(kept) for place, column in columns.items()}
    if weight is None:
        return columns, weights[kept]
    column = columns.pop(weight)
    return columns, as_numbers(column, options.decimal, body.delimiter)[column.codes]


def _marks(column: Column, columns: Iterable[Column]) -> list[int]:
    """Return the places of marks such as NA among numbers or dates. Among names they are names."""
    marks = [place for place, text in enumerate(column.texts) if text and text.lower() in MISSING]
    if not marks:
        return []
    peers = [each for each in columns if each.title in _ENDS] if column.title in _ENDS else [column]
    others = [text for peer in peers for text in peer.texts if text.lower() not in MISSING]
    return marks if others and all(is_number(text) or is_date(text) for text in others) else []


def _mind_marks(column: Column, columns: Iterable[Column], source: Source) -> None:
    for place in _marks(column, columns)[:1]:
        if source.options.nan_policy == "raise":
            column.refuse(place, "is missing")
        if column.title not in _ENDS or source.options.node_type != "text":
            source.doubt(
                f"the {column.title} {column.texts[place]!r} is read as a name, but the others are "
                "numbers or dates; pass nan_policy='omit' to leave out the rows that lack one"
            )
