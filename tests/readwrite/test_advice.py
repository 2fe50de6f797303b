"""Whatever a message suggests works when it is followed, and every such message has a case here."""

import ast
import io
import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy

import nx_multislice as ms
import nx_multislice.readwrite

OPTION = r"\b[a-z_]+=(?:'[^']*'|[-\w]+)?"
ADVICE = re.compile(rf"{OPTION}(?:(?:, | and ){OPTION})*(?! (?:needs|applies))(?![\w'])")


class Case(NamedTuple):
    files: object  # the content of one file, or a dict by name
    options: dict
    blanks: dict  # the user's values for options that the message only names
    unless: str  # advice that the message gives for another kind of file


def case(files, blanks=None, unless="", **options):
    return Case(files, options, blanks or {}, unless)


def made_by(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def mat(**variables):
    return made_by(lambda stream: scipy.io.savemat(stream, variables))


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in text.split():
            sheet.append(row.split(","))
    return made_by(book.save)


def gml(*edges, nodes=("", "")):
    listed = [f"node [ id {n} {more} ]" for n, more in enumerate(nodes)]
    listed += [f"edge [ source 0 target 1 {more} ]" for more in edges]
    return "graph [\n" + "\n".join(listed) + "\n]"


def gexf(*edges, labels="ab"):
    nodes = "".join(f'<node id="{n}" label="{label}"/>' for n, label in enumerate(labels))
    listed = "".join(f'<edge source="0" target="1" {more}/>' for more in edges)
    return f"<gexf><graph><nodes>{nodes}</nodes><edges>{listed}</edges></graph></gexf>"


def rows(spelling, count=60):
    """Return events among a dozen nodes, with a time each of their own."""
    return "".join(spelling.format(u=n % 7, v=n % 5 + 7, t=20 * n) + "\n" for n in range(count))


SIGNALS = np.random.default_rng(0).random((12, 4))
SERIES = pd.DataFrame(SIGNALS, columns=[*"abcd"])
PAIRS = np.random.default_rng(0).integers(40, size=(400, 2))
EYE = np.ones((3, 3)) - np.eye(3)
LASTING = "source,target,start,end\na,b,0,3\nb,c,1,2\na,c,2,3\n"
NESTED = (
    '<graph><node id="a"><graph><node id="b"/></graph></node><edge source="a" target="b"/></graph>'
)
ENDS = {"source": 0, "target": 1}
CASES = [
    # The result of a reading is suspect.
    case(
        "1 0 2 0 0\n2 1 3 0 0\n1 0 3 24 0\n3 1 2 24 0\n",
        {"source": 0, "target": 2, "slice": 3, "weight": None},
    ),
    case("source,target,time\n" + rows("{u},{v},{t}")),
    case("0,101,102,53\n0,102,103,87\n1,101,102,12\n1,102,103,31\n2,101,102,9\n2,102,103,60\n"),
    case("1 2 1\n2 3 1\n1 3 1\n1 2 2\n2 3 2\n1 3 2\n1 2 3\n2 3 3\n1 3 3\n"),
    case({f"layer{n}.txt": "a b" for n in (1, 2, 3)}),
    case("from,to,layer\na,b,Jan\na,b,Feb\na,b,Mar\n"),
    case(
        "Year,Reporter,Partner,Trade Value (US$)\n2020,Peru,Chile,500\n2021,Peru,Japan,70\n",
        source="Reporter",
        target="Partner",
    ),
    case("t,i,j,k,v,q\n2020,4,8,10121,1.5,0.2\n2021,8,4,10129,70.1,3\n"),
    case(gml("calls 3")),
    case("source,target\n7,8\n07,9\n"),
    case("0 1 9\n1 0 10\n11 1 0\n"),
    case("18.4 0.5 0.1\n0.5 18.7 0.2\n0.1 0.2 18.4\n"),
    case(mat(Z=EYE / 2 + 18 * np.eye(3))),
    case(
        "".join(f"{u} {u * v % 12} {v} {n // 40} 1\n" for n, (u, v) in enumerate(PAIRS)),
        ENDS | {"target": 2, "slice": 3, "weight": 4},
    ),
    case("1 2 1 1\n2 3 2 2\n3 1 1 3\n", ENDS | {"slice": 3, "weight": 2}, format="table"),
    case(",a1,a2,a3\np1,0,1,2\np2,1,0,0\np3,2,0,0\n"),
    # Tables.
    case(LASTING, time="start", window=1),
    case(LASTING, {"time": "start", "slice": "start"}, "slice= time="),
    case(LASTING, {"time": "start"}, "time=", window=1),
    case(LASTING, {"window": 1}, time="start", until="end"),
    case("source,target,day\na,b,1\na,,1\nb,c,2\n"),
    case("source,target\n1,2\n2,NA\n"),
    case("u,i,ts\n1,1,0\n1,2,0\n"),
    case("from,to,era\na,b,x\n", {"slice": "era", "time": "era"}),
    case("from,to,count,score\na,b,2,3\n", {"weight": "score"}),
    case("from,to,w\na,b,2\n", {"weight": "w"}, weight="mass"),
    case("a1,a2,b1,b2\nx,y,1,2\n", {"source": "a1", "target": "a2", "slice": None}),
    case("node,slice,community\na,0,1\n", {"source": "node", "target": "community"}),
    case("from,to,layer,time\na,b,x,1\na,b,y,2\n", window=5),
    case("Source,Target,Type\na,b,Directed\nb,c,Undirected\n"),
    case("# Directed\n1 2\n"),
    case("5 5\n1 2\n2 3\n3 4\n4 5\n5 1\n"),
    case("1 2 {'time': 1}\n1 2 {'time': 2}\n"),
    case("bee,plant\na,b\n"),
    case(
        "giver,taker,how\n" + "a,b,x\nb,c,x\nc,a,x\na,b,y\nc,b,y\nb,a,y\n" * 2, ENDS | {"slice": 2}
    ),
    case("a:b\nb:c\nc:a\n", {"delimiter": ":"}),
    case("from\tto\tw\na\tb\t1,234\n"),
    case("from,to\nИван,b\n".encode("cp1251"), {"encoding": "cp1251"}),
    case({"n.mat": "a b\n"}, {"format": "table"}),
    case({"n.dot": "a b\n"}),
    case("a b\n", {"max_bytes": 99}, max_bytes=1),
    case("Source,Target,timeset\n" + rows("{u},{v},<[{t}]>")),
    # Times.
    case("from,to,time\na,b,01/02/2024\n", window="1D"),
    case("from,to,time\na,b,2024w05.3\n", {"date_format": "%Yw%W.%w"}, window="1D"),
    case("from,to,time\na,b,1\na,b,5\n", {"window": 2}, window="1D"),
    case("from,to,time\na,b,1\n", {"window": 2}, step=1),
    case("from,to,time\n" + rows("{u},{v},{t}", 9), {"max_slices": 9}, max_slices=3),
    case(rows("{t} {u} {v}"), format="sociopatterns"),
    # Tables without a header.
    case("a b 2\nb c 1\n"),
    case("a b 100\nb c 200\n", format="table"),
    case("0 1 1\n1 0 1\n1 1 0\n", format="table", unless="slice=2"),
    case(rows("{u} {v} {t}")),
    case(rows("{u} {v} {t}"), slice=None),
    case({f"{n}.txt": "1 2 1612137600" for n in (1, 2)}),
    case({f"{n}.txt": "1612137600 1 2" for n in (1, 2)}),
    case(
        "a b c d e f g h i j k l m n\nb c 1 1 1 1 1 1 1 1 1 1 1 1\n",
        ENDS | {"slice": None, "weight": None},
        "format='timeseries'",
    ),
    case("1 2\n", format="layered"),
    # Signals and matrices.
    case(SERIES.to_csv(header=False, index=False), {"window": 6}, "source="),
    case(SERIES.to_csv(index=False), {"window": 6}, "source= format='matrix'"),
    case(SERIES.to_csv(index=False), {"window": 6}, format="timeseries"),
    case(SERIES.to_csv(index=False), {"time": None}, format="timeseries", window=6, time="t"),
    case(made_by(SERIES.to_parquet), window=6, taper="hamming"),
    case("0,1\n5,3\n2,9\n7,4\n", format="timeseries", window=3),
    case("plant,bee,fly,moth\nrose,1,0,2\niris,0,3,0\n", unless="source= format='timeseries'"),
    case("1 0 2\n0 3 0\n", format="matrix"),
    case(("1" + " 0" * 50_001 + "\n") * 2),
    case(",a,b,c\na,0,1,0\nb,1,0,1\nd,1,1,0\n"),
    case(",a,b,c\na,0,1,NA\nb,1,0,1\nc,NA,1,0\n"),
    case(mat(A=np.where([[0, 0, 1], [0, 0, 0], [1, 0, 0]], np.nan, EYE))),
    case(mat(X=SIGNALS), {"window": 6}),
    case(mat(X=SIGNALS), {"window": 6}, time=0),
    case(mat(X=SIGNALS.T), window=4),
    case(mat(A=EYE, B=EYE), {"variable": "A"}),
    case(mat(A=EYE, B=EYE, multislice={"present": 1}), {"variable": "B"}),
    # Several files or sheets.
    case({"1.txt": "0 1 1\n1 0 1\n1 1 0\n", "2.txt": "1 2 3\n2 3 1\n3 1 2\n"}),
    case({f"{n}.gexf": gexf('start="1"', 'start="2"') for n in (1, 2)}),
    case({f"out.{n}": "% sym unweighted\n1 2 1 5\n" for n in (1, 2)}),
    case({"1.gexf": gexf(""), "2.gexf": gexf("", labels="ba")}),
    case(
        {"edges.csv": "u,v\n1,2", "nodes.csv": "id,name\n1,a\n2,b"},
        {"node_id": "name"},
        node_id="x",
    ),
    case(workbook(A="u,v,year a,b,1 a,b,2", B="u,v,year a,b,1"), {"sheet": "A"}),
    case(workbook(A="u,v a,b", B=",a,b a,0,1 b,1,0"), {"sheet": "A"}),
    # Graphs.
    case(gml("time 1", nodes=["", ""]), {"window": 1}, until="time"),
    case(gml("start 1 end 3"), window=1),
    case(gml("at 1"), {"time": "at"}, window=1),
    case(gml('layer "a" relation "x"', 'layer "b" relation "y"'), {"slice": "layer"}),
    case(gml(*(f"time {20 * n}" for n in range(60)))),
    case(gml("", nodes=['label "a"'] * 2)),
    case(gml(""), {"node_id": "id"}, node_id="name"),
    case(f"<graphml>{NESTED}</graphml>"),
    case(gexf('start="1" kind="x"', 'start="2" kind="y"')),
    case(gexf('end="5"'), {"window": 1}, window="auto"),
    case(gexf('start="1700000000000"'), {"window": 1000}, window="1D"),
    case(gexf('start="1"', 'start="2"', 'start="3"'), {"window": 2, "max_slices": 3}, max_slices=2),
    case("*Vertices 2\n*Edges :1\n1 2 [1]\n*Edges :2\n1 2 [2]\n"),
    case("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n*Arcs\n1 2\n", {"variable": 1}),
    case("*Vertices 3\n*Matrix\n0 1 1\n0 0 1\n0 0 0\n"),
    case({"n.mpx": "#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\na,b,x,1\nb,a,x,2"}),
]

TWO_TABLES = case({"edges.csv": "1 2", "nodes1.csv": "1,a\n2,b", "nodes2.csv": "1,x\n2,y"})


def saved_as(case, folder):
    files = case.files if isinstance(case.files, dict) else {"network": case.files}
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder if len(files) > 1 else folder / name


def told(path, **options):
    """Return the first error or warning that reading gives."""
    with warnings.catch_warnings(), pytest.raises((ValueError, ms.InputWarning)) as caught:  # noqa: PT012
        warnings.simplefilter("error", ms.InputWarning)
        ms.read(path, **options)
    return str(caught.value)


def suggestions(message, case):
    """Yield the options of each piece of advice in a message."""
    for advice in ADVICE.findall(message):
        if advice.startswith(tuple(case.unless.split())) and not re.search("='.*until", advice):
            continue
        pairs = (option.split("=", 1) for option in re.findall(OPTION, advice))
        yield {name: ast.literal_eval(text) if text else case.blanks[name] for name, text in pairs}


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_each_suggestion_works(tmp_path, case):
    path = saved_as(case, tmp_path)
    message = told(path, **case.options)
    followed = list(suggestions(message, case))
    assert followed, message
    for options in followed:
        assert ms.read(path, **case.options | options).number_of_edges(), (message, options)


def test_the_advice_for_two_tables_of_nodes(tmp_path):
    message = told(saved_as(TWO_TABLES, tmp_path))
    assert "pass a list of the files of edges, and one table of nodes as nodes=" in message
    assert ms.read([tmp_path / "edges.csv"], nodes=tmp_path / "nodes1.csv").nodes == ("a", "b")


def advice_in_the_source():
    """Yield the pieces of text in `readwrite` that tell the user to pass an option."""
    for path in Path(nx_multislice.readwrite.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
        for node in nodes:
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and re.search(r"(?i)\b(pass|with|raise) .*\b[a-z_]+=|pass $", node.value):
                yield from [node.value] * (node not in docstrings)


def test_every_message_with_a_suggestion_has_a_case(tmp_path):
    messages = [
        told(saved_as(c, tmp_path / str(n)), **c.options)
        for n, c in enumerate([*CASES, TWO_TABLES])
    ]
    assert [text for text in advice_in_the_source() if not any(text in m for m in messages)] == []
