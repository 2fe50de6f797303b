"""The Q that the default optimiser reaches on real networks, and its speed beside leidenalg."""

import statistics

import leidenalg
import numpy as np

import nx_multislice as ms

from .harness import print_table, timed, verdict
from .networks import CASES, leidenalg_layers, load

SEEDS, SEEDS_IF_LARGE, LARGE = 200, 40, 5000  # node-slices
PEER_SECONDS = 3  # leidenalg is run with further seeds until it has had this long


def in_turns(M, omega):
    """Return the seconds and Q of our runs and of leidenalg's, which leave conversion out.

    Ours come before and after its default two iterations, so that both meet the machine's moods.
    """

    def run(seed):
        options = {"omega": omega, "seed": seed, "n_jobs": 1, "progress": False}
        seconds, P = timed(ms.leiden_communities, M, **options)
        return seconds, P.modularity

    count = SEEDS if M.number_of_node_slices() < LARGE else SEEDS_IF_LARGE
    ours, theirs = [run(seed) for seed in range(count // 2)], []
    while sum(seconds for seconds, _ in theirs) < PEER_SECONDS and len(theirs) < count:
        layers, optimiser = leidenalg_layers(M, omega), leidenalg.Optimiser()
        optimiser.set_rng_seed(len(theirs))
        seconds = timed(optimiser.optimise_partition_multiplex, layers)[0]
        theirs.append((seconds, ms.modularity(M, layers[0].membership, omega=omega)))
    return ours + [run(seed) for seed in range(count // 2, count)], theirs


def main():
    quality, speed, ratios = [], [], {}
    for name, case in CASES.items():
        M = load(name)
        recombined = ms.leiden_communities(M, omega=case.omega, seed=0, n_runs=20, progress=False)
        (ours, value), (theirs, their_value) = (
            np.median(runs, axis=0) for runs in in_turns(M, case.omega)
        )
        median = round(value, 6)
        best = round(recombined.modularity, 6)
        met = median >= max(case.peer_median, case.released_median) and best >= max(
            case.peer_best, 0.999 * case.best_known
        )
        values = median, case.peer_median, best, case.peer_best, case.best_known
        quality.append([name, *(f"{value:.6f}" for value in values), verdict(met)])

        ratios[name], target = theirs / ours, 200 if name == "senate" else 15
        speed.append(
            [
                name,
                f"{len(M.node_slices):,}",
                f"{1000 * ours:,.1f} ms",
                f"{1000 * theirs:,.0f} ms",
                f"{their_value:.6f}",
                f"{ratios[name]:.0f}×",
                f"{target}×: {verdict(ratios[name] >= target)}",
            ]
        )
    mean = statistics.geometric_mean(ratios.values())
    speed.append(
        ["geometric mean", "", "", "", "", f"{mean:.0f}×", f"100×: {verdict(mean >= 100)}"]
    )
    print_table(
        [
            "Network",
            "Median Q",
            "Peers' median",
            "`n_runs=20`",
            "Peers' best",
            "Best known",
            "Targets",
        ],
        quality,
    )
    print_table(
        ["Network", "Node-slices", "Default call", "leidenalg", "Its Q", "Ratio", "Target"], speed
    )


if __name__ == "__main__":
    main()
