"""The region of parameter space that is mapped, and points in it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from ...support.checks import check_number
from ...support.types import BoolArray, FloatArray

Span: TypeAlias = float | Sequence[float] | FloatArray

# A point holds these three. NaN for the last means that it follows the first.
PARAMETERS = ("resolution", "omega", "negative_resolution")


def as_point(resolution: float, omega: float, negative_resolution: float | None) -> FloatArray:
    """Return settings as a point."""
    return np.array([resolution, omega, negative_resolution], dtype=np.float64)


def settings_at(point: FloatArray) -> dict[str, Any]:
    """Return a point as keyword arguments, leaving out what it does not give."""
    values = zip(PARAMETERS, point.tolist(), strict=False)
    return {name: value for name, value in values if not math.isnan(value)}


@dataclass(frozen=True, eq=False)
class Box:
    """Named parameters, each with a row (low, high). Those with low < high are the axes."""

    names: tuple[str, ...]
    limits: FloatArray

    @classmethod
    def of(cls, spans: Mapping[str, Span], *, signed: bool = False) -> "Box":
        """Return the box of checked arguments, which may be below 0 only if `signed`."""
        limits = [_check_span(name, span, signed) for name, span in spans.items()]
        if all(low == high for low, high in limits):
            raise ValueError(
                f"nothing varies; give a range (low, high) for {' or '.join(spans) or 'an axis'}"
            )
        return cls(tuple(spans), np.array(limits))

    @classmethod
    def of_modularity(cls, resolution: Span, omega: Span, negative: Span | None) -> "Box":
        """Return the box of the arguments resolution, omega and negative_resolution."""
        spans = [resolution, omega] if negative is None else [resolution, omega, negative]
        return cls.of(dict(zip(PARAMETERS, spans, strict=False)))

    @property
    def spanned(self) -> BoolArray:
        return self.limits[:, 0] < self.limits[:, 1]

    @property
    def spans(self) -> dict[str, Any]:
        """Each parameter as it would be passed: a pair for an axis, else a number."""
        rows = zip(self.names, self.limits.tolist(), strict=True)
        return {name: (low, high) if low < high else low for name, (low, high) in rows}

    @property
    def counted_limits(self) -> FloatArray:
        """The limits as modularity counts them: an infinite omega is a constraint, and adds 0."""
        return np.where(np.isinf(self.limits), 0, self.limits)

    def points(self, coordinates: FloatArray) -> FloatArray:
        """Return a point for each row of coordinates along the axes."""
        points = np.full((len(coordinates), len(PARAMETERS)), np.nan)
        points[:, : len(self.names)] = self.limits[:, 0]
        points[:, np.flatnonzero(self.spanned)] = coordinates
        return points

    def locate(self, values: Sequence[float | None], named: Mapping[str, Any]) -> FloatArray:
        """Return the coordinates of a place in the box, given by position and by name."""
        given = {name: v for name, v in zip(self.names, values, strict=False) if v is not None}
        named = {name: value for name, value in named.items() if value is not None}
        if len(values) > len(self.names) or not named.keys() <= set(self.names) - given.keys():
            raise TypeError(f"the parameters here are {', '.join(self.names)}; give each once")
        given |= named
        for name, (low, high) in zip(self.names, self.limits.tolist(), strict=True):
            if low < high and name not in given:
                raise TypeError(f"{name} varies from {low:g} to {high:g}; give a value for it")
            value = given.setdefault(name, low)
            value = low if value == low else _check_finite(name, value)
            if not low <= value <= high:
                extent = f"runs from {low:g} to {high:g}" if low < high else f"is held at {low:g}"
                raise ValueError(f"{name}={value:g} is outside this map, where {name} {extent}")
        return np.array([given[name] for name in self.names], dtype=np.float64)[self.spanned]


def _check_span(name: str, span: Any, signed: bool) -> tuple[float, float]:
    check = _check_finite if signed else check_number
    if isinstance(span, np.ndarray):
        span = span.tolist()
    if not isinstance(span, tuple | list):
        span = (span, span)
    if len(span) != 2:
        raise ValueError(f"{name} must be a number or a pair (low, high), not {len(span)} values")
    if name == "omega" and not signed and span[0] == span[1] == math.inf:
        return math.inf, math.inf
    low, high = check(name, span[0]), check(name, span[1])
    if low > high:
        raise ValueError(f"{name} runs from {low:g} down to {high:g}; give it as (low, high)")
    return low, high


def _check_finite(name: str, value: Any) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)
