"""Entering a table's columns in the account, and minding those that are left unused."""

from itertools import chain

from ...marks import MISSING
from ...options import AUTO
from ...source import Source
from ..layout import Layout
from ..names import END_NAMES, is_counter, names_a_layer, names_no_weight, paired_columns
from .positions import Roles
from .profiles import Profile


def describe_roles(layout: Layout, roles: Roles, source: Source) -> None:
    options, account = source.options, source.account
    places = {
        "source": roles.source,
        "target": roles.target,
        "slice" if options.window is None else "time": roles.slice,
        "end of a tie": roles.until,
        "weight": roles.weight,
        "direction": roles.direction,
    }
    prefix = "column " * (layout.header is None)
    account.has_columns = True
    for role, place in places.items():
        if place is not None:
            account.say("columns", f"{prefix}{layout.name(place)} is the {role}")
    used = {*places.values(), *roles.wide, *(3, 4) * has_classes(layout, roles)}
    unused = [p for p in range(layout.body.width) if p not in used and any(layout.cells(p))]
    account.say("unused", *(f"column {layout.name(place)}" for place in unused))
    if roles.wide:
        first, last = layout.name(roles.wide[0]), layout.name(roles.wide[-1])
        account.say("columns", f"{first} to {last} are the weights in a slice each")
    elif roles.weight is None:
        account.say("weights", "each row counts 1")
        of_ends = set(chain(*paired_columns(layout.keys)))  # such as age1 and age2
        spare = [place for place in unused if place not in of_ends and _may_weigh(layout, place)]
        account.possible_weights |= dict.fromkeys(map(layout.option, spare))
    if roles.slice is not None:
        account.are_slices_guessed |= roles.is_guess and options.slice == options.time == AUTO
        key = layout.keys[roles.slice]
        if options.window is None and options.slice == AUTO and not names_a_layer(key):
            account.time_column = layout.option(roles.slice)
    _doubt_unused(layout, roles, unused, source)


def _doubt_unused(layout: Layout, roles: Roles, unused: list[int], source: Source) -> None:
    """Warn of columns whose names say that they would change the slices."""
    options = source.options
    are_merged = options.slice == options.time == AUTO and (options.window or source.one_slice)
    for place in unused:
        key, name = layout.keys[place], layout.name(place)
        if are_merged and names_a_layer(key) and len(set(layout.cells(place))) > 1:
            remedy = "slice=None" if source.one_slice else f"time={layout.name(roles.slice or 0)}"
            source.doubt(
                f"the layers in the column {name} are merged; pass {remedy} if that is meant"
            )
        if (
            key in END_NAMES
            and roles.slice is not None
            and not names_a_layer(layout.keys[roles.slice])
        ):
            source.doubt_ends(name)


def _may_weigh(layout: Layout, place: int) -> bool:
    if layout.header is not None and names_no_weight(layout.header[place]):
        return False
    cells = [cell for cell in layout.cells(place) if cell.lower() not in MISSING]
    return bool(cells) and not is_index(layout, place) and Profile(cells).may_be_weights


def is_index(layout: Layout, place: int) -> bool:
    """Tell whether a column only counts the rows."""
    cells = layout.cells(place)
    is_long = len(cells) > 3 or layout.keys[place] in ("x", "unnamed0", "index")
    return is_long and cells[0] in ("0", "1") and is_counter(cells)


def holds_sets(layout: Layout, place: int) -> bool:
    """Tell whether a column holds Gephi's sets of times or of changing values."""
    return any(cell.startswith(("<[", "<(")) for cell in layout.cells(place))


def has_classes(layout: Layout, roles: Roles) -> bool:
    """Tell whether the rows are time, node, node and a class for each of the two."""
    is_contact = layout.header is None and layout.body.width == 5 and roles.until is None
    return is_contact and roles[:4] == (1, 2, 0, None)
