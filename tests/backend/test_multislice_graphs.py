"""NetworkX's functions, called on a MultisliceGraph."""

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.community.quality import NotAPartition

import nx_multislice as ms
from tests.oracles import barbell, random_slices

HALVES = [{(node, s) for node in half for s in (0, 1)} for half in ((0, 1, 2), (3, 4, 5))]


@pytest.fixture
def M():
    return ms.temporal([barbell(), barbell()])


def test_communities_are_lists_of_sets_of_node_slices(M):
    for found in (
        nx.community.louvain_communities(M, omega=0.5, seed=0),
        nx.community.leiden_communities(M, omega=0.5, seed=0, metric="modularity"),
        list(nx.community.louvain_partitions(M, omega=0.5, seed=0))[-1],
        list(nx.community.leiden_partitions(M, omega=0.5, seed=0, metric="modularity"))[-1],
    ):
        assert found == HALVES
        assert {type(community) for community in found} == {set}


def test_further_keywords_reach_the_optimiser(M):
    assert len(nx.community.louvain_communities(M, omega=0, seed=0)) == 4
    assert len(nx.community.louvain_communities(M, omega=0, resolution=[1, 0.1], seed=0)) == 3
    assert max(map(len, nx.community.leiden_communities(M, max_community_size=2, seed=0))) == 2
    assert nx.community.leiden_communities(M, null_model="configuration", seed=0) == HALVES
    with pytest.raises(TypeError, match="omgea"):
        nx.community.louvain_communities(M, omgea=1)


def test_modularity(M):
    value = nx.community.modularity(M, iter(HALVES))
    assert type(value) is float
    assert value == pytest.approx(22 / 40)
    assert nx.community.modularity(M, HALVES, omega=0) == pytest.approx(5 / 14)
    assert nx.community.modularity(M, HALVES, resolution=[1, 0.5]) == pytest.approx(25.5 / 40)
    assert nx.community.modularity(M, ms.Partition(M, HALVES)) == value


@pytest.mark.parametrize(
    "wrong",
    [
        HALVES[:1],
        [*HALVES, {(0, 0)}],
        [HALVES[0], HALVES[0]],
        [HALVES[0], HALVES[1] - {(5, 1)} | {(5, 2)}],
        [{0, 1, 2}, {3, 4, 5}],
    ],
)
def test_what_is_no_partition(M, wrong):
    assert nx.community.is_partition(M, HALVES) is True
    assert nx.community.is_partition(M, wrong) is False
    with pytest.raises(NotAPartition):
        nx.community.modularity(M, wrong)


def test_plain_nodes_stand_for_those_of_one_slice():
    M = ms.MultisliceGraph([barbell()])
    assert nx.community.modularity(M, [{0, 1, 2}, {3, 4, 5}]) == pytest.approx(5 / 14)


def test_negative_weights_have_the_signed_model():
    G = nx.complete_graph(6)
    nx.set_edge_attributes(G, {(u, v): -1 for u, v in G.edges if u < 3 <= v}, "weight")
    assert nx.community.louvain_communities(ms.temporal([G, G]), seed=0) == HALVES


@pytest.mark.parametrize("weight", [None, "length"])
def test_weights_cannot_be_chosen_afterwards(M, weight):
    with pytest.raises(ValueError, match="function that builds the graph"):
        nx.community.louvain_communities(M, weight=weight)


def test_refused_arguments_never_fall_back_to_the_supra_graph(M):
    with nx.config(fallback_to_nx=True):
        with pytest.raises(ValueError, match="theta"):
            nx.community.leiden_communities(M, theta=0.5)
        with pytest.raises(ValueError, match="cliques"):
            nx.community.k_clique_communities(M, 3, cliques=[])


def test_clique_communities_are_frozensets_of_node_slices():
    M = ms.multiplex([barbell(), nx.complete_graph(3)])
    both, first = frozenset(HALVES[0]), frozenset({(3, 0), (4, 0), (5, 0)})
    assert set(nx.community.k_clique_communities(M, 3)) == {both, first}
    assert list(nx.community.k_clique_communities(M, 3, m=2)) == [both]


def test_other_algorithms_run_on_the_supra_graph_on_request(M):
    with pytest.raises(NotImplementedError):
        nx.number_connected_components(M)
    with nx.config(fallback_to_nx=True):
        assert nx.shortest_path_length(M, (0, 0), (5, 1)) == 4
        assert nx.community.partition_quality(M, HALVES)[0] == pytest.approx(18 / 20)


@pytest.mark.parametrize("directed", [False, True, "mixed"])
def test_the_supra_graph_has_every_weight_and_attribute(directed):
    M = ms.multiplex(random_slices(3, directed=directed, signed=True))
    with nx.config(fallback_to_nx=True):
        A = nx.to_numpy_array(M, nodelist=M.node_slices)
        sides = nx.get_node_attributes(M, "bipartite")
    if not M.is_directed():
        A += np.diag(np.diag(A))
    np.testing.assert_allclose(A, M.supra_adjacency().toarray())
    assert sides == {(node, s): node % 2 for node, s in M.node_slices}
