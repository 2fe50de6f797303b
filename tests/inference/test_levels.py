import pickle

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from tests.inference import labelled
from tests.inference.networks import block_slices, edges, infer, nested_groups


def assert_nested(P):
    assert 1 <= len(P.levels) <= 4
    assert any(level is P for level in P.levels)
    for coarse, fine in zip(P.levels, P.levels[1:], strict=False):
        assert (
            len(coarse)
            < len(fine)
            == len(set(zip(coarse.membership, fine.membership, strict=True)))
        )
    for level in P.levels:
        chances = level.probabilities.toarray()
        assert level.levels is P.levels
        assert chances.shape == (len(level.membership), len(level))
        np.testing.assert_allclose(chances.sum(axis=1), 1)
        assert (level.confidence <= chances[np.arange(len(chances)), level.membership] + 1e-9).all()


@pytest.mark.parametrize("chances", [(0.5, 0.1, 0.01), (0.6, 0.04, 0.005), (0.7, 0.2, 0.03)])
@pytest.mark.parametrize("n_slices", [1, 3])
def test_groups_of_subgroups_give_two_levels(chances, n_slices):
    M, subgroups = nested_groups(chances, n_slices)
    P = infer(M)
    assert_nested(P)
    assert [len(level) for level in P.levels] == [3, 12]
    for level, truth in zip(P.levels, (subgroups // 4, subgroups), strict=True):
        assert ms.measures.ami(level, truth) > 0.95
    assert ms.measures.ami(infer(M, n_communities=3), subgroups // 4) > 0.95


FLAT = {
    "equal": lambda seed: nested_groups((0.4, 0.03, 0.03), 2, seed)[0],
    "unequal": lambda seed: nx.random_partition_graph([15, 20, 30, 50, 90], 0.4, 0.02, seed),
    "hubs": lambda seed: ms.generators.benchmark(150, 6, 5, mixing=0.2, seed=seed)[0],
    "cliques": lambda seed: nx.ring_of_cliques(8 + seed, 6),
}


@pytest.mark.parametrize("name", FLAT)
def test_flat_groups_give_one_level(name):
    for P in (infer(FLAT[name](seed)) for seed in range(3)):
        assert P.levels == (P,)
        assert len(P) > 1
        assert_nested(P)


def test_no_neighbouring_count_is_shorter_than_the_finest_level():
    G = nx.les_miserables_graph()
    finest = infer(G).levels[-1]
    for count in (len(finest) - 1, len(finest) + 1):
        assert ms.description_length(G, infer(G, n_communities=count)) >= -finest.evidence


def test_levels_travel_whole(tmp_path):
    P = infer(nested_groups((0.5, 0.1, 0.01), 2)[0])
    for level in P.levels:
        ms.save(level, tmp_path / "levels.npz")
        for copy in (ms.load(tmp_path / "levels.npz"), pickle.loads(pickle.dumps(level))):
            assert (copy, copy.levels, copy.slice_evidence) == (
                level,
                P.levels,
                level.slice_evidence,
            )
            assert_nested(copy)
            for one, other in zip(copy.levels, P.levels, strict=True):
                assert (one.evidence, one.omega) == (other.evidence, other.omega)
                assert (one.probabilities != other.probabilities).nnz == 0


@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_one_label_per_node(coupling, tmp_path):
    M, truth = block_slices(edges, coupling=coupling, n_nodes=90)
    assert np.ptp(infer(M).to_array(), axis=1).any()
    P = infer(M, one_label_per_node=True)
    assert not np.ptp(P.to_array(), axis=1).any()
    assert ms.measures.ami(P.node_labels(), truth.node_labels()) > 0.8
    assert P.landscape.at(P.resolution, P.omega).omega == np.inf
    ms.save(P, tmp_path / "tied.npz")
    assert ms.load(tmp_path / "tied.npz").landscape.parameters["omega"] == np.inf
    for count in (2, 7, 90):
        Q = infer(M, one_label_per_node=True, n_communities=count)
        assert (len(Q), np.ptp(Q.to_array(), axis=1).max()) == (count, 0)
    with pytest.raises(ValueError, match="only 90 nodes"):
        infer(M, one_label_per_node=True, n_communities=91)


def test_one_label_per_node_where_couplings_join_different_nodes():
    G = nx.barbell_graph(6, 0)
    M = ms.MultisliceGraph([G, G], ms.coupling.links([((0, 0), (11, 1), 1)]))
    P = infer(M, one_label_per_node=True)
    assert P.to_array().tolist() == [[0, 0]] * 6 + [[1, 1]] * 6
    assert len(P.landscape.at(P.resolution, P.omega)) == 2


def test_exploring_at_an_infinite_omega():
    M = ms.multiplex([nx.barbell_graph(4, 0), nx.Graph([*nx.barbell_graph(4, 0).edges, (0, 7)])])
    R = ms.explore(M, resolution=(0, 5), omega=np.inf, n_runs=30, seed=0, n_jobs=1)
    assert [domain.n_communities for domain in R][:2] == [1, 2]
    for resolution in (0.1, 1, 4):
        best = ms.leiden_communities(M, resolution=resolution, omega=np.inf, n_runs=5, seed=0)
        assert R.at(resolution).modularity == pytest.approx(best.modularity)
    assert (len(R.best().partition), len(R.to_pandas())) == (2, len(R))
    with pytest.raises(ValueError, match=r"partitions\[0\] separates"):
        ms.champ(M, [[0] * 8 + [1] * 8], omega=np.inf)


def test_the_school_has_classes_and_grades(data_folder):
    (M, classes), grades = (
        labelled.load("primaryschool"),
        labelled.load("primaryschool", groups="truth_coarse")[1],
    )
    P = infer(M)
    assert_nested(P)
    assert labelled.score(P.membership, M, classes) > 0.95
    assert max(labelled.score(level.membership, M, grades) for level in P.levels) > 0.85
    assert labelled.score(infer(M, n_communities=5).membership, M, grades) > 0.85


@pytest.mark.parametrize("name", ["bbcsport", "snareseq"])
def test_nearest_neighbour_graphs_are_not_over_split(name, data_folder):
    M, truth = labelled.load(name)
    P = infer(M)
    assert_nested(P)
    assert labelled.score(P.membership, M, truth) > 0.85
    assert P.levels[-1].confidence.mean() < P.confidence.mean()
