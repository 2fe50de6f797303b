"""Slices as arrays, before any coupling: what every adapter and reader produces."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..support.types import Array, BoolArray, FloatArray, IntArray, NodeSlice, Sparse
from .recording import Recording

_MAX_ENTRIES = np.iinfo(np.int32).max
_BLOCK = 1 << 14
_MANY_EDGES = 1_000_000  # from here on, the compiled sort repays its loading


class _EdgesOfSignals:
    """Computes the `adjacency` of a stack that was given signals, when it is first read."""

    def __get__(self, stack: "Stack | None", owner: type) -> Sparse:
        if stack is None or stack.signals is None:
            raise AttributeError("adjacency")  # which tells the dataclass that there is no default
        matrix = frozen_csr(stack.signals.adjacency(stack.node_index, stack.offsets))
        return vars(stack).setdefault("adjacency", matrix)


@dataclass(frozen=True, eq=False, repr=False)
class Stack:
    """Uncoupled slices. Node-slices are numbered slice by slice, and all arrays are read-only.

    A `Recording` may be given as `adjacency`. It becomes `signals`, and the edges follow from it.
    `dataclasses.replace` gives a stack of plain edges, so that signals never go with other edges
    than their own; `relabelled` keeps them.
    """

    nodes: tuple[Hashable, ...]
    slices: tuple[Hashable, ...]
    node_index: IntArray  # per node-slice: its node's place in `nodes`
    offsets: IntArray  # slice s holds the node-slices from offsets[s] up to offsets[s + 1]
    adjacency: Sparse = _EdgesOfSignals()  # block diagonal; an undirected loop counts twice
    directed: BoolArray  # type: ignore[misc]  # per slice; to mypy, the above has a default
    attributes: Mapping[Hashable, Array] = field(default_factory=dict)  # objects, per node-slice
    # Per slice that was cut from time: where it begins and ends, as a number, date or duration.
    windows: tuple[tuple[Any, Any], ...] = ()
    signals: Recording | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "node_index", frozen(self.node_index, np.int32))
        object.__setattr__(self, "offsets", frozen(self.offsets, np.int64))
        object.__setattr__(self, "directed", frozen(self.directed, np.bool_))
        if isinstance(self.adjacency, Recording):
            object.__setattr__(self, "signals", vars(self).pop("adjacency"))
        else:
            object.__setattr__(self, "adjacency", frozen_csr(self.adjacency))

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        edges = self.signals or self.adjacency
        layout = self.nodes, self.slices, self.node_index, self.offsets
        return Stack, (*layout, edges, self.directed, self.attributes, self.windows)

    def relabelled(self, **changes: Any) -> "Stack":
        """Return the stack with other `nodes`, `slices` or `attributes`, and the same signals."""
        changes.setdefault("adjacency", self.signals or self.adjacency)
        return replace(self, **changes)

    def __len__(self) -> int:
        return len(self.node_index)

    @cached_property
    def slice_index(self) -> IntArray:
        return frozen(np.repeat(np.arange(len(self.slices)), np.diff(self.offsets)), np.int32)

    @cached_property
    def node_slices(self) -> tuple[NodeSlice, ...]:
        nodes = map(self.nodes.__getitem__, self.node_index.tolist())
        slices = map(self.slices.__getitem__, self.slice_index.tolist())
        return tuple(zip(nodes, slices, strict=True))

    @cached_property
    def positions(self) -> dict[Hashable, int]:
        return positions_of(self.node_slices)

    @cached_property
    def slice_positions(self) -> dict[Hashable, int]:
        return positions_of(self.slices)

    @cached_property
    def signed(self) -> BoolArray:
        negatives = np.flatnonzero(self.adjacency.data < 0)
        bounds = np.searchsorted(negatives, self.adjacency.indptr[self.offsets])
        return frozen(np.diff(bounds) > 0, np.bool_)

    def position(self, node_slice: Hashable) -> int:
        """Return the number of a (node, slice) pair."""
        try:
            return self.positions[node_slice]
        except (KeyError, TypeError):
            raise ValueError(f"{node_slice!r} is not a (node, slice) pair of this graph") from None

    def slice_position(self, name: Hashable) -> int:
        """Return the number of the slice with this name."""
        try:
            return self.slice_positions[name]
        except (KeyError, TypeError):
            raise ValueError(
                f"there is no slice {name!r}; the slices are named "
                f"{self.slices[0]!r} to {self.slices[-1]!r}"
            ) from None

    def span(self, number: int) -> slice:
        """Return the range of node-slices in the slice with this number."""
        return slice(int(self.offsets[number]), int(self.offsets[number + 1]))

    def nodes_in(self, number: int) -> list[Hashable]:
        """Return the nodes of the slice with this number, in its own order."""
        return [self.nodes[node] for node in self.node_index[self.span(number)].tolist()]

    def has_layout_of(self, other: "Stack") -> bool:
        """Tell whether both have the same node-slices in the same order."""
        return self.node_index is other.node_index or (
            self.slices == other.slices
            and self.nodes == other.nodes
            and np.array_equal(self.offsets, other.offsets)
            and np.array_equal(self.node_index, other.node_index)
        )

    def require_undirected_unsigned(self, method: str) -> None:
        """Refuse directed slices and negative weights, which `method` is not defined for."""
        for flags, fault, remedy in (
            (self.directed, "is directed", "make it undirected first, as with G.to_undirected()"),
            (self.signed, "has negative weights", "remove the negative edges first"),
        ):
            if flags.any():
                raise ValueError(
                    f"{method} needs undirected slices without negative weights, but slice "
                    f"{self.slices[flags.argmax()]!r} {fault}; {remedy}"
                )


def stack_edges(
    nodes: Sequence[Hashable],
    slices: Sequence[Hashable],
    source: IntArray,
    target: IntArray,
    slice_index: IntArray,
    weights: FloatArray,
    directed: bool | BoolArray = False,
    present: tuple[IntArray, IntArray] | None = None,
) -> Stack:
    """Build a stack from edges whose ends and slices are places in `nodes` and `slices`.

    Weights must be finite. A node is in the slices where it has an edge, and in those that
    `present`, a pair of node places and slice places, gives it. Nodes in no slice are left out.
    """
    n_edges, width = len(source), max(len(nodes), 1)
    parts = [(source, slice_index), (target, slice_index), *([present] if present else [])]
    cells, (rows, columns, *_) = _number_cells(parts, width, len(slices))
    used, node_index = rank(cells % width, width)
    is_directed = np.broadcast_to(directed, len(slices)).copy()
    mixed = is_directed.any() and not is_directed.all()
    mirrored = ~is_directed[slice_index] if mixed else np.full(n_edges, not is_directed.any())
    build = _large_edge_matrix if n_edges >= _MANY_EDGES else edge_matrix
    return Stack(
        nodes=tuple(map(nodes.__getitem__, used.tolist())),
        slices=tuple(slices),
        node_index=node_index,
        offsets=np.searchsorted(cells, np.arange(len(slices) + 1) * width),
        adjacency=build(len(cells), rows, columns, weights, mirrored),
        directed=is_directed,
    )


def _number_cells(
    parts: list[tuple[IntArray, IntArray]], width: int, n_slices: int
) -> tuple[IntArray, list[IntArray]]:
    """Return the distinct ``slice * width + node`` among the parts, and each one's rank."""
    n_edges, bound = len(parts[0][0]), width * n_slices
    if n_edges >= _MANY_EDGES and bound <= min(16 * n_edges, _MAX_ENTRIES):
        from .assembly import ranked_cells

        return ranked_cells(parts, width, bound)
    kind = np.int32 if bound <= _MAX_ENTRIES else np.int64
    keys: IntArray = np.concatenate([part[1] for part in parts], dtype=kind, casting="unsafe")
    keys *= width
    cuts = np.cumsum([len(nodes) for nodes, _ in parts[:-1]])
    for view, (nodes, _) in zip(np.split(keys, cuts), parts, strict=True):
        np.add(view, nodes, out=view, casting="unsafe")
    cells, places = rank(keys, bound)
    return cells, np.split(places, cuts)


def rank(keys: IntArray, bound: int) -> tuple[IntArray, IntArray]:
    """Return the distinct keys in order and each key's rank, without sorting if they are dense."""
    if bound > 8 * len(keys):
        distinct, ranks = np.unique(keys, return_inverse=True)
        return distinct, ranks.astype(np.int32)
    seen = np.zeros(bound, dtype=bool)
    seen[keys] = True
    return np.flatnonzero(seen), gather(np.cumsum(seen, dtype=np.int32) - 1, keys)


def gather(values: Array, places: IntArray) -> Array:
    """Return ``values[places]`` for valid places, faster when these are millions of int32."""
    if len(places) >= _MANY_EDGES and values.dtype == places.dtype == np.int32:
        from .assembly import looked_up

        return looked_up(values, places)
    found = np.empty(len(places), dtype=values.dtype)
    for start in range(0, len(places), _BLOCK):
        block = slice(start, start + _BLOCK)
        values.take(places[block], out=found[block], mode="clip")
    return found


def edge_matrix(
    size: int, rows: IntArray, columns: IntArray, weights: FloatArray, mirrored: bool | BoolArray
) -> Sparse:
    """Return the matrix of some edges, in which the `mirrored` ones count in both directions."""
    rows, columns = rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False)
    matrix = sparse.csr_array((weights, (rows, columns)), shape=(size, size))
    if np.all(mirrored):
        return matrix + matrix.T
    if np.any(mirrored):
        return matrix + edge_matrix(
            size, columns[mirrored], rows[mirrored], weights[mirrored], False
        )
    return matrix


def _large_edge_matrix(
    size: int, rows: IntArray, columns: IntArray, weights: FloatArray, mirrored: BoolArray
) -> Sparse:
    from .assembly import sorted_entries

    weights = np.ascontiguousarray(weights, dtype=np.float64)
    data, indices, starts = sorted_entries(size, rows, columns, weights, mirrored)
    starts = starts.astype(np.int32) if len(data) <= _MAX_ENTRIES else starts
    matrix = sparse.csr_array((data, indices, starts), shape=(size, size))
    matrix.has_canonical_format = True
    return matrix


def frozen(values: Array, dtype: type) -> Array:
    """Return `values` as a contiguous read-only array. It takes ownership of them."""
    array: Array = np.ascontiguousarray(values, dtype=dtype)
    array.flags.writeable = False
    return array


def frozen_csr(matrix: Sparse) -> Sparse:
    """Return `matrix` as read-only CSR, sorted and without zeros. It takes ownership of it."""
    is_canonical = matrix.format == "csr" and matrix.has_canonical_format  # which it may know
    matrix = sparse.csr_array(matrix)
    if max(matrix.nnz, matrix.shape[0]) > _MAX_ENTRIES:
        raise ValueError(f"{matrix.nnz:,} matrix entries are over the limit of {_MAX_ENTRIES:,}")
    if not (is_canonical and matrix.data.all()):
        matrix = matrix.copy()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    matrix.data = frozen(matrix.data, np.float64)
    matrix.indices = frozen(matrix.indices, np.int32)
    matrix.indptr = frozen(matrix.indptr, np.int32)
    matrix.has_canonical_format = True  # or SciPy would check again in each copy of a stack
    return matrix


def entry_rows(matrix: Sparse) -> IntArray:
    """Return the row of each stored entry of a CSR matrix."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def object_array(values: Iterable[object]) -> Array:
    """Return a flat array of objects; unlike `np.array`, it leaves tuples whole."""
    return np.fromiter(values, dtype=object)


def positions_of(items: Iterable[Hashable]) -> dict[Hashable, int]:
    """Return each item's place."""
    return {item: place for place, item in enumerate(items)}
