"""Edge lists with numbered layers: ``layer node node weight``, and muxViz's five columns."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ...graph.multislice import MultisliceGraph, core_of, stack_of
from ...graph.ordering import in_slice_order
from ...graph.stack import gather, positions_of
from ...support.types import BoolArray
from ..files import (
    note_line,
    read_notes,
)
from ..listing import coupling_name, edge_list, node_values
from ..network import Network, Rows, from_rows, with_attributes
from ..options import AUTO, Options
from ..source import Source, Target
from ..tables.cells import as_names, as_values, distinct_names, weight_text
from ..tables.labels import companion, labels_text, read_labels
from ..tables.layout import Layout, find_layout
from ..tables.missing import complete_rows
from ..tables.names import USUAL_NAMES
from ..tables.roles.positions import column_profiles, doubtful, layered_favourite
from ..tables.roles.readings import LAYERED, MARGIN, Reading, rank_readings
from ..tables.slices import slice_names

_USUAL = {3: "suv", 4: "suvw", 5: "usvrw"}
_ROLES = {"u": "the source", "v": "the target", "w": "the weight", "s": "the layer"}
_ROLES["r"] = "the target's layer"


def recognise(source: Source) -> bool:
    options = source.options
    if options.names_columns() or options.window is not None or not source.top:
        return False
    is_listed = bool(companion(source.path, "layers"))
    if source.suffix == ".mpx" or (
        source.one_slice and source.suffix != ".edges" and not is_listed
    ):
        return False
    layout = find_layout(source.data, options)
    width = layout.body.width
    if _by_names(layout):
        return True
    if set(layout.keys) & USUAL_NAMES["source"] and (width < 5 or "weight" in layout.keys[:4]):
        return False
    if is_listed or read_notes(source.data):
        return width > 2
    if width not in (4, 5) or (layout.header is not None and source.suffix != ".edges"):
        return False
    favourite = layered_favourite(source, width)
    close = _close_readings(layout, favourite)
    if not close or close[0].letters == favourite:
        return favourite is not None and (bool(close) or not layout.body.spread_sample)
    return (
        len(close) == 1
        and close[0].letters in LAYERED
        and not close[0].holds_times
        and options.weight in (AUTO, None)
    )


def _by_names(layout: Layout) -> str | None:
    """Return the reading of a header that names a layer for each end."""
    keys = layout.keys
    layers = [place for place, key in enumerate(keys) if "layer" in key]
    weights = [place for place, key in enumerate(keys) if key in USUAL_NAMES["weight"]]
    ends = [place for place in range(len(keys)) if place not in layers + weights]
    if len(layers) != 2 or len(ends) != 2 or len(weights) > 1:
        return None
    letters = dict(zip(ends + layers + weights, "uvsrw", strict=False))
    return "".join(letters[place] for place in range(len(keys)))


def _close_readings(
    layout: Layout, favourite: str | None, *, layered: bool = False
) -> list[Reading]:
    columns = column_profiles(layout)
    readings = rank_readings(columns, {}, needs_times=False, favourite=favourite) if columns else []
    readings = [each for each in readings if each.letters in LAYERED or not layered]
    return [each for each in readings if each.score > readings[0].score - MARGIN]


def _find_letters(layout: Layout, source: Source) -> str:
    width = layout.body.width
    if named := _by_names(layout):
        return named
    if width not in _USUAL:
        raise ValueError(
            f"its rows have {width} cells, not 'layer node node weight' or "
            "'node layer node layer weight'; for another table pass format='table'"
        )
    if width == 3 or read_notes(source.data):
        return _USUAL[width]
    is_known = source.asked is not None or bool(companion(source.path, "layers"))
    favourite = _USUAL[width] if is_known else layered_favourite(source, width)
    close = _close_readings(layout, favourite, layered=is_known)
    if not is_known and any("r" not in reading.letters for reading in close[1:]):
        source.doubt(doubtful(close, {}, source))
    return _USUAL[width] if not close or (is_known and len(close) > 1) else close[0].letters


def read(source: Source) -> Network:
    """Return the network of a layered edge list, with the names in its companion files."""
    return read_with(source, companion(source.path, "layers"), companion(source.path, "nodes"))


def read_with(source: Source, layers_path: Path | None, nodes_path: Path | None) -> Network:
    """Return the network of a layered edge list, with the names in two further files."""
    options = source.options
    layout = find_layout(source.data, options)
    layout.describe(source.account)
    letters = _find_letters(layout, source)
    for place, letter in enumerate(letters):
        source.account.say("columns", f"column {layout.name(place)} is {_ROLES[letter]}")
    u, v, s = map(letters.index, "uvs")
    r, weight = (
        letters.find("r") if "r" in letters else s,
        letters.find("w") if "w" in letters else None,
    )
    titles = {u: "node", s: "layer", v: "node", r: "layer"}
    columns, weights = complete_rows(layout.body, titles, weight, source)
    if options.weight is None:
        weights = 1.0 * (weights != 0)
    ids, ends = distinct_names(columns[u], columns[v])
    layer_ids, layers = distinct_names(*(columns[place] for place in dict.fromkeys((s, r))))

    layer_labels = read_labels(layers_path, layer_ids, source)[0]
    order = in_slice_order(list(layer_labels))
    place_of = np.array(list(map(positions_of(order).get, layer_ids)), dtype=np.int32)
    slices = slice_names([layer_labels[str(key)] for key in order], options)
    notes = read_notes(source.data)
    # The suffix vouches for layers that are numbered from 1, as is the custom with it.
    is_custom = source.suffix == ".edges" and slices[0] == 1
    is_told = source.asked or source.format == "muxviz" or layout.header or layers_path or notes
    source.account.has_columns = source.format == "layered" and not (source.asked or notes)
    source.account.are_slices_guessed = not (is_custom or is_told)
    places = [gather(place_of, each) for each in layers]
    rows = Rows(ends[0], places[0], ends[1], places[-1], weights, columns[u].lines)
    return with_labels(ids, nodes_path, slices, rows, notes, source)


def with_labels(
    ids: list[str],
    path: Path | None,
    slices: list[Hashable],
    rows: Rows,
    notes: dict[str, Any],
    source: Source,
) -> Network:
    """Return the network of rows whose nodes take their names and attributes from a file."""
    labels, attributes = read_labels(path, ids, source)
    nodes = as_names([labels[key] for key in ids])
    directed = noted_direction(notes, len(slices), source.options)
    stack, coupling = from_rows(nodes, slices, rows, directed, source, notes.get("coupling"))
    by_node = {
        name: dict(zip(nodes, as_values([values[key] for key in ids]), strict=True))
        for name, values in attributes.items()
    }
    return Network(with_attributes(stack, by_node), coupling)


def noted_direction(notes: dict[str, Any], count: int, options: Options) -> bool | BoolArray | None:
    """Return the direction that the caller gave, or else the one in a file's notes."""
    if options.directed is not None or not notes:
        return options.directed
    return np.isin(np.arange(1, count + 1), notes["directed"])


def numbered_rows(M: MultisliceGraph, order: str) -> str:
    """Return a line for each edge and explicit coupling, with nodes and layers numbered from 1.

    `order` spells the columns before the weight: u and v are the nodes, and s and r their layers.
    """
    stack = stack_of(M)
    first, second, weights = edge_list(stack)
    if coupling_name(M) == "links":
        links = (
            core_of(M).couplings if M.is_directed() else sparse.triu(core_of(M).couplings)
        ).tocoo()
        first, second = np.append(first, links.row), np.append(second, links.col)
        weights = np.append(weights, links.data)
    cells = {
        "u": stack.node_index[first],
        "s": stack.slice_index[first],
        "v": stack.node_index[second],
        "r": stack.slice_index[second],
    }
    rows = zip(
        *((cells[letter] + 1).tolist() for letter in order),
        map(weight_text, weights.tolist()),
        strict=True,
    )
    return "".join(map(("%d " * len(order) + "%s\n").__mod__, rows))


def layer_notes(M: MultisliceGraph) -> dict[str, Any]:
    """Return the coupling, and the numbers of the directed layers."""
    return {"coupling": coupling_name(M), "directed": (np.flatnonzero(M.directed) + 1).tolist()}


def write(M: MultisliceGraph, target: Target) -> None:
    """Write the edge list and its two companion files."""
    edges = numbered_rows(M, "usvr" if coupling_name(M) == "links" else "suv")
    nodes: dict[Hashable, Any] = {"nodeLabel": M.nodes, **node_values(stack_of(M))}
    target.store(note_line("#", layer_notes(M)) + edges)
    target.store_beside("_layers.txt", labels_text("layerID", {"layerLabel": M.slices}))
    target.store_beside("_nodes.txt", labels_text("nodeID", nodes))
