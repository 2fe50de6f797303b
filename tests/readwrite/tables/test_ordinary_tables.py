"""Tables as pandas, R, Gephi and NodeXL write them."""

from datetime import datetime

import pandas as pd
import pytest

import nx_multislice as ms
from tests.readwrite.views import attribute, edges

TIES = pd.DataFrame({"source": [*"ab"], "target": [*"bc"], "weight": [2, 3]})


@pytest.mark.parametrize(
    "text",
    [
        TIES.to_csv(sep="\t"),
        TIES.reset_index().to_csv(),
        '"source" "target" "weight"\n"1" "a" "b" 2\n"2" "b" "c" 3\n',
        "source\ttarget\tweight\nr1\ta\tb\t2\nr2\tb\tc\t3\n",
        '"giver" "taker" "weight"\n"1" "a" "b" 2\n"2" "b" "c" 3\n',
        '"","X","from","to","weight"\n"1",1,"a","b",2\n"2",2,"b","c",3\n',
        ",,Visual Properties,,Labels,Do Not Edit,Other Columns\n"
        "Vertex 1,Vertex 2,Color,Width,Label,ID,Edge Weight\na,b,,,,3,2\nb,c,,,,4,3\n",
    ],
)
def test_indexes_and_titles_are_no_edges(saved, text):
    assert edges(ms.read(saved(text))) == {("a", "b", 0): 2, ("b", "c", 0): 3}


@pytest.mark.parametrize(
    ("header", "row"), [("u,i,ts", "1,5,7"), ("t,i,j,k,v,q", "7,1,5,1,1,1"), ("t,u,v,i", "7,1,5,x")]
)
def test_letters_that_go_together_are_the_ends(saved, header, row):
    assert edges(ms.read(saved(f"{header}\n{row}\n"))) == {(1, 5, 7): 1}


def test_users_and_items_that_count_from_one(saved):
    M = ms.read(saved("u,i,ts\n1,1,0\n1,2,0\n"), bipartite=True)
    sides = {node: side for (node, _), side in attribute(M, "bipartite").items()}
    assert sides == {("source", 1): 0, ("target", 1): 1, ("target", 2): 1}


def test_ids_that_pandas_made_floats(saved):
    M = ms.read(saved("source,target,year\n1,2.0,2020\n2,3.0,2020.0\n3,1.0,2020\n"))
    assert edges(M) == {(1, 2, 2020): 1, (2, 3, 2020): 1, (1, 3, 2020): 1}
    M = ms.read([saved("1 2", "1.txt"), saved("1.0 2.0", "2.txt")])
    assert (M.nodes, M.number_of_couplings()) == ((1, 2), 2)


def test_names_as_numbers_or_as_text(saved):
    path = saved("source,target\n7,8\n07,8\n8,x\n")
    assert edges(ms.read(path, node_type="number")) == {("7", "8", 0): 2, ("8", "x", 0): 1}
    assert ms.read(path, node_type="text").nodes == ("7", "8", "07", "x")


@pytest.mark.parametrize("rows", ["20 1 2 3\n40 2 3 5\n", "20\t1\t2\t3\n40\t2\t3\t5\n"])
@pytest.mark.parametrize("options", [{}, {"time": 0}, {"format": "sociopatterns"}])
def test_weights_after_time_node_node_count(saved, rows, options):
    assert edges(ms.read(saved(rows), window=60, **options)) == {(1, 2, 20): 3, (2, 3, 20): 5}


@pytest.mark.parametrize("row", ["1,,1,1", "1,NA,1,1", "1,3,,1", "1,3,NA,1", "1,3,1,", "1,3,1,n/a"])
def test_rows_that_lack_a_value_can_be_left_out(saved, row, either_reader):
    path = saved(f"source,target,day,weight\n1,2,1,2\n{row}\n2,3,2,0.5\n")
    report = ms.read_report(path, nan_policy="omit")
    assert edges(report.graph) == {(1, 2, 1): 2, (2, 3, 2): 0.5}
    assert report.facts["changes"] == "1 row lacks a value, and is left out"
    with pytest.raises(ValueError, match=r"line 3: .*nan_policy='omit'"):
        ms.read(path, nan_policy="raise")


def test_ties_that_last(saved):
    path = saved("source,target,start,end\na,b,0,3\nb,c,1,2\na,c,2,\n")
    expected = {("a", "b", 0), ("a", "b", 1), ("a", "b", 2), ("b", "c", 1), ("a", "c", 2)}
    assert edges(ms.read(path, time="start", until="end", window=1)) == dict.fromkeys(expected, 1)
    assert set(edges(ms.read(path, until="end", window=1))) == expected
    bare = saved("a b 0 3\nb c 1 2\na c 2 3\n", "bare.txt")
    assert set(edges(ms.read(bare, time=2, until=3, window=1))) == expected


def test_ties_that_last_between_dates(saved):
    path = saved("from,to,since,until\na,b,31.01.2024,01.03.2024\nb,c,15.02.2024,NA\n")
    M = ms.read(path, time="since", until="until", window="MS", end="2024-04-01")
    assert {s.month: M.slice_graph(s).size() for s in M.slices} == {1: 1, 2: 2, 3: 1}


YEARS = {("a", "b", 2019): 1, ("a", "b", 2020): 1, ("b", "c", 2020): 1}
CHANGING = {("a", "b", 2019): 2, ("a", "b", 2020): 0.5, ("b", "c", 2020): 3}


@pytest.mark.parametrize(
    ("titles", "first", "second", "expected"),
    [
        ("timeset", '"<[2019.0, 2020.0]>"', "<[2020.0]>", YEARS),
        ("timeset", '"<[2019.0, 2020.0]>"', '"<[2020.0, 2020.0]>"', YEARS),
        ("Interval", '"<[2019.0, 2021.0)>"', '"<(2019.0, 2021.0)>"', YEARS),
        ("Weight", '"<[2019.0, 2.0]; [2020.0, 0.5]>"', '"<[2020.0, 3.0]>"', CHANGING),
        (
            "timeset,Weight",
            '"<[2019.0, 2020.0]>","<[2019.0, 2019.0, 2.0]; [2020.0, 2020.0, 0.5]>"',
            '"<[2020.0, 2020.0]>","<[2020.0, 2020.0, 3.0]>"',
            CHANGING,
        ),
        (
            "timeset,Weight",
            "<[2019-01-01T00:00:00.000Z]>,2",
            "<empty>,3",
            {("a", "b", datetime(2019, 1, 1)): 2, ("b", "c", datetime(2019, 1, 1)): 3},
        ),
    ],
)
def test_gephis_sets_of_times(saved, titles, first, second, expected):
    text = f"Source,Target,Type,Id,{titles}\na,b,Undirected,0,{first}\nb,c,Undirected,1,{second}\n"
    assert edges(ms.read(saved(text))) == expected


def test_a_pair_of_times_is_an_interval_or_two_moments(saved):
    path = saved('Source,Target,timeset\na,b,"<[1.0, 3.0]>"\n')
    assert ms.read(path, window=1).slices == (1, 2, 3)
    assert ms.read(path, window=1, until=None).slices == (1, 3)
