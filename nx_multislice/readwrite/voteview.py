"""Voteview's fixed-width roll calls, as networks of agreement."""

from collections.abc import Hashable, Iterable
from pathlib import Path

import numpy as np
from scipy import sparse

from ..graph.convert import SliceData, stack_parts
from ..graph.multislice import MultisliceGraph

_PRESIDENT = 99


def read_roll_calls(paths: Iterable[Path]) -> MultisliceGraph:
    """Return a slice for each Congress, in which an edge weighs the share of votes agreed on."""
    rows: dict[int, list[str]] = {}
    for path in paths:
        for line in path.read_text(encoding="latin-1").splitlines():
            if line.strip() and int(line[8:10]) != _PRESIDENT and set(line[36:]) & set("123456"):
                rows.setdefault(int(line[:3]), []).append(line)
    parts: dict[Hashable, SliceData] = {number: _congress(rows[number]) for number in sorted(rows)}
    return MultisliceGraph._from_stack(stack_parts(parts), "ordinal")


def _congress(lines: list[str]) -> SliceData:
    votes = np.array([np.frombuffer(line[36:].rstrip().encode(), np.uint8) for line in lines]) - 48
    yea, nay = ((votes >= 1) & (votes <= 3)) * 1.0, ((votes >= 4) & (votes <= 6)) * 1.0
    both = (yea + nay) @ (yea + nay).T
    agreement = (yea @ yea.T + nay @ nay.T) / np.maximum(both, 1)
    np.fill_diagonal(agreement, 0)
    return SliceData(
        [int(line[3:8]) for line in lines],
        sparse.csr_array(agreement),
        directed=False,
        attributes={
            "name": [line[25:36].strip() for line in lines],
            "state": [line[12:19].strip() for line in lines],
            "party": [int(line[19:23]) for line in lines],
        },
    )
