"""Leiden's refinement: splitting communities into linked parts, which then move as wholes."""

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.types import IntArray
from ..objective.community_totals import Totals, deposit, repulsion
from ..objective.level import Level, list_members
from ..objective.prefetch import is_scattered, look_ahead
from .candidates import (
    Candidates,
    new_candidates,
    propose,
    propose_neighbours,
    subtract_repulsion,
    take,
)

_FEW = 3


@kernel
def refine(
    level: Level, labels: IntArray, order: IntArray, kin: IntArray, totals: Totals, parts: IntArray
) -> None:
    """Let each node of `order` that is still alone join the part that gains most.

    `parts` starts as singletons, and a part is named after its first node. Communities do not
    affect each other, so threads can share them out. Each node moves once at most, so an empty
    table made for the charges of `order` has room enough.
    """
    charges, n = level.charges, len(labels)
    for node in order:
        deposit(totals, charges, unsigned(node), unsigned(node), 1.0)
    found, joined = new_candidates(n), np.zeros(n, dtype=np.bool_)
    scattered = is_scattered(level.links)
    for turn in range(len(order)):
        look_ahead(level.links, parts, order, turn, scattered)
        node = unsigned(order[turn])
        if joined[node]:
            continue
        count, n_inside = propose_neighbours(found, level.links, parts, node), 0
        if len(kin) and kin[node] != node:
            count = propose(found, count, unsigned(parts[kin[node]]), 0.0)
        for place in range(count):
            part = unsigned(found.communities[unsigned(place)])
            found.communities[unsigned(n_inside)] = part
            found.gains[unsigned(n_inside)] = take(found, part)
            n_inside += int(labels[part] == labels[node])
        if n_inside > _FEW and not level.is_signed:
            n_inside = _prune(found, n_inside, level, totals, node)
        subtract_repulsion(found, n_inside, level, totals, node)
        best_place, best = 0, 0.0
        for place in range(n_inside):
            gain = found.gains[unsigned(place)]
            best_place, best = place if gain > best else best_place, max(gain, best)
        if best > 0:
            target = unsigned(found.communities[best_place])
            deposit(totals, charges, node, target, 1.0)
            parts[node], joined[target] = target, True


@helper
def _prune(found: Candidates, count: int, level: Level, totals: Totals, node: int) -> int:
    """Drop the parts whose links weigh less than what the most linked one gains."""
    top = 0
    for place in range(count):
        top = place if found.gains[unsigned(place)] > found.gains[unsigned(top)] else top
    part = unsigned(found.communities[top])
    least = found.gains[top] - repulsion(totals, level, node, part)
    least, kept = min(least, found.gains[top]), 0
    for place in range(count):
        weight = found.gains[unsigned(place)]
        found.communities[unsigned(kept)] = found.communities[unsigned(place)]
        found.gains[unsigned(kept)] = weight
        kept += int(weight >= least)
    return kept


@kernel
def find_kin(level: Level, labels: IntArray) -> IntArray:
    """Give each node another of its community that attracts it through a channel, or itself."""
    charges, n = level.charges, len(labels)
    kin = np.empty(n if level.is_signed else 0, dtype=np.int32)
    if level.is_signed:
        first_after = np.zeros(len(level.attracting), dtype=np.int32)  # plus one
        for node in list_members(labels, n)[1]:
            kin[node] = node
            for entry in range(charges.indptr[node], charges.indptr[node + 1]):
                channel = charges.indices[entry]
                if level.attracting[channel]:
                    first = first_after[channel] - 1
                    if first >= 0 and labels[first] == labels[node]:
                        kin[node] = first
                    else:
                        first_after[channel] = node + 1
    return kin
