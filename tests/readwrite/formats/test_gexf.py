from datetime import datetime

import networkx as nx
import pytest

import nx_multislice as ms
from tests.readwrite.samples import DYNAMIC
from tests.readwrite.views import edges


def gexf(edges, nodes='<node id="a"/><node id="b"/><node id="c"/>'):
    graph = f"<graph><nodes>{nodes}</nodes><edges>{edges}</edges></graph>"
    return f'<gexf xmlns="http://gexf.net/1.3" version="1.3">{graph}</gexf>'


def test_weights_change_within_the_life_of_an_edge(saved):
    M = ms.read(saved(DYNAMIC, "n.gexf"))
    assert edges(M) == {("a", "b", 1): 2, ("a", "b", 2): 3, ("a", "b", 3): 7, ("b", "c", 3): 1}
    assert ("c", 1) not in M.node_slices


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ('timestamp="2000">', 'timestamps="&lt;[2000, 2005]&gt;">', {2000: 2, 2005: 1}),
        ('intervals="&lt;[1,2];[5,6]&gt;">', 'start="2" end="2">', {1: 1, 2: 2, 5: 1}),
        ('start="0.5" end="1.5">', 'start="1.5" end="Infinity">', {0.5: 1, 1.5: 1}),
        ('><spells><spell start="1" endopen="3"/></spells>', 'start="3">', {1: 1, 3: 1}),
        (
            'start="2020-01-01" end="2020-01-31">',
            'start="2020-01-20" end="2020-01-31">',
            {datetime(2020, 1, 1): 1, datetime(2020, 1, 20): 2},
        ),
    ],
)
def test_each_spelling_of_time(saved, first, second, expected):
    text = f'<edge source="a" target="b" {first}</edge><edge source="b" target="c" {second}</edge>'
    M = ms.read(saved(gexf(text), "n.gexf"))
    assert {name: M.slice_graph(name).size() for name in M.slices} == expected


def test_spells_in_windows(saved):
    text = '<edge source="a" target="b" start="2020-01-20" end="2020-03-01"/>'
    M = ms.read(saved(gexf(text + '<edge source="b" target="c" start="2020-02-10"/>')), window="MS")
    assert [M.slice_graph(name).size() for name in M.slices] == [1, 2, 2]
    assert M.slices[0] == datetime(2020, 1, 1)


def test_kinds_are_layers_and_a_mutual_edge_runs_both_ways(saved):
    text = '<edge source="a" target="b" kind="x" type="mutual"/>'
    M = ms.read(saved(gexf(text + '<edge source="a" target="b" kind="y" type="directed"/>')))
    assert set(edges(M)) == {("a", "b", "x"), ("b", "a", "x"), ("a", "b", "y")}


def test_a_static_file_gives_what_networkx_reads(tmp_path):
    graph = nx.karate_club_graph()
    graph.nodes[0].update(
        age=3, tall=True, viz={"size": 2.0, "color": {"r": 1, "g": 2, "b": 3, "a": 1}}
    )
    nx.write_gexf(graph, path := tmp_path / "n.gexf")
    found, expected = ms.read(path).slice_graph(0), nx.read_gexf(path, node_type=int)
    assert dict(found.nodes) == dict(expected.nodes)
    assert (nx.to_numpy_array(found) == nx.to_numpy_array(expected)).all()


def test_an_open_start_is_left_out(saved):
    text = '<edge source="a" target="b" start="2" end="3"/>'
    M = ms.read(saved(gexf(text + '<edge source="b" target="c" startopen="2" end="3"/>')))
    assert set(edges(M)) == {("a", "b", 2), ("a", "b", 3), ("b", "c", 3)}


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "GMT-08:00"])
def test_the_zone_of_the_graph(saved, zone):
    text = '<edge source="a" target="b" timestamp="2020-01-05T10:00:00"/>'
    text = gexf(text + '<edge source="b" target="c" timestamp="2020-01-05T18:00:00Z"/>')
    M = ms.read(saved(text.replace("<graph>", f'<graph timezone="{zone}">')))
    assert (M.slices, M.number_of_edges()) == ((datetime(2020, 1, 5, 10),), 2)
    with pytest.raises(ValueError, match="line 1: the time zone 'Mars' is not known"):
        ms.read(saved(text.replace("<graph>", '<graph timezone="Mars">')))


@pytest.mark.parametrize("key", ["timestamp", "start"])
def test_files_that_are_slices_go_by_their_own_times(saved, key):
    for name, year in {"a": 2021, "b": 2019, "c": 2020}.items():
        text = gexf(f'<edge source="a" target="b" weight="{year}"/>')
        path = saved(
            text.replace("<graph>", f'<graph mode="slice" {key}="{year}">'), f"{name}.gexf"
        )
    M = ms.read(path.parent)
    assert list(edges(M).items()) == [(("a", "b", year), year) for year in (2019, 2020, 2021)]
    assert (M.coupling.kind, ms.read(path).slices) == ("ordinal", (2020,))
