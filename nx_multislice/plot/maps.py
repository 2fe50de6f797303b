"""Maps of parameter space."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.transforms import Bbox

from ..landscape import ChampResult, Domain
from ..landscape.domains.result import tiling_of
from ..support.checks import check_count
from . import canvas
from .shading import AXIS_TITLES, COUNT, LENGTH, Shading, check_axes, shading

_BLUE, _RED = "#0072b2", "#d55e00"


def domains(
    result: ChampResult,
    ax: Axes | None = None,
    *,
    color_by: Any = COUNT,
    n_labels: int = 12,
    mark_best: bool | None = None,
) -> Axes:
    """Draw where each partition of a CHAMP result is the best.

    If one parameter varies, the figure shows the highest modularity at each value, with the number
    of communities as steps on a second scale. If two vary, it has a polygon for each domain,
    coloured by that number.

    Parameters
    ----------
    result : ChampResult
    ax : Axes, optional
        By default those of a new figure.
    color_by : str, array or groups
        What the colours, or on one axis the steps, show: ``"communities"``,
        ``"description_length"``, ``"neighbor_ami"``, a number for each domain, or known groups,
        such as an attribute's name, to give the AMI with. Raw coefficients have no communities,
        and show the size of each domain by default.
    n_labels : int
        How many of the largest domains to label. Labels that would collide are left out.
    mark_best : bool, optional
        Whether to mark the domain of least description length. By default it is marked when the
        colours show description length.

    Examples
    --------
    >>> R = ms.champ(nx.barbell_graph(3, 0), [[0] * 6, [0, 0, 0, 1, 1, 1]], min_size=1)
    >>> [text.get_text() for text in ms.plot.domains(R).texts]
    ['2.1', '1.1']
    """
    if not isinstance(result, ChampResult):
        raise TypeError(f"result must come from champ or explore, not be a {type(result).__name__}")
    check_axes(result)
    largest = sorted(result, key=lambda each: -each.size)[
        : check_count("n_labels", n_labels, least=0)
    ]
    shades = shading(result, color_by)
    ax = canvas.axes(ax, 7, 4 if len(result.axes) == 1 else 5.2)
    ax.set_xlim(*result.bounds[0])
    for axis, name in zip((ax.xaxis, ax.yaxis), result.axes, strict=False):
        axis.set_label_text(AXIS_TITLES.get(name, name), **canvas.PLAIN)
    draw = _draw_envelope if len(result.axes) == 1 else _draw_polygons
    draw(ax, result, shades)
    if mark_best or (mark_best is None and shades.title == LENGTH):
        _mark(ax, best := result.best())
        largest = [each for each in largest if each is not best or each.polygon is None]
    _label(ax, largest)
    return ax


def _draw_envelope(ax: Axes, result: ChampResult, shades: Shading) -> None:
    borders = np.array([result.bounds[0, 0], *(domain.vertices[1, 0] for domain in result)])
    # Along omega the envelope is curved, because the total weight grows.
    x = np.union1d(borders, np.linspace(borders[0], borders[-1], 200))[:, None]
    tiling = tiling_of(result)
    heights = tiling.envelope.at(x)[1] / tiling.units(x)
    inner = np.isin(x[:, 0], borders[1:-1])
    ax.plot(x[:, 0], heights, color=_BLUE, marker="o", markersize=3, markevery=list(inner))
    for start, end in zip(borders[1::2], borders[2::2], strict=False):
        ax.axvspan(start, end, color="#f0f0f0", linewidth=0, zorder=0)
    ax.set_ylabel("modularity" if tiling_of(result).runs is not None else "quality", color=_BLUE)

    steps = ax.twinx()
    steps.stairs(shades.values, borders, baseline=None, color=_RED, linewidth=1.5)
    steps.set_yscale("log" if shades.is_log else "linear")
    steps.yaxis.set(major_locator=shades.ticks(), major_formatter="{x:g}")
    steps.set_ylabel(shades.title, color=_RED, **canvas.PLAIN)
    steps.grid(False)


def _draw_polygons(ax: Axes, result: ChampResult, shades: Shading) -> None:
    polygons = PolyCollection(
        [domain.vertices for domain in result],
        array=shades.values,
        cmap=shades.colormap(),
        norm=shades.norm(),
        edgecolors="white",
        linewidths=np.interp(len(result), (50, 1000), (0.6, 0.15)),
    )
    ax.add_collection(polygons, autolim=False)
    ax.set_ylim(*result.bounds[1])
    ax.grid(False)
    extend = "max" if shades.is_capped else "neither"
    canvas.color_bar(
        ax, polygons, shades.title, ticks=shades.ticks(), format="{x:g}", extend=extend
    )


def _mark(ax: Axes, choice: Domain) -> None:
    """Put a star in a domain, or on one axis a dashed line through it."""
    label = f"best: {choice.label}"
    if choice.polygon is None:
        ax.axvline(choice.center[0], color="black", linestyle="--", linewidth=0.8, label=label)
    else:
        style: dict[str, Any] = {
            "marker": "*",
            "markersize": 14,
            "markeredgecolor": "white",
            "clip_on": False,
        }
        x, y = choice.center
        ax.plot(x, y, color=_RED, linestyle="none", label=label, zorder=4, **style)
    ax.legend(
        loc="upper right", bbox_to_anchor=(1, -0.06), frameon=False, fontsize=canvas.FONT_SIZE
    )


def _label(ax: Axes, largest: list[Domain]) -> None:
    """Write labels at the domains' centres, or on one axis above the frame."""
    scale = canvas.points_per_unit(ax)
    style = {"ha": "center", "fontsize": canvas.FONT_SIZE, **canvas.PLAIN}
    plate = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
    taken: list[Bbox] = []
    for domain in largest:
        center = np.r_[domain.center, 0][:2]
        half = (
            np.array([(len(domain.label) + 0.5) * canvas.LETTER_WIDTH, canvas.LINE_HEIGHT + 2]) / 2
        )
        box = Bbox([center * scale - half, center * scale + half])
        if box.count_overlaps(taken):
            continue
        taken.append(box)
        if domain.polygon is None:
            ax.text(
                center[0],
                1.01,
                domain.label,
                va="bottom",
                transform=ax.get_xaxis_transform(),
                **style,
            )
        else:
            ax.text(center[0], center[1], domain.label, va="center", bbox=plate, **style)
