"""Matrix Market files, which SciPy reads once their rows are known to be sound."""

import io
import re

import scipy

from ...graph.inputs.matrices import read_matrix
from ..files import parsing
from ..network import Network
from ..slicing.joining import stack_matrices
from ..slicing.matrices import two_modes
from ..source import Source

_BANNER = re.compile(rb"\s*%+ ?MatrixMarket(.*)", re.IGNORECASE)
_FIRST_ROW = re.compile(rb"^[ \t]*+[^%\s]", re.MULTILINE)
_ID = rb"[0-9]{1,18}"
_NUMBER = rb"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?+[0-9]++)?+"
_BYTES_PER_ENTRY = 16


def recognise(source: Source) -> bool:
    return bool(_BANNER.match(source.data))


def read(source: Source) -> Network:
    """Return the one slice of a matrix. Its nodes count from 1, those of a second kind last."""
    text, options = source.data + b"\n", source.options
    storage, field, symmetry = _read_banner(text)
    start = found.start() if (found := _FIRST_ROW.search(text)) else len(text)
    line = text.count(b"\n", 0, start) + 1
    first, _, body = text[start:].partition(b"\n")
    sizes = first.split()
    if len(sizes) != 2 + (storage == "coordinate") or not all(re.fullmatch(_ID, n) for n in sizes):
        raise ValueError(f"line {line}: this must give the numbers of rows, columns and entries")
    size, n_columns, *listed = map(int, sizes)
    is_bipartite = size != n_columns if options.bipartite is None else options.bipartite
    if not (size and n_columns) or (
        size != n_columns and (symmetry != "general" or not is_bipartite)
    ):
        raise ValueError(f"line {line}: the matrix is {size:,} × {n_columns:,}, not square")
    options.check_nodes(size + n_columns * is_bipartite)
    options.check_size(
        _BYTES_PER_ENTRY * (listed[0] if listed else size * n_columns), "its entries"
    )
    body = re.sub(rb"(?m)^[ \t]*%.*", b"", body) if b"%" in body else body
    if listed:
        # Some collections call every matrix a pattern, with or without weights.
        has_values = len(body.lstrip().partition(b"\n")[0].split()) > 2
        field = "real" if has_values or field != "pattern" else field
    cells = [_ID, _ID] * len(listed) + [_NUMBER] * (field != "pattern")
    # SciPy would read "0,5" as 0, and skip further cells.
    sound = re.match(rb"(?:[ \t]*+(?:%s[ \t]*+)?+\n)*+" % rb"[ \t]++".join(cells), body)
    if sound and sound.end() < len(body):
        line += 1 + body.count(b"\n", 0, sound.end())
        form = "row, column, " * len(listed) + "value" * (field != "pattern")
        raise ValueError(f"line {line}: this is not {form.rstrip(', ')}")

    field = "pattern" if field == "pattern" else "real"
    banner = f"%%MatrixMarket matrix {storage} {field} {symmetry}\n" + "%\n" * max(line - 2, 0)
    try:
        with parsing("Matrix Market"):
            matrix = scipy.io.mmread(
                io.BytesIO(banner.encode() + first + b"\n" + body.replace(b"+", b"")),
                spmatrix=False,
            )
    except ValueError as error:
        raise ValueError(re.sub(r".*Line (\d+):", r"line \1:", str(error))) from None
    source.account.say("text", f"{storage} {field} {symmetry}", "nodes numbered from 1")
    if is_bipartite:
        stack = two_modes({0: matrix}, source)
        return Network(stack.relabelled(nodes=tuple(range(1, len(stack) + 1))), "ordinal")
    part = read_matrix(matrix, 0, None if options.weight is None else "weight", range(1, size + 1))
    return Network(stack_matrices({0: part}, source), "ordinal")


def _read_banner(text: bytes) -> tuple[str, str, str]:
    banner = _BANNER.match(text)
    words = banner[1].decode().lower().split() if banner else []
    if len(words) != 4 or words[0] != "matrix" or words[1] not in ("coordinate", "array"):
        raise ValueError(
            "line 1: this is not '%%MatrixMarket matrix coordinate real general' or the like"
        )
    _, storage, field, symmetry = words
    if field not in ("real", "double", "integer", "pattern") or (field, storage) == (
        "pattern",
        "array",
    ):
        raise ValueError(f"line 1: weights are real numbers, but its entries are {field!r:.40}")
    if symmetry not in ("general", "symmetric", "skew-symmetric"):
        raise ValueError(f"line 1: a real matrix cannot be {symmetry!r:.40}")
    return storage, field, symmetry
