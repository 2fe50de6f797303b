"""Pieces: the part of one community that lies in one slice."""

from typing import NamedTuple

import numpy as np

from ..graph.multislice import MultisliceGraph
from ..support.jit import helper
from ..support.types import IntArray


class Pieces(NamedTuple):
    """The pieces that node-slices may belong to, by slice and then by label."""

    offsets: IntArray  # slice s holds the pieces from offsets[s] up to offsets[s + 1]
    slices: IntArray  # per piece
    labels: IntArray  # per piece
    n_labels: int


def pieces_of(
    M: MultisliceGraph, labels: IntArray, *, everywhere: bool = False
) -> tuple[Pieces, IntArray]:
    """Return the pieces that occur, or all that could, and the piece of each node-slice."""
    n_labels, n_slices = int(labels.max(initial=0)) + 1, len(M.slices)
    keys = M.slice_index.astype(np.int64) * n_labels + labels
    if everywhere:
        distinct, piece = np.arange(n_slices * n_labels), keys
    elif n_slices * n_labels <= 4 * len(keys):
        occurs = np.bincount(keys, minlength=n_slices * n_labels) > 0
        distinct, piece = np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[keys]
    else:
        distinct, piece = np.unique(keys, return_inverse=True)
    slices, own = np.divmod(distinct, n_labels)
    return Pieces(np.searchsorted(slices, np.arange(n_slices + 1)), slices, own, n_labels), piece


def labels_by_node(M: MultisliceGraph, labels: IntArray) -> IntArray:
    """Return, for each node, the label of one of its copies."""
    by_node = np.zeros(len(M.nodes), dtype=labels.dtype)
    by_node[M.node_index] = labels
    return by_node


@helper
def find_piece(pieces: Pieces, number: int, label: int) -> int:
    """Return the piece of a label in the slice with this number, or -1 if it has none there."""
    low, stop = pieces.offsets[number], pieces.offsets[number + 1]
    if stop - low == pieces.n_labels:
        return int(low + label)
    high = stop
    while low < high:
        middle = (low + high) // 2
        if pieces.labels[middle] < label:
            low = middle + 1
        else:
            high = middle
    return int(low) if low < stop and pieces.labels[low] == label else -1
