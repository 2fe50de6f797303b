"""Searching only where several partitions disagree, by contracting what they all keep together."""

import math
from collections.abc import Sequence

from ...support.types import Array, IntArray
from ..moves.histories import find_strands
from ..objective.level import intersect, singletons
from ..objective.problem import Problem
from ..objective.value import exceeds, worth
from .steps import last, leiden_step, piece_step

_CORES_PER_NODE = 0.5  # with more, they are no cheaper than the nodes themselves
_MOST_STARTS, _BUDGET = 4, 0.2  # all starts together may span this share of the links


def cores_of(groups: IntArray, partitions: Sequence[IntArray]) -> IntArray:
    """Number the parts of groups that no partition divides."""
    for labels in partitions:
        groups = intersect(labels, groups, int(groups.max(initial=0)) + 1)
    return groups


def recombine(
    problem: Problem, labels: IntArray, others: Sequence[IntArray], state: Array
) -> tuple[list[IntArray], float]:
    """Return better labels, if any, from fresh starts on the cores of some partitions.

    Runs differ mostly in how they join such cores, and a start on those costs little. Also return
    how far the last start fell short of the best, which is infinite if none was worth making.
    """
    if problem.has_linear_histories:
        cores = cores_of(
            find_strands(labels, problem.histories, problem.slices, problem.n_histories), others
        )
    else:
        cores = cores_of(problem.slices, [labels, *others])
    if cores.max(initial=0) > _CORES_PER_NODE * len(labels):
        return [], math.inf
    coarse, inherited = problem.contracted(labels, cores)
    affordable = _BUDGET * len(problem.level.links.data) // (len(coarse.level.links.data) + 1)
    best, held = inherited, worth(coarse.level, inherited, coarse.pool)
    for _ in range(min(max(int(affordable), 1), _MOST_STARTS)):
        found = singletons(len(inherited))
        for step in (leiden_step, piece_step, leiden_step):
            found = last(step, coarse, found, state)
        value = worth(coarse.level, found, coarse.pool)
        if exceeds(coarse.level, value, held):
            best, held = found, value
        elif not exceeds(coarse.level, held, value):  # two starts agree
            break
    return [] if best is inherited else [best[cores]], held - value
