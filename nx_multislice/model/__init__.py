"""The model behind inference: a prior over labels, and a likelihood for each kind of data."""

from .length import description_length

__all__ = ["description_length"]
