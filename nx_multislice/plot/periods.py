"""The states of slices, and the points at which they change."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba_array
from matplotlib.transforms import Bbox

from ..graph.multislice import MultisliceGraph, stack_of
from ..inference.slices import SliceComparison
from ..support.types import FloatArray, IntArray
from . import canvas
from .slice_axes import rules, slice_axis, slice_names

_STRIP_GAP, _STRIP_HEIGHT = 4, 13  # points


class Periods(NamedTuple):
    """A comparison of slices, by their numbers."""

    states: IntArray
    changes: list[int]

    def colors(self) -> FloatArray:
        """Return a colour for each state, unlike those of communities, and last white for none."""
        shades = np.vstack([colormaps["Set2"](range(7)), colormaps["Set3"](range(12))])
        cycled = shades[np.arange(self.states.max(initial=-1) + 1) % len(shades)]
        return np.vstack([cycled, to_rgba_array("white")])

    def runs(self) -> IntArray:
        """Return the first slice, the end and the state of each stretch in one state."""
        starts = np.flatnonzero(np.r_[True, np.diff(self.states) != 0])
        return np.column_stack([starts, np.r_[starts[1:], len(self.states)], self.states[starts]])


def periods_of(
    comparison: SliceComparison, M: MultisliceGraph | None = None, name: str = "states"
) -> Periods:
    """Return the periods of the argument `name`, which must compare the slices of `M`."""
    if not isinstance(comparison, SliceComparison):
        raise TypeError(
            f"{name} must come from compare_slices, not be a {type(comparison).__name__}"
        )
    if M is not None and comparison.graph.slices != M.slices:
        raise ValueError(f"{name} compares other slices than the partition's; use the same graph")
    changes = map(stack_of(comparison.graph).slice_position, comparison.change_points)
    return Periods(np.array(list(comparison.states.values()), dtype=np.int64), list(changes))


def states(comparison: SliceComparison, ax: Axes | None = None) -> Axes:
    """Draw how alike the communities of each two slices are, under a strip of their states.

    Slices in time keep their order, with slice number ``s`` at ``x = y = s``, and lines mark the
    change points. Layers are sorted by state. The strip is blank where a slice has no communities.

    Parameters
    ----------
    comparison : SliceComparison
        The result of :func:`~nx_multislice.compare_slices`.
    ax : Axes, optional
        By default those of a new figure.

    Examples
    --------
    >>> a = nx.ring_of_cliques(4, 8)
    >>> b = nx.relabel_nodes(a, lambda node: node // 8 + 4 * (node % 8))
    >>> ax = ms.plot.states(ms.compare_slices(ms.temporal([a, a, b, b, a]), seed=0))
    >>> ax.images[0].get_array().shape
    (5, 5)
    """
    periods, M = periods_of(comparison, name="comparison"), comparison.graph
    is_ordered = M.coupling.kind != "categorical"
    order = np.arange(len(M.slices))
    if not is_ordered:
        order = np.lexsort((periods.states, periods.states < 0))
    matrix = comparison.similarity.to_numpy()[np.ix_(order, order)]
    ax = canvas.heatmap(ax, matrix, "similarity of communities")
    title, names = slice_names(M)
    for side in canvas.SIDES:
        if is_ordered:
            slice_axis(ax, M, side)
        else:
            canvas.name_ticks(ax, side, np.arange(len(order)), [names[s] for s in order])
            ax.set(**{f"{side}label": title})
    periods = Periods(periods.states[order], periods.changes)
    mark_periods(ax, periods, "#e8452c")
    rules(ax, "y", [s - 0.5 for s in periods.changes], colors="#e8452c", linewidths=1.2, zorder=2.3)
    return ax


def mark_periods(ax: Axes, periods: Periods, color: str = "black") -> None:
    """Put a strip of states over axes whose x counts slices, and a line at each change point."""

    def above(_: object, renderer: RendererBase) -> Bbox:
        box, point = ax.get_position(), 1 / 72 * ax.figure.dpi / ax.figure.bbox.height
        return Bbox.from_bounds(
            box.x0, box.y1 + _STRIP_GAP * point, box.width, _STRIP_HEIGHT * point
        )

    strip = ax.inset_axes((0, 1, 1, 0.05), label="states", xlim=ax.get_xlim(), ylim=(0, 1))
    strip.set_axes_locator(above)
    ax.callbacks.connect("xlim_changed", lambda _: strip.set_xlim(ax.get_xlim()))
    strip.set_xticks([])
    strip.set_yticks([0.5], ["state"], fontsize=canvas.FONT_SIZE)
    strip.tick_params(length=0)
    strip.grid(False)
    strip.spines[:].set(linewidth=0.4, color="#999999")
    table, pitch = periods.colors(), canvas.points_per_unit(ax)[0]
    for start, end, state in periods.runs().tolist():
        strip.axvspan(start - 0.5, end - 0.5, facecolor=table[state], linewidth=0)
        if state >= 0 and (end - start) * pitch >= len(str(state)) * canvas.LETTER_WIDTH + 2:
            canvas.write_in(strip, (start + end - 1) / 2, 0.5, state, table[state])
    places = [s - 0.5 for s in periods.changes]
    for each in (ax, strip):
        rules(each, "x", places, colors=color, linewidths=1.2, zorder=2.3, label="change points")
