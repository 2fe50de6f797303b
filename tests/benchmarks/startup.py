"""Whole processes with an empty cache, against later ones and a filled cache."""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from tests.benchmarks.harness import median_time, print_table, timed, verdict

ROOT = Path(__file__).parents[2]
IMPORTS = "import networkx as nx, nx_multislice as ms\n"


def notebook(name):
    cells = json.loads((ROOT / "docs/notebooks" / name).read_text(encoding="utf-8"))["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def on_karate(call):
    return ["-c", f"{IMPORTS}G = nx.karate_club_graph()\n{call}"]


CASES = {
    "karate club, Leiden": on_karate("ms.leiden_communities(G, seed=0)"),
    "karate club in 3 slices, Leiden": on_karate("ms.leiden_communities(ms.temporal([G] * 3))"),
    "karate club, inference": on_karate("ms.infer_communities(G, seed=0)"),
    "demo": ["-m", "nx_multislice", "demo"],
    "first notebook": ["-c", notebook("1-first-steps.ipynb")],
}

# Work that is too large for plain Python.
GROUPS = "[nx.planted_partition_graph(20, 50, 0.15, 0.004, seed=s) for s in range({})]"
LARGE = """
import numpy as np
ends = np.random.default_rng(0).integers(50, size=(2, 600_000)) + np.arange(600_000) % 800 * 50
table = {"source": ends[0], "target": ends[1], "slice": ends.sum(axis=0) % 2}
ms.leiden_communities(ms.from_edgelist(table, directed=False), seed=0)
"""
COMPILED = {
    "Leiden, 5 slices of 1,000": f"ms.leiden_communities(ms.temporal({GROUPS.format(5)}), seed=0)",
    "Louvain, the same": f"ms.louvain_communities(ms.temporal({GROUPS.format(5)}), seed=0)",
    "Leiden, 2 slices of 40,000": LARGE,
    "spectral with Kernighan-Lin": (
        f"ms.spectral_communities(ms.multiplex({GROUPS.format(3)}), refine='kernighan-lin')"
    ),
}


def run(arguments, cache, **settings):
    variables = {"NUMBA_CACHE_DIR": cache, "NX_MULTISLICE_COMPILE": "", "MPLBACKEND": "Agg"}
    environment = os.environ | variables | {"PYTHONPATH": str(ROOT)} | settings
    command = [sys.executable, *arguments]
    subprocess.run(command, env=environment, cwd=cache, check=True, capture_output=True)


def row(name, filled):
    with tempfile.TemporaryDirectory() as empty:
        first = timed(run, CASES[name], empty)[0]
        later = median_time(lambda: run(CASES[name], empty))
    ready = median_time(lambda: run(CASES[name], filled))
    ratio = first / min(later, ready)
    return name, *(f"{value:.1f}" for value in (first, later, ready, ratio)), verdict(ratio <= 3)


def first_time(script, **settings):
    with tempfile.TemporaryDirectory() as empty:
        return timed(lambda: run(["-c", script], empty, **settings))[0]


def four_at_once(script, shared):
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(4) as pool:
        caches = [folder if shared else tempfile.mkdtemp(dir=folder) for _ in range(4)]
        return timed(lambda: list(pool.map(partial(run, ["-c", script]), caches)))[0]


def compiling_row(name):
    script = IMPORTS + COMPILED[name]
    return name, *(f"{first_time(script, NX_MULTISLICE_NUMBA=use):.1f}" for use in ("", "public"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as filled:
        seconds = timed(run, ["-m", "nx_multislice", "compile"], filled)[0]
        print(f"nx-multislice compile: {seconds:.0f} s")
        columns = ["case", "first (s)", "later (s)", "after compile (s)", "ratio", "at most 3"]
        print_table(columns, (row(name, filled) for name in CASES))
    print_table(["case", "first (s)", "on an untested numba (s)"], map(compiling_row, COMPILED))
    script = IMPORTS + COMPILED["Louvain, the same"]
    shared, apart = four_at_once(script, True), four_at_once(script, False)
    print(f"\nfour processes: {shared:.1f} s on one empty cache, {apart:.1f} s on one each")
