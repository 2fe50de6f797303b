"""From graphs and matrices to a `MultisliceGraph`."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ...support.checks import MAX_COUPLINGS, MAX_SLICES, check_number, check_slice_count
from ...support.types import GraphLike
from ..coupling_rules import Coupling
from ..input_warnings import warn_of_unmatched_nodes
from ..inputs.convert import read_graph, stack_graphs
from ..inputs.slice_data import SliceData, stack_parts
from ..multislice import MultisliceGraph, graph_from_stack, stack_of
from ..stack import Stack
from ..type_checks import is_single_graph


def temporal(
    graphs: Any,
    *,
    weight: Hashable = "weight",
    node_id: str | None = "name",
    directed: bool | None = None,
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
) -> MultisliceGraph:
    """Return snapshots in time, with each node coupled to itself in the next one.

    The arguments are those of :class:`MultisliceGraph`.

    Examples
    --------
    >>> ms.temporal([nx.path_graph(4)] * 3)
    <MultisliceGraph: 4 nodes, 3 slices, 12 node-slices, 9 edges, 8 couplings (ordinal)>
    """
    stack = stack_graphs(graphs, weight, node_id, max_slices, directed)
    return couple_by_name(stack, "ordinal", max_couplings)


def multiplex(
    graphs: Any,
    *,
    weight: Hashable = "weight",
    node_id: str | None = "name",
    directed: bool | None = None,
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
) -> MultisliceGraph:
    """Return layers in no order, with each node coupled to itself in all the others.

    The arguments are those of :class:`MultisliceGraph`.

    Examples
    --------
    >>> ms.multiplex({"work": nx.path_graph(4), "lunch": nx.star_graph(3)}).slices
    ('work', 'lunch')
    """
    stack = stack_graphs(graphs, weight, node_id, max_slices, directed)
    return couple_by_name(stack, "categorical", max_couplings)


def couple_by_name(stack: Stack, coupling: str | Coupling, max_couplings: int) -> MultisliceGraph:
    """Couple a user's slices, with a warning if the names of their nodes seem not to match."""
    M = graph_from_stack(stack, coupling, max_couplings=max_couplings)
    warn_of_unmatched_nodes(stack, M.coupling.kind)
    return M


def multiscale(
    G: GraphLike,
    resolutions: Iterable[float] | Mapping[Any, float],
    *,
    weight: Hashable = "weight",
    node_id: str | None = "name",
    directed: bool | None = None,
    max_slices: int = MAX_SLICES,
    max_couplings: int = MAX_COUPLINGS,
) -> MultisliceGraph:
    """Return one graph as a slice for each resolution, with neighbouring slices coupled.

    Parameters
    ----------
    G : graph
        A graph or matrix of any kind, or a :class:`MultisliceGraph` of one slice.
    resolutions : list or dict of float
        The resolution of each slice, which the ``resolution`` argument of any method multiplies.
        A dict names the slices; otherwise they are named 0, 1, 2, ...
    weight, node_id, directed, max_slices, max_couplings
        As for :class:`MultisliceGraph`.

    Examples
    --------
    >>> ms.multiscale(nx.karate_club_graph(), [0.5, 1, 2]).slice_resolutions
    array([0.5, 1. , 2. ])
    """
    if isinstance(resolutions, str) or not isinstance(resolutions, Iterable):
        raise TypeError(f"resolutions must be a list of numbers, not {resolutions!r}")
    named = dict(resolutions if isinstance(resolutions, Mapping) else enumerate(resolutions))
    if not named:
        raise ValueError("resolutions is empty; give at least one")
    check_slice_count(len(named), max_slices)
    factors = np.array([check_number("each of resolutions", value) for value in named.values()])

    if isinstance(G, MultisliceGraph) and len(G.slices) == 1:
        part = _only_slice(G)
        if weight is None:
            entries = part.adjacency.sign() ** 2
            loops = sparse.diags_array(entries.diagonal() * (not part.directed))
            part = replace(part, adjacency=(entries + loops).tocsr())
    elif is_single_graph(G):
        part = read_graph(G, 0, weight, node_id)
    else:
        raise TypeError(f"G must be a single graph or matrix, not {G!r:.100}")
    stack = stack_parts(dict.fromkeys(named, part), weight, directed)
    return graph_from_stack(
        stack, "ordinal", slice_resolutions=factors, max_couplings=max_couplings
    )


def _only_slice(M: MultisliceGraph) -> SliceData:
    attributes = {name: values.tolist() for name, values in stack_of(M).attributes.items()}
    return SliceData(stack_of(M).nodes_in(0), M.adjacency_matrix(), M.is_directed(), attributes)


def as_multislice(M: GraphLike) -> MultisliceGraph:
    """Return the first argument of a method as a multislice graph; a plain graph is one slice."""
    if isinstance(M, MultisliceGraph):
        return M
    if is_single_graph(M):
        return MultisliceGraph([M])
    raise TypeError(
        f"expected a MultisliceGraph or a single graph, not {type(M).__name__}; "
        "wrap a list of graphs in ms.temporal or ms.multiplex"
    )
