"""Choosing a few partitions that together describe all slices, by description length.

Each partition pays once for its labels. Each slice takes one of them or none, and the sequence of
these choices is paid for too: by the change if the slices are ordered, and otherwise by the slice.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.sparse.csgraph import connected_components

from ...graph.membership import canonical
from ...support.jit import kernel
from ...support.types import FloatArray, IntArray
from .result import NO_STATE
from .scorer import Scorer, label_costs

_ROUNDS = 3


class States(NamedTuple):
    """Partitions, and the one that each slice takes."""

    rows: IntArray
    of_slice: IntArray  # `NO_STATE` for none
    savings: FloatArray  # slices × rows

    def saved(self) -> FloatArray:
        """Return what each slice's state saves on it."""
        padded = np.column_stack([self.savings, np.zeros(len(self.savings))])
        return np.asarray(padded[np.arange(len(padded)), self.of_slice])


def find_states(
    scorer: Scorer, own: IntArray, is_ordered: bool, is_real: Callable[[IntArray, IntArray], bool]
) -> States:
    """Return the shortest description that is found, given each slice's own partition.

    `is_real` has the last word on a partition, given the slices that take it.
    """
    table = scorer.table(own)
    order = np.arange(scorer.n_slices) if is_ordered else _alike_together(table)
    rows, groups = own, _runs(order)
    # A slice that takes a partition pays for the rate at which its edges follow it.
    rates = np.log1p(scorer.observations)[:, None] / 2
    tried: set[bytes] = set()
    best: tuple[float, IntArray, IntArray]
    best = np.inf, np.arange(0), np.full(scorer.n_slices, NO_STATE)
    for _ in range(_ROUNDS):
        groups = [group for group in groups if len(group) > 1 and group.tobytes() not in tried]
        tried.update(group.tobytes() for group in groups)
        if groups:
            fitted = scorer.fit(groups)
            rows, table = np.vstack([rows, fitted]), np.hstack([table, scorer.table(fitted)])
        found = _Selection(table - rates, scorer.overlap * label_costs(rows), is_ordered).shortest()
        best = min(best, found, key=lambda each: each[0])
        groups = _regrouped(table[:, found[1]], found[2])
    _, chosen, of_slice = best
    kept = chosen[[is_real(rows[c], np.flatnonzero(of_slice == n)) for n, c in enumerate(chosen)]]
    if len(kept) < len(chosen):
        _, places, of_slice = _Selection(
            table[:, kept] - rates, np.zeros(len(kept)), is_ordered
        ).shortest()
        chosen = kept[places]
    # A slice may have kept its neighbours' state only to spare the price of two changes.
    of_slice[States(rows[chosen], of_slice, table[:, chosen]).saved() <= rates[:, 0]] = NO_STATE
    return _connected(scorer, States(rows[chosen], of_slice, table[:, chosen]))


def _alike_together(table: FloatArray) -> IntArray:
    """Return an order of unordered slices in which neighbours favour the same partitions."""
    if len(table) < 3:
        return np.arange(len(table))
    likeness = np.sqrt(table) + np.sqrt(table.T)
    distances = (likeness.max() - likeness)[np.triu_indices(len(table), 1)]
    return np.asarray(leaves_list(linkage(distances, "average")), dtype=np.int64)


def _runs(order: IntArray) -> list[IntArray]:
    """Return the whole, its halves, their halves and so on. Sums show what no one slice does."""
    runs = [order]
    for run in runs:
        if len(run) > 3:
            runs += np.array_split(run, 2)
    return list(map(np.sort, runs))


def _regrouped(savings: FloatArray, of_slice: IntArray) -> list[IntArray]:
    """Return the slices of each state, those of none, and each state with its closest rival."""
    groups = [np.flatnonzero(of_slice == state) for state in range(savings.shape[1])]
    pairs = set()
    for state, members in enumerate(groups if len(groups) > 1 else []):
        offers = savings[members].sum(axis=0)
        offers[state] = -np.inf
        pairs.add(tuple(sorted((state, int(offers.argmax())))))
    unions = [np.union1d(groups[a], groups[b]) for a, b in sorted(pairs)]
    return [*groups, *unions, np.flatnonzero(of_slice == NO_STATE)]


class _Selection:
    """The choice among candidates, given what each saves on each slice and what it costs."""

    def __init__(self, savings: FloatArray, costs: FloatArray, is_ordered: bool) -> None:
        self.useful = np.flatnonzero(np.maximum(savings, 0).sum(axis=0) > costs)
        self.savings, self.costs = savings[:, self.useful], costs[self.useful]
        self.is_ordered = is_ordered

    def shortest(self) -> tuple[float, IntArray, IntArray]:
        """Add candidates while one pays, then drop those that no longer do.

        Return the length, the chosen candidates, and the place among them that each slice takes.
        """
        chosen: list[int] = []
        saved, hopes = np.zeros(len(self.savings)), np.arange(len(self.costs))
        while len(hopes):
            changes = self.savings[:, hopes] - saved[:, None]
            gains = self._gains(changes, len(chosen) + 1) - self.costs[hopes]
            if gains.max() <= 0:
                break
            chosen.append(int(hopes[gains.argmax()]))
            rivals = np.column_stack([saved, self.savings[:, chosen[-1]]])
            saved = rivals[np.arange(len(saved)), self._path(rivals, len(chosen))]
            hopes = hopes[(gains > 0) & (hopes != chosen[-1])]  # gains only fall
        length, path = self._describe(chosen)
        for candidate in list(chosen):
            if self._may_go(chosen, path, chosen.index(candidate)):
                rest = [other for other in chosen if other != candidate]
                if (shorter := self._describe(rest))[0] <= length:
                    chosen, (length, path) = rest, shorter
        return length, self.useful[chosen], path

    def _price(self, count: int) -> float:
        """Return the nats for a choice among `count` states and none, and for when it is made."""
        return float(np.log(count + 1) + self.is_ordered * np.log(len(self.savings)))

    def _gains(self, changes: FloatArray, count: int) -> FloatArray:
        """Return for each column the most that slices gain by going over to it."""
        price = self._price(count)
        if not self.is_ordered:
            return np.asarray(np.maximum(changes - price, 0).sum(axis=0))
        return _best_stretches(np.ascontiguousarray(changes), price)

    def _path(self, savings: FloatArray, count: int) -> IntArray:
        """Return the best column for each slice."""
        if not self.is_ordered:
            return np.asarray(savings.argmax(axis=1))
        return _viterbi(np.array(savings, order="C"), self._price(count))

    def _with_none(self, chosen: list[int]) -> FloatArray:
        return np.column_stack([np.zeros(len(self.savings)), self.savings[:, chosen]])

    def _describe(self, chosen: list[int]) -> tuple[float, IntArray]:
        savings = self._with_none(chosen)
        path = self._path(savings, len(chosen))
        choices = np.count_nonzero(np.diff(path)) if self.is_ordered else len(path)
        saved = savings[np.arange(len(path)), path].sum()
        return self.costs[chosen].sum() + choices * self._price(len(chosen)) - saved, path - 1

    def _may_go(self, chosen: list[int], path: IntArray, place: int) -> bool:
        """Tell whether a candidate's slices, each at its next best, lose less than could be won."""
        savings = self._with_none(chosen)[path == place]
        loss = savings[:, place + 1] - np.delete(savings, place + 1, axis=1).max(axis=1)
        choices = (2 * len(loss) if self.is_ordered else len(path)) * self._price(len(chosen))
        return bool(loss.sum() <= self.costs[chosen[place]] + choices)


@kernel
def _best_stretches(changes: FloatArray, price: float) -> FloatArray:
    """Return for each column the greatest sum over stretches of rows, less a price for each end."""
    outside, inside = np.zeros(changes.shape[1]), np.zeros(changes.shape[1])
    for row in range(len(changes)):
        for column in range(len(inside)):
            entered = max(inside[column], outside[column] - price)
            outside[column] = max(outside[column], inside[column] - price)
            inside[column] = entered + changes[row, column]
    for column in range(len(inside)):
        inside[column] = max(inside[column], outside[column])
    return inside


@kernel
def _viterbi(totals: FloatArray, price: float) -> IntArray:
    """Return the columns of the greatest sum, less a price for each change, adding in place."""
    path = np.zeros(len(totals), dtype=np.int64)
    for row in range(len(totals)):
        for column in range(totals.shape[1]):
            if row:
                changed = totals[row - 1, path[row - 1]] - price
                totals[row, column] += max(totals[row - 1, column], changed)
            if totals[row, column] > totals[row, path[row]]:
                path[row] = column
    for row in range(len(totals) - 2, -1, -1):
        if totals[row, path[row + 1]] >= totals[row, path[row]] - price:
            path[row] = path[row + 1]
    return path


def _connected(scorer: Scorer, states: States) -> States:
    """Part the slices of a state that have no node in common, even through others."""
    links = scorer.presence.tocoo()
    copies = canonical((states.of_slice[links.row] + 1) * scorer.n_nodes + links.col)
    size = scorer.n_slices + len(copies)
    ties = sparse.csr_array((links.data, (links.row, scorer.n_slices + copies)), shape=(size, size))
    parts = connected_components(ties, directed=False)[1][: scorer.n_slices]
    held = (states.of_slice != NO_STATE) & (scorer.observations > 0)
    of_slice = np.full(scorer.n_slices, NO_STATE)
    of_slice[held] = canonical(parts[held])
    source = states.of_slice[held][np.unique(of_slice[held], return_index=True)[1]]
    return States(states.rows[source], of_slice, states.savings[:, source])
