"""Starting from summed slices, which show groups that are lost in the noise of each alone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...support.types import Array, IntArray
from ..objective.contraction import contract_shared
from ..objective.level import Level, Rows, intersect, singletons
from ..objective.problem import Problem
from ..objective.value import beats, exceeds, worth
from ..thread_pool import ThreadPool
from .multilevel import LEIDEN, LOUVAIN, climb
from .steps import history_step, last, node_step, piece_step

_PROMISING = 0.8  # the share of the present worth at which a start is worth following up
_CAREFUL_CLIMBS = 3
_LEAST_PRESENCE = 0.1  # the share of a span that the mean node must be there for
_SHORT_SPANS = (36, 12, 4)


def short_spans(problem: Problem) -> list[int]:
    """Return the spans for groups that last only a part of the time."""
    return [span for span in _SHORT_SPANS if problem.is_chain and 2 * span <= problem.n_slices]


class SummedStart(NamedTuple):
    """A quick optimum of the problem in which each node's copies are tied over spans of slices."""

    span: int
    level: Level
    groups: IntArray  # per node-slice, its node in `level`
    labels: IntArray  # of the nodes of `level`
    worth: float  # in the problem itself


def summed_start(
    problem: Problem, span: int, state: Array, methods: Sequence[int] = (LOUVAIN,)
) -> SummedStart | None:
    """Return the start for one span, climbed by each method, unless the problem rules it out."""
    if problem.n_slices == 1 or not len(problem.channel_kinds) or problem.level.pinned.any():
        return None
    # Where nodes come and go within a span, the sum would show cohorts and not communities.
    if problem.is_chain and len(problem.slices) < _LEAST_PRESENCE * span * problem.n_histories:
        return None
    level, groups = _summed(problem, span)
    if level.sizes.max(initial=0) > level.max_size:
        return None
    labels = singletons(len(level.sizes))
    for method in methods:
        labels = [labels, *climb(level, labels, state, method, True, problem.pool)][-1]
    return SummedStart(
        span, level, groups, labels, worth(problem.level, labels[groups], problem.pool)
    )


def is_promising(summed: SummedStart, held: float) -> bool:
    """Tell whether a start comes near enough to the worth `held` to overtake it once released."""
    return summed.worth >= held - (1 - _PROMISING) * abs(held)


def summed_rivals(
    problem: Problem, summed: SummedStart, held: float, state: Array
) -> Iterator[IntArray]:
    """Release the copies of a start, and yield the results that beat `held` and each other."""
    for start in _starts(summed, state, problem.pool) if is_promising(summed, held) else ():
        rival = start[summed.groups]
        if summed.span < problem.n_slices:
            rival = last(piece_step, problem, rival, state)
        release = history_step if problem.has_linear_histories else node_step
        rival = last(release, problem, rival, state)
        value = worth(problem.level, rival, problem.pool)
        if not exceeds(problem.level, value, held):
            return
        held = value
        yield rival


def _summed(problem: Problem, span: int) -> tuple[Level, IntArray]:
    """Return the level over each node's spans of slices, and the span of each node-slice."""
    n_blocks = -(-problem.n_slices // span)
    places = np.arange(problem.n_slices, dtype=np.int64)
    blocks = (places * n_blocks // problem.n_slices).astype(np.int32)
    groups = intersect(problem.histories, blocks[problem.slices], n_blocks)
    kinds = problem.channel_kinds
    pooled = _pooled(problem.level, blocks[problem.channel_slices] * (kinds.max() + 1) + kinds)
    return contract_shared(pooled, groups, groups, problem.pool)[0], groups


def _starts(summed: SummedStart, state: Array, pool: ThreadPool) -> Iterator[IntArray]:
    """Yield the quick optimum and then, for a caller who found it good, a careful one."""
    level, alone = summed.level, singletons(len(summed.labels))
    yield (best := summed.labels)
    quick = best
    for labels in (quick, alone, alone):
        for _ in range(_CAREFUL_CLIMBS):
            labels = [labels, *climb(level, labels, state, LEIDEN, False, pool)][-1]
        best = labels if beats(level, labels, best) else best
    if best is not quick:
        yield best


def _pooled(level: Level, pools: IntArray) -> Level:
    """Return the level with the channels of each pool as one.

    This is the null model of the summed slices. It is close to the sum of their null models, and
    makes a move as cheap as in one slice.
    """
    count, charges = len(pools), level.charges
    masses = np.bincount(pools, level.masses[:count]).astype(np.float64)
    shares = level.masses[:count] / np.where(masses > 0, masses, 1)[pools]
    coefficients = np.bincount(pools, level.coefficients[:count] * shares * shares)
    attracting = np.bincount(pools, level.attracting[:count]) > 0
    # Any further channels couple copies, which are about to be contracted anyway.
    data = np.where(charges.indices < count, charges.data, 0.0)
    indices = pools.astype(np.int32).take(charges.indices, mode="clip")
    return level._replace(
        charges=Rows(charges.indptr, indices, data),
        coefficients=coefficients.astype(np.float64),
        masses=masses,
        attracting=attracting,
        is_signed=bool(attracting.any()),
    )
