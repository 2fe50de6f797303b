import random
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_multislice as ms
from tests.readwrite.views import edges

TIMED = "1 2 1 100\n2 3 1 160\n1 3 1 220\n4 1 1 400\n"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (TIMED, "n.edges"),
        ("1 2 100\n2 3 160\n1 3 220\n4 1 400\n", "n.txt"),
        (re.sub(r" (\d+\n)", r"\t\1", TIMED), "n.edges"),
        ("source target weight\ttime\n" + re.sub(r" (\d+\n)", r"\t\1", TIMED), "n.txt"),
    ],
)
def test_times_in_the_last_column(saved, text, name):
    M = ms.read(saved(text, name), window=200)
    assert set(edges(M)) == {(1, 2, 100), (2, 3, 100), (1, 3, 100), (1, 4, 300)}


def test_a_suffix_is_only_a_hint(saved):
    M = ms.read(saved(TIMED, "n.edges"))
    assert edges(M) == {(1, 2, 100): 1, (2, 3, 160): 1, (1, 3, 220): 1, (1, 4, 400): 1}


@pytest.mark.parametrize("letters", ["uvs", "suv", "uvws", "uvsw", "suvw", "uvw"])
@pytest.mark.parametrize("suffix", ["txt", "edges"])
@pytest.mark.parametrize("names", [(1, 2, 3), ("work", "kin", "club"), (2019, 2020, 2021)])
def test_columns_in_any_usual_order(saved, letters, suffix, names):
    rng = random.Random(letters)
    expected = {
        (*sorted(pair, key=str), name): rng.choice([0.5, 1, 2.25]) if "w" in letters else 1
        for name in (names if "s" in letters else [0])
        for pair in nx.gnm_random_graph(20, 40, rng).edges
    }
    rows = (dict(zip("uvsw", (*key, w), strict=True)) for key, w in expected.items())
    text = "\n".join(" ".join(str(row[letter]) for letter in letters) for row in rows)
    assert edges(ms.read(saved(text, f"n.{suffix}"), coupling="ordinal")) == expected


@pytest.mark.parametrize("n_rows", [100, 200, 1000])
def test_small_weights_are_no_layers_just_because_rows_repeat(saved, n_rows):
    rng = random.Random(0)
    rows = ((*rng.sample(range(30), 2), rng.randint(1, 5)) for _ in range(n_rows))
    with pytest.raises(ValueError, match="node, node, weight: pass"):
        ms.read(saved("\n".join(" ".join(map(str, row)) for row in rows)))


def test_names_beside_numbered_nodes_are_layers(saved):
    rows = "1 2 kin 0.5\n1 3 kin 2\n1 3 job 1\n2 3 job 1.5\n2 4 kin 1\n2 1 job 3\n"
    assert ms.read(saved(rows, "n.edges")).slices == ("kin", "job")


@pytest.mark.parametrize("options", [{}, {"source": 0}, {"source": 0, "target": 1}])
def test_the_readings_that_remain_come_with_options_that_select_them(saved, options):
    path = saved("a b 2\nb c 1\n")
    with pytest.raises(ValueError, match=r"It begins\n +a  b  2") as caught:
        ms.read(path, **options)
    found = []
    for advice in re.findall(r": pass (.*=\w+)", str(caught.value)):
        further = {
            k: None if v == "None" else int(v) for k, v in re.findall(r"(\w+)=(\w+)", advice)
        }
        found.append(edges(ms.read(path, **options, **further)))
    assert {("a", "b", 0): 2, ("b", "c", 0): 1} in found
    assert {("a", "b", 2): 1, ("b", "c", 1): 1} in found


def test_times_of_events_call_for_a_window(saved):
    path = saved("".join(f"{n % 7} {n % 5 + 2} {20 * n}\n" for n in range(100)))
    with pytest.raises(ValueError, match=r"100 times .* window=.*, pass slice=None, weight=None"):
        ms.read(path)
    with pytest.warns(ms.InputWarning, match="rises as times do"):
        ms.read(path, slice=None)


@pytest.mark.parametrize(
    ("text", "options", "settling"),
    [
        ("1 2 {'time': 1}\n1 2 {'time': 2}\n", {}, {"slice": None}),
        ("# Directed graph: mail\n1 2\n", {}, {"directed": True}),
        ("5 5\n1 2\n2 3\n3 4\n4 5\n5 1\n", {}, {"header": True}),
        ("from,to,layer,time\na,b,x,1\na,b,y,2\n", {"window": 5}, {"time": "time"}),
    ],
)
def test_a_defensible_reading_is_kept_with_a_warning(saved, text, options, settling):
    ((name, value),) = settling.items()
    with pytest.warns(ms.InputWarning, match=f"edges.csv: .*{name}={value!r}"):
        ms.read(saved(text), **options)
    assert ms.read(saved(text), **options, **settling).number_of_edges()


def test_an_unknown_header_is_no_edge(saved):
    path = saved("giver,taker,how\n" + "a,b,x\nb,c,x\nc,a,x\na,b,y\nc,b,y\nb,a,y\n" * 2)
    with pytest.raises(ValueError, match="header=True"):
        ms.read(path)


@pytest.mark.parametrize(
    "header", ["source,target,2019,2020", "exporter,importer,2019,2020", "from,to,Y2019,Y2020"]
)
def test_a_column_for_each_year(saved, header):
    M = ms.read(saved(f"{header}\na,b,1,2\nb,c,0,3\nc,d,,NA\n"))
    first, second = M.slices
    assert edges(M) == {("a", "b", first): 1, ("a", "b", second): 2, ("b", "c", second): 3}
    assert (str(first)[-4:], M.nodes, M.coupling.kind) == ("2019", ("a", "b", "c"), "ordinal")


def test_ends_whose_names_are_a_pair(saved):
    M = ms.read(saved("season,home_team,away_team,venue\n2020,a,b,x\n"))
    assert edges(M) == {("a", "b", 2020): 1}


@pytest.mark.parametrize("names", [("cafe\u0301", "caf\xe9"), ("night bus", "night\xa0bus")])
def test_one_layer_in_two_spellings(saved, names):
    assert ms.read(saved("from,to,layer\na,b,{}\nb,c,{}\n".format(*names))).slices == names[:1]


def test_a_relation_between_its_ends(saved):
    M = ms.read(saved("a pp b\nb pp c\nc pp d\na pp d\na pd c\nc pd d\ne pd b\nd pd b\n", "n.sif"))
    assert (M.nodes, M.slices) == (tuple("abcde"), ("pp", "pd"))


def test_the_numbers_that_pandas_puts_above_columns_are_no_edge(saved):
    frame = pd.DataFrame([("a", "b"), ("b", "c")])
    for index in (True, False):
        assert ms.read(saved(frame.to_csv(index=index))).nodes == ("a", "b", "c")


@pytest.mark.parametrize("width", [4, 30])
def test_signals_are_not_taken_for_contacts(saved, width):
    text = pd.DataFrame(np.random.default_rng(0).random((9, width))).to_csv(header=False)
    with pytest.raises(ValueError, match="format='timeseries'"):
        ms.read(saved(text), window=3)


@pytest.mark.parametrize("graph", [nx.star_graph(9), nx.path_graph(4), nx.complete_graph(4)])
@pytest.mark.parametrize("row", ["{s} {u} {v} {n}", "{u} {s} {v} {s} {n}"])
def test_layers_of_regular_graphs_with_rising_weights_stay_layers(saved, graph, row):
    listed = [(u, v, s) for s in (1, 2, 3) for u, v in graph.edges]
    text = "\n".join(row.format(u=u, v=v, s=s, n=n) for n, (u, v, s) in enumerate(listed, 1))
    assert list(edges(ms.read(saved(text, "n.edges")))) == listed
