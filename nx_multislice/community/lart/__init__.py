"""Locally adaptive random transitions: distances from walks, merged into a hierarchy."""

from .communities import lart_communities, lart_hierarchy
from .hierarchy import LartHierarchy, LartPartition

__all__ = ["LartHierarchy", "LartPartition", "lart_communities", "lart_hierarchy"]
