"""Edges and nodes that live for spells of time, cut into slices."""

import math
from bisect import bisect
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...graph.stack import Stack, stack_edges
from ...graph.windows.choice import is_auto
from ...graph.windows.cutting import Events
from ...graph.windows.epochs import UNIX_UNITS
from ...support.checks import check_memory, check_slice_count
from ...support.types import FloatArray, IntArray
from ..account import Account
from ..files import NoEdgesError
from ..network import Network, with_attributes
from ..options import AUTO
from ..source import Source
from ..tables.slices import are_too_many
from ..tables.windows import chosen_window, stack_windows

# From a time up to another, which is left out. Either may be infinite.
Spell = tuple[float, float]
ALWAYS = (-math.inf, math.inf)
_BYTES_PER_ROW = 100
_WIDER = "Cut time into longer slices with window="


def instant(time: float) -> Spell:
    return time, math.nextafter(time, math.inf)


def overlap(first: list[Spell], second: list[Spell]) -> list[Spell]:
    """Return the times that two sorted lists of spells have in common."""
    found, i, j = [], 0, 0
    while i < len(first) and j < len(second):
        start, end = max(first[i][0], second[j][0]), min(first[i][1], second[j][1])
        if start < end:
            found.append((start, end))
        i, j = (i + 1, j) if first[i][1] == end else (i, j + 1)
    return found


def apart(spells: Iterable[Spell]) -> list[Spell]:
    """Return sorted spells that cover the same times, and none of them twice."""
    found: list[Spell] = []
    for start, end in sorted(spells):
        if found and start < found[-1][1]:
            found[-1] = (found[-1][0], max(end, found[-1][1]))
        elif start < end:
            found.append((start, end))
    return found


@dataclass
class Timeline:
    """Nodes and edges with their spells. Dates are counted in seconds from 1970."""

    nodes: list[Hashable]
    lives: list[list[Spell]]  # of each node, which is also present wherever it has an edge
    directed: bool
    is_dated: bool = False
    tick: float = 1  # the least step of time
    edges: list[tuple[int, int, float, float, float]] = field(default_factory=list)
    # For each attribute that changes: a node, a spell, and its value then.
    values: dict[str, list[tuple[int, Spell, Any]]] = field(default_factory=dict)

    def add(self, u: int, v: int, weight: float, spells: list[Spell] | None) -> None:
        """Add an edge. Without spells of its own, it lives as long as both its ends do."""
        spells = overlap(self.lives[u], self.lives[v]) if spells is None else spells
        self.edges += [(u, v, weight, *spell) for spell in spells]

    def add_changing(
        self,
        u: int,
        v: int,
        weights: list[tuple[float, float, float]],
        plain: float,
        life: list[Spell] | None,
    ) -> None:
        """Add an edge with a start, an end and a value for each of its weights.

        Where two of them meet the later one holds, and in the rest of its life it weighs `plain`.
        """
        starts, ends, values = zip(*sorted(weights), strict=True)
        spells = list(zip(starts, map(min, ends, [*starts[1:], math.inf]), strict=True))
        for spell in overlap(spells, life or [ALWAYS]):
            self.edges.append((u, v, values[bisect(starts, spell[0]) - 1], *spell))
        gaps = zip([-math.inf, *(end for _, end in spells)], [*starts, math.inf], strict=True)
        self.add(u, v, plain, overlap(list(gaps), life or []))

    def cut(self, source: Source, *, every_tick: bool = False) -> Network:
        """Return a slice for each window, or else for each tick or each change of the edges."""
        if not self.edges:
            raise NoEdgesError
        starts, ends = np.array(self.edges).T[3:]
        if source.options.window is None:
            cuts = (self._ticks if every_tick else self._changes)(starts, ends, source)
            return Network(self.at(cuts, self.names(cuts), source, keep_empty=False), "ordinal")
        if is_auto(source.options.window):
            source = source.with_options(window=self._chosen_window(source))
        cuts, grid = self._windows(starts, ends, source)
        stack = self.at(cuts, grid.slices, source, keep_empty=source.options.keep_empty)
        windows = tuple(grid.windows[grid.slice_position(name)] for name in stack.slices)
        return Network(replace(stack, windows=windows), "ordinal")

    def at(
        self, cuts: FloatArray, names: Sequence[Hashable], source: Source, *, keep_empty: bool
    ) -> Stack:
        """Return the slices that begin at `cuts`."""
        u, v, weights, starts, ends = np.array(self.edges).reshape(-1, 5).T
        rows, slices = _spread(starts, ends, cuts, source)
        kept = np.arange(len(cuts)) if keep_empty else np.unique(slices)
        if not len(kept):
            raise NoEdgesError
        source.account.count(
            len(cuts) - len(kept),
            "slice",
            "without edges is left out",
            "without edges are left out",
        )
        lives = np.array(
            [(n, *spell) for n, life in enumerate(self.lives) for spell in life]
        ).reshape(-1, 3)
        alive, places = _spread(lives[:, 1], lives[:, 2], cuts, source)
        is_kept = np.isin(places, kept)
        stack = stack_edges(
            self.nodes,
            [names[place] for place in kept.tolist()],
            u.astype(int)[rows],
            v.astype(int)[rows],
            np.searchsorted(kept, slices),
            weights[rows],
            self.directed,
            present=(lives[alive[is_kept], 0].astype(int), np.searchsorted(kept, places[is_kept])),
        )
        attributes = {}
        for title, values in self.values.items():
            values = sorted(values, key=lambda row: row[1])  # in a slice, the last one holds
            starts, ends = np.array([spell for _, spell, _ in values]).T
            rows, places = _spread(starts, ends, cuts, source)
            attributes[title] = {
                (self.nodes[values[row][0]], names[place]): values[row][2]
                for row, place in zip(rows.tolist(), places.tolist(), strict=True)
            }
        return with_attributes(stack, attributes)

    def names(self, cuts: FloatArray) -> Sequence[Hashable]:
        """Return the numbers or dates that name some times."""
        if self.is_dated:
            return list(_as_dates(cuts))
        return [int(cut) for cut in cuts] if not (cuts % 1).any() else list(cuts.tolist())

    def _bounds(self, starts: FloatArray, ends: FloatArray) -> FloatArray:
        """Return the first and the last time at which the file says that something is there."""
        for spells in ([*zip(starts, ends, strict=True)], [s for life in self.lives for s in life]):
            times = [t for a, b in spells for t in (a, max(a, self._before(b))) if math.isfinite(t)]
            if times:
                return np.array([min(times), max(times)])
        return np.zeros(2)

    def _before(self, end: float) -> float:
        if math.isinf(end):
            return end
        return end - self.tick if end % self.tick == 0 else math.nextafter(end, -math.inf)

    def _ticks(self, starts: FloatArray, ends: FloatArray, source: Source) -> FloatArray:
        source.account.say("slices", "one for each time")
        if (ends - starts == self.tick).all():
            cuts = np.unique(starts)
            check_slice_count(len(cuts), source.options.max_slices, _WIDER)
            return cuts
        first, last = self._bounds(starts, ends)
        if np.isinf(ends).any():
            last = max(
                [
                    last,
                    *(
                        t
                        for life in self.lives
                        for a, b in life
                        for t in (a, b - self.tick)
                        if t < math.inf
                    ),
                ]
            )
        check_slice_count(int(last - first) + 1, source.options.max_slices, _WIDER)
        return np.arange(first, last + 1)

    def _changes(self, starts: FloatArray, ends: FloatArray, source: Source) -> FloatArray:
        source.account.say("slices", "cut wherever an edge begins, ends or changes")
        lasting = ends[ends > np.nextafter(starts, np.inf)]
        cuts = np.unique(np.concatenate([starts, lasting]))
        cuts = cuts[np.isfinite(cuts)]
        if not len(cuts):
            return self._bounds(starts, ends)[:1]
        # Edges that are always there do not reach beyond the times of the others.
        if cuts[-1] not in starts and not (np.isfinite(starts) & np.isinf(ends)).any():
            cuts = cuts[:-1]
        if (np.isinf(starts) & np.isfinite(ends)).any():
            first = min(cuts.min(initial=np.inf), ends.min())
            cuts = np.append(first - self.tick, cuts)
        check_slice_count(len(cuts), source.options.max_slices, _WIDER)
        if are_too_many(len(cuts), len(starts)) and source.options.slice == AUTO:
            column = source.account.time_column or "'time'"
            raise ValueError(
                f"its edges change at {len(cuts):,} times; cut them with window='auto' or a "
                f"length, pass slice=None for one slice, or pass slice={column} for a slice at "
                "each change"
            )
        return cuts

    def _chosen_window(self, source: Source) -> Any:
        """Return the width that suits the times at which the edges begin."""
        u, v, weights, starts, _ = (
            np.array([e for e in self.edges if math.isfinite(e[3])]).reshape(-1, 5).T
        )
        if not len(starts):
            raise ValueError("no edge has a beginning to choose by; pass window= as a length")
        times = pd.Series(self._typed(starts))
        events = Events(self.nodes, u.astype(int), v.astype(int), weights, self.directed, times)
        return chosen_window(events, source)

    def _typed(self, times: FloatArray) -> Any:
        """Return times as dates, as ints or as they are."""
        if self.is_dated:
            return _as_dates(times)
        return (
            times.astype(np.int64) if not (times % 1).any() and abs(times).max() < 2**62 else times
        )

    def _windows(
        self, starts: FloatArray, ends: FloatArray, source: Source
    ) -> tuple[FloatArray, Stack]:
        """Return where the windows begin, and a stack that has a slice for each."""
        bounds = self._bounds(starts, ends)
        spanning = replace(source.with_options(keep_empty=True), account=Account())
        node = np.zeros(2, dtype=int)
        limits = pd.Series(self._typed(bounds), ["first", "last"])
        grid = stack_windows(Events([0], node, node, np.ones(2), False, limits), spanning)
        names: Any = grid.slices
        source.account.say("slices", f"windows of {source.options.window}, from {names[0]}")
        if not isinstance(names[0], pd.Timestamp):
            return np.array(names, dtype=float), grid
        if not (self.is_dated or UNIX_UNITS["s"] <= bounds[1] < UNIX_UNITS["ms"]):
            raise ValueError("the times are not in seconds; pass window= as a number in their unit")
        return np.array([name.timestamp() for name in names]), grid


def _as_dates(seconds: FloatArray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.round(seconds * 1000).astype("datetime64[ms]"))


def _spread(
    starts: FloatArray, ends: FloatArray, cuts: FloatArray, source: Source
) -> tuple[IntArray, IntArray]:
    """Return a row for each slice that a spell reaches into: the spell, and the slice."""
    first = np.maximum(np.searchsorted(cuts, starts, side="right") - 1, 0)
    counts = np.maximum(np.searchsorted(cuts, ends) - first, 0)
    total = counts.sum(dtype=float)
    work = f"placing {total:,.0f} edges or nodes in slices"
    check_memory(total * _BYTES_PER_ROW, work, source.options.max_memory)
    rows = np.repeat(np.arange(len(starts)), counts)
    return rows, first[rows] + np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
