"""What it costs to describe the labels, each given those that it is coupled to."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import betaln

from ..graph.coupling_rules import Categorical
from ..graph.multislice import MultisliceGraph, core_of, stack_of
from ..support.jit import kernel
from ..support.types import FloatArray, IntArray
from .arithmetic import ratio, rounded, sums
from .pieces import Pieces, find_piece, pieces_of

MEMORY = 24  # under categorical coupling, the earlier copies of a node that a label may come from
_LOG_RANGE = 16.0  # of the urn's parameter, on either side of 0
_HALVINGS = 16


class Sources(NamedTuple):
    """Node-slice a may copy its label from ``nodes[starts[a]:stops[a]]``, which all precede it."""

    starts: IntArray
    stops: IntArray
    nodes: IntArray
    weights: FloatArray  # beside `nodes`
    totals: FloatArray  # per node-slice: the weight of its sources


class LabelFit(NamedTuple):
    """A fitted prior. A label is drawn afresh with the odds `freshness` to its sources' weight."""

    cost: float  # in nats, with that of the parameters
    freshness: float
    shares: FloatArray  # per piece: the chance of a fresh draw
    heirs: FloatArray  # per piece: the chance of being drawn in place of a label that has closed
    everywhere: bool  # whether each community is open in every slice, or only where it occurs


def sources_of(M: MultisliceGraph) -> Sources:
    """Return the couplings, each seen from its later end, with a mean weight of 1."""
    return core_of(M).derived("sources", lambda: _sources(M))


def _sources(M: MultisliceGraph) -> Sources:
    size = M.number_of_node_slices()
    if isinstance(M.coupling, Categorical):
        order = np.argsort(M.node_index, kind="stable")
        stops = np.empty(size, dtype=np.int64)
        stops[order] = np.arange(size)
        starts = np.maximum(np.searchsorted(M.node_index[order], M.node_index), stops - MEMORY)
        return Sources(starts, stops, order, np.ones(size), (stops - starts).astype(np.float64))
    earlier = sparse.csr_array(sparse.tril(core_of(M).couplings, k=-1))
    if earlier.nnz:
        earlier.data = rounded(earlier.data / earlier.data.mean())
    bounds, nodes = earlier.indptr.astype(np.int64), earlier.indices.astype(np.int64)
    totals = np.asarray(earlier.sum(axis=1), dtype=np.float64)
    return Sources(bounds[:-1], bounds[1:], nodes, earlier.data.astype(np.float64), totals)


def coupled_pairs(M: MultisliceGraph) -> tuple[IntArray, IntArray, FloatArray]:
    """Return each node-slice beside each of its sources, with that source's weight."""
    sources = sources_of(M)
    counts = sources.stops - sources.starts
    later = np.repeat(np.arange(len(counts)), counts)
    entries = np.arange(len(later)) + (sources.stops - np.cumsum(counts))[later]
    return later, sources.nodes[entries], sources.weights[entries]


def fit_labels(M: MultisliceGraph, pieces: Pieces, piece: IntArray) -> LabelFit:
    """Return the best of the priors, given the piece of each node-slice.

    Communities are open in every slice, or only where they occur. In the second case their shares
    are in the same proportions throughout, or each slice has its own; and the members of closed
    communities spread by those shares, or by shares of their own.
    """
    sources, n_labels, n_slices = sources_of(M), pieces.n_labels, len(M.slices)
    heights, count = np.diff(stack_of(M).offsets), len(pieces.labels)
    agreeing, closed = _source_weights(sources, pieces, piece)
    sizes = np.maximum(np.bincount(pieces.labels[piece], minlength=n_labels), 0.5)
    common = _shares_cost(np.array([n_labels]), np.array([len(M.nodes)]))

    def fit(shares: FloatArray, heirs: FloatArray | None, extra: float) -> LabelFit:
        copied = agreeing if heirs is None else agreeing + closed * heirs[piece]
        freshness, cost = _fit_urn(copied, sources.totals, shares[piece])
        # No sample proves that labels never change.
        freshness = max(freshness, 0.5 / (1 + np.count_nonzero(sources.totals)))
        return LabelFit(
            cost + extra, freshness, shares, shares if heirs is None else heirs, heirs is None
        )

    best = fit((sizes / sizes.sum())[pieces.labels], None, common)
    if n_slices == 1:
        return best
    lifetimes, widths = _lifetimes_cost(pieces, n_slices), np.diff(pieces.offsets)
    variants = [(np.maximum(sums(piece, None, count), 0.5), _shares_cost(widths, heights))]
    if count < n_slices * n_labels:
        weights = sizes / np.bincount(pieces.labels, heights[pieces.slices])
        variants.append((weights[pieces.labels], common))
    orphans = sums(piece, ratio(closed, sources.totals), count)
    for weights, extra in variants:
        shares = _within_slices(pieces, weights)
        fits = [best, fit(shares, shares, extra + lifetimes)]
        if orphans.any():
            extra += _shares_cost(widths, sums(pieces.slices, orphans, n_slices))
            fits.append(fit(shares, _within_slices(pieces, orphans + shares), extra + lifetimes))
        best = min(fits, key=lambda each: each.cost)
    return best


def sequence_cost(M: MultisliceGraph, labels: IntArray) -> float:
    """Return the cost of the labels to someone who knows all their shares."""
    sources, (pieces, piece) = sources_of(M), pieces_of(M, labels)
    agreeing, closed = _source_weights(sources, pieces, piece)
    shares = _within_slices(pieces, sums(piece, None, 0))
    heirs = _within_slices(pieces, sums(piece, ratio(closed, sources.totals), 0) + shares)
    return _fit_urn(agreeing + closed * heirs[piece], sources.totals, shares[piece])[1]


def _shares_cost(counts: IntArray, nodes: IntArray | FloatArray) -> float:
    """Return the nats for sets of `counts` shares, each as precise as its members make it."""
    return float((counts - 1) @ np.log1p(ratio(nodes, counts)) / 2)


def _within_slices(pieces: Pieces, weights: FloatArray) -> FloatArray:
    return np.asarray(weights / np.bincount(pieces.slices, weights)[pieces.slices])


def _lifetimes_cost(pieces: Pieces, n_slices: int) -> float:
    """Return the nats that say where each community opens and closes."""
    keys = np.sort(pieces.labels * (n_slices + 1) + pieces.slices)
    stretches = 1 + np.count_nonzero(np.diff(keys) != 1)
    changes = 2 * stretches - pieces.offsets[1] - (pieces.offsets[-1] - pieces.offsets[-2])
    places = pieces.n_labels * (n_slices - 1)
    return float(-betaln(changes + 1, places - changes + 1))


@kernel
def _source_weights(
    sources: Sources, pieces: Pieces, piece: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Return the weight of each node-slice's sources that agree, and of those that have closed."""
    agreeing, closed = np.zeros(len(piece)), np.zeros(len(piece))
    for node in range(len(piece)):
        own, number = pieces.labels[piece[node]], pieces.slices[piece[node]]
        for entry in range(sources.starts[node], sources.stops[node]):
            label = pieces.labels[piece[sources.nodes[entry]]]
            if label == own:
                agreeing[node] += sources.weights[entry]
            elif find_piece(pieces, number, label) < 0:
                closed[node] += sources.weights[entry]
    return agreeing, closed


@kernel
def _fit_urn(copied: FloatArray, totals: FloatArray, shares: FloatArray) -> tuple[float, float]:
    """Minimise the sum of ``-ln((copied + α share) / (total + α))``. Return α too."""
    position, step = 0.0, _LOG_RANGE / 2
    for _ in range(_HALVINGS):
        alpha, slope = math.exp(position), 0.0
        for node in range(len(totals)):
            top, bottom = copied[node] + alpha * shares[node], totals[node] + alpha
            slope += (shares[node] * bottom - top) / (top * bottom)
        position += step if slope > 0 else -step
        step /= 2
    alpha, cost = math.exp(position), 0.0
    for node in range(len(totals)):
        cost -= math.log((copied[node] + alpha * shares[node]) / (totals[node] + alpha))
    return alpha, cost
