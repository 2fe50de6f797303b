"""Which communities are closest, and which of their mergers the data support."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from ...graph.membership import canonical
from ...graph.multislice import stack_of
from ...graph.stack import entry_rows
from ...model.arithmetic import between_groups, ratio, sums
from ...model.length import Model
from ...model.pieces import pieces_of
from ...model.priors import coupled_pairs
from ...partition import usual_labels
from ...support.types import FloatArray, IntArray, Sparse

_FITTING_ROUNDS = 60
_BATCH = 12  # one community in so many merges at each step of a hierarchy


class Ties:
    """The weight between the communities of a partition, in the guide of a model."""

    def __init__(self, model: Model, labels: IntArray) -> None:
        likelihood, self.count = model.likelihood, int(labels.max()) + 1
        is_whole = likelihood.guide.number_of_node_slices() == len(labels)
        on_guide = labels if is_whole else usual_labels(model.graph, labels)
        self._pieces, piece = pieces_of(likelihood.guide, on_guide)
        edges = stack_of(likelihood.guide).adjacency
        self._weights = between_groups(edges, piece, len(self._pieces.labels))
        self._worth = 1 / (model.discount * likelihood.repetition())
        later, earlier, _ = coupled_pairs(model.graph)
        flows = sparse.csr_array(
            (np.ones(len(later)), (labels[later], labels[earlier])), shape=(self.count,) * 2
        )
        self._flows, self._sizes = sparse.csr_array(flows + flows.T), np.bincount(labels)

    def closest_pairs(self, groups: IntArray, parents: IntArray | None = None) -> IntArray:
        """Return rows (group of communities, a larger one to join), the closest first.

        Closeness is the weight, and the flow of nodes, between two groups over what their volumes
        lead one to expect. No group is in two rows, and both of a row have one parent.
        """
        count = int(groups.max()) + 1
        closeness = sparse.csr_array((count, count))
        for matrix, own in ((self._weights, groups[self._pieces.labels]), (self._flows, groups)):
            between = between_groups(matrix, own, count)
            volumes = between.sum(axis=1)
            expected = volumes[entry_rows(between)] * volumes[between.indices]
            between.data = ratio(between.data * volumes.sum(), expected)
            closeness = closeness + between
        rank = np.argsort(np.argsort(sums(groups, self._sizes, count), kind="stable"))
        small, large = entry_rows(closeness), closeness.indices
        order = np.argsort(-closeness.data, kind="stable")
        order = order[rank[small[order]] < rank[large[order]]]
        if parents is not None:
            order = order[parents[small[order]] == parents[large[order]]]
        order = order[np.sort(np.unique(small[order], return_index=True)[1])]

        pairs, used = [], set[int]()
        for pair in zip(small[order].tolist(), large[order].tolist(), strict=True):
            if used.isdisjoint(pair):
                pairs.append(pair)
                used.update(pair)
        return np.array(pairs, dtype=np.int64).reshape(-1, 2)

    def hierarchy(self, least: int = 2) -> Iterator[IntArray]:
        """Yield ever fewer groups of the communities, down to `least`, by average linkage."""
        groups: IntArray = np.arange(self.count)
        while (count := int(groups.max()) + 1) > least:
            batch = min(max(count // _BATCH, 1), count - least)
            pairs = self.closest_pairs(groups)[:batch]
            if not len(pairs):  # nothing joins them, so the smallest go first
                pairs = np.argsort(sums(groups, self._sizes, count))[: 2 * batch].reshape(-1, 2)
            groups = canonical(merged(count, pairs)[groups])
            yield groups

    def best_merger(self, parents: IntArray | None = None) -> tuple[float, IntArray]:
        """Return the groups of communities that best explain the weight between communities.

        They lie within `parents`, and are compared with a model in which each community has its own
        share of the weight within its parent, and nothing else. The nats saved come first.
        """
        parents = np.zeros(self.count, dtype=np.int64) if parents is None else parents
        labels, between = self._pieces.labels, self._weights.copy()
        ones, others = labels[entry_rows(between)], labels[between.indices]
        between.data[(ones == others) | (parents[ones] != parents[others])] = 0
        total, best = between.sum() / 2, (0.0, parents)
        activity = _activities(between, self._blocks(parents))
        for groups in self.hierarchy(int(parents.max()) + 2):
            inside = between.data[groups[ones] == groups[others]].sum() / 2
            groups = canonical(groups.astype(np.int64) * self.count + parents)
            expected = (
                np.sum(np.bincount(self._blocks(groups), activity) ** 2) - activity @ activity
            ) / 2
            if not 0 < expected < min(inside, total):
                continue
            rest = max(total - inside, 0)
            saving = xlogy(inside, inside / expected) + xlogy(rest, rest / (total - expected))
            cost = -np.log(np.bincount(groups)[groups] / np.bincount(parents)[parents]).sum()
            net = saving * self._worth - cost - math.log1p(total * self._worth) / 2
            best = max(best, (net, groups), key=lambda each: each[0])
        return best

    def _blocks(self, groups: IntArray) -> IntArray:
        """Number the parts that groups of communities have in each slice, for each piece."""
        return canonical(self._pieces.slices * self.count + groups[self._pieces.labels])


def merged(count: int, pairs: IntArray) -> IntArray:
    """Return the new label of each of `count`, once the first of each pair joins the second."""
    target = np.arange(count)
    target[pairs[:, 0]] = pairs[:, 1]
    return target


def _activities(between: Sparse, blocks: IntArray) -> FloatArray:
    """Return a number for each piece, such that products within a block add up to its weight."""
    weights = between.sum(axis=1)
    activity = np.sqrt(weights)
    for _ in range(_FITTING_ROUNDS):
        others = np.bincount(blocks, activity)[blocks] - activity
        activity = np.sqrt(activity * ratio(weights, others))
    return np.asarray(activity)
