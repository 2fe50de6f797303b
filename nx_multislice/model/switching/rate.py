"""The switch rate of a partition."""

import math
from dataclasses import dataclass

from ...graph.coupling_rules import Ordinal
from ...graph.multislice import MultisliceGraph, stack_of
from ...support.types import IntArray
from .edges import edge_switching
from .signals import signal_switching


@dataclass(frozen=True)
class SwitchRate:
    """A node's chance of changing community from one slice to the next, averaged over the nodes.

    Attributes
    ----------
    value : float
        The estimate, or NaN if there is only one slice.
    low, high : float
        Its 95% interval. If `low` is 0, the data show no switching.
    """

    value: float
    low: float
    high: float

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        return (
            f"<SwitchRate: {self.value:.3g} per slice, 95% from {self.low:.3g} to {self.high:.3g}>"
        )


def switch_rate(M: MultisliceGraph, labels: IntArray, null_model: str) -> SwitchRate:
    """Estimate how often nodes move between the communities with these labels."""
    if len(M.slices) < 2:
        return SwitchRate(math.nan, math.nan, math.nan)
    if not isinstance(M.coupling, Ordinal):
        raise ValueError(
            f"a switch rate needs slices in order, and this graph has {M.coupling.kind} coupling; "
            "use M.with_coupling('ordinal'), or ms.measures.flexibility"
        )
    if not labels.any():
        return SwitchRate(0.0, 0.0, 0.0)
    if stack_of(M).signals is None:
        found = edge_switching(M, labels, null_model)
    else:
        found = signal_switching(M, labels)
    return SwitchRate(0.0, 0.0, 1.0) if found is None else SwitchRate(*found.interval())
