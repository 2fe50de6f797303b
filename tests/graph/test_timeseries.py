import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import nx_multislice as ms
from nx_multislice.graph.multislice import stack_of

X = np.random.default_rng(0).normal(size=(120, 8)) @ np.random.default_rng(1).normal(size=(8, 8))
OFF = 1 - np.eye(8)


def window_at(M, start):
    return M.adjacency_matrix(start).toarray()


def holds_edges(M):
    return "adjacency" in vars(stack_of(M))


@pytest.mark.parametrize("taper", ["hamming", "blackman", ("gaussian", 7), np.arange(40.0)])
def test_a_taper_weighs_the_samples(taper):
    named = not isinstance(taper, np.ndarray)
    weights = signal.get_window(taper, 40, fftbins=False).clip(0) if named else taper
    covariance = np.cov(X[20:60].T, aweights=weights)
    expected = covariance / np.sqrt(np.outer(*[np.diag(covariance)] * 2))
    M = ms.from_timeseries(X, window=40, step=20, taper=taper)
    assert window_at(M, 20) == pytest.approx(expected * OFF)


def test_pairs_with_gaps_use_the_samples_that_both_have():
    gappy = np.where(np.random.default_rng(2).random(X.shape) < 0.3, np.nan, X + 1e4)
    M = ms.from_timeseries(gappy, window=40, nan_policy="omit")
    assert window_at(M, 40) == pytest.approx(pd.DataFrame(gappy[40:80]).corr().to_numpy() * OFF)
    both = ~np.isnan(gappy[:40, :2]).any(axis=1)
    C = np.cov(gappy[:40, :2][both].T, aweights=np.hamming(40)[both])
    M = ms.from_timeseries(gappy, window=40, taper="hamming", nan_policy="omit")
    assert window_at(M, 0)[0, 1] == pytest.approx(C[0, 1] / np.sqrt(C[0, 0] * C[1, 1]))


@pytest.mark.parametrize("window", [6, 60])
def test_partial_correlation_is_that_of_the_ledoit_wolf_estimate(window):
    from sklearn.covariance import LedoitWolf

    samples = X[:window] / X[:window].std(axis=0)
    precision = LedoitWolf().fit(samples).precision_
    expected = -precision / np.sqrt(np.outer(*[np.diag(precision)] * 2))
    M = ms.from_timeseries(X, window=window, measure="partial")
    assert window_at(M, 0) == pytest.approx(expected * OFF)


@pytest.mark.parametrize(("window", "band"), [(100, (0.04, 0.12)), (66, None)])
def test_coherence_is_scipys_averaged_over_the_band(window, band):
    rows = X[:window].T
    hertz, values = signal.coherence(rows[:, None], rows[None], fs=0.5, nperseg=window // 4)
    low, high = band or (1e-6, 1)
    expected = values[..., (hertz >= low - 1e-9) & (hertz <= high + 1e-9)].mean(axis=2)
    M = ms.from_timeseries(X, window=window, measure="coherence", band=band, sampling_rate=0.5)
    assert window_at(M, 0) == pytest.approx(expected * OFF)


def test_a_density_keeps_the_highest_weights_of_each_slice():
    full, M = (ms.from_timeseries(X, window=40, density=share) for share in (None, 0.25))
    assert M.number_of_edges() == 3 * 7
    for start in M.slices:
        A = window_at(full, start)
        assert np.array_equal(window_at(M, start), np.where(np.sort(A, None)[-14] <= A, A, 0))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"taper": "smooth"}, "no shape of scipy"),
        ({"taper": "gaussian"}, "'gaussian', 10"),
        ({"taper": [1, 2]}, "40 weights"),
        ({"taper": np.arange(40) - 1}, "at least 0"),
        ({"measure": "cosine"}, "measure must be one of"),
        ({"band": (0.1, 0.2)}, "measure='coherence'"),
        ({"measure": "coherence", "band": (8, 12)}, "sampling_rate=1"),
        ({"measure": "coherence", "band": (0.01, 0.05)}, "multiples of 0.1"),
        ({"measure": "coherence", "taper": "hann"}, "leave out taper"),
        ({"density": 10}, "from 0 to 1"),
        ({"time": 2}, "axis of time"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        ms.from_timeseries(X, window=40, **options)


def test_more_nodes_than_times_are_questioned_unless_the_signals_are_smooth_in_time():
    white = np.random.default_rng(0).normal(size=(400, 60))
    smooth = signal.lfilter([1], [1, -0.7], white, axis=0)
    for series in (white, smooth, pd.DataFrame(smooth).add_prefix("r")):
        with pytest.warns(ms.InputWarning, match="60 times of 400 nodes, and may be transposed"):
            ms.from_timeseries(series.T, window=50)
        M, expected = (
            ms.from_timeseries(series.T, window=50, time=1),
            ms.from_timeseries(series, window=50),
        )
        assert M.node_slices == expected.node_slices
        assert np.array_equal(window_at(M, 50), window_at(expected, 50))
    assert len(ms.from_timeseries(white.T, window=50, time=0).nodes) == 400
    assert len(ms.from_timeseries(smooth[:50], window=25).nodes) == 60


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("names", [None, list("abcdefgh"), range(8)])
def test_a_file_may_have_a_node_in_each_row(tmp_path, header, names):
    pd.DataFrame(X.T, names).to_csv(tmp_path / "x.csv", header=header, index=names is not None)
    M = ms.read(tmp_path / "x.csv", format="timeseries", window=40, time=1)
    assert (M.nodes, M.slices) == (tuple(names or range(8)), (0, 40, 80))
    assert window_at(M, 80) == pytest.approx(np.corrcoef(X[80:].T) * OFF)


def test_time_names_a_column_of_a_file_only_if_that_holds_times(tmp_path):
    path = tmp_path / "x.csv"
    for column in (0, 1):
        np.savetxt(path, np.insert(X, column, np.arange(120) * 0.72, axis=1), delimiter=",")
        M = ms.read(path, format="timeseries", window=40, time=column)
        assert window_at(M, 0) == pytest.approx(np.corrcoef(X[:40].T) * OFF)
    np.savetxt(path, X, delimiter=",")
    assert len(ms.read(path, format="timeseries", window=40, time=0).nodes) == 8


@pytest.mark.parametrize(
    "options",
    [{"taper": "hann", "density": 0.5}, {"measure": "coherence", "band": (0.1, 0.3)}],
)
def test_signals_outlast_saving_pickling_and_relabelling_without_their_edges(tmp_path, options):
    gappy = X.copy()
    gappy[:45, 0] = gappy[80:] = np.nan
    M = ms.from_timeseries(gappy, window=40, step=20, nan_policy="omit", **options)
    ms.save(M, tmp_path / "m.npz")
    others = [
        ms.load(tmp_path / "m.npz"),
        pickle.loads(pickle.dumps(M)),
        M.with_coupling("categorical").with_node_attributes({"side": {0: "left"}}),
    ]
    assert repr(M)
    assert not any(map(holds_edges, [M, *others]))
    assert M.nodes == (1, 2, 3, 4, 5, 6, 7, 0)
    for other in others:
        assert np.array_equal(stack_of(other).signals.values, gappy[:, M.nodes], equal_nan=True)
        assert (other.adjacency_matrix() != M.adjacency_matrix()).nnz == 0
    assert M.adjacency_matrix().nnz == 2 * M.number_of_edges() > 0


def test_other_edges_leave_the_signals_behind_and_the_callers_array_is_not_held():
    series = X.copy()
    M = ms.from_timeseries(series, window=40)
    series[:] = 0
    weighted = M.with_slice_weights([1, 2, 0])
    assert stack_of(weighted).signals is None
    assert window_at(weighted, 40) == pytest.approx(2 * np.corrcoef(X[40:80].T) * OFF)


def test_a_file_of_signals_takes_the_same_options_and_computes_no_edges(tmp_path):
    np.save(tmp_path / "x.npy", X)
    options = {"window": 40, "taper": np.hamming(40), "measure": "partial", "density": 0.5}
    M = ms.read(tmp_path / "x.npy", **options)
    assert not holds_edges(M)
    assert np.array_equal(window_at(M, 40), window_at(ms.from_timeseries(X, **options), 40))
