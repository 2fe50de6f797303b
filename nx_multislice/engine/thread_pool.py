"""The threads that share one run. Results never depend on how many there are."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..support.types import IntArray

_T = TypeVar("_T")
_MOST_THREADS = 4  # each has scratch space of its own, and the serial share leaves little for more


class ThreadPool(NamedTuple):
    """The calling thread, and `size` − 1 others."""

    size: int = 1
    executor: ThreadPoolExecutor | None = None

    def share(self, function: Callable[..., _T], calls: Sequence[tuple[Any, ...]]) -> list[_T]:
        """Make the calls, each on the next free thread, and return their results in order.

        The calling thread takes the first, which may itself share work with threads that get free.
        """
        if self.executor is None or len(calls) < 2:
            return [function(*call) for call in calls]
        results: dict[int, _T] = {}
        waiting = iter(list(enumerate(calls))[1:])

        def work() -> None:
            for place, call in waiting:
                results[place] = function(*call)

        others = [self.executor.submit(work) for _ in range(min(self.size, len(calls)) - 1)]
        results[0] = function(*calls[0])
        work()
        for future in others:
            if not future.cancel():
                future.result()
        return [results[place] for place in range(len(calls))]

    def spans(self, starts: IntArray) -> list[tuple[int, int]]:
        """Deal out the runs that begin at `starts`, as ranges of about equal total length."""
        if self.size == 1:
            return [(0, len(starts) - 1)]
        shares = np.arange(1, self.size) * int(starts[-1]) // self.size
        cuts = np.searchsorted(starts, shares.astype(starts.dtype)).tolist()
        return list(pairwise([0, *cuts, len(starts) - 1]))


SERIAL: ThreadPool = ThreadPool()


@contextmanager
def thread_pool(n_threads: int) -> Iterator[ThreadPool]:
    """Yield a pool of up to `n_threads`, whose threads start only when there is work for them."""
    size = min(n_threads, _MOST_THREADS)
    if size == 1:
        yield SERIAL
        return
    with ThreadPoolExecutor(size - 1) as executor:
        yield ThreadPool(size, executor)
