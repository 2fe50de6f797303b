"""Exploration beside the CHAMP paper's figures, and pruning beside modularitypruning."""

import os
from pathlib import Path

import networkx as nx
import numpy as np
from modularitypruning import champ_utilities

import nx_multislice as ms
from tests.landscape.peer import peer_graphs
from tests.landscape.reference import FOOTBALL, SENATE, football_matches

from .harness import median_time, print_table, timed, verdict

BELOW_GENLOUVAIN, BELOW_BEST_KNOWN = 0.00005, 0.0002


def football_rows():
    M = ms.datasets.football()
    runs = [timed(ms.explore, M, resolution=(0, 6), n_runs=1500, seed=seed) for seed in range(5)]
    complete = sum(football_matches(R) == len(FOOTBALL) for _, R in runs)
    seconds = np.median([seconds for seconds, _ in runs])
    measured = f"all {len(FOOTBALL)} domains for {complete} seeds of 5, {seconds:.1f} s each"
    yield "football, 1,500 runs", measured, f"4 of 5: {verdict(complete >= 4)}"


def caltech_rows():
    G = nx.read_gml(Path(os.environ["NX_MULTISLICE_DATA"], "caltech/Caltech36.gml"), label="id")
    G = G.subgraph(max(nx.connected_components(G), key=len))
    seconds, R = timed(ms.explore, G, resolution=(0, 4), n_runs=5000, seed=0)
    yield "Caltech, 5,000 runs", f"{len(R)} domains, {seconds:.0f} s", "paper, 100,000 runs: 51"
    domain = R.domain_at(1)
    low, high = domain.interval
    measured = f"[{low:.3f}, {high:.3f}], AMI {R.ami('dorm')[R.index(domain)]:.3f} with the houses"
    yield "Caltech, the domain at γ = 1", measured, "paper: [0.908, 1.09], AMI 0.513"


def pruning_rows():
    # Planes tangent to a paraboloid, lowered at random so that some thousands stay on top.
    rng = np.random.default_rng(0)
    slopes = rng.uniform(0, 2, (200_000, 2))
    offsets = -(slopes**2).sum(axis=1) / 2 - rng.exponential(0.02, len(slopes))
    triples = np.column_stack([offsets, slopes])
    seconds, R = timed(ms.champ_coefficients, triples, [(0, 2), (0, 2)])
    measured = f"{len(R):,} domains, {seconds:.1f} s"
    yield "200,000 coefficient triples", measured, f"seconds: {verdict(seconds < 10)}"

    M, _ = ms.generators.planted_temporal(200, 10, 4, mixing=0.4, seed=0)
    grid = {"resolution": np.linspace(0.3, 2, 40), "omega": np.linspace(0.05, 2, 25)}
    labels = ms.sweep(M, **grid, n_iterations=1, seed=0).to_array()
    graphs, rows = peer_graphs(M), list(map(tuple, labels.tolist()))
    theirs, domains = timed(champ_utilities.CHAMP_3D, *graphs, rows, 0.3, 2, 0.05, 2)

    def polygons():
        return [d.polygon for d in ms.champ(M, labels, resolution=(0.3, 2), omega=(0.05, 2))]

    ours, same = median_time(polygons), len(polygons()) == len(domains)
    name = f"{len(labels):,} label arrays of {labels.shape[1]:,}, beside modularitypruning"
    measured = f"{ours:.2f} s against {theirs:.1f} s: {theirs / ours:.0f}×, {len(domains)} domains"
    yield name, measured, f"10×, as many domains: {verdict(same and theirs >= 10 * ours)}"


def senate_table():
    M = ms.datasets.senate()
    seconds, R = timed(ms.explore, M, resolution=(0.3, 2), omega=(0, 2), n_runs=1000, seed=0)
    rows = []
    for resolution, omega, genlouvain, best in SENATE:
        ours = R.at(resolution, omega).modularity
        met = ours >= max(genlouvain - BELOW_GENLOUVAIN, best - BELOW_BEST_KNOWN)
        gaps = (f"{ours - other:+.6f}" for other in (genlouvain, best))
        rows.append((resolution, omega, f"{ours:.6f}", *gaps, verdict(met)))
    print_table(["γ", "ω", "Envelope", "Over GenLouvain", "Over best known", "Targets"], rows)
    print(f"\nSenate, 1,000 runs: {len(R)} domains in {seconds:.0f} s (aim: 120 s)")


def main():
    ms.explore(ms.temporal([nx.barbell_graph(3, 0)] * 2), n_runs=50)  # compiles
    parts = football_rows, caltech_rows, pruning_rows
    print_table(["What", "Measured", "Target"], (row for rows in parts for row in rows()))
    senate_table()


if __name__ == "__main__":
    main()
