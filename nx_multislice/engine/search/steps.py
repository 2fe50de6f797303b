"""The steps of a search. Each returns the better labels that it passed through, if any."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ...support.types import Array, IntArray
from ..moves.histories import find_strands, move_histories
from ..moves.label_matching import relabel
from ..objective.community_totals import large_totals
from ..objective.contraction import contract_shared
from ..objective.level import ROUNDING, Level, intersect, is_large
from ..objective.problem import Problem
from ..objective.value import beats, weight_within
from .multilevel import LEIDEN, LOUVAIN, NODES, climb

_STRANDS_PER_NODE = 0.3  # with more, they are no cheaper than the nodes themselves

Step: TypeAlias = Callable[[Problem, IntArray, Array], list[IntArray]]


def steps_of(problem: Problem) -> list[Step]:
    """Return the steps of one turn of Leiden."""
    if problem.n_slices == 1:
        return [leiden_step]
    if problem.has_linear_histories:
        return [leiden_step, strand_step, history_step]
    return [leiden_step, piece_step, copies_step]


def last(step: Step, problem: Problem, labels: IntArray, state: Array) -> IntArray:
    """Return the labels that a step ends at."""
    return [labels, *step(problem, labels, state)][-1]


def louvain_step(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    # On one slice no couplings mislead the best move, and no refinement mends a poor one.
    return climb(problem.level, labels, state, LOUVAIN, problem.n_slices == 1, problem.pool)


def leiden_step(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    greedy = problem.n_slices == 1 and is_large(problem.level)
    return climb(problem.level, labels, state, LEIDEN, greedy, problem.pool)


def node_step(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    """Move single nodes, each to its best community."""
    return climb(problem.level, labels, state, NODES, True, problem.pool)


def piece_step(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    """Optimise the (community, slice) pieces, so that a community can change or split in time."""
    pieces = intersect(labels, problem.slices, problem.n_slices)
    coarse, start = problem.contracted(labels, pieces)
    better = _rename(coarse, start)
    better += climb(
        coarse.level, better[-1] if better else start, state, LEIDEN, False, coarse.pool
    )
    return [better[-1][pieces]] if better else []


def strand_step(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    """Optimise the parts of pieces that come from one community and go on to one.

    Two groups that are joined for some slices can then part, or change places.
    """
    strands = find_strands(labels, problem.histories, problem.slices, problem.n_histories)
    if _STRANDS_PER_NODE * len(labels) < strands.max(initial=0):
        return piece_step(problem, labels, state)
    coarse, start = problem.contracted(labels, strands)
    better = last(leiden_step, coarse, last(piece_step, coarse, start, state), state)
    return [] if better is start else [better[strands]]


def copies_step(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    """Optimise the (community, node) pieces, so that a node can move in many slices at once."""
    histories = intersect(labels, problem.histories, problem.n_histories)
    level, start = contract_shared(problem.level, labels, histories, problem.pool)
    better = climb(level, start, state, LEIDEN, False, problem.pool)
    return [better[-1][histories]] if better else []


def history_step(problem: Problem, labels: IntArray, state: Array) -> list[IntArray]:
    """Give each node the best labels over all its slices, with the others held fixed."""
    better, totals = labels.copy(), large_totals(problem.level, len(problem.level.charges.data))
    moved = move_histories(problem.level, better, totals, problem.histories, problem.n_histories)
    return [better] if moved else []


def _rename(pieces: Problem, labels: IntArray) -> list[IntArray]:
    """Match the labels of pieces across slices, if that gains and breaks no constraint."""
    level, better = pieces.level, []
    if level.is_bound and level.pinned.any():
        return []
    first_bond = len(pieces.channel_slices)
    for forward in (True,) if pieces.is_chain else (True, False):
        renamed = relabel(level, pieces.slices, labels, first_bond, forward)
        if renamed.tobytes() == labels.tobytes():
            continue
        if first_bond < len(level.coefficients):
            gains = beats(level, renamed, labels)
        else:  # only links between slices can change
            kept = weight_within(*level.links, labels) * (1 + ROUNDING)
            gains = weight_within(*level.links, renamed) > kept
        if not gains:
            continue
        if not level.is_bound or _fits(level, renamed):
            labels = renamed
            better.append(labels)
    return better


def _fits(level: Level, labels: IntArray) -> bool:
    sizes = np.bincount(labels, level.sizes)
    return bool(level.min_size <= sizes.min() and sizes.max() <= level.max_size)
