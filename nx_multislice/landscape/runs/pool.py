"""Gathering partitions: each distinct one once, as bytes, with a record of every run."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ...graph.inputs.convert import is_instance
from ...graph.membership import as_membership, unwrapped
from ...graph.multislice import MultisliceGraph
from ...partition import Partition
from ...support.types import IntArray
from .box import as_point
from .packing import blocks, pack, renumber_rows

_NOWHERE = (np.nan,) * 3


class Pool:
    """A growing collection of runs on one graph."""

    def __init__(self, M: MultisliceGraph) -> None:
        self.graph = M
        self.numbers: dict[bytes, int] = {}
        self.runs: list[tuple[int, Sequence[float]]] = []  # a partition's number, and the point
        self.null_models: set[str] = set()  # those that the partitions came with

    def add(self, packed: bytes, point: Sequence[float]) -> None:
        self.runs.append((self.numbers.setdefault(packed, len(self.numbers)), point))

    def add_all(self, partitions: Any) -> None:
        """Add a collection of partitions in any form, or a matrix with one in each row."""
        if is_instance(partitions, "pandas", "DataFrame"):
            partitions = partitions.to_numpy()
        is_single = isinstance(partitions, Partition | Mapping | str)
        if is_single or is_instance(partitions, "igraph", "Clustering"):
            raise TypeError(f"partitions must be a list of them, not a {type(partitions).__name__}")
        if not isinstance(partitions, Iterable):
            raise TypeError(f"partitions must be a list, ensemble or matrix, not {partitions!r}")
        for block in blocks(partitions, self.graph.number_of_node_slices()):
            labels = self._plain_labels(block)
            points: list[Sequence[float]] = [_NOWHERE] * len(block)
            if labels is None:
                block = [unwrapped(item) for item in block]
                labels = np.array([self._read(item, place) for place, item in enumerate(block)])
                points = [_origin(item) for item in block]
                self.null_models |= {P.null_model for P in block if isinstance(P, Partition)}
            for packed, point in zip(pack(labels), points, strict=True):
                self.add(packed, point)

    def _plain_labels(self, block: list[Any]) -> IntArray | None:
        """Return canonical labels at once if the items are rows of small integers."""
        size = self.graph.number_of_node_slices()
        if not size or not all(
            isinstance(row, np.ndarray | list | tuple)
            and len(row) == size
            and isinstance(row[0], Integral)
            for row in block
        ):
            return None
        try:
            labels = np.array(block)
        except ValueError:
            return None
        if labels.dtype.kind not in "iu" or labels.min() < 0 or labels.max() > 4 * size:
            return None
        labels = labels.astype(np.int32)
        renumber_rows(labels, int(labels.max()) + 1)
        return labels

    def _read(self, item: Any, place: int) -> IntArray:
        try:
            return as_membership(self.graph, item)
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"partitions[{len(self.runs) + place}]: {error}") from None


def _origin(item: Any) -> Sequence[float]:
    """Return the point that a partition carries, unless it has a resolution for each slice."""
    if not isinstance(item, Partition):
        return _NOWHERE
    resolution, negative = item.resolution, item.negative_resolution
    if isinstance(resolution, np.ndarray) or isinstance(negative, np.ndarray):
        return _NOWHERE
    return tuple(as_point(resolution, item.omega, negative).tolist())
