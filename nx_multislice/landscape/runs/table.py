"""The runs behind an `Ensemble`, as the rest of the library sees them."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ...graph.membership import canonical
from ...graph.multislice import MultisliceGraph, core_of, stack_of
from ...graph.stack import frozen
from ...partition import Partition, partition_of
from ...quality.coefficients import coefficients_of
from ...quality.null_models import null_model_of
from ...quality.objective import Objective, total_weight
from ...support.archive import VERSION
from ...support.types import FloatArray, IntArray
from .box import PARAMETERS, settings_at
from .packing import blocks, unpack
from .pool import Pool

COEFFICIENTS = ("A_hat", "P_hat", "negative_P_hat", "C_hat")


@dataclass(frozen=True, eq=False)
class RunTable:
    """Distinct partitions of one graph, and the runs that gave them. All arrays are read-only."""

    graph: MultisliceGraph
    null_model: str
    packed: tuple[bytes, ...]  # per partition
    coefficients: FloatArray  # per partition
    found: IntArray  # per run, the number of its partition
    points: FloatArray  # per run

    def __post_init__(self) -> None:
        object.__setattr__(self, "coefficients", frozen(self.coefficients, np.float64))
        object.__setattr__(self, "found", frozen(self.found, np.int64))
        object.__setattr__(self, "points", frozen(self.points, np.float64))

    @classmethod
    def from_pool(cls, pool: Pool, null_model: str, known: FloatArray | None = None) -> Self:
        """Return the runs of a pool, the coefficients of whose first partitions may be `known`."""
        M, packed = pool.graph, tuple(pool.numbers)
        null_model_of(M, null_model)
        size = M.number_of_node_slices()
        parts = [np.empty((0, len(COEFFICIENTS))) if known is None else known]
        for block in blocks(packed[len(parts[0]) :], size):
            parts.append(coefficients_of(M, null_model, unpack(block, size)))
        found = np.array([number for number, _ in pool.runs], dtype=np.int64)
        points = np.array([point for _, point in pool.runs]).reshape(-1, len(PARAMETERS))
        return cls(M, null_model, packed, np.concatenate(parts), found, points)

    @property
    def n_runs(self) -> int:
        return len(self.found)

    @cached_property
    def first_runs(self) -> IntArray:
        return np.unique(self.found, return_index=True)[1]

    def is_for(self, M: MultisliceGraph, null_model: str) -> bool:
        """Tell whether the labels and coefficients hold for this graph and null model."""
        own = self.graph
        return null_model == self.null_model and (
            M is own
            or (
                stack_of(M).has_layout_of(stack_of(own))
                and fingerprint(M, null_model) == fingerprint(own, null_model)
            )
        )

    def add_to(self, pool: Pool) -> None:
        packed = self.packed
        if not stack_of(pool.graph).has_layout_of(stack_of(self.graph)):
            reordered = Pool(pool.graph)
            reordered.add_all(
                self.partition(n, self.points[run]) for n, run in enumerate(self.first_runs)
            )
            packed = tuple(reordered.numbers)
        for number, point in zip(self.found.tolist(), self.points.tolist(), strict=True):
            pool.add(packed[number], point)

    def subset(self, numbers: IntArray) -> Self:
        """Return the partitions with these rising numbers, and the runs that gave them."""
        kept = np.isin(self.found, numbers)
        packed = tuple(self.packed[number] for number in numbers.tolist())
        runs = np.searchsorted(numbers, self.found[kept]), self.points[kept]
        return type(self)(self.graph, self.null_model, packed, self.coefficients[numbers], *runs)

    def labels(self, number: int) -> IntArray:
        labels: IntArray = unpack([self.packed[number]], self.graph.number_of_node_slices())[0]
        return labels

    def common(self, numbers: Iterable[int]) -> IntArray:
        """Return labels that join only the node-slices that all these partitions join."""
        common: IntArray = np.zeros(self.graph.number_of_node_slices(), dtype=np.int32)
        for number in numbers:
            stride = np.int64(common.max(initial=0)) + 1
            common = canonical(common + stride * self.labels(number))
        return common

    def partition(self, number: int, point: FloatArray) -> Partition:
        objective = Objective(self.graph, null_model=self.null_model, **settings_at(point))
        return partition_of(objective, self.labels(number))

    def community_counts(self, min_size: int = 1) -> IntArray:
        sizes = (np.bincount(self.labels(number)) for number in range(len(self)))
        return np.fromiter((np.count_nonzero(each >= min_size) for each in sizes), np.int64)

    def planes(self, n_parameters: int) -> FloatArray:
        """Return 2μQ as a constant and a slope for each of the first two or three `PARAMETERS`."""
        A, P, negative_P, C = self.coefficients.T
        if n_parameters == len(PARAMETERS):
            return np.column_stack([A, -P, C, negative_P])
        return np.column_stack([A, negative_P - P, C])

    def require_tied(self) -> None:
        """Refuse partitions that an infinite omega rules out."""
        is_tied = np.isclose(self.coefficients[:, -1], core_of(self.graph).coupling_weight, 1e-12)
        if not is_tied.all():
            raise ValueError(
                f"partitions[{self.first_runs[is_tied.argmin()]}] separates coupled copies of a "
                "node, which an infinite omega forbids; leave it out, or lower omega"
            )

    def units(self, omegas: FloatArray) -> FloatArray:
        """Return 2μ at each ω, or infinity where there is no weight, since Q is 0 there."""
        edges = total_weight(self.graph, 0, self.null_model)
        totals = edges + np.where(np.isinf(omegas), 0, omegas) * core_of(self.graph).coupling_weight
        return np.where(totals == 0, np.inf, totals)

    def __len__(self) -> int:
        return len(self.packed)


def fingerprint(M: MultisliceGraph, null_model: str, version: int = VERSION) -> str:
    """Return a digest of all that modularity depends on, which names and attributes do not.

    Version 1 of the format also digests categorical couplings, which follow from the nodes.
    """

    def digest() -> str:
        model = null_model_of(M, null_model)
        arrays = [stack_of(M).offsets, M.node_index, model.weights]
        couplings = core_of(M).couplings if version == 1 else core_of(M).stored
        for matrix in (stack_of(M).adjacency, couplings, model.charges):
            arrays += [] if matrix is None else [matrix.indptr, matrix.indices, matrix.data]
        return hashlib.sha256(b"".join(hashlib.sha256(a.data).digest() for a in arrays)).hexdigest()

    return core_of(M).derived(("fingerprint", null_model, version), digest)
