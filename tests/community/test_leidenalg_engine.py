from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.community.leidenalg_engine import leidenalg_layers
from nx_multislice.quality.objective import Objective
from tests.oracles import HALVES, barbell, modularity_matrix, random_slices, sum_within


def run(M, **options):
    return ms.leiden_communities(M, engine="leidenalg", **options)


@pytest.mark.parametrize("null_model", ["configuration", "bipartite", "uniform"])
@pytest.mark.parametrize("directed", [False, True, "mixed"])
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_leidenalg_is_given_exactly_our_objective(null_model, directed, signed, seed):
    bipartite = null_model == "bipartite"
    graphs = random_slices(seed, directed=directed, signed=signed, bipartite=bipartite)
    M = ms.multiplex(graphs)
    settings = {
        "resolution": [0.5, 1, 0.2],
        "omega": 0.3,
        "null_model": null_model,
        "negative_resolution": [1.5, 0, 0.7],
    }
    B = modularity_matrix(graphs, M.coupling_matrix().toarray(), **settings)

    def offset(labels):
        layers = zip(*leidenalg_layers(Objective(M, **settings), labels), strict=True)
        return sum(weight * layer.quality() for layer, weight in layers) - sum_within(B, labels)

    offsets = [
        offset(labels) for labels in np.random.default_rng(seed).integers(4, size=(5, len(B)))
    ]
    assert np.ptp(offsets) < 1e-12

    P = run(M, seed=seed, **settings)
    assert P.modularity == pytest.approx(sum_within(B, P.membership))
    linked = (M.supra_adjacency() + M.supra_adjacency().T).tocoo()
    for node, neighbour in zip(linked.row, linked.col, strict=True):
        moved = P.membership.copy()
        moved[node] = moved[neighbour]
        assert sum_within(B, moved) <= P.modularity + 1e-12


@pytest.mark.parametrize(("omega", "joined"), [(0.45, False), (0.55, True)])
def test_couplings_of_directed_slices_count_twice(omega, joined):
    # A free node-slice gains 2ω with its own copy, or 1 with the target of its only edge.
    M = ms.temporal([nx.DiGraph([("a", "b")]), nx.empty_graph("a", nx.DiGraph)])
    held = [("b", 0), ("a", 1)]
    P = run(M, omega=omega, resolution=0, initial=[0, 1, 2], fixed=held, seed=0)
    assert (P.label("a", 0) == P.label("a", 1)) == joined


def test_the_result_is_an_ordinary_partition():
    M = ms.temporal([barbell(), barbell()])
    P = run(M, seed=0)
    assert ms.Partition(M, [HALVES, HALVES]) == P
    assert P.modularity == pytest.approx(22 / 40)


def test_the_resolutions_of_a_multiscale_graph_count():
    P = run(ms.multiscale(barbell(), [0.1, 0.5, 2]), resolution=2, omega=0, seed=0)
    assert [len(P.slice(s)) for s in range(3)] == [1, 2, 6]


@pytest.mark.parametrize("scale", [1e-18, 1e12])
def test_the_scale_of_the_weights_does_not_matter(scale):
    M = ms.temporal([scale * nx.to_numpy_array(barbell())] * 2)
    assert run(M, omega=scale, seed=0).modularity == pytest.approx(22 / 40)


def test_seeds():
    G = nx.cycle_graph(60)
    assert run(G, seed=2**64) == run(G, seed=2**64) != run(G, seed=1)


def test_fixed_node_slices_keep_their_communities():
    P = run(barbell(), initial=[0, 1, 2, 3, 4, 0], fixed=[0, 1, 5], seed=0)
    assert P.label(0, 0) == P.label(5, 0) != P.label(1, 0)
    assert len(P) < 5


@pytest.mark.parametrize("null_model", ["configuration", "uniform"])
@pytest.mark.parametrize("most", [1, 2, 7])
def test_the_size_limit_counts_node_slices(null_model, most):
    M = ms.temporal([nx.karate_club_graph()] * 3)
    for seed in range(5):
        P = run(M, null_model=null_model, resolution=0.2, max_community_size=most, seed=seed)
        assert P.sizes.max() == most


def test_slices_without_edges_or_nodes():
    assert len(run(nx.Graph())) == 0
    assert len(run(nx.empty_graph(3))) == 3
    M = ms.temporal([barbell(), nx.empty_graph(6), nx.Graph()])
    assert run(M, seed=0) == ms.Partition(M, HALVES * 2)


def test_too_many_layers_are_refused_before_they_are_built(monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=1e6))
    M = ms.temporal([barbell()] * 100)
    with pytest.raises(ValueError, match=r"101 graphs of 600 vertices.*engine='native'"):
        run(M)
