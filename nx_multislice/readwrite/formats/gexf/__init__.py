"""GEXF 1.1 to 1.3, static or dynamic."""

from .reader import read, recognise
from .writer import as_dynamic_gexf

__all__ = ["as_dynamic_gexf", "read", "recognise"]
