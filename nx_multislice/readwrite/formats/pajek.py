"""Pajek's networks and projects, with their relations and times."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from ...graph.inputs.slice_data import stack_parts
from ...graph.stack import Stack, positions_of
from ...support.checks import check_slice_count
from ..network import Network, Rows, from_rows, with_attributes
from ..options import AUTO, Options
from ..slicing.joining import as_part
from ..slicing.spells import ALWAYS, Spell, Timeline, apart
from ..source import Source
from ..tables.cells import as_values, first_spellings, number_on_line
from ..tables.sections import (
    DATA,
    FIRST_HEADING,
    PLAIN,
    Section,
    node_names,
    read_id,
    read_row,
    read_vertices,
)

_RELATION = re.compile(r':\s*([0-9]{1,18})\s*"?([^"]*)')
_OWN_RELATION = re.compile(r"([0-9]{1,18})\s*:\s*")
_TIMES = re.compile(r"\[([^\]\[]*)\]")
_SPAN = re.compile(r"\s*([0-9]{1,15})\s*(?:-\s*([0-9]{1,15}|\*)\s*)?")


class _Edge(NamedTuple):
    u: int
    v: int
    weight: float
    line: int
    kind: str  # the name of its section
    relation: int
    spells: list[Spell] | None


def recognise(source: Source) -> bool:
    return bool(FIRST_HEADING.match(source.top))


def from_sections(sections: list[Section], source: Source) -> Network:
    """Return one network of a file, with a slice for each of its times or relations."""
    options = source.options
    sections, data = _choose_network(sections, source)
    vertices = read_vertices(sections)
    declared = [each for each in sections if each.name in ("vertices", "nodes")]
    sizes = [
        read_id(n, each.line)
        for each in declared[-1:]
        for n in each.heading.partition("#")[0].split()[:2]
    ]
    size = sizes[0] if sizes else 0
    options.check_nodes(size)
    relations: dict[int, str] = {}
    edges = list(_read_edges(sections, sizes, relations, options))
    # Pajek numbers its vertices from 1, while Infomap lists any ids.
    ids = set(vertices) if len(vertices) >= size else set(range(1, size + 1)) | set(vertices)
    for edge in edges:
        if size and not ids.issuperset(edge[:2]):
            raise ValueError(f"line {edge.line}: this edge names a vertex that *Vertices lacks")
        ids.update(edge[:2])
    if not ids:
        raise ValueError("it has no vertices")
    ordered = sorted(ids)
    nodes, attributes = node_names(ordered, vertices)
    if len(sizes) == 2:
        attributes["bipartite"] = {node: int(place >= sizes[1]) for place, node in enumerate(nodes)}
    for name, cells in data:
        if len(cells) == len(nodes):
            attributes.setdefault(name, dict(zip(nodes, as_values(cells), strict=True)))
        else:
            source.account.leave("partition or vector", [name])

    place = positions_of(ordered)
    edges = [_Edge(place[edge.u], place[edge.v], *edge[2:]) for edge in edges]
    lives = _lives(ordered, vertices)
    has_times = any(edge.spells for edge in edges) or any(life != [ALWAYS] for life in lives)
    cut = _choose_cut(has_times, len({edge.relation for edge in edges}) > 1, source)
    if cut == "time":
        directed = _is_directed(edges, source)
        timeline = Timeline(nodes, lives, bool(directed))
        for edge in _both_ways(edges, directed):
            timeline.add(edge.u, edge.v, edge.weight, edge.spells)
        stack, coupling = timeline.cut(source, every_tick=True)
    elif cut == "relation":
        stack, coupling = _by_relation(nodes, edges, relations, source)
    else:
        stack, coupling = _one_slice(nodes, edges, source), "ordinal"
    return Network(with_attributes(stack, attributes), coupling)


def _choose_network(
    sections: list[Section], source: Source
) -> tuple[list[Section], list[tuple[str, list[str]]]]:
    """Return the sections of one network, and the partitions and vectors of a project."""
    items: list[list[Section]] = []
    for section in sections:
        has_edges = items and any(each.name in PLAIN for each in items[-1])
        is_next = (
            section.name == "vertices"
            and has_edges
            and any(each.name == "vertices" for each in items[-1])
        )
        if not items or section.name in ("network", *DATA) or is_next:
            items.append([])
        items[-1].append(section)
    networks = [item for item in items if item[0].name not in DATA] or [[]]
    names = [
        item[0].heading.strip('"') if item and item[0].name == "network" else ""
        for item in networks
    ]
    names = [name or str(number) for number, name in enumerate(names)]
    wanted = source.options.variable
    choices = {str(n): n for n in range(len(names))} | positions_of(names)
    if wanted is not None and str(wanted) not in choices:
        raise ValueError(f"there is no network {wanted!r}; the networks are {names!r:.300}")
    chosen = 0 if wanted is None else choices[str(wanted)]
    source.account.leave("network", names[:chosen] + names[chosen + 1 :])
    if wanted is None and len(networks) > 1:
        source.doubt(
            f"of its networks {names!r:.300}, only the first is read; choose with variable="
        )
    data = [
        (
            item[0].heading.strip('"') or item[0].name,
            [line for each in item for _, line in each.rows],
        )
        for item in items
        if item[0].name in ("partition", "vector")
    ]
    return networks[chosen], data


def _choose_cut(has_times: bool, has_relations: bool, source: Source) -> str | None:
    options = source.options
    there = ["time"] * has_times + ["relation"] * has_relations
    cut = "time" if options.window is not None and options.slice == AUTO else options.slice
    if cut == AUTO and len(there) > 1:
        raise ValueError(
            "its edges have both times and relations; choose the slices with slice='time' or "
            "slice='relation', or pass slice=None for one slice"
        )
    cut = next(iter(there), None) if cut == AUTO else cut
    if cut not in (*there, None) or (options.window is not None and cut != "time"):
        kinds = " and ".join(f"{kind}s" for kind in there) or "no times or relations"
        wanted = cut if options.window is None else "window="
        raise ValueError(f"its edges have {kinds}, so they cannot be cut by {wanted}")
    source.account.say("changes", *(f"the {kind}s are merged" for kind in there if kind != cut))
    return None if cut is None else str(cut)


def _read_times(text: str, line: int) -> list[Spell] | None:
    """Return the spells of a mark such as [1-3,5,8-*], if there is one outside quotes."""
    found = _TIMES.search(re.sub(r'"[^"]*"', "", text)) if "[" in text else None
    if not found:
        return None
    spells = []
    for part in found[1].split(","):
        span = _SPAN.fullmatch(part)
        last = span and (math.inf if span[2] == "*" else int(span[2] or span[1]))
        if not span or last is None or last < int(span[1]):
            raise ValueError(f"line {line}: the times {found[0]!r:.40} are not as in [1-3,5,8-*]")
        spells.append((float(span[1]), last + 1.0))
    return apart(spells)


def _lives(ids: list[int], vertices: dict[int, tuple[str, str, int]]) -> list[list[Spell]]:
    """Return the spells of each vertex. Pajek leaves out a mark that repeats the one above."""
    life, lives = [ALWAYS], {}
    for key, (_, rest, line) in vertices.items():
        life = lives[key] = _read_times(rest, line) or life
    return [lives.get(key, [ALWAYS]) for key in ids]


def _read_edges(
    sections: list[Section], sizes: list[int], relations: dict[int, str], options: Options
) -> Iterator[_Edge]:
    """Yield the edges, and put the names of their relations in `relations`."""
    n_matrices = 0
    for section in (each for each in sections if each.name in PLAIN):
        kind, named = section.name, _RELATION.match(section.heading)
        n_matrices += kind == "matrix"
        usual = int(named[1]) if named else max(n_matrices, 1) if kind == "matrix" else 1
        if named and named[2].strip():
            relations[usual] = named[2].strip()
        if kind == "matrix":
            yield from _read_matrix(section, sizes, usual, options)
            continue
        for number, line in section.rows:
            own = _OWN_RELATION.match(line)
            relation, spells = int(own[1]) if own else usual, _read_times(line, number)
            line = _TIMES.sub(" ", line[own.end() if own else 0 :])
            if kind.endswith("list"):
                # A minus before an id does not change which vertex it names.
                ids = [read_id(cell.removeprefix("-"), number) for cell in line.split()]
                yield from (_Edge(ids[0], v, 1, number, kind, relation, spells) for v in ids[1:])
            else:
                (u, v), weight = read_row(number, line, 2, options)
                yield _Edge(u, v, weight, number, kind, relation, spells)


def _read_matrix(
    section: Section, sizes: list[int], relation: int, options: Options
) -> Iterator[_Edge]:
    """Yield the entries of a matrix, whose columns in a network of two modes are the second's."""
    size, first_mode = [*sizes, 0, 0][:2]
    height, width = first_mode or size, size - first_mode
    cells = [(number, cell) for number, line in section.rows for cell in line.split()]
    if first_mode and len(cells) == size * size:
        height, width, first_mode = size, size, 0
    if len(cells) != height * width:
        raise ValueError(
            f"line {section.line}: the matrix must have {height} rows of {width} numbers"
        )
    for place, (number, cell) in enumerate(cells):
        if cell != "0" and (weight := number_on_line(cell, number)):
            u, v = place // width + 1, first_mode + place % width + 1
            kind = "edges" if first_mode else "matrix"
            yield _Edge(u, v, 1 if options.weight is None else weight, number, kind, relation, None)


def _is_directed(edges: list[_Edge], source: Source) -> bool | None:
    """Return None where the sections leave it to the edges."""
    kinds, options = {edge.kind for edge in edges}, source.options
    if options.directed is not None:
        return options.directed
    if "matrix" in kinds:
        entries = {edge[:3] for edge in edges if edge.kind == "matrix" and edge.u != edge.v}
        is_triangle = len({u < v for u, v, _ in entries}) < 2
        if is_triangle and entries:
            source.doubt(
                "its matrix has entries in only one triangle, and is read as undirected; pass "
                "directed=True if they are arcs, or directed=False"
            )
        return None if is_triangle or entries == {(v, u, w) for u, v, w in entries} else True
    return None if "links" in kinds else any(kind.startswith("arcs") for kind in kinds)


def _both_ways(edges: list[_Edge], directed: bool | None) -> list[_Edge]:
    """Among arcs, an edge is an arc each way."""
    plain = (edge for edge in edges if directed and "edges" in edge.kind and edge.u != edge.v)
    return edges + [edge._replace(u=edge.v, v=edge.u) for edge in plain]


def _one_slice(nodes: list[Hashable], edges: list[_Edge], source: Source) -> Stack:
    directed = _is_directed(edges, source)
    table = [edge[:4] for edge in _both_ways(edges, directed)]
    table += [(place, place, 0, 0) for place in range(len(nodes))]
    u, v, weights, lines = (np.array(column) for column in zip(*table, strict=True))
    rows = Rows(u, 0 * u, v, 0 * u, weights.astype(float), lines)
    return from_rows(nodes, [0], rows, directed, source).stack


def _by_relation(
    nodes: list[Hashable], edges: list[_Edge], relations: dict[int, str], source: Source
) -> Network:
    """Return a slice with all vertices for each relation that has an edge."""
    groups = defaultdict(list)
    for edge in edges:
        groups[edge.relation].append(edge)
    numbers = sorted(groups)
    check_slice_count(len(numbers), source.options.max_slices)
    source.options.check_nodes(len(numbers) * len(nodes))
    texts = first_spellings(relations.get(number, str(number)) for number in numbers)
    repeated = {text for text, count in Counter(texts).items() if count > 1}
    names = as_values(
        [f"{t} :{n}" if t in repeated else t for n, t in zip(numbers, texts, strict=True)]
    )
    parts = {
        name: as_part(Network(_one_slice(nodes, groups[number], source), "ordinal"))
        for name, number in zip(names, numbers, strict=True)
    }
    source.account.say("slices", "one for each relation")
    source.account.count(
        len(relations.keys() - groups.keys()), "relation", "has no edges", "have no edges"
    )
    return Network(stack_parts(parts), "categorical")
