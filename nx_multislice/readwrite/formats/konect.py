"""The files of the Koblenz Network Collection: node, node, weight, time, below a line of facts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...support.types import FloatArray
from ..network import Network, with_attributes
from ..options import AUTO
from ..slicing.edge_tables import from_layout
from ..slicing.spells import Timeline
from ..source import Source
from ..tables.cells import Column, as_names, as_numbers, distinct_names
from ..tables.layout import Cells, Layout, find_layout
from ..tables.roles.profiles import Profile

_FACTS = re.compile(rb"\s*% ?(sym|asym|bip)[ \t]+(\w+)[ \t,]*(?:\n|$)")


def recognise(source: Source) -> bool:
    return bool(_FACTS.match(source.data))


def read(source: Source) -> Network:
    """Return the network, which is cut by its times if it has any."""
    if not (facts := _FACTS.match(source.data)):
        raise ValueError("line 1: this is not '% sym unweighted' or the like")
    structure, weighting = facts[1].decode(), facts[2].decode()
    options = source.options
    source.account.say("text", f"{structure} {weighting}")
    if options.directed is None:
        source.account.say("direction", "as its first line says")
        source = source.with_options(directed=structure == "asym")
    has_commas = "," in source.top.partition("\n")[0].split(" ")[0].split("\t")[0]
    delimiter = options.delimiter or ("," if has_commas else " ")
    layout = find_layout(source.data, replace(options, delimiter=delimiter, header=False))
    if structure == "bip":
        layout = Layout(None, _TwoModes(layout.body))
    if (
        weighting == "dynamic"
        and layout.body.width == 4
        and options.weight == AUTO
        and options.slice in (AUTO, "time")
    ):
        network = _read_changes(layout, source)
    else:
        places = _columns(layout, source)
        network = from_layout(layout, source.with_options(**places), is_guess="slice" in places)
    return _with_sides(network, source) if structure == "bip" else network


def _columns(layout: Layout, source: Source) -> dict[str, int | None]:
    """Return the place of each column that the caller has not named."""
    options, width = source.options, layout.body.width
    places: dict[str, int | None] = {"source": 0, "target": 1, "weight": 2 if width > 2 else None}
    times = 3 if width > 3 else None
    if width == 3 and options.weight == AUTO and Profile(layout.cells(2)).is_stamp:
        places["weight"], times = None, 2  # as in copies that leave out a column of ones
    if options.slice == options.time == AUTO:
        places["slice"] = times
    if places.get("slice") and source.one_slice:
        raise ValueError(f"column {times} holds times, but the file is one slice; pass slice=None")
    taken = [getattr(options, role) for role in ("source", "target", "weight", "slice", "time")]
    return {
        role: place
        for role, place in places.items()
        if getattr(options, role) == AUTO and (place is None or place not in taken)
    }


@dataclass(frozen=True)
class _TwoModes:
    """Rows whose two columns each count from 1. A minus keeps the second's ids apart."""

    body: Cells

    def __getattr__(self, name: str) -> Any:
        return getattr(self.body, name)

    def columns(
        self, titles: Mapping[int, str], weight: int | None, decimal: str | None
    ) -> tuple[dict[int, Column], FloatArray]:
        columns, weights = self.body.columns(titles, weight, decimal)
        for place in columns.keys() & {0, 1}:
            columns[place].require(re.compile(r"[1-9][0-9]{0,17}|0").fullmatch, "is not an id")
        if 1 in columns:
            columns[1].texts[:] = [str(-1 - int(text)) for text in columns[1].texts]
        return columns, weights


def _with_sides(network: Network, source: Source) -> Network:
    """Number the nodes of the second kind on from those of the first."""
    ids: Any = network.stack.nodes
    shift = max(ids) + (-1 in ids)
    nodes = tuple(key if key >= 0 else shift - 1 - key for key in ids)
    source.account.say("changes", f"the second column's ids are raised by {shift:,}")
    sides = {node: int(key < 0) for node, key in zip(nodes, ids, strict=True)}
    stack = with_attributes(replace(network.stack, nodes=nodes), {"bipartite": sides})
    return Network(stack, network.coupling)


def _read_changes(layout: Layout, source: Source) -> Network:
    """Return the network of rows that add an edge with +1, and remove it with -1."""
    options = source.options
    if options.step is not None:
        raise ValueError("step= does not apply to edges that are added and removed")
    columns, signs = layout.body.columns({0: "source", 1: "target", 3: "time"}, 2, options.decimal)
    texts, (tails, heads) = distinct_names(columns[0], columns[1])
    times = as_numbers(columns[3], options.decimal, " ")[columns[3].codes]
    timeline = Timeline(as_names(texts), [[] for _ in texts], bool(options.directed))
    since: dict[tuple[int, int], float] = {}
    rows = zip(times.tolist(), tails.tolist(), heads.tolist(), signs.tolist(), strict=True)
    for time, u, v, sign in sorted(rows, key=lambda row: row[0]):
        pair = (u, v) if options.directed or u < v else (v, u)
        if sign > 0:
            since.setdefault(pair, time)
        elif pair in since:
            timeline.add(*pair, 1, [(since.pop(pair), time)])
    for pair, time in since.items():
        timeline.add(*pair, 1, [(time, np.inf)])
    source.account.say("columns", "source, target, +1 to add or -1 to remove, time")
    return timeline.cut(source)
