import networkx as nx
import pytest

import nx_multislice as ms
from tests.readwrite.views import edges


def written(tmp_path, graph):
    nx.write_graphml(graph, tmp_path / "n.graphml")
    return tmp_path / "n.graphml"


def test_layers_become_slices(tmp_path):
    graph = nx.MultiGraph([("a", "b", {"layer": "x"}), ("b", "c", {"layer": "y", "weight": 2})])
    path = written(tmp_path, graph)
    M = ms.read(path)
    assert (edges(M), M.coupling.kind) == ({("a", "b", "x"): 1, ("b", "c", "y"): 2}, "categorical")
    assert ms.read(path, slice=None).slices == (0,)


def test_what_may_be_a_time_is_told(tmp_path):
    path = written(tmp_path, nx.Graph([("a", "b", {"time": 1}), ("b", "c", {"time": 15})]))
    with pytest.warns(ms.InputWarning, match="slice='time'"):
        assert ms.read(path).slices == (0,)
    assert ms.read(path, slice="time").slices == (1, 15)
    assert ms.read(path, window=10).slices == (1, 11)


def test_each_graph_is_a_slice_with_the_default_weight(saved):
    key = '<key id="w" for="edge" attr.name="weight" attr.type="int"><default>4</default></key>'
    edge = '<edge id="e" source="a" target="b"/>'
    graphs = "".join(f'<graph id="t{n}" edgedefault="directed">{edge * n}</graph>' for n in (1, 2))
    M = ms.read(saved(f"<graphml>{key}{graphs}</graphml>", "n.xml"))
    assert edges(M) == {("a", "b", "t1"): 4, ("a", "b", "t2"): 8}


def test_nested_graphs_are_not_lost(saved):
    inner = '<graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph>'
    path = saved(f'<graphml><graph><node id="g">{inner}</node></graph></graphml>', "n.graphml")
    with pytest.warns(ms.InputWarning, match="nested"):
        assert edges(ms.read(path)) == {("a", "b", 0): 1}


def test_names_that_igraph_took_from_networkx(tmp_path):
    igraph = pytest.importorskip("igraph")
    for suffix in ("graphml", "gml"):
        igraph.Graph.from_networkx(nx.path_graph([7, 3])).write(str(tmp_path / f"n.{suffix}"))
        assert ms.read(tmp_path / f"n.{suffix}").nodes == (7, 3)


def graphml(edges, keys=""):
    nodes = '<node id="a"/><node id="b"/><node id="c"/>'
    return f'<graphml>{keys}<graph edgedefault="undirected">{nodes}{edges}</graph></graphml>'


@pytest.mark.parametrize(
    "key", ['id="w" for="all" attr.name="weight"', 'id="w" attr.name="weight"', 'id="weight"']
)
def test_the_default_of_a_key_for_all_elements(saved, key):
    keys = f'<key {key} attr.type="double"><default>5</default></key>'
    M = ms.read(saved(graphml('<edge source="a" target="b"/>', keys)))
    assert edges(M) == {("a", "b", 0): 5}


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("true", "false")])
def test_each_edge_may_have_its_own_direction(saved, yes, no):
    arc = f'<edge source="b" target="a" directed="{yes}"/>'
    assert edges(ms.read(saved(graphml(arc)))) == {("b", "a", 0): 1}
    M = ms.read(saved(graphml(f'{arc}<edge source="b" target="c" directed="{no}"/>')))
    assert set(edges(M)) == {("b", "a", 0), ("b", "c", 0), ("c", "b", 0)}
