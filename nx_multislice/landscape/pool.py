"""Gathering partitions: each distinct one once, as bytes, with a record of every run."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from numbers import Integral
from typing import Any

import numpy as np

from .._archive import Archive, require
from .._types import FloatArray, IntArray
from ..engine.batches import renumber_rows, row_coefficients
from ..graph.convert import is_instance
from ..graph.membership import as_membership, unwrapped
from ..graph.multislice import MultisliceGraph
from ..partition import Partition
from ..quality.null_models import null_model_of
from .box import as_point

_BLOCK_LABELS = 1 << 20
_NOWHERE = (np.nan,) * 3


def pack(labels: IntArray) -> list[bytes]:
    """Return each row of canonical labels in the narrowest type that holds it."""
    tops = labels.max(axis=1, initial=0).tolist()
    kinds = ["<u1" if top < 1 << 8 else "<u2" if top < 1 << 16 else "<u4" for top in tops]
    narrowed = {kind: labels.astype(kind) for kind in set(kinds)}
    return [narrowed[kind][row].tobytes() for row, kind in enumerate(kinds)]


def unpack(packed: Sequence[bytes], size: int, dtype: Any = np.int32) -> IntArray:
    """Return a row of `size` labels for each packed partition."""
    labels = np.empty((len(packed), size), dtype=dtype)
    for row, data in enumerate(packed if size else ()):
        labels[row] = np.frombuffer(data, f"<u{len(data) // size}")
    return labels


def stored_labels(packed: Sequence[bytes], size: int) -> IntArray:
    """Return packed partitions as a matrix of the narrowest type that holds them all."""
    width = max(map(len, packed), default=0) // max(size, 1)
    return unpack(packed, size, f"<u{max(width, 1)}")


def read_labels(archive: Archive, size: int) -> tuple[list[bytes], IntArray]:
    """Return an archive's partitions, packed, and the number of the one that each run gave."""
    labels = archive.array("labels", "iu", None, size, below=size)
    found = archive.array("runs/partition", "i", None, below=len(labels))
    packed = []
    for block in blocks(labels, size):
        renumbered = np.array(block, dtype=np.int32)
        renumber_rows(renumbered, size)
        packed += pack(renumbered)
    first_runs = np.unique(found, return_index=True)[1]
    require(len(set(packed)) == len(packed) == len(first_runs), "partitions repeat, or lack a run")
    require((np.diff(first_runs) > 0).all(), "partitions are not in order of first appearance")
    return packed, found


def blocks(items: Iterable[Any], size: int) -> Iterator[list[Any]]:
    """Yield lists of partitions of `size` labels each, few enough to be unpacked together."""
    remaining = iter(items)
    while block := list(islice(remaining, max(1, _BLOCK_LABELS // max(size, 1)))):
        yield block


def coefficients_of(M: MultisliceGraph, null_model: str, labels: IntArray) -> FloatArray:
    """Return Â, P̂⁺, P̂⁻ and Ĉ for each row of canonical int32 labels."""
    model = null_model_of(M, null_model)
    adjacency, couplings, charges = (
        (matrix.indptr, matrix.indices, matrix.data)
        for matrix in (M._stack.adjacency, M._couplings, model.charges)
    )
    positive, negative = model.weights * ~model.negative, model.weights * model.negative
    return row_coefficients(labels, adjacency, couplings, charges, positive, negative)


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
