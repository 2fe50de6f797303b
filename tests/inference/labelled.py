"""Real networks whose nodes have known groups, from the folder of real networks."""

import os
from pathlib import Path

import networkx as nx
import numpy as np
from sklearn.metrics import adjusted_mutual_info_score as ami

import nx_multislice as ms


def folder():
    return Path(os.environ["NX_MULTISLICE_DATA"], "labelled")


def names():
    """Return the networks that are given as edges."""
    return [path.stem for path in sorted(folder().glob("*.npz")) if "edges" in np.load(path)]


def load(name, dropped=0, seed=0, groups="truth"):
    """Return a network, less a share of its edges, and each node-slice's known group or -1."""
    with np.load(folder() / f"{name}.npz") as file:
        edges, truth = file["edges"].astype(int), file[groups].astype(int)
        weights = file["weights"].astype(float) if "weights" in file else np.ones(edges.shape[1])
        coupling, present = str(file["coupling"]), file["truth"] > -2
    kept = np.random.default_rng(seed).random(len(weights)) >= dropped
    (where, one, other), weights = edges[:, kept], weights[kept]
    graphs = []
    for number, row in enumerate(present):
        G = nx.empty_graph(np.flatnonzero(row).tolist())
        own = where == number
        G.add_weighted_edges_from(
            zip(*(x[own].tolist() for x in (one, other, weights)), strict=True)
        )
        graphs.append(G)
    M = ms.MultisliceGraph(graphs, coupling)
    return M, truth[M.slice_index, np.array(M.nodes)[M.node_index]]


def score(labels, M, truth):
    """Return the AMI with the arithmetic normaliser, averaged over slices by their known nodes."""
    known = [(M.slice_index == s) & (truth >= 0) for s in range(len(M.slices))]
    known = [each for each in known if each.any()]
    values = [ami(truth[each], labels[each]) for each in known]
    return float(np.average(values, weights=[each.sum() for each in known]))
