"""Reading and writing networks and results."""

from .reading import read

__all__ = ["read"]
