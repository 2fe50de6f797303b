"""The memory and cores that this process may use, which a container or a job scheduler can cap."""

import math
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

_MEMBERSHIP, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def usable_memory() -> int:
    """Return the bytes of the machine's memory, or the cap on this process if that is less."""
    import psutil

    caps = [psutil.virtual_memory().total, _memory_cap(_MEMBERSHIP, _GROUPS)]
    if hasattr(psutil, "RLIMIT_AS"):
        # `ulimit -v` and `-d` count address space, of which libraries and threads reserve much.
        process = psutil.Process()
        for kind, field in (psutil.RLIMIT_AS, "vms"), (psutil.RLIMIT_DATA, "data"):
            if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                caps.append(max(limit - getattr(process.memory_info(), field), 0))
    return int(min(caps))


def usable_cores() -> int:
    """Return the number of cores that this process can keep busy."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return max(1, math.ceil(min(cores, _core_cap(_MEMBERSHIP, _GROUPS))))


@cache
def _memory_cap(membership: Path, groups: Path) -> float:
    caps = [math.inf]
    for folder in _control_groups("memory", membership, groups):
        caps += _numbers(folder / "memory.max") + _numbers(folder / "memory.limit_in_bytes")
    return min(caps)


@cache
def _core_cap(membership: Path, groups: Path) -> float:
    caps = [math.inf]
    for folder in _control_groups("cpu", membership, groups):
        old = _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        caps += [pair[0] / pair[1] for pair in (_numbers(folder / "cpu.max"), old) if pair[1:]]
    return min(caps)


def _control_groups(controller: str, membership: Path, groups: Path) -> Iterator[Path]:
    """Yield the folders of this process's Linux control group and of those above it.

    Each may set a cap. In a container some do not exist, since the root is the container's own.
    """
    for line in _text(membership).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            root = groups / controller if controllers else groups  # version 1, or version 2
            own = PurePosixPath(path.lstrip("/"))
            yield from (root / group for group in (own, *own.parents))


def _numbers(path: Path) -> list[float]:
    """Return the positive numbers in a file. No cap is written as "max" or as -1."""
    return [float(word) for word in _text(path).split() if word.isdecimal() and int(word)]


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
