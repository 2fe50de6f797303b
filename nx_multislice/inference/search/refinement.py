"""Shortening a description: moving node-slices, renaming pieces and merging communities."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...model.length import Description, Model
from ...support.types import Array, IntArray
from ..posterior.chain import Chain, is_tied
from .alignment import aligned
from .mergers import Ties, merged
from .sharing import related_pieces

_ROUNDS = 6
_SINGLE_MERGES = 3  # that may fail before merging stops
_NEGLIGIBLE = 1e-3  # nats, or a share of the length


@dataclass(frozen=True, eq=False)
class Refiner:
    """Steps that leave at least `least` communities, and keep them nested in `parents`."""

    model: Model
    state: Array
    advance: Callable[[int], object]
    least: int = 2
    parents: IntArray | None = None

    def refine(self, start: Description) -> Description:
        """Return a description that is at least as short."""
        best = self._rename(self.climb(start), aligned)
        best = self._rename(best, related_pieces)
        for _ in range(_ROUNDS):
            if (joined := self._merge(best)) is best:
                break
            best = self._rename(self.climb(joined), aligned)
        return best

    def dissolve(self, best: Description) -> Description:
        """Merge the smallest community away for as long as that gains once its nodes have moved.

        Nodes that switch together look like a steady community, which no merger alone shortens.
        """
        if self.model.one_label_per_node:
            return best
        while (count := best.n_communities) > self.least and len(self.model.graph.slices) > 1:
            pairs = Ties(self.model, best.labels).closest_pairs(np.arange(count))
            if not len(pairs):
                break
            pair = pairs[[np.bincount(best.labels)[pairs[:, 0]].argmin()]]
            moved = self.climb(self.model.describe(merged(count, pair)[best.labels]))
            if self.model.length(moved) >= self.model.length(best):
                break
            best = moved
        return best

    def climb(self, best: Description) -> Description:
        """Give node-slices their likeliest labels, for as long as that gains."""
        ways = [True] * is_tied(self.model.graph, best.labels)
        for tied in ways if self.model.one_label_per_node and ways else [*ways, False]:
            for _ in range(_ROUNDS):
                before, best = self.model.length(best), self._moved(best, tied)
                if before - self.model.length(best) <= _NEGLIGIBLE * abs(before):
                    break
        return best

    def _better(self, old: Description, labels: IntArray) -> Description:
        self.advance(1)
        new = self.model.describe(labels)
        gains = self.model.length(new) < self.model.length(old) - _NEGLIGIBLE
        return new if gains and new.n_communities >= self.least else old

    def _moved(self, start: Description, tied: bool) -> Description:
        chain = Chain(self.model, start, self.state, tied=tied, parents=self.parents)
        if not chain.step(greedy=True):
            return start
        chain.step(greedy=True)
        return self._better(start, chain.labels)

    def _rename(self, best: Description, names: Callable[..., IntArray]) -> Description:
        """Give the pieces of each slice other labels, if that gains."""
        if self.model.one_label_per_node or len(self.model.graph.slices) == 1:
            return best
        labels = names(self.model.graph, best.labels)
        if self.parents is not None:
            labels = labels.astype(np.int64) * len(labels) + self.parents
        return best if np.array_equal(labels, best.labels) else self._better(best, labels)

    def _merge(self, best: Description) -> Description:
        """Merge communities while that gains: many pairs at once if it can, else one by one."""
        most = best.n_communities  # a batch that was too large is not tried again
        while (count := best.n_communities) > self.least:
            parents = np.zeros(count, dtype=np.int64)
            parents[best.labels] = 0 if self.parents is None else self.parents
            pairs = Ties(self.model, best.labels).closest_pairs(np.arange(count), parents)
            pairs = pairs[: count - self.least]
            batches = [pairs[: len(pairs) >> k] for k in range(len(pairs).bit_length() - 1)]
            batches = [batch for batch in batches if len(batch) <= most]
            for batch in [*batches, *pairs[:_SINGLE_MERGES, None]]:
                if (joined := self._better(best, merged(count, batch)[best.labels])) is not best:
                    best, most = joined, len(batch)
                    break
            else:
                break
        return best
