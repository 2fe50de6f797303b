"""Pickles that a release wrote. They are never rewritten, and every later release loads them."""

import pickle
import subprocess
import sys
from pathlib import Path

import joblib
import networkx as nx
import pytest

import nx_multislice as ms

FOLDER = Path(__file__).with_name("pickles-0.1")
B, H = nx.barbell_graph(3, 0), [0, 0, 0, 1, 1, 1]


@pytest.fixture(scope="module", params=["pickle", "joblib", "pickled again"])
def old(request):
    if request.param == "joblib":
        return joblib.load(FOLDER / "results.joblib")
    objects = pickle.loads((FOLDER / "results.pickle").read_bytes())
    return objects if request.param == "pickle" else pickle.loads(pickle.dumps(objects))


def test_graphs(old):
    counts = {"graph": 6, "multiplex": 18, "slices": 6, "links": 1, "adaptive": 6, "aspects": 42}
    assert {name: old[name].number_of_couplings() for name in counts} == counts
    for name, value in {"graph": 22 / 40, "supra": 22 / 40, "links": 14 / 32}.items():
        assert ms.modularity(old[name], [H, H]) == pytest.approx(value)
    for name in (*counts, "supra"):
        again = old[name].with_coupling(old[name].coupling)
        assert (again.coupling_matrix() != old[name].coupling_matrix()).nnz == 0


def test_communities(old):
    assert old["partition"].modularity == pytest.approx(51 / 78)
    assert old["partition"] == ms.leiden_communities(old["multiplex"], seed=0)
    assert [sorted(each.nodes) for each in old["cover"]] == [[0, 1, 2], [3, 4, 5]]
    assert old["community"] == old["cover"][0]
    assert old["hierarchy"].cut(n_communities=2) == old["partition"]
    assert old["clustering"].membership == H + H
    assert old["clustering"].modularity == pytest.approx(22 / 40)
    assert len(old["igraph cover"]) == 2


def test_landscapes(old):
    assert old["ensemble"].to_array().tolist() == [[0] * 6, H]
    assert old["ensemble"].counts.tolist() == [1, 2]
    assert [domain.label for domain in old["champ"]] == ["1.1", "2.1", "0.1"]
    assert old["domain"].interval == pytest.approx((2 / 7, 21 / 8))
    assert [neighbor.index for neighbor in old["domain"].neighbors] == [0, 2]
    assert [domain.interval for domain in old["planes"]] == [(0, 1), (1, 3)]


def test_statistics(old):
    assert old["estimate"] == ms.estimate_parameters(old["graph"], [H, [0, 0, 1, 1, 1, 1]])
    assert old["fixed point"].partition.membership.tolist() == H + H
    assert old["fixed point"].estimate.n_communities == 2
    assert old["significance"].p_value == 2 / 4


@pytest.mark.parametrize("is_pickled_again", [False, True])
def test_pickles_of_release_0_2(is_pickled_again, tmp_path):
    old = pickle.loads((FOLDER.with_name("pickles-0.2") / "results.pickle").read_bytes())
    old = pickle.loads(pickle.dumps(old)) if is_pickled_again else old
    halves = [0] * 5 + [1] * 5
    for name, n_slices, evidence in ("inferred", 2, 28.1885), ("inferred and used", 3, 47.0339):
        ms.save(old[name], tmp_path / "saved")
        for P in old[name], ms.load(tmp_path / "saved"):
            assert P.membership.tolist() == halves * n_slices
            assert (P.evidence, P.confidence.min()) == pytest.approx((evidence, 1), abs=1e-4)
            assert P in [domain.partition for domain in P.landscape]
    assert old["clustering"].membership == halves * 2
    assert old["map"][0].partition == old["fixed point"].partition == old["inferred"]
    assert old["ensemble"].to_array().tolist() == [[0] * 20, halves * 2]
    assert old["hierarchy"].cut() == old["inferred and used"]
    assert (len(old["cover"]), old["significance"].p_value) == (2, 1 / 4)
    assert old["report"].facts["format"] == "table"
    assert all(map(repr, old.values()))


@pytest.mark.parametrize(
    "name",
    [
        b"nx_multislice.landscape.result\nChampResult",
        b"igraph_adapter._clustering\nMultisliceCover",
    ],
)
def test_a_pickle_may_be_the_first_to_import_the_library(name):
    code = f"import pickle; print(pickle.loads({b'c' + name + bytes([10]) + b'.'!r}).__name__)"
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert shown.strip() == name.split()[1]


def test_importing_networkx_makes_up_no_module():
    code = (
        "import sys, networkx, nx_multislice;"
        "print([name for name, module in sys.modules.items() if not hasattr(module, '__file__')"
        " and name.startswith(('nx_multislice', 'igraph_adapter'))])"
    )
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert shown.strip() == b"[]"
