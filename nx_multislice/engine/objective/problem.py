"""What a search works on: an objective, and how its nodes line up in slices and histories."""

from typing import NamedTuple

import numpy as np

from ...support.types import IntArray
from ..thread_pool import SERIAL, ThreadPool
from .contraction import contract_shared
from .level import Level, renumber, singletons

_DENSE = 64  # links per node


class Problem(NamedTuple):
    """An objective, and the two ways in which its nodes line up."""

    level: Level
    slices: IntArray  # per node, its slice
    histories: IntArray  # per node, the node of the user's graph that it is a copy of
    n_slices: int
    n_histories: int
    is_chain: bool  # whether only neighbouring slices are coupled
    has_linear_histories: bool  # whether the only links within a history join consecutive copies
    # Per channel, its slice, and the part of the null model that it stands for there. These are
    # empty where the nodes of a history are not the copies of one node.
    channel_slices: IntArray
    channel_kinds: IntArray
    pool: ThreadPool = SERIAL

    @property
    def is_dense(self) -> bool:
        """Whether there are several slices, with so many links that one climb finds nearly all."""
        return self.n_slices > 1 and len(self.level.links.data) >= _DENSE * len(self.slices)

    def contracted(self, labels: IntArray, groups: IntArray) -> tuple["Problem", IntArray]:
        """Return the problem over groups of nodes, and their labels.

        A group takes the slice and history of one member. Unless pinned, it must lie in one slice.
        """
        level, coarse_labels = contract_shared(self.level, labels, groups, self.pool)
        member = np.empty(len(coarse_labels), dtype=np.int64)
        member[groups] = np.arange(len(groups))
        coarse = self._replace(
            level=level,
            slices=self.slices[member],
            histories=self.histories[member],
            has_linear_histories=False,
            channel_kinds=self.channel_kinds[:0],
        )
        return coarse, coarse_labels

    def loosened(self, factor: float) -> "Problem":
        """Return the problem with the links between slices multiplied by `factor`."""
        links = self.level.links
        across = np.repeat(self.slices, np.diff(links.indptr)) != self.slices[links.indices]
        links = links._replace(data=np.where(across, factor * links.data, links.data))
        return self._replace(level=self.level._replace(links=links))

    def frozen(self, labels: IntArray, groups: IntArray) -> tuple["Problem", IntArray]:
        """Contract groups, of which those of several nodes are on no node's history."""
        coarse, start = self.contracted(labels, groups)
        own = self.n_histories + singletons(len(start))
        histories = np.where(coarse.level.sizes > 1, own, coarse.histories)
        n_histories = renumber(histories, self.n_histories + len(start))
        return coarse._replace(
            histories=histories,
            n_histories=n_histories,
            has_linear_histories=self.has_linear_histories,
            channel_kinds=self.channel_kinds,
        ), start
