"""The result of the methods whose communities overlap."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from scipy import sparse

from .graph.build.graphs import as_multislice
from .graph.multislice import MultisliceGraph, stack_of
from .graph.stack import entry_rows, positions_of
from .partition import name_column
from .support.display import counted, html_view, preview
from .support.types import BoolArray, GraphLike, IntArray, Sparse

if TYPE_CHECKING:
    import builtins

    import pandas as pd


class Community(NamedTuple):
    """Some nodes, and the slices in which they belong together."""

    nodes: frozenset[Hashable]
    slices: frozenset[Hashable]


class Cover(Sequence[Community]):
    """An immutable sequence of communities that may overlap, nest and leave nodes out.

    Each community is a named pair of frozensets, ``nodes`` and ``slices``. Covers compare equal if
    they hold the same communities, in any order.

    Parameters
    ----------
    M : MultisliceGraph or graph
    communities : iterable of (nodes, slices)
        Each node must be present in each slice of its community.

    Examples
    --------
    >>> M = ms.multiplex({"work": nx.path_graph("abcd"), "lunch": nx.path_graph("abc")})
    >>> cover = ms.Cover(M, [("ab", ["work", "lunch"]), ("bc", ["work"])])
    >>> cover.communities_of("b"), cover.communities_of("b", "lunch"), cover.uncovered
    ((0, 1), (0,), frozenset({'d'}))
    """

    def __init__(
        self, M: GraphLike, communities: Iterable[tuple[Iterable[Hashable], Iterable[Hashable]]]
    ) -> None:
        M = as_multislice(M)
        node_rows, slice_rows = [], []
        for number, community in enumerate(communities):
            try:
                nodes, slices = map(set, community)
            except (TypeError, ValueError):
                raise TypeError(
                    f"community {number} must be a pair (nodes, slices), not {community!r:.100}"
                ) from None
            places = [stack_of(M).position((node, s)) for node in nodes for s in slices]
            if not places:
                raise ValueError(f"community {number} needs at least one node and one slice")
            node_rows.append(np.unique(M.node_index[places]))
            slice_rows.append(np.unique(M.slice_index[places]))
        self.__setstate__((M, _matrix(node_rows, len(M.nodes)), _matrix(slice_rows, len(M.slices))))

    def __getstate__(self) -> tuple[MultisliceGraph, Sparse, Sparse]:
        return self._graph, self._nodes, self._slices

    def __setstate__(self, state: tuple[MultisliceGraph, Sparse, Sparse]) -> None:
        self._graph, self._nodes, self._slices = state

    @property
    def graph(self) -> MultisliceGraph:
        """The graph that is covered."""
        return self._graph

    @property
    def sizes(self) -> IntArray:
        """The number of node-slices in each community: its nodes times its slices."""
        return _sizes(self._nodes, self._slices)

    @property
    def uncovered(self) -> frozenset[Hashable]:
        """The nodes that are in no community."""
        left_out = np.flatnonzero(np.diff(self._by_node.indptr) == 0)
        return frozenset(self._graph.nodes[node] for node in left_out)

    @cached_property
    def _by_node(self) -> Sparse:
        return self._nodes.T.tocsr()

    @cached_property
    def _node_positions(self) -> dict[Hashable, int]:
        return positions_of(self._graph.nodes)

    def communities_of(self, node: Hashable, s: Hashable = None) -> tuple[int, ...]:
        """Return the numbers of the communities that hold `node`, in any slice or in slice `s`."""
        if node not in self._node_positions:
            raise ValueError(f"{node!r} is not a node of this graph")
        numbers = _row(self._by_node, self._node_positions[node]).tolist()
        if s is None:
            return tuple(numbers)
        place = stack_of(self._graph).slice_position(s)
        return tuple(number for number in numbers if place in _row(self._slices, number))

    def slice(self, s: Hashable) -> list[set[Hashable]]:
        """Return the communities that occur in slice `s`, in order, as sets of plain nodes."""
        entries = self._slices.indices == stack_of(self._graph).slice_position(s)
        return [set(self[number].nodes) for number in entry_rows(self._slices)[entries].tolist()]

    def summary(self) -> dict[str, float]:
        """Return the figures by which Afsarmanesh Tehrani and Magnani describe a cover.

        ========================== ==========================================================
        ``communities``            their number
        ``largest``                the node-slices in the largest
        ``second_over_largest``    the size of the second largest, relative to the largest
        ``covered_nodes``          the share of nodes that are in a community
        ``covered_node_slices``    the share of node-slices that are in a community
        ``on_all_slices``          the share of a node's memberships, over all nodes, in which
                                   the community spans every slice that the node is in
        ``overlap_across_slices``  the share of covered nodes in several communities
        ``overlap_within_slices``  the share of covered node-slices in several communities
        ========================== ==========================================================

        A share whose denominator is zero is given as 0.
        """
        M = self._graph
        second, largest = np.sort(np.append(self.sizes, [0, 0]))[-2:].tolist()
        per_node = np.diff(self._by_node.indptr)
        per_node_slice = (self._by_node.astype(np.int32) @ self._slices).data
        spanned = np.diff(self._slices.indptr)[entry_rows(self._nodes)]
        on_all = spanned == np.bincount(M.node_index)[self._nodes.indices]
        return {
            "communities": len(self),
            "largest": largest,
            "second_over_largest": second / max(largest, 1),
            "covered_nodes": _share(per_node > 0),
            "covered_node_slices": len(per_node_slice) / max(M.number_of_node_slices(), 1),
            "on_all_slices": _share(on_all),
            "overlap_across_slices": _share(per_node[per_node > 0] > 1),
            "overlap_within_slices": _share(per_node_slice > 1),
        }

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each node-slice of each community: node, slice and community."""
        import pandas as pd

        numbers = entry_rows(self._slices)
        members = self._nodes[numbers]  # the nodes again for each slice of their community
        counts = np.diff(members.indptr)
        return pd.DataFrame(
            {
                "node": name_column(self._graph.nodes, members.indices),
                "slice": name_column(self._graph.slices, self._slices.indices.repeat(counts)),
                "community": numbers.repeat(counts).astype(np.int64),
            }
        )

    def __len__(self) -> int:
        return int(self._nodes.shape[0])

    @overload
    def __getitem__(self, index: int) -> Community: ...
    @overload
    def __getitem__(self, index: "builtins.slice") -> tuple[Community, ...]: ...
    def __getitem__(self, index: Any) -> Any:
        try:
            number = range(len(self))[index]
        except IndexError:
            raise IndexError(f"there is no community {index} among {len(self):,}") from None
        if isinstance(number, range):
            return tuple(map(self.__getitem__, number))
        return Community(
            frozenset(map(self._graph.nodes.__getitem__, _row(self._nodes, number).tolist())),
            frozenset(map(self._graph.slices.__getitem__, _row(self._slices, number).tolist())),
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Cover):
            return NotImplemented
        return Counter(self) == Counter(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        n_nodes = len(self._graph.nodes)
        return (
            f"<Cover: {counted(len(self), 'community', 'communities')} on "
            f"{n_nodes - len(self.uncovered):,} of {counted(n_nodes, 'node')} "
            f"(sizes {preview(np.sort(self.sizes)[::-1]) or 'none'})>"
        )

    def _repr_html_(self) -> str:
        M = self._graph
        facts = {"communities": f"{len(self):,}", "nodes left out": f"{len(self.uncovered):,}"}
        rows = (
            (
                number,
                f"{size:,}",
                preview(M.slices[place] for place in _row(self._slices, number)),
                preview(M.nodes[place] for place in _row(self._nodes, number)),
            )
            for number, size in enumerate(self.sizes)
        )
        return html_view("Cover", facts, ("community", "node-slices", "slices", "nodes"), rows)


def largest_first(M: MultisliceGraph, nodes: Sparse, slices: Sparse) -> Cover:
    """Return the cover of two boolean matrices with a row for each community, in any order."""
    nodes, slices = nodes.tocsr().sorted_indices(), slices.tocsr().sorted_indices()
    sizes = _sizes(nodes, slices)
    keys = list(zip((-sizes).tolist(), _sort_keys(slices), _sort_keys(nodes), strict=True))
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)
    cover = Cover.__new__(Cover)
    cover.__setstate__((M, nodes[order], slices[order]))
    return cover


def incidences_of(cover: Cover) -> tuple[Sparse, Sparse]:
    """Return the boolean matrices of communities × nodes and communities × slices."""
    return cover.__getstate__()[1:]


def incidence(starts: IntArray, items: IntArray, width: int) -> Sparse:
    """Return CSR rows as a boolean matrix of its own."""
    marks = np.ones(len(items), dtype=bool)
    return sparse.csr_array((marks, items, starts), shape=(len(starts) - 1, width), copy=True)


def _sizes(nodes: Sparse, slices: Sparse) -> IntArray:
    sizes: IntArray = np.diff(nodes.indptr).astype(np.int64) * np.diff(slices.indptr)
    return sizes


def _share(flags: BoolArray) -> float:
    return int(flags.sum()) / max(len(flags), 1)


def _row(matrix: Sparse, number: int) -> IntArray:
    row: IntArray = matrix.indices[matrix.indptr[number] : matrix.indptr[number + 1]]
    return row


def _matrix(rows: Sequence[IntArray], width: int) -> Sparse:
    items = np.concatenate([np.empty(0, dtype=np.int32), *rows])
    return incidence(np.cumsum([0, *map(len, rows)]), items, width)


def _sort_keys(matrix: Sparse) -> Iterator[bytes]:
    """Yield each row as bytes that sort as the row does."""
    text = matrix.indices.astype(">u4").tobytes()
    return (text[4 * start : 4 * stop] for start, stop in pairwise(matrix.indptr.tolist()))
