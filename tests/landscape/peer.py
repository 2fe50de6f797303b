"""Networks with every node in every slice, in our form and in that of modularitypruning."""

import igraph as ig
import networkx as nx
import numpy as np
from scipy import sparse

import nx_multislice as ms


def planted(seed, n_slices, coupling="ordinal", directed=False):
    """Weighted slices of 24 nodes in three groups, which a few nodes leave in each slice."""
    rng = np.random.default_rng(seed)
    groups, graphs = np.arange(24) % 3, []
    for _ in range(n_slices):
        groups = np.where(rng.random(24) < 0.2, rng.integers(3, size=24), groups)
        present = rng.random((24, 24)) < np.where(groups[:, None] == groups, 0.6, 0.12)
        A = present * rng.uniform(0.5, 1.5, (24, 24)) * (1 - np.eye(24))
        graphs.append(nx.DiGraph(A) if directed else nx.Graph(np.triu(A)))
    return ms.MultisliceGraph(graphs, coupling)


def as_igraph(matrix, directed):
    entries = sparse.coo_array(matrix if directed else sparse.triu(matrix))
    edges = np.column_stack(entries.coords).tolist()
    return ig.Graph(matrix.shape[0], edges, directed, edge_attrs={"weight": entries.data.tolist()})


def peer_graphs(M, both_ways=True):
    """The graph of edges, the directed graph of couplings, and the slice of each vertex."""
    couplings = M.coupling_matrix() if both_ways else sparse.triu(M.coupling_matrix())
    within = as_igraph(M.adjacency_matrix(), M.is_directed())
    return within, as_igraph(couplings, True), M.slice_index.tolist()
