"""The landscape of parameters: sweeps, CHAMP, exploration, estimation, consensus, significance."""

from ..quality.planted import Estimate
from .domains.champ import champ, champ_coefficients
from .domains.domain import Domain
from .domains.exploration import explore
from .domains.result import ChampResult
from .runs.ensemble import Ensemble
from .runs.sweep import sweep
from .statistics.consensus import consensus
from .statistics.estimation import estimate_parameters
from .statistics.iteration import FixedPoint, iterate_parameters
from .statistics.randomization import randomize
from .statistics.significance import Significance, significance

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
    "randomize",
    "significance",
    "sweep",
]
