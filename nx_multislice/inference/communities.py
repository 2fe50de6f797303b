"""Communities from the data alone."""

import warnings

import numpy as np

from ..graph.build.graphs import as_multislice
from ..graph.coupling_rules import Categorical
from ..graph.multislice import MultisliceGraph, core_of, graph_from_stack, stack_of
from ..landscape.runs.parallel import runner
from ..model.informative import informative_part
from ..model.length import Model
from ..model.likelihoods import choose_null_model, likelihood_of
from ..quality.objective import Objective
from ..support.checks import check_optional_count, thread_count
from ..support.display import progress_bar
from ..support.seeds import as_entropy
from ..support.types import GraphLike, IntArray, Seed
from ..support.warning import InputWarning
from .estimate import estimate_levels
from .landscape import Landscape
from .result import InferredPartition, Level, with_levels
from .search.levels import LevelSearch
from .search.runs import Runs, Setting
from .unlinked import Donors
from .workers import workers

_USUAL_RUNS = 40
_WORTH_THREADS = 50_000  # node-slices or links; with fewer, threads mostly wait for the interpreter


def infer_communities(
    M: GraphLike,
    *,
    n_communities: int | None = None,
    one_label_per_node: bool = False,
    null_model: str | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> InferredPartition:
    """Return the communities that the data support, at each scale, and how sure each label is.

    There is no γ or ω to choose. :func:`leiden_communities` proposes partitions across both, and
    those of least :func:`description_length` are refined. Where edges close more triangles than
    the communities explain, they count for less, and a coarser scale is the most prominent. That
    one is returned, with the others in its ``levels``. A network without structure gives one
    community.

    Parameters
    ----------
    M : MultisliceGraph or graph
        With any coupling, and weights in any unit. Slices may be directed, bipartite or signed, or
        hold correlations.
    n_communities : int, optional
        Asks for exactly so many, counted over all slices. The result has one level.
    one_label_per_node : bool
        Gives each node the same community in all slices, as suits several views of the same items
        or several modalities of the same cells.
    null_model : str, optional
        As for :func:`description_length`.
    seed : int, NumPy generator or random.Random, optional
        One seed gives one result, whatever `n_jobs` and the backend are.
    n_jobs : int, optional
        The number of threads, by default one for each core. Runs go through joblib, as in
        :func:`sweep`.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Returns
    -------
    InferredPartition
        A :class:`Partition` that also has ``levels``, ``confidence``, ``probabilities``,
        ``evidence``, ``slice_evidence`` and ``landscape``.

    Warns
    -----
    InputWarning
        If the slices have resolutions of their own, for which the model has no place.

    Examples
    --------
    >>> M, truth = ms.generators.planted_temporal(60, 5, 3, mixing=0.1, seed=0)
    >>> P = ms.infer_communities(M, seed=0)
    >>> len(P), ms.measures.ami(P, truth) > 0.95, bool(P.confidence.mean() > 0.95)
    (3, True, True)
    >>> noise = ms.infer_communities(nx.gnm_random_graph(100, 400, seed=0), seed=0)
    >>> len(noise), noise.evidence
    (1, 0.0)
    """
    M = as_multislice(M)
    null_model, entropy = choose_null_model(M, null_model), as_entropy(seed)
    n_communities = check_optional_count("n_communities", n_communities)
    _check_graph(M, n_communities, one_label_per_node)
    seen = _as_multiplex(M) if one_label_per_node else M
    part = informative_part(seen)
    if not len(part.kept):
        return _without_edges(M, null_model, n_communities, one_label_per_node)

    model = Model(likelihood_of(part.graph, null_model), one_label_per_node=one_label_per_node)
    room = len(part.graph.nodes) if one_label_per_node else len(part.kept)
    guide, n_threads = model.likelihood.guide, thread_count(n_jobs)
    if max(len(part.kept), stack_of(guide).adjacency.nnz) < _WORTH_THREADS:
        n_threads = 1
    with (
        progress_bar("inferring", None, progress, unit=" steps") as advance,
        runner(guide, _USUAL_RUNS, n_jobs, advance) as run,
        workers(n_threads, entropy, advance) as team,
    ):
        runs, rng = Runs(model, null_model, entropy, run), np.random.default_rng([entropy, 1])
        count = None if n_communities is None else min(n_communities, room)
        levels, prominent = [Level.certain(np.zeros(len(part.kept), dtype=np.int32))], 0
        if count != 1:
            levels, prominent = estimate_levels(LevelSearch(runs, team), count, team, rng)

    def point(setting: Setting) -> tuple[float, float]:
        resolution, omega = setting.on(M, null_model)
        return resolution, omega if M.number_of_couplings() else 1.0

    donors = Donors(seen, part, levels[prominent].labels)
    made = [(found.labels[donors.index], *point(setting)) for setting, found in runs.made]
    landscape = Landscape(M, null_model, made)
    results = []
    for level in levels:
        resolution, omega = point(runs.nearest(level.labels))
        objective = Objective(M, resolution, min(omega, landscape.omegas[1]), null_model)
        whole = donors.extended(level)
        if n_communities is not None and n_communities > room:
            whole = Level.certain(_split(M, whole.labels, n_communities, one_label_per_node))
        results.append((objective, whole))
    return with_levels(results, prominent, landscape)


def _as_multiplex(M: MultisliceGraph) -> MultisliceGraph:
    if isinstance(M.coupling, Categorical):
        return M
    return core_of(M).derived("as multiplex", lambda: graph_from_stack(stack_of(M), "categorical"))


def _without_edges(
    M: MultisliceGraph, null_model: str, n_communities: int | None, by_node: bool
) -> InferredPartition:
    labels = _split(M, np.zeros_like(M.node_index), n_communities or 1, by_node)
    landscape = Landscape(M, null_model, [(labels, 0.0, 1.0), (labels, 1.0, 1.0)])
    return with_levels([(Objective(M, null_model=null_model), Level.certain(labels))], 0, landscape)


def _split(M: MultisliceGraph, labels: IntArray, count: int, by_node: bool) -> IntArray:
    """Give single node-slices, or nodes, a community of their own until there are so many."""
    items = M.node_index if by_node else np.arange(len(labels))
    founders = items[np.unique(labels, return_index=True)[1]]
    leaving = np.setdiff1d(items, founders)[: count - len(founders)]
    return np.where(
        np.isin(items, leaving), len(founders) + np.searchsorted(leaving, items), labels
    )


def _check_graph(M: MultisliceGraph, n_communities: int | None, by_node: bool) -> None:
    size, noun = (len(M.nodes), "nodes") if by_node else (M.number_of_node_slices(), "node-slices")
    if not size:
        raise ValueError("this graph has no nodes, so there are no communities to infer")
    if n_communities is not None and n_communities > size:
        raise ValueError(f"n_communities is {n_communities:,}, but there are only {size:,} {noun}")
    if np.ptp(M.slice_resolutions) > 0:
        warnings.warn(
            "the model has no resolution for each slice, so this finds the scales that the data "
            "support; for a partition at each resolution use leiden_communities",
            InputWarning,
            stacklevel=3,
        )
