"""Orders of communities, nodes and groups that make figures easy to read."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from statistics import mode
from typing import Any

import numpy as np

from ..graph.membership import MISSING
from ..graph.multislice import MultisliceGraph
from ..measures.inputs import read_groups
from ..measures.tallies import flows, pieces
from ..partition import Partition
from ..support.types import IntArray


def community_ranks(partition: Partition) -> IntArray:
    """Return a place for each community, next to the one that most of its founders came from."""
    parts, (source, target, size) = pieces(partition), flows(partition)
    origin = np.full(len(parts.size), -1)
    ascending = np.lexsort((size, target))
    largest = ascending[np.diff(target[ascending], append=-1) != 0]
    origin[target[largest]] = parts.community[source[largest]]
    offspring: list[list[int]] = [[] for _ in range(len(partition) + 1)]  # the last holds the roots
    parents = np.full(len(partition), -1)  # a subject of a cohort may lack some communities
    labels, births = np.unique(parts.community, return_index=True)
    parents[labels] = origin[births]
    for label, parent in enumerate(parents.tolist()):
        offspring[parent].append(label)
    order, waiting = [], offspring[-1][::-1]
    while waiting:
        order.append(waiting.pop())
        waiting.extend(offspring[order[-1]])
    return np.argsort(order)


def parents_of(fine: Partition, coarse: Partition) -> IntArray:
    """Return the community of `coarse` that holds each one of `fine`."""
    return coarse.membership[np.unique(fine.membership, return_index=True)[1]]


def nested_ranks(levels: Sequence[Partition]) -> list[IntArray]:
    """Return places for the communities of each level, so that the parts of one are together."""
    ranks = [community_ranks(levels[0])]
    for coarse, fine in pairwise(levels):
        order = np.lexsort((community_ranks(fine), ranks[-1][parents_of(fine, coarse)]))
        ranks.append(np.argsort(order))
    return ranks


def node_ranks(partition: Partition, by_community: bool = True) -> IntArray:
    """Return a place for each node: by main community, then by arrival, then by its history."""
    M = partition.graph
    by_node = np.argsort(M.node_index, kind="stable")
    labels = community_ranks(partition)[partition.membership[by_node]].tolist()
    slices = M.slice_index[by_node].tolist()
    bounds = np.r_[0, np.cumsum(np.bincount(M.node_index))].tolist()

    def key(node: int) -> tuple[object, ...]:
        start, end = bounds[node : node + 2]
        history = labels[start:end]
        return mode(history) if by_community else 0, slices[start], history, slices[end - 1]

    return np.argsort(sorted(range(len(M.nodes)), key=key))


def sorted_groups(M: MultisliceGraph, group_by: Any) -> tuple[IntArray, list[Hashable]]:
    """Return each node-slice's group and the groups' names, sorted, with the ungrouped last."""
    if group_by is None:
        return np.zeros(M.number_of_node_slices(), dtype=np.int64), [""]
    codes, found = read_groups(M, group_by)
    names: list[Any] = found
    try:
        order = sorted(range(len(names)), key=names.__getitem__)
    except TypeError:  # names of mixed kinds keep their order of appearance
        order = list(range(len(names)))
    places = np.r_[np.argsort(order), len(names)][codes]
    return places, [names[code] for code in order] + ["(none)"] * bool((codes == MISSING).any())
