"""Kernighan–Lin passes: move every node once, best move first, and keep the best prefix."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.types import FloatArray, IntArray
from ..objective.community_totals import (
    Magnets,
    Totals,
    deposit,
    fill,
    find_magnets,
    new_magnets,
    new_totals,
    refill,
    repulsion,
)
from ..objective.level import Level, renumber
from .candidates import (
    Candidates,
    new_candidates,
    propose_magnets,
    propose_neighbours,
    take,
    worth_of_staying,
)

# A move changes, slightly, the gain of every node on its channels. On longer channels than this
# such gains are brought up to date only when they reach the top, which keeps a pass near linear.
_LONGEST_EXACT_CHANNEL = 500
_ALONE = -1
_NEVER_AGAIN = 2**62


class _Pass(NamedTuple):
    labels: IntArray
    sizes: IntArray
    totals: Totals
    magnets: Magnets
    found: Candidates
    gains: FloatArray  # per node, of its best move; minus infinity if it has none
    winners: IntArray  # a tournament over `gains`: entry i is the better of 2i and 2i + 1


def kernighan_lin(level: Level, labels: IntArray) -> Iterator[IntArray]:
    """Yield the labels after each pass that gains."""
    charges = level.charges
    holders = np.repeat(np.arange(len(labels), dtype=np.int32), np.diff(charges.indptr))
    order = np.argsort(charges.indices, kind="stable")
    starts = np.searchsorted(charges.indices[order], np.arange(len(level.coefficients) + 1))
    while len(labels):
        labels = labels.copy()
        if not _one_pass(level, labels, starts, holders[order]):
            return
        yield labels


@kernel
def _one_pass(level: Level, labels: IntArray, starts: IntArray, holders: IntArray) -> bool:
    """Improve `labels` in place; holders[starts[c]:starts[c + 1]] are the nodes on channel c."""
    links, charges, n = level.links, level.charges, len(labels)
    totals = new_totals(len(charges.indices), len(level.coefficients), 2 * n)
    room = fill(totals, level, labels)
    magnets = new_magnets(level)
    if level.is_signed:
        find_magnets(magnets, totals, level.attracting)
    sizes, gains = np.zeros(2 * n, dtype=np.int32), np.zeros(n)
    winners = np.zeros(2 * n, dtype=np.int32)
    state = _Pass(labels, sizes, totals, magnets, new_candidates(2 * n), gains, winners)
    for node in range(n):
        sizes[labels[node]] += level.sizes[node]
        winners[n + node] = node
    updated = np.zeros(n, dtype=np.int64)  # the move after which each gain was last computed
    for node in range(n):
        if level.pinned[node]:
            gains[node], updated[node] = -np.inf, _NEVER_AGAIN
        else:
            gains[node] = _best_move(level, state, node)[0]
    for place in range(n - 1, 0, -1):
        _play(state, place)

    moved, origins = np.empty(n, dtype=np.int32), np.empty(n, dtype=np.int32)
    n_moves, n_kept, lead = 0, 0, 0.0
    while gains[winners[1]] > -np.inf:
        node = int(winners[1])
        gain, target = _best_move(level, state, node)
        if gain < gains[node]:
            _rank(state, node, gain)
            continue
        _rank(state, node, -np.inf)
        updated[node] = _NEVER_AGAIN
        own, target = labels[node], n + node if target == _ALONE else target
        moved[n_moves], origins[n_moves], labels[node] = node, own, target
        sizes[own] -= level.sizes[node]
        sizes[target] += level.sizes[node]
        deposit(totals, charges, node, own, -1.0)
        room -= deposit(totals, charges, node, target, 1.0)
        if room <= 0:
            room = refill(totals, level, labels)
        n_moves, lead = n_moves + 1, lead + gain
        if lead > 0:
            n_kept, lead = n_moves, 0.0

        _update(
            level,
            state,
            links.indices[links.indptr[node] : links.indptr[node + 1]],
            updated,
            n_moves,
        )
        for channel in charges.indices[charges.indptr[node] : charges.indptr[node + 1]]:
            if starts[channel + 1] - starts[channel] <= _LONGEST_EXACT_CHANNEL:
                _update(
                    level, state, holders[starts[channel] : starts[channel + 1]], updated, n_moves
                )

    for move in range(n_kept, n_moves):
        labels[moved[move]] = origins[move]
    renumber(labels, 2 * n)
    return n_kept > 0


@helper
def _update(level: Level, state: _Pass, nodes: IntArray, updated: IntArray, move: int) -> None:
    for place in range(len(nodes)):
        node = int(nodes[place])
        if updated[node] < move:
            updated[node] = move
            _rank(state, node, _best_move(level, state, node)[0])


@helper
def _best_move(level: Level, state: _Pass, node: int) -> tuple[float, int]:
    """Return the gain, less its rounding error, and the target of a node's best move."""
    found, sizes, own = state.found, state.sizes, unsigned(state.labels[node])
    count = propose_neighbours(found, level.links, state.labels, node)
    if level.is_signed:
        count = propose_magnets(found, count, level, state.magnets, sizes, node)
    stay, error = worth_of_staying(level, state.totals, node, own, found.links[own])
    size = np.int64(level.sizes[node])
    may_leave = not 0 < sizes[own] - size < level.min_size
    may_part = may_leave and sizes[own] > size >= level.min_size
    best, target = 0.0 if may_part else -np.inf, _ALONE
    for place in range(count):
        community = unsigned(found.communities[place])
        worth = take(found, community)
        if may_leave and community != own and sizes[community] + size <= level.max_size:
            worth -= repulsion(state.totals, level, node, community)
            if worth > best:
                best, target = worth, community
    return best - stay - error, target


@helper
def _rank(state: _Pass, node: int, gain: float) -> None:
    state.gains[node] = gain
    place = (len(state.gains) + node) // 2
    while place:
        _play(state, place)
        place //= 2


@helper
def _play(state: _Pass, place: int) -> None:
    left, right = state.winners[2 * place], state.winners[2 * place + 1]
    state.winners[place] = left if state.gains[left] >= state.gains[right] else right
