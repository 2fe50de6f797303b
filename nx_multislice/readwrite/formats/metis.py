"""METIS graphs, as in the DIMACS challenge: a line of neighbours for each vertex."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy import sparse

from ...graph.inputs.slice_data import SliceData, stack_parts
from ...graph.stack import entry_rows
from ...support.types import FloatArray
from ..account import Account
from ..network import Network
from ..source import Source
from ..tables.cells import number_on_line

_HEADER = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})(?:\s+([01]{1,3})(?:\s+([0-9]{1,4}))?)?")


def recognise(source: Source) -> bool:
    header, *rows = source.top.split("\n")
    if not _HEADER.fullmatch(header) or source.options.names_columns():
        return False
    # A list of edges begins in the same way, but all its rows are alike.
    is_ragged = len({len(row.split()) for row in rows}) > 1
    is_named = source.suffix in (".graph", ".metis", ".mgraph")
    if is_named and (is_ragged or not rows):
        return True
    if not (is_named or is_ragged):
        return False
    try:
        read(replace(source, account=Account()))
    except ValueError:
        return is_named and len(rows[0].split()) != len(header.split())
    return True


def _rows(text: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield all lines but comments. An empty one is a vertex without edges."""
    for number, line in enumerate(io.BytesIO(text), 1):
        if not line.lstrip().startswith(b"%"):
            yield number, line


def read(source: Source) -> Network:
    """Return the one undirected slice, whose nodes are numbered from 1."""
    rows = _rows(source.data)
    top, first = next(((n, line) for n, line in rows if line.strip()), (1, b""))
    if not (header := _HEADER.fullmatch(first.decode().strip())) or not int(header[1]):
        raise ValueError(f"line {top}: this must give the numbers of vertices and edges")
    size, n_edges = int(header[1]), int(header[2])
    source.options.check_nodes(size)
    has_sizes, has_loads, has_weights = (digit == "1" for digit in (header[3] or "").zfill(3))
    lists = [(number, _numbers(line, number)) for number, line in islice(rows, size)]
    for number, _ in islice(filter(lambda row: row[1].strip(), rows), 1):
        raise ValueError(f"line {number}: there are more than {size:,} vertices")
    # DIMACS marks loops and repeated edges by "100", and then counts each entry.
    is_multigraph = header[3] == "100" and sum(len(cells) for _, cells in lists) == n_edges
    n_loads = has_loads * max(int(header[4] or 1), 1)
    skipped = (has_sizes and not is_multigraph) + n_loads

    for number, cells in lists:
        ends = cells[skipped :: 1 + has_weights]
        if len(cells) < skipped or (has_weights and (len(cells) - skipped) % 2):
            raise ValueError(f"line {number}: a weight is missing")
        if len(ends) and not (1 <= ends.min() <= ends.max() <= size and not (ends % 1).any()):
            raise ValueError(f"line {number}: the vertices are numbered from 1 to {size:,}")
    entries = np.concatenate([[], *(cells[skipped:] for _, cells in lists)])
    degrees = [(len(cells) - skipped) // (1 + has_weights) for _, cells in lists]
    tails, heads = (
        np.repeat(np.arange(len(lists)), degrees),
        entries[:: 1 + has_weights].astype(int) - 1,
    )
    weights = (
        entries[1::2] if has_weights and source.options.weight is not None else np.ones(len(heads))
    )
    loops = np.count_nonzero(tails == heads)
    if n_edges * (2 - is_multigraph) not in (len(heads), len(heads) + loops):
        raise ValueError(
            f"line {top}: it announces {n_edges:,} edges, but lists {len(heads) / 2:,g}"
        )
    matrix = sparse.csr_array(
        (weights * (1 + (tails == heads)), (tails, heads)), shape=(size, size)
    )
    unequal = sparse.csr_array(matrix > matrix.T)
    if unequal.nnz:
        u, v = int(entry_rows(unequal)[0]), int(unequal.indices[0])
        line = lists[min(u, len(lists) - 1)][0]
        raise ValueError(
            f"line {line}: the vertices {u + 1} and {v + 1} do not list each other alike"
        )
    source.account.say("text", "nodes numbered from 1")
    source.account.say("weights", "from the file" if has_weights else "each edge counts 1")
    if skipped:
        source.account.say("unused", "the weights of vertices")
    return Network(stack_parts({0: SliceData(range(1, size + 1), matrix, False)}), "ordinal")


def _numbers(line: bytes, number: int) -> FloatArray:
    cells = line.decode().split()
    if all(map(str.isdecimal, cells)):
        numbers = np.array(cells, dtype=float)
        if np.isfinite(numbers).all():
            return numbers
    return np.array([number_on_line(cell, number, "cell") for cell in cells])
