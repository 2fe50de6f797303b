"""One iteration of Louvain or Leiden: move nodes, contract, and repeat on the smaller graph."""

from collections.abc import Iterator

from .._types import Array, IntArray
from .level import Level, contract, labels_of_groups, renumber, singletons
from .moving import move_nodes, refine


def climb(level: Level, labels: IntArray, state: Array, leiden: bool) -> Iterator[IntArray]:
    """Yield the labels after each level that improves on `labels`."""
    labels = labels.copy()
    node_of = singletons(level.n_nodes)
    while True:
        if move_nodes(level, labels, state) > 0:
            yield labels[node_of]
        n_communities = renumber(labels, level.n_nodes)
        if n_communities == level.n_nodes:
            return
        groups = refine(level, labels, state) if leiden else labels
        n_groups = renumber(groups, level.n_nodes)
        if n_groups == level.n_nodes:
            groups, n_groups = labels, n_communities
        level = contract(level, groups, n_groups)
        labels, node_of = labels_of_groups(labels, groups, n_groups), groups[node_of]


def iterate(
    level: Level, labels: IntArray, state: Array, leiden: bool, n_iterations: int | None
) -> Iterator[IntArray]:
    """Yield better and better labels, until an iteration gains nothing."""
    done = 0
    while done != n_iterations:
        start = labels
        for labels in climb(level, start, state, leiden):
            yield labels
        if labels is start:
            return
        done += 1
