import numpy as np
import pandas as pd
import pytest
import scipy

import nx_multislice as ms
from tests.readwrite.views import attribute, edges

PATH = {("a", "b", 0): 1, ("b", "c", 0): 2.5}


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c/a,0,1,0/b,1,0,2.5/c,0,2.5,0",
        "name,c,a,b/a,0,0,1/b,2.5,1,0/c,0,0,2.5",
        '"a" "b" "c"/"a" 0 1 0/"b" 1 0 2.5/"c" 0 2.5 0',
        ";a;b;c/a;-;1;/b;1;-;2,5/c;;2,5;-",
        "a,b,c/0,1,0/1,0,2.5/0,2.5,0",
        "a 0 1 0/b 1 0 2.5/c 0 2.5 0",
        ",a,b,c/0,0,1,0/1,1,0,2.5/2,0,2.5,0",
        "Ties/# counted in May/,a,b,c,d/a,NA,1,0,NA/b,1,NA,2.5,NA/c,0,2.5,NA,NA/d,NA,NA,NA,NA",
    ],
)
def test_matrices_as_people_save_them(saved, text):
    M = ms.read(saved(text.replace("/", "\n")))
    assert (edges(M), M.nodes, M.is_directed()) == (PATH, ("a", "b", "c"), False)


def test_labels_that_r_has_changed_above_the_columns(saved):
    assert ms.read(saved(",X1m,a.b\n1m,0,1\na b,1,0\n")).nodes == ("1m", "a b")


def test_one_triangle_is_told(saved):
    path = saved(",a,b,c\na\nb,1\nc,3,2.5\n")
    with pytest.warns(ms.InputWarning, match="directed=False"):
        ms.read(path)
    assert edges(ms.read(path, directed=False)) == PATH | {("a", "c", 0): 3}


def test_a_square_list_of_edges_is_no_matrix(saved):
    paths = [saved("1 2 3\n2 3 1\n3 1 2\n", f"{number}.txt") for number in (1, 2)]
    assert edges(ms.read(paths))[1, 2, 1] == 3
    assert edges(ms.read(paths, format="matrix"))[1, 2, 1] == 1


VISITS = {("bee", "rose", 0): 1, ("moth", "rose", 0): 2, ("fly", "iris", 0): 3}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('"",bee,fly,moth\nrose,1,0,2\niris,0,3,0\n', {}),
        ("bee\tfly\tmoth\nrose\t1\t0\t2\niris\t0\t3\t0\n", {}),
        (",rose,iris\nbee,1,\nfly,,3\nmoth,2,\n", {}),
        (";bee;fly;moth;Total\nrose;1,0;0;2;3\niris;0;3;0;3\nTotal;1;3;2;6\n", {}),
        (",bee,fly,moth,note\n,-,-,-,\nrose,1,0,2,red\niris,0,3,0,\nlily,0,0,0,\n", {}),
        (
            ",rose,iris\nbee,1,0\nfly,0,3\nmoth,2,0\n" + "".join(f"x{n},0,0\n" for n in range(999)),
            {},
        ),
        ("plant,bee,fly,moth\nrose,1,0,2\niris,0,3,0\n", {"format": "matrix"}),
        (",bee,fly,moth\nrose,1,NA,2\niris,0,3,0\n", {"nan_policy": "omit"}),
    ],
    ids=range(8),
)
def test_two_kinds_of_node(saved, text, options):
    M = ms.read(saved(text), **options)
    sides = attribute(M, "bipartite")
    assert edges(M) == VISITS
    assert sides["bee", 0] == sides["fly", 0] != sides["rose", 0] == sides["iris", 0]


def test_two_kinds_of_node_without_labels(saved, tmp_path):
    visits = np.array([[1, 0, 2], [0, 3, 0]])
    np.save(tmp_path / "n.npy", visits)
    scipy.io.savemat(tmp_path / "n.mat", {"B": np.dstack([visits] * 2)})
    scipy.io.mmwrite(tmp_path / "n.mtx", scipy.sparse.coo_array(visits))
    expected = {(0, 2, 0): 1, (0, 4, 0): 2, (1, 3, 0): 3}
    assert edges(ms.read(saved("1 0 2\n0 3 0\n"), format="matrix", bipartite=True)) == expected
    assert edges(ms.read(tmp_path / "n.npy", bipartite=True)) == expected
    assert edges(ms.read(tmp_path / "n.mat", bipartite=True))[1, 3, 1] == 3
    assert edges(ms.read(tmp_path / "n.mtx")) == {(1, 3, 0): 1, (1, 5, 0): 2, (2, 4, 0): 3}


def test_labels_that_are_on_one_side_only(saved):
    path = saved("sender,a,b,c\nb,1,0,2\nc,0,3,0\n")
    M = ms.read(path, bipartite=False, directed=True)
    assert edges(M) == {("b", "a", 0): 1, ("b", "c", 0): 2, ("c", "b", 0): 3}
    assert len(ms.read(path, bipartite=True).nodes) == 5


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        (",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\nTotal,3,1,2\n", "row 'Total'"),
        (",a,b,c,All\na,0,1,2,3\nb,1,0,0,1\nc,2,0,0,2\nAll,3,1,2,6\n", "row 'All', column 'All'"),
        ("from,a,b,c\nunit,kg,kg,kg\na,0,1,2\nb,1,0,0\nc,2,0,0\n", "row 'unit'"),
        (",a,b,c\n,kg,kg,kg\na,0,1,2\nb,1,0,0\nc,2,0,0\n", "row ''"),
        (",a,b,c,Remarks\na,0,1,2,\nb,1,0,0,new\nc,2,0,0,\n", "column 'Remarks'"),
        (",group,a,b,c\na,x,0,1,2\nb,x,1,0,0\nc,y,2,0,0\n", "column 'group'"),
        (",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\nSource: a survey,,,\n", "row 'Source: a survey'"),
        ("a,b,c,name\n0,1,2,a\n1,0,0,b\n2,0,0,c\n", None),
        (
            ",a,b,c,Summe\na,0,1,2,3\nb,1,0,0,1\nc,2,0,0,2\nSumme,3,1,2,6\n",
            "row 'Summe', column 'Summe'",
        ),
        (",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\n,3,1,2\n", "row ''"),
        ("0,1,2,a\n1,0,0,b\n2,0,0,c\n", None),
        ("a,b,c,\n0,1,2,a\n1,0,0,b\n2,0,0,c\n", None),
        ("a,0,1,2\nb,1,0,0\nc,2,0,0\n,a,b,c\n", None),
    ],
)
def test_the_margins_of_a_matrix_are_no_nodes(saved, text, unused):
    report = ms.read_report(saved(text))
    assert edges(report.graph) == {("a", "b", 0): 1, ("a", "c", 0): 2}
    assert (len(report.graph.nodes), report.facts.get("unused")) == (3, unused)


@pytest.mark.parametrize("diagonal", [[np.inf] * 3, [np.nan] * 3, [18.4, np.inf, 18.7]])
@pytest.mark.parametrize("name", ["z.txt", "z.mat", "z.npy", "z.csv"])
def test_the_diagonal_of_fishers_transform_is_left_out(tmp_path, diagonal, name):
    Z, path = np.array([[0, 0.5, -0.2], [0.5, 0, 1.1], [-0.2, 1.1, 0]]), tmp_path / name
    writers = {
        "z.txt": np.savetxt,
        "z.npy": np.save,
        "z.mat": lambda path, Z: scipy.io.savemat(path, {"Z": Z}),
        "z.csv": lambda path, Z: pd.DataFrame(Z, [*"abc"], [*"abc"]).to_csv(path),
    }
    writers[name](path, Z + np.diag(diagonal))
    assert ms.read(path).adjacency_matrix().toarray().tolist() == Z.tolist()


def test_bare_matrices_of_two_sizes_are_not_matched(saved):
    paths = [saved("0 1 0\n1 0 0\n0 0 0\n", "1.txt"), saved("0 0 0 0\n" * 4, "2.txt")]
    with pytest.raises(ValueError, match="no labels to match"):
        ms.read(paths)


def test_a_node_that_is_named_like_a_total_stays(saved):
    assert ms.read(saved(",a,b,Sum\na,0,1,7\nb,1,0,0\nSum,7,0,0\n")).nodes == ("a", "b", "Sum")


def test_codes_and_loops(saved):
    path = saved("5 1 9\n1 0 10\n11 1 0\n")
    M = ms.read(path, format="matrix", recode={9: 0, 10: 0, 11: 1}, loops=False)
    assert M.adjacency_matrix().toarray().tolist() == [[0, 1, 0], [1, 0, 0], [1, 1, 0]]
    with pytest.raises(ValueError, match="recode must"):
        ms.read(path, recode="9=0")
