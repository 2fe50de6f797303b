"""Tables with a row for each edge or event."""

import re
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ...graph.stack import Stack, stack_edges
from ...graph.windows.cutting import Events
from ...support.types import BoolArray, FloatArray, IntArray
from ..files import NoEdgesError
from ..network import Network, with_attributes
from ..options import AUTO, CONNECTIVITY, Options
from ..source import Source
from ..tables.cells import (
    Column,
    as_names,
    as_values,
    column_of,
    distinct_names,
    restore_formula,
    with_gaps,
)
from ..tables.layout import Layout, find_layout
from ..tables.missing import complete_rows
from ..tables.names import DIRECTIONS, SLICE_NAMES, USERS_AND_ITEMS
from ..tables.roles.headers import find_roles
from ..tables.roles.leftovers import has_classes, holds_sets
from ..tables.roles.positions import Roles
from ..tables.slices import are_too_many, direction_by_slice, read_slices, usual_coupling
from ..tables.windows import read_times, read_untils, stack_windows
from .time_sets import from_time_sets

# The dict of attributes that NetworkX writes after each edge.
_EDGE_DATA = re.compile(
    rb"\{(?:[^\n]*?'weight': (?:np\.\w+\()?([^,})\n]*))?[^\n]*\}$", re.MULTILINE
)


def read_edges(source: Source) -> Network:
    """Return the network of a table of text."""
    text = source.data
    if re.search(rb"^\S+ \S+ \{('.*)?\}$", text[:4096], re.MULTILINE):
        keys = set(re.findall(r"'(\w+)':", text[:4096].decode(errors="ignore"))) - {"weight"}
        source.account.leave("edge attribute", sorted(keys))
        for key in sorted(keys & SLICE_NAMES)[:1] if source.options.slice == AUTO else ():
            source.doubt(
                f"its edges have a {key!r}, but are read as one slice; pass slice=None to keep "
                "that, or save them as a table or as GraphML"
            )
        text = _EDGE_DATA.sub(lambda found: found[1] or b"1", text)
        source = replace(source, one_slice=True)
        if source.options.weight == AUTO:
            source = source.with_options(weight=2)
    layout = find_layout(text, source.options)
    if source.format != "excel":
        layout.describe(source.account)
    if source.options.directed is None and re.match(rb"(#.*\n){0,5}# *Directed\b", text[:4096]):
        source.doubt(
            "a comment calls the network directed, but it is read as undirected; "
            "pass directed=True or directed=False"
        )
    return from_layout(layout, source)


def from_layout(layout: Layout, source: Source, *, is_guess: bool = False) -> Network:
    """Return the network of a table. With `is_guess`, the options are not the caller's own."""
    options = source.options
    for name in set(CONNECTIVITY).intersection(options.given()):
        raise ValueError(f"{name}= applies to time series; pass format='timeseries' too")
    roles = find_roles(layout, source)
    columns, weights = _read_columns(layout, roles, source)
    nodes, ends = _read_ends(columns[roles.source], columns[roles.target], options)
    network = _from_columns(
        layout,
        roles._replace(is_guess=is_guess or roles.is_guess),
        columns,
        weights,
        nodes,
        ends,
        source,
    )
    if options.bipartite:
        sources = {nodes[place] for place in np.unique(ends[0]).tolist()}
        sides = {node: int(node not in sources) for node in nodes}
        return network._replace(stack=with_attributes(network.stack, {"bipartite": sides}))
    is_user_item = (layout.keys[roles.source], layout.keys[roles.target]) in USERS_AND_ITEMS
    if options.bipartite is None and is_user_item and np.isin(ends[0], ends[1]).any():
        source.doubt(
            "a user and an item with the same id are read as one node; pass bipartite=True if they "
            "are two kinds of node, or bipartite=False"
        )
    return network


def _read_ends(
    first: Column, second: Column, options: Options
) -> tuple[list[Hashable], list[IntArray]]:
    """Return the nodes, and the places of each row's source and target among them."""
    texts, ends = distinct_names(first, second)
    nodes = as_names(texts)
    if not (options.bipartite and np.isin(ends[0], ends[1]).any()):
        return nodes, ends
    sided: list[Hashable] = [(side, node) for side in ("source", "target") for node in nodes]
    return sided, [ends[0], ends[1] + len(nodes)]


def _from_columns(
    layout: Layout,
    roles: Roles,
    columns: dict[int | None, Column],
    weights: FloatArray,
    nodes: list[Hashable],
    ends: list[IntArray],
    source: Source,
) -> Network:
    options = source.options
    directed = _directions(columns.get(roles.direction), options.directed)
    if options.directed is None and roles.direction is None:
        source.account.say("direction", "by default")
    if roles.wide:
        return _from_periods(layout, roles, columns, nodes, ends, directed, source)
    if layout.header is None and options.header is None:
        _doubt_sizes(layout.body.sample[0], len(nodes), len(weights), source)

    first, delimiter = columns[roles.source], layout.body.delimiter
    if _set_columns(layout, roles):
        is_directed = direction_by_slice(directed, 0, 1, first)[0]
        changing = columns.get(roles.weight, weights)
        return from_time_sets(nodes, ends, columns.get(roles.slice), changing, is_directed, source)
    if options.step is None and roles.until is None:
        zeros = np.flatnonzero(weights == 0)
        named = np.count_nonzero(ends[0][zeros] == ends[1][zeros])  # a loop of 0 only names a node
        source.account.count_rows(len(weights) - len(zeros), len(weights) - named)
    if options.window is not None:
        times = read_times(columns[roles.slice], delimiter, options)
        until = (
            None if roles.until is None else read_untils(columns[roles.until], delimiter, options)
        )
        is_directed = direction_by_slice(directed, 0, 1, first)[0]
        events = Events(nodes, ends[0], ends[1], weights, is_directed, times, until)
        stack = _with_classes(stack_windows(events, source), nodes, ends, columns, source)
        return Network(stack, "ordinal")

    slices: list[Hashable] = [0]
    slice_index: IntArray = np.zeros(len(weights), dtype=np.int32)
    if roles.slice is not None:
        column = columns[roles.slice]
        if roles.is_guess and are_too_many(len(column.texts), len(weights)):
            flat = "slice=None" + ", weight=None" * (
                roles.weight is None and options.weight == AUTO
            )
            raise ValueError(
                f"column {roles.slice} holds {len(column.texts):,} times such as "
                f"{column.texts[0]:.40}; cut them with window='auto' or a length, pass {flat} "
                f"for one slice, or pass slice={roles.slice} for a slice at each time"
            )
        slices, slice_index = read_slices(column, delimiter, options)
    flags = direction_by_slice(directed, slice_index, len(slices), first)
    stack = stack_edges(nodes, slices, ends[0], ends[1], slice_index, weights, flags)
    key = "" if roles.slice is None else layout.keys[roles.slice]
    return Network(_with_classes(stack, nodes, ends, columns, source), usual_coupling(key, slices))


def _from_periods(
    layout: Layout,
    roles: Roles,
    columns: dict[int | None, Column],
    nodes: list[Hashable],
    ends: list[IntArray],
    directed: BoolArray,
    source: Source,
) -> Network:
    """Return a slice for each column of weights. An empty cell is no row of that slice."""
    options, delimiter = source.options, layout.body.delimiter
    titles = [(layout.header or [])[place] for place in roles.wide]
    if len(set(titles)) < len(titles):
        raise ValueError("two columns are named for the same period; rename one")
    header = column_of("period", titles, range(len(titles)), "column of periods")
    slices, places = read_slices(header, delimiter, options)
    grid = np.array([with_gaps(columns[p], options.decimal, delimiter) for p in roles.wide])
    periods, rows = np.nonzero(~np.isnan(grid))
    weights = (
        grid[periods, rows] if options.weight is not None else 1.0 * (grid[periods, rows] != 0)
    )
    if not len(weights):
        raise NoEdgesError
    source.account.count(
        np.count_nonzero(weights == 0), "cell", "of 0 is no edge", "of 0 are no edges"
    )
    source.account.listed += int(np.count_nonzero(weights))
    is_directed = direction_by_slice(directed, 0, 1, columns[roles.source])[0]
    u, v = ends[0][rows], ends[1][rows]
    return Network(
        stack_edges(nodes, slices, u, v, places[periods], weights, is_directed), "ordinal"
    )


def _doubt_sizes(first_row: list[str], n_nodes: int, n_rows: int, source: Source) -> None:
    """Some lists begin with the numbers of their nodes and edges."""
    sizes = [int(cell) for cell in first_row if re.fullmatch(r"[0-9]{1,18}", cell)]
    if len(sizes) > 1 and sizes[-1] == n_rows - 1 >= sizes[0] > 4 and 0 <= n_nodes - sizes[0] <= 2:
        source.doubt(
            "its first row is read as an edge, but may give the numbers of nodes and edges; "
            "pass header=True to leave it out, or header=False"
        )


def _set_columns(layout: Layout, roles: Roles) -> dict[int, str]:
    """Return the titles of the columns that hold Gephi's sets of times and changing weights."""
    titles = {roles.slice: "set of times", roles.weight: "weight"}
    sets = {p: title for p, title in titles.items() if p is not None and holds_sets(layout, p)}
    return sets if roles.slice is None or roles.slice in sets else {}


def _read_columns(
    layout: Layout, roles: Roles, source: Source
) -> tuple[dict[int | None, Column], FloatArray]:
    options, sets = source.options, _set_columns(layout, roles)
    titles = {roles.source: "source", roles.target: "target"}
    if roles.slice is not None:
        titles[roles.slice] = (
            "date" if options.date_format else "slice" if options.window is None else "time"
        )
    if roles.direction is not None:
        titles[roles.direction] = "direction"
    titles |= dict.fromkeys(roles.wide, "weight")
    if has_classes(layout, roles):
        titles |= {3: "class", 4: "class"}
    if roles.until is not None:
        titles[roles.until] = "end"
    titles |= sets
    weight = None if roles.weight in sets else roles.weight
    optional = {roles.until, *roles.wide, *sets, *(3, 4) * has_classes(layout, roles)}
    columns, weights = complete_rows(layout.body, titles, weight, source, optional)
    if layout.header is not None:
        _refuse_repeated_header(layout.header, columns)
    if options.escape_formulas:
        for column in columns.values():
            if "'" in "".join(column.texts):
                column.texts[:] = map(restore_formula, column.texts)
    return dict(columns.items()), weights


def _refuse_repeated_header(header: list[str], columns: dict[int, Column]) -> None:
    if len(columns) > 2 and all(header[place] in c.texts for place, c in columns.items()):
        same = [c.codes == c.texts.index(header[place]) for place, c in columns.items()]
        for line in next(iter(columns.values())).lines[np.all(same, axis=0)]:
            raise ValueError(f"line {line}: the header is repeated; remove this row")


def _directions(column: Column | None, directed: bool | None) -> BoolArray:
    """Return whether each row is directed, or one value for all rows."""
    if column is None or directed is not None:
        return np.array([bool(directed)])
    column.require(lambda text: text.lower() in DIRECTIONS, "is neither true nor false")
    return np.array([DIRECTIONS[text.lower()] for text in column.texts])[column.codes]


def _with_classes(
    stack: Stack,
    nodes: list[Hashable],
    ends: list[IntArray],
    columns: dict[int | None, Column],
    source: Source,
) -> Stack:
    """Keep the two further columns of a contact list, if they give each node one class."""
    groups = [column for column in columns.values() if column.title == "class"]
    if not groups:
        return stack
    cells = np.concatenate([np.array(c.texts, dtype=object)[c.codes] for c in groups])
    by_node = np.full(len(nodes), None)
    by_node[np.concatenate(ends)] = cells
    if (by_node[np.concatenate(ends)] != cells).any():
        source.account.leave("column", (3, 4))
        return stack
    source.account.say("columns", "columns 3 and 4 are the node attribute 'class'")
    classes = dict(zip(nodes, as_values(by_node.tolist()), strict=True))
    return with_attributes(stack, {"class": classes})
