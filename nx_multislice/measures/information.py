"""How alike partitions are, by information theory."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from itertools import combinations_with_replacement
from typing import Any, Literal, overload

import numpy as np
from scipy import sparse

from ..graph.membership import canonical
from ..support.checks import check_choice, check_memory
from ..support.display import progress_bar
from ..support.types import Communities, FloatArray, IntArray
from .entropy_sums import chance_terms, overlap_sums
from .inputs import compare, label_rows, labels_by_item, listed, shared_rows

_AVERAGES: dict[str | None, Callable[[FloatArray, FloatArray], FloatArray]] = {
    "max": np.maximum,
    "min": np.minimum,
    "arithmetic": lambda a, b: (a + b) / 2,
    "geometric": lambda a, b: np.sqrt(a * b),
}
_ROUNDING = 1e-11
_BYTES_PER_PAIR = 64


@overload
def ami(
    a: Communities, b: Communities, *, per_slice: Literal[False] = ..., average_method: str = ...
) -> float: ...
@overload
def ami(
    a: Communities, b: Communities, *, per_slice: Literal[True], average_method: str = ...
) -> dict[Hashable, float]: ...
def ami(
    a: Communities, b: Communities, *, per_slice: bool = False, average_method: str = "max"
) -> float | dict[Hashable, float]:
    r"""Return the adjusted mutual information: 1 for equal partitions, about 0 for unrelated ones.

    .. math:: \mathrm{AMI} = \frac{I - E[I]}{\max(H_a, H_b) - E[I]}

    :math:`I` is the mutual information of the labels, :math:`H` their entropy, and :math:`E[I]`
    the mean over random partitions with the same community sizes.

    Parameters
    ----------
    a, b : Partition, labels or str
        Two flat sequences of labels, or a :class:`~nx_multislice.Partition` and any form of
        partition of its graph. The name of a node attribute, or a dict by node, stands for known
        groups; node-slices that have no value there are left out. Two lists of sets of nodes, such
        as ``P.slice(s)`` gives, or two dicts by node, are compared on the nodes that both have.
    per_slice : bool
        If true, compare within each slice and return a dict by slice, with NaN where there is
        nothing to compare.
    average_method : {"max", "arithmetic", "geometric", "min"}
        How the two entropies are combined in the denominator.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph(4)] * 2), [[0, 0, 1, 1], [0, 0, 0, 0]])
    >>> ms.measures.ami(P, {0: "left", 1: "left", 2: "right", 3: "right"}, per_slice=True)
    {0: 1.0, 1: 0.0}
    >>> ms.measures.ami(P.slice(0), P.slice(1))
    0.0
    >>> round(ms.measures.ami([0, 0, 1, 1], [0, 1, 0, 1]), 6)
    -0.5
    """
    check_choice("average_method", average_method, _AVERAGES)
    return _compare(partial(_similarity, average=average_method, adjusted=True), a, b, per_slice)


@overload
def nmi(
    a: Communities, b: Communities, *, per_slice: Literal[False] = ..., average_method: str = ...
) -> float: ...
@overload
def nmi(
    a: Communities, b: Communities, *, per_slice: Literal[True], average_method: str = ...
) -> dict[Hashable, float]: ...
def nmi(
    a: Communities, b: Communities, *, per_slice: bool = False, average_method: str = "arithmetic"
) -> float | dict[Hashable, float]:
    r"""Return the normalised mutual information :math:`2 I / (H_a + H_b)`, from 0 to 1.

    The arguments are those of :func:`ami`, but by default the entropies are averaged.

    Examples
    --------
    >>> round(ms.measures.nmi([0, 0, 1, 1], [0, 0, 1, 2]), 6)
    0.8
    """
    check_choice("average_method", average_method, _AVERAGES)
    return _compare(partial(_similarity, average=average_method, adjusted=False), a, b, per_slice)


@overload
def variation_of_information(
    a: Communities, b: Communities, *, per_slice: Literal[False] = ...
) -> float: ...
@overload
def variation_of_information(
    a: Communities, b: Communities, *, per_slice: Literal[True]
) -> dict[Hashable, float]: ...
def variation_of_information(
    a: Communities, b: Communities, *, per_slice: bool = False
) -> float | dict[Hashable, float]:
    r"""Return the distance :math:`H_a + H_b - 2 I` in nats, which is 0 for equal partitions.

    Nats are units of information that use natural logarithms. The arguments are those of
    :func:`ami`.

    Examples
    --------
    >>> round(ms.measures.variation_of_information([0, 0, 1, 1], [0, 0, 0, 0]), 6)  # log 2
    0.693147
    """
    return _compare(lambda rows: _distances(_joint_entropies(rows)), a, b, per_slice)


def pairwise_ami(
    partitions: Iterable[Communities],
    *,
    average_method: str = "max",
    max_memory: float | None = None,
    progress: bool = True,
) -> FloatArray:
    """Return the symmetric matrix of :func:`ami` between all pairs of partitions.

    Work is shared between the pairs, so this is far faster than a loop.

    Parameters
    ----------
    partitions : iterable
        Partitions, label arrays, an ensemble or a CHAMP result. Or lists of sets of nodes, such as
        the slices of a partition: each two are compared on the nodes that both have, and get NaN
        if there are none.
    average_method : str
        As for :func:`ami`.
    max_memory : float, optional
        The bytes that the matrices may take, by default half the machine's memory.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Examples
    --------
    >>> ms.measures.pairwise_ami([[0, 0, 1, 1], [1, 1, 0, 0], [0, 1, 0, 1]]).round(6)
    array([[ 1. ,  1. , -0.5],
           [ 1. ,  1. , -0.5],
           [-0.5, -0.5,  1. ]])
    """
    check_choice("average_method", average_method, _AVERAGES)
    items = listed(partitions)
    work = f"comparing {len(items):,} partitions"
    check_memory(_BYTES_PER_PAIR * len(items) ** 2, work, max_memory)
    by_item = labels_by_item(items)
    if by_item is None or all(each.keys() == by_item[0].keys() for each in by_item):
        rows = label_rows(items) if by_item is None else shared_rows(by_item)
        return _similarity(rows, average_method, adjusted=True, progress=progress)
    scores = np.full((len(items), len(items)), np.nan)
    for a, b in combinations_with_replacement(range(len(items)), 2):
        if (rows := shared_rows([by_item[a], by_item[b]])).size:
            scores[a, b] = scores[b, a] = _similarity(rows, average_method, adjusted=True)[0, 1]
    return scores


def _compare(
    pairwise: Callable[[IntArray], FloatArray], a: Any, b: Any, per_slice: bool
) -> float | dict[Hashable, float]:
    """Apply a measure of all pairs of label rows to `a` and `b`, overall or in each slice."""
    return compare(lambda rows: float(pairwise(rows)[0, 1]), a, b, per_slice)


def _similarity(rows: IntArray, average: str, adjusted: bool, progress: bool = False) -> FloatArray:
    """Return the AMI, or the NMI, of all pairs of label rows."""
    joint = _joint_entropies(rows, progress)
    entropy = joint.diagonal()
    chance = _expected_information(rows, progress) if adjusted else 0.0
    gain = np.maximum(entropy[:, None] + entropy - joint, 0) - chance
    room = _AVERAGES[average](entropy[:, None], entropy) - chance
    scores: FloatArray = np.divide(gain, room, out=np.zeros_like(gain), where=room > _ROUNDING)
    # One community, or none but singletons, leaves no room above chance: only equality counts.
    scores[_distances(joint) == 0] = 1
    scores[np.abs(scores) < _ROUNDING] = 0
    return np.minimum(scores, 1)


def _distances(joint: FloatArray) -> FloatArray:
    distances: FloatArray = 2 * joint - (joint.diagonal()[:, None] + joint.diagonal())
    distances[distances < _ROUNDING] = 0
    return distances


def _logs(total: int) -> FloatArray:
    return np.log(np.maximum(np.arange(total + 1), 1), dtype=np.float64)


def _joint_entropies(rows: IntArray, progress: bool = False) -> FloatArray:
    """Return the joint entropy of all pairs of label rows, and on the diagonal their own."""
    count, total = rows.shape
    if not total:
        raise ValueError("the partitions have no labels to compare")
    # Items that no partition separates count as one heavier item.
    atoms = np.zeros(total, dtype=np.int64)
    for row in rows:
        atoms = canonical(atoms * (int(row.max()) + 1) + row).astype(np.int64)
    _, firsts, weights = np.unique(atoms, return_index=True, return_counts=True)
    rows, logs = np.ascontiguousarray(rows[:, firsts], dtype=np.int32), _logs(total)
    sums = np.empty((count, count))
    with progress_bar("Comparing", count * (count + 1) // 2, progress, "pair") as advance:
        for place, row in enumerate(rows):
            sums[place, place:] = overlap_sums(row, rows[place:], weights, logs)
            sums[place:, place] = sums[place, place:]
            advance(count - place)
    entropies: FloatArray = np.maximum(total * logs[total] - sums, 0) / total
    return entropies


def _expected_information(rows: IntArray, progress: bool) -> FloatArray:
    """Return E[I] for all pairs of label rows. It depends only on the sizes of communities."""
    count, total = rows.shape
    all_sizes = [np.bincount(row) for row in rows]
    sizes, columns = np.unique(np.concatenate(all_sizes), return_inverse=True)
    owners = np.repeat(np.arange(count), list(map(len, all_sizes)))
    tally = sparse.csr_array((np.ones(len(owners)), (columns, owners)))  # sizes × partitions
    by_partition, logs = tally.T.tocsr(), _logs(total)
    half, terms = np.zeros((count, count)), np.zeros(len(sizes))
    with progress_bar("Adjusting for chance", len(sizes), progress, "size") as advance:
        # Each pair of sizes is worked out once, from its larger one, for all partitions.
        for place, size in enumerate(sizes.tolist()):
            terms[: place + 1] = chance_terms(size, sizes[: place + 1], total, logs)
            terms[place] /= 2
            span = slice(*tally.indptr[place : place + 2])
            half[tally.indices[span]] += np.outer(tally.data[span], by_partition @ terms)
            advance(1)
    return half + half.T
