"""Pairwise AMI over a thousand partitions of the Senate, beside scikit-learn on a sample."""

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score

import nx_multislice as ms
from tests.benchmarks.harness import print_table, timed, verdict

N_PARTITIONS = 1000
N_SAMPLED_PAIRS = 100
LEAST_SPEEDUP = 100


def senate_partitions(rng):
    """Return quick runs from all over the box of the CHAMP paper."""
    M = ms.datasets.senate()
    return [
        ms.louvain_communities(M, resolution=gamma, omega=omega, n_iterations=1, seed=rng)
        for gamma, omega in rng.uniform((0.3, 0), (2, 2), (N_PARTITIONS, 2))
    ]


def scikit_learn(partitions, pairs):
    labels = [partition.membership for partition in partitions]
    return [
        adjusted_mutual_info_score(labels[i], labels[j], average_method="max") for i, j in pairs
    ]


def main():
    rng = np.random.default_rng(0)
    partitions = senate_partitions(rng)
    ms.measures.pairwise_ami(partitions[:2])
    seconds, matrix = timed(ms.measures.pairwise_ami, partitions, progress=False)

    pairs = np.column_stack(np.triu_indices(N_PARTITIONS, 1))
    sample = rng.choice(pairs, N_SAMPLED_PAIRS, replace=False)
    sample_seconds, expected = timed(scikit_learn, partitions, sample)
    speedup = sample_seconds / len(sample) * len(pairs) / seconds
    error = np.abs(matrix[tuple(sample.T)] - expected).max()
    counts = list(map(len, partitions))
    distinct = {partition.membership.tobytes() for partition in partitions}
    print(
        f"{len(distinct):,} distinct partitions, of {min(counts):,} to {max(counts):,} communities"
    )
    print_table(
        ["measure", "result", "target", "verdict"],
        [
            [f"all {len(pairs):,} pairs", f"{seconds:.1f} s", "", ""],
            [
                f"scikit-learn, scaled from {len(sample)} pairs",
                f"{speedup * seconds:,.0f} s",
                "",
                "",
            ],
            [
                "speed-up",
                f"{speedup:,.0f}×",
                f"≥ {LEAST_SPEEDUP}×",
                verdict(speedup >= LEAST_SPEEDUP),
            ],
            ["largest difference", f"{error:.0e}", "< 1e-8", verdict(error < 1e-8)],
        ],
    )


if __name__ == "__main__":
    main()
