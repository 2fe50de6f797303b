"""Signals and cohorts: ``python -m tests.benchmarks.signals [PART ...]``.

The parts are speed, cohort, recovery, switching, nulls and groups. Each takes a minute or a few.
"""

import os
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

import nx_multislice as ms
from tests.benchmarks.harness import median_time, print_table, timed, verdict
from tests.signals import noise, scan

MOST_CORRCOEFS = 30
LEAST_AMI = {"fmri_hcp200": 0.42, "sp500_2003": 0.6}


def real(name):
    with np.load(Path(os.environ["NX_MULTISLICE_DATA"], "labelled", f"{name}.npz")) as data:
        return data["series"].astype(float), int(data["window"]), data["truth"]


def inferred(series, n_jobs=1, **options):
    return ms.infer_communities(ms.from_timeseries(series, **options), seed=0, n_jobs=n_jobs)


def switches(P):
    rate, chances = P.switch_rate, len(P.graph.nodes) * (len(P.graph.slices) - 1)
    return rate.low * chances, rate.value * chances, rate.high * chances


def speed():
    """One scan of 400 nodes × 1,200 samples, in windows of 50 at step 10."""
    inferred(scan(0)[0], window=50, step=10)  # compiles
    brain = real("fmri_hcp200")[0]
    scans = {
        "7 steady groups": scan(0, 1, 0, 400, 1200, 7)[0],
        "7 groups, 40 movers": scan(0, 1, 40, 400, 1200, 7)[0],
        "a real scan beside its reverse": np.hstack([brain, brain[::-1]]),
    }

    def row(name, X):
        peer = median_time(lambda: [np.corrcoef(X[t : t + 50].T)[0, 1] for t in range(0, 1151, 10)])
        seconds, P = timed(inferred, X, None, window=50, step=10)
        ratio = seconds / peer
        return name, len(P), f"{seconds:.1f} s", f"{ratio:.0f}×", verdict(ratio <= MOST_CORRCOEFS)

    columns = ["signals", "communities", "time", "over numpy.corrcoef", "verdict"]
    print_table(columns, (row(*each) for each in scans.items()))


def cohort():
    """Time and peak memory beside the number of subjects, each 200 nodes × 600 samples."""
    ms.infer_cohort({0: ms.from_timeseries(scan(0)[0], window=50)}, seed=0)

    def run(count):
        series = (scan(n, 1, 10, 200, 600, 5)[0] for n in range(count))
        scans = {n: ms.from_timeseries(X, window=50, step=10) for n, X in enumerate(series)}
        return ms.infer_cohort(scans, seed=0, n_jobs=1).to_pandas()

    def row(count):
        seconds = timed(run, count)[0]
        tracemalloc.start()
        run(count)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        windows = count * 56 * 200**2 * 8
        return count, f"{seconds / count:.2f} s", f"{peak / 1e6:.0f} MB", f"{windows / 1e6:.0f} MB"

    print_table(["subjects", "time each", "peak", "all windows would take"], map(row, (3, 12)))


def recovery():
    """AMI with the known groups, averaged over the windows."""

    def ami(P, truth):
        pairs = zip(P.to_array().T, truth, strict=True)
        return np.mean([ms.measures.ami(*pair, average_method="arithmetic") for pair in pairs])

    def row(name):
        X, window, truth = real(name)
        P = inferred(X, window=window)
        peers = ms.leiden_communities(P.graph, seed=0), ms.aggregate_communities(P.graph, seed=0)
        scores = [f"{ami(each, truth):.2f} ({len(each)})" for each in (P, *peers)]
        return name, *scores, verdict(ami(P, truth) >= LEAST_AMI[name])

    print_table(["signals", "inference", "Leiden", "summed", "verdict"], map(row, LEAST_AMI))


def switching(n_draws=20):
    """The switches that the rate implies, where there are 36 or none, and on real signals."""

    def row(amplitude, step):
        moving, still = (
            [inferred(scan(n, amplitude, movers)[0], window=50, step=step) for n in range(n_draws)]
            for movers in (12, 0)
        )
        low, value, high = np.array(list(map(switches, moving))).T
        counted = np.mean([np.count_nonzero(np.diff(P.to_array())) for P in moving])
        covered, zero = np.mean((low <= 36) & (high >= 36)), [switches(P)[0] == 0 for P in still]
        met = abs(value.mean() / 36 - 1) <= 0.25 and np.mean(zero) >= 0.9
        shares = f"{covered:.0%}", f"{np.mean(zero):.0%}"
        return amplitude, step, f"{counted:.0f}", f"{value.mean():.0f}", *shares, verdict(met)

    columns = ["amplitude", "step", "in the labels", "by the rate", "holds 36", "reaches 0", ""]
    print_table(columns, (row(each, step) for each in (1, 0.8, 0.6) for step in (10, 50)))

    def real_row(name):
        X, window, _ = real(name)
        P = inferred(X, window=window)
        nulls = (ms.randomize(P.graph, "stationary", seed=n) for n in range(10))
        zero = [ms.Partition(M, P.membership).switch_rate.low == 0 for M in nulls]
        # Ten pairs of nodes from different communities trade signals half-way.
        labels, rng = P.to_array()[:, 0], np.random.default_rng(0)
        pairs = rng.permutation(len(labels))[:60].reshape(-1, 2)
        pairs = pairs[labels[pairs[:, 0]] != labels[pairs[:, 1]]][:10]
        X = (X - X.mean(axis=0)) / X.std(axis=0)
        X[len(X) // 2 :, pairs] = X[len(X) // 2 :, pairs[:, ::-1]]
        found = map(switches, (P, inferred(X, window=window)))
        return name, *(f"{v:.0f} ({a:.0f} to {b:.0f})" for a, v, b in found), f"{np.mean(zero):.0%}"

    columns = ["signals", "switches", "with 20 added", "stationary surrogates that reach 0"]
    print_table(columns, map(real_row, LEAST_AMI))


def nulls(n_draws=300):
    """How often each shuffle gives p ≤ 0.05 and p ≤ 0.5 where its null hypothesis is true."""
    import networkx as nx

    def signals(X):
        return ms.from_timeseries(X, window=30, step=15)

    def random_slices(n, count):
        return [nx.gnm_random_graph(30, 70, seed=4 * n + s) for s in range(count)]

    def flexibility(P):
        return 1 - ms.measures.persistence(P)

    cases = [
        ("phases", None, "white noise", lambda n: signals(noise(n, (120, 16), False))),
        ("phases", None, "band-passed noise", lambda n: signals(noise(n, (120, 16)))),
        ("stationary", None, "steady groups", lambda n: signals(scan(n, 0.8, 0, 16, 120, 2)[0])),
        ("stationary", flexibility, "the same", lambda n: signals(scan(n, 0.8, 0, 16, 120, 2)[0])),
        ("edges", None, "a random graph", lambda n: random_slices(n, 1)[0]),
        ("histories", None, "one repeated", lambda n: ms.temporal(random_slices(n, 1) * 4)),
        ("slices", None, "random graphs", lambda n: ms.temporal(random_slices(n, 4))),
        ("identities", None, "random graphs", lambda n: ms.temporal(random_slices(n, 4))),
    ]

    def row(shuffle, statistic, name, draw):
        options = {"shuffle": shuffle, "statistic": statistic, "n_samples": 19, "n_jobs": 1}
        p = np.array([ms.significance(draw(n), seed=n, **options).p_value for n in range(n_draws)])
        tested = statistic.__name__ if statistic else "default"
        return shuffle, tested, name, f"{np.mean(p <= 0.05):.0%}", f"{np.mean(p <= 0.5):.0%}"

    columns = ["shuffle", "statistic", "data", "p ≤ 0.05", "p ≤ 0.5"]
    print_table(columns, (row(*case) for case in cases))


def groups(n_subjects=30, n_draws=200):
    """Tests between two groups of ten, drawn from a pool of subjects of each kind."""
    kinds = [(0.8, 12), (0.6, 12), (0.8, 5), (0.8, 14)]
    scans = {
        (place, n): ms.from_timeseries(scan([place, n], *kind)[0], window=50, step=10)
        for place, kind in enumerate(kinds)
        for n in range(n_subjects)
    }
    C, rng = ms.infer_cohort(scans, seed=0, n_jobs=1), np.random.default_rng(0)

    def row(first, second, statistic):
        p = []
        for _ in range(n_draws):
            drawn = {(k, n): k for k in (first, second) for n in rng.permutation(n_subjects)[:10]}
            found = C.compare(dict.fromkeys(C) | drawn, statistic, n_permutations=999, seed=rng)
            p.append(found.p_value)
        shares = (f"{np.mean(pd.Series(p) < level):.0%}" for level in (0.05, 0.01))
        return kinds[first], kinds[second], statistic, *shares

    columns = ["amplitude, movers", "against", "statistic", "p < 0.05", "p < 0.01"]
    names = ("switch_rate", "flexibility")
    print_table(columns, (row(*pair, name) for pair in ((0, 1), (2, 3)) for name in names))


if __name__ == "__main__":
    parts = {each.__name__: each for each in (speed, cohort, recovery, switching, nulls, groups)}
    for name in sys.argv[1:] or parts:
        print(f"\n{parts[name].__doc__}")
        parts[name]()
