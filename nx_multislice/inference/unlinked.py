"""Labels for the node-slices that have no edge, and so took no part in the search."""

import numpy as np
from scipy import sparse

from ..graph.coupling_rules import Ordinal
from ..graph.multislice import MultisliceGraph
from ..model.arithmetic import sums
from ..model.informative import Part
from ..model.priors import coupled_pairs
from ..partition import usual_labels
from ..support.types import IntArray
from .result import Level

_N_LARGEST = 8  # the communities over which the probability of a fresh label is spread


class Donors:
    """For each node-slice of a graph, the one of its informative part whose label it takes.

    Without edges, that is the node's last copy that has some, or its first. Unless the slices are
    ordered, it is a copy with the node's usual label. A node that never has an edge joins the
    largest community.
    """

    def __init__(self, M: MultisliceGraph, part: Part, labels: IntArray) -> None:
        self._graph, self._unlinked = part.graph, part.place < 0
        self.index = part.place.copy()
        if isinstance(M.coupling, Ordinal):
            order = np.argsort(M.node_index, kind="stable")
            for way in (order, order[::-1]):
                known = np.where(self.index[way] >= 0, np.arange(len(way)), 0)
                last = way[np.maximum.accumulate(known)]
                self.index[way] = np.where(
                    M.node_index[last] == M.node_index[way], self.index[last], -1
                )
        else:
            is_usual = labels == usual_labels(part.graph, labels)[part.graph.node_index]
            usual = np.full(len(M.nodes), -1)
            usual[M.node_index[part.kept[is_usual]]] = np.flatnonzero(is_usual)
            self.index[self._unlinked] = usual[M.node_index[self._unlinked]]
        self._unknown = self.index < 0
        self.index[self._unknown] = np.argmax(labels == np.bincount(labels).argmax())

    def extended(self, level: Level) -> Level:
        """Return a level for the whole graph. A borrowed label is as sure as labels are steady."""
        labels, count = level.labels, level.probabilities.shape[1]
        shares = sums(labels, None, count) / len(labels)
        later, earlier, _ = coupled_pairs(self._graph)
        changed = np.mean(labels[later] != labels[earlier]) if len(later) else 0
        redrawn = min(changed / max(float(1 - shares @ shares), 1e-9), 1)
        fresh = np.where(self._unknown, 1.0, redrawn * self._unlinked)

        largest = np.where(np.argsort(np.argsort(-shares, kind="stable")) < _N_LARGEST, shares, 0)
        spread = sparse.csr_array(fresh[:, None]) @ sparse.csr_array(largest[None] / largest.sum())
        kept = sparse.diags_array(1 - fresh) @ level.probabilities[self.index]
        labels = labels[self.index]
        confidence = (1 - fresh) * level.confidence[self.index] + fresh * shares[labels]
        return Level(labels, confidence, sparse.csr_array(kept + spread), level.evidence)
