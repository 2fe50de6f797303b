"""Modularity at given settings: its terms, its value, and its form for the engine."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..engine.objective.level import Level
from ..engine.objective.value import weight_within
from ..graph.membership import has_names
from ..graph.multislice import MultisliceGraph, core_of, stack_of
from ..graph.stack import frozen
from ..graph.type_checks import is_instance
from ..support.checks import check_number
from ..support.types import BoolArray, FloatArray, IntArray, Resolution
from .coefficients import copies_of, squared_totals
from .levels import build_level, rows_of
from .null_models import check_null_model, null_model_of


class Terms(NamedTuple):
    """Sums within communities: 2μQ = edges − γ · null + γ⁻ · negative_null + ω couplings."""

    edges: float
    null: FloatArray  # per slice
    negative_null: FloatArray  # per slice
    couplings: float


def modularity_terms(M: MultisliceGraph, membership: IntArray, null_model: str) -> Terms:
    """Return the terms of a partition, given as labels from `as_membership`."""
    model = null_model_of(M, null_model)
    labels = np.array(membership, dtype=np.int32)
    expected = model.weights * squared_totals(*rows_of(model.charges), labels)

    def by_slice(chosen: BoolArray) -> FloatArray:
        sums = np.bincount(model.slice_index, expected * chosen, len(M.slices))
        return sums.astype(np.float64, copy=False)

    if (stored := core_of(M).stored) is not None:
        couplings = weight_within(*rows_of(stored), labels)
    else:
        couplings = float(squared_totals(*rows_of(copies_of(M)), labels).sum()) - len(labels)
    return Terms(
        weight_within(*rows_of(model.edges), labels),
        by_slice(~model.negative),
        by_slice(model.negative),
        couplings,
    )


def total_weight(M: MultisliceGraph, omega: float, null_model: str = "configuration") -> float:
    """Return 2μ: the weight of all edges and couplings, over ordered pairs."""
    return null_model_of(M, null_model).edge_weight + omega * core_of(M).coupling_weight


class Objective:
    """The modularity of one graph at checked settings."""

    def __init__(
        self,
        M: MultisliceGraph,
        resolution: Resolution = 1,
        omega: float = 1,
        null_model: str = "configuration",
        negative_resolution: Resolution | None = None,
    ) -> None:
        self.graph = M
        self.resolution = check_resolution(M, "resolution", resolution)
        is_infinite = isinstance(omega, Real) and omega == math.inf
        self.omega = math.inf if is_infinite else check_number("omega", omega)
        self.null_model = null_model
        self.negative_resolution = (
            None
            if negative_resolution is None
            else check_resolution(M, "negative_resolution", negative_resolution)
        )
        check_null_model(M, null_model)

    @property
    def counted_omega(self) -> float:
        """The weight of the couplings in Q. Infinite ones are a constraint, and do not count."""
        return 0.0 if self.omega == math.inf else self.omega

    @property
    def total(self) -> float:
        """2μ."""
        return total_weight(self.graph, self.counted_omega, self.null_model)

    def coefficients(self) -> FloatArray:
        """Return the coefficient of each channel of the null model, with resolution and sign."""
        model = null_model_of(self.graph, self.null_model)

        def by_channel(value: float | FloatArray) -> float | FloatArray:
            return value if isinstance(value, float) else value[model.slice_index]

        negative = self.resolution if self.negative_resolution is None else self.negative_resolution
        factors = np.where(model.negative, -by_channel(negative), by_channel(self.resolution))
        return np.asarray(model.weights * factors, dtype=np.float64)

    def value(self, membership: IntArray) -> float:
        """Return Q for labels from `as_membership`."""
        total = self.total
        if total == 0:
            return 0.0
        terms = modularity_terms(self.graph, membership, self.null_model)
        negative = self.resolution if self.negative_resolution is None else self.negative_resolution
        expected = np.sum(self.resolution * terms.null - negative * terms.negative_null)
        return float((terms.edges - expected + self.counted_omega * terms.couplings) / total)

    def level(self) -> Level:
        """Return 2μQ, less a constant, in the engine's form."""
        if self.omega == math.inf:
            raise ValueError(
                "omega must be finite here; leiden_communities and louvain_communities take an "
                "infinite one"
            )
        return build_level(self.graph, self.null_model, self.coefficients(), self.omega)


def check_resolution(M: MultisliceGraph, name: str, value: Any) -> float | FloatArray:
    """Return a resolution as a float, or as an array in the order of the slices."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real | str) or not hasattr(value, "__len__"):
        return check_number(name, value)
    if len(value) != len(M.slices):
        raise ValueError(
            f"{name} has {len(value)} values, but there are {len(M.slices)} slices; "
            "give one number, or one for each slice"
        )
    if is_instance(value, "pandas", "Series") and has_names(value, M.slices):
        value = value.to_dict()
    if isinstance(value, Mapping):
        value = [value[key] for key in sorted(value, key=stack_of(M).slice_position)]
    return frozen(np.array([check_number(name, each) for each in value]), np.float64)
