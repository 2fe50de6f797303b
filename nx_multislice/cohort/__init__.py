"""Many networks of the same nodes: the communities that they share, and tests between groups."""

from .comparison import Comparison
from .inference import infer_cohort
from .result import Cohort

__all__ = ["Cohort", "Comparison", "infer_cohort"]
