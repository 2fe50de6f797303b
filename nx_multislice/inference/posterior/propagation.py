"""Belief propagation in a planted partition whose labels are copied along a forest."""

import math
from typing import NamedTuple

import numpy as np

from ...support.jit import helper, kernel
from ...support.types import FloatArray, IntArray


class Factors(NamedTuple):
    """Unweighted edges and a forest over *sites*: the node-slices, then any roots without edges."""

    indptr: IntArray
    reverse: IntArray  # per entry: that of the same edge at its other end
    charges: FloatArray  # sites × 2: a pair expects x[i] * y[j] + x[j] * y[i] edges
    slices: IntArray  # per site
    parents: IntArray  # per site, or -1
    child_bounds: IntArray
    children: IntArray


class Messages(NamedTuple):
    """Distributions over the labels, one to a row."""

    beliefs: FloatArray  # per site
    along: FloatArray  # per entry: from the other end of the edge
    down: FloatArray  # per site: from its parent
    up: FloatArray  # per site: to its parent


class Parameters(NamedTuple):
    inside: float  # observed over expected edges, within communities
    between: float
    copying: float
    shares: FloatArray


@kernel
def propagate(
    factors: Factors, messages: Messages, parameters: Parameters, order: IntArray
) -> tuple[float, float]:
    """Update every site in turn. Return the sum of their log-normalisers, and of their changes."""
    count = len(parameters.shares)
    totals = _charge_totals(factors, messages.beliefs)
    gap, copying = parameters.inside - parameters.between, parameters.copying
    own, prior, log_sum, change = np.zeros(count), np.zeros(count), 0.0, 0.0
    for site in order:
        x, y, here = factors.charges[site, 0], factors.charges[site, 1], factors.slices[site]
        least = math.inf
        for c in range(count):
            totals[here, c, 0] -= x * messages.beliefs[site, c]
            totals[here, c, 1] -= y * messages.beliefs[site, c]
            own[c] = gap * (x * totals[here, c, 1] + y * totals[here, c, 0])
            least = min(least, own[c])
        for c in range(count):
            own[c] = math.exp(max(least - own[c], -200.0))
        log_sum -= least
        for entry in range(factors.indptr[site], factors.indptr[site + 1]):
            for c in range(count):
                own[c] *= parameters.between + gap * messages.along[entry, c]
            if (entry - factors.indptr[site]) % 16 == 15:
                log_sum += math.log(_normalise(own))
        for place in range(factors.child_bounds[site], factors.child_bounds[site + 1]):
            child = factors.children[place]
            fresh = (1 - copying) * _dot(parameters.shares, messages.up[child])
            for c in range(count):
                own[c] *= copying * messages.up[child, c] + fresh
            if (place - factors.child_bounds[site]) % 16 == 15:
                log_sum += math.log(_normalise(own))

        copied = copying if factors.parents[site] >= 0 else 0.0
        scale = _normalise(own)
        for c in range(count):
            prior[c] = copied * messages.down[site, c] + (1 - copied) * parameters.shares[c]
            messages.up[site, c] = own[c]
            own[c] *= prior[c]
        log_sum += math.log(scale * _normalise(own))
        for c in range(count):
            change += abs(own[c] - messages.beliefs[site, c])
            messages.beliefs[site, c] = own[c]
            totals[here, c, 0] += x * own[c]
            totals[here, c, 1] += y * own[c]
        _send(factors, messages, parameters, site, own)
    return log_sum, change


@helper
def _send(
    factors: Factors, messages: Messages, parameters: Parameters, site: int, belief: FloatArray
) -> None:
    """Tell each neighbour and child the belief without its own part in it."""
    gap, copying = parameters.inside - parameters.between, parameters.copying
    for entry in range(factors.indptr[site], factors.indptr[site + 1]):
        sent = messages.along[factors.reverse[entry]]
        for c in range(len(belief)):
            sent[c] = belief[c] / (parameters.between + gap * messages.along[entry, c])
        _normalise(sent)
    for place in range(factors.child_bounds[site], factors.child_bounds[site + 1]):
        child = factors.children[place]
        fresh = (1 - copying) * _dot(parameters.shares, messages.up[child])
        for c in range(len(belief)):
            messages.down[child, c] = belief[c] / (copying * messages.up[child, c] + fresh)
        _normalise(messages.down[child])


@kernel
def expectations(
    factors: Factors, messages: Messages, parameters: Parameters
) -> tuple[float, float, float, float]:
    """Return the links' log-normalisers, the edges inside, those expected there, and the copies."""
    log_sum, inside, expected, copies = 0.0, 0.0, 0.0, 0.0
    for entry in range(len(factors.reverse)):
        if entry < factors.reverse[entry]:
            alike = _dot(messages.along[entry], messages.along[factors.reverse[entry]])
            total = parameters.inside * alike + parameters.between * (1 - alike)
            log_sum += math.log(total)
            inside += parameters.inside * alike / total
    for site in range(len(factors.parents)):
        belief = messages.beliefs[site]
        expected -= factors.charges[site, 0] * factors.charges[site, 1] * _dot(belief, belief)
        if factors.parents[site] >= 0:
            kept = parameters.copying * _dot(messages.down[site], messages.up[site])
            total = kept + (1 - parameters.copying) * _dot(parameters.shares, messages.up[site])
            log_sum += math.log(total)
            copies += kept / total
    totals = _charge_totals(factors, messages.beliefs)
    for here in range(len(totals)):
        for c in range(totals.shape[1]):
            expected += totals[here, c, 0] * totals[here, c, 1]
    return log_sum, inside, expected, copies


@kernel
def _charge_totals(factors: Factors, beliefs: FloatArray) -> FloatArray:
    totals = np.zeros((factors.slices.max() + 1, beliefs.shape[1], 2))
    for site in range(len(beliefs)):
        for c in range(beliefs.shape[1]):
            totals[factors.slices[site], c, 0] += factors.charges[site, 0] * beliefs[site, c]
            totals[factors.slices[site], c, 1] += factors.charges[site, 1] * beliefs[site, c]
    return totals


@helper
def _dot(first: FloatArray, second: FloatArray) -> float:
    total = 0.0
    for c in range(len(first)):
        total += first[c] * second[c]
    return total


@helper
def _normalise(values: FloatArray) -> float:
    """Scale the values to a sum of 1, and return the sum that they had."""
    total = 0.0
    for c in range(len(values)):
        total += values[c]
    factor = 1 / total
    for c in range(len(values)):
        values[c] *= factor
    return total
