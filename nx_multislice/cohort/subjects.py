"""One subject's communities: on its own, and under the labels of the group."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ..graph.coupling_rules import Ordinal
from ..graph.membership import canonical
from ..graph.multislice import MultisliceGraph, core_of, graph_of, stack_of
from ..graph.stack import frozen, frozen_csr
from ..inference import InferredPartition, infer_communities
from ..inference.landscape import Landscape
from ..inference.posterior.confidence import likeliest, marginals
from ..inference.result import Level, level_of
from ..inference.search.refinement import Refiner
from ..inference.unlinked import Donors
from ..inference.workers import workers
from ..model.informative import informative_part
from ..model.length import Model
from ..model.likelihoods import choose_null_model, likelihood_of
from ..model.pieces import pieces_of
from ..model.samples import samples_of
from ..model.switching import SwitchRate, switch_rate
from ..partition import Partition
from ..quality.objective import Objective
from ..support.rng import new_state
from ..support.types import IntArray


class SubjectPartition(InferredPartition):
    """A subject's communities, with the numbers that they have in the cohort.

    A community that the subject lacks is empty, if one with a higher number follows it.
    """

    def __init__(self, M: MultisliceGraph, level: Level, rate: SwitchRate | None) -> None:
        null_model, plain = choose_null_model(M, None), canonical(level.labels)
        landscape = Landscape(M, null_model, [(plain, 0.0, 1.0), (plain, 1.0, 1.0)])
        objective = Objective(M, null_model=null_model)
        super().__init__(objective, level.labels, level.confidence, level.evidence, landscape)
        self._membership = frozen(level.labels, np.int32)
        self._count = int(level.labels.max()) + 1
        self._probabilities = frozen_csr(level.probabilities[:, : self._count])
        self.known_rate = rate

    def __reduce__(self) -> tuple[Any, ...]:
        return SubjectPartition, (self.graph, level_of(self), self.known_rate)

    @property
    def switch_rate(self) -> SwitchRate:
        return self.known_rate or super().switch_rate

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Partition):
            return NotImplemented
        return set(filter(None, self)) == set(filter(None, other))

    def __hash__(self) -> int:
        return hash(frozenset(filter(None, self)))


def own_labels(M: MultisliceGraph, seed: int) -> IntArray:
    """Return the label of each node-slice that inference gives without the other subjects."""
    M = _uncached(M)
    if stack_of(M).signals is not None and not samples_of(M).known.any():
        raise ValueError("its signals are all constant, or all the same")
    if not len(informative_part(M).kept):
        raise ValueError("its network has no edges")
    return infer_communities(M, seed=seed, n_jobs=1, progress=False).membership


def shared_labels(
    M: MultisliceGraph, own: IntArray, group: Mapping[Hashable, int], seed: int
) -> tuple[Level, SwitchRate | None]:
    """Fit the group's communities to a subject, from where they are and from its own."""
    M = _uncached(M)
    null_model, part = choose_null_model(M, None), informative_part(M)
    homes = np.array([group[node] for node in M.nodes])[M.node_index]
    level = Level.certain(homes)
    if np.ptp(homes[part.kept]):
        model = Model(likelihood_of(part.graph, null_model))
        level = _fitted(model, homes[part.kept], own[part.kept], seed)
        level = Donors(M, part, level.labels).extended(level)
    is_ordered = isinstance(M.coupling, Ordinal)
    return level, switch_rate(M, canonical(level.labels), null_model) if is_ordered else None


def _fitted(model: Model, homes: IntArray, own: IntArray, seed: int) -> Level:
    from scipy.optimize import linear_sum_assignment

    model = model.given(canonical(homes))
    starts = [homes, likeliest(_overlaps(own, homes))[own]]
    field = model.likelihood.terms(*pieces_of(model.graph, canonical(homes))).field
    if field.size:  # a prior that is fitted to steady labels hardly lets a first node move
        starts.append(field.argmax(axis=1))
    with workers(1, seed, lambda steps: None) as team:
        refiner = Refiner(model, new_state(seed), team.advance)
        found = [refiner.climb(model.describe(each)) for each in starts if np.ptp(each)]
        best = min(found, key=model.length)
        if best.length >= 0:  # moves that do not pay for themselves have only followed noise
            best = model.describe(homes)
        chances = marginals(model, best.labels, [best], team).probabilities
    names = linear_sum_assignment(_overlaps(best.labels, homes).toarray(), maximize=True)[1]
    renamed = sparse.csr_array((np.ones(len(names)), (np.arange(len(names)), names)))
    confidence = np.minimum(chances[np.arange(len(homes)), best.labels], 1)
    return Level(names[best.labels], confidence, chances @ renamed, max(-best.length, 0.0))


def _overlaps(labels: IntArray, others: IntArray) -> Any:
    return sparse.csr_array((np.ones(len(labels)), (labels, others)))


def _uncached(M: MultisliceGraph) -> MultisliceGraph:
    """Return the same graph, such that what is computed for it goes when the work is done."""
    return graph_of(replace(core_of(M)), MultisliceGraph)
