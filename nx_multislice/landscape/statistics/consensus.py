"""The partition that agrees most with a collection of partitions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ...graph.membership import canonical
from ...partition import Partition, partition_of
from ...quality.objective import Objective
from ...support.checks import check_memory, check_number
from ...support.display import progress_bar
from ...support.seeds import as_generator
from ...support.types import GraphLike, IntArray, Seed, Sparse
from ..runs.box import settings_at
from ..runs.ensemble import as_ensemble, table_of
from ..runs.table import RunTable
from .agreement import move_items

_STARTS = 8  # of each of the two kinds
_BYTES_PER_LABEL = 40


def consensus(
    M: GraphLike,
    partitions: Any,
    *,
    threshold: float = 0.5,
    seed: Seed = None,
    max_memory: float | None = None,
    progress: bool = True,
) -> Partition:
    r"""Return one partition that summarises many, such as those of repeated runs.

    With :math:`D_{ab}` the share of the partitions that put node-slices :math:`a` and :math:`b`
    together, a local search maximises

    .. math:: \sum_{ab} (D_{ab} - \tau)\, \delta(g_a, g_b)

    At :math:`\tau = 1/2` the optimum is the median partition, which disagrees with the collection
    on the fewest pairs. Every pair counts, yet :math:`D` is never formed: memory grows with the
    distinct partitions times the groups of node-slices that always stay together.

    Parameters
    ----------
    M : MultisliceGraph or graph
    partitions : Ensemble, iterable or matrix
        As for :func:`champ`. A partition counts as often as it was found.
    threshold : float
        :math:`\tau`, from 0 to 1. Higher values give smaller, surer communities.
    seed : int, NumPy generator or random.Random, optional
    max_memory : float, optional
        The bytes that the work may take, by default half of the usable memory.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Returns
    -------
    Partition
        It carries the settings of the partitions if they all have the same.

    Examples
    --------
    >>> found = [[0, 0, 0, 0, 1, 1], [0, 0, 1, 1, 1, 1], [0, 1, 1, 2, 2, 2], [0, 0, 0, 1, 1, 2]]
    >>> ms.consensus(nx.barbell_graph(3, 0), [*found, [0, 0, 0, 1, 1, 1]], seed=0).membership
    array([0, 0, 0, 1, 1, 1], dtype=int32)
    """
    if check_number("threshold", threshold) > 1:
        raise ValueError(f"threshold is a share, so it must be at most 1, not {threshold}")
    rng, table = as_generator(seed), table_of(as_ensemble(M, partitions, None))
    # Node-slices that are never apart move as one item.
    item_of = table.common(range(len(table)))
    members = np.unique(item_of, return_index=True)[1]
    work = f"the consensus of {len(table):,} partitions"
    check_memory(_BYTES_PER_LABEL * len(table) * len(members), work, max_memory)

    agreement = _Agreement(table, members, np.bincount(item_of), float(threshold), rng)
    starts, found = list(_starts(table, rng)), []
    with progress_bar("consensus", len(starts), progress, unit="start") as advance:
        for start in starts:
            found.append(agreement.climb(canonical(table.common(start)[members])))
            advance(1)
    best = max(found, key=agreement.score)

    points = np.unique(np.nan_to_num(table.points, nan=-1), axis=0)
    settings = settings_at(table.points[0]) if len(points) == 1 else {}
    objective = Objective(table.graph, null_model=table.null_model, **settings)
    return partition_of(objective, best[item_of])


def _starts(table: RunTable, rng: np.random.Generator) -> Iterator[list[int]]:
    """Yield the commonest partitions, then random threes, whose common parts can merge anew."""
    counts = np.bincount(table.found)
    for number in np.argsort(-counts - rng.random(len(counts)))[:_STARTS].tolist():
        yield [number]
    for _ in range(min(_STARTS, len(counts) - 1)):
        yield rng.choice(len(counts), min(3, len(counts)), replace=False).tolist()


class _Agreement:
    """The objective, as a sparse matrix of items × the communities of all partitions."""

    def __init__(
        self,
        table: RunTable,
        members: IntArray,
        sizes: IntArray,
        threshold: float,
        rng: np.random.Generator,
    ) -> None:
        n_communities, n_partitions = table.community_counts(), len(table)
        clusters = np.empty((len(members), n_partitions), dtype=np.int64)
        for number, first in enumerate(np.cumsum(n_communities) - n_communities):
            clusters[:, number] = first + table.labels(number)[members]
        self._sizes = sizes.astype(np.float64)
        rows = np.arange(len(members) + 1) * n_partitions
        self._shares = sparse.csr_array(
            (np.repeat(self._sizes, n_partitions), clusters.ravel(), rows),
            shape=(len(members), n_communities.sum()),
        )
        self._weights = np.repeat(np.bincount(table.found), n_communities).astype(np.float64)
        self._threshold, self._rng = threshold * table.n_runs, rng

    def score(self, labels: IntArray) -> float:
        shares, sizes = self._contract(labels)
        together = self._weights[shares.indices] @ shares.data**2
        return float(together - self._threshold * (sizes @ sizes))

    def climb(self, labels: IntArray) -> IntArray:
        """Move items, then merge communities, for as long as that raises the score."""
        while True:
            self._move(self._shares, self._sizes, labels)
            labels = canonical(labels)
            merged = np.arange(labels.max(initial=-1) + 1, dtype=np.int32)
            if not self._move(*self._contract(labels), merged):
                return labels
            labels = merged[labels]

    def _contract(self, labels: IntArray) -> tuple[Sparse, Any]:
        n_items, sizes = len(labels), np.bincount(labels, self._sizes)
        groups = sparse.csr_array(
            (np.ones(n_items), (labels, np.arange(n_items))), shape=(len(sizes), n_items)
        )
        return groups @ self._shares, sizes.astype(np.float64)

    def _move(self, shares: Sparse, sizes: Any, labels: IntArray) -> bool:
        indptr, clusters = (np.asarray(part, np.int64) for part in (shares.indptr, shares.indices))
        starts = np.append(0, np.bincount(clusters, minlength=len(self._weights)).cumsum())
        order, matrix = self._rng.permutation(len(labels)), (indptr, clusters, shares.data)
        return move_items(matrix, starts, self._weights, sizes, self._threshold, labels, order)
