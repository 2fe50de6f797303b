import igraph as ig
import leidenalg
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_multislice as ms
from tests.oracles import HALVES, barbell

M = ms.temporal({"x": nx.path_graph("abc"), "y": nx.path_graph("cb")})
LABELS = [0, 0, 1, 1, 2]
GROUPS = [{("a", "x"), ("b", "x")}, {("c", "x"), ("c", "y")}, {("b", "y")}]
P = ms.Partition(M, LABELS)


def clustering(names, labels):
    return ig.VertexClustering(ig.Graph(len(names), vertex_attrs={"name": list(names)}), labels)


@pytest.mark.parametrize(
    "communities",
    [
        P,
        ms.Partition(ms.temporal({"y": nx.path_graph("bc"), "x": nx.path_graph("cba")}), GROUPS),
        GROUPS,
        [list(group) for group in reversed(GROUPS)],
        [*GROUPS, set()],
        dict(zip(M.node_slices, "ppqqr", strict=True)),
        pd.Series(LABELS, index=pd.MultiIndex.from_tuples(M.node_slices)),
        pd.Series(LABELS),
        np.array([7, 7, -1, -1, 10**12]),
        np.array([7, 7, 1, 1, 2], dtype=np.uint8),
        np.array([0.5, 0.5, 1, 1, 2]),
        np.array(list("ppqqr")),
        [[0, 0, 1], [1, 2]],
        [{"a": 0, "b": 0, "c": 1}, {"b": 2, "c": 1}],
        [clustering("abc", [0, 0, 1]), clustering("bc", [2, 1])],
        ig.VertexClustering(ig.Graph(5), LABELS),
        leidenalg.CPMVertexPartition(ig.Graph(5), LABELS),
        P.to_array(),
        P.to_pandas().iloc[::-1],
    ],
)
def test_every_form_of_communities(communities):
    assert ms.Partition(M, communities).membership.tolist() == LABELS


@pytest.mark.parametrize(
    "communities",
    [[{0, 1, 2}, {3, 4, 5}], [[0, 1, 2], [3, 4, 5]], dict(enumerate(HALVES)), HALVES, [HALVES]],
)
def test_plain_nodes_stand_for_node_slices_in_one_slice(communities):
    assert ms.Partition(barbell(), communities).membership.tolist() == HALVES


def test_one_list_of_all_nodes_is_one_community():
    assert len(ms.Partition(barbell(), [list(range(6))])) == 1


def test_nodes_that_look_like_node_slices():
    G = nx.grid_2d_graph(2, 2)
    rows = ms.Partition(G, [{(0, 0), (0, 1)}, {(1, 0), (1, 1)}])
    assert rows.membership.tolist() == [0, 0, 1, 1]
    assert ms.Partition(G, list(rows)) == rows
    assert ms.Partition(G, [{node: node[0] for node in G}]) == rows


@pytest.mark.parametrize(
    ("communities", "message"),
    [
        (GROUPS[:2], r"miss the node-slice \('b', 'y'\)"),
        ([0, 0, None, 1, 1], r"miss the node-slice \('c', 'x'\)"),
        (np.array([0, 0, np.nan, 1, 1]), r"miss the node-slice \('c', 'x'\)"),
        (np.array([[0, -1], [0, -1], [1, 1]]), r"miss the node-slice \('b', 'y'\)"),
        ([*GROUPS, {("a", "x")}], r"\('a', 'x'\) is listed more than once"),
        ([*GROUPS, {("a", "y")}], r"\('a', 'y'\) is not a"),
        ([{"a", "b"}, {"c"}], r"is not a \(node, slice\) pair"),
        ([0, 1], "2 labels for 5 node-slices"),
        ([[0, 0, 1]], "1 lists of labels for 2 slices"),
        ([[0, 0, 1], [1]], "1 labels for the 2 nodes of slice 'y'"),
    ],
)
def test_bad_communities_are_named(communities, message):
    with pytest.raises(ValueError, match=message):
        ms.modularity(M, communities)


def test_reading_a_partition():
    assert list(P) == GROUPS
    assert (len(P), P[-1], P.label("c", "y")) == (3, GROUPS[2], 1)
    assert P.slice("y") == [{"c"}, {"b"}]
    assert (P.shared, P.specific) == ({1: ("x", "y")}, {0: "x", 2: "y"})
    assert P.to_array().tolist() == [[0, -1], [0, 2], [1, 1]]
    assert P.to_pandas().iloc[3].to_dict() == {"node": "c", "slice": "y", "community": 1}
    with pytest.raises(ValueError, match="no slice 'z'"):
        P.slice("z")


def test_equality_ignores_settings():
    assert len({P, ms.Partition(M, GROUPS, omega=3), ms.Partition(M, [0] * 5)}) == 2
