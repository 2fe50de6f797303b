"""The nodes, edges and attributes of a GEXF file."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from ....graph.stack import positions_of
from ....support.types import IntArray
from ...files import read_notes
from ...network import Network
from ...node_slices import from_node_slices, has_node_slices
from ...options import AUTO
from ...slicing.attributed import (
    Attributed,
    Values,
    from_attributed,
    layer_keys,
    without_entities,
)
from ...slicing.clock import Span
from ...source import Source
from ...tables.cells import as_number, number_on_line
from .dynamic import Timed, from_dynamic, slice_time
from .elements import LINE, fault_at, parse_xml
from .times import spans_of

_TYPES: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("integer", "long", "short", "byte", "biginteger"), int),
    **dict.fromkeys(("float", "double", "bigdecimal"), float),
    "boolean": lambda text: text.lower() in ("true", "1"),
}

_Declared = dict[str, tuple[str, str]]  # by id: an attribute's title and its type


def recognise(source: Source) -> bool:
    return source.top.startswith("<") and "<gexf" in source.top


def read(source: Source) -> Network:
    """Return the network of a file, with slices for its times or the kinds of its edges."""
    options = source.options
    element = parse_xml(without_entities(source.data)).find("graph")
    if element is None:
        raise ValueError("it has no graph")
    nodes = list(element.iter("node"))
    declared = {kind: _declared(element, kind) for kind in ("node", "edge")}
    edges, ends, directed = _read_edges(element, nodes)
    graph = Attributed(
        [node.get("id") for node in nodes],
        [_values(node, *declared["node"]) | _appearance(node) for node in nodes],
        ends,
        [_values(edge, *declared["edge"]) for edge in edges],
        directed,
    )
    if has_node_slices(graph):
        return from_node_slices(graph, source)
    timed_nodes = [_timed(node, declared["node"][0]) for node in nodes]
    weight = graph.weight_key(source) or ""
    usual = declared["edge"][1].get(weight, 1)
    timed_edges = [_timed_edge(edge, declared["edge"][0], weight, usual) for edge in edges]
    is_timed = any(each.spans for each in timed_nodes + timed_edges)
    is_timed |= any(edge.values for edge in timed_edges)
    by_time = options.slice in (AUTO, "time") and options.time in (AUTO, "time")
    if not (is_timed and by_time):
        source.account.say("changes", *["the times are merged"] * is_timed)
        stack, coupling = from_attributed(graph, (), source)
        if len(stack.slices) == 1 and (time := slice_time(element, source)) is not None:
            stack, source.account.times[source.path] = replace(stack, slices=(time,)), time
        return Network(stack, coupling)
    if options.slice == AUTO and options.window is None and (layers := layer_keys(graph)):
        raise ValueError(
            f"its edges have both times and a {layers[0]!r}; choose the slices with slice='time' "
            f"or slice={layers[0]!r}, or pass slice=None for one slice"
        )
    return from_dynamic(graph, element, timed_nodes, timed_edges, read_notes(source.data), source)


def _timed_values(
    element: Element, declared: _Declared
) -> Iterator[tuple[str, str, Span, Element]]:
    """Yield the title, the type and the span of each value that has a time, and its element."""
    for value in element.iterfind("attvalues/attvalue"):
        for span in spans_of(value):
            yield *declared[value.get("for", value.get("id", ""))], span, value


def _timed(node: Element, declared: _Declared) -> Timed:
    values = defaultdict(list)
    for title, kind, span, value in _timed_values(node, declared):
        values[title].append((span, _typed(value, value.get("value", ""), kind)))
    return Timed(spans_of(node), dict(values))


def _timed_edge(edge: Element, declared: _Declared, weight: str, usual: float) -> Timed:
    timed = _timed_values(edge, declared)
    weights = [(span, _number(each, "value")) for title, _, span, each in timed if title == weight]
    plain = _number(edge, "weight") if "weight" in edge.attrib else usual
    return Timed(spans_of(edge), {weight: weights} if weights else {}, plain)


def _number(element: Element, key: str) -> float:
    return number_on_line(element.get(key, ""), int(element.attrib[LINE]))


def _typed(element: Element, text: str, kind: str) -> object:
    try:
        return _TYPES.get(kind, str)(text)
    except ValueError:
        if not math.isnan(number := as_number(text)):
            return number
        if text:
            raise fault_at(element, f"{text!r:.40} is not of the type {kind}") from None
    return None


def _declared(graph: Element, kind: str) -> tuple[_Declared, Values]:
    """Return the attributes of nodes or of edges, and their defaults."""
    declared: _Declared = {"weight": ("weight", "double")} if kind == "edge" else {}
    defaults = {}
    for attribute in graph.iterfind(f"attributes[@class='{kind}']/attribute"):
        key, type_name = attribute.get("id", ""), attribute.get("type", "string")
        title = key if (kind, key) == ("edge", "weight") else attribute.get("title", key)
        declared[key] = (title, type_name)
        if default := attribute.findtext("default"):
            defaults[title] = _typed(attribute, default.strip(), type_name)
    return declared, defaults


def _values(element: Element, declared: _Declared, defaults: Values) -> Values:
    """Return the attributes of a node or an edge. Of a changing one, this is the last value."""
    values = defaults | {key: element.get(key) for key in ("kind", "pid") if key in element.attrib}
    if "weight" in element.attrib:
        values["weight"] = _number(element, "weight")
    for value in element.iterfind("attvalues/attvalue"):
        key = value.get("for", value.get("id", ""))
        if key not in declared:
            raise fault_at(value, f"the attribute {key!r:.40} is not declared")
        values[declared[key][0]] = _typed(value, value.get("value", ""), declared[key][1])
    if "label" in element.attrib:
        values["label"] = element.get("label")
    return values


def _appearance(node: Element) -> Values:
    viz: Values = {}
    for item in node:
        numbers = {key: as_number(text) for key, text in item.items() if key != LINE}
        if item.tag in ("color", "position"):
            viz[item.tag] = {
                key: number for key, number in numbers.items() if not math.isnan(number)
            }
        elif item.tag in ("size", "thickness", "shape"):
            viz[item.tag] = item.get("value") if item.tag == "shape" else numbers.get("value")
    return {"viz": viz} if viz else {}


def _read_edges(graph: Element, nodes: list[Element]) -> tuple[list[Element], IntArray, bool]:
    """Return the edges, their ends, and whether any is directed. Then the others run both ways."""
    place = positions_of(node.get("id") for node in nodes)
    for number, node in enumerate(nodes):
        if "id" not in node.attrib or place[node.get("id")] != number:
            raise fault_at(node, "each node needs an id of its own")
    edges, usual = list(graph.iter("edge")), graph.get("defaultedgetype", "undirected")
    kinds = [edge.get("type", usual) for edge in edges]
    directed = any(kind != "undirected" for kind in kinds or [usual])
    rows = []
    for edge, kind in zip(edges, kinds, strict=True):
        if kind not in ("directed", "undirected", "mutual"):
            raise fault_at(edge, f"an edge is directed, undirected or mutual, not {kind!r:.40}")
        for end in ("source", "target"):
            if (key := edge.get(end)) is None:
                raise fault_at(edge, f"this edge has no {end}")
            if place.setdefault(key, len(nodes)) == len(nodes):
                nodes.append(Element("node", id=key))
        u, v = place[edge.get("source")], place[edge.get("target")]
        rows += [(edge, u, v), *[(edge, v, u)] * (directed and kind != "directed" and u != v)]
    ends = np.array([row[1:] for row in rows], dtype=int).reshape(-1, 2).T
    return [row[0] for row in rows], ends, directed
