"""NetworkX graphs on the compiled engine, against NetworkX's own meaning of each argument."""

import pickle
import random
from functools import partial
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from nx_multislice.backend.interface import BackendInterface
from tests.oracles import barbell

louvain = partial(nx.community.louvain_communities, backend="multislice")
louvain_levels = partial(nx.community.louvain_partitions, backend="multislice")
leiden = partial(nx.community.leiden_communities, backend="multislice", metric="modularity")
leiden_levels = partial(nx.community.leiden_partitions, backend="multislice", metric="modularity")
modularity = partial(nx.community.modularity, backend="multislice")
cliques = partial(nx.community.k_clique_communities, backend="multislice")

HALVES = [{0, 1, 2}, {3, 4, 5}]
HAS_OWN_LEIDEN = "networkx" in nx.community.leiden_communities.backends


def odd_graph(kind, seed):
    """A graph with loops, parallel edges, missing and zero weights, and nodes that are pairs."""
    rng = random.Random(seed)
    nodes = ["a", 7, (7, 0), (1, 2), frozenset(), 2.5, *range(10, 16)]
    G = kind()
    G.add_nodes_from(nodes)
    for _ in range(30):
        data = rng.choice([{}, {"weight": 0}, {"weight": rng.random()}, {"length": 3}])
        G.add_edge(rng.choice(nodes), rng.choice(nodes), **data)
    return G


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("weight", ["weight", "length", "absent", None])
def test_modularity_is_that_of_networkx(kind, weight):
    for seed in range(5):
        G = odd_graph(kind, seed)
        found = louvain(G, weight, 0.8, seed=seed)
        expected = nx.community.modularity(G, found, weight, 0.8, backend="networkx")
        assert modularity(G, found, weight, 0.8) == pytest.approx(expected)


def test_weight_and_resolution_steer_the_optimiser():
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, {(0, 1): 9, (2, 3): 9}, "weight")
    nx.set_edge_attributes(G, {(1, 2): 9, (3, 0): 9}, "length")
    for find in (louvain, leiden):
        assert find(G) == [{0, 1}, {2, 3}]
        assert find(G, weight="length") == [{0, 3}, {1, 2}]
        assert find(G, resolution=0.01) == [{0, 1, 2, 3}]


@pytest.mark.parametrize("levels", [louvain_levels, leiden_levels])
@pytest.mark.parametrize("seed", range(5))
def test_levels_form_a_dendrogram_of_rising_modularity(levels, seed):
    G = nx.powerlaw_cluster_graph(400, 2, 0.5, seed=seed)
    found = list(levels(G, seed=seed))
    if levels is leiden_levels and HAS_OWN_LEIDEN:
        assert found.pop() == found[-1]
    assert len(found) > 1
    for finer, coarser in pairwise(found):
        assert all(any(part <= whole for whole in coarser) for part in finer)
        assert nx.community.modularity(G, finer) < nx.community.modularity(G, coarser)
    find = louvain if levels is louvain_levels else leiden
    assert [find(G, max_level=n + 1, seed=seed) for n in range(len(found))] == found
    assert find(G, seed=seed) == found[-1]


@pytest.mark.parametrize(("metric", "resolution"), [("modularity", 1), ("cpm", 0.01)])
@pytest.mark.parametrize("seed", range(3))
def test_every_level_of_leiden_is_connected(metric, resolution, seed):
    G = nx.gnm_random_graph(1000, 4000, seed=1)
    found = list(leiden_levels(G, metric=metric, resolution=resolution, seed=seed))
    assert len(found) > 2
    assert all(nx.is_connected(G.subgraph(part)) for level in found for part in level)


@pytest.mark.parametrize("levels", [louvain_levels, leiden_levels])
def test_every_level_keeps_the_least_size(levels):
    found = levels(nx.cycle_graph(300), min_community_size=5, seed=0)
    assert min(len(part) for level in found for part in level) >= 5


def test_levels_are_the_callers_own():
    expected = list(leiden_levels(nx.cycle_graph(200), seed=0))
    for level, untouched in zip(leiden_levels(nx.cycle_graph(200), seed=0), expected, strict=True):
        assert level == untouched
        level[0].clear()


def test_no_seed_follows_pythons_global_generator():
    def after(seed):
        random.seed(seed)
        return louvain(nx.cycle_graph(60))

    assert after(1) == after(1) != after(2)


def test_threshold_stops_after_the_first_level_that_gains_too_little():
    G = nx.cycle_graph(2000)
    levels = list(louvain_levels(G, seed=0))
    gains = np.diff([nx.community.modularity(G, x) for x in [[{node} for node in G], *levels]])
    assert len(levels) > 3
    assert louvain(G, threshold=1, seed=0) == levels[0]
    assert louvain(G, threshold=(gains[1] + gains[2]) / 2, seed=0) == levels[2]


@pytest.mark.parametrize("make", [int, random.Random, np.random.RandomState, np.random.default_rng])
def test_every_kind_of_seed(make):
    G = nx.cycle_graph(60)
    assert louvain(G, seed=make(1)) == louvain(G, seed=make(1)) != louvain(G, seed=make(2))


def test_leiden_has_the_default_metric_of_the_installed_version():
    G = barbell()
    expected = [{node} for node in G] if HAS_OWN_LEIDEN else HALVES
    assert nx.community.leiden_communities(G, resolution=1.1, backend="multislice") == expected
    assert leiden(G, metric="cpm", resolution=0.5) == HALVES
    with pytest.raises(nx.NetworkXError, match="barber"):
        leiden(G, metric="barber")


@pytest.mark.skipif(not HAS_OWN_LEIDEN, reason="needs the Leiden of NetworkX 3.7")
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("resolution", [0.4, 0.6, 0.9, 1.1])
def test_cpm_has_the_scale_of_networkx(kind, resolution):
    G = kind([(0, 1)])
    ours = leiden(G, metric="cpm", resolution=resolution)
    assert ours == nx.community.leiden_communities(G, resolution=resolution, backend="networkx")


@pytest.mark.parametrize("find", [louvain, leiden])
def test_graphs_without_edges(find):
    assert find(nx.Graph()) == []
    assert find(nx.empty_graph("ab")) == [{"a"}, {"b"}]


def test_priority_runs_the_backend_and_leaves_the_rest_to_networkx():
    G = barbell()
    with nx.config(backend_priority=["multislice"]):
        assert max(map(len, nx.community.louvain_communities(G, max_community_size=2))) == 2
        assert nx.diameter(G) == 3


@pytest.mark.parametrize(
    ("name", "edges", "extra", "taken"),
    [
        ("louvain_communities", 49, {"seed": 0}, False),
        ("louvain_communities", 50, {"seed": 0}, True),
        ("louvain_communities", 5, {"max_community_size": 2}, True),
        ("leiden_communities", 5, {}, not HAS_OWN_LEIDEN),
        ("k_clique_communities", 100, {"k": 3}, False),
        ("k_clique_communities", 1000, {"k": 3}, True),
        ("modularity", 100, {"communities": [range(100)]}, False),
        ("modularity", 100, {"communities": [range(100)], "null_model": "uniform"}, True),
    ],
)
def test_priority_leaves_small_plain_calls_to_networkx(name, edges, extra, taken, monkeypatch):
    monkeypatch.setattr(BackendInterface, name, lambda *args, **kwargs: "the backend's")
    function, G = getattr(nx.community, name), nx.cycle_graph(edges)
    with nx.config(backend_priority=["multislice"], cache_converted_graphs=False):
        assert (function(G, **extra) == "the backend's") == taken
        assert (function(G=G, **extra) == "the backend's") == taken
        assert function(G, **extra, backend="multislice") == "the backend's"


def test_negative_weights_are_declined():
    G = barbell()
    G.add_edge(0, 5, weight=-2)
    for call in (louvain, louvain_levels, leiden, partial(modularity, communities=HALVES)):
        with pytest.raises(NotImplementedError) as declined:
            call(G)
        assert "negative weights" in str(declined.value.__cause__)
    with nx.config(backend_priority=["multislice"]):
        value = nx.community.modularity(G, iter(HALVES))
    assert value == pytest.approx(6 / 5 - 1 / 2)
    assert leiden(G, metric="cpm", resolution=0.5) == HALVES


@pytest.mark.parametrize(
    "call",
    [
        lambda: louvain(barbell(), resolution=-1),
        lambda: louvain(barbell(), weight=lambda u, v, data: 1),
        lambda: louvain(nx.Graph([(0, 1, {"weight": float("nan")})])),
        lambda: leiden(barbell(), theta=0.5),
        lambda: cliques(barbell(), 3, [[0, 1, 2]]),
        lambda: cliques(nx.DiGraph(barbell()), 3),
    ],
)
def test_what_cannot_be_matched_is_declined(call):
    with pytest.raises(NotImplementedError):
        call()


def test_calls_see_changed_weights_and_leave_nothing_on_the_graph():
    G = barbell()
    assert modularity(G, HALVES) == pytest.approx(5 / 14)
    G[0][1]["weight"] = 2
    assert modularity(G, HALVES) == pytest.approx(0.3671875)
    assert b"multislice" not in pickle.dumps(G)


@pytest.mark.parametrize("k", [2, 3, 3.0, 3.5, 4])
def test_clique_communities_are_those_of_networkx(k):
    for G in (nx.karate_club_graph(), *(odd_graph(nx.MultiGraph, seed) for seed in range(5))):
        expected = nx.community.k_clique_communities(G, k, backend="networkx")
        assert set(cliques(G, k)) == set(expected)
