"""The landscape of parameters: sweeps, CHAMP, exploration, estimation, consensus, significance."""

from .domain import Domain
from .ensemble import Ensemble
from .estimation import Estimate, estimate_parameters
from .pruning import champ, champ_coefficients
from .result import ChampResult

__all__ = [
    "ChampResult",
    "Domain",
    "Ensemble",
    "Estimate",
    "champ",
    "champ_coefficients",
    "estimate_parameters",
]
