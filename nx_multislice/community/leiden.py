"""The Leiden algorithm, with steps across slices."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from ..engine.search.iterations import leiden
from ..graph.build.graphs import as_multislice
from ..partition import Partition, partition_of
from ..quality.objective import Objective
from ..support.checks import check_choice, check_count, check_jobs
from ..support.display import progress_bar
from ..support.rng import new_state
from ..support.types import Communities, GraphLike, Resolution, Seed
from .optimisation import Optimisation


def leiden_communities(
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
    engine: str = "native",
    progress: bool = True,
) -> Partition:
    """Return a partition of high multislice modularity. This is the method to try first.

    An iteration is a pass of the Leiden algorithm, followed by steps that plain Leiden lacks: it
    matches labels across slices by optimal assignment, moves whole (community, slice) pieces, and
    moves a node in many slices at once. A run also tries a start from the summed slices, which
    finds groups that no single slice shows. On one large slice, the default also looks for groups
    within each community. Unless weights are negative, node-slices are fixed or
    `min_community_size` is set, every community is connected through edges and couplings.

    Parameters
    ----------
    M : MultisliceGraph or graph
        A plain graph counts as one slice.
    resolution, omega, null_model, negative_resolution
        The objective, as for :func:`modularity`. With ``omega=math.inf``, coupled copies of a node
        share one label.
    seed : int, NumPy generator or random.Random, optional
        One seed gives one result, whatever `n_jobs` is.
    n_iterations : int, optional
        The most iterations in a run. By default a run stops when more iterations would gain little.
        With -1 it goes on until nothing improves.
    n_runs : int
        The number of independent runs. Their results are recombined into one that is at least as
        good as each. With `initial`, every second run starts afresh.
    n_jobs : int, optional
        The number of threads, by default one for each core. -2 leaves one core free. A single run
        uses up to four, if the graph is large.
    initial : partition, optional
        The partition to start from, in any form that :func:`modularity` takes. Node-slices that it
        leaves out start on their own, and those that the graph lacks are ignored, so the partition
        of an earlier window will do.
    fixed : iterable of (node, slice), or boolean mask, optional
        Node-slices that stay together, or apart, as in `initial`. Others may still join them.
    min_community_size : int, optional
        The fewest node-slices in a community. Smaller ones are merged into the community where
        modularity drops least.
    max_community_size : int, optional
        The most node-slices in a community. Larger communities of `initial` are dissolved.
    engine : {"native", "leidenalg"}
        ``"leidenalg"`` optimises the same objective through that package, to cite or cross-check.
        It is far slower, and keeps the best of `n_runs` made one after the other.
    progress : bool
        Whether long work shows a bar on a terminal or in a notebook.

    Returns
    -------
    Partition

    References
    ----------
    V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing
    well-connected communities", Scientific Reports 9, 5233 (2019).

    Examples
    --------
    >>> G = nx.barbell_graph(3, 0)
    >>> P = ms.leiden_communities(ms.temporal([G, G]), omega=1, seed=0)
    >>> P
    <Partition: 2 communities of 12 node-slices (sizes 6, 6), modularity 0.5500>
    >>> P.slice(1)
    [{0, 1, 2}, {3, 4, 5}]
    """
    check_choice("engine", engine, ("native", "leidenalg"))
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    task = Optimisation(
        objective, seed, n_iterations, initial, fixed, min_community_size, max_community_size
    )
    if engine == "leidenalg":
        check_jobs(n_jobs)
        if task.min_size > 1 or objective.omega == math.inf:
            raise ValueError("min_community_size and an infinite omega need engine='native'")
        runs = _leidenalg_runs(task, check_count("n_runs", n_runs), progress)
        return max(runs, key=lambda partition: partition.modularity)
    return task.partition(task.best(leiden, n_runs, n_jobs, progress)[1])


def leiden_partitions(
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
    """Yield the partition after each level or step of the Leiden algorithm that improves it.

    The arguments are those of :func:`leiden_communities`, which returns the last of these.

    Examples
    --------
    >>> values = [P.modularity for P in ms.leiden_partitions(nx.karate_club_graph(), seed=0)]
    >>> values == sorted(values)
    True
    """
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    task = Optimisation(
        objective, seed, n_iterations, initial, fixed, min_community_size, max_community_size
    )
    return task.partitions(leiden)


def _leidenalg_runs(task: Optimisation, n_runs: int, progress: bool) -> Iterator[Partition]:
    from .leidenalg_engine import optimise_with_leidenalg

    with progress_bar("optimising", n_runs, progress) as advance:
        for run in range(n_runs):
            labels = optimise_with_leidenalg(
                task.objective,
                entropy=int(new_state(task.entropy, run)[0]),
                n_iterations=task.n_iterations,
                initial=task.initial,
                fixed=task.fixed,
                max_community_size=task.max_size,
            )
            advance(1)
            yield partition_of(task.objective, labels)
