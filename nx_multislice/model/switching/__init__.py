"""How often nodes change community, estimated so that noise does not pass for calm."""

from .rate import SwitchRate, switch_rate

__all__ = ["SwitchRate", "switch_rate"]
