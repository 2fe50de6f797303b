"""The measures of nodes and communities, against their definitions written as loops."""

import math
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_multislice as ms


def partition_of(*slices, coupling="ordinal", omega=1):
    """Return the partition with a dict of labels by node for each slice."""
    M = ms.MultisliceGraph([nx.empty_graph(list(labels)) for labels in slices], coupling)
    return ms.Partition(M, [list(labels.values()) for labels in slices], omega=omega)


def mean(values):
    values = list(values)
    return sum(values) / len(values) if values else math.nan


def close(expected):
    return pytest.approx(expected, nan_ok=True)


@pytest.fixture(params=range(8))
def P(request):
    """A random partition with absent nodes, shuffled orders, mixed names and an empty slice."""
    rng = np.random.default_rng(request.param)
    nodes = [*range(6), "a", "b", (1, 2)]
    slices = [
        {nodes[i]: rng.integers(4) for i in rng.permutation(9) if rng.random() < 0.6}
        for _ in range(6)
    ]
    slices[request.param % 6] = {}
    return partition_of(*slices)


def history(P, node):
    return {s: P.label(v, s) for v, s in P.graph.node_slices if v == node}


def agreements(P, u, v):
    first, second = history(P, u), history(P, v)
    return [first[s] == second[s] for s in first if s in second]


def members(P, label, s):
    return {node for node, where in P[label] if where == s}


def test_one_change_in_three_steps():
    P = partition_of({"a": 0}, {"a": 0}, {"a": 1}, {"a": 1})
    assert ms.measures.flexibility(P) == close({"a": 1 / 3})


@pytest.mark.parametrize(
    ("coupling", "pairs"),
    [
        ("ordinal", lambda slices: [(s, r) for s, r in pairwise(slices) if r == s + 1]),
        (ms.coupling.ordinal(bridge_gaps=True), pairwise),
        ("categorical", lambda slices: combinations(slices, 2)),
        (ms.coupling.slices(np.arange(36).reshape(6, 6)), lambda slices: combinations(slices, 2)),
    ],
)
def test_flexibility_and_persistence(P, coupling, pairs):
    histories = {node: history(P, node) for node in P.graph.nodes}
    changes = {node: [h[s] != h[r] for s, r in pairs(h)] for node, h in histories.items()}
    expected = {node: mean(flags) for node, flags in changes.items()}
    kept = mean(not flag for flags in changes.values() for flag in flags)
    recoupled = ms.Partition(P.graph.with_coupling(coupling), P)
    assert ms.measures.flexibility(P, coupling=coupling) == close(expected)
    assert ms.measures.flexibility(recoupled) == close(expected)
    assert ms.measures.persistence(P, coupling=coupling) == close(kept)
    assert ms.measures.persistence(recoupled) == close(kept)


@pytest.mark.parametrize(
    ("coupling", "expected"),
    [
        (ms.coupling.ordinal(reach=2), 1 / 2),
        (ms.coupling.adaptive(), 2 / 3),
        (ms.coupling.links([(("a", 0), ("a", 2)), (("a", 0), ("b", 1))]), 1),
    ],
)
def test_flexibility_under_other_couplings(coupling, expected):
    P = partition_of({"a": 0}, {"a": 0, "b": 0}, {"a": 1}, coupling=coupling)
    assert ms.measures.flexibility(P) == close({"a": expected, "b": math.nan})


def test_promiscuity(P):
    expected = {node: len(set(history(P, node).values())) / len(P) for node in P.graph.nodes}
    assert ms.measures.promiscuity(P) == close(expected)


def test_allegiance_of_one_partition_and_of_several(P):
    nodes = P.graph.nodes
    other = ms.Partition(P.graph, np.arange(len(P.membership)) % 2)
    for given, runs in ((P, [P]), (iter([P, other]), [P, other])):
        expected = [
            [mean(flag for run in runs for flag in agreements(run, u, v)) for v in nodes]
            for u in nodes
        ]
        np.testing.assert_allclose(ms.measures.allegiance(given), expected)


def test_recruitment_and_integration(P):
    nodes = P.graph.nodes
    groups = {node: "xyz"[place % 3] for place, node in enumerate(nodes[1:])}
    runs = [P, ms.Partition(P.graph, np.arange(len(P.membership)) % 2)]
    for measure, within in ((ms.measures.recruitment, True), (ms.measures.integration, False)):
        expected = {nodes[0]: math.nan} | {
            u: mean(
                flag
                for v in groups
                if v != u and (groups[u] == groups[v]) == within
                for run in runs
                for flag in agreements(run, u, v)
            )
            for u in groups
        }
        sets = [{node for node in groups if groups[node] == name} for name in "xyz"]
        for form in (groups, sets, list(map(groups.get, nodes)), pd.Series(groups)):
            assert measure(runs, form) == close(expected)


def test_groups_may_change_between_slices():
    P = partition_of({"a": 0, "b": 0, "c": 1}, {"a": 0, "b": 1, "c": 1})
    P = ms.Partition(P.graph.with_node_attributes({"party": list("LLRLRR")}), P)
    assert ms.measures.recruitment(P, "party") == {"a": 1, "b": 1, "c": 1}
    assert ms.measures.integration(P, "party") == {"a": 0, "b": 0, "c": 0}


def test_sizes_lifespan_and_stationarity(P):
    lives = [[members(P, label, s) for s in P.graph.slices] for label in range(len(P))]
    assert ms.measures.community_sizes(P).tolist() == [list(map(len, life)) for life in lives]
    assert ms.measures.lifespan(P).tolist() == [sum(map(bool, life)) for life in lives]
    assert ms.measures.stationarity(P).tolist() == close(
        [mean(len(a & b) / len(a | b) for a, b in pairwise(life) if a and b) for life in lives]
    )


@pytest.mark.parametrize("threshold", [0, 0.5])
def test_events(P, threshold):
    def major(parts, whole):
        stayers = set().union(*whole)
        return [
            tuple(
                c
                for c, part in enumerate(parts)
                if len(part & hub) > threshold * len(part & stayers)
            )
            for hub in whole
        ]

    expected = []
    for s in P.graph.slices[1:]:
        old, new = ([members(P, c, r) for c in range(len(P))] for r in (s - 1, s))
        for c, (sources, targets) in enumerate(zip(major(old, new), major(new, old), strict=True)):
            expected += [(s, "birth", (), (c,))] * bool(new[c] and not old[c])
            expected += [(s, "death", (c,), ())] * bool(old[c] and not new[c])
            expected += [(s, "merge", sources, (c,))] * (len(sources) > 1)
            expected += [(s, "split", (c,), targets)] * (len(targets) > 1)
    found = ms.measures.events(P, threshold=threshold)
    assert list(found.itertuples(index=False, name=None)) == sorted(expected)


def test_one_defector_is_no_event():
    P = partition_of(dict(enumerate([0, 0, 0, 1, 1, 1])), dict(enumerate([0, 0, 1, 1, 1, 1])))
    found = ms.measures.events(P)
    assert found.empty
    assert list(found.columns) == ["slice", "event", "before", "after"]


def test_omega_table():
    loose = partition_of({"a": 0, "b": 1}, {"a": 2, "b": 1}, {"a": 3, "c": 1, "d": 1}, omega=0.1)
    tight = ms.Partition(loose.graph, [0] * 7, omega=2)
    table = ms.measures.omega_table([tight, loose])
    assert table.index.tolist() == [0.1, 2]
    assert table.to_dict("list") == {"communities": [4, 1], 1: [0.75, 1], 2: [0, 0], 3: [0.25, 0]}


def test_one_slice_has_no_dynamics():
    P = partition_of({"a": 0, "b": 1})
    assert ms.measures.flexibility(P) == close({"a": math.nan, "b": math.nan})
    assert math.isnan(ms.measures.persistence(P))
    assert np.isnan(ms.measures.stationarity(P)).all()
    assert ms.measures.events(P).empty


def test_bad_input_is_named():
    P = partition_of({"a": 0, "b": 1}, {"a": 0, "b": 1})
    with pytest.raises(TypeError, match=r"ms\.Partition"):
        ms.measures.flexibility([0, 1])
    with pytest.raises(ValueError, match="threshold"):
        ms.measures.events(P, threshold=1)
    for measure in (ms.measures.allegiance, ms.measures.community_sizes):
        with pytest.raises(ValueError, match="max_memory"):
            measure(P, max_memory=10)
    for groups, message in [
        ([0, 1, 2], "each of the 2 nodes"),
        ({"z": 1}, "no node of this graph"),
        ([{"a"}, {"a", "b"}], "overlap"),
        ([None, None], "no node is in a group"),
    ]:
        with pytest.raises(ValueError, match=message):
            ms.measures.recruitment(P, groups)
