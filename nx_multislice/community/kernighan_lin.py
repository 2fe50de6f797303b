"""Kernighan–Lin refinement."""

from ..engine.moves.kernighan_lin import kernighan_lin
from ..engine.objective.level import Level
from ..graph.build.graphs import as_multislice
from ..graph.membership import as_membership
from ..partition import Partition, partition_of
from ..quality.objective import Objective
from ..support.display import progress_bar
from ..support.types import Communities, GraphLike, IntArray, Resolution

REFINEMENTS = (None, "kernighan-lin")


def kernighan_lin_refine(
    M: GraphLike,
    communities: Communities,
    *,
    resolution: Resolution = 1,
    omega: float = 1,
    null_model: str = "configuration",
    negative_resolution: Resolution | None = None,
    progress: bool = True,
) -> Partition:
    """Return a partition whose modularity is at least that of `communities`.

    Use this to improve a partition that no single move improves. A Kernighan–Lin pass moves every
    node-slice once, always taking the best remaining move even if it lowers modularity, and keeps
    the best partition that it met. Passes repeat as long as they raise modularity. In a slice of
    over 500 nodes, a move updates the gains of the node's neighbours at once, and those of the
    others when their turn comes.

    Parameters
    ----------
    M : MultisliceGraph or graph
        A plain graph counts as one slice.
    communities : partition
        In any form that :func:`modularity` takes.
    resolution, omega, null_model, negative_resolution
        The objective, as for :func:`modularity`. It is not taken from `communities`.
    progress : bool
        Whether long work shows a bar on a terminal or in a notebook.

    Returns
    -------
    Partition

    References
    ----------
    M. E. J. Newman, "Modularity and community structure in networks", PNAS 103, 8577 (2006).

    Examples
    --------
    >>> ms.kernighan_lin_refine(nx.barbell_graph(3, 0), [0, 0, 0, 0, 0, 0]).slice(0)
    [{0, 1, 2}, {3, 4, 5}]
    """
    objective = Objective(as_multislice(M), resolution, omega, null_model, negative_resolution)
    labels = as_membership(objective.graph, communities)
    return partition_of(objective, refined(objective.level(), labels, progress))


def refined(level: Level, labels: IntArray, progress: bool) -> IntArray:
    """Return the labels after the last pass that gains."""
    with progress_bar("refining", None, progress, unit=" passes") as advance:
        for better in kernighan_lin(level, labels):
            labels = better
            advance(1)
    return labels
