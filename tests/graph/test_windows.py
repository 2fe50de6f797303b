"""Ties that last, the end of an observation, Unix times, and the times of slices."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import nx_multislice as ms
from nx_multislice.graph.windows.slice_times import slice_times

NEW_YEAR = pd.Timestamp("2024-01-01")
# How to write a time and a length that are counted in whole steps.
CLOCKS = {
    "ints": (int, int),
    "tenths": (lambda t: t / 10, lambda n: n / 10),
    "hours": (lambda t: NEW_YEAR + pd.Timedelta(hours=t), "{}h".format),
    "local days": (
        lambda t: (pd.Timestamp("2024-03-20") + pd.Timedelta(days=t)).tz_localize("Europe/Berlin"),
        "{}D".format,
    ),
    "months as text": (lambda t: f"{2020 + t // 12}-{t % 12 + 1:02}-01", "{} months".format),
    "milliseconds": (lambda t: 1_700_000_000_000 + 1000 * t, "{}s".format),
}


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize(("window", "step"), [(1, 1), (3, 3), (4, 2), (2, 3)])
def test_ties_are_in_the_windows_that_they_reach_into(clock, window, step):
    time, length = CLOCKS[clock]
    rng = np.random.default_rng(0)
    ties = [(t, t + n) for t, n in rng.integers((2, 0), (20, 9), (30, 2)).tolist()]
    ties += [(0, 5), (1, None), (17, None)]
    rows = [(0, n + 1, time(a), b and time(b)) for n, (a, b) in enumerate(ties)]
    cutting = {"window": length(window), "step": length(step), "start": time(2), "end": time(23)}
    M = ms.from_events(rows, until="until", keep_empty=True, **cutting)
    expected = [
        {n + 1 for n, (a, b) in enumerate(ties) if a < low + window and low < max(b or 99, a + 0.5)}
        for low in range(2, 23, step)
    ]
    assert [set(M.slice_graph(s)) - {0} for s in M.slices] == expected
    assert set(M.adjacency_matrix().data) == {1}


def test_a_tie_without_an_end_lasts_as_long_as_the_others():
    ties = pd.DataFrame({"source": "a", "target": [*"bc"], "time": [0, 1], "to": [np.nan, 3]})
    M = ms.from_events(ties, until="to", window=1)
    assert Counter(node for node, _ in M.node_slices) == {"a": 3, "b": 3, "c": 2}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"end": 5}, "row 1 is not before end=5"),
        ({"until": "until"}, "row 1 ends before it begins"),
        ({"until": "until", "end": "soon"}, "end must be a finite number"),
    ],
)
def test_times_out_of_bounds(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ms.from_events([("a", "b", 0, 1), ("a", "b", 5, 4)], window=1, **options)


def test_an_end_without_a_zone_is_on_the_events_clock():
    times = pd.to_datetime(["2024-01-01 10:30"]).tz_localize("Asia/Tokyo")
    events = {"source": 0, "target": 1, "time": times}
    M = ms.from_events(events, window="h", end="2024-01-01 13:00", keep_empty=True)
    assert [name.hour for name in M.slices] == [10, 11, 12]


@pytest.mark.parametrize("per_second", [1, 1.0, 10**3, 10**6, 10**9])
def test_unix_times_in_any_unit(per_second):
    rows = [("a", "b", seconds * per_second) for seconds in (1704067200, 1704067300, 1704240000)]
    assert ms.from_events(rows, window="1D").slices == (NEW_YEAR, pd.Timestamp("2024-01-03"))


def spans(M):
    return list(zip(*slice_times(M), strict=True))


def test_slices_know_their_windows(tmp_path):
    M = ms.from_events([("a", "b", "2024-01-15"), ("a", "b", "2024-03-02")], window="1 month")
    months = pd.date_range(NEW_YEAR, periods=4, freq="MS")
    assert spans(M) == [(months[0], months[1]), (months[2], months[3])]
    ms.save(M.with_slice_weights([1, 2]), tmp_path / "M.npz")
    assert spans(ms.load(tmp_path / "M.npz")) == spans(M)
    assert spans(ms.from_events([(0, 1, 0), (0, 1, 3)], window=4, step=2)) == [(0, 4), (2, 6)]
    unix = ms.from_events([(0, 1, 1704067200)], window=3600)
    assert spans(unix) == [(NEW_YEAR, pd.Timestamp("2024-01-01 01:00"))]


def test_seconds_in_a_file_are_times_of_day(tmp_path):
    (tmp_path / "t.csv").write_text("source,target,time\na,b,28800\na,b,40000\n")
    hours = [pd.Timedelta(hours=n) for n in (8, 9, 11, 12)]
    assert spans(ms.read(tmp_path / "t.csv", window="1h")) == [tuple(hours[:2]), tuple(hours[2:])]


def test_slices_that_are_only_named_by_times():
    rows = [("a", "b", year) for year in (2000, 2001, 2002, 2010)]
    assert spans(ms.from_edgelist(rows)) == [(y, y + 1) for *_, y in rows]
    assert slice_times(ms.from_edgelist(rows, coupling="categorical")) is None
    assert slice_times(ms.from_edgelist([("a", "b", "x"), ("a", "b", "y")])) is None
