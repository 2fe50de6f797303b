"""What Leiden and Louvain share: their controls, their runs, and wrapping the result."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..engine.objective.level import renumber, singletons
from ..engine.objective.problem import Problem
from ..engine.search.iterations import Search
from ..engine.search.restarts import Restarts
from ..engine.search.size_limits import with_least_size
from ..engine.thread_pool import thread_pool
from ..graph.membership import MISSING, as_membership, locate
from ..graph.multislice import MultisliceGraph, stack_of
from ..partition import Partition, partition_of
from ..quality.objective import Objective
from ..support.checks import check_count, check_iterations, check_optional_count, thread_count
from ..support.display import progress_bar
from ..support.rng import new_state
from ..support.seeds import as_entropy
from ..support.types import BoolArray, Communities, IntArray, Seed
from .problems import coupled_sets, expect_runs, problem_of


class Optimisation:
    """An objective with checked controls, ready for a search."""

    def __init__(
        self,
        objective: Objective,
        seed: Seed,
        n_iterations: int | None,
        initial: Communities,
        fixed: Iterable[Any] | None,
        min_community_size: int | None,
        max_community_size: int | None,
    ) -> None:
        M = objective.graph
        self.objective = objective
        self.n_iterations = check_iterations(n_iterations)
        self.min_size = check_optional_count("min_community_size", min_community_size) or 1
        self.max_size = check_optional_count("max_community_size", max_community_size)
        _check_sizes(M.number_of_node_slices(), self.min_size, self.max_size)
        if initial is None and fixed is not None:
            raise ValueError("fixed needs initial, which gives the grouping to keep")
        size = M.number_of_node_slices()
        given = None if initial is None else as_membership(M, initial, partial=True)
        self.fixed = None if given is None or fixed is None else _fixed_mask(M, fixed, given)
        self.initial = singletons(size) if given is None else self._complete(given)
        self.entropy = as_entropy(seed)
        self._groups: IntArray | None = None

    def _complete(self, labels: IntArray) -> IntArray:
        """Put on their own the node-slices without a label, and those in too large a community."""
        loose = labels == MISSING
        if self.max_size is not None:
            oversized = np.bincount(labels + 1)[labels + 1] > self.max_size
            loose |= oversized if self.fixed is None else oversized & ~self.fixed
            if (largest := np.bincount(labels[~loose]).max(initial=0)) > self.max_size:
                raise ValueError(
                    f"fixed keeps {largest} node-slices in one community, which is more than "
                    f"max_community_size={self.max_size}; fix fewer, or raise the size"
                )
        return _separate(labels, loose)

    def problem(self) -> tuple[Problem, IntArray]:
        """Return the engine's problem and its first labels.

        Each fixed group is one pinned node. At infinite omega, so is each set of coupled copies.
        """
        problem = problem_of(self.objective)
        level = problem.level
        if self.min_size > 1 or self.max_size is not None or self.fixed is not None:
            level = level._replace(
                pinned=level.pinned if self.fixed is None else self.fixed,
                min_size=self.min_size,
                max_size=min(self.max_size or level.max_size, level.max_size),
                is_bound=True,
            )
        problem = problem._replace(level=level)
        if self.objective.omega == math.inf:
            self._groups, labels = self._tied()
            problem, labels = problem.contracted(labels, self._groups)
            if (largest := problem.level.sizes.max(initial=0)) > level.max_size:
                raise ValueError(
                    f"an infinite omega keeps {largest} node-slices together, which is more than "
                    f"max_community_size={self.max_size}; lower omega, or raise the size"
                )
            too_large = np.bincount(labels, problem.level.sizes)[labels] > level.max_size
            one_slice = problem._replace(slices=np.zeros_like(problem.slices), n_slices=1)
            return one_slice, _separate(labels, too_large)
        if self.fixed is None:
            return problem, self.initial
        self._groups = _separate(self.initial, ~self.fixed)
        return problem.frozen(self.initial, self._groups)

    def _tied(self) -> tuple[IntArray, IntArray]:
        """Return the groups that couplings and `fixed` tie together, and labels that keep them."""
        M, initial = self.objective.graph, self.initial
        sets = coupled_sets(M)
        fixed = np.zeros(len(sets), dtype=np.bool_) if self.fixed is None else self.fixed
        # A set starts where a fixed member is, or else where the largest community reaches it.
        order = np.lexsort((np.bincount(initial)[initial], fixed))
        of_set = np.empty(len(sets), dtype=np.int32)
        of_set[sets[order]] = initial[order]
        labels = of_set[sets]
        for place in np.flatnonzero(fixed & (labels != initial))[:1]:
            raise ValueError(
                f"{M.node_slices[place]!r} is fixed apart from a copy that an infinite omega "
                "joins it to; lower omega, or fix only one of them"
            )
        is_fixed = np.isin(sets, sets[fixed])
        groups = np.where(is_fixed, labels + len(sets), sets).astype(np.int32)
        renumber(groups, 2 * len(sets))
        return groups, labels

    def partition(self, labels: IntArray) -> Partition:
        """Return the partition that labels of the engine's problem stand for."""
        expanded = labels if self._groups is None else labels[self._groups]
        return partition_of(self.objective, expanded)

    def partitions(self, search: Search) -> Iterator[Partition]:
        """Yield each improvement of one run, or the start if there is none."""
        problem, start = self.problem()
        labels, search = start, self._within_sizes(search)
        for labels in search(problem, start, new_state(self.entropy), self.n_iterations):
            yield self.partition(labels)
        if labels is start:
            yield self.partition(start)

    def best(
        self, search: Search, n_runs: int, n_jobs: int | None, progress: bool
    ) -> tuple[Problem, IntArray]:
        """Return the engine's problem, and its labels from one run or several recombined."""
        n_runs, n_threads = check_count("n_runs", n_runs), thread_count(n_jobs)
        expect_runs(self.objective.graph, n_runs)
        (problem, labels), search = self.problem(), self._within_sizes(search)
        if n_runs == 1:
            bar = progress_bar("optimising", None, progress, unit=" steps")
            with bar as advance, thread_pool(n_threads) as pool:
                shared, state = problem._replace(pool=pool), new_state(self.entropy)
                for better in search(shared, labels, state, self.n_iterations):
                    labels = better
                    advance(1)
            return problem, labels

        restarts = Restarts(search, problem, self.n_iterations, self.entropy, self._score)
        with progress_bar("optimising", n_runs, progress) as advance:
            return problem, restarts.best(labels, n_runs, min(n_threads, n_runs), advance)

    def _within_sizes(self, search: Search) -> Search:
        return with_least_size(search) if self.min_size > 1 else search

    def _score(self, labels: IntArray) -> float:
        return self.objective.value(labels if self._groups is None else labels[self._groups])


def _fixed_mask(M: MultisliceGraph, fixed: Iterable[Any], initial: IntArray) -> BoolArray:
    if isinstance(fixed, str) or not isinstance(fixed, Iterable):
        raise TypeError(f"fixed must be (node, slice) pairs or a boolean mask, not {fixed!r}")
    items = fixed if isinstance(fixed, np.ndarray) else list(fixed)
    is_mask = getattr(items, "dtype", None) == np.bool_ or (
        len(items) and all(isinstance(item, bool | np.bool_) for item in items)
    )
    if is_mask:
        mask = np.array(items, dtype=np.bool_)
        if mask.shape != initial.shape:
            raise ValueError(f"fixed has {len(mask):,} flags for {len(initial):,} node-slices")
    else:
        mask = np.zeros(len(initial), dtype=np.bool_)
        mask[locate(stack_of(M), items)] = True
    for place in np.flatnonzero(mask & (initial == MISSING))[:1]:
        raise ValueError(f"{M.node_slices[place]!r} is fixed, but initial gives it no community")
    return mask


def _separate(labels: IntArray, loose: BoolArray) -> IntArray:
    """Return new labels, in which each loose node has a community of its own."""
    size = len(labels)
    separated = np.where(loose, singletons(size) + size, labels)
    renumber(separated, 2 * size)
    return separated


def _check_sizes(n_node_slices: int, least: int, most: int | None) -> None:
    if most is not None and least > most:
        raise ValueError(f"min_community_size={least} is more than max_community_size={most}")
    if n_node_slices and n_node_slices // least * (most or n_node_slices) < n_node_slices:
        limits = f"min_community_size={least}" + (f" and max_community_size={most}" if most else "")
        raise ValueError(
            f"{n_node_slices:,} node-slices cannot be divided within {limits}; widen the limits"
        )
