"""Splitting communities whose parts have nothing to do with each other."""

from itertools import pairwise

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.types import IntArray
from ..objective.level import Level, list_members, pool_for, singletons
from ..objective.prefetch import is_scattered, look_ahead
from ..thread_pool import SERIAL, ThreadPool


def connected_parts(level: Level, labels: IntArray, pool: ThreadPool = SERIAL) -> IntArray:
    """Label the connected parts of the communities, each by its first node.

    Nodes that share an attracting channel count as linked, so the split never lowers the objective.
    """
    pool, parents = pool_for(level, pool), singletons(len(labels))
    if level.is_signed:  # channels link the nodes of a community only if those come in one run
        starts, members = list_members(labels, len(labels))
        spans = pool.spans(starts)
    else:  # the order of memory is far quicker
        starts, members = list_members(labels % pool.size, pool.size)
        spans = list(pairwise(range(pool.size + 1)))
    shares = (members[starts[low] : starts[high]] for low, high in spans)
    pool.share(_connect, [(level, labels, share, parents) for share in shares])
    return parents


@kernel
def _connect(level: Level, labels: IntArray, members: IntArray, parents: IntArray) -> None:
    """Give the members of some whole communities their roots."""
    links, charges, scattered = level.links, level.charges, is_scattered(level.links)
    last_after = np.zeros(len(level.attracting), dtype=np.int32)  # a channel's last node, plus one
    for place in range(len(members)):
        look_ahead(links, labels, members, place, scattered)
        node = members[place]
        root = _root(parents, node)
        for entry in range(links.indptr[node], links.indptr[node + 1]):
            other = links.indices[unsigned(entry)]
            # Looking up the root in place of a stranger saves a branch and a cache miss.
            other = other if labels[unsigned(other)] == labels[node] else root
            if parents[unsigned(other)] != root:
                root = _unite(parents, root, other)
        for entry in range(charges.indptr[node], charges.indptr[node + 1]):
            channel = charges.indices[entry]
            if level.attracting[channel]:
                other, last_after[channel] = last_after[channel] - 1, node + 1
                if other >= 0 and labels[other] == labels[node]:
                    root = _unite(parents, root, other)
    for node in members:
        parents[node] = parents[parents[node]]  # a parent comes before its children


@helper
def _root(parents: IntArray, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


@helper
def _unite(parents: IntArray, root: int, node: int) -> int:
    other = _root(parents, node)
    parents[max(root, other)] = parents[node] = min(root, other)
    return min(root, other)
