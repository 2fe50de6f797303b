"""The benchmark of Bazzi et al.: dependent partitions, and slices with broad degrees."""

import numpy as np

from ..graph.multislice import MultisliceGraph
from ..graph.stack import edge_matrix
from ..partition import Partition
from ..support.checks import (
    MAX_SLICES,
    check_choice,
    check_count,
    check_memory,
    check_number,
    check_share,
    check_slice_count,
)
from ..support.seeds import as_generator
from ..support.types import FloatArray, IntArray, Seed, Sparse
from .blocks import PEAK_BYTES_PER_LINK, with_truth

_UPDATES = 200  # passes over the layers of a multiplex, which copy from each other
_REDRAWS = 30  # of edges that were loops or repeats


def benchmark(
    n_nodes: int = 150,
    n_slices: int = 20,
    n_groups: int = 5,
    *,
    coupling: str = "ordinal",
    p_copy: float = 0.95,
    mixing: float = 0.4,
    concentration: float = 1,
    exponent: float = 2,
    min_degree: float = 3,
    max_degree: float = 30,
    seed: Seed = None,
    max_slices: int = MAX_SLICES,
    max_memory: float | None = None,
) -> tuple[MultisliceGraph, Partition]:
    """Return a temporal or multiplex benchmark network, and its true partition.

    Use this to test a method on groups of unequal size and nodes of unequal degree. Each node's
    label is copied from a coupled slice, or else drawn at random, with group proportions that are
    themselves drawn for each slice. Each slice is then a degree-corrected block model without loops
    or repeated edges.

    Parameters
    ----------
    n_nodes, n_slices, n_groups : int
        Nodes and slices are named 0, 1, 2, ... Every node is in every slice. A group may be empty.
    coupling : {"ordinal", "categorical"}
        Whether a label is copied from the slice before, or from any other layer.
    p_copy : float
        The chance that a label is copied.
    mixing : float
        The fraction μ of edges that are placed without regard to the groups. At 1 the slices are
        random.
    concentration : float
        The parameter of the Dirichlet distribution of the group proportions. Higher values give
        groups of more equal size.
    exponent, min_degree, max_degree : float
        Expected degrees, drawn afresh in each slice, have a density proportional to
        ``k ** -exponent`` between the two limits. A group too small for its edges gets fewer.
    seed, max_slices, max_memory
        As for :func:`planted_temporal`.

    References
    ----------
    M. Bazzi, L. G. S. Jeub, A. Arenas, S. D. Howison and M. A. Porter, "A framework for the
    construction of generative models for mesoscale structure in multilayer networks", Physical
    Review Research 2, 023100 (2020).

    Examples
    --------
    >>> M, truth = ms.generators.benchmark(200, 6, 4, coupling="categorical", seed=1)
    >>> truth.to_array().shape, len(truth), M.coupling.kind
    ((200, 6), 4, 'categorical')
    """
    n_nodes, n_slices = check_count("n_nodes", n_nodes), check_count("n_slices", n_slices)
    n_groups = check_count("n_groups", n_groups)
    check_choice("coupling", coupling, ("ordinal", "categorical"))
    check_slice_count(n_slices, max_slices)
    p_copy, mixing = check_share("p_copy", p_copy), check_share("mixing", mixing)
    concentration = check_number("concentration", concentration, positive=True)
    exponent = check_number("exponent", exponent)
    low = check_number("min_degree", min_degree, positive=True)
    high = check_number("max_degree", max_degree, positive=True)
    if low > high:
        raise ValueError(f"min_degree is {low:g}, which is above max_degree={high:g}")
    if n_groups > n_nodes:
        raise ValueError(f"n_groups is {n_groups}, but there are only {n_nodes} nodes")
    mean = _degrees(np.linspace(0, 1, 1001), exponent, low, high).mean()
    links = n_nodes * n_slices * (mean / 2 + 1)
    check_memory(PEAK_BYTES_PER_LINK * links, "this benchmark graph", max_memory)

    rng = as_generator(seed)
    shares = rng.dirichlet(np.full(n_groups, concentration), n_slices)
    labels = _labels(shares, n_nodes, p_copy, coupling == "ordinal", rng)
    matrices = (
        _slice(row, _degrees(rng.random(n_nodes), exponent, low, high), mixing, rng)
        for row in labels
    )
    return with_truth(matrices, labels, coupling)


def _labels(
    shares: FloatArray, n_nodes: int, p_copy: float, ordinal: bool, rng: np.random.Generator
) -> IntArray:
    """Return labels as slices × nodes."""
    n_slices, nodes, limits = len(shares), np.arange(n_nodes), shares.cumsum(axis=1)[:, :-1]
    labels = np.array([np.searchsorted(row, rng.random(n_nodes)) for row in limits])
    if n_slices == 1:
        return labels
    for number in range(1, n_slices) if ordinal else np.tile(np.arange(n_slices), _UPDATES):
        source = number - (1 if ordinal else rng.integers(1, n_slices, n_nodes))
        fresh = np.searchsorted(limits[number], rng.random(n_nodes))
        labels[number] = np.where(rng.random(n_nodes) < p_copy, labels[source, nodes], fresh)
    return labels


def _degrees(quantiles: FloatArray, exponent: float, low: float, high: float) -> FloatArray:
    """Return the quantiles of a truncated power law."""
    if abs(power := 1 - exponent) < 1e-9:
        return np.asarray(low * (high / low) ** quantiles)
    mixed = 1 - quantiles + quantiles * max((high / low) ** power, 1e-300)
    return np.asarray(np.minimum(low * mixed ** (1 / power), high))


def _slice(
    groups: IntArray, degrees: FloatArray, mixing: float, rng: np.random.Generator
) -> Sparse:
    """Return one adjacency matrix. A loop or repeat is drawn again between the same two groups."""
    size, order = len(groups), np.argsort(groups, kind="stable")
    reach, volumes = np.cumsum(degrees[order]), np.bincount(groups, degrees)
    starts, count = np.cumsum(volumes) - volumes, rng.poisson(degrees.sum() / 2)
    ends = rng.choice(len(volumes), (2, count), p=volumes / volumes.sum())
    ends[1] = np.where(rng.random(count) < mixing, ends[1], ends[0])
    edges = np.empty(0, dtype=np.int64)
    for _ in range(_REDRAWS):
        places = np.searchsorted(reach, starts[ends] + rng.random(ends.shape) * volumes[ends])
        first, second = np.sort(order[np.minimum(places, size - 1)], axis=0)
        keys, drawn = np.unique(first * size + second, return_index=True)
        new = (first != second)[drawn] & ~np.isin(keys, edges)
        edges, ends = np.append(edges, keys[new]), np.delete(ends, drawn[new], axis=1)
        if not ends.size:
            break
    return edge_matrix(size, edges // size, edges % size, np.ones(len(edges)), mirrored=True)
