"""Exact LART at 1,500 nodes in 3 layers, against a plain dense version of the formulas."""

import nx_multislice as ms
from tests.benchmarks.harness import peak_bytes, print_table, timed, verdict
from tests.plain_methods import PlainLart


def main():
    ms.lart_communities(ms.generators.planted_multiplex(seed=0)[0])  # compiles the kernels
    M, _ = ms.generators.planted_multiplex(1500, 3, 30, mean_degree=18, seed=1)
    seconds, P = timed(ms.lart_communities, M, progress=False)
    peak = peak_bytes()  # of the whole process, before the plain version adds to it
    graphs = [M.slice_graph(s) for s in M.slices]
    plain_seconds, labels = timed(lambda: PlainLart(graphs).best())
    ratio, same = plain_seconds / seconds, ms.Partition(M, labels) == P
    print(M)
    print_table(
        ["Measure", "Result", "Target", "Verdict"],
        [
            [
                "time",
                f"{seconds:.1f} s against {plain_seconds:.0f} s: {ratio:.0f}×",
                "10×",
                verdict(ratio >= 10),
            ],
            ["peak memory", f"{peak / 1e9:.2f} GB", "1.5 GB", verdict(peak <= 1.5e9)],
            ["partition", "equal" if same else "different", "equal", verdict(same)],
        ],
    )


if __name__ == "__main__":
    main()
