"""When the graph, nodes, edges and values of a GEXF file hold."""

import re
from datetime import tzinfo
from xml.etree.ElementTree import Element

from ....graph.windows.stamps import zone_named
from ...slicing.clock import Span, bracketed
from .elements import LINE, fault_at

_KEYS = ("start", "startopen", "end", "endopen", "timestamp", "timestamps", "intervals")


def spans_of(element: Element) -> list[Span]:
    """Return the times that an element gives, which are none if it always holds."""
    marks = [*element.iterfind("spells/spell"), *element.iterfind("slices/slice")] or [element]
    return [span for mark in marks if any(map(mark.get, _KEYS)) for span in _spans(mark)]


def _spans(mark: Element) -> list[Span]:
    line, given = int(mark.attrib[LINE]), {key: mark.get(key, "").strip() for key in _KEYS}
    stamps = re.findall(r"[^<>\[\],;\s]+", f"{given['timestamps']} {given['timestamp']}")
    listed = [Span(stamp, stamp, line) for stamp in stamps]
    listed += [span for _, span in bracketed(given["intervals"], line)]
    start, end = (given[key] or given[f"{key}open"] for key in ("start", "end"))
    return listed or [Span(start, end, line, not given["start"], not given["end"])]


def zone_of_graph(graph: Element) -> tzinfo | None:
    """Return the zone of those times that have no offset of their own."""
    try:
        return zone_named(name) if (name := graph.get("timezone", "").strip()) else None
    except ValueError as error:
        raise fault_at(graph, str(error)) from None
