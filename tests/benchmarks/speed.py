"""The optimiser on what is hard to be quick on: many layers, no structure, dense or huge slices."""

import statistics
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse

import nx_multislice as ms

from .harness import median_time, print_table, timed, verdict
from .networks import to_igraph
from .release import earlier_release

leiden = partial(ms.leiden_communities, progress=False, n_jobs=1)


def in_turns(*functions, turns=3):
    """Return each function's median seconds and Q. Taking turns evens out the machine's moods."""
    for function in functions:
        function(seed=0)
    runs = [[timed(function, seed=seed) for function in functions] for seed in range(turns)]
    return [
        (statistics.median(t for t, _ in own), statistics.median(P.modularity for _, P in own))
        for own in zip(*runs, strict=True)
    ]


def build_and_run(matrices, omega, seed):
    return leiden(ms.multiplex(matrices), omega=omega, seed=seed)


def layer_rows():
    M = ms.generators.planted_multiplex(200, 500, 4, seed=0)[0]
    matrices = [M.adjacency_matrix(s) for s in M.slices]
    for name, omega in (("1", lambda n: 1), ("2 / layers", lambda n: 2 / n)):
        calls = [partial(build_and_run, matrices[:n], omega(n)) for n in (50, 500)]
        (few, _), (many, _) = in_turns(*calls, turns=5)
        peaks = []
        for call in calls:
            tracemalloc.start()
            call(seed=0)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        memory = f"{peaks[1] / 1e6:.0f} MB against {peaks[0] / 1e6:.1f} MB"
        yield (
            f"500 categorical layers against 50, ω = {name}",
            f"{many:.2f} s against {few:.3f} s: {many / few:.1f}×; {memory}",
            f"at most 15×: {verdict(many <= 15 * few and peaks[1] <= 15 * peaks[0])}",
        )


def random_rows():
    def slices(size):
        graphs = (nx.gnm_random_graph(size, 6 * size, seed=seed) for seed in range(10))
        return [sparse.csr_array(nx.to_scipy_sparse_array(G)) for G in graphs]

    small, large, earlier = slices(500), slices(5000), earlier_release()
    (short, _), (long, value) = in_turns(*(partial(leiden, ms.temporal(s)) for s in (small, large)))
    before = earlier.leiden_communities(earlier.temporal(large), seed=0, progress=False).modularity
    to_the_end = leiden(ms.temporal(large), seed=0, n_iterations=-1).modularity
    yield (
        "10 random slices of 5,000 nodes against 500",
        f"{long:.2f} s against {short:.3f} s: {long / short:.1f}×; Q {value:.4f}, "
        f"{to_the_end:.4f} with `n_iterations=-1`, {before:.4f} in release 0.1",
        f"at most 20×, within 1% of Q: "
        f"{verdict(long <= 20 * short and value >= 0.99 * max(before, to_the_end))}",
    )


def correlation_rows():
    rng = np.random.default_rng(0)
    for noise, step in ((1, 30), (2.5, 30), (1.5, 10)):
        groups, parts = rng.integers(6, size=264), []
        for _ in range(4 * step):
            groups = np.where(rng.random(264) < 0.05, rng.integers(6, size=264), groups)
            parts.append(rng.normal(size=(30, 6))[:, groups] + noise * rng.normal(size=(30, 264)))
        signals = np.concatenate(parts)
        M = ms.from_timeseries(signals, window=30, step=step)
        (ours, value), (shared, _) = in_turns(partial(leiden, M), partial(leiden, M, n_jobs=None))
        supra = M.supra_adjacency()
        product = median_time(partial(supra.dot, np.ones(supra.shape[0])), 15)
        yield (
            f"correlations of 264 nodes in {len(M.slices)} windows, noise {noise}",
            f"{ours:.2f} s at Q {value:.5f}, or {ours / product:.0f} products with the "
            f"supra-adjacency matrix; {shared:.2f} s on all threads",
            f"at most 120 products: {verdict(ours <= 120 * product)}",
        )


def large_rows():
    M = ms.generators.planted_temporal(200_000, 1, 2000, mean_degree=12, seed=0)[0]
    order = np.random.default_rng(0).permutation(200_000)
    shuffled = ms.temporal([M.adjacency_matrix()[order][:, order]])
    for name, graph in (("in order", M), ("shuffled", shuffled)):
        peer, run = to_igraph(graph.adjacency_matrix()), partial(leiden, graph, n_iterations=2)
        (ours, value), (theirs, their_value) = in_turns(
            run,
            lambda seed, peer=peer: peer.community_leiden("modularity", n_iterations=2),
        )
        yield (
            f"one slice of {M.number_of_edges():,} edges, nodes {name}, `n_iterations=2`",
            f"{ours:.2f} s at Q {value:.5f}; igraph {theirs:.2f} s at {their_value:.5f}: "
            f"{theirs / ours:.1f}×",
            f"2.5× within 0.00005: {verdict(theirs >= 2.5 * ours and value >= their_value - 5e-5)}",
        )
        yield thread_row("the same on two threads", run, 1.4)
    M = ms.generators.planted_temporal(10_000, 20, 100, mean_degree=13, seed=0)[0]
    name = f"20 slices with {M.number_of_edges():,} edges on two threads"
    yield thread_row(name, partial(leiden, M), 1.5)


def thread_row(name, run, least):
    def side_by_side(seed):
        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(lambda _: run(seed=seed), range(2)))[-1]

    (one, _), (two, _), (pair, _) = in_turns(run, partial(run, n_jobs=2), side_by_side, turns=11)
    measured = f"{two:.2f} s: {one / two:.2f}× faster; two separate runs gain {2 * one / pair:.2f}×"
    return name, measured, f"{least}×: {verdict(one >= least * two)}"


if __name__ == "__main__":
    parts = {"layers": layer_rows, "random": random_rows}
    parts |= {"correlations": correlation_rows, "large": large_rows}
    rows = (row for name in sys.argv[1:] or parts for row in parts[name]())
    print_table(["What", "Measured", "Target"], rows)
