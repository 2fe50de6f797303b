"""Communities as colours on a grid of nodes and slices."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..graph.stack import positions_of
from ..inference.slices import SliceComparison
from ..measures.inputs import check_partition
from ..measures.tallies import combine, tally
from ..partition import Partition
from ..support.checks import check_choice
from ..support.types import Array, FloatArray, IntArray
from . import canvas
from .colors import Colors, color_table, faded
from .ordering import community_ranks, node_ranks, sorted_groups
from .periods import mark_periods, periods_of
from .slice_axes import slice_axis

# On a page, more rows than this are each thinner than a point.
_MOST_VISIBLE_ROWS = 600
_CONFIDENCES = np.linspace(1, 0.5, 6)  # the steps of fading


class _Bars(NamedTuple):
    """Runs of one community down a slice's column."""

    slice: IntArray
    community: IntArray
    top: Array
    bottom: Array


def timeline(
    partition: Partition,
    ax: Axes | None = None,
    *,
    order: str | Iterable[Hashable] = "community",
    group_by: Any = None,
    compact: bool | None = None,
    colors: Colors = None,
    legend: bool = True,
    fade: bool = True,
    states: SliceComparison | None = None,
) -> Axes:
    """Draw a row for each node and a column for each slice, coloured by community.

    Cells are blank where a node is absent. Slice number ``s`` is at ``x = s``, and a dotted cut
    marks a gap in time, such as a night.

    Parameters
    ----------
    partition : Partition
    ax : Axes, optional
        By default those of a new figure.
    order : {"community", "arrival", "graph"} or list of nodes
        Sort the rows by the community that a node is in most often, by its first slice, or as in
        ``M.nodes``. A list gives the order, and only its nodes are drawn. Bands go by name, or
        with ``"arrival"`` by their first slice.
    group_by : str, dict, list of sets, or sequence, optional
        Gather the rows in labelled bands, by groups such as :func:`~.measures.recruitment` takes.
        A node whose attribute changes has a row in each of its groups.
    compact : bool, optional
        If true, nodes have no rows of their own: in each slice, those present share their group's
        band. This suits networks whose nodes come and go, and is the default with `group_by` if
        there are over 600 nodes and most cells would be blank.
    colors : list or dict, optional
        Colours for all communities, or a dict for some, in place of :func:`community_colors`.
    legend : bool
        Whether to list the largest communities.
    fade : bool
        Whether to draw the cells of an inferred partition paler where the confidence is lower.
    states : SliceComparison, optional
        The result of :func:`~nx_multislice.compare_slices` for the same graph. Its states are drawn
        as a strip on top, and its change points as black lines.

    Examples
    --------
    >>> M = ms.multiscale(ms.datasets.karate(), [0.5, 1, 2])
    >>> ax = ms.plot.timeline(ms.leiden_communities(M, omega=0.1, seed=0), group_by="club")
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Mr. Hi', 'Officer']
    """
    M = check_partition(partition).graph
    table = color_table(partition, colors)
    periods = None if states is None else periods_of(states, M)
    ranks = _ranks(partition, order)
    drawn = np.flatnonzero(ranks[M.node_index] >= 0)
    if not len(drawn):
        raise ValueError("there are no nodes to draw")
    groups, names = sorted_groups(M, group_by)
    if isinstance(order, str) and order == "arrival":
        arrivals = np.full(len(names), len(M.slices))
        np.minimum.at(arrivals, groups, M.slice_index)
        earliest_first = np.argsort(arrivals, kind="stable")
        groups, names = np.argsort(earliest_first)[groups], [names[g] for g in earliest_first]
    used, groups = np.unique(groups[drawn], return_inverse=True)
    nodes, slices, labels = M.node_index[drawn], M.slice_index[drawn], partition.membership[drawn]
    if compact is None:
        n_rows = np.count_nonzero(ranks >= 0)
        is_sparse = 2 * len(drawn) < n_rows * len(M.slices)
        compact = bool(group_by is not None and n_rows > _MOST_VISIBLE_ROWS and is_sparse)
    confidence = getattr(partition, "confidence", None) if fade else None
    shades, shade_table = _shades(labels, table, None if confidence is None else confidence[drawn])
    if compact:
        order_of = community_ranks(partition)
        bars, borders = _shared_bands(groups, slices, labels, order_of)
        steps = len(shade_table) // len(table)
        shade_order = (steps * order_of[:, None] + np.arange(steps)).ravel()
        shaded = _shared_bands(groups, slices, shades, shade_order)[0]
    else:
        rows = combine(groups, ranks[nodes])
        bars, shaded = _runs(rows, slices, labels), _runs(rows, slices, shades)
        borders = np.r_[0, np.cumsum(np.bincount(tally(groups, rows)[0]))] - 0.5

    n_names = len(used) if compact else borders[-1]
    width, height = np.clip([3 + 0.3 * len(M.slices), 1.5 + 0.14 * n_names], (4, 3.5), (10, 8.5))
    is_new, ax = ax is None, canvas.axes(ax, width, height)
    canvas.fill(ax, canvas.rectangles(shaded.slice, 1, *shaded[2:]), shaded.community, shade_table)
    ax.set_ylim(borders[-1], borders[0])
    ax.grid(False)
    if group_by is not None:
        # Among rows with blank cells, a white rule would pass for absence.
        rule = "white" if compact else "black"
        canvas.band_axis(ax, "y", borders, [names[group] for group in used], group_by, rule)
    elif compact:
        ax.set_ylabel("share of nodes")
        ax.set_yticks(borders[0] + np.ptp(borders) * np.array([0, 0.5, 1]), ["1", "0.5", "0"])
    else:
        canvas.node_axis(ax, "y", [M.nodes[node] for node in tally(rows, nodes)[1]])
    if legend:
        is_faded = bool((shade_table[shades] != table[labels]).any())
        canvas.community_legend(ax, partition, table, np.unique(labels), is_faded)
    if is_new:
        canvas.make_room_for_names(ax)
    slice_axis(ax, M)
    if periods:
        mark_periods(ax, periods)
    _number_blocks(ax, bars, table)
    return ax


def _ranks(partition: Partition, order: str | Iterable[Hashable]) -> IntArray:
    """Return each node's place in the order, or -1 if it is not to be drawn."""
    nodes = partition.graph.nodes
    if isinstance(order, str):
        check_choice("order", order, ("community", "arrival", "graph"))
        if order == "graph":
            return np.arange(len(nodes))
        return node_ranks(partition, by_community=order == "community")
    places, known = positions_of(order), set(nodes)
    for node in places:
        if node not in known:
            raise ValueError(f"order lists {node!r}, which is not a node of this graph")
    return np.array([places.get(node, -1) for node in nodes])


def _shades(
    labels: IntArray, table: FloatArray, confidence: FloatArray | None
) -> tuple[IntArray, FloatArray]:
    """Return each node-slice's shade, and the shades: each community's colour, paler by steps."""
    if confidence is None:
        return labels, table
    steps = np.abs(confidence[:, None] - _CONFIDENCES).argmin(axis=1)
    count = len(_CONFIDENCES)
    shades = faded(np.repeat(table, count, axis=0), np.tile(_CONFIDENCES, len(table)))
    return count * labels.astype(np.int64) + steps, shades


def _runs(rows: IntArray, slices: IntArray, labels: IntArray) -> _Bars:
    order = np.lexsort((rows, slices))
    rows, slices, labels = rows[order], slices[order], labels[order]
    breaks = (np.diff(rows) != 1) | (np.diff(slices) != 0) | (np.diff(labels) != 0)
    starts, ends = np.r_[True, breaks], np.r_[breaks, True]
    return _Bars(slices[starts], labels[starts], rows[starts] - 0.5, rows[ends] + 0.5)


def _shared_bands(
    groups: IntArray, slices: IntArray, labels: IntArray, ranks: IntArray
) -> tuple[_Bars, Array]:
    """Divide the band of each group, one unit high, among its communities in each slice."""
    group, where, rank, size = tally(groups, slices, ranks[labels])
    cell = combine(group, where)
    totals = np.bincount(cell, size)
    above = np.cumsum(size) - size - (np.cumsum(totals) - totals)[cell]
    top = group - 0.5 + above / totals[cell]
    bars = _Bars(where, np.argsort(ranks)[rank], top, top + size / totals[cell])
    return bars, np.arange(group.max() + 2) - 0.5


def _number_blocks(ax: Axes, bars: _Bars, table: FloatArray) -> None:
    """Write each community's number on it where there is room, so that colour is not all."""
    x_scale, y_scale = canvas.points_per_unit(ax)
    height = canvas.LINE_HEIGHT / y_scale
    tall = np.flatnonzero(bars.bottom - bars.top >= height)
    for label in np.unique(bars.community[tall]).tolist():
        own = _Bars(*(column[tall[bars.community[tall] == label]] for column in bars))
        needed = len(str(label)) * canvas.LETTER_WIDTH / x_scale
        centrality = np.abs(own.slice - own.slice.mean())
        for bar in np.lexsort((centrality, own.top - own.bottom))[:50]:
            x, y = own.slice[bar], (own.top[bar] + own.bottom[bar]) / 2
            beneath = np.arange(round(x - needed / 2), round(x + needed / 2) + 1)
            level = np.abs((own.top + own.bottom) / 2 - y) <= (own.bottom - own.top - height) / 2
            if np.isin(beneath, own.slice[level]).all():
                canvas.write_in(ax, x, y, label, table[label])
                break
