"""Clique percolation on real multiplexes. Set NX_MULTISLICE_DATA to their folder."""

import os
from collections import Counter
from pathlib import Path

import nx_multislice as ms
from tests.benchmarks.harness import median_time, peak_bytes, print_table, timed, verdict
from tests.plain_methods import percolate_with_networkx


def outcome(M, k):
    """Read every community, as the plain version builds them all, or return the refusal."""
    try:
        return list(ms.k_clique_communities(M, k, progress=False))
    except ValueError as refusal:
        return refusal


def against_networkx(M):
    graphs = [M.slice_graph(s) for s in M.slices]
    ours, theirs = outcome(M, 3), percolate_with_networkx(graphs, 3, 1)
    same = Counter(ours) == Counter((c, frozenset(M.slices[s] for s in S)) for c, S in theirs)
    seconds = median_time(lambda: outcome(M, 3))
    plain = median_time(lambda: percolate_with_networkx(graphs, 3, 1))
    return [
        f"{len(ours):,} communities",
        f"{seconds:.2f} s against {plain:.2f} s: {plain / seconds:.1f}×",
        "3× plain NetworkX, and equal",
        verdict(same and plain >= 3 * seconds),
    ]


def within_a_minute(M, k, may_refuse):
    seconds, result = timed(outcome, M, k)
    refused = isinstance(result, ValueError)
    return [
        "refused" if refused else f"{len(result):,} communities",
        f"{seconds:.2f} s",
        "finished or refused in 60 s" if may_refuse else "finished in 60 s",
        verdict(seconds < 60 and (may_refuse or not refused)),
    ]


def rows(folder):
    arxiv = ms.read(folder / "arxiv/arxiv_netscience_multiplex.edges")
    yield ["arxiv", 3, *against_networkx(arxiv)]
    dkpol = ms.read(folder / "dkpol/dkpol.mpx")
    yield ["dkpol", 3, *within_a_minute(dkpol, 3, may_refuse=False)]
    yield ["dkpol", 8, *within_a_minute(dkpol, 8, may_refuse=True)]
    fao = ms.read(folder / "fao/fao_trade_multiplex.edges")
    yield ["fao", 3, *within_a_minute(fao, 3, may_refuse=True)]


def main():
    folder = Path(os.environ["NX_MULTISLICE_DATA"])
    print_table(["Network", "k (m = 1)", "Outcome", "Time", "Target", "Verdict"], rows(folder))
    print(f"\nPeak memory: {peak_bytes() / 1e9:.2f} GB")


if __name__ == "__main__":
    main()
