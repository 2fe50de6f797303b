"""Testing modularity, or any statistic of a partition, against randomised networks."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ...community.leiden import leiden_communities
from ...graph.build.graphs import as_multislice
from ...graph.multislice import MultisliceGraph
from ...graph.stack import frozen
from ...model.likelihoods import likelihood_of
from ...model.pieces import pieces_of
from ...partition import Partition
from ...quality.objective import Objective
from ...support.checks import check_count
from ...support.display import counted, progress_bar
from ...support.seeds import as_entropy
from ...support.types import FloatArray, GraphLike, Resolution, Seed
from ..domains.envelope import ROUNDING
from ..runs.parallel import run_seed, runner
from .randomization import choose_shuffle, warn_if_invalid
from .shuffles import SHUFFLES
from .surrogates import SURROGATES, surrogate, without_ends


@dataclass(frozen=True, eq=False, repr=False)
class Significance:
    """A statistic of a network's communities, beside that of randomised versions of it.

    Attributes
    ----------
    modularity : float
        The value that the optimiser reached on the real network.
    null_modularities : array
        The value that it reached on each null network.
    shuffle : str
        What was randomised.
    statistics : array or None
        The statistic of each network, the real one first, unless it is modularity.
    """

    modularity: float
    null_modularities: FloatArray
    shuffle: str
    statistics: FloatArray | None = None

    @property
    def value(self) -> float:
        """The statistic that is tested, on the real network."""
        return self.modularity if self.statistics is None else float(self.statistics[0])

    @property
    def null_values(self) -> FloatArray:
        """The statistic that is tested, on each null network."""
        return self.null_modularities if self.statistics is None else self.statistics[1:]

    @property
    def _rounding(self) -> float:
        return ROUNDING * (1 if self.statistics is None else float(np.abs(self.statistics).max()))

    @property
    def p_value(self) -> float:
        """The share of all networks, the real one included, that score as high as it does."""
        as_high = np.count_nonzero(self.null_values >= self.value - self._rounding)
        return (1 + int(as_high)) / (1 + len(self.null_values))

    @property
    def z_score(self) -> float:
        """The lead over the null mean, in standard deviations; NaN if the nulls do not vary."""
        nulls = self.null_values
        if np.ptp(nulls) <= self._rounding:
            return math.nan
        return float((self.value - nulls.mean()) / nulls.std(ddof=1))

    def __repr__(self) -> str:
        nulls, name = self.null_values, "modularity" if self.statistics is None else "statistic"
        kind = "stationary signals" if self.shuffle == "stationary" else f"shuffled {self.shuffle}"
        return (
            f"<Significance: {name} {self.value:.4f} against {nulls.mean():.4f} in "
            f"{counted(len(nulls), 'network')} with {kind}, "
            f"p {self.p_value:.3g}, z {self.z_score:.3g}>"
        )


def significance(
    M: GraphLike,
    *,
    shuffle: str = "auto",
    statistic: Callable[[Partition], float] | None = None,
    n_samples: int = 99,
    resolution: Resolution = 1,
    omega: float = 1,
    null_model: str = "configuration",
    negative_resolution: Resolution | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Significance:
    """Test whether a network has higher modularity, or another statistic, than null networks.

    The real network and each null network get one run of :func:`leiden_communities`, so that
    the comparison is fair. Runs go through joblib, as in :func:`sweep`.

    Parameters
    ----------
    M : MultisliceGraph or graph
    shuffle : {"auto", "edges", "histories", "slices", "identities", "phases", "stationary"}
        ``"auto"`` asks whether there are communities, by a shuffle that is valid for the data:
        ``"phases"`` for signals, ``"edges"`` for one slice, and otherwise ``"histories"``.
        ``"edges"`` rewires each slice on its own, keeping degrees, loops and bipartite sides, and
        reassigns its weights at random: is there more structure than in unrelated random slices?
        Edges that merely persist are enough for that. ``"histories"`` moves each edge in all slices
        at once, and so keeps its persistence: are there communities beyond that? ``"slices"``
        shuffles their order: do communities change gradually? ``"identities"`` shuffles the names
        of the nodes in each slice: do the slices share their communities? ``"phases"`` keeps each
        signal's spectrum and destroys the correlations: is there any structure? ``"stationary"``
        keeps the correlations over the whole recording too: do they change?
    statistic : function, optional
        Takes each network's :class:`Partition` and returns a number, and the test asks whether it
        is higher in the real network. To test for a lower one, return its negative. The default is
        modularity. For the two shuffles of signals it is the description length that the
        communities save on them, in nats (units of about 1.44 bits), since a signal common to all
        nodes lowers modularity below that of noise.
    n_samples : int
        The number of null networks. The p-value is at least ``1 / (n_samples + 1)``.
    resolution, omega, null_model, negative_resolution
        The objective, as for :func:`modularity`.
    seed : int, NumPy generator or random.Random, optional
        One seed gives one result, whatever `n_jobs` and the backend are.
    n_jobs : int, optional
        As for :func:`sweep`.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Warns
    -----
    InputWarning
        If the shuffle is not valid for the data, as that of edges is not for correlations.

    Examples
    --------
    >>> ms.significance(nx.ring_of_cliques(4, 5), n_samples=19, seed=0).p_value
    0.05
    """
    M = as_multislice(M)
    shuffle = choose_shuffle(M, shuffle)
    if not (statistic is None or callable(statistic)):
        raise TypeError(f"statistic must be a function of a Partition, not {statistic!r}")
    n_samples, entropy = check_count("n_samples", n_samples), as_entropy(seed)
    objective = Objective(M, resolution, omega, null_model, negative_resolution)
    if statistic is None:
        _check_effect(objective, shuffle)
    warn_if_invalid(M, shuffle)
    if statistic is None and shuffle in SURROGATES:
        statistic = _saving
    settings = objective.resolution, objective.omega, null_model, objective.negative_resolution
    calls = (
        (settings, shuffle if sample else None, statistic, run_seed(entropy, sample))
        for sample in range(n_samples + 1)
    )
    values: list[tuple[float, float]] = []
    with (
        progress_bar("null networks", n_samples + 1, progress) as advance,
        runner(M, n_samples + 1, n_jobs, advance) as run,
    ):
        run(_score, calls, values.append)
    modularities, statistics = frozen(np.array(values).T, np.float64)
    return Significance(
        float(modularities[0]), modularities[1:], shuffle, statistics if statistic else None
    )


def _check_effect(objective: Objective, shuffle: str) -> None:
    """Refuse a shuffle that cannot change modularity."""
    M = objective.graph
    if shuffle in ("slices", "identities") and not (objective.omega and M.number_of_couplings()):
        raise ValueError(
            f"shuffle={shuffle!r} changes nothing unless slices are coupled and omega is above 0; "
            "use shuffle='edges'"
        )
    if shuffle == "slices" and M.coupling.kind not in ("ordinal", "slices", "aspects"):
        raise ValueError(
            f"{M.coupling.kind} coupling does not depend on the order of the slices; "
            "use shuffle='identities'"
        )


def _saving(P: Partition) -> float:
    """Return the nats that communities save on the signals, whatever their labels cost.

    Modularity would not do: a signal common to all nodes lowers it below that of noise.
    """
    M = without_ends(P.graph)
    return likelihood_of(M, P.null_model).saving(*pieces_of(M, P.membership)).total


def _score(
    M: MultisliceGraph,
    settings: tuple[Any, ...],
    shuffle: str | None,
    statistic: Callable[[Partition], float] | None,
    seed: int,
) -> tuple[float, float]:
    """Return the modularity and the statistic of one run, after the shuffle if there is one."""
    objective, rng = Objective(M, *settings), np.random.default_rng(seed)
    if shuffle in SURROGATES:
        objective = Objective(surrogate(M, shuffle, rng), *settings)
    elif shuffle is not None:
        objective = SHUFFLES[shuffle](objective, rng)
    P = leiden_communities(
        objective.graph,
        resolution=objective.resolution,
        omega=objective.omega,
        null_model=objective.null_model,
        negative_resolution=objective.negative_resolution,
        seed=rng,
        n_jobs=1,
        progress=False,
    )
    value = P.modularity if statistic is None else statistic(P)
    if not (isinstance(value, Real) and math.isfinite(value)):
        network = "a null network" if shuffle else "the real network"
        raise ValueError(
            f"statistic must return one finite number, but gave {value!r:.60} for {network}"
        )
    return P.modularity, float(value)
