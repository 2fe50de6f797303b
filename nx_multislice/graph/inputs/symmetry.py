"""Judging the direction of a matrix by its symmetry."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...support.types import Sparse
from ..input_warnings import warn_of_input

_DOUBLE = 1e-12
_SINGLE = 4 * float(np.finfo(np.float32).eps)
_SIX_DIGITS = 2e-6  # single precision, perhaps printed as by %g
_SLIGHT = 1e-4
_FEW_PAIRS = 0.05
_SOME_PAIRS = 0.25


def check_directed(directed: object) -> bool | None:
    """Return the argument `directed` as True, False or None."""
    if directed is not None and not isinstance(directed, int | np.bool_):
        raise TypeError(f"directed must be True, False or None, not {directed!r}")
    return None if directed is None else bool(directed)


def is_rounding(matrix: Sparse, differences: Sparse, single: bool) -> bool:
    """Tell whether the absolute `differences` of a matrix from its transpose are mere rounding.

    Numbers that are not `single` precision now may have been so before, or have been text.
    """
    sizes, widest = np.abs(matrix.data), differences.data.max(initial=0)
    largest = sizes.max(initial=0)
    if widest <= (_SINGLE if single else _DOUBLE) * largest:
        return True
    if widest > 2 * _SLIGHT * largest or (largest < 2**53 and _on_grid(matrix, 0)):
        return False
    # One huge entry must not hide real differences among the small ones.
    if largest > max(1 + _SIX_DIGITS, 100 * float(np.median(sizes))):
        return bool((differences - _SIX_DIGITS * abs(matrix)).max() <= 0)
    if widest <= _SIX_DIGITS * largest:
        return True
    # Printed with few decimals, two nearly equal correlations may differ in the last one.
    return largest <= 1 and any(widest < 1.5 / 10**n and _on_grid(matrix, n) for n in (4, 5))


def _on_grid(matrix: Sparse, decimals: int) -> bool:
    return bool(np.array_equal(matrix.data, matrix.data.round(decimals)))


def undirected(matrix: Sparse) -> Sparse:
    """Join each pair by the mean of its two entries, or by the only one that it has."""
    both = matrix.multiply(matrix.T != 0)
    alone = matrix - both
    return sparse.csr_array((alone + alone.T) + (both / 2 + both.T / 2))


class _Asymmetry(NamedTuple):
    pairs: int  # that have an entry either way
    unequal: int
    is_triangle: bool
    is_slight: bool


def _asymmetry(matrix: Sparse) -> _Asymmetry:
    upper, lower = sparse.triu(matrix, 1, format="csr"), sparse.triu(matrix.T, 1, format="csr")
    differences, sizes = abs(upper - lower), abs(upper).maximum(abs(lower))
    is_slight = not differences.nnz or (differences - _SLIGHT * sizes).max() <= 0
    return _Asymmetry(sizes.nnz, differences.nnz, not (upper.nnz and lower.nnz), is_slight)


def warn_of_doubtful_direction(
    matrices: Mapping[Hashable, tuple[Sparse, Sequence[Hashable]]],
) -> None:
    """Warn if matrices, given with their nodes, are not symmetric yet look undirected."""
    found = {name: _asymmetry(matrix) for name, (matrix, _) in matrices.items()}
    skewed = {name: facts for name, facts in found.items() if facts.unequal}
    if not skewed:
        return
    name, first = next(iter(skewed.items()))
    pairs, unequal = (sum(facts[place] for facts in found.values()) for place in (0, 1))
    # One or two arcs fall in one triangle by chance.
    if unequal > 2 and all(facts.is_triangle for facts in skewed.values()):
        warn_of_input(
            f"slice {name!r} has entries in only one triangle of its matrix, and is read as "
            "directed. Pass directed=False to mirror them, or directed=True to keep this reading"
        )
        return
    are_exceptions = 2 * len(skewed) <= len(found) and all(
        facts.unequal <= _SOME_PAIRS * facts.pairs for facts in skewed.values()
    )
    are_few = unequal <= _FEW_PAIRS * pairs or (unequal == 1 and pairs > 1 / _SOME_PAIRS)
    if are_few or are_exceptions or all(facts.is_slight for facts in skewed.values()):
        matrix, nodes = matrices[name]
        differences = abs(matrix - matrix.T).tocoo()
        row, column = (int(ends[differences.data.argmax()]) for ends in differences.coords)
        warn_of_input(
            f"slice {name!r} is nearly symmetric, and is read as directed: {first.unequal:,} of "
            f"its {first.pairs:,} pairs differ, such as ({nodes[row]!r}, {nodes[column]!r}) with "
            f"{matrix[row, column]} one way and {matrix[column, row]} the other. Pass "
            "directed=False to make it undirected, or directed=True to keep this reading"
        )
