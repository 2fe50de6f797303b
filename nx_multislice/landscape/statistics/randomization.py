"""One null network, and which shuffles suit which data."""

import numpy as np

from ...graph.build.graphs import as_multislice
from ...graph.input_warnings import warn_of_input
from ...graph.multislice import MultisliceGraph, stack_of
from ...quality.objective import Objective
from ...support.checks import check_choice
from ...support.seeds import as_generator
from ...support.types import GraphLike, Seed
from .shuffles import SHUFFLES
from .surrogates import SURROGATES, surrogate

_SAMPLED_NODES = 50
_FEWEST_NODES = 5  # among fewer, any small weights pass for correlations
_PRINTED_DIGITS = 0.02  # how far below 0 an eigenvalue may fall, from rounding in a file


def randomize(
    M: GraphLike, shuffle: str = "auto", *, null_model: str = "configuration", seed: Seed = None
) -> MultisliceGraph:
    """Return one null network: `M` with one kind of structure randomised.

    Parameters
    ----------
    M : MultisliceGraph or graph
    shuffle : {"auto", "edges", "histories", "slices", "identities", "phases", "stationary"}
        As for :func:`significance`. The last two need a graph of signals, and return one. The
        others return plain edges.
    null_model : str
        With ``"bipartite"``, edges keep joining the two sides.
    seed : int, NumPy generator or random.Random, optional

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> dict(ms.randomize(G, "edges", seed=0).slice_graph(0).degree) == dict(G.degree)
    True
    """
    M = as_multislice(M)
    shuffle, rng = choose_shuffle(M, shuffle), as_generator(seed)
    if shuffle in SURROGATES:
        return surrogate(M, shuffle, rng)
    return SHUFFLES[shuffle](Objective(M, null_model=null_model), rng).graph


def choose_shuffle(M: MultisliceGraph, shuffle: str) -> str:
    """Return the shuffle that a name stands for, if the graph allows it."""
    check_choice("shuffle", shuffle, ("auto", *SHUFFLES, *SURROGATES))
    has_signals = stack_of(M).signals is not None
    if shuffle in SURROGATES and not has_signals:
        raise ValueError(
            f"shuffle={shuffle!r} randomises signals, and this graph has only edges; "
            "make it with ms.from_timeseries, or read it from a file of signals"
        )
    if shuffle != "auto":
        return shuffle
    return "phases" if has_signals else "histories" if len(M.slices) > 1 else "edges"


def warn_if_invalid(M: MultisliceGraph, shuffle: str) -> None:
    """Warn of a shuffle that destroys what even the correlations of noise have."""
    signals, rewires = stack_of(M).signals, shuffle in ("edges", "histories")
    if signals is None:
        if rewires and _holds_correlations(M):
            warn_of_input(
                "these slices look like correlations, which even for pure noise are more modular "
                "than their shuffled edges, so this p-value is too low. Make the graph from the "
                "signals with ms.from_timeseries, and use shuffle='phases'"
            )
    elif rewires or (shuffle in SHUFFLES and signals.step < signals.window):
        cause = "correlations are transitive" if rewires else "overlapping windows are alike"
        warn_of_input(
            f"shuffle={shuffle!r} calls even pure noise significant, since {cause}. Use "
            "shuffle='phases' to test for structure, or shuffle='stationary' to test for change"
        )


def _holds_correlations(M: MultisliceGraph) -> bool:
    """Tell whether part of the largest slice is a matrix of correlations, or of their Fisher z."""
    stack = stack_of(M)
    span = stack.span(int(np.diff(stack.adjacency.indptr[stack.offsets]).argmax()))
    nodes = span.start + np.flatnonzero(np.diff(stack.adjacency.indptr)[span])[:_SAMPLED_NODES]
    matrix = stack.adjacency[nodes][:, nodes].toarray()
    off = ~np.eye(len(nodes), dtype=bool)
    if len(nodes) < _FEWEST_NODES or M.is_directed() or np.mean(matrix[off] != 0) < 0.9:
        return False
    return len(np.unique(matrix[off])) > 3 and any(
        np.linalg.eigvalsh(np.where(off, each, 1))[0] > -_PRINTED_DIGITS
        for each in ([matrix, np.tanh(matrix)] if matrix.min() < 0 else [matrix])
    )
