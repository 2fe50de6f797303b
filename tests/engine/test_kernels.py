from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import nx_multislice as ms
from nx_multislice.community.problems import problem_of
from nx_multislice.engine.moves.label_matching import relabel
from nx_multislice.engine.objective import value as sums
from nx_multislice.engine.objective.contraction import contract
from nx_multislice.engine.objective.level import intersect, renumber
from nx_multislice.engine.objective.value import weight_within
from nx_multislice.engine.search.restarts import Restarts
from nx_multislice.engine.search.steps import history_step
from nx_multislice.quality.objective import Objective
from nx_multislice.support.rng import new_state
from tests.oracles import MODELS, random_case, sum_within


def dense(rows, n_columns):
    matrix = np.zeros((len(rows.indptr) - 1, n_columns))
    row_of = np.repeat(np.arange(len(matrix)), np.diff(rows.indptr))
    np.add.at(matrix, (row_of, rows.indices), rows.data)
    return matrix


def worth(level, labels):
    charges = dense(level.charges, len(level.coefficients))
    links = dense(level.links, len(labels))
    return sum_within(links - (charges * level.coefficients) @ charges.T, labels)


def random_labels(rng, n_labels, size):
    labels = rng.integers(n_labels, size=size, dtype=np.int32)
    renumber(labels, n_labels)
    return labels


def pieces_of(M, labels, omega):
    pieces = intersect(labels, M.slice_index.copy(), len(M.slices))
    level, start = contract(Objective(M, omega=omega).level(), labels, pieces)
    slices = np.empty(len(start), dtype=np.int32)
    slices[pieces] = M.slice_index
    return level, slices, start


@pytest.mark.parametrize("model", MODELS)
def test_contraction_keeps_differences_in_modularity(model):
    M, settings, B = random_case(model, "links", 1)
    rng = np.random.default_rng(0)
    groups = random_labels(rng, 9, len(B))
    coarse, _ = contract(Objective(M, **settings).level(), groups, groups)
    offsets = [
        Objective(M, **settings).total * sum_within(B, labels[groups]) - worth(coarse, labels)
        for labels in rng.integers(3, size=(5, groups.max() + 1))
    ]
    assert np.ptp(offsets) < 1e-9


@pytest.mark.parametrize("seed", range(20))
def test_relabelling_a_chain_is_an_optimal_assignment_at_each_cut(seed):
    rng = np.random.default_rng(seed)
    M = ms.temporal([nx.empty_graph(60)] * 5)
    labels = random_labels(rng, int(rng.integers(2, 25)), 300)
    best = 0
    for before, after in zip(labels.reshape(5, 60), labels.reshape(5, 60)[1:], strict=False):
        overlap = np.zeros((25, 25))
        np.add.at(overlap, (before, after), 1)
        best += 2 * overlap[linear_sum_assignment(overlap, maximize=True)].sum()

    level, slices, start = pieces_of(M, labels, omega=1)
    renamed = relabel(level, slices, start, len(level.coefficients), True)
    assert weight_within(*level.links, renamed) == best
    assert len(set(zip(slices, renamed, strict=True))) == len(start)


def test_relabelling_ends_where_offers_tie_up_to_rounding():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        M = ms.multiplex([nx.empty_graph(20)] * 4)
        labels = random_labels(rng, 9, 80)
        level, slices, start = pieces_of(M, labels, omega=rng.random())
        renamed = relabel(level, slices, start, len(level.coefficients), False)
        assert weight_within(*level.links, renamed) > weight_within(*level.links, start) - 1e-9


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("n_slices", [22, 70])
def test_worth_is_modularity_but_for_a_constant(model, n_slices):
    M, settings, B = random_case(model, "categorical", 1, n_nodes=4, n_slices=n_slices)
    objective, rng = Objective(M, **settings), np.random.default_rng(0)
    offsets = [
        objective.total * sum_within(B, labels) - sums.worth(objective.level(), labels)
        for labels in (random_labels(rng, count, len(B)) for count in (1, 3, 50, 500))
    ]
    assert np.ptp(offsets) < 1e-9


@pytest.mark.parametrize("model", ["undirected", "mixed", "uniform"])
@pytest.mark.parametrize("seed", range(5))
def test_no_history_of_one_node_beats_the_result(model, seed):
    M, settings, B = random_case(model, "ordinal", seed, n_slices=4)
    if seed % 2:
        M = M.with_coupling(ms.coupling.ordinal(bridge_gaps=True))
    problem, objective = problem_of(Objective(M, **settings)), Objective(M, **settings)
    labels = random_labels(np.random.default_rng(seed), 2, len(B))
    value = objective.value(labels)
    while better := history_step(problem, labels, new_state(seed)):
        labels = better[-1]
        assert value < (value := objective.value(labels))
    linked = (M.supra_adjacency() != 0).toarray()
    for node in range(len(M.nodes)):
        copies, changed = np.flatnonzero(M.node_index == node), labels.copy()
        for path in product(*(set(labels[linked[a] | linked[:, a]]) for a in copies)):
            changed[copies] = path
            assert objective.value(changed) <= value + 1e-12


def test_an_interrupt_stops_the_other_runs():
    problem = problem_of(Objective(ms.temporal([nx.path_graph(2)])))
    labels, steps = np.zeros(2, dtype=np.int32), []
    lengths = iter([1, 10**7])

    def search(problem, start, state, n_iterations):
        for _ in range(next(lengths)):
            steps.append(None)
            yield start

    def interrupt(count):
        raise KeyboardInterrupt

    restarts = Restarts(search, problem, None, 0, len)
    with pytest.raises(KeyboardInterrupt):
        restarts.best(labels, 2, 2, interrupt)
    assert len(steps) < 10**7
