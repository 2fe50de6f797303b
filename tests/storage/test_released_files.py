"""Files that a release wrote. They are never rewritten, and every later release must open them."""

import math
import shutil
from datetime import date
from pathlib import Path

import networkx as nx
import pytest

import nx_multislice as ms
from nx_multislice.graph.windows.slice_times import slice_times
from nx_multislice.landscape.runs import parallel as runs
from nx_multislice.storage import is_saved

FOLDER, VERSION_2, VERSION_3 = (Path(__file__).with_name(f"version-{n}") for n in (1, 2, 3))
JANUARY, FEBRUARY = date(2026, 1, 1), date(2026, 2, 1)


def assert_is_the_graph(M):
    assert (M.nodes, M.slices) == (("Zoë", 7, ("a", 1), "007"), (JANUARY, FEBRUARY))
    assert (M.directed.tolist(), M.coupling) == ([False, True], ms.coupling.ordinal(2, 0.5))
    assert M.node_attribute("age").tolist() == [31, None, 2.5, None, None, None]
    assert M.supra_adjacency(omega=3).toarray().tolist() == [
        [0, 2, 0, 0, 3, 0],
        [2, 0, -1, 3, 0, 0],
        [0, -1, 1, 0, 0, 0],
        [0, 3, 0, 0, 1, 0],
        [3, 0, 0, 0, 0, 4],
        [0, 0, 0, 0, 0, 0],
    ]


@pytest.fixture(params=[FOLDER, VERSION_2], ids=lambda folder: folder.name)
def folder(request):
    return request.param


def test_graph(folder):
    assert_is_the_graph(ms.load(folder / "graph.npz"))


def test_partition(folder):
    P = ms.load(folder / "partition.npz")
    assert_is_the_graph(P.graph)
    assert P.membership.tolist() == [0, 0, 1, 0, 0, 2]
    settings = (list(P.resolution), P.omega, P.null_model, P.negative_resolution)
    assert settings == ([1, 2], 0.25, "configuration", 0.5)


def test_ensemble(folder):
    E = ms.load(folder / "ensemble.npz")
    assert E.to_array().tolist() == [[0] * 6, [0, 0, 0, 1, 1, 1]]
    assert E.coefficients[:, :2].ravel() == pytest.approx([14, 14, 12, 7])
    assert E.to_pandas()["resolution"].tolist() == [0.1, 1, 2]
    assert E.counts.tolist() == [1, 2]


def test_champ_result(folder):
    R = ms.load(folder / "champ.npz")
    assert [domain.label for domain in R] == ["1.1", "2.1"]
    assert [end for domain in R for end in domain.interval] == pytest.approx([0, 2 / 7, 2 / 7, 2])
    raw = ms.load(folder / "coefficients.npz")
    assert [(domain.index, domain.interval) for domain in raw] == [(0, (0, 1)), (2, (1, 3))]


def test_checkpoint(folder, tmp_path, monkeypatch):
    path = shutil.copy(folder / "sweep.checkpoint", tmp_path)
    monkeypatch.setattr(runs, "leiden_communities", None)  # every run is in the file
    E = ms.sweep(nx.barbell_graph(3, 0), resolution=[0.1, 1, 2], seed=0, checkpoint=path)
    assert ms.load(folder / "ensemble.npz") == E


def test_implicit_couplings_and_an_infinite_omega():
    P = ms.load(VERSION_2 / "multiplex.npz")
    assert (P.omega, P.modularity) == (math.inf, pytest.approx(5 / 14))
    assert ms.modularity(P.graph, P.membership, omega=1) == pytest.approx(51 / 78)


def test_cover():
    cover = ms.load(VERSION_2 / "cover.npz")
    found = [(set(community.nodes), set(community.slices)) for community in cover]
    assert found == [(set("acd"), {"work", "lunch"}), (set("abcd"), {"work"})]


def test_hierarchy():
    H = ms.load(VERSION_2 / "hierarchy.npz")
    assert (H.omega, H.to_linkage().shape) == (0.5, (11, 4))
    assert H.modularities(1).max() == pytest.approx(16 / 34)


def test_inferred_partition():
    P = ms.load(VERSION_2 / "inferred.npz")
    assert P.membership.tolist() == ([0] * 5 + [1] * 5) * 2
    assert P.confidence.tolist() == [1] * 20
    assert (P.evidence, len(P.landscape)) == (pytest.approx(28.1885, abs=1e-4), 2)


def test_an_inference_of_version_2_has_one_level():
    P = ms.load(VERSION_2 / "inferred.npz")
    assert P.levels == (P,)
    assert P.probabilities.toarray().tolist() == ([[1, 0]] * 5 + [[0, 1]] * 5) * 2
    assert min(P.slice_evidence.values()) > 0


def test_levels():
    P = ms.load(VERSION_3 / "inferred.npz")
    assert P is P.levels[1]
    assert [level.sizes.tolist() for level in P.levels] == [[40] * 2, [10] * 8]
    assert [level.evidence for level in P.levels] == pytest.approx([335.8692, 423.4685], abs=1e-4)
    assert P.probabilities.sum(axis=1) == pytest.approx(1)


def test_signals():
    M = ms.load(VERSION_3 / "signals.npz")
    assert (len(M.nodes), len(M.slices)) == (10, 5)
    assert M.adjacency_matrix(M.slices[0])[0, 1] == pytest.approx(0.9557948)
    assert len(ms.randomize(M, "phases", seed=0).slices) == 5  # which needs the signals


def test_cohort():
    C = ms.load(VERSION_3 / "cohort.npz")
    assert C.group_labels == {node: node // 5 for node in range(10)}
    assert C.to_pandas()["slices"].tolist() == [5, 7]
    assert C["two"] == ms.load(VERSION_3 / "subject.npz")


def test_windows_and_sketches():
    ends = slice_times(ms.load(VERSION_3 / "windows.npz")).ends
    assert ends.strftime("%H:%M").tolist() == ["09:10", "11:10"]
    assert ms.load(VERSION_3 / "sketched.npz").sketched


def test_saved_files_are_told_from_others(folder, tmp_path):
    assert all(map(is_saved, folder.iterdir()))
    assert not any(map(is_saved, (FOLDER, Path(__file__), tmp_path / "missing")))
    with pytest.raises(ValueError, match=r"ms\.load"):
        ms.read(FOLDER / "graph.npz")
