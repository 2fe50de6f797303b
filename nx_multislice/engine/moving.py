"""Moving single nodes between communities: the inner loop of Louvain and Leiden."""

import numpy as np

from .._types import Array, FloatArray, IntArray
from .jit import kernel, unsigned
from .level import Level, singletons
from .rng import shuffle, uniform
from .totals import deposit, fill, new_table, repulsion

ROUNDING = 1e-12
_NONE = np.empty(0, dtype=np.int32)


def move_nodes(level: Level, labels: IntArray, state: Array, greedy: bool = True) -> float:
    """Move nodes, in place, while that gains. Return the gain."""
    keys, totals = new_table(level.charges)
    return _move(level, labels, _NONE, keys, totals, greedy, state)


def refine(level: Level, labels: IntArray, state: Array, greedy: bool = True) -> IntArray:
    """Return connected parts of the communities, grown by merging lone nodes into them."""
    keys, totals = new_table(level.charges)
    parts = singletons(level.n_nodes)
    _move(level, parts, labels, keys, totals, greedy, state)
    return parts


@kernel
def _move(
    level: Level,
    labels: IntArray,
    within: IntArray,
    keys: IntArray,
    totals: FloatArray,
    greedy: bool,
    state: Array,
) -> float:
    links, charges, coefficients = level.links, level.charges, level.coefficients
    n, refining = len(labels), len(within) > 0
    sizes = np.zeros(n, dtype=np.int32)
    queue = np.empty(n, dtype=np.int32)
    queued = np.zeros(n, dtype=np.int32)
    unused = np.empty(n, dtype=np.int32)
    candidates = np.empty(n + 1, dtype=np.int32)
    listed = np.zeros(n, dtype=np.int32)
    link_to = np.zeros(n)
    for node in range(n):
        sizes[labels[node]] += level.sizes[node]
        queue[node], queued[node] = node, 1
    n_unused = 0
    for community in range(n):
        unused[n_unused] = community
        n_unused += sizes[community] == 0
    shuffle(queue, 0, n, state)
    signed = False
    for channel in range(len(coefficients)):
        signed |= level.attracting[channel]

    room, head, waiting, gained = 0, 0, n, 0.0
    while waiting:
        node = queue[head]
        head, waiting, queued[node] = head + 1 if head + 1 < n else 0, waiting - 1, 0
        own, size = labels[node], level.sizes[node]
        if sizes[own] > size if refining else level.pinned[node]:
            continue
        if room <= 0:
            room = fill(keys, totals, charges, labels)

        count = 0
        for entry in range(links.indptr[node], links.indptr[node + 1]):
            other = unsigned(links.indices[unsigned(entry)])
            if refining and within[other] != within[node]:
                continue
            community = unsigned(labels[other])
            candidates[unsigned(count)] = community
            count += 1 - listed[community]
            listed[community] = 1
            link_to[community] += links.data[unsigned(entry)]

        stay, scale = link_to[own], abs(link_to[own])
        stay -= repulsion(keys, totals, charges, coefficients, node, own)
        for entry in range(charges.indptr[node], charges.indptr[node + 1]):
            channel, charge = charges.indices[entry], charges.data[entry]
            stay += coefficients[channel] * charge * charge
            scale += abs(coefficients[channel] * charge) * level.masses[channel]
        bar = stay + ROUNDING * scale

        target, value, odds = own, stay, 0.0
        if bar < 0 and sizes[own] > size:
            target, value, odds = unused[n_unused - 1], 0.0, -stay
            if greedy:
                bar = 0.0
        for place in range(count):
            community = unsigned(candidates[place])
            link = link_to[community]
            link_to[community], listed[community] = 0.0, 0
            if community == own or (link <= bar and not signed):
                continue
            if sizes[community] + size > level.max_size:
                continue
            worth = link - repulsion(keys, totals, charges, coefficients, node, community)
            if worth <= bar:
                continue
            odds += worth - stay
            if greedy:
                target, value, bar = community, worth, worth
            elif uniform(state) * odds <= worth - stay:
                target, value = community, worth
        if target == own:
            continue

        gained += 2 * (value - stay)
        deposit(keys, totals, charges, node, own, -1.0)
        room -= deposit(keys, totals, charges, node, target, 1.0)
        n_unused -= sizes[target] == 0
        labels[node] = target
        sizes[own] -= size
        sizes[target] += size
        if sizes[own] == 0:
            unused[n_unused] = own
            n_unused += 1
        if not refining:
            for entry in range(links.indptr[node], links.indptr[node + 1]):
                other = unsigned(links.indices[unsigned(entry)])
                if not queued[other] and (labels[other] != target or signed):
                    tail = head + waiting
                    queue[tail if tail < n else tail - n], queued[other] = other, 1
                    waiting += 1
    return gained
