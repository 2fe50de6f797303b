"""Tables with a row for each node, which give names and attributes to a network's nodes."""

import csv
import io
import re
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..graph.coupling_rules import Explicit
from ..graph.stack import Stack, positions_of
from ..support.display import counted
from .files import FileError, in_file, parsing, stem_and_suffix
from .marks import MISSING
from .network import Network, with_attributes
from .source import Source
from .tables.cells import as_names, as_seen, as_text, as_values
from .tables.dates import is_number
from .tables.layout import DECLARATION, find_delimiter
from .tables.names import USUAL_NAMES, paired_columns, simplified

_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat")
_OF_NODES = re.compile(r"(?<![a-z])(node|vertex|vertices)(s|list|table|info|attr[a-z]*)?(?![a-z])")
_OF_PEOPLE = re.compile(r"actors|people|persons|members|users|attributes|meta_?data")
_OF_EDGES = re.compile(r"edge|link|arcs|(?<![a-z])ties")
_SPELLING = re.compile(r"^(-?\d+),(\d\d?|\d{4,})$")  # 1,234 may be a thousand
_LABELS = ("name", "label", "nodename", "nodelabel")
_IDS = {"id", "index", "idx", "key", "node", "nodeid", "vertex", "vertexid", *_LABELS}

_Columns = dict[str, list[str]]


def node_table_among(paths: list[Path]) -> Path | None:
    """Return the one of several files that lists nodes, and not edges."""
    tables = list(filter(_lists_nodes, paths))
    if len(tables) == len(paths):
        return None
    if len(tables) > 1:
        raise FileError(
            f"{tables[0].parent}: both {tables[0].name} and {tables[1].name} seem to list nodes; "
            "pass a list of the files of edges, and one table of nodes as nodes="
        )
    return tables[0] if tables else None


def _lists_nodes(path: Path) -> bool:
    name = path.name.lower()
    if stem_and_suffix(path)[1] not in _SUFFIXES or _OF_EDGES.search(name) or not path.is_file():
        return False
    with path.open("rb") as file:
        first = file.readline(1000).replace(b"\0", b"").decode(errors="ignore")
    keys = [simplified(cell.strip()) for cell in re.split(r"[,;\t]", first.partition("\r")[0])]
    if all(USUAL_NAMES[end].intersection(keys) for end in ("source", "target")):
        return False
    if _OF_NODES.search(name):
        return True
    has_labels = keys[0] in _IDS - {*_LABELS} and not set(_LABELS).isdisjoint(keys)
    has_ids = bool(_OF_PEOPLE.search(name)) and not _IDS.isdisjoint(keys)
    return (has_labels or has_ids) and not paired_columns(keys)


def with_node_table(network: Network, path: Path, source: Source) -> Network:
    """Return a network whose nodes have the names and the attributes that a table gives them."""
    stack, account = network.stack, source.account
    keys = [as_seen(as_text(node)) for node in stack.nodes]
    with in_file(path):
        columns = _read_columns(source.beside(path), set(keys))
        id_title, columns = _by_id(columns, set(keys))
        row_of = positions_of(columns[id_title])
        unlisted, lone = set(keys) - row_of.keys(), row_of.keys() - set(keys)
        if len(stack.slices) == 1 and stack.signals is None and not _has_links(network):
            added = [str(key) for key in row_of if key in lone]
            stack, keys = _with_lone_nodes(stack, added), keys + added
        else:
            account.count(
                len(lone), "node", "without edges is left out", "without edges are left out"
            )
        rows = [row_of.get(key) for key in keys]
        by_node = {
            title: ["" if row is None else cells[row] for row in rows]
            for title, cells in columns.items()
        }
        by_node[id_title] = list(map(as_text, stack.nodes))
        name_title = _name_column(by_node, id_title, source.options.node_id)
    names = as_names(_or_ids(by_node[name_title], by_node[id_title]))
    del by_node[name_title]
    account.say("format", f"nodes from {path.name}")
    account.say("text", f"nodes named by their {name_title}")
    account.count(len(unlisted), "node", f"is not in {path.name}", f"are not in {path.name}")
    attributes = {
        title: dict(zip(names, _values(cells), strict=True))
        for title, cells in by_node.items()
        if title and any(cells)
    }
    stack = with_attributes(stack.relabelled(nodes=tuple(names)), attributes)
    return Network(stack, network.coupling)


def _has_links(network: Network) -> bool:
    return isinstance(network.coupling, Explicit)


def _read_columns(source: Source, keys: set[str]) -> _Columns:
    """Return the cells by the titles of their columns. Without a header these are id and label."""
    text = re.sub(rb"\A(?:[#%].*\n)*[#%] ?(?=.*[,;\t])", b"", source.data)  # a header in a comment
    delimiter = find_delimiter(text, replace(source.options, delimiter=None))
    lines = io.StringIO(text.decode().replace("\t", " ") if delimiter == " " else text.decode())
    with parsing("a table of nodes"):
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        rows = [[cell.strip() for cell in row] for row in reader]
    rows = [row for row in rows if any(row) and not DECLARATION.match(delimiter.join(row))]
    if not rows:
        raise ValueError("it lists no nodes")
    width = max(map(len, rows))
    # A title above the header has fewer cells than it.
    tops = (n for n, row in enumerate(rows[:20]) if not _IDS.isdisjoint(map(simplified, row)))
    top = next(tops, 0)
    if top == 0 and (rows[0][0] in keys or is_number(rows[0][0])):
        rows.insert(0, ["id", "label", *(f"column {n}" for n in range(2, width))][:width])
    header, *rows = rows[top:]
    if len(header) == width - 1 and all(len(row) == width for row in rows):
        header = ["", *header]  # as R writes its rows' names
    if len(header) < width and any(any(row[len(header) :]) for row in rows):
        raise ValueError(
            f"a row has more than {len(header)} cells; put a name that holds a delimiter in quotes"
        )
    columns: _Columns = {}
    for place, title in enumerate(header):
        columns.setdefault(title, [row[place] if row[place:] else "" for row in rows])
    return columns


def _by_id(columns: _Columns, keys: set[str]) -> tuple[str, _Columns]:
    """Return the column that holds the names that the edges use, and the rows that are nodes."""

    def as_ids(cells: list[str]) -> list[str]:
        return [cell if cell in keys else cell.removesuffix(".0") for cell in map(as_seen, cells)]

    fits = {
        title: (len(keys.intersection(as_ids(cells))), simplified(title) in _IDS)
        for title, cells in columns.items()
    }
    title = max(fits, key=fits.__getitem__)
    if not fits[title][0]:
        raise ValueError(
            f"no column holds the nodes of the edges, such as {min(keys, default='')!r:.40}; "
            "correct it, or read the file of edges alone"
        )
    ids = as_ids(columns[title])
    # Where nodes are numbered, a row without a number holds units, totals or a note.
    is_node = is_number if all(map(is_number, keys)) else bool
    rows = [row for row, key in enumerate(ids) if is_node(key)]
    if repeats := len(rows) - len({ids[row] for row in rows}):
        raise ValueError(
            f"its column {title!r:.40} repeats a node in {counted(repeats, 'row')}; "
            "give each node one row, or read the file of edges alone"
        )
    return title, {t: [cells[row] for row in rows] for t, cells in (columns | {title: ids}).items()}


def _name_column(by_node: _Columns, id_title: str, asked: str | None) -> str:
    """Return the column that names the nodes, which is that of the ids if no other can."""
    ids = by_node[id_title]
    filled = {title: cells for title, cells in by_node.items() if 2 * cells.count("") < len(ids)}
    fit = [title for title, cells in filled.items() if len(set(_or_ids(cells, ids))) == len(ids)]
    by_key = {simplified(title): title for title in fit}
    if asked is None:
        usual = () if simplified(id_title) in _LABELS else _LABELS
        return next((by_key[key] for key in usual if key in by_key), id_title)
    found = ({"id": id_title} | by_key).get(simplified(asked))
    if found is None:
        raise ValueError(
            f"no column {asked!r} gives each node its own name; pass node_id= from {fit!r:.300}"
        )
    return found


def _or_ids(labels: list[str], ids: list[str]) -> list[str]:
    return [label or key for label, key in zip(labels, ids, strict=True)]


def _values(cells: list[str]) -> list[object]:
    """Return a column's values. Among numbers, a mark such as NA is a missing one."""
    known = ["" if cell.lower() in MISSING else cell for cell in cells]
    # A decimal comma, or an exponent as spreadsheets write it.
    numbers = as_values([_SPELLING.sub(r"\1.\2", cell).replace("E", "e") for cell in known])
    return as_values(cells) if any(isinstance(value, str) for value in numbers) else numbers


def _with_lone_nodes(stack: Stack, nodes: list[str]) -> Stack:
    """Return a stack of one slice with further nodes, which have no edges."""
    added: tuple[Hashable, ...] = tuple(nodes)
    size, adjacency = len(stack) + len(added), stack.adjacency.copy()
    adjacency.resize(size, size)
    return replace(
        stack,
        nodes=stack.nodes + added,
        node_index=np.append(stack.node_index, np.arange(len(stack), size)),
        offsets=np.array([0, size]),
        adjacency=adjacency,
        attributes={k: np.append(v, [None] * len(added)) for k, v in stack.attributes.items()},
    )
