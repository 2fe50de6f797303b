"""The one form of objective that the engine optimises, and its contraction.

Nodes are joined by symmetric weights, and carry charges on channels. A partition is worth

    sum over communities of [weight within - sum over channels of coefficient * total charge ** 2]

with the weight summed over ordered pairs. Contracting nodes gives an objective of the same form,
up to a constant.
"""

from typing import NamedTuple

import numpy as np

from .._types import BoolArray, FloatArray, IntArray
from .jit import kernel, unsigned


class Rows(NamedTuple):
    """A CSR matrix whose rows need not be sorted, and may repeat a column."""

    indptr: IntArray
    indices: IntArray
    data: FloatArray


class Level(NamedTuple):
    """An objective over nodes that each stand for one or more node-slices."""

    links: Rows  # nodes × nodes, without a diagonal
    charges: Rows  # nodes × channels
    coefficients: FloatArray  # per channel
    masses: FloatArray  # per channel, the sum of absolute charges: the scale of rounding errors
    attracting: BoolArray  # per channel, whether it can make unlinked nodes belong together
    sizes: IntArray  # per node, how many node-slices it holds
    pinned: BoolArray  # per node, whether it must keep its label
    max_size: int

    @property
    def n_nodes(self) -> int:
        return len(self.sizes)


def singletons(size: int) -> IntArray:
    """Return labels that put each node on its own."""
    return np.arange(size, dtype=np.int32)


def contract(level: Level, groups: IntArray, n_groups: int) -> Level:
    """Return the objective over groups of nodes, which are numbered from 0."""
    starts, members = list_members(groups, n_groups)
    channels = singletons(len(level.coefficients))
    pinned = np.zeros(n_groups, dtype=np.bool_)
    pinned[groups[level.pinned]] = True
    return Level(
        Rows(*add_rows(*level.links, starts, members, groups, n_groups, True)),
        Rows(*add_rows(*level.charges, starts, members, channels, len(channels), False)),
        level.coefficients,
        level.masses,
        level.attracting,
        np.bincount(groups, level.sizes, n_groups).astype(np.int32),
        pinned,
        level.max_size,
    )


def labels_of_groups(labels: IntArray, groups: IntArray, n_groups: int) -> IntArray:
    """Return the labels, renumbered, of groups that each lie within one community."""
    coarse = np.empty(n_groups, dtype=np.int32)
    coarse[groups] = labels
    renumber(coarse, len(labels))
    return coarse


@kernel
def renumber(labels: IntArray, bound: int) -> int:
    """Number labels, all below `bound`, by first appearance, in place. Return their count."""
    new = np.zeros(bound, dtype=np.int32)
    count = 0
    for node in range(len(labels)):
        if new[labels[node]] == 0:
            count += 1
            new[labels[node]] = count
        labels[node] = new[labels[node]] - 1
    return count


@kernel
def list_members(groups: IntArray, n_groups: int) -> tuple[IntArray, IntArray]:
    """Return where each group starts in a list of nodes sorted by group, and that list."""
    starts = np.zeros(n_groups + 1, dtype=np.int32)
    for node in range(len(groups)):
        starts[groups[node]] += 1
    for group in range(n_groups):
        starts[group + 1] += starts[group]
    members = np.empty(len(groups), dtype=np.int32)
    for node in range(len(groups) - 1, -1, -1):
        starts[groups[node]] -= 1
        members[starts[groups[node]]] = node
    return starts, members


@kernel
def add_rows(
    indptr: IntArray,
    indices: IntArray,
    data: FloatArray,
    starts: IntArray,
    members: IntArray,
    column_groups: IntArray,
    n_columns: int,
    drop_diagonal: bool,
) -> tuple[IntArray, IntArray, FloatArray]:
    """Add up the rows and the columns of a CSR matrix by group."""
    new_indptr = np.zeros(len(starts), dtype=np.int32)
    new_indices = np.empty(len(indices), dtype=np.int32)
    new_data = np.empty(len(indices))
    place_after = np.zeros(n_columns, dtype=np.int32)  # where each column was last written
    count = 0
    for group in range(len(starts) - 1):
        row_start = count
        for member in range(starts[group], starts[group + 1]):
            row = members[member]
            for entry in range(indptr[row], indptr[row + 1]):
                column = column_groups[unsigned(indices[entry])]
                if drop_diagonal and column == group:
                    continue
                if place_after[column] > row_start:
                    new_data[place_after[column] - 1] += data[entry]
                else:
                    new_indices[count] = column
                    new_data[count] = data[entry]
                    count += 1
                    place_after[column] = count
        new_indptr[group + 1] = count
    return new_indptr, new_indices[:count], new_data[:count]


@kernel
def join_links(edges: Rows, couplings: Rows, omega: float) -> tuple[IntArray, IntArray, FloatArray]:
    """Return edges + omega * couplings, without the diagonal."""
    indptr = np.zeros(len(edges.indptr), dtype=np.int32)
    indices = np.empty(len(edges.indices) + len(couplings.indices), dtype=np.int32)
    data = np.empty(len(indices))
    count = 0
    for row in range(len(indptr) - 1):
        for entry in range(edges.indptr[row], edges.indptr[row + 1]):
            indices[count], data[count] = edges.indices[entry], edges.data[entry]
            count += edges.indices[entry] != row
        if omega > 0:
            for entry in range(couplings.indptr[row], couplings.indptr[row + 1]):
                indices[count], data[count] = (
                    couplings.indices[entry],
                    omega * couplings.data[entry],
                )
                count += 1
        indptr[row + 1] = count
    return indptr, indices[:count], data[:count]
