"""Single slices as arrays, and joining them into a stack."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np
from scipy import sparse

from ...support.types import Array, Sparse
from ..stack import Stack, object_array, positions_of
from .symmetry import check_directed, undirected, warn_of_doubtful_direction


@dataclass
class SliceData:
    """One graph, as arrays."""

    nodes: Sequence[Hashable]
    adjacency: Sparse
    directed: bool
    attributes: dict[Hashable, Sequence[object]] = field(default_factory=dict)
    named: bool = True  # False if the nodes are mere row numbers
    weighted: bool = True  # False if no edge has the weight attribute
    is_matrix: bool = False  # True if the direction was judged by symmetry


def check_names(nodes: Sequence[Hashable], name: Hashable) -> None:
    """Refuse node names that are missing, repeated or unhashable."""
    try:
        distinct = set(nodes)
    except TypeError as error:
        raise TypeError(f"the node names of slice {name!r} must be hashable: {error}") from None
    if None in distinct:
        raise ValueError(f"vertex {nodes.index(None)} of slice {name!r} has no name; give it one")
    if len(distinct) < len(nodes):
        repeated = Counter(nodes).most_common(1)[0][0]
        raise ValueError(f"slice {name!r} has the name {repeated!r} twice; names must be unique")


def stack_parts(
    parts: Mapping[Hashable, SliceData], weight: Hashable = None, directed: bool | None = None
) -> Stack:
    """Join graphs that were read, matching their nodes by name.

    With `directed` as None, each keeps its own direction.
    """
    if not parts:
        raise ValueError("graphs is empty; a multislice graph needs at least one slice")
    _check_unnamed_slices(parts)
    slices = _with_direction(parts, check_directed(directed))
    if (
        weight not in (None, "weight")
        and any(part.adjacency.nnz for part in slices)
        and not any(part.weighted for part in slices)
    ):
        raise ValueError(f"no edge has the attribute {weight!r}; pass weight=None for no weights")

    names = list(chain.from_iterable(part.nodes for part in slices))
    place = positions_of(dict.fromkeys(names))
    offsets = np.cumsum([0, *(len(part.nodes) for part in slices)])
    attributes: dict[Hashable, Array] = {}
    for start, part in zip(offsets.tolist(), slices, strict=False):
        for key, values in part.attributes.items():
            if key not in attributes:
                attributes[key] = np.full(len(names), None)
            attributes[key][start : start + len(values)] = object_array(values)
    stack = Stack(
        nodes=tuple(place),
        slices=tuple(parts),
        node_index=np.fromiter(map(place.__getitem__, names), np.int32, len(names)),
        offsets=offsets,
        adjacency=_block_diagonal([part.adjacency for part in slices], offsets.tolist()),
        directed=np.array([part.directed for part in slices]),
        attributes=attributes,
    )
    check_sums(stack)
    return stack


def check_sums(stack: Stack) -> None:
    """Refuse finite weights that have added up to infinity, on parallel edges or a loop."""
    finite = np.isfinite(stack.adjacency.data)
    if not finite.all():
        entry = finite.argmin()
        u, s = stack.node_slices[np.searchsorted(stack.adjacency.indptr, entry, "right") - 1]
        v, _ = stack.node_slices[stack.adjacency.indices[entry]]
        raise ValueError(
            f"the weights of edge ({u!r}, {v!r}) of slice {s!r} add up to more than a float "
            "holds; divide all weights, and omega, by one number"
        )


def _with_direction(parts: Mapping[Hashable, SliceData], directed: bool | None) -> list[SliceData]:
    if directed is None:
        matrices = {name: part for name, part in parts.items() if part.is_matrix}
        if any(part.directed for part in matrices.values()):
            warn_of_doubtful_direction({s: (p.adjacency, p.nodes) for s, p in matrices.items()})
        return list(parts.values())
    if directed:
        return [replace(part, directed=True) for part in parts.values()]
    return [_undirected_part(part) if part.directed else part for part in parts.values()]


def _undirected_part(part: SliceData) -> SliceData:
    adjacency = undirected(part.adjacency)
    if not part.is_matrix:  # a graph's loop now counts twice, while a matrix is taken as given
        adjacency = (adjacency + sparse.diags_array(adjacency.diagonal())).tocsr()
    return replace(part, adjacency=adjacency, directed=False)


def _check_unnamed_slices(parts: Mapping[Hashable, SliceData]) -> None:
    """Refuse to match nodes by position where that would be a guess."""
    sizes = {len(part.nodes): name for name, part in parts.items() if part.nodes and not part.named}
    if len(sizes) > 1:
        (size, name), (other_size, other) = list(sizes.items())[:2]
        raise ValueError(
            f"slice {name!r} has {size} nodes and slice {other!r} has {other_size}, and they have "
            "no names to match them by; name the nodes (for igraph, pass their attribute as "
            "node_id=), or give all slices the same size"
        )
    named = [part.nodes for part in parts.values() if part.named and part.nodes]
    for size, name in sizes.items():
        if named and set(range(size)).isdisjoint(chain.from_iterable(named)):
            raise ValueError(
                f"the nodes of slice {name!r} have no names, so they match no node of the slices "
                "that have names; name the nodes of every slice"
            )


def _block_diagonal(blocks: list[Sparse], offsets: list[int]) -> Sparse:
    # scipy.sparse.block_diag goes through COO, which takes several times the time and memory.
    data = np.concatenate([block.data for block in blocks])
    indices = np.concatenate([b.indices + start for b, start in zip(blocks, offsets, strict=False)])
    indptr = np.cumsum(np.concatenate([[0], *(np.diff(block.indptr) for block in blocks)]))
    if len(data) <= np.iinfo(np.int32).max:
        indptr = indptr.astype(np.int32)
    return sparse.csr_array((data, indices, indptr), shape=(offsets[-1], offsets[-1]))
