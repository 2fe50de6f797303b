import math

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.graph.core import GraphCore
from nx_multislice.graph.membership import canonical
from nx_multislice.model.informative import informative_part
from tests.inference.networks import block_slices, edges, planted_correlations
from tests.model import dense


def sparse_edges(rng, alike, number):
    return rng.random(alike.shape) < np.where(alike, 0.3, 0.04)


def heavy(rng, alike, number):
    return sparse_edges(rng, alike, number) * rng.lognormal(alike * 1.0, 1.5)


def signed(rng, alike, number):
    signs = np.where(alike ^ (rng.random(alike.shape) < 0.2), 1, -1)
    return (rng.random(alike.shape) < 0.2) * signs


def persistent(rng, alike, number):
    lasting = sparse_edges(np.random.default_rng(0), alike, number)
    return np.where(rng.random(alike.shape) < 0.6, lasting, sparse_edges(rng, alike, number))


def one_layer_of_noise(rng, alike, number):
    return edges(rng, alike if number else alike & False, number)


def similarities(rng, alike, number):
    return rng.normal(5 + alike, 1)


GRAPHS = {
    "ordinal": lambda: block_slices(edges),
    "categorical": lambda: block_slices(edges, coupling="categorical", absent=0.2),
    "reach": lambda: block_slices(edges, coupling=ms.coupling.ordinal(reach=2, decay=0.5)),
    "directed": lambda: block_slices(sparse_edges, directed=True, absent=0.1),
    "bipartite": lambda: block_slices(edges, sides=True),
    "heavy": lambda: block_slices(heavy),
    "signed": lambda: block_slices(signed),
    "persistent": lambda: block_slices(persistent),
    "noise layer": lambda: block_slices(one_layer_of_noise),
    "similarities": lambda: block_slices(similarities, n_nodes=30),
    "correlations": lambda: planted_correlations(0, 0.4, n_windows=3),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_equals_the_dense_formula(name):
    M, truth = GRAPHS[name]()
    rng, labels = np.random.default_rng(0), truth.membership
    variants = [
        labels,
        np.where(rng.random(len(labels)) < 0.2, rng.integers(5, size=len(labels)), labels),
        2 * labels + M.node_index % 4 // 2,
        labels + 4 * (M.slice_index > 1),
        np.minimum(labels, 1),
    ]
    for variant in map(canonical, variants):
        part = informative_part(M, variant)
        expected = dense.description_length(
            part.graph, canonical(variant[part.kept]), bipartite=name == "bipartite"
        )
        assert ms.description_length(M, variant) == pytest.approx(expected, abs=0.01)


def test_two_cliques_by_hand():
    # 20 edges among 45 pairs, of which 4/9 each is expected, and 10 fitted degrees.
    dispersion = (20 * (5 / 9) ** 2 + 25 * (4 / 9) ** 2) / 20 * 45 / 35
    saving = 20 / dispersion * math.log(9 / 4) - math.log(1 + 20 / dispersion) / 2
    labels = 10 * math.log(2) + math.log(1 + 10 / 2) / 2
    found = ms.description_length(nx.caveman_graph(2, 5), [0] * 5 + [1] * 5)
    assert found == pytest.approx(labels - saving)


@pytest.mark.parametrize("name", GRAPHS)
def test_one_community_is_zero_and_units_do_not_matter(name):
    M, truth = GRAPHS[name]()
    assert ms.description_length(M, np.zeros_like(truth.membership)) == 0
    for factor in (1e-200, 1000, 1e200):
        scaled = M.with_slice_weights([factor] * len(M.slices))
        assert ms.description_length(scaled, truth) == pytest.approx(
            ms.description_length(M, truth)
        )


def test_loops_are_ignored():
    G, halves = nx.barbell_graph(5, 0), [0] * 5 + [1] * 5
    looped = nx.Graph([*G.edges, (0, 0), (7, 7)])
    assert ms.description_length(looped, halves) == ms.description_length(G, halves)


def test_categorical_couplings_are_never_listed(monkeypatch):
    M, truth = ms.generators.planted_multiplex(30, 60, 2, seed=0)
    monkeypatch.setattr(GraphCore, "coupling_matrix", lambda *args: pytest.fail("listed"))
    assert ms.description_length(M, truth) < 0
    assert len(ms.infer_communities(M, seed=0)) == 2


def test_bad_input():
    G = nx.barbell_graph(3, 0)
    with pytest.raises(ValueError, match="miss the node-slice"):
        ms.description_length(G, [{0, 1, 2}])
    with pytest.raises(ValueError, match="side"):
        ms.description_length(G, [0] * 6, null_model="bipartite")
    with pytest.raises(ValueError, match="null_model"):
        ms.description_length(G, [0] * 6, null_model="other")
