import pickle
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nx_multislice as ms
from nx_multislice.community.lart import sketch, sketch_linkage
from nx_multislice.community.lart.hierarchy import merges_of
from nx_multislice.graph.multislice import stack_of
from tests.oracles import HALVES, barbell, random_slices
from tests.plain_methods import PlainLart


def sketched_distances(graphs, plain, steps):
    stack, rng = stack_of(ms.multiplex(graphs)), np.random.default_rng(0)
    points = sketch.walk_sketch(stack, sparse.csr_array(plain.walk), steps, rng, False)
    distances = np.empty_like(plain.distances)
    for u, other in product(range(len(points)), range(len(graphs))):
        order, there = np.arange(len(graphs)), plain.layer == other
        order[[plain.layer[u], other]] = other, plain.layer[u]
        distances[u, there] = np.linalg.norm(points[u] - points[there][:, order], axis=(1, 2))
    return distances


@pytest.mark.parametrize("seed", range(3))
def test_with_few_nodes_the_sketch_loses_nothing(seed):
    graphs = random_slices(seed, n_nodes=14, n_slices=2 + seed)
    plain = PlainLart(graphs, 4)
    assert sketched_distances(graphs, plain, 4) == pytest.approx(plain.distances, abs=1e-13)


@pytest.mark.parametrize(("steps", "error"), [(1, 0.1), (6, 0.01)])
def test_distances_are_kept_without_bias(steps, error):
    graphs = [nx.planted_partition_graph(10, 30, 0.3, 0.01, seed=seed) for seed in range(2)]
    plain = PlainLart(graphs, steps)
    pairs = np.triu_indices(600, 1)
    ratios = sketched_distances(graphs, plain, steps)[pairs] / plain.distances[pairs]
    assert np.mean(ratios**2) == pytest.approx(1, abs=error / 2)
    assert ratios.std() < error


@pytest.mark.parametrize("work", [1, 10**9], ids=["short calls", "long calls"])
@pytest.mark.parametrize("settings", [{}, {"omega": 0}, {"omega": 0.5, "steps": 2}], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_heights_and_modularities_equal_the_formulas(seed, settings, work, monkeypatch):
    monkeypatch.setattr(sketch_linkage, "_WORK_PER_CALL", work)
    graphs = random_slices(seed, n_nodes=14, n_slices=2 + seed)
    plain = PlainLart(graphs, **settings)
    H = ms.lart_hierarchy(ms.multiplex(graphs), sketch=True, **settings)

    def length(first, second):
        parts = [[c & (plain.layer == s) for s in set(plain.layer[c])] for c in (first, second)]
        blocks = [plain.distances[np.ix_(a, b)] for a, b in product(*parts)]
        sizes = [block.size for block in blocks]
        return np.average([np.sqrt(np.mean(block**2)) for block in blocks], weights=sizes)

    labels = np.arange(len(plain.layer))
    for (low, high), height in zip(merges_of(H).pairs, H.heights, strict=True):
        assert height == pytest.approx(length(labels == low, labels == high))
        if work == 1:  # a round is then one merge, which must be the shortest
            links = {(a, b) for a, b in labels[np.argwhere(plain.walk)].tolist() if a < b}
            assert height == pytest.approx(min(length(labels == a, labels == b) for a, b in links))
        labels[labels == low] = high
    assert len(H.heights) == len(plain.heights)
    assert H.modularities()[::-1] == pytest.approx([cut.modularity for cut in H.cuts()])


@pytest.mark.parametrize("name", ms.generators.SCENARIOS)
def test_the_sketch_agrees_with_the_exact_form(name):
    M, _ = ms.generators.scenario(name, seed=1)
    assert ms.measures.nmi(ms.lart_communities(M), ms.lart_communities(M, sketch=True)) > 0.95


def test_a_large_network_is_sketched_unasked():
    M, truth = ms.generators.planted_multiplex(3100, 2, 20, mixing=0.1, p_change=0, seed=0)
    P = ms.lart_communities(M, max_memory=1e8)
    assert P.sketched
    assert ms.measures.nmi(P, truth) > 0.95


def test_the_seed_sets_the_sketch_and_none_is_repeatable():
    M, _ = ms.generators.planted_multiplex(200, seed=0)
    heights = [ms.lart_hierarchy(M, sketch=True, seed=s).heights for s in (None, None, 1, 1)]
    same = [np.array_equal(heights[i], heights[i + 1]) for i in range(3)]
    assert same == [True, False, True]


@pytest.mark.parametrize("sketched", [False, True])
def test_results_say_that_they_are_sketched_wherever_they_are_kept(sketched, tmp_path):
    H = ms.lart_hierarchy(ms.multiplex([barbell()] * 2), sketch=sketched)
    for result in H, H.cut():
        ms.save(result, tmp_path / "saved")
        for kept in result, ms.load(tmp_path / "saved"), pickle.loads(pickle.dumps(result)):
            said = kept.sketched, "sketch" in repr(kept), "sketched" in kept._repr_html_()
            assert said == (sketched,) * 3


def test_slices_without_edges_or_nodes():
    P = ms.lart_communities(ms.multiplex([barbell(), nx.Graph(), barbell()]), sketch=True)
    assert P.membership.tolist() == HALVES * 2
    for size in 0, 1, 200:
        assert len(ms.lart_communities(nx.empty_graph(size), sketch=True)) == size


def test_sketch_is_a_flag():
    with pytest.raises(TypeError, match=r"^sketch must be"):
        ms.lart_communities(barbell(), sketch="no")
