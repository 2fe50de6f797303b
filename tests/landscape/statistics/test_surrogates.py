import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.graph.multislice import stack_of
from tests.signals import noise, scan


def values_of(M):
    return stack_of(M).signals.values


def p_value(M, **options):
    return ms.significance(M, **{"n_samples": 19, "seed": 0, "n_jobs": 1} | options).p_value


@pytest.mark.parametrize("n_samples", [200, 201])
@pytest.mark.parametrize("shuffle", ["phases", "stationary"])
def test_surrogates_keep_spectra_and_only_stationary_ones_keep_correlations(shuffle, n_samples):
    X = 1e3 * scan(0, 2, 0, 12, n_samples, 2)[0] + 7
    M = ms.from_timeseries(X, window=50, step=20, taper="hann", coupling="categorical")
    null = ms.randomize(M, shuffle, seed=0)
    Y = values_of(null)
    assert np.abs(np.fft.fft(Y, axis=0)) == pytest.approx(np.abs(np.fft.fft(X, axis=0)))
    assert abs(np.corrcoef(X.ravel(), Y.ravel())[0, 1]) < 0.3
    if shuffle == "stationary":
        assert np.cov(Y.T) == pytest.approx(np.cov(X.T))
    else:
        assert np.corrcoef(Y.T)[0, 1:6].mean() < 0.3 < np.corrcoef(X.T)[0, 1:6].min()
    again = ms.from_timeseries(Y, window=50, step=20, taper="hann", coupling="categorical")
    assert (null.supra_adjacency() != again.supra_adjacency()).nnz == 0
    assert np.array_equal(Y, values_of(ms.randomize(M, shuffle, seed=0)))


def test_gaps_and_constant_signals_stay_as_they_are():
    X = noise(0, (90, 5))
    X[10:70, 4], X[:, 1] = np.nan, 0.1
    M = ms.from_timeseries(X, window=30, nan_policy="omit")
    null = ms.randomize(M, seed=0)
    assert null.node_slices == M.node_slices
    assert np.array_equal(np.isnan(values_of(null)), np.isnan(X))
    assert (values_of(null)[:, 1] == 0.1).all()


@pytest.mark.parametrize(("smooth", "step"), [(False, 30), (True, 10)])
def test_noise_is_not_significant(smooth, step):
    graphs = (
        ms.from_timeseries(noise(n, (90, 12), smooth), window=30, step=step) for n in range(12)
    )
    assert 0.3 < np.mean([p_value(M, n_samples=9, seed=n) for n, M in enumerate(graphs)]) < 0.8


def test_groups_are_significant_under_a_strong_common_signal():
    X = scan(0, 1, 0, 16, 120, 2)[0] + 2 * noise(1, (120, 1))
    assert p_value(ms.from_timeseries(X, window=30)) == 0.05


def test_any_statistic_is_tested_for_being_high():
    M = ms.from_timeseries(scan(0, 1.5, 8, 24, 400, 2)[0], window=100)

    def flexibility(P):
        return 1 - ms.measures.persistence(P)

    found = ms.significance(M, shuffle="stationary", statistic=flexibility, n_samples=19, seed=0)
    assert found.value == pytest.approx(8 / 24)
    assert found.p_value == 0.05
    assert found.null_values.shape == found.null_modularities.shape == (19,)
    assert p_value(M, shuffle="stationary", statistic=lambda P: -1e-20 * flexibility(P)) == 1


def test_the_default_shuffle_follows_the_data():
    G = nx.gnm_random_graph(30, 70, seed=0)
    graphs = G, ms.temporal([G] * 3), ms.from_timeseries(noise(0, (60, 8)), window=30)
    chosen = [ms.significance(M, n_samples=1, seed=0).shuffle for M in graphs]
    assert chosen == ["edges", "histories", "phases"]


def test_shuffles_that_would_call_noise_significant_are_warned_of():
    X = noise(0, (60, 8))
    plain = np.round(np.corrcoef(X.T) - np.eye(8), 3)
    for matrix in (plain, np.arctanh(plain), np.corrcoef((X + 2 * X[:, :1]).T)):
        with pytest.warns(ms.InputWarning, match="look like correlations"):
            p_value(ms.temporal([matrix]), n_samples=1)
    M = ms.from_timeseries(X, window=30, step=10)
    for shuffle, cause in (("edges", "transitive"), ("identities", "overlapping")):
        with pytest.warns(ms.InputWarning, match=cause):
            p_value(M, shuffle=shuffle, n_samples=1)
    weights = np.triu(np.random.default_rng(0).uniform(-1, 1, (12, 12)), 1)
    assert p_value(ms.temporal([weights + weights.T]), n_samples=1) >= 0.5


def test_bad_arguments_are_named():
    G = nx.karate_club_graph()
    with pytest.raises(ValueError, match="only edges"):
        ms.randomize(G, "phases")
    with pytest.raises(TypeError, match="function of a Partition"):
        p_value(G, statistic="flexibility")
    with pytest.raises(ValueError, match="one finite number"):
        p_value(G, statistic=ms.measures.flexibility)
