"""The Louvain algorithm."""

from collections.abc import Iterator

from .._types import Communities, GraphLike, Resolution, Seed
from ..graph.adapters import as_multislice
from ..partition import Partition
from ..quality.objective import Objective
from .leiden import _partitions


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
) -> Iterator[Partition]:
    """Yield better and better partitions."""
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    return _partitions(objective, seed, n_iterations, initial, False)


def louvain_communities(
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
    *_, best = _partitions(objective, seed, n_iterations, initial, False)
    return best
