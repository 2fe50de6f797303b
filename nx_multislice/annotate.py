"""Writing communities back on the graphs or the cells that they came from."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from .graph.build.graphs import temporal
from .graph.build.single_cell import check_cell_names, from_anndata, is_annotated, with_modalities
from .graph.inputs.vertex_names import nodes_of_vertices
from .graph.multislice import stack_of
from .graph.stack import Stack
from .graph.type_checks import is_instance, is_single_graph
from .partition import Partition
from .support.display import preview
from .support.types import Communities, GraphLike


def set_community_attribute(
    graphs: Any, communities: Communities, name: str = "community", *, node_id: str | None = "name"
) -> None:
    """Store each node's community as a node attribute of graphs, or in the ``obs`` of cells.

    Labels are plain ints that agree across slices. If any node of a graph has no community, nothing
    is written.

    An AnnData or MuData object, and each of its modalities, gets a categorical column with each
    cell's label from :meth:`Partition.node_labels`, which is missing for a cell in no layer. The
    labels are text, ``"0"``, ``"1"``, ..., which Scanpy needs. If some cell's layers disagree, each
    layer gets a column too, such as ``community_rna``.

    Parameters
    ----------
    graphs : list or dict of graphs, one graph, AnnData or MuData
        The NetworkX or igraph graphs to change, one for each slice. With a :class:`Partition`, a
        dict by slice name may hold just some of them.
    communities : partition
        In any form that :func:`modularity` takes. A :class:`Partition` keeps its labels; other
        forms are numbered by first appearance.
    name : str
        The attribute to set. Earlier values are replaced.
    node_id : str or None
        The attribute that names igraph vertices, as for :class:`MultisliceGraph`.

    Examples
    --------
    >>> graphs = [nx.barbell_graph(3, 0), nx.barbell_graph(3, 0)]
    >>> ms.set_community_attribute(graphs, ms.leiden_communities(ms.temporal(graphs), seed=0))
    >>> nx.get_node_attributes(graphs[1], "community")
    {0: 0, 1: 0, 2: 0, 3: 1, 4: 1, 5: 1}
    """
    if is_annotated(graphs):
        _label_cells(graphs, communities, name)
        return
    by_slice = _by_slice(graphs, communities)
    _check_writable(by_slice)
    if not isinstance(communities, Partition):
        communities = Partition(temporal(by_slice, weight=None, node_id=node_id), communities)
    stack = stack_of(communities.graph)
    labels = [
        [communities.label(node, s) for node in _nodes(graph, node_id, stack, s)]
        for s, graph in by_slice.items()
    ]
    for graph, values in zip(by_slice.values(), labels, strict=True):
        if is_instance(graph, "igraph", "Graph"):
            graph.vs[name] = values
        else:
            import networkx as nx

            nx.set_node_attributes(graph, dict(zip(graph, values, strict=True)), name)


def _label_cells(data: Any, communities: Communities, name: str) -> None:
    import pandas as pd

    P = communities
    if not isinstance(P, Partition):
        P = Partition(from_anndata(data), communities)
    M, owners = P.graph, with_modalities(data).values()
    for owner in owners:
        check_cell_names(owner.obs_names.tolist())
    if set(M.nodes).isdisjoint(data.obs_names):
        raise ValueError(
            f"the partition's nodes ({preview(map(repr, M.nodes), 3)}) are not among the "
            "obs_names; find the communities in ms.from_anndata(data)"
        )
    labels, table = P.node_labels(), P.to_array()
    by_layer = {
        f"{name}_{s}": dict(zip(M.nodes, column, strict=True))
        for s, column in zip(M.slices, table.T.tolist(), strict=True)
    }
    layers_differ = ((table >= 0) & (table != table.max(axis=1, keepdims=True))).any()
    # As objects, since older releases of anndata cannot write pandas' own strings.
    categories = pd.Index([str(label) for label in range(len(P))], dtype=object)
    for owner in owners:
        # A layer's column from an earlier partition must not outlive it.
        wanted = {key: by_layer[key] for key in by_layer if layers_differ or key in owner.obs}
        for key, values in {name: labels, **wanted}.items():
            codes = [values.get(cell, -1) for cell in owner.obs_names]
            column = pd.Categorical.from_codes(codes, categories)
            owner.obs[key] = column.remove_unused_categories()


def _by_slice(graphs: Any, communities: Communities) -> Mapping[Hashable, GraphLike]:
    if isinstance(graphs, Mapping):
        return graphs
    listed = (
        list(graphs) if isinstance(graphs, Iterable) and not is_single_graph(graphs) else [graphs]
    )
    names = communities.graph.slices if isinstance(communities, Partition) else range(len(listed))
    if len(listed) != len(names):
        raise ValueError(
            f"graphs holds {len(listed):,} but the partition has {len(names):,} slices; give a "
            "graph for each, or a dict from slice name to graph"
        )
    return dict(zip(names, listed, strict=True))


def _check_writable(graphs: Mapping[Hashable, GraphLike]) -> None:
    """Refuse what has no node attributes, and slices that would overwrite each other's."""
    owners: dict[int, Hashable] = {}
    for s, graph in graphs.items():
        if is_instance(graph, "networkx", "Graph"):
            stores = graph.nodes.values()
        elif is_instance(graph, "igraph", "Graph"):
            stores = [graph]
        else:
            raise TypeError(
                f"slice {s!r} is a {type(graph).__name__}; attributes can only be set on NetworkX "
                "and igraph graphs"
            )
        for store in stores:
            if (owner := owners.setdefault(id(store), s)) is not s:
                raise ValueError(
                    f"slices {owner!r} and {s!r} are one graph, or views of one, and so share "
                    "their node attributes; pass copies, or one slice at a time as {slice: graph}"
                )


def _nodes(graph: GraphLike, node_id: str | None, stack: Stack, s: Hashable) -> Iterable[Hashable]:
    if is_instance(graph, "networkx", "Graph"):
        return list(graph)
    if node_id in graph.vs.attributes():
        return list(graph.vs[node_id])
    if graph.vcount() and node_id not in ("name", None):
        raise ValueError(f"a graph has no vertex attribute {node_id!r}, given as node_id")
    has_names = node_id is not None and graph.vs.attributes()
    nodes = nodes_of_vertices(graph, stack, stack.slice_position(s)) if has_names else None
    return nodes or range(graph.vcount())
