"""Random numbers from an explicit state (SplitMix64), so that threads share nothing."""

import numpy as np

from .jit import helper
from .types import Array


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
