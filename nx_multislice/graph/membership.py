"""Reading every form of `communities` into one label array."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from itertools import chain
from typing import Any

import numpy as np

from ..support.types import Array, Communities, IntArray
from .inputs.vertex_names import nodes_of_vertices
from .multislice import MultisliceGraph, stack_of
from .stack import Stack, positions_of
from .type_checks import is_frame, is_instance, plain_list

MISSING = -1


def as_membership(
    M: MultisliceGraph, communities: Communities, *, partial: bool = False
) -> IntArray:
    """Return a new int32 label for each node-slice, numbered by first appearance.

    With `partial`, the node-slices that `communities` leaves out get the label `MISSING`, and
    those that `M` lacks are ignored, unless that is all of them.
    """
    labels = _read(stack_of(M), communities, partial)
    known = labels != MISSING
    if known.all():
        return canonical(labels)
    if not partial:
        raise ValueError(
            f"the communities miss the node-slice {M.node_slices[known.argmin()]!r}; "
            "a partition must hold every node-slice once"
        )
    membership = np.full(len(labels), MISSING, dtype=np.int32)
    membership[known] = canonical(labels[known])
    return membership


def canonical(labels: IntArray) -> IntArray:
    """Number integer labels 0, 1, 2, ... by first appearance."""
    size = len(labels)
    if size and (labels.min() < 0 or labels.max() > 4 * size):
        labels = np.unique(labels, return_inverse=True)[1]
    first = np.full(int(labels.max(initial=0)) + 1, size)
    np.minimum.at(first, labels, np.arange(size))
    rank = np.empty(len(first), dtype=np.int32)
    rank[np.argsort(first)] = np.arange(len(first))
    return rank[labels]


def locate(stack: Stack, items: Collection[Any]) -> IntArray:
    """Return the numbers of node-slices. With one slice, plain nodes stand for them."""
    if len(stack.slices) == 1:
        plain = positions_of(stack.nodes_in(0))
        places = [plain.get(item) if isinstance(item, Hashable) else None for item in items]
        if None not in places:
            return np.array(places, dtype=np.int64)
        # Nodes may themselves be pairs, so all items are read in the same way.
        for item, place in zip(items, places, strict=True):
            if place is None and not isinstance(item, tuple):
                raise ValueError(f"{item!r} is not a node of this graph")
    return np.fromiter(map(stack.position, items), np.int64, len(items))


def unwrapped(value: Any) -> Any:
    """Return the partition that a CHAMP domain or a result of the igraph adapter stands for."""
    if is_instance(value, "pandas", "Series") or is_instance(value, "pandas", "DataFrame"):
        return value
    held = getattr(value, "partition", None)
    return held if isinstance(getattr(held, "graph", None), MultisliceGraph) else value


def has_names(series: Any, names: Sequence[Hashable]) -> bool:
    """Tell whether a Series is to be read by its index, and not in the order of `names`."""
    index = series.index
    if not is_instance(index, "pandas", "RangeIndex") or (index.start, index.step) != (0, 1):
        return True
    if len(index) == len(names) and set(index) == set(names) and list(index) != list(names):
        raise ValueError(
            "the Series is indexed 0, 1, 2, ..., which are also names, in another order; "
            "pass its .to_dict() to go by name, or its .to_numpy() to go by position"
        )
    return False


def _read(stack: Stack, communities: Communities, partial: bool) -> IntArray:
    """Return non-negative labels, or `MISSING`, for all node-slices."""
    communities = unwrapped(communities)
    source = getattr(communities, "graph", None)
    if isinstance(source, MultisliceGraph):
        if not hasattr(communities, "membership"):
            raise TypeError(
                "communities must be one partition, which holds every node-slice once, not a "
                f"{type(communities).__name__}"
            )
        if stack_of(source).has_layout_of(stack):
            return np.asarray(communities.membership)
        return _scatter(stack, source.node_slices, communities.membership, partial)
    if _is_clustering(communities):
        if len(stack.slices) > 1 and len(communities.membership) == len(stack):
            return label_codes(communities.membership)
        communities = [communities]
    if is_frame(communities):
        return _from_frame(stack, communities, partial)
    if is_instance(communities, "pandas", "Series"):
        by_name = has_names(communities, stack.nodes if len(stack.slices) == 1 else ())
        communities = communities.to_dict() if by_name else communities.to_numpy()
    if isinstance(communities, Mapping):
        codes = label_codes(list(communities.values()))
        return _scatter(stack, communities.keys(), codes, partial)
    if isinstance(communities, str | bytes) or not isinstance(communities, Iterable):
        raise TypeError(
            "communities must be a Partition, sets of node-slices, a dict or array of labels, or "
            f"igraph clusterings, not {type(communities).__name__}"
        )
    if isinstance(communities, np.ndarray) and communities.dtype != object:
        if communities.ndim == 1:
            return _from_labels(stack, communities)
        if communities.shape == (len(stack.nodes), len(stack.slices)):
            cells = np.ma.filled(communities[stack.node_index, stack.slice_index], MISSING)
            return np.where(cells == MISSING, MISSING, label_codes(cells))

    items = plain_list(communities)
    if items and not all(map(_is_collection, items)):
        return _from_labels(stack, items)
    if _are_groups(stack, items):
        members = list(chain.from_iterable(items))
        codes = np.repeat(np.arange(len(items)), list(map(len, items)))
        return _scatter(stack, members, codes, partial)
    return _from_slice_labels(stack, items, partial)


def _is_clustering(value: object) -> bool:
    return is_instance(value, "igraph", "Clustering")


def _is_collection(value: object) -> bool:
    return _is_clustering(value) or (
        isinstance(value, Collection) and not isinstance(value, str | bytes)
    )


def _are_groups(stack: Stack, items: list[Any]) -> bool:
    """Tell lists of members from lists of labels, one for each slice."""
    if any(_is_clustering(item) or hasattr(item, "keys") for item in items):
        return False
    if not items or any(isinstance(item, Set) for item in items):
        return True
    if len(stack.slices) == 1 and (len(items) > 1 or set(items[0]) == set(stack.nodes)):
        return True
    return isinstance(next(chain.from_iterable(items), None), tuple)


def label_codes(labels: list[Any] | Array) -> IntArray:
    """Return non-negative codes for labels of any kind, and `MISSING` for None and NaN."""
    if isinstance(labels, np.ndarray):
        if labels.dtype.kind in "iu" and not np.ma.is_masked(labels):
            labels = np.asarray(labels)
            return labels if labels.min(initial=0) >= 0 else canonical(labels)
        labels = labels.tolist()
    try:
        distinct = dict.fromkeys(labels)
    except TypeError as error:
        raise TypeError(f"community labels must be hashable: {error}") from None
    codes = {label: MISSING if _is_null(label) else code for code, label in enumerate(distinct)}
    return np.fromiter(map(codes.__getitem__, labels), np.int64, len(labels))


def _is_null(label: object) -> bool:
    is_nan = isinstance(label, float | np.floating) and label != label
    return label is None or is_nan or type(label).__name__ in ("NAType", "NaTType")


def _from_labels(stack: Stack, labels: list[Any] | Array) -> IntArray:
    if len(labels) != len(stack):
        raise ValueError(
            f"there are {len(labels):,} labels for {len(stack):,} node-slices; "
            "give one for each, in the order of M.node_slices"
        )
    return label_codes(labels)


def _from_slice_labels(stack: Stack, rows: list[Any], partial: bool) -> IntArray:
    if len(rows) > len(stack.slices) or (len(rows) < len(stack.slices) and not partial):
        raise ValueError(
            f"there are {len(rows):,} lists of labels for {len(stack.slices):,} slices; give one "
            "for each slice, or sets of (node, slice) pairs"
        )
    labels: list[Any] = []
    strangers: list[Hashable] = []
    for number, row in enumerate(rows):
        nodes = stack.nodes_in(number)
        if is_instance(row, "pandas", "Series"):
            row = row.to_dict() if has_names(row, nodes) else row.tolist()
        if _is_clustering(row):
            row = _clustering_labels(row, stack, number, partial)
        if isinstance(row, Mapping):
            strangers.extend(row.keys() - set(nodes))
            row = [row.get(node) for node in nodes]
        if len(row) != len(nodes):
            raise ValueError(
                f"there are {len(row):,} labels for the {len(nodes):,} nodes of slice "
                f"{stack.slices[number]!r}"
            )
        labels.extend(plain_list(row))
    if partial and strangers and all(label is None for label in labels):
        raise _nothing_in_common(stack, strangers[0])
    return label_codes(labels + [None] * (len(stack) - len(labels)))


def _clustering_labels(clustering: Any, stack: Stack, number: int, partial: bool) -> Any:
    """Return the labels of an igraph clustering, by node if its vertices tell their nodes."""
    graph = getattr(clustering, "graph", None)
    nodes = None if graph is None else nodes_of_vertices(graph, stack, number)
    if nodes is None and graph is not None and partial:
        keys = [key for key in ("name", "_nx_name") if key in graph.vs.attributes()]
        if keys and not set(graph.vs[keys[0]]).isdisjoint(stack.nodes):
            nodes = graph.vs[keys[0]]
    labels = clustering.membership
    return labels if nodes is None else dict(zip(nodes, labels, strict=True))


def _from_frame(stack: Stack, table: Any, partial: bool) -> IntArray:
    from .inputs.frames.columns import to_pandas

    frame = to_pandas(table, columns := ("node", "slice", "community"))
    if not set(columns) <= set(frame.columns):
        raise ValueError("a table of communities needs the columns node, slice and community")
    members = list(zip(frame["node"].tolist(), frame["slice"].tolist(), strict=True))
    return _scatter(stack, members, label_codes(frame["community"].tolist()), partial)


def _scatter(stack: Stack, members: Collection[Any], codes: IntArray, partial: bool) -> IntArray:
    places = _locate_remaining(stack, members) if partial else locate(stack, members)
    places, codes = places[places != MISSING], codes[places != MISSING]
    counts = np.bincount(places, minlength=len(stack))
    if counts.max(initial=0) > 1:
        raise ValueError(
            f"the node-slice {stack.node_slices[counts.argmax()]!r} is listed more than once; "
            "a partition must hold every node-slice once"
        )
    labels = np.full(len(stack), MISSING)
    labels[places] = codes
    return labels


def _locate_remaining(stack: Stack, items: Collection[Any]) -> IntArray:
    """Return the numbers of node-slices, as `locate` does, with `MISSING` for those now gone."""

    def look_up(table: Mapping[Hashable, int]) -> IntArray:
        found = (table.get(x, MISSING) if isinstance(x, Hashable) else MISSING for x in items)
        return np.fromiter(found, np.int64, len(items))

    places = look_up(stack.positions)
    is_single = len(stack.slices) == 1
    plain = look_up(positions_of(stack.nodes_in(0))) if is_single else places[:0]
    if is_single and (plain != MISSING).sum() >= (places != MISSING).sum():
        places = plain
    else:
        for item in items:
            if not (isinstance(item, tuple) and len(item) == 2):
                raise ValueError(f"{item!r} is not a (node, slice) pair of this graph")
    if len(items) and len(stack) and (places == MISSING).all():
        raise _nothing_in_common(stack, next(iter(items)))
    return places


def _nothing_in_common(stack: Stack, stranger: object) -> ValueError:
    return ValueError(
        f"the initial communities have nothing in common with this graph: they hold {stranger!r}, "
        f"and it holds node-slices such as {stack.node_slices[0]!r}. Name slices alike in both, "
        "by passing the graphs as a dict, or leave initial out"
    )
