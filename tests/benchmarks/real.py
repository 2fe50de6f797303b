"""Inference on real networks with known groups, beside its peers, and how its confidence holds.

``python -m tests.benchmarks.real [part ...]`` runs the named parts, or all of `PARTS`. The folder
`NX_MULTISLICE_DATA` must hold the real networks.
"""

import os
import sys
import warnings
from functools import cache

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import nx_multislice as ms
from tests.benchmarks.harness import print_table, verdict
from tests.inference.labelled import folder, load, names, score

QUIET = {"n_jobs": 1, "progress": False}


@cache
def inferred(name):
    M, truth = load(name)
    return M, truth, ms.infer_communities(M, seed=0, **QUIET)


def infomap(M, **options):
    with warnings.catch_warnings(action="ignore", category=ms.InputWarning):
        return ms.infomap_communities(M, n_runs=5, seed=0, **options).membership


def infomap_by_slice(M):
    return np.concatenate([infomap(M.adjacency_matrix(s)) for s in M.slices])


def infomap_on_sum(M):
    nodes = sparse.csr_array((np.ones(len(M.node_index)), (range(len(M.node_index)), M.node_index)))
    return infomap(sparse.csr_array(nodes.T @ M.adjacency_matrix() @ nodes))[M.node_index]


def table(columns, rows):
    """Print rows of a name and numbers as they come, and return and print their means."""
    seen = []

    def lines():
        for name, *values in rows:
            seen.append(values)
            yield [name, *(f"{x:.3f}" if isinstance(x, float) else x for x in values)]
        yield ["mean", *(f"{x:.3f}" for x in np.mean(seen, axis=0))]

    print_table(columns, lines())
    return np.array(seen)


def recovery_row(name, M, truth, P):
    levels = [score(level.membership, M, truth) for level in P.levels]
    baselines = (
        score(method(M, seed=0, **QUIET).membership, M, truth)
        for method in (ms.aggregate_communities, ms.leiden_communities)
    )
    return name, len(P), len(levels), levels[P.levels.index(P)], max(levels), *baselines


RECOVERY = ["Network", "Communities", "Levels", "Inferred", "Best level", "Summed", "Leiden"]


def recovery():
    found, best, summed = table(RECOVERY, (recovery_row(n, *inferred(n)) for n in names())).T[2:5]
    print("A mean of 0.71:", verdict(found.mean() >= 0.71))
    print("A mean of 0.735 at the best level:", verdict(best.mean() >= 0.735))
    print("At most one 0.1 below the sum:", verdict(np.sum(found < summed - 0.1) <= 1))


def peers():
    def row(name):
        M, truth = load(name)
        return name, *(score(run(M), M, truth) for run in (infomap_by_slice, infomap_on_sum))

    table(["Network", "Infomap by slice", "Infomap on the sum"], map(row, names()))


def multilayer_infomap():
    def row(name):
        M, truth = load(name)
        limit = 1 if M.coupling.kind == "ordinal" else None
        return name, score(infomap(M, relax_limit=limit), M, truth)

    table(["Network", "Multilayer Infomap"], map(row, names()))


def one_label():
    rows = []
    for name, least in {"wikipedia": 0.5, "leaves": 0.85, "snareseq": 0.85}.items():
        M, truth = load(name)
        P = ms.infer_communities(M, one_label_per_node=True, seed=0, **QUIET)
        best = max(score(level.membership, M, truth) for level in P.levels)
        rows.append(
            (name, f"{score(P.membership, M, truth):.3f}", f"{best:.3f}", verdict(best >= least))
        )
    print_table(["One label per node", "Inferred", "Best level", "Target"], rows)


def confidence():
    def row(name):
        P, kept = inferred(name)[2], []
        for seed in range(1, 7):  # a refit may end in either of two optima, so two are too few
            again = ms.infer_communities(load(name, 0.1, seed)[0], seed=seed, **QUIET)
            overlaps = np.zeros((len(P), len(again)))
            np.add.at(overlaps, (P.membership, again.membership), 1)
            kept.append(overlaps[linear_sum_assignment(overlaps, maximize=True)].sum())
        mean, share = P.confidence.mean(), np.mean(kept) / len(P.membership)
        return name, mean, share, mean - share

    gaps = table(["Network", "Confidence", "Kept without a tenth", "Gap"], map(row, names()))[:, 2]
    print("Gaps from -0.15 to 0.07:", verdict(-0.15 <= gaps.min() <= gaps.max() <= 0.07))


def further():
    """Further networks, of which most are made from scikit-learn's data sets."""
    from sklearn import datasets
    from sklearn.neighbors import kneighbors_graph
    from sklearn.preprocessing import scale

    def views(data, count):
        parts = (scale(data.data)[:, view::count] for view in range(count))
        graphs = [nx.Graph(kneighbors_graph(part, 10)) for part in parts]
        return ms.multiplex(graphs), np.tile(data.target, count)

    def attribute(M, name, unknown):
        values = M.node_attribute(name).tolist()
        kinds = [each for each in dict.fromkeys(values) if each not in (None, unknown)]
        return M, np.array([kinds.index(each) if each in kinds else -1 for each in values])

    networks = {
        "digits, 1 view": views(datasets.load_digits(), 1),
        "digits, 2 views": views(datasets.load_digits(), 2),
        "wine, 2 views": views(datasets.load_wine(), 2),
        "iris, 1 view": views(datasets.load_iris(), 1),
        "breast cancer, 3 views": views(datasets.load_breast_cancer(), 3),
        "Caltech dormitories": attribute(
            ms.read(next(folder().with_name("caltech").glob("*.gml*"))), "dorm", 0
        ),
        "football 2000": attribute(ms.datasets.football(), "conference", None),
        "football 1930-1960": attribute(
            ms.datasets.football_seasons(1930, 1960), "conference", None
        ),
        "school, 20 minutes": attribute(ms.datasets.school(window=1200), "class", "T0"),
    }
    rows = (
        recovery_row(name, M, truth, ms.infer_communities(M, seed=0, **QUIET))
        for name, (M, truth) in networks.items()
    )
    table(RECOVERY, rows)


PARTS = {
    part.__name__: part
    for part in (recovery, one_label, confidence, further, peers, multilayer_infomap)
}

if __name__ == "__main__":
    os.environ["NX_MULTISLICE_COMPILE"] = "always"
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
