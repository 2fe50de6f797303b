"""Checks of scalar arguments, and the limits that refuse work before it starts."""

import math
import sys
from collections.abc import Collection
from numbers import Integral, Real

from .machine import usable_cores, usable_memory

MAX_SLICES = 100_000
MAX_COUPLINGS = 200_000_000


class LimitError(ValueError):
    """Work that is over a limit, which the caller can lift."""


def check_number(name: str, value: object, *, positive: bool = False) -> float:
    """Return `value` as a float that is finite and at least zero (above zero if `positive`)."""
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    number = float(value)
    if not math.isfinite(number) or number < 0 or (positive and number == 0):
        bound = "above 0" if positive else "at least 0"
        raise ValueError(f"{name} must be finite and {bound}, not {value}")
    return number


def check_share(name: str, value: float) -> float:
    """Return `value` as a float from 0 to 1."""
    if check_number(name, value) > 1:
        raise ValueError(f"{name} must be from 0 to 1, not {value}")
    return float(value)


def check_count(name: str, value: object, *, least: int = 1) -> int:
    """Return `value` as an int that is at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def check_choice(name: str, value: object, choices: Collection[str | None]) -> None:
    """Refuse a `value` that is not among `choices`."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def check_optional_count(name: str, value: int | None) -> int | None:
    """Return None, or else what `check_count` does."""
    return None if value is None else check_count(name, value)


def check_iterations(value: object) -> int | None:
    """Return `n_iterations`: None for the default effort, -1 to go on to the end, or a count."""
    if value is None:
        return None
    if isinstance(value, Integral) and int(value) < 1:
        if value != -1:
            raise ValueError(
                f"n_iterations must be at least 1, or -1 to go on to the end, not {value}"
            )
        return -1
    return check_count("n_iterations", value)


def check_jobs(n_jobs: object) -> int:
    """Return `n_jobs` as joblib counts it. None is what joblib is set to, or else all cores."""
    if n_jobs is None and "joblib" in sys.modules:
        from joblib.parallel import get_active_backend

        # With a preference for threads in force, joblib would answer 1 whatever was set.
        n_jobs = get_active_backend(prefer=None, require=None)[1]
    if n_jobs is None:
        return -1
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral):
        raise TypeError(f"n_jobs must be a whole number or None, not {n_jobs!r}")
    if n_jobs == 0:
        raise ValueError("n_jobs must not be 0; pass None to use all cores")
    return int(n_jobs)


def thread_count(n_jobs: object) -> int:
    """Return the number of threads that `n_jobs` stands for. -1 is all cores, -2 all but one."""
    jobs = check_jobs(n_jobs)
    return jobs if jobs > 0 else max(usable_cores() + 1 + jobs, 1)


def check_slice_count(count: int, max_slices: int, remedy: str = "Use fewer slices") -> None:
    """Refuse more than `max_slices` slices."""
    if count > check_count("max_slices", max_slices):
        raise LimitError(
            f"this would make {count:,} slices or more, over the limit of {max_slices:,}. "
            f"{remedy}, or raise max_slices"
        )


def check_memory(
    n_bytes: float, work: str, max_memory: float | None, remedy: str = "Use a smaller input"
) -> None:
    """Refuse `work` that needs more than `max_memory` bytes, by default half of what is usable."""
    if max_memory is None:
        limit = usable_memory() / 2
    else:
        limit = check_number("max_memory", max_memory, positive=True)
    if n_bytes > limit:
        raise LimitError(
            f"{work} needs about {n_bytes / 1e9:.3g} GB, over the limit of {limit / 1e9:.3g} GB. "
            f"{remedy}, or raise max_memory (in bytes)"
        )
