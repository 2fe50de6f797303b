import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import nx_multislice as ms
from nx_multislice.graph.multislice import stack_of
from nx_multislice.model.likelihoods import likelihood_of
from nx_multislice.model.pieces import pieces_of
from nx_multislice.model.samples import samples_of
from tests.signals import band_passed, noise, scan


def inferred(series, **options):
    return ms.infer_communities(ms.from_timeseries(series, **options), seed=0, n_jobs=1)


def dense_saving(samples, labels, loadings):
    """The log-likelihood ratio of a Gaussian with a factor for each community."""
    total = 0
    for row, known, number in zip(samples.values, samples.known, samples.slices, strict=True):
        own, scale = labels[number][known], loadings[known]
        covariance = np.outer(scale, scale) * (own[:, None] == own)
        np.fill_diagonal(covariance, 1)
        total += stats.multivariate_normal.logpdf(row[known], cov=covariance)
        total -= stats.norm.logpdf(row[known]).sum()
    return total / samples.correlation_time


@pytest.mark.parametrize("gaps", [0, 0.1])
def test_the_saving_and_each_move_are_those_of_the_dense_gaussian(gaps):
    X, truth = scan(0, np.linspace(0.7, 2, 9), 2, 9, 130, 3)
    X[np.random.default_rng(0).random(X.shape) < gaps] = np.nan
    M, labels = ms.from_timeseries(X, window=40, step=30, nan_policy="omit"), truth[20:111:30]
    likelihood, pieces = likelihood_of(M, "configuration"), pieces_of(M, labels.ravel())
    factors, cost = likelihood.fit(*pieces)
    expected = dense_saving(samples_of(M), labels, factors.loadings[:9])
    assert likelihood.saving(*pieces).total + cost == pytest.approx(expected)
    if not gaps:
        moved, field = labels.copy(), likelihood.terms(*pieces).field[9 + 4]
        moved[1, 4] = 0
        change = dense_saving(samples_of(M), moved, factors.loadings[:9]) - expected
        assert field[0] - field[labels[1, 4]] == pytest.approx(change, abs=1e-4)


@pytest.mark.parametrize("n_samples", [40, 200])
def test_steady_labels_score_in_one_slice_as_in_all(n_samples):
    X, truth = scan(0, 1, 0, 48, n_samples, 3)
    X[11:14], X[:, 5] = np.nan, 1.0  # censored frames, and a dead channel
    M = ms.from_timeseries(X, window=20, nan_policy="omit")
    whole, pieces = likelihood_of(M, "configuration"), pieces_of(M, truth[0][M.node_index])
    steady = pieces_of(whole.steady.graph, truth[0])
    assert whole.steady.saving(*steady).total == pytest.approx(whole.saving(*pieces).total)
    summed = np.zeros((48, 3))
    np.add.at(summed, M.node_index, whole.terms(*pieces).field)
    assert whole.steady.terms(*steady).field == pytest.approx(summed, abs=1e-3)


def test_the_correlation_time_is_that_of_the_autoregression():
    X = signal.lfilter([1], [1, -0.7], noise(0, (2000, 30), smooth=False), axis=0)
    tau = samples_of(ms.from_timeseries(X, window=100)).correlation_time
    assert tau == pytest.approx((1 + 0.49) / (1 - 0.49), rel=0.1)


def test_each_sample_counts_once_however_the_windows_overlap():
    X, truth = scan(0, 1, 0, 24, 300, 3)
    savings = []
    for window, step in ((300, 300), (50, 50), (70, 3)):
        M = ms.from_timeseries(X, window=window, step=step)
        pieces = pieces_of(M, truth[0][M.node_index])
        savings.append(likelihood_of(M, "configuration").saving(*pieces).total)
    assert savings == pytest.approx([savings[0]] * 3)


WHITE, SHARED = noise(0, smooth=False), noise(1, (250, 1), smooth=False)
NOISES = {
    "white": WHITE,
    "band-passed": band_passed(WHITE),
    "with a common signal": WHITE + band_passed(SHARED) * np.linspace(0.3, 4, 28),
    "without its mean": band_passed(WHITE - WHITE.mean(axis=1, keepdims=True)),
    "random walks": WHITE.cumsum(axis=0),
    "a few drifts": np.where(np.arange(28) < 6, WHITE.cumsum(axis=0), WHITE),
    "jolts": WHITE * np.exp(SHARED),
    "gaps": np.where(noise(2, smooth=False) > 0.8, np.nan, band_passed(WHITE)),
}


@pytest.mark.parametrize("kind", NOISES)
def test_noise_is_one_community(kind):
    P = inferred(NOISES[kind], window=30, step=10, nan_policy="omit")
    assert (len(P), P.evidence) == (1, 0)


def test_groups_and_switches_are_found_under_a_common_signal_without_the_windows():
    X, truth = scan(0, 1.2)
    P = inferred(X + 2 * noise(1, (400, 1)), window=50, step=10)
    assert ms.measures.ami(P, truth[25:376:10].ravel()) > 0.93
    assert np.count_nonzero(np.diff(P.to_array())) == pytest.approx(36, abs=5)
    assert min(P.slice_evidence.values()) > 0
    assert repr(P)
    assert "adjacency" not in vars(stack_of(P.graph))


def test_nested_groups_give_two_levels_and_flat_ones_one():
    fine, labels = scan(0, 1, 0, 72, 600, 12)
    P = inferred(fine + 0.8 * noise(1, (600, 3))[:, labels[0] // 4], window=100)
    assert [len(level) for level in P.levels] == [3, 12]
    assert [len(level) for level in inferred(fine, window=100).levels] == [12]


def test_coherence_is_inferred_from_its_band():
    slow, labels = scan(0, 1.5, 0, 24, 400, 2)
    fast = (-1) ** np.arange(400)[:, None] * scan(1, 1.5, 0, 24, 400, 2)[0]
    X = slow + fast[:, np.arange(24) // 2 + 12 * (np.arange(24) % 2)]
    for band, truth in (((0, 0.2), labels[0]), ((0.3, 0.5), np.arange(24) % 2)):
        P = inferred(X, window=400, measure="coherence", band=band)
        assert P.membership.tolist() == truth.tolist()


def test_a_real_scan_has_about_the_same_groups_at_any_window(data_folder):
    table = pd.read_csv(next((data_folder / "fmri").glob("*.csv"))).iloc[:, 3:]
    first, *others = (
        list(inferred(table, window=w).node_labels().values()) for w in (20, 130, 250)
    )
    assert len(set(first)) > 2
    assert all(ms.measures.ami(first, each) > 0.7 for each in others)


@pytest.mark.parametrize(("name", "least"), [("fmri_hcp200", 0.42), ("sp500_2003", 0.6)])
def test_real_signals_give_their_known_groups(data_folder, name, least):
    with np.load(data_folder / "labelled" / f"{name}.npz") as data:
        P, truth = inferred(data["series"], window=int(data["window"])), data["truth"]
    pairs = zip(P.to_array().T, truth, strict=True)
    assert np.mean([ms.measures.ami(*pair, average_method="arithmetic") for pair in pairs]) > least
