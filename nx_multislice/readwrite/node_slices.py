"""Graphs for Gephi, with a node for each node-slice and the couplings among the edges."""

import io
import math
import re
from collections.abc import Container, Hashable, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..graph.coupling_rules import Coupling, Explicit
from ..graph.multislice import MultisliceGraph, graph_from_stack, stack_of
from ..graph.stack import Stack, edge_matrix, object_array, positions_of
from ..partition import Partition
from ..support.checks import check_slice_count
from ..support.types import Sparse
from .files import note_comment, read_notes
from .listing import coupling_name, edge_list
from .network import Network
from .results import RESERVED, attribute_title, is_missing
from .slicing.attributed import Attributed
from .source import Source
from .tables.cells import as_text
from .tables.dates import is_date
from .tables.slices import has_evident_order, slice_names

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def as_markup(result: Any, format: str) -> bytes:
    """Return GraphML or GEXF with a node for each node-slice, and couplings among the edges."""
    import networkx as nx

    M = result if isinstance(result, MultisliceGraph) else result.graph
    stack = stack_of(M)
    nodes, slices = ([pair[side] for pair in M.node_slices] for side in (0, 1))
    columns: dict[str, Sequence[Any]] = {
        "label": list(map(as_text, nodes)),
        "node": nodes,
        "slice": slices,
    }
    columns |= community_columns(result) if result is not M else {}
    columns |= {
        attribute_title(name, columns): values.tolist() for name, values in stack.attributes.items()
    }

    graph = nx.DiGraph() if M.is_directed() else nx.Graph()
    graph.add_nodes_from(range(len(stack)))
    for name, values in columns.items():
        typed = enumerate(of_one_type(values))
        nx.set_node_attributes(graph, {n: value for n, value in typed if value is not None}, name)
    omega = getattr(result, "omega", 1)
    omega = omega if 0 < omega < math.inf else 1
    supra = replace(
        stack,
        adjacency=M.supra_adjacency(omega),
        directed=np.full(len(M.slices), M.is_directed()),
    )
    first, second, weights = edge_list(supra, keep_isolated=False)
    kinds = np.where(stack.slice_index[first] == stack.slice_index[second], "edge", "coupling")
    rows = zip(first.tolist(), second.tolist(), weights.tolist(), kinds.tolist(), strict=True)
    graph.add_edges_from((u, v, {"weight": weight, "kind": kind}) for u, v, weight, kind in rows)

    stream = io.BytesIO()
    (nx.write_graphml if format == "graphml" else nx.write_gexf)(graph, stream)
    directed = (np.flatnonzero(M.directed) + 1).tolist()
    note = note_comment({"coupling": coupling_name(M), "directed": directed, "omega": omega})
    declaration, _, rest = stream.getvalue().partition(b"\n")
    return b"\n".join([declaration, note.encode(), rest])


def community_columns(result: Any) -> dict[str, list[Any]]:
    """Return what a partition or a cover says of each node-slice."""
    if isinstance(result, Partition):
        confidence = getattr(result, "confidence", None)
        known = {} if confidence is None else {"confidence": np.asarray(confidence).tolist()}
        return {"community": result.membership.tolist(), **known}
    held = [result.communities_of(*node_slice) for node_slice in result.graph.node_slices]
    return {
        "community": [min(numbers, default=-1) for numbers in held],
        "communities": [" ".join(map(str, numbers)) or None for numbers in held],
    }


def of_one_type(values: Sequence[Any]) -> list[Any]:
    """Return all the values as ints, as floats or as text, since an attribute has one type."""
    known = [value for value in values if not is_missing(value)]
    convert: Any = as_text
    if all(isinstance(value, Integral) for value in known):
        convert = int if all(abs(int(value)) < 2**63 for value in known) else str
    elif all(isinstance(value, Real) for value in known):
        convert = float
    for text in filter(_NOT_IN_XML.search, map(as_text, known)):
        raise ValueError(f"XML cannot hold the control character in {text!r}; rename it")
    return [None if is_missing(value) else convert(value) for value in values]


def has_node_slices(graph: Attributed) -> bool:
    """Tell whether a graph is one that `as_markup` wrote."""
    has_kinds = all(edge.get("kind") in ("edge", "coupling") for edge in graph.edges)
    return (
        has_kinds and bool(graph.nodes) and all({"node", "slice"} <= n.keys() for n in graph.nodes)
    )


def from_node_slices(graph: Attributed, source: Source) -> Network:
    """Return the network that `as_markup` wrote."""
    for name in {"slice", "time", "window", "node_id"}.intersection(source.options.given()):
        raise ValueError(f"{name}= does not apply to a file with a node for each node-slice")
    notes = read_notes(source.data)
    owners, labels = ([_hashable(node[key]) for node in graph.nodes] for key in ("node", "slice"))
    if len(set(zip(owners, labels, strict=True))) < len(owners):
        raise ValueError("two of its nodes have the same 'node' and 'slice'")
    slices = positions_of(dict.fromkeys(labels))
    check_slice_count(len(slices), source.options.max_slices)
    order = np.argsort([slices[label] for label in labels], kind="stable")
    slice_index = np.array([slices[label] for label in labels])[order]
    nodes = positions_of(dict.fromkeys(owners[place] for place in order))

    u, v = np.argsort(order)[graph.ends]
    weights, inner = graph.weights(graph.weight_key(source)), slice_index[u] == slice_index[v]
    if (weights[~inner] < 0).any():
        raise ValueError("a coupling between slices is negative")
    adjacency, links = (
        edge_matrix(len(order), u[kept], v[kept], weights[kept], not graph.directed)
        for kept in (inner, ~inner)
    )
    directed = np.isin(np.arange(len(slices)), slice_index[(adjacency != adjacency.T).tocoo().row])
    directed |= graph.directed & np.isin(np.arange(len(slices)) + 1, notes.get("directed", []))
    names = list(slices)
    if all(isinstance(name, str) and is_date(name) for name in names):
        dates = slice_names(list(map(str, names)), source.options)
        names = dates if len(set(dates)) == len(names) else names
    stack = Stack(
        nodes=tuple(nodes),
        slices=tuple(names),
        node_index=np.array([nodes[owners[place]] for place in order]),
        offsets=np.searchsorted(slice_index, np.arange(len(slices) + 1)),
        adjacency=adjacency,
        directed=directed,
        attributes=_attributes([graph.nodes[place] for place in order]),
    )
    source.account.say("slices", "from the nodes' attribute 'slice'")
    source.account.say("direction", "as the file says")
    return Network(stack, _coupling(stack, (links + links.T) / 2, notes, source))


def _hashable(value: Any) -> Hashable:
    return value if isinstance(value, str | int | float) else str(value)


def restored_titles(keys: Container[Hashable]) -> dict[Hashable, str]:
    """Return the names that attributes had before `attribute_title` set them apart."""
    return {
        f"node_{name}": name
        for name in RESERVED
        if name not in ("community", "communities") or name not in keys
    }


def _attributes(nodes: list[dict[str, Any]]) -> dict[Hashable, Any]:
    keys = dict.fromkeys(key for node in nodes for key in node)
    titles = restored_titles(keys)
    return {
        titles.get(key, key): object_array(node.get(key) for node in nodes)
        for key in keys
        if key not in ("node", "slice", "label", "viz")
    }


def _coupling(stack: Stack, links: Sparse, notes: dict[str, Any], source: Source) -> str | Coupling:
    """Return the usual coupling that gives these links, up to a factor, or else the links."""
    omega = notes.get("omega", 1)
    links = links / omega if isinstance(omega, Real) and 1e-300 < float(omega) < 1e300 else links
    kinds = ["ordinal", "categorical"]
    kinds.sort(
        key=lambda kind: (
            kind
            != notes.get(
                "coupling", "ordinal" if has_evident_order(stack.slices) else "categorical"
            )
        )
    )
    if notes.get("coupling") != "links" and len(set(links.data.tolist())) <= 1:
        for kind in kinds:
            M = graph_from_stack(stack, kind, max_couplings=source.options.max_couplings)
            if (
                M.number_of_couplings() * 2 == links.nnz
                and not (M.coupling_matrix() != links.sign()).nnz
            ):
                return kind
    return Explicit(links)
