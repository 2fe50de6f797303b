"""How often nodes share a community."""

from collections.abc import Hashable, Iterable
from itertools import groupby
from typing import Any

import numpy as np
from scipy import sparse

from ..graph.membership import MISSING
from ..partition import Partition
from ..support.checks import check_memory
from ..support.types import Array, FloatArray, IntArray, Sparse
from .inputs import read_groups
from .nodes import by_node, ratio
from .pooling import pooled
from .tallies import combine, peers

_BYTES_PER_PAIR = 48


def allegiance(
    partitions: Partition | Iterable[Partition], *, max_memory: float | None = None
) -> FloatArray:
    """Return how often each two nodes share a community, as a fraction of their common slices.

    Parameters
    ----------
    partitions : Partition or iterable of Partition
        Several are pooled, each slice counting once: repeated runs, or scans of any lengths on
        the same nodes, such as a :class:`Cohort`.
    max_memory : float, optional
        The bytes that the work may take, by default half the machine's memory.

    Returns
    -------
    array
        Symmetric, in the order of the first graph's nodes, with NaN for those that never meet.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph("abc")] * 2), [[0, 0, 1], [0, 1, 1]])
    >>> ms.measures.allegiance(P)
    array([[1. , 0.5, 0. ],
           [0.5, 1. , 0.5],
           [0. , 0.5, 1. ]])
    """
    items = list(pooled(partitions))
    size = len(items[0].places)
    check_memory(_BYTES_PER_PAIR * size**2, f"the allegiance of {size:,} nodes", max_memory)
    together, met = np.zeros((2, size, size))
    for M, labels, places in items:
        pairs = _meetings(places[M.node_index], combine(M.slice_index, labels), size).tocoo()
        together[pairs.coords] += pairs.data
    for _, (first, *rest) in groupby(items, key=lambda item: id(item.graph)):
        M = first.graph
        met += (1 + len(rest)) * _meetings(
            first.places[M.node_index], M.slice_index, size
        ).toarray()
    return ratio(together, met)


def recruitment(partitions: Partition | Iterable[Partition], groups: Any) -> dict[Hashable, float]:
    """Return how often each node shares a community with the others of its own group.

    This is its mean :func:`allegiance` to them, each weighted by the slices that the two share. A
    node that has no group, or never meets another of its group, gets NaN.

    Parameters
    ----------
    partitions : Partition or iterable of Partition
        Several are pooled, as in :func:`allegiance`.
    groups : str, dict, list of sets, or sequence
        The name of a node attribute, which may vary between slices; a dict or Series by node; sets
        of nodes; or a value for each of ``M.nodes``. Nodes without a group are left out.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph("abcd")] * 2), [[0, 0, 1, 1], [0, 1, 1, 1]])
    >>> ms.measures.recruitment(P, [{"a", "b"}, {"c", "d"}])
    {'a': 0.5, 'b': 0.5, 'c': 1.0, 'd': 1.0}
    """
    return _group_allegiance(partitions, groups, within=True)


def integration(partitions: Partition | Iterable[Partition], groups: Any) -> dict[Hashable, float]:
    """Return how often each node shares a community with the nodes of other groups.

    This is the counterpart of :func:`recruitment`, and takes the same arguments.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph("abcd")] * 2), [[0, 0, 1, 1], [0, 1, 1, 1]])
    >>> ms.measures.integration(P, [{"a", "b"}, {"c", "d"}])
    {'a': 0.0, 'b': 0.5, 'c': 0.25, 'd': 0.25}
    """
    return _group_allegiance(partitions, groups, within=False)


def _meetings(nodes: IntArray, places: IntArray, n_nodes: int) -> Sparse:
    """Count, for each pair of nodes, the places that both are in, given both per node-slice."""
    shape = (n_nodes, int(places.max(initial=0)) + 1)
    presence = sparse.csr_array((np.ones(len(places)), (nodes, places)), shape=shape)
    return presence @ presence.T


def _group_allegiance(partitions: Any, groups: Any, within: bool) -> dict[Hashable, float]:
    items = list(pooled(partitions))
    first = items[0].graph
    by_first_node = np.empty(len(first.nodes), dtype=np.int64)
    by_first_node[first.node_index] = read_groups(first, groups)[0]

    def companions(nodes: IntArray, places: IntArray, codes: IntArray) -> Array:
        own = peers(places, codes)
        return np.bincount(nodes, own if within else peers(places) - own, len(first.nodes))

    together, met = np.zeros((2, len(first.nodes)))
    for _, (item, *rest) in groupby(items, key=lambda item: id(item.graph)):
        M, nodes = item.graph, item.places[item.graph.node_index]
        codes = read_groups(M, groups)[0] if isinstance(groups, str) else by_first_node[nodes]
        known = codes != MISSING
        nodes, slices, codes = nodes[known], M.slice_index[known], codes[known]
        met += (1 + len(rest)) * companions(nodes, slices, codes)
        for each in (item, *rest):
            together += companions(nodes, combine(slices, each.labels[known]), codes)
    return by_node(first, ratio(together, met))
