"""A permutation test of one column of a linear model, for many outcomes at once.

It permutes the residuals of the other columns (Freedman and Lane), and corrects for the number of
outcomes by the largest statistic among them.
"""

from typing import NamedTuple

import numpy as np

from ..support.types import FloatArray

_CELLS_AT_ONCE = 1_000_000
_ROUNDING = 1e-9


class Outcome(NamedTuple):
    """For each outcome: the coefficient, and its two-sided p-value with and without correction."""

    effects: FloatArray
    errors: FloatArray
    corrected: FloatArray
    uncorrected: FloatArray


def permutation_test(
    values: FloatArray,
    tested: FloatArray,
    nuisance: FloatArray,
    uncertainty: FloatArray,
    n_permutations: int,
    rng: np.random.Generator,
) -> Outcome:
    """Test the coefficient of `tested` in subjects × outcomes, beside the `nuisance` columns.

    Subjects may differ in variance, as in Welch's test. Values that happen to scatter less than
    their known standard errors, `uncertainty`, are not taken to be more precise than those.
    """
    design = np.column_stack([tested, nuisance])
    inverse = np.linalg.pinv(design)
    contrast, to_residuals = inverse[0], np.eye(len(design)) - design @ inverse
    weights = contrast**2 / np.maximum(np.diag(to_residuals), _ROUNDING)
    least = _ROUNDING * np.abs(values).max(axis=0) + np.finfo(np.float64).tiny

    def fit(outcomes: FloatArray) -> tuple[FloatArray, FloatArray]:
        return contrast @ outcomes, np.sqrt(weights @ (to_residuals @ outcomes) ** 2)

    def statistic(effects: FloatArray, errors: FloatArray) -> FloatArray:
        return np.asarray(np.abs(effects) * (np.abs(effects) > least) / np.maximum(errors, least))

    effects, errors = fit(values)
    errors = np.maximum(errors, np.sqrt(contrast**2 @ uncertainty**2))
    observed = statistic(effects, errors) * (1 - _ROUNDING)
    residuals = values - nuisance @ (np.linalg.pinv(nuisance) @ values)
    corrected, uncorrected = np.ones((2, values.shape[1]))
    at_once = max(_CELLS_AT_ONCE // values.size, 1)
    for done in range(0, n_permutations, at_once):
        orders = rng.random((min(at_once, n_permutations - done), len(values))).argsort(axis=1)
        null = statistic(*fit(residuals[orders]))
        uncorrected += (null >= observed).sum(axis=0)
        corrected += (null.max(axis=1, keepdims=True) >= observed).sum(axis=0)
    total = n_permutations + 1
    return Outcome(effects, errors, corrected / total, uncorrected / total)
