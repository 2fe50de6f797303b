"""Finding the parts of a partition that an iteration left alone."""

import numpy as np

from ...support.jit import kernel, unsigned
from ...support.types import FloatArray, IntArray
from ..objective.level import Level, Rows, pool_for, renumber, same, singletons
from ..thread_pool import ThreadPool

_STIRRED = 0.03  # as a share of the weight


def settled_groups(
    level: Level, before: IntArray, after: IntArray, pieces: IntArray, pool: ThreadPool
) -> IntArray:
    """Number what is settled of each piece as one group, and other nodes alone.

    A node, or a whole piece, is unsettled if enough of its weight was cut or joined.
    """
    n, spans = len(pieces), pool_for(level, pool).spans(level.links.indptr)
    excess = np.empty(n)
    pool.share(_measure_change, [(level.links, before, after, *span, excess) for span in spans])
    is_stirred = (excess > 0) | (np.bincount(pieces, excess) > 0)[pieces]
    groups = np.where(is_stirred, n + singletons(n), pieces)
    renumber(groups, 2 * n)
    return groups


@kernel
def _measure_change(
    links: Rows, before: IntArray, after: IntArray, low: int, high: int, excess: FloatArray
) -> None:
    for node in range(low, high):
        old, new, changed, whole = before[node], after[node], 0.0, 0.0
        for entry in range(links.indptr[node], links.indptr[node + 1]):
            other = unsigned(links.indices[unsigned(entry)])
            weight = abs(links.data[unsigned(entry)])
            changed += weight * abs(same(before[other], old) - same(after[other], new))
            whole += weight
        excess[node] = changed - _STIRRED * whole
