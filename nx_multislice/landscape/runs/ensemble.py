"""A compact collection of partitions of one graph."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ...graph.build.graphs import as_multislice
from ...graph.multislice import MultisliceGraph
from ...partition import Partition
from ...support.display import counted, html_view
from ...support.types import FloatArray, GraphLike, IntArray
from .box import PARAMETERS
from .packing import unpack
from .pool import Pool
from .table import COEFFICIENTS, RunTable

if TYPE_CHECKING:
    import pandas as pd


class Ensemble(Sequence[Partition]):
    """An immutable sequence of distinct partitions, with their coefficients and origins.

    Partitions are in order of first appearance, and each carries the settings at which it was
    first found. A partition with up to 256 communities takes one byte per node-slice. ``E + F``
    merges two ensembles.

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
            table_of(partitions).add_to(pool)
        else:
            pool.add_all(partitions)
        if null_model is None:
            if len(pool.null_models) > 1:
                raise ValueError(
                    f"the partitions carry the null models {sorted(pool.null_models)}; "
                    "choose one with null_model"
                )
            null_model = next(iter(pool.null_models), "configuration")
        self._table = RunTable.from_pool(pool, null_model)

    def __getstate__(self) -> tuple[Any, ...]:
        return tuple(getattr(self._table, field.name) for field in fields(RunTable))

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._table = RunTable(*state)

    @property
    def graph(self) -> MultisliceGraph:
        """The graph that is partitioned."""
        return self._table.graph

    @property
    def null_model(self) -> str:
        """The name of the null model behind the coefficients."""
        return self._table.null_model

    @property
    def coefficients(self) -> FloatArray:
        """A row (Â, P̂⁺, P̂⁻, Ĉ) for each partition: 2μQ = Â − γ⁺P̂⁺ + γ⁻P̂⁻ + ωĈ."""
        return self._table.coefficients

    @property
    def counts(self) -> IntArray:
        """The number of runs that gave each partition."""
        return np.bincount(self._table.found)

    @property
    def n_runs(self) -> int:
        """The number of runs, or of partitions given, repeats included."""
        return len(self._table.found)

    def merge(self, *others: "Ensemble") -> "Ensemble":
        """Return the runs of this ensemble and of others on the same network, in that order."""
        pool = Pool(self._table.graph)
        ensembles: list[Ensemble] = [self, *others]
        for other in ensembles:
            if not isinstance(other, Ensemble):
                raise TypeError(f"cannot merge a {type(other).__name__}; wrap it in ms.Ensemble")
            if not table_of(other).is_for(self._table.graph, self._table.null_model):
                raise ValueError(
                    "these ensembles are of different networks or null models; to evaluate one "
                    "afresh, use ms.Ensemble(M, ensemble, null_model=...)"
                )
            table_of(other).add_to(pool)
        known = {
            packed: row
            for other in ensembles
            for packed, row in zip(
                table_of(other).packed, table_of(other).coefficients, strict=True
            )
        }
        rows = np.array([known[packed] for packed in pool.numbers])
        known_rows = rows.reshape(-1, len(COEFFICIENTS))
        return ensemble_of(RunTable.from_pool(pool, self.null_model, known_rows))

    def to_array(self) -> IntArray:
        """Return the labels as an array of partitions × node-slices."""
        return unpack(self._table.packed, self._table.graph.number_of_node_slices())

    def to_pandas(self) -> "pd.DataFrame":
        """Return a row for each run: its settings, and what it found.

        The column ``partition`` is a place in this ensemble. Where a partition came without
        settings, they and its modularity are NaN.
        """
        import pandas as pd

        resolution, omega, negative = self._table.points.T
        negative = np.where(np.isnan(negative), resolution, negative)
        A, P, negative_P, C = self._table.coefficients[self._table.found].T
        height = A - resolution * P + negative * negative_P + omega * C
        columns = {
            **dict(zip(PARAMETERS, (resolution, omega, negative), strict=True)),
            "partition": self._table.found,
            "communities": self._table.community_counts()[self._table.found],
            "modularity": height / self._table.units(omega),
            **dict(zip(COEFFICIENTS, (A, P, negative_P, C), strict=True)),
        }
        if not self._table.graph.signed.any():
            del columns["negative_resolution"], columns["negative_P_hat"]
        return pd.DataFrame(columns).rename_axis("run")

    def __len__(self) -> int:
        return len(self._table.packed)

    @overload
    def __getitem__(self, index: int) -> Partition: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Partition, ...]: ...
    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self[number] for number in range(len(self))[index])
        return self._table.partition(index, self._table.points[self._table.first_runs[index]])

    def __iter__(self) -> Iterator[Partition]:
        return map(self.__getitem__, range(len(self)))

    def __add__(self, other: "Ensemble") -> "Ensemble":
        return self.merge(other) if isinstance(other, Ensemble) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ensemble):
            return NotImplemented
        own, theirs = self._table, table_of(other)
        return (
            own.packed == theirs.packed
            and np.array_equal(own.found, theirs.found)
            and np.array_equal(own.points, theirs.points, equal_nan=True)
            and theirs.is_for(own.graph, own.null_model)
        )

    def __repr__(self) -> str:
        return (
            f"<Ensemble: {counted(len(self), 'distinct partition')} of "
            f"{counted(self._table.graph.number_of_node_slices(), 'node-slice')} "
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
    if isinstance(partitions, Ensemble) and table_of(partitions).is_for(
        M, partitions.null_model if null_model is None else null_model
    ):
        ensemble = ensemble_of(replace(table_of(partitions), graph=M))
    else:
        ensemble = Ensemble(M, partitions, null_model=null_model)
    if not ensemble:
        raise ValueError("partitions is empty; give at least one")
    return ensemble


def table_of(ensemble: Ensemble) -> RunTable:
    """Return the runs behind an ensemble."""
    return ensemble._table  # noqa: SLF001


def ensemble_of(table: RunTable) -> Ensemble:
    """Return a table of runs as users see it."""
    ensemble = Ensemble.__new__(Ensemble)
    ensemble._table = table  # noqa: SLF001
    return ensemble
