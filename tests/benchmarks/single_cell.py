"""50,000 cells in two modalities, from a file to one label each, beside leidenalg's multiplex call.

Each method runs in a process of its own, whose peak memory includes reading the file.
"""

import multiprocessing
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import nx_multislice as ms
from tests.benchmarks.harness import peak_bytes, print_table, timed, verdict

N_TYPES, N_NEIGHBOURS, N_DIMENSIONS = 20, 15, 20


def write_cells(path, n_cells):
    """Write cell types of unequal size, which each modality confuses in pairs of its own."""
    import anndata
    import mudata
    import pandas as pd
    from sklearn.neighbors import kneighbors_graph

    warnings.simplefilter("ignore")
    pd.set_option("future.infer_string", False)  # which older releases of anndata cannot write
    rng, modalities = np.random.default_rng(0), {}
    types = rng.choice(N_TYPES, n_cells, p=rng.dirichlet(np.full(N_TYPES, 5)))
    for shift, name in enumerate(["rna", "atac"]):
        centres = rng.normal(scale=1.2, size=(N_TYPES // 2, N_DIMENSIONS))
        points = centres[(types + shift) % N_TYPES // 2] + rng.normal(size=(n_cells, N_DIMENSIONS))
        nearest = kneighbors_graph(points, N_NEIGHBOURS, mode="distance")
        nearest.data = np.exp(-nearest.data / nearest.data.mean())
        modalities[name] = anndata.AnnData(np.zeros((n_cells, 1), np.float32))
        modalities[name].obs["type"] = types
        modalities[name].obsp["connectivities"] = nearest.maximum(nearest.T).astype(np.float32)
    mudata.MuData(modalities).write(path)


def leiden(M):
    return ms.leiden_communities(M, omega=np.inf, seed=0, progress=False).to_array()[:, 0]


def inference(M):
    return ms.infer_communities(M, one_label_per_node=True, seed=0, progress=False).to_array()[:, 0]


def leidenalg_multiplex(graphs):
    import leidenalg

    kind = leidenalg.RBConfigurationVertexPartition
    return leidenalg.find_partition_multiplex(graphs, kind, weights="weight", seed=0)[0]


def as_igraphs(M):
    import igraph
    from scipy import sparse

    layers = (sparse.triu(M.adjacency_matrix(s), format="coo") for s in M.slices)
    return [
        igraph.Graph(len(M.nodes), np.transpose(A.coords), edge_attrs={"weight": A.data})
        for A in layers
    ]


def measure(method, path):
    reading, M = timed(ms.read, path)
    is_peer = method is leidenalg_multiplex
    seconds, labels = timed(method, as_igraphs(M) if is_peer else M)
    peak = peak_bytes()

    from sklearn.metrics import adjusted_mutual_info_score

    ami = adjusted_mutual_info_score(M.node_attribute("type")[: len(labels)], labels)
    times, met = (f"{reading:.1f} s", f"{seconds:.1f} s"), "" if is_peer else verdict(peak < 2e9)
    modularity = ms.modularity(M, np.tile(labels, 2), omega=0)  # what both optimisers maximise
    scores = len(set(labels)), f"{modularity:.4f}", f"{ami:.3f}"
    return method.__name__, *times, *scores, f"{peak / 1e9:.2f} GB", met


def apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main(n_cells=50_000):
    with tempfile.TemporaryDirectory() as folder:
        apart(write_cells, path := Path(folder, "cells.h5mu"), n_cells)
        print_table(
            ["Method", "Reading", "Clustering", "Clusters", "Q", "AMI", "Memory", "Under 2 GB"],
            (apart(measure, method, path) for method in (leiden, leidenalg_multiplex, inference)),
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
