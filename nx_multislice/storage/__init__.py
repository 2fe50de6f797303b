"""Saving graphs and results in one versioned file, without pickle."""

from .results import load, save

__all__ = ["load", "save"]
