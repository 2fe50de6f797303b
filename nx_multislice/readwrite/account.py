"""What was assumed in reading a file, and the report that says so."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, SupportsInt, get_args
from unicodedata import normalize

import numpy as np

from ..graph.multislice import MultisliceGraph, stack_of
from ..support.display import counted, preview
from .marks import MISSING

Label = Literal["format", "text", "columns", "weights", "slices", "direction", "unused", "changes"]
_MOST_SHOWN = 12


@dataclass
class Account:
    """What a reader decided, gathered as it goes. Files that are read together share one."""

    said: dict[Label, dict[str, None]] = field(default_factory=dict)
    counts: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    doubts: dict[str, Path] = field(default_factory=dict)  # each with the first file to raise it
    times: dict[Path, Hashable] = field(default_factory=dict)  # of files that give their own
    has_matrices: bool = False
    has_columns: bool = False  # whose roles options could change
    time_column: str | None = None  # each of whose times is a slice, although no one asked for that
    are_slices_guessed: bool = False  # from a column that nothing names
    possible_weights: dict[str, None] = field(default_factory=dict)  # unused, and none was found
    listed: int = 0  # the rows that are edges, before repeats are merged

    def say(self, label: Label, *texts: str) -> None:
        self.said.setdefault(label, {}).update(dict.fromkeys(texts))

    def leave(self, noun: str, names: Iterable[object]) -> None:
        """Note things of one kind that are not used."""
        self.say("unused", *(f"{noun} {name!r:.60}" for name in names))

    def count(self, number: SupportsInt, noun: str, one: str, several: str) -> None:
        """Note what became of some things, in words for one of them and for several."""
        if number:
            self.counts[noun, one, several] += int(number)

    def count_rows(self, n_edges: SupportsInt, n_rows: SupportsInt) -> None:
        """Note how many rows list an edge. The others weigh 0."""
        self.listed += int(n_edges)
        self.count(
            int(n_rows) - int(n_edges), "row", "of weight 0 is no edge", "of weight 0 are no edges"
        )


class ReadReport:
    """A network, and what was assumed in reading it. :func:`read_report` makes one.

    ``str(report)`` is the full report, as ``nx-multislice info`` prints it.

    Attributes
    ----------
    graph : MultisliceGraph
        The network, as :func:`read` returns it.
    facts : dict
        The lines of the report by their labels, such as ``"format"`` and ``"direction"``.
    summary : str
        The report in one line.

    Examples
    --------
    >>> with open("ties.csv", "w") as file:
    ...     print("from,to,year", "a,b,2020", "b,a,2020", sep="\\n", file=file)
    >>> ms.read_report("ties.csv").facts["changes"]
    '1 row repeats an edge, and adds to it'
    """

    def __init__(self, graph: MultisliceGraph, account: Account) -> None:
        said = {label: list(account.said.get(label, ())) for label in get_args(Label)}
        said["direction"].insert(0, _direction(graph))
        said["slices"] += [f"{graph.coupling.kind} coupling"] * (len(graph.slices) > 1)
        said["changes"] += _changes(graph, account)
        facts = {label: preview(texts, _MOST_SHOWN) for label, texts in said.items()}
        facts["changes"], facts["unused"] = "; ".join(said["changes"]), ", ".join(said["unused"])
        loops = np.count_nonzero(stack_of(graph).adjacency.diagonal())
        facts["loops"] = f"{loops:,}, kept" if loops else ""
        facts["names"] = "; ".join(filter(None, (_look_alikes(graph), _missing_marks(graph))))
        facts["in doubt"] = ". ".join(" ".join(doubt.split()) for doubt in account.doubts)
        self.graph = graph
        self.facts = {label: text for label, text in facts.items() if text}
        parts = (
            facts["format"],
            facts["columns"] or preview(account.said.get("slices", ()), _MOST_SHOWN),
            f"{graph.coupling.kind} coupling" * (len(graph.slices) > 1),
            said["direction"][0],
            facts["unused"] and f"unused: {preview(said['unused'], 3)}",
            facts["changes"],
            facts["names"],
        )
        self.summary = "; ".join(filter(None, parts))

    def __str__(self) -> str:
        return "\n".join(f"{label + ':':<11}{text}" for label, text in self.facts.items())

    def __repr__(self) -> str:
        return f"<ReadReport: {self.summary}>"


def _direction(graph: MultisliceGraph) -> str:
    directed, count = int(graph.directed.sum()), len(graph.slices)
    whole = {0: "undirected", count: "directed"}
    return whole.get(directed, f"directed in {directed:,} of {count:,} slices")


def _look_alikes(graph: MultisliceGraph) -> str:
    """Return the names that differ in no more than a slip of the keyboard would."""
    pairs = []
    for names in (graph.nodes, graph.slices):
        first: dict[str, str] = {}
        for name in names:
            key = normalize("NFKC", name).casefold().rstrip(".") if isinstance(name, str) else ""
            if len(key) > 1 and first.setdefault(key, str(name)) != name:
                pairs.append(f"{first[key]!r:.60} and {name!r:.60}")
    return f"alike, but kept apart: {preview(pairs, 3)}" if pairs else ""


def _missing_marks(graph: MultisliceGraph) -> str:
    """Return the names that other programs write for a missing value."""
    names = (name for name in (*graph.nodes, *graph.slices) if isinstance(name, str))
    marks = [repr(name) for name in names if name.lower() in MISSING]
    return f"may mean a missing value, but kept as a name: {preview(marks, 3)}" if marks else ""


def _changes(graph: MultisliceGraph, account: Account) -> list[str]:
    counts = account.counts.copy()
    repeats = ("row", "repeats an edge, and adds to it", "repeat an edge, and add to it")
    counts[repeats] = account.listed - graph.number_of_edges()
    return [
        f"{counted(number, noun)} {one if number == 1 else several}"
        for (noun, one, several), number in counts.items()
        if number > 0
    ] + ["there is no edge"] * (graph.number_of_edges() == 0)
