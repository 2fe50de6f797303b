"""Renaming the communities of each slice so that more couplings lie within communities.

The partition of each slice stays as it is, and with it every term of Q but the couplings'.
"""

import numpy as np

from ...support.jit import helper, kernel
from ...support.types import FloatArray, IntArray
from ..objective.community_totals import Totals, deposit, new_totals, repulsion
from ..objective.level import Level, Rows, renumber

_FREE = -1


@kernel
def relabel(
    level: Level, slices: IntArray, labels: IntArray, first_bond: int, forward: bool
) -> IntArray:
    """Return new labels, numbered by first appearance, for pieces that are listed slice by slice.

    A piece is the part of a community in one slice. Each slice in turn is matched, by optimal
    assignment, with the labels of all other slices or, if `forward`, of the earlier ones. The
    latter is the best renaming of all when only neighbouring slices are coupled. Channels from
    `first_bond` on are couplings.
    """
    links, charges, n = level.links, level.charges, len(labels)
    n_bonds = len(level.coefficients) - first_bond
    new = np.empty(n, dtype=np.int32)
    for piece in range(n):
        new[piece] = labels[piece]
    # Row p lists what piece p would gain from each label; label n + p is its own, new one.
    room = len(links.indices) + 2 * n + (2 * len(charges.indices) if n_bonds else 0)
    offers = Rows(np.zeros(n + 1, dtype=np.int32), np.empty(room, dtype=np.int32), np.empty(room))
    totals = new_totals(len(charges.indices), len(level.coefficients), 2 * n if n_bonds else 0)
    # Per bond: the latest label, the one that leads in a running vote, and its lead.
    votes = np.zeros((n_bonds, 3), dtype=np.int32)
    for piece in range(n if n_bonds and not forward else 0):
        _enter(totals, votes, charges, first_bond, piece, new[piece])
    place_after = np.zeros(2 * n, dtype=np.int32)
    holder, reached_from = np.empty(2 * n, dtype=np.int32), np.empty(2 * n, dtype=np.int32)
    reached = np.empty(2 * n, dtype=np.int32)
    prices, distances, profits = np.zeros(2 * n), np.empty(2 * n), np.zeros(n)
    for label in range(2 * n):
        holder[label], reached_from[label] = _FREE, _FREE

    first, count = 0, 0
    for piece in range(n):
        if n_bonds and not forward and piece == first:
            for other in range(first, n):
                if slices[other] != slices[first]:
                    break
                deposit(totals, charges, other, new[other], -1.0)
        start = count
        offers.indices[count], offers.data[count] = n + piece, 0.0
        count += 1
        for entry in range(links.indptr[piece], links.indptr[piece + 1]):
            other = links.indices[entry]
            if slices[other] == slices[piece] or (forward and other > piece):
                continue
            count = _offer(offers, place_after, start, count, new[other], links.data[entry])
        if n_bonds:
            count = _offer(offers, place_after, start, count, labels[piece], 0.0)
            for entry in range(charges.indptr[piece], charges.indptr[piece + 1]):
                bond = charges.indices[entry] - first_bond
                for column in range(2 if bond >= 0 else 0):
                    count = _offer(offers, place_after, start, count, votes[bond, column], 0.0)
            for place in range(start + 1, count):
                label = offers.indices[place]
                offers.data[place] -= repulsion(totals, level, piece, label)
        offers.indptr[piece + 1] = count
        _assign(piece, offers, new, holder, prices, profits, distances, reached, reached_from)
        if piece + 1 == n or slices[piece + 1] != slices[piece]:
            for entry in range(offers.indptr[first], count):
                holder[offers.indices[entry]], prices[offers.indices[entry]] = _FREE, 0.0
            for other in range(first, piece + 1 if n_bonds else 0):
                _enter(totals, votes, charges, first_bond, other, new[other])
            first = piece + 1
    renumber(new, 2 * n)
    return new


@helper
def _offer(
    offers: Rows, place_after: IntArray, start: int, count: int, label: int, weight: float
) -> int:
    """Add weight to a label in the row of offers that begins at `start`. Return the row's end."""
    if place_after[label] <= start:
        offers.indices[count], offers.data[count] = label, 0.0
        count += 1
        place_after[label] = count
    offers.data[place_after[label] - 1] += weight
    return count


@helper
def _enter(
    totals: Totals,
    votes: IntArray,
    charges: Rows,
    first_bond: int,
    piece: int,
    label: int,
) -> None:
    """Add a piece to the totals of a label, and to the votes of its bonds (Boyer and Moore)."""
    deposit(totals, charges, piece, label, 1.0)
    for entry in range(charges.indptr[piece], charges.indptr[piece + 1]):
        bond = charges.indices[entry] - first_bond
        if bond >= 0:
            votes[bond, 0] = label
            if votes[bond, 2] == 0:
                votes[bond, 1] = label
            votes[bond, 2] += 1 if votes[bond, 1] == label else -1


@helper
def _assign(
    piece: int,
    offers: Rows,
    labels: IntArray,
    holder: IntArray,
    prices: FloatArray,
    profits: FloatArray,
    distances: FloatArray,
    reached: IntArray,
    reached_from: IntArray,
) -> None:
    """Give `piece` a label, by the chain of displacements that costs least (Hungarian method)."""
    current, distance, n_reached, n_settled = piece, 0.0, 0, 0
    while True:
        for entry in range(offers.indptr[current], offers.indptr[current + 1]):
            label = offers.indices[entry]
            through = distance + profits[current] + prices[label] - offers.data[entry]
            if n_settled:  # rounding must not reopen a settled label, or the chain would loop
                through = max(through, distance)
            if reached_from[label] == _FREE:
                reached[n_reached] = label
                n_reached += 1
            elif through >= distances[label]:
                continue
            distances[label], reached_from[label] = through, current
        nearest = n_settled
        for place in range(n_settled + 1, n_reached):
            if distances[reached[place]] < distances[reached[nearest]]:
                nearest = place
        label = reached[nearest]
        reached[nearest], reached[n_settled] = reached[n_settled], label
        distance, current = distances[label], holder[label]
        if current == _FREE:
            break
        n_settled += 1

    profits[piece] -= distance
    for place in range(n_settled):
        settled = reached[place]
        prices[settled] += distance - distances[settled]
        profits[holder[settled]] -= distance - distances[settled]
    while current != piece:
        current = reached_from[label]
        holder[label] = current
        labels[current], label = label, labels[current]
    for place in range(n_reached):
        reached_from[reached[place]] = _FREE
