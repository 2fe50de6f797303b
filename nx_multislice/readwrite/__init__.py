"""Reading and writing networks and results."""

from .reading import read
from .writing import write

__all__ = ["read", "write"]
