"""The multislice graph, the adapters that build it, and its couplings."""

from . import coupling

__all__ = ["coupling"]
