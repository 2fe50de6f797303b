"""A partition that knows how sure it is, and its coarser and finer levels."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from ..graph.membership import canonical
from ..graph.stack import frozen, frozen_csr
from ..landscape.domains.result import ChampResult
from ..model.length import slice_savings
from ..partition import Partition, objective_of
from ..quality.objective import Objective
from ..support.types import FloatArray, IntArray, Sparse
from .landscape import Landscape

if TYPE_CHECKING:
    import pandas as pd


class Level(NamedTuple):
    """Labels, the chance that each is right, and the nats that speak for them."""

    labels: IntArray
    confidence: FloatArray
    probabilities: Sparse
    evidence: float

    @classmethod
    def certain(cls, labels: IntArray, evidence: float = 0.0) -> "Level":
        size = len(labels)
        return cls(labels, np.ones(size), _one_each(labels, np.ones(size)), evidence)


class InferredPartition(Partition):
    """The :class:`Partition` that :func:`infer_communities` returns, with its grounds.

    Its :attr:`resolution` and :attr:`omega` are those of the nearest run in :attr:`landscape`. The
    labels are refined from there, so they need not be an optimum of modularity.

    Examples
    --------
    >>> P = ms.infer_communities(nx.barbell_graph(6, 0), seed=0)
    >>> list(P.to_pandas().columns), P.evidence > 0, len(P.levels)
    (['node', 'slice', 'community', 'confidence'], True, 1)
    """

    def __init__(
        self,
        objective: Objective,
        labels: IntArray,
        confidence: FloatArray,
        evidence: float,
        landscape: ChampResult | Landscape,
        *,
        probabilities: Sparse | None = None,
    ) -> None:
        self.__setstate__((objective, canonical(labels)))
        self._confidence = frozen(np.minimum(confidence, 1), np.float64)
        self._evidence, self._landscape = float(evidence), landscape
        if probabilities is None:
            probabilities = _one_each(labels, confidence)
        columns = np.empty(len(self), dtype=np.int64)
        columns[self.membership] = labels
        probabilities = probabilities[:, columns]
        probabilities.data = np.minimum(probabilities.data, 1)
        probabilities.eliminate_zeros()
        self._probabilities = frozen_csr(probabilities.sorted_indices())
        self._levels: tuple[InferredPartition, ...] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        levels = [(objective_of(each), level_of(each)) for each in self.levels]
        return with_levels, (levels, self.levels.index(self), self._landscape)

    @property
    def confidence(self) -> FloatArray:
        """The chance that each label is right, in the order of ``graph.node_slices``."""
        return self._confidence

    @property
    def probabilities(self) -> Sparse:
        """The chance of each community for each node-slice, as a sparse matrix with a row for each.

        A row adds up to 1, since it takes these communities as given. :attr:`confidence` is lower
        than its entry where the community might be split. A result that was saved without
        probabilities has only the confidence of each label here.
        """
        return self._probabilities.copy()

    @property
    def evidence(self) -> float:
        """The nats that the communities save over one community; 0 if there is no structure."""
        return self._evidence

    @property
    def slice_evidence(self) -> dict[Hashable, float]:
        """The nats that the communities save on each slice's own data, beyond chance.

        It is 0 for a slice that does not show them, however steady its labels look.
        """
        return dict(zip(self.graph.slices, self._slice_savings.tolist(), strict=True))

    @cached_property
    def _slice_savings(self) -> FloatArray:
        return slice_savings(self.graph, self.membership, self.null_model)

    @property
    def levels(self) -> tuple["InferredPartition", ...]:
        """The one to four scales that the data support, from coarse to fine, this one among them.

        Each community of a level lies within one community of the level before.
        """
        return self._levels or (self,)

    @property
    def landscape(self) -> ChampResult:
        """The domains of the runs that were tried."""
        return (
            self._landscape.domains if isinstance(self._landscape, Landscape) else self._landscape
        )

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each node-slice: its node, slice, community and confidence."""
        return super().to_pandas().assign(confidence=self._confidence.copy())

    def _grounds(self) -> dict[str, str]:
        grounds = {
            "evidence": f"{self._evidence:,.1f} nats",
            "mean confidence": f"{self._confidence.mean():.2f}"
            if len(self._confidence)
            else "none",
        }
        if len(self.levels) > 1:
            grounds["levels"] = "/".join(str(len(level)) for level in self.levels)
        return grounds


def level_of(P: InferredPartition) -> Level:
    """Return what a level holds of its own."""
    return Level(P.membership, P.confidence, P.probabilities, P.evidence)


def with_levels(
    levels: Sequence[tuple[Objective, Level]], prominent: int, landscape: ChampResult | Landscape
) -> InferredPartition:
    """Return the level with the number `prominent`, linked to the others."""
    linked = tuple(
        InferredPartition(objective, labels, confidence, evidence, landscape, probabilities=chances)
        for objective, (labels, confidence, chances, evidence) in levels
    )
    for level in linked:
        level._levels = linked  # noqa: SLF001
    return linked[prominent]


def _one_each(labels: IntArray, values: FloatArray) -> Sparse:
    return sparse.csr_array((values, (np.arange(len(labels)), labels)))
