"""Timing and reporting for the benchmarks.

Run a benchmark from the repository's root, on an otherwise idle machine:
``python -m tests.benchmarks.<name>``.
"""

import resource
import statistics
import sys
import time


def timed(function, *args, **kwargs):
    """Return the seconds that one call takes, and its result."""
    start = time.perf_counter()
    result = function(*args, **kwargs)
    return time.perf_counter() - start, result


def median_time(function, repeats=3):
    """Return the median seconds of several calls."""
    return statistics.median(timed(function)[0] for _ in range(repeats))


def peak_bytes():
    """Return the most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def print_table(columns, rows):
    """Print a Markdown table, each row as soon as it is known."""
    print("\n| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def verdict(met):
    return "met" if met else "MISSED"
