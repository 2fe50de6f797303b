"""Comparing two groups of subjects."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ..graph.stack import object_array
from ..graph.type_checks import is_instance
from ..support.display import counted, preview
from ..support.types import FloatArray
from .permutation import permutation_test

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of :meth:`Cohort.compare`.

    For a statistic of each node, the first four attributes are dicts by node, with NaN for a node
    whose statistic some subject lacks.

    Attributes
    ----------
    difference : float or dict
        The mean of the second of `groups` minus that of the first, adjusted for the covariates.
    standard_error : float or dict
    p_value : float or dict
        Two-sided. For nodes it is corrected for multiple tests, so that the chance of any false
        finding is at most the significance level.
    uncorrected_p_value : float or dict
    groups : tuple
        The names of the two groups, in sorted order.
    sizes : tuple
        The number of subjects in each.
    """

    difference: Any
    standard_error: Any
    p_value: Any
    uncorrected_p_value: Any
    groups: tuple[Hashable, Hashable]
    sizes: tuple[int, int]

    def to_pandas(self) -> "pd.DataFrame":
        """Return the first four attributes as columns: one row, or one for each node."""
        import pandas as pd

        names = ("difference", "standard_error", "p_value", "uncorrected_p_value")
        if not isinstance(self.p_value, dict):
            return pd.DataFrame({name: [getattr(self, name)] for name in names})
        columns = {name: list(getattr(self, name).values()) for name in names}
        return pd.DataFrame({"node": list(self.p_value)} | columns)

    def __repr__(self) -> str:
        sides = " − ".join(f"{self.groups[n]!r} ({self.sizes[n]})" for n in (1, 0))
        if not isinstance(self.p_value, dict):
            found = f"{self.difference:.3g} ± {self.standard_error:.2g}, p {self.p_value:.3g}"
            return f"<Comparison: {sides} = {found}>"
        low = sum(p < 0.05 for p in self.p_value.values())
        nodes = counted(len(self.p_value), "node")
        return f"<Comparison: {sides} at {nodes}, {low:,} with corrected p below 0.05>"


@dataclass(frozen=True)
class Design:
    """The subjects that are compared, which group each is in, and what else is allowed for."""

    subjects: list[Hashable]
    groups: tuple[Hashable, Hashable]
    in_second: FloatArray
    nuisance: FloatArray

    @classmethod
    def of(cls, subjects: Sequence[Hashable], groups: Any, covariates: Any) -> "Design":
        """Read and check `groups` and `covariates`, as :meth:`Cohort.compare` takes them."""
        import pandas as pd

        named = _by_subject(subjects, groups, "groups")
        named = {subject: group for subject, group in named.items() if not pd.isna(group)}
        names = list(dict.fromkeys(named.values()))
        names.sort(key=None if all(isinstance(name, Real) for name in names) else str)
        if len(names) != 2:
            raise ValueError(
                f"compare takes two groups, not {len(names)} ({preview(map(repr, names))}); "
                "give None as the group of a subject to leave it out"
            )
        for name in names:
            if len(members := [subject for subject in named if named[subject] == name]) < 2:
                raise ValueError(
                    f"group {name!r} has only one subject, {members[0]!r}; a test needs at least "
                    "two in each group, and four to reach p < 0.05"
                )
        in_second = np.array([group == names[1] for group in named.values()], dtype=np.float64)
        nuisance = _nuisance(subjects, list(named), covariates)
        rank = np.linalg.matrix_rank(nuisance)
        if rank + 1 >= len(named):
            raise ValueError(
                f"{len(named)} subjects are too few for covariates that take {rank - 1} columns; "
                "use fewer, and check that numbers are not given as text"
            )
        if np.linalg.matrix_rank(np.column_stack([in_second, nuisance])) == rank:
            raise ValueError(
                "the covariates tell the groups apart exactly, so no difference is left to test; "
                "leave out the one that follows the groups"
            )
        return cls(list(named), (names[0], names[1]), in_second, nuisance)

    def test(
        self,
        statistics: Sequence[Any],
        uncertainty: FloatArray,
        n_permutations: int,
        rng: np.random.Generator,
    ) -> Comparison:
        """Compare a number, or a dict by node, for each subject."""
        nodes, values = self._table(statistics)
        usable = np.isfinite(values).all(axis=0)
        if not usable.any():
            subject = self.subjects[np.isfinite(values).sum(axis=1).argmin()]
            raise ValueError(
                f"the statistic of subject {subject!r} is not a finite number; "
                "give None as its group to leave it out"
            )
        found = np.full((4, values.shape[1]), np.nan)
        found[:, usable] = permutation_test(
            values[:, usable], self.in_second, self.nuisance, uncertainty, n_permutations, rng
        )
        difference, error, corrected, uncorrected = (
            row[0] if nodes is None else dict(zip(nodes, row, strict=True))
            for row in found.tolist()
        )
        second = int(self.in_second.sum())
        sizes = len(self.subjects) - second, second
        return Comparison(difference, error, corrected, uncorrected, self.groups, sizes)

    def _table(self, statistics: Sequence[Any]) -> tuple[list[Hashable] | None, FloatArray]:
        if all(isinstance(each, Real) for each in statistics):
            return None, np.array(statistics, dtype=np.float64)[:, None]
        for subject, each in zip(self.subjects, statistics, strict=True):
            if not _is_keyed(each):
                raise TypeError(
                    "statistic must return a number for all subjects, or a dict by node for all, "
                    f"but gave {each!r:.60} for {subject!r}"
                )
        rows = [dict(each.items()) for each in statistics]
        nodes = list({node: None for row in rows for node in row})
        return nodes, np.array([list(map(row.get, nodes)) for row in rows], dtype=np.float64)


def _is_keyed(values: Any) -> bool:
    return isinstance(values, Mapping) or is_instance(values, "pandas", "Series")


def _by_subject(subjects: Sequence[Hashable], values: Any, name: str) -> dict[Hashable, Any]:
    """Return a value for each subject, from a dict, a Series or a list in their order."""
    if not _is_keyed(values):
        if isinstance(values, str) or np.shape(values)[:1] != (len(subjects),):
            raise ValueError(
                f"{name} must be a dict or Series by subject, or have one value for each of the "
                f"{len(subjects)} subjects that have a result"
            )
        return dict(zip(subjects, values, strict=True))
    given = dict(values.items())
    if len(given) < len(values):
        raise ValueError(f"{name} lists a subject twice; keep one row for each")
    if missing := [subject for subject in subjects if subject not in given]:
        raise ValueError(
            f"{name} has no entry for {preview(map(repr, missing))}; its keys are "
            f"{preview(map(repr, given))}. Index it by subject, with None for one to leave out"
        )
    return {subject: given[subject] for subject in subjects}


def _nuisance(
    everyone: Sequence[Hashable], subjects: list[Hashable], covariates: Any
) -> FloatArray:
    """Return a constant, a standardised column for each number, and one for each further level."""
    import pandas as pd

    columns = [np.ones((len(subjects), 1))]
    for name, values in _covariate_columns(everyone, covariates).items():
        label = f"covariate {name!r}"
        given = _by_subject(subjects if _is_keyed(values) else everyone, values, label)
        column = pd.Series(object_array(map(given.get, subjects)))
        is_numeric = all(isinstance(value, Real) for value in column.dropna())
        is_numeric &= not isinstance(getattr(values, "dtype", None), pd.CategoricalDtype)
        for place in np.flatnonzero(column.isna() | column.isin([np.inf, -np.inf]))[:1]:
            raise ValueError(
                f"{label} is missing for subject {subjects[place]!r}; fill it in, or give None as "
                "that subject's group"
            )
        if is_numeric:
            numbers = column.to_numpy(np.float64)[:, None]
            columns.append((numbers - numbers.mean()) / (np.ptp(numbers) or np.inf))
        else:
            codes = pd.factorize(column)[0]
            columns.append(1.0 * (codes[:, None] == np.arange(1, codes.max() + 1)))
    return np.hstack(columns)


def _covariate_columns(subjects: Sequence[Hashable], covariates: Any) -> Mapping[Hashable, Any]:
    import pandas as pd

    if covariates is None:
        return {}
    if isinstance(covariates, Mapping) and not set(subjects).isdisjoint(covariates):
        covariates = pd.DataFrame(list(covariates.values()), pd.Series(list(covariates)))
    if isinstance(covariates, Mapping | pd.DataFrame):
        return dict(covariates.items())
    if isinstance(covariates, pd.Series):
        return {covariates.name or 0: covariates}
    if np.ndim(covariates) not in (1, 2):
        raise TypeError(f"covariates must be a table or a dict by subject, not {covariates!r}")
    return {name: column.tolist() for name, column in pd.DataFrame(covariates).items()}
