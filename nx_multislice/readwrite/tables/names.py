"""The names that people give to columns and attributes."""

import re
from collections.abc import Sequence

_PAIRED = ("node", "vertex", "actor", "id", "person", "user", "name", "nodeid", "n", "v")
# The usual names of columns, in lower case and without spaces or punctuation.
USUAL_NAMES = {
    "source": {"source", "src", "from", "sender", "ego", "origin", "u", "i"}
    | {"sourceid", "sourcenode", "fromid", "fromnode", "fromnodeid", "nodefrom"}
    | {name + end for name in _PAIRED for end in "1a"},
    "target": {"target", "tgt", "dst", "dest", "destination", "to", "receiver", "recipient"}
    | {"alter", "v", "j", "targetid", "targetnode", "toid", "tonode", "tonodeid", "nodeto"}
    | {name + end for name in _PAIRED for end in "2b"},
    "layer": {"layer", "layerid", "layername", "relation", "relationship", "type", "edgetype"},
    "slice": {"slice", "sliceid", "snapshot", "period", "wave", "window", "step", "timestep"}
    | {"year", "quarter", "month", "week", "day", "hour", "season", "congress"},
    "time": {"time", "t", "ts", "timestamp", "date", "datetime", "unixtime"},
    "weight": {"weight", "w", "edgeweight", "value", "count", "strength", "rating", "score"},
}
SLICE_NAMES = USUAL_NAMES["layer"] | USUAL_NAMES["slice"] | USUAL_NAMES["time"]
# The names of the times at which a tie begins and ends, which may also be those of its nodes.
START_NAMES, END_NAMES = (
    {word + kind for word in words for kind in ("", "time", "date", "year")}
    | {kind + word for word in words for kind in ("time", "date", "year", "t")}
    for words in (("start", "begin", "onset", "since"), ("end", "until", "stop", "terminus"))
)
KNOWN_NAMES = set().union(*USUAL_NAMES.values())
_OPPOSITES = (
    *zip("1aix", "2bjy", strict=True),
    *(("from", "to"), ("source", "target"), ("src", "dst")),
    *(("home", "away"), ("exporter", "importer"), ("user", "item")),
)
USERS_AND_ITEMS = {("u", "i"), ("user", "item"), ("userid", "itemid"), ("userid", "movieid")}
DIRECTIONS = {
    "directed": True,
    "true": True,
    "1": True,
    "undirected": False,
    "false": False,
    "0": False,
}


def simplified(name: str) -> str:
    """Return a column's name without case, spaces, punctuation or a unit in brackets."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)[(\[（].*[)\]）]$", "", name.casefold())) or name


def paired_columns(keys: Sequence[str]) -> list[tuple[int, int]]:
    """Return the pairs of columns whose names differ as "team1" and "team2" do."""
    places = {key: place for place, key in enumerate(keys)}
    pairs = []
    for key, place in places.items():
        for first, second in _OPPOSITES:
            others = [key.removesuffix(first) + second] * key.endswith(first)
            others += [second + key.removeprefix(first)] * (
                len(first) > 1 and key.startswith(first)
            )
            if len(key) > 1:
                pairs += [(place, places[other]) for other in others if other in places]
    return sorted(set(pairs))


def names_a_layer(key: str) -> bool:
    """Tell whether a name can mean little else than slices, unlike "type" or "time"."""
    return key.startswith(("layer", "relation", "slice", "snapshot")) and key in KNOWN_NAMES


def names_no_weight(title: str) -> bool:
    """Tell whether a column or an attribute is named for an id, a slice or a time."""
    is_id = re.search(r"(?:^|[\W_])(?i:id|idx|index|key|code|label)$|[a-z]I[dD]$", title)
    return bool(is_id) or simplified(title) in {"", *SLICE_NAMES, *START_NAMES, *END_NAMES}


def is_counter(labels: Sequence[str]) -> bool:
    """Tell whether labels only count from 0 or 1, as "0, 1, 2" and "V1, V2, V3" do."""
    prefix = labels[0].rstrip("0123456789") if labels else ""
    return any(
        all(label == f"{prefix}{n}" for n, label in enumerate(labels, first)) for first in (0, 1)
    )
