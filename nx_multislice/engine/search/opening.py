"""The first turn of a run that has several slices, no start, and time to look around."""

from collections.abc import Generator
from operator import call

from ...support.rng import new_state
from ...support.types import Array, IntArray
from ..objective.level import pool_for
from ..objective.problem import Problem
from ..objective.value import worth
from ..thread_pool import SERIAL
from .multilevel import LOUVAIN, NODES
from .recombination import recombine
from .steps import leiden_step, piece_step, steps_of
from .summed_starts import is_promising, summed_rivals, summed_start

# In a sparse graph a climb leaves many nodes astray, which would blur the cores.
_SETTLED = LOUVAIN, NODES


def opening(
    problem: Problem, labels: IntArray, state: Array, slack: float
) -> Generator[IntArray, None, tuple[IntArray, IntArray, bool]]:
    """Start from the node-slices and from the summed slices, and recombine the results.

    Yields better and better labels. Returns the last, earlier ones that differ from them where
    more work may pay, and whether it would not, since all starts agree to within `slack`.
    """
    climbed = labels
    for climbed in leiden_step(problem, labels, state):
        yield climbed
    # The steps across slices do not share their work well, so they get a thread beside the sum.
    summed, better = pool_for(problem.level, problem.pool).share(
        call,
        [
            (summed_start, problem, problem.n_slices, new_state(int(state[0])), _SETTLED),
            (_across_slices, problem._replace(pool=SERIAL), climbed, state),
        ],
    )
    yield from better
    labels, others = [climbed, *better][-1], [climbed]
    held = worth(problem.level, labels, problem.pool)
    if summed and is_promising(summed, held):
        others.append(summed.labels[summed.groups])
        for rival in summed_rivals(problem, summed, held, state):
            others.append(labels)
            yield (labels := rival)
    earlier = labels if problem.is_dense else climbed
    better, shortfall = recombine(problem, labels, others, state)
    if better:
        yield (labels := better[-1])
        if better := steps_of(problem)[-1](problem, labels, state):
            yield (labels := better[-1])
    is_agreed = shortfall < slack and worth(problem.level, labels, problem.pool) - held < slack
    return labels, earlier, is_agreed


def _across_slices(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    better = piece_step(problem, labels, state)
    return better + steps_of(problem)[-1](problem, [labels, *better][-1], state)
