"""What carries no information changes nothing."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from tests.inference.networks import infer

SEEDS = range(3)
RING = nx.ring_of_cliques(4, 6)


def noise(seed):
    return nx.gnm_random_graph(100, 400, seed)


def planted_layers(seed, n_layers=3):
    sizes = [12, 18, 24]
    chances = np.where(np.eye(3), 0.35, 0.05)
    return [nx.stochastic_block_model(sizes, chances, seed=10 * seed + s) for s in range(n_layers)]


def groups(P, name, nodes=None):
    found = (each if nodes is None else each & set(nodes) for each in P.slice(name))
    return {frozenset(each) for each in found if each}


def sharing(common, seed, n_layers):
    """Return layers of 400 random edges, of which the share `common` is in all."""
    kept, layers = list(noise(seed).edges), []
    kept = [kept[n] for n in np.random.default_rng(seed).permutation(400)[: int(400 * common)]]
    for number in range(n_layers):
        layers.append(nx.gnm_random_graph(100, 400 - len(kept), 50 + 20 * seed + number))
        layers[-1].add_edges_from(kept)
    return layers


REPEATS = {
    "A C A": lambda s: ms.multiplex([noise(s), noise(s + 9), noise(s)]),
    "A C in turn": lambda s: ms.temporal([noise(s), noise(s + 9)] * 3),
    "70% shared": lambda s: ms.multiplex(sharing(0.7, s, 4)),
    "40% lasting": lambda s: ms.temporal(sharing(0.4, s, 12)),
}


@pytest.mark.parametrize("name", REPEATS)
def test_repeated_noise_has_no_communities(name):
    assert [len(infer(REPEATS[name](seed))) for seed in range(2)] == [1, 1]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_layers(seed):
    layers = dict(zip("abc", planted_layers(seed), strict=True))
    first = infer(ms.multiplex(layers))
    labels = np.random.default_rng(seed).integers(3, size=len(first.membership))
    arbitrary = ms.Partition(first.graph, labels)
    for order in list(permutations("abc"))[1::2]:
        M = ms.multiplex({name: layers[name] for name in order})
        assert infer(M) == first
        for P in (first, arbitrary):
            assert ms.description_length(M, list(P)) == ms.description_length(first.graph, P)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_repeated_layer(seed):
    layers = planted_layers(seed)
    once, twice = infer(ms.multiplex(layers)), infer(ms.multiplex([*layers, layers[1]]))
    assert twice.to_array().tolist() == once.to_array()[:, [0, 1, 2, 1]].tolist()
    assert twice.evidence == once.evidence > 0

    nearly = layers[1].copy()
    nearly.remove_edges_from(list(nearly.edges)[::40])
    again = infer(ms.multiplex([*layers, nearly]))
    assert len(again) == len(once) == 3
    assert again.evidence == pytest.approx(once.evidence, rel=0.15)


@pytest.mark.parametrize("count", [77, 231])
def test_isolated_nodes(count):
    G = nx.les_miserables_graph()
    plain, padded = infer(G), infer(nx.union(G, nx.empty_graph(count)))
    assert [groups(each, 0, G) for each in padded.levels] == [groups(x, 0) for x in plain.levels]
    assert padded.evidence == plain.evidence
    assert padded.confidence[len(G) :] == pytest.approx(plain.sizes.max() / len(G))


@pytest.mark.parametrize("between", [nx.Graph(), nx.empty_graph(24)])
def test_a_slice_without_edges(between):
    other = nx.Graph([*RING.edges, (0, 12)])
    for last in (RING, other):
        P = infer(ms.temporal([RING, between, last]))
        assert len(P) == 4
        assert P.slice_evidence[0] > P.slice_evidence[1] == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_the_direction_of_an_acyclic_graph(seed):
    def upwards(G):
        D = nx.empty_graph(G, nx.DiGraph)
        D.add_edges_from(map(sorted, G.edges))
        return D

    dense = [nx.gnm_random_graph(100, 1500, 10 * seed + s) for s in range(5)]
    assert len(infer(ms.temporal(list(map(upwards, dense))))) == 1
    layers = planted_layers(seed)
    assert infer(ms.temporal(list(map(upwards, layers)))) == infer(ms.temporal(layers))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("outlier", [100, 1e12])
def test_one_outlying_weight(seed, outlier):
    rng = np.random.default_rng(seed)
    for draw in (lambda: rng.gamma(4), lambda: 1):
        G = nx.Graph()
        G.add_weighted_edges_from((u, v, draw()) for u, v in combinations(range(60), 2))
        G.edges[3, 7]["weight"] = outlier
        assert len(infer(G)) == 1
    layers = planted_layers(seed)
    before = infer(ms.multiplex(layers))
    layers[0].edges[next((u, v) for u, v in layers[0].edges if u < 12 <= v)]["weight"] = outlier
    assert ms.measures.ami(infer(ms.multiplex(layers)), before) > 0.99


@pytest.mark.parametrize("G", [nx.les_miserables_graph(), nx.karate_club_graph(), RING])
def test_a_slight_change_of_a_weight(G):
    communities = nx.community.louvain_communities(G, seed=0)
    length = ms.description_length(G, communities)
    for u, v, weight in list(G.edges(data="weight", default=1))[::9]:
        changed = G.copy()
        changed.edges[u, v]["weight"] = weight * 1.0003
        assert ms.description_length(changed, communities) == pytest.approx(length, abs=0.02)


def test_a_layer_of_noise(data_folder):
    M = ms.datasets.aucs()
    layers, before = {name: M.slice_graph(name) for name in M.slices}, infer(M)
    for seed in SEEDS:
        random = nx.relabel_nodes(nx.gnm_random_graph(61, 150, seed), dict(enumerate(M.nodes)))
        P = infer(ms.multiplex(layers | {"random": random}))
        assert len(P) == len(before)
        labels = np.array([P.label(*each) for each in M.node_slices])
        sure = before.confidence > 0.9
        assert ms.measures.ami(labels[sure], before.membership[sure]) > 0.9
        assert P.slice_evidence["random"] < 1 < 20 < P.slice_evidence["lunch"]


@pytest.mark.parametrize("seed", SEEDS)
def test_independent_geometric_graphs(seed):
    P = infer(
        ms.multiplex([nx.random_geometric_graph(500, 0.08, seed=3 * seed + s) for s in range(3)])
    )
    assert len(P) == 1 or P.confidence.mean() < 0.7
