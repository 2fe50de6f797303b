"""Telling the roles of columns that have no names."""

from typing import NamedTuple, NoReturn

from ...options import AUTO
from ...source import Source
from ..dates import is_number
from ..layout import Layout
from .profiles import Profile
from .readings import MARGIN, Reading, rank_readings

Given = dict[str, int | None]
_LETTERS = {"source": "u", "target": "v", "slice": "s", "weight": "w"}
_ROWS_SHOWN = 3
_WIDEST = 12


class Roles(NamedTuple):
    """The place of each column that is read. With a window, `slice` holds the times."""

    source: int
    target: int
    slice: int | None
    weight: int | None
    direction: int | None = None
    wide: tuple[int, ...] = ()  # columns of weights, each of which is a slice
    is_guess: bool = False  # from the content alone
    until: int | None = None


def column_profiles(layout: Layout) -> list[Profile]:
    rows = layout.body.spread_sample if layout.body.width <= _WIDEST else []
    return [Profile(cells) for cells in zip(*rows, strict=True)]


def layered_favourite(source: Source, width: int) -> str | None:
    """Return the reading that the suffix of a layered edge list suggests."""
    is_open = not source.options.names_columns() and source.options.window is None
    return {4: "suvw", 5: "usvrw"}.get(width) if source.suffix == ".edges" and is_open else None


def by_position(layout: Layout, given: Given, source: Source) -> Roles:
    """Return the one reading that the options and the content leave."""
    options, width = source.options, layout.body.width
    if width < 2:
        raise ValueError("it has one column, but an edge needs two; name the delimiter=")
    plain = _in_order(layout, given, options.window is not None)
    if plain is not None and width == 2:
        return plain
    columns = column_profiles(layout)
    is_told = options.slice != AUTO or options.time != AUTO
    if not columns:
        may_be_signals = width > _WIDEST and all(map(is_number, layout.body.sample[0][:_WIDEST]))
        is_clear = is_told or "source" in given or not may_be_signals
        return plain if plain and is_clear else _refuse([], layout, given, source)
    if plain is not None and (is_told or (options.window is None and not source.one_slice)):
        return _checked(plain, columns, given, source)

    fixed = {_LETTERS[role]: place for role in _LETTERS if (place := given.get(role)) is not None}
    favourite = _spelled(plain, width) if plain else layered_favourite(source, width)
    needs_times = options.window is not None
    readings = rank_readings(columns, fixed, needs_times=needs_times, favourite=favourite)
    if source.one_slice and plain is not None:
        _refuse_times(readings, columns, plain, given)
        return _checked(plain, columns, given, source)
    # Readings that differ only in a column that is set aside give one network.
    outcomes: dict[object, Reading] = {}
    for reading in readings:
        outcomes.setdefault((_roles(reading, given, is_told), "r" in reading.letters), reading)
    close = [each for each in outcomes.values() if each.score > readings[0].score - MARGIN]
    if plain is not None and close and close[0].letters == favourite:
        if len(close) > 1:
            source.doubt(doubtful(close, given, source))
        return _checked(plain, columns, given, source)
    if len(close) != 1 or not _is_whole(close[0], source.one_slice and not is_told):
        _refuse(close, layout, given, source)
    roles = _roles(close[0], given, is_told)
    _check_guess(columns, source)
    return roles._replace(is_guess=True)


def _in_order(layout: Layout, given: Given, has_window: bool) -> Roles | None:
    """Return the reading that takes the columns as they come, if the options leave just one."""
    width = layout.body.width
    if has_window and "slice" not in given and width >= 3 and 0 not in given.values():
        given = given | {"slice": 0}
    free = [place for place in range(width) if place not in given.values()]
    ends = [given.get(end) for end in ("source", "target")]
    settled = None not in ends or has_window
    u, v = (free.pop(0) if end is None and free else end for end in ends)
    weight = given.get("weight")
    if len(free) == 1 and "slice" in given:
        if "weight" not in given and any(map(is_number, layout.cells(free[0]))):
            weight = free[0]
    elif free and not (settled and "slice" in given):
        return None
    return None if u is None or v is None else Roles(u, v, given.get("slice"), weight)


def _spelled(roles: Roles, width: int) -> str:
    letters = dict(zip(roles, "uvsw", strict=False))
    spelling = "".join(letters.get(place, ".") for place in range(width))
    return {"suv..": "suvcc", "suv.": "suvw"}.get(spelling, spelling)


def _roles(reading: Reading, given: Given, is_told: bool) -> Roles:
    u, v, s, w = map(reading.letters.find, "uvsw")
    slices = None if s < 0 or (is_told and given.get("slice", s) is None) else s
    return Roles(u, v, slices, None if w < 0 else given.get("weight", w))


def _is_whole(reading: Reading, one_slice: bool) -> bool:
    """Tell whether a reading may be taken unasked, which it may not if it leaves something out."""
    return not set(reading.letters) & {".", "r", "s" if one_slice else "."}


def _checked(roles: Roles, columns: list[Profile], given: Given, source: Source) -> Roles:
    """Mind the weights of a reading that takes the columns as they come."""
    if "weight" in given:
        return roles
    if roles.weight is not None and columns[roles.weight].is_stamp:
        return roles._replace(weight=None)
    if roles.weight is not None and _rises_like_time(columns[roles.weight]):
        source.doubt(
            f"column {roles.weight} is read as weights, but rises as times do; pass weight=None to "
            f"count each row once, or weight={roles.weight} to keep this reading"
        )
    return roles


def _rises_like_time(column: Profile) -> bool:
    return bool(column.order) and len(column.counts) > 50 and not column.is_fractional


def _refuse_times(
    readings: list[Reading], columns: list[Profile], plain: Roles, given: Given
) -> None:
    """Refuse to take times for weights or nodes, in a file that is one slice."""
    place = readings[0].letters.find("s") if readings else -1
    if place < 0 or not (
        columns[place].is_stamp or (columns[place].is_year and columns[place].size > 4)
    ):
        return
    example = columns[place].cells[0]
    if place == plain.weight:
        raise ValueError(
            f"column {place} holds times such as {example}, not weights; pass weight=None to count "
            f"each row once, or weight={place} if they are weights"
        )
    if place == plain.source and "source" not in given:
        raise ValueError(
            f"column {place} holds times such as {example}, not nodes; pass source=1, target=2"
            + ", weight=None" * ("weight" not in given)
            + " to leave them out, or source=0 if they are nodes"
        )


def _check_guess(columns: list[Profile], source: Source) -> None:
    options = source.options
    is_apart = all(
        not column.is_numeric and column.counts[column.cells[0]] == 1 for column in columns
    )
    if is_apart and options.header is None and columns[0].size > 2:
        row = " ".join(column.cells[0] for column in columns)
        raise ValueError(
            f"its first row, {row!r:.60}, may be a header or an edge; "
            "pass header=False, or header=True, source=, target=, slice= with the columns' names"
        )
    source.account.say("text", "columns told by their content")


def _selecting(reading: Reading, given: Given, source: Source) -> str:
    """Return the options that select a reading, without those that were passed."""
    if "r" in reading.letters:
        return "format='layered'"
    places = {role: reading.letters.find(letter) for role, letter in _LETTERS.items()}
    chosen = {role: place if place >= 0 else None for role, place in places.items()}
    if source.one_slice:
        del chosen["slice"]
    if "." not in reading.letters and chosen["weight"] is None and not source.one_slice:
        del chosen["weight"]
    titles = {"slice": "time"} if source.options.window is not None else {}
    return ", ".join(
        f"{titles.get(role, role)}={place}" for role, place in chosen.items() if role not in given
    )


def doubtful(close: list[Reading], given: Given, source: Source) -> str:
    """Return the warning for a reading that is kept although others fit about as well."""
    kept, *others = close
    keeping = "format='layered'" if source.format == "layered" else _selecting(kept, given, source)
    others = [reading for reading in others if "r" not in reading.letters][:2]
    choices = "".join(f", or {_selecting(r, given, source)} for {r.words()}" for r in others)
    return f"its columns are read as {kept.words()}; pass {keeping} to keep that{choices}"


def _refuse(close: list[Reading], layout: Layout, given: Given, source: Source) -> NoReturn:
    rows, width, options = layout.body.sample, layout.body.width, source.options
    choices = [f"{r.words()}: pass {_selecting(r, given, source)}" for r in close[:4]]
    if not choices:
        roles = ("source", "target", "time" if options.window else "slice")
        names = ", ".join(f"{role}=" for role in roles if role not in given)
        choices = [f"edges: pass {names or 'weight='} as numbers from 0 to {width - 1}"]
    elif width > 3 and not given:
        choices.append("another order: pass source=, target=, slice= and weight= as numbers")
    if options.window is None and not source.one_slice:
        for timed in [reading for reading in close if reading.holds_times][:1]:
            places = _selecting(timed, given, source.with_options(window="auto"))
            choices.append(f"{timed.words()}, in windows: pass {places}, window='auto'")
    if len(rows) == width and options.window is None:
        choices.append("an adjacency matrix: pass format='matrix'")
    elif not close:
        choices.append("signals, with a column for each node: pass format='timeseries' and window=")
    raise ValueError(
        "\n".join(
            [
                "its columns cannot be told apart. It begins",
                *(f"    {'  '.join(row):.90}" for row in rows[:_ROWS_SHOWN]),
                "and may hold",
                *(f"    {choice}" for choice in choices),
            ]
        )
    )
