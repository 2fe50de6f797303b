"""The total charge of each community on each channel, in a hash table.

A dense table would take communities × channels, although most communities touch few channels.
Neighbouring communities get neighbouring slots, so work within one slice stays in the cache.
Entries are never removed: the table is refilled when it gets crowded.
"""

from typing import NamedTuple

import numpy as np

from ...support.jit import helper, kernel, prefetch, unsigned
from ...support.types import BoolArray, FloatArray, IntArray
from .level import Level, Rows

_EMPTY = 0
MAGNETS = 32


class Magnets(NamedTuple):
    """The communities that attract most on each channel. They can gain without any link."""

    communities: IntArray  # `MAGNETS` places for each channel, strongest first, and then -1
    strengths: FloatArray
    peaks: FloatArray  # per channel, no less than any total; empty if no channel attracts
    reach: float  # how far the channels of directed slices can add to the pull of their partners


@kernel
def new_table(n_charges: int, n_channels: int, n_labels: int) -> tuple[IntArray, FloatArray]:
    """Return the keys and values of an empty table, of which so many charges fill a third."""
    capacity = 8
    # On one channel each label has a slot of its own.
    n_totals = min(n_charges, int(np.int64(n_channels) * n_labels))
    while capacity < (n_labels + 1 if n_channels == 1 else 3 * n_totals):
        capacity *= 2
    slots = np.zeros(2 * capacity, dtype=np.int64)  # a value beside its key saves a cache miss
    return slots[::2], slots.view(np.float64)[1::2]


@helper
def find_slot(keys: IntArray, community: int, channel: int) -> np.uint64:
    """Return the slot of a total, or else an empty slot, whose value is 0."""
    key = _key(community, channel)
    mask = np.uint64(len(keys) - 1)
    step = _step(channel)
    slot = (np.uint64(community) + step) & mask
    while min(keys[slot], keys[slot] ^ key):  # one branch, whether the slot is its own or empty
        slot = (slot + step) & mask
    return slot


@helper
def fetch_total(keys: IntArray, community: int, channel: int) -> None:
    slot = (np.uint64(community) + _step(channel)) & np.uint64(len(keys) - 1)
    prefetch(keys, int(slot))


@helper
def _step(channel: int) -> np.uint64:
    return (np.uint64(channel + 1) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32) | np.uint64(1)


@helper
def _key(community: int, channel: int) -> np.int64:
    return (np.int64(channel + 1) << 32) + np.int64(community)


@helper
def deposit(
    keys: IntArray, totals: FloatArray, charges: Rows, node: int, community: int, sign: float
) -> int:
    """Add a node's charges, times `sign`, to a community. Return how many slots that took up."""
    taken = 0
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        channel = charges.indices[entry]
        slot = find_slot(keys, community, channel)
        taken += int(keys[slot] == _EMPTY)
        keys[slot] = _key(community, channel)
        totals[slot] += sign * charges.data[entry]
    return taken


@helper
def fill(keys: IntArray, totals: FloatArray, level: Level, labels: IntArray) -> int:
    """Put the totals of a partition in an empty table. Return how many more slots may be taken."""
    room = len(keys) + 1 if len(level.coefficients) == 1 else len(keys) // 2
    for node in range(len(labels)):
        room -= deposit(keys, totals, level.charges, node, labels[node], 1.0)
    return room


@helper
def refill(keys: IntArray, totals: FloatArray, level: Level, labels: IntArray) -> int:
    """Empty the table, and do as `fill`."""
    for slot in range(len(keys)):
        keys[slot], totals[slot] = _EMPTY, 0.0
    return fill(keys, totals, level, labels)


@helper
def repulsion(
    keys: IntArray,
    totals: FloatArray,
    charges: Rows,
    coefficients: FloatArray,
    node: int,
    community: int,
) -> float:
    """Return the null model's expected weight between a node and a community."""
    expected = 0.0
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        channel = unsigned(charges.indices[entry])
        total = totals[find_slot(keys, community, channel)]
        expected += coefficients[channel] * charges.data[entry] * total
    return expected


@kernel
def new_magnets(level: Level) -> Magnets:
    n_channels, reach = len(level.attracting) if level.is_signed else 0, 1.0
    for entry in range(len(level.charges.data) if level.is_signed else 0):
        reach = 2.0 if level.charges.data[entry] < 0 else reach
    communities = np.empty(MAGNETS * n_channels, dtype=np.int32)
    return Magnets(communities, np.empty(len(communities)), np.zeros(n_channels), reach)


@helper
def find_magnets(
    magnets: Magnets, keys: IntArray, totals: FloatArray, attracting: BoolArray
) -> None:
    """Bring the magnets up to date with the table."""
    communities, strengths = magnets.communities, magnets.strengths
    for place in range(len(communities)):
        communities[place], strengths[place] = -1, 0.0
    for slot in range(len(keys)):
        channel = (keys[slot] >> 32) - 1
        if keys[slot] == _EMPTY or not attracting[channel]:
            continue
        place = MAGNETS * channel + MAGNETS - 1
        if totals[slot] > strengths[place]:
            while place % MAGNETS and totals[slot] > strengths[place - 1]:
                communities[place], strengths[place] = communities[place - 1], strengths[place - 1]
                place -= 1
            communities[place], strengths[place] = keys[slot] & 0xFFFFFFFF, totals[slot]
    for channel in range(len(magnets.peaks)):
        magnets.peaks[channel] = strengths[MAGNETS * channel]


@helper
def raise_peaks(
    magnets: Magnets, keys: IntArray, totals: FloatArray, level: Level, node: int, community: int
) -> None:
    """Keep the peaks above the totals of a community that a node has joined."""
    for entry in range(level.charges.indptr[node], level.charges.indptr[node + 1]):
        channel = level.charges.indices[entry]
        total = totals[find_slot(keys, community, channel)]
        magnets.peaks[channel] = max(magnets.peaks[channel], total)
