import zipfile

import pytest

import nx_multislice as ms
from tests.readwrite.views import attribute, edges

EDGES = "# source, target\n0,1\n1,2\n"
PATH = {("a", "b", 0): 1, ("b", "c", 0): 1}


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("nodes.csv", '# index, name, _pos\n0,a,"array([1., 2.])"\n1,b,\n2,c,\n'),
        ("Book [Nodes].csv", "Id,Label,timeset\n2,c,\n1,b,\n0,a,\n"),
        ("characters.csv", "Id;Label\n0;a\n1;b\n2;c\n"),
        ("vertices.txt", "0 a\n1 b\n2 c\n"),
        ("people.tsv", '"id"\t"name"\n"1"\t0\t"a"\n"2"\t1\t"b"\n"3"\t2\t"c"\n'),
    ],
)
def test_a_table_of_nodes_in_a_folder_an_archive_or_a_list(saved, tmp_path, name, text):
    paths = [saved(EDGES, "net/edges.csv"), saved(text, f"net/{name}")]
    files = {"net/edges.csv": EDGES, f"net/{name}": text, "net/gprops.csv": "x", "paper.pdf": "x"}
    for path in (paths[0].parent, paths, zipped(tmp_path / "net.zip", files)):
        M = ms.read(path)
        assert (M.nodes, edges(M)) == (tuple("abc"), PATH)
    assert edges(ms.read(paths[0], nodes=paths[1])) == PATH
    assert ms.read(paths[0]).nodes == ms.read(paths, node_id="id").nodes == (0, 1, 2)


def test_attributes_and_nodes_without_edges(saved):
    saved("name,age,country\na,30,NA\nb,NA,PE\nc,5,PE\nd,1,JP\n", "nodes.csv")
    M = ms.read(saved("from,to\na,b\nb,c\n").parent)
    assert (M.nodes, edges(M)) == (tuple("abcd"), PATH)
    assert list(attribute(M, "age").values()) == [30, None, 5, 1]
    assert attribute(M, "country")["a", 0] == "NA"


def test_one_table_serves_all_slices_and_labels_that_repeat_name_no_one(saved):
    saved("id,label\n0,a\n1,a\n9,z\n", "nodes.csv")
    saved(EDGES, "2020.csv")
    report = ms.read_report(saved(EDGES, "2021.csv").parent)
    assert (report.graph.nodes, report.graph.slices) == ((0, 1, 2), (2020, 2021))
    assert list(attribute(report.graph, "label").values()) == ["a", "a", None] * 2
    assert report.facts["changes"] == "1 node without edges is left out; 1 node is not in nodes.csv"


@pytest.mark.parametrize(
    ("text", "message"),
    [("id,age\nx,30\n", "no column holds the nodes"), ("id,age\n0,30\n0,31\n", "repeats a node")],
)
def test_a_table_that_does_not_fit(saved, text, message):
    with pytest.raises(ValueError, match=rf"nodes\.csv: .*{message}"):
        ms.read([saved(EDGES), saved(text, "nodes.csv")])


def test_messages_name_the_file_within_its_archive(tmp_path):
    with pytest.raises(ValueError, match=r"n\.zip.edges\.csv, line 4: there is no target"):
        ms.read(zipped(tmp_path / "n.zip", {"edges.csv": EDGES + "3,\n"}))
    with pytest.warns(ms.InputWarning, match=r"n\.zip.edges\.csv: a comment"):
        ms.read(zipped(tmp_path / "n.zip", {"edges.csv": "# Directed\n1 2\n"}))


def test_an_archive_is_limited_by_its_unpacked_size(tmp_path):
    with pytest.raises(ValueError, match="max_bytes="):
        ms.read(zipped(tmp_path / "n.zip", {"edges.csv": "a b\n" * 10_000}), max_bytes=9999)


def test_a_table_of_nodes_as_a_spreadsheet_saves_it(saved):
    nodes = saved("id;name;age\n;;years\n0.0;a;31,5\n1.0;b;4.5E+01\n2.0;;\nTotal;;76,5\n", "n.csv")
    M = ms.read(saved(EDGES), nodes=nodes)
    assert attribute(M, "age") == {("a", 0): 31.5, ("b", 0): 45, ("2", 0): None}
