"""The signals that a graph keeps, and from which its edges follow when they are first needed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from ..support.checks import check_memory
from ..support.types import FloatArray, IntArray, Sparse
from .connectivity import Connectivity

_BYTES_PER_CORRELATION = 24


@dataclass(frozen=True, eq=False)
class Recording:
    """Signals, and the windows that are the slices of their graph."""

    values: FloatArray  # samples × nodes, in the order of the graph's nodes; NaN is missing
    starts: IntArray  # per slice: its first sample, rising
    step: int  # between windows; `starts` skips those without nodes
    connectivity: Connectivity
    max_memory: float | None = None

    @property
    def window(self) -> int:
        return self.connectivity.window

    def check_size(self) -> None:
        """Refuse signals whose windows would not fit into memory."""
        n_nodes, n_windows = self.values.shape[1], len(self.starts)
        check_memory(
            _BYTES_PER_CORRELATION * n_nodes**2 * (n_windows + 1),
            f"correlating {n_nodes:,} series in {n_windows:,} windows",
            self.max_memory,
        )

    def matrices(self, node_index: IntArray, offsets: IntArray) -> Iterator[Sparse]:
        """Yield the edges of each slice, given the nodes that the slices hold."""
        for start, (first, last) in zip(self.starts, pairwise(offsets), strict=True):
            samples = self.values[start : start + self.window]
            yield self.connectivity.edges(samples[:, node_index[first:last]])

    def adjacency(self, node_index: IntArray, offsets: IntArray) -> Sparse:
        """Return the block-diagonal matrix of all slices."""
        self.check_size()
        sizes = np.diff(offsets)
        most = int((sizes * (sizes - 1)).sum())  # pages that stay unwritten take no memory
        data, indices = np.empty(most), np.empty(most, dtype=np.int32)
        indptr = np.zeros(offsets[-1] + 1, dtype=np.int32 if most < 2**31 else np.int64)
        for first, block in zip(offsets, self.matrices(node_index, offsets), strict=False):
            entries = slice(indptr[first], indptr[first] + block.nnz)
            data[entries], indices[entries] = block.data, block.indices + first
            indptr[first : first + len(block.indptr)] = indptr[first] + block.indptr
        entries = slice(indptr[-1])
        return sparse.csr_array((data[entries], indices[entries], indptr), (offsets[-1],) * 2)
