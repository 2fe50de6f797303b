"""Opening a network file, whatever its format."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..graph.events import from_events
from ..graph.multislice import MultisliceGraph
from ..graph.tables import from_edgelist
from .voteview import read_roll_calls


def read(path: Any, *, window: Any = None, weight: str | None = "weight") -> MultisliceGraph:
    """Return the network in a file, a folder of edge lists or a list of roll-call files."""
    if isinstance(path, list):
        return read_roll_calls(path)
    path = Path(path)
    edge = ["source", "target", "weight"]
    if path.is_dir():
        tables = [
            pd.read_csv(file, sep=" ", names=edge).assign(slice=int(file.stem))
            for file in path.glob("*.ncol")
        ]
        return from_edgelist(pd.concat(tables))
    if path.suffix == ".gml":
        import networkx as nx

        return MultisliceGraph([nx.read_gml(path)])
    if path.suffix == ".mpx":
        return _read_mpx(path)
    if window is None:
        return from_edgelist(
            pd.read_csv(path, sep=" ", names=["slice", *edge]), coupling="categorical"
        )
    table = pd.read_csv(path, sep="\t", names=["time", *edge[:2]], usecols=[0, 1, 2])
    M = from_events(table, window=window)
    if weight is None:
        return M._from_stack(replace(M._stack, adjacency=M._stack.adjacency.sign()), "ordinal")
    return M


def _read_mpx(path: Path) -> MultisliceGraph:
    sections: dict[str, list[list[str]]] = {}
    rows = sections["#EDGES"] = []
    for line in filter(None, path.read_text().splitlines()):
        if line.startswith("#"):
            rows = sections.setdefault(line, [])
        else:
            rows.append(line.split(","))
    edges = dict.fromkeys((*sorted(row[:2]), row[2]) for row in sections["#EDGES"])
    return from_edgelist(list(edges), coupling="categorical").with_node_attributes(
        {
            name: {row[0]: row[place] for row in sections["#ACTORS"]}
            for place, (name, _) in enumerate(sections.get("#ACTOR ATTRIBUTES", []), 1)
        }
    )
