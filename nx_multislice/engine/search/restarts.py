"""Several runs of a search on threads, recombined into one result."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event
from typing import Any

import numpy as np

from ...support.rng import new_state
from ...support.types import Array, IntArray
from ..moves.annealing import anneal
from ..objective.level import singletons
from ..objective.problem import Problem
from .iterations import Search
from .recombination import cores_of

_PARENTS = 3
_RUNS_PER_MUTANT = 4
_HEATS, _SWEEPS = (2, 3, 4), 30


@dataclass
class Restarts:
    """Runs of one search on one problem.

    Each run and each recombination has a random stream of its own, so the result does not depend
    on the number of threads.
    """

    search: Search
    problem: Problem
    n_iterations: int | None
    entropy: int
    score: Callable[[IntArray], float]
    _cancelled: Event = field(default_factory=Event)

    def best(
        self, start: IntArray, n_runs: int, n_threads: int, advance: Callable[[int], object]
    ) -> IntArray:
        """Return labels at least as good as those of every run. `advance` counts the runs."""

        def run(stream: int) -> IntArray:
            # Runs from a start that is already a local optimum would all end alike.
            first = singletons(len(start)) if stream % 2 else start
            return self._finish(self.problem, first, new_state(self.entropy, stream))

        with self._threads(n_threads) as parallel_map:
            results = []
            for labels in parallel_map(run, range(n_runs)):
                results.append(labels)
                advance(1)
            leader, stream = self._tournament(parallel_map, results, n_runs)
            # A second generation starts near the leader, where the first seldom looked.
            streams = range(stream, stream + n_runs // _RUNS_PER_MUTANT)
            mutants = parallel_map(self._mutate, [leader] * len(streams), streams)
            leader, stream = self._tournament(parallel_map, [leader, *mutants], streams.stop)
        return self._finish(self.problem, leader, new_state(self.entropy, stream))

    def _tournament(
        self, parallel_map: Callable[..., Iterator[Any]], results: list[IntArray], stream: int
    ) -> tuple[IntArray, int]:
        """Cross the results in rounds. Return the survivor, and the next unused stream."""
        while len(results) > 1:
            count = -(-len(results) // _PARENTS)
            families = [results[first::count] for first in range(count)]
            streams = range(stream, stream + count)
            results, stream = list(parallel_map(self._cross, families, streams)), streams.stop
        return results[0], stream

    def _mutate(self, labels: IntArray, stream: int) -> IntArray:
        state = new_state(self.entropy, stream)
        heats = np.linspace(_HEATS[stream % len(_HEATS)], 0.7, _SWEEPS).tolist()
        return self._finish(self.problem, anneal(self.problem.level, labels, state, heats), state)

    def _cross(self, parents: Sequence[IntArray], stream: int) -> IntArray:
        """Contract what all parents keep together, and search from the best one and afresh."""
        problem, state = self.problem, new_state(self.entropy, stream)
        cores = cores_of(problem.slices, parents)
        coarse, inherited = problem.contracted(max(parents, key=self.score), cores)
        # Cores may be too large to be dealt out within both limits on size.
        is_free = problem.level.min_size == 1
        starts = (inherited, singletons(len(inherited))) if is_free else (inherited,)
        return max((self._finish(coarse, start, state)[cores] for start in starts), key=self.score)

    def _finish(self, problem: Problem, labels: IntArray, state: Array) -> IntArray:
        for better in self.search(problem, labels, state, self.n_iterations):
            labels = better
            if self._cancelled.is_set():
                break
        return labels

    @contextmanager
    def _threads(self, count: int) -> Iterator[Callable[..., Iterator[Any]]]:
        """Yield a `map`. On Ctrl-C, runs under way stop after their current step."""
        if count == 1:
            yield map
            return
        pool = ThreadPoolExecutor(count)
        try:
            yield pool.map
        except BaseException:
            self._cancelled.set()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
