"""Figures on matplotlib. Each takes a result and an optional ``ax``, and returns its axes."""

from ._alluvial import alluvial
from ._colors import community_colors
from ._dendrogram import dendrogram
from ._domains import domains
from ._matrices import allegiance, pairwise_ami
from ._slices import slices
from ._timeline import timeline

__all__ = [
    "allegiance",
    "alluvial",
    "community_colors",
    "dendrogram",
    "domains",
    "pairwise_ami",
    "slices",
    "timeline",
]
