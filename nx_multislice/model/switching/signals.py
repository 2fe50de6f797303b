"""How often signals change community.

A node follows the factor of its community, which is estimated without it. It may also load on the
other factors, by amounts that do not change. Without those loadings, a node that lies between two
communities throughout would seem to go back and forth between them.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logsumexp, softmax

from ...graph.multislice import MultisliceGraph, stack_of
from ...support.types import Array, BoolArray, FloatArray, IntArray
from ..samples import samples_of
from .chain import Emissions, log_likelihoods, smoothed
from .movers import Movers, Switching, evidence_of_some, trial_chances

_ROUNDS, _PLAIN_ROUNDS = 7, 4
_BLOCKS_PER_WINDOW = 10
_SPREADS = np.geomspace(1e-5, 1, 31)
_MOST_DRAWS = 2  # per window: faster switching cannot be told from a steady mixture
_MIXED_SPREAD = 0.1  # of the side loadings of a node that is half in each of two communities
_TINY = 1e-12


class _Factors:
    """Each community's factor as each node sees it: ``scale * (sum of members − own part)``.

    Arrays run over blocks of samples, nodes and labels. The factors themselves are never formed.
    """

    def __init__(self, values: FloatArray, known: FloatArray, members: FloatArray) -> None:
        self._values, self._known = values, known  # blocks × nodes × samples
        shares = known.sum(axis=2) / np.maximum(known.max(axis=1).sum(axis=1), 1)[:, None]
        sizes = (members * shares[:, :, None]).sum(axis=1, keepdims=True)
        others, own = np.maximum(sizes - members, 0), (values**2).sum(axis=2)[:, :, None]
        # Without the common signal all nodes add up to 0, so the others' sum would give a node
        # away. Weights that add up to 0 over the nodes are blind to that.
        weights = members - sizes / np.maximum(sizes.sum(axis=2, keepdims=True), _TINY)
        self._members, self._sums = weights, weights.mT @ values
        pairs = (members * others * known.sum(axis=2)[:, :, None]).sum(axis=(0, 1))
        products = (members * (values @ self._sums.mT - weights * own)).sum(axis=(0, 1))
        correlation = np.clip(products / np.maximum(pairs, _TINY), 0, 0.99)
        # The best prediction of a member from the others, if all pairs correlate alike.
        self._scale = correlation / (1 + (others - 1) * correlation) * (shares > 0)[:, :, None]
        self.with_own = self.products(values)

        crossed = self._sums @ self._sums.mT
        scale, part = self._scale * np.sqrt(shares)[:, :, None], self._scale * weights
        mixed = part.transpose(1, 2, 0) @ (self.with_own + part * own / 2).transpose(1, 0, 2)
        self.gram = np.einsum("bik,bkl,bil->ikl", scale, crossed, scale) - mixed - mixed.mT
        self.squares = scale**2 * np.einsum("bkk->bk", crossed)[:, None]
        self.squares -= part * (2 * self.with_own + part * own)

    def products(self, signals: FloatArray) -> FloatArray:
        """Return, in each block, the product of a signal for each node with each of its factors."""
        own = (signals * self._values).sum(axis=2)[:, :, None]
        return np.asarray(self._scale * (signals @ self._sums.mT - self._members * own))

    def combined(self, loadings: FloatArray) -> FloatArray:
        """Return each node's sum of its factors, with these weights."""
        weights = loadings * self._scale
        own = (weights * self._members).sum(axis=2)[:, :, None]
        return np.asarray((weights @ self._sums - own * self._values) * self._known)


class _Regression(NamedTuple):
    """Each node on the factor that it follows, in place 0, and on all factors as they stand.

    The loadings count from 1 for the first and from 0 for the others.
    """

    gram: FloatArray
    scores: FloatArray

    @classmethod
    def of(cls, factors: _Factors, labels: FloatArray, noise: FloatArray) -> "_Regression":
        n_nodes, n_labels = labels.shape[1:]
        gram = np.empty((n_nodes, n_labels + 1, n_labels + 1))
        gram[:, 1:, 1:] = factors.gram
        gram[:, 0, 1:] = gram[:, 1:, 0] = factors.products(factors.combined(labels)).sum(axis=0)
        gram[:, 0, 0] = np.einsum("bik,bik->i", labels, factors.squares)
        followed = np.einsum("bik,bik->i", labels, factors.with_own)
        scores = np.column_stack([followed, factors.with_own.sum(axis=0)]) - gram[:, 0]
        return cls(gram / noise[:, None, None], scores / noise[:, None])

    def posterior(self, spreads: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the loadings under priors of these variances, and each node's log Occam factor."""
        precision = self.gram + np.diag(1 / spreads)
        loadings = np.linalg.solve(precision, self.scores[:, :, None])[:, :, 0]
        return np.asarray(loadings), -(np.linalg.slogdet(precision)[1] + np.log(spreads).sum()) / 2

    def likeliest_spreads(self) -> FloatArray:
        """Return the variances of the loadings: one for the first, and one for all the others."""
        main, lengths = self.scores[:, :1], self.gram[:, 0, :1]
        spread = 1.0
        for _ in range(2):
            damped = self.gram[:, 0, 1:] / (lengths + 1 / spread)
            sizes, axes = np.linalg.eigh(
                self.gram[:, 1:, 1:] - damped[:, :, None] * self.gram[:, :1, 1:]
            )
            side = _likeliest_spread(
                np.einsum("ikl,ik->il", axes, self.scores[:, 1:] - main * damped), sizes
            )
            ridge = self.gram[:, 1:, 1:] + np.eye(damped.shape[1]) / side
            taken = np.linalg.solve(ridge, self.gram[:, 1:, :1])[:, :, 0]
            spread = _likeliest_spread(
                main[:, 0] - (taken * self.scores[:, 1:]).sum(axis=1),
                lengths[:, 0] - (taken * self.gram[:, 0, 1:]).sum(axis=1),
            )
        return np.array([spread, *[side] * damped.shape[1]])


def _likeliest_spread(scores: FloatArray, sizes: FloatArray) -> float:
    """Return the likeliest variance of coefficients, given orthogonal regressions on each."""
    widths = 1 + _SPREADS[:, None] * np.maximum(sizes.ravel(), 0)
    gains = (_SPREADS[:, None] * scores.ravel() ** 2 / widths - np.log(widths)).sum(axis=1)
    return float(_SPREADS[gains.argmax()])


class _Fit(NamedTuple):
    """The nodes' loadings, fitted to one account of their labels."""

    log_likelihoods: FloatArray  # blocks × nodes × labels, with the prior of the loadings
    unexplained: FloatArray  # per node: the sum of squares that is left


def _fit(
    values: FloatArray,
    factors: _Factors,
    labels: FloatArray,
    noise: FloatArray,
    spreads: FloatArray,
) -> _Fit:
    loadings, occam = _Regression.of(factors, labels, noise).posterior(spreads)
    main, rest = np.maximum(1 + loadings[:, :1], 0), values - factors.combined(loadings[:, 1:])
    squares = main * (main * factors.squares - 2 * factors.products(rest))
    squares += (rest**2).sum(axis=2)[:, :, None]
    fitness = squares / (-2 * noise[:, None])
    fitness[0] += (occam - (loadings**2 / spreads).sum(axis=1) / 2)[:, None]
    return _Fit(fitness, np.einsum("bik,bik->i", labels, squares))


class _Paths:
    """The likelihood of each node's labels, with loadings of their own for paths that stay."""

    def __init__(self, steady: _Fit, moving: _Fit, free: BoolArray) -> None:
        self._n_labels, self._free = steady.log_likelihoods.shape[2], free
        self._totals = steady.log_likelihoods.sum(axis=0), moving.log_likelihoods.sum(axis=0)
        self._steady, self._unmoved = logsumexp(self._totals, axis=2) - np.log(self._n_labels)
        self._emissions = Emissions.of(moving.log_likelihoods)

    def _split(self, chances: FloatArray, every: FloatArray) -> tuple[FloatArray, ...]:
        """Return the log-likelihoods of staying and of moving, and moving's share of `every`."""
        staying = self._free.sum() * np.log1p(chances * (1 / self._n_labels - 1))
        moved = np.maximum(-np.expm1(np.minimum(self._unmoved + staying - every, 0)), _TINY)
        return self._steady + staying, every + np.log(moved), moved

    def movers(self, chances: FloatArray) -> Movers:
        """Fit the share of movers, from the likelihoods at a few chances of a new draw."""
        every = log_likelihoods(self._emissions, chances, self._free)
        staying, moving, _ = self._split(chances[:, None], every)
        return Movers.fitted(chances, np.logaddexp(staying, moving) - self._steady)

    def labels(self, share: float, chance: float) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the labels' chances if a node stays and if it moves, and its chance of moving."""
        every, labels = smoothed(self._emissions, chance, self._free)
        staying, moving, moved = self._split(np.array(chance), every)
        labels -= (1 - moved)[:, None] * softmax(self._totals[1], axis=1)
        labels = np.maximum(labels, 0) + _TINY**2
        labels /= labels.sum(axis=2, keepdims=True)
        steady = np.broadcast_to(softmax(self._totals[0], axis=1), labels.shape)
        share = np.clip(share, 0.5 / len(moved), 1 - _TINY)
        staying = np.logaddexp(staying, self._steady + np.log(1 / share - 1))
        return steady, labels, expit(moving - staying)


def signal_switching(M: MultisliceGraph, labels: IntArray) -> Switching:
    """Return the fit among all communities, or without those that are only nodes moving together.

    Such nodes correlate, so a partition may hold them as a small, steady community. Then the large
    communities explain them better. A real one must stay, or its members would seem to switch.
    """
    sizes = np.bincount(labels)
    whole, noise = _fit_chain(M, labels)
    kept = sizes >= np.median(sizes[labels]) / 2
    while 2 <= kept.sum() < len(sizes):
        fewer, left = _fit_chain(M, np.where(kept, np.cumsum(kept) - 1, -1)[labels])
        is_real = np.bincount(labels, np.log(left / noise)[M.node_index]) > 0
        if not (is_real & ~kept).any():
            return max(whole, fewer, key=lambda fit: fit.movers.evidence())
        kept |= is_real
    return whole


def _fit_chain(M: MultisliceGraph, labels: IntArray) -> tuple[Switching, FloatArray]:
    """Fit the chain on short blocks of samples, from the slices' labels, in which -1 is none.

    Also return the variance that it leaves unexplained in each node.
    """
    recording, samples = stack_of(M).signals, samples_of(M)
    assert recording is not None
    tau, (n_samples, n_nodes) = samples.correlation_time, samples.values.shape
    size = max(round(2 * tau), recording.window // _BLOCKS_PER_WINDOW)
    n_blocks, n_labels = -(-n_samples // size), int(labels.max()) + 1

    def in_blocks(array: Array) -> FloatArray:
        padded = np.pad(array, [(0, n_blocks * size - n_samples), (0, 0)])
        return np.ascontiguousarray(padded.reshape(n_blocks, size, n_nodes).mT, dtype=np.float64)

    values, known = in_blocks(samples.uneven()), in_blocks(samples.known)
    by_slice = np.full((len(M.slices), n_nodes), -1)
    by_slice[M.slice_index, M.node_index] = labels
    middles = np.minimum(np.arange(n_blocks) * size + size // 2, n_samples - 1)
    members = 1.0 * (by_slice[samples.slices[middles], :, None] == np.arange(n_labels))
    # Only what lies between the centres of two slices is a change from slice to slice.
    first, last = recording.starts[[0, -1]] + recording.window / 2
    borders = np.arange(1, n_blocks) * size
    between = np.abs(borders - (first + last) / 2) <= max(last - first, size) / 2

    counts = np.maximum(known.sum(axis=(0, 2)), 1)
    noise, spreads = np.full(n_nodes, tau), np.full(n_labels + 1, _SPREADS[0])
    trials = trial_chances(max(between.sum(), 1), -np.expm1(-_MOST_DRAWS * size / recording.window))
    steady, moving = np.broadcast_to(members.mean(axis=0), members.shape), members
    for number in range(_ROUNDS):
        factors = _Factors(values, known, members)
        if number >= _PLAIN_ROUNDS:  # plain loadings first find the switches that may be there
            spreads = _Regression.of(factors, members, noise).likeliest_spreads()
        fits = [_fit(values, factors, each, noise, spreads) for each in (steady, moving)]
        paths = _Paths(fits[0], fits[1], between)
        movers = paths.movers(trials)
        steady, moving, moves = paths.labels(*movers.best())
        members = steady + moves[:, None] * (moving - steady)
        unexplained = fits[0].unexplained + moves * (fits[1].unexplained - fits[0].unexplained)
        noise = tau * np.maximum(unexplained / counts, 0.01)

    # A few nodes far between communities hardly widen the spread that all nodes share.
    wider = np.append(spreads[0], spreads[1:] + _MIXED_SPREAD)
    mixed = _fit(values, factors, steady, noise, wider)
    gains = [logsumexp(fit.log_likelihoods.sum(axis=0), axis=1) for fit in (mixed, fits[0])]
    rival = evidence_of_some(gains[0] - gains[1])
    lag = max(recording.window / recording.step, 1)
    return Switching(movers, n_labels, recording.step / size, lag, rival), noise / tau
