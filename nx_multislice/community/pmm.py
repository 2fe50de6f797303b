"""Principal modularity maximisation."""

from contextlib import suppress

import numpy as np
from scipy import linalg
from scipy.cluster.vq import ClusterError, kmeans2, vq
from scipy.sparse.linalg import LinearOperator, eigsh

from ..graph.build.graphs import as_multislice
from ..graph.multislice import MultisliceGraph, stack_of
from ..partition import Partition, partition_of
from ..quality.objective import Objective
from ..support.checks import check_count, check_memory
from ..support.display import progress_bar
from ..support.seeds import as_generator
from ..support.types import FloatArray, GraphLike, IntArray, Seed, Sparse
from .aggregate import aggregate_communities

_ROUNDING = 1e-9
_DENSE_UP_TO = 300  # nodes; smaller slices are solved faster as dense matrices


def pmm_communities(
    M: GraphLike,
    *,
    n_communities: int | None = None,
    n_features: int | None = None,
    seed: Seed = None,
    n_runs: int = 10,
    max_memory: float | None = None,
    progress: bool = True,
) -> Partition:
    """Return communities common to all slices, by principal modularity maximisation.

    Use this when all layers are noisy views of the same groups. The leading eigenvectors of each
    slice's modularity matrix serve as features of the nodes. The first ``n_communities - 1`` left
    singular vectors of all features give each node coordinates, which are scaled to unit length and
    clustered by k-means. A node has one community in all its slices.

    Parameters
    ----------
    M : MultisliceGraph or graph
        Undirected slices without negative weights. Couplings are not used.
    n_communities : int, optional
        By default, the number of communities of two nodes or more that
        :func:`aggregate_communities` finds. There are fewer if fewer nodes can be told apart.
    n_features : int, optional
        The most eigenvectors from each slice, by default ``n_communities - 1``. Only those with a
        positive eigenvalue count.
    seed : int, generator or None
    n_runs : int
        The number of runs of k-means, of which the one with the tightest clusters is kept.
    max_memory : float, optional
        Work that needs more bytes is refused. The default is half the machine's memory.
    progress : bool
        Whether long work shows a progress bar.

    References
    ----------
    L. Tang, X. Wang and H. Liu, "Uncovering groups via heterogeneous interaction analysis",
    ICDM 2009, 503.

    Examples
    --------
    >>> M = ms.multiplex([nx.barbell_graph(4, 0)] * 2)
    >>> ms.pmm_communities(M, n_communities=2, seed=1).slice(0)
    [{0, 1, 2, 3}, {4, 5, 6, 7}]
    """
    M, rng, n_runs = as_multislice(M), as_generator(seed), check_count("n_runs", n_runs)
    stack_of(M).require_undirected_unsigned("pmm_communities")
    if n_communities is None:
        n_communities = _count_of_aggregate(M, rng, progress)
    elif check_count("n_communities", n_communities) > len(M.nodes):
        raise ValueError(f"n_communities is {n_communities}, but there are {len(M.nodes)} nodes")
    n_features = n_communities - 1 if n_features is None else check_count("n_features", n_features)
    width = int(np.minimum(np.diff(stack_of(M).offsets), n_features).sum())
    check_memory(
        8 * len(M.nodes) * (4 * width + 8 * min(n_features, len(M.nodes))),
        f"PMM with {width:,} features (fewer with a lower n_features or n_communities)",
        max_memory,
    )

    labels: IntArray = np.zeros(len(M.nodes), dtype=np.int32)
    if n_communities > 1:
        places = _embed(_features(M, n_features, rng, progress), n_communities - 1)
        labels = _k_means(places, n_communities, n_runs, rng)
    return partition_of(Objective(M), labels[M.node_index])


def _count_of_aggregate(M: MultisliceGraph, rng: np.random.Generator, progress: bool) -> int:
    labels = np.empty(len(M.nodes), dtype=np.int32)
    labels[M.node_index] = aggregate_communities(M, seed=rng, progress=progress).membership
    return max(int(np.sum(np.bincount(labels) > 1)), 1)


def _features(
    M: MultisliceGraph, count: int, rng: np.random.Generator, progress: bool
) -> FloatArray:
    """Return the eigenvectors of all slices side by side, with 0 for absent nodes."""
    blocks = []
    with progress_bar("PMM", len(M.slices), progress, "slice") as advance:
        for span in map(stack_of(M).span, range(len(M.slices))):
            vectors = _leading_vectors(stack_of(M).adjacency[span, span], count, rng)
            blocks.append(np.zeros((len(M.nodes), vectors.shape[1])))
            blocks[-1][M.node_index[span]] = vectors
            advance(1)
    return np.hstack(blocks)


def _leading_vectors(adjacency: Sparse, count: int, rng: np.random.Generator) -> FloatArray:
    """Return up to `count` eigenvectors of the modularity matrix, with positive eigenvalues."""
    size = adjacency.shape[0]
    if not adjacency.nnz:
        return np.empty((size, 0))
    adjacency = adjacency / adjacency.sum(axis=1).max()
    degrees = adjacency.sum(axis=1)
    shares = degrees / degrees.sum()
    if size <= max(_DENSE_UP_TO, 4 * count):
        values, vectors = linalg.eigh(adjacency.toarray() - np.outer(degrees, shares))
    else:
        operator = LinearOperator(
            (size, size), lambda x: adjacency @ x - degrees * (shares @ x), dtype=float
        )
        values, vectors = eigsh(operator, count, which="LA", v0=rng.standard_normal(size))
    leading: FloatArray = vectors[:, -count:][:, values[-count:] > _ROUNDING]
    return leading


def _embed(features: FloatArray, dimensions: int) -> FloatArray:
    vectors, values, _ = np.linalg.svd(features, full_matrices=False)
    places = vectors[:, :dimensions][:, values[:dimensions] > _ROUNDING]
    lengths = np.linalg.norm(places, axis=1, keepdims=True)
    unit: FloatArray = np.divide(places, lengths, np.zeros_like(places), where=lengths > _ROUNDING)
    return unit


def _k_means(places: FloatArray, count: int, n_runs: int, rng: np.random.Generator) -> IntArray:
    """Return the labels of the tightest of several runs, each from a k-means++ start."""
    best, least = np.zeros(len(places), dtype=np.int32), np.inf
    for _ in range(n_runs if places.size else 0):
        centres = _spread_centres(places, count, rng)
        with suppress(ClusterError):  # a run that empties a cluster competes as it started
            centres = kmeans2(places, centres, iter=30, minit="matrix", missing="raise")[0]
        labels, distances = vq(places, centres)
        if distances @ distances < least:
            best, least = labels, distances @ distances
    return best


def _spread_centres(places: FloatArray, count: int, rng: np.random.Generator) -> FloatArray:
    """Draw a k-means++ start. Unlike SciPy's, it stops when no distinct place is left."""
    chosen: list[int] = []
    squares = np.full(len(places), 4.0)  # no two places are more than 2 apart
    while len(chosen) < count and squares.max() > _ROUNDING:
        chosen.append(rng.choice(len(places), p=squares / squares.sum()))
        squares = np.minimum(squares, np.square(places - places[chosen[-1]]).sum(axis=1))
    return places[chosen]
