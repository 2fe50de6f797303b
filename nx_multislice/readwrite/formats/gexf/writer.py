"""Dynamic GEXF for Gephi's timeline: one element for each node and each edge, with its times."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np
import pandas as pd

from ....graph.multislice import MultisliceGraph, stack_of
from ....graph.windows.slice_times import slice_times
from ...files import note_comment
from ...listing import coupling_name, edge_list
from ...losses import check_writable
from ...node_slices import community_columns, of_one_type
from ...results import attribute_title
from ...tables.cells import as_text

_TYPES = {int: "long", float: "double", str: "string"}


def as_dynamic_gexf(result: Any) -> bytes:
    """Return GEXF 1.3 of a network, a partition or a cover."""
    M = result if isinstance(result, MultisliceGraph) else result.graph
    check_writable(M)
    timeformat, starts, lasts = _times(M)
    spans = [f'start="{start}" end="{last}"' for start, last in zip(starts, lasts, strict=True)]
    ids = [quoteattr(text) for text in of_one_type(list(map(as_text, M.nodes)))]
    notes = {
        "coupling": coupling_name(M),
        "directed": (np.flatnonzero(M.directed) + 1).tolist(),
        "slices": of_one_type(list(map(as_text, M.slices))),
        "times": starts,
    }
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        note_comment(notes),
        '<gexf xmlns="http://gexf.net/1.3" version="1.3">',
        f'<graph mode="dynamic" defaultedgetype="{"" if M.is_directed() else "un"}directed" '
        f'timeformat="{timeformat}" timerepresentation="interval">',
        '<attributes class="edge" mode="dynamic">',
        '  <attribute id="weight" title="Weight" type="double"/>',
        "</attributes>",
        *_nodes(M, {} if result is M else community_columns(result), ids, spans),
        *_edges(M, ids, spans),
        "</graph>",
        "</gexf>\n",
    ]
    return "\n".join(lines).encode()


def _times(M: MultisliceGraph) -> tuple[str, list[str], list[str]]:
    """Return the format of the times, and each slice's first and last moment.

    GEXF's intervals hold both their ends, so a slice stops one tick before the next begins.
    Slices that have no times are numbered.
    """
    times = slice_times(M)
    starts, ends = times or (pd.RangeIndex(len(M.slices)), pd.RangeIndex(1, len(M.slices) + 1))
    ends = ends[:-1].where(ends[:-1] < starts[1:], starts[1:]).append(ends[-1:])
    if isinstance(starts, pd.DatetimeIndex):
        second = pd.Timedelta(seconds=1)
        lasts = ends - second if not (starts.append(ends).microsecond.any()) else starts
        return "dateTime", [t.isoformat() for t in starts], [t.isoformat() for t in lasts]
    if isinstance(starts, pd.TimedeltaIndex):
        starts, ends = starts.total_seconds(), ends.total_seconds()
    lasts = starts if (starts.append(ends) % 1).any() else ends - 1
    return "double", list(map(repr, starts.tolist())), list(map(repr, lasts.tolist()))


def _nodes(
    M: MultisliceGraph, results: dict[str, list[Any]], ids: list[str], spans: list[str]
) -> Iterator[str]:
    stack = stack_of(M)
    columns = results | {
        attribute_title(name, results): values.tolist() for name, values in stack.attributes.items()
    }
    typed = [of_one_type(values) for values in columns.values()]
    copies = list(pd.Series(stack.node_index).groupby(stack.node_index).indices.items())
    is_dynamic = [
        title in results or any(len({values[p] for p in places}) > 1 for _, places in copies)
        for title, values in zip(columns, typed, strict=True)
    ]
    for mode in ("static", "dynamic"):
        yield f'<attributes class="node" mode="{mode}">'
        for key, title in enumerate(of_one_type(list(columns))):
            if is_dynamic[key] == (mode == "dynamic"):
                kind = next((type(value) for value in typed[key] if value is not None), str)
                yield f'  <attribute id="{key}" title={quoteattr(title)} type="{_TYPES[kind]}"/>'
        yield "</attributes>"
    yield "<nodes>"
    for node, places in copies:
        own = [spans[s] for s in stack.slice_index[places].tolist()]
        values = [
            _value(key, column[place], span)
            for key, column in enumerate(typed)
            for place, span in zip(places, own if is_dynamic[key] else [""], strict=False)
            if column[place] is not None
        ]
        yield from _element("node", f"id={ids[node]} label={ids[node]}", values, own)
    yield "</nodes>"


def _edges(M: MultisliceGraph, ids: list[str], spans: list[str]) -> Iterator[str]:
    """Yield the edges. If any slice is directed, those of the others run both ways."""
    stack = replace(stack_of(M), directed=np.full(len(M.slices), M.is_directed()))
    first, second, weights = edge_list(stack, keep_isolated=False)
    ends = stack.node_index[[first, second]]
    ends = ends if M.is_directed() else np.sort(ends, axis=0)
    pairs: dict[tuple[int, int], list[tuple[float, str]]] = {}
    rows = zip(*ends.tolist(), weights.tolist(), stack.slice_index[first].tolist(), strict=True)
    for u, v, weight, s in rows:
        pairs.setdefault((u, v), []).append((weight, spans[s]))
    yield "<edges>"
    for key, ((u, v), timed) in enumerate(pairs.items()):
        values = [_value("weight", weight, span) for weight, span in timed]
        head = f'id="{key}" source={ids[u]} target={ids[v]}'
        yield from _element("edge", head, values, (span for _, span in timed))
    yield "</edges>"


def _value(key: object, value: object, span: str) -> str:
    text = str(value).replace("inf", "Infinity") if isinstance(value, float) else str(value)
    return f'      <attvalue for="{key}" value={quoteattr(text)} {span}/>'


def _element(tag: str, head: str, values: list[str], spans: Iterable[str]) -> Iterator[str]:
    yield f"  <{tag} {head}>"
    if values:
        yield from ("    <attvalues>", *values, "    </attvalues>")
    yield from ("    <spells>", *(f"      <spell {span}/>" for span in spans), "    </spells>")
    yield f"  </{tag}>"
