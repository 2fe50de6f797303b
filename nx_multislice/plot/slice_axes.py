"""The axis of slices: their names or times, and the gaps between them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from ..graph.multislice import MultisliceGraph
from . import canvas
from .canvas import FONT_SIZE, LETTER_WIDTH, LINE_HEIGHT, SIDES, Side
from .shortening import short_names
from .times import Clock, clock_of, gaps_of

_GAP_WIDTH = 6  # points


def slice_names(M: MultisliceGraph) -> tuple[str, list[str]]:
    """Return what the slices are, and their names: the resolutions if those alone differ."""
    if M.slices == tuple(range(len(M.slices))) and np.ptp(M.slice_resolutions) > 0:
        return "resolution", [f"{value:.3g}" for value in M.slice_resolutions]
    if clock := clock_of(M):
        times = clock.names()  # an hour comes twice when the clocks go back
        return clock.title, times if len(set(times)) == len(times) else list(map(str, M.slices))
    names = [str(float(f"{s:.15g}") if isinstance(s, float) else s) for s in M.slices]
    if all(name.endswith(" 00:00:00") for name in names):
        names = [name.removesuffix(" 00:00:00") for name in names]
    return "slice", names


def slice_axis(ax: Axes, M: MultisliceGraph, side: Side = "x") -> None:
    """Put slice number s at s, name as many slices as fit, and mark the gaps in time."""
    title, names = slice_names(M)
    ends = (-0.5, len(names) - 0.5)
    ax.set(**{f"{side}lim": ends if side == "x" else ends[::-1], f"{side}label": title})
    if clock := clock_of(M):
        _time_ticks(ax, side, clock)
    else:
        _even_ticks(ax, side, names)
    _mark_gaps(ax, side, M)


def rules(ax: Axes, side: Side, places: list[float], **style: Any) -> None:
    """Draw lines across the axes, at places along one side."""
    lines = [[(at, 0), (at, 1)] if side == "x" else [(0, at), (1, at)] for at in places]
    across = ax.get_xaxis_transform() if side == "x" else ax.get_yaxis_transform()
    if lines:
        ax.add_collection(LineCollection(lines, transform=across, **style), autolim=False)


def _even_ticks(ax: Axes, side: Side, names: list[str]) -> None:
    count, texts = len(names), short_names(names)
    is_numbers = all(name.replace(".", "").lstrip("-").isdigit() for name in names)
    # Numbers can be read between the ticks; other names are turned upright to show more.
    room = LETTER_WIDTH * (max(map(len, texts)) + 2) if is_numbers else 1.2 * LINE_HEIGHT
    fitting = max(int(canvas.size_in_points(ax)[SIDES.index(side)] / room), 1)
    step = first = 0
    if fitting < count:
        ticks = MaxNLocator(fitting, steps=[1, 2, 5, 10], integer=True).tick_values(0, count)
        step = int(ticks[1] - ticks[0])
        if all(map(str.isdecimal, names)):
            first = next((s for s in range(min(step, count)) if int(names[s]) % step == 0), 0)
    places = np.arange(first, count, step or 1)
    canvas.name_ticks(ax, side, places, [names[place] for place in places])


def _time_ticks(ax: Axes, side: Side, clock: Clock) -> None:
    """Write round times, and the day or year beside those where it changes."""
    room = canvas.points_per_unit(ax)[SIDES.index(side)] / LETTER_WIDTH
    slices, labels, contexts, _ = next(ticks for ticks in clock.ticks() if ticks.letters <= room)
    is_new = [n == 0 or context != contexts[n - 1] for n, context in enumerate(contexts)]
    # The first context gives way to one that follows at once.
    if any(is_new[1:2]) and (slices[1] - slices[0]) * room <= len(contexts[0]):
        is_new[0] = False
    form = "{0}\n{1}" if side == "x" else "{1}  {0}"
    texts = [
        form.format(label, context).strip() if is_shown else label
        for label, context, is_shown in zip(labels, contexts, is_new, strict=True)
    ]
    (ax.xaxis if side == "x" else ax.yaxis).set_ticks(slices, texts, fontsize=FONT_SIZE)


def _mark_gaps(ax: Axes, side: Side, M: MultisliceGraph) -> None:
    """Cut the figure at the longest gaps that have room, and write on the cut how long they are."""
    pitch = canvas.points_per_unit(ax)[SIDES.index(side)]
    gaps, most = gaps_of(M), int(len(M.slices) * pitch / (2 * _GAP_WIDTH))
    # Of gaps that are alike, such as weekends, a sample would mislead.
    left_out = {text for _, text in gaps[most : most + 1]}
    places = {before - 0.5: text for before, text in gaps[:most] if text not in left_out}
    width = np.clip(pitch / 2, 1.5, _GAP_WIDTH)
    rules(ax, side, list(places), colors="white", linewidths=width, zorder=2.1, label="gaps")
    rules(ax, side, list(places), colors="#555555", linewidths=0.6, linestyles=":", zorder=2.2)
    if side == "y" or np.diff(sorted(places)).min(initial=np.inf) * pitch < 6 * LINE_HEIGHT:
        return
    style: dict[str, Any] = {"rotation": 90, "ha": "center", "va": "bottom", "in_layout": False}
    style |= {"fontsize": FONT_SIZE - 1, "bbox": {"color": "white", "pad": 1}}
    for place, text in places.items():
        ax.text(place, 0.02, f"gap of {text}", transform=ax.get_xaxis_transform(), **style)
