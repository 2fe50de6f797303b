"""The likelihood of signals: each follows the factor of its community, with a loading of its own.

Correlations of windows forget how many samples they rest on, that windows overlap, and that samples
are autocorrelated. So this models the samples, each once. With equal loadings √r, T samples of n
signals save −(T / 2τ) [(n − 1) ln(1 − r) + ln(1 + (n − 1) r)] nats.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from ...graph.multislice import MultisliceGraph, graph_from_stack, stack_of
from ...graph.stack import Stack
from ...support.jit import kernel, unsigned
from ...support.types import Array, FloatArray, IntArray
from ..arithmetic import ratio, sums
from ..pieces import Pieces, pieces_of
from ..samples import samples_of
from .interface import Saving, Terms

_LOADINGS = 0.01, 0.995  # the least and the most
_FITTING_ROUNDS = 2
_NEIGHBOURS = 40  # of each node in the guide, at most
_ROWS_AT_ONCE = 1000
_CLEAR_EXCESS = 0.1  # over what chance leaves, which is known no better than τ is


class _Factors(NamedTuple):
    """A factor has the mean ``totals / (1 + precisions)``, and 1 over that divisor as variance."""

    loadings: FloatArray  # per node-slice
    totals: FloatArray  # samples × labels: the members' signals, each times l / (1 − l²)
    precisions: FloatArray  # per piece: the members' l² / (1 − l²)
    other_precisions: FloatArray  # per node-slice: that of its piece without it
    other_products: FloatArray  # per node-slice: its signal times its piece's total without it


class SignalLikelihood:
    """The signals of a graph. A sample counts for the slice whose centre is nearest."""

    def __init__(self, M: MultisliceGraph) -> None:
        self.graph, self.in_guide = M, M.node_index
        self._samples = samples = samples_of(M)
        self._worth, self._cells = 1 / samples.correlation_time, (M.slice_index, M.node_index)
        self._in_slice = sparse.csr_array(  # slices × samples
            (1.0 * samples.known.any(axis=1), (samples.slices, np.arange(len(samples.values)))),
            shape=(len(M.slices), len(samples.values)),
        )
        self._bounds = np.searchsorted(samples.slices, np.arange(len(M.slices) + 1))
        self._by_node = np.ascontiguousarray(samples.values.T)
        self._known = None if samples.known.all() else samples.known.T.astype(np.float64, order="C")
        self._lengths = self._in_slice.sum(axis=1)
        self._squares = (self._in_slice @ samples.values**2)[self._cells]
        self._counts = (self._in_slice @ samples.known)[self._cells]
        self._shares = ratio(self._counts, self._lengths[M.slice_index])
        self.guide = self._guide()

    def _guide(self) -> MultisliceGraph:
        """One slice, in which each node is joined to those that it correlates with most."""
        values, n_nodes = self._samples.values, len(self.graph.nodes)
        scale, count = self._worth / len(values), min(_NEIGHBOURS, n_nodes)
        blocks = []
        for first in range(0, n_nodes, _ROWS_AT_ONCE):
            products = np.maximum(values[:, first : first + _ROWS_AT_ONCE].T @ values, 0)
            np.fill_diagonal(products[:, first:], 0)
            products[products < np.partition(products, -count, axis=1)[:, [-count]]] = 0
            # A quarter of a squared z-score has a variance equal to its mean, as a count has.
            blocks.append(sparse.csr_array(products**2 * scale / 4))
        weights = sparse.csr_array(sparse.vstack(blocks))
        nodes, offsets = np.arange(n_nodes), np.array([0, n_nodes])
        edges, directed = weights.maximum(weights.T), np.zeros(1, dtype=bool)
        stack = Stack(tuple(range(n_nodes)), (0,), nodes, offsets, edges, directed)
        return graph_from_stack(stack, "ordinal")

    def given(self, labels: IntArray) -> Self:
        return self

    def repetition(self) -> float:
        """All pairs between two communities share the chance correlation of their two factors.

        So their weight varies like a count of things that are each seen (n r)² / 2 times.
        """
        weights = stack_of(self.guide).adjacency.data
        correlations = np.sqrt(4 * weights / self._worth / len(self._samples.values))
        return max(float(correlations.sum() / len(self.graph.nodes)) ** 2 / 2, 1.0)

    def saving(self, pieces: Pieces, piece: IntArray) -> Saving:
        (factors, cost), n_slices = self._fit(pieces, piece), len(self._lengths)
        precisions = self._precisions_by_sample(pieces, piece, factors)
        shared = (factors.totals**2 / (1 + precisions) - np.log1p(precisions)).sum(axis=1)
        unique = 1 - factors.loadings**2
        own = self._squares * (1 - 1 / unique) - self._counts * np.log(unique)
        by_slice = self._in_slice @ shared + sums(self._cells[0], own, n_slices)
        by_slice *= self._worth / 2

        # On its own, a slice would have all the samples of its window.
        recording = stack_of(self.graph).signals
        assert recording is not None
        net = ratio(by_slice, self._lengths) - cost / max(self._lengths.sum(), 1)
        so_far = np.append(0, np.cumsum(net @ self._in_slice))
        in_window = so_far[recording.starts + recording.window] - so_far[recording.starts]
        return Saving(float(by_slice.sum() - cost), np.maximum(in_window, 0))

    def _precisions_by_sample(
        self, pieces: Pieces, piece: IntArray, factors: _Factors
    ) -> FloatArray:
        """Return each factor's precision from the members that have the sample.

        A piece's mean precision serves to move nodes, but would make gaps look like evidence.
        """
        if self._known is None:
            return self._by_piece(pieces, factors.precisions)[self._samples.slices]
        labels, own = (
            self._by_cell(pieces.labels[piece].astype(np.int64)),
            np.zeros(len(self.graph.nodes)),
        )
        own[self.graph.node_index] = factors.loadings * _weights(factors.loadings)
        return _project(self._known, self._bounds, labels, own, pieces.n_labels)[0]

    def terms(self, pieces: Pieces, piece: IntArray) -> Terms:
        factors, offsets = self._fit(pieces, piece)[0], stack_of(self.graph).offsets
        precisions = self._by_piece(pieces, factors.precisions)
        powers = self._in_slice @ factors.totals**2
        field, weights = np.empty((len(piece), pieces.n_labels)), _weights(factors.loadings)
        for number in range(len(self._lengths)):
            span, times = (
                slice(*offsets[number : number + 2]),
                slice(*self._bounds[number : number + 2]),
            )
            products = self._samples.values[times].T @ factors.totals[times]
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

    def clumping(self, finest: IntArray) -> float:
        """Return τ across nodes: 1 plus a node's squared correlations that communities leave."""
        pieces, piece = pieces_of(self.graph, finest)
        factors, samples = self._fit(pieces, piece)[0], self._samples
        labels = self._by_cell(finest)[samples.slices]
        slopes = self._by_cell(ratio(factors.loadings, factors.precisions[piece]))[samples.slices]
        rest = (
            samples.values - slopes * np.take_along_axis(factors.totals, labels, 1)
        ) * samples.known
        lengths = np.linalg.norm(rest, axis=0)
        rest = rest[:, lengths > 1e-6] / lengths[lengths > 1e-6]
        n_nodes, variance = rest.shape[1], samples.correlation_time / self._lengths.sum()
        gram = rest.T @ rest if n_nodes < len(rest) else rest @ rest.T
        # Each factor takes a dimension away, and what is left of its members then correlates.
        dimensions = n_nodes - np.count_nonzero(np.bincount(piece) > 1) / len(self._lengths)
        by_chance = n_nodes / max(dimensions, 1) + n_nodes * variance
        excess = (gram**2).sum() / max(n_nodes, 1) - by_chance
        return float(1 + excess) if excess > _CLEAR_EXCESS * by_chance else 1.0

    def _by_piece(self, pieces: Pieces, values: FloatArray) -> FloatArray:
        table = np.zeros((len(self._lengths), pieces.n_labels))
        table[pieces.slices, pieces.labels] = values
        return table

    def _by_cell(self, values: Array) -> Array:
        """Return the values of the node-slices as slices × nodes, with 0 for absent nodes."""
        table = np.zeros((len(self._lengths), len(self.graph.nodes)), dtype=values.dtype)
        table[self._cells] = values
        return table

    def _factors(
        self, pieces: Pieces, piece: IntArray, labels: IntArray, by_node: FloatArray
    ) -> _Factors:
        totals, products = _project(
            self._by_node, self._bounds, labels, _weights(by_node), pieces.n_labels
        )
        loadings = by_node[self.graph.node_index]
        weights = _weights(loadings)
        own = self._shares * loadings * weights
        precisions = sums(piece, own, len(pieces.labels))
        others = np.maximum(precisions[piece] - own, 0)
        return _Factors(
            loadings, totals, precisions, others, products[self._cells] - weights * self._squares
        )

    def _fit(self, pieces: Pieces, piece: IntArray) -> tuple[_Factors, float]:
        """Return the factors at the fitted loadings, and the nats that the loadings cost."""
        nodes, n_nodes, own = self.graph.node_index, len(self.graph.nodes), pieces.labels[piece]
        labels, loadings = self._by_cell(own.astype(np.int64)), np.full(n_nodes, 0.5)
        # Nodes × labels: the share of its samples that each node spends in each community.
        homes = sums(
            nodes * np.int64(pieces.n_labels) + own, self._counts, n_nodes * pieces.n_labels
        )
        homes = homes.reshape(n_nodes, -1)
        homes = ratio(homes, homes.sum(axis=1, keepdims=True))
        for _ in range(_FITTING_ROUNDS):
            factors = self._factors(pieces, piece, labels, loadings)
            exposure = sums(nodes, self._counts * factors.other_precisions, n_nodes)
            found = ratio(sums(nodes, factors.other_products, n_nodes), exposure)
            # If the others' loadings are too low by a factor, this is too high by the same.
            weights = _weights(loadings)[:, None] * homes
            errors = homes @ ratio(found @ weights, loadings @ weights).clip(_LOADINGS[0] ** 2)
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
    for number in range(len(labels)):
        first, stop = unsigned(bounds[number]), unsigned(bounds[number + 1])
        for node in range(len(values)):
            label, weight = labels[number, node], weights[node]
            for time in range(first, stop):
                totals[label, time] += weight * values[node, time]
        for node in range(len(values)):
            label, product = labels[number, node], 0.0
            for time in range(first, stop):
                product += totals[label, time] * values[node, time]
            products[number, node] = product
    return totals.T.copy(), products
