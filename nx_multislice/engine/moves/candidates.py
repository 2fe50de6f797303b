"""The communities that one node might join, and what each would gain."""

from typing import NamedTuple

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.types import FloatArray, IntArray
from ..objective.community_totals import MAGNETS, Magnets, Totals, find_slot
from ..objective.level import LONG_ROW, ROUNDING, Level, Rows

# No sum is ever -0.0, so that marks a community as unlisted without a second array to look in.
_UNLISTED = -(2**63)
_FEW_SMALL, _MANY_NODES = 3, 2000


class Candidates(NamedTuple):
    """Scratch space for one thread."""

    communities: IntArray
    gains: FloatArray  # in the order of `communities`
    links: FloatArray  # per community, its weight to the node


@kernel
def new_candidates(n_nodes: int) -> Candidates:
    links = np.empty(n_nodes)
    for community in range(n_nodes):
        links[community] = -0.0
    communities = np.empty(n_nodes + 1, dtype=np.int32)
    return Candidates(communities, np.empty(n_nodes + 1), links)


@helper
def propose(found: Candidates, count: int, community: int, weight: float) -> int:
    """Add weight to a candidate, without a branch to mispredict. Return the new count."""
    before = found.links[community]
    found.links[community], found.communities[unsigned(count)] = before + weight, community
    return count + int(np.float64(before).view(np.int64) == _UNLISTED)


@helper
def take(found: Candidates, community: int) -> float:
    """Return the weight of a candidate, and strike it off."""
    weight = float(found.links[community])
    found.links[community] = -0.0
    return weight


@helper
def propose_neighbours(found: Candidates, links: Rows, labels: IntArray, node: int) -> int:
    """List the communities that a node has links to, and return their count."""
    count, start, stop = 0, links.indptr[node], links.indptr[node + 1]
    if stop - start < LONG_ROW:
        for entry in range(start, stop):
            community = unsigned(labels[unsigned(links.indices[unsigned(entry)])])
            count = propose(found, count, community, links.data[unsigned(entry)])
        return count
    for entry in range(start, stop):
        community = unsigned(labels[unsigned(links.indices[unsigned(entry)])])
        before = found.links[community]
        found.links[community] = before + links.data[unsigned(entry)]
        if np.float64(before).view(np.int64) == _UNLISTED:
            found.communities[unsigned(count)] = community
            count += 1
    return count


@helper
def propose_magnets(
    found: Candidates, count: int, level: Level, magnets: Magnets, sizes: IntArray, node: int
) -> int:
    """List the communities that attract a node most, and return the new count."""
    charges, n_attracting, budget = level.charges, 0, MAGNETS
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        n_attracting += int(level.attracting[charges.indices[entry]])
    depth = max(MAGNETS // max(n_attracting, 1), 1)
    # Early on, a large level has hosts of lone nodes, which all attract about alike.
    n_small = _FEW_SMALL if len(sizes) > _MANY_NODES else MAGNETS
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        first = MAGNETS * np.int64(charges.indices[entry])
        for place in range(first, first + min(depth, budget)):
            community = magnets.communities[place]
            if community < 0 or n_small == 0:
                break
            budget -= 1
            n_small -= int(magnets.strengths[place] <= charges.data[entry])
            if sizes[community]:
                count = propose(found, count, unsigned(community), 0.0)
    return count


@helper
def greatest_pull(level: Level, magnets: Magnets, node: int) -> float:
    """Return the most that the channels can add to a node's links with any community."""
    charges, pull = level.charges, 0.0
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        channel = unsigned(charges.indices[entry])
        if level.attracting[channel]:
            pull -= level.coefficients[channel] * charges.data[entry] * magnets.peaks[channel]
    return pull * magnets.reach


@helper
def subtract_repulsion(
    found: Candidates, count: int, level: Level, totals: Totals, node: int
) -> None:
    """Take the null model's expected weight off the gains of the first `count` candidates."""
    charges = level.charges
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        channel = unsigned(charges.indices[unsigned(entry)])
        factor = level.coefficients[channel] * charges.data[unsigned(entry)]
        for place in range(count):
            slot = find_slot(totals, unsigned(found.communities[unsigned(place)]), channel)
            found.gains[unsigned(place)] -= factor * totals.values[slot]


@helper
def worth_of_staying(
    level: Level, totals: Totals, node: int, own: int, link: float
) -> tuple[float, float]:
    """Return what a node adds to its own community, and the rounding error of that figure."""
    charges, worth, scale = level.charges, link, abs(link) + level.debts[node]
    for entry in range(charges.indptr[node], charges.indptr[node + 1]):
        channel, charge = unsigned(charges.indices[unsigned(entry)]), charges.data[unsigned(entry)]
        factor = level.coefficients[channel] * charge
        worth -= factor * (totals.values[find_slot(totals, own, channel)] - charge)
        scale += abs(factor) * level.masses[channel]
    return worth, ROUNDING * scale
