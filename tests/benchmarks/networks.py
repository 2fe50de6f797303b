"""The real networks of the optimiser benchmarks, and what other optimisers reach on them."""

import os
from pathlib import Path
from typing import NamedTuple

import igraph as ig
import leidenalg
import numpy as np
from scipy import sparse

import nx_multislice as ms


class Case(NamedTuple):
    """The better of GenLouvain (iterated, moverandw) and leidenalg 0.12, and a long search."""

    omega: float
    peer_median: float
    peer_best: float
    best_known: float
    released_median: float  # of release c24560c, over the seeds that `optima` takes


CASES = {
    "karate, ω = 0.1": Case(0.1, 0.244932, 0.245770, 0.248192, 0.247426),
    "karate, ω = 1": Case(1, 0.427808, 0.429113, 0.431288, 0.430530),
    "aucs": Case(0.5, 0.597136, 0.598275, 0.598275, 0.598275),
    "reality": Case(1, 0.365856, 0.367111, 0.369902, 0.369574),
    "school": Case(1, 0.642403, 0.643985, 0.644665, 0.644429),
    "arxiv": Case(1, 0.953726, 0.953751, 0.954972, 0.954598),
    "senate": Case(0.5, 0.124903, 0.125077, 0.125166, 0.125129),
}
FILES = {
    "reality": "reality",
    "arxiv": "arxiv/arxiv_netscience_multiplex.edges",
    "fao": "fao/fao_trade_multiplex.edges",
}


def load(name):
    if name.startswith("karate"):
        return ms.multiscale(ms.datasets.karate(), np.arange(1, 17) / 4)
    if name in FILES:
        return ms.read(Path(os.environ["NX_MULTISLICE_DATA"], FILES[name]))
    return getattr(ms.datasets, name)()


def to_igraph(matrix):
    """Return the undirected graph of a symmetric matrix, whose diagonal counts loops twice."""
    upper = sparse.triu(matrix).tocoo()
    weights = np.where(upper.row == upper.col, upper.data / 2, upper.data)
    edges = np.column_stack([upper.row, upper.col])
    return ig.Graph(matrix.shape[0], edges, edge_attrs={"weight": weights.tolist()})


def leidenalg_layers(M, omega):
    """Return the partitions that leidenalg's own `find_partition_temporal` would optimise."""
    A, layers = M.adjacency_matrix(), []
    for number, resolution in enumerate(M.slice_resolutions):
        graph = to_igraph(sparse.diags_array((M.slice_index == number) * 1.0) @ A)
        layers.append(
            leidenalg.RBConfigurationVertexPartition(
                graph, weights="weight", resolution_parameter=resolution
            )
        )
    couplings = to_igraph(omega * M.coupling_matrix())
    return [
        *layers,
        leidenalg.CPMVertexPartition(couplings, weights="weight", resolution_parameter=0),
    ]
