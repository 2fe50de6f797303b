"""Networks with known groups, or with none, for the tests and the benchmark of inference."""

import networkx as nx
import numpy as np

import nx_multislice as ms


def infer(M, **options):
    return ms.infer_communities(M, **{"seed": 0, "n_jobs": 1} | options)


def nested_groups(chances, n_slices, seed=0):
    """Return 3 groups of 4 subgroups of 20 nodes, and the subgroup of each node-slice.

    The chances are those of an edge within a subgroup, within a group, and elsewhere.
    """
    group = np.arange(12) // 4
    table = np.select([np.eye(12) == 1, group[:, None] == group], chances[:2], chances[2])
    graphs = [
        nx.stochastic_block_model([20] * 12, table, seed=10 * seed + s) for s in range(n_slices)
    ]
    return ms.temporal(graphs), np.tile(np.arange(240) // 20, n_slices)


def random_slices(seed, n_nodes=100, n_slices=8):
    graphs = [nx.gnm_random_graph(n_nodes, 4 * n_nodes, 100 * seed + s) for s in range(n_slices)]
    return ms.temporal(graphs)


def noise_correlations(seed, n_nodes=60, n_windows=10):
    series = np.random.default_rng(seed).normal(size=(30 * n_windows, n_nodes))
    return ms.from_timeseries(series, window=30)


def heavy_noise(seed, n_nodes=60, n_slices=3):
    draws = np.triu(np.random.default_rng(seed).lognormal(0, 1.5, (n_slices, n_nodes, n_nodes)), 1)
    return ms.temporal([half + half.T for half in draws])


def drifting_groups(rng, n_nodes, n_slices, n_groups, redrawn):
    """Return labels as slices × nodes, of which the share `redrawn` is drawn anew at each step."""
    rows = [np.arange(n_nodes) % n_groups]
    for _ in range(n_slices - 1):
        fresh = rng.integers(n_groups, size=n_nodes)
        rows.append(np.where(rng.random(n_nodes) < redrawn, fresh, rows[-1]))
    return np.array(rows)


def planted_signals(seed, correlation, n_windows=20):
    """Return correlations of 60 signals in 4 groups, in windows of 30 samples, and the groups."""
    rng = np.random.default_rng(seed)
    labels = drifting_groups(rng, 60, n_windows, 4, 0.05)
    common = np.vstack([rng.normal(size=(30, 4))[:, row] for row in labels])
    series = correlation**0.5 * common + (1 - correlation) ** 0.5 * rng.normal(size=common.shape)
    M = ms.from_timeseries(series, window=30)
    return M, ms.Partition(M, labels.ravel())


def planted_correlations(seed, correlation, n_windows=20):
    """Return the same as plain matrices, without the signals."""
    M, truth = planted_signals(seed, correlation, n_windows)
    M = ms.temporal([M.adjacency_matrix(s) for s in M.slices])
    return M, ms.Partition(M, truth.membership)


def block_slices(weigh, *, coupling="ordinal", directed=False, sides=False, absent=0, n_nodes=60):
    """Return 4 slices whose weights are `weigh(rng, alike, number)`, and their 3 groups."""
    rng = np.random.default_rng(0)
    labels, side, graphs = drifting_groups(rng, n_nodes, 4, 3, 0.05), np.arange(n_nodes) % 2, []
    for number, row in enumerate(labels):
        weights = weigh(rng, row[:, None] == row, number) * (1 - np.eye(n_nodes))
        weights *= side[:, None] != side if sides else 1
        kind = nx.DiGraph if directed else nx.Graph
        graph = nx.from_numpy_array(weights if directed else np.triu(weights), create_using=kind)
        if sides:
            nx.set_node_attributes(graph, dict(enumerate(side.tolist())), "bipartite")
        graph.remove_nodes_from(np.flatnonzero(rng.random(n_nodes) < absent).tolist())
        graphs.append(graph)
    M = ms.MultisliceGraph(
        dict(zip([(0, 0), (0, 1), (1, 0), (1, 1)], graphs, strict=True)), coupling
    )
    nodes = np.array(M.nodes)[M.node_index]
    return M, ms.Partition(M, labels[M.slice_index, nodes])


def edges(rng, alike, number):
    return rng.random(alike.shape) < np.where(alike, 0.5, 0.05)
