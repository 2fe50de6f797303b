"""Heatmaps of how alike nodes or partitions are."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from .. import measures
from ..landscape import ChampResult
from ..measures.inputs import listed
from ..partition import Partition
from ..support.types import Communities, FloatArray, IntArray
from . import canvas
from .ordering import node_ranks, sorted_groups


def allegiance(
    partitions: Partition | Iterable[Partition],
    ax: Axes | None = None,
    *,
    group_by: Any = None,
    max_memory: float | None = None,
) -> Axes:
    """Draw the :func:`~.measures.allegiance` matrix, with nodes that stay together side by side.

    Pairs that never share a slice are blank.

    Parameters
    ----------
    partitions : Partition or iterable of Partition
    ax : Axes, optional
        By default those of a new figure.
    group_by : str, dict, list of sets, or sequence, optional
        As for :func:`timeline`, but a node whose attribute changes stays in its first group.
    max_memory : float, optional
        The bytes that the work may take, by default half the machine's memory.

    Examples
    --------
    >>> M = ms.multiscale(ms.datasets.karate(), [0.5, 1, 2])
    >>> ax = ms.plot.allegiance(ms.leiden_communities(M, omega=0.1, seed=0))
    >>> ax.images[0].get_array().shape
    (34, 34)
    """
    items = listed(partitions)
    matrix = measures.allegiance(items, max_memory=max_memory)
    M = items[0].graph
    groups, names = sorted_groups(M, group_by)
    groups = groups[np.unique(M.node_index, return_index=True)[1]]
    order = np.lexsort((_similarity_ranks(items[0], matrix), groups))
    ax = canvas.heatmap(ax, matrix[np.ix_(order, order)], "allegiance")
    used, sizes = np.unique(groups, return_counts=True)
    for side in canvas.SIDES:
        if group_by is None:
            canvas.node_axis(ax, side, [M.nodes[node] for node in order])
        else:
            borders = np.r_[0, np.cumsum(sizes)] - 0.5
            canvas.band_axis(ax, side, borders, [names[group] for group in used], group_by, "white")
    return ax


def pairwise_ami(
    partitions: Iterable[Communities],
    ax: Axes | None = None,
    *,
    max_memory: float | None = None,
    progress: bool = True,
) -> Axes:
    """Draw the AMI between all pairs of partitions, in the order given.

    The arguments are those of :func:`.measures.pairwise_ami`. The domains of a CHAMP result are
    named by their labels, and other partitions by their numbers. The domains of a map with
    several axes have no order of their own, so they are sorted by label.

    Examples
    --------
    >>> runs = [ms.leiden_communities(ms.datasets.karate(), seed=seed) for seed in range(3)]
    >>> ms.plot.pairwise_ami(runs).images[0].get_array().shape
    (3, 3)
    """
    matrix = measures.pairwise_ami(partitions, max_memory=max_memory, progress=progress)
    if isinstance(partitions, ChampResult):
        order = list(range(len(partitions)))
        if len(partitions.axes) > 1:
            order.sort(key=lambda number: list(map(int, partitions[number].label.split("."))))
        ax = canvas.heatmap(ax, matrix[np.ix_(order, order)], "AMI")
        sizes = np.array([partitions[number].size for number in order])
        names = [partitions[number].label for number in order]
        for side in canvas.SIDES:
            canvas.name_ticks(ax, side, np.arange(len(matrix)), names, sizes)
        ax.set(xlabel="domain", ylabel="domain")
    else:
        ax = canvas.heatmap(ax, matrix, "AMI")
        ax.locator_params(integer=True, min_n_ticks=1)
        ax.set(xlabel="partition", ylabel="partition")
    return ax


def _similarity_ranks(partition: Partition, matrix: FloatArray) -> IntArray:
    """Return a place for each node, by clustering unless most pairs have never met."""
    unknown = np.isnan(matrix)
    if len(matrix) < 3 or unknown.mean() > 0.5:
        return node_ranks(partition)
    distances = squareform(np.where(unknown, 1, 1 - matrix), checks=False)
    return np.argsort(hierarchy.leaves_list(hierarchy.linkage(distances, "average")))
