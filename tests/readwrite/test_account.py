import pytest

import nx_multislice as ms
from tests.readwrite.views import edges


def test_roles_and_a_row_of_weight_zero(saved):
    report = ms.read_report(saved("source,target,rating,year,note\na,b,0,1,x\nb,c,3,1,y\n"))
    for text in (str(report), report.summary):
        assert "'rating' is the weight" in text
        assert "1 row of weight 0 is no edge" in text
        assert "column 'note'" in text
        assert "undirected" in text
    assert "\n" not in report.summary
    assert edges(report.graph) == {("b", "c", 1): 3}


def test_the_changes_in_several_files_add_up(saved):
    saved("About", "README.md")
    for number in (1, 2):
        folder = saved("é b\nb é\nb b\n".encode("cp1252"), f"{number}.txt").parent
    facts = ms.read_report(folder).facts
    assert facts["changes"] == "2 rows repeat an edge, and add to it"
    assert (facts["loops"], facts["unused"]) == ("2, kept", "file 'README.md'")
    assert facts["text"] == "cp1252, blanks between cells, no header"


def test_edges_that_are_listed_both_ways(saved):
    facts = ms.read_report(saved("1 1 2 3\n1 2 1 3\n", "n.edges")).facts
    assert facts["changes"] == "1 edge is listed both ways, and counts once"


def test_a_warning_points_at_the_caller_and_is_in_the_account(saved):
    with pytest.warns(ms.InputWarning) as caught:
        report = ms.read_report(saved("# Directed graph\n1 2\n"))
    assert [warning.filename for warning in caught] == [__file__]
    assert "directed=True" in report.facts["in doubt"]


def test_names_that_look_alike_stay_apart_and_are_listed(saved):
    report = ms.read_report(saved("from,to,layer\nAnn,Bo,work\nANN,Bo.,Work\n", "ties.csv"))
    assert (len(report.graph.nodes), len(report.graph.slices)) == (4, 2)
    for pair in ("'Ann' and 'ANN'", "'Bo' and 'Bo.'", "'work' and 'Work'"):
        assert pair in report.facts["names"]
        assert pair in report.summary
    assert "names" not in ms.read_report(saved("from,to\na,A\nAnn,Bo\n", "clean.csv")).facts


def test_marks_of_missing_values_and_wide_letters_are_listed(saved):
    text = "source,target,year\nPeru,NA,2020\nAnna,Ａｎｎａ,2020\n"
    report = ms.read_report(saved(text), nan_policy="omit")
    assert len(report.graph.nodes) == 4
    assert "missing value, but kept as a name: 'NA'" in report.summary
    assert "'Anna' and 'Ａｎｎａ'" in report.summary


def test_every_unused_column_is_listed(saved):
    titles = [f"note {letter}" for letter in "abcdefghijklmnopqrst"]
    text = f"source,target,year,{','.join(titles)}\na,b,1{',x' * 20}\n"
    assert ms.read_report(saved(text)).facts["unused"] == ", ".join(f"column {t!r}" for t in titles)


@pytest.mark.parametrize(("column", "kind"), [("year", "ordinal"), ("layer", "categorical")])
def test_the_summary_names_the_coupling(saved, column, kind):
    assert f"{kind} coupling" in ms.read_report(saved(f"u,v,{column}\na,b,1\na,b,2\n")).summary
