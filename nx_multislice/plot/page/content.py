"""Everything that a page shows, as plain values."""

import math
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from ...graph.multislice import MultisliceGraph
from ...landscape import ChampResult
from ...partition import Partition
from ...readwrite.tables.cells import csv_cell
from ...support.display import counted, progress_bar
from ...support.types import IntArray
from ..colors import FAINTEST, ink_on, palette, palette_places
from ..ordering import community_ranks, nested_ranks
from ..periods import Periods
from ..shading import AXIS_TITLES, check_axes
from .domains import best_domain, map_content
from .names import attributes_of, graph_content
from .networks import network_content
from .packing import label_changes, pack

MOST_PARTITION_BYTES = 6_000_000


def page_content(
    result: Partition | ChampResult, group_by: str | None, periods: Periods | None, progress: bool
) -> dict[str, Any]:
    """Return the content of a result's page.

    Its partitions are those of the domains, in their order, and then the given one or its levels.
    One of these that equals a domain's takes its place.
    """
    M, notes = result.graph, list[str]()
    attributes = attributes_of(M)
    groupings = [attribute.name for attribute in attributes if attribute.is_grouping]
    if group_by is not None and group_by not in groupings:
        raise ValueError(
            f"group_by must name an attribute that groups the nodes, not {group_by!r}; "
            f"those are: {', '.join(map(repr, groupings)) or 'none'}"
        )
    landscape = _landscape(result, notes)
    partitions = [] if landscape is None else list(landscape.partitions)
    best = None if landscape is None else best_domain(landscape, notes)
    if isinstance(result, Partition):
        given = getattr(result, "levels", [result])
        levels = {
            _insert(partitions, each): r for each, r in zip(given, nested_ranks(given), strict=True)
        }
        first = _insert(partitions, result)
    else:
        levels = {}
        first = int(np.argmax([domain.size for domain in result])) if best is None else best
    return {
        "summary": _summary(M),
        "graph": pack(graph_content(M, attributes)),
        "groupBy": next((n for n, each in enumerate(attributes) if each.name == group_by), -1),
        "palette": [to_hex(tuple(color)) for color in palette()],
        "inks": list(map(ink_on, palette())),
        "faintest": FAINTEST,
        "first": first,
        "firstColors": palette_places(partitions[first]).tolist(),
        "levels": list(levels),
        "periods": periods and _periods(periods),
        "partitions": _entries(partitions, landscape, levels, [first, best], notes, progress),
        "map": None
        if landscape is None
        else map_content(landscape, attributes, best, result, notes),
        "networks": network_content(partitions[first], notes),
        "notes": notes,
    }


def _insert(partitions: list[Partition], new: Partition) -> int:
    """Put a partition in the place of an equal one, or else last, and return its number."""
    same = (np.array_equal(each.membership, new.membership) for each in partitions)
    number = next((n for n, is_same in enumerate(same) if is_same), len(partitions))
    partitions[number : number + 1] = [new]
    return number


def _periods(periods: Periods) -> dict[str, Any]:
    return {
        "states": periods.states.tolist(),
        "changes": periods.changes,
        "runs": periods.runs().tolist(),
        "colors": [to_hex(tuple(color)) for color in periods.colors()],
    }


def _landscape(result: Partition | ChampResult, notes: list[str]) -> ChampResult | None:
    if isinstance(result, ChampResult):
        check_axes(result)
        return result
    landscape: ChampResult | None = getattr(result, "landscape", None)
    if landscape is not None and len(landscape.axes) > 2:
        notes.append(f"The map has {len(landscape.axes)} axes, and is not drawn.")
        return None
    return landscape


def _summary(M: MultisliceGraph) -> str:
    counts = {"node": len(M.nodes), "slice": len(M.slices), "edge": M.number_of_edges()}
    return ", ".join(counted(count, noun) for noun, count in counts.items())


def _entries(
    partitions: list[Partition],
    landscape: ChampResult | None,
    levels: dict[int, IntArray],
    marked: list[int | None],
    notes: list[str],
    progress: bool,
) -> list[dict[str, Any] | None]:
    """Describe the levels and the marked partitions, then the largest domains that have room."""
    domains = list(landscape or ())
    by_size = sorted(range(len(domains)), key=lambda number: -domains[number].size)
    entries: list[dict[str, Any] | None] = [None] * len(partitions)
    wanted, used = dict.fromkeys(n for n in (*levels, *marked) if n is not None), 0
    with progress_bar("Making the page", len(partitions), progress, "partition") as advance:
        for number in wanted | dict.fromkeys(by_size):
            if used > MOST_PARTITION_BYTES and number not in wanted:
                notes.append(
                    f"To keep the file small, the {entries.count(None):,} smallest of the "
                    f"{len(domains):,} domains are drawn but cannot be opened."
                )
                break
            entries[number] = entry = _entry(partitions[number], levels.get(number))
            used += len(entry["packed"])
            advance(1)
    return entries


def _entry(partition: Partition, ranks: IntArray | None) -> dict[str, Any]:
    settings = {name: getattr(partition, name) for name in AXIS_TITLES}
    settings = {name: np.asarray(v).tolist() for name, v in settings.items() if v is not None}
    facts = [counted(int(np.count_nonzero(partition.sizes)), "community", "communities")]
    facts += [f"{AXIS_TITLES[name].split()[-1]} = {_short(v)}" for name, v in settings.items()]
    facts.append(f"Q = {partition.modularity:.4f}")
    confidence = getattr(partition, "confidence", None)
    if (evidence := getattr(partition, "evidence", None)) is not None:
        facts.append(f"evidence {evidence:,.0f} nats")
    if partition.null_model != "configuration":
        settings["null_model"] = partition.null_model
    arrays = {
        "changes": label_changes(partition),
        "steps": np.diff(community_ranks(partition) if ranks is None else ranks, prepend=0),
    }
    return {
        "facts": facts,
        "settings": ", ".join(f"{name}={_python(value)}" for name, value in settings.items()),
        "isInferred": confidence is not None,
        "packed": pack(arrays | {"columns": {} if confidence is None else _columns(partition)}),
    }


def _columns(partition: Partition) -> dict[str, list[str]]:
    """Return what the rows of a partition hold after the community, as `write` spells it."""
    table = partition.to_pandas().drop(columns=["node", "slice", "community"])
    return {name: [csv_cell(v, ",", True) for v in each.tolist()] for name, each in table.items()}


def _short(value: float | list[float]) -> str:
    if isinstance(value, list):
        return f"{min(value):.4g} to {max(value):.4g}"
    return "∞" if value == math.inf else f"{value:.4g}"


def _python(value: object) -> str:
    """Return a value as Python code, without the last digits that only rounding put there."""
    if isinstance(value, list):
        return f"[{', '.join(map(_python, value))}]"
    if isinstance(value, float) and math.isclose(value, float(f"{value:.12g}"), rel_tol=1e-14):
        value = float(f"{value:.12g}")
    return 'float("inf")' if value == math.inf else repr(value)
