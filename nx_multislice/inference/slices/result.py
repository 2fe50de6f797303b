"""The result of comparing the slices of a graph."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...graph.multislice import MultisliceGraph
from ...graph.stack import frozen, object_array
from ...support.display import counted, html_view, preview
from ...support.types import FloatArray, IntArray

if TYPE_CHECKING:
    import pandas as pd

NO_STATE = -1


class SliceComparison:
    """Which slices have the same communities, and when they change.

    :func:`compare_slices` makes one.
    """

    def __init__(
        self, M: MultisliceGraph, similarity: FloatArray, states: IntArray, changes: Sequence[int]
    ) -> None:
        self._graph, self._changes = M, tuple(changes)
        self._similarity, self._states = frozen(similarity, np.float64), frozen(states, np.int64)

    @property
    def graph(self) -> MultisliceGraph:
        """The graph whose slices are compared."""
        return self._graph

    @property
    def similarity(self) -> "pd.DataFrame":
        """A symmetric table of slices × slices: 1 for the same communities, and 0 at chance."""
        import pandas as pd

        names = pd.Index(object_array(self._graph.slices), dtype=object)
        if len(set(map(type, names))) == 1:  # among mixed names, 7 must not become 7.0
            names = names.infer_objects()
        return pd.DataFrame(self._similarity.copy(), index=names, columns=names)

    @property
    def states(self) -> dict[Hashable, int]:
        """For each slice, a number that slices with the same communities share.

        States are numbered by first appearance. A slice that shows no communities has -1.
        """
        return dict(zip(self._graph.slices, self._states.tolist(), strict=True))

    @property
    def change_points(self) -> list[Hashable]:
        """The first slice of each new period. It is empty unless the slices are ordered."""
        return [self._graph.slices[number] for number in self._changes]

    def _facts(self) -> dict[str, str]:
        return {
            "slices": f"{len(self._states):,}",
            "states": f"{self._states.max(initial=NO_STATE) + 1:,}",
            "slices without communities": f"{np.count_nonzero(self._states == NO_STATE):,}",
            "change points": preview(self.change_points) or "none",
        }

    def __repr__(self) -> str:
        count, without = int(self._states.max(initial=NO_STATE)) + 1, self._states == NO_STATE
        parts = [f"{counted(len(self._states), 'slice')} in {counted(count, 'state')}"]
        if without.any():
            parts.append(f"{without.sum():,} without communities")
        if self._changes:
            changes = counted(len(self._changes), "change point")
            parts.append(f"{changes} ({preview(self.change_points)})")
        return f"<SliceComparison: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        names = self._graph.slices
        members = (np.flatnonzero(self._states == state) for state in range(self._states.max() + 1))
        rows = (
            (state, len(places), preview(names[place] for place in places))
            for state, places in enumerate(members)
        )
        return html_view("SliceComparison", self._facts(), ("state", "slices", "which"), rows)
