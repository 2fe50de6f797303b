from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from nx_multislice.cohort.comparison import Design


def compared(values, groups, covariates=None, uncertainty=0, n_permutations=999):
    design = Design.of(range(len(values)), groups, covariates)
    errors = np.full((len(design.subjects), 1), uncertainty)
    chosen = [values[subject] for subject in design.subjects]
    return design.test(chosen, errors, n_permutations, np.random.default_rng(0))


def test_without_covariates_it_is_the_exact_permutation_test_of_welchs_t():
    values = np.array([1.0, 2.5, 0.3, 1.9, 4.0, 2.2, 6.1, 3.3, 2.9])

    def t(second):
        rest = np.delete(values, list(second))
        return stats.ttest_ind(values[list(second)], rest, equal_var=False).statistic

    exact = np.mean([abs(t(each)) >= t(range(4, 9)) - 1e-9 for each in combinations(range(9), 5)])
    found = compared(values, ["b"] * 4 + ["c"] * 5, n_permutations=19999)
    assert (found.groups, found.sizes) == (("b", "c"), (4, 5))
    assert found.difference == pytest.approx(values[4:].mean() - values[:4].mean())
    assert found.difference / found.standard_error == pytest.approx(t(range(4, 9)))
    assert found.p_value == pytest.approx(exact, abs=0.005)


def test_a_covariate_that_explains_the_difference_keeps_the_level():
    rng, groups = np.random.default_rng(0), np.repeat([0, 1], 10)
    found = []
    for _ in range(150):
        age = rng.normal(size=20) + 1.5 * groups
        values = age + rng.normal(size=20) * (1 + groups) / 2
        found.append([compared(values, groups, each, 0, 99).p_value for each in (None, age)])
    naive, adjusted = np.mean(np.array(found) <= 0.05, axis=0)
    assert naive > 0.5
    assert 0.01 <= adjusted <= 0.09


def test_covariates_in_any_form_give_the_regression_coefficient():
    rng = np.random.default_rng(1)
    values, groups, age = rng.normal(size=12), np.arange(12) % 2, rng.uniform(20, 60, 12)
    table = pd.DataFrame({"age": age, "site": list("aaaabbbbcccc")})
    X = np.column_stack([groups, age, pd.get_dummies(table.site)]).astype(float)
    for form in (
        table,
        table[::-1],
        table.to_dict(),
        table.to_dict("index"),
        table.to_dict("list"),
    ):
        found = compared(values, groups, form, n_permutations=1)
        assert found.difference == pytest.approx(np.linalg.lstsq(X, values)[0][0])


def test_nodes_are_corrected_for_their_number():
    rng, groups = np.random.default_rng(0), np.repeat([0, 1], 8)
    lowest = []
    for _ in range(100):
        rows = [dict(enumerate(row)) for row in rng.normal(size=(16, 20))]
        lowest.append(compared(rows, groups, n_permutations=99).to_pandas().min())
    shares = (pd.DataFrame(lowest) <= 0.05).mean()
    assert shares.uncorrected_p_value > 0.5
    assert shares.p_value <= 0.1
    for row, group in zip(rows, groups, strict=True):
        row.update(shifted=row[0] + 4 * group, constant=0.1)
    rows[0]["rare"] = 1
    p = compared(rows, groups).p_value
    assert (p["shifted"] < 0.01, p["constant"], np.isnan(p["rare"])) == (True, 1, True)


def test_a_difference_within_the_known_uncertainty_is_not_significant():
    values, groups = (
        np.repeat([36.0, 38.0], 8) + np.tile([0.1, -0.1, 0.2, 0], 4),
        np.repeat([0, 1], 8),
    )
    assert compared(values, groups).p_value < 0.01
    found = compared(values, groups, uncertainty=10)
    assert (found.standard_error, found.p_value > 0.5) == (pytest.approx(5), True)


@pytest.mark.parametrize(
    ("groups", "covariates", "message"),
    [
        (list("aaaaab"), None, "group 'b' has only one subject, 5"),
        (list("aabbcc"), None, "two groups, not 3"),
        (dict(enumerate("aaabb")), None, "no entry for 5"),
        (list("aaab"), None, "each of the 6 subjects"),
        (list("aaabbb"), {"site": list("xxxyyy")}, "tell the groups apart"),
        (list("aaabbb"), {"age": list("123456")}, "too few"),
        (list("aaabbb"), {"age": [1, 2, None, 4, 5, 6]}, "'age' is missing for subject 2"),
    ],
)
def test_bad_designs_are_named(groups, covariates, message):
    with pytest.raises(ValueError, match=message):
        compared(np.arange(6.0), groups, covariates)


def test_a_subject_without_a_group_is_left_out():
    values = [1, 2, np.nan, 4, 6]
    assert compared(values, ["a", "a", None, "b", "b"]).difference == pytest.approx(3.5)
    with pytest.raises(ValueError, match="subject 2 is not a finite number"):
        compared(values, list("aaabb"))
