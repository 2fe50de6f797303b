import io

import networkx as nx
import pandas as pd
import pytest

import nx_multislice as ms
from tests.signals import scan


@pytest.fixture
def study(tmp_path):
    """A BIDS folder of five short scans, of which the last is cut off within a row."""
    for number in range(1, 6):
        folder = tmp_path / "study" / f"sub-0{number}" / "func"
        folder.mkdir(parents=True)
        path = folder / f"sub-0{number}_task-rest_timeseries.tsv"
        signals = pd.DataFrame(scan(number, 2, 0, 12, 100 + 50 * number, 2)[0]).add_prefix("r")
        signals.to_csv(path, sep="\t", index=False)
        path.with_suffix(".json").write_text("{}")
    path.write_text(path.read_text()[:-100])
    rows = [
        "02\tcontrol\t31",
        "01\tcontrol\t25",
        "03\t=patient\t28",
        "04\t=patient\t39",
        "05\tn/a\tn/a",
    ]
    text = "".join(f"sub-{row}\n" for row in [*rows, "06\tcontrol\t40"])
    (tmp_path / "study/participants.tsv").write_text(f"participant_id\tgroup\tage\n{text}")


@pytest.mark.usefixtures("study")
def test_a_bids_folder_gives_a_row_for_each_subject_and_names_the_others(run):
    out, err = run("infer study --window 50 --seed 0 --compare group --covariates age --save c.npz")
    table = pd.read_csv(io.StringIO(out))
    assert table.subject.tolist() == ["sub-01", "sub-02", "sub-03", "sub-04"]
    assert table.age.tolist() == [25, 31, 28, 39]
    assert table.group[2] == "'=patient"
    assert (table.slices.tolist(), set(table.communities)) == ([3, 4, 5, 6], {2})
    assert "subject sub-05 is left out" in err
    assert "no file: sub-06" in err
    assert "Comparison: 'control' (2) − '=patient' (2)" in err
    assert ms.load("c.npz").to_pandas().evidence.tolist() == pytest.approx(table.evidence.tolist())


def test_a_pattern_of_edge_lists_with_a_spreadsheets_table(run, tmp_path):
    for name in ("007", "012"):
        ms.write(ms.temporal([nx.barbell_graph(6, 0)] * 2), f"{name}.csv")
    (tmp_path / "who.txt").write_text(
        "Study 1;\r\nGröße;Subject\r\n1,8;12\r\n1,6;7\r\n", encoding="utf-16"
    )
    run("infer 0*.csv --participants who.txt -o table.tsv")
    table = pd.read_csv("table.tsv", sep="\t", dtype=str)
    assert table[["subject", "Größe"]].to_numpy().tolist() == [["007", "1,6"], ["012", "1,8"]]


@pytest.mark.usefixtures("study")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--compare sex", "no column 'sex'; they have group, age"),
        ("--compare age", "two groups, not 4"),
        ("--covariates age", "needs --compare"),
        ("--plot a.png", "--plot does not apply to a cohort"),
        ("-o study/participants.tsv", "it is the input"),
        ("--participants ties.csv", "twice"),
        ("study/sub-01/func/*.json --cohort", "both of subject sub-01"),
    ],
)
def test_mistakes_are_named_before_any_work(run, options, message):
    assert message in run(f"infer study --window 50 {options}", 1)[1]
