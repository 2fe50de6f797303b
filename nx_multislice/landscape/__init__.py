"""The landscape of parameters: sweeps, CHAMP, exploration, estimation, consensus, significance."""

from .domain import Domain
from .ensemble import Ensemble
from .estimation import Estimate, estimate_parameters
from .exploration import explore
from .iteration import FixedPoint, iterate_parameters
from .median import consensus
from .nulls import Significance, significance
from .pruning import champ, champ_coefficients
from .result import ChampResult
from .sweeps import sweep

__all__ = [
    "ChampResult",
    "Domain",
    "Ensemble",
    "Estimate",
    "FixedPoint",
    "Significance",
    "champ",
    "champ_coefficients",
    "consensus",
    "estimate_parameters",
    "explore",
    "iterate_parameters",
    "significance",
    "sweep",
]
