"""Checks on the network that a reading gave, which tell when the file may mean something else.

Each check returns a warning that names the option that settles it, or None.
"""

import calendar
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..graph.multislice import MultisliceGraph, stack_of
from ..support.display import counted, preview
from .account import Account
from .numbered_nodes import split_numbers
from .options import Options
from .tables.slices import are_too_many

_NUMBERED_LAYER = re.compile(r"(?i)(.*[\W_])?(layer|relation)[\W_]*\d+")
_PERIODS = {"spring", "summer", "autumn", "fall", "winter"} | {
    name.lower()[:length]
    for name in (*calendar.month_name[1:], *calendar.day_name)
    for length in (3, None)
}
# RSiena's usual codes for missing and for fixed ties, and other marks of missing values.
_CODES = {6: 0, 9: 0, 10: 0, 11: 1, 99: 0, 999: 0, 9999: 0, -9: 0, -99: 0, -999: 0, -9999: 0}
_LARGEST_RATING = 5
_LARGEST_FISHER_Z = 4  # of a correlation of 0.999


class Outcome(NamedTuple):
    """A network, and how it was read."""

    graph: MultisliceGraph
    account: Account
    options: Options
    has_default_coupling: bool


def doubts_about(outcome: Outcome) -> Iterator[str]:
    """Yield what is suspect about a reading."""
    if stack_of(outcome.graph).signals is None:
        yield from filter(None, (check(outcome) for check in _CHECKS))


def _no_edges(outcome: Outcome) -> str | None:
    """A file that lists only nodes is read right, but one whose rows came to nothing is not."""
    graph, account, _, _ = outcome
    stack = stack_of(graph)
    if not stack.adjacency.nnz and account.has_matrices:
        return "its matrices hold no edge"
    if not stack.adjacency.nnz and account.has_columns and account.counts:
        fault = "no edge is left"
    elif account.are_slices_guessed and _n_crossings(graph) > stack.adjacency.nnz:
        fault = "most rows join two different nodes in two layers"
    else:
        return None
    return (
        f"{fault} when {', '.join(account.said['columns'])}; name its columns with "
        "source=, target=, slice= and weight=, each of the last two None if there is none"
        + ", or pass format='layered' to keep this reading"
        * bool(stack.adjacency.nnz)
    )


def _n_crossings(graph: MultisliceGraph) -> int:
    """Count the ordered pairs of different nodes that are coupled."""
    if graph.coupling.kind != "links":
        return 0
    first, second = graph.node_index[np.array(graph.coupling_matrix().nonzero())]
    return int(np.count_nonzero(first != second))


def _a_slice_per_event(outcome: Outcome) -> str | None:
    graph, column = outcome.graph, outcome.account.time_column
    count = len(graph.slices)
    if column is None or count < 20:
        return None
    edges = graph.number_of_edges()
    is_sparse = are_too_many(count, edges) and edges < graph.number_of_node_slices()
    if edges >= 2 * count and not is_sparse:
        return None
    return (
        f"each of its {count:,} times is a slice, with {counted(round(edges / count), 'edge')} on "
        f"average; cut them with window='auto' or a length, or pass slice={column} to keep a "
        "slice for each time"
    )


def _guessed_coupling(outcome: Outcome) -> str | None:
    """Two slices are coupled alike either way. More are in doubt if their names leave it open."""
    names, kind = outcome.graph.slices, outcome.graph.coupling.kind
    if not outcome.has_default_coupling or len(names) < 3:
        return None
    numbers = [name for name in names if isinstance(name, int)]
    is_count = len(numbers) == len(names) and max(numbers) <= 2 * len(names)
    is_open = outcome.account.are_slices_guessed and bool(numbers)
    if kind == "ordinal":
        is_guess = (is_open and is_count) or all(_NUMBERED_LAYER.fullmatch(str(n)) for n in names)
    else:
        is_guess = kind == "categorical" and (
            is_open or {str(n).lower() for n in names} <= _PERIODS
        )
    if not is_guess:
        return None
    return (
        f"its slices {preview(map(repr, names), 4)} may be times or layers, and the {kind} "
        "coupling is a guess; pass coupling='ordinal' if they follow one another in this order, "
        "or coupling='categorical' if they have no order"
    )


def _unused_numbers(outcome: Outcome) -> str | None:
    names = list(outcome.account.possible_weights)
    if not names or outcome.options.weight != "auto":
        return None
    choices = " or ".join(f"weight={name}" for name in names[:6])
    return (
        f"each edge counts 1, but unused numbers may be weights; pass "
        f"{choices} to use them, or weight=None to leave them"
    )


def _split_names(outcome: Outcome) -> str | None:
    pair = outcome.options.node_type is None and split_numbers(stack_of(outcome.graph))
    if not pair:
        return None
    return (
        f"the nodes {pair[0]!r:.40} and {pair[1]!r:.40} are equal as numbers, but are read as two; "
        "pass node_type='number' to join such nodes, or node_type='text' to keep them apart"
    )


def _coded_weights(outcome: Outcome) -> str | None:
    """Codes stand out in a matrix whose other entries are 1, or ratings on a short scale."""
    weights = stack_of(outcome.graph).adjacency.data
    if not outcome.account.has_matrices or outcome.options.recode is not None:
        return None
    ratings = weights[~np.isin(weights, list(_CODES))]
    if len(ratings) == len(weights) or not (ratings == 1).any():
        return None
    if (ratings % 1).any() or np.abs(ratings).max() > _LARGEST_RATING:
        return None
    codes = [code for code in _CODES if (weights == code).any()]
    # Counts also reach 9 or 10, but then leave no wide gap below.
    gap = min(map(abs, codes)) - np.abs(ratings).max()
    if codes == [6] or gap < 5:
        return None
    recoding = ",".join(f"{code}:{_CODES[code]}" for code in codes)
    return (
        f"entries of {preview(map(str, codes))} are read as weights, but may be codes for "
        f"missing or fixed ties, as in RSiena; pass recode='{recoding}' to replace them, or "
        "recode='none'"
    )


def _outsize_diagonal(outcome: Outcome) -> str | None:
    """Fisher's transform turns a correlation of 1, less a rounding error, into about 18."""
    adjacency = stack_of(outcome.graph).adjacency
    if not outcome.account.has_matrices or outcome.options.loops is not None:
        return None
    loops = adjacency.diagonal()
    loops = loops[loops != 0]
    if not len(loops) or loops.min() <= _LARGEST_FISHER_Z:
        return None
    others = adjacency.data[np.abs(adjacency.data) <= _LARGEST_FISHER_Z]
    if len(others) + len(loops) < adjacency.nnz or not (others % 1).any():
        return None
    return (
        f"its diagonal, of about {np.median(loops):.3g}, is kept as loops that outweigh every "
        "edge, as after Fisher's transform; pass loops=False to leave it out, or loops=True"
    )


_CHECKS: tuple[Callable[[Outcome], str | None], ...] = (
    _no_edges,
    _a_slice_per_event,
    _guessed_coupling,
    _unused_numbers,
    _split_names,
    _coded_weights,
    _outsize_diagonal,
)
