"""One pass over all node-slices that redraws their labels, a node's whole history at a time.

The prior lets each node-slice copy from one of its sources. Once every node-slice has chosen its
source, the copies of a node form trees, and the labels of a tree can be drawn exactly: likelihoods
pass from the leaves to the root, and labels back. Under ordinal coupling the tree is a chain, and
this is forward filtering with backward sampling or, if greedy, Viterbi's algorithm.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.likelihoods import Terms
from ...model.pieces import Pieces, find_piece
from ...model.priors import Sources
from ...support.jit import helper, kernel
from ...support.rng import uniform
from ...support.types import Array, FloatArray, IntArray

N_LARGEST = 12  # the pieces of its slice that a node-slice considers even without a link to them
_PROPOSALS = 4  # of another source, for each node-slice in each pass
_LEAST_SCORE = -300.0


class Units(NamedTuple):
    """The sets of node-slices that are redrawn at once. Each meets a slice at most once."""

    sources: Sources
    members: IntArray  # the node-slices, unit by unit and rising within each
    bounds: IntArray  # of the units in `members`
    unit: IntArray  # per node-slice
    room: int  # the most candidates that the members of a unit can have in all


class Fitted(NamedTuple):
    """The parameters that a pass holds fixed."""

    terms: Terms
    worth: float  # the factor on the terms
    pieces: Pieces
    by_size: IntArray  # the pieces, slice by slice and the largest first
    shares: FloatArray  # per piece
    heirs: FloatArray  # per piece
    freshness: float
    parents: IntArray  # per label: a node-slice takes only labels with the parent of its own


class _Work(NamedTuple):
    totals: FloatArray  # per piece: the charges of its members
    pulls: FloatArray  # per piece: zero, but for the node-slice at hand
    seen: IntArray  # per piece: the last node-slice that listed it
    by_label: FloatArray  # zero, but for the child at hand
    candidates: IntArray  # pieces, listed for each member of the unit at hand
    likelihoods: FloatArray  # beside `candidates`: of the member's data and all below it
    spans: IntArray  # per node-slice: where its candidates start and stop
    children: IntArray  # per node-slice: its first child and its next sibling, or -1


def new_work(units: Units, model: Fitted, piece: IntArray) -> _Work:
    """Return the room for passes with these parameters, starting from `piece`."""
    size, count = len(piece), len(model.shares)
    return _Work(
        np.column_stack([np.bincount(piece, each, count) for each in model.terms.charges.T]),
        np.zeros(count),
        np.full(count, -1, dtype=np.int64),
        np.zeros(model.pieces.n_labels),
        np.zeros(units.room, dtype=np.int64),
        np.zeros(units.room),
        np.zeros((size, 2), dtype=np.int64),
        np.full((size, 2), -1, dtype=np.int64),
    )


@kernel
def redraw_histories(
    units: Units,
    model: Fitted,
    work: _Work,
    piece: IntArray,
    choice: IntArray,
    greedy: bool,
    state: Array,
) -> int:
    """Redraw `piece` and `choice`, each node-slice's entry of the sources. Count the changes."""
    for node in range(len(piece)):
        if choice[node] >= 0:
            _choose_source(units.sources, model, piece, choice, node, state)
            parent = units.sources.nodes[choice[node]]
            work.children[node, 1] = work.children[parent, 0]
            work.children[parent, 0] = node

    changes = 0
    for unit in range(len(units.bounds) - 1):
        used = 0
        for place in range(units.bounds[unit + 1] - 1, units.bounds[unit] - 1, -1):
            node = units.members[place]
            _add_charges(model, work, node, piece[node], -1.0)
            used = _weigh_data(units, model, work, piece, choice, node, used)
            _weigh_children(units, model, work, piece, node, greedy)
        for place in range(units.bounds[unit], units.bounds[unit + 1]):
            node = units.members[place]
            drawn = _draw(units.sources, model, work, piece, choice, node, greedy, state)
            if drawn != piece[node]:
                changes += 1
            piece[node] = drawn
            _add_charges(model, work, node, drawn, 1.0)
    return changes


@kernel
def redraw_nodes(
    units: Units, model: Fitted, work: _Work, piece: IntArray, greedy: bool, state: Array
) -> int:
    """Redraw one label for all members of each unit. Every label must be open in every slice."""
    terms, labels, changes = model.terms, model.pieces.labels, 0
    for unit in range(len(units.bounds) - 1):
        members = units.members[units.bounds[unit] : units.bounds[unit + 1]]
        own = labels[piece[members[0]]]
        used = _list(model, work, unit, own, own, 0)  # the pieces of slice 0 stand for the labels
        for place in range(min(model.pieces.n_labels, N_LARGEST)):
            used = _list(model, work, unit, own, model.by_size[place], used)
        for node in members:
            _add_charges(model, work, node, piece[node], -1.0)
            _pull(terms, work, piece, node)
            if model.pieces.n_labels > N_LARGEST:
                for entry in range(terms.indptr[node], terms.indptr[node + 1]):
                    used = _list(model, work, unit, own, labels[piece[terms.indices[entry]]], used)
                if len(terms.field):
                    used = _list(model, work, unit, own, _best_in_field(terms, node), used)
        for place in range(used):
            label = work.candidates[place]
            work.likelihoods[place] = math.log(model.shares[label])
            for node in members:
                work.likelihoods[place] += _score(model, work, node, piece[node] - own + label)
        for node in members:
            _clear_pulls(terms, work, piece, node)
        _exponentiate(work.likelihoods, 0, used)
        drawn = work.candidates[_pick(work.likelihoods, 0, used, greedy, state)]
        for node in members:
            piece[node] += drawn - own
            _add_charges(model, work, node, piece[node], 1.0)
        if drawn != own:
            changes += len(members)
    return changes


@helper
def _add_charges(model: Fitted, work: _Work, node: int, own: int, factor: float) -> None:
    work.totals[own, 0] += factor * model.terms.charges[node, 0]
    work.totals[own, 1] += factor * model.terms.charges[node, 1]


@helper
def _copying(sources: Sources, model: Fitted, node: int) -> float:
    return float(sources.totals[node] / (sources.totals[node] + model.freshness))


@helper
def _chance(model: Fitted, own: int, label: int, copying: float) -> float:
    """Return the prior chance of the piece `own`, given the label of its source."""
    if model.pieces.labels[own] == label:
        return float(copying + (1 - copying) * model.shares[own])
    if find_piece(model.pieces, model.pieces.slices[own], label) < 0:
        return float(copying * model.heirs[own] + (1 - copying) * model.shares[own])
    return float((1 - copying) * model.shares[own])


@helper
def _choose_source(
    sources: Sources, model: Fitted, piece: IntArray, choice: IntArray, node: int, state: Array
) -> None:
    """Take Metropolis steps, whose cost does not grow with the number of sources."""
    start, count = sources.starts[node], sources.stops[node] - sources.starts[node]
    if count == 1:
        return
    copying, held = _copying(sources, model, node), 0.0
    for step in range(_PROPOSALS + 1):
        entry = start + int(uniform(state) * count) if step else choice[node]
        label = model.pieces.labels[piece[sources.nodes[entry]]]
        chance = sources.weights[entry] * _chance(model, piece[node], label, copying)
        if chance >= held or uniform(state) * held < chance:
            choice[node], held = entry, chance


@helper
def _list(model: Fitted, work: _Work, asker: int, own: int, candidate: int, used: int) -> int:
    """List a piece as a candidate in place of `own`, unless it is listed or not allowed."""
    if candidate < 0 or work.seen[candidate] == asker:
        return used
    if model.parents[model.pieces.labels[candidate]] != model.parents[model.pieces.labels[own]]:
        return used
    work.seen[candidate], work.candidates[used] = asker, candidate
    return used + 1


@helper
def _pull(terms: Terms, work: _Work, piece: IntArray, node: int) -> None:
    for entry in range(terms.indptr[node], terms.indptr[node + 1]):
        other = piece[terms.indices[entry]]
        work.pulls[other] += terms.rewards[other] + terms.values[entry]


@helper
def _clear_pulls(terms: Terms, work: _Work, piece: IntArray, node: int) -> None:
    for entry in range(terms.indptr[node], terms.indptr[node + 1]):
        work.pulls[piece[terms.indices[entry]]] = 0.0


@helper
def _best_in_field(terms: Terms, node: int) -> int:
    best = 0
    for label in range(terms.field.shape[1]):
        if terms.field[node, label] > terms.field[node, best]:
            best = label
    return best


@helper
def _score(model: Fitted, work: _Work, node: int, other: int) -> float:
    """Return the log-likelihood of a node-slice in a piece, once it has been pulled."""
    terms = model.terms
    product = terms.charges[node, 0] * work.totals[other, 1]
    product += terms.charges[node, 1] * work.totals[other, 0]
    score = work.pulls[other] - terms.tolls[other] * product
    if len(terms.field):
        score += terms.field[node, model.pieces.labels[other]]
    return float(model.worth * score)


@helper
def _exponentiate(scores: FloatArray, start: int, stop: int) -> None:
    best = -math.inf
    for place in range(start, stop):
        best = max(best, scores[place])
    for place in range(start, stop):
        scores[place] = math.exp(max(scores[place] - best, _LEAST_SCORE))


@helper
def _pick(chances: FloatArray, start: int, stop: int, greedy: bool, state: Array) -> int:
    """Return a place in proportion to its chance, or the likeliest."""
    total, best = 0.0, start
    for place in range(start, stop):
        total += chances[place]
        if chances[place] > chances[best]:
            best = place
    if not greedy:
        left = uniform(state) * total
        for place in range(start, stop):
            left -= chances[place]
            if left < 0:
                return place
    return best


@helper
def _weigh_data(
    units: Units,
    model: Fitted,
    work: _Work,
    piece: IntArray,
    choice: IntArray,
    node: int,
    used: int,
) -> int:
    """List a node-slice's candidates from `used` on, with the likelihood of its data in each."""
    terms, pieces, own, start = model.terms, model.pieces, piece[node], used
    number = pieces.slices[own]
    first, last = pieces.offsets[number], pieces.offsets[number + 1]
    used = _list(model, work, node, own, own, used)
    for place in range(first, min(last, first + N_LARGEST)):
        used = _list(model, work, node, own, model.by_size[place], used)
    if last - first > N_LARGEST:
        for entry in range(terms.indptr[node], terms.indptr[node + 1]):
            used = _list(model, work, node, own, piece[terms.indices[entry]], used)
        if len(terms.field):
            best = find_piece(pieces, number, _best_in_field(terms, node))
            used = _list(model, work, node, own, best, used)
        parent = units.sources.nodes[choice[node]] if choice[node] >= 0 else -1
        for other in (parent, work.children[node, 0]):
            if other >= 0:
                copied = find_piece(pieces, number, pieces.labels[piece[other]])
                used = _list(model, work, node, own, copied, used)
    _pull(terms, work, piece, node)
    for place in range(start, used):
        work.likelihoods[place] = _score(model, work, node, work.candidates[place])
    _clear_pulls(terms, work, piece, node)
    _exponentiate(work.likelihoods, start, used)
    work.spans[node, 0], work.spans[node, 1] = start, used
    return used


@helper
def _weigh_children(
    units: Units, model: Fitted, work: _Work, piece: IntArray, node: int, greedy: bool
) -> None:
    """Multiply a node-slice's likelihoods by those of the node-slices that copy from it."""
    labels, child = model.pieces.labels, work.children[node, 0]
    while child >= 0:
        copying, fresh, orphaned = _copying(units.sources, model, child), 0.0, 0.0
        number, is_free = (
            model.pieces.slices[piece[child]],
            units.unit[child] == units.unit[node],
        )
        start, stop = (work.spans[child, 0], work.spans[child, 1]) if is_free else (0, 0)
        for place in range(start, stop):
            other, likelihood = work.candidates[place], work.likelihoods[place]
            drawn = model.shares[other] * likelihood
            fresh = max(fresh, drawn) if greedy else fresh + drawn
            inherited = copying * model.heirs[other] * likelihood + (1 - copying) * drawn
            orphaned = max(orphaned, inherited) if greedy else orphaned + inherited
            work.by_label[labels[other]] = copying * likelihood + (1 - copying) * drawn * greedy
        best = 0.0
        for place in range(work.spans[node, 0], work.spans[node, 1]):
            label = labels[work.candidates[place]]
            kept, left = work.by_label[label], (1 - copying) * fresh
            if not is_free:
                factor = _chance(model, piece[child], label, copying)
            elif kept == 0 and find_piece(model.pieces, number, label) < 0:
                factor = orphaned
            else:
                factor = max(kept, left) if greedy else kept + left
            work.likelihoods[place] *= factor
            best = max(best, work.likelihoods[place])
        for place in range(work.spans[node, 0], work.spans[node, 1]):
            work.likelihoods[place] /= best
        for place in range(start, stop):
            work.by_label[labels[work.candidates[place]]] = 0.0
        child = work.children[child, 1]


@helper
def _draw(
    sources: Sources,
    model: Fitted,
    work: _Work,
    piece: IntArray,
    choice: IntArray,
    node: int,
    greedy: bool,
    state: Array,
) -> int:
    """Return a node-slice's new piece, given that of its source."""
    copied, copying = -1, 0.0
    if choice[node] >= 0:
        label = model.pieces.labels[piece[sources.nodes[choice[node]]]]
        copied = find_piece(model.pieces, model.pieces.slices[piece[node]], label)
        copying = _copying(sources, model, node)
    start, stop = work.spans[node, 0], work.spans[node, 1]
    for place in range(start, stop):
        other = work.candidates[place]
        kept = model.heirs[other] if copied < 0 else 1.0 * (other == copied)
        work.likelihoods[place] *= (1 - copying) * model.shares[other] + copying * kept
    return int(work.candidates[_pick(work.likelihoods, start, stop, greedy, state)])
