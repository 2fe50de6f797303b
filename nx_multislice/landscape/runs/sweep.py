"""Runs over a grid or a list of points."""

from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np

from ...graph.build.graphs import as_multislice
from ...graph.inputs.convert import is_instance
from ...support.archive import PathLike
from ...support.checks import check_count, check_iterations, check_jobs, check_number
from ...support.display import progress_bar
from ...support.seeds import as_entropy
from ...support.types import FloatArray, GraphLike, Seed
from .box import PARAMETERS
from .checkpoint import Checkpoint
from .ensemble import Ensemble, ensemble_of
from .parallel import optimise, run_seed, runner
from .pool import Pool
from .table import RunTable


def sweep(
    M: GraphLike,
    *,
    resolution: float | Iterable[float] | None = None,
    omega: float | Iterable[float] | None = None,
    negative_resolution: float | Iterable[float] | None = None,
    points: Any = None,
    null_model: str = "configuration",
    n_runs: int = 1,
    n_iterations: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = True,
) -> Ensemble:
    """Run :func:`leiden_communities` at every point of a grid or a list.

    Runs go through joblib: on threads by default, and on a Dask cluster within
    ``joblib.parallel_config(backend="dask")``.

    Parameters
    ----------
    M : MultisliceGraph or graph
    resolution, omega, negative_resolution : float or list of float, optional
        The values whose combinations make the grid; a tuple is a list here, not a range. The
        first two are 1 by default, and the last follows `resolution`.
    points : matrix or DataFrame, optional
        In place of a grid: rows ``(resolution, omega)`` or, for signed networks,
        ``(resolution, omega, negative_resolution)``. A DataFrame has columns of those names.
    null_model : str
        As for :func:`modularity`.
    n_runs : int
        The number of runs at each point.
    n_iterations : int, optional
        As for :func:`leiden_communities`; -1 goes on until nothing improves.
    seed : int, NumPy generator or random.Random, optional
        One seed gives one result, whatever `n_jobs` and the backend are.
    n_jobs : int, optional
        The number of threads, by default that of ``joblib.parallel_config``, or one for each core.
    checkpoint : path, optional
        A file that keeps the finished runs. If the sweep is killed, the same call goes on from
        there and returns the same result. A file of another network or other settings is refused.
        If it holds runs of another release, they are kept, with an :class:`InputWarning`.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Examples
    --------
    >>> E = ms.sweep(nx.barbell_graph(3, 0), resolution=[0.1, 1, 2, 4], n_runs=2, seed=0)
    >>> E
    <Ensemble: 3 distinct partitions of 6 node-slices from 8 runs>
    >>> [len(P) for P in E], E.counts
    ([1, 2, 6], array([2, 4, 2]))
    """
    M = as_multislice(M)
    grid = _read_points(points, resolution, omega, negative_resolution)
    n_runs, entropy = check_count("n_runs", n_runs), as_entropy(seed)
    n_iterations = check_iterations(n_iterations)
    check_jobs(n_jobs)
    pool, file = Pool(M), None
    if checkpoint is not None:
        settings = {"null_model": null_model, "n_runs": n_runs, "n_iterations": n_iterations}
        file = Checkpoint(checkpoint, pool, grid, settings)
        entropy = file.resume(entropy, any_seed=seed is None)

    def receive(result: tuple[bytes, list[float]]) -> None:
        pool.add(*result)
        if file is not None:
            file.write_if_due()

    remaining = range(len(pool.runs), n_runs * len(grid))
    calls = (
        (grid[number % len(grid)], null_model, n_iterations, run_seed(entropy, number))
        for number in remaining
    )
    try:
        with (
            progress_bar("sweeping", len(remaining), progress) as advance,
            runner(M, len(remaining), n_jobs, advance) as run,
        ):
            run(optimise, calls, receive)
    finally:
        if file is not None:
            file.write()
    return ensemble_of(RunTable.from_pool(pool, null_model))


def _read_points(points: Any, *axes: Any) -> FloatArray:
    """Return the listed points, or those of the grid whose axes follow `PARAMETERS`."""
    defaults = (1.0, 1.0, np.nan)
    if points is None:
        return np.array(list(product(*map(_read_values, PARAMETERS, axes, defaults))))
    if any(axis is not None for axis in axes):
        raise ValueError("give either points or the values of a grid, not both")
    if is_instance(points, "pandas", "DataFrame"):
        if not {"resolution", "omega"} <= set(points.columns):
            raise ValueError("a table of points needs the columns resolution and omega")
        points = points[[name for name in PARAMETERS if name in points.columns]].to_numpy()
    rows = []
    for point in points:
        if not isinstance(point, tuple | list | np.ndarray) or len(point) not in (2, 3):
            raise ValueError(f"each of points must be (resolution, omega), not {point!r}")
        rows.append([*map(check_number, PARAMETERS, point), *defaults[len(point) :]])
    if not rows:
        raise ValueError("points is empty; give at least one")
    return np.array(rows)


def _read_values(name: str, values: Any, default: float) -> list[float]:
    if values is None:
        return [default]
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        values = [values]
    if not (checked := [check_number(name, value) for value in values]):
        raise ValueError(f"{name} is empty; give at least one value")
    return checked
