"""The geometry behind a `ChampResult`, as the rest of the library sees it."""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from ...graph.stack import frozen
from ...model import description_length
from ...partition import Partition
from ...support.types import FloatArray, IntArray
from ..runs.box import Box
from ..runs.table import RunTable
from .envelope import Envelope

NO_PARTITIONS = "a map of raw coefficients has no partitions; use each domain's index"


class Tiling:
    """The cells of an envelope over a box, numbered as domains are.

    A *row* is a partition of the table, or one of the raw planes.
    """

    def __init__(
        self, source: RunTable | FloatArray, box: Box, places: IntArray, min_size: int
    ) -> None:
        self.box, self.min_size = box, min_size
        self.places = places  # per row, its place in the collection that the user gave
        self.runs = source if isinstance(source, RunTable) else None
        if isinstance(source, RunTable):
            self.coefficients, self.planes = source.coefficients, source.planes(len(box.names))
            if np.isinf(box.limits).any():
                source.require_tied()
        else:
            self.coefficients = self.planes = frozen(source, np.float64)
        self.axes = tuple(name for name, span in box.spans.items() if isinstance(span, tuple))
        self.envelope = Envelope(self.planes, box.counted_limits)
        sizes, equal_rows = self.envelope.sizes(), self.envelope.equal_rows()
        order = self.envelope.centers[:, 0] if len(self.axes) == 1 else -sizes
        self.cells: list[int] = np.argsort(order, kind="stable").tolist()  # per domain
        self.numbers: list[int] = np.argsort(self.cells).tolist()  # per cell
        self.sizes: FloatArray = sizes[self.cells]  # per domain
        self.rows = [equal_rows[cell] for cell in self.cells]  # per domain: its own, then its ties
        self._lengths: dict[int, float] = {}

    @property
    def table(self) -> RunTable:
        """The runs that were compared."""
        if self.runs is None:
            raise ValueError(NO_PARTITIONS)
        return self.runs

    @cached_property
    def labels(self) -> list[str]:
        labels, seen = [""] * len(self.cells), Counter[str]()
        for number in np.argsort(-self.sizes, kind="stable").tolist():
            prefix = ""
            if self.runs is not None:
                sizes = np.bincount(self.runs.labels(self.rows[number][0]))
                prefix = f"{np.count_nonzero(sizes >= self.min_size)}."
            seen[prefix] += 1
            labels[number] = f"{prefix}{seen[prefix]}"
        return labels

    def number_at(self, coordinates: FloatArray) -> int:
        """Return the number of the domain that holds a point."""
        return self.numbers[int(self.envelope.at(coordinates[None])[0][0])]

    def partition(self, row: int, coordinates: FloatArray) -> Partition:
        """Return the partition of a row, carrying the settings of a point."""
        return self.table.partition(row, self.box.points(coordinates[None])[0])

    def description_length(self, row: int) -> float:
        """Return the description length of a row, under the graph's own null model."""
        if row not in self._lengths:
            M, labels = self.table.graph, self.table.labels(row)
            self._lengths[row] = description_length(M, labels)
        return self._lengths[row]

    def units(self, coordinates: FloatArray) -> FloatArray:
        """Return what heights at these places are divided by to give modularity."""
        if self.runs is None:
            return np.ones(len(coordinates))
        return self.runs.units(self.box.points(coordinates)[:, 1])

    def borders(self, number: int) -> dict[int, float]:
        """Return the size of a domain's border with each neighbour, in the order of the domains."""
        borders = self.envelope.borders(self.cells[number])
        return dict(sorted((self.numbers[cell], size) for cell, size in borders.items()))

    def holds(self, number: int, coordinates: FloatArray) -> bool:
        """Tell whether a point lies in a domain or on its border."""
        envelope = self.envelope
        low, high = envelope.bounds.T
        if not ((low <= coordinates) & (coordinates <= high)).all():
            return False
        own = envelope.planes[envelope.rows[self.cells[number]]]
        return math.isclose(
            own[0] + own[1:] @ coordinates, envelope.at(coordinates[None])[1][0], rel_tol=1e-12
        )

    def extent(self, number: int) -> str:
        """Describe a domain's range along each axis."""
        corners = self.envelope.vertices(self.cells[number])
        ranges = zip(self.axes, corners.min(axis=0), corners.max(axis=0), strict=True)
        return ", ".join(f"{name} {low:.4g} to {high:.4g}" for name, low, high in ranges)
