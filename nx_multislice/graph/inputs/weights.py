"""Turning what users call a weight into finite floats."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Real
from types import NoneType

import numpy as np

from ...support.types import Array, FloatArray

_ACCEPTED = (Real, Decimal, np.bool_, NoneType)


def as_weights(values: Sequence[object] | Array, describe: Callable[[int], str]) -> FloatArray:
    """Return finite floats, with 1 for None. `describe` names the owner of a bad value."""

    def refuse(place: int) -> str:
        value = values[place]
        shown = value.item() if isinstance(value, np.generic) else value
        return f"{describe(place)} has the weight {shown!r}; weights must be finite real numbers"

    if not (isinstance(values, np.ndarray) and values.dtype.kind in "biuf"):
        kinds = set(map(type, values))
        if not all(issubclass(kind, _ACCEPTED) for kind in kinds):
            raise ValueError(refuse([isinstance(v, _ACCEPTED) for v in values].index(False)))
        if kinds == {NoneType}:
            return np.ones(len(values))
        if NoneType in kinds:
            values = [1 if value is None else value for value in values]
    try:
        weights = np.array(values, dtype=np.float64)
    except OverflowError:
        sizes = np.abs(np.array(values, dtype=object))
        raise ValueError(
            f"{describe(int(sizes.argmax()))} has a weight too large for a float; "
            "divide all weights, and omega, by one number"
        ) from None
    finite = np.isfinite(weights)
    if not finite.all():
        raise ValueError(refuse(int(finite.argmin())))
    return weights
