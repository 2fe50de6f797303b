"""Labels that come with names are matched by those, in whatever order they are."""

import igraph as ig
import networkx as nx
import pandas as pd
import pytest

import igraph_adapter as ia
import nx_multislice as ms

NAMED = ig.Graph.Formula("a-b-c-a, d-e-f-d, c-d")
SHUFFLED = NAMED.permute_vertices([0, 2, 4, 1, 3, 5])
M = ms.temporal([NAMED] * 2)
SIDES = pd.Series({"a": 0, "d": 1, "b": 0, "e": 1, "c": 0, "f": 1})
NUMBERED = nx.Graph([(0, 3), (0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)])  # 3 comes second


def test_a_result_of_the_igraph_adapter():
    C = ia.community_multislice([SHUFFLED] * 2, seed=0)
    assert ms.modularity(M, C) == pytest.approx(22 / 40)
    assert ms.measures.ami(ms.leiden_communities(M, seed=0), C) == pytest.approx(1)


@pytest.mark.parametrize("key", ["id", "label"])
def test_vertices_named_by_another_attribute(key):
    graph = SHUFFLED.copy()
    graph.vs[key] = graph.vs["name"]
    del graph.vs["name"]
    assert ms.modularity(NAMED, graph.community_multilevel()) == pytest.approx(5 / 14)


@pytest.mark.parametrize(
    "graph",
    [
        ig.Graph(list(NUMBERED.edges)),
        ig.Graph.from_networkx(NUMBERED),
        ig.Graph.Adjacency(nx.to_numpy_array(NUMBERED).astype(int), "undirected"),
    ],
)
def test_vertices_for_numbered_nodes(graph):
    assert ms.modularity(NUMBERED, graph.community_multilevel()) == pytest.approx(5 / 14)


def test_series_go_by_their_index():
    assert ms.modularity(M, [SIDES, SIDES[::-1]]) == pytest.approx(22 / 40)
    assert ms.measures.ami(SIDES, SIDES.sort_index()) == pytest.approx(1)
    years = ms.temporal({2020: NAMED, 2021: NAMED})
    P = ms.Partition(years, [SIDES] * 2, resolution=pd.Series({2021: 2, 2020: 1}))
    assert list(P.resolution) == [1, 2]


def test_labels_that_could_be_read_in_two_ways_are_refused():
    series, P = pd.Series([0, 0, 0, 1, 1, 1]), ms.leiden_communities(NUMBERED, seed=0)
    for use in (ms.measures.ami, ms.measures.recruitment, lambda P, s: ms.modularity(P.graph, s)):
        with pytest.raises(ValueError, match="to_dict"):
            use(P, series)
    assert ms.modularity(nx.barbell_graph(3, 0), series) == pytest.approx(5 / 14)
    with pytest.raises(ValueError, match="different indexes"):
        ms.measures.ami(SIDES, series)
    with pytest.raises(TypeError, match="flat"):
        ms.measures.ami([(0, 1, 2), (3, 4, 5)], [(0, 3, 4), (1, 2, 5)])
    with pytest.raises(TypeError, match="by position"):
        ms.coupling.slices(pd.DataFrame(1, index=[*"yx"], columns=[*"yx"]))


def test_other_things_are_named_for_what_they_are():
    with pytest.raises(TypeError, match="not a Cover"):
        ms.modularity(M, ms.k_clique_communities(M, 3))
    with pytest.raises(TypeError, match="not Series"):
        M.with_node_attributes(SIDES)
    with pytest.raises(TypeError, match="attribute 'a' must be a dict"):
        M.with_node_attributes(SIDES.to_dict())
