"""Alternating optimisation and estimation until the parameters settle."""

import math
from dataclasses import dataclass

from ...community.leiden import leiden_communities
from ...graph.build.graphs import as_multislice
from ...partition import Partition
from ...quality.coefficients import coefficients_of
from ...quality.planted import Estimate, Estimator
from ...support.checks import check_count, check_number
from ...support.display import progress_bar
from ...support.seeds import as_generator
from ...support.types import GraphLike, Seed


@dataclass(frozen=True)
class FixedPoint:
    """Where :func:`iterate_parameters` ended.

    Attributes
    ----------
    partition : Partition
        The last partition, carrying the settings at which it was found.
    estimate : Estimate
        The parameters that it implies.
    converged : bool
        Whether the two agree. It is false if the steps ran out, or if the estimate is undefined
        or negative.
    path : tuple of (float, float)
        The resolution and omega of each step.
    """

    partition: Partition
    estimate: Estimate
    converged: bool
    path: tuple[tuple[float, float], ...]

    @property
    def resolution(self) -> float:
        """The last resolution."""
        return self.path[-1][0]

    @property
    def omega(self) -> float:
        """The last omega."""
        return self.path[-1][1]


def iterate_parameters(
    M: GraphLike,
    *,
    resolution: float = 1,
    omega: float = 1,
    null_model: str = "configuration",
    model: str | None = None,
    tolerance: float = 1e-3,
    max_steps: int = 30,
    max_omega: float = 1000,
    n_runs: int = 1,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> FixedPoint:
    """Optimise and estimate in turn, until a partition implies the parameters that gave it.

    A network can have several fixed points, so the result may depend on the start. Each step
    keeps the last partition unless it finds a better one, so that random differences between runs
    cannot prevent convergence.

    Parameters
    ----------
    M : MultisliceGraph or graph
    resolution, omega : float
        Where to start. Without couplings, `omega` stays as it is.
    null_model, model
        As for :func:`estimate_parameters`.
    tolerance : float
        The relative change in both parameters below which they have settled.
    max_steps : int
        The most steps.
    max_omega : float
        The cap on omega, whose estimate is infinite if no label changes between slices.
    n_runs, seed, n_jobs
        For :func:`leiden_communities` at each step.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    References
    ----------
    A. R. Pamfil, S. D. Howison, R. Lambiotte and M. A. Porter, SIAM J. Math. Data Sci. 1, 667
    (2019).

    Examples
    --------
    >>> found = ms.iterate_parameters(nx.barbell_graph(3, 0), seed=0)
    >>> found.converged, round(found.resolution, 3), len(found.partition)
    (True, 0.797, 2)
    """
    M = as_multislice(M)
    point = check_number("resolution", resolution), check_number("omega", omega)
    tolerance, max_omega = (
        check_number("tolerance", tolerance),
        check_number("max_omega", max_omega),
    )
    estimator, rng = Estimator(M, null_model, model), as_generator(seed)
    path: list[tuple[float, float]] = []
    starts: list[Partition | None] = [None]

    def optimise(start: Partition | None) -> Partition:
        return leiden_communities(
            M,
            resolution=point[0],
            omega=point[1],
            null_model=null_model,
            initial=start,
            n_runs=n_runs,
            seed=rng,
            n_jobs=n_jobs,
            progress=False,
        )

    with progress_bar("iterating", None, progress, unit=" steps") as advance:
        for _ in range(check_count("max_steps", max_steps)):
            path.append(point)
            best = max(map(optimise, starts), key=lambda partition: partition.modularity)
            coefficients = coefficients_of(M, null_model, best.membership[None].copy())[0]
            estimate, starts = estimator(coefficients, len(best)), [best, None]
            is_coupled = M.number_of_couplings() > 0
            point = estimate.resolution, min(estimate.omega, max_omega) if is_coupled else point[1]
            converged = all(
                math.isclose(new, old, rel_tol=tolerance)
                for new, old in zip(point, path[-1], strict=True)
            )
            if converged or not all(value >= 0 for value in point):
                break
            advance(1)
    return FixedPoint(best, estimate, converged, tuple(path))
