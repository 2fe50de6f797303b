"""Graphs and communities on their way between NetworkX and the library.

``NotImplementedError`` is how a backend declines a call, which NetworkX then offers to the next.
"""

from collections.abc import Hashable

import networkx as nx

from ..graph.inputs.convert import read_graph, stack_parts
from ..graph.multislice import MultisliceGraph, graph_from_stack, stack_of
from ..partition import Partition
from ..support.types import GraphLike


def release(G: GraphLike) -> None:
    """Take a graph out of NetworkX's cache of conversions, where it only stands for itself.

    Left there, it would make NetworkX warn of a stale copy on the next call.
    """
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("multislice", None)


def to_multislice(G: GraphLike, weight: Hashable) -> MultisliceGraph:
    """Return a graph with NetworkX's reading of `weight`: an edge without it weighs 1."""
    if isinstance(G, MultisliceGraph):
        if weight != "weight":
            raise ValueError(
                f"weight={weight!r} cannot apply to a MultisliceGraph, whose weights are fixed; "
                "pass it to the function that builds the graph"
            )
        return G
    if callable(weight):
        raise NotImplementedError("weight must name an edge attribute")
    try:
        stack = stack_parts({0: read_graph(G, 0, weight, None)})
    except ValueError as error:
        raise NotImplementedError(str(error)) from error
    return graph_from_stack(stack, "ordinal")


def to_sets(G: GraphLike, partition: Partition) -> list[set[Hashable]]:
    """Return communities as sets of the nodes of `G`."""
    return list(map(set, partition)) if isinstance(G, MultisliceGraph) else partition.slice(0)


def supra_graph(M: MultisliceGraph) -> GraphLike:
    """Return the graph of all node-slices, with their edges and unit couplings."""
    supra = nx.DiGraph() if M.is_directed() else nx.Graph()
    members = M.node_slices
    supra.add_nodes_from(members)
    for name, values in stack_of(M).attributes.items():
        known = {
            key: value for key, value in zip(members, values, strict=True) if value is not None
        }
        nx.set_node_attributes(supra, known, name)
    entries = M.supra_adjacency().tocoo()
    if not M.is_directed():
        entries.data[entries.row == entries.col] /= 2
    edges = zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True)
    supra.add_weighted_edges_from((members[u], members[v], weight) for u, v, weight in edges)
    return supra
