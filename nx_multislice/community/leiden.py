"""The Leiden algorithm."""

from collections.abc import Iterator

from .._random import as_entropy
from .._types import Communities, GraphLike, Resolution, Seed
from ..engine.level import singletons
from ..engine.multilevel import iterate
from ..engine.rng import new_state
from ..graph.adapters import as_multislice
from ..graph.membership import as_membership
from ..partition import Partition
from ..quality.objective import Objective


def _partitions(
    objective: Objective, seed: Seed, n_iterations: int | None, initial: Communities, leiden: bool
) -> Iterator[Partition]:
    level = objective.level()
    start = (
        singletons(level.n_nodes) if initial is None else as_membership(objective.graph, initial)
    )
    labels = start
    for labels in iterate(level, start, new_state(as_entropy(seed)), leiden, n_iterations):
        yield Partition._from_labels(objective, labels)
    if labels is start:
        yield Partition._from_labels(objective, labels)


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
) -> Iterator[Partition]:
    """Yield better and better partitions."""
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    return _partitions(objective, seed, n_iterations, initial, True)


def leiden_communities(
    M: GraphLike,
    *,
    resolution: Resolution = 1,
    omega: float = 1,
    null_model: str = "configuration",
    negative_resolution: Resolution | None = None,
    seed: Seed = None,
    n_iterations: int | None = None,
    initial: Communities = None,
    progress: bool = True,
) -> Partition:
    """Return a partition of high modularity."""
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    *_, best = _partitions(objective, seed, n_iterations, initial, True)
    return best
