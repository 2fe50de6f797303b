"""Moving the nodes of a large level in batches, which threads can share.

The nodes of a batch choose against the same frozen partition. Their moves are then made in a fixed
order, each only if it still gains, so the labels do not depend on the number of threads.

From singletons nearly all nodes move at first. Those rounds are *hasty*: moves are not checked, and
all nodes are due again. The end is still a local optimum, or if rough near one, and none is worse
than singletons.
"""

import numpy as np

from ...support.jit import helper, kernel, prefetch, unsigned
from ...support.types import Array, BoolArray, IntArray
from ..objective.community_totals import fetch_total, large_totals, repulsion
from ..objective.level import Level, same
from ..objective.prefetch import coming, fetch_rows, is_scattered, look_ahead
from ..thread_pool import ThreadPool
from .candidates import Candidates, new_candidates, worth_of_staying
from .local import (
    ALONE,
    N_MOVES,
    RANDOM_MOVES,
    Tally,
    allows,
    choose,
    commit,
    erosion,
    fill_tally,
    settle,
    survey,
)

# A window of nodes, whose data stay in the cache, is dealt at random into batches.
_WINDOW, _BATCHES = 1 << 18, 8
_CHUNKS = 64  # of a batch
_LEAST_LINKS = 1 << 17  # a round over fewer does not repay waking the threads
_CALM = 0.04  # the share that move in a round, below which rough work ends
_CHURN, _MOST_HASTY_ROUNDS = 0.25, 8  # the share of nodes that move while haste pays


def move_in_batches(
    level: Level, labels: IntArray, state: Array, greedy: bool, rough: bool, pool: ThreadPool
) -> bool:
    """Move nodes, in place, while that gains or, if `rough`, many move. Tell whether any did."""
    n = len(labels)
    tally = fill_tally(level, labels, large_totals(level, len(level.charges.data)))
    scratch = [(new_candidates(n), _CHUNKS * thread // pool.size) for thread in range(pool.size)]
    targets, degree = np.empty(n, dtype=np.int32), len(level.links.indices) / n
    dice = np.random.default_rng(state)
    is_fresh = not level.is_bound and np.count_nonzero(tally.sizes) == n
    hasty_rounds = _MOST_HASTY_ROUNDS * is_fresh
    while degree * len(due := np.flatnonzero(tally.margins < 0)) >= _LEAST_LINKS:
        before = tally.counts[N_MOVES]
        for window in np.array_split(due, -(-len(due) // _WINDOW)):
            salt = int(dice.integers(1 << 32))
            nodes, starts = _deal(window, salt)
            for batch in np.split(nodes, starts[1:-1]):
                if level.is_signed:
                    _survey(level, tally)
                taken = np.zeros(_CHUNKS, dtype=np.bool_)
                shared = level, tally, batch, targets, taken, salt, greedy
                pool.share(_choose_all, [(*shared, *own) for own in scratch])
                _commit_all(level, tally, batch, targets, hasty_rounds > 0)
        if not (moves := tally.counts[N_MOVES] - before):
            break
        if rough and moves < _CALM * n:
            return True
        greedy = greedy or bool(tally.counts[N_MOVES] > RANDOM_MOVES * n)
        if hasty_rounds:
            tally.margins[:] = -1.0
            hasty_rounds = hasty_rounds - 1 if moves > _CHURN * n else 0
    settle(level, tally, scratch[0][0], state, greedy)
    return bool(tally.counts[N_MOVES] > 0)


@helper
def _scramble(node: int, salt: int) -> np.uint64:
    bits = (np.uint64(node) + np.uint64(salt)) * np.uint64(0x9E3779B97F4A7C15)
    return (bits ^ (bits >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)


@helper
def _batch_of(node: int, salt: int) -> int:
    """Nodes that share a line of the cache share a batch."""
    return int(np.int64(_scramble(node >> 3, salt) >> np.uint64(56))) % _BATCHES


@kernel
def _deal(window: IntArray, salt: int) -> tuple[IntArray, IntArray]:
    """Return the nodes batch by batch, each in the order of memory, and where each starts."""
    starts = np.zeros(_BATCHES + 1, dtype=np.int64)
    for node in window:
        starts[_batch_of(node, salt)] += 1
    for batch in range(_BATCHES):
        starts[batch + 1] += starts[batch]
    nodes = np.empty(len(window), dtype=np.int32)
    for place in range(len(window) - 1, -1, -1):
        batch = _batch_of(window[place], salt)
        starts[batch] -= 1
        nodes[starts[batch]] = window[place]
    return nodes, starts


@kernel
def _survey(level: Level, tally: Tally) -> None:
    survey(level, tally)


@kernel
def _choose_all(
    level: Level,
    tally: Tally,
    nodes: IntArray,
    targets: IntArray,
    taken: BoolArray,
    salt: int,
    greedy: bool,
    found: Candidates,
    first_chunk: int,
) -> None:
    """Choose for the chunks that no thread has taken, so that all threads end together.

    That needs no lock, since two threads that took one chunk would write the same values.
    """
    scattered = is_scattered(level.links)
    for step in range(_CHUNKS):
        chunk = (first_chunk + step) % _CHUNKS
        if taken[chunk]:
            continue
        taken[chunk] = True
        for place in range(len(nodes) * chunk // _CHUNKS, len(nodes) * (chunk + 1) // _CHUNKS):
            look_ahead(level.links, tally.labels, nodes, place, scattered)
            channel = _fetch_node(level, tally, nodes, place)
            first, last = coming(level.links, nodes, place + 1) if scattered else (0, 0)
            for entry in range(first, last):
                label = tally.labels[unsigned(level.links.indices[unsigned(entry)])]
                prefetch(found.links, label)
                fetch_total(tally.totals, unsigned(label), channel)
            node = unsigned(nodes[place])
            dice = np.int64((_scramble(node, salt) >> np.uint64(24)) & np.uint64(2**32 - 1))
            targets[place] = choose(level, tally, found, node, float(dice) / 2.0**32, greedy)


@kernel
def _commit_all(
    level: Level, tally: Tally, nodes: IntArray, targets: IntArray, hasty: bool
) -> None:
    links, labels, margins = level.links, tally.labels, tally.margins
    count = 0
    for place in range(len(nodes)):
        nodes[count], targets[count] = nodes[place], targets[place]
        count += int(targets[count] != labels[unsigned(nodes[count])])
    movers, scattered = nodes[:count], is_scattered(links) and not hasty
    for place in range(count):
        if not hasty:
            fetch_rows(links, movers, place)
        first, last = coming(links, movers, place + 2) if scattered else (0, 0)
        for entry in range(first, last):
            other = links.indices[unsigned(entry)]
            prefetch(labels, other)
            prefetch(margins, other)
        channel, soon = _fetch_node(level, tally, movers, place), min(place + 1, count - 1)
        for label in (labels[movers[soon]], targets[soon]):
            prefetch(tally.sizes, label)
            fetch_total(tally.totals, unsigned(label), channel)
        node, target = unsigned(nodes[place]), int(targets[place])
        own = int(labels[node])
        if hasty:
            if tally.sizes[target] if target != ALONE else allows(level, tally, node, ALONE):
                commit(level, tally, node, target)
            continue
        if not _still_gains(level, tally, node, own, target):
            margins[node] = -1.0
            continue
        target = commit(level, tally, node, target)
        for entry in range(links.indptr[node], links.indptr[node + 1]):
            other = unsigned(links.indices[unsigned(entry)])
            margins[other] -= erosion(links.data[unsigned(entry)], labels[other], own, target)


@helper
def _fetch_node(level: Level, tally: Tally, nodes: IntArray, place: int) -> int:
    """Fetch what the nodes after `place` hold, and return a channel of the next one."""
    last, charges = len(nodes) - 1, level.charges
    node = nodes[min(place + 12, last)]
    prefetch(charges.indptr, node)
    prefetch(level.debts, node)
    prefetch(level.sizes, node)
    prefetch(level.pinned, node)
    prefetch(tally.margins, node)
    entry = charges.indptr[unsigned(nodes[min(place + 6, last)])]
    prefetch(charges.indices, entry)
    prefetch(charges.data, entry)
    entry = charges.indptr[unsigned(nodes[min(place + 1, last)])]
    return int(charges.indices[entry]) if entry < len(charges.indices) else 0


@helper
def _still_gains(level: Level, tally: Tally, node: int, own: int, target: int) -> bool:
    links, within, toward = level.links, 0.0, 0.0
    for entry in range(links.indptr[node], links.indptr[node + 1]):
        label = tally.labels[unsigned(links.indices[unsigned(entry)])]
        within += links.data[unsigned(entry)] * same(label, own)
        toward += links.data[unsigned(entry)] * same(label, target)
    stay, error = worth_of_staying(level, tally.totals, node, own, within)
    if target != ALONE:
        if tally.sizes[target] == 0:
            return False
        toward -= repulsion(tally.totals, level, node, target)
    return toward - stay > error and allows(level, tally, node, target)
