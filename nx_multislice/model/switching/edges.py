"""How often the nodes of a network change community, from the likelihood of its edges."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.special import logsumexp

from ...graph.membership import canonical
from ...graph.multislice import MultisliceGraph
from ...support.types import FloatArray, IntArray
from ..informative import informative_part
from ..likelihoods import Terms, likelihood_of
from ..pieces import pieces_of
from .chain import Emissions, log_likelihoods
from .movers import Movers, Switching, trial_chances

_CELLS_AT_ONCE = 2_000_000


def edge_switching(M: MultisliceGraph, labels: IntArray, null_model: str) -> Switching | None:
    """Fit the chain of each node, given the others' labels. None if no edges tell labels apart."""
    part = informative_part(M, labels)
    own = canonical(labels[part.kept])
    if not own.any():
        return None
    pieces, piece = pieces_of(part.graph, own, everywhere=True)
    terms = likelihood_of(part.graph, null_model).given(own).terms(pieces, piece)
    free = np.ones(len(M.slices) - 1, dtype=bool)
    trials, gains = trial_chances(len(free), 1), []
    for places in _places_by_node(M, part.place, pieces.n_labels):
        fitness = np.zeros((*places.shape, pieces.n_labels))
        fitness[places >= 0] = _label_fitness(terms, part.graph, own, places[places >= 0])
        steady = logsumexp(fitness.sum(axis=0), axis=1) - np.log(pieces.n_labels)
        gains.append(log_likelihoods(Emissions.of(fitness), trials, free) - steady)
    return Switching(Movers.fitted(trials, np.hstack(gains)), pieces.n_labels)


def _places_by_node(M: MultisliceGraph, place: IntArray, n_labels: int) -> Iterator[IntArray]:
    """Yield slices × some nodes: each one's node-slice in the informative part, or -1."""
    table = sparse.csc_array(
        (place + 1, (M.slice_index, M.node_index)), shape=(len(M.slices), len(M.nodes))
    )
    at_once = max(_CELLS_AT_ONCE // (len(M.slices) * n_labels), 1)
    for first in range(0, len(M.nodes), at_once):
        yield table[:, first : first + at_once].toarray() - 1


def _label_fitness(
    terms: Terms, M: MultisliceGraph, labels: IntArray, rows: IntArray
) -> FloatArray:
    """Return the log-likelihood of each label for some node-slices, as `Terms` defines it."""
    size, n_labels, where = len(labels), int(labels.max()) + 1, M.slice_index[rows]
    members = sparse.csr_array((np.ones(size), labels, np.arange(size + 1)))
    links = sparse.csr_array((terms.values, terms.indices, terms.indptr), shape=(size, size))[rows]
    fitness: FloatArray = (links @ members).toarray()
    links.data[:] = 1
    fitness += terms.rewards.reshape(-1, n_labels)[where] * (links @ members).toarray()
    piece, tolls = M.slice_index * np.int64(n_labels) + labels, terms.tolls.reshape(-1, n_labels)
    for mine, theirs in (terms.charges.T, terms.charges.T[::-1]):
        totals = np.bincount(piece, theirs, tolls.size).reshape(tolls.shape)[where]
        totals[np.arange(len(rows)), labels[rows]] -= theirs[rows]
        fitness -= tolls[where] * mine[rows, None] * totals
    return fitness
