"""Reading NetworkX graphs, igraph graphs and matrices into a stack of slices."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from ...support.checks import check_slice_count
from ...support.types import GraphLike
from ..stack import Stack, edge_matrix, positions_of
from ..type_checks import is_frame, is_instance, is_single_graph
from .axes import split_square
from .matrices import as_square_csr, read_matrix
from .slice_data import SliceData, check_names, stack_parts
from .symmetry import check_directed
from .vertex_names import name_vertices
from .weights import as_weights

__all__ = [
    "SliceData",
    "as_square_csr",
    "check_names",
    "is_instance",
    "is_single_graph",
    "read_graph",
    "read_matrix",
    "stack_graphs",
    "stack_parts",
]


def stack_graphs(
    graphs: Any,
    weight: Hashable,
    node_id: str | None,
    max_slices: int,
    directed: bool | None = None,
) -> Stack:
    """Read a list, dict or generator of graphs, or a 3-D array."""
    check_directed(directed)
    parts: dict[Hashable, SliceData] = {}
    for name, graph in _named_graphs(graphs, max_slices):
        check_slice_count(len(parts) + 1, max_slices)
        parts[name] = read_graph(graph, name, weight, node_id)
    return stack_parts(name_vertices(parts) if node_id == "name" else parts, weight, directed)


def _named_graphs(graphs: Any, max_slices: int) -> Iterable[tuple[Hashable, GraphLike]]:
    if is_single_graph(graphs):
        shape = getattr(graphs, "shape", (0, 0))
        raise TypeError(
            "graphs must be a list or dict of graphs, not a single graph; for one slice use [graph]"
            + (shape[0] != shape[1])
            * ", for two kinds of node from_biadjacency, and for a table of edges from_edgelist"
        )
    if isinstance(graphs, str | bytes) or not isinstance(graphs, Iterable):
        raise TypeError(f"graphs must be a list or dict of graphs, not {type(graphs).__name__}")
    if (
        sparse.issparse(graphs)
        or isinstance(graphs, np.ndarray)
        or is_instance(graphs, "xarray", "DataArray")
    ):
        graphs = split_square(graphs, max_slices)
    if hasattr(graphs, "__len__"):
        check_slice_count(len(graphs), max_slices)
    return graphs.items() if isinstance(graphs, Mapping) else enumerate(graphs)


def read_graph(
    graph: GraphLike, name: Hashable, weight: Hashable, node_id: str | None
) -> SliceData:
    """Read one graph of any kind; `name` is the slice that errors refer to."""
    if is_instance(graph, "networkx", "Graph"):
        return _read_networkx(graph, name, weight)
    if is_instance(graph, "igraph", "Graph"):
        return _read_igraph(graph, name, weight, node_id)
    if sparse.issparse(graph) or isinstance(graph, np.ndarray):
        return read_matrix(graph, name, weight)
    if is_frame(graph) or is_instance(graph, "xarray", "DataArray"):
        from .frames.labelled import square_matrix

        matrix, nodes = square_matrix(graph, name)
        return read_matrix(matrix, name, weight, nodes)
    raise TypeError(
        f"slice {name!r} is a {type(graph).__name__}; each slice must be a NetworkX graph, an "
        "igraph graph, or a square NumPy array, SciPy sparse array, DataFrame or DataArray"
    )


def _read_networkx(graph: GraphLike, name: Hashable, weight: Hashable) -> SliceData:
    nodes = list(graph)
    place = positions_of(nodes)
    neighbours_of = dict(graph.adjacency())
    rows = [neighbours_of[node] for node in nodes]
    sources = np.repeat(np.arange(len(nodes), dtype=np.int32), [len(row) for row in rows])
    targets = np.fromiter(map(place.__getitem__, chain.from_iterable(rows)), np.int32, len(sources))
    edges: Iterable[Any] = chain.from_iterable(row.values() for row in rows)
    if graph.is_multigraph():
        bundles = list(edges)
        counts = np.fromiter(map(len, bundles), np.int64, len(bundles))
        sources, targets = np.repeat(sources, counts), np.repeat(targets, counts)
        edges = chain.from_iterable(bundle.values() for bundle in bundles)

    values = [None] * len(sources) if weight is None else [edge.get(weight) for edge in edges]
    weights = as_weights(values, lambda e: _edge(nodes[sources[e]], nodes[targets[e]], name))
    if not graph.is_directed():
        with np.errstate(over="ignore"):  # refused once the slices are stacked
            weights[sources == targets] *= 2

    node_data = [data for _, data in graph.nodes(data=True)]
    keys = dict.fromkeys(chain.from_iterable(node_data))
    return SliceData(
        nodes,
        edge_matrix(len(nodes), sources, targets, weights, mirrored=False),
        graph.is_directed(),
        attributes={key: [data.get(key) for data in node_data] for key in keys},
        weighted=any(value is not None for value in values),
    )


def _read_igraph(
    graph: GraphLike, name: Hashable, weight: Hashable, node_id: str | None
) -> SliceData:
    size, keys = graph.vcount(), graph.vs.attributes()
    named = node_id in keys
    if size and not named and node_id not in ("name", None):
        raise ValueError(f"slice {name!r} has no vertex attribute {node_id!r}, given as node_id")
    nodes = graph.vs[node_id] if named else range(size)
    if named:
        check_names(nodes, name)

    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32, 2 * graph.ecount())
    sources, targets = ends[0::2], ends[1::2]
    if weight in graph.es.attributes():
        values = graph.es[weight]
        weights = as_weights(values, lambda e: _edge(nodes[sources[e]], nodes[targets[e]], name))
    else:
        values, weights = [], np.ones(len(sources))
    return SliceData(
        nodes,
        edge_matrix(size, sources, targets, weights, mirrored=not graph.is_directed()),
        graph.is_directed(),
        attributes={key: graph.vs[key] for key in keys if key != node_id},
        named=named,
        weighted=any(value is not None for value in values),
    )


def _edge(source: Hashable, target: Hashable, name: Hashable) -> str:
    return f"edge ({source!r}, {target!r}) of slice {name!r}"
