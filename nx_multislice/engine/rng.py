"""Random numbers from an explicit state (SplitMix64), so that threads share nothing."""

import numpy as np

from .._types import Array, IntArray
from .jit import helper


def new_state(entropy: int, run: int = 0) -> Array:
    """Return the state of the random stream for one run."""
    return np.random.SeedSequence(entropy, spawn_key=(run,)).generate_state(1, np.uint64)


@helper
def uniform(state: Array) -> float:
    """Return a number from 0 up to, but not including, 1."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@helper
def shuffle(items: IntArray, start: int, stop: int, state: Array) -> None:
    """Shuffle items[start:stop] in place."""
    for last in range(stop - 1, start, -1):
        other = start + int(uniform(state) * (last - start + 1))
        items[last], items[other] = items[other], items[last]
