"""Naming each slice's communities so that a group keeps one label, even after a break.

An optimiser passes a label to whatever group is handy, since that costs no more than a new one. So
a label that two groups shared while they mixed can leave with the wrong one. Here each piece, the
part of a community in one slice, is matched anew with the labels that its members have had.
"""

import numpy as np
from scipy import sparse

from ..graph.membership import MISSING, canonical
from ..graph.multislice import MultisliceGraph, stack_of
from ..graph.stack import entry_rows
from ..support.types import BoolArray, FloatArray, IntArray, Sparse
from .tallies import combine, steps

_TRUST = 3.0  # nats in favour of a label that the optimiser carried on
_PARTLY, _MOSTLY, _NEARLY_ALL = 0.3, 0.6, 0.9  # cosines between sets of members
_RECENCY = 0.5  # what a name's last members count, beside 1 for a node's whole past


def keep_names(M: MultisliceGraph, labels: IntArray, *, are_matched: bool = True) -> IntArray:
    """Return labels that group each slice as `labels` do, renamed across slices.

    A piece goes on under its label unless its members are unrelated to those who had it. It takes
    another label only if it has mostly the same members. Unless the labels `are_matched`, they say
    nothing across slices, and any overlap beyond chance will do.
    """
    stack, labels = stack_of(M), canonical(labels)
    if len(stack.slices) < 2 or not len(labels):
        return labels
    piece = combine(stack.slice_index, labels)
    is_ordered = M.coupling.kind != "categorical"
    is_related = _related(M, labels, piece, is_ordered) & are_matched
    memory = _Memory(len(stack.nodes), is_ordered, _MOSTLY if are_matched else _PARTLY)
    names = np.empty_like(labels)
    name_of = np.full(labels.max() + 1, MISSING)  # what each of the given labels was last called
    for number in _sequence(M, is_ordered):
        span = stack.span(number)
        pieces, first, local = np.unique(piece[span], return_index=True, return_inverse=True)
        given = labels[span][first]
        carried = np.where(is_related[pieces], name_of[given], MISSING)
        name_of[given] = memory.name(stack.node_index[span], local, carried)
        names[span] = name_of[labels[span]]
    return canonical(names)


def _sequence(M: MultisliceGraph, is_ordered: bool) -> list[int]:
    """Return the slices that have nodes. Layers have no order, so the largest come first."""
    stack = stack_of(M)
    sizes = np.diff(stack.offsets)
    entries = sizes if stack.signals else np.diff(stack.adjacency.indptr[stack.offsets])
    order = np.arange(len(sizes)) if is_ordered else np.lexsort((-entries, -sizes))
    return [number for number in order.tolist() if sizes[number]]


def _related(M: MultisliceGraph, labels: IntArray, piece: IntArray, is_ordered: bool) -> BoolArray:
    """Tell which pieces have members who bore its label before, or in other layers."""
    size, width = len(labels), int(labels.max()) + 1
    if is_ordered:
        earlier, later = steps(M, bridge_gaps=True)
        keys, slices = labels[earlier], M.slice_index[later]
        recalled, has_past = np.zeros(size), np.zeros(size, dtype=np.bool_)
        recalled[later], has_past[later] = keys == labels[later], True
        totals = sparse.csr_array(
            (np.ones(len(keys)), (slices, keys)), shape=(len(M.slices), width)
        )[M.slice_index, labels]
    else:
        others = np.bincount(M.node_index)[M.node_index] - 1
        has_past, each = others > 0, 1 / np.maximum(others, 1)
        held = sparse.csr_array((each, (M.node_index, labels)))
        recalled = held[M.node_index, labels] - each
        present = sparse.csr_array((np.ones(size), (M.slice_index, M.node_index)))
        totals = (present @ held)[M.slice_index, labels] - np.bincount(piece, each)[piece]
    n_seen = np.bincount(M.slice_index, has_past)[M.slice_index]

    def summed(values: FloatArray) -> FloatArray:
        return np.bincount(piece, has_past * values).astype(np.float64)

    # Against labels that are drawn afresh: half the members had this label, or half of those who
    # had it are members.
    lifts = np.divide(recalled * n_seen, totals, out=np.zeros(size), where=totals > 1e-9)
    sizes, stayed = np.maximum(summed(np.ones(size)), 1)[piece], summed(recalled)
    left = summed(totals / sizes) - stayed
    has_come = summed(np.log((1 + lifts) / 2)) > -_TRUST
    has_stayed = summed(recalled * np.log((1 + n_seen / sizes) / 2)) - left * np.log(2) > -_TRUST
    return np.asarray(has_come | (has_stayed & (stayed >= 1)))


class _Memory:
    """The members that each name has had: over all slices so far, and when it was last used."""

    def __init__(self, n_nodes: int, is_ordered: bool, least_cosine: float) -> None:
        self.is_ordered, self.least_cosine = is_ordered, least_cosine
        self.counts = sparse.csr_array((n_nodes, 0))  # nodes × names
        self.latest = sparse.csr_array((n_nodes, 0))

    def name(self, nodes: IntArray, piece: IntArray, carried: IntArray) -> IntArray:
        """Name the pieces of the next slice, given the name that each would carry on."""
        n_nodes, known = self.counts.shape
        names = best_partners(self._claims(nodes, piece, carried)) if known else carried
        is_new = names == MISSING
        names[is_new] = known + np.arange(is_new.sum())
        shape = n_nodes, known + int(is_new.sum())
        members = sparse.csr_array((np.ones(len(nodes)), (nodes, names[piece])), shape=shape)
        self.counts.resize(shape)
        self.latest.resize(shape)
        self.latest.data[np.isin(self.latest.indices, names)] = 0
        self.counts, self.latest = self.counts + members, self.latest + members
        return names

    def _claims(self, nodes: IntArray, piece: IntArray, carried: IntArray) -> Sparse:
        """Return the votes of each piece's members for the names that it may take."""
        counts = self.counts[nodes]
        pasts = counts.sum(axis=1)
        has_past, habits = pasts > 0, counts.copy()
        habits.data /= pasts[entry_rows(habits)]
        members = sparse.csr_array((np.ones(len(nodes)), (piece, np.arange(len(nodes)))))
        sizes, seen = np.bincount(piece), np.bincount(piece, has_past)
        usual, recent = members @ habits, members @ self.latest[nodes]
        goes_on = carried != MISSING
        rows, columns = [np.flatnonzero(goes_on)], [carried[goes_on]]
        for overlaps, whole in ((members @ counts, self.counts), (recent, self.latest)):
            row, name = entry_rows(overlaps), overlaps.indices
            norms = np.bincount(whole.indices, whole.data**2, whole.shape[1])
            cosines = overlaps.data / np.sqrt(sizes[row] * norms[name])
            by_chance = overlaps.sum(axis=0)[name] * seen[row] / seen.sum()
            # Large groups overlap much by chance, so half of what is asked must lie beyond it.
            is_clear = cosines * (1 - by_chance / overlaps.data) > self.least_cosine / 2
            fits = (cosines >= _NEARLY_ALL) | (is_clear & (cosines >= self.least_cosine))
            rows.append(row[fits])
            columns.append(name[fits])
        ends = np.concatenate(rows), np.concatenate(columns)
        allowed = sparse.csr_array((np.ones(len(ends[0]), dtype=np.bool_), ends), shape=usual.shape)
        votes = allowed * (usual + _RECENCY * self.is_ordered * recent)
        return sparse.csr_array((100 * votes).rint() + allowed)


def best_partners(votes: Sparse) -> IntArray:
    """Pair rows with columns one to one, for the most votes. A row left over gets `MISSING`."""
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    # Each row may stay alone, through a column of its own. No stored weight may be 0.
    choices = sparse.hstack([votes + votes.sign(), sparse.eye_array(votes.shape[0])], format="csr")
    choices.indices, choices.indptr = (
        choices.indices.astype(np.int32),
        choices.indptr.astype(np.int32),
    )
    columns = min_weight_full_bipartite_matching(choices, maximize=True)[1]
    return np.where(columns < votes.shape[1], columns, MISSING)
