"""The likelihood of a network's edges: which pairs have one, and what it weighs."""

from .likelihood import EdgeLikelihood

__all__ = ["EdgeLikelihood"]
