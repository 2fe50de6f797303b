"""Telling which column of a table is which, by the options, the names and the content."""

import re

from ...marks import MISSING
from ...options import AUTO
from ...source import Source
from ..dates import is_date, is_number
from ..layout import Layout
from ..names import END_NAMES, START_NAMES, USUAL_NAMES, paired_columns, simplified
from .leftovers import describe_roles, holds_sets, is_index
from .positions import Given, Roles, by_position

_TIME_SETS = ("timeset", "interval", "timeinterval")
_PERIOD = re.compile(
    r"\D*((1[5-9]|20|21)\d\d\D{0,2}\d{0,2}\D*)|(wave|week|month|day|year|t)?\W?\d+", re.I
)


def find_roles(layout: Layout, source: Source) -> Roles:
    """Return the roles of the columns, and enter them in the account."""
    options = source.options
    given = {
        role: place_of(layout, role, name)
        for role in ("source", "target", "slice", "time", "until", "weight")
        if (name := getattr(options, role)) != AUTO
    }
    if given.get("slice") == given.get("time") is not None:
        del given["time"]
    taken = [place for place in given.values() if place is not None]
    if len(set(taken)) < len(taken):
        raise ValueError(
            "the options for ends, slices, times and weights must name different columns"
        )
    if given.get("slice") is not None and given.get("time") is not None:
        raise ValueError("slices come from one column; leave out one of slice= and time=")
    if given.get("time") is not None:
        given["slice"] = given["time"]
    elif source.one_slice:
        given["slice"] = None
    if layout.header is None:
        given.pop("time", None)
    roles = (by_position if layout.header is None else _by_name)(layout, given, source)
    if options.window is not None and roles.slice is None:
        choices = _choices(layout) + _lasting(layout, source)
        raise ValueError(f"window= needs a column of times; pass time= {choices}")
    roles = roles._replace(until=given.get("until"))
    if roles.until is not None and options.window is None:
        raise ValueError("ties that last are cut into windows of time; pass window= too")
    describe_roles(layout, roles, source)
    return roles


def _choices(layout: Layout) -> str:
    if layout.header is None:
        return f"as a number from 0 to {layout.body.width - 1}"
    names = ", ".join(repr(name[:30]) for name in layout.header[:12] if name)
    return f"from {names}{', …' * (len(layout.header) > 12)}"


def place_of(layout: Layout, role: str, name: str | int | None) -> int | None:
    """Return the column that an option names."""
    if name is None and role not in ("source", "target"):
        return None
    if isinstance(name, int) and 0 <= name < layout.body.width:
        return name
    for wanted, names in ((str(name), layout.header or []), (simplified(str(name)), layout.keys)):
        if wanted and names.count(wanted) == 1:
            return names.index(wanted)
    raise ValueError(f"there is no single column {name!r}; pass {role}= {_choices(layout)}")


def _by_name(layout: Layout, given: Given, source: Source) -> Roles:
    window = source.options.window
    free = {p: key for p, key in enumerate(layout.keys) if key and p not in given.values()}
    direction = next((p for p, key in free.items() if _holds_directions(layout, p, key)), None)
    free = {place: key for place, key in free.items() if place != direction}

    def take(role: str, *kinds: str) -> int | None:
        if role in given:
            return given[role]
        usual = [p for p, key in free.items() if any(key in USUAL_NAMES[kind] for kind in kinds)]
        found = [place for place in usual if free[place] == role] or usual
        if len(found) > 1:
            names = " or ".join(map(layout.name, found))
            raise ValueError(f"the {role} may be in the column {names}; choose with {role}=")
        for place in usual:
            del free[place]
        return found[0] if found else None

    if "source" not in given and "target" not in given and (pair := _lettered_ends(free)):
        given = given | dict(zip(("source", "target"), pair, strict=True))
        del free[pair[0]], free[pair[1]]
    u, v, weight = take("source", "source"), take("target", "target"), take("weight", "weight")
    if window is None or "slice" in given:
        slices = take("slice", "layer", "slice", *(() if "time" in given else ("time",)))
    else:
        slices = take("time", "time")
        slices = take("time", "slice") if slices is None else slices
    if slices is None and "slice" not in given:
        slices = _implied_times(layout, free, given)
        free = {place: key for place, key in free.items() if place != slices}
    if u is None and v is None and {"node", "community"} <= set(free.values()):
        raise ValueError("it lists communities, not edges; to read edges, pass source=, target=")
    is_open = slices is None and window is None and "slice" not in given
    periods = _periods(layout, free) if is_open and len(free) > 2 * (u is None) else ()
    free = {place: key for place, key in free.items() if place not in periods}
    if u is None and v is None:
        pairs = paired_columns([free.get(place, "") for place in range(layout.body.width)])
        if len(free) == 2 or len(pairs) == 1:
            u, v = free if len(free) == 2 else pairs[0]
            del free[u], free[v]
    if u is None or v is None:
        raise _unclear(
            layout, {"source": u, "target": v, "slice": slices}, given, window is not None
        )
    if periods and weight is None:
        return Roles(u, v, None, None, direction, periods)
    if is_open and not (weight is not None and _PERIOD.fullmatch(layout.keys[weight])):
        no_slices = USUAL_NAMES["weight"] | {"id", "label"}
        others = [p for p, key in free.items() if key not in no_slices and any(layout.cells(p))]
        is_timed = weight is not None and holds_sets(layout, weight)
        if not is_timed and (periods or not all(is_index(layout, p) for p in others)):
            raise ValueError(
                f"no column is known to hold slices; pass slice= or time= {_choices(layout)}, "
                f"or slice=None for a network of one slice{_lasting(layout, source)}"
            )
    return Roles(u, v, slices, weight, direction)


def _lettered_ends(free: dict[int, str]) -> tuple[int, int] | None:
    """Return the ends among columns such as i, j and v, of which only two go together."""
    ends = USUAL_NAMES["source"] | USUAL_NAMES["target"]
    places = {key: place for place, key in free.items() if key in ends}
    if any(len(key) > 1 for key in places):
        return None
    pairs = [pair for pair in ("uv", "ij") if {*pair} <= places.keys()]
    pairs = pairs or ["ui"] * ({*"ui"} == places.keys())
    return (places[pairs[0][0]], places[pairs[0][1]]) if len(pairs) == 1 else None


def _implied_times(layout: Layout, free: dict[int, str], given: Given) -> int | None:
    """Return the column of Gephi's sets of times, or the start of ties whose end is named."""
    found = [p for p, key in free.items() if key in _TIME_SETS and holds_sets(layout, p)]
    if given.get("until") is not None:
        found = [place for place, key in free.items() if key in START_NAMES]
    return found[0] if len(found) == 1 else None


def _lasting(layout: Layout, source: Source) -> str:
    """Return the advice for a table whose columns may say when ties begin and end."""
    starts, ends = (
        [layout.name(place) for place, key in enumerate(layout.keys) if key in names]
        for names in (START_NAMES, END_NAMES)
    )
    if not (starts and ends):
        return ""
    window = " and window='auto'" * (source.options.window is None)
    return f". For ties that last, pass time={starts[0]}, until={ends[0]}{window}"


def _periods(layout: Layout, free: dict[int, str]) -> tuple[int, ...]:
    """Return the columns of numbers that are named for years or other periods."""
    header = layout.header or []
    found = tuple(p for p in free if _PERIOD.fullmatch(header[p]) or is_date(header[p]))
    shapes = {re.sub(r"\d+", "0", header[place]) for place in found if not is_date(header[place])}
    cells = [cell for place in found for cell in layout.cells(place)[:5]]
    are_numbers = 2 * sum(is_number(cell) or cell.lower() in MISSING for cell in cells) >= len(
        cells
    )
    return found if are_numbers and len(shapes) <= 1 and (len(found) > 1 or shapes == {"0"}) else ()


def _holds_directions(layout: Layout, place: int, key: str) -> bool:
    if key != "type":
        return key == "directed"
    return {cell.lower() for cell in layout.cells(place)} <= {"directed", "undirected"}


def _unclear(layout: Layout, found: Given, given: Given, has_window: bool) -> ValueError:
    missing = [f"{role}=" for role, place in found.items() if place is None and role not in given]
    pairs = paired_columns(layout.keys) if "source=" in missing and "target=" in missing else []
    flat = ", slice=None" * ("slice=" in missing and not has_window)
    hints = [
        f", such as source={layout.name(u)}, target={layout.name(v)}{flat}" for u, v in pairs[:1]
    ]
    cells = [cell for row in layout.body.sample[:5] for cell in row[1:]]
    if cells and all(map(is_number, cells)):
        hints.append(
            ". If each column is a node, pass format='matrix' for weights, or format='timeseries' "
            "and window= for signals"
        )
    return ValueError(
        f"its columns cannot be told apart; pass {', '.join(missing)} {_choices(layout)}"
        + "".join(hints)
    )
