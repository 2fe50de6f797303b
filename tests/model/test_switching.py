import math
from itertools import product

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.model.switching.chain import Emissions, log_likelihoods, smoothed
from tests.signals import scan

HOMES = np.arange(60) // 15


def switches(P):
    rate, chances = P.switch_rate, len(P.graph.nodes) * (len(P.graph.slices) - 1)
    return np.array([rate.low, rate.value, rate.high]) * chances


def steady(M, labels=HOMES):
    return ms.Partition(M, labels[M.node_index])


def test_the_chain_sums_over_all_paths():
    fitness, free = np.random.default_rng(0).normal(size=(4, 1, 3)), np.array([True, False, True])
    total, visits = 0, np.zeros((4, 3))
    for path in product(range(3), repeat=4):
        stays = np.diff(path) == 0
        weight = np.exp(fitness[range(4), 0, path].sum()) / 3
        weight *= np.where(free, 0.7 * stays + 0.3 / 3, stays).prod()
        total += weight
        visits[range(4), path] += weight
    emissions = Emissions.of(fitness)
    assert log_likelihoods(emissions, np.array([0.3]), free)[0, 0] == pytest.approx(np.log(total))
    assert smoothed(emissions, 0.3, free)[1][:, 0] == pytest.approx(visits / total)


@pytest.mark.parametrize(("amplitude", "step"), [(1, 10), (0.6, 50)])
def test_switches_are_found_that_the_labels_do_not_show(amplitude, step):
    graphs = (ms.from_timeseries(scan(n, amplitude)[0], window=50, step=step) for n in range(6))
    low, value, high = np.mean([switches(steady(M)) for M in graphs], axis=0)
    assert 0 < low < 36 < high
    assert value == pytest.approx(36, rel=0.25)


def test_movers_that_were_taken_for_a_community_still_count():
    M = ms.from_timeseries(scan(0, 1, np.flatnonzero(np.arange(60) % 15 < 3))[0], window=50)
    labels = np.where(np.arange(60) % 15 < 3, HOMES + 4, HOMES)
    assert switches(steady(M, labels))[1] == pytest.approx(36, rel=0.25)


def test_a_small_community_is_not_taken_for_movers():
    labels, rng = np.repeat(np.arange(7), [16] * 4 + [7] * 3), np.random.default_rng(0)
    X = 2 * rng.normal(size=(400, 7))[:, labels] + rng.normal(size=(400, 85))
    low, value, _ = switches(steady(ms.from_timeseries(X, window=50), labels))
    assert (low, value) == (0, pytest.approx(0, abs=2))


def test_stationary_signals_show_none_even_if_nodes_lie_between_communities():
    for seed in range(3):
        plain = ms.from_timeseries(scan(seed, 0.8, 0)[0], window=50, step=10)
        mixed = ms.randomize(ms.from_timeseries(scan(seed)[0], window=50), "stationary", seed=seed)
        for M in (plain, mixed):
            low, value, high = switches(steady(M))
            assert low == 0 <= value < 10
            assert high > 0


@pytest.mark.parametrize(("p_change", "mixing"), [(0, 0.5), (0.05, 0.5), (0.2, 0.2)])
def test_the_interval_holds_the_switches_of_a_planted_network(p_change, mixing):
    M, truth = ms.generators.planted_temporal(150, 12, 4, p_change=p_change, mixing=mixing, seed=0)
    count = np.count_nonzero(np.diff(ms.Partition(M, truth).to_array()))
    low, value, high = switches(ms.infer_communities(M, seed=0, n_jobs=1))
    assert low <= count <= high
    assert value == pytest.approx(count, rel=0.15, abs=3)


def test_graphs_without_order_or_without_a_choice():
    G = nx.barbell_graph(4, 0)
    assert math.isnan(ms.Partition(G, [0] * 4 + [1] * 4).switch_rate.value)
    assert ms.Partition(ms.temporal([G] * 2), [0] * 16).switch_rate.high == 0
    with pytest.raises(ValueError, match="slices in order"):
        _ = ms.Partition(ms.multiplex([G] * 2), [0] * 16).switch_rate
