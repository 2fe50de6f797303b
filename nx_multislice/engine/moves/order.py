"""The order in which nodes are visited: random, but kind to the cache."""

import numpy as np

from ...support.jit import kernel
from ...support.rng import uniform
from ...support.types import Array, IntArray

_LONGEST_RUN, _RUNS_PER_BLOCK = 16, 256
_FEW_NODES = 1500  # these fit the cache in any order, and restarts gain from a freer one


@kernel
def visiting_order(n: int, state: Array) -> IntArray:
    """Return 0 to n − 1 in short runs, which are shuffled within blocks.

    The rows of a run lie together in memory, and are quicker to read than scattered ones.
    """
    length = 1 if n <= _FEW_NODES else min(n // _RUNS_PER_BLOCK, _LONGEST_RUN)
    n_runs, order = (n + length - 1) // length, np.empty(n, dtype=np.int32)
    runs, block = np.empty(n_runs, dtype=np.int32), max(_RUNS_PER_BLOCK, _FEW_NODES // length)
    for run in range(n_runs):
        start = run - run % block
        other = start + int(uniform(state) * (run - start + 1))
        runs[run] = runs[other]
        runs[other] = run
    count = 0
    for run in range(n_runs):
        first = length * int(runs[run])
        size = min(length, n - first)
        step = int(uniform(state) * size) if size > 1 else 0
        for _ in range(size):
            order[count] = first + step
            count, step = count + 1, step + 1 if step + 1 < size else 0
    return order
