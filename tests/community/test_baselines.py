"""PMM, Walktrap, Infomap and the summed graph."""

import sys
from functools import partial
from itertools import combinations

import igraph
import infomap
import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import normalized_mutual_info_score

import nx_multislice as ms
from nx_multislice.community import pmm
from tests.oracles import HALVES, all_partitions, barbell, random_slices, values_of

METHODS = {
    "aggregate": partial(ms.aggregate_communities, seed=1),
    "infomap": partial(ms.infomap_communities, seed=1),
    "infomap on couplings": partial(ms.infomap_communities, omega=1, seed=1),
    "pmm": partial(ms.pmm_communities, seed=1),
    "walktrap": ms.walktrap_communities,
    "walktrap by nmi": partial(ms.walktrap_communities, merge="nmi"),
}


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
class TestEveryMethod:
    def test_clear_groups_are_recovered(self, method):
        M, truth = ms.generators.planted_multiplex(90, 3, 3, mixing=0.05, p_change=0, seed=0)
        assert method(M) == truth

    def test_weights_count_and_nodes_match_by_name(self, method):
        graph, turned = nx.complete_graph("abcdef"), nx.empty_graph("fbdcae")
        graph.add_edges_from([*combinations("abc", 2), *combinations("def", 2)], weight=50)
        turned.add_edges_from(graph.edges(data=True))
        P = method(ms.multiplex({"x": graph, "y": turned}))
        assert P.slice("x") == P.slice("y") == [set("abc"), set("def")]

    @pytest.mark.filterwarnings("ignore:Infomap put nearly all")  # random slices have no groups
    def test_odd_slices_give_a_repeatable_partition(self, method):
        graphs = [*random_slices(0, n_nodes=12), nx.Graph(), nx.empty_graph(14)]
        P = method(ms.multiplex(graphs))
        assert method(ms.multiplex(graphs)) == P
        assert P.modularity == pytest.approx(ms.modularity(ms.multiplex(graphs), P))

    @pytest.mark.parametrize("size", [0, 1, 3])
    def test_no_edges(self, method, size):
        assert method(nx.empty_graph(size)).sizes.sum() == size


@pytest.mark.parametrize("method", [ms.pmm_communities, ms.walktrap_communities])
def test_directed_slices_get_the_remedy(method):
    with pytest.raises(ValueError, match="to_undirected"):
        method(nx.DiGraph([(0, 1)]))


@pytest.mark.parametrize("name", ["pmm", "walktrap", "infomap"])
def test_negative_weights_get_the_remedy(name):
    with pytest.raises(ValueError, match="remove the negative edges"):
        METHODS[name](nx.Graph([(0, 1, {"weight": -1})]))


@pytest.mark.parametrize(
    ("method", "name", "value"),
    [
        ("aggregate", "resolution", -1),
        ("infomap", "relax_rate", 2),
        ("infomap", "omega", -1),
        ("infomap on couplings", "relax_limit", 1),
        ("pmm", "n_communities", 7),
        ("pmm", "n_features", 0),
        ("pmm", "max_memory", 1),
        ("walktrap", "merge", "jaccard"),
        ("walktrap", "threshold", 2),
    ],
)
def test_bad_arguments_are_named(method, name, value):
    with pytest.raises(ValueError, match=name):
        METHODS[method](barbell(), **{name: value})


@pytest.mark.parametrize("seed", range(4))
def test_aggregate_finds_the_optimum_of_the_sum(seed):
    graphs = random_slices(seed, n_nodes=7, directed="mixed")
    M, A = ms.multiplex(graphs), np.zeros((7, 7))
    for graph in graphs:
        for u, v, weight in graph.edges(data="weight"):
            A[u, v] += weight
            A[v, u] += 0 if graph.is_directed() else weight
    B = A - 1.3 * np.outer(A.sum(axis=1), A.sum(axis=0)) / A.sum()
    best = all_partitions(7)[values_of(B, all_partitions(7)).argmax()]
    expected = ms.Partition(M, [best[node] for node, _ in M.node_slices])
    assert ms.aggregate_communities(M, resolution=1.3, n_runs=10, seed=0) == expected


@pytest.mark.parametrize("dense_up_to", [0, 300])
def test_pmm_places_equal_a_dense_calculation(dense_up_to, monkeypatch):
    monkeypatch.setattr(pmm, "_DENSE_UP_TO", dense_up_to)
    graphs = [nx.gnp_random_graph(40 - seed, 0.2, seed=seed) for seed in range(3)]
    features = np.zeros((40, 12))
    for s, graph in enumerate(graphs):
        vectors = np.linalg.eigh(nx.modularity_matrix(graph))[1]
        features[: len(graph), 4 * s : 4 * s + 4] = vectors[:, -4:]
    expected = np.linalg.svd(features)[0][:, :2]
    expected /= np.linalg.norm(expected, axis=1, keepdims=True)
    places = pmm._embed(pmm._features(ms.multiplex(graphs), 4, np.random.default_rng(0), False), 2)
    assert places @ places.T == pytest.approx(expected @ expected.T, abs=1e-8)


def test_pmm_gives_the_count_asked_for_unless_nodes_are_alike():
    M, _ = ms.generators.planted_multiplex(seed=0)
    assert [len(ms.pmm_communities(M, n_communities=k, seed=0)) for k in (1, 2, 7)] == [1, 2, 7]
    triangles = nx.disjoint_union(nx.complete_graph(3), nx.complete_graph(3))
    assert ms.pmm_communities(triangles, n_communities=5).membership.tolist() == HALVES
    assert len(ms.pmm_communities(nx.complete_graph(5), n_communities=3)) == 1


def similarity(a, b, nodes, merge):
    if merge == "overlap":
        return len(a & b) / len(a | b)
    if len(a & b) * len(nodes) < len(a) * len(b):
        return 0
    return normalized_mutual_info_score([n in a for n in nodes], [n in b for n in nodes])


@pytest.mark.parametrize("merge", ["overlap", "nmi"])
@pytest.mark.parametrize("build", [ms.multiplex, ms.temporal])
@pytest.mark.parametrize("seed", range(3))
def test_walktrap_equals_igraph_and_a_plain_merge(seed, build, merge):
    planted, _ = ms.generators.planted_multiplex(40, 3, 4, mean_degree=5, p_change=0.2, seed=seed)
    graphs = [planted.slice_graph(s).subgraph(range(3 * s, 40)) for s in range(3)]
    alike = nx.Graph()
    for s, graph in enumerate(graphs):
        g = igraph.Graph.from_networkx(graph)
        for group in g.community_walktrap(steps=3).as_clustering():
            alike.add_node((s, frozenset(g.vs[group]["_nx_name"])))
    for (s, a), (r, b) in combinations(list(alike), 2):
        coupled = s != r if build is ms.multiplex else abs(s - r) == 1
        if coupled and similarity(a, b, {*graphs[s], *graphs[r]}, merge) > 0.21:
            alike.add_edge((s, a), (r, b))
    expected = {
        frozenset((node, s) for s, group in part for node in group)
        for part in nx.connected_components(alike)
    }
    assert alike.edges
    assert (
        set(ms.walktrap_communities(build(graphs), steps=3, merge=merge, threshold=0.21))
        == expected
    )


@pytest.mark.parametrize("directed", [False, True])
def test_infomap_equals_the_package_on_its_own_file_format(directed, tmp_path):
    M, _ = ms.generators.planted_multiplex(60, 3, 4, mixing=0.05, p_change=0.15, seed=2)
    graphs = [M.slice_graph(s) for s in M.slices]
    if directed:
        arcs = [[(u, v) for u, v in g.to_directed().edges if (u + 2 * v) % 7] for g in graphs]
        graphs = list(map(nx.DiGraph, arcs))
    lines = [f"{s} {u} {v} 1\n" for s, graph in enumerate(graphs) for u, v in graph.edges]
    (tmp_path / "layers.net").write_text("*Intra\n" + "".join(lines))
    result = infomap.run(tmp_path / "layers.net", two_level=True, directed=directed, num_trials=20)
    labels = {(n.node_id, n.layer_id): n.module_id for n in result.nodes(states=True)}
    M = ms.multiplex(graphs)
    assert ms.infomap_communities(M, n_runs=20, seed=0) == ms.Partition(M, labels)


@pytest.mark.parametrize("settings", [{"relax_rate": 0}, {"relax_limit": 0}, {"omega": 0}])
def test_infomap_keeps_unrelated_slices_apart_when_told_to(settings):
    M = ms.multiplex([nx.complete_graph(8), nx.complete_graph(range(6, 14))])
    assert ms.infomap_communities(M, seed=0, **settings).sizes.tolist() == [8, 8]


def test_infomap_is_silent_and_leaves_isolated_nodes_alone(capfd):
    graph = barbell()
    graph.add_nodes_from("xy")
    assert ms.infomap_communities(graph, seed=0).membership.tolist() == [*HALVES, 2, 3]
    assert capfd.readouterr() == ("", "")


def test_infomap_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "infomap", None)
    with pytest.raises(ImportError, match=r"nx-multislice\[infomap\]"):
        ms.infomap_communities(barbell())


def test_infomap_warns_when_it_collapses():
    M, _ = ms.generators.benchmark(60, 4, 3, coupling="categorical", p_copy=0.3, mixing=0.4, seed=0)
    with pytest.warns(ms.InputWarning, match="relax_rate"):
        assert len(ms.infomap_communities(M, relax_rate=0.9, n_runs=1, seed=0)) == 1
