"""Times, gaps, states and change points in the figures."""

import io
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot as plt

import nx_multislice as ms
from nx_multislice.inference.slices import SliceComparison
from tests.plot.canvas import WHITE, colors_at, texts

EDGE = nx.path_graph(2)
TWO_DAYS = [
    day + pd.Timedelta(hours=h)
    for day in pd.date_range("2024-03-04", periods=2)
    for h in range(8, 16)
]


def timeline(M, width=10, **options):
    ax = plt.subplots(figsize=(width, 3))[1]
    return ms.plot.timeline(ms.Partition(M, 0 * M.node_index), ax, **options)


def events_at(times, **options):
    return ms.from_events([("a", "b", time) for time in times], **options)


def ticks(ax):
    return dict(zip(ax.get_xticks().tolist(), texts(ax.get_xticklabels()), strict=True))


def lines(ax, label):
    found = [each for each in ax.collections if each.get_label() == label]
    return sorted(segment[0, 0] for each in found for segment in each.get_segments())


@pytest.mark.parametrize(
    ("start", "step", "count", "title", "expected"),
    [
        ("2024-03-04 22:00", "1h", 4, "time", {0: "22:00\n4 Mar 2024", 2: "00:00\n5 Mar 2024"}),
        ("2024-03-04 08:00", "20s", 4, "time", {1: "08:00:20"}),
        ("2024-03-04 08:00", "500ms", 4, "time", {1: "08:00:00.500"}),
        ("2024-03-04 08:00", "1min", 600, "time", {60: "09:00", 120: "10:00"}),
        ("2024-03-04 08:00+01:00", "1h", 4, "time (UTC+01:00)", {1: "09:00"}),
        ("2023-12-30", "D", 5, "date", {0: "30 Dec\n2023", 1: "31 Dec", 2: "1 Jan\n2024"}),
        ("2023-01-01", "D", 365, "date", {31: "Feb", 59: "Mar"}),
        ("2023-11-01", "MS", 4, "date", {1: "Dec", 2: "Jan\n2024"}),
        ("1903-01-01", "YS", 100, "date", {7: "1910", 17: "1920"}),
    ],
)
def test_ticks_are_round_times_that_never_touch(start, step, count, title, expected):
    M = ms.temporal(dict.fromkeys(pd.date_range(start, periods=count, freq=step), EDGE))
    ax = timeline(M)
    assert (ax.get_xlabel(), lines(ax, "gaps")) == (title, [])
    assert ticks(ax).items() >= expected.items()
    for each in (ax, timeline(M, 2.5)):
        boxes = [label.get_window_extent() for label in each.get_xticklabels()]
        assert not any(a.overlaps(b) for a, b in pairwise(boxes))


@pytest.mark.parametrize("draw", [ms.plot.timeline, ms.plot.alluvial])
def test_a_night_is_a_cut_that_says_how_long_it_lasts(draw):
    M = events_at(TWO_DAYS, window="1h")
    ax = draw(ms.Partition(M, 0 * M.node_index), colors=["red"])
    assert (lines(ax, "gaps"), ticks(ax)[8]) == ([7.5], "08:00\n5 Mar 2024")
    assert "gap of 16 h" in texts(ax.texts)
    aside = 1.8 / np.diff(ax.transData.transform([(0, 0), (1, 0)])[:, 0])[0]
    night, day = colors_at(ax, [(x + aside, 0.8) for x in (7.5, 6.5)])
    assert night == WHITE != day


def test_what_is_no_gap_is_not_marked():
    summer_time = pd.date_range("2024-10-25", periods=5, tz="Europe/Paris")
    for M in (
        events_at(TWO_DAYS, window="1h", keep_empty=True),
        events_at(TWO_DAYS, window="20h", step="2h"),
        events_at(summer_time, window="1D"),
        events_at(np.arange(30) / 10, window=0.1),
        ms.multiplex(dict.fromkeys([1, 2, 3, 9], EDGE)),
        ms.multiscale(EDGE, [0.5, 1, 1.5, 9]),
    ):
        assert lines(timeline(M), "gaps") == []
    assert lines(timeline(ms.temporal(dict.fromkeys([1, 2, 3, 9], EDGE))), "gaps") == [2.5]


def test_where_gaps_are_too_many_the_usual_ones_give_way():
    days = pd.bdate_range("2020-01-01", periods=600).delete(range(100, 110))
    M = ms.temporal(dict.fromkeys(days, EDGE))
    assert lines(timeline(M), "gaps") == [99.5]
    assert len(lines(timeline(M, 40), "gaps")) == np.count_nonzero(
        np.diff(days) > np.timedelta64(1, "D")
    )


def test_numbers_are_clock_times_only_if_they_are_known_to_be_seconds(tmp_path):
    rows = [f"a,b,{3600 * hour}" for hour in (8, 9, 10, 32, 33)]
    (tmp_path / "log.csv").write_text("\n".join(["source,target,time", *rows]))
    known, unknown = (
        ticks(timeline(ms.read(tmp_path / "log.csv", window=w))) for w in ("1h", 3600)
    )
    assert list(known.values()) == ["08:00\nday 1", "09:00", "10:00", "08:00\nday 2", "09:00"]
    assert unknown[3] == "115200"


def strip_colors(ax, count):
    strip = next(each for each in ax.child_axes if each.get_label() == "states")
    return colors_at(strip, [(s + 0.3, 0.5) for s in range(count)])


def test_states_are_a_strip_and_change_points_are_lines():
    M = ms.temporal(dict.fromkeys(range(2001, 2007), EDGE))
    similarity = np.add.outer(*[np.arange(6) / 10] * 2)
    S = SliceComparison(M, similarity, [0, 0, 1, -1, 0, 0], [2, 4])
    P = ms.Partition(M, M.node_index)
    for ax in (ms.plot.timeline(P, states=S), ms.plot.alluvial(P, states=S), ms.plot.states(S)):
        assert lines(ax, "change points") == [1.5, 3.5]
        a, b, c, none, d, e = strip_colors(ax, 6)
        assert a == b == d == e != c != none == WHITE
        ax.figure.savefig(io.BytesIO(), format="pdf")
    np.testing.assert_array_equal(ax.images[0].get_array(), similarity)


def test_layers_are_sorted_by_state():
    M = ms.multiplex(dict.fromkeys(["work", "noise", "$lunch$", "papers"], EDGE))
    similarity = np.add.outer(*[np.arange(4) / 10] * 2)
    ax = ms.plot.states(SliceComparison(M, similarity, [0, -1, 1, 0], []))
    order = ["work", "papers", "$lunch$", "noise"]
    assert texts(ax.get_xticklabels()) == texts(ax.get_yticklabels()) == order
    assert ax.images[0].get_array()[1].tolist() == pytest.approx([0.3, 0.6, 0.5, 0.4])
    a, b, c, none = strip_colors(ax, 4)
    assert a == b != c != none == WHITE


def test_one_slice_is_drawn_and_states_of_other_slices_are_refused():
    M = events_at(TWO_DAYS[:1], window="1h")
    S = SliceComparison(M, np.ones((1, 1)), [-1], [])
    assert strip_colors(ms.plot.states(S), 1) == [WHITE]
    P = ms.Partition(ms.temporal([EDGE]), [0, 0])
    for draw in (ms.plot.timeline, ms.plot.alluvial, ms.plot.interactive):
        with pytest.raises(ValueError, match="states compares other slices"):
            draw(P, states=S)
    with pytest.raises(TypeError, match="compare_slices, not be a Partition"):
        ms.plot.states(P)
