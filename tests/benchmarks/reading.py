"""Reading a table of five million rows, against pandas.read_csv on the same file."""

import csv
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import nx_multislice as ms

from .harness import median_time, print_table, timed, verdict

ROWS = 5_000_000
SECONDS = (1_200_000_000, 1_300_000_000)
MOST_TIME = 3  # times that of pandas
MOST_GROWTH = 1.5  # of the time and memory per row, from a quarter of the rows to all

_MEMORY = """
import sys, psutil, nx_multislice as ms
from tests.benchmarks.harness import peak_bytes
ms.read
before = psutil.Process().memory_info().rss
ms.read(sys.argv[1])
print(peak_bytes() - before)
"""


def make_table(path, rows, prefix=None, has_times=False, **saving):
    """Write random weighted edges in 20 slices or at times, among a node for each 100 rows."""
    rng = np.random.default_rng(0)
    nodes = np.arange(rows // 100)
    nodes = np.array([f"{prefix}{node}" for node in nodes], dtype=object) if prefix else nodes
    source, target = rng.choice(nodes, (2, rows))
    columns = {"source": source, "target": target}
    if has_times:
        columns["time"] = pd.to_datetime(np.sort(rng.integers(*SECONDS, rows)), unit="s")
    else:
        columns["slice"] = rng.integers(0, 20, rows)
    columns["weight"] = rng.random(rows).round(6)
    pd.DataFrame(columns).to_csv(path, index=False, **saving)
    return path


def make_bare(path, rows, has_times):
    """Write rows without a header: node, node, weight, time, or layer, node, node, weight."""
    rng = np.random.default_rng(0)
    edges = [*rng.integers(0, rows // 100, (2, rows)), rng.integers(1, 9, rows)]
    when = np.sort(rng.integers(*SECONDS, rows) if has_times else rng.integers(1, 21, rows))
    columns = [*edges, when] if has_times else [when, *edges]
    pd.DataFrame(np.transpose(columns)).to_csv(path, sep=" ", header=False, index=False)
    return path


def added_memory(path):
    """Return the most bytes that reading adds to a process of its own."""
    # A shell in between keeps the child from inheriting this process's peak.
    command = ["sh", "-c", '"$@"; :', "sh", sys.executable, "-c", _MEMORY, str(path)]
    return int(subprocess.run(command, capture_output=True, check=True).stdout)


def against_pandas(label, path, sep=",", **options):
    # In turns, so that both meet the machine in the same state.
    turns = [
        (timed(partial(pd.read_csv, path, sep=sep))[0], timed(partial(ms.read, path, **options))[0])
        for _ in range(9)
    ]
    theirs, ours = np.median(turns, axis=0)
    ratio = ours / theirs
    times = (f"{theirs:.2f} s", f"{ours:.2f} s", f"{ratio:.1f}×")
    return label, *times, f"≤ {MOST_TIME}×", verdict(ratio <= MOST_TIME)


def growth(paths):
    first = None
    for rows, path in paths.items():
        per_row = (
            np.array([median_time(lambda path=path: ms.read(path), 9), added_memory(path)]) / rows
        )
        first = per_row if first is None else first
        met = (per_row <= MOST_GROWTH * first).all()
        figures = (f"{per_row[0] * 1e9:.0f} ns", f"{per_row[1]:.0f} bytes")
        yield f"{rows:,}", *figures, f"≤ {MOST_GROWTH}× the first row", verdict(met)


def main():
    with TemporaryDirectory() as folder:
        sizes = (ROWS // 4, ROWS // 2, ROWS)
        paths = {rows: make_table(Path(folder, f"{rows}.csv"), rows) for rows in sizes}
        table = partial(make_table, Path(folder, "named.csv"), ROWS)
        events = make_bare(Path(folder, "events.edges"), ROWS, has_times=True)
        layers = make_bare(Path(folder, "layers.edges"), ROWS, has_times=False)
        print_table(
            [f"{ROWS:,} rows", "pandas.read_csv", "ms.read", "ratio", "target", "verdict"],
            [
                against_pandas("numbered nodes", paths[ROWS]),
                against_pandas("named nodes", table("user")),
                against_pandas("names with accents", table("rené")),
                against_pandas("names in quotes", table("user", quoting=csv.QUOTE_NONNUMERIC)),
                against_pandas("names, Windows line ends", table("user", lineterminator="\r\n")),
                against_pandas("names, ISO times in windows", table("user", True), window="60D"),
                against_pandas("events in windows, no header", events, " ", window="60D"),
                against_pandas("layers, no header", layers, " "),
            ],
        )
        print_table(["rows", "time per row", "memory per row", "target", "verdict"], growth(paths))


if __name__ == "__main__":
    main()
