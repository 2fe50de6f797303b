"""Scaling the edges of each slice."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..support.checks import check_number
from .stack import Stack
from .type_checks import is_instance


def weighted_slices(stack: Stack, weights: Any) -> Stack:
    """Return the stack with each slice's edges multiplied by its weight."""
    names = stack.slices
    if is_instance(weights, "pandas", "Series"):
        is_plain = list(weights.index) == list(range(len(names)))
        by_name = not is_plain or set(weights.index) == set(names)
        weights = weights.to_dict() if by_name else weights.tolist()
    if isinstance(weights, Mapping):
        given = {stack.slice_position(name): weight for name, weight in weights.items()}
        weights = [given.get(number, 1) for number in range(len(names))]
    if isinstance(weights, str | set | frozenset) or np.ndim(weights) != 1:
        raise TypeError(f"weights must be a list, or a dict by slice name, not {weights!r}")
    if len(weights) != len(names):
        raise ValueError(
            f"weights has {len(weights)} values, but there are {len(names)} slices; "
            "give one for each, or a dict by slice name"
        )
    factors = [
        check_number(f"the weight of slice {name!r}", weight)
        for name, weight in zip(names, weights, strict=True)
    ]
    adjacency = stack.adjacency.copy()
    with np.errstate(over="ignore"):
        adjacency.data *= np.repeat(factors, np.diff(adjacency.indptr[stack.offsets]))
    if not np.isfinite(adjacency.data).all():
        raise ValueError("these weights make an edge's weight overflow; use smaller ones")
    return replace(stack, adjacency=adjacency)
