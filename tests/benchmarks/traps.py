"""The optimiser where greedy moves get trapped: faint slices, tiny graphs and DIMACS records."""

import os
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import nx_multislice as ms
from tests.community.test_optima import large_sparse_groups
from tests.exact import proven_optimum, random_tiny_case
from tests.oracles import modularity_matrix

from .harness import print_table, verdict

leiden = partial(ms.leiden_communities, progress=False)
DATA = Path(os.environ["NX_MULTISLICE_DATA"])

# The coupling, omega, and the Q of a run that starts from the planted groups.
TRAPS = {
    "trap-multiplex": ("categorical", 0.2, 0.39909),
    "trap-signed": ("ordinal", 1, 0.23416),
    "trap-temporal": ("ordinal", 2, 0.46076),
}
# From Sobolevsky and Belyi (2022), except adjnoun, where release 0.1 did better.
RECORDS = {
    "adjnoun": 0.313367,
    "celegans_metabolic": 0.453248,
    "chesapeake": 0.265796,
    "dolphins": 0.528519,
    "email": 0.582829,
    "football": 0.60457,
    "jazz": 0.445144,
    "karate": 0.41979,
    "lesmis": 0.566688,
    "polblogs": 0.427105,
    "polbooks": 0.527237,
}


def trap_rows():
    for name, (coupling, omega, from_truth) in TRAPS.items():
        with np.load(DATA / "planted" / f"{name}.npz") as file:
            (slices, u, v), (n_slices, size) = file["edges"].T, file["truth"].shape
            weights = file["weights"].astype(float) if "weights" in file else np.ones(len(u))
        halves = [
            sparse.csr_array((weights[own], (u[own], v[own])), shape=(size, size))
            for own in slices == np.arange(n_slices)[:, None]
        ]
        M = ms.MultisliceGraph([half + half.T for half in halves], coupling)
        share = min(leiden(M, omega=omega, seed=seed).modularity for seed in range(10)) / from_truth
        yield f"{name}, worst of 10 seeds", f"{share:.4f}", f"0.995: {verdict(share >= 0.995)}"


def tiny_rows():
    hits = {1: [], 10: []}
    for seed in range(200):
        graphs, M, omega = random_tiny_case(seed)
        best = proven_optimum(modularity_matrix(graphs, M.coupling_matrix().toarray(), omega=omega))
        for n_runs, found in hits.items():
            found.append(leiden(M, omega=omega, seed=seed, n_runs=n_runs).modularity > best - 1e-9)
    for n_runs, least in ((1, 0.85), (10, 0.97)):
        share = np.mean(hits[n_runs])
        name = f"proven optimum of 200 tiny graphs, `n_runs={n_runs}`"
        yield name, f"{share:.1%}", f"{least:.0%}: {verdict(share >= least)}"


def sparse_group_rows():
    for n_slices in (1, 2):
        M, planted = large_sparse_groups(n_slices)
        calls = {"default": {}, "`n_iterations=2`": {"n_iterations": 2}}
        for name, options in (calls | {"`n_runs=4`": {"n_runs": 4}}).items():
            values = np.array([leiden(M, seed=seed, **options).modularity for seed in range(50)])
            measured = f"{np.mean(values > planted - 0.002):.0%}, {min(values) - planted:+.4f}"
            yield f"large sparse groups in {n_slices}, {name}: found, worst Q", measured, ""


def record_rows():
    graphs = {name: ms.read(DATA / "dimacs" / f"{name}.graph") for name in RECORDS}
    for seed in range(5):
        count = sum(
            round(leiden(M, n_runs=100, seed=seed).modularity, 6) >= RECORDS[name]
            for name, M in graphs.items()
        )
        yield f"DIMACS records, `n_runs=100`, seed {seed}", count, f"11: {verdict(count == 11)}"


if __name__ == "__main__":
    parts = trap_rows, tiny_rows, sparse_group_rows, record_rows
    print_table(["What", "Measured", "Target"], (row for rows in parts for row in rows()))
