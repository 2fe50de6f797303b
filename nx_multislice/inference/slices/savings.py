"""What a partition saves in describing one slice.

Thousands of partitions are scored on thousands of slices, so the models are the plainest that
serve. Weight falls within communities at one rate, and otherwise follows the nodes' strengths.
Correlations are those of signals that each share one factor with their community.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from ...graph.membership import MISSING
from ...graph.stack import Stack, entry_rows
from ...support.jit import helper, kernel, unsigned
from ...support.types import FloatArray, IntArray, Sparse

_ROUNDING = 1e-9
_LOW_QUANTILES = (0.05, 0.25)  # of correlations, which pairs within communities do not reach
_LEAST_SAMPLES, _MOST_CORRELATION = 4, 0.999


class Edges(NamedTuple):
    """Undirected edges between node-slices, in two parts for each slice: positive and negative."""

    bounds: IntArray  # per part
    first: IntArray
    second: IntArray
    weights: FloatArray  # without their sign: correlations, or else independent observations
    strengths: FloatArray  # signs × node-slices
    offsets: IntArray  # per slice: its first node-slice
    nodes: IntArray  # per node-slice
    samples: FloatArray  # per slice: the independent samples behind its correlations, or 0


def observed_edges(stack: Stack) -> Edges:
    """Return the edges without direction or loops, with weights free of unit and of outliers."""
    (arcs, samples), n_parts = _correlations(stack), 2 * len(stack.slices)
    upper = sparse.csr_array(sparse.triu(arcs + arcs.T, k=1))
    upper.eliminate_zeros()
    part = 2 * stack.slice_index[upper.indices].astype(np.int64) + (upper.data < 0)
    order = np.argsort(part, kind="stable")
    part, first, second = part[order], entry_rows(upper)[order], upper.indices[order]
    bounds, weights = np.searchsorted(part, np.arange(n_parts + 1)), np.abs(upper.data[order])
    strengths = np.zeros((2, len(stack)))
    for number in np.flatnonzero(np.diff(bounds)).tolist():
        span, nodes = slice(*bounds[number : number + 2]), stack.span(number // 2)
        ends = np.stack([first[span], second[span]]) - nodes.start
        are_counts, sizes = not samples[number // 2], weights[span] / 2
        if are_counts:
            sizes = np.log1p(sizes / np.median(sizes))
        totals = np.bincount(ends.ravel(), np.tile(sizes, 2), nodes.stop - nodes.start)
        worth = _worth(sizes, totals.astype(np.float64), ends) if are_counts else 1
        weights[span], strengths[number % 2, nodes] = worth * sizes, worth * totals
    return Edges(
        bounds,
        first.astype(np.int32),
        second.astype(np.int32),
        weights,
        strengths,
        stack.offsets.copy(),
        stack.node_index.copy(),
        samples,
    )


def _correlations(stack: Stack) -> tuple[Sparse, FloatArray]:
    """Return the edges with the mean signal taken out of correlations, and the slices' samples."""
    arcs, samples = stack.adjacency, np.zeros(len(stack.slices))
    if not (stack.signed.any() or stack.signals) or np.abs(arcs.data).max(initial=0) > 1 + 1e-6:
        return arcs, samples
    blocks = [arcs[span, span] for span in map(stack.span, range(len(samples)))]
    for number, block in enumerate(blocks):
        size = block.shape[0]
        if stack.directed[number] or size < 4 or block.nnz < 0.9 * size * (size - 1):
            continue
        matrix = block.toarray()
        np.fill_diagonal(matrix, 1)
        if np.linalg.eigvalsh(matrix)[0] < -0.01 * math.sqrt(size):  # more than rounding explains
            continue
        sums = matrix.sum(axis=1)
        matrix -= np.outer(sums, sums) / max(sums.sum(), 1)
        deviations = np.sqrt(np.maximum(matrix.diagonal(), _ROUNDING))
        matrix = np.clip(matrix / np.outer(deviations, deviations), -1, 1)
        # Unrelated signals correlate with a variance of one over the samples.
        low = np.quantile(matrix[np.triu_indices(size, 1)], _LOW_QUANTILES)
        spread = np.ptp(low) / np.ptp(ndtri(_LOW_QUANTILES))
        samples[number] = max(1 / max(spread, 0.01) ** 2, _LEAST_SAMPLES)
        blocks[number] = sparse.csr_array(matrix)
    return sparse.csr_array(sparse.block_diag(blocks, format="csr")), samples


def _worth(weights: FloatArray, strengths: FloatArray, ends: IntArray) -> float:
    """Return the observations that a unit of weight is worth: the weights' mean over variance."""
    total, plain, squares = weights.sum(), weights @ weights, strengths @ strengths
    scale = 2 * total / (4 * total**2 - squares)
    expected = scale**2 * (squares**2 - np.sum(strengths**4)) / 2
    scatter = plain - 2 * scale * weights @ strengths[ends].prod(axis=0) + expected
    # Weights that are all as expected, as in one clique, say nothing about communities.
    return float(total / min(scatter, plain)) if scatter > _ROUNDING * plain else 0.0


@kernel
def savings_of(
    edges: Edges, rows: IntArray, slices: IntArray, chosen: IntArray, among: IntArray
) -> FloatArray:
    """Return the nats that chosen rows save on slices, among the nodes that other rows know too."""
    saved, width = np.zeros(len(slices)), rows.shape[1]
    labels, scratch = np.empty(width, np.int32), np.zeros((2, width))
    for item in range(len(slices)):
        number = slices[item]
        start, size = edges.offsets[number], edges.offsets[number + 1] - edges.offsets[number]
        for place in range(size):
            node = edges.nodes[start + place]
            labels[place] = rows[chosen[item], node] if rows[among[item], node] >= 0 else MISSING
        if edges.samples[number] > 0:
            saved[item] = _on_correlations(edges, number, labels, scratch)
        else:
            for sign in range(2):
                saved[item] += _on_counts(edges, number, sign, labels, scratch)
    return saved


@helper
def _on_counts(
    edges: Edges, number: int, sign: int, labels: IntArray, scratch: FloatArray
) -> float:
    low, high = edges.bounds[2 * number + sign], edges.bounds[2 * number + sign + 1]
    start, size = edges.offsets[number], edges.offsets[number + 1] - edges.offsets[number]
    if low == high:
        return 0.0
    volumes, strengths = scratch[0], scratch[1]
    for place in range(size):
        volumes[max(labels[place], 0)], strengths[place] = 0.0, edges.strengths[sign, start + place]
    inside, first, second, weights = 0.0, edges.first, edges.second, edges.weights
    for edge in range(low, high):
        u, v = unsigned(first[unsigned(edge)] - start), unsigned(second[unsigned(edge)] - start)
        weight = weights[unsigned(edge)]
        if labels[u] < 0 or labels[v] < 0:
            strengths[u] -= weight
            strengths[v] -= weight
        else:
            inside += weight * (labels[u] == labels[v])
    volume, within, pairs = 0.0, 0.0, 0.0
    for place in range(size):
        if labels[place] >= 0:
            within += strengths[place] * volumes[labels[place]]
            pairs += strengths[place] * volume
            volumes[labels[place]] += strengths[place]
            volume += strengths[place]
    if pairs <= _ROUNDING:
        return 0.0
    share, chance = 2 * inside / volume, within / pairs
    if sign:  # negative weight should fall between communities
        share, chance = 1 - share, 1 - chance
    return float(volume / 2 * _divergence(share, chance))


@helper
def _on_correlations(edges: Edges, number: int, labels: IntArray, scratch: FloatArray) -> float:
    start, size = edges.offsets[number], edges.offsets[number + 1] - edges.offsets[number]
    sizes, sums = scratch[0], scratch[1]
    for place in range(size):
        sizes[max(labels[place], 0)], sums[max(labels[place], 0)] = 0.0, 0.0
    for place in range(size):
        sizes[max(labels[place], 0)] += labels[place] >= 0
    for sign in range(2):
        for edge in range(edges.bounds[2 * number + sign], edges.bounds[2 * number + sign + 1]):
            label = labels[edges.first[edge] - start]
            if label >= 0 and label == labels[edges.second[edge] - start]:
                sums[label] += (1 - 2 * sign) * edges.weights[edge]
    saved = 0.0
    for place in range(size):
        label = max(labels[place], 0)
        if sizes[label] > 1 and sums[label] > 0:
            others = sizes[label] - 1
            mean = min(2 * sums[label] / (sizes[label] * others), _MOST_CORRELATION)
            volume = others * math.log(1 - mean) + math.log(1 + others * mean)
            saved += max(-edges.samples[number] * volume / 2 - 1, 0.0)  # 1 for the fitted mean
        sizes[label] = 0.0
    return saved


@helper
def _divergence(share: float, chance: float) -> float:
    """Return the nats saved on each observation, if `share` of them succeed and not `chance`."""
    if share <= chance + _ROUNDING or chance < _ROUNDING:
        return 0.0
    rest = (1 - share) * math.log((1 - share) / (1 - chance)) if share < 1 - _ROUNDING else 0.0
    return share * math.log(share / chance) + rest
