"""The description length of a partition."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..graph.build.graphs import as_multislice
from ..graph.membership import as_membership, canonical
from ..graph.multislice import MultisliceGraph
from ..support.types import Communities, FloatArray, GraphLike, IntArray
from .informative import informative_part
from .likelihoods import Fit, Likelihood, choose_null_model, likelihood_of
from .pieces import labels_by_node, pieces_of
from .priors import fit_labels


class Description(NamedTuple):
    """Labels 0, 1, 2, ..., the nats that they cost, and those that they save on the data."""

    labels: IntArray
    cost: float
    saving: float
    between: float  # the part of the saving that comes from some communities being close
    everywhere: bool  # whether the prior has every community open in every slice

    @property
    def n_communities(self) -> int:
        return int(self.labels.max(initial=0)) + 1

    @property
    def length(self) -> float:
        return self.cost - self.saving


@dataclass(frozen=True, eq=False)
class Model:
    """The prior over labels, and a likelihood.

    Coarser scales are those that are shortest if `discount` observations are worth one, and if
    what is saved between communities counts by the factor `between`.
    """

    likelihood: Likelihood
    one_label_per_node: bool = False
    discount: float = 1.0
    between: float = 1.0

    @property
    def graph(self) -> MultisliceGraph:
        return self.likelihood.graph

    def given(self, labels: IntArray) -> Self:
        """Return the model in which what repeats, beyond these communities, counts once."""
        return replace(self, likelihood=self.likelihood.given(labels))

    def describe(self, labels: IntArray) -> Description:
        labels = canonical(labels)
        if not labels.any():
            return Description(labels, 0.0, 0.0, 0.0, True)
        pieces, piece = pieces_of(self.graph, labels)
        prior = fit_labels(self.graph, pieces, piece)
        fit, own = self.quickest_fit(labels)
        saving = fit.saving(*((pieces, piece) if own is labels else pieces_of(fit.graph, own)))
        return Description(labels, prior.cost, saving.total, saving.between, prior.everywhere)

    def quickest_fit(self, labels: IntArray) -> tuple[Fit, IntArray]:
        """Return the steady fit if it can score these labels, else the whole, and its labels."""
        if (steady := self.likelihood.steady) is not None:
            by_node = labels_by_node(self.graph, labels)
            if np.array_equal(by_node[self.graph.node_index], labels):
                return steady, by_node
        return self.likelihood, labels

    def saving(self, found: Description) -> float:
        return (found.saving - (1 - self.between) * found.between) / self.discount

    def length(self, found: Description) -> float:
        return found.cost - self.saving(found)


def description_length(
    M: GraphLike, communities: Communities, *, null_model: str | None = None
) -> float:
    """Return the description length of a partition, in nats, relative to one community.

    Less is better. One community gives 0, and a partition above 0 explains less than it costs.
    Unlike modularity, this compares any two partitions of a graph, and has no parameter to choose.
    It does not depend on the unit of the weights, the direction of the edges, the order of a
    multiplex's layers, or the labels of node-slices without edges.

    The length is the cost of the labels, each of which may be copied from a coupled node-slice,
    less what they save in describing the data. The manual's page on inference gives the formulas.

    Parameters
    ----------
    M : MultisliceGraph or graph
    communities : partition
        In any form that :func:`modularity` takes.
    null_model : str, optional
        What is expected without communities, as for :func:`modularity`. By default
        ``"bipartite"`` if the nodes have sides that every edge joins, else ``"configuration"``.

    Examples
    --------
    >>> G = nx.barbell_graph(6, 0)
    >>> ms.description_length(G, [0] * 12)
    0.0
    >>> ms.description_length(G, [0] * 6 + [1] * 6) < 0 < ms.description_length(G, [0, 1] * 6)
    True
    """
    M = as_multislice(M)
    labels, null_model = as_membership(M, communities), choose_null_model(M, null_model)
    part = informative_part(M, labels)
    labels = canonical(labels[part.kept])
    if not np.any(labels):
        return 0.0
    return Model(likelihood_of(part.graph, null_model)).given(labels).describe(labels).length


def slice_savings(M: MultisliceGraph, labels: IntArray, null_model: str) -> FloatArray:
    """Return the nats that communities save on each slice's own data, beyond chance."""
    part, savings = informative_part(M, labels), np.zeros(len(M.slices))
    labels = canonical(labels[part.kept])
    if np.any(labels):
        saving = likelihood_of(part.graph, null_model).saving(*pieces_of(part.graph, labels))
        linked = part.place >= 0
        savings[M.slice_index[linked]] = saving.by_slice[part.graph.slice_index[part.place[linked]]]
    return savings
