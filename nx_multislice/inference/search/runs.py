"""Runs of Leiden over γ and ω, which propose partitions, steered by description length."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...community.leiden import leiden_communities
from ...graph.multislice import MultisliceGraph
from ...landscape.domains.ranges import omega_unit, resolution_unit
from ...landscape.runs.parallel import Runner, run_seed
from ...model.length import Description, Model
from ...support.types import IntArray

_ITERATIONS = 2
_FINEST, _COARSEST = 24, -8  # the steps of γ beyond which no run is made
_LOOSEST, _TIED = -2, 4  # the same for ω; at the last, it is infinite
# The steps of γ at which the search starts, for each step of ω.
_START = {_TIED: (-6, -4, -2, 0, 2, 4), 2: (0, 2), 1: (-2, 0), 0: (0, 2), -1: (0,)}


class Setting(NamedTuple):
    """A point of a lattice on which γ grows by a third with each step, and ω threefold."""

    resolution: int
    omega: int

    def on(self, M: MultisliceGraph, null_model: str) -> tuple[float, float]:
        """Return γ and ω, in the units of a graph."""
        omega = math.inf if self.omega == _TIED else 0.07 * 3.0**self.omega * omega_unit(M)
        return (4 / 3) ** self.resolution * resolution_unit(M, null_model), omega

    def tied(self) -> "Setting":
        return self._replace(omega=_TIED)


class Run(NamedTuple):
    setting: Setting
    description: Description


def propose(guide: MultisliceGraph, setting: Setting, null_model: str, seed: int) -> IntArray:
    """Return the labels of one short run."""
    resolution, omega = setting.on(guide, null_model)
    return leiden_communities(
        guide,
        resolution=resolution,
        omega=omega if guide.number_of_couplings() else 1,
        null_model=null_model,
        n_iterations=_ITERATIONS,
        seed=seed,
        n_jobs=1,
        progress=False,
    ).membership


class Runs:
    """The runs on one graph. Their number and seeds do not depend on who makes them.

    `model` counts repeated observations as the best of the first runs shows them.
    """

    def __init__(self, model: Model, null_model: str, entropy: int, run: Runner) -> None:
        self.null_model, self._entropy, self._run = null_model, entropy, run
        self._in_guide = model.likelihood.in_guide
        self._all_tied = (
            model.one_label_per_node or not model.likelihood.guide.number_of_couplings()
        )
        settings = [
            Setting(resolution, omega)
            for omega, resolutions in _START.items()
            for resolution in resolutions
            if omega == _TIED or not self._all_tied
        ]
        self.made: list[Run] = []
        found = self._propose(settings)
        self.model = min(
            ((model.given(labels), labels) for labels in found),
            key=lambda pair: pair[0].describe(pair[1]).length,
        )[0]
        self._record(settings, found)

    @property
    def descriptions(self) -> list[Description]:
        return [run.description for run in self.made]

    def explore(self, model: Model) -> None:
        """Make runs around the one that is best for a model, until none of them is better."""
        tied = model.one_label_per_node or self._all_tied
        while True:
            setting, best = min(
                (run for run in self.made if run.setting.omega == _TIED or not tied),
                key=lambda run: model.length(run.description),
            )
            if best.n_communities == 1 or best.length >= 0:
                return
            steps = [(1, 0), (-1, 0)] + [(0, 1), (0, -1)] * (not tied)
            around = [Setting(setting.resolution + x, setting.omega + y) for x, y in steps]
            if not self._try(around):
                return

    def reach(self, n_communities: int) -> None:
        """Raise γ until a run has at least so many communities, if one can."""
        setting = max(self.made, key=lambda run: run.description.n_communities).setting
        while max(run.description.n_communities for run in self.made) < n_communities:
            setting = setting._replace(resolution=setting.resolution + 2)
            if setting.resolution > _FINEST:
                return
            self._try([setting])

    def nearest(self, labels: IntArray) -> Setting:
        """Return the setting of the run whose labels share the most information with these."""

        def distance(run: Run) -> float:
            own = run.description.labels
            return 2 * _entropy(own.astype(np.int64) * len(own) + labels) - _entropy(own)

        return min(self.made, key=distance).setting

    def _try(self, settings: Iterable[Setting]) -> bool:
        """Make the runs that are new and within bounds, and tell whether there were any."""
        made = {run.setting for run in self.made}
        new = [
            each
            for each in settings
            if each not in made
            and _COARSEST <= each.resolution <= _FINEST
            and _LOOSEST <= each.omega <= _TIED
        ]
        self._record(new, self._propose(new))
        return bool(new)

    def _propose(self, settings: list[Setting]) -> list[IntArray]:
        calls = [
            (setting, self.null_model, run_seed(self._entropy, number))
            for number, setting in enumerate(settings, len(self.made))
        ]
        found: list[IntArray] = []
        self._run(propose, calls, lambda labels: found.append(np.asarray(labels)[self._in_guide]))
        return found

    def _record(self, settings: list[Setting], found: list[IntArray]) -> None:
        self.made += map(Run, settings, map(self.model.describe, found))


def _entropy(labels: IntArray) -> float:
    counts = np.unique(labels, return_counts=True)[1]
    return float(-counts @ np.log(counts))
