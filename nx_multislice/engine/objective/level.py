"""The one form of objective that the engine optimises.

Nodes are joined by symmetric weights, and carry charges on channels. A partition is worth

    sum over communities of [weight within - sum over channels of coefficient * total charge ** 2]

with the weight summed over ordered pairs. A channel with a negative coefficient attracts, which
holds the null model of negative weights, and the couplings of a node with many copies. Contracting
nodes gives an objective of the same form, up to a constant.
"""

from typing import NamedTuple

import numpy as np

from ...support.jit import helper, kernel, unsigned
from ...support.types import BoolArray, FloatArray, IntArray
from ..thread_pool import SERIAL, ThreadPool

# In a row this long most communities repeat, so a branch on "is it new" is seldom mispredicted.
LONG_ROW = 48
# A gain counts if it exceeds this share of the terms that it is the difference of.
ROUNDING = 1e-12
_MANY_NODES, _MANY_LINKS = 1 << 9, 1 << 18


class Rows(NamedTuple):
    """A CSR matrix whose rows need not be sorted, and may repeat a column."""

    indptr: IntArray
    indices: IntArray
    data: FloatArray


class Level(NamedTuple):
    """An objective over nodes that each stand for one or more node-slices."""

    links: Rows  # nodes × nodes, without a diagonal
    debts: FloatArray  # per node, its members' negative weight, which can cancel within `links`
    charges: Rows  # nodes × channels
    coefficients: FloatArray  # per channel
    masses: FloatArray  # per channel, the sum of absolute charges: the scale of rounding errors
    attracting: BoolArray  # per channel, whether it can make unlinked nodes belong together
    sizes: IntArray  # per node, how many node-slices it holds
    pinned: BoolArray  # per node; two pinned nodes never share a community
    min_size: int
    max_size: int
    is_bound: bool  # whether pins or sizes restrict any move
    is_signed: bool  # whether any channel attracts


def is_large(level: Level) -> bool:
    """Tell whether a level is worth sharing between threads."""
    return len(level.sizes) >= _MANY_NODES and len(level.links.indices) >= _MANY_LINKS


def pool_for(level: Level, pool: ThreadPool) -> ThreadPool:
    """Return `pool` if a level is worth sharing, and otherwise one without other threads."""
    return pool if is_large(level) else SERIAL


def singletons(size: int) -> IntArray:
    """Return labels that put each node on its own."""
    return np.arange(size, dtype=np.int32)


@helper
def same(label: int, other: int) -> float:
    """Return 1 if two labels are equal, and else 0. LLVM would make a branch of a comparison."""
    return float(((np.int64(unsigned(label ^ other)) - 1) >> 40) & 1)


@kernel
def intersect(labels: IntArray, keys: IntArray, n_keys: int) -> IntArray:
    """Number the groups of nodes that share both a label and a key, in the order of the keys."""
    starts, members = list_members(keys, n_keys)
    groups = np.empty(len(labels), dtype=np.int32)
    group_after = np.zeros(len(labels), dtype=np.int32)  # each label's latest group, plus one
    count = 0
    for key in range(n_keys):
        first = count
        for member in range(starts[key], starts[key + 1]):
            node = unsigned(members[unsigned(member)])
            label = unsigned(labels[node])
            count += int(group_after[label] <= first)
            group_after[label] = group_after[label] if group_after[label] > first else count
            groups[node] = group_after[label] - 1
    return groups


@kernel
def renumber(labels: IntArray, bound: int) -> int:
    """Number labels, all below `bound`, by first appearance, in place. Return their count."""
    new = np.zeros(bound, dtype=np.int32)
    count = 0
    for node in range(len(labels)):
        label = unsigned(labels[node])
        is_new = int(new[label] == 0)
        count += is_new
        new[label] += is_new * count
        labels[node] = new[label] - 1
    return count


@kernel
def list_members(groups: IntArray, n_groups: int) -> tuple[IntArray, IntArray]:
    """Return where each group starts in a list of nodes sorted by group, and that list."""
    starts = np.zeros(n_groups + 1, dtype=np.int32)
    for node in range(len(groups)):
        starts[unsigned(groups[node])] += 1
    for group in range(n_groups):
        starts[group + 1] += starts[group]
    members = np.empty(len(groups), dtype=np.int32)
    for node in range(len(groups) - 1, -1, -1):
        group = unsigned(groups[unsigned(node)])
        starts[group] -= 1
        members[unsigned(starts[group])] = node
    return starts, members


def join_links(edges: Rows, couplings: Rows, omega: float) -> Rows:
    """Return edges + omega * couplings, without the diagonal."""
    # NumPy asks for huge pages, which are far quicker to fill than a kernel's own memory.
    size = len(edges.indices) + len(couplings.indices)
    links = Rows(np.zeros(len(edges.indptr), np.int32), np.empty(size, np.int32), np.empty(size))
    count = _join(edges, couplings, omega, links)
    return Rows(links.indptr, links.indices[:count], links.data[:count])


@kernel
def _join(edges: Rows, couplings: Rows, omega: float, links: Rows) -> int:
    indptr, indices, data = links
    count = 0
    for row in range(len(indptr) - 1):
        for entry in range(edges.indptr[row], edges.indptr[row + 1]):
            column = edges.indices[unsigned(entry)]
            indices[unsigned(count)], data[unsigned(count)] = column, edges.data[unsigned(entry)]
            count += int(column != row)
        if omega > 0:
            for entry in range(couplings.indptr[row], couplings.indptr[row + 1]):
                indices[count], data[count] = (
                    couplings.indices[entry],
                    omega * couplings.data[entry],
                )
                count += 1
        indptr[row + 1] = count
    return count
