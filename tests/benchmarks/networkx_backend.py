"""NetworkX's Louvain through the backend, conversion included, beside NetworkX's own."""

import statistics

import networkx as nx

import nx_multislice as ms

from .harness import print_table, timed, verdict

SEEDS = range(5)
LEAST_SPEEDUP = 10


def graphs():
    M, _ = ms.generators.planted_temporal(20_000, 1, 50, mean_degree=11, mixing=0.3, seed=0)
    yield "planted groups", M.slice_graph(0)
    yield "power law with clustering", nx.powerlaw_cluster_graph(25_000, 5, 0.5, seed=0)
    yield "random geometric", nx.random_geometric_graph(20_000, 0.013, seed=0)


def medians(G, backend):
    """Return the median seconds and the median modularity, which NetworkX computes."""
    runs = [timed(nx.community.louvain_communities, G, seed=s, backend=backend) for s in SEEDS]
    values = [nx.community.modularity(G, found, backend="networkx") for _, found in runs]
    return statistics.median(seconds for seconds, _ in runs), statistics.median(values)


def compare(name, G):
    their_time, their_q = medians(G, "networkx")
    our_time, our_q = medians(G, "multislice")
    speedup = their_time / our_time
    return (
        name,
        f"{G.number_of_edges():,}",
        f"{their_time:.2f} s, Q {their_q:.4f}",
        f"{our_time:.3f} s, Q {our_q:.4f}",
        f"{speedup:.0f}×",
        f"{LEAST_SPEEDUP}× at no lower Q",
        verdict(speedup >= LEAST_SPEEDUP and our_q >= their_q),
    )


def main():
    nx.community.louvain_communities(nx.karate_club_graph(), backend="multislice")  # compiles
    print_table(
        ("graph", "edges", "NetworkX", "backend", "speed-up", "target", "verdict"),
        (compare(name, G) for name, G in graphs()),
    )


if __name__ == "__main__":
    main()
