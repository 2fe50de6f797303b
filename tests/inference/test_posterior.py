"""The sampler and belief propagation, against sums over every labelling."""

from itertools import product

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.inference.posterior.chain import Chain
from nx_multislice.inference.posterior.factors import factors_of
from nx_multislice.inference.posterior.propagation import (
    Messages,
    Parameters,
    expectations,
    propagate,
)
from nx_multislice.model.length import Model
from nx_multislice.model.likelihoods import likelihood_of
from nx_multislice.support.rng import new_state

COUPLINGS = {
    "ordinal": "ordinal",
    "categorical": "categorical",
    "reach": ms.coupling.ordinal(reach=2, decay=0.3),
    "crossing links": ms.coupling.links(
        [((0, 0), (1, 1), 2), ((1, 0), (1, 1), 1), ((1, 1), (1, 2), 1), ((2, 0), (0, 2), 1)]
    ),
}


def log_likelihood(fitted, piece):
    """Return the sum of the terms for a piece of each node-slice, pair by pair."""
    terms, (x, y) = fitted.terms, fitted.terms.charges.T
    total = terms.field[np.arange(len(piece)), fitted.pieces.labels[piece]].sum()
    for a, own in enumerate(piece):
        for entry in range(terms.indptr[a], terms.indptr[a + 1]):
            if terms.indices[entry] < a and piece[terms.indices[entry]] == own:
                total += terms.rewards[own] + terms.values[entry]
        for b in np.flatnonzero(piece[:a] == own):
            total -= terms.tolls[own] * (x[a] * y[b] + x[b] * y[a])
    return fitted.worth * total


def log_prior(M, fitted, piece):
    total, labels = 0, fitted.pieces.labels[piece]
    couplings = np.tril(M.coupling_matrix().toarray())
    couplings /= couplings[couplings > 0].mean()
    for a, own in enumerate(piece):
        is_open = np.isin(labels, fitted.pieces.labels[fitted.pieces.slices == M.slice_index[a]])
        fresh = fitted.freshness * fitted.shares[own] + couplings[a] @ ~is_open * fitted.heirs[own]
        total += np.log(couplings[a] @ (labels == labels[a]) + fresh)
    return total


def small_chain(coupling, labels=(0, 0, 1, 0, 1, 1, 0, 2, 2), tied=False):
    """Return a chain with made-up parameters on 3 slices of 3 nodes, and 2 pieces in each."""
    M = ms.MultisliceGraph([nx.path_graph(3), nx.star_graph(2), nx.path_graph(3)], coupling)
    model, rng = Model(likelihood_of(M, "configuration")), np.random.default_rng(0)
    start = model.describe(np.array(labels))._replace(everywhere=False)
    chain = Chain(model, start, new_state(1), tied=tied)
    terms, levels = chain._fitted.terms, rng.normal(0, 0.3, 9)
    chain._fitted = chain._fitted._replace(
        terms=terms._replace(
            values=np.repeat(levels, np.diff(terms.indptr)) + levels[terms.indices],
            rewards=rng.uniform(0.5, 1.5, 6),
            tolls=rng.uniform(0, 0.3, 6),
            field=rng.normal(0, 0.5, (9, 3)),
        ),
        worth=0.8,
        shares=np.array([0.3, 0.7, 0.6, 0.4, 0.2, 0.8]),
        heirs=np.array([0.5, 0.5, 0.5, 0.5, 0.7, 0.3]),
        freshness=0.6,
    )
    states = np.array(list(product((0, 1), repeat=9))) + 2 * M.slice_index
    return M, chain, states


def assert_draws_follow(chain, states, scores):
    chances, seen = np.exp(scores) / np.exp(scores).sum(), []
    for _ in range(12_000):
        chain.step()
        seen.append(chain._piece % 2)
    seen, bits = np.array(seen), states % 2
    np.testing.assert_allclose(seen.T @ seen / len(seen), bits.T * chances @ bits, atol=0.025)


def log_posteriors(M, chain, states):
    fitted = chain._fitted
    return np.array([log_likelihood(fitted, each) + log_prior(M, fitted, each) for each in states])


@pytest.mark.parametrize("name", COUPLINGS)
def test_sampler_has_the_exact_marginals(name):
    M, chain, states = small_chain(COUPLINGS[name])
    assert_draws_follow(chain, states, log_posteriors(M, chain, states))


def test_sampler_of_one_label_per_node_has_the_exact_marginals():
    _, chain, states = small_chain("categorical", [0, 0, 1] * 3, tied=True)
    states = states[(states % 2 == np.tile(states[:, :3], 3)).all(axis=1)]
    priors = np.log(chain._fitted.shares[states[:, :3]]).sum(axis=1)
    assert_draws_follow(chain, states, priors + [log_likelihood(chain._fitted, s) for s in states])


def test_greedy_passes_end_where_no_history_gains():
    M, chain, states = small_chain("ordinal")
    scores = log_posteriors(M, chain, states)
    for start in states[::37]:
        chain._piece = start.copy()
        while chain.step(greedy=True):
            pass
        changed = (states != chain._piece).reshape(-1, 3, 3).any(axis=1).sum(axis=1)
        assert scores[changed <= 1].max() == pytest.approx(scores[changed == 0][0])


def test_propagation_is_exact_on_a_tree():
    first = nx.Graph([(0, 1), (1, 2), (1, 3), (4, 5)])
    second = nx.Graph([(0, 6), (6, 7), (8, 9), (9, 10)])
    factors = factors_of(likelihood_of(ms.temporal([first, second]), "configuration"))
    factors = factors._replace(charges=0 * factors.charges)  # the mean field is an approximation
    parameters = Parameters(2.0, 0.4, 0.7, np.array([0.3, 0.7]))
    messages = Messages(*(np.full((size, 2), 0.5) for size in (12, 16, 12, 12)))
    for _ in range(12):
        site_sum, _ = propagate(factors, messages, parameters, np.arange(12))

    states = np.array(list(product((0, 1), repeat=12)))
    priors = parameters.shares[states]
    priors[:, 6] = 0.7 * (states[:, 0] == states[:, 6]) + 0.3 * priors[:, 6]
    alike = states[:, [0, 1, 1, 4, 6, 7, 9, 10]] == states[:, [1, 2, 3, 5, 7, 8, 10, 11]]
    chances = priors.prod(axis=1) * np.where(alike, 2.0, 0.4).prod(axis=1)
    link_sum, inside, _, _ = expectations(factors, messages, parameters)
    assert site_sum - link_sum == pytest.approx(np.log(chances.sum()))
    assert inside == pytest.approx(np.average(alike.sum(axis=1), weights=chances))
    np.testing.assert_allclose(messages.beliefs[:, 1], chances @ states / chances.sum())
