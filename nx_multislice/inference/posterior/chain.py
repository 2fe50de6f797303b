"""A Markov chain over the labels, which can also climb."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...graph.coupling_rules import Links
from ...graph.multislice import MultisliceGraph, core_of
from ...model.length import Description, Model
from ...model.pieces import labels_by_node, pieces_of
from ...model.priors import fit_labels, sources_of
from ...support.types import Array, IntArray
from .histories import N_LARGEST, Fitted, Units, new_work, redraw_histories, redraw_nodes

_BURN_IN = 10
_REFIT_EVERY = 5


class Chain:
    """Labels that are redrawn. The communities that are open in each slice stay the same.

    If `tied`, all copies of a node move together. Node-slices stay within their community of
    `parents`, in which the start must be nested.
    """

    def __init__(
        self,
        model: Model,
        start: Description,
        state: Array,
        *,
        tied: bool = False,
        parents: IntArray | None = None,
    ) -> None:
        self._model, self._state, self._tied = model, state, tied
        self._fit, labels = (
            model.quickest_fit(start.labels) if tied else (model.likelihood, start.labels)
        )
        M = self._fit.graph
        fits = len(M.slices) * start.n_communities <= 4 * len(labels)
        everywhere = tied or (start.everywhere and fits)
        self._pieces, self._piece = pieces_of(M, labels, everywhere=everywhere)
        self._parents = np.zeros(start.n_communities, dtype=np.int64)
        if parents is not None:
            self._parents[start.labels] = parents
        self.refit()
        links = self._fitted.terms.indptr
        self._units = core_of(M).derived("units", lambda: _units(M, links))
        sources = self._units.sources
        self._choice = np.where(sources.stops > sources.starts, sources.stops - 1, -1)

    @property
    def labels(self) -> IntArray:
        labels, whole = self._pieces.labels[self._piece], self._model.likelihood
        return labels if self._fit is whole else labels[whole.in_guide]

    def refit(self) -> None:
        """Fit the parameters to the present labels."""
        M, pieces, piece = self._fit.graph, self._pieces, self._piece
        prior = fit_labels(M, pieces, piece)
        shares = prior.shares
        if self._tied:
            sizes = np.bincount(labels_by_node(M, pieces.labels[piece]), minlength=pieces.n_labels)
            shares = np.maximum(sizes, 0.5)[pieces.labels]
        self._fitted = Fitted(
            self._fit.terms(pieces, piece),
            1 / self._model.discount,
            pieces,
            np.lexsort((-shares, pieces.slices)),
            shares,
            prior.heirs,
            prior.freshness,
            self._parents,
        )

    def step(self, *, greedy: bool = False) -> int:
        """Redraw every label, or give it the likeliest value. Return the number that changed."""
        given = self._units, self._fitted, new_work(self._units, self._fitted, self._piece)
        if self._tied:
            return redraw_nodes(*given, self._piece, greedy, self._state)
        return redraw_histories(*given, self._piece, self._choice, greedy, self._state)

    def samples(self, count: int, advance: Callable[[int], object]) -> Iterator[IntArray]:
        """Yield so many draws of the labels."""
        for number in range(1, _BURN_IN + count + 1):
            self.step()
            if number % _REFIT_EVERY == 0:
                self.refit()
            advance(1)
            if number > _BURN_IN:
                yield self.labels


def is_tied(M: MultisliceGraph, labels: IntArray) -> bool:
    """Tell whether nodes have several copies that are redrawn at once, and all with one label."""
    if M.coupling.kind == Links.kind or not M.number_of_couplings():
        return False
    return np.array_equal(labels_by_node(M, labels)[M.node_index], labels)


def _units(M: MultisliceGraph, indptr: IntArray) -> Units:
    """Return the sets of node-slices that are redrawn together: as a rule, a node's copies."""
    unit = M.node_index.astype(np.int64)
    if M.coupling.kind == Links.kind:
        count, linked = connected_components(sparse.csr_array(core_of(M).couplings), directed=False)
        if len(np.unique(M.slice_index.astype(np.int64) * count + linked)) == len(linked):
            unit = linked.astype(np.int64)
    bounds = np.append(0, np.cumsum(np.bincount(unit)))
    room = int(np.bincount(unit, np.diff(indptr) + N_LARGEST + 4).max())
    return Units(sources_of(M), np.argsort(unit, kind="stable"), bounds, unit, room)
