"""The merges that LART made, and their cuts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...graph.membership import canonical
from ...graph.multislice import MultisliceGraph
from ...partition import Partition
from ...quality.null_models import null_model_of
from ...quality.objective import Objective, total_weight
from ...support.checks import check_count
from ...support.display import counted, html_view
from ...support.types import FloatArray, IntArray, Resolution
from .linkage import Merges

_TIE = 1e-12


class LartPartition(Partition):
    """A :class:`Partition` that is a cut of a :class:`LartHierarchy`.

    Examples
    --------
    >>> ms.lart_communities(nx.barbell_graph(4, 0), sketch=True)
    <Partition: 2 communities of 8 node-slices (sizes 4, 4), modularity 0.4231, from a sketch>
    """

    def __init__(self, objective: Objective, labels: IntArray, sketched: bool) -> None:
        self.__setstate__((objective, canonical(labels), sketched))

    def __getstate__(self) -> Any:
        return *super().__getstate__(), self._sketched

    def __setstate__(self, state: Any) -> None:
        super().__setstate__(state[:2])
        self._sketched: bool = state[2]

    @property
    def sketched(self) -> bool:
        """Whether the distances between the walks were approximated."""
        return self._sketched

    def __repr__(self) -> str:
        return super().__repr__()[:-1] + ", from a sketch" * self._sketched + ">"

    def _facts(self) -> dict[str, str]:
        return super()._facts() | {"distances": "sketched" if self._sketched else "exact"}


class LartHierarchy:
    """The merges that LART made, from which any cut is cheap. :func:`lart_hierarchy` builds it.

    Examples
    --------
    >>> H = ms.lart_hierarchy(ms.multiplex([nx.barbell_graph(4, 0)] * 2))
    >>> H.cut().sizes, len(H.cut(resolution=0.01)), len(H.cut(n_communities=5))
    (array([8, 8]), 1, 5)
    """

    _sketched = False  # which older pickles lack

    def __init__(
        self, graph: MultisliceGraph, omega: float, merges: Merges, *, sketched: bool = False
    ) -> None:
        self._graph, self._omega, self._merges, self._sketched = graph, omega, merges, sketched
        self._size = graph.number_of_node_slices()
        # What each merge adds to the squared total of each slice's null model.
        totals = null_model_of(graph, "configuration").by_node.toarray()
        self._null_gains = np.empty((len(merges.pairs), totals.shape[1]))
        for step, (low, high) in enumerate(merges.pairs):
            self._null_gains[step] = 2 * totals[low] * totals[high]
            totals[high] += totals[low]

    @property
    def graph(self) -> MultisliceGraph:
        """The slices, with the couplings by which cuts are judged: adaptive or categorical."""
        return self._graph

    @property
    def omega(self) -> float:
        """The strength of the couplings of :attr:`graph`: 1 if they are adaptive."""
        return self._omega

    @property
    def sketched(self) -> bool:
        """Whether the distances between the walks were approximated."""
        return self._sketched

    @property
    def heights(self) -> FloatArray:
        """The mean distance between the two clusters of each merge, in the order of merging."""
        return self._merges.heights.copy()

    def modularities(self, resolution: Resolution = 1) -> FloatArray:
        """Return the modularity of the cuts after 0, 1, 2, ... merges."""
        objective = Objective(self._graph, resolution, self._omega)
        gains = 2 * self._merges.weights - self._null_gains @ objective.coefficients()
        total = total_weight(self._graph, self._omega) or 1
        return np.cumsum(np.append(objective.value(np.arange(self._size)), gains / total))

    def cut(self, resolution: Resolution = 1, *, n_communities: int | None = None) -> LartPartition:
        """Return the cut of highest modularity, or the one with `n_communities` communities.

        Among cuts of equal modularity it is the finest.
        """
        if n_communities is None:
            values = self.modularities(resolution)
            return self._after(int(np.argmax(values >= values.max() - _TIE)), resolution)
        fewest = self._size - len(self._merges.pairs)
        if not fewest <= check_count("n_communities", n_communities) <= self._size:
            raise ValueError(
                f"n_communities must be from {fewest:,} (the connected parts) to {self._size:,} "
                f"(the node-slices), not {n_communities}"
            )
        return self._after(self._size - n_communities, resolution)

    def cuts(self) -> Iterator[LartPartition]:
        """Yield every cut, from the coarsest to the finest, as input for :func:`champ`."""
        return (self._after(count, 1) for count in range(len(self._merges.pairs), -1, -1))

    def _after(self, n_merges: int, resolution: Resolution) -> LartPartition:
        labels: IntArray = np.arange(self._size)
        low, high = self._merges.pairs[:n_merges].T
        labels[low] = high
        for _ in range(int(n_merges).bit_length()):
            labels = labels[labels]
        return LartPartition(
            Objective(self._graph, resolution, self._omega), labels, self._sketched
        )

    def to_linkage(self, *, monotonic: bool = False) -> FloatArray:
        """Return the merges as a SciPy linkage matrix, whose leaves are ``graph.node_slices``.

        SciPy needs one tree, so unconnected parts are joined last, above all other heights.

        Parameters
        ----------
        monotonic : bool
            A merge can be lower than an earlier one, since only linked clusters merge. If true,
            it is raised to just above that, so that ``fcluster`` gives the cuts of :meth:`cut`.
        """
        pairs, heights = self._merges.pairs.tolist(), self._merges.heights.tolist()
        roots = np.setdiff1d(np.arange(self._size), self._merges.pairs[:, 0]).tolist()
        pairs += [[root, roots[-1]] for root in roots[:-1]]
        heights += [1.1 * max(heights, default=0) or 1] * (len(pairs) - len(heights))
        ids, sizes = list(range(self._size)), [1] * self._size
        linkage = np.empty((len(pairs), 4))
        for step, ((low, high), height) in enumerate(zip(pairs, heights, strict=True)):
            if monotonic and step:
                height = max(height, np.nextafter(linkage[step - 1, 2], np.inf))
            sizes[high] += sizes[low]
            linkage[step] = (*sorted((ids[low], ids[high])), height, sizes[high])
            ids[high] = self._size + step
        return linkage

    def __repr__(self) -> str:
        return (
            f"<LartHierarchy: {counted(len(self._merges.pairs), 'merge')} of "
            f"{counted(self._size, 'node-slice')} ({self._graph.coupling.kind} couplings)"
            f"{', from a sketch' * self._sketched}>"
        )

    def _repr_html_(self) -> str:
        facts = {
            "node-slices": f"{self._size:,}",
            "merges": f"{len(self._merges.pairs):,}",
            "couplings": self._graph.coupling.kind,
            "distances": "sketched" if self._sketched else "exact",
        }
        cuts = map(self.cut, (0.25, 0.5, 1, 2, 4))
        rows = ((f"{cut.resolution:g}", len(cut), f"{cut.modularity:.4f}") for cut in cuts)
        return html_view("LartHierarchy", facts, ("resolution", "communities", "modularity"), rows)


def merges_of(hierarchy: LartHierarchy) -> Merges:
    """Return the merges of a hierarchy, from which its constructor makes it again."""
    return hierarchy._merges  # noqa: SLF001
