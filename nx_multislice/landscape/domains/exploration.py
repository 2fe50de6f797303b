"""Mapping a box of parameters with few runs, by steering them to the corners of the domains."""

from typing import Any

import numpy as np

from ...graph.build.graphs import as_multislice
from ...support.checks import check_count, check_iterations
from ...support.display import progress_bar
from ...support.seeds import as_entropy
from ...support.types import GraphLike, Seed
from ..runs.box import PARAMETERS, Box, Span
from ..runs.ensemble import Ensemble, ensemble_of, table_of
from ..runs.parallel import optimise, run_seed, runner
from ..runs.pool import Pool
from ..runs.table import RunTable
from .ranges import automatic
from .result import ChampResult
from .steering import choose_runs

# A round is planned at once, so its size must not depend on the number of workers. It grows with
# the runs made so far, which keeps planning cheap and large clusters busy.
_LEAST_ROUND = 8
_GROWTH = 0.05


def explore(
    M: GraphLike,
    *,
    resolution: Span | str | None = None,
    omega: Span | str | None = None,
    negative_resolution: Span | str | None = None,
    null_model: str | None = None,
    n_runs: int = 1000,
    n_iterations: int | None = 2,
    initial: Any = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    min_size: int = 5,
    progress: bool = True,
) -> ChampResult:
    """Search a range of γ and ω, and return the region in which each partition is the best.

    Use this to see which communities hold over a wide range of settings. Each such region is called
    a *domain*.

    The best modularity is convex in the parameters, so a better partition has most to gain at a
    corner of a domain. :func:`leiden_communities` therefore runs at the corners, both from scratch
    and from the partitions that meet there. Runs go through joblib, as in :func:`sweep`.

    Parameters
    ----------
    M : MultisliceGraph or graph
    resolution, omega, negative_resolution : float, (float, float) or "auto", optional
        A pair (low, high) spans an axis, and a number holds the parameter fixed. ``"auto"`` follows
        the data's scale: γ spans (0.3, 3), times the mean weight of a pair under the uniform null
        model, and ω runs from 0 to 2.5 times the mean strength, over half the layers if they are
        coupled categorically. The range of γ doubles while :meth:`ChampResult.best` reaches its
        top. The defaults are those of `initial` if it is a :class:`ChampResult`. Otherwise
        `resolution` spans (0.3, 2), `omega` spans (0, 2) if there are couplings, and
        `negative_resolution` follows `resolution`. ``omega=math.inf`` gives each node one label.
    null_model : str, optional
        By default the one that `initial` carries, or else ``"configuration"``.
    n_runs : int
        The number of runs to make, not counting those of `initial`.
    n_iterations : int or None
        The most iterations in a fresh run, and twice those of a run from an earlier partition.
        Few are enough, since runs build on each other. With None each goes on while it gains.
    initial : ChampResult, Ensemble or partitions, optional
        Earlier results to continue from.
    seed : int, NumPy generator or random.Random, optional
        One seed gives one result, whatever `n_jobs` and the backend are.
    n_jobs : int, optional
        The number of threads, by default one for each core.
    min_size : int
        As for :func:`champ`.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Returns
    -------
    ChampResult
        Its ``improvement`` tells how much the last tenth of the runs still gained.

    Examples
    --------
    >>> R = ms.explore(nx.barbell_graph(3, 0), resolution=(0, 6), n_runs=30, seed=0)
    >>> [domain.n_communities for domain in R], R.improvement
    ([1, 2, 4, 6], 0.0)
    """
    M = as_multislice(M)
    spans: dict[str, Any] = {
        "resolution": (0.3, 2),
        "omega": (0, 2) if M.number_of_couplings() else 1,
    }
    if isinstance(initial, ChampResult):
        spans, initial = initial.parameters, initial.ensemble
    n_runs, min_size = check_count("n_runs", n_runs), check_count("min_size", min_size)
    n_iterations = check_iterations(n_iterations)
    table = table_of(Ensemble(M, () if initial is None else initial, null_model=null_model))
    given = dict(zip(PARAMETERS, (resolution, omega, negative_resolution), strict=True))
    for name, span in given.items():
        if span is not None:
            spans[name] = automatic(M, table.null_model, name, span)
    box = Box.of_modularity(spans["resolution"], spans["omega"], spans.get("negative_resolution"))
    if np.isinf(box.limits).any():
        table.require_tied()
    growing = isinstance(resolution, str)
    pool, entropy, last = Pool(M), as_entropy(seed), table.n_runs + n_runs
    table.add_to(pool)

    def work(start: bytes | None) -> int | None:
        halved = start is not None and n_iterations is not None and n_iterations > 0
        return ((n_iterations or 0) + 1) // 2 if halved else n_iterations

    with (
        progress_bar("exploring", n_runs, progress) as advance,
        runner(M, n_runs, n_jobs, advance) as run,
    ):
        while (done := table.n_runs) < last:
            count = min(max(_LEAST_ROUND, int(_GROWTH * done)), last - done)
            plan = choose_runs(table, box, count, np.random.default_rng([done, entropy]))
            calls = [
                (point, table.null_model, work(start), run_seed(entropy, number), start)
                for number, (point, start) in enumerate(plan, done)
            ]
            run(optimise, calls, lambda result: pool.add(*result))
            table = RunTable.from_pool(pool, table.null_model, table.coefficients)
            if growing and table.n_runs < last:
                wider = _widened(
                    ChampResult(ensemble_of(table), box, np.arange(len(table)), 1), box
                )
                # The first rounds are too coarse to tell that the box is wide enough.
                growing, box = wider is not box or done < _LEAST_ROUND * 4, wider
    return ChampResult(ensemble_of(table), box, np.arange(len(table)), min_size)


def _widened(result: ChampResult, box: Box) -> Box:
    """Return a box of twice the range of γ if the best domain reaches its top."""
    best, top = result.best(), box.limits[0, 1]
    if best.description_length >= 0 or best.vertices[:, 0].max() < top * (1 - 1e-9):
        return box
    if best.vertices[:, 0].min() < top / 8:  # it has held for so long that nothing finer will win
        return box
    limits = box.limits.copy()
    limits[0, 1] *= 2
    return Box(box.names, limits)
