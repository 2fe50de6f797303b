"""Locally adaptive random transitions: shared and layer-specific communities from random walks."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from .._checks import check_count, check_memory, check_number
from .._display import counted, html_view, progress_bar
from .._types import FloatArray, GraphLike, IntArray, Resolution, Sparse
from ..engine.linkage import Clusters, Merges, merge
from ..graph.adapters import as_multislice
from ..graph.coupling import adaptive
from ..graph.multislice import MultisliceGraph
from ..partition import Partition
from ..quality.null_models import null_model_of
from ..quality.objective import Objective, check_resolution, total_weight
from ._walks import scratch_bytes, walk_distances

_MERGES_PER_CALL = 1000
_TIE = 1e-12


class LartHierarchy:
    """The merges that LART made, from which any cut is cheap. :func:`lart_hierarchy` builds it.

    Examples
    --------
    >>> H = ms.lart_hierarchy(ms.multiplex([nx.barbell_graph(4, 0)] * 2))
    >>> H.cut().sizes, len(H.cut(resolution=0.01)), len(H.cut(n_communities=5))
    (array([8, 8]), 1, 5)
    """

    def __init__(self, graph: MultisliceGraph, omega: float, merges: Merges) -> None:
        self._graph, self._omega, self._merges = graph, omega, merges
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
    def heights(self) -> FloatArray:
        """The mean distance between the two clusters of each merge, in the order of merging."""
        return self._merges.heights.copy()

    def modularities(self, resolution: Resolution = 1) -> FloatArray:
        """Return the modularity of the cuts after 0, 1, 2, ... merges."""
        objective = Objective(self._graph, resolution, self._omega)
        gains = 2 * self._merges.weights - self._null_gains @ objective.coefficients()
        total = total_weight(self._graph, self._omega) or 1
        return np.cumsum(np.append(objective.value(np.arange(self._size)), gains / total))

    def cut(self, resolution: Resolution = 1, *, n_communities: int | None = None) -> Partition:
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

    def cuts(self) -> Iterator[Partition]:
        """Yield every cut, from the coarsest to the finest, as input for :func:`champ`."""
        return (self._after(count, 1) for count in range(len(self._merges.pairs), -1, -1))

    def _after(self, n_merges: int, resolution: Resolution) -> Partition:
        labels: IntArray = np.arange(self._size)
        low, high = self._merges.pairs[:n_merges].T
        labels[low] = high
        for _ in range(int(n_merges).bit_length()):
            labels = labels[labels]
        return Partition._from_labels(Objective(self._graph, resolution, self._omega), labels)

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
            f"{counted(self._size, 'node-slice')} ({self._graph.coupling.kind} couplings)>"
        )

    def _repr_html_(self) -> str:
        facts = {
            "node-slices": f"{self._size:,}",
            "merges": f"{len(self._merges.pairs):,}",
            "couplings": self._graph.coupling.kind,
        }
        cuts = map(self.cut, (0.25, 0.5, 1, 2, 4))
        rows = ((f"{cut.resolution:g}", len(cut), f"{cut.modularity:.4f}") for cut in cuts)
        return html_view("LartHierarchy", facts, ("resolution", "communities", "modularity"), rows)


def lart_communities(
    M: GraphLike,
    *,
    resolution: Resolution = 1,
    steps: int | None = None,
    epsilon: float = 1,
    omega: float | None = None,
    max_memory: float | None = None,
    progress: bool = True,
) -> Partition:
    r"""Return communities that some layers share, and those of one layer, by random walks.

    A walker changes layer readily where a node has the same neighbours in both. Node-slices from
    which walks end alike are merged by average linkage, and the hierarchy is cut where modularity
    is highest. No random numbers are drawn. Memory is quadratic in the node-slices, and time cubic.

    Parameters
    ----------
    M : MultisliceGraph or graph
        Undirected slices without negative weights. LART couples all copies of a node itself, and
        does not use the couplings of `M`.
    resolution : float, or list or dict of float
        The resolution of the modularity that picks the cut, for all slices or for each.
    steps : int, optional
        The length of the walks, by default three times the number of slices.
    epsilon : float
        Above 0 and at most 1. It is added as a loop to each node-slice, and to each coupling.
    omega : float, optional
        One weight for all couplings. By default node :math:`i` is coupled between slices :math:`k`
        and :math:`l` with :math:`\sum_j \min(A_{ijk}, A_{ijl})`, its common neighbours.
    max_memory : float, optional
        Work that needs more bytes is refused. The default is half the machine's memory.
    progress : bool
        Whether long work shows a progress bar.

    Returns
    -------
    Partition
        Its ``shared`` and ``specific`` tell the slices of each community. Its ``graph`` and
        ``modularity`` have LART's couplings.

    References
    ----------
    Z. Kuncheva and G. Montana, "Community detection in multiplex networks using locally adaptive
    random walks", ASONAM 2015.

    Examples
    --------
    >>> G = nx.barbell_graph(4, 0)
    >>> ms.lart_communities(ms.multiplex({"work": G, "lunch": G})).slice("work")
    [{0, 1, 2, 3}, {4, 5, 6, 7}]
    """
    M = as_multislice(M)
    resolution = check_resolution(M, "resolution", resolution)
    return lart_hierarchy(
        M, steps=steps, epsilon=epsilon, omega=omega, max_memory=max_memory, progress=progress
    ).cut(resolution)


def lart_hierarchy(
    M: GraphLike,
    *,
    steps: int | None = None,
    epsilon: float = 1,
    omega: float | None = None,
    max_memory: float | None = None,
    progress: bool = True,
) -> LartHierarchy:
    """Return all of LART's merges, to cut at any resolution or number of communities.

    The arguments are those of :func:`lart_communities`.

    Examples
    --------
    >>> ms.lart_hierarchy(ms.multiplex([nx.barbell_graph(4, 0)] * 2))
    <LartHierarchy: 15 merges of 16 node-slices (adaptive couplings)>
    """
    M = as_multislice(M)
    M._stack.require_undirected_unsigned("LART")
    steps = 3 * len(M.slices) if steps is None else check_count("steps", steps)
    if check_number("epsilon", epsilon, positive=True) > 1:
        raise ValueError(f"epsilon must be above 0 and at most 1, not {epsilon}")
    strength = 1.0 if omega is None else check_number("omega", omega)
    size = M.number_of_node_slices()
    check_memory(_peak_bytes(M), f"LART on {size:,} node-slices", max_memory)

    copies = M.with_coupling("categorical", max_couplings=size**2)
    graph = M.with_coupling(adaptive(), max_couplings=size**2) if omega is None else copies
    supra = graph.supra_adjacency(strength)
    walk = supra + epsilon * (copies._couplings + sparse.eye_array(size))
    merges = _merge(walk_distances(M._stack, walk, steps, progress), walk, supra, progress)
    return LartHierarchy(graph, strength, merges)


def _peak_bytes(M: MultisliceGraph) -> int:
    """Count two square matrices of floats and one of flags, scratch, and the sparse matrices."""
    size = M.number_of_node_slices()
    entries = M._stack.adjacency.nnz + int(np.square(np.bincount(M.node_index)).sum())
    return 17 * size**2 + scratch_bytes(size) + 100 * int(entries)


def _merge(distances: FloatArray, links: Sparse, weights: Sparse, progress: bool) -> Merges:
    size = len(distances)
    clusters = Clusters(
        distances,
        links.astype(bool).toarray(),
        weights.toarray(),
        sizes=np.ones(size, dtype=np.int64),
        nearest=np.arange(size),
        bounds=np.full(size, -1.0),
    )
    merges = Merges(np.empty((size, 2), dtype=np.int64), np.empty(size), np.empty(size))
    done = 0
    with progress_bar("LART: merging", size, progress, "merge") as advance:
        while (reached := merge(clusters, merges, done, done + _MERGES_PER_CALL)) > done:
            advance(reached - done)
            done = reached
    return Merges(merges.pairs[:done], merges.heights[:done], merges.weights[:done])
