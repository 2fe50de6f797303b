"""Keeping every community at or above a least size."""

from collections.abc import Iterator

import numpy as np

from ...support.jit import kernel, unsigned
from ...support.types import Array, IntArray
from ..moves.candidates import new_candidates, propose, propose_neighbours, subtract_repulsion, take
from ..moves.local import commit, new_tally
from ..objective.contraction import contract
from ..objective.level import Level, renumber
from ..objective.problem import Problem
from .iterations import Search


def with_least_size(search: Search) -> Search:
    """Return a search that ignores the least size, mends the result, and goes on within it."""

    def bounded(
        problem: Problem, labels: IntArray, state: Array, n_iterations: int | None
    ) -> Iterator[IntArray]:
        level = problem.level
        if (_community_sizes(level, labels)[labels] < level.min_size).any():
            free = problem._replace(level=level._replace(min_size=1))
            *_, labels = labels, *search(free, labels, state, n_iterations)
            labels = _share_out(level, _merge_small(level, labels))
            yield labels
        yield from search(problem, labels, state, n_iterations)

    return bounded


def _community_sizes(level: Level, labels: IntArray) -> IntArray:
    return np.bincount(labels, level.sizes).astype(np.int64)


def _merge_small(level: Level, labels: IntArray) -> IntArray:
    """Merge each small community with the one that costs least, as far as the limits allow."""
    while True:
        labels = labels.copy()
        n_communities = renumber(labels, len(labels))
        coarse, merged = contract(level, labels, labels)
        _join_best(coarse, merged, np.argsort(coarse.sizes, kind="stable"))
        if len(np.unique(merged)) == n_communities:
            return labels
        labels = merged[labels]


@kernel
def _join_best(level: Level, labels: IntArray, by_size: IntArray) -> None:
    """Let each small node that is still alone join a linked one, or the least that has room."""
    tally, found = new_tally(level, labels), new_candidates(len(labels))
    sizes, n = tally.sizes, len(labels)
    for turn in range(n):
        node = unsigned(by_size[turn])
        if level.sizes[node] >= level.min_size or sizes[node] != level.sizes[node]:
            continue
        count = propose_neighbours(found, level.links, labels, node)
        # Among unlinked communities, the null model prefers the small.
        for step in range(1, n):
            other = unsigned(labels[by_size[(turn + step) % n]])
            fits = sizes[other] + level.sizes[node] <= level.max_size
            if fits and not (level.pinned[node] and tally.has_pin[other]):
                count = propose(found, count, other, 0.0)
                break
        for place in range(count):
            found.gains[place] = take(found, found.communities[place])
        subtract_repulsion(found, count, level, tally.totals, node)
        target, best = -1, -np.inf
        for place in range(count):
            other = unsigned(found.communities[place])
            fits = sizes[other] + level.sizes[node] <= level.max_size
            if fits and not (level.pinned[node] and tally.has_pin[other]):  # noqa: SIM102
                if found.gains[place] > best:
                    target, best = int(other), found.gains[place]
        if target >= 0:
            commit(level, tally, node, target)


def _share_out(level: Level, labels: IntArray) -> IntArray:
    """Mend, node by node, the small communities that no other has room for as a whole."""
    for small in np.flatnonzero(_community_sizes(level, labels) < level.min_size).tolist():
        if 0 < _community_sizes(level, labels)[small] < level.min_size:
            mended = _dissolved(level, labels.copy(), small)
            mended = _filled(level, labels.copy(), small) if mended is None else mended
            if mended is None:
                raise ValueError(
                    f"found no partition whose communities all have {level.min_size} to "
                    f"{level.max_size} node-slices; lower min_community_size, raise "
                    "max_community_size, or fix fewer node-slices"
                )
            labels = mended
    return labels


def _dissolved(level: Level, labels: IntArray, small: int) -> IntArray | None:
    """Send each node to the community with room that it has most weight to."""
    sizes, (indptr, indices, weights) = _community_sizes(level, labels), level.links
    for node in np.flatnonzero(labels == small).tolist():
        is_open = (sizes > 0) & (sizes + level.sizes[node] <= level.max_size)
        is_open[small] = False
        if level.pinned[node] or not is_open.any():
            return None
        row = slice(indptr[node], indptr[node + 1])
        links = np.bincount(labels[indices[row]], weights[row], len(sizes))
        labels[node] = np.where(is_open, links, -np.inf).argmax()
        sizes[labels[node]] += level.sizes[node]
    return labels


def _filled(level: Level, labels: IntArray, small: int) -> IntArray | None:
    """Draw in the nodes with most weight to a community, from those that can spare them."""
    sizes, (indptr, indices, weights) = _community_sizes(level, labels), level.links
    inward = np.repeat(labels == small, np.diff(indptr))
    links = np.bincount(indices[inward], weights[inward], len(labels))
    for node in np.argsort(-links, kind="stable").tolist():
        size, own = level.sizes[node], labels[node]
        is_spare = sizes[own] - size >= level.min_size and not level.pinned[node]
        if is_spare and sizes[small] + size <= level.max_size:
            labels[node], sizes[own], sizes[small] = small, sizes[own] - size, sizes[small] + size
            if sizes[small] >= level.min_size:
                return labels
    return None
