"""The immutable graph that every method of the library works on."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np
from scipy import sparse

from ..support.checks import MAX_COUPLINGS, MAX_SLICES, check_number
from ..support.display import counted, html_view, preview
from ..support.types import Array, BoolArray, FloatArray, GraphLike, IntArray, NodeSlice, Sparse
from .core import GraphCore
from .coupling_rules import Adaptive, Coupling, as_coupling
from .input_warnings import warn_of_unmatched_nodes
from .inputs.convert import stack_graphs
from .slice_weights import weighted_slices
from .stack import Stack, object_array
from .type_checks import is_instance, plain_list

_Graph = TypeVar("_Graph", bound="MultisliceGraph")
_State: TypeAlias = tuple[Stack, Coupling, Sparse | None, FloatArray]


class MultisliceGraph:
    """Slices of a network, and the couplings between them.

    A *node-slice* is a node in one slice. A node that is missing from a slice is absent there: it
    has no label and no coupling. A node without edges is present. A *coupling* joins node-slices of
    different slices, usually the copies of one node. The graph is immutable and holds its couplings
    at unit strength, so the same graph can be used for every ``omega`` and ``resolution``.

    Parameters
    ----------
    graphs : list, dict, generator or 3-D array
        The slices: NetworkX graphs, igraph graphs, NumPy arrays, SciPy sparse arrays, or square
        data frames and xarray arrays labelled by node. A dict names them; otherwise they are named
        0, 1, 2, ... The slices of a 3-D array lie along the axis that its labels, shape or symmetry
        show.
    coupling : str or Coupling
        ``"ordinal"``, ``"categorical"``, or the result of a function in ``ms.coupling``.
    weight : str or None
        The edge attribute that holds weights; an edge without it weighs 1. With None every edge
        weighs 1. Parallel edges add up, and an edge that weighs 0 is no edge.
    node_id : str or None
        The vertex attribute that matches igraph vertices across slices. Without ``name``, the
        attributes ``_nx_name``, ``id`` and ``label`` are tried. With None, or none of these, they
        match by index, as the rows of matrices do, and the slices must be of one size.
    directed : bool, optional
        By default a graph keeps its direction, and a matrix is directed unless it is symmetric.
        False joins each pair by the mean of its two weights, or by the only one that it has.
    max_slices, max_couplings : int
        Larger graphs are refused before they are built. Categorical couplings take no memory, and
        do not count.

    Examples
    --------
    >>> M = ms.MultisliceGraph({"may": nx.path_graph("abc"), "june": nx.path_graph("bc")})
    >>> M
    <MultisliceGraph: 3 nodes, 2 slices, 5 node-slices, 3 edges, 2 couplings (ordinal)>
    >>> M.node_slices
    (('a', 'may'), ('b', 'may'), ('c', 'may'), ('b', 'june'), ('c', 'june'))
    """

    __networkx_backend__ = "multislice"

    def __init__(
        self,
        graphs: Any,
        coupling: str | Coupling = "ordinal",
        *,
        weight: Hashable = "weight",
        node_id: str | None = "name",
        directed: bool | None = None,
        max_slices: int = MAX_SLICES,
        max_couplings: int = MAX_COUPLINGS,
    ) -> None:
        rule = as_coupling(coupling)
        stack = stack_graphs(graphs, weight, node_id, max_slices, directed)
        self._core = GraphCore.coupled(stack, rule, None, max_couplings)
        warn_of_unmatched_nodes(stack, rule.kind)

    def __getstate__(self) -> _State:
        core = self._core
        return core.stack, core.rule, core.stored, core.slice_resolutions

    def __setstate__(self, state: _State) -> None:
        self._core = GraphCore(*state)

    @property
    def _stack(self) -> Stack:
        return self._core.stack

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The nodes of all slices, each once."""
        return self._stack.nodes

    @property
    def slices(self) -> tuple[Hashable, ...]:
        """The names of the slices, in order."""
        return self._stack.slices

    @property
    def node_slices(self) -> tuple[NodeSlice, ...]:
        """All ``(node, slice)`` pairs: slice by slice, each slice's nodes in their own order."""
        return self._stack.node_slices

    @property
    def node_index(self) -> IntArray:
        """For each node-slice, its node's place in :attr:`nodes`."""
        return self._stack.node_index

    @property
    def slice_index(self) -> IntArray:
        """For each node-slice, its slice's place in :attr:`slices`."""
        return self._stack.slice_index

    @property
    def directed(self) -> BoolArray:
        """For each slice, whether it is directed."""
        return self._stack.directed

    @property
    def signed(self) -> BoolArray:
        """For each slice, whether it has a negative weight."""
        return self._stack.signed

    @property
    def slice_resolutions(self) -> FloatArray:
        """For each slice, the factor on ``resolution``: 1 unless set by ``multiscale``."""
        return self._core.slice_resolutions

    @property
    def coupling(self) -> Coupling:
        """The rule that couples the slices. Its ``kind`` names the function that made it."""
        return self._core.rule

    @property
    def attribute_names(self) -> tuple[Hashable, ...]:
        """The names that :meth:`node_attribute` takes."""
        return tuple(self._stack.attributes)

    def number_of_node_slices(self) -> int:
        """Return the number of node-slices."""
        return len(self._stack)

    def number_of_edges(self) -> int:
        """Return the number of edges within slices. Parallel edges count as one."""
        return int(self._edges_per_slice().sum())

    def _edges_per_slice(self) -> IntArray:
        return self._core.derived("edges per slice", self._count_edges)

    def _count_edges(self) -> IntArray:
        stack = self._stack
        if stack.signals is not None:  # showing a graph must not make it hold all its windows
            windows = stack.signals.matrices(stack.node_index, stack.offsets)
            return np.array([matrix.nnz // 2 for matrix in windows])
        entries = np.diff(stack.adjacency.indptr[stack.offsets])
        looped = stack.slice_index[stack.adjacency.diagonal() != 0]
        loops = np.bincount(looped, minlength=len(stack.slices))
        edges: IntArray = np.where(stack.directed, entries, (entries + loops) // 2)
        return edges

    def number_of_couplings(self) -> int:
        """Return the number of coupled pairs of node-slices."""
        return self._core.n_couplings

    def is_directed(self) -> bool:
        """Tell whether any slice is directed."""
        return bool(self.directed.any())

    def is_multigraph(self) -> bool:
        """Return False, since parallel edges have been added up."""
        return False

    def adjacency_matrix(self, s: Hashable = None) -> Sparse:
        """Return the sparse matrix A of slice `s`, or the block-diagonal one of all slices.

        Rows follow :attr:`node_slices`. An undirected loop of weight w is 2w on the diagonal.
        """
        if s is None:
            return self._stack.adjacency.copy()
        span = self._stack.span(self._stack.slice_position(s))
        return self._stack.adjacency[span, span].copy()

    def coupling_matrix(self, *, max_memory: float | None = None) -> Sparse:
        """Return the sparse symmetric matrix C of unit couplings between node-slices.

        Categorical couplings are listed only now, and refused if that takes over `max_memory`
        bytes, by default half of the memory.
        """
        return self._core.coupling_matrix(max_memory).copy()

    def supra_adjacency(self, omega: float = 1, *, max_memory: float | None = None) -> Sparse:
        """Return the sparse matrix A + ωC, in the order of :attr:`node_slices`."""
        omega = check_number("omega", omega)
        return self._stack.adjacency + omega * self._core.coupling_matrix(max_memory)

    def slice_graph(self, s: Hashable) -> GraphLike:
        """Return slice `s` as a new NetworkX graph, with weights and node attributes."""
        import networkx as nx

        stack = self._stack
        number = stack.slice_position(s)
        nodes, span = stack.nodes_in(number), stack.span(number)
        graph = nx.DiGraph() if stack.directed[number] else nx.Graph()
        graph.add_nodes_from(nodes)
        for name, values in stack.attributes.items():
            for node, value in zip(nodes, values[span], strict=True):
                if value is not None:
                    graph.nodes[node][name] = value
        edges = stack.adjacency[span, span].tocoo()
        if not stack.directed[number]:
            edges = sparse.triu(edges)
            edges.data = np.where(edges.row == edges.col, edges.data / 2, edges.data)
        ends = zip(edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True)
        graph.add_weighted_edges_from((nodes[u], nodes[v], weight) for u, v, weight in ends)
        return graph

    def node_attribute(self, name: Hashable) -> Array:
        """Return an attribute in the order of :attr:`node_slices`, with None where it is unset."""
        if name not in self._stack.attributes:
            known = ", ".join(map(repr, self.attribute_names)) or "none"
            raise ValueError(f"no node has the attribute {name!r}; the attributes are: {known}")
        values = self._stack.attributes[name]
        numeric = all(issubclass(kind, int | float | np.number) for kind in set(map(type, values)))
        return np.array(values.tolist()) if numeric else values.copy()

    def with_coupling(
        self, coupling: str | Coupling, *, max_couplings: int = MAX_COUPLINGS
    ) -> Self:
        """Return a graph of the same slices, coupled in another way."""
        rule = as_coupling(coupling)
        return self._holding(
            GraphCore.coupled(self._stack, rule, self.slice_resolutions, max_couplings)
        )

    def with_slice_weights(self, weights: Sequence[float] | Mapping[Any, float]) -> Self:
        """Return this graph with the edges of each slice multiplied by a factor.

        Parameters
        ----------
        weights : list, dict or Series
            A factor of at least 0 for each slice, in order or by name. Slices that a dict leaves
            out stay as they are. A slice of weight 0 keeps its nodes and couplings. A graph of
            signals becomes one of plain edges.

        Examples
        --------
        >>> M = ms.multiplex({"rna": nx.path_graph(2), "protein": nx.path_graph(2)})
        >>> M.with_slice_weights({"rna": 3}).adjacency_matrix().data
        array([3., 3., 1., 1.])
        """
        core, stack = self._core, weighted_slices(self._stack, weights)
        if isinstance(core.rule, Adaptive):  # these couplings follow the edges
            limit = core.n_couplings + MAX_COUPLINGS
            return self._holding(GraphCore.coupled(stack, core.rule, core.slice_resolutions, limit))
        return self._holding(replace(core, stack=stack))

    def with_node_attributes(self, attributes: Mapping[Any, Any]) -> Self:
        """Return this graph with further node attributes.

        Parameters
        ----------
        attributes : dict or DataFrame
            For each attribute's name, a dict or Series by node, or a sequence in the order of
            :attr:`node_slices`.

        Examples
        --------
        >>> M = ms.temporal([nx.path_graph("ab")] * 2)
        >>> M.with_node_attributes({"age": {"a": 30, "b": 40}}).node_attribute("age")
        array([30, 40, 30, 40])
        """
        if not (isinstance(attributes, Mapping) or is_instance(attributes, "pandas", "DataFrame")):
            raise TypeError(
                f"attributes must be a dict by attribute name, not {type(attributes).__name__}"
            )
        columns = dict(self._stack.attributes)
        for name, values in attributes.items():
            if is_instance(values, "pandas", "Series"):
                values = values.dropna().to_dict()
            if isinstance(values, Mapping):
                columns[name] = object_array(map(values.get, self.nodes))[self.node_index]
            elif not hasattr(values, "__len__"):
                raise TypeError(f"attribute {name!r} must be a dict by node, not {values!r}")
            elif len(values) == len(self._stack):
                columns[name] = object_array(plain_list(values))
            else:
                raise ValueError(
                    f"attribute {name!r} has {len(values):,} values; give a dict by node, or one "
                    f"value for each of the {len(self._stack):,} node-slices"
                )
        return self._holding(replace(self._core, stack=self._stack.relabelled(attributes=columns)))

    def _holding(self, core: GraphCore) -> Self:
        return graph_of(core, type(self))

    def __repr__(self) -> str:
        counts = (
            counted(len(self.nodes), "node"),
            counted(len(self.slices), "slice"),
            counted(len(self._stack), "node-slice"),
            counted(self.number_of_edges(), "edge"),
            counted(self.number_of_couplings(), "coupling"),
        )
        return f"<MultisliceGraph: {', '.join(counts)} ({self._core.rule.kind})>"

    def _repr_html_(self) -> str:
        facts = {
            "nodes": f"{len(self.nodes):,}",
            "slices": f"{len(self.slices):,}",
            "node-slices": f"{len(self._stack):,}",
            "edges": f"{self.number_of_edges():,}",
            "couplings": f"{self.number_of_couplings():,} ({self._core.rule.kind})",
            "attributes": preview(self.attribute_names) or "none",
        }
        sizes, edges = np.diff(self._stack.offsets), self._edges_per_slice()
        rows = zip(self.slices, sizes, edges, self.directed, self.signed, strict=True)
        columns = ("slice", "nodes", "edges", "directed", "signed")
        return html_view("MultisliceGraph", facts, columns, rows)


def core_of(M: MultisliceGraph) -> GraphCore:
    """Return the arrays behind a graph."""
    return M._core  # noqa: SLF001


def stack_of(M: MultisliceGraph) -> Stack:
    """Return the slices of a graph as arrays."""
    return core_of(M).stack


def graph_of(core: GraphCore, kind: type[_Graph]) -> _Graph:
    """Return a graph of the given class around checked arrays."""
    graph = kind.__new__(kind)
    graph._core = core  # noqa: SLF001
    return graph


def graph_from_stack(
    stack: Stack,
    coupling: str | Coupling,
    *,
    slice_resolutions: FloatArray | None = None,
    max_couplings: int = MAX_COUPLINGS,
) -> MultisliceGraph:
    """Couple a stack of slices."""
    core = GraphCore.coupled(stack, as_coupling(coupling), slice_resolutions, max_couplings)
    return graph_of(core, MultisliceGraph)
