"""Figures on matplotlib. Each takes a result and an optional ``ax``, and returns its axes."""

from ._alluvial import alluvial
from ._colors import community_colors
from ._matrices import allegiance, pairwise_ami
from ._timeline import timeline

__all__ = ["allegiance", "alluvial", "community_colors", "pairwise_ami", "timeline"]
