"""A compact collection of partitions of one graph."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeAlias, overload

import numpy as np

from .._display import counted, html_view
from .._types import FloatArray, GraphLike, IntArray
from ..graph.adapters import as_multislice
from ..graph.membership import canonical
from ..graph.multislice import MultisliceGraph
from ..graph.stack import frozen
from ..partition import Partition
from ..quality.null_models import null_model_of
from ..quality.objective import Objective, total_weight
from .box import PARAMETERS, settings_at
from .pool import Pool, blocks, coefficients_of, unpack

if TYPE_CHECKING:
    import pandas as pd

COEFFICIENTS = ("A_hat", "P_hat", "negative_P_hat", "C_hat")

# The graph and null model; labels and coefficients by partition; partition and point by run.
_State: TypeAlias = tuple[MultisliceGraph, str, tuple[bytes, ...], FloatArray, IntArray, FloatArray]


class Ensemble(Sequence[Partition]):
    """An immutable sequence of distinct partitions, with their coefficients and origins.

    Partitions are in order of first appearance, and each carries the settings at which it was
    first found. One of up to 256 communities takes a byte per node-slice. ``E + F`` merges.

    Parameters
    ----------
    M : MultisliceGraph or graph
    partitions : iterable or matrix
        Partitions in any form that :func:`modularity` takes, or a matrix with the labels of one
        in each row. Each counts as a run.
    null_model : str, optional
        By default the one that the partitions carry, or else ``"configuration"``.

    Examples
    --------
    >>> E = ms.Ensemble(nx.path_graph(4), [[0, 0, 1, 1], [5, 5, 2, 2], [0, 0, 0, 0]])
    >>> E
    <Ensemble: 2 distinct partitions of 4 node-slices from 3 runs>
    >>> E.counts
    array([2, 1])
    >>> E.coefficients
    array([[4., 3., 0., 0.],
           [6., 6., 0., 0.]])
    """

    def __init__(self, M: GraphLike, partitions: Any, *, null_model: str | None = None) -> None:
        M = as_multislice(M)
        pool = Pool(M)
        if isinstance(partitions, Ensemble):
            pool.null_models = {partitions.null_model}
            partitions._add_to(pool)
        else:
            pool.add_all(partitions)
        if null_model is None:
            if len(pool.null_models) > 1:
                raise ValueError(
                    f"the partitions carry the null models {sorted(pool.null_models)}; "
                    "choose one with null_model"
                )
            null_model = next(iter(pool.null_models), "configuration")
        self.__setstate__(self._from_pool(pool, null_model).__getstate__())

    @classmethod
    def _from_pool(cls, pool: Pool, null_model: str, known: FloatArray | None = None) -> Self:
        """Return the runs of a pool, the coefficients of whose first partitions may be `known`."""
        M, packed = pool.graph, tuple(pool.numbers)
        null_model_of(M, null_model)
        size = M.number_of_node_slices()
        parts = [np.empty((0, len(COEFFICIENTS))) if known is None else known]
        for block in blocks(packed[len(parts[0]) :], size):
            parts.append(coefficients_of(M, null_model, unpack(block, size)))
        found = np.array([number for number, _ in pool.runs], dtype=np.int64)
        points = np.array([point for _, point in pool.runs]).reshape(-1, len(PARAMETERS))
        return cls._from_state((M, null_model, packed, np.concatenate(parts), found, points))

    @classmethod
    def _from_state(cls, state: _State) -> Self:
        ensemble = cls.__new__(cls)
        ensemble.__setstate__(state)
        return ensemble

    def __getstate__(self) -> _State:
        arrays = self._coefficients, self._found, self._points
        return self._graph, self._null_model, self._packed, *arrays

    def __setstate__(self, state: _State) -> None:
        self._graph, self._null_model, self._packed = state[:3]
        self._coefficients: FloatArray = frozen(state[3], np.float64)
        self._found: IntArray = frozen(state[4], np.int64)
        self._points: FloatArray = frozen(state[5], np.float64)

    @property
    def graph(self) -> MultisliceGraph:
        """The graph that is partitioned."""
        return self._graph

    @property
    def null_model(self) -> str:
        """The name of the null model behind the coefficients."""
        return self._null_model

    @property
    def coefficients(self) -> FloatArray:
        """A row (Â, P̂⁺, P̂⁻, Ĉ) for each partition: 2μQ = Â − γ⁺P̂⁺ + γ⁻P̂⁻ + ωĈ."""
        return self._coefficients

    @property
    def counts(self) -> IntArray:
        """The number of runs that gave each partition."""
        return np.bincount(self._found)

    @property
    def n_runs(self) -> int:
        """The number of runs, or of partitions given, repeats included."""
        return len(self._found)

    def merge(self, *others: "Ensemble") -> Self:
        """Return the runs of this ensemble and of others on the same network, in that order."""
        pool = Pool(self._graph)
        ensembles: list[Ensemble] = [self, *others]
        for other in ensembles:
            if not isinstance(other, Ensemble):
                raise TypeError(f"cannot merge a {type(other).__name__}; wrap it in ms.Ensemble")
            if not other._is_for(self._graph, self._null_model):
                raise ValueError(
                    "these ensembles are of different networks or null models; to evaluate one "
                    "afresh, use ms.Ensemble(M, ensemble, null_model=...)"
                )
            other._add_to(pool)
        known = {
            packed: row
            for other in ensembles
            for packed, row in zip(other._packed, other._coefficients, strict=True)
        }
        rows = np.array([known[packed] for packed in pool.numbers])
        return self._from_pool(pool, self._null_model, rows.reshape(-1, len(COEFFICIENTS)))

    def to_array(self) -> IntArray:
        """Return the labels as an array of partitions × node-slices."""
        return unpack(self._packed, self._graph.number_of_node_slices())

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each run: its settings, and what it found.

        The column ``partition`` is a place in this ensemble. Where a partition came without
        settings, they and its modularity are NaN.
        """
        import pandas as pd

        resolution, omega, negative = self._points.T
        negative = np.where(np.isnan(negative), resolution, negative)
        A, P, negative_P, C = self._coefficients[self._found].T
        height = A - resolution * P + negative * negative_P + omega * C
        columns = {
            **dict(zip(PARAMETERS, (resolution, omega, negative), strict=True)),
            "partition": self._found,
            "communities": self._community_counts()[self._found],
            "modularity": height / self._units(omega),
            **dict(zip(COEFFICIENTS, (A, P, negative_P, C), strict=True)),
        }
        if not self._graph.signed.any():
            del columns["negative_resolution"], columns["negative_P_hat"]
        return pd.DataFrame(columns).rename_axis("run")

    @cached_property
    def _first_runs(self) -> IntArray:
        return np.unique(self._found, return_index=True)[1]

    def _is_for(self, M: MultisliceGraph, null_model: str) -> bool:
        """Tell whether the labels and coefficients hold for this graph and null model."""
        own = self._graph
        return null_model == self._null_model and (
            M is own
            or (
                M._stack.has_layout_of(own._stack)
                and fingerprint(M, null_model) == fingerprint(own, null_model)
            )
        )

    def _add_to(self, pool: Pool) -> None:
        packed = self._packed
        if not pool.graph._stack.has_layout_of(self._graph._stack):
            reordered = Pool(pool.graph)
            reordered.add_all(self)
            packed = tuple(reordered.numbers)
        for number, point in zip(self._found.tolist(), self._points.tolist(), strict=True):
            pool.add(packed[number], point)

    def _subset(self, numbers: IntArray) -> Self:
        """Return the partitions with these rising numbers, and the runs that gave them."""
        kept = np.isin(self._found, numbers)
        packed = tuple(self._packed[number] for number in numbers.tolist())
        runs = np.searchsorted(numbers, self._found[kept]), self._points[kept]
        return self._from_state(
            (self._graph, self._null_model, packed, self._coefficients[numbers], *runs)
        )

    def _labels(self, number: int) -> IntArray:
        labels: IntArray = unpack([self._packed[number]], self._graph.number_of_node_slices())[0]
        return labels

    def _common(self, numbers: Iterable[int]) -> IntArray:
        """Return labels that join only the node-slices that all these partitions join."""
        common: IntArray = np.zeros(self._graph.number_of_node_slices(), dtype=np.int32)
        for number in numbers:
            stride = np.int64(common.max(initial=0)) + 1
            common = canonical(common + stride * self._labels(number))
        return common

    def _partition(self, number: int, point: FloatArray) -> Partition:
        objective = Objective(self._graph, null_model=self._null_model, **settings_at(point))
        return Partition._from_labels(objective, self._labels(number))

    def _community_counts(self, min_size: int = 1) -> IntArray:
        sizes = (np.bincount(self._labels(number)) for number in range(len(self)))
        return np.fromiter((np.count_nonzero(each >= min_size) for each in sizes), np.int64)

    def _planes(self, n_parameters: int) -> FloatArray:
        """Return 2μQ as a constant and a slope for each of the first two or three `PARAMETERS`."""
        A, P, negative_P, C = self._coefficients.T
        if n_parameters == len(PARAMETERS):
            return np.column_stack([A, -P, C, negative_P])
        return np.column_stack([A, negative_P - P, C])

    def _units(self, omegas: FloatArray) -> FloatArray:
        """Return 2μ at each ω, or infinity where there is no weight, since Q is 0 there."""
        totals = total_weight(self._graph, 0) + omegas * self._graph._couplings.data.sum()
        return np.where(totals == 0, np.inf, totals)

    def __len__(self) -> int:
        return len(self._packed)

    @overload
    def __getitem__(self, index: int) -> Partition: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Partition, ...]: ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self[number] for number in range(len(self))[index])
        return self._partition(index, self._points[self._first_runs[index]])

    def __iter__(self) -> Iterator[Partition]:
        return map(self.__getitem__, range(len(self)))

    def __add__(self, other: "Ensemble") -> Self:
        return self.merge(other) if isinstance(other, Ensemble) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ensemble):
            return NotImplemented
        return (
            self._packed == other._packed
            and np.array_equal(self._found, other._found)
            and np.array_equal(self._points, other._points, equal_nan=True)
            and other._is_for(self._graph, self._null_model)
        )

    def __repr__(self) -> str:
        return (
            f"<Ensemble: {counted(len(self), 'distinct partition')} of "
            f"{counted(self._graph.number_of_node_slices(), 'node-slice')} "
            f"from {counted(self.n_runs, 'run')}>"
        )

    def _repr_html_(self) -> str:
        facts = {"distinct partitions": f"{len(self):,}", "runs": f"{self.n_runs:,}"}
        counts = self.counts
        rows = (
            (number, counts[number], len(P := self[number]), f"{P.resolution:g}", f"{P.omega:g}")
            for number in np.argsort(-counts, kind="stable").tolist()
        )
        columns = ("partition", "runs", "communities", "resolution", "omega")
        return html_view("Ensemble", facts, columns, rows)


def as_ensemble(M: GraphLike, partitions: Any, null_model: str | None) -> Ensemble:
    """Return a collection as an ensemble for this graph that is not empty."""
    M = as_multislice(M)
    if isinstance(partitions, Ensemble) and partitions._is_for(
        M, partitions.null_model if null_model is None else null_model
    ):
        ensemble = Ensemble._from_state((M, *partitions.__getstate__()[1:]))
    else:
        ensemble = Ensemble(M, partitions, null_model=null_model)
    if not ensemble:
        raise ValueError("partitions is empty; give at least one")
    return ensemble


def fingerprint(M: MultisliceGraph, null_model: str) -> str:
    """Return a digest of all that modularity depends on, which names and attributes do not."""

    def digest() -> str:
        model = null_model_of(M, null_model)
        arrays = [M._stack.offsets, M.node_index, model.weights]
        for matrix in (M._stack.adjacency, M._couplings, model.charges):
            arrays += [matrix.indptr, matrix.indices, matrix.data]
        return hashlib.sha256(b"".join(hashlib.sha256(a.data).digest() for a in arrays)).hexdigest()

    return M._derived(("fingerprint", null_model), digest)
