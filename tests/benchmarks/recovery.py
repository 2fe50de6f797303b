"""How well `infer_communities` finds known groups, how sure it is, and how long it takes.

``python -m tests.benchmarks.recovery [part ...]`` runs the named parts, or all of `PARTS`. The
folder `NX_MULTISLICE_DATA` must hold the real networks. Its subfolder ``planted`` holds networks
drawn with MultilayerGM and the dynamic block model; without it, like ones are generated.
"""

import os
import sys
import time
import tracemalloc
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import nx_multislice as ms
from nx_multislice.landscape.domains.ranges import omega_unit
from tests.benchmarks.harness import print_table, verdict
from tests.benchmarks.real import infomap_by_slice, infomap_on_sum
from tests.inference.networks import (
    heavy_noise,
    noise_correlations,
    planted_correlations,
    planted_signals,
    random_slices,
)

# The best AMI among the 40 runs of `grid` by release 0.1, picked with knowledge of the truth.
CASES = {
    "multiplex-p50-mu30": 0.895,
    "multiplex-p85-mu40": 0.856,
    "multiplex-p95-mu60": 0.791,
    "multiplex-p99-mu70": 0.906,
    "temporal-p100-mu80": 1.0,
    "temporal-p50-mu30": 0.916,
    "temporal-p85-mu50": 0.932,
    "temporal-p95-mu30": 0.995,
    "temporal-p95-mu60": 0.967,
    "temporal-p99-mu70": 0.978,
    "school-hourly": 1.0,
    "seasons-1970-2000": 0.99,
}
# The AMI of belief propagation that is told the true parameters (Ghasemian et al., 2016).
SPARSE = {"sparse-p70-eps35": 0.404, "sparse-p90-eps45": 0.633, "sparse-p90-eps55": 0.444}
PLANTED = Path(os.environ.get("NX_MULTISLICE_DATA", ""), "planted")
ONE_CORE = {"seed": 0, "n_jobs": 1, "progress": False}


def load(name):
    """Return a network and each node-slice's known group, or -1."""
    if name.startswith("school"):
        M = ms.datasets.school()
        return M, pd.factorize(pd.Series(M.node_attribute("class")).replace("T0", None))[0]
    if name.startswith("seasons"):
        M = ms.datasets.football_seasons(1970, 2000)
        return M, pd.factorize(pd.Series(M.node_attribute("conference")))[0]
    if not PLANTED.is_dir():
        M, truth = generate(name)
        return M, truth.membership
    with np.load(PLANTED / f"{name}.npz") as file:
        edges, truth = file["edges"].astype(int), file["truth"].astype(int)
    shape = (truth.shape[1],) * 2
    parts = (edges[edges[:, 0] == number, 1:].T for number in range(len(truth)))
    halves = [sparse.csr_array((np.ones(len(u)), (u, v)), shape=shape) for u, v in parts]
    build = ms.multiplex if name.startswith("multiplex") else ms.temporal
    return build([half + half.T for half in halves]), truth.ravel()


def generate(name):
    kind, p, level = name.split("-")
    p, level = int(p[1:]) / 100, int(level[-2:]) / 100
    if kind == "sparse":
        settings = {"mean_degree": 4, "mixing": level / (1 + level), "p_change": (1 - p) / 2}
        return ms.generators.planted_temporal(512, 40, 2, **settings, seed=0)
    *sizes, coupling = (
        (400, 10, 8, "categorical") if kind == "multiplex" else (150, 40, 5, "ordinal")
    )
    return ms.generators.benchmark(*sizes, coupling=coupling, p_copy=p, mixing=level, seed=0)


def score(P, truth):
    """Return the AMI with the arithmetic normaliser, averaged over slices."""
    from sklearn.metrics import adjusted_mutual_info_score as ami

    known = [(P.graph.slice_index == s) & (truth >= 0) for s in range(len(P.graph.slices))]
    return np.mean([ami(truth[each], P.membership[each]) for each in known if each.any()])


def is_right(P, truth):
    """Tell which labels are right, under the one best matching of communities to groups."""
    table = np.zeros((len(P), truth.max() + 1))
    np.add.at(table, (P.membership, truth), 1)
    names, (rows, columns) = np.full(len(P), -1), linear_sum_assignment(table, maximize=True)
    names[rows] = columns
    return names[P.membership] == truth


def cpu(function, *args, **kwargs):
    start = time.process_time()
    result = function(*args, **kwargs)
    return time.process_time() - start, result


def grid(M):
    points = product((0.7, 1, 1.3, 1.7, 2.2), np.geomspace(0.02, 2.5, 8) * omega_unit(M))
    return [ms.leiden_communities(M, resolution=g, omega=w, **ONE_CORE) for g, w in points]


def cases():
    rows, calibration = [], []
    for name, best in CASES.items():
        M, truth = load(name)
        P = ms.infer_communities(M, **ONE_CORE)
        if not PLANTED.is_dir():
            best = max(score(run, truth) for run in grid(M))
        rows.append((name, score(P, truth), best, len(P.levels)))
        if name.startswith(("temporal", "multiplex")):
            right = is_right(P, truth)
            calibration.append(
                (name, right[P.confidence > 0.9].mean(), P.confidence.mean(), right.mean())
            )
    means = np.mean([row[1:] for row in rows], axis=0)
    checks = [row[1] >= row[2] - 0.02 for row in rows] + [means[0] >= 0.93]
    print("\nTargets: at most 0.02 below the grid; a mean of 0.93.")
    columns = ["Network", "Inferred", "Grid", "Levels"]
    report(columns, [*rows, ("mean", *means)], checks)
    print(
        "\nTargets: over 0.95 right among the sure; mean confidence within 0.05 of the share right."
    )
    checks = [sure > 0.95 and abs(mean - right) <= 0.05 for _, sure, mean, right in calibration]
    report(["Network", "Right above 0.9", "Mean confidence", "Right"], calibration, checks)


def peers():
    def row(name):
        M, truth = load(name)
        found = (
            ms.aggregate_communities(M, **ONE_CORE),
            ms.leiden_communities(M, **ONE_CORE),
            ms.iterate_parameters(M, seed=0).partition,
            *(ms.Partition(M, run(M)) for run in (infomap_by_slice, infomap_on_sum)),
        )
        return [name, *(score(P, truth) for P in found)]

    print("\nOther methods. No target.")
    rows = list(map(row, CASES))
    rows.append(["mean", *np.mean([each[1:] for each in rows], axis=0)])
    columns = ["Network", "Summed", "Leiden", "Iterated", "Infomap by slice", "Infomap on the sum"]
    print_table(columns, ([name, *(f"{x:.3f}" for x in values)] for name, *values in rows))


def faint():
    rows = []
    for name, peer in SPARSE.items():
        M, truth = load(name)
        told, untold = (ms.infer_communities(M, n_communities=k, **ONE_CORE) for k in (2, None))
        default = ms.leiden_communities(M, **ONE_CORE)
        rows.append((name, *(score(P, truth) for P in (told, untold, default)), peer))
    print("\nTarget: at most 0.05 below belief propagation with the true parameters.")
    checks = [min(row[1:3]) >= row[4] - 0.05 for row in rows]
    report(["Network", "Told of 2", "Not told", "Default", "Belief propagation"], rows, checks)


def noise():
    rows = []
    for draw in (random_slices, noise_correlations, heavy_noise):
        found = (ms.infer_communities(draw(seed), **ONE_CORE) for seed in range(20))
        rows.append((draw.__name__, sum(len(P) == 1 and P.evidence == 0 for P in found)))
    print("\nTarget: one community and no evidence in 19 draws of 20.")
    report(["Input", "Draws"], rows, [count >= 19 for _, count in rows])


def signals():
    rows = []
    for correlation in (0.2, 0.35, 0.5):
        pairs = []
        for M, truth in (planted_signals(seed, correlation) for seed in range(5)):
            found = ms.infer_communities(M, **ONE_CORE), truth
            pairs.append([np.mean(np.diff(P.to_array()) != 0) for P in found])
        rows.append((correlation, *np.mean(pairs, axis=0), np.abs(np.diff(pairs)).max()))
    print("\nTarget: flexibility within 0.015 of the truth, in each of 5 draws.")
    checks = [row[3] <= 0.015 for row in rows]
    report(["Correlation in a group", "Inferred", "True", "Largest error"], rows, checks)


def scenarios():
    means = []
    for name in ms.generators.SCENARIOS:
        drawn = (ms.generators.scenario(name, seed=seed) for seed in range(20))
        means.append(
            np.mean([ms.measures.nmi(ms.infer_communities(M, **ONE_CORE), T) for M, T in drawn])
        )
    print("\nTarget: a mean NMI of 0.92, over 20 graphs of each.")
    rows = [("NMI", *means, np.mean(means))]
    report(["", *ms.generators.SCENARIOS, "mean"], rows, [np.mean(means) >= 0.92])


def units():
    rows = []
    school, signed = ms.datasets.school(weighted=True), planted_correlations(0, 0.3)[0]
    for name, M in {
        "weighted school": school,
        "correlations": signed,
        "sparse": load("sparse-p90-eps55")[0],
    }.items():
        scaled = M.with_slice_weights([1000] * len(M.slices))
        rows.append(
            (name, ms.infer_communities(M, **ONE_CORE) == ms.infer_communities(scaled, **ONE_CORE))
        )
    print("\nTarget: the same partition with all weights times 1,000.")
    report(["Network", "Same"], rows, [same for _, same in rows])


def cost():
    temporal, multiplex = ms.generators.planted_temporal, ms.generators.planted_multiplex
    networks = {
        "10 slices, 10 groups": lambda: temporal(10_000, 10, 10, seed=0),
        "5 slices, 100 clear groups": lambda: temporal(20_000, 5, 100, mixing=0.1, seed=0),
        "5 layers, 20 groups": lambda: multiplex(10_000, 5, 20, mean_degree=20, seed=0),
        "Senate": lambda: (ms.datasets.senate(),),
    }
    rows = []
    for name, draw in networks.items():
        M = draw()[0]
        one = np.median([cpu(ms.leiden_communities, M, seed=s, n_jobs=1)[0] for s in range(3)])
        seconds = cpu(ms.infer_communities, M, **ONE_CORE)[0]
        rows.append((name, M.number_of_edges(), seconds, one, seconds / one))
    print("\nTarget: at most 40 default Leiden runs.")
    columns = ["Network", "Edges", "Seconds", "Default run", "Ratio"]
    report(columns, rows, [row[4] <= 40 for row in rows])


def scaling():
    temporal, multiplex = ms.generators.planted_temporal, ms.generators.planted_multiplex
    families = {
        "nodes, 1,000 and 10,000": lambda k: temporal(1000 * k, 8, 5, seed=0),
        "times, 20 and 200": lambda k: temporal(200, 20 * k, 4, seed=0),
        "layers, 30 and 300": lambda k: multiplex(100, 30 * k, 3, seed=0),
    }

    def peak(M):
        tracemalloc.start()
        ms.infer_communities(M, **ONE_CORE)
        held = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return held

    rows = []
    for name, draw in families.items():
        small, large = (cpu(ms.infer_communities, draw(k)[0], **ONE_CORE)[0] for k in (1, 10))
        rows.append((name, small, large, large / small, peak(draw(10)[0]) / peak(draw(1)[0])))
    print("\nTarget: at most 13 times the time and the memory at 10 times the size.")
    columns = ["Growing", "Seconds", "Seconds", "Ratio", "Ratio of memory"]
    report(columns, rows, [max(row[3:]) <= 13 for row in rows])


def report(columns, rows, checks):
    def text(cell):
        return f"{cell:.3f}" if isinstance(cell, float) else cell

    lines = ([*map(text, row), verdict(met)] for row, met in zip(rows, checks, strict=True))
    print_table([*columns, "Target"], lines)


PARTS = {
    part.__name__: part
    for part in (cases, peers, faint, noise, signals, scenarios, units, cost, scaling)
}


def main():
    os.environ["NX_MULTISLICE_COMPILE"] = "always"
    for coupling, mixing in product(("ordinal", "categorical"), (0.3, 1)):  # loads every kernel
        M, _ = ms.generators.benchmark(100, 4, coupling=coupling, mixing=mixing, seed=0)
        ms.infer_communities(M, **ONE_CORE), ms.leiden_communities(M, **ONE_CORE)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main()
