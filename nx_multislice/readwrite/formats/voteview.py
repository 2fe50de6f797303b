"""Voteview's fixed-width roll calls, as networks of agreement."""

import re
from collections.abc import Hashable, Iterable

import numpy as np
from scipy import sparse

from ...graph.inputs.slice_data import SliceData, stack_parts
from ...support.checks import check_memory
from ...support.types import IntArray, Sparse
from ..files import in_file
from ..network import Network
from ..source import Source

MEMBER = re.compile(
    r"(?P<congress>[ \d]{2}\d)(?P<id>[ \d]{4}\d)(?P<state_code>[ \d]\d)[ \d]{2}(?P<state>\D{7})"
    r"(?P<party>[ \d]{3}\d)[ \d]{2}(?P<name>.{11})(?P<votes>\d+)",
    re.ASCII,
)
_PRESIDENT = 99
BYTES_PER_PAIR = 40
LEFT_OUT = (
    "is left out, as president or for casting no vote",
    "are left out, as presidents or for casting no vote",
)

_Members = dict[int, re.Match[str]]


def recognise(source: Source) -> bool:
    first = source.data[:10_000].partition(b"\n")[0]
    return bool(MEMBER.fullmatch(first.rstrip().decode(errors="replace")))


def read(source: Source) -> Network:
    """Return the network of one file of roll calls."""
    return read_all([source])


def read_all(sources: Iterable[Source]) -> Network:
    """Return a slice for each Congress, in which an edge weighs the share of votes agreed on."""
    congresses: dict[int, _Members] = {}
    for source in sources:
        options = source.options
        with in_file(source.path):
            found = _read_members(source)
            describe(source)
            for number in found.keys() & congresses.keys():
                raise ValueError(f"Congress {number} is in another file too; read one chamber")
            pairs = sum(len(members) ** 2 for members in found.values())
            check_memory(pairs * BYTES_PER_PAIR, "comparing its members", options.max_memory)
        congresses.update(found)
    parts: dict[Hashable, SliceData] = {n: _as_slice(congresses[n]) for n in sorted(congresses)}
    return Network(stack_parts(parts), "ordinal")


def _read_members(source: Source) -> dict[int, _Members]:
    """Return by Congress the members who cast a vote, leaving out presidents."""
    congresses: dict[int, _Members] = {}
    roll_calls: dict[int, int] = {}
    for number, line in enumerate(source.data.decode().split("\n"), 1):
        if not (line := line.rstrip().rstrip("\x1a")):  # DOS marks the end of a file
            continue
        member = MEMBER.fullmatch(line)
        if not member or any(" " in member[key].lstrip() for key in ("congress", "id", "party")):
            raise ValueError(f"line {number}: this is not 36 characters on a member, then votes")
        congress, votes = int(member["congress"]), member["votes"]
        if roll_calls.setdefault(congress, len(votes)) != len(votes):
            raise ValueError(
                f"line {number}: there are {len(votes)} votes, but the first member of this "
                f"Congress has {roll_calls[congress]}"
            )
        if int(member["state_code"]) != _PRESIDENT and re.search("[1-6]", votes):
            members = congresses.setdefault(congress, {})
            if members.setdefault(int(member["id"]), member) is not member:
                raise ValueError(f"line {number}: the member {int(member['id'])} is listed twice")
        else:
            source.account.count(1, "member", *LEFT_OUT)
    if not congresses:
        raise ValueError("no member casts a vote")
    return congresses


def describe(source: Source) -> None:
    source.account.say("weights", "the share of the votes that both cast on which they agree")
    source.account.say("slices", "one for each Congress")


def agreement(votes: IntArray) -> Sparse:
    """Return the shares of agreement, from a row of codes for each member."""
    yea, nay = ((votes >= 1) & (votes <= 3)) * 1.0, ((votes >= 4) & (votes <= 6)) * 1.0
    both = (yea + nay) @ (yea + nay).T
    shares = (yea @ yea.T + nay @ nay.T) / np.maximum(both, 1)
    np.fill_diagonal(shares, 0)
    return sparse.csr_array(shares)


def _as_slice(members: _Members) -> SliceData:
    rows = members.values()
    votes = np.array([np.frombuffer(row["votes"].encode(), np.uint8) for row in rows]) - ord("0")
    return SliceData(
        list(members),
        agreement(votes),
        directed=False,
        attributes={
            "name": [row["name"].strip() for row in rows],
            "state": [row["state"].strip() for row in rows],
            "party": [int(row["party"]) for row in rows],
        },
    )
