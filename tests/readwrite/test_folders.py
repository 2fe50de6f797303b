import networkx as nx
import pytest

import nx_multislice as ms
from tests.readwrite.views import couplings, edges, link

WRITERS = {
    "ncol": nx.write_weighted_edgelist,
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "net": nx.write_pajek,
    "graphml.gz": nx.write_graphml,
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_folder_is_read_in_natural_order(tmp_path, saved, suffix):
    WRITERS[suffix](nx.Graph([("1", "2", {"weight": 2.0})]), tmp_path / f"week10.{suffix}")
    WRITERS[suffix](nx.Graph([("1", "x", {"weight": 3.0})]), tmp_path / f"week2.{suffix}")
    saved("About these files", "README.txt")
    M = ms.read(tmp_path)
    assert edges(M) == {("1", "x", "week2"): 3, ("1", "2", "week10"): 2}
    assert couplings(M) == link(("1", "week2"), ("1", "week10"), 1)
    assert ms.read(sorted(tmp_path.glob("week*"))).slices == M.slices == ("week2", "week10")


def test_a_list_of_layers_keeps_its_order_and_its_empty_files(saved):
    paths = [saved("a b\n", "work.txt"), saved("", "idle.txt"), saved("a c\n", "lunch.txt")]
    M = ms.read(paths)
    assert (M.slices, M.coupling.kind) == (("work", "idle", "lunch"), "categorical")
    assert ms.read([saved("a b", f"{year}/ties.txt") for year in (21, 20)]).slices == (20, 21)


def test_a_folder_is_never_read_in_part(saved):
    folder = saved("a b\n", "1.txt").parent
    saved("a b\nc\n", "2.txt")
    with pytest.raises(ValueError, match=r"2\.txt, line 2: there is no target"):
        ms.read(folder)
    saved("graph [ ]", "3.gml")
    with pytest.raises(ValueError, match="several kinds"):
        ms.read(folder)


@pytest.mark.parametrize("row", ["1 2 1612137600", "1612137600 1 2"])
def test_times_in_files_of_one_slice_are_not_weights(saved, row):
    saved(row, "2.txt")
    folder = saved(row, "1.txt").parent
    with pytest.raises(ValueError, match=r"1\.txt: column \d holds times .* weight=None"):
        ms.read(folder)
    ends = {"source": 1, "target": 2} if row.endswith(" 2") else {}
    assert list(edges(ms.read(folder, weight=None, **ends)).values()) == [1, 1]


def test_large_weights_can_be_asked_for(saved):
    paths = [saved("1 2 1612137600", f"{number}.txt") for number in (1, 2)]
    assert edges(ms.read(paths, weight=2))[1, 2, 1] == 1612137600


def test_layers_within_the_files_are_not_merged_unsaid(saved):
    paths = [saved("from,to,layer\na,b,x\na,b,y\n", f"{year}.csv") for year in (2020, 2021)]
    with pytest.warns(ms.InputWarning, match="'layer' are merged; pass slice=None"):
        ms.read(paths)
    assert edges(ms.read(paths, slice=None))["a", "b", 2020] == 2


def test_names_match_across_files_in_any_spelling(saved):
    assert len(ms.read([saved("Zoe\u0308 b", "1.txt"), saved("Zo\xeb b", "2.txt")]).nodes) == 2


def test_ids_that_are_given_afresh_in_each_file_are_doubted(tmp_path):
    for number, labels in enumerate(["abc", "cab"]):
        graph = nx.path_graph(3)
        nx.set_node_attributes(graph, dict(enumerate(labels)), "label")
        nx.write_gexf(graph, tmp_path / f"{number}.gexf")
    with pytest.warns(ms.InputWarning, match="node_id='label'"):
        ms.read(tmp_path)
    assert ("a", "c", 1) in edges(ms.read(tmp_path, node_id="label"))


def test_signals_that_are_named_by_the_bids_standard(saved):
    path = saved("V1\tV2\n1\t2\n2\t4\n3\t6\n", "sub-01_task-rest_timeseries.tsv")
    assert edges(ms.read(path, window=3)) == {("V1", "V2", 0): pytest.approx(1)}
