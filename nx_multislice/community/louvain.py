"""The Louvain algorithm."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..engine.search.iterations import louvain
from ..graph.build.graphs import as_multislice
from ..partition import Partition
from ..quality.objective import Objective
from ..support.checks import check_choice
from ..support.types import Communities, GraphLike, Resolution, Seed
from .kernighan_lin import REFINEMENTS, refined
from .optimisation import Optimisation


def louvain_communities(
    M: GraphLike,
    *,
    resolution: Resolution = 1,
    omega: float = 1,
    null_model: str = "configuration",
    negative_resolution: Resolution | None = None,
    seed: Seed = None,
    n_iterations: int | None = None,
    n_runs: int = 1,
    n_jobs: int | None = None,
    initial: Communities = None,
    fixed: Iterable[Any] | None = None,
    min_community_size: int | None = None,
    max_community_size: int | None = None,
    refine: str | None = None,
    progress: bool = True,
) -> Partition:
    """Return a partition of high multislice modularity, by the Louvain algorithm.

    An iteration moves single node-slices as long as that raises modularity, contracts each
    community to a node, and repeats on the smaller graph. A node picks among its improving moves at
    random, weighted by gain. Each iteration starts from the result of the last.
    :func:`leiden_communities` usually reaches higher modularity.

    Parameters
    ----------
    M : MultisliceGraph or graph
        A plain graph counts as one slice.
    resolution, omega, null_model, negative_resolution
        The objective, as for :func:`modularity`.
    seed, n_iterations, n_runs, n_jobs, initial, fixed, progress
        As for :func:`leiden_communities`.
    min_community_size, max_community_size
        As for :func:`leiden_communities`.
    refine : {None, "kernighan-lin"}
        Whether :func:`kernighan_lin_refine` follows, within `fixed` and the limits on size.

    Returns
    -------
    Partition

    References
    ----------
    V. D. Blondel, J.-L. Guillaume, R. Lambiotte and E. Lefebvre, "Fast unfolding of communities
    in large networks", Journal of Statistical Mechanics, P10008 (2008).

    Examples
    --------
    >>> ms.louvain_communities(nx.barbell_graph(3, 0), seed=0).slice(0)
    [{0, 1, 2}, {3, 4, 5}]
    """
    check_choice("refine", refine, REFINEMENTS)
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    task = Optimisation(
        objective, seed, n_iterations, initial, fixed, min_community_size, max_community_size
    )
    problem, labels = task.best(louvain, n_runs, n_jobs, progress)
    return task.partition(refined(problem.level, labels, progress) if refine else labels)


def louvain_partitions(
    M: GraphLike,
    *,
    resolution: Resolution = 1,
    omega: float = 1,
    null_model: str = "configuration",
    negative_resolution: Resolution | None = None,
    seed: Seed = None,
    n_iterations: int | None = None,
    initial: Communities = None,
    fixed: Iterable[Any] | None = None,
    min_community_size: int | None = None,
    max_community_size: int | None = None,
) -> Iterator[Partition]:
    """Yield the partition after each level of the Louvain algorithm that improves it.

    The arguments are those of :func:`louvain_communities`, which returns the last of these. With
    ``n_iterations=1`` they form a hierarchy: each merges communities of the one before.

    Examples
    --------
    >>> levels = ms.louvain_partitions(nx.karate_club_graph(), n_iterations=1, seed=0)
    >>> counts = [len(P) for P in levels]
    >>> counts == sorted(counts, reverse=True)
    True
    """
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    task = Optimisation(
        objective, seed, n_iterations, initial, fixed, min_community_size, max_community_size
    )
    return task.partitions(louvain)
