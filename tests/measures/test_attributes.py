"""Enrichment, the z-Rand score, and comparing two slices of a partition."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import fisher_exact
from sklearn.metrics import adjusted_mutual_info_score

import nx_multislice as ms


def partition(rows):
    return ms.Partition(ms.temporal([nx.empty_graph(len(rows[0]))] * len(rows)), rows)


def test_enrichment_is_fishers_test_on_nodes_however_many_slices_there_are():
    rng = np.random.default_rng(0)
    labels, values = np.arange(60) % 3, rng.choice(["x", "y"], 60)
    values[::6] = "x"
    table = ms.measures.enrichment(partition([labels] * 9), values)
    assert table.equals(ms.measures.enrichment(partition([labels]), values))
    for row in table.itertuples():
        inside, has = labels == row.community, values == row.value
        cells = [[(a & b).sum() for b in (has, ~has)] for a in (inside, ~inside)]
        assert (row.observed, row.expected) == pytest.approx((cells[0][0], has.sum() / 3))
        assert row.p_value == pytest.approx(fisher_exact(cells, alternative="greater").pvalue)
    p = table.p_value.to_numpy()
    by_hand = [min(x * len(p) / (p <= x).sum() for x in p[p >= own]) for own in p]
    assert table.q_value.tolist() == pytest.approx(by_hand)


def test_unrelated_attributes_are_seldom_enriched():
    rng, (_, P) = np.random.default_rng(0), ms.generators.planted_temporal(120, 10, 4, seed=0)
    tables = (ms.measures.enrichment(P, rng.integers(3, size=120)) for _ in range(150))
    assert np.mean([table.q_value.min() <= 0.05 for table in tables]) <= 0.05


def test_a_short_lived_community_is_compared_with_the_nodes_of_its_time():
    M = ms.temporal([nx.empty_graph(8)] * 2 + [nx.empty_graph(4)])
    P = ms.Partition(M, [[0] * 8, [0] * 8, [1, 1, 2, 2]])
    table = ms.measures.enrichment(P, dict(enumerate("aabbbbb")))
    assert table.observed.tolist() == [2, 5, 2, 0, 0, 2]
    assert table.expected.tolist() == [2, 5, 1, 1, 1, 1]
    assert table.p_value[2] == pytest.approx(1 / 6)


def test_an_attribute_that_changes_counts_by_its_usual_value():
    M = ms.temporal([nx.empty_graph(2)] * 3).with_node_attributes({"x": list("abbbbb")})
    table = ms.measures.enrichment(ms.Partition(M, [[0, 1]] * 3), "x")
    assert table.query("value == 'b'").observed.tolist() == [1, 1]
    with pytest.raises(ValueError, match="no node has the attribute 'y'"):
        ms.measures.enrichment(ms.Partition(M, [[0, 1]] * 3), "y")


@pytest.mark.parametrize(
    ("a", "b"), [("0001122", "0011112"), ("000111", "010101"), ("001", "011"), ("01234", "00112")]
)
def test_z_rand_against_all_permutations(a, b):
    pairs = [(i, j) for i, j in combinations(range(len(a)), 2) if a[i] == a[j]]
    counts = np.array([sum(row[i] == row[j] for i, j in pairs) for row in permutations(b)])
    right = (counts[0] - counts.mean()) / counts.std() if counts.std() else np.nan
    assert ms.measures.z_rand(list(a), list(b)) == pytest.approx(right, nan_ok=True)


def test_two_slices_are_compared_on_the_nodes_that_both_have():
    rows = np.random.default_rng(0).integers(3, size=(2, 30))
    M = ms.temporal([nx.empty_graph(range(*ends)) for ends in ((0, 30), (10, 40), (40, 42))])
    P = ms.Partition(M, [*rows, [0, 1]])
    shared = rows[0, 10:], rows[1, :20]
    for name in ("ami", "nmi", "variation_of_information", "z_rand"):
        measure = getattr(ms.measures, name)
        assert measure(P.slice(0), P.slice(1)) == pytest.approx(measure(*shared))
        with pytest.raises(ValueError, match="no node in common"):
            measure(P.slice(0), P.slice(2))
    table = ms.measures.pairwise_ami(P.slice(s) for s in M.slices)
    assert table[0, 1] == pytest.approx(adjusted_mutual_info_score(*shared, average_method="max"))
    assert np.isnan(table[0, 2])
    assert table.diagonal().tolist() == [1, 1, 1]
