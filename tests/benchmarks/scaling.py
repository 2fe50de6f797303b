"""How the optimiser and the adapters scale with edges, slices and threads."""

import multiprocessing.forkserver
import pickle
import statistics
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np

import nx_multislice as ms

from .harness import median_time, peak_bytes, print_table, timed, verdict
from .networks import CASES, load, to_igraph

leiden = partial(ms.leiden_communities, progress=False, n_jobs=1)


def planted(n_nodes, n_slices):
    """Groups of about 100 nodes (two at least), and 6.5 edges per node-slice."""
    n_groups = max(n_nodes // 100, 2)
    return ms.generators.planted_temporal(n_nodes, n_slices, n_groups, mean_degree=13, seed=0)[0]


def median_run(M, seeds=3, **options):
    return statistics.median(timed(leiden, M, seed=seed, **options)[0] for seed in range(seeds))


def _measure_stored(path, seeds, options):
    leiden(planted(5000, 20))  # loads every kernel
    with open(path, "rb") as file:
        M = pickle.load(file)
    return median_run(M, seeds, **options), peak_bytes()


def in_new_process(M, seeds, **options):
    """Return the seconds of a run, and the peak bytes of a process that does nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph")
        with path.open("wb") as file:
            pickle.dump(M, file)
        # A fork server's children do not inherit this process's record of peak memory.
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
            return pool.submit(_measure_stored, path, seeds, options).result()


def ratio_row(name, ours, theirs, most):
    measured = f"{ours:.3g} s against {theirs:.3g} s: {ours / theirs:.2f}×"
    return name, measured, f"at most {most}×: {verdict(ours <= most * theirs)}"


def edge_rows():
    M = planted(10_000, 20)
    supra = to_igraph(M.supra_adjacency())
    theirs = median_time(partial(supra.community_leiden, "modularity", "weight", n_iterations=2))
    name = f"`n_iterations=2` on {M.number_of_edges():,} edges, beside igraph's Leiden"
    yield ratio_row(name, median_run(M, n_iterations=2), theirs, 1)

    large = planted(100_000, 20)
    edges = large.number_of_edges()
    peer = to_igraph(large.supra_adjacency())
    seconds = timed(peer.community_leiden, "modularity", "weight", n_iterations=2)[0]
    del peer
    measured = f"{seconds:.3g} s against {theirs:.3g} s: {seconds / theirs:.2f}×"
    yield "ten times the edges, igraph's Leiden", measured, ""
    for name, options in (("default call", {}), ("`n_iterations=2`", {"n_iterations": 2})):
        seconds, peak = in_new_process(large, 3, **options)
        small = in_new_process(M, 5, **options)[0]
        yield ratio_row(f"ten times the edges, {name}", seconds, small, 14)
        if not options:
            shared = in_new_process(large, 1, n_jobs=2)[0]
            measured = f"{shared:.3g} s: {seconds / shared:.2f}× faster"
            yield "the larger on two threads", measured, f"1.5×: {verdict(seconds >= 1.5 * shared)}"
        measured = f"{peak / edges:.0f} bytes per edge"
        yield (
            f"peak memory at {edges:,} edges, {name}",
            measured,
            f"at most 200: {verdict(peak <= 200 * edges)}",
        )


def slice_rows():
    for n_nodes in (200, 30):
        many, few = (median_run(planted(n_nodes, n_slices), 5) for n_slices in (1000, 100))
        yield ratio_row(f"1,000 slices against 100, {n_nodes} nodes", many, few, 15)
    fao = load("fao")
    seconds, peak = in_new_process(fao, 3)
    name = f"fao: {len(fao.slices)} layers, {fao.number_of_couplings():,} couplings"
    yield name, f"{seconds:.2f} s, {peak / 1e6:.0f} MB in all", "runs"


def thread_rows():
    for name in ("senate", "arxiv", "school"):
        M, options = load(name), {"omega": CASES[name].omega, "n_runs": 20}
        one, two = (median_run(M, n_jobs=n_jobs, **options) for n_jobs in (1, 2))
        measured = f"{two:.2f} s against {one:.2f} s: {one / two:.2f}× faster"
        yield f"`n_runs=20` on two threads, {name}", measured, f"1.7×: {verdict(one >= 1.7 * two)}"


def control_rows():
    M = load("senate")
    P = leiden(M, omega=0.5, seed=0)
    earlier = M.slice_index < len(M.slices) - 1
    initial = np.where(earlier, P.membership, np.nan)
    seconds = median_run(M, 5, omega=0.5, initial=initial, fixed=earlier)
    yield ratio_row(
        "the last Congress, all others `fixed`", seconds, median_run(M, 5, omega=0.5), 1
    )


def adapter_rows():
    graph = to_igraph(planted(154_000, 1).adjacency_matrix())
    G = graph.to_networkx()
    size = f"{graph.ecount():,} edges"
    ours = median_time(lambda: ms.temporal([G]))
    theirs = median_time(lambda: nx.to_scipy_sparse_array(G))
    yield ratio_row(f"from NetworkX, {size}, beside `to_scipy_sparse_array`", ours, theirs, 1)
    ours = median_time(lambda: ms.temporal([graph]))
    theirs = median_time(lambda: ig.Graph.get_adjacency_sparse(graph, "weight"))
    yield ratio_row(f"from igraph, {size}, beside `get_adjacency_sparse`", ours, theirs, 1)


if __name__ == "__main__":
    multiprocessing.forkserver.ensure_running()
    leiden(planted(5000, 20), n_runs=4)
    parts = {"slices": slice_rows, "threads": thread_rows, "controls": control_rows}
    parts |= {"adapters": adapter_rows, "edges": edge_rows}
    rows = (row for name in sys.argv[1:] or parts for row in parts[name]())
    print_table(["What", "Measured", "Target"], rows)
