"""The flows of nodes between communities."""

import numpy as np
from matplotlib.axes import Axes

from ..inference.slices import SliceComparison
from ..measures.inputs import check_partition
from ..measures.tallies import Flows, Pieces, flows, pieces
from ..partition import Partition
from ..support.types import FloatArray, IntArray
from . import canvas
from .colors import Colors, color_table
from .ordering import community_ranks
from .periods import mark_periods, periods_of
from .slice_axes import slice_axis

_BAR_WIDTH = 0.25


def alluvial(
    partition: Partition,
    ax: Axes | None = None,
    *,
    colors: Colors = None,
    legend: bool = True,
    states: SliceComparison | None = None,
) -> Axes:
    """Draw each slice's communities as bars, and the nodes that pass between them as ribbons.

    Heights count nodes, and a ribbon has the colour of the community that it leaves. Nodes that
    enter or leave the network have no ribbon on that side. The arguments are those of
    :func:`timeline`.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph(4)] * 2), [[0, 0, 0, 0], [0, 0, 1, 1]])
    >>> ms.plot.alluvial(P).get_ylabel()
    'nodes'
    """
    M = check_partition(partition).graph
    table = color_table(partition, colors)
    periods = None if states is None else periods_of(states, M)
    parts, links = pieces(partition), flows(partition)
    if not len(partition):
        raise ValueError("there are no nodes to draw")
    ranks = community_ranks(partition)[parts.community]
    gap = 0.15 * np.bincount(M.slice_index).max() / max(np.bincount(parts.slice).max() - 1, 3)
    totals = np.bincount(parts.slice, parts.size + gap) - gap
    top = (
        canvas.offsets(parts.slice, ranks, parts.size + gap)
        + (totals.max() - totals[parts.slice]) / 2
    )

    width = np.clip(2.5 + 0.7 * len(M.slices), 4, 11)
    ax = canvas.axes(ax, width, np.clip(0.12 * np.bincount(parts.slice).max(), 4, 9))
    ribbons = _ribbons(parts, links, top)
    # Among hundreds of narrow bars, pale ribbons would make stripes.
    alpha = np.interp(len(M.slices), (20, 80), (0.5, 0.85))
    canvas.fill(ax, ribbons, parts.community[links.source], table, alpha=alpha)
    bars = canvas.rectangles(parts.slice, _BAR_WIDTH, top, top + parts.size)
    canvas.fill(ax, bars, parts.community, table)
    ax.set_ylim(1.02 * totals.max(), -0.02 * totals.max())
    canvas.ruler_axis(ax, totals.max() / 2, totals.max(), "nodes")
    slice_axis(ax, M)
    if periods:
        mark_periods(ax, periods)
    _number_bars(ax, parts, top, table)
    if legend:
        canvas.community_legend(ax, partition, table)
    return ax


def _ribbons(parts: Pieces, links: Flows, top: FloatArray) -> FloatArray:
    """Return the outlines of the flows, ordered at each bar so that they do not cross there."""

    def ends(here: IntArray, there: IntArray) -> FloatArray:
        unlinked = parts.size - np.bincount(here, links.size, len(top))
        starts: FloatArray = (top + unlinked / 2)[here]
        return starts + canvas.offsets(here, top[there], links.size)

    left = parts.slice[links.source] + _BAR_WIDTH / 2
    starts, stops = ends(links.source, links.target), ends(links.target, links.source)
    return canvas.ribbons(left, left + 1 - _BAR_WIDTH, starts, stops, links.size)


def _number_bars(ax: Axes, parts: Pieces, top: FloatArray, table: FloatArray) -> None:
    """Write each community's number on its tallest bar, if there is room."""
    x_scale, y_scale = canvas.points_per_unit(ax)
    order = np.lexsort((-parts.size, parts.community))
    tallest = order[np.diff(parts.community[order], prepend=-1) != 0]
    for piece in tallest[parts.size[tallest] * y_scale >= canvas.LINE_HEIGHT]:
        label = parts.community[piece]
        if len(str(label)) * canvas.LETTER_WIDTH <= _BAR_WIDTH * x_scale:
            middle = top[piece] + parts.size[piece] / 2
            canvas.write_in(ax, parts.slice[piece], middle, label, table[label])
