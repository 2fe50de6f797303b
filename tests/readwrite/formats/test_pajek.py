import networkx as nx
import pytest

import nx_multislice as ms
from tests.readwrite.views import edges


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("*Edges\n1 2 2 c Blue\n2 3 c Red", {(1, 2, 0): 2, (2, 3, 0): 1}),
        ("*Arcs\n2 1 2\n*Edges\n2 3", {(2, 1, 0): 2, (2, 3, 0): 1, (3, 2, 0): 1}),
        ("*Arcslist\n3 1 2", {(3, 1, 0): 1, (3, 2, 0): 1}),
        ("*Matrix\n0 2 0\n2 0 0\n0 0 0", {(1, 2, 0): 2}),
    ],
)
def test_pajek(saved, body, expected):
    M = ms.read(saved(f"*Network n\n*Vertices 3 1\n{body}\n", "n.net"))
    assert (M.nodes, edges(M)) == ((1, 2, 3), expected)
    assert M.node_attribute("bipartite").tolist() == [0, 1, 1]


def test_times(saved):
    vertices = '1 "a [1]" [1-*]\n2 b 0.1 0.2 [1-3]\n3 c\n4 d [4]\n'
    path = saved(f"*Vertices 4\n{vertices}*Edges\n2 3\n1 2 5 [1-2]\n1 4 [4-*]\n", "n.net")
    M = ms.read(path)
    first = {("a [1]", "b", 1): 5, ("a [1]", "b", 2): 5, ("a [1]", "d", 4): 1}
    assert edges(M) == first | {("b", "c", time): 1 for time in (1, 2, 3)}
    assert [len(M.slice_graph(time)) for time in M.slices] == [3, 3, 3, 2]
    assert ms.read(path, window=2).slices == (1, 3)
    assert ms.read(path, slice=None).number_of_edges() == 3


def test_relations(saved):
    text = '*Vertices 3\n*Arcs :1 "work"\n1 2\n*Edges :2 "lunch"\n2 3 4\n*Arcs\n1: 3 1\n'
    M = ms.read(saved(text + '*Matrix :3 "kin"\n0 1 0\n0 0 0\n0 1 0\n', "n.net"))
    arcs = dict.fromkeys([(1, 2, "work"), (3, 1, "work"), (1, 2, "kin"), (3, 2, "kin")], 1)
    assert edges(M) == arcs | {(2, 3, "lunch"): 4}
    assert (M.directed.tolist(), M.coupling.kind) == ([True, False, True], "categorical")


def test_times_and_relations_call_for_a_choice(saved):
    path = saved("*Vertices 2\n*Arcs\n1: 1 2 1 [1]\n2: 1 2 1 [1,7]\n", "n.net")
    with pytest.raises(ValueError, match="slice='time' or slice='relation'"):
        ms.read(path)
    assert edges(ms.read(path, slice="time")) == {(1, 2, 1): 2, (1, 2, 7): 1}
    assert edges(ms.read(path, slice="relation")) == {(1, 2, 1): 1, (1, 2, 2): 1}


def test_project(saved):
    networks = "*Network one\n*Vertices 2\n*Edges\n1 2\n*Network two\n*Vertices 3\n*Edges\n2 3\n"
    path = saved(networks + "*Partition side\n*Vertices 3\n1\n1\n2\n", "n.paj")
    with pytest.warns(ms.InputWarning, match="'two'.* variable="):
        assert edges(ms.read(path)) == {(1, 2, 0): 1}
    M = ms.read(path, variable="two")
    assert (edges(M), M.node_attribute("side").tolist()) == ({(2, 3, 0): 1}, [1, 1, 2])


def test_a_label_ends_at_its_own_quote(tmp_path):
    graph = nx.Graph([("a b", "c")])
    graph.nodes["a b"]["colour"] = "light blue"
    nx.write_pajek(graph, tmp_path / "n.net")
    assert ms.read(tmp_path / "n.net").nodes == ("a b", "c")


def test_a_matrix_of_two_modes(saved):
    M = ms.read(saved("*Vertices 3 1\n*Matrix\n0 4\n", "n.net"))
    assert edges(M) == {(1, 3, 0): 4}


def test_a_minus_in_a_list_of_arcs(saved):
    M = ms.read(saved("*Vertices 3\n*Arcslist\n1 2 -3\n-2 3\n", "n.net"))
    assert edges(M) == {(1, 2, 0): 1, (1, 3, 0): 1, (2, 3, 0): 1}
