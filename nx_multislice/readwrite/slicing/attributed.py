"""Graphs whose nodes and edges have attributes, as GML, GraphML and GEXF hold them."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...graph.inputs.slice_data import check_names
from ...graph.inputs.weights import as_weights
from ...graph.stack import positions_of, stack_edges
from ...graph.windows.cutting import Events
from ...support.types import FloatArray, GraphLike, IntArray
from ..network import Network, with_attributes
from ..options import AUTO
from ..source import Source
from ..tables.cells import Column, as_names, as_number, as_text, column_of
from ..tables.names import (
    END_NAMES,
    START_NAMES,
    USUAL_NAMES,
    names_a_layer,
    names_no_weight,
    simplified,
)
from ..tables.roles.profiles import Profile
from ..tables.slices import are_too_many, read_slices, usual_coupling
from ..tables.windows import read_times, read_untils, stack_windows

Values = dict[str, Any]
_TIMES = USUAL_NAMES["time"] | USUAL_NAMES["slice"] | START_NAMES
_SAMPLE = 1000  # edges
_BOOKKEEPING = ("id", "networkx_key", "key")


@dataclass
class Attributed:
    ids: list[Hashable]
    nodes: list[Values]
    ends: IntArray  # two rows: the place of each edge's source, and of its target
    edges: list[Values]
    directed: bool

    @classmethod
    def of(cls, graph: GraphLike) -> Self:
        """Take a NetworkX graph, with the defaults that GraphML gives."""
        place, listed = positions_of(graph), list(graph.edges(data=True))
        ends = np.array([(place[u], place[v]) for u, v, _ in listed], dtype=int).reshape(-1, 2).T
        node_default, edge_default = (
            graph.graph.get(f"{kind}_default", {}) for kind in ("node", "edge")
        )
        nodes = [node_default | data for data in graph.nodes.values()]
        return cls(
            list(graph),
            nodes,
            ends,
            [edge_default | data for *_, data in listed],
            graph.is_directed(),
        )

    @property
    def edge_keys(self) -> list[str]:
        return [key for key in _keys(self.edges) if key not in _BOOKKEEPING]

    def weight_key(self, source: Source) -> str | None:
        key, keys = source.options.weight, self.edge_keys
        if key == AUTO:
            return next((key for key in ("weight", "Weight", "value") if key in keys), None)
        if key not in (None, "weight", *keys) and self.edges:
            raise ValueError(f"no edge has the attribute {key!r}; the attributes are {keys!r:.300}")
        return None if key not in keys else str(key)

    def weights(self, key: str | None) -> FloatArray:
        values = [_as_weight(edge.get(key)) if key else None for edge in self.edges]
        return as_weights(
            values, lambda e: f"the edge {tuple(self.ids[n] for n in self.ends[:, e])}"
        )

    def column(self, key: str) -> Column:
        """Return an attribute of the edges, as a table would hold it."""
        cells = [_as_cell(edge.get(key)) for edge in self.edges]
        return column_of(key, cells, np.arange(1, len(cells) + 1), "edge")

    def named(
        self, usual_ids: Sequence[str], source: Source
    ) -> tuple[list[Hashable], dict[str, dict[Hashable, object]]]:
        """Return the names of the nodes, and their other attributes by name."""
        columns = {key: [node.get(key) for node in self.nodes] for key in _keys(self.nodes)}
        complete = [key for key, values in columns.items() if None not in values]
        key = source.options.node_id or next((key for key in usual_ids if key in complete), "id")
        if key != "id" and key not in complete:
            raise ValueError(f"not every node has the attribute {key!r}, given as node_id=")
        names: list[Any] = self.ids if key == "id" else columns.pop(key)
        if key.endswith(("_nx_name", "nxname")):  # igraph keeps NetworkX's ints as floats
            names = [re.sub(r"\.0$", "", str(name)) for name in names]
        nodes = as_names([str(name) for name in names])
        try:
            check_names(nodes, 0)
        except ValueError as error:
            raise ValueError(f"{error}. To name nodes by their ids, pass node_id='id'") from None
        source.account.say("text", f"nodes named by their {key}")
        return nodes, {k: dict(zip(nodes, values, strict=True)) for k, values in columns.items()}


def _keys(items: list[Values]) -> list[str]:
    return list(dict.fromkeys(key for item in items for key in item))


def _as_weight(value: Any) -> Any:
    return as_number(value) if isinstance(value, str) and "," not in value else value


def from_attributed(graph: Attributed, usual_ids: Sequence[str], source: Source) -> Network:
    """Return a slice for each layer or time of the edges, or else one slice."""
    options, account = source.options, source.account
    nodes, attributes = graph.named(usual_ids, source)
    weight = graph.weight_key(source)
    weights, key = graph.weights(weight), _slice_key(graph, weight, source)
    until = _until_key(graph, key, source)
    describe_edges(graph, weight, key, source, until)
    if options.step is None and until is None:
        account.count_rows(np.count_nonzero(weights), len(weights))
    u, v = graph.ends
    if key is None:
        every = np.arange(len(nodes))
        stack = stack_edges(nodes, [0], u, v, 0 * u, weights, graph.directed, (every, 0 * every))
        return Network(with_attributes(stack, attributes), "ordinal")

    column = graph.column(key)
    lone = np.setdiff1d(np.arange(len(nodes)), graph.ends)
    if options.window is not None:
        account.count(len(lone), "node", "without edges is left out", "without edges are left out")
        times = read_times(column, ",", options)
        ends = None if until is None else read_untils(graph.column(until), ",", options)
        stack = stack_windows(Events(nodes, u, v, weights, graph.directed, times, ends), source)
        return Network(with_attributes(stack, attributes), "ordinal")
    slices, places = read_slices(column, ",", options)
    if options.slice == AUTO and simplified(key) in _TIMES:
        account.time_column = repr(key)
    options.check_nodes(len(lone) * len(slices))
    account.count(
        len(lone), "node", "without edges is in every slice", "without edges are in every slice"
    )
    present = (np.tile(lone, len(slices)), np.repeat(np.arange(len(slices)), len(lone)))
    stack = stack_edges(nodes, slices, u, v, places, weights, graph.directed, present)
    coupling = "categorical" if key == "kind" else usual_coupling(simplified(key), slices)
    return Network(with_attributes(stack, attributes), coupling)


def describe_edges(
    graph: Attributed, weight: str | None, key: str | None, source: Source, until: str | None = None
) -> None:
    account = source.account
    account.say("weights", f"the attribute {weight!r}" if weight else "each edge counts 1")
    account.say("direction", "as the file says")
    account.say("slices", *[f"from the edges' attribute {key!r}"] * (key is not None))
    unused = [name for name in graph.edge_keys if name not in (weight, key, until)]
    account.leave("edge attribute", unused)
    for name in unused if weight is None else ():
        cells = [_as_cell(edge[name]) for edge in graph.edges[:_SAMPLE] if name in edge]
        if cells and not names_no_weight(name) and Profile(cells).may_be_weights:
            account.possible_weights[repr(name)] = None


def _until_key(graph: Attributed, key: str | None, source: Source) -> str | None:
    """Return the attribute that says when ties end, whose beginning is in `key`."""
    until, keys = source.options.until, graph.edge_keys
    if until in (AUTO, None):
        for name in keys if key is not None and simplified(key) in _TIMES else ():
            if simplified(name) in END_NAMES:
                source.doubt_ends(repr(name))
        return None
    if until not in keys:
        raise ValueError(f"no edge has the attribute {until!r}; the attributes are {keys!r:.300}")
    if source.options.window is None:
        raise ValueError("ties that last are cut into windows of time; pass window= too")
    return str(until)


def _as_cell(value: Any) -> str:
    return as_text(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def layer_keys(graph: Attributed) -> list[str]:
    """Return the attributes that differ among the edges, and by their names hold layers."""
    named = (key for key in graph.edge_keys if key == "kind" or names_a_layer(simplified(key)))
    return [key for key in named if len({str(edge.get(key)) for edge in graph.edges}) > 1]


def _slice_key(graph: Attributed, weight: str | None, source: Source) -> str | None:
    """Return the attribute that the slices come from."""
    options, keys = source.options, [key for key in graph.edge_keys if key != weight]
    for given in (options.slice, options.time):
        if given not in (AUTO, None):
            if given not in keys:
                raise ValueError(
                    f"no edge has the attribute {given!r}; the attributes are {keys!r:.300}"
                )
            return str(given)
    times = [key for key in keys if simplified(key) in _TIMES]
    if options.window is not None:
        if len(times) != 1:
            raise ValueError(f"window= needs the edges' times; pass time= from {keys!r:.300}")
        return times[0]
    if options.slice is None:
        return None
    values = {key: [_as_cell(edge.get(key)) for edge in graph.edges] for key in keys}
    varied = [key for key in keys if len(set(values[key])) > 1]
    pairs = list(
        zip(*(graph.ends if graph.directed else np.sort(graph.ends, axis=0)).tolist(), strict=True)
    )
    n_pairs = len(set(pairs))
    # Only slices would keep apart the edges that join one pair and differ in such an attribute.
    parting = [key for key in varied if len(set(zip(pairs, values[key], strict=True))) > n_pairs]
    hinted = [key for key in varied if key in times or simplified(key) in USUAL_NAMES["layer"]]
    few = [key for key in hinted if not are_too_many(len(set(values[key])), len(pairs))]
    found = layer_keys(graph) or [key for key in few if key in parting]
    if len(found) > 1:
        raise ValueError(f"the slices may be in any of the attributes {found}; choose with slice=")
    if found and not source.one_slice and all(values[found[0]]):
        return found[0]
    texts = [key for key in parting if isinstance(graph.edges[0].get(key), str)]
    for key in (found or hinted or texts)[:1]:
        cutting = f"slice={key!r} for a slice for each value" + ", window='auto' to cut times" * (
            key in times
        )
        source.doubt(
            f"its edges differ in {key!r}, but are read as one slice; pass slice=None to keep that"
            + f", or {cutting}" * (not source.one_slice)
        )
    return None


def without_entities(text: bytes) -> bytes:
    """Return XML that is safe to parse, without a declaration of the encoding that it once had."""
    if b"<!ENTITY" in text:
        raise ValueError("it defines XML entities, whose size has no bound; write them out")
    return re.sub(rb"\A(\s*)<\?xml[^>]*>", rb"\1", text)
