"""The steps of an optimiser as the dendrogram that NetworkX's ``*_partitions`` promise."""

import math
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import partial

import numpy as np

from ..engine.moves.components import connected_parts
from ..partition import Partition, objective_of, partition_of
from ..quality.objective import Objective
from ..support.types import IntArray


def nested_levels(
    steps: Iterable[Partition], min_size: int | None, *, connected: bool = False
) -> Iterator[Partition]:
    """Yield ever coarser and better partitions, which end in the last of `steps`.

    Later steps move nodes between communities, so the steps themselves are not nested. Those that
    lower the number of communities are kept, and split along the borders of the level above.
    If `connected`, they are also split into their connected parts, which can only gain.
    A level with a community under `min_size` is left out.
    """
    coarsening: list[Partition] = []
    for step in steps:
        if not coarsening or len(step) < len(coarsening[-1]):
            coarsening.append(step)
    levels, objective = [step], objective_of(step)
    split = _splitter(objective) if connected else None
    for finer in reversed(coarsening):
        above = levels[-1]
        if len(finer) > len(above):
            labels = finer.membership.astype(np.int64) * len(above) + above.membership
            level = partition_of(objective, labels)
            if split is not None:
                level = partition_of(objective, split(level.membership.copy()))
            if level.modularity < above.modularity and level.sizes.min() >= (min_size or 1):
                levels.append(level)
    yield from reversed(levels)


def _splitter(objective: Objective) -> Callable[[IntArray], IntArray]:
    """Return a function that labels the connected parts of communities."""
    if objective.omega == math.inf:  # the same node-slices are linked at any finite strength
        objective = copy(objective)
        objective.omega = 1.0
    return partial(connected_parts, objective.level())


def until_gain_below(levels: Iterable[Partition], threshold: float) -> Iterator[Partition]:
    """Yield levels up to the first that gains no more than `threshold`, from singletons on."""
    before = None
    for level in levels:
        yield level
        if before is None:
            before = objective_of(level).value(np.arange(len(level.membership)))
        if level.modularity - before <= threshold:
            return
        before = level.modularity


def with_idle_level(levels: Iterable[Partition]) -> Iterator[Partition]:
    """Yield levels as NetworkX's own Leiden does, which ends with one that changes nothing."""
    for level in levels:
        yield level
    if len(level) < len(level.membership):
        yield level
