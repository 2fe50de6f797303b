"""Communities too faint for any one partition to shorten the description.

Near the limit of detection, many partitions share the posterior. Belief propagation sums over them
all: that gives each label's probability, and the Bethe estimate of the evidence.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...graph.coupling_rules import Ordinal
from ...graph.multislice import MultisliceGraph
from ...model.length import Model
from ...support.types import FloatArray, IntArray
from .factors import factors_of
from .propagation import Factors, Messages, Parameters, expectations, propagate

_MOST_COMMUNITIES = 16
_COPYING = (0.7, 0.95)  # the values to start from
_MOST_SWEEPS = 250
_TRIAL_SWEEPS = 50  # before which no fit is given up
_SPAN = 5  # the refits over which the rise of the evidence is measured
_PATIENCE = 6  # the spans for which that rise is expected to go on
_SETTLED = 1e-3  # the mean change of a belief in one sweep
_MOST_SWAPS = 6
_ALIKE = 0.95  # the share of labels in common from which two results count as one
_NEAR = 0.8  # the share of the best evidence from which a fit is worth more work
_MOST_DEPENDENCE = 1.15
_MARGIN = 3.0  # nats that a further community must add, for the error of the estimate


class _Fit(NamedTuple):
    evidence: float
    beliefs: FloatArray
    parameters: Parameters
    ties: FloatArray  # per site, the overlap of its messages up and down


def faint_communities(
    model: Model,
    found: IntArray,
    evidence: float,
    n_communities: int | None,
    rng: np.random.Generator,
    advance: Callable[[int], object],
) -> tuple[FloatArray, float] | None:
    """Return each label's probability and the evidence, if they improve on the labels `found`."""
    factors = factors_of(model.likelihood)
    known = int(found.max()) + 1 if evidence else None
    count = n_communities or known or 2
    if factors is None or count > _MOST_COMMUNITIES:
        return None
    fitter = _Fitter(model.graph, factors, rng, advance)
    fits = [] if known is None else [fitter.from_labels(found)]
    for copying in _COPYING[: 1 + fitter.is_coupled]:
        fits.append(fitter.afresh(count, copying, max([0, *(fit.evidence for fit in fits)])))
    best = fitter.untwisted(max(fits, key=lambda fit: fit.evidence))
    if n_communities is None:
        best = _best_count(fitter, best)

    beliefs = best.beliefs[: len(found)]
    labels = beliefs.argmax(axis=1)
    n_found = len(np.unique(labels))
    if best.evidence <= evidence or n_found < (n_communities or 2):
        return None
    kept = np.bincount(labels * len(beliefs.T) + found).astype(np.float64)
    if n_found == known and np.sort(kept)[-n_found:].sum() >= _ALIKE * len(labels):
        return None
    # The sum over partitions holds only if edges neither repeat nor close triangles.
    given = model.likelihood.given(labels)
    if given.clumping(labels) * given.repetition() > _MOST_DEPENDENCE:
        return None
    return beliefs, best.evidence


def _best_count(fitter: "_Fitter", best: _Fit) -> _Fit:
    """Try more communities while that gains, and if the first try does not, fewer."""
    first = best.beliefs.shape[1]
    for step in (1, -1):
        count = first + step
        while 2 <= count <= _MOST_COMMUNITIES:
            goal = max(best.evidence + step * _MARGIN, 0)
            fit = fitter.afresh(count, best.parameters.copying, goal) if best.evidence > 0 else best
            fit = fitter.untwisted(fit) if fit.evidence > _NEAR * goal else fit
            if fit.evidence > goal:
                best = fit
            elif fit.evidence <= _NEAR * goal or abs(count - best.beliefs.shape[1]) > 1:
                break
            count += step
        if best.beliefs.shape[1] != first:
            break
    return best


class _Fitter:
    """Belief propagation on one graph, with the parameters refitted as it goes."""

    def __init__(
        self,
        M: MultisliceGraph,
        factors: Factors,
        rng: np.random.Generator,
        advance: Callable[[int], object],
    ) -> None:
        self._graph, self._factors, self._rng, self._advance = M, factors, rng, advance
        self._n_edges, self._n_sites = len(factors.reverse) / 2, len(factors.parents)
        self._degrees = np.diff(factors.indptr)
        self.is_coupled = len(factors.children) > 0

    def afresh(self, count: int, copying: float, goal: float) -> _Fit:
        """Start from faint noise, at the contrast from which even noise would grow."""
        M = self._graph
        branching = max(np.average(self._degrees - 1, weights=self._degrees), 1)
        copies = M.number_of_node_slices() / len(M.nodes) if self.is_coupled else 1
        reach = min((1 + copying**2) / (1 - copying**2), 1 + (copies - 1) * copying**2)
        contrast = min(math.sqrt(1.2 / (branching * reach)), 0.9)
        noise = self._rng.random((self._n_sites, count))
        noise[: len(M.node_index)] += self._rng.random((len(M.nodes), count))[M.node_index]
        return self._fit(1 + noise / 2, _parameters(count, contrast, copying), goal)

    def from_labels(self, labels: IntArray) -> _Fit:
        count = int(labels.max()) + 1
        beliefs = np.full((self._n_sites, count), 0.1)
        beliefs[np.arange(len(labels)), labels] = count
        return self._fit(beliefs, _parameters(count, 0.4, 0.9), 0)

    def untwisted(self, best: _Fit) -> _Fit:
        """Two periods can converge with their labels swapped, so try a swap at each weak link."""
        M = self._graph
        if not (self.is_coupled and isinstance(M.coupling, Ordinal)):
            return best
        later = self._factors.children
        where, untried = M.slice_index[later], np.ones(len(M.slices), dtype=bool)
        for _ in range(_MOST_SWAPS):
            sizes = np.bincount(where, minlength=len(M.slices))
            ties = np.bincount(where, best.ties[later], len(M.slices)) / np.maximum(sizes, 1)
            weak = untried & (sizes > 0) & (ties < np.median(ties[sizes > 0]) / 2)
            if best.evidence <= 0 or not weak.any():
                break
            joint = int(np.where(weak, ties, np.inf).argmin())
            untried[max(joint - 2, 0) : joint + 3] = False
            swapped = self._fit(self._swapped(best.beliefs, joint), best.parameters, best.evidence)
            best = max(best, swapped, key=lambda fit: fit.evidence)
        return best

    def _swapped(self, beliefs: FloatArray, joint: int) -> FloatArray:
        """Swap, from a slice on, the two labels that are most confused across its start."""
        here = np.flatnonzero((self._factors.slices == joint) & (self._factors.parents >= 0))
        flow = beliefs[here].T @ beliefs[self._factors.parents[here]]
        kept = np.diag(flow)
        confusion = (flow + flow.T) / (kept + kept[:, None] + 1e-12)
        np.fill_diagonal(confusion, -1)
        pair = np.array(np.unravel_index(confusion.argmax(), confusion.shape))
        swapped, after = beliefs.copy(), np.flatnonzero(self._factors.slices >= joint)
        swapped[np.ix_(after, pair)] = beliefs[np.ix_(after, pair[::-1])]
        return swapped

    def _fit(self, beliefs: FloatArray, parameters: Parameters, goal: float) -> _Fit:
        """Iterate until nothing changes, or the evidence rises too slowly to reach `goal`."""
        factors, count = self._factors, beliefs.shape[1]
        beliefs = beliefs / beliefs.sum(axis=1, keepdims=True)
        along = np.repeat(beliefs, self._degrees, axis=0)[factors.reverse]
        messages = Messages(beliefs, along, beliefs[factors.parents], beliefs.copy())
        # The shares, the contrast and the chance of copying.
        cost = (count - 1) * math.log(len(self._graph.nodes)) + math.log(self._n_edges)
        cost = (cost + math.log1p(len(factors.children))) / 2
        forwards = np.arange(self._n_sites)
        orders, history = (forwards, forwards[::-1].copy()), [-math.inf] * _SPAN
        for number in range(1, _MOST_SWEEPS + 1):
            site_sum, change = propagate(factors, messages, parameters, orders[number % 2])
            self._advance(1)
            if number % 2 or number < 10:
                continue
            link_sum, inside, expected, copies = expectations(factors, messages, parameters)
            field = (parameters.inside - parameters.between) * expected
            evidence = site_sum - link_sum + field + (1 - parameters.between) * self._n_edges - cost
            rise = evidence - history[-_SPAN]
            history.append(evidence)
            settled = change < _SETTLED * self._n_sites and abs(rise) < 0.3
            if settled or (number >= _TRIAL_SWEEPS and evidence + _PATIENCE * max(rise, 0) < goal):
                break
            parameters = self._refitted(beliefs, inside, expected, copies)
        ties = count * np.sum(messages.up * messages.down, axis=1) - 1
        return _Fit(evidence, beliefs, parameters, ties)

    def _refitted(
        self, beliefs: FloatArray, inside: float, expected: float, copies: float
    ) -> Parameters:
        """Take a step of expectation-maximisation. Half an observation keeps rates off 0 and 1."""
        within = (inside + 0.5) / (expected + 0.5)
        between = (self._n_edges - inside + 0.5) / (self._n_edges - expected + 0.5)
        shares = beliefs.sum(axis=0) + 0.5
        copying = (copies + 0.5) / (len(self._factors.children) + 1)
        return Parameters(within, min(between, within), copying, shares / shares.sum())


def _parameters(count: int, contrast: float, copying: float) -> Parameters:
    """Return equal communities, within which the share `contrast` of the edges is confined."""
    return Parameters(1 + (count - 1) * contrast, 1 - contrast, copying, np.full(count, 1 / count))
