"""Reading the partitions and the groups of nodes that measures and figures are given."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from ..cover import Cover
from ..graph.membership import MISSING, as_membership, canonical, has_names, label_codes, unwrapped
from ..graph.multislice import MultisliceGraph, stack_of
from ..graph.type_checks import is_instance, plain_list
from ..partition import Partition
from ..support.types import Communities, IntArray


def check_partition(value: object, name: str = "partition") -> Partition:
    """Return `value` if it is a `Partition`, which knows its graph."""
    if not isinstance(value, Partition):
        remedy = "" if isinstance(value, Cover) else "; ms.Partition(M, communities) makes one"
        raise TypeError(f"{name} must be a Partition, not {type(value).__name__}{remedy}")
    return value


def listed(partitions: Any) -> list[Communities]:
    """Return one partition or many as a list, with each CHAMP domain's partition in its place."""
    if isinstance(partitions, Partition):
        return [partitions]
    if isinstance(partitions, str | Mapping) or not isinstance(partitions, Iterable):
        raise TypeError(f"partitions must be a list of partitions, not {type(partitions).__name__}")
    items = [unwrapped(item) for item in partitions]
    if not items:
        raise ValueError("partitions is empty; give at least one")
    return items


def label_rows(partitions: list[Communities]) -> IntArray:
    """Return a row of labels, numbered from 0, for each partition of the same things."""
    partitions = list(map(unwrapped, partitions))
    graph = next((item.graph for item in partitions if isinstance(item, Partition)), None)
    partitions = _aligned(partitions) if graph is None else partitions
    rows = [
        _plain_labels(item) if graph is None else as_membership(graph, item) for item in partitions
    ]
    for row in rows:
        if len(row) != len(rows[0]):
            raise ValueError(
                f"the partitions have {len(rows[0]):,} and {len(row):,} labels; "
                "they must label the same things"
            )
    return np.stack(rows)


def labels_by_item(partitions: list[Any]) -> list[dict[Any, int]] | None:
    """Return each item's label, if all partitions are dicts or lists of sets, and else None."""
    found = []
    for groups in partitions:
        if isinstance(groups, Mapping):
            codes = zip(groups, label_codes(list(groups.values())).tolist(), strict=True)
            found.append({item: code for item, code in codes if code != MISSING})
        elif isinstance(groups, list | tuple) and all(isinstance(each, Set) for each in groups):
            found.append({item: code for code, members in enumerate(groups) for item in members})
            if len(found[-1]) < sum(map(len, groups)):
                raise ValueError("the groups overlap; a node can be in only one")
        else:
            return None
    return found if any(found) else None


def shared_rows(partitions: list[dict[Any, int]]) -> IntArray:
    """Return a row of labels for each partition, over the items that all have."""
    rest = partitions[1:]
    items = [item for item in partitions[0] if all(item in other for other in rest)]
    rows = np.array([[each[item] for item in items] for each in partitions], dtype=np.int64)
    # Sorted, since the order of a set must not reach the last bits of a sum.
    return np.stack([canonical(row) for row in rows[:, np.lexsort(rows)]])


def compare(
    measure: Callable[[IntArray], float], a: Any, b: Any, per_slice: bool
) -> float | dict[Hashable, float]:
    """Apply a measure of two rows of labels to `a` and `b`, overall or in each slice."""
    if isinstance(b, Partition) and not isinstance(a, Partition):
        a, b = b, a
    if isinstance(a, Partition) and is_by_node(a.graph, b):
        rows = np.stack([a.membership, read_groups(a.graph, b)[0]])
    elif by_item := labels_by_item([a, b]):
        if not (rows := shared_rows(by_item)).size:
            raise ValueError("the two partitions have no node in common to compare them on")
    else:
        rows = label_rows([a, b])

    def measured(part: IntArray) -> float:
        part = part[:, part[1] != MISSING]
        return measure(np.stack([canonical(row) for row in part])) if part.size else float("nan")

    if not per_slice:
        return measured(rows)
    if not isinstance(a, Partition):
        raise TypeError("per_slice needs a Partition, since plain labels have no slices")
    stack = stack_of(a.graph)
    return {name: measured(rows[:, stack.span(place)]) for place, name in enumerate(stack.slices)}


def _aligned(partitions: list[Any]) -> list[Any]:
    """Put all Series among the partitions in the order of the first."""
    places = [n for n, item in enumerate(partitions) if is_instance(item, "pandas", "Series")]
    aligned = list(partitions)
    for place in places[1:]:
        index, series = partitions[places[0]].index, partitions[place]
        if not series.index.equals(index):
            if not len(series) == len(index) == len(set(index) & set(series.index)):
                raise ValueError("the Series have different indexes; align them first")
            aligned[place] = series.reindex(index)
    return aligned


def _plain_labels(labels: Any) -> IntArray:
    is_flat = isinstance(labels, list | tuple | range) or np.ndim(labels) == 1
    if not is_flat or isinstance(next(iter(labels), None), Set | list | tuple | np.ndarray):
        raise TypeError(
            "without a Partition among them, partitions must all be flat sequences of labels, or "
            "all sets of nodes; ms.Partition(M, communities) reads every other form"
        )
    codes = label_codes(labels if isinstance(labels, np.ndarray) else plain_list(labels))
    if (codes == MISSING).any():
        raise ValueError(f"label {codes.argmin()} is missing (None or NaN); every item needs one")
    return canonical(codes)


def is_by_node(M: MultisliceGraph, groups: Any) -> bool:
    """Tell whether `groups` is an attribute's name, or a dict or Series keyed by plain nodes."""
    if isinstance(groups, str):
        return True
    if is_instance(groups, "pandas", "Series"):
        if len(groups) == M.number_of_node_slices() and not has_names(groups, M.nodes):
            return False
    elif not isinstance(groups, Mapping):
        return False
    return not set(M.nodes).isdisjoint(groups.keys())


def read_groups(M: MultisliceGraph, groups: Any) -> tuple[IntArray, list[Hashable]]:
    """Return each node-slice's group, or `MISSING`, and the names of the groups.

    `groups` is an attribute's name, a dict or Series by node, or a value for each node.
    """
    places: IntArray
    if isinstance(groups, str):
        values, places = M.node_attribute(groups).tolist(), np.arange(M.number_of_node_slices())
    elif is_by_node(M, groups):
        values, places = list(map(dict(groups.items()).get, M.nodes)), M.node_index
    elif isinstance(groups, Mapping):
        raise ValueError("the dict of groups has no node of this graph as a key")
    else:
        values, places = _values_by_node(M, groups), M.node_index
    codes = label_codes(values)
    known = codes != MISSING
    if not known.any():
        raise ValueError("no node is in a group: all values are None or NaN")
    codes[known] = canonical(codes[known])
    firsts = np.flatnonzero(known)[np.unique(codes[known], return_index=True)[1]]
    return codes[places], [values[place] for place in firsts]


def _values_by_node(M: MultisliceGraph, groups: Any) -> list[Any]:
    values = plain_list(groups) if isinstance(groups, Iterable) else []
    if values and all(isinstance(value, Set) for value in values):
        group_of = {node: number for number, members in enumerate(values) for node in members}
        if len(group_of) < sum(map(len, values)):
            raise ValueError("the groups overlap; a node can be in only one")
        return list(map(group_of.get, M.nodes))
    if len(values) != len(M.nodes):
        raise ValueError(
            "groups must be the name of a node attribute, a dict by node, sets of nodes, or one "
            f"value for each of the {len(M.nodes):,} nodes"
        )
    return values
