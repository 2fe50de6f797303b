"""Walktrap in each slice, with similar communities merged across slices."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.special import entr

from ..graph import coupling
from ..graph.build.graphs import as_multislice
from ..graph.multislice import MultisliceGraph, core_of, stack_of
from ..partition import Partition, partition_of
from ..quality.objective import Objective
from ..support.checks import check_choice, check_count, check_number
from ..support.display import progress_bar
from ..support.types import FloatArray, GraphLike, IntArray, Sparse


def walktrap_communities(
    M: GraphLike,
    *,
    steps: int = 4,
    merge: str = "overlap",
    threshold: float = 0.5,
    progress: bool = True,
) -> Partition:
    """Return igraph's Walktrap communities of each slice, merged across slices where alike.

    Two communities become one if their slices are coupled and their similarity is above
    `threshold`. A chain of such pairs becomes one community too. No random numbers are drawn.

    Parameters
    ----------
    M : MultisliceGraph or graph
        Undirected slices without negative weights.
    steps : int
        The length of the walks.
    merge : {"overlap", "nmi"}
        The similarity. ``"overlap"`` is the Jaccard index: the number of nodes in both communities,
        divided by the number in either. ``"nmi"`` is the normalised mutual information between
        being in the one and being in the other, over the nodes of the two slices; it is 0 if they
        share fewer nodes than by chance.
    threshold : float
        From 0 to 1. At 1 nothing is merged.
    progress : bool
        Whether long work shows a progress bar.

    References
    ----------
    P. Pons and M. Latapy, "Computing communities in large networks using random walks",
    J. Graph Algorithms Appl. 10, 191 (2006).

    Examples
    --------
    >>> M = ms.multiplex([nx.barbell_graph(4, 0)] * 2)
    >>> len(ms.walktrap_communities(M)), len(ms.walktrap_communities(M, threshold=1))
    (2, 4)
    """
    M, steps = as_multislice(M), check_count("steps", steps)
    check_choice("merge", merge, ("overlap", "nmi"))
    if check_number("threshold", threshold) > 1:
        raise ValueError(f"threshold must be from 0 to 1, not {threshold}")
    stack_of(M).require_undirected_unsigned("walktrap_communities")
    labels, count = np.empty(M.number_of_node_slices(), dtype=np.int32), 0
    with progress_bar("Walktrap", len(M.slices), progress, "slice") as advance:
        for span in map(stack_of(M).span, range(len(M.slices))):
            labels[span] = count + _walktrap(stack_of(M).adjacency[span, span], steps)
            count = int(labels[span].max(initial=count - 1)) + 1
            advance(1)
    alike = _similarities(M, labels, merge) > threshold
    merged = connected_components(alike, directed=False)[1]
    return partition_of(Objective(M), merged[labels])


def _walktrap(adjacency: Sparse, steps: int) -> IntArray:
    import igraph

    if not adjacency.nnz:
        return np.arange(adjacency.shape[0])
    edges = sparse.triu(adjacency)
    weights = np.where(edges.row == edges.col, edges.data / 2, edges.data)
    graph = igraph.Graph(adjacency.shape[0], np.column_stack([edges.row, edges.col]))
    return np.array(graph.community_walktrap(weights.tolist(), steps).as_clustering().membership)


def _similarities(M: MultisliceGraph, labels: IntArray, merge: str) -> Sparse:
    """Return the similarity of all communities that share a node and lie in coupled slices."""
    coupled = _summed_by(M.slice_index, core_of(M).couplings, len(M.slices)).sign()
    copies = core_of(
        M.with_coupling(coupling.slices(coupled), max_couplings=len(labels) ** 2)
    ).couplings
    sizes = np.bincount(labels)
    pairs = _summed_by(labels, copies, len(sizes)).tocoo()
    both, first, second = pairs.data, sizes[pairs.row], sizes[pairs.col]
    if merge == "overlap":
        pairs.data = both / (first + second - both)
    elif pairs.nnz:
        slice_of = M.slice_index[np.unique(labels, return_index=True)[1]]
        s, r, n_nodes = slice_of[pairs.row], slice_of[pairs.col], np.diff(stack_of(M).offsets)
        common = _summed_by(M.slice_index, copies, len(M.slices))[s, r]
        pairs.data = _nmi(both, first, second, n_nodes[s] + n_nodes[r] - common)
    return pairs


def _summed_by(groups: IntArray, matrix: Sparse, count: int) -> Sparse:
    entries = matrix.tocoo()
    ends = groups[entries.row], groups[entries.col]
    return sparse.csr_array((entries.data, ends), shape=(count, count))


def _nmi(both: FloatArray, first: IntArray, second: IntArray, total: FloatArray) -> FloatArray:
    """Return the NMI of pairs of subsets of `total` nodes, or 0 for less overlap than by chance."""
    apart = entr(np.array([first, total - first, second, total - second]) / total).sum(axis=0)
    cells = np.array([both, first - both, second - both, total - first - second + both])
    joint = entr(cells / total).sum(axis=0)
    ratio = np.divide(joint, apart, out=np.full(len(both), 0.5), where=apart > 0)
    return np.where(both * total >= first * second, np.minimum(2 - 2 * ratio, 1), 0)
