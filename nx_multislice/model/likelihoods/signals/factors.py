"""Signals that each follow the factor of their community, with a loading of their own.

With equal loadings √r, T samples of n signals save
−(T / 2τ) [(n − 1) ln(1 − r) + ln(1 + (n − 1) r)] nats.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ....graph.multislice import MultisliceGraph, stack_of
from ....support.jit import helper, kernel, unsigned
from ....support.types import Array, FloatArray, IntArray
from ...arithmetic import ratio, sums
from ...pieces import Pieces
from ..interface import Saving, Terms

_LOADINGS = 0.01, 0.995  # the least and the most
_FITTING_ROUNDS = 2


class Factors(NamedTuple):
    """A factor has the mean ``totals / (1 + precisions)``, and 1 over that divisor as variance."""

    loadings: FloatArray  # per node-slice
    totals: FloatArray  # labels × samples: the members' signals, each times l / (1 − l²)
    precisions: FloatArray  # per piece: the members' l² / (1 − l²)
    other_precisions: FloatArray  # per node-slice: that of its piece without it
    other_products: FloatArray  # per node-slice: its signal times its piece's total without it


class FactorModel:
    """The fit of communities to `values`, which are nodes × samples, in the slices of a graph.

    Slice s has the columns from ``bounds[s]`` to the next bound. `lengths` gives how many samples
    each slice has, and `counts` how many of those each node-slice has. `known` is needed only if
    nodes lack different samples.
    """

    def __init__(
        self,
        M: MultisliceGraph,
        values: FloatArray,
        bounds: IntArray,
        lengths: FloatArray,
        counts: FloatArray,
        worth: float,
        known: FloatArray | None = None,
    ) -> None:
        self.graph, self._values, self._known = M, np.ascontiguousarray(values), known
        self._worth, self._cells = worth, (M.slice_index, M.node_index)
        self._bounds = bounds
        self._in_slice = sparse.csr_array(  # slices × samples
            (np.ones(bounds[-1]), np.arange(bounds[-1]), bounds)
        )
        self._squares = (self._in_slice @ values.T**2)[self._cells]
        self._lengths, self._counts = lengths, counts
        self._shares = ratio(counts, lengths[M.slice_index])
        self._parts_of_node = ratio(counts, sums(M.node_index, counts, 0)[M.node_index])

    def saving(self, pieces: Pieces, piece: IntArray) -> Saving:
        """Return the saving, and each slice's part of it."""
        factors, cost = self.fit(pieces, piece)
        unique = 1 - factors.loadings**2
        own = self._squares * (1 - 1 / unique) - self._counts * np.log(unique)
        by_slice = sums(self._cells[0], own, len(self._lengths))
        by_slice = (by_slice + self._shared(pieces, piece, factors)) * self._worth / 2
        costs = cost * self._lengths / max(self._lengths.sum(), 1)
        return Saving(float(by_slice.sum() - cost), by_slice - costs)

    def _shared(self, pieces: Pieces, piece: IntArray, factors: Factors) -> FloatArray:
        """Return twice what the factors add to the log-likelihood of each slice."""
        if self._known is None:
            precisions = self._by_piece(pieces, factors.precisions)
            gains = self._in_slice @ factors.totals.T**2 / (1 + precisions)
            return np.asarray((gains - self._lengths[:, None] * np.log1p(precisions)).sum(axis=1))
        # A piece's mean precision serves to move nodes, but would make gaps look like evidence.
        labels, own = self.by_cell(pieces.labels[piece]), np.zeros(len(self.graph.nodes))
        own[self.graph.node_index] = factors.loadings * _weights(factors.loadings)
        precisions = _project(self._known, self._bounds, labels, own, pieces.n_labels)[0]
        gains = factors.totals**2 / (1 + precisions) - np.log1p(precisions)
        return np.asarray(self._in_slice @ gains.sum(axis=0))

    def terms(self, pieces: Pieces, piece: IntArray) -> Terms:
        factors, offsets = self.fit(pieces, piece)[0], stack_of(self.graph).offsets
        precisions = self._by_piece(pieces, factors.precisions)
        powers = self._in_slice @ factors.totals.T**2
        field, weights = np.empty((len(piece), pieces.n_labels)), _weights(factors.loadings)
        for number in range(len(self._lengths)):
            span, times = (
                slice(*offsets[number : number + 2]),
                slice(*self._bounds[number : number + 2]),
            )
            products = self._values[:, times] @ factors.totals[:, times].T
            field[span] = self._log_likelihoods(
                (span, None),
                factors.loadings,
                products[self.graph.node_index[span]],
                powers[number],
                precisions[number],
            )
        own, products = pieces.labels[piece], factors.other_products
        others = powers[self._cells[0], own] - weights * (2 * products + weights * self._squares)
        field[np.arange(len(piece)), own] = self._log_likelihoods(
            slice(None), factors.loadings, products, others, factors.other_precisions
        )
        no_links, nothing = np.zeros(len(piece) + 1, dtype=np.int32), np.zeros(len(pieces.labels))
        charges = np.zeros((len(piece), 2))
        return Terms(no_links, no_links[:0], nothing[:0], charges, nothing, nothing, field)

    def _log_likelihoods(
        self,
        rows: slice | tuple[slice, None],
        loadings: FloatArray,
        products: FloatArray,
        powers: FloatArray,
        precisions: FloatArray,
    ) -> Array:
        """Return what some node-slices save by joining others, given the sums of those."""
        # These only propose moves, for which single precision is enough and three times as fast.
        loading, square, share, count, product, power, doubt = (
            each.astype(np.float32)
            for each in (
                *(own[rows] for own in (loadings, self._squares, self._shares, self._counts)),
                *(products, powers, 1 / (1 + precisions)),
            )
        )
        variance, slope = 1 - loading**2 * (1 - doubt), loading * doubt
        errors = square + slope * (slope * share * power - 2 * product)
        return np.asarray(
            (square - errors / variance - count * np.log(variance)) * (self._worth / 2)
        )

    def _by_piece(self, pieces: Pieces, values: FloatArray) -> FloatArray:
        table = np.zeros((len(self._lengths), pieces.n_labels))
        table[pieces.slices, pieces.labels] = values
        return table

    def by_cell(self, values: Array) -> Array:
        """Return the values of the node-slices as slices × nodes, with 0 for absent nodes."""
        table = np.zeros((len(self._lengths), len(self.graph.nodes)), dtype=values.dtype)
        table[self._cells] = values
        return table

    def _factors(
        self, pieces: Pieces, piece: IntArray, labels: IntArray, by_node: FloatArray
    ) -> Factors:
        totals, products = _project(
            self._values, self._bounds, labels, _weights(by_node), pieces.n_labels
        )
        loadings = by_node[self.graph.node_index]
        weights = _weights(loadings)
        own = self._shares * loadings * weights
        precisions = sums(piece, own, len(pieces.labels))
        others = np.maximum(precisions[piece] - own, 0)
        return Factors(
            loadings, totals, precisions, others, products[self._cells] - weights * self._squares
        )

    def fit(self, pieces: Pieces, piece: IntArray) -> tuple[Factors, float]:
        """Return the factors at the fitted loadings, and the nats that the loadings cost."""
        nodes, n_nodes, own = self.graph.node_index, len(self.graph.nodes), pieces.labels[piece]
        labels, loadings = self.by_cell(own.astype(np.int64)), np.full(n_nodes, 0.5)
        # Nodes × labels: the share of its samples that each node spends in each community.
        cells = nodes * np.int64(pieces.n_labels) + own
        homes = sums(cells, self._parts_of_node, n_nodes * pieces.n_labels).reshape(n_nodes, -1)
        for _ in range(_FITTING_ROUNDS):
            factors = self._factors(pieces, piece, labels, loadings)
            exposure = sums(nodes, self._counts * factors.other_precisions, n_nodes)
            found = ratio(sums(nodes, factors.other_products, n_nodes), exposure)
            # If the others' loadings are too low by a factor, this is too high by the same.
            new, old = (each * _weights(loadings) @ homes for each in (found, loadings))
            errors = homes @ np.maximum(ratio(new, old), _LOADINGS[0] ** 2)
            found = ratio(found, np.sqrt(errors))
            reliability = factors.other_precisions * errors[nodes]
            information = sums(nodes, self._counts * reliability / (1 + reliability), n_nodes)
            information *= self._worth / (1 - found.clip(0, 0.9) ** 2)
            loadings, cost = _shrunk(found, information, homes)
        return self._factors(pieces, piece, labels, loadings), cost


def _weights(loadings: FloatArray) -> FloatArray:
    return loadings / (1 - loadings**2)


def _shrunk(
    found: FloatArray, information: FloatArray, homes: FloatArray
) -> tuple[FloatArray, float]:
    """Draw loadings towards their community's mean, as far as they differ only by chance.

    Also return their cost. Equal loadings cost one number for each community.
    """
    totals = information @ homes
    means = homes @ ratio((found * information) @ homes, totals)
    excess = information @ (information * (found - means) ** 2 - 1)
    spread = max(float(excess), 0) / max(float(information @ information), 1e-12)
    pull = information * (found - means) / (1 + spread * information)
    cost = np.log1p(spread * information).sum() + spread * pull @ pull
    cost += np.log1p((information / (1 + spread * information)) @ homes).sum()
    return (means + spread * pull).clip(*_LOADINGS), float(cost / 2)


@kernel
def _project(
    values: FloatArray, bounds: IntArray, labels: IntArray, weights: FloatArray, n_labels: int
) -> tuple[FloatArray, FloatArray]:
    """Return the communities' weighted sums of signals, and each signal's product with its own.

    `values` are nodes × samples, and slice s has the samples from ``bounds[s]`` to the next bound.
    """
    totals, products = np.zeros((n_labels, values.shape[1])), np.zeros(labels.shape)
    for node in range(len(values)):
        for number in range(len(labels)):
            label, weight = unsigned(labels[number, node]), weights[node]
            for time in range(unsigned(bounds[number]), unsigned(bounds[number + 1])):
                totals[label, time] += weight * values[node, time]
    for node in range(len(values)):
        for number in range(len(labels)):
            total, first, stop = totals[labels[number, node]], bounds[number], bounds[number + 1]
            products[number, node] = _dot(total[first:stop], values[node, first:stop])
    return totals, products


@helper
def _dot(x: FloatArray, y: FloatArray) -> float:
    """Four sums need not wait for each other's additions, as one would."""
    a = b = c = d = 0.0
    for fourth in range(len(x) // 4):
        a += x[4 * fourth] * y[4 * fourth]
        b += x[4 * fourth + 1] * y[4 * fourth + 1]
        c += x[4 * fourth + 2] * y[4 * fourth + 2]
        d += x[4 * fourth + 3] * y[4 * fourth + 3]
    for place in range(len(x) - len(x) % 4, len(x)):
        a += x[unsigned(place)] * y[unsigned(place)]
    return a + b + c + d
