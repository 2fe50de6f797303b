"""Communities of the graph that sums all slices."""

import numpy as np
from scipy import sparse

from ..graph.build.graphs import as_multislice
from ..graph.multislice import MultisliceGraph, graph_from_stack, stack_of
from ..graph.stack import Stack, entry_rows
from ..partition import Partition, partition_of
from ..quality.objective import Objective
from ..support.checks import check_number
from ..support.types import GraphLike, Seed
from .leiden import leiden_communities


def aggregate_communities(
    M: GraphLike,
    *,
    resolution: float = 1,
    seed: Seed = None,
    n_runs: int = 1,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Partition:
    """Return the Leiden communities of the summed slices, the same in every slice.

    Use this as a baseline, to see what is found when the differences between slices are ignored.
    The sum is directed if any slice is, and weights of opposite sign cancel. The arguments are
    those of :func:`leiden_communities`, with one `resolution` for the sum. The result's
    ``modularity`` is that of `M`, at ``omega=1``.

    Examples
    --------
    >>> M = ms.multiplex([nx.Graph(["ab", "xy"]), nx.Graph(["bc", "ca", "yz", "zx"])])
    >>> [sorted(nodes) for nodes in ms.aggregate_communities(M, seed=1).slice(1)]
    [['a', 'b', 'c'], ['x', 'y', 'z']]
    """
    M, resolution = as_multislice(M), check_number("resolution", resolution)
    found = leiden_communities(
        _summed(M),
        resolution=resolution,
        seed=seed,
        n_runs=n_runs,
        n_jobs=n_jobs,
        progress=progress,
    )
    return partition_of(Objective(M, resolution), found.membership[M.node_index])


def _summed(M: MultisliceGraph) -> MultisliceGraph:
    adjacency, size = stack_of(M).adjacency, len(M.nodes)
    ends = M.node_index[entry_rows(adjacency)], M.node_index[adjacency.indices]
    stack = Stack(
        nodes=M.nodes,
        slices=(0,),
        node_index=np.arange(size),
        offsets=np.array([0, size]),
        adjacency=sparse.csr_array((adjacency.data, ends), shape=(size, size)),
        directed=np.array([M.is_directed()]),
    )
    return graph_from_stack(stack, "ordinal")
