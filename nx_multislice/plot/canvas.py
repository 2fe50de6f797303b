"""Axes, text and filled shapes, drawn in the same way by every figure."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from ..cover import Cover
from ..partition import Partition
from ..support.display import counted
from ..support.types import Array, FloatArray, IntArray
from .colors import faded, ink_on, largest_first
from .shortening import short_names

Side: TypeAlias = Literal["x", "y"]

# Names are the user's, so dollar signs and backslashes in them must not be typeset.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
SIDES: tuple[Side, Side] = ("x", "y")
FONT_SIZE = 8
LETTER_WIDTH = 0.62 * FONT_SIZE
LINE_HEIGHT = 1.1 * FONT_SIZE
MOST_VECTOR_SHAPES = 20_000

_SMALLEST_FONT = 5.5
_MOST_LEGEND_ENTRIES = 12


def axes(ax: Axes | None, width: float, height: float) -> Axes:
    """Return `ax`, or the axes of a new figure of this size in inches."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=(width, height), layout="compressed")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    return ax


def make_room_for_names(ax: Axes) -> None:
    """Widen a figure of our own by the names on its y axis, so that they do not squeeze `ax`."""
    figure = ax.figure
    assert isinstance(figure, Figure)
    widest = max((name.get_window_extent().width for name in ax.get_yticklabels()), default=0)
    figure.set_figwidth(figure.get_figwidth() + widest / figure.dpi)
    figure.draw_without_rendering()


def size_in_points(ax: Axes) -> FloatArray:
    """Return the width and height of the axes."""
    return np.array(ax.bbox.size, dtype=np.float64) * 72 / ax.figure.dpi


def points_per_unit(ax: Axes) -> FloatArray:
    """Return the length on the page of one unit of data, along x and along y."""
    return size_in_points(ax) / np.abs(ax.viewLim.size)


def name_ticks(
    ax: Axes, side: Side, places: Array, names: Sequence[object], priority: Array | None = None
) -> None:
    """Label ascending `places` on one axis. Where names collide, priority decides."""
    texts = short_names(names)
    points = places * points_per_unit(ax)[SIDES.index(side)]
    spacing = np.diff(points).min(initial=np.inf)
    is_upright = side == "x" and spacing < LETTER_WIDTH * (max(map(len, texts), default=0) + 1)
    size = min(spacing, FONT_SIZE) if spacing >= _SMALLEST_FONT else FONT_SIZE - 1
    shown: list[int] = []
    for number in range(len(texts)) if priority is None else np.argsort(-priority, kind="stable"):
        if (np.abs(points[shown] - points[number]) >= size).all():
            shown.append(number)
    shown.sort()
    labels = [texts[number] for number in shown]
    axis = ax.xaxis if side == "x" else ax.yaxis
    axis.set_ticks(places[shown], labels, fontsize=size, rotation=90 * is_upright, **PLAIN)


def node_axis(ax: Axes, side: Side, nodes: Sequence[object], noun: str = "node") -> None:
    """Name the nodes at 0, 1, 2, ... if all fit; a sample of names would mislead."""
    axis = ax.xaxis if side == "x" else ax.yaxis
    if points_per_unit(ax)[SIDES.index(side)] >= _SMALLEST_FONT:
        name_ticks(ax, side, np.arange(len(nodes)), nodes)
        axis.set_label_text(noun)
    else:
        axis.set_ticks([])
        axis.set_label_text(counted(len(nodes), noun))


def band_axis(
    ax: Axes, side: Side, borders: Array, names: Sequence[object], group_by: object, color: str
) -> None:
    """Name the groups that lie between `borders`, and rule them off if they are wide enough."""
    name_ticks(ax, side, (borders[:-1] + borders[1:]) / 2, names, np.diff(borders))
    axis = ax.xaxis if side == "x" else ax.yaxis
    axis.set_label_text(group_by if isinstance(group_by, str) else "group", **PLAIN)
    axis.set_tick_params(length=0)
    if size_in_points(ax)[SIDES.index(side)] / len(names) >= _SMALLEST_FONT:
        rule = ax.vlines if side == "x" else ax.hlines
        across = ax.get_xaxis_transform() if side == "x" else ax.get_yaxis_transform()
        rule(borders[1:-1], 0, 1, transform=across, colors=color, linewidths=0.8, snap=False)


def ruler_axis(ax: Axes, middle: float, height: float, title: str) -> None:
    """Turn a y axis that points down into a ruler, where only lengths along it have a meaning."""
    length = MaxNLocator(5, steps=[1, 2, 5, 10], integer=True).tick_values(0, max(height, 1))[1]
    ends = middle + length * np.array([0.5, -0.5])
    ax.set_yticks(ends, ["0", f"{length:,.0f}"], fontsize=FONT_SIZE)
    ax.set_ylabel(title)
    ax.spines["left"].set_bounds(*ends)
    ax.spines[["right", "top"]].set_visible(False)
    ax.grid(False)


def fill(ax: Axes, outlines: FloatArray, labels: IntArray, table: FloatArray, **style: Any) -> None:
    """Fill polygons (shapes × corners × 2) in the colours of their communities.

    All shapes of one colour form one path, which draws fast and leaves no seams between them.
    """
    colors, shades = np.unique(table, axis=0, return_inverse=True)
    shades = shades.ravel()[labels]
    used = np.unique(shades)
    paths = [Path.make_compound_path_from_polys(outlines[shades == shade]) for shade in used]
    shapes = PathCollection(paths, facecolors=colors[used], linewidths=0, snap=False, **style)
    shapes.set_rasterized(len(outlines) > MOST_VECTOR_SHAPES)
    ax.add_collection(shapes, autolim=False)


def rectangles(middle: Array, width: float, top: Array, bottom: Array) -> FloatArray:
    """Return the outlines of upright bars."""
    left, right = middle - width / 2, middle + width / 2
    corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
    return np.array(corners, dtype=np.float64).transpose(2, 0, 1)


def ribbons(left: Any, right: Any, starts: Array, stops: Array, heights: Array) -> FloatArray:
    """Return the outlines of bands that curve from `starts` on the left to `stops` on the right."""
    along = np.linspace(0, 1, 24 if len(heights) < MOST_VECTOR_SHAPES else 6)
    eased = along**2 * (3 - 2 * along)
    y = np.outer(starts, 1 - eased) + np.outer(stops, eased)
    x = np.broadcast_to(np.outer(left, 1 - along) + np.outer(right, along), y.shape)
    upper, lower = np.dstack([x, y]), np.dstack([x, y + heights[:, None]])
    return np.hstack([upper, lower[:, ::-1]])


def offsets(stack: IntArray, key: Array, heights: Array) -> FloatArray:
    """Return where each item starts when those of each stack are piled up in order of `key`."""
    order = np.lexsort((key, stack))
    starts = np.empty(len(order))
    starts[order] = np.cumsum(heights[order]) - heights[order]
    totals = np.bincount(stack, heights)
    return starts - (np.cumsum(totals) - totals)[stack]


def write_in(ax: Axes, x: float, y: float, text: object, background: FloatArray) -> None:
    """Write a label on a coloured area."""
    style = {"ha": "center", "fontsize": FONT_SIZE, **PLAIN}
    style["va"] = "center" if "\n" in str(text) else "center_baseline"
    ax.text(x, y, str(text), color=ink_on(background), clip_on=True, in_layout=False, **style)


def community_legend(
    ax: Axes,
    communities: Partition | Cover,
    table: FloatArray,
    shown: Iterable[int] | None = None,
    is_faded: bool = False,
) -> None:
    """List the largest communities beside the axes, by default out of all of them."""
    labels = largest_first(communities)
    if shown is not None:
        labels = labels[np.isin(labels, list(shown))]
    most = int(np.clip(size_in_points(ax)[1] / (1.4 * LINE_HEIGHT) - 2, 2, _MOST_LEGEND_ENTRIES))
    handles = [Patch(color=table[label], label=str(label)) for label in sorted(labels[:most])]
    if len(labels) > most:
        handles.append(Patch(color="none", label=f"{len(labels) - most:,} more"))
    if is_faded:
        pale = faded(table[labels[:1]], np.zeros(1))[0]
        handles.append(Patch(color=pale, label="pale: unsure"))
    if handles:
        ax.legend(
            handles=handles,
            title="community",
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
            borderaxespad=0,
            frameon=False,
            fontsize=FONT_SIZE,
            title_fontsize=FONT_SIZE,
            handlelength=1,
            alignment="left",
        )


def color_bar(ax: Axes, mappable: ScalarMappable, title: str, **options: Any) -> None:
    """Add a scale of colours beside the axes, as tall as they are."""
    bar = ax.figure.colorbar(mappable, cax=ax.inset_axes((1.03, 0, 0.035, 1)), **options)
    bar.set_label(title, **PLAIN)
    bar.ax.tick_params(labelsize=FONT_SIZE)


def heatmap(ax: Axes | None, matrix: FloatArray, title: str) -> Axes:
    """Draw a square matrix of values up to 1, with a scale."""
    ax = axes(ax, 6.6, 5.6)
    shades = colormaps["viridis"].with_extremes(bad="none")
    lowest = min(np.nanmin(matrix), 0)
    interpolation = "nearest" if len(matrix) < 500 else "antialiased"
    image = ax.imshow(matrix, cmap=shades, vmin=lowest, vmax=1, interpolation=interpolation)
    ax.grid(False)
    color_bar(ax, image, title)
    return ax
