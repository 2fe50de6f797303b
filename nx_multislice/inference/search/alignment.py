"""Matching each slice's communities to those of the slices before it."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...graph.membership import canonical
from ...graph.multislice import MultisliceGraph, stack_of
from ...model.pieces import pieces_of
from ...model.priors import coupled_pairs
from ...support.types import IntArray

_MOST_PIECES = 300  # in a slice; the matching takes cubic time


def aligned(M: MultisliceGraph, labels: IntArray) -> IntArray:
    """Return labels that group each slice as before, renamed so that copying is likeliest.

    Modularity keeps the most couplings. The prior differs: a kept label counts the more, the
    smaller its piece, since a large piece gets many of any label by chance.
    """
    pieces, piece = pieces_of(M, labels)
    if np.diff(pieces.offsets).max() > _MOST_PIECES:
        return labels
    later, earlier, weights = coupled_pairs(M)
    across = M.slice_index[later] != M.slice_index[earlier]
    later, earlier, offsets = later[across], earlier[across], stack_of(M).offsets
    surprise = np.log1p(np.diff(offsets)[pieces.slices] / np.bincount(piece))
    gains, bounds = weights[across] * surprise[piece[later]], np.searchsorted(later, offsets)

    names = np.arange(len(pieces.labels))  # a piece that finds no match keeps a name of its own
    for number in np.flatnonzero(np.diff(bounds)):
        span, first = slice(bounds[number], bounds[number + 1]), pieces.offsets[number]
        offered, columns = np.unique(names[piece[earlier[span]]], return_inverse=True)
        table = np.zeros((pieces.offsets[number + 1] - first, len(offered)))
        np.add.at(table, (piece[later[span]] - first, columns), gains[span])
        rows, columns = linear_sum_assignment(table, maximize=True)
        names[first + rows] = offered[columns]
    return canonical(names[piece])
