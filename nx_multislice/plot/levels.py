"""The nested levels of an inferred partition."""

from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..inference import InferredPartition
from ..measures.tallies import tally
from ..support.display import counted
from ..support.types import FloatArray, IntArray
from . import canvas
from .colors import color_table
from .ordering import nested_ranks, parents_of, sorted_groups
from .shortening import short_names

_BAR_WIDTH = 0.62
_GAPS = 0.1  # the share of the height that parts the communities of the finest level
_LEAST_SHARE = 0.1  # of a community, for a group to be named on it


def hierarchy(
    partition: InferredPartition, ax: Axes | None = None, *, group_by: Any = None
) -> Axes:
    """Draw the levels of an inferred partition, from coarse on the left to fine on the right.

    Each community is a bar as high as its number of node-slices, joined to the one that holds it.
    ``partition.levels[k]`` is at ``x = k``, in the colours that it has in other figures, and the
    level of `partition` itself is named in bold.

    Parameters
    ----------
    partition : InferredPartition
    ax : Axes, optional
        By default those of a new figure.
    group_by : str, dict, list of sets, or sequence, optional
        Groups as for :func:`timeline`. Each bar then names those that it mostly consists of.

    Examples
    --------
    >>> P = ms.infer_communities(nx.barbell_graph(6, 0), seed=0)
    >>> ms.plot.hierarchy(P).get_xticklabels()[0].get_text().splitlines()[:2]
    ['level 0', '2 communities']
    """
    if not isinstance(partition, InferredPartition):
        raise TypeError(
            f"partition must come from infer_communities, not be a {type(partition).__name__}, "
            "which has no levels"
        )
    if not len(partition):
        raise ValueError("there are no nodes to draw")
    levels = partition.levels
    groups = None if group_by is None else sorted_groups(partition.graph, group_by)
    ranks = nested_ranks(levels)
    total = len(partition.membership)
    gap = _GAPS * total / max(len(levels[-1]) - 1, 8)
    tops = [_tops(level.sizes, order, gap) for level, order in zip(levels, ranks, strict=True)]
    tables = [color_table(level, None) for level in levels]

    ax = canvas.axes(ax, 1.2 + 2.2 * len(levels), np.clip(0.3 * len(levels[-1]), 4, 9))
    for x, (coarse, fine) in enumerate(pairwise(levels)):
        parents = parents_of(fine, coarse)
        starts = tops[x][parents] + canvas.offsets(parents, ranks[x + 1], fine.sizes)
        span = (x + _BAR_WIDTH / 2, x + 1 - _BAR_WIDTH / 2)
        ribbons = canvas.ribbons(*span, starts, tops[x + 1], fine.sizes)
        canvas.fill(ax, ribbons, parents, tables[x], alpha=0.4)
    for x, (level, top) in enumerate(zip(levels, tops, strict=True)):
        bars = canvas.rectangles(np.full(len(level), x), _BAR_WIDTH, top, top + level.sizes)
        canvas.fill(ax, bars, np.arange(len(level)), tables[x])
    reach = 0.51 * (total + gap * (len(levels[-1]) - 1))
    ax.set(xlim=(-0.4, len(levels) - 0.6), ylim=(reach, -reach))
    canvas.ruler_axis(ax, 0, total, "node-slices")
    ax.spines["bottom"].set_visible(False)
    ax.tick_params("x", length=0)
    ax.set_xticks(range(len(levels)), list(map(_title, range(len(levels)), levels)))
    for name, level in zip(ax.get_xticklabels(), levels, strict=True):
        name.set(fontsize=canvas.FONT_SIZE, fontweight="bold" if level is partition else "normal")
    for x, level in enumerate(levels):
        _name_bars(ax, x, level, tops[x], tables[x], groups)
    return ax


def _tops(sizes: IntArray, ranks: IntArray, gap: float) -> FloatArray:
    """Return where each bar starts in a column whose middle is at 0."""
    heights = sizes + gap
    return canvas.offsets(np.zeros_like(ranks), ranks, heights) - float(heights.sum() - gap) / 2


def _title(number: int, level: InferredPartition) -> str:
    count = int(np.count_nonzero(level.sizes))
    return (
        f"level {number}\n{counted(count, 'community', 'communities')}\n"
        f"evidence {level.evidence:,.0f} nats\nmean confidence {level.confidence.mean():.2f}"
    )


def _name_bars(
    ax: Axes,
    x: int,
    level: InferredPartition,
    tops: FloatArray,
    table: FloatArray,
    groups: tuple[IntArray, list[Hashable]] | None,
) -> None:
    """Write each community's number on it, and as many of its main groups as have room."""
    x_scale, y_scale = canvas.points_per_unit(ax)
    letters, sizes = int(_BAR_WIDTH * x_scale / canvas.LETTER_WIDTH), level.sizes
    shares: list[list[str]] = [[] for _ in sizes]
    if groups is not None:
        names = short_names(groups[1], max(letters - 8, 4))
        labels, codes, counts = tally(level.membership, groups[0])
        for row in np.argsort(-counts, kind="stable"):
            share = counts[row] / sizes[labels[row]]
            if share >= _LEAST_SHARE or not shares[labels[row]]:
                shares[labels[row]].append(f"{names[codes[row]]} {share:.0%}")
    for label, size in enumerate(sizes):
        if lines := int(size * y_scale / (1.1 * canvas.LINE_HEIGHT)):
            text = "\n".join(shares[label][:lines])
            middle = tops[label] + size / 2
            canvas.write_in(ax, x, middle, f"{label}: {text}" if text else label, table[label])
