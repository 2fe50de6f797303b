"""From a raw log or a folder of waves to levels, states and change points."""

import io
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_multislice as ms
from nx_multislice.cli import main
from tests.inference.slices.planted import groups, stream


def test_one_command_takes_a_log_to_a_report(run):
    rng = np.random.default_rng(0)
    a, b = groups(rng, 60), groups(rng, 60)
    log = pd.DataFrame(stream([a, b, a], 86400, 30, rng))
    log["time"] = pd.Timestamp("2024-03-04") + pd.to_timedelta(log.time.astype(int), unit="s")
    log.to_csv("contacts.csv", index=False)
    out, err = run("infer contacts.csv --window auto --seed 0 --html report.html")
    assert "chose window='day' because" in err
    assert "3 slices in 2 states, 2 change points" in err
    page = Path("report.html").read_text(encoding="utf-8")
    periods = json.loads(page.split('id="content">')[1].split("</script>")[0])["periods"]
    assert (periods["states"], periods["changes"]) == ([0, 1, 0], [1, 2])
    days = pd.read_csv(io.StringIO(out)).pivot(index="node", columns="slice", values="community")
    assert (days.iloc[:, 0] == days.iloc[:, 2]).mean() > 0.95
    assert "--window auto" in run("info contacts.csv")[1]


def test_each_level_has_a_column(run):
    fine = np.arange(240) // 20
    coarse = fine // 4
    chances = 0.005 + 0.1 * (coarse == coarse[:, None]) + 0.6 * (fine == fine[:, None])
    edges = np.triu(np.random.default_rng(0).random((2, 240, 240)) < chances, 1)
    ms.save(ms.temporal([1.0 * (each | each.T) for each in edges]), "M.npz")
    out, err = run("infer M.npz --seed 0")
    table = pd.read_csv(io.StringIO(out))
    assert list(table.columns[3:]) == ["confidence", "level_0", "level_1"]
    assert (table.level_0.tolist(), table.level_1.tolist()) == ([*coarse] * 2, [*fine] * 2)
    assert "Found 2 levels: level_0 has 3 communities" in err
    assert "level_1" in json.loads(run("infer M.npz --seed 0 --to json")[0])["rows"][0]


def test_one_label_per_node(run):
    before = nx.barbell_graph(8, 0)
    after = nx.relabel_nodes(before, {0: 15, 15: 0})
    ms.save(ms.temporal([before] * 3 + [after] * 2), "M.npz")
    for flag, most in (("", 2), ("--one-label-per-node", 1)):
        table = pd.read_csv(io.StringIO(run(f"infer M.npz --seed 0 {flag}")[0]))
        assert table.groupby("node").community.nunique().max() == most


@pytest.fixture
def waves():
    Path("waves [1]").mkdir()
    for number, row in {9: "a,b", 10: "b,c"}.items():
        Path(f"waves [1]/wave{number}.csv").write_text(f"source,target\n{row}\n")


@pytest.mark.usefixtures("waves")
def test_a_pattern_is_expanded_in_natural_order(capsys):
    assert main(["convert", "waves [1]/*.csv", "all.csv"]) == 0
    assert pd.read_csv("all.csv").source.tolist() == ["a", "b"]
    # The second file that a pattern matches is not taken for the output.
    assert main(["convert", "waves [1]/*.csv"]) == 1
    assert main(["detect", "waves [1]/*.csv", "-o", "waves [1]/wave9.csv"]) == 1
    assert "it is the input" in capsys.readouterr().err


def test_a_pattern_without_files_is_an_error(run):
    assert run("info waves/*.csv", status=1)[1] == "error: no file matches waves/*.csv\n"


def test_a_file_named_like_a_pattern_is_read(run):
    Path("ties.csv").rename("ties[1].csv")
    Path("ties1.csv").write_text("source,target\nx,y\n")
    assert "nodes        6 " in run("info ties[1].csv")[0]


def test_gexf_for_a_timeline(run):
    run("detect ties.csv --dynamic -o ties.gexf")
    assert Path("ties.gexf").read_text(encoding="utf-8").count("<node ") == 6
    assert "GEXF" in run("detect ties.csv --dynamic", status=1)[1]


def test_a_saved_file_heeds_the_limits(run):
    ms.save(ms.read("ties.csv"), "M.npz")
    assert "--max-slices" in run("info M.npz --max-slices 1", status=1)[1]


def test_lart_says_when_it_used_a_sketch(run):
    out, err = run("lart ties.csv --sketch --seed 0")
    assert (len(pd.read_csv(io.StringIO(out))), "sketch" in err) == (12, True)
