"""Comparing slices, choosing a window, and keeping names: on planted and on real networks.

Name some of the parts to run only those: states, real, speed, windows, names.
"""

import os
import sys
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

import nx_multislice as ms
from tests.benchmarks.harness import print_table, timed, verdict
from tests.inference.slices.planted import drifting, groups, moved, network, stream

N_DRAWS = 20
DATA = Path(os.environ.get("NX_MULTISLICE_DATA", "."))


def by_edge_overlap(M, n_states):
    """Cluster slices by the Jaccard index of their edges, told the right number of states."""
    edges = sparse.triu(M.adjacency_matrix() + M.adjacency_matrix().T, k=1).tocoo()
    ends = np.sort(M.node_index[[edges.row, edges.col]], axis=0).astype(np.int64)
    pair = np.unique(ends[0] * len(M.nodes) + ends[1], return_inverse=True)[1]
    has = sparse.csr_array((np.ones(len(pair)), (M.slice_index[edges.row], pair)))
    both = (has @ has.T).toarray()
    distances = 1 - both / (both.diagonal() + both.diagonal()[:, None] - both)
    return fcluster(linkage(squareform(distances), "average"), n_states, "maxclust")


def pattern(letters, **options):
    """Draw a slice for each letter. A dot has no groups, and f is a with a fifth moved."""

    def draw(rng):
        rows = {letter: groups(rng) for letter in "abc"}
        rows["f"] = moved(rows["a"], 0.2, rng)
        return network([rows.get(letter) for letter in letters], rng, **options), list(letters)

    return draw


def drift(rate):
    return lambda rng: (network(drifting(rate, 24, rng), rng), ["a"] * 24)


CASES = {
    "a, b, a: 4 slices each": pattern("aaaabbbbaaaa"),
    "a fifth moves after 6 of 12 slices": pattern("aaaaaaffffff"),
    "steady, 24 slices": drift(0),
    "drift of 1% a slice": drift(0.01),
    "drift of 5% a slice": drift(0.05),
    "3 strata and a noise layer": pattern("abcab.cabc", coupling="categorical"),
    "a, b, a: 10 each, degree 3, mixing 0.35": pattern(
        "a" * 10 + "b" * 10 + "a" * 10, degree=3, mixing=0.35
    ),
}


def states():
    def row(name, draw):
        ours = theirs = 0
        for seed in range(N_DRAWS):
            M, truth = draw(np.random.default_rng(seed))
            S = ms.compare_slices(M, seed=seed, progress=False)
            changes = [s for s in M.slices[1:] if truth[s] != truth[s - 1]]
            found = list(S.states.values())
            ours += (
                ms.measures.ami(found, truth) > 0.999
                and [state < 0 for state in found] == [letter == "." for letter in truth]
                and S.change_points == changes * (M.coupling.kind == "ordinal")
            )
            theirs += ms.measures.ami(by_edge_overlap(M, len(set(truth))), truth) > 0.999
        return name, ours, theirs if len(set(truth)) > 1 else "–", verdict(ours >= 0.95 * N_DRAWS)

    print(f"\nDraws of {N_DRAWS} with every state and change point right. Target: 19.")
    columns = ["Network", "compare_slices", "Edge overlap, told the states' number", "Target"]
    print_table(columns, (row(*case) for case in CASES.items()))


def real_networks():
    return {
        "school, hourly": ms.datasets.school(),
        "Senate": ms.datasets.senate(),
        "Enron": ms.read(DATA / "enron/EnronDirectedWithCc_7Days.mat"),
        "fao": ms.read(DATA / "fao/fao_trade_multiplex.edges"),
    }


def real():
    def row(name, M):
        S = ms.compare_slices(M, seed=0, progress=False)
        found = np.array(list(S.states.values()))
        return name, len(found), np.bincount(found[found >= 0]), sum(found < 0), S.change_points

    networks = real_networks()
    columns = ["Network", "Slices", "Slices in each state", "In none", "Change points"]
    print_table(columns, (row(*case) for case in networks.items()))
    print("\nThe school in three clusters by edge overlap:")
    print(by_edge_overlap(networks["school, hourly"], 3))


def speed():
    def row(name, make):
        ours = timed(ms.compare_slices, make(), seed=0, progress=False)[0]
        theirs = timed(ms.infer_communities, make(), seed=0, progress=False)[0]
        return (
            name,
            f"{ours:.1f}",
            f"{theirs:.1f}",
            f"{ours / theirs:.2f}",
            verdict(ours <= 3 * theirs),
        )

    small = ms.generators.planted_temporal(60, 5, 3, seed=0)[0]
    ms.compare_slices(small), ms.infer_communities(small)
    networks = {
        "fao, 339 layers": lambda: ms.read(DATA / "fao/fao_trade_multiplex.edges"),
        "1,000 slices of 160 nodes, drift of 1%": lambda: ms.generators.planted_temporal(
            160, 1000, 4, mixing=0.25, p_change=0.01, seed=0
        )[0],
    }
    print("\nSeconds. Target: at most three times those of inference.")
    columns = ["Network", "compare_slices", "infer_communities", "Ratio", "Target"]
    print_table(columns, (row(*case) for case in networks.items()))


def stream_recovery(events, epochs, length, window):
    """Return the width, and the mean AMI over epochs of the labels that the events' sources get."""
    M = ms.from_events(events, window=window)
    labels = ms.infer_communities(M, seed=0, progress=False).to_array()
    place = np.argsort(M.nodes)[events["source"]]
    found = labels[place, np.searchsorted(M.slices, events["time"] + 1e-9, "right") - 1]
    epoch = (events["time"] // length).astype(int)
    scores = [
        ms.measures.ami(found[epoch == number], truth[events["source"][epoch == number]])
        for number, truth in enumerate(epochs)
    ]
    return (round(min(np.diff(M.slices))) if M.slices[1:] else "all"), np.mean(scores)


def class_recovery(window):
    """Return the width, and the AMI of all the pupils' node-slices with their classes."""
    M = ms.datasets.school(window=window, weighted=True)
    classes = M.node_attribute("class")
    P = ms.infer_communities(M, seed=0, progress=False)
    pupils = classes != "Teachers"
    return min(np.diff(M.slices)), ms.measures.ami(P.membership[pupils], classes[pupils])


def windows():
    def row(name, recover, widths):
        best, chosen = max(map(recover, widths), key=lambda found: found[1]), recover("auto")
        cells = (f"{score:.2f} at {width}" for width, score in (chosen, best))
        return name, *cells, verdict(chosen[1] >= best[1] - 0.05)

    def planted(n_epochs, length, rate, share):
        rng = np.random.default_rng(1)
        epochs = [groups(rng, 100)]
        for _ in range(n_epochs - 1):
            epochs.append(moved(epochs[-1], share, rng))
        events = stream(epochs, length, rate, rng)
        name = f"{n_epochs} epochs of {length}, {rate} events a node in each, {share:.0%} move"
        widths = [10, 20, 50, 100, 200, 500]
        return row(name, lambda width: stream_recovery(events, epochs, length, width), widths)

    def rows():
        for case in [(6, 100, 30, 0.3), (5, 137, 40, 0.75), (3, 330, 100, 0.5), (5, 137, 15, 0.3)]:
            yield planted(*case)
        yield row("school", class_recovery, [1200, 3600, 7200, 14400, 86400])

    print("\nAMI of inference with the true groups. Target: within 0.05 of the best width.")
    print_table(["Events", "auto", "Best width", "Target"], rows())


def names():
    score = class_recovery(1200)[1]
    print(f"\nThe school in windows of 20 minutes, AMI over all node-slices: {score:.2f}")
    print(f"Target: above 0.8, {verdict(score > 0.8)}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (states, real, speed, windows, names)}
    for name in sys.argv[1:] or parts:
        parts[name]()
