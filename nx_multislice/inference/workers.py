"""Threads for the steps that share one model."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from threading import Event
from typing import TypeVar

from ..support.rng import new_state
from ..support.types import Array

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class Workers:
    """Runs tasks, each with a random stream that depends on its number alone."""

    def __init__(
        self, pool: ThreadPoolExecutor | None, entropy: int, advance: Callable[[int], object]
    ) -> None:
        self._pool, self._entropy, self._advance = pool, entropy, advance
        self._numbers, self.stopped = count(), Event()

    def map(self, task: Callable[[_Item, Array], _Result], items: Iterable[_Item]) -> list[_Result]:
        items = list(items)
        states = [new_state(self._entropy, next(self._numbers)) for _ in items]
        return list((map if self._pool is None else self._pool.map)(task, items, states))

    def advance(self, steps: int) -> None:
        """Move the progress bar. Tasks call this often, so it is also where they stop."""
        if self.stopped.is_set():
            raise CancelledError
        self._advance(steps)


@contextmanager
def workers(n_threads: int, entropy: int, advance: Callable[[int], object]) -> Iterator[Workers]:
    """Yield workers that stop at their next step once the block is left, as by Ctrl-C."""
    pool = ThreadPoolExecutor(n_threads)
    team = Workers(pool if n_threads > 1 else None, entropy, advance)
    try:
        yield team
    finally:
        team.stopped.set()
        pool.shutdown(cancel_futures=True)
