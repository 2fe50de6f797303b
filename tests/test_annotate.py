import igraph
import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms


def labels(graph, name="community"):
    return dict(graph.nodes(data=name))


@pytest.fixture
def graphs():
    return {"may": nx.path_graph("abc"), "june": nx.path_graph("dcb")}


@pytest.fixture
def P(graphs):
    return ms.Partition(ms.temporal(graphs), [[0, 0, 1], [2, 1, 0]])


def test_labels_agree_across_slices_in_every_form(graphs, P):
    for name, communities in {"partition": P, "sets": list(P), "array": P.membership}.items():
        ms.set_community_attribute(graphs, communities, name)
        assert labels(graphs["may"], name) == {"a": 0, "b": 0, "c": 1}
        assert labels(graphs["june"], name) == {"b": 0, "c": 1, "d": 2}
        assert type(graphs["may"].nodes["a"][name]) is int


def test_a_list_follows_the_order_of_named_slices(graphs, P):
    ms.set_community_attribute(graphs.values(), P)
    assert labels(graphs["june"]) == {"b": 0, "c": 1, "d": 2}


def test_one_slice_keeps_the_labels_of_the_partition(P):
    G = nx.path_graph("dc")
    ms.set_community_attribute({"june": G}, P)
    assert labels(G) == {"c": 1, "d": 2}


def test_a_plain_graph_takes_sets_of_nodes():
    G = nx.path_graph(3)
    ms.set_community_attribute(G, [{0}, {1, 2}])
    assert labels(G) == {0: 0, 1: 1, 2: 1}


def test_igraph_vertices_match_by_attribute_or_index(P):
    named = igraph.Graph(3, vertex_attrs={"id": ["b", "c", "d"]})
    ms.set_community_attribute({"june": named}, P, node_id="id")
    assert named.vs["community"] == [0, 1, 2]
    unnamed = [igraph.Graph.Ring(3), igraph.Graph.Ring(3)]
    ms.set_community_attribute(unnamed, [[0, 0, 1], [1, 1, 0]])
    assert unnamed[1].vs["community"] == [1, 1, 0]
    with pytest.raises(ValueError, match="'key'"):
        ms.set_community_attribute({"june": named}, P, node_id="key")


def test_nothing_is_written_if_a_node_has_no_community(graphs, P):
    graphs["june"].add_node("z")
    with pytest.raises(ValueError, match="'z', 'june'"):
        ms.set_community_attribute(graphs, P)
    assert not nx.get_node_attributes(graphs["may"], "community")


def test_slices_that_would_overwrite_each_other_are_refused():
    G, g = nx.path_graph(3), igraph.Graph.Ring(3)
    for shared in ([G, G], [g, g], [G, G.edge_subgraph(G.edges)]):
        with pytest.raises(ValueError, match="slices 0 and 1 are one graph"):
            ms.set_community_attribute(shared, range(6))


def test_wrong_graphs_are_named(graphs, P):
    with pytest.raises(ValueError, match="2 slices"):
        ms.set_community_attribute(graphs["may"], P)
    with pytest.raises(TypeError, match="slice 'may' is a ndarray"):
        ms.set_community_attribute([np.eye(3)] * 2, P)
