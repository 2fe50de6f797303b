"""The runs of an inference as a CHAMP result, which is computed only if it is asked for."""

import math
from functools import cached_property

import numpy as np

from ..graph.membership import canonical
from ..graph.multislice import MultisliceGraph
from ..landscape.domains.ranges import omega_unit
from ..landscape.domains.result import ChampResult
from ..landscape.runs.box import Box
from ..landscape.runs.ensemble import ensemble_of
from ..landscape.runs.packing import pack
from ..landscape.runs.pool import Pool
from ..landscape.runs.table import RunTable
from ..model.priors import coupled_pairs
from ..support.types import IntArray


class Landscape:
    """Runs on a graph, each with its γ and ω."""

    def __init__(
        self, M: MultisliceGraph, null_model: str, runs: list[tuple[IntArray, float, float]]
    ) -> None:
        self._pool, self._null_model = Pool(M), null_model
        for labels, resolution, omega in runs:
            self._pool.add(pack(canonical(labels)[None])[0], [resolution, omega, math.nan])
        resolutions = [resolution for _, resolution, _ in runs]
        omegas = [omega for _, _, omega in runs if omega < math.inf]
        if not omegas:
            later, earlier, _ = coupled_pairs(M)
            are_tied = all(np.array_equal(each[later], each[earlier]) for each, _, _ in runs)
            omegas = [math.inf if are_tied else omega_unit(M)]
        self.resolutions = min(resolutions), max(resolutions)
        self.omegas = min(omegas), max(omegas)

    @cached_property
    def domains(self) -> ChampResult:
        """The domains in the least box that holds the runs, with a finite ω if any run has one."""
        table = RunTable.from_pool(self._pool, self._null_model)
        box = Box.of_modularity(self.resolutions, self.omegas, None)
        return ChampResult(ensemble_of(table), box, np.arange(len(table)), 5)
