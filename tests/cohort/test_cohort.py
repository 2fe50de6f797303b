import pickle

import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_multislice as ms
from nx_multislice.graph.multislice import core_of, stack_of
from tests.signals import scan

NAMES = [f"r{number}" for number in range(30)]
HOMES = {name: number // 10 for number, name in enumerate(NAMES)}


def subject(seed, movers, n_samples=400):
    signals = pd.DataFrame(scan(seed, 1.2, movers, 30, n_samples, 3)[0], columns=NAMES)
    return ms.from_timeseries(signals.sample(frac=1, axis=1, random_state=seed), window=50)


def cliques(*sizes, slices=3):
    return ms.temporal([nx.disjoint_union_all(map(nx.complete_graph, sizes))] * slices)


@pytest.fixture(scope="module")
def cohort():
    scans = {
        f"s{n}": subject(n, [0, 1, 10, 11, 20, 21][: 1 + 5 * (n % 2)], 400 + 50 * (n % 3))
        for n in range(10)
    }
    return ms.infer_cohort(scans, seed=0, n_jobs=1)


def test_all_subjects_have_the_groups_labels_whatever_their_order_of_nodes(cohort):
    group, stayers = cohort.group_labels, [name for name in NAMES if int(name[1:]) % 10 > 1]
    assert len({(HOMES[name], group[name]) for name in stayers}) == len(set(group.values())) == 3
    for P in cohort.values():
        assert isinstance(P, ms.InferredPartition)
        assert all(P.node_labels()[name] == group[name] for name in stayers)
        assert P.label("r0", 100) == group["r15"]
        assert np.mean(P.probabilities.toarray().argmax(axis=1) == P.membership) > 0.97
        assert ms.Partition(P.graph, P.membership) == P
    assert cohort.to_pandas().slices.tolist() == [8, 9, 10] * 3 + [8]


def test_no_subject_holds_its_windows_or_its_model(cohort):
    assert repr(cohort) == "<Cohort: 10 subjects, 30 nodes, 3 communities>"
    cohort.to_pandas()
    for P in cohort.values():
        assert "adjacency" not in vars(stack_of(P.graph))
        assert "samples" not in core_of(P.graph)._cache


def test_groups_differ_in_switching_and_at_the_nodes_that_switch(cohort):
    groups = {f"s{n}": ("calm", "restless")[n % 2] for n in range(10)}
    found = cohort.compare(groups, seed=0)
    assert found.p_value < 0.02
    assert found.difference == pytest.approx(5 / 30 * 0.45, rel=0.3)
    by_node = cohort.compare(groups, ms.measures.flexibility, seed=0).p_value
    assert {node for node, p in by_node.items() if p < 0.05} == {"r1", "r10", "r11", "r20", "r21"}
    with pytest.raises(ValueError, match=r"statistic must be one of .*'flexibility'"):
        cohort.compare(groups, "modularity")


def test_a_cohort_saves_loads_and_pickles(cohort, tmp_path):
    ms.save(cohort, tmp_path / "c.npz")
    for again in (ms.load(tmp_path / "c.npz"), pickle.loads(pickle.dumps(cohort))):
        assert again.group_labels == cohort.group_labels
        pd.testing.assert_frame_equal(again.to_pandas(), cohort.to_pandas())
        for name, P in cohort.items():
            assert np.array_equal(again[name].membership, P.membership)
            assert (again[name].probabilities != P.probabilities).nnz == 0
    ms.save(cohort["s1"], tmp_path / "one.npz")
    assert ms.load(tmp_path / "one.npz") == cohort["s1"]


def test_failed_subjects_are_named_and_the_others_kept(tmp_path):
    flat = ms.from_timeseries(np.ones((60, 16)), window=30, nan_policy="omit")
    networks = {"a": cliques(8, 8), "flat": flat, "none": None, "b": cliques(8, 8, slices=5)}
    with pytest.warns(ms.InputWarning, match="2 subjects failed.*'none'.*'flat'.*constant"):
        C = ms.infer_cohort(networks | {"c": ms.multiplex([nx.barbell_graph(8, 0)] * 2)}, seed=0)
    ms.save(C, tmp_path / "c.npz")
    C = ms.load(tmp_path / "c.npz")
    assert (list(C), set(C.failures)) == (["a", "b", "c"], {"flat", "none"})
    assert C.to_pandas().switch_rate.isna().tolist() == [False, False, True]
    with pytest.raises(KeyError, match="'flat' failed"):
        C["flat"]
    with pytest.raises(ValueError, match="every subject failed"):
        ms.infer_cohort({"flat": flat})


def test_a_subject_may_lack_nodes_only_if_that_is_allowed():
    G = cliques(6, 6, 6).slice_graph(0)
    networks = {"a": G, "part": G.subgraph(range(6, 18)), "b": G}
    with pytest.raises(ValueError, match=r"beside 'a', subject 'part' lacks 0, 1.*allow_missing"):
        ms.infer_cohort(networks)
    P = ms.infer_cohort(networks, allow_missing=True, seed=0)["part"]
    assert P.sizes.tolist() == [0, 6, 6]
    assert ms.infer_communities(networks["part"], seed=0) == P
    assert ms.measures.ami(P, [0] * 6 + [1] * 6) == pytest.approx(1)


def test_one_seed_gives_one_result_on_threads_and_on_dask():
    from distributed import Client

    scans = {n: subject(n, 3, 200) for n in range(2)}
    alone = ms.infer_cohort(scans, seed=0, n_jobs=1).to_pandas()
    pd.testing.assert_frame_equal(ms.infer_cohort(scans, seed=0, n_jobs=2).to_pandas(), alone)
    client = Client(processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None)
    with client, joblib.parallel_config("dask"):
        pd.testing.assert_frame_equal(ms.infer_cohort(scans, seed=0).to_pandas(), alone)
