"""Locally adaptive random transitions: shared and layer-specific communities from random walks."""

import numpy as np
from scipy import sparse

from ...graph.build.graphs import as_multislice
from ...graph.coupling import adaptive
from ...graph.multislice import core_of, stack_of
from ...quality.objective import check_resolution
from ...support.checks import check_count, check_memory, check_number
from ...support.display import progress_bar
from ...support.seeds import as_generator
from ...support.types import FloatArray, GraphLike, Resolution, Seed, Sparse
from .hierarchy import LartHierarchy, LartPartition
from .linkage import Clusters, Merges, merge
from .sketch import DIRECTIONS, walk_sketch
from .sketch_linkage import merge_sketch
from .walks import DENSE_SPEEDUP, scratch_bytes, walk_distances

_ALWAYS_EXACT = 6000  # node-slices
_MERGES_PER_CALL = 1000


def lart_communities(
    M: GraphLike,
    *,
    resolution: Resolution = 1,
    steps: int | None = None,
    epsilon: float = 1,
    omega: float | None = None,
    sketch: bool | None = None,
    seed: Seed = None,
    max_memory: float | None = None,
    progress: bool = True,
) -> LartPartition:
    r"""Return communities that some layers share, and those of one layer, by random walks.

    A walker changes layer readily where a node has the same neighbours in both. Node-slices (nodes
    in one layer) whose walks end in similar places are merged by average linkage, and the hierarchy
    is cut where modularity is highest. The exact form needs memory that is quadratic in the
    node-slices, so large networks are clustered from a sketch, which approximates the distances
    between the walks.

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
    sketch : bool, optional
        Whether to approximate. By default a network of up to 6,000 node-slices is treated exactly,
        and a larger one in the way that takes less work.
    seed : int or generator, optional
        For the sketch. Without it a fixed seed is used, so the result can be repeated.
    max_memory : float, optional
        Work that needs more bytes is refused. The default is half the machine's memory.
    progress : bool
        Whether long work shows a progress bar.

    Returns
    -------
    LartPartition
        Its ``shared`` and ``specific`` tell the slices of each community, and ``sketched`` whether
        it is approximate. Its ``graph`` and ``modularity`` have LART's couplings.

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
        M,
        steps=steps,
        epsilon=epsilon,
        omega=omega,
        sketch=sketch,
        seed=seed,
        max_memory=max_memory,
        progress=progress,
    ).cut(resolution)


def lart_hierarchy(
    M: GraphLike,
    *,
    steps: int | None = None,
    epsilon: float = 1,
    omega: float | None = None,
    sketch: bool | None = None,
    seed: Seed = None,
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
    stack_of(M).require_undirected_unsigned("LART")
    steps = 3 * len(M.slices) if steps is None else check_count("steps", steps)
    if check_number("epsilon", epsilon, positive=True) > 1:
        raise ValueError(f"epsilon must be above 0 and at most 1, not {epsilon}")
    strength = 1.0 if omega is None else check_number("omega", omega)
    if sketch not in (None, True, False):
        raise TypeError(f"sketch must be True, False or None, not {sketch!r}")
    rng, size = as_generator(0 if seed is None else seed), M.number_of_node_slices()
    entries = stack_of(M).adjacency.nnz + int(np.square(np.bincount(M.node_index)).sum())
    if sketch is None:
        sketch = _sketch_pays(size, len(M.slices), entries, steps)
    if sketch:
        need = 8 * size * DIRECTIONS * (len(M.slices) + 2) + 150 * entries
        check_memory(need, f"LART's sketch of {size:,} node-slices", max_memory)
    else:
        # Two square matrices of floats and one of flags, scratch, and the sparse matrices.
        need = 17 * size**2 + scratch_bytes(size) + 100 * entries
        check_memory(need, f"LART on {size:,} node-slices", max_memory, "Try sketch=True")

    copies = M.with_coupling("categorical", max_couplings=size**2)
    graph = M.with_coupling(adaptive(), max_couplings=size**2) if omega is None else copies
    supra = graph.supra_adjacency(strength)
    walk = supra + epsilon * (core_of(copies).couplings + sparse.eye_array(size))
    if sketch:
        points = walk_sketch(stack_of(M), walk, steps, rng, progress)
        merges = merge_sketch(points, M.slice_index, walk, supra, progress)
    else:
        merges = _merge(walk_distances(stack_of(M), walk, steps, progress), walk, supra, progress)
    return LartHierarchy(graph, strength, merges, sketched=bool(sketch))


def _sketch_pays(size: int, n_slices: int, entries: int, steps: int) -> bool:
    """Tell whether the exact form is slow, and the sketch faster, as with few and large slices."""
    work = entries * n_slices * DIRECTIONS * (steps + n_slices**2)
    return size > _ALWAYS_EXACT and work * DENSE_SPEEDUP < size**3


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
