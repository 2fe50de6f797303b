"""Random multislice graphs, each with the partition that was planted in it."""

from .planted import planted_multiplex, planted_temporal

__all__ = ["planted_multiplex", "planted_temporal"]
