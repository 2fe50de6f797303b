"""LART's sketch: 30,000 nodes in 3 layers beside Leiden, and its agreement with the exact form."""

import statistics

import nx_multislice as ms
from tests.benchmarks.harness import median_time, peak_bytes, print_table, timed, verdict


def at_scale():
    M, truth = ms.generators.planted_multiplex(30_000, 3, 100, mixing=0.1, seed=0)
    ms.lart_communities(ms.generators.planted_multiplex(500, seed=0)[0], sketch=True)  # compiles
    seconds, P = timed(ms.lart_communities, M, progress=False)
    peak, nmi = peak_bytes(), ms.measures.nmi(P, truth)
    leiden = median_time(lambda: ms.leiden_communities(M, seed=0, progress=False))
    ratio = seconds / leiden
    times = f"{seconds:.1f} s against {leiden:.2f} s for Leiden: {ratio:.0f}×"
    yield "time", times, "100×", verdict(ratio <= 100)
    yield "peak memory", f"{peak / 1e9:.2f} GB", "2 GB", verdict(peak < 2e9)
    yield "NMI with 100 planted groups", f"{nmi:.3f}", "0.9", verdict(nmi > 0.9)


def agreement(name):
    networks = [ms.generators.scenario(name, seed=seed)[0] for seed in range(10)]
    scores = [
        ms.measures.nmi(ms.lart_communities(M, sketch=False), ms.lart_communities(M, sketch=True))
        for M in networks
    ]
    mean = statistics.mean(scores)
    return name, f"{mean:.3f}", f"{min(scores):.3f}", "0.95", verdict(mean >= 0.95)


def main():
    print_table(["Measure", "Result", "Target", "Verdict"], at_scale())
    print_table(
        ["Scenario", "Mean NMI with the exact form", "Least of 10", "Target", "Verdict"],
        map(agreement, ms.generators.SCENARIOS),
    )


if __name__ == "__main__":
    main()
