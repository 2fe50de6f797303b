"""The presence of edges and their weights, as one likelihood."""

from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np
from scipy import sparse

from ....graph.multislice import MultisliceGraph, core_of, graph_of, stack_of
from ....graph.stack import entry_rows
from ....support.types import FloatArray, IntArray
from ...arithmetic import ratio
from ...pieces import Pieces, pieces_of
from ..interface import Saving, Terms
from .affinities import affinity_saving
from .dependence import PairSample, Repeats, excess_triangles
from .presence import Expectation, count_edges, fit_presence, inner_degrees
from .weights import Scores, WeightFit, fit_weights


class EdgeLikelihood:
    """The edges of an undirected graph without loops, in which every node-slice has one."""

    steady = None

    def __init__(self, M: MultisliceGraph, null_model: str) -> None:
        self.graph, self.null = M, Expectation.of(M, null_model)
        self._edges, self._where = stack_of(M).adjacency, M.slice_index
        is_weighted = bool(np.ptp(self._edges.data) > 0)
        self._scores = Scores.of(M, self.null.n_pairs) if is_weighted else None
        self._pairs = PairSample.of(M) if len(M.slices) > 1 else None
        self.edge_repeats = self.weight_repeats = Repeats(np.ones(len(M.slices)))
        self.guide = self._guide()
        self.in_guide: IntArray = np.arange(len(self._where))

    def _guide(self) -> MultisliceGraph:
        """Weigh an edge by its score, and by its presence in so far as edges are rare."""
        if self._scores is None:
            weights = self._edges.astype(bool).astype(np.float64)
        else:
            rarity = 1 - ratio(self.null.n_edges, self.null.n_pairs)
            weights = self._edges.copy()
            weights.data = np.maximum(
                rarity[self._where[weights.indices]] + self._scores.values / 2, 0
            )
            weights.eliminate_zeros()
        stack = replace(stack_of(self.graph), adjacency=sparse.csr_array(weights))
        return graph_of(replace(core_of(self.graph), stack=stack), MultisliceGraph)

    def given(self, labels: IntArray) -> Self:
        if (rows := self._pairs) is None:
            return self
        pieces, piece = pieces_of(self.graph, labels)
        inner = self._inner(piece)
        counts = count_edges(self.null, pieces, piece, inner)
        alike, is_edge = piece[rows.first] == piece[rows.second], rows.entries >= 0
        cells = np.where(alike, piece[rows.first], len(pieces.slices) + rows.slices)
        chances = self.null.between(rows.slices, rows.first, rows.second)
        chances = np.minimum(chances * ratio(counts.observed, counts.expected)[cells], 1)

        new = copy(self)
        new.edge_repeats = rows.repeats(
            self.graph, labels, is_edge.astype(float), is_edge - chances
        )
        if self._scores is not None:
            fit = fit_weights(self.graph, self._scores, piece, inner, self._scores.worth)
            regressor = alike - fit.levels[rows.first] - fit.levels[rows.second]
            errors = (
                self._scores.values[rows.entries] - fit.gaps[rows.slices] * regressor
            ) * is_edge
            new.weight_repeats = rows.repeats(self.graph, labels, errors, errors)
        return new

    def saving(self, pieces: Pieces, piece: IntArray) -> Saving:
        inner, worth = self._inner(piece), self.null.worth / self.edge_repeats.times
        counts = count_edges(self.null, pieces, piece, inner)
        total, by_slice, _, _ = fit_presence(self.null, pieces, piece, counts, worth)
        between = affinity_saving(self._edges, self.null, pieces, piece, counts, worth)
        if self._scores is not None:
            fit = self._fit_weights(self._scores, piece, inner)
            total, by_slice = total + fit.saving, by_slice + fit.by_slice
        sizes = np.bincount(piece)
        entropy = -np.log(sizes[piece] / np.bincount(self._where)[self._where]).sum()
        lasting = max(self.edge_repeats.lasting, self.weight_repeats.lasting)
        return Saving(float(total + between - lasting * entropy), by_slice, between)

    def terms(self, pieces: Pieces, piece: IntArray) -> Terms:
        null, edges = self.null, self._edges
        inner, worth = self._inner(piece), null.worth / self.edge_repeats.times
        counts = count_edges(null, pieces, piece, inner)
        _, _, inside, outside = fit_presence(null, pieces, piece, counts, worth)
        values = np.zeros(edges.nnz)
        if self._scores is not None:
            fit = self._fit_weights(self._scores, piece, inner)
            slopes = self._scores.worth / self.weight_repeats.times * fit.gaps / fit.noise
            shifts = fit.gaps[self._where] * (fit.levels - 1 / 4)
            values = self._scores.values + shifts[entry_rows(edges)] + shifts[edges.indices]
            values *= slopes[self._where][edges.indices]
        return Terms(
            edges.indptr,
            edges.indices,
            values,
            np.column_stack([null.x, null.y]),
            np.log(inside / outside) * worth[pieces.slices],
            (inside - outside) * (null.scales * worth)[pieces.slices],
            np.zeros((0, 0)),
        )

    def clumping(self, finest: IntArray) -> float:
        piece = pieces_of(self.graph, finest)[1]
        times = float(np.average(self.edge_repeats.times, weights=self.null.n_edges))
        return 1 + 2 * excess_triangles(self.graph, self.null, piece) / times

    def repetition(self) -> float:
        return self.edge_repeats.in_all

    def _inner(self, piece: IntArray) -> FloatArray:
        return inner_degrees(self._edges.indptr, self._edges.indices, piece)

    def _fit_weights(self, scores: Scores, piece: IntArray, inner: FloatArray) -> WeightFit:
        return fit_weights(
            self.graph, scores, piece, inner, scores.worth / self.weight_repeats.times
        )
