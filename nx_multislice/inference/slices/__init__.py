"""Which slices have the same communities, when these change, and how groups keep their names."""

from .result import SliceComparison

__all__ = ["SliceComparison"]
