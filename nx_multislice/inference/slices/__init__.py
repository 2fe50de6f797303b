"""Which slices have the same communities, when these change, and how groups keep their names."""

from .comparison import compare_slices
from .result import SliceComparison

__all__ = ["SliceComparison", "compare_slices"]
