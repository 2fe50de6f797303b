"""Real networks by name."""

import os
from pathlib import Path

from ..graph.multislice import MultisliceGraph
from ..readwrite.voteview import read_roll_calls

__all__ = ["karate", "senate"]


def karate() -> MultisliceGraph:
    """Return Zachary's karate club, unweighted, as one slice."""
    import networkx as nx

    return MultisliceGraph([nx.karate_club_graph()], weight=None)


def senate() -> MultisliceGraph:
    """Return the US Senate."""
    return read_roll_calls(Path(os.environ["NX_MULTISLICE_DATA"], "senate").glob("*.ord"))
