"""Gephi's tables, whose cells list times as ``<[2019, 2020]>`` and weights as ``<[2019, 0.5]>``."""

from collections.abc import Hashable, Iterable

import numpy as np

from ...support.types import FloatArray, IntArray
from ..network import Network
from ..options import AUTO
from ..source import Source
from ..tables.cells import Column, number_on_line
from .clock import Clock, Span, bracketed
from .spells import ALWAYS, Timeline, apart

_EMPTY = ("", "<empty>", "<>")


def from_time_sets(
    nodes: list[Hashable],
    ends: list[IntArray],
    times: Column | None,
    weights: Column | FloatArray,
    directed: bool,
    source: Source,
) -> Network:
    """Return the network of edges that have sets of times, weights that change, or both."""
    if source.options.step is not None:
        raise ValueError("step= does not apply to sets of times")
    changes = _changes(weights) if isinstance(weights, Column) else []
    stamped = any(span.start == span.end and len(cells) == 2 for c in changes for cells, span in c)
    lives = _lives(times, stamped, source) if times is not None else []
    spans = [span for life in lives for span in life] + [s for c in changes for _, s in c]
    clock = Clock(spans)
    timeline = Timeline(nodes, [[] for _ in nodes], directed, clock.is_dated, clock.tick)
    for row, (u, v) in enumerate(zip(ends[0].tolist(), ends[1].tolist(), strict=True)):
        life = apart(map(clock.spell, lives[times.codes[row]])) if times is not None else []
        if not isinstance(weights, Column):
            timeline.add(u, v, weights[row], life or [ALWAYS])
        elif timed := changes[weights.codes[row]]:
            values = [(*clock.spell(s), number_on_line(cells[-1], s.line)) for cells, s in timed]
            timeline.add_changing(u, v, values, 1, life)
        else:
            timeline.add(u, v, 1, life or [ALWAYS])
    if source.options.slice is None or source.one_slice:
        source.account.say("changes", "the times are merged")
        return Network(timeline.at(np.array([-np.inf]), [0], source, keep_empty=True), "ordinal")
    return timeline.cut(source)


def _groups(column: Column) -> Iterable[list[tuple[list[str], Span]]]:
    """Yield the brackets in each distinct cell."""
    lines = column.lines[np.unique(column.codes, return_index=True)[1]].tolist()
    for place, (text, line) in enumerate(zip(column.texts, lines, strict=True)):
        groups = bracketed(text, line)
        if not groups and text not in _EMPTY:
            column.refuse(place, "is not a set such as <[2019, 2020]>")
        yield groups


def _changes(weights: Column) -> list[list[tuple[list[str], Span]]]:
    """Return the brackets of each cell, which hold a time or an interval, and then a weight."""
    changes = list(_groups(weights))
    for place, groups in enumerate(changes):
        if any(len(cells) not in (2, 3) for cells, _ in groups):
            weights.refuse(place, "is not a time and a weight, such as <[2019, 0.5]>")
    return [
        [(cells, span if cells[2:] else span._replace(end=span.start)) for cells, span in groups]
        for groups in changes
    ]


def _lives(times: Column, has_stamped_weights: bool, source: Source) -> list[list[Span]]:
    """Return the spans of each cell.

    Gephi spells two moments as it spells an interval, but one file holds only one of the kinds.
    """
    cells = list(_groups(times))
    are_pairs = all(len(each) == 2 for groups in cells for each, _ in groups)
    if are_pairs and not has_stamped_weights and source.options.until == AUTO:
        source.account.say("slices", "each pair of times is an interval")
        return [[span for _, span in groups] for groups in cells]
    return [[Span(t, t, span.line) for each, span in groups for t in each] for groups in cells]
