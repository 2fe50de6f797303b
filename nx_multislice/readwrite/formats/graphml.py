"""GraphML, read through NetworkX."""

import re
import warnings
from collections.abc import Hashable
from copy import deepcopy
from dataclasses import replace
from xml.etree import ElementTree

from ...support.checks import check_slice_count
from ..files import parsing
from ..network import Network
from ..node_slices import from_node_slices, has_node_slices
from ..options import AUTO
from ..slicing.attributed import Attributed, from_attributed, without_entities
from ..slicing.joining import as_part, join
from ..source import Source
from ..tables.slices import slice_names

_SPACE = "{http://graphml.graphdrawing.org/xmlns}"


def recognise(source: Source) -> bool:
    return source.top.startswith("<") and "<graphml" in source.top


def read(source: Source) -> Network:
    """Return the network of a file, which has a slice for each graph if there are several."""
    from networkx.readwrite.graphml import GraphMLReader

    text = without_entities(source.data)
    with parsing("GraphML"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of ports, and of keys without a type
        root = ElementTree.fromstring(text)
        titles = _prepare(root, source)
        check_slice_count(len(titles), source.options.max_slices)
        graphs = list(map(Attributed.of, GraphMLReader()(string=ElementTree.tostring(root))))
    if not graphs:
        raise ValueError("it has no graph")
    if len(graphs) == 1:
        return _read_graph(graphs[0], source)
    names: list[Hashable] = slice_names(titles, source.options)
    names = names if len(set(names) - {None}) == len(graphs) else list(range(len(graphs)))
    each = replace(source, one_slice=True)
    parts = {
        name: as_part(_read_graph(g, each), "split the file")
        for name, g in zip(names, graphs, strict=True)
    }
    return join(parts, source, "graph")


def _read_graph(graph: Attributed, source: Source) -> Network:
    if has_node_slices(graph):
        return from_node_slices(graph, source)
    by_igraph = all(re.fullmatch(r"n\d+", str(node)) for node in graph.ids)
    return from_attributed(graph, ("name", "label", "_nx_name") if by_igraph else (), source)


def _prepare(root: ElementTree.Element, source: Source) -> list[str]:
    """Put in reach all that NetworkX would skip or overwrite, and return the graphs' ids."""
    for element in root.iter():
        element.tag = element.tag if element.tag.startswith("{") else _SPACE + element.tag
    for edge in root.iter(f"{_SPACE}edge"):
        edge.attrib.pop("id", None)
    _complete_keys(root)
    graphs = root.findall(f"{_SPACE}graph")
    for graph in graphs:
        owners = [
            node for node in graph.iter(f"{_SPACE}node") if node.find(f"{_SPACE}graph") is not None
        ]
        for node in owners:
            is_group = node.attrib.pop("yfiles.foldertype", None)  # as drawn in yEd
            if not is_group and source.options.slice == AUTO:
                source.doubt(
                    "its nested graphs are merged into one; pass slice=None if that is meant"
                )
            for inner in node.findall(f"{_SPACE}graph"):
                _mark_directions(inner, graph.get("edgedefault"))
                graph.extend([item for item in inner if item.tag != f"{_SPACE}data"])
                node.remove(inner)
        _one_direction(graph)
    return [graph.get("id", "") for graph in graphs]


def _complete_keys(root: ElementTree.Element) -> None:
    """Name each key, and let the default of a key for all elements reach nodes and edges."""
    for key in root.findall(f"{_SPACE}key"):
        if "yfiles.type" in key.attrib:
            continue
        key.attrib.setdefault("attr.name", key.get("id", ""))
        for kind in ("node", "edge") if key.get("for", "all") == "all" else ():
            root.append(copy := deepcopy(key))
            copy.attrib |= {"for": kind, "id": f"{key.get('id')} for each {kind}"}


def _mark_directions(graph: ElementTree.Element, outer: str | None = None) -> None:
    """Give each edge of a graph its own direction, which XML may also spell as 1 or 0."""
    usual = graph.get("edgedefault", outer) == "directed"
    for edge in graph.findall(f"{_SPACE}edge"):
        is_directed = edge.get("directed", str(usual)).strip().lower() in ("true", "1")
        edge.set("directed", "true" if is_directed else "false")


def _one_direction(graph: ElementTree.Element) -> None:
    """Make a graph directed if any of its edges is. The others then run both ways."""
    _mark_directions(graph)
    edges = graph.findall(f"{_SPACE}edge")
    plain = [edge for edge in edges if edge.attrib.pop("directed") == "false"]
    if edges:
        graph.set("edgedefault", "undirected" if len(plain) == len(edges) else "directed")
    for edge in plain if len(plain) < len(edges) else ():
        if (u := edge.get("source", "")) != (v := edge.get("target", "")):
            graph.append(reverse := deepcopy(edge))
            reverse.attrib |= {"source": v, "target": u}
