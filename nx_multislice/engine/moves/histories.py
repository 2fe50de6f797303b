"""Relabelling a node's whole history at once, along the best path through a chain of slices."""

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.types import FloatArray, IntArray
from ..objective.community_totals import Totals
from ..objective.level import ROUNDING, Level, Rows, intersect, list_members
from ..objective.prefetch import fetch_row, is_scattered, look_ahead
from .candidates import (
    Candidates,
    greatest_pull,
    new_candidates,
    propose,
    propose_neighbours,
    subtract_repulsion,
    take,
    worth_of_staying,
)
from .local import Tally, allows, commit, fill_tally, forget_unused, survey

_BEAM = 6  # the labels that a path may carry on into the next slice


@kernel
def move_histories(
    level: Level, labels: IntArray, totals: Totals, histories: IntArray, n_histories: int
) -> bool:
    """Give each history in turn its best labels (Viterbi), in place. Tell whether any changed.

    The copies of a history lie in different slices, and only consecutive ones may be linked.
    """
    starts, members = list_members(histories, n_histories)
    longest = 0
    for history in range(n_histories):
        longest = max(longest, starts[history + 1] - starts[history])
    tally, found, moved = fill_tally(level, labels, totals), new_candidates(len(labels)), False
    survey(level, tally)
    # Per copy: the best label, and the others that may be worth keeping, each with its advantage
    # over changing from the best.
    path = np.empty(longest, dtype=np.int32)
    beams, leads = np.empty((longest, _BEAM), dtype=np.int32), np.empty((longest, _BEAM))
    scattered = is_scattered(level.links)
    for history in range(n_histories):
        for place in range(starts[history], starts[history + 1] if scattered else 0):
            look_ahead(level.links, labels, members, place, scattered)
        copies = members[starts[history] : starts[history + 1]]
        if len(copies) < 2 or not _search_forward(level, tally, found, copies, path, beams, leads):
            continue
        for step in range(len(copies) - 2, -1, -1):
            for place in range(_BEAM):
                if leads[step, place] > 0 and beams[step, place] == path[step + 1]:
                    path[step] = path[step + 1]
        moved |= _follow(level, tally, copies, path)
    return moved


@kernel
def find_strands(
    labels: IntArray, histories: IntArray, slices: IntArray, n_histories: int
) -> IntArray:
    """Number, slice by slice, the groups that agree in their label and those of adjacent copies."""
    n = len(labels)
    earlier, later = labels.copy(), labels.copy()
    last_after = np.zeros(n_histories, dtype=np.int32)  # each history's latest copy, plus one
    n_slices = 0
    for node in range(n):
        previous = last_after[histories[node]] - 1
        if previous >= 0:
            earlier[node], later[previous] = labels[previous], labels[node]
        last_after[histories[node]], n_slices = node + 1, max(n_slices, slices[node] + 1)
    return intersect(intersect(intersect(labels, earlier, n), later, n), slices, n_slices)


@helper
def _search_forward(
    level: Level,
    tally: Tally,
    found: Candidates,
    copies: IntArray,
    path: IntArray,
    beams: IntArray,
    leads: FloatArray,
) -> bool:
    """Fill `path`, `beams` and `leads`, and tell whether the best path beats the present one."""
    links, labels, gain, tolerance = level.links, tally.labels, 0.0, 0.0
    last_bond = 0.0
    for step in range(len(copies)):
        node = unsigned(copies[step])
        own = unsigned(labels[node])
        fetch_row(links, copies[min(step + 1, len(copies) - 1)])
        count, after, bond = propose_neighbours(found, links, labels, node), node, 0.0
        count = propose(found, count, own, 0.0)
        # The links to its own copies count on the path, not here.
        if last_bond:
            found.links[labels[copies[step - 1]]] -= last_bond
        if step + 1 < len(copies):
            after = unsigned(copies[step + 1])
            bond = _link_between(links, node, after)
            if bond:
                found.links[labels[after]] -= bond
        stay, error = worth_of_staying(level, tally.totals, node, own, found.links[own])
        link = found.links[own]
        for place in range(_BEAM if step else 0):
            if leads[step - 1, place] > 0:
                count = propose(found, count, beams[step - 1, place], leads[step - 1, place])

        # Values are relative to what staying is worth here.
        value = take(found, own) - link
        floor = value - bond - (greatest_pull(level, tally.magnets, node) if level.is_signed else 0)
        n_hopeful = 0
        for place in range(count):
            community = unsigned(found.communities[unsigned(place)])
            weight = take(found, community) - stay
            found.communities[unsigned(n_hopeful)] = community
            found.gains[unsigned(n_hopeful)] = weight
            n_hopeful += int((weight > floor) & (community != own))
        subtract_repulsion(found, n_hopeful, level, tally.totals, node)
        found.communities[n_hopeful], found.gains[n_hopeful], path[step] = own, value, own
        for place in range(n_hopeful):
            if found.gains[place] > value:
                value, path[step] = found.gains[place], found.communities[place]
        _keep_leaders(found, n_hopeful + 1, value - bond, beams[step], leads[step])
        gain += value - bond * (labels[after] == own)
        tolerance, last_bond = tolerance + error + ROUNDING * (bond + last_bond), bond
    return gain > tolerance


@helper
def _link_between(links: Rows, node: int, other: int) -> float:
    """Copies are linked once at most, and couplings tend to come last in a row."""
    for entry in range(links.indptr[node + 1] - 1, links.indptr[node] - 1, -1):
        if links.indices[entry] == other:
            return float(links.data[entry])
    return 0.0


@helper
def _keep_leaders(
    found: Candidates, count: int, floor: float, beam: IntArray, leads: FloatArray
) -> None:
    for place in range(_BEAM):
        leads[place] = 0.0
    weakest = 0
    for place in range(count):
        if found.gains[place] - floor > leads[weakest]:
            beam[weakest], leads[weakest] = found.communities[place], found.gains[place] - floor
            for other in range(_BEAM):
                weakest = other if leads[other] < leads[weakest] else weakest


@helper
def _follow(level: Level, tally: Tally, copies: IntArray, path: IntArray) -> bool:
    """Move the copies onto the path, unless that breaks a constraint. Tell whether any moved."""
    labels, moved = tally.labels, False
    if level.is_bound:
        for step in range(len(copies)):
            if path[step] != labels[copies[step]] and not _has_room(
                level, tally, copies, step, path
            ):
                return False
    for step in range(len(copies)):
        if path[step] != labels[copies[step]]:
            commit(level, tally, copies[step], int(path[step]))
            forget_unused(tally)
            moved = True
    return moved


@helper
def _has_room(level: Level, tally: Tally, copies: IntArray, step: int, path: IntArray) -> bool:
    """Tell whether a copy may move, even if all others leave and join the same communities."""
    node, span = copies[step], len(copies)
    return (
        allows(level, tally, node, path[step])
        and not level.pinned[node]
        and tally.sizes[path[step]] + span <= level.max_size
        and (level.min_size == 1 or tally.sizes[tally.labels[node]] - span >= level.min_size)
    )
