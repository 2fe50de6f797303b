"""The result of the methods that give each node-slice one community."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .graph.build.graphs import as_multislice
from .graph.membership import as_membership, canonical
from .graph.multislice import MultisliceGraph, stack_of
from .graph.stack import frozen, object_array
from .model.switching import SwitchRate, switch_rate
from .quality.objective import Objective
from .support.display import counted, html_view, preview
from .support.types import Communities, FloatArray, GraphLike, IntArray, NodeSlice, Resolution

if TYPE_CHECKING:
    import builtins

    import pandas as pd


class Partition(Sequence[frozenset[NodeSlice]]):
    """An immutable sequence of communities, each a frozenset of ``(node, slice)`` pairs.

    Communities are numbered by first appearance in ``M.node_slices``, so equal partitions of a
    graph have equal :attr:`membership`. Partitions compare equal if they group the same
    node-slices in the same way, whatever their settings.

    Parameters
    ----------
    M : MultisliceGraph or graph
    communities : partition
        In any form that :func:`modularity` takes.
    resolution, omega, null_model, negative_resolution
        The settings at which :attr:`modularity` is evaluated.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph("abc")] * 2), [[0, 0, 1], [0, 1, 1]])
    >>> P.label("b", 1), P.sizes
    (1, array([3, 3]))
    >>> P.to_array()
    array([[0, 0],
           [0, 1],
           [1, 1]], dtype=int32)
    """

    def __init__(
        self,
        M: GraphLike,
        communities: Communities,
        *,
        resolution: Resolution = 1,
        omega: float = 1,
        null_model: str = "configuration",
        negative_resolution: Resolution | None = None,
    ) -> None:
        M = as_multislice(M)
        objective = Objective(M, resolution, omega, null_model, negative_resolution)
        self.__setstate__((objective, as_membership(M, communities)))

    def __getstate__(self) -> tuple[Objective, IntArray]:
        return self._objective, self._membership

    def __setstate__(self, state: tuple[Objective, IntArray]) -> None:
        self._objective, self._membership = state[0], frozen(state[1], np.int32)

    @property
    def graph(self) -> MultisliceGraph:
        """The graph that is partitioned."""
        return self._objective.graph

    @property
    def membership(self) -> IntArray:
        """The community of each node-slice, in the order of ``graph.node_slices``."""
        return self._membership

    @property
    def sizes(self) -> IntArray:
        """The number of node-slices in each community."""
        return np.bincount(self._membership)

    @property
    def modularity(self) -> float:
        """The multislice modularity, at the settings that this partition carries."""
        return self._modularity

    @property
    def resolution(self) -> float | FloatArray:
        """The resolution, as a number or one for each slice."""
        return self._objective.resolution

    @property
    def negative_resolution(self) -> float | FloatArray | None:
        """The resolution for negative weights, or None if it is :attr:`resolution`."""
        return self._objective.negative_resolution

    @property
    def omega(self) -> float:
        """The strength of the couplings."""
        return self._objective.omega

    @property
    def null_model(self) -> str:
        """The name of the null model."""
        return self._objective.null_model

    @property
    def shared(self) -> dict[int, tuple[Hashable, ...]]:
        """The communities that lie in several slices, by number, each with those slices."""
        return {label: names for label, names in enumerate(self._slices_held) if len(names) > 1}

    @property
    def specific(self) -> dict[int, Hashable]:
        """The communities that lie in one slice, by number, each with that slice."""
        return {label: names[0] for label, names in enumerate(self._slices_held) if len(names) == 1}

    @property
    def switch_rate(self) -> SwitchRate:
        """A node's chance of changing community from one slice to the next, with a 95% interval.

        It has ``value``, ``low`` and ``high``, and needs ordinal coupling. Unlike
        :func:`~nx_multislice.measures.flexibility`, it is estimated from the data given these
        communities, so it includes switches that are too uncertain to show in the labels.
        """
        return self._switch_rate

    @cached_property
    def _switch_rate(self) -> SwitchRate:
        return switch_rate(self.graph, self._membership, self.null_model)

    @cached_property
    def _slices_held(self) -> list[tuple[Hashable, ...]]:
        names = self.graph.slices
        held: list[list[Hashable]] = [[] for _ in range(len(self))]
        pieces = np.unique(self._membership.astype(np.int64) * len(names) + self.graph.slice_index)
        for piece in pieces.tolist():
            held[piece // len(names)].append(names[piece % len(names)])
        return list(map(tuple, held))

    @cached_property
    def _modularity(self) -> float:
        return self._objective.value(self._membership)

    @cached_property
    def _count(self) -> int:
        return int(self._membership.max(initial=-1)) + 1

    @cached_property
    def _communities(self) -> tuple[frozenset[NodeSlice], ...]:
        members: list[list[NodeSlice]] = [[] for _ in range(len(self))]
        for node_slice, label in zip(
            self.graph.node_slices, self._membership.tolist(), strict=True
        ):
            members[label].append(node_slice)
        return tuple(map(frozenset, members))

    def label(self, node: Hashable, s: Hashable) -> int:
        """Return the number of the community that holds `node` in slice `s`."""
        return int(self._membership[stack_of(self.graph).position((node, s))])

    def slice(self, s: Hashable) -> list[set[Hashable]]:
        """Return the communities that occur in slice `s`, in order, as sets of plain nodes."""
        stack = stack_of(self.graph)
        number = stack.slice_position(s)
        labels = self._membership[stack.span(number)].tolist()
        groups: dict[int, set[Hashable]] = {label: set() for label in sorted(set(labels))}
        for node, label in zip(stack.nodes_in(number), labels, strict=True):
            groups[label].add(node)
        return list(groups.values())

    def node_labels(self) -> dict[Hashable, int]:
        """Return, for each node, the community that it is in most often, or the first of several.

        Examples
        --------
        >>> M = ms.temporal([nx.path_graph("abc")] * 3)
        >>> ms.Partition(M, [[0, 0, 1], [0, 1, 1], [0, 1, 0]]).node_labels()
        {'a': 0, 'b': 1, 'c': 1}
        """
        M = self.graph
        labels = usual_labels(M, self._membership)
        return dict(zip(M.nodes, labels.tolist(), strict=True))

    def to_array(self) -> IntArray:
        """Return the labels as an array of nodes × slices, with -1 where a node is absent."""
        M = self.graph
        labels = np.full((len(M.nodes), len(M.slices)), -1, dtype=np.int32)
        labels[M.node_index, M.slice_index] = self._membership
        return labels

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each node-slice, with the columns node, slice and community."""
        import pandas as pd

        M = self.graph
        return pd.DataFrame(
            {
                "node": name_column(M.nodes, M.node_index),
                "slice": name_column(M.slices, M.slice_index),
                "community": self._membership.astype(np.int64),
            }
        )

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> frozenset[NodeSlice]: ...
    @overload
    def __getitem__(self, index: "builtins.slice") -> tuple[frozenset[NodeSlice], ...]: ...
    def __getitem__(self, index: Any) -> Any:
        return self._communities[index]

    def __iter__(self) -> Iterator[frozenset[NodeSlice]]:
        return iter(self._communities)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Partition):
            return NotImplemented
        if stack_of(self.graph).has_layout_of(stack_of(other.graph)):
            return np.array_equal(self._membership, other.membership)
        return set(self) == set(other)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        sizes = preview(np.sort(self.sizes)[::-1])
        grounds = ", ".join(f"{name} {value}" for name, value in self._grounds().items())
        return (
            f"<Partition: {counted(len(self), 'community', 'communities')} of "
            f"{counted(len(self._membership), 'node-slice')} (sizes {sizes or 'none'}), {grounds}>"
        )

    def _grounds(self) -> dict[str, str]:
        """Return what speaks for this partition."""
        return {"modularity": f"{self.modularity:.4f}"}

    def _facts(self) -> dict[str, str]:
        return {
            "communities": f"{len(self):,}",
            "node-slices": f"{len(self._membership):,}",
            **self._grounds(),
            "resolution": preview(f"{value:g}" for value in np.atleast_1d(self.resolution)),
            "omega": f"{self.omega:g}",
        }

    def _repr_html_(self) -> str:
        M = self.graph

        def describe(label: int) -> tuple[object, ...]:
            held = self._membership == label
            return (
                label,
                f"{held.sum():,}",
                preview(self._slices_held[label]),
                preview(M.nodes[number] for number in np.unique(M.node_index[held])),
            )

        largest_first = np.argsort(-self.sizes, kind="stable").tolist()
        columns = ("community", "node-slices", "slices", "nodes")
        return html_view("Partition", self._facts(), columns, map(describe, largest_first))


def usual_labels(M: MultisliceGraph, labels: IntArray) -> IntArray:
    """Return, for each node, its most frequent label, and the lowest of equally frequent ones."""
    count = int(labels.max(initial=0)) + 1
    keys, times = np.unique(M.node_index.astype(np.int64) * count + labels, return_counts=True)
    nodes, held = np.divmod(keys, count)
    order = np.lexsort((-times, nodes))
    return np.asarray(held[order[np.unique(nodes[order], return_index=True)[1]]])


def partition_of(objective: Objective, labels: IntArray) -> Partition:
    """Return the partition with these labels, which are taken on trust."""
    partition = Partition.__new__(Partition)
    partition.__setstate__((objective, canonical(labels)))
    return partition


def objective_of(partition: Partition) -> Objective:
    """Return the graph and the settings that a partition carries."""
    return partition.__getstate__()[0]


def name_column(names: Sequence[Hashable], places: IntArray) -> "pd.Series":
    """Return the names at `places` as a column of a table, with their types kept."""
    import pandas as pd

    series = pd.Series(object_array(names), dtype=object)
    if len(set(map(type, names))) == 1:  # among mixed names, 7 must not become 7.0
        series = series.infer_objects()
    return series.take(places).reset_index(drop=True)
