"""Filling the cache of compiled code, by using each method once.

Code is compiled for the types of its arguments, and only real calls are sure to have the same.
"""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import nx_multislice as ms

from .support.display import progress_bar
from .support.jit.cache import cache_folders, writable_folder
from .support.jit.decorators import interpreter

_QUIET: dict[str, Any] = {"progress": False}
_RUN: dict[str, Any] = {"seed": 0, "n_jobs": 1, **_QUIET}


def precompile(*, progress: bool = True) -> Path:
    """Compile all kernels that the cache lacks, and return the folder that takes them."""
    if (folder := writable_folder()) is None:
        raise OSError(
            f"cannot write to {' or '.join(map(str, cache_folders()))}; "
            "set NUMBA_CACHE_DIR to a folder that can be written to"
        )
    interpreter.seconds_left = 0
    with progress_bar("compiling", len(_TASKS), progress, "task") as step:
        for task in _TASKS:
            task()
            step(1)
    return folder


def small_graphs() -> list[ms.MultisliceGraph]:
    """Return a temporal network, a multiplex and a single graph, each of three noisy groups."""
    slices = [nx.planted_partition_graph(3, 6, 0.8, 0.1, seed=seed) for seed in range(3)]
    return [ms.temporal(slices), ms.multiplex(slices), ms.MultisliceGraph(slices[:1])]


def _optimise(M: ms.MultisliceGraph) -> list[Any]:
    P = ms.leiden_communities(M, n_runs=2, **_RUN)
    return [
        P,
        ms.leiden_communities(M, initial=P, fixed=M.node_slices[:2], **_RUN),
        ms.leiden_communities(M, resolution=3, min_community_size=4, **_RUN),
        ms.leiden_communities(M, omega=np.inf, **_RUN),
        ms.louvain_communities(M, **_RUN),
    ]


def _bisect(M: ms.MultisliceGraph) -> list[Any]:
    return [ms.spectral_communities(M, refine="kernighan-lin", **_QUIET)]


def _infer(M: ms.MultisliceGraph) -> list[Any]:
    P = ms.infer_communities(M, **_RUN)
    weighted = ms.description_length(nx.karate_club_graph(), [0] * 17 + [1] * 17)
    return [P, P.confidence, P.evidence, weighted]


def _compare_runs(M: ms.MultisliceGraph) -> list[Any]:
    runs = ms.sweep(M, resolution=[0.5, 1, 3], n_iterations=1, **_RUN)
    return [
        runs.coefficients,
        [domain.partition for domain in ms.champ(M, runs.to_array())],
        ms.consensus(M, runs, seed=0),
        ms.measures.pairwise_ami(runs),
        ms.measures.ami(runs[0], runs[-1]),
    ]


def _shuffle(M: ms.MultisliceGraph) -> list[Any]:
    tests = (
        ms.significance(M, shuffle=kind, n_samples=1, **_RUN) for kind in ("edges", "histories")
    )
    return [test.null_modularities for test in tests]


def _compare_slices(M: ms.MultisliceGraph) -> list[Any]:
    return [ms.compare_slices(M, seed=0, **_QUIET).similarity.to_numpy()]


def _walk(M: ms.MultisliceGraph) -> list[Any]:
    return [ms.lart_hierarchy(M, sketch=sketch, **_QUIET).to_linkage() for sketch in (False, True)]


def _percolate(M: ms.MultisliceGraph) -> list[Any]:
    return [ms.k_clique_communities(M, 3, **_QUIET), ms.maximal_cliques(M, **_QUIET)]


def _draw() -> None:
    from matplotlib.figure import Figure

    P = ms.leiden_communities(small_graphs()[-1], **_RUN)
    ms.plot.slices(P, Figure().subplots())


def _read_large_table() -> None:
    """Only tables of many megabytes and a million rows are read by compiled code."""
    time = "2024-01-01 00:00:00"
    rows = "".join(f"nœud{n % 997},nœud{n % 991},{time},0.5\r\n" for n in range(1 << 14))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        path.write_bytes(b"source,target,time,weight\r\n" + 64 * rows.encode())
        ms.read(path, directed=False, window="1D")


def _infer_faint() -> None:
    slices = [nx.planted_partition_graph(2, 50, 0.07, 0.03, seed=seed) for seed in range(4)]
    ms.infer_communities(ms.temporal(slices), **_RUN)


def _infer_signals() -> None:
    rng = np.random.default_rng(0)
    signals = 2 * rng.normal(size=(60, 2)).repeat(5, axis=1) + rng.normal(size=(60, 10))
    ms.infer_communities(ms.from_timeseries(signals, window=20), **_RUN)


def _optimise_large() -> None:
    """Large networks are moved in batches, and shared among threads."""
    nodes = np.random.default_rng(0).integers(50, size=(2, 600_000)) + np.arange(600_000) % 800 * 50
    table = {"source": nodes[0], "target": nodes[1], "slice": nodes.sum(axis=0) % 2}
    signed = table | {"weight": np.where(nodes[0] % 49, 1.0, -1.0)}
    for n_jobs, edges in ((1, table), (2, signed)):
        M = ms.from_edgelist(edges, directed=False)
        ms.leiden_communities(M, seed=0, n_jobs=n_jobs, **_QUIET)


def _on_small_graphs(task: Callable[[ms.MultisliceGraph], list[Any]]) -> None:
    for M in small_graphs():
        task(M)


# Each returns its results, so that tests can compare them with those of plain Python.
SMALL_TASKS: list[Callable[[ms.MultisliceGraph], list[Any]]] = [
    _optimise,
    _bisect,
    _compare_runs,
    _shuffle,
    _infer,
    _compare_slices,
    _walk,
    _percolate,
]
_TASKS: list[Callable[[], None]] = [
    _optimise_large,
    _draw,
    _infer_faint,
    _infer_signals,
    *(partial(_on_small_graphs, task) for task in SMALL_TASKS),
    _read_large_table,
]
