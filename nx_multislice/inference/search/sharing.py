"""Telling the communities that slices share from those that only bear one label."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.stats import hypergeom

from ...graph.coupling_rules import Categorical
from ...graph.membership import canonical
from ...graph.multislice import MultisliceGraph
from ...model.pieces import pieces_of
from ...model.priors import coupled_pairs, sequence_cost
from ...support.types import BoolArray, IntArray

_LEVEL = 0.01  # the chance that two unrelated slices are found to share a community
_TWINS, _UNLIKE = 0.9, 0.7  # overlap over the size of the larger piece
_LEAST_TWINS = 5  # node-slices


def shared_labels(M: MultisliceGraph, labels: IntArray) -> IntArray:
    """Return labels that unrelated pieces of a multiplex's layers do not share.

    The search picks for each piece the label that fits best, so a shared label always saves a
    little. Overlaps that are each within chance can still add up to a real dependence, and then
    the labels stay.
    """
    parted, count = related_pieces(M, labels), int(labels.max()) + 1
    saved = sequence_cost(M, parted) - sequence_cost(M, labels)
    return labels if saved > (parted.max() + 1 - count) * np.log(count) else parted


def related_pieces(M: MultisliceGraph, labels: IntArray) -> IntArray:
    """Return labels that carry over only where pieces overlap beyond chance.

    Twins are pieces of two layers with nearly the same members. The other nodes of those layers are
    bound to meet again, which is no sign that their communities are shared.
    """
    later, earlier, _ = coupled_pairs(M)
    pieces, piece = pieces_of(M, labels)
    count, n_slices = len(pieces.labels), len(M.slices)
    here, there = piece[later], piece[earlier]
    same = np.flatnonzero(labels[later] == labels[earlier])
    _, first, overlaps = np.unique(
        here[same] * count + there[same], return_index=True, return_counts=True
    )
    chosen = same[first]
    if not len(chosen):
        return canonical(piece)

    def alike(keys: IntArray) -> IntArray:
        """Count the couplings that have the key of each chosen one."""
        ordered, own = np.sort(keys), keys[chosen]
        return np.searchsorted(ordered, own, "right") - np.searchsorted(ordered, own)

    slice_here, slice_there = pieces.slices[here], pieces.slices[there]
    widths = np.diff(pieces.offsets)
    before, after = alike(there * n_slices + slice_here), alike(here * n_slices + slice_there)
    both = slice_here * n_slices + slice_there
    common, likeness = alike(both), overlaps / np.maximum(before, after)
    twins = (likeness >= _TWINS) & (overlaps >= _LEAST_TWINS) & isinstance(M.coupling, Categorical)
    pair = np.unique(both[chosen], return_inverse=True)[1]
    common -= np.bincount(pair, overlaps * twins).astype(np.int64)[pair] * (likeness < _UNLIKE)
    rivals = widths[slice_here[chosen]] * widths[slice_there[chosen]]
    related = _are_related(overlaps, before, after, common, rivals)
    ends = here[chosen[related]], there[chosen[related]]
    ties = sparse.csr_array((np.ones(related.sum()), ends), shape=(count, count))
    return canonical(connected_components(ties, directed=False)[1][piece])


def _are_related(
    overlaps: IntArray, before: IntArray, after: IntArray, common: IntArray, rivals: IntArray
) -> BoolArray:
    """Test pairs of pieces, which hold `before` and `after` of the `common` coupled nodes.

    Pieces too small for any test stay together if copying half the labels explains their overlap
    better than chance does, given how many of the other pairs are related.
    """
    smaller, share = np.minimum(before, after), np.maximum(before, after) / common
    gain = np.log((1 + share) / (2 * share))
    odds = overlaps * gain - (smaller - overlaps) * np.log(2)
    related = odds >= np.minimum(1, smaller * gain / 2)
    rest = ~related
    chances = hypergeom.sf(overlaps[rest] - 1, common[rest], before[rest], after[rest])
    related[rest] = chances * rivals[rest] < _LEVEL
    prior_odds = np.log((1 + related.sum()) / (1 + (~related).sum()))
    return np.asarray(related | (odds + prior_odds >= 1))
