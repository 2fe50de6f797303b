"""Shaking a partition with noise that dies down, to leave optima that greedy moves stay in.

Where groups are faint, each further iteration of Leiden gains a little, and the more so the larger
the network. A fixed number of noisy sweeps gains more, in linear time.
"""

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.rng import uniform
from ...support.types import Array, FloatArray, IntArray
from ..objective.level import Level
from ..objective.value import total_weight
from .candidates import Candidates, new_candidates
from .local import Tally, allows, commit, erosion, new_tally, survey, weigh

_SWEEPS_PER_CALL = 15  # Ctrl-C waits for a call to end


def anneal(level: Level, labels: IntArray, state: Array, heats: list[float]) -> IntArray:
    """Return the labels after a sweep at each heat, which is in units of the mean link."""
    labels, unit = labels.copy(), total_weight(level) / max(len(level.links.data), 1)
    for first in range(0, len(heats), _SWEEPS_PER_CALL):
        _cool(level, labels, state, unit * np.array(heats[first : first + _SWEEPS_PER_CALL]))
    return labels


@kernel
def _cool(level: Level, labels: IntArray, state: Array, heats: FloatArray) -> None:
    tally, found = new_tally(level, labels), new_candidates(len(labels))
    for heat in heats:
        _sweep(level, tally, found, state, heat)


@helper
def _sweep(level: Level, tally: Tally, found: Candidates, state: Array, heat: float) -> None:
    """Move each node to the community that is best once each has a random bonus below `heat`."""
    links, labels, margins = level.links, tally.labels, tally.margins
    survey(level, tally)
    for node in range(len(labels)):
        if margins[node] >= heat:
            continue
        own = int(labels[node])
        count, rival, _ = weigh(level, tally, found, unsigned(node), heat)
        target, best = own, heat * uniform(state)
        for place in range(count):
            gain, community = found.gains[place], int(found.communities[place])
            rival = max(rival, gain)
            bid = gain + heat * uniform(state)
            if bid > best and (not level.is_bound or allows(level, tally, node, community)):
                target, best = community, bid
        margins[node] = -rival if target == own else 0.0
        if target != own:
            target = commit(level, tally, node, target)
            for entry in range(links.indptr[node], links.indptr[node + 1]):
                other = unsigned(links.indices[unsigned(entry)])
                margins[other] -= erosion(links.data[unsigned(entry)], labels[other], own, target)
