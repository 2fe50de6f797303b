"""Finding the names of igraph vertices that have no attribute ``name``."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from ...support.types import GraphLike
from ..input_warnings import warn_of_input
from ..stack import Stack
from .slice_data import SliceData

# Where igraph puts the names from NetworkX, from GraphML and from GML.
_USUAL = ("_nx_name", "id", "label")
_Names: TypeAlias = dict[Hashable, list[Hashable]]


def name_vertices(parts: dict[Hashable, SliceData]) -> dict[Hashable, SliceData]:
    """Name the vertices of unnamed slices by an attribute that holds their names.

    Where the names stand in one order in all slices, vertices keep their indices, which match.
    """
    filled = {s: part for s, part in parts.items() if len(part.nodes)}
    unnamed = {s: part for s, part in filled.items() if not part.named}
    if len(filled) < 2 or not any(part.attributes for part in unnamed.values()):
        return parts
    options = {s: _usual_names(part) for s, part in unnamed.items()}
    ids = [found["id"] for found in options.values() if "id" in found]
    are_mere_numbers = all(map(_count_up, ids))
    keys = {s: _best_key(found, are_mere_numbers) for s, found in options.items() if found}
    names = {s: options[s][key] for s, key in keys.items()}
    others = [list(part.nodes) for part in filled.values() if part.named]

    if not others and are_mere_numbers and set(keys.values()) <= {"id"}:
        _warn_of_other_names(unnamed)
        return parts
    if not others and len(names) == len(unnamed):
        if _agree(list(names.values())):
            return parts
    elif len(names) < len(unnamed) and _agree([*others, *names.values()]):
        return parts
    if len(names) < len(unnamed) or not _match(names, others, unnamed):
        # Named slices whose nodes are indices leave no doubt of how to match with them.
        if not others or len(names) < len(unnamed):
            _warn_of_positions(*next(iter(keys.items()), (None, None)))
        return parts
    _warn_of_conflict(options, keys, are_mere_numbers)
    return {
        s: replace(part, nodes=names[s], named=True) if s in names else part
        for s, part in parts.items()
    }


def _as_names(values: Sequence[Any]) -> list[Hashable] | None:
    """Return values that could name the vertices, with GML's 1.0 as 1."""
    try:
        distinct = set(values)
    except TypeError:
        return None
    if len(distinct) < len(values) or None in distinct:
        return None
    if all(isinstance(value, float) and value.is_integer() for value in values):
        return [int(value) for value in values]
    return list(values)


def _usual_names(part: SliceData) -> _Names:
    found = {key: _as_names(part.attributes[key]) for key in _USUAL if key in part.attributes}
    return {key: names for key, names in found.items() if names}


def _count_up(ids: list[Hashable]) -> bool:
    """Tell whether ids are those that a file's writer makes up: 0, 1, ... or n0, n1, ..."""
    texts = [str(value).removeprefix("n") for value in ids]
    return any(texts == list(map(str, range(first, first + len(ids)))) for first in (0, 1))


def _best_key(found: _Names, are_mere_numbers: bool) -> Hashable:
    id_leads = not are_mere_numbers and isinstance(found.get("id", [0])[0], str)
    return next(k for k in (_USUAL if id_leads else ("_nx_name", "label", "id")) if k in found)


def _agree(lists: list[list[Hashable]]) -> bool:
    return all(names == lists[0] for names in lists)


def _match(
    names: _Names, others: list[list[Hashable]], parts: Mapping[Hashable, SliceData]
) -> bool:
    """Tell whether names join any slices, or at least are all that could."""
    ours, theirs = list(chain.from_iterable(names.values())), set(chain.from_iterable(others))
    if theirs:
        # Numbers that a file gave back as text are names too, and will be warned of.
        as_text = {str(node) for node in theirs if isinstance(node, int)}
        are_shuffled = not (as_text.isdisjoint(ours) or all(map(_count_up, names.values())))
        are_indices = not theirs.isdisjoint(range(max(map(len, names.values()))))
        return are_shuffled or not are_indices or not theirs.isdisjoint(ours)
    return len(set(ours)) < len(ours) or len({len(part.nodes) for part in parts.values()}) > 1


def _warn_of_positions(s: Hashable, key: Hashable) -> None:
    if key is not None:
        warn_of_input(
            f"vertices are matched across slices by index, although the attribute {key!r} of "
            f"slice {s!r} looks like names that do not agree with that. Pass the attribute that "
            "names them in every slice as node_id=, or node_id=None to match by index"
        )


def _warn_of_other_names(parts: Mapping[Hashable, SliceData]) -> None:
    """Warn of an attribute whose mostly distinct texts recur in the next slice, in other places."""
    (s, first), *rest = parts.items()
    for key, values in first.attributes.items():
        if not all(isinstance(value, str) for value in values):
            continue
        distinct = set(values)
        if len(distinct) < max(2, 0.8 * len(values)):
            continue
        for _, part in rest:
            later = [value for value in part.attributes.get(key, ()) if isinstance(value, str)]
            if later != list(values) and 2 * len(distinct.intersection(later)) > len(distinct):
                _warn_of_positions(s, key)
                return


def _warn_of_conflict(
    options: dict[Hashable, _Names], keys: dict[Hashable, Hashable], are_mere_numbers: bool
) -> None:
    """Warn if ids and labels would match the vertices differently."""
    both = [found for found in options.values() if "id" in found and "label" in found]
    pairs = {pair for found in both for pair in zip(found["id"], found["label"], strict=True)}
    if are_mere_numbers or not pairs or "_nx_name" in keys.values():
        return
    if any(len(set(side)) < len(pairs) for side in zip(*pairs, strict=True)):
        warn_of_input(
            "the attributes 'id' and 'label' match the vertices across slices in different ways, "
            f"and {next(iter(keys.values()))!r} is taken. Pass node_id='id' or node_id='label'"
        )


def nodes_of_vertices(graph: GraphLike, stack: Stack, number: int) -> list[Hashable] | None:
    """Return the node of a slice that each vertex stands for, or None if no names tell."""
    nodes = stack.nodes_in(number)
    names, indices = set(nodes), list(range(graph.vcount()))
    if len(indices) != len(nodes):
        return None
    are_indices = names == set(indices)
    # Any attribute might hold the numbers 0, 1, 2, ..., but hardly other names by chance.
    usual = [key for key in ("name", *_USUAL) if key in graph.vs.attributes()]
    readings = []
    for key in usual if are_indices else usual + graph.vs.attributes():
        values = _as_names(graph.vs[key])
        if values is not None and set(values) == names:
            if key == "name":
                return values
            readings.append(values)
    if are_indices:
        # Vertex i may also be the i-th node, or node i.
        readings += [nodes, [*indices]]
    if len(readings) < 2 or _agree(readings) or not graph.ecount():
        return next(iter(readings), None)

    span, ends = stack.span(number), np.array(graph.get_edgelist()).T
    linked, place = stack.adjacency[span, span] != 0, {node: n for n, node in enumerate(nodes)}

    def fit(named: list[Hashable]) -> tuple[int, bool]:
        return linked[*np.array([place[node] for node in named])[ends]].sum(), named == nodes

    return max(readings, key=fit)
