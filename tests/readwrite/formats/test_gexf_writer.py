from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest

import nx_multislice as ms
from tests.readwrite.views import attribute, edges, everything

ROWS = [("a", "b", 0), ("b", "c", 1), ("a", "b", 1), ("a", "a", 12), ("<é>", "b", 31)]


def events(time, **options):
    return ms.from_events([(u, v, time(t)) for u, v, t in ROWS], **options)


def at(origin, unit):
    return lambda count: pd.Timestamp(origin) + pd.Timedelta(count, unit)


NETWORKS = {
    "numbers": lambda: events(int, window=10),
    "fractions": lambda: events(lambda t: t / 8, window=0.75, directed=True),
    "overlapping and empty": lambda: events(int, window=7, step=5, keep_empty=True, end=50),
    "Unix times": lambda: events(lambda t: t + 1_700_000_000, window=10),
    "hours": lambda: events(at("2024-01-01 08:00", "h"), window="1h"),
    "local days": lambda: events(at("2024-03-20 00:00+01:00", "D"), window="D"),
    "milliseconds": lambda: events(at("2024-01-01", "ms"), window="10ms"),
    "one slice": lambda: events(int, window=100),
    "layers": lambda: ms.multiplex({"x--y": nx.path_graph(3), "a": nx.empty_graph(4)}),
    "both directions": lambda: ms.temporal([nx.Graph([(0, 0), (0, 1)]), nx.DiGraph([(1, 0)])]),
    "signs": lambda: ms.from_edgelist([(1, 2, 2020, -0.1), (1, 2, 2021, 1e-9), (2, 3, 2025, 3)]),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_the_network_and_its_communities_come_back(tmp_path, name):
    M, path = NETWORKS[name](), tmp_path / "n.gexf"
    M = M.with_node_attributes({"label": {node: f"{node}!" for node in M.nodes}})
    ms.write(M, path, dynamic=True)
    assert everything(ms.read(path)) == everything(M)
    P = ms.Partition(M, [place % 3 for place in range(M.number_of_node_slices())])
    ms.write(P, path, dynamic=True)
    back = ms.read(path)
    assert attribute(back, "community") == dict(zip(M.node_slices, P.membership, strict=True))
    assert attribute(back, "label") == attribute(M, "label")


def test_networkx_finds_each_node_once_with_its_communities(tmp_path):
    M = events(int, window=10)
    P = ms.Partition(M, {(node, s): s > 0 for node, s in M.node_slices})
    ms.write(P, tmp_path / "n.gexf", dynamic=True)
    graph = nx.read_gexf(tmp_path / "n.gexf")
    assert set(graph) == set(M.nodes)
    assert graph.nodes["b"]["community"] == [(0, 0, 9), (1, 30, 39)]
    assert graph.nodes["b"]["spells"] == [(0, 9), (30, 39)]
    assert graph.edges["a", "b"]["spells"] == [(0, 9)]


@pytest.mark.parametrize("name", ["numbers", "fractions", "hours"])
def test_the_times_alone_give_the_slices(tmp_path, name):
    M, path = NETWORKS[name](), tmp_path / "n.gexf"
    ms.write(M, path, dynamic=True)
    ElementTree.parse(path).write(path)  # without its comment, as Gephi would save it
    assert edges(ms.read(path)) == edges(M)


def test_what_dynamic_gexf_cannot_hold(tmp_path):
    M = events(int, window=1, coupling=ms.coupling.ordinal(2))
    with pytest.warns(UserWarning, match="cannot hold the coupling"):
        ms.write(M, tmp_path / "n.gexf", dynamic=True)
    with pytest.raises(ValueError, match="only to GEXF"):
        ms.write(M, tmp_path / "n.csv", dynamic=True)
