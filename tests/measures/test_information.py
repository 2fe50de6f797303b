import math

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

import nx_multislice as ms


def related_labels(seed, size, counts):
    rng = np.random.default_rng(seed)
    base = (rng.random(size) ** 3 * max(counts)).astype(int)
    return [np.where(rng.random(size) < 0.3, rng.integers(k, size=size), base % k) for k in counts]


@pytest.mark.parametrize("method", ["max", "min", "arithmetic", "geometric"])
@pytest.mark.parametrize(
    ("size", "counts"), [(9, (2, 3)), (60, (2, 40)), (500, (90, 120)), (20_000, (3, 7))]
)
def test_measures_equal_those_of_scikit_learn_and_igraph(size, counts, method):
    a, b = related_labels(size, size, counts)
    options = {"average_method": method}
    assert ms.measures.ami(a, b, **options) == pytest.approx(
        adjusted_mutual_info_score(a, b, **options), abs=1e-10
    )
    assert ms.measures.nmi(a, b, **options) == pytest.approx(
        normalized_mutual_info_score(a, b, **options), abs=1e-12
    )
    assert ms.measures.variation_of_information(a, b) == pytest.approx(
        ig.compare_communities(a.tolist(), b.tolist(), "vi"), abs=1e-10
    )


@pytest.mark.parametrize("a", [[0] * 5, range(5), [0, 0, 1, 1, 2]])
@pytest.mark.parametrize("b", [[7] * 5, range(5), list("xxyyz")])
def test_trivial_partitions_score_as_in_scikit_learn(a, b):
    expected = adjusted_mutual_info_score(list(a), list(b), average_method="max")
    assert ms.measures.ami(a, b) == pytest.approx(expected, abs=1e-12)
    assert ms.measures.nmi(a, b) == pytest.approx(normalized_mutual_info_score(list(a), list(b)))


def test_equal_partitions_score_exactly():
    a = related_labels(0, 5000, (40,))[0]
    assert (ms.measures.ami(a, -a), ms.measures.nmi(a, -a)) == (1, 1)
    assert ms.measures.variation_of_information(a, -a) == 0


def test_one_item_out_of_place_in_a_million_is_noticed():
    a = np.arange(1_000_000) % 2
    b = np.r_[1, a[1:]]
    assert 0.9999 < ms.measures.ami(a, b) < 1


def test_pairwise_ami_equals_scikit_learn_on_every_pair():
    rows = [*related_labels(1, 200, (2, 2, 5, 9, 30)), np.zeros(200, int), np.arange(200) // 4]
    rows.append(rows[2])
    expected = [
        [adjusted_mutual_info_score(a, b, average_method="max") for a in rows] for b in rows
    ]
    matrix = ms.measures.pairwise_ami(iter(rows))
    np.testing.assert_allclose(matrix, expected, atol=1e-10)
    np.testing.assert_array_equal(matrix, matrix.T)


@pytest.fixture
def partition():
    graphs = {"x": nx.path_graph("abcde"), "y": nx.path_graph("edca"), "z": nx.Graph()}
    M = ms.temporal(graphs).with_node_attributes({"team": dict(zip("abcd", "ppqq", strict=True))})
    return ms.Partition(M, [[0, 0, 1, 1, 1], [0, 1, 0, 0], []])


@pytest.mark.parametrize(
    "teams", ["team", dict(zip("abcd", "ppqq", strict=True)), pd.Series([*"ppqq"], [*"abcd"])]
)
def test_nodes_without_a_known_group_are_left_out(partition, teams):
    overall = normalized_mutual_info_score([0, 0, 1, 1, 1, 0, 0], list("ppqqqqp"))
    assert ms.measures.nmi(partition, teams) == pytest.approx(overall)
    assert ms.measures.nmi(teams, partition) == pytest.approx(overall)
    by_slice = ms.measures.nmi(partition, teams, per_slice=True)
    in_y = normalized_mutual_info_score([1, 0, 0], list("qqp"))
    assert by_slice == pytest.approx({"x": 1, "y": in_y, "z": math.nan}, nan_ok=True)


def test_partitions_are_matched_by_node_slice(partition):
    graphs = {"y": nx.path_graph("acde"), "x": nx.path_graph("edcba")}
    reordered = ms.Partition(ms.temporal(graphs), list(partition))
    assert ms.measures.ami(partition, reordered) == 1
    assert ms.measures.pairwise_ami([list(partition), reordered, partition]).min() == 1


def test_bad_input_is_named(partition):
    for a, b, error, message in [
        ([0, 1], [0, 1, 2], ValueError, "2 and 3 labels"),
        ([0, None], [0, 1], ValueError, "label 1 is missing"),
        ([{0}, {1}], [0, 1], TypeError, "ms.Partition"),
        ([0, 1], "team", TypeError, "ms.Partition"),
        (partition, "colour", ValueError, "'colour'"),
        (partition, partition[:1], ValueError, "miss the node-slice"),
    ]:
        with pytest.raises(error, match=message):
            ms.measures.ami(a, b)
    with pytest.raises(TypeError, match="per_slice"):
        ms.measures.ami([0], [0], per_slice=True)
    with pytest.raises(ValueError, match="average_method"):
        ms.measures.nmi([0], [0], average_method="mean")
    with pytest.raises(ValueError, match="max_memory"):
        ms.measures.pairwise_ami([[0, 1]] * 100, max_memory=1000)
    with pytest.raises(ValueError, match="empty"):
        ms.measures.pairwise_ami([])
