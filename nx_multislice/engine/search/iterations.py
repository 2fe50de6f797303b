"""The searches behind Louvain and Leiden: steps that are repeated while they gain enough."""

from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import count
from typing import TypeAlias

import numpy as np

from ...support.types import Array, IntArray
from ..moves.annealing import anneal
from ..moves.components import connected_parts
from ..objective.level import intersect, renumber, singletons
from ..objective.problem import Problem
from ..objective.value import beats, exceeds, total_weight, worth
from .active_set import settled_groups
from .opening import opening
from .steps import last, leiden_step, louvain_step, node_step, steps_of
from .subdivision import subdivision_step
from .summed_starts import short_spans, summed_rivals, summed_start

TO_THE_END = -1


_FEW_NODES = 1000  # up to here, narrowing and short spans cost more than they give
_MANY_NODES, _WHOLE_TURNS = 50_000, 3  # a smaller problem can afford some turns before it narrows

_FAINT = 0.005  # if a second turn adds this share of the worth, single slices say little
# Gains are shares of the total weight. A third turn that gains this much has many more after it.
_CREEPING = 2e-4
_AGREED = 1e-4  # starts that end this close have found one optimum
_CONFIRMED = 5e-4  # a climb that gains less after the opening leaves little for further turns
# By default, a turn over the whole must gain this much, times the square of how late it is.
_LEAST_GAIN, _FREE_TURNS = 2e-5, 2

_COOLING = np.linspace(3, 0.7, 30).tolist()
# A tiny problem gets as many kicks as its links fit into the budget, and a small one mild ones.
_MOST_KICKS, _KICK_BUDGET, _KICK = 6, 1500, np.linspace(4, 1, 12).tolist()
_LEAST_KICKS, _SMALL, _MILD_KICK = 2, 5000, np.linspace(3, 1, 5).tolist()

# Takes the most iterations: a count, `TO_THE_END`, or None to stop when they gain too little.
Search: TypeAlias = Callable[[Problem, IntArray, Array, int | None], Iterator[IntArray]]
# Yields better and better labels, and returns the last.
_Progress: TypeAlias = Generator[IntArray, None, IntArray]


def louvain(
    problem: Problem, labels: IntArray, state: Array, n_iterations: int | None
) -> Iterator[IntArray]:
    """Yield better and better labels."""
    for turn in _turns(n_iterations):
        if not (better := louvain_step(problem, labels, state)):
            return
        yield from better
        if n_iterations is None and turn >= _FREE_TURNS:
            gain = _gain(problem, labels, better[-1])
            if _is_futile(gain, total_weight(problem.level), turn):
                yield from _polish(problem, better[-1], state)
                return
        labels = better[-1]


def leiden(
    problem: Problem, labels: IntArray, state: Array, n_iterations: int | None
) -> Iterator[IntArray]:
    """Yield better and better labels. The last have connected communities."""
    is_open = n_iterations in (None, TO_THE_END)
    is_small = is_open and _work(problem) <= _SMALL
    # After a kick, a further turn gains more than without.
    n_turns = 1 if is_small and n_iterations is None else n_iterations
    labels = yield from _iterate(problem, labels, state, n_turns)
    if is_small:
        labels = yield from _kick(problem, labels, state)
    elif is_open and problem.n_slices == 1:  # with several, the start from their sum does as much
        labels = yield from _subdivide(problem, labels, state, n_iterations)
    while (parts := _split(problem, labels)) is not None:
        yield parts
        if not is_open:
            return
        labels = yield from _polish(problem, parts, state)


def _turns(n_iterations: int | None) -> Iterable[int]:
    return count() if n_iterations is None or n_iterations == TO_THE_END else range(n_iterations)


def _iterate(
    problem: Problem, labels: IntArray, state: Array, n_iterations: int | None
) -> _Progress:
    """Take the steps in turn, after a while only where the turn before changed something.

    Some part of a large network nearly always gains by chance. Were each such gain to cost a turn
    over the whole, time would grow faster than size.
    """
    steps, size, is_open = steps_of(problem), len(labels), n_iterations in (None, TO_THE_END)
    is_fresh = renumber(labels.copy(), size) == size
    is_dense = problem.is_dense
    n_whole = _WHOLE_TURNS if is_open and not is_dense and size <= _MANY_NODES else 1
    before, failures, turns = labels, 0, iter(_turns(n_iterations))
    total = total_weight(problem.level) if is_open else 0.0
    is_plain = is_fresh and problem.n_slices > 1 and not problem.level.is_bound
    is_checking = False  # whether the next step tests the result of the opening
    if is_open and is_plain and size > _FEW_NODES:
        labels, before, is_agreed = yield from opening(problem, labels, state, _AGREED * total)
        is_checking = n_iterations is None
        if is_checking and is_agreed:
            return (yield from _polish(problem, labels, state))
        next(turns)
    for turn in turns:
        groups = _settled(problem, before, labels) if turn >= n_whole else None
        focus, first = (problem, labels) if groups is None else problem.frozen(labels, groups)
        start, climbed, current = labels, labels, first
        for step in steps:
            better = step(focus, current, state)
            for current in better:
                yield (labels := current if groups is None else current[groups])
            if is_checking and groups is None:
                if not better:  # so no single node has a better move either
                    return labels
                if _gain(problem, start, labels) < _CONFIRMED * total:
                    return (yield from _polish(problem, labels, state))
            is_checking = False
            climbed = labels if step is leiden_step else climbed
            failures = 0 if better else failures + 1
            if failures >= len(steps) and groups is None and not (is_fresh and turn == 0):
                return labels
        before = climbed if is_dense and is_fresh and turn == 0 else start
        if is_fresh and turn < (1 if is_dense else 2):
            for rival in _summed(problem, _spans(problem, turn, start, labels), labels, state):
                labels, before, failures = rival, start, 0
                yield labels
        if labels is start:
            # The changes may have left a frozen node with a better move.
            if groups is None or not (better := node_step(problem, labels, state)):
                return labels
            yield (labels := better[-1])
        # Steps that failed on a part have yet to be tried on the whole.
        failures = failures if groups is None else 0
        if turn < 2 or not is_open:
            continue

        gain = _gain(focus, first, current)
        if turn == 2 and size > _FEW_NODES and gain > _CREEPING * total:
            shaken = last(node_step, problem, anneal(problem.level, labels, state, _COOLING), state)
            if beats(problem.level, shaken, labels, problem.pool):
                labels, failures = shaken, 0
                yield labels
        if n_iterations is None and _is_futile(gain, total * len(first) / size, turn):
            return (yield from _polish(problem, labels, state))
    return labels


def _spans(problem: Problem, turn: int, start: IntArray, labels: IntArray) -> list[int]:
    """Return the spans of slices that are worth summing after one of a fresh run's first turns."""
    if turn == 0:
        return [problem.n_slices]
    if len(labels) <= _FEW_NODES or not (spans := short_spans(problem)):
        return []
    reached, before = (worth(problem.level, each, problem.pool) for each in (labels, start))
    return spans if reached - before > _FAINT * abs(reached) else []


def _summed(
    problem: Problem, spans: list[int], labels: IntArray, state: Array
) -> Iterator[IntArray]:
    """Yield the results from summed slices that beat `labels` and each other."""
    for span in spans:
        if summed := summed_start(problem, span, state):
            held = worth(problem.level, labels, problem.pool)
            for labels in summed_rivals(problem, summed, held, state):
                yield labels


def _gain(problem: Problem, before: IntArray, after: IntArray) -> float:
    return worth(problem.level, after, problem.pool) - worth(problem.level, before, problem.pool)


def _is_futile(gain: float, weight: float, turn: int) -> bool:
    """Tell whether a turn over so much weight gained too little to take another."""
    return turn >= _FREE_TURNS and gain < _LEAST_GAIN * (turn + 1 - _FREE_TURNS) ** 2 * weight


def _settled(problem: Problem, before: IntArray, after: IntArray) -> IntArray | None:
    """Return the groups that a turn left alone, if contracting them halves the problem."""
    if len(after) <= _FEW_NODES:
        return None
    pieces = intersect(after, problem.slices, problem.n_slices)
    groups = settled_groups(problem.level, before, after, pieces, problem.pool)
    return groups if 2 * groups.max() < len(groups) else None


def _work(problem: Problem) -> int:
    return len(problem.level.links.data) + len(problem.slices) + 1


def _kick(problem: Problem, labels: IntArray, state: Array) -> _Progress:
    """Take turns from perturbed labels: as many as a fixed effort allows, and while they gain."""
    level, size, affordable = problem.level, len(labels), _KICK_BUDGET // _work(problem)
    n_kicks, held = min(max(affordable, _LEAST_KICKS), _MOST_KICKS), worth(level, labels)
    for kick in count():
        if affordable > 1 and kick % 2 and kick < n_kicks and level.min_size == 1:
            # Couplings tie a fresh start together early, so each one loosens them less.
            trial = last(leiden_step, problem.loosened(kick // 2 / 3), singletons(size), state)
        else:
            trial = anneal(level, labels, state, _KICK if affordable else _MILD_KICK)
        for step in steps_of(problem):
            trial = last(step, problem, trial, state)
        before, value = held, worth(level, trial)
        if exceeds(level, value, held):
            labels, held = trial, value
            yield labels
        if kick + 1 >= n_kicks and held - before <= _CONFIRMED * total_weight(level):
            break
    return (yield from _polish(problem, labels, state))


def _subdivide(
    problem: Problem, labels: IntArray, state: Array, n_iterations: int | None
) -> _Progress:
    """Part the groups that were merged early, and go on from there."""
    is_free = len(labels) > _FEW_NODES and not problem.level.is_bound
    if not (is_free and (better := subdivision_step(problem, labels, state))):
        return labels
    yield from better
    slight = _CONFIRMED * total_weight(problem.level)
    if n_iterations is None and _gain(problem, labels, better[-1]) < slight:
        return (yield from _polish(problem, better[-1], state))
    return (yield from _iterate(problem, better[-1], state, n_iterations))


def _polish(problem: Problem, labels: IntArray, state: Array) -> _Progress:
    """Go on until no single node can move with gain."""
    while better := node_step(problem, labels, state):
        yield (labels := better[-1])
    return labels


def _split(problem: Problem, labels: IntArray) -> IntArray | None:
    """Return the connected parts of the communities, if there are more and they are allowed."""
    parts = connected_parts(problem.level, labels, problem.pool)
    if renumber(parts, len(parts)) == np.count_nonzero(np.bincount(labels)):
        return None
    is_large = np.bincount(parts, problem.level.sizes)[parts] >= problem.level.min_size
    if is_large.all():
        return parts
    # A community stays whole if any part would be too small.
    parts = np.where(np.isin(labels, labels[~is_large]), labels + len(labels), parts)
    n_parts = renumber(parts, 2 * len(parts))
    return parts if n_parts > np.count_nonzero(np.bincount(labels)) else None
