"""Voteview's tables with a row for each vote, as networks of agreement."""

from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ...graph.inputs.slice_data import SliceData, stack_parts
from ...support.checks import check_memory, check_slice_count
from ...support.types import IntArray
from ..files import in_file
from ..network import Network
from ..source import Source
from ..tables.cells import Column, as_numbers, as_values
from ..tables.layout import find_layout
from ..tables.names import simplified
from .voteview import BYTES_PER_PAIR, LEFT_OUT, agreement, describe

_NUMBERS = ("congress", "rollnumber", "icpsr", "castcode")
_DETAILS = {"bioname": "name", "stateabbrev": "state", "partycode": "party"}
_PRESIDENTS = range(99869, 100000)  # their ids


def recognise(source: Source) -> bool:
    headers = map(simplified, source.first_lines[:5])
    is_votes = any(all(name in header for name in _NUMBERS) for header in headers)
    return is_votes and not source.options.names_columns()


def members_file(path: Path) -> Path | None:
    """Return the table of members that lies beside a table of votes, if there is one."""
    beside = path.with_name(path.name.replace("votes", "members"))
    return beside if beside != path and beside.is_file() else None


def read(source: Source) -> Network:
    """Return the network of one table of votes."""
    return read_all([source])


def read_all(sources: Iterable[Source]) -> Network:
    """Return a slice for each Congress, in which an edge weighs the share of votes agreed on."""
    parts: dict[int, SliceData] = {}
    pairs = 0
    for source in sources:
        with in_file(source.path):
            votes, details = _read_votes(source), _read_members(source)
            congresses = votes.groupby("congress")
            check_slice_count(len(parts) + congresses.ngroups, source.options.max_slices)
            sizes = congresses[["icpsr", "call"]].nunique()
            pairs += int((sizes["icpsr"] * sizes.sum(axis=1)).sum())
            check_memory(pairs * BYTES_PER_PAIR, "comparing its members", source.options.max_memory)
            for congress, rows in congresses:
                if congress in parts:
                    raise ValueError(
                        f"Congress {congress} is in another file too; read one chamber"
                    )
                parts[int(congress)] = _as_slice(rows, details)
        describe(source)
    return Network(stack_parts({name: parts[name] for name in sorted(parts)}), "ordinal")


def _read_columns(
    source: Source, wanted: Sequence[str], optional: Iterable[str]
) -> dict[str, Column]:
    layout = find_layout(source.data, source.with_options(header=True).options)
    for name in wanted:
        if name not in layout.keys:
            raise ValueError(f"it has no column {name!r}")
    titles = {layout.keys.index(key): key for key in (*wanted, *optional) if key in layout.keys}
    return {column.title: column for column in layout.body.columns(titles, None, None)[0].values()}


def _whole_numbers(column: Column, most: int) -> IntArray:
    numbers = as_numbers(column, ".", ",")
    for place in np.flatnonzero((numbers % 1 != 0) | (numbers < 0) | (numbers > most))[:1]:
        column.refuse(place, f"is not a whole number from 0 to {most:,}")
    found: IntArray = numbers.astype(np.int64)[column.codes]
    return found


def _read_votes(source: Source) -> pd.DataFrame:
    """Return the yeas and nays of all but presidents."""
    columns = _read_columns(source, _NUMBERS, ["chamber"])
    votes = pd.DataFrame(
        {key: _whole_numbers(columns[key], 9 if key == "castcode" else 10**9) for key in _NUMBERS}
    )
    chambers = np.zeros(len(votes), dtype=int)
    if chamber := columns.get("chamber"):
        chamber.require(
            lambda text: simplified(text) in ("house", "senate"), "is not House or Senate"
        )
        chambers = pd.factorize(np.array(list(map(simplified, chamber.texts))))[0][chamber.codes]
    votes["call"] = votes["rollnumber"] * (int(chambers.max()) + 1) + chambers
    if chambers.max():
        source.account.say(
            "changes", "its chambers share the slices, and have no edges between them"
        )
    is_cast = votes["castcode"].between(1, 6) & ~votes["icpsr"].isin(_PRESIDENTS)
    cast = votes[is_cast]
    if cast.empty:
        raise ValueError("no member casts a vote")
    distinct = cast.drop_duplicates()
    for row in distinct.index[distinct.duplicated(["congress", "call", "icpsr"])][:1]:
        raise ValueError(
            f"line {columns['icpsr'].lines[row]}: this member has already voted otherwise"
        )
    listed, kept = (len(rows.drop_duplicates(["congress", "icpsr"])) for rows in (votes, cast))
    source.account.count(listed - kept, "member", *LEFT_OUT)
    return distinct


def _read_members(source: Source) -> dict[str, dict[tuple[int, int], object]]:
    """Return each detail by Congress and member."""
    if (path := members_file(source.path)) is None:
        return {}
    with in_file(path):
        columns = _read_columns(source.beside(path), ("congress", "icpsr"), _DETAILS)
        keys = list(
            zip(
                *(
                    _whole_numbers(columns.pop(key), 10**9).tolist()
                    for key in ("congress", "icpsr")
                ),
                strict=True,
            )
        )
    source.account.say("format", f"names from {path.name}")
    return {
        _DETAILS[title]: dict(
            zip(keys, np.array(as_values(column.texts), dtype=object)[column.codes], strict=True)
        )
        for title, column in columns.items()
    }


def _as_slice(rows: pd.DataFrame, details: dict[str, dict[tuple[int, int], object]]) -> SliceData:
    (members, ids), (calls, numbers) = pd.factorize(rows["icpsr"]), pd.factorize(rows["call"])
    votes = np.zeros((len(ids), len(numbers)), dtype=np.int8)
    votes[members, calls] = rows["castcode"]
    keys = [(int(rows["congress"].iloc[0]), member) for member in ids.tolist()]
    attributes: dict[Hashable, Sequence[object]] = {
        name: list(map(values.get, keys)) for name, values in details.items()
    }
    return SliceData(ids.tolist(), agreement(votes), False, attributes)
