"""Starting from summed slices, which show groups that are lost in the noise of each alone."""

from collections.abc import Iterator

import numpy as np

from ...support.jit import kernel
from ...support.types import Array, IntArray
from ..objective.contraction import contract_shared
from ..objective.level import ROUNDING, Level, Rows, intersect, singletons
from ..objective.problem import Problem
from ..objective.value import beats, magnitude, worth
from ..thread_pool import ThreadPool
from .multilevel import climb
from .steps import history_step, last, node_step, piece_step

_PROMISING = 0.8  # the share of the present worth at which a start is worth following up
_CAREFUL_CLIMBS = 3
_SHORT_SPANS = (36, 12, 4)


def short_spans(problem: Problem) -> list[int]:
    """Return the spans for groups that last only a part of the time."""
    return [span for span in _SHORT_SPANS if problem.is_chain and 2 * span <= problem.n_slices]


def summed_rivals(
    problem: Problem, labels: IntArray, spans: list[int], state: Array
) -> Iterator[IntArray]:
    """Tie each node's copies over spans of slices, optimise, and release them.

    Yields the results that beat `labels` and each other.
    """
    level = problem.level
    if problem.n_slices == 1 or not len(problem.channel_kinds) or level.pinned.any():
        return
    held = worth(level, labels, problem.pool)
    for span in spans:
        summed, groups = _summed(problem, span)
        if summed.sizes.max(initial=0) > summed.max_size:
            continue
        for start in _starts(summed, state, problem.pool):
            rival = start[groups]
            if worth(level, rival, problem.pool) < held - (1 - _PROMISING) * abs(held):
                break
            if span < problem.n_slices:
                rival = last(piece_step, problem, rival, state)
            release = history_step if problem.has_linear_histories else node_step
            rival = last(release, problem, rival, state)
            if (value := worth(level, rival, problem.pool)) <= held + ROUNDING * magnitude(
                level, held
            ):
                break
            held = value
            yield rival


def _summed(problem: Problem, span: int) -> tuple[Level, IntArray]:
    """Return the level over each node's spans of slices, and the span of each node-slice."""
    pooled, groups = _pooled(
        problem.level,
        problem.channel_slices,
        problem.channel_kinds,
        problem.slices,
        problem.histories,
        problem.n_slices,
        -(-problem.n_slices // span),
    )
    return contract_shared(pooled, groups, groups, problem.pool)[0], groups


def _starts(level: Level, state: Array, pool: ThreadPool) -> Iterator[IntArray]:
    """Yield a quick optimum and then, for a caller who found it good, a careful one."""
    alone = singletons(len(level.sizes))
    best = [alone, *climb(level, alone, state, False, True, pool)][-1]
    yield best
    quick = best
    for labels in (quick, alone, alone):
        for _ in range(_CAREFUL_CLIMBS):
            labels = [labels, *climb(level, labels, state, True, False, pool)][-1]
        best = labels if beats(level, labels, best) else best
    if best is not quick:
        yield best


@kernel
def _pooled(
    level: Level,
    channel_slices: IntArray,
    kinds: IntArray,
    slices: IntArray,
    histories: IntArray,
    n_slices: int,
    n_blocks: int,
) -> tuple[Level, IntArray]:
    """Return the level with one channel of each kind for a block, and each history's blocks.

    This is the null model of the summed slices. It is close to the sum of their null models, and
    makes a move as cheap as in one slice.
    """
    n_kinds = 0
    for kind in kinds:
        n_kinds = max(n_kinds, kind + 1)
    pools = np.empty(len(kinds), dtype=np.int32)
    masses, coefficients = np.zeros(n_blocks * n_kinds), np.zeros(n_blocks * n_kinds)
    attracting, is_signed = np.zeros(len(masses), dtype=np.bool_), False
    for channel in range(len(kinds)):
        pools[channel] = channel_slices[channel] * n_blocks // n_slices * n_kinds + kinds[channel]
        masses[pools[channel]] += level.masses[channel]
    for channel in range(len(kinds)):
        share = level.masses[channel] / masses[pools[channel]]
        coefficients[pools[channel]] += level.coefficients[channel] * share * share
        attracting[pools[channel]] |= level.attracting[channel]
        is_signed |= level.attracting[channel]

    old, blocks, count = level.charges, np.empty(len(slices), dtype=np.int32), 0
    charges = Rows(old.indptr.copy(), old.indices.copy(), old.data.copy())
    for node in range(len(slices)):
        blocks[node] = np.int64(slices[node]) * n_blocks // n_slices
        for entry in range(old.indptr[node], old.indptr[node + 1]):
            # Any further channels couple copies, which are about to be contracted anyway.
            if old.indices[entry] < len(kinds):
                charges.indices[count], charges.data[count] = (
                    pools[old.indices[entry]],
                    old.data[entry],
                )
                count += 1
        charges.indptr[node + 1] = count
    pooled = Level(
        level.links,
        level.debts,
        charges,
        coefficients,
        masses,
        attracting,
        level.sizes,
        level.pinned,
        level.min_size,
        level.max_size,
        level.is_bound,
        is_signed,
    )
    return pooled, intersect(histories, blocks, n_blocks)
