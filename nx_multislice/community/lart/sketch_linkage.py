"""Average linkage of linked clusters from a sketch, in memory that is linear in the links.

A cluster's members in one slice are a *part*, which is known by its mean and its variance. These
give the root-mean-square distance between the members of two parts, and the distance between two
clusters is the mean of that over their parts.

Merging goes in rounds, each of which starts with the right length on every link. Within a round
a link is measured again only when it comes to the top of the heap.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...support.display import progress_bar
from ...support.jit import helper, kernel
from ...support.types import FloatArray, IntArray, Sparse
from .linkage import Merges

_ROUND = 0.1  # the share of the clusters that one round may merge away
_GROWTH = 1.05  # a length holds until its clusters have this many times the pairs of members
_WORK_PER_CALL = 4 * 10**9  # multiplications, which bounds the wait for Ctrl-C


class Forest(NamedTuple):
    """The clusters, as trees of node-slices. A smaller one goes under a larger: none is deep."""

    parents: IntArray  # a root is its own
    joined: IntArray  # the merge at which each got its parent
    sizes: IntArray
    highest: IntArray  # the member that names the cluster in `Merges`
    parts: IntArray  # roots × slices: the member whose row describes that part, or -1
    counts: IntArray
    means: FloatArray
    variances: FloatArray


def merge_sketch(
    sketch: FloatArray, slice_index: IntArray, links: Sparse, weights: Sparse, progress: bool
) -> Merges:
    """Return all merges along `links`. The sketch is used up."""
    size, n_slices, width = sketch.shape
    members, ones = np.arange(size), np.ones(size, dtype=np.int64)
    parts = np.full((size, n_slices), -1, dtype=np.int64)
    parts[members, slice_index] = members
    forest = Forest(
        members.copy(), size * ones, ones.copy(), members, parts, ones, sketch, np.zeros(size)
    )
    per_call = max(1, _WORK_PER_CALL // max(1, n_slices**3 * width))
    pairs, heights, done = np.empty((size, 2), dtype=np.int64), np.empty(size), 0

    ends = np.column_stack(sparse.triu(links, 1).nonzero()).astype(np.int64)
    lengths = _lengths(forest, ends, per_call)
    with progress_bar("LART: merging", size, progress, "merge") as advance:
        while len(ends):
            # Clusters without links do not count, since they never merge.
            stop = done + math.ceil(_ROUND * np.count_nonzero(np.bincount(ends.ravel())))
            before = forest.sizes.copy()
            reached = _merge_round(forest, ends, lengths, pairs, heights, done, stop, per_call)
            advance(reached - done)
            done = reached
            kept = (forest.sizes == before)[ends].all(axis=1)
            changed = _between_roots(forest.parents, ends[~kept])
            ends = np.concatenate([ends[kept], changed])
            lengths = np.concatenate([lengths[kept], _lengths(forest, changed, per_call)])
    return Merges(pairs[:done], heights[:done], _joined_weights(forest, weights, done))


def _lengths(forest: Forest, ends: IntArray, per_call: int) -> FloatArray:
    lengths = np.empty(len(ends))
    for first in range(0, len(ends), per_call):
        _measure(forest, ends[first : first + per_call], lengths[first : first + per_call])
    return lengths


def _between_roots(parents: IntArray, ends: IntArray) -> IntArray:
    """Return the distinct pairs of clusters that these links join now."""
    while not np.array_equal(above := parents[ends], ends):
        ends = above
    low, high = np.minimum(*ends.T), np.maximum(*ends.T)
    keys = np.sort((low * len(parents) + high)[low != high])
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) != 0], len(parents)))


def _joined_weights(forest: Forest, weights: Sparse, n_merges: int) -> FloatArray:
    """Return the weight between the two clusters of each merge, by climbing from each edge."""
    edges = sparse.triu(weights, 1, format="coo")
    edges.eliminate_zeros()
    first, second, values, totals = edges.row, edges.col, edges.data, np.zeros(n_merges)
    while len(values):
        is_earlier = forest.joined[first] < forest.joined[second]
        climber, other = np.where(is_earlier, first, second), np.where(is_earlier, second, first)
        met = forest.parents[climber] == other
        totals += np.bincount(forest.joined[climber[met]], values[met], n_merges)
        first, second, values = forest.parents[climber[~met]], other[~met], values[~met]
    return totals


@kernel
def _measure(forest: Forest, ends: IntArray, lengths: FloatArray) -> None:
    for link in range(len(ends)):
        lengths[link] = _distance(forest, ends[link, 0], ends[link, 1])


@kernel
def _merge_round(
    forest: Forest,
    ends: IntArray,
    lengths: FloatArray,
    pairs: IntArray,
    heights: FloatArray,
    step: int,
    stop: int,
    most_measured: int,
) -> int:
    """Make the merges numbered from `step` up to `stop`, and return the number reached."""
    sizes, highest = forest.sizes, forest.highest
    heap = [(lengths[i], i, sizes[ends[i, 0]] * sizes[ends[i, 1]]) for i in range(len(ends))]
    heapq.heapify(heap)
    while step < stop and heap and most_measured > 0:
        _, link, n_pairs = heapq.heappop(heap)
        large, small = _root(forest.parents, ends[link, 0]), _root(forest.parents, ends[link, 1])
        if large == small:
            continue
        most_measured -= 1
        length = _distance(forest, large, small)
        if sizes[large] * sizes[small] > _GROWTH * n_pairs:
            heapq.heappush(heap, (length, link, sizes[large] * sizes[small]))
            continue
        if sizes[large] < sizes[small]:
            large, small = small, large
        pairs[step, 0] = min(highest[large], highest[small])
        pairs[step, 1] = highest[large] = max(highest[large], highest[small])
        heights[step], forest.joined[small] = length, step
        _absorb(forest, large, small)
        step += 1
    return step


@helper
def _root(parents: IntArray, member: int) -> int:
    while parents[member] != member:
        member = parents[member]
    return member


@helper
def _distance(forest: Forest, first: int, second: int) -> float:
    _, _, sizes, _, parts, counts, means, variances = forest
    total = 0.0
    for here in range(parts.shape[1]):
        for there in range(parts.shape[1]):
            a, b = parts[first, here], parts[second, there]
            if a >= 0 and b >= 0:
                square = _squared_gap(means, a, b, here, there) + variances[a] + variances[b]
                total += counts[a] * counts[b] * math.sqrt(square)
    return float(total / (sizes[first] * sizes[second]))


@helper
def _squared_gap(means: FloatArray, a: int, b: int, here: int, there: int) -> float:
    """Return the squared distance between two rows, with two blocks exchanged in the second."""
    total = 0.0
    for block in range(means.shape[1]):
        other = there if block == here else here if block == there else block
        for column in range(means.shape[2]):
            gap = means[a, block, column] - means[b, other, column]
            total += gap * gap
    return total


@helper
def _absorb(forest: Forest, large: int, small: int) -> None:
    parents, _, sizes, _, parts, counts, means, variances = forest
    parents[small] = large
    sizes[large] += sizes[small]
    sizes[small] = 0
    for number in range(parts.shape[1]):
        a, b = parts[large, number], parts[small, number]
        if a < 0:
            parts[large, number] = b
        elif b >= 0:
            share = counts[b] / (counts[a] + counts[b])
            between = (1 - share) * _squared_gap(means, a, b, number, number)
            variances[a] += share * (variances[b] - variances[a] + between)
            counts[a] += counts[b]
            for block in range(means.shape[1]):
                for column in range(means.shape[2]):
                    mean = means[a, block, column]
                    means[a, block, column] = mean + share * (means[b, block, column] - mean)
