"""The first turn of a run that has several slices, no start, and time to look around."""

from collections.abc import Generator
from operator import call

from ...support.rng import new_state
from ...support.types import Array, IntArray
from ..objective.level import is_large
from ..objective.problem import Problem
from ..objective.value import worth
from ..thread_pool import SERIAL
from .recombination import recombine
from .steps import leiden_step, piece_step, steps_of
from .summed_starts import is_promising, summed_rivals, summed_start


def opening(
    problem: Problem, labels: IntArray, state: Array
) -> Generator[IntArray, None, tuple[IntArray, IntArray]]:
    """Start from the node-slices and from the summed slices, and recombine the results.

    Yields better and better labels. Returns the last, and earlier ones that differ from them
    where more work may pay.
    """
    climbed = labels
    for climbed in leiden_step(problem, labels, state):
        yield climbed
    by_history, labels, others = steps_of(problem)[-1], climbed, [climbed]
    for labels in piece_step(problem, climbed, state):
        yield labels
    # Neither of these shares its work well, so they run side by side.
    alone, own_state = problem._replace(pool=SERIAL), new_state(int(state[0]))
    pool = problem.pool if is_large(problem.level) else SERIAL
    better, summed = pool.share(
        call,
        [(by_history, alone, labels, state), (summed_start, alone, problem.n_slices, own_state)],
    )
    for labels in better:
        yield labels
    if summed and is_promising(summed, held := worth(problem.level, labels, problem.pool)):
        others.append(summed.labels[summed.groups])
        for rival in summed_rivals(problem, summed, held, state):
            others.append(labels)
            yield (labels := rival)
    earlier = labels if problem.is_dense else climbed
    if better := recombine(problem, labels, others, state):
        yield (labels := better[-1])
        if better := by_history(problem, labels, state):
            yield (labels := better[-1])
    return labels, earlier
