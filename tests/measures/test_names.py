"""Groups keep their names across slices."""

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.graph.membership import canonical
from nx_multislice.measures.names import keep_names

CLASSES = np.arange(60) // 15


def renamed(rows, coupling="ordinal"):
    """Rename rows of labels, in which -1 is an absent node."""
    rows = np.array(rows)
    M = ms.MultisliceGraph([nx.empty_graph(np.flatnonzero(row >= 0)) for row in rows], coupling)
    names = rows.copy()
    names[rows >= 0] = keep_names(M, rows[rows >= 0])
    return names


@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_groups_return_after_an_empty_slice(coupling):
    names = renamed([CLASSES, np.full(60, -1), 7 - CLASSES], coupling)
    assert names[0].tolist() == names[2].tolist() == CLASSES.tolist()


def test_a_group_returns_after_an_absence():
    names = renamed([CLASSES, np.where(CLASSES == 0, -1, CLASSES), np.where(CLASSES, CLASSES, 9)])
    assert names[2].tolist() == CLASSES.tolist()


def test_groups_that_mixed_leave_with_their_own_names():
    mixed, swapped = np.maximum(CLASSES, 1), np.array([1, 0, 2, 3])[CLASSES]
    assert renamed([CLASSES] * 3 + [mixed] * 2 + [swapped] * 2)[-1].tolist() == CLASSES.tolist()


def test_a_label_does_not_creep_to_another_group():
    steps = [np.roll(np.arange(30) // 15, shift) for shift in range(0, 16, 5)]
    rows = [np.append(step, CLASSES[30:]) for step in [steps[0]] * 6 + steps]
    assert rows[-1][0] == 1
    assert renamed(rows)[-1].tolist() == CLASSES.tolist()


@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_unrelated_groups_get_names_of_their_own(coupling):
    a, b = np.arange(160) // 40, np.arange(160) % 4
    names = renamed([a, b], coupling)
    assert set(names[0]).isdisjoint(names[1])


def test_groups_return_after_a_period_of_others():
    a, b = np.arange(160) // 40, np.arange(160) % 4
    names = renamed([a, a, b, b, 3 - a])
    assert (names[-1].tolist(), names[2].tolist()) == (a.tolist(), (b + 4).tolist())


@pytest.mark.parametrize("generator", ["planted_temporal", "planted_multiplex"])
@pytest.mark.parametrize(("n_groups", "p_change"), [(2, 0.2), (4, 0.05), (8, 0.3)])
def test_planted_names_stay(generator, n_groups, p_change):
    M, truth = getattr(ms.generators, generator)(160, 30, n_groups, p_change=p_change, seed=0)
    assert keep_names(M, truth.membership).tolist() == truth.membership.tolist()


@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_each_slice_keeps_its_groups(coupling):
    rng = np.random.default_rng(0)
    for _ in range(20):
        rows = rng.integers(-1, rng.integers(1, 6), (5, 12))
        rows[:, 0] = 0
        for row, names in zip(rows, renamed(rows, coupling), strict=True):
            assert canonical(names).tolist() == canonical(row).tolist()


def test_labels_found_in_each_slice_apart_are_matched():
    M, truth = ms.generators.planted_temporal(120, 8, 4, p_change=0.25, seed=0)
    rng = np.random.default_rng(0)
    apart = ms.Partition(M, [rng.permutation(4)[row] for row in truth.to_array().T])
    assert apart != truth
    assert ms.Partition(M, ms.measures.carry_labels(apart)) == truth


def test_each_class_of_the_school_keeps_one_label(data_folder):
    M = ms.datasets.school(window="20min")
    labels = ms.leiden_communities(M, resolution=1.5, omega=0.3, seed=0).membership
    classes = M.node_attribute("class")

    def usual_share(labels):
        """Return the mean share of a class's node-slices that have its most frequent label."""
        held = [labels[classes == name] for name in set(classes) - {"Teachers"}]
        return np.mean([np.bincount(each).max() / len(each) for each in held])

    assert usual_share(labels) < 0.5 < 0.7 < usual_share(keep_names(M, labels))
