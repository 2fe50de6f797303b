"""The total charge of each community on each channel.

With few channels, the table has a slot for every pair. With many it is a hash table, since most
communities touch few of them. There, too, neighbouring communities get neighbouring slots, so work
within one slice stays in the cache. Entries are never removed: a crowded table is refilled.
"""

from inspect import unwrap
from typing import NamedTuple

import numpy as np

from ...support.jit import helper, kernel, prefetch, unsigned
from ...support.types import BoolArray, FloatArray, IntArray
from .level import Level, Rows

_EMPTY = 0
_SLOTS_PER_CHARGE = 32  # with more, clearing a slot for every pair costs more than hashing
MAGNETS = 32


class Totals(NamedTuple):
    """A table of totals. In a hash table each follows its key, which saves a cache miss."""

    values: FloatArray
    keys: IntArray  # the memory of `values`
    stride: int  # the slots of one channel, or 0 in a hash table


class Magnets(NamedTuple):
    """The communities that attract most on each channel. They can gain without any link."""

    communities: IntArray  # `MAGNETS` places for each channel, strongest first, and then -1
    strengths: FloatArray
    peaks: FloatArray  # per channel, no less than any total; empty if no channel attracts
    reach: float  # how far the channels of directed slices can add to the pull of their partners


@kernel
def new_totals(n_charges: int, n_channels: int, n_labels: int) -> Totals:
    """Return an empty table. So many charges fill a third of a hash table."""
    size, stride = int(np.int64(n_channels) * n_labels), int(n_labels)
    if size > _SLOTS_PER_CHARGE * np.int64(n_charges):
        size, stride = 16, 0
        while size < 6 * np.int64(n_charges):
            size *= 2
    values = np.zeros(size)
    return Totals(values, values.view(np.int64), stride)


def large_totals(level: Level, n_charges: int) -> Totals:
    """Return an empty table in NumPy's memory, whose huge pages are far quicker to fill."""
    totals: Totals = unwrap(new_totals)(n_charges, len(level.coefficients), len(level.sizes))
    return totals


@helper
def find_slot(totals: Totals, community: int, channel: int) -> np.uint64:
    """Return the slot of a total, or else an empty slot, whose value is 0."""
    slot = _first_slot(totals, community, channel)
    if not totals.stride:
        keys, key, one = totals.keys, _key(community, channel), np.uint64(1)
        # One branch, whether the slot is its own or empty.
        while min(keys[slot - one], keys[slot - one] ^ key):
            slot = (slot + np.uint64(2) * _step(channel)) & np.uint64(len(keys) - 1)
    return slot


@helper
def _first_slot(totals: Totals, community: int, channel: int) -> np.uint64:
    if totals.stride:
        return np.uint64(np.int64(channel) * totals.stride + community)
    slot = np.uint64(2) * (np.uint64(community) + _step(channel)) + np.uint64(1)
    return slot & np.uint64(len(totals.keys) - 1)


@helper
def fetch_total(totals: Totals, community: int, channel: int) -> None:
    prefetch(totals.values, int(_first_slot(totals, community, channel)))


@helper
def _step(channel: int) -> np.uint64:
    return (np.uint64(channel + 1) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32) | np.uint64(1)


@helper
def _key(community: int, channel: int) -> np.int64:
    return (np.int64(channel + 1) << 32) + np.int64(community)


@helper
def deposit(totals: Totals, charges: Rows, node: int, community: int, sign: float) -> int:
    """Add a node's charges, times `sign`, to a community. Return how many keys that added."""
    taken = 0
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        channel = unsigned(charges.indices[unsigned(entry)])
        slot = find_slot(totals, community, channel)
        totals.values[slot] += sign * charges.data[unsigned(entry)]
        if not totals.stride:
            taken += int(totals.keys[slot - np.uint64(1)] == _EMPTY)
            totals.keys[slot - np.uint64(1)] = _key(community, channel)
    return taken


@helper
def fill(totals: Totals, level: Level, labels: IntArray) -> int:
    """Put the totals of a partition in an empty table. Return how many more keys may be added."""
    room = len(totals.keys) // 4 + 1
    for node in range(len(labels)):
        room -= deposit(totals, level.charges, node, unsigned(labels[node]), 1.0)
    return room


@helper
def refill(totals: Totals, level: Level, labels: IntArray) -> int:
    """Empty the table, and do as `fill`."""
    for slot in range(len(totals.keys)):
        totals.keys[slot] = _EMPTY
    return fill(totals, level, labels)


@helper
def repulsion(totals: Totals, level: Level, node: int, community: int) -> float:
    """Return the null model's expected weight between a node and a community."""
    charges, expected = level.charges, 0.0
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        channel = unsigned(charges.indices[unsigned(entry)])
        total = totals.values[find_slot(totals, community, channel)]
        expected += level.coefficients[channel] * charges.data[unsigned(entry)] * total
    return expected


@kernel
def new_magnets(level: Level) -> Magnets:
    n_channels, reach = len(level.attracting) if level.is_signed else 0, 1.0
    for entry in range(len(level.charges.data) if level.is_signed else 0):
        reach = 2.0 if level.charges.data[entry] < 0 else reach
    communities = np.empty(MAGNETS * n_channels, dtype=np.int32)
    return Magnets(communities, np.empty(len(communities)), np.zeros(n_channels), reach)


@helper
def find_magnets(magnets: Magnets, totals: Totals, attracting: BoolArray) -> None:
    """Bring the magnets up to date with the table."""
    communities, strengths, stride = magnets.communities, magnets.strengths, totals.stride
    for place in range(len(communities)):
        communities[place], strengths[place] = -1, 0.0
    for slot in range(0 if stride else 1, len(totals.values), 1 if stride else 2):
        total = totals.values[slot]
        if total <= 0:
            continue
        if stride:
            community, channel = slot % stride, slot // stride
        else:
            key = totals.keys[slot - 1]
            community, channel = key & 0xFFFFFFFF, (key >> 32) - 1
        place = MAGNETS * channel + MAGNETS - 1
        if attracting[channel] and total > strengths[place]:
            while place % MAGNETS and total > strengths[place - 1]:
                communities[place], strengths[place] = communities[place - 1], strengths[place - 1]
                place -= 1
            communities[place], strengths[place] = community, total
    for channel in range(len(magnets.peaks)):
        magnets.peaks[channel] = strengths[MAGNETS * channel]


@helper
def raise_peaks(magnets: Magnets, totals: Totals, level: Level, node: int, community: int) -> None:
    """Keep the peaks above the totals of a community that a node has joined."""
    for entry in range(level.charges.indptr[node], level.charges.indptr[node + 1]):
        channel = level.charges.indices[entry]
        total = totals.values[find_slot(totals, community, channel)]
        magnets.peaks[channel] = max(magnets.peaks[channel], total)
