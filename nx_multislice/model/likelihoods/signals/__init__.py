"""The likelihood of signals."""

from .likelihood import SignalLikelihood

__all__ = ["SignalLikelihood"]
