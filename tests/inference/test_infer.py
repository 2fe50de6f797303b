import pickle
import time
from threading import Event

import igraph
import joblib
import networkx as nx
import numpy as np
import pytest

import igraph_adapter as ia
import nx_multislice as ms
from nx_multislice.inference.search.alignment import aligned
from nx_multislice.inference.workers import workers
from tests.inference.networks import (
    block_slices,
    edges,
    heavy_noise,
    infer,
    noise_correlations,
    planted_correlations,
    planted_signals,
    random_slices,
)

BARBELL = nx.barbell_graph(6, 0)


def heavy_tails(rng, alike, number):
    return edges(rng, alike, number) * (0.1 + rng.pareto(1, alike.shape))


def signs_alone(rng, alike, number):
    return (rng.random(alike.shape) < 0.3) * np.where(alike, 1, -1)


KINDS = {
    "ordinal": (edges, {}),
    "categorical": (edges, {"coupling": "categorical"}),
    "reach": (edges, {"coupling": ms.coupling.ordinal(reach=2, decay=0.5)}),
    "aspects": (edges, {"coupling": ms.coupling.aspects("categorical", "ordinal")}),
    "adaptive": (edges, {"coupling": ms.coupling.adaptive()}),
    "absent nodes": (edges, {"absent": 0.25}),
    "directed": (edges, {"directed": True}),
    "bipartite": (edges, {"sides": True, "n_nodes": 90}),
    "signs alone": (signs_alone, {}),
    "heavy tails": (heavy_tails, {}),
    "a unit per slice": (lambda rng, alike, s: edges(rng, alike, s) * 100.0**s, {}),
    "weights alone": (lambda rng, alike, s: rng.normal(6 + 1.5 * alike, 1), {}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_graph(kind):
    M, truth = block_slices(KINDS[kind][0], **KINDS[kind][1])
    P = infer(M)
    assert len(P) == 3
    assert ms.measures.ami(P, truth) > 0.93
    assert P.evidence == pytest.approx(-ms.description_length(M, P))
    assert P.null_model == ("bipartite" if kind == "bipartite" else "configuration")
    P.landscape.at(P.resolution, P.omega)  # refuses a point outside
    assert infer(M.with_slice_weights([1000] * 4)) == P


def test_many_small_communities_beyond_the_resolution_limit():
    P = infer(nx.ring_of_cliques(60, 5))
    assert P.slice(0) == [set(range(start, start + 5)) for start in range(0, 300, 5)]


def test_signals_keep_their_flexibility():
    M, truth = planted_signals(1, 0.35, n_windows=8)
    found, true = (np.mean(np.diff(P.to_array()) != 0) for P in (infer(M), truth))
    assert found == pytest.approx(true, abs=0.015)


def with_market(seed):
    series = np.random.default_rng(seed).normal(size=(120, 41))
    return ms.from_timeseries(series[:, 1:] + 0.7 * series[:, :1], window=40)


@pytest.mark.parametrize(
    "draw",
    [
        lambda seed: random_slices(seed, 60, 4),
        lambda seed: noise_correlations(seed, 50, 3),
        lambda seed: ms.temporal([nx.gnm_random_graph(60, 180, seed)] * 5),
        lambda seed: nx.barabasi_albert_graph(150, 3, seed),
        with_market,
        heavy_noise,
    ],
    ids=["random", "correlations", "one graph repeated", "hubs", "one common signal", "long tail"],
)
def test_noise_has_no_communities(draw):
    for P in (infer(draw(seed)) for seed in range(2)):
        assert (len(P), P.evidence, P.confidence.min()) == (1, 0, 1)


@pytest.mark.parametrize(
    "G",
    [
        nx.empty_graph(1),
        nx.path_graph(2),
        nx.complete_graph(7),
        nx.star_graph(9),
        nx.Graph([(0, 0), (1, 1)]),
        ms.temporal([nx.empty_graph(4), nx.Graph(), nx.empty_graph(4)]),
    ],
)
def test_graphs_with_nothing_to_find(G):
    assert (len(infer(G)), infer(G).evidence) == (1, 0)


def test_confidence_is_calibrated():
    M, truth = ms.generators.planted_temporal(200, 8, 3, mean_degree=5, mixing=0.33, seed=0)
    P = infer(M)
    names = np.array([np.bincount(truth.membership[P.membership == c]).argmax() for c in range(3)])
    right = names[P.membership] == truth.membership
    assert right.mean() < 0.97  # or there would be nothing to calibrate
    assert P.confidence.mean() == pytest.approx(right.mean(), abs=0.03)
    assert right[P.confidence > 0.9].mean() > 0.95 > 0.8 > right[P.confidence < 0.7].mean()


def test_communities_that_no_partition_shows():
    settings = {"mean_degree": 4, "mixing": 0.33, "p_change": 0.05}
    M, truth = ms.generators.planted_temporal(300, 16, 2, **settings, seed=0)
    P = infer(M)
    assert len(P) == 2
    assert ms.description_length(M, truth) > 0 < P.evidence
    assert (
        ms.measures.ami(P, truth)
        > 0.35
        > 0.15
        > ms.measures.ami(P.landscape.best().partition, truth)
    )


def test_layers_share_only_what_overlaps():
    M, truth = ms.generators.scenario("two and one", n_groups=4, seed=0)
    P = infer(M)
    assert ms.measures.nmi(P, truth) > 0.98
    assert (list(P.shared.values()), list(P.specific.values())) == ([(0, 1)] * 4, [2] * 4)


def test_independent_layers_share_nothing():
    layers = [nx.planted_partition_graph(4, 25, 0.4, 0.02, seed=seed) for seed in range(3)]
    names = (dict(enumerate(np.random.default_rng(s).permutation(100).tolist())) for s in range(3))
    P = infer(ms.multiplex(list(map(nx.relabel_nodes, layers, names))))
    assert (len(P), P.shared) == (12, {})


def test_correlations_without_their_signals():
    M, truth = planted_correlations(1, 0.35, n_windows=8)
    assert ms.measures.ami(infer(M), truth) > 0.95
    noise = noise_correlations(0, 50, 3)
    assert len(infer(ms.temporal([noise.adjacency_matrix(s) for s in noise.slices]))) == 1


def test_an_interruption_stops_the_threads():
    started, steps = Event(), []

    def task(number, state):
        if number == 0:
            started.wait()
            raise KeyboardInterrupt
        started.set()
        for step in range(10_000):
            team.advance(1)
            steps.append(step)
            time.sleep(0.001)

    with pytest.raises(KeyboardInterrupt), workers(2, 0, lambda steps: None) as team:
        team.map(task, range(2))
    assert len(steps) < 10_000


def test_swapped_names_are_aligned():
    M, truth = block_slices(edges)
    swapped = np.where(M.slice_index > 1, (truth.membership + 1) % 3, truth.membership)
    assert aligned(M, swapped).tolist() == truth.membership.tolist()


@pytest.mark.parametrize("count", [1, 2, 3, 5, 24])
def test_exactly_so_many(count):
    assert len(infer(ms.temporal([BARBELL] * 2), n_communities=count)) == count
    assert len(infer(nx.gnm_random_graph(40, 100, 0), n_communities=count)) == count


def test_too_few_merges_whole_groups():
    P = infer(nx.ring_of_cliques(6, 5), n_communities=3)
    assert (np.ptp(P.membership.reshape(6, 5), axis=1) == 0).all()


def test_one_seed_gives_one_result():
    M, _ = ms.generators.benchmark(60, 4, 3, mixing=0.5, seed=0)
    first = infer(M)
    with joblib.parallel_config(backend="threading"):
        second = infer(pickle.loads(pickle.dumps(M)), n_jobs=2)
    assert (first, first.evidence) == (second, second.evidence)
    assert first.confidence.tolist() == second.confidence.tolist()


def test_the_result_travels_whole(tmp_path):
    P = infer(ms.generators.benchmark(60, 3, 3, seed=0)[0])
    ms.save(P, tmp_path / "inferred.npz")
    for copy in (ms.load(tmp_path / "inferred.npz"), pickle.loads(pickle.dumps(P))):
        assert (copy, copy.evidence, copy.omega) == (P, P.evidence, P.omega)
        assert copy.to_pandas().equals(P.to_pandas())
        assert copy.landscape.ensemble == P.landscape.ensemble
        assert not copy.confidence.flags.writeable
    assert P.to_pandas()["confidence"].tolist() == P.confidence.tolist()
    assert "evidence" in repr(P)
    assert "mean confidence" in P._repr_html_()


def test_igraph():
    g = igraph.Graph(list(BARBELL.edges))
    C = ia.community_infer([g, g], "categorical", seed=0)
    assert C.slices[1].membership == [0] * 6 + [1] * 6
    assert C.graph.vs["confidence"] == C.partition.confidence.tolist()
    assert len(ia.community_infer([g], n_communities=3, seed=0)) == 3


def test_what_has_no_model_is_told():
    with pytest.warns(ms.InputWarning, match="leiden_communities"):
        assert len(infer(ms.multiscale(BARBELL, [0.5, 1, 2]))) == 2
    with pytest.raises(ValueError, match="only 12 node-slices"):
        infer(BARBELL, n_communities=13)
    with pytest.raises(ValueError, match="n_communities"):
        infer(BARBELL, n_communities=0)
    with pytest.raises(ValueError, match="no nodes"):
        infer(nx.Graph())


def test_real_networks(data_folder):
    for M, known, least in (
        (ms.datasets.karate(), "club", 0.8),
        (ms.datasets.football(), "conference", 0.85),
        (ms.datasets.football_seasons(1980, 1985), "conference", 0.95),
    ):
        assert ms.measures.ami(infer(M), known) > least


def test_a_cluster_gives_the_same_result():
    from distributed import Client

    M, _ = block_slices(heavy_tails)
    local = infer(M)
    loopback = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    scheduler = {"dashboard_address": "127.0.0.1:0"}
    with (
        Client(processes=False, scheduler_kwargs=scheduler, **loopback),
        joblib.parallel_config(backend="dask"),
    ):
        remote = infer(M, n_jobs=None)
    assert (remote, remote.confidence.tolist()) == (local, local.confidence.tolist())
