"""From timestamped events to a `MultisliceGraph` of time windows."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from ...support.checks import MAX_COUPLINGS, MAX_SLICES
from ...support.display import notify
from ..coupling_rules import Coupling
from ..inputs.slice_data import check_sums
from ..multislice import MultisliceGraph, graph_from_stack
from ..windows.choice import choose_window, is_auto
from ..windows.clocks import Windowing
from ..windows.cutting import Events, stack_events
from .tables import as_frame, find_column, read_column, read_ends, read_weights


def from_events(
    table: Any,
    *,
    source: Hashable = "source",
    target: Hashable = "target",
    time: Hashable = "time",
    until: Hashable = None,
    window: Any,
    step: Any = None,
    weight: Hashable = None,
    directed: bool = False,
    start: Any = None,
    end: Any = None,
    keep_empty: bool = False,
    coupling: str | Coupling = "ordinal",
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
    max_memory: float | None = None,
) -> MultisliceGraph:
    """Return the graph of timestamped events, with a slice for each window of time.

    Window k covers ``start + k * step <= time < start + k * step + window``, and is named by its
    beginning. A node is in the windows where it has an event. Repeated events add up.

    Parameters
    ----------
    table : data frame of any library, dict of columns, or list of rows
        Rows without column names are (source, target, time), then until and weight if these are
        given.
    source, target, time : column name
        Times are numbers, datetimes, or dates as ISO 8601 text. If `window` is a duration,
        numbers may be Unix times in seconds, milliseconds, microseconds or nanoseconds.
    until : column name, optional
        For ties that last, the time at which each ends. A tie counts once in every window that it
        overlaps, from `time` up to but not including `until`. Without a value it never ends.
    window : number, str, timedelta or pandas offset
        The length of a window: a number for numeric times, and otherwise a duration such as
        ``"1h"`` or ``"7D"``, or a period of the calendar such as ``"1 month"``, ``"1Y"``,
        ``"W"`` or ``"YS-JUL"``. Days and longer periods follow the times' own zone.
        ``"auto"`` chooses a round window whose communities predict held-out pairs as
        well as any, and says so on a terminal or in a notebook.
    step : like `window`, optional
        The distance between windows, by default `window`. With a shorter step they overlap. With
        a longer one, the events between windows are left out.
    weight : column name, optional
        By default each event weighs 1.
    directed : bool
        Whether edges run from source to target.
    start : number or datetime, optional
        The beginning of the first window, by default the first event, or the beginning of its
        period of the calendar. No event may be earlier.
    end : number or datetime, optional
        The end of the observation, before which every event must begin. Ties that last are cut
        off at `start` and `end`. With `keep_empty`, there are windows all the way up to it.
    keep_empty : bool
        By default windows without events are left out, so the windows around them are coupled.
    coupling, max_slices, max_couplings
        As for :class:`MultisliceGraph`.
    max_memory : float, optional
        The bytes that overlapping windows may take, by default half the machine's memory.

    Examples
    --------
    >>> calls = [("a", "b", 0), ("b", "c", 4), ("a", "c", 25)]
    >>> ms.from_events(calls, window=10).slices
    (0, 20)
    >>> ms.from_events(calls, window=10, keep_empty=True).slices
    (0, 10, 20)
    >>> ms.from_events(calls, window=10, keep_empty=True, end=50).slices
    (0, 10, 20, 30, 40)
    >>> ms.from_events([("a", "b", 0, 3), ("b", "c", 1, 2)], until="until", window=1)
    <MultisliceGraph: 3 nodes, 3 slices, 7 node-slices, 4 edges, 4 couplings (ordinal)>
    >>> games = [("a", "b", "2023-09-02"), ("b", "c", "2024-01-08"), ("a", "c", "2024-08-31")]
    >>> [str(season.date()) for season in ms.from_events(games, window="YS-JUL").slices]
    ['2023-07-01', '2024-07-01']
    """
    frame = as_frame(table, [source, target, time, *[until] * (until is not None), weight])
    events = Events(
        *read_ends(frame, source, target),
        weights=read_weights(frame, weight),
        directed=bool(directed),
        times=read_column(frame, time, "time"),
        until=None if until is None else find_column(frame, until, "until"),
    )
    windowing = Windowing(window, step, start, end, keep_empty, max_slices, max_memory)
    if is_auto(window):
        choice = choose_window(events, windowing)
        notify(f"Chose window={choice.window!r}, because {choice.reason}.")
        windowing = replace(windowing, window=choice.window)
    stack = stack_events(events, windowing)
    check_sums(stack)
    return graph_from_stack(stack, coupling, max_couplings=max_couplings)
