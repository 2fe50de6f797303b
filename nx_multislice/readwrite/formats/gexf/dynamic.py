"""Cutting a dynamic GEXF graph into slices."""

from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ...network import Network, with_attributes
from ...node_slices import restored_titles
from ...options import AUTO
from ...slicing.attributed import Attributed, describe_edges
from ...slicing.clock import Clock, Span
from ...slicing.spells import ALWAYS, Spell, Timeline, apart
from ...source import Source
from ...tables.slices import slice_names
from .times import spans_of, zone_of_graph


class Timed(NamedTuple):
    """When a node or an edge is there, and those of its values that have times."""

    spans: list[Span]
    values: dict[str, list[tuple[Span, Any]]]  # by title
    plain_weight: float = 1  # of an edge, where none of its timed weights holds


def from_dynamic(
    graph: Attributed,
    element: Element,
    nodes: list[Timed],
    edges: list[Timed],
    notes: dict[str, Any],
    source: Source,
) -> Network:
    """Return the slices of a graph. The `notes` are those of `write`, if it wrote the file."""
    if source.options.step is not None:
        raise ValueError("step= does not apply to the spells of a dynamic graph")
    if source.options.until not in (AUTO, None):
        raise ValueError("until= does not apply to a dynamic graph, whose spells have their ends")
    weight = graph.weight_key(source)
    names, attributes = graph.named((), source)
    describe_edges(graph, weight, None, source)
    # Other programs often date a value that never changes.
    changing = dict.fromkeys(
        title for node in nodes for title, values in node.values.items() if notes or values[1:]
    )
    valued = [node.values.get(title, ()) for node in nodes for title in changing]
    valued += [edge.values.get(weight or "", ()) for edge in edges]
    noted = [Span(str(time), str(time), 1) for time in notes.get("times", ())]
    spans = chain(*(each.spans for each in (*nodes, *edges)), (s for s, _ in chain(*valued)), noted)
    clock = Clock(spans, zone_of_graph(element))

    def life(each: Timed) -> list[Spell] | None:
        return apart(map(clock.spell, each.spans)) if each.spans else None

    lives = [life(node) or [ALWAYS] for node in nodes]
    timeline = Timeline(names, lives, graph.directed, clock.is_dated, clock.tick)
    for edge, (u, v), usual in zip(
        edges, graph.ends.T.tolist(), graph.weights(weight), strict=True
    ):
        if values := edge.values.get(weight or ""):
            weights = [(*clock.spell(span), value) for span, value in values]
            timeline.add_changing(u, v, weights, edge.plain_weight, life(edge))
        else:
            timeline.add(u, v, usual, life(edge))
    for title in changing:
        timeline.values[title] = [
            (place, clock.spell(span), value)
            for place, node in enumerate(nodes)
            for span, value in node.values.get(title, ())
        ]
    if notes and source.options.window is None:
        network = _as_written(timeline, [clock.spell(span)[0] for span in noted], notes, source)
    else:
        network = timeline.cut(source)
    static = {title: values for title, values in attributes.items() if title not in changing}
    stack = with_attributes(network.stack, static)
    if notes:  # its labels only repeat the names
        titles = restored_titles(stack.attributes)
        columns = {titles.get(k, k): v for k, v in stack.attributes.items() if k != "label"}
        stack = replace(stack, attributes=columns)
    return Network(stack, network.coupling)


def _as_written(
    timeline: Timeline, cuts: list[float], notes: dict[str, Any], source: Source
) -> Network:
    names = slice_names(notes.get("slices", []), source.options)
    if not (0 < len(cuts) == len(names) == len(set(names)) and (np.diff(cuts) > 0).all()):
        raise ValueError("its note by nx-multislice does not list its slices; remove that comment")
    source.account.say("slices", "as they were written")
    stack = timeline.at(np.array(cuts), names, source, keep_empty=True)
    lopsided = stack.slice_index[(stack.adjacency != stack.adjacency.T).tocoo().row]
    directed = np.isin(np.arange(len(names)), [*lopsided, *(n - 1 for n in notes["directed"])])
    coupling = "categorical" if notes.get("coupling") == "categorical" else "ordinal"
    return Network(replace(stack, directed=directed & timeline.directed), coupling)


def slice_time(element: Element, source: Source) -> Any:
    """Return the time of a graph that is one slice of a longer story, or None."""
    spans = spans_of(element) if element.get("mode") == "slice" else []
    if not spans or not spans[0].times():
        return None
    first = Span(spans[0].times()[0], spans[0].times()[0], spans[0].line)
    clock = Clock([first], zone_of_graph(element))
    return Timeline([], [], False, clock.is_dated).names(np.array(clock.spell(first)[:1]))[0]
