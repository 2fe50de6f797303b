"""window="auto" on event streams whose epochs are known."""

import numpy as np
import pandas as pd
import pytest

import nx_multislice as ms
from tests.inference.slices.planted import groups, moved, stream


def width(M):
    return min(np.diff(M.slices))


@pytest.fixture(scope="module")
def events():
    """Four epochs of 100, between which a third of the nodes move."""
    rng = np.random.default_rng(0)
    epochs = [groups(rng, 60)]
    for _ in range(3):
        epochs.append(moved(epochs[-1], 1 / 3, rng))
    table = pd.DataFrame(stream(epochs, 100, 30, rng))
    return table.assign(time=table.time - table.time.min())


@pytest.mark.parametrize("unit", [0.001, 1, 10_000])
def test_the_window_is_the_epoch_in_any_unit(events, unit):
    M = ms.from_events(events.assign(time=events.time * unit), window="auto")
    assert width(M) == pytest.approx(100 * unit)


def test_a_talk_that_is_logged_again_and_again_does_not_shorten_the_window(events):
    talks = pd.concat([events.assign(time=events.time + later / 100) for later in range(8)])
    assert width(ms.from_events(talks.query("time < 400"), window="auto")) in (50, 100)


@pytest.mark.parametrize("form", ["dates", "text", "unix"])
def test_dates_get_a_period_of_the_calendar(events, form):
    dates = pd.Timestamp("2024-03-04") + pd.to_timedelta((events.time * 864).astype(int), unit="s")
    seconds = (dates - pd.Timestamp(0)) // pd.Timedelta("1s")
    times = {"dates": dates, "text": dates.astype(str), "unix": seconds}[form]
    M = ms.from_events(events.assign(time=times), window="auto")
    assert list(M.slices) == list(pd.date_range("2024-03-04", periods=4))


@pytest.mark.parametrize(("mixing", "reason"), [(0.25, "no narrower one"), (0.75, "none of")])
def test_steady_groups_or_none_give_one_slice(mixing, reason, tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(stream([groups(rng, 60)], 400, 60, rng, mixing))
    table.to_csv(tmp_path / "log.csv", index=False)
    report = ms.read_report(tmp_path / "log.csv", window="auto")
    assert len(report.graph.slices) == 1
    assert "chose window=500 because" in report.facts["slices"]
    assert reason in report.facts["slices"]


def test_the_choice_is_told_on_a_terminal_only(events, capsys, monkeypatch):
    ms.from_events(events, window="auto")
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    ms.from_events(events, window="auto")
    assert "Chose window=100, because" in capsys.readouterr().err


def test_the_limit_on_slices_is_heeded(events):
    assert len(ms.from_events(events, window="auto", max_slices=3).slices) <= 3


@pytest.mark.parametrize(
    "rows",
    [
        [("a", "b", 0)],
        [("a", "a", 0), ("a", "a", 4)],
        [("a", "b", 0), ("b", "c", 4), ("a", "c", 25)],
        [("a", "b", "2023-09-02")],
    ],
)
def test_a_few_events_give_one_slice(rows):
    assert len(ms.from_events(rows, window="auto").slices) == 1


def test_bad_input_is_named(events):
    with pytest.raises(ValueError, match="leave out step="):
        ms.from_events(events, window="auto", step=10)
    with pytest.raises(ValueError, match="row 1 has an infinite time"):
        ms.from_events([("a", "b", 0), ("a", "b", np.inf)], window="auto")


def test_the_school_is_cut_into_lessons_not_talks(data_folder):
    assert 1800 <= width(ms.datasets.school(window="auto")) <= 4 * 3600
