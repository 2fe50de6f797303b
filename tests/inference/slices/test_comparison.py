"""States, change points and similarity, on networks whose periods and strata are known."""

import pickle

import networkx as nx
import numpy as np
import pytest
from scipy.signal import butter, lfilter

import nx_multislice as ms
from nx_multislice.inference.slices.scorer import Scorer
from tests.inference.slices.planted import drifting, groups, matrix, moved, network


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def spelled(S):
    return "".join("." if state < 0 else "abcdefghij"[state] for state in S.states.values())


def planted(pattern, rng, **options):
    """Draw a slice for each letter. A dot has no groups, and f is a with a fifth moved."""
    rows = {letter: groups(rng) for letter in "abc"}
    rows["f"] = moved(rows["a"], 0.2, rng)
    return network([rows.get(letter) for letter in pattern], rng, **options)


@pytest.mark.parametrize(
    "pattern", ["aaabbbaaa", "aba", "abc", "aaaaffff", "afafafaf", "aaa..aaa", "....", "a", "."]
)
def test_periods_are_found(pattern, rng):
    S = ms.compare_slices(planted(pattern, rng), seed=0)
    assert spelled(S) == pattern.replace("f", "b")
    assert S.change_points == [s for s in range(1, len(pattern)) if pattern[s] != pattern[s - 1]]


def test_periods_that_no_single_slice_shows(rng):
    pattern = "a" * 10 + "b" * 10 + "a" * 10
    M = planted(pattern, rng, degree=3, mixing=0.35)
    assert spelled(ms.compare_slices(ms.temporal([M.adjacency_matrix(0)]), seed=0)) == "."
    assert ms.compare_slices(M, seed=0).change_points == [10, 20]


@pytest.mark.parametrize("rate", [0, 0.01, 0.05])
def test_drift_is_no_change(rate, rng):
    for seed in range(3):
        S = ms.compare_slices(network(drifting(rate, 16, rng), rng), seed=seed)
        assert (spelled(S), S.change_points) == ("a" * 16, [])
    assert (S.similarity.loc[0, 15] < 0.8) == (rate > 0)


def test_a_jump_stands_out_from_drift(rng):
    rows = drifting(0.02, 16, rng)
    jump = moved(rows[0], 0.2, rng) - rows[0]
    M = network(rows[:8] + [(row + jump) % 4 for row in rows[8:]], rng)
    assert ms.compare_slices(M, seed=0).change_points == [8]


def test_layers_fall_into_strata(rng):
    pattern = "ab.acbac"
    S = ms.compare_slices(planted(pattern, rng, coupling="categorical"), seed=0)
    assert (spelled(S), S.change_points) == (pattern, [])
    same = np.equal.outer(list(pattern), list(pattern))
    assert np.abs(S.similarity.to_numpy() - same).max() < 0.1


def test_layers_that_vary_one_partition_are_one_stratum(rng):
    a, b = groups(rng), groups(rng)
    M = network([moved(row, 0.1, rng) for row in [a, b] * 3], rng, "categorical")
    assert spelled(ms.compare_slices(M, seed=0)) == "ababab"


@pytest.mark.parametrize("kind", ["weighted", "directed", "signed", "complete"])
def test_weights_and_directions(kind, rng):
    def draw(labels):
        edges = np.triu(matrix(labels, rng).toarray())
        if kind == "directed":
            return edges
        if kind == "weighted":
            edges *= 1e-6 * rng.lognormal(0, 2, edges.shape)
        elif kind == "signed":
            edges = np.triu(matrix(None, rng).toarray()) * np.where(
                labels == labels[:, None], 1, -1
            )
        else:
            edges = np.triu(rng.gamma(4 + 2 * (labels == labels[:, None])), 1)
        return edges + edges.T

    a, b = groups(rng), groups(rng)
    M = ms.temporal([draw(row) for row in (a, a, b, b, a, a)], directed=kind == "directed")
    S = ms.compare_slices(M, seed=0)
    assert (spelled(S), S.change_points) == ("aabbaa", [2, 4])


@pytest.mark.parametrize("step", [50, 10])
@pytest.mark.parametrize("kind", ["changing", "fifth", "steady", "noise"])
def test_signals(kind, step, rng):
    a = groups(rng, 60)
    others = {"changing": groups(rng, 60), "fifth": moved(a, 0.2, rng)}
    labels = np.repeat([a, others.get(kind, a), a], 200, axis=0)
    shared = np.take_along_axis(rng.normal(size=(600, 4)), labels, axis=1) * (kind != "noise")
    series = lfilter(*butter(2, [0.04, 0.4], "band"), shared + rng.normal(size=(600, 60)), axis=0)
    M = ms.from_timeseries(series, window=50, step=step)
    S = ms.compare_slices(M, seed=0)
    assert max(S.states.values()) + 1 == {"steady": 1, "noise": 0}.get(kind, 2)
    middles = [M.slices.index(name) * step + 25 for name in S.change_points]
    assert middles == pytest.approx([200, 400] * (kind in others), abs=25)


def test_a_real_scan_is_one_state(data_folder):
    series = np.loadtxt(data_folder / "fmri/fmri_timeseries.csv", delimiter=",", skiprows=1)
    assert (
        spelled(ms.compare_slices(ms.from_timeseries(series[:, 3:], window=50), seed=0)) == "aaaaa"
    )


def test_a_repeated_random_slice_has_no_communities():
    M = ms.temporal([nx.gnm_random_graph(100, 400, seed=0)] * 5)
    assert spelled(ms.compare_slices(M, seed=0)) == "....."


def test_slices_without_edges_or_nodes():
    ring = nx.ring_of_cliques(4, 6)
    S = ms.compare_slices(ms.temporal([ring, nx.empty_graph(24), nx.Graph(), ring]), seed=0)
    assert (spelled(S), S.change_points) == ("a..a", [])
    assert S.similarity.loc[0].tolist() == [1, 0, 0, 1]
    for coupling in ("ordinal", "categorical"):
        empty = ms.MultisliceGraph([nx.empty_graph(3)] * 3, coupling)
        assert spelled(ms.compare_slices(empty)) == "..."
    with pytest.raises(ValueError, match="no nodes"):
        ms.compare_slices(nx.Graph())


@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_slices_without_a_common_node(coupling):
    ring = nx.ring_of_cliques(4, 6)
    other = nx.relabel_nodes(ring, lambda node: node + 24)
    S = ms.compare_slices(ms.MultisliceGraph([ring, ring, other], coupling), seed=0)
    assert (spelled(S), S.similarity.loc[0, 2]) == ("aab", 0)
    assert S.change_points == [2] * (coupling == "ordinal")


def test_the_result_is_repeatable_and_named_by_slice(rng):
    M = planted("aab", rng)
    M = ms.temporal({name: M.adjacency_matrix(s) for s, name in enumerate([(1, "x"), 7, "<b>"])})
    S = pickle.loads(pickle.dumps(ms.compare_slices(M, seed=1)))
    assert S.similarity.equals(ms.compare_slices(M, seed=1).similarity)
    assert list(S.similarity.index) == list(S.similarity.columns) == list(S.states) == [*M.slices]
    assert repr(S) == "<SliceComparison: 3 slices in 2 states, 1 change point (<b>)>"
    assert "<b>" not in S._repr_html_()
    with pytest.raises(ValueError, match="max_memory"):
        ms.compare_slices(M, max_memory=100)


def test_savings_by_hand():
    # Six of seven edges lie inside. Of the products of two degrees, 32 of 81 do.
    scorer = Scorer(ms.temporal([nx.barbell_graph(3, 0)]), 0, int)
    rows = np.array([[0, 0, 0, 1, 1, 1], [0, 0, 0, 0, 0, 0], [0, 0, -1, 1, 1, -1]], dtype=np.int32)
    each = 6 / 7 * np.log(6 / 7 * 81 / 32) + 1 / 7 * np.log(1 / 7 * 81 / 49)
    per_edge = scorer.observations[0] / 7
    # Without two nodes, two separate edges remain, and two of the six pairs lie inside.
    assert scorer.table(rows)[0] / per_edge == pytest.approx([7 * each, 0, 2 * np.log(3)])


def test_the_lessons_of_both_days_are_one_state(data_folder):
    S = ms.compare_slices(ms.datasets.school(), seed=0)
    lunch = {name for name in S.states if 12 <= name / 3600 % 24 < 13}
    assert len(lunch) == 2
    assert {state for name, state in S.states.items() if name not in lunch} == {0}
    assert min(S.states[name] for name in lunch) > 0


def test_a_random_layer_agrees_with_none(data_folder):
    M = ms.datasets.aucs()
    noise = nx.relabel_nodes(nx.gnm_random_graph(61, 190, seed=0), dict(enumerate(M.nodes)))
    layers = {name: M.slice_graph(name) for name in M.slices} | {"noise": noise}
    S = ms.compare_slices(ms.multiplex(layers), seed=0)
    assert S.states["noise"] == -1
    assert S.similarity.loc["lunch", "noise"] < 0.1 < 0.4 < S.similarity.loc["lunch", "work"]
