"""LART's hierarchy."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from scipy.cluster.hierarchy import leaves_list

from ..community.lart import LartHierarchy
from ..graph.multislice import MultisliceGraph, stack_of
from ..measures.inputs import check_partition
from ..partition import Partition
from ..support.types import FloatArray, IntArray
from . import canvas
from .colors import Colors, color_table
from .slice_axes import slice_names

_MIXED = -1


def dendrogram(
    hierarchy: LartHierarchy,
    ax: Axes | None = None,
    *,
    cut: Partition | None = None,
    colors: Colors = None,
    legend: bool = True,
) -> Axes:
    """Draw LART's merges, with the branches of each community in its colour.

    A strip under the tree marks the slice of each leaf, so a shared community fills several rows
    and a specific one a single row. Only linked clusters merge, so a merge can be lower than one
    that it builds on; it is then drawn level with that one.

    Parameters
    ----------
    hierarchy : LartHierarchy
    ax : Axes, optional
        By default those of a new figure.
    cut : Partition, optional
        The communities to colour, by default ``hierarchy.cut()``.
    colors, legend
        As for :func:`timeline`.

    Examples
    --------
    >>> H = ms.lart_hierarchy(ms.multiplex([nx.barbell_graph(4, 0)] * 2))
    >>> ms.plot.dendrogram(H, cut=H.cut(n_communities=3)).get_ylabel()
    'distance'
    """
    if not isinstance(hierarchy, LartHierarchy):
        raise TypeError(
            f"hierarchy must come from lart_hierarchy, not be a {type(hierarchy).__name__}"
        )
    M = hierarchy.graph
    if M.number_of_node_slices() < 2:
        raise ValueError("a dendrogram needs at least two node-slices")
    cut = hierarchy.cut() if cut is None else check_partition(cut, "cut")
    if not stack_of(cut.graph).has_layout_of(stack_of(M)):
        raise ValueError("cut must be a partition of the hierarchy's node-slices, in their order")
    table = color_table(cut, colors)
    linkage = hierarchy.to_linkage()
    places = np.argsort(leaves_list(linkage))
    brackets, labels = _brackets(linkage, places, cut.membership)

    ax = canvas.axes(ax, 9, 5)
    shades = np.vstack([table, to_rgba("#777777")])[labels]
    width = np.interp(len(places), (50, 1000), (1.3, 0.5))
    ax.add_collection(LineCollection(list(brackets), colors=shades, linewidths=width))
    ax.set(xlim=(-1, len(places)), ylim=(0, 1.03 * brackets[..., 1].max() or 1), xticks=[])
    ax.set_ylabel("distance")
    ax.spines[["top", "right", "bottom"]].set_visible(False)
    _draw_strip(ax, M, places, cut.membership, table)
    if legend:
        canvas.community_legend(ax, cut, table)
    return ax


def _brackets(
    linkage: FloatArray, places: IntArray, labels: IntArray
) -> tuple[FloatArray, IntArray]:
    """Return the four corners of each merge, and its community if it lies within one."""
    x, y, held = places.tolist(), [0.0] * len(places), labels.tolist()
    brackets = []
    for (a, b), height in zip(linkage[:, :2].astype(int).tolist(), linkage[:, 2], strict=True):
        top = max(height, y[a], y[b])
        brackets.append([(x[a], y[a]), (x[a], top), (x[b], top), (x[b], y[b])])
        x.append((x[a] + x[b]) / 2)
        y.append(top)
        held.append(held[a] if held[a] == held[b] else _MIXED)
    return np.array(brackets), np.array(held[len(places) :])


def _draw_strip(
    ax: Axes, M: MultisliceGraph, places: IntArray, labels: IntArray, table: FloatArray
) -> None:
    count = len(M.slices)
    height = min(0.05 * count, 0.5)
    strip = ax.inset_axes(
        (0, -height - 0.03, 1, height), xlim=ax.get_xlim(), ylim=(count - 0.5, -0.5)
    )
    canvas.fill(
        strip,
        canvas.rectangles(places, 1, M.slice_index - 0.45, M.slice_index + 0.45),
        labels,
        table,
    )
    canvas.name_ticks(strip, "y", np.arange(count), slice_names(M)[1])
    leaves = [M.nodes[node] for node in M.node_index[np.argsort(places)]]
    canvas.node_axis(strip, "x", leaves, "node-slice")
    strip.set_frame_on(False)
    strip.tick_params(length=0)
    strip.grid(False)
