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


class _Cases(NamedTuple):
    """Sets of node-slices that cost the same under any prior. Most just copy their sources."""

    pieces: IntArray
    counts: FloatArray
    totals: FloatArray  # the weight of all sources
    agreeing: FloatArray  # of those with the same label
    closed: FloatArray  # of those whose community has closed

    def fit(self, shares: FloatArray, heirs: FloatArray | None) -> tuple[float, float]:
        """Return the likeliest freshness, and the cost of the labels with it."""
        inherited = 0 if heirs is None else self.closed * heirs[self.pieces]
        return _fit_urn(self.counts, self.agreeing + inherited, self.totals, shares[self.pieces])

    def orphans(self, n_pieces: int) -> FloatArray:
        """Return how many node-slices each piece has taken from communities that closed."""
        return sums(self.pieces, self.counts * ratio(self.closed, self.totals), n_pieces)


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
    cases, n_labels, n_slices = _cases(sources_of(M), pieces, piece), pieces.n_labels, len(M.slices)
    heights, count = np.diff(stack_of(M).offsets), len(pieces.labels)
    members = sums(cases.pieces, cases.counts, count)
    sizes = np.maximum(sums(pieces.labels, members, n_labels), 0.5)
    common = _shares_cost(np.array([n_labels]), np.array([len(M.nodes)]))

    def fit(shares: FloatArray, heirs: FloatArray | None, extra: float) -> LabelFit:
        freshness, cost = cases.fit(shares, heirs)
        # No sample proves that labels never change.
        freshness = max(freshness, 0.5 / (1 + cases.counts @ (cases.totals != 0)))
        return LabelFit(
            cost + extra, freshness, shares, shares if heirs is None else heirs, heirs is None
        )

    best = fit((sizes / sizes.sum())[pieces.labels], None, common)
    if n_slices == 1:
        return best
    lifetimes, widths = _lifetimes_cost(pieces, n_slices), np.diff(pieces.offsets)
    variants = [(np.maximum(members, 0.5), _shares_cost(widths, heights))]
    if count < n_slices * n_labels:
        weights = sizes / np.bincount(pieces.labels, heights[pieces.slices])
        variants.append((weights[pieces.labels], common))
    orphans = cases.orphans(count)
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
    pieces, piece = pieces_of(M, labels)
    cases, shares = (
        _cases(sources_of(M), pieces, piece),
        _within_slices(pieces, sums(piece, None, 0)),
    )
    return cases.fit(shares, _within_slices(pieces, cases.orphans(len(shares)) + shares))[1]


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
def _cases(sources: Sources, pieces: Pieces, piece: IntArray) -> _Cases:
    """Weigh each node-slice's sources. One that is like the last of its piece is only counted."""
    size, used = len(piece), 0
    own, counts, totals = np.empty(size, dtype=np.int64), np.empty(size), np.empty(size)
    agreeing, closed = np.empty(size), np.empty(size)
    last_after = np.zeros(len(pieces.labels), dtype=np.int64)  # a piece's last case, plus one
    for node in range(size):
        label, number = pieces.labels[piece[node]], pieces.slices[piece[node]]
        total, same, gone = sources.totals[node], 0.0, 0.0
        for entry in range(sources.starts[node], sources.stops[node]):
            other = pieces.labels[piece[sources.nodes[entry]]]
            if other == label:
                same += sources.weights[entry]
            elif find_piece(pieces, number, other) < 0:
                gone += sources.weights[entry]
        case = last_after[piece[node]] - 1
        if case >= 0 and totals[case] == total and agreeing[case] == same and closed[case] == gone:
            counts[case] += 1
        else:
            own[used], counts[used], totals[used] = piece[node], 1, total
            agreeing[used], closed[used] = same, gone
            last_after[piece[node]] = used = used + 1
    return _Cases(own[:used], counts[:used], totals[:used], agreeing[:used], closed[:used])


@kernel
def _fit_urn(
    counts: FloatArray, copied: FloatArray, totals: FloatArray, shares: FloatArray
) -> tuple[float, float]:
    """Minimise the sum of ``-count · ln((copied + α share) / (total + α))``. Return α first."""
    position, step = 0.0, _LOG_RANGE / 2
    for _ in range(_HALVINGS):
        alpha, slope = math.exp(position), 0.0
        for case in range(len(counts)):
            top, bottom = copied[case] + alpha * shares[case], totals[case] + alpha
            slope += counts[case] * (shares[case] * bottom - top) / (top * bottom)
        position += step if slope > 0 else -step
        step /= 2
    alpha, cost = math.exp(position), 0.0
    for case in range(len(counts)):
        chance = (copied[case] + alpha * shares[case]) / (totals[case] + alpha)
        cost -= counts[case] * math.log(chance)
    return alpha, cost
