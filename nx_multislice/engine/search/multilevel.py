"""One iteration of Louvain or Leiden: move nodes, contract, and repeat on the smaller graph."""

import numpy as np

from ...support.jit import kernel, unsigned
from ...support.types import Array, IntArray
from ..moves.batches import move_in_batches
from ..moves.candidates import new_candidates
from ..moves.local import N_MOVES, new_tally, settle
from ..moves.order import visiting_order
from ..moves.refinement import find_kin, refine
from ..objective.community_totals import large_totals, new_totals
from ..objective.contraction import contract, contract_shared, count_entries
from ..objective.level import Level, is_large, renumber, singletons
from ..thread_pool import ThreadPool

# How far a climb goes: it moves single nodes only, contracts communities, or their linked parts.
NODES, LOUVAIN, LEIDEN = range(3)


def climb(
    level: Level, start: IntArray, state: Array, method: int, greedy: bool, pool: ThreadPool
) -> list[IntArray]:
    """Return the labels after each level that improves on `start`."""
    if not is_large(level):
        return _climb_alone(level, start, state, method, greedy)
    labels, node_of, improvements = start.copy(), singletons(len(start)), []
    rough = method == LEIDEN and not greedy  # across slices, later steps make the last few moves
    while is_large(level):
        moved, size = move_in_batches(level, labels, state, greedy, rough, pool), len(labels)
        n_communities = renumber(labels, size)
        if moved:
            improvements.append(labels[node_of])
        if n_communities == size or method == NODES:
            return improvements
        groups = _refine_shared(level, labels, state, pool) if method == LEIDEN else labels
        if renumber(groups, size) == size:
            groups = labels
        node_of = groups[node_of]
        level, labels = contract_shared(level, labels, groups, pool)
    above = _climb_alone(level, labels, state, method, greedy)
    return improvements + [better[node_of] for better in above]


def _refine_shared(level: Level, labels: IntArray, state: Array, pool: ThreadPool) -> IntArray:
    order, kin = visiting_order(len(labels), state), find_kin(level, labels)
    # Labels are numbered by first appearance, so a range of them is close together in memory.
    spans = pool.spans(np.append(0, np.cumsum(np.bincount(labels))))

    def refine_share(low: int, high: int) -> IntArray:
        # Threads that wrote to one array would keep taking its cache lines from each other.
        parts = singletons(len(labels))
        nodes = order if len(spans) == 1 else _within(order, labels, low, high)
        totals = large_totals(level, count_entries(level.charges, nodes))
        refine(level, labels, nodes, kin, totals, parts)
        return parts

    parts, *others = pool.share(refine_share, spans)
    for other in others:
        parts += other - singletons(len(labels))
    return parts


@kernel
def _within(order: IntArray, labels: IntArray, low: int, high: int) -> IntArray:
    """Return the nodes of `order` whose labels are from `low` up to `high`."""
    nodes, count = np.empty(len(order), dtype=np.int32), 0
    for node in order:
        nodes[count] = node
        count += int((labels[node] >= low) & (labels[node] < high))
    return nodes[:count]


@kernel
def _climb_alone(
    level: Level, start: IntArray, state: Array, method: int, greedy: bool
) -> list[IntArray]:
    """Climb without returning to Python, whose overhead would outweigh a small level's work."""
    n = len(start)
    labels, node_of = start.copy(), np.empty(n, dtype=np.int32)
    for node in range(n):
        node_of[node] = node
    improvements: list[IntArray] = []
    while True:
        size, tally = len(labels), new_tally(level, labels)
        settle(level, tally, new_candidates(size), state, greedy)
        n_communities = renumber(labels, size)
        if tally.counts[N_MOVES]:
            projected = np.empty(n, dtype=np.int32)
            for node in range(n):
                projected[node] = labels[unsigned(node_of[node])]
            improvements.append(projected)
        if n_communities == size or method == NODES:
            return improvements
        groups = labels
        if method == LEIDEN:
            groups = np.empty(size, dtype=np.int32)
            for node in range(size):
                groups[node] = node
            order, kin = visiting_order(size, state), find_kin(level, labels)
            totals = new_totals(len(level.charges.data), len(level.coefficients), size)
            refine(level, labels, order, kin, totals, groups)
        if renumber(groups, size) == size:  # communities held together without links
            groups = labels
        for node in range(n):
            node_of[node] = groups[unsigned(node_of[node])]
        level, labels = contract(level, labels, groups)
