"""Sorting many edges into a sparse matrix, in bands of rows that fit the processor's cache."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np

from ..support.jit import kernel, prefetch, unsigned
from ..support.threads import THREADS, pool_size
from ..support.types import Array, BoolArray, FloatArray, IntArray

_BAND_ENTRIES = 1 << 15
_DIGIT_BITS = 11


def ranked_cells(
    parts: list[tuple[IntArray, IntArray]], width: int, bound: int
) -> tuple[IntArray, list[IntArray]]:
    """Return the distinct ``slice * width + node``, all below `bound`, and each one's rank."""

    def mark(part: tuple[IntArray, IntArray]) -> tuple[IntArray, BoolArray]:
        nodes, slices = (np.require(each, np.int32, ["C", "W"]) for each in part)
        keys, seen = np.empty(len(nodes), dtype=np.int32), np.zeros(bound, dtype=np.bool_)
        _mark_cells(nodes, slices, width, keys, seen)
        return keys, seen

    with ThreadPoolExecutor(pool_size()) as pool:
        keys, marks = zip(*pool.map(mark, parts), strict=True)
        seen = np.any(marks, axis=0)
        ranks = np.cumsum(seen, dtype=np.int32) - 1
        list(pool.map(lambda each: look_up(ranks, each, each), keys))
    return np.flatnonzero(seen), list(keys)


def looked_up(values: IntArray, places: IntArray) -> IntArray:
    """Return ``values[places]``, where both are int32 and the places are valid."""
    values, places = (np.require(each, requirements=["C", "W"]) for each in (values, places))
    found = np.empty_like(places)
    parts = (np.array_split(each, THREADS) for each in (places, found))
    with ThreadPoolExecutor(pool_size()) as pool:
        list(pool.map(partial(look_up, values), *parts))
    return found


@kernel
def _mark_cells(
    nodes: IntArray, slices: IntArray, width: int, keys: IntArray, seen: BoolArray
) -> None:
    for place in range(len(nodes)):
        keys[place] = key = slices[place] * width + nodes[place]
        seen[unsigned(key)] = True


@kernel
def look_up(values: IntArray, keys: IntArray, found: IntArray) -> None:
    """Fill `found`, which may be `keys` itself, with ``values[keys]``."""
    for place in range(len(keys)):
        found[place] = values[unsigned(keys[place])]


def sorted_entries(
    size: int, rows: IntArray, columns: IntArray, weights: FloatArray, mirrored: BoolArray
) -> tuple[FloatArray, IntArray, IntArray]:
    """Return the data, indices and row starts of a CSR matrix. Repeats add up in their order.

    An edge that is `mirrored` counts in both directions. Zeros are left out.
    """
    shift = int(np.clip(np.log2(size * _BAND_ENTRIES / len(rows)) - 1, 0, 16))
    cuts = np.linspace(0, len(rows), THREADS + 1).astype(int)
    parts = [(rows[a:b], columns[a:b], weights[a:b], mirrored[a:b]) for a, b in pairwise(cuts)]
    counts = np.zeros((THREADS, (size >> shift) + 1), dtype=np.int64)
    with ThreadPoolExecutor(pool_size()) as pool:
        list(pool.map(lambda n: _count(*parts[n], shift, counts[n]), range(THREADS)))
        bands = np.append(0, np.cumsum(counts.sum(axis=0)))
        cursors = bands[:-1] + np.cumsum(counts, axis=0) - counts
        entries = (
            np.empty(bands[-1], dtype=np.uint16),
            np.empty(bands[-1], dtype=np.int32),
            np.empty(bands[-1]),
        )
        list(pool.map(lambda n: _spread(*parts[n], shift, cursors[n], *entries), range(THREADS)))
        lengths = np.zeros(size + 1, dtype=np.int64)
        shares = np.searchsorted(bands, np.linspace(0, bands[-1], THREADS + 1))
        jobs = [(bands[a : b + 1], lengths[1 + (a << shift) :]) for a, b in pairwise(shares)]
        ends = list(pool.map(lambda job: _sort_bands(job[0], job[1], shift, *entries), jobs))
    total = 0
    for start, end in zip(bands[shares[:-1]], ends, strict=True):
        for array in entries[1:] if start > total else ():
            array[total : total + end - start] = array[start:end]
        total += end - start
    return entries[2][:total], entries[1][:total], np.cumsum(lengths)


@kernel
def _count(
    rows: IntArray,
    columns: IntArray,
    weights: FloatArray,
    mirrored: BoolArray,
    shift: int,
    counts: IntArray,
) -> None:
    for edge in range(len(weights)):
        counts[unsigned(rows[edge] >> shift)] += 1
        counts[unsigned(columns[edge] >> shift)] += mirrored[edge]


@kernel
def _spread(
    rows: IntArray,
    columns: IntArray,
    weights: FloatArray,
    mirrored: BoolArray,
    shift: int,
    cursors: IntArray,
    rows_in_band: Array,
    indices: IntArray,
    data: FloatArray,
) -> None:
    for edge in range(len(weights)):
        row, column = rows[edge], columns[edge]
        for _ in range(1 + mirrored[edge]):
            band = unsigned(row >> shift)
            place = np.uint64(cursors[band])
            cursors[band] += 1
            # The processor follows only a few streams by itself, and there are three for each band.
            prefetch(rows_in_band, cursors[band] + 32)
            prefetch(indices, cursors[band] + 16)
            prefetch(data, cursors[band] + 8)
            rows_in_band[place] = row & ((1 << shift) - 1)
            indices[place], data[place] = column, weights[edge]
            row, column = column, row


@kernel
def _sort_bands(
    bands: IntArray,
    lengths: IntArray,
    shift: int,
    rows_in_band: Array,
    indices: IntArray,
    data: FloatArray,
) -> int:
    """Sort each band by radix, close up repeats and zeros, and return where the last ends."""
    most = 0
    for band in range(len(bands) - 1):
        most = max(most, bands[band + 1] - bands[band])
    keys, spare_keys = np.empty(most, np.int64), np.empty(most, np.int64)
    values, spare_values = np.empty(most), np.empty(most)
    cursors = np.empty((1 << _DIGIT_BITS) + 1, np.int64)
    kept: int = bands[0]
    for band in range(len(bands) - 1):
        start, end = bands[band], bands[band + 1]
        if start == end:
            continue
        rows, columns, weights = rows_in_band[start:end], indices[start:end], data[start:end]
        least, greatest, bits = columns[0], columns[0], 0
        for entry in range(end - start):
            least, greatest = min(least, columns[entry]), max(greatest, columns[entry])
        while (greatest - least) >> bits:
            bits += 1
        for entry in range(end - start):
            keys[entry] = np.int64(rows[entry]) << bits | columns[entry] - least
            values[entry] = weights[entry]
        passes = (bits + shift) // _DIGIT_BITS + 1
        width = (bits + shift) // passes + 1
        mask = (1 << width) - 1
        for low in range(0, bits + shift, width):
            for digit in range(mask + 2):
                cursors[digit] = 0
            for entry in range(end - start):
                cursors[unsigned((keys[entry] >> low & mask) + 1)] += 1
            for digit in range(mask):
                cursors[digit + 1] += cursors[digit]
            for entry in range(end - start):
                digit = unsigned(keys[entry] >> low & mask)
                place = np.uint64(cursors[digit])
                cursors[digit] += 1
                spare_keys[place], spare_values[place] = keys[entry], values[entry]
            keys, spare_keys, values, spare_values = spare_keys, keys, spare_values, values
        total = 0.0
        for entry in range(end - start):
            key = keys[entry]
            total += values[entry]
            if entry + 1 < end - start and keys[entry + 1] == key:
                continue
            if total != 0:
                indices[np.uint64(kept)] = (key & ((1 << bits) - 1)) + least
                data[np.uint64(kept)] = total
                lengths[unsigned((band << shift) + (key >> bits))] += 1
                kept += 1
            total = 0.0
    return kept
