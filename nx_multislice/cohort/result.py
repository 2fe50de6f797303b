"""The communities of a cohort."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..inference import InferredPartition
from ..measures import integration, persistence, recruitment
from ..model.switching import SwitchRate
from ..partition import name_column
from ..support.checks import check_choice, check_count
from ..support.display import counted
from ..support.seeds import as_generator
from ..support.types import Seed
from .comparison import Comparison, Design
from .subjects import SubjectPartition

if TYPE_CHECKING:
    import pandas as pd

_WIDTH_OF_95 = 3.92  # in standard errors


class Cohort(Mapping[Any, InferredPartition]):
    """What :func:`infer_cohort` returns: a mapping from subject to :class:`InferredPartition`.

    A community has the same number in every subject and in :attr:`group_labels`.
    """

    def __init__(
        self,
        partitions: Mapping[Hashable, SubjectPartition],
        group_labels: Mapping[Hashable, int],
        failures: Mapping[Hashable, str],
    ) -> None:
        self._partitions, self._group_labels = dict(partitions), dict(group_labels)
        self._failures = dict(failures)

    def __getitem__(self, subject: Hashable) -> InferredPartition:
        if subject in self._failures:
            raise KeyError(f"subject {subject!r} failed ({self._failures[subject]})")
        return self._partitions[subject]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._partitions)

    def __len__(self) -> int:
        return len(self._partitions)

    @property
    def group_labels(self) -> dict[Hashable, int]:
        """The community of each node in the group as a whole."""
        return dict(self._group_labels)

    @property
    def failures(self) -> dict[Hashable, str]:
        """The subjects that have no result, each with the error that says why."""
        return dict(self._failures)

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each subject that has a result.

        Beside ``subject``, ``slices``, ``communities`` and ``evidence`` are the ``switch_rate``
        with its interval, the mean ``confidence`` and ``flexibility``, the mean ``recruitment``
        and ``integration`` for the group's communities, and ``agreement``: the share of
        node-slices that have the group's label.
        """
        import pandas as pd

        table = pd.DataFrame(list(self._measures.values()))
        table.insert(0, "subject", name_column(list(self), np.arange(len(self))))
        return table

    @cached_property
    def _measures(self) -> dict[Hashable, dict[str, float]]:
        return {s: _measures(P, self._group_labels) for s, P in self._partitions.items()}

    def compare(
        self,
        groups: Any,
        statistic: str | Callable[[InferredPartition], Any] = "switch_rate",
        *,
        covariates: Any = None,
        n_permutations: int = 9999,
        seed: Seed = None,
    ) -> Comparison:
        """Test whether a statistic differs between two groups of subjects.

        This is a two-sided permutation test of Welch's t, with covariates by Freedman and Lane's
        method. For a statistic of each node, p-values are corrected by the largest t of all nodes.
        A difference in switch rates must also exceed the uncertainty that the subjects' own
        intervals imply.

        Parameters
        ----------
        groups : dict or Series
            The group of each subject. One whose group is None is left out.
        statistic : str or function
            A column of :meth:`to_pandas`, or a function of a subject's partition that returns a
            number or a dict by node, as ``ms.measures.flexibility`` does.
        covariates : DataFrame, Series or dict, optional
            The variables to adjust for, such as age or head motion, by subject. Text is treated as
            a categorical variable.
        n_permutations : int
            The p-value is at least ``1 / (n_permutations + 1)``.
        seed : int, NumPy generator or random.Random, optional

        Examples
        --------
        >>> scans = {n: ms.temporal([nx.barbell_graph(6, 0)] * n) for n in (2, 3, 6, 7)}
        >>> C = ms.infer_cohort(scans, seed=0)
        >>> found = C.compare({2: "a", 3: "a", 6: "b", 7: "b"}, "slices", seed=0)
        >>> round(found.difference, 6), round(found.p_value, 1)
        (4.0, 0.3)
        """
        design = Design.of(list(self), groups, covariates)
        n_permutations, rng = check_count("n_permutations", n_permutations), as_generator(seed)
        if callable(statistic):
            values = [statistic(self[subject]) for subject in design.subjects]
        elif statistic == "switch_rate":
            values = [self[subject].switch_rate for subject in design.subjects]
        else:
            check_choice("statistic", statistic, next(iter(self._measures.values())))
            values = [self._measures[subject][statistic] for subject in design.subjects]
        errors = np.zeros((len(values), 1))
        if all(isinstance(each, SwitchRate) for each in values):
            errors[:, 0] = [(each.high - each.low) / _WIDTH_OF_95 for each in values]
            values = [each.value for each in values]
        return design.test(values, errors, n_permutations, rng)

    def _facts(self) -> list[str]:
        return [
            counted(len(self), "subject"),
            counted(len(self._group_labels), "node"),
            counted(len(set(self._group_labels.values())), "community", "communities"),
            *[f"{len(self._failures):,} failed"] * bool(self._failures),
        ]

    def __repr__(self) -> str:
        return f"<Cohort: {', '.join(self._facts())}>"


def _measures(P: SubjectPartition, group: dict[Hashable, int]) -> dict[str, float]:
    M, rate = P.graph, P.known_rate or SwitchRate(math.nan, math.nan, math.nan)
    homes = np.array([group[node] for node in M.nodes])

    def mean(by_node: dict[Hashable, float]) -> float:
        values = [value for value in by_node.values() if not math.isnan(value)]
        return sum(values) / len(values) if values else math.nan

    return {
        "slices": len(M.slices),
        "communities": int(np.count_nonzero(P.sizes)),
        "evidence": P.evidence,
        "confidence": float(P.confidence.mean()),
        "switch_rate": rate.value,
        "switch_rate_low": rate.low,
        "switch_rate_high": rate.high,
        "flexibility": 1 - persistence(P),
        "recruitment": mean(recruitment(P, homes)),
        "integration": mean(integration(P, homes)),
        "agreement": float(np.mean(P.membership == homes[M.node_index])),
    }
