"""Moving single nodes between communities: the inner loop of Louvain and Leiden."""

from typing import NamedTuple

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.rng import uniform
from ...support.types import Array, BoolArray, FloatArray, IntArray
from ..objective.community_totals import (
    Magnets,
    Totals,
    deposit,
    fill,
    find_magnets,
    new_magnets,
    new_totals,
    raise_peaks,
    refill,
)
from ..objective.level import Level
from .candidates import (
    Candidates,
    greatest_pull,
    propose_magnets,
    propose_neighbours,
    subtract_repulsion,
    take,
    worth_of_staying,
)
from .order import visiting_order

ALONE = -1  # as a target: a new community
# Places in `Tally.counts`.
_N_UNUSED, _ROOM, N_MOVES, _MAGNETS_DUE = range(4)
_MOVES_PER_SURVEY = 3  # the magnets are found anew when one node in so many has moved
RANDOM_MOVES = 1.4  # per node; by then communities have formed, and the best move is quicker


class Tally(NamedTuple):
    """A partition, with all that is kept up to date while its nodes move."""

    labels: IntArray
    totals: Totals
    magnets: Magnets
    sizes: IntArray  # per community
    has_pin: BoolArray  # per community
    unused: IntArray  # a stack of empty communities
    # Per node, the weight that must change sides before it can gain by moving. Below 0, it is due
    # a visit. This ignores the null model, whose changes the next iteration sees.
    margins: FloatArray
    counts: IntArray


@kernel
def new_tally(level: Level, labels: IntArray) -> Tally:
    """Return the tally of `labels`, which it goes on to change in place."""
    totals = new_totals(len(level.charges.indices), len(level.coefficients), len(labels))
    return fill_tally(level, labels, totals)


@kernel
def fill_tally(level: Level, labels: IntArray, totals: Totals) -> Tally:
    """Do as `new_tally`, with an empty table that the caller has made."""
    n = len(labels)
    sizes, has_pin = np.zeros(n, dtype=np.int32), np.zeros(n, dtype=np.bool_)
    unused, margins = np.empty(n + 1, dtype=np.int32), np.empty(n)
    for node in range(n):
        sizes[unsigned(labels[node])] += level.sizes[node]
        has_pin[unsigned(labels[node])] |= level.pinned[node]
        margins[node] = -1.0
    counts, n_unused = np.zeros(4, dtype=np.int64), 0
    for community in range(n):
        unused[unsigned(n_unused)] = community
        n_unused += int(sizes[community] == 0)
    counts[_N_UNUSED], counts[_ROOM] = n_unused, fill(totals, level, labels)
    return Tally(labels, totals, new_magnets(level), sizes, has_pin, unused, margins, counts)


@helper
def survey(level: Level, tally: Tally) -> None:
    """Find the magnets anew, if enough has changed."""
    if len(tally.magnets.peaks) and tally.counts[N_MOVES] >= tally.counts[_MAGNETS_DUE]:
        find_magnets(tally.magnets, tally.totals, level.attracting)
        moves = len(tally.labels) // _MOVES_PER_SURVEY + 1
        tally.counts[_MAGNETS_DUE] = tally.counts[N_MOVES] + moves


@helper
def allows(level: Level, tally: Tally, node: int, target: int) -> bool:
    """Tell whether a move keeps to the limits on size, and keeps pinned nodes apart."""
    size = np.int64(level.sizes[node])
    rest = tally.sizes[tally.labels[node]] - size
    if 0 < rest < level.min_size:
        return False
    if target == ALONE:
        return bool(rest > 0 and size >= level.min_size)
    fits = level.min_size <= tally.sizes[target] + size <= level.max_size
    return bool(fits and not (level.pinned[node] and tally.has_pin[target]))


@helper
def weigh(
    level: Level, tally: Tally, found: Candidates, node: int, slack: float
) -> tuple[int, float, float]:
    """List, with their gains, the moves of a node that might lose less than `slack`.

    Returns their count, the most that any other move gains, and the rounding error.
    """
    own = unsigned(tally.labels[node])
    count = propose_neighbours(found, level.links, tally.labels, node)
    stay, error = worth_of_staying(level, tally.totals, node, own, found.links[own])
    pull = 0.0
    if len(tally.magnets.peaks):
        pull = greatest_pull(level, tally.magnets, node)
        if pull + slack > stay:
            count = propose_magnets(found, count, level, tally.magnets, tally.sizes, node)

    # Most candidates lose whatever the null model says, which saves looking up their totals.
    n_hopeful, rival = 0, pull - stay if pull + slack <= stay else -stay
    floor, found.links[own] = error - slack, -np.inf
    for place in range(count):
        community = unsigned(found.communities[unsigned(place)])
        gain = take(found, community) - stay
        # LLVM would make a branch to mispredict of a comparison that is used twice.
        rival = max(rival, gain + pull if gain + pull <= floor else -np.inf)
        found.communities[unsigned(n_hopeful)], found.gains[unsigned(n_hopeful)] = community, gain
        n_hopeful += int(gain + pull > floor)
    take(found, own)
    subtract_repulsion(found, n_hopeful, level, tally.totals, node)

    if stay + error < 0:
        found.communities[n_hopeful], found.gains[n_hopeful] = ALONE, -stay
        n_hopeful += int(allows(level, tally, node, ALONE))
    return n_hopeful, rival, error


@helper
def choose(
    level: Level, tally: Tally, found: Candidates, node: int, dice: float, greedy: bool
) -> int:
    """Return where a node should go, and set its margin. Nothing else in the tally changes.

    Unless `greedy`, it picks among its improving moves at random, weighted by gain. The best one
    ties nodes to their own copies in other slices too early, since couplings have no null term.
    """
    n_hopeful, rival, error = weigh(level, tally, found, node, 0.0)
    best, best_place, runner_up, odds = 0.0, 0, rival, 0.0
    for place in range(n_hopeful):
        gain = found.gains[unsigned(place)]
        rival = max(rival, gain)
        if level.is_bound and not allows(level, tally, node, found.communities[place]):
            gain = 0.0
        gain = gain if gain > error else 0.0
        best_place = place if gain > best else best_place
        runner_up, best = max(runner_up, min(gain, best)), max(gain, best)
        odds += gain
        found.gains[unsigned(place)] = gain
    if best == 0:
        tally.margins[node] = max(-rival, 0.0)
        return int(tally.labels[node])
    if not greedy:
        reached, passed = 0.0, 0
        for place in range(n_hopeful - 1):
            reached += found.gains[unsigned(place)]
            passed += int(reached <= dice * odds)
        best_place = passed if found.gains[passed] > 0 else best_place
    tally.margins[node] = max(found.gains[best_place] - runner_up, 0.0)
    return int(found.communities[best_place])


@helper
def commit(level: Level, tally: Tally, node: int, target: int) -> int:
    """Move a node, and return its new label."""
    counts, sizes, own = tally.counts, tally.sizes, unsigned(tally.labels[node])
    if target == ALONE:
        counts[_N_UNUSED] -= 1
        target = int(tally.unused[counts[_N_UNUSED]])
    tally.labels[node] = target
    deposit(tally.totals, level.charges, node, own, -1.0)
    counts[_ROOM] -= deposit(tally.totals, level.charges, node, unsigned(target), 1.0)
    if counts[_ROOM] <= 0:
        counts[_ROOM] = refill(tally.totals, level, tally.labels)
    if len(tally.magnets.peaks):
        raise_peaks(tally.magnets, tally.totals, level, node, target)
    if level.pinned[node]:
        tally.has_pin[own], tally.has_pin[target] = False, True
    sizes[own] -= level.sizes[node]
    sizes[target] += level.sizes[node]
    tally.unused[counts[_N_UNUSED]] = own
    counts[_N_UNUSED] += int(sizes[own] == 0)
    counts[N_MOVES] += 1
    return target


@helper
def forget_unused(tally: Tally) -> None:
    """Empty the stack of unused communities, for a caller that revives them by name."""
    tally.counts[_N_UNUSED] = 0


@helper
def erosion(weight: float, label: int, left: int, joined: int) -> float:
    """Return the most by which a neighbour's move can lower the margin of a node with `label`."""
    return abs(weight) + weight * (int(label == left) - int(label == joined))


@kernel
def settle(level: Level, tally: Tally, found: Candidates, state: Array, greedy: bool) -> None:
    """Visit the nodes that are due, one at a time, until none is."""
    links, labels, margins, n = level.links, tally.labels, tally.margins, len(tally.labels)
    queue, tail = np.empty(n + 1, dtype=np.int32), 0
    for node in visiting_order(n, state):
        queue[unsigned(tail)] = node
        tail += int(margins[unsigned(node)] < 0)
    head = 0
    while head != tail:
        survey(level, tally)
        greedy = greedy or tally.counts[N_MOVES] > RANDOM_MOVES * n
        node = unsigned(queue[unsigned(head)])
        head = head + 1 if head < n else 0
        own, target = int(labels[node]), choose(level, tally, found, node, uniform(state), greedy)
        if target == own:
            continue
        target = commit(level, tally, node, target)
        for entry in range(links.indptr[node], links.indptr[node + 1]):
            other = unsigned(links.indices[unsigned(entry)])
            before = margins[other]
            after = before - erosion(links.data[unsigned(entry)], labels[other], own, target)
            margins[other], queue[unsigned(tail)] = after, other
            tail += int((before >= 0) & (after < 0))
            tail = tail if tail <= n else 0
