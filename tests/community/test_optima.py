"""How good the optima of the default call are, where greedy moves get trapped."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nx_multislice as ms
from tests.exact import proven_optimum, random_tiny_case
from tests.oracles import modularity_matrix, random_case, sum_within


@pytest.mark.parametrize(
    ("generate", "omega"),
    [(ms.generators.planted_temporal, 2), (ms.generators.planted_multiplex, 0.15)],
)
@pytest.mark.parametrize("n_slices", [12, 24])
def test_groups_that_no_single_slice_shows_are_found(generate, omega, n_slices):
    M, truth = generate(400, n_slices, 8, mean_degree=6, mixing=0.62, p_change=0, seed=0)
    reachable = ms.leiden_communities(M, omega=omega, initial=truth, n_iterations=3, seed=0)
    alone = ms.leiden_communities(M.adjacency_matrix(0), seed=0)
    assert ms.measures.ami(alone.membership, truth.membership[:400]) < 0.3
    for seed in range(2):
        P = ms.leiden_communities(M, omega=omega, seed=seed)
        assert P.modularity > 0.995 * reachable.modularity


def test_faint_groups_that_last_for_an_era_are_found():
    slices, labels = [], []
    for era in range(4):
        M, truth = ms.generators.planted_temporal(
            300, 11, 6, mean_degree=5, mixing=0.6, p_change=0, seed=era
        )
        order = np.random.default_rng(era).permutation(300)
        slices += [M.adjacency_matrix(s)[order][:, order] for s in M.slices]
        labels += [truth.to_array()[order, 0]] * 11
    M = ms.temporal(slices)
    reachable = ms.leiden_communities(M, omega=2, initial=labels, n_iterations=3, seed=0)
    assert ms.leiden_communities(M, omega=2, seed=0).modularity > 0.995 * reachable.modularity


def test_one_run_mostly_reaches_the_proven_optimum():
    hits = []
    for seed in range(8):
        graphs, M, omega = random_tiny_case(seed)
        best = proven_optimum(modularity_matrix(graphs, M.coupling_matrix().toarray(), omega=omega))
        values = [ms.leiden_communities(M, omega=omega, seed=run).modularity for run in range(10)]
        assert max(values) == pytest.approx(best)
        hits += [value > best - 1e-9 for value in values]
    assert np.mean(hits) >= 0.85


def test_slices_that_disagree_keep_their_own_groups():
    M = ms.temporal([nx.Graph([(0, 1), (2, 3)]), nx.Graph([(0, 2), (1, 3)])])
    values = [ms.leiden_communities(M, omega=0.95, seed=seed).modularity for seed in range(100)]
    assert np.isclose(values, 1 / 2).mean() >= 0.97


@pytest.mark.parametrize("model", ["undirected", "mixed", "asymmetric"])
@pytest.mark.parametrize("n_slices", [25, 80])
def test_no_single_move_improves_many_categorical_layers(model, n_slices):
    for omega in (0.003, 0.03, 1):
        M, settings, B = random_case(model, "categorical", 0, omega, n_nodes=6, n_slices=n_slices)
        P = ms.leiden_communities(M, seed=0, **settings)
        listed = M.with_coupling(ms.coupling.slices(np.ones((n_slices, n_slices))))
        assert P.modularity == pytest.approx(ms.modularity(listed, P.membership, **settings))
        assert P.modularity == pytest.approx(sum_within(B, P.membership))
        pull = (B + B.T - 2 * np.diag(np.diag(B))) @ np.eye(len(P) + 1)[P.membership]
        assert np.all(pull.max(axis=1) <= pull[np.arange(len(B)), P.membership] + 1e-10)


def test_labels_are_matched_across_many_weakly_coupled_layers():
    M, truth = ms.generators.planted_multiplex(100, 40, 4, mixing=0.2, seed=0)
    P = ms.leiden_communities(M, omega=0.005, seed=0)
    assert P.modularity >= ms.modularity(M, truth, omega=0.005)


def test_stopping_early_loses_little_without_structure():
    M = ms.temporal([nx.gnm_random_graph(300, 1800, seed=seed) for seed in range(6)])
    default, full = (ms.leiden_communities(M, seed=0, n_iterations=n) for n in (None, -1))
    assert 0.99 * full.modularity <= default.modularity <= full.modularity


@pytest.mark.parametrize(
    ("generate", "shape"),
    [
        (ms.generators.planted_temporal, (4000, 6)),
        (ms.generators.planted_multiplex, (4000, 6)),
        (ms.generators.planted_temporal, (24_000, 1)),
    ],
)
def test_a_large_network_reaches_its_planted_groups_on_any_number_of_threads(generate, shape):
    M, truth = generate(*shape, 40, mean_degree=12, mixing=0.3, seed=0)
    one, *others = (ms.leiden_communities(M, seed=0, n_jobs=n_jobs) for n_jobs in (1, 2, 3))
    assert all(np.array_equal(one.membership, P.membership) for P in others)
    assert one.modularity >= ms.modularity(M, truth) - 1e-4


def large_sparse_groups(n_slices):
    """Return 10 groups of 2,000 nodes, each with about 6 links inside and 4 outside, and Q."""
    rng, size, n, slices = np.random.default_rng(0), 2000, 20_000, []
    for _ in range(n_slices):
        sources = rng.integers(n, size=5 * n)
        inside = sources // size * size + rng.integers(size, size=5 * n)
        targets = np.where(rng.random(5 * n) < 0.4, rng.integers(n, size=5 * n), inside)
        half = sparse.csr_array((np.ones(5 * n), (sources, targets)), shape=(n, n))
        slices.append(half + half.T)
    M = ms.temporal(slices)
    return M, ms.modularity(M, np.tile(np.arange(n) // size, n_slices))


@pytest.mark.parametrize("n_slices", [1, 2])
def test_one_run_keeps_large_sparse_groups_apart(n_slices):
    M, planted = large_sparse_groups(n_slices)
    values = np.array([ms.leiden_communities(M, seed=seed).modularity for seed in range(10)])
    assert np.mean(values > planted - 0.002) >= 0.8  # one merger costs 0.01
