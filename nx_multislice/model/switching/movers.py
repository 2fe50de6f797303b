"""The mover–stayer model: some nodes never switch, and the others do at one rate.

One rate for all would make every switch of a restless node look unlikely, and lose it in noise.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from ...support.types import BoolArray, FloatArray

_HALF_CHI_SQUARED_95 = 1.92
_CLEAR_EVIDENCE = 3.0  # the same for two parameters, which switching has over none
_N_CHANCES, _N_FINE, _HALVINGS = 9, 49, 14
_LOG_LEAST_SHARE = -16.0
_ROUNDING = 1e-6


def trial_chances(n_steps: int, highest: float) -> FloatArray:
    """Return the movers' chances of a new draw to try, from well under one draw in all steps."""
    return np.geomspace(min(0.2 / n_steps, highest / 4), highest, _N_CHANCES)


class Movers(NamedTuple):
    """The likeliest share of movers at each of many chances of a new draw."""

    chances: FloatArray
    gains: FloatArray  # chances × nodes: the log-likelihood as a mover, less that as a stayer
    shares: FloatArray

    @classmethod
    def fitted(cls, chances: FloatArray, gains: FloatArray) -> "Movers":
        from scipy.interpolate import CubicSpline

        fine = np.geomspace(chances[0], chances[-1], _N_FINE)
        gains = CubicSpline(np.log(chances), gains)(np.log(fine))
        return cls(fine, gains, _likeliest_shares(gains))

    def evidence(self) -> float:
        """Return the nats by which switching explains the data better than none."""
        return float(_mixture(self.gains, self.shares).max())

    def _posterior(self) -> FloatArray:
        """Return the weight of each of `chances`, which grow geometrically, under a flat prior."""
        return np.asarray(softmax(_mixture(self.gains, self.shares) + np.log(self.chances)))

    def best(self) -> tuple[float, float]:
        """Return the share of movers and their chance, averaged over the posterior."""
        weights = self._posterior()
        return float(weights @ self.shares), float(weights @ self.chances)

    def interval(self, rates: FloatArray) -> tuple[float, float, float]:
        """Return the mean rate of all nodes, and the ends of its 95% likelihood-ratio interval.

        `rates` are those of a mover at each of `chances`.
        """
        peaks = _mixture(self.gains, self.shares)
        floor = peaks.max() - _HALF_CHI_SQUARED_95
        centres = np.log(np.maximum(self.shares, np.exp(_LOG_LEAST_SHARE)))
        low, high = (
            (rates * _last_true(lambda s: _mixture(self.gains, s) >= floor, centres, limit))
            for limit in (np.full(_N_FINE, _LOG_LEAST_SHARE), np.zeros(_N_FINE))
        )
        # Few fast movers and many slow ones can be about as likely, so a mean beats the peak.
        value, likely = self._posterior() @ (rates * self.shares), peaks >= floor
        return (
            float(value),
            float(min(low[likely].min(), value)),
            float(max(high[likely].max(), value)),
        )


class Switching(NamedTuple):
    """A fitted chain, and how its steps relate to the slices."""

    movers: Movers
    n_labels: int
    steps_per_slice: float = 1
    lag: float = 1  # the slices over which changes are counted: more than 1 if windows overlap
    rival: float = 0  # the evidence of the best other account in which no node switches

    def interval(self) -> tuple[float, float, float]:
        """Return the chance of a change from one slice to the next, and its 95% interval."""
        drawn = 1 - (1 - self.movers.chances) ** (self.steps_per_slice * self.lag)
        rates = np.minimum(drawn * (1 - 1 / self.n_labels) / self.lag, 1)
        value, low, high = self.movers.interval(rates)
        return value, low * (self.movers.evidence() - self.rival > _CLEAR_EVIDENCE), high


def evidence_of_some(gains: FloatArray) -> float:
    """Return the nats gained if the likeliest share of the nodes is of another kind."""
    return float(_mixture(gains[None], _likeliest_shares(gains[None]))[0])


def _mixture(gains: FloatArray, shares: FloatArray) -> FloatArray:
    """Return, for each row, the log-likelihood if a share of the nodes has these gains."""
    with np.errstate(divide="ignore"):
        some, others = np.log(shares)[:, None], np.log1p(-shares)[:, None]
    return np.asarray(np.logaddexp(some + gains, others).sum(axis=1))


def _likeliest_shares(gains: FloatArray) -> FloatArray:
    excess = np.expm1(np.clip(gains, -30, 30))
    shares = _last_true(
        lambda share: (excess / (1 + share[:, None] * excess)).sum(axis=1) > 0,
        np.full(len(gains), _LOG_LEAST_SHARE),
        np.zeros(len(gains)),
    )
    return np.where(excess.sum(axis=1) > _ROUNDING, shares, 0)


def _last_true(
    test: Callable[[FloatArray], BoolArray], starts: FloatArray, ends: FloatArray
) -> FloatArray:
    """Bisect from logarithms of shares that pass a test towards some that may not."""
    for _ in range(_HALVINGS):
        middles = (starts + ends) / 2
        passed = test(np.exp(middles))
        starts, ends = np.where(passed, middles, starts), np.where(passed, ends, middles)
    return np.asarray(np.exp((starts + ends) / 2))
