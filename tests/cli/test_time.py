"""From a raw log or a folder of waves to levels, states and change points."""

import io
from pathlib import Path

import pandas as pd
import pytest

import nx_multislice as ms


@pytest.fixture
def waves():
    Path("waves [1]").mkdir()
    for number, row in {9: "a,b", 10: "b,c"}.items():
        Path(f"waves [1]/wave{number}.csv").write_text(f"source,target\n{row}\n")


@pytest.mark.usefixtures("waves")
def test_a_pattern_is_expanded_in_natural_order(capsys):
    from nx_multislice.cli import main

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
