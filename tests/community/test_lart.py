import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.cluster import hierarchy

import nx_multislice as ms
from nx_multislice.community.lart import communities as lart
from nx_multislice.community.lart import walks
from nx_multislice.graph.multislice import stack_of
from tests.oracles import HALVES, barbell, random_slices
from tests.plain_methods import PlainLart

SETTINGS = [{}, {"omega": 0.5}, {"omega": 0, "epsilon": 0.1}, {"steps": 1}, {"steps": 4}]


def layers(seed):
    return random_slices(seed, n_nodes=14, n_slices=2 + seed % 3)


def distances(graphs, plain, steps):
    stack = stack_of(ms.multiplex(graphs))
    return walks.walk_distances(stack, sparse.csr_array(plain.walk), steps, False)


@pytest.mark.parametrize("speedup", [0, 2, 1000], ids=["sparse", "mixed", "dense"])
@pytest.mark.parametrize("seed", range(6))
def test_distances_equal_the_formulas(seed, speedup, monkeypatch):
    monkeypatch.setattr(walks, "_ROWS", 5)
    monkeypatch.setattr(walks, "DENSE_SPEEDUP", speedup)
    graphs, steps = layers(seed), 1 + 2 * seed + seed % 2
    plain = PlainLart(graphs, steps)
    assert distances(graphs, plain, steps) == pytest.approx(plain.distances, abs=1e-13)


def test_tiny_distances_after_long_walks_keep_their_digits():
    graphs = [nx.disjoint_union(*random_slices(1, n_nodes=12, n_slices=2))] * 2
    plain = PlainLart(graphs, steps=90)
    assert np.mean((plain.distances > 1e-13) & (plain.distances < 1e-8)) > 0.2
    assert distances(graphs, plain, 90) == pytest.approx(plain.distances, rel=1e-6, abs=1e-15)


def test_one_edge_by_hand():
    # With ε = 1/2 the rows of P are (1/3, 2/3) and (2/3, 1/3), and κ = 3/2.
    H = ms.lart_hierarchy(nx.path_graph(2), steps=1, epsilon=0.5)
    assert H.heights == pytest.approx([(2 / 9 / 1.5) ** 0.5])


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
@pytest.mark.parametrize("seed", range(6))
def test_merges_and_partition_equal_the_formulas(seed, settings, monkeypatch):
    monkeypatch.setattr(lart, "_MERGES_PER_CALL", 7)
    graphs = layers(seed)
    M, plain = ms.multiplex(graphs), PlainLart(graphs, **settings)
    H = ms.lart_hierarchy(M, **settings)
    assert H.heights == pytest.approx(plain.heights)
    assert list(H.cuts()) == [ms.Partition(M, cut) for cut in reversed(plain.cuts)]
    for resolution in 1, 2.5, np.linspace(0.5, 2, len(graphs)):
        values = plain.modularities(resolution)
        assert H.modularities(resolution) == pytest.approx(values)
        found = ms.lart_communities(M, resolution=resolution, **settings)
        assert found == ms.Partition(M, plain.best(resolution))
        assert found.modularity == pytest.approx(values.max())


def test_resolutions_of_a_multiscale_graph_count():
    H = ms.lart_hierarchy(ms.multiscale(nx.karate_club_graph(), [0.5, 3]))
    assert H.modularities()[::-1] == pytest.approx([cut.modularity for cut in H.cuts()])


def test_the_graphs_own_coupling_is_not_used():
    graphs = layers(1)
    heights = [ms.lart_hierarchy(build(graphs)).heights for build in (ms.temporal, ms.multiplex)]
    assert np.array_equal(*heights)


@pytest.mark.parametrize("seed", range(4))
def test_linkage_gives_scipy_the_same_cuts(seed):
    M = ms.multiplex(layers(seed))
    H = ms.lart_hierarchy(M)
    assert hierarchy.is_valid_linkage(H.to_linkage())
    assert np.array_equal(H.to_linkage()[:, 2], H.heights)
    for count in range(1, M.number_of_node_slices()):
        labels = hierarchy.fcluster(H.to_linkage(monotonic=True), count, "maxclust")
        assert ms.Partition(M, labels) == H.cut(n_communities=count)


def test_on_a_complete_graph_the_linkage_is_scipys_average_linkage():
    weights = np.random.default_rng(0).random((12, 12))
    graph = nx.from_numpy_array(weights + weights.T)
    condensed = PlainLart([graph]).distances[np.triu_indices(12, 1)]
    assert ms.lart_hierarchy(graph).to_linkage() == pytest.approx(hierarchy.average(condensed))


def test_unconnected_parts_never_merge_but_the_linkage_is_one_tree():
    H = ms.lart_hierarchy(nx.disjoint_union_all([barbell(), barbell(), nx.empty_graph(1)]))
    assert H.cut(resolution=0).sizes.tolist() == [6, 6, 1]
    assert hierarchy.to_tree(H.to_linkage()).count == 13
    assert H.to_linkage()[-2:, 2].min() > H.heights.max()
    for count in 2, 14:
        with pytest.raises(ValueError, match=r"n_communities must be from 3 .* to 13"):
            H.cut(n_communities=count)


def test_slices_without_edges_or_nodes():
    P = ms.lart_communities(ms.multiplex([barbell(), nx.Graph(), barbell()]))
    assert P.membership.tolist() == HALVES * 2
    assert len(ms.lart_communities(ms.multiplex([nx.empty_graph(3)] * 2))) == 6
    assert len(ms.lart_communities(nx.empty_graph(1))) == 1
    assert len(ms.lart_communities(nx.Graph())) == 0


def test_hierarchy_pickles_and_displays():
    H = pickle.loads(pickle.dumps(ms.lart_hierarchy(ms.multiplex([barbell()] * 2), omega=2)))
    assert (H.cut().membership.tolist(), H.omega) == (HALVES * 2, 2)
    assert f"<td>1</td><td>2</td><td>{34 / 52:.4f}</td>" in H._repr_html_()


def test_what_would_not_fit_is_refused_with_the_estimate():
    M = ms.multiplex([sparse.csr_array((500_000, 500_000))] * 2)
    with pytest.raises(ValueError, match=r"1,000,000 node-slices needs about .* GB.*sketch=True"):
        ms.lart_communities(M, sketch=False)
    with pytest.raises(ValueError, match=r"sketch of 1,000,000 node-slices needs about .* GB"):
        ms.lart_communities(M, max_memory=1e9)
    with pytest.raises(ValueError, match="max_memory"):
        ms.lart_communities(barbell(), max_memory=100)


def test_directed_and_signed_slices_get_the_remedy():
    with pytest.raises(ValueError, match=r"LART.*'b' is directed.*to_undirected"):
        ms.lart_communities(ms.multiplex({"a": barbell(), "b": nx.DiGraph([(0, 1)])}))
    with pytest.raises(ValueError, match="remove the negative edges"):
        ms.lart_communities(nx.Graph([(0, 1, {"weight": -1})]), omega=1)


@pytest.mark.parametrize(
    ("name", "value"),
    [("steps", 0), ("epsilon", 0), ("epsilon", 1.5), ("omega", -1), ("resolution", [1, 2])],
)
def test_bad_arguments_are_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} "):
        ms.lart_communities(barbell(), **{name: value})
