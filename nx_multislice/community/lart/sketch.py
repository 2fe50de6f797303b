"""A few coordinates for each node-slice that keep LART's distances, without the dense walks.

The ends of the walks in each slice are projected on the same directions over the nodes, so the
blocks of two slices can still be exchanged. Half the directions are those along which the walks
differ most. The others are random, and estimate the rest of each distance without bias.
"""

import numpy as np
from scipy import sparse

from ...graph.stack import Stack
from ...support.display import progress_bar
from ...support.types import FloatArray, Sparse

DIRECTIONS = 128
_COLUMNS = 16  # sparse products go in blocks that stay in the cache


def walk_sketch(
    stack: Stack, weights: Sparse, steps: int, rng: np.random.Generator, progress: bool
) -> FloatArray:
    """Return node-slices × slices × directions, for a walk on the matrix `weights`."""
    strengths = weights.sum(axis=1)[:, None]
    transitions, scale = sparse.csr_array(weights / strengths), 1 / np.sqrt(strengths)
    size, n_nodes, n_slices = len(stack), len(stack.nodes), len(stack.offsets) - 1

    with progress_bar("LART: walking", (n_slices + 1) * DIRECTIONS, progress, "walk") as advance:

        def walked(columns: FloatArray) -> FloatArray:
            for first in range(0, columns.shape[1], _COLUMNS):
                block = columns[:, first : first + _COLUMNS]
                for _ in range(steps):
                    block = transitions @ block
                columns[:, first : first + _COLUMNS] = block
                advance(block.shape[1])
            return columns

        if n_nodes <= DIRECTIONS:
            directions = np.eye(n_nodes)
        else:
            # The walk is reversible, so walking twice brings out its slowest modes.
            modes = walked(walked(scale * rng.standard_normal((size, DIRECTIONS // 2)))) / scale
            by_node = np.zeros((n_nodes, modes.shape[1]))
            np.add.at(by_node, stack.node_index, modes)
            directions = _with_random_rest(by_node, rng)

        sketch = np.zeros((size, n_slices, directions.shape[1]))
        for number in range(n_slices):
            span = stack.span(number)
            sketch[span, number] = scale[span] * directions[stack.node_index[span]]
            walked(sketch[:, number])
    return sketch


def _with_random_rest(leading: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Return a basis of `leading`, and as many random directions that stand for all others."""
    n_nodes, count = leading.shape
    basis = np.linalg.qr(np.hstack([leading, rng.standard_normal((n_nodes, count))]))[0]
    basis[:, count:] *= np.sqrt((n_nodes - count) / count)
    return np.asarray(basis, np.float64)
