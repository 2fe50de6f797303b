"""Contracting groups of nodes, which gives a smaller objective of the same form."""

from operator import call

import numpy as np

from ...support.jit import kernel, unsigned
from ...support.types import FloatArray, IntArray
from ..thread_pool import ThreadPool
from .level import LONG_ROW, Level, Rows, is_large, list_members, renumber
from .prefetch import is_scattered, look_ahead


@kernel
def contract(level: Level, labels: IntArray, groups: IntArray) -> tuple[Level, IntArray]:
    """Return the objective over groups of nodes, and the labels of the groups.

    Each group lies within one community. Groups are numbered from 0, without gaps.
    """
    starts, members = _list_groups(groups)
    # A literal 0 would have numba compile `add_rows` a second time.
    links = add_rows(level.links, starts, members, groups, int(np.int64(0)))
    return _assemble(level, labels, groups, starts, members, links)


def contract_shared(
    level: Level, labels: IntArray, groups: IntArray, pool: ThreadPool
) -> tuple[Level, IntArray]:
    """Return what `contract` does, with the links added up by several threads."""
    if not is_large(level):
        return contract(level, labels, groups)
    starts, members = _list_groups(groups)
    spans, size = pool.spans(starts), len(level.links.indices) + pool.size
    # NumPy asks for huge pages, which are far quicker to fill than a kernel's own memory.
    links = Rows(np.zeros(len(starts), np.int32), np.empty(size, np.int32), np.empty(size))
    parts, calls, offset = [], [], 0
    for low, high in spans:
        indptr = np.zeros(high - low + 1, dtype=np.int32)
        parts.append(Rows(indptr, links.indices[offset:], links.data[offset:]))
        calls.append((level.links, starts[low : high + 1], members, groups, low, parts[-1]))
        if len(parts) < len(spans):
            offset += count_entries(level.links, members[starts[low] : starts[high]]) + 1
    pool.share(_add_into, calls)
    (coarse, coarse_labels), links = pool.share(
        call, [(_assemble, level, labels, groups, starts, members, links), (_stack, parts, links)]
    )
    return coarse._replace(links=links), coarse_labels


@kernel
def count_entries(rows: Rows, members: IntArray) -> int:
    count = 0
    for row in members:
        count += int(rows.indptr[row + 1] - rows.indptr[row])
    return count


def _stack(parts: list[Rows], whole: Rows) -> Rows:
    """Close the gaps between parts that lie in the memory of `whole`."""
    row = 0
    for part in parts:
        offset = whole.indptr[row]
        whole.indptr[row : row + len(part.indptr)] = offset + part.indptr
        if part is not parts[0]:
            _copy_down(part, whole.indices[offset:], whole.data[offset:])
        row += len(part.indptr) - 1
    return Rows(whole.indptr, whole.indices[: whole.indptr[-1]], whole.data[: whole.indptr[-1]])


@kernel
def _copy_down(part: Rows, indices: IntArray, data: FloatArray) -> None:
    for entry in range(part.indptr[-1]):
        indices[entry], data[entry] = part.indices[entry], part.data[entry]


@kernel
def _list_groups(groups: IntArray) -> tuple[IntArray, IntArray]:
    n_groups = 0
    for node in range(len(groups)):
        n_groups = max(n_groups, groups[node] + 1)
    return list_members(groups, n_groups)


@kernel
def _assemble(
    level: Level,
    labels: IntArray,
    groups: IntArray,
    starts: IntArray,
    members: IntArray,
    links: Rows,
) -> tuple[Level, IntArray]:
    n_groups, n_channels = len(starts) - 1, len(level.coefficients)
    sizes, pinned = np.zeros(n_groups, dtype=np.int32), np.zeros(n_groups, dtype=np.bool_)
    coarse_labels, debts = np.empty(n_groups, dtype=np.int32), np.zeros(n_groups)
    for node in range(len(groups)):
        group = unsigned(groups[node])
        debts[group] += level.debts[node]
        sizes[group] += level.sizes[node]
        pinned[group] |= level.pinned[node]
        coarse_labels[group] = labels[node]
    renumber(coarse_labels, len(labels))
    channels = np.empty(n_channels, dtype=np.int32)
    for channel in range(n_channels):
        channels[channel] = channel
    coarse = Level(
        links,
        debts,
        add_rows(level.charges, starts, members, channels, n_channels),
        level.coefficients,
        level.masses,
        level.attracting,
        sizes,
        pinned,
        level.min_size,
        level.max_size,
        level.is_bound,
        level.is_signed,
    )
    return coarse, coarse_labels


@kernel
def add_rows(
    rows: Rows, starts: IntArray, members: IntArray, column_groups: IntArray, diagonal: int
) -> Rows:
    """Add up the rows and the columns of a matrix by group.

    The first group's entry in the column `diagonal` is left out, and so on down that diagonal.
    """
    indptr = np.zeros(len(starts), dtype=np.int32)
    # Only the part of these that gets written takes up memory.
    indices, data = np.empty(len(rows.indices) + 1, dtype=np.int32), np.empty(len(rows.indices))
    _add_into(rows, starts, members, column_groups, diagonal, Rows(indptr, indices, data))
    return Rows(indptr, indices[: indptr[-1]], data[: indptr[-1]])


@kernel
def _add_into(
    rows: Rows,
    starts: IntArray,
    members: IntArray,
    column_groups: IntArray,
    diagonal: int,
    result: Rows,
) -> None:
    indptr, indices, data = result
    sums = np.zeros(len(column_groups))
    listed = np.zeros(len(column_groups), dtype=np.int8)
    count, scattered = 0, len(column_groups) == len(members) and is_scattered(rows)
    for group in range(len(starts) - 1):
        end = count
        for member in range(starts[group], starts[group + 1]):
            look_ahead(rows, column_groups, members, member, scattered)
            row = unsigned(members[unsigned(member)])
            start, stop = rows.indptr[row], rows.indptr[row + 1]
            is_long = stop - start >= LONG_ROW
            for entry in range(start, stop if is_long else start):
                column = unsigned(column_groups[unsigned(rows.indices[unsigned(entry)])])
                if not listed[column]:
                    indices[unsigned(end)], listed[column] = column, 1
                    end += 1
                sums[column] += rows.data[unsigned(entry)]
            for entry in range(start, start if is_long else stop):
                column = unsigned(column_groups[unsigned(rows.indices[unsigned(entry)])])
                indices[unsigned(end)] = column
                end += 1 - int(listed[column])
                listed[column] = 1
                sums[column] += rows.data[unsigned(entry)]
        for place in range(count, end):
            column = unsigned(indices[unsigned(place)])
            indices[unsigned(count)], data[unsigned(count)] = column, sums[column]
            count += int(column != diagonal + group)
            sums[column], listed[column] = 0.0, 0
        indptr[group + 1] = count
