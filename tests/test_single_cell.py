"""Single-cell data, as objects and as files that the real anndata and mudata packages make."""

import gzip
import subprocess
import sys
import warnings
from contextlib import contextmanager
from importlib import metadata

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import nx_multislice as ms

with warnings.catch_warnings(action="ignore"):
    anndata, mudata, h5py = map(pytest.importorskip, ("anndata", "mudata", "h5py"))

BARBELL = nx.to_numpy_array(nx.barbell_graph(3, 0))
PATH = 0.5 * nx.to_numpy_array(nx.path_graph(4))
CELLS = ["f", "007", "é", "c", "b", "a"]
COLUMNS = {
    "kind": (["T", "T", None, "B", "B", "NA"], "category"),
    "batch": ([2, 2, 1, 1, None, 1], "Int64"),
    "passed": ([True, None, False, True, True, True], "boolean"),
    "depth": ([0.5, None, 2.0, 3.0, 4.0, 5.0], float),
    "genes": ([1, 2, 3, 4, 5, 6], int),
    "note": (list("uvwxyz"), object),
}


@contextmanager
def their_setting():
    """Silence the packages' own warnings. anndata before 0.13 cannot write pandas 3's strings."""
    is_old = tuple(map(int, metadata.version("anndata").split(".")[:2])) < (0, 13)
    with (
        warnings.catch_warnings(action="ignore"),
        pd.option_context("future.infer_string", not is_old),
    ):
        yield


@their_setting()
def annotated(names=CELLS, columns=COLUMNS, **graphs):
    obs = pd.DataFrame(
        {key: pd.Series(v, names, kind) for key, (v, kind) in columns.items()}, names
    )
    graphs = graphs or {"connectivities": sparse.csr_matrix(BARBELL), "distances": 3 * BARBELL}
    return anndata.AnnData(np.ones((len(names), 2), np.float32), obs=obs, obsp=graphs)


@their_setting()
def two_modalities():
    """The second lacks three cells of the first, has one of its own, and has another order."""
    peaks = {"genes": ([10, 20, 30, 40], int)}
    atac = annotated(["a", "b", "c", "z"], peaks, connectivities=PATH, spatial=2 * PATH)
    data = mudata.MuData({"rna": annotated(), "atac": atac})
    data.obs["donor"] = [f"donor of {name}" for name in data.obs_names]
    return data


@their_setting()
def saved(data, folder, **options):
    path = folder / ("cells.h5mu" if isinstance(data, mudata.MuData) else "cells.h5ad")
    data.write(path, **options)
    return path


@pytest.fixture(params=["object", "file"])
def opened(request, tmp_path):
    if request.param == "object":
        return ms.from_anndata
    return lambda data, **options: ms.read(saved(data, tmp_path), **options)


def matrix(M, s):
    return M.adjacency_matrix(s).toarray().tolist()


def test_one_graph_with_its_names_and_columns(opened):
    M = opened(annotated())
    assert (M.slices, list(M.nodes), M.is_directed()) == (("connectivities",), CELLS, False)
    assert matrix(M, "connectivities") == BARBELL.tolist()
    found = {name: M.node_attribute(name).tolist() for name in M.attribute_names}
    assert repr(found) == repr({name: values for name, (values, _) in COLUMNS.items()})


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.csc_matrix, np.array])
def test_every_graph_that_ends_in_connectivities_is_a_layer(opened, form):
    arcs = np.float32(BARBELL * np.arange(1, 7))
    data = annotated(connectivities=form(BARBELL), adt_connectivities=form(arcs))
    M = opened(data)
    assert (M.slices, M.coupling.kind) == (("adt_connectivities", "connectivities"), "categorical")
    assert (matrix(M, "adt_connectivities"), M.directed.tolist()) == (arcs.tolist(), [True, False])
    assert matrix(opened(data, directed=False), M.slices[0]) == ((arcs + arcs.T) / 2).tolist()


def test_modalities_are_matched_by_the_names_of_their_cells(opened, tmp_path):
    M = opened(two_modalities())
    assert M.node_slices == (*((c, "rna") for c in CELLS), *((c, "atac") for c in "abcz"))
    assert (matrix(M, "rna"), matrix(M, "atac")) == (BARBELL.tolist(), PATH.tolist())
    assert M.number_of_couplings() == 3
    assert M.node_attribute("donor").tolist() == [f"donor of {c}" for c, _ in M.node_slices]
    assert M.node_attribute("genes").tolist() == [1, 2, 3, 4, 5, 6, 10, 20, 30, 40]
    assert M.node_attribute("rna:genes").tolist() == [1, 2, 3, 4, 5, 6, 6, 5, 4, None]
    ms.save(M, tmp_path / "saved")
    assert ms.load(tmp_path / "saved").attribute_names == M.attribute_names


@pytest.mark.parametrize(
    ("keys", "slices"),
    [
        (None, ("rna", "atac", "wnn_connectivities")),
        ("connectivities", ("rna", "atac")),
        (["atac", "rna:connectivities"], ("atac", "rna")),
        (("spatial", "wnn_connectivities"), ("atac:spatial", "wnn_connectivities")),
    ],
)
def test_keys_choose_the_layers(opened, keys, slices):
    data = two_modalities()
    data.obsp["wnn_connectivities"] = sparse.csr_matrix(1 - np.eye(7))
    assert opened(data, keys=keys).slices == slices


def test_what_cannot_be_taken_gets_its_remedy(opened):
    with pytest.raises(ValueError, match=r"'knn'.*scanpy.pp.neighbors.*keys="):
        opened(annotated(knn=BARBELL))
    for keys in "umap", [], [3]:
        with pytest.raises(ValueError, match=r"keys .*'connectivities', 'distances'"):
            opened(annotated(), keys=keys)
    with pytest.raises(ValueError, match=r"the name 'a'.*obs_names_make_unique"):
        opened(annotated(list("abcdea"), {}))
    with pytest.raises(ValueError, match=r"entry \('f', 'f'\)"):
        opened(annotated(connectivities=BARBELL * np.nan))
    with pytest.raises(TypeError, match=r"AnnData or MuData.*ms\.read"):
        ms.from_anndata("cells.h5ad")


def test_distances_are_not_taken_for_weights_in_silence(opened):
    with pytest.warns(ms.InputWarning, match="weight=None"):
        opened(annotated(), keys="distances")
    M = opened(annotated(), keys="distances", weight=None)
    assert matrix(M, "distances") == BARBELL.tolist()


def test_modalities_that_share_no_cell_are_warned_of(opened):
    with their_setting():
        data = mudata.MuData({"rna": annotated(), "atac": annotated([f"{c}-1" for c in CELLS])})
    with pytest.warns(ms.InputWarning, match="nothing is coupled"):
        opened(data)


def test_the_counts_and_unused_graphs_are_not_read(tmp_path):
    path = saved(annotated(), tmp_path)
    with h5py.File(path, "r+") as file:
        del file["X"]
        file["X"] = np.ones((6, 100_000))
        file.create_dataset("obsp/huge", (10**6, 10**6), "f8", chunks=(10, 10))
    report = ms.read_report(path, max_bytes=10_000)
    assert report.graph.number_of_edges() == 7
    assert report.facts["unused"] == "graph 'distances', graph 'huge'"
    with pytest.raises(ValueError, match="raise max_bytes="):
        ms.read(path, max_bytes=1000)


def test_a_file_needs_neither_package(tmp_path):
    code = "import sys, nx_multislice as ms; print(ms.read(sys.argv[1]).slices, *sys.modules)"
    command = [sys.executable, "-c", code, saved(two_modalities(), tmp_path)]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert shown.startswith("('rna', 'atac')")
    assert not {"anndata", "mudata"} & set(shown.split())


@pytest.mark.parametrize("name", ["a.h5", "a", "a.H5MU", "a.h5mu.gz"])
def test_other_names_and_compression(tmp_path, name):
    data = saved(two_modalities(), tmp_path, compression="gzip").read_bytes()
    (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith("gz") else data)
    assert matrix(ms.read(tmp_path / name), "atac") == PATH.tolist()


@pytest.mark.parametrize("version", ["0.6", "0.7"])
def test_older_layouts_are_read_as_anndata_reads_them(tmp_path, version):
    names, codes = np.array([b"a", b"b", b"c", b"d"]), np.int8([1, -1, 0, 1])
    arcs, path = sparse.csr_array(np.tril(PATH) + 2 * np.triu(PATH)), tmp_path / "old.h5ad"
    with h5py.File(path, "w") as file:
        file["X"] = np.ones((4, 1), np.float32)
        graph = file.create_group("uns/neighbors/connectivities")
        graph.update(data=arcs.data, indices=arcs.indices, indptr=arcs.indptr)
        if version == "0.6":
            graph.attrs.update(h5sparse_format="csr", h5sparse_shape=(4, 4))
            file["obs"] = np.rec.fromarrays([names, codes], names="index,kind")
            file["uns/kind_categories"] = np.array([b"B", b"T"])
        else:
            graph.attrs.update({"encoding-type": "csr_matrix", "encoding-version": "0.1.0"})
            graph.attrs["shape"] = (4, 4)
            obs = file.create_group("obs")
            obs.update({"cell": list("abcd"), "kind": codes, "__categories/kind": ["B", "T"]})
            obs.attrs.update({"encoding-type": "dataframe", "encoding-version": "0.1.0"})
            obs.attrs.update({"_index": "cell", "column-order": ["kind"]})
            obs["kind"].attrs["categories"] = obs["__categories/kind"].ref
    with their_setting():
        theirs = anndata.read_h5ad(path)
    for M in ms.read(path), ms.from_anndata(theirs):
        assert (M.nodes, matrix(M, "connectivities")) == (tuple("abcd"), arcs.toarray().tolist())
        assert M.node_attribute("kind").tolist() == ["T", None, "B", "T"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("obs", None),
        ("obs/_index", None),
        ("obs/genes", [1, 2]),
        ("obs/kind/codes", [9] * 6),
        ("obsp/connectivities", np.ones((5, 5))),
        ("obsp/connectivities/indices", [6] * 14),
        ("obsp/connectivities/indptr", [0, 9, 2, 3, 4, 5, 14]),
        ("obsp/connectivities/data", ["x"] * 14),
        ("obsp/connectivities/data", h5py.SoftLink("/obsp/connectivities/indices")),
    ],
)
def test_a_damaged_file_is_refused_by_name(tmp_path, name, value):
    path = saved(annotated(), tmp_path)
    with h5py.File(path, "r+") as file:
        del file[name]
        if value is not None:
            file[name] = value
    with pytest.raises(ValueError, match=r"cells\.h5ad: "):
        ms.read(path)


def test_a_download_that_was_cut_short(tmp_path):
    path = saved(annotated(), tmp_path)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(ValueError, match=r"cells\.h5ad: it cannot be read as an AnnData"):
        ms.read(path)


def column(data, name):
    assert data.obs[name].dtype == "category"
    assert all(isinstance(label, str) for label in data.obs[name].cat.categories)  # for Scanpy
    return {cell: None if pd.isna(label) else int(label) for cell, label in data.obs[name].items()}


def test_labels_are_written_to_obs_by_name():
    data = annotated()
    P = ms.leiden_communities(ms.from_anndata(data), seed=0)
    with their_setting():
        other = annotated(["a", "new", "f"], {}, connectivities=np.eye(3))
    ms.set_community_attribute(data, [[5, 5, 7, 7, 7, 7]], "given")
    ms.set_community_attribute(other, P)
    assert column(data, "given") == dict(zip(CELLS, [0, 0, 1, 1, 1, 1], strict=True))
    assert column(other, "community") == {"a": 1, "new": None, "f": 0}
    assert list(other.obs) == ["community"]


def test_layers_that_disagree_get_columns_of_their_own(tmp_path):
    data = two_modalities()
    M = ms.from_anndata(data)
    ms.set_community_attribute(data, ms.Partition(M, [[0, 0, 0, 1, 1, 1], [1, 1, 0, 2]]))
    assert column(data["atac"], "community_atac") == {"a": 1, "b": 1, "c": 0, "z": 2}
    assert column(data["atac"], "community_rna") == {"a": 1, "b": 1, "c": 1, "z": None}

    ms.set_community_attribute(data, ms.Partition(M, [[0, 0, 1, 1, 1, 1], [1, 1, 1, 0]]))
    assert column(data["atac"], "community_atac") == {"a": 1, "b": 1, "c": 1, "z": 0}
    with their_setting():
        again = mudata.read_h5mu(saved(data, tmp_path))
    assert column(again, "community") == dict(
        zip([*CELLS, "z"], [0, 0, 1, 1, 1, 1, 0], strict=True)
    )
    assert column(again["atac"], "community") == {"a": 1, "b": 1, "c": 1, "z": 0}


def test_labels_of_other_nodes_are_refused():
    data = annotated()
    with pytest.raises(ValueError, match=r"\(0, 1, 2, …\) are not among the obs_names"):
        ms.set_community_attribute(data, ms.leiden_communities(BARBELL, seed=0))
    assert list(data.obs) == list(COLUMNS)
