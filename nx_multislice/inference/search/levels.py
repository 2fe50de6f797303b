"""The scales of a network: the finest, the most prominent, and those around it."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...graph.multislice import MultisliceGraph, core_of, graph_of, stack_of
from ...graph.stack import entry_rows
from ...model.length import Description, Model
from ...partition import usual_labels
from ...support.types import Array, IntArray
from ..posterior.chain import is_tied
from ..posterior.confidence import disputed
from ..workers import Workers
from .mergers import Ties
from .refinement import Refiner
from .runs import Runs, propose

_N_REFINED = 3
_REFITS = (0, 1, -1, 0, 1, -1, 0)  # their steps of γ
_AGREED = 0.005  # the share of labels within which the first two refits make the rest needless
_FINER = 1.3  # the factor on the number of communities from which a start counts as finer
_KEPT_EVIDENCE = 0.25  # the share of the finest level's evidence that a discount must leave
_MARGIN = 3.0  # the nats by which the prominent level must beat the finest, to differ from it
_DROPPED = 0.1  # the share of edges that a refit goes without


class Scale(NamedTuple):
    """The refined partitions of a model, the shortest first."""

    model: Model
    modes: list[Description]

    @classmethod
    def of(cls, model: Model, modes: Iterable[Description]) -> "Scale":
        return cls(model, sorted(modes, key=model.length))

    @property
    def best(self) -> Description:
        return self.modes[0]


class LevelSearch:
    """Refines what the runs propose, under the plain model and under discounted ones."""

    def __init__(self, runs: Runs, team: Workers) -> None:
        self._runs, self._team = runs, team

    def scales(self) -> list[Scale]:
        """Return the prominent scale, and then any finer ones."""
        plain, M = self._runs.model, self._runs.model.graph
        finest = self._scale(plain, [])
        if finest.best.length >= 0:
            return [finest]
        clumping = plain.likelihood.clumping(finest.best.labels)
        if clumping == plain.likelihood.repetition() == 1:
            return [finest]
        known = [*finest.modes, *self._mergers(finest.best)]
        model = _discounted(plain, clumping, [*known, *self._runs.descriptions])
        prominent = self._scale(model, known)
        is_distinct = model.length(prominent.best) < model.length(finest.best) - _MARGIN
        free = [prominent, finest] if is_distinct else [finest]
        if plain.one_label_per_node or not M.number_of_couplings():
            return free

        # Each slice has clumps of its own, and labels that differ between slices fit those best.
        # So the differences must pay at a second discount.
        usual = plain.describe(usual_labels(M, prominent.best.labels)[M.node_index])
        tied = self._scale(replace(model, one_label_per_node=True), [*known, usual])

        def beats(rival: Description, judge: Model) -> bool:
            steeper = replace(judge, discount=model.discount**2)
            return steeper.length(prominent.best) < steeper.length(rival)

        # What is saved between communities counts in full, unless a rival has more of them for it.
        judge = plain if tied.best.n_communities <= prominent.best.n_communities else model
        if (beats(usual, plain) and beats(tied.best, judge)) or model.length(tied.best) >= 0:
            return free
        return [tied, self._scale(replace(plain, one_label_per_node=True), known), finest]

    def with_count(self, count: int, levels: list[Description], model: Model) -> Scale:
        """Return partitions into exactly so many, from mergers of the levels and of the runs."""
        self._runs.reach(count)
        nearest = sorted(
            (each for each in self._runs.descriptions if each.n_communities >= count),
            key=lambda each: (each.n_communities > _FINER * count, model.length(each)),
        )
        starts = [each.labels for each in [*levels, *nearest[:2]] if each.n_communities >= count]
        alone = model.graph.node_index if model.one_label_per_node else model.likelihood.in_guide

        def merge_down(labels: IntArray, state: Array) -> Description:
            groups = [np.arange(labels.max() + 1), *Ties(model, labels).hierarchy(count)][-1]
            refiner = Refiner(model, state, self._team.advance, count)
            return refiner.climb(model.describe(groups[labels]))

        if alone.max() + 1 < count:
            alone = np.arange(len(alone))
        return Scale.of(model, self._team.map(merge_down, starts or [alone]))

    def refitted(self, scale: Scale) -> Scale:
        """Add the partitions that fresh runs lead to, each without some of the edges."""
        model, setting = scale.model, self._runs.nearest(scale.best.labels)

        def refit(step: int, state: Array) -> Description:
            rng = np.random.default_rng(state)
            near = setting._replace(resolution=setting.resolution + step)
            near = near.tied() if model.one_label_per_node else near
            guide = _thinned(model.likelihood.guide, rng)
            labels = propose(guide, near, self._runs.null_model, int(rng.integers(2**32)))
            start = model.describe(labels[model.likelihood.in_guide])
            return Refiner(model, state, self._team.advance).refine(start)

        def dissolve(start: Description, state: Array) -> Description:
            return Refiner(model, state, self._team.advance).dissolve(start)

        refits = self._team.map(refit, _REFITS[:2])
        if max(disputed(each.labels, scale.best.labels) for each in refits) > _AGREED:
            refits += self._team.map(refit, _REFITS[2:])
        scale = Scale.of(model, scale.modes + refits)
        (fewer,) = self._team.map(dissolve, [scale.best])
        return scale if fewer is scale.best else Scale.of(model, [fewer, *scale.modes])

    def nested(self, finer: Scale, parents: IntArray) -> Description:
        """Return the best partition of a scale, made to lie within the communities `parents`."""
        start = finer.model.describe(finer.best.labels.astype(np.int64) * len(parents) + parents)

        def refine(start: Description, state: Array) -> Description:
            return Refiner(finer.model, state, self._team.advance, parents=parents).refine(start)

        return self._team.map(refine, [start])[0]

    def _mergers(self, start: Description) -> list[Description]:
        model = self._runs.model
        return self._team.map(
            lambda groups, _: model.describe(groups[start.labels]),
            Ties(model, start.labels).hierarchy(),
        )

    def _scale(self, model: Model, known: list[Description]) -> Scale:
        """Refine the few of the runs and the `known` partitions that are best for a model."""
        self._runs.explore(model)
        found = [*known, *self._runs.descriptions]
        if model.one_label_per_node and model.graph.number_of_couplings():
            found = [each for each in found if is_tied(model.graph, each.labels)] or found
        by_count: dict[int, Description] = {}
        for each in sorted(found, key=model.length):
            if each.n_communities > 1:
                by_count.setdefault(each.n_communities, each)
        ranked = list(by_count.values())
        # Refining merges communities but splits none, so one start is much finer than the best.
        finer = [each for each in ranked if each.n_communities >= _FINER * ranked[0].n_communities]
        steady = [each for each in ranked if is_tied(model.graph, each.labels)]
        starts = {id(each): each for each in [*ranked[: _N_REFINED - 1], *finer[:1], *steady[:1]]}
        modes = self._team.map(
            lambda start, state: Refiner(model, state, self._team.advance).refine(start),
            starts.values(),
        )
        return Scale.of(model, modes or [found[0]])


def _discounted(plain: Model, clumping: float, found: list[Description]) -> Model:
    """Return the model whose shortest partition is the prominent one."""
    # Lasting ties make any two sets of nodes seem close or far, in slice after slice.
    model = replace(plain, between=plain.likelihood.repetition() ** -2)
    if clumping == 1:
        return model
    found = [each for each in found if each.cost > 0]
    spare = _KEPT_EVIDENCE * min(map(model.length, found))
    bearable = max(1, *((model.saving(each) + spare) / each.cost for each in found))
    # The finest communities absorb some clumps, while coarse ones take real groups for clumps.
    coarse = min(found, key=replace(model, discount=min(clumping, bearable)).length)
    discount = math.sqrt(clumping * plain.likelihood.clumping(coarse.labels))
    return replace(model, discount=min(discount, bearable))


def coarser_levels(model: Model, best: Description) -> list[IntArray]:
    """Return nested mergers that the data support, each as a group for each community.

    The best supported comes first. Where the data are discounted, how much is uncertain, so the
    merger that is shortest at its square, or else its cube, counts if there is no other.
    """
    ties, count = Ties(model, best.labels), best.n_communities
    saved, middle = ties.best_merger()
    if saved:
        saved_above, above = Ties(model, middle[best.labels]).best_merger()
        others = [(saved_above, above[middle]), ties.best_merger(middle)]
        others.sort(key=lambda other: -other[0])
        return [middle, *(groups for saved, groups in others if saved)]
    if model.discount == 1:
        return []
    mergers = [np.arange(count), *ties.hierarchy()]
    found = [model.describe(groups[best.labels]) for groups in mergers]
    for steeper in (replace(model, discount=model.discount**power) for power in (2, 3)):
        lengths = list(map(steeper.length, found))
        if (shortest := int(np.argmin(lengths))) and lengths[shortest] < 0:
            return [mergers[shortest]]
    return []


def _thinned(M: MultisliceGraph, rng: np.random.Generator) -> MultisliceGraph:
    """Return the graph without the edges of some pairs of node-slices."""
    edges = stack_of(M).adjacency.copy()
    # A sum of two uniform numbers is uniform on the circle, and the same from both ends.
    turns = rng.random(edges.shape[0])
    edges.data[(turns[entry_rows(edges)] + turns[edges.indices]) % 1 < _DROPPED] = 0
    edges.eliminate_zeros()
    stack = replace(stack_of(M), adjacency=edges)
    return graph_of(replace(core_of(M), stack=stack), MultisliceGraph)
