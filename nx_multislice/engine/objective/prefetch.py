"""Fetching links and labels ahead of time, which hides most of the wait on large levels."""

import numpy as np

from ...support.jit import helper, prefetch, unsigned
from ...support.types import IntArray
from .level import LONG_ROW, Rows

_BEYOND_CACHE = 1 << 18  # links
_FAR, _SAMPLES = 1 << 14, 256


@helper
def fetch_rows(rows: Rows, nodes: IntArray, place: int) -> None:
    """Fetch the rows of nodes that come well after `place`."""
    if place + 16 < len(nodes):
        prefetch(rows.indptr, nodes[place + 16])
        start = rows.indptr[unsigned(nodes[place + 8])]
        prefetch(rows.indices, start)
        prefetch(rows.indices, start + 15)
        prefetch(rows.data, start)
        prefetch(rows.data, start + 8)
        prefetch(rows.data, start + 16)
        fetch_row(rows, nodes[place + 1])


@helper
def fetch_row(rows: Rows, row: int) -> None:
    """Fetch a long row, which would end before the processor found out what is being read."""
    start, stop = np.int64(rows.indptr[row]), rows.indptr[row + 1]
    for entry in range(start, min(stop, start + 512) if stop - start >= LONG_ROW else 0, 16):
        prefetch(rows.indices, entry)
        prefetch(rows.data, entry)
        prefetch(rows.data, entry + 8)


@helper
def coming(rows: Rows, nodes: IntArray, place: int) -> tuple[int, int]:
    """Return the range of the first entries in the row of `nodes[place]`, or of the last node."""
    node = unsigned(nodes[min(place, len(nodes) - 1)])
    start = np.int64(rows.indptr[node])
    return int(start), int(min(rows.indptr[node + 1], start + 24))


@helper
def is_scattered(links: Rows) -> bool:
    """Tell, from a sample, whether enough links lead far for their ends to be worth fetching."""
    n, n_far = len(links.indptr) - 1, 0
    if len(links.indices) < _BEYOND_CACHE:
        return False
    for sample in range(_SAMPLES):
        node = sample * n // _SAMPLES
        start, stop = np.int64(links.indptr[node]), np.int64(links.indptr[node + 1])
        if start < stop:
            other = np.int64(links.indices[start + sample % (stop - start)])
            n_far += int(abs(other - node) > _FAR)
    return n_far > _SAMPLES // 32


@helper
def look_ahead(links: Rows, labels: IntArray, nodes: IntArray, place: int, scattered: bool) -> None:
    """Fetch the links of the nodes that follow `place`, and their labels if `scattered`."""
    if len(links.indices) >= _BEYOND_CACHE:
        fetch_rows(links, nodes, place)
    if scattered:
        first, last = coming(links, nodes, place + 3)
        for entry in range(first, last):
            prefetch(labels, links.indices[unsigned(entry)])
