"""The slices as graphs, side by side."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from scipy import sparse

from ..cover import Cover, incidences_of
from ..graph.multislice import MultisliceGraph, core_of, stack_of
from ..partition import Partition
from ..support.checks import check_count
from ..support.types import BoolArray, FloatArray, IntArray, Seed, Sparse
from . import canvas
from .colors import NEUTRAL, Colors, color_table
from .layout import fit_panels, given_layout, spring_layout
from .shortening import short_names
from .slice_axes import slice_names

# From the centre of one panel to the next, where a graph is one unit wide.
_PITCH = np.array([1.2, -1.32])


def slices(
    result: Partition | Cover | MultisliceGraph,
    ax: Axes | None = None,
    *,
    slices: Iterable[Hashable] | None = None,
    pos: Mapping[Any, Any] | None = None,
    couplings: bool = False,
    node_labels: bool = False,
    columns: int | None = None,
    colors: Colors = None,
    legend: bool = True,
    seed: Seed = 0,
    max_nodes: int = 10_000,
) -> Axes:
    """Draw the slices side by side on one layout, with nodes coloured by community.

    A node in several communities of a cover is a pie of their colours, and one in none is grey.
    Heavier edges are wider, negative ones are dashed and red, and directed ones have arrowheads.

    Parameters
    ----------
    result : Partition, Cover or MultisliceGraph
    ax : Axes, optional
        By default those of a new figure. All panels are drawn in the one axes.
    slices : list, optional
        The names of the slices to draw, by default all.
    pos : dict, optional
        An ``(x, y)`` for each node. The default is a spring layout of the sum of the slices, in
        which edges inside communities pull harder.
    couplings : bool
        Whether to draw the couplings between the panels.
    node_labels : bool
        Whether to write the nodes' names. Where they would collide, the node with more edges wins.
    columns : int, optional
        The panels in each row.
    colors, legend
        As for :func:`timeline`.
    seed : int, generator or None
        The seed of the layout. It is fixed by default, so that a figure can be drawn again.
    max_nodes : int
        More nodes than this are not laid out; `pos` has no limit.

    Examples
    --------
    >>> M = ms.multiplex({"work": nx.barbell_graph(3, 0), "lunch": nx.complete_graph(4)})
    >>> ax = ms.plot.slices(ms.k_clique_communities(M, 3), couplings=True)
    >>> [text.get_text() for text in ax.texts]
    ['work', 'lunch']
    """
    if not isinstance(result, Partition | Cover | MultisliceGraph):
        raise TypeError(
            f"result must be a Partition, Cover or MultisliceGraph, not {type(result).__name__}"
        )
    M = result if isinstance(result, MultisliceGraph) else result.graph
    communities = Cover(M, []) if isinstance(result, MultisliceGraph) else result
    table = color_table(communities, colors)
    numbers, drawn, panels = _choose(M, slices)
    adjacency = stack_of(M).adjacency[drawn][:, drawn]
    nodes, rows = np.unique(M.node_index[drawn], return_inverse=True)
    members = _members(communities, drawn)
    if pos is None:
        layout = spring_layout(adjacency, rows, members, seed, max_nodes)
    else:
        layout = given_layout(M, nodes, pos)

    ax, centers, unit = _draw_panels(ax, M, numbers, columns)
    points = fit_panels(layout[rows], panels) + centers[panels]
    diameter = float(np.clip(0.4 * unit / math.sqrt(np.bincount(panels).max()), 1.2, 14))
    if couplings:
        pairs = np.column_stack(sparse.triu(core_of(M).couplings[drawn][:, drawn]).coords)
        style = {"colors": "#3b78a8", "linewidths": 0.6, "linestyles": ":", "label": "couplings"}
        _draw_lines(ax, points[pairs], alpha=0.7, **style)
    _draw_edges(ax, adjacency, points, M.directed[M.slice_index[drawn]], panels, diameter, unit)
    _draw_nodes(ax, points, members, table, diameter)
    if node_labels:
        order = np.argsort(-np.diff(adjacency.indptr), kind="stable")
        names = [M.nodes[node] for node in M.node_index[drawn[order]]]
        _name_nodes(ax, points[order], names, diameter, unit)
    if legend:
        canvas.community_legend(ax, communities, table, np.unique(members.indices))
    return ax


def _choose(
    M: MultisliceGraph, names: Iterable[Hashable] | None
) -> tuple[list[int], IntArray, IntArray]:
    """Return the numbers of the slices to draw, their node-slices, and the panel of each."""
    if isinstance(names, str) or not isinstance(names, Iterable | None):
        raise TypeError(f"slices must be a list of names, such as [{names!r}]")
    chosen = dict.fromkeys(M.slices if names is None else names)
    numbers = list(map(stack_of(M).slice_position, chosen))
    panel_of = np.full(len(M.slices), -1)
    panel_of[numbers] = np.arange(len(numbers))
    drawn = np.flatnonzero(panel_of[M.slice_index] >= 0)
    if not len(drawn):
        raise ValueError("there are no nodes to draw")
    return numbers, drawn, panel_of[M.slice_index[drawn]]


def _draw_panels(
    ax: Axes | None, M: MultisliceGraph, numbers: list[int], columns: int | None
) -> tuple[Axes, FloatArray, float]:
    """Return the axes, the centre of each panel, and the width of a graph in points."""
    count = len(numbers)
    if columns is None:
        columns = count if count <= 4 else math.ceil(math.sqrt(1.3 * count))
    columns = min(check_count("columns", columns), count)
    grid = np.array([columns, math.ceil(count / columns)])
    centers = np.column_stack([np.arange(count) % columns, np.arange(count) // columns]) * _PITCH
    inches = grid * np.abs(_PITCH) * min(3.5, 10 / columns, 12 / grid[1])
    ax = canvas.axes(ax, inches[0] + 1, inches[1] + 0.1)
    ax.set(xlim=(-0.6, centers[:, 0].max() + 0.6), ylim=(centers[-1, 1] - 0.6, 0.72), aspect=1)
    ax.set_axis_off()
    unit = float(canvas.points_per_unit(ax).min())
    title, names = slice_names(M)
    size = np.clip(0.11 * unit, 6.5, 10)
    names = short_names([names[number] for number in numbers], max(int(1.9 * unit / size), 4))
    for (x, y), name in zip(centers, names, strict=True):
        ax.add_patch(Rectangle((x - 0.57, y - 0.57), 1.14, 1.14, color="#f6f6f6", zorder=0))
        text = f"γ = {name}" if title == "resolution" else name
        ax.text(x, y + 0.58, text, ha="center", va="bottom", fontsize=size, **canvas.PLAIN)
    return ax, centers, unit


def _draw_lines(ax: Axes, segments: FloatArray, **style: Any) -> None:
    lines = LineCollection(list(segments), zorder=1, **style)
    lines.set_rasterized(len(segments) > canvas.MOST_VECTOR_SHAPES)
    ax.add_collection(lines, autolim=False)


def _draw_edges(
    ax: Axes,
    adjacency: Sparse,
    points: FloatArray,
    directed: BoolArray,
    panels: IntArray,
    diameter: float,
    unit: float,
) -> None:
    edges = adjacency.tocoo()
    kept = np.where(directed[edges.row], edges.row != edges.col, edges.row < edges.col)
    if not kept.any():
        return
    tails, heads, weights = edges.row[kept], edges.col[kept], edges.data[kept]
    segments = np.stack([points[tails], points[heads]], axis=1)
    widths = np.clip(diameter / 7, 0.2, 1.2) * np.sqrt(np.abs(weights) / np.abs(weights).max())
    # The more edges a panel has, the fainter each, so that dense graphs do not turn black.
    alphas = np.clip(unit / 35 / np.sqrt(np.bincount(panels[tails])[panels[tails]]), 0.02, 0.7)
    shades = np.column_stack([np.where(weights[:, None] > 0, 0.3, (0.7, 0.1, 0.1)), alphas])
    for chosen, dashes in ((weights > 0, "-"), (weights < 0, "--")):
        style = {"colors": shades[chosen], "linewidths": widths[chosen], "linestyles": dashes}
        _draw_lines(ax, segments[chosen], label="edges", **style)
    if (arrows := directed[tails]).any():
        outlines = _arrowheads(segments[arrows], diameter / unit)
        ax.add_collection(PolyCollection(list(outlines), facecolors=shades[arrows]), autolim=False)


def _arrowheads(segments: FloatArray, diameter: float) -> FloatArray:
    """Return a triangle for each segment, whose tip touches the node at its end."""
    x, y = (segments[:, 1] - segments[:, 0]).T
    corners = np.exp(1j * np.arctan2(y, x))[:, None] * np.array([0.5, 1.1 + 0.22j, 1.1 - 0.22j])
    outlines: FloatArray = segments[:, 1, None] - diameter * np.dstack([corners.real, corners.imag])
    return outlines


def _members(communities: Partition | Cover, drawn: IntArray) -> Sparse:
    """Return the matrix that tells which communities each of the `drawn` node-slices is in."""
    if isinstance(communities, Partition):
        return sparse.eye_array(len(communities), format="csr")[communities.membership[drawn]]
    M = communities.graph
    nodes, slices = incidences_of(communities)
    by_node = nodes.T.tocsr()[M.node_index[drawn]]
    return by_node.multiply(slices.T.tocsr()[M.slice_index[drawn]]).sorted_indices()


def _draw_nodes(
    ax: Axes, points: FloatArray, members: Sparse, table: FloatArray, diameter: float
) -> None:
    counts = np.diff(members.indptr)
    rim_width = diameter / 20 if diameter > 3 else 0  # a rim would hide the colour of a dot
    rim: dict[str, Any] = {"edgecolors": "#333333", "linewidths": rim_width, "zorder": 2}
    x, y = points[counts == 0].T
    ax.scatter(x, y, (0.7 * diameter) ** 2, color=NEUTRAL, **rim)
    for count in np.unique(counts[counts > 0]).tolist():
        pies = np.flatnonzero(counts == count)
        x, y = points[pies].T
        area = (diameter * (1 if count == 1 else 1.25)) ** 2
        for part in range(count):
            start, end = 90 + 360 * np.array([part, part + 1]) / count
            shape = Path.unit_circle() if count == 1 else Path.wedge(start, end)
            shades = table[members.indices[members.indptr[pies] + part]]
            ax.scatter(x, y, area, shades, marker=shape, linewidths=0, zorder=2)
        ax.scatter(x, y, area, facecolors="none", **rim)


def _name_nodes(
    ax: Axes, points: FloatArray, nodes: list[Hashable], diameter: float, unit: float
) -> None:
    """Write short names on their nodes, and others above or below, in order while there is room."""
    names = short_names(nodes)
    fits = max(map(len, names)) * canvas.LETTER_WIDTH <= diameter + 2
    style = {
        "ha": "center",
        "va": "center_baseline",
        "fontsize": canvas.FONT_SIZE - 1,
        **canvas.PLAIN,
    }
    halo = [withStroke(linewidth=1.5, foreground="white")]
    style |= {"textcoords": "offset points", "path_effects": halo}
    clear = (diameter + canvas.LINE_HEIGHT) / 2
    centers, halves = np.empty((2, len(names), 2))
    taken = 0
    for name, point in zip(names, points, strict=True):
        half = np.array([len(name) * canvas.LETTER_WIDTH, canvas.LINE_HEIGHT]) / 2
        for lift in [0] if fits else [clear, -clear]:
            center = point * unit + (0, lift)
            if (np.abs(centers[:taken] - center) >= halves[:taken] + half).any(axis=1).all():
                ax.annotate(name, point, (0, lift), **style)
                centers[taken], halves[taken] = center, half
                taken += 1
                break
