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
