import gzip
import pickle

import numpy as np
import pytest
import scipy

import nx_multislice as ms
from tests.readwrite.samples import DYNAMIC, MEMBERS, MPX, VOTES

MARKET = "%%MatrixMarket matrix coordinate real general\n% a comment\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("n.mpx", "a,b,x\na,b\n", "line 2: a row of #EDGES needs 3"),
        ("n.mpx", "a,b,x,5\n", "line 1: there are 4 cells"),
        ("n.mpx", "#EDGES\na,b,x\n#EXTRAS\n", "line 3: the section"),
        ("n.mpx", "#LAYERS\nx,SIDEWAYS\n", "line 2: a layer must be"),
        ("n.mpx", MPX.replace("a,30", "a,old"), "line 13: the age 'old'"),
        ("n.mpx", "#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\na,b,x,1\nb,a,x,2", "line 5.* line 4"),
        ("n.edges", "1 1 2 1\n1 1 2 1\n1 2 3\n", "line 3: there is no weight"),
        ("n.edges", "1 1 1 2 -1\n", "line 1: a link between layers cannot be negative"),
        ("n.net", "*Intra\n1 2\n", "line 2: there are 2 cells"),
        ("n.net", "*Intra\n1 2 x\n", "line 2: 'x' is not a whole number"),
        ("n.net", "*Intra\n1 1 1 2 1\n", "line 2: there are more than 4"),
        ("n.net", "*Vertices 2\n*Edges\n1 3\n", "line 3: this edge names a vertex"),
        ("n.net", "*Vertices 1\n*States\n", r"line 2: \*States .* no layer"),
        ("n.net", "*Vertices 1\n*Bipartite 1\n", r"line 2: \*Bipartite .* without layers"),
        ("n.ord", f"{MEMBERS[1]}\n{MEMBERS[2][:-1]}", "line 2: there are 3 votes"),
        ("n.ord", f"{MEMBERS[1]}\n{MEMBERS[1]}", "line 2: the member 11 is listed twice"),
        ("n.ord", f"{MEMBERS[1]}\nthe end", "line 2: this is not"),
        ("n.net", "*Vertices 2\n*Edges\n1 2 [3-1]\n", "line 3: the times"),
        ("n.csv", ",a,b\na,0,1\nb,x,0\n", "line 3: the value 'x'"),
        ("n.csv", ",a,b,c\na,0,1,NA\nb,1,0,1\nc,1,1,0\n", "line 2: a value is missing"),
        ("n.csv", ",a,b,c\na,0,1,0\nb,1,0,1\nd,0,1,0\n", "line 4: no column has .* 'd'"),
        ("n.csv", "from,to,2019,2020,\na,b,#DIV/0!,1,\n", "line 2: the weight '#DIV/0!'"),
        ("n.csv", VOTES + "71,Sent,1,15,1,\n", "line 12: the chamber 'Sent'"),
        ("n.dl", "dl n=2\ndata:\n0 1\n1\n", "line 4: the data end"),
        ("n.dl", "dl n=2\ndata:\n0 1\n1 0\n1\n", "line 5: there are more cells"),
        ("n.dl", "dl n=2 format=edgelist1\ndata:\n1 3\n", "line 3: '3' is not a number from"),
        ("n.dl", "dl n=2\nformat=blockmatrix\ndata:\n", "line 2: 'blockmatrix' is not known"),
        ("n.mtx", MARKET + "2 2 1\n1 2 0,5\n", "line 4: this is not row, column, value"),
        ("n.mtx", MARKET + "2 2 2\n1 2 1\n1 3 1\n", "line 5: .*out of bounds"),
        ("n.mtx", MARKET + "2 2 2\n1 2 1\n", "Truncated"),
        ("n.mtx", MARKET.replace("general", "symmetric") + "2 3 1\n1 2 1\n", "line 3: .*square"),
        ("n.graph", "3 2\n2\n1 4\n2\n", "line 3: the vertices are numbered from 1 to 3"),
        ("n.graph", "3 2\n2\n1 3\n1\n", "line 3: the vertices 2 and 3 do not list each other"),
        ("n.graph", "3 5\n2\n1 3\n2\n", "line 1: it announces 5 edges, but lists 2"),
        ("out.n", "% sym posweighted\n1 2 1\n2 3 x\n", "line 3: the weight 'x'"),
        ("n.txt", "a.edges;A;layout.txt\n", "line 1: there is no file 'a.edges'"),
        ("n.csv", VOTES + "71,Senate,1,15,12,\n", "line 12: the castcode '12'"),
        ("n.gexf", DYNAMIC.replace('start="3"', 'start="x"'), "line 3: the time 'x'"),
        ("n.gexf", DYNAMIC.replace("</attvalues>", ""), "line 7: this is not XML"),
        ("n.txt", '{"nodes": [], "links": []}', "looks like JSON"),
        ("n.csv", "version https://git-lfs.github.com/spec/v1\nsize 12\n", "Git LFS"),
        ("n.csv", ",a,a,b\n0,0,1,0\n1,1,0,0\n2,0,0,0\n", "a label of its own"),
        ("n.gml", "graph [ node [", "cannot be read as GML"),
        ("n.graphml", '<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', "XML entities"),
        ("n.mat", "a,b\n", "not that of a .mat file"),
        ("n.csv", "", "it has no edges"),
        ("n.csv", "source,target\n", "it has no edges"),
    ],
)
def test_faults_name_their_file_and_line(saved, name, text, message):
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        ms.read(saved(text, name))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "an R data file .* write.csv"),
        (gzip.compress(b"X\n\0\0\0\3\0\4"), "an R data file"),
        (pickle.dumps([1]), "a Python pickle"),
    ],
    ids=["RData", "rds", "pickle"],
)
def test_other_formats_are_named(saved, content, message):
    with pytest.raises(ValueError, match=message):
        ms.read(saved(content, "network.data"))


def test_version_4_of_matlab_is_named(tmp_path):
    scipy.io.savemat(tmp_path / "n.mat", {"A": np.eye(3)}, format="4")
    with pytest.raises(ValueError, match=r"version 4; .* -v7"):
        ms.read(tmp_path / "n.mat")
