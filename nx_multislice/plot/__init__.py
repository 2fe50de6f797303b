"""Figures on matplotlib, and one interactive page.

Each figure takes a result and an optional ``ax``, and returns its axes.
"""

from .colors import community_colors
from .flows import alluvial
from .heatmaps import allegiance, pairwise_ami
from .levels import hierarchy
from .maps import domains
from .networks import slices
from .page import Page, interactive
from .periods import states
from .timelines import timeline
from .trees import dendrogram

__all__ = [
    "Page",
    "allegiance",
    "alluvial",
    "community_colors",
    "dendrogram",
    "domains",
    "hierarchy",
    "interactive",
    "pairwise_ami",
    "slices",
    "states",
    "timeline",
]
