"""Inference, pages, the account of a reading, and the optimiser's controls."""

import io
import json
import re
from dataclasses import fields
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import typer

import nx_multislice as ms
from nx_multislice.cli.commands import app
from nx_multislice.readwrite import read_report
from nx_multislice.readwrite.options import Options


def table(text):
    return pd.read_csv(io.StringIO(text))


def write_cliques(path, cliques_by_year):
    rows = [
        f"{u},{v},{year}\n"
        for year, cliques in cliques_by_year.items()
        for clique in cliques
        for u, v in nx.complete_graph(clique).edges
    ]
    Path(path).write_text("from,to,year\n" + "".join(rows))


def test_infer_gives_the_library_s_result(run):
    ms.save(M := ms.generators.benchmark(40, 3, 3, mixing=0.2, seed=0)[0], "M.npz")
    out, err = run("infer M.npz --seed 0 --save P.npz --plot P.png")
    P = ms.infer_communities(M, seed=0)
    levels = {f"level_{n}": level.membership for n, level in enumerate(P.levels)}
    pd.testing.assert_frame_equal(table(out), P.to_pandas().assign(**levels), check_dtype=False)
    assert f"resolution {P.resolution:.4g}" in err
    assert np.array_equal(ms.load("P.npz").confidence, P.confidence)
    assert table(run("infer M.npz --communities 2")[0])["community"].nunique() == 2
    run("champ M.npz --initial P.npz --runs 5 --save R.npz")
    assert ms.load("R.npz").ensemble.n_runs == P.landscape.ensemble.n_runs + 5


@pytest.mark.parametrize("command", ["infer", "detect", "champ --runs 10", "lart"])
def test_the_page_is_that_of_the_result(run, command):
    out, err = run(f"{command} ties.csv --html page.html --save result.npz")
    assert len(table(out))
    assert "Wrote page.html" in err

    def content(html):
        return json.loads(html.split('id="content">')[1].split("</script>")[0]) | {"figures": None}

    result = ms.load("result.npz")
    states = ms.compare_slices(result.graph) if command == "infer" else None
    expected = ms.plot.interactive(result, states=states).html
    assert content(Path("page.html").read_text(encoding="utf-8")) == content(expected)


def test_every_command_tells_how_it_read_the_file(run):
    Path("calls.csv").write_text("from,to,year,note\na,b,1,x\na,b,1,y\nb,c,2,z\n")
    report = read_report("calls.csv")
    shown = run("info calls.csv")[0]
    assert all(fact in shown for fact in report.facts.values())
    assert all(word in shown for word in ("table", "from", "year", "note", "undirected"))
    for command in ("detect", "lart", "cliques", "convert -o calls.mpx"):
        assert run(f"{command} calls.csv")[1].splitlines()[0] == report.summary


@pytest.mark.parametrize("weights", ["1,0.01", "2=0.01", "2=1,1=100"])
def test_slice_weights_decide_between_slices_that_are_tied_together(run, weights):
    write_cliques("two.csv", {1: ["abc", "def"], 2: ["ad", "be", "cf"] * 9})

    def groups(options):
        found = table(run(f"detect two.csv --omega inf --seed 0 {options}")[0])
        return sorted(
            "".join(sorted(set(nodes))) for _, nodes in found.groupby("community")["node"]
        )

    assert groups("") == ["ad", "be", "cf"]
    assert groups(f"--slice-weights {weights}") == ["abc", "def"]


def test_sizes_iterations_and_the_asymmetric_null_model(run):
    def sizes(options):
        return table(run(f"detect ties.csv --seed 0 {options}")[0])["community"].value_counts()

    assert sizes("--min-community-size 7").tolist() == [12]
    assert sizes("--max-community-size 4").max() <= 4
    assert sizes("--n-iterations -1").tolist() == [6, 6]
    assert "--n-iterations" in run("detect ties.csv --n-iterations 0.5", 2)[1]
    Path("signed.csv").write_text("from,to,weight\na,b,1\nc,d,1\nb,c,-1\n")
    result = json.loads(run("detect signed.csv --null-model asymmetric --to json")[0])
    # Q⁺ is 1/2, Q⁻ is -1/2, and a third of all weight is negative.
    assert result["modularity"] == pytest.approx(1 / 2 + 1 / 6)


def test_automatic_ranges(run):
    options = "--resolution auto --omega auto --runs 10 --seed 0 --n-iterations -1"
    run(f"champ ties.csv {options} --save R.npz --plot R.png --color-by description_length")
    R = ms.explore(ms.read("ties.csv"), resolution="auto", omega="auto", n_runs=10, seed=0)
    assert ms.load("R.npz").parameters == R.parameters


@pytest.mark.parametrize(("option", "suffix"), [("-o", "csv"), ("-o", "tsv"), ("--save", "npz")])
def test_rolling_windows_keep_their_numbers(run, option, suffix):
    old, new, newer = ["=a", "b", "c"], "ghi", "jkl"
    write_cliques("1.csv", {1: [old, "def"], 2: [old, "def"]})
    write_cliques("2.csv", {2: [new, "def", old], 3: [new, "def", old]})
    write_cliques("3.csv", {3: [newer, new, "def"], 4: [newer, new, "def"]})
    run(f"detect 1.csv {option} found-1.{suffix}")
    run(f"detect 2.csv --initial found-1.{suffix} {option} found-2.{suffix}")
    found = table(run(f"detect 3.csv --initial found-2.{suffix}")[0])
    assert found.groupby("node")["community"].agg(set)[["d", "g", "j"]].tolist() == [{1}, {2}, {3}]


def test_compile_names_the_cache(run, monkeypatch):
    monkeypatch.setattr("nx_multislice.precompile.precompile", lambda: Path("kernels"))
    assert run("compile") == ("", "Compiled code is in kernels\n")


def test_each_reading_that_an_error_offers_can_be_pasted(run):
    rows = np.random.default_rng(0).integers(1, 6, (60, 4))
    np.savetxt("unclear.txt", rows, fmt="%d")
    offers = re.findall(r"--source \d(?: --[a-z-]+ \w+)+", run("info unclear.txt", 1)[1])
    assert len(offers) > 1
    assert len({run(f"info unclear.txt {offer}")[0] for offer in offers}) == len(offers)


def test_every_option_of_read_has_a_flag():
    flags = {option.name for option in typer.main.get_command(app).commands["info"].params}
    assert {field.name for field in fields(Options)} <= flags
