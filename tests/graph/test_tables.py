from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import nx_multislice as ms
from tests.oracles import HALVES, barbell


def edges_of(M):
    return {
        s: {(*sorted((u, v)), w) for u, v, w in M.slice_graph(s).edges(data="weight")}
        for s in M.slices
    }


ROWS = [(u, v, s) for s in (0, 1) for u, v in barbell().edges]
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "slice"])


@pytest.mark.parametrize(
    "table", [ROWS, np.array(ROWS), FRAME, FRAME.to_dict("list"), FRAME.to_dict("records")]
)
def test_every_form_of_table(table):
    assert ms.modularity(ms.from_edgelist(table), HALVES * 2) == pytest.approx(22 / 40)


def test_columns_weights_and_direction():
    table = {"a": ["x", "y", "x"], "b": ["y", "x", "x"], "t": [1, 1, 1], "w": [1, 2, 5]}
    columns = {"source": "a", "target": "b", "slice": "t"}

    def matrix(**options):
        return ms.from_edgelist(table, **columns, **options).adjacency_matrix().toarray().tolist()

    assert matrix(weight="w") == [[10, 3], [3, 0]]
    assert matrix(weight="w", directed=True) == [[5, 1], [2, 0]]
    assert matrix() == [[2, 2], [2, 0]]


def test_names_keep_their_types():
    M = ms.from_edgelist([(7, 2.5, 0), ("7", (1, 2), 0)])
    assert [(node, type(node)) for node in M.nodes] == [
        (7, int), (2.5, float), ("7", str), ((1, 2), tuple)
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("given", "order"),
    [
        ([10, 2, 1], (1, 2, 10)),
        (["10", "2", "1.5"], ("1.5", "2", "10")),
        (["week10", "week2"], ("week2", "week10")),
        (["2021-02-01", "2020-12-30"], ("2020-12-30", "2021-02-01")),
        (["Jan", "Feb", "Mar"], ("Jan", "Feb", "Mar")),
        (pd.Categorical(["b", "a"], ["z", "a", "b"]), ("a", "b")),
    ],
)
def test_order_of_slices(given, order):
    assert ms.from_edgelist({"source": 0, "target": 1, "slice": given}).slices == order


def test_slices_can_be_listed():
    assert ms.from_edgelist(ROWS, slices=[1, 5, 0]).number_of_couplings() == 0
    with pytest.raises(ValueError, match="slice 1, which is missing"):
        ms.from_edgelist(ROWS, slices=[0])


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (FRAME, {"source": "from"}, "no column 'from'; pass source="),
        (FRAME, {"weight": "w"}, "no column 'w'"),
        ([(0, 1, 0), (0, None, 0)], {}, "row 1 has no value in column 'target'"),
        ([(0, 1, 0, 1), (0, 2, 0, np.nan)], {}, "row 1 has the weight nan"),
        ([(0, 1, 0, "heavy")], {}, "row 0 has the weight 'heavy'"),
        (FRAME.iloc[:0], {}, "no rows"),
        (FRAME, {"max_slices": 1}, "from_events"),
    ],
)
def test_bad_tables_are_named(table, options, message):
    with pytest.raises(ValueError, match=message):
        ms.from_edgelist(table, **options)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("keep_empty", [False, True])
def test_windows_equal_a_plain_loop(seed, keep_empty):
    rng = np.random.default_rng(seed)
    window, step = rng.integers(1, 25, 2).tolist()
    events = [(u, u + 1, t) for u, t in rng.integers((0, -50), (4, 150), (15, 2)).tolist()]
    times = [t for _, _, t in events]
    expected = {}
    for start in range(min(times), max(times) + 1, step):
        inside = [(u, v) for u, v, t in events if start <= t < start + window]
        if inside or keep_empty:
            expected[start] = {(*edge, inside.count(edge)) for edge in inside}
    M = ms.from_events(events, window=window, step=step, keep_empty=keep_empty)
    assert list(edges_of(M).items()) == list(expected.items())


def test_decimal_times_fall_in_their_own_windows():
    M = ms.from_events([(0, 1, tenth / 10) for tenth in range(50)], window=0.1)
    assert (len(M.slices), M.number_of_edges()) == (50, 50)


DAYS = [date(2020, 1, 1), date(2020, 1, 7), date(2020, 1, 8), date(2020, 1, 30)]


@pytest.mark.parametrize("times", [DAYS, list(map(str, DAYS)), np.array(DAYS, "datetime64[D]")])
@pytest.mark.parametrize("window", ["7D", timedelta(days=7), np.timedelta64(7, "D")])
def test_dates(times, window):
    M = ms.from_events({"source": 0, "target": 1, "time": times}, window=window)
    assert edges_of(M) == {
        pd.Timestamp(2020, 1, day): {(0, 1, count)} for day, count in [(1, 2), (8, 1), (29, 1)]
    }


def test_time_zones_and_start():
    times = pd.to_datetime(["2020-01-01 10:30", "2020-01-01 11:10"]).tz_localize("Asia/Tokyo")
    M = ms.from_events({"source": 0, "target": 1, "time": times}, window="1h", start="2020-01-01")
    assert [name.hour for name in M.slices] == [10, 11]


@pytest.mark.parametrize(
    ("times", "options", "error", "message"),
    [
        ([0, 1], {"window": 0}, ValueError, "window"),
        ([0, 1], {"window": "1h"}, TypeError, "times are numbers"),
        (DAYS, {"window": 7}, TypeError, "times are dates"),
        (DAYS, {"window": "7"}, ValueError, "fixed duration"),
        (["01/02/2020"], {"window": "1D"}, ValueError, "row 0 has the time '01/02/2020'"),
        ([0, np.inf], {"window": 1}, ValueError, "row 1"),
        ([0, 5], {"window": 1, "start": 2}, ValueError, "row 0 is earlier"),
        ([0, 10**15], {"window": 1, "keep_empty": True}, ValueError, "max_slices"),
        ([0, 10**15], {"window": 10**14, "step": 1}, ValueError, "max_slices"),
        ([0, 50], {"window": 50, "step": 1, "max_memory": 100}, ValueError, "max_memory"),
    ],
)
def test_bad_events_are_named(times, options, error, message):
    with pytest.raises(error, match=message):
        ms.from_events({"source": 0, "target": 1, "time": times}, **options)


def test_timeseries_gives_correlations():
    series = pd.DataFrame(np.random.default_rng(0).normal(size=(27, 4)), columns=list("abcd"))
    M = ms.from_timeseries(series, window=10, step=5)
    assert (M.slices, M.nodes) == ((0, 5, 10, 15), tuple("abcd"))
    for start in M.slices:
        expected = np.corrcoef(series[start : start + 10].T) - np.eye(4)
        assert np.allclose(M.adjacency_matrix(start).toarray(), expected)
    assert not M.is_directed()


def test_a_constant_series_has_no_edges():
    with pytest.warns(ms.InputWarning, match="1 series is constant.*'flat'"):
        M = ms.from_timeseries({"flat": [0.1] * 3, "x": [1, 2, 4], "y": [3, 1, 0]}, window=3)
    assert dict(M.slice_graph(0).degree) == {"flat": 0, "x": 1, "y": 1}


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        (np.ones((3, 50)), {}, "rows must be times"),
        (np.ones(50), {}, "shape"),
        ({"x": [1, 2, np.nan, 4, 5]}, {"nan_policy": "raise"}, "'x' is nan at row 2"),
        ({"x": [1, 2, np.inf, 4, 5]}, {}, "'x' is inf at row 2"),
        (np.full((5, 2), np.nan), {}, "no series has two values"),
        (np.ones((5, 2), complex), {}, "complex"),
        (np.ones((9, 50)), {"max_memory": 1000}, "max_memory"),
    ],
)
def test_bad_series_are_named(series, options, message):
    with pytest.raises(ValueError, match=message):
        ms.from_timeseries(series, window=5, **options)
