"""Small graphs, and plain dense transcriptions of the formulas, to test against."""

import networkx as nx
import numpy as np

HALVES = [0, 0, 0, 1, 1, 1]


def barbell():
    """Two triangles, 0-1-2 and 3-4-5, joined by the edge 2-3."""
    return nx.barbell_graph(3, 0)


def random_slices(seed, *, n_nodes=8, n_slices=3, directed=False, signed=False, bipartite=False):
    """Weighted NetworkX graphs with absent nodes, loops and nodes in any order.

    `directed` may be "mixed", which draws the direction of each slice.
    """
    rng = np.random.default_rng(seed)
    graphs = []
    for _ in range(n_slices):
        is_directed = rng.random() < 0.5 if directed == "mixed" else directed
        graph = nx.DiGraph() if is_directed else nx.Graph()
        nodes = [node for node in rng.permutation(n_nodes).tolist() if rng.random() < 0.85]
        graph.add_nodes_from((node, {"bipartite": node % 2}) for node in nodes)
        for u in nodes:
            for v in nodes:
                if rng.random() < 0.35 and not (bipartite and u % 2 == v % 2):
                    sign = -1 if signed and rng.random() < 0.4 else 1
                    graph.add_edge(u, v, weight=sign * rng.uniform(0.2, 2))
        graphs.append(graph)
    return graphs


def dense_adjacency(graph):
    A = nx.to_numpy_array(graph)
    return A if graph.is_directed() else A + np.diag(np.diag(A))


def dense_null(graph, A, null_model):
    """P for a non-negative matrix A on the nodes of `graph`."""
    if not A.any():
        return np.zeros_like(A)
    expected = np.outer(A.sum(axis=1), A.sum(axis=0))
    if null_model == "configuration":
        return expected / A.sum()
    side = np.array([graph.nodes[node]["bipartite"] for node in graph])
    if not graph.is_directed():
        return 2 * expected / A.sum() * (side[:, None] != side)
    leaving = np.array([A[side == own].sum() or 1 for own in side])
    return expected / leaving[:, None] * (side[:, None] != side)


def modularity_matrix(
    graphs, C, resolution=1, omega=1, null_model="configuration", negative_resolution=None
):
    """The matrix whose sum within communities is Q."""
    positive = np.broadcast_to(resolution, len(graphs))
    negative = positive if negative_resolution is None else negative_resolution
    negative = np.broadcast_to(negative, len(graphs))
    B, total, start = omega * np.array(C, dtype=float), omega * np.sum(C), 0
    for s, graph in enumerate(graphs):
        A = dense_adjacency(graph)
        if null_model == "uniform":
            expected = positive[s] * np.ones_like(A)
        else:
            expected = positive[s] * dense_null(graph, np.maximum(A, 0), null_model)
            expected -= negative[s] * dense_null(graph, np.maximum(-A, 0), null_model)
        B[start : start + len(A), start : start + len(A)] += A - expected
        total, start = total + np.abs(A).sum(), start + len(A)
    return B / total if total else 0 * B


def sum_within(B, labels):
    labels = np.asarray(labels)
    return B[labels[:, None] == labels].sum()


def all_partitions(size):
    """Every partition of `size` items, one to a row."""
    rows = [[0]]
    for _ in range(size - 1):
        rows = [[*row, label] for row in rows for label in range(max(row) + 2)]
    return np.array(rows)


def values_of(B, partitions):
    return np.einsum("pij,ij->p", partitions[:, :, None] == partitions[:, None, :], B)
