"""Comparing slices by their edges, since coupled labels agree whether or not the slices do."""

from functools import partial

import numpy as np

from ...graph.build.graphs import as_multislice
from ...graph.membership import MISSING, canonical
from ...graph.multislice import MultisliceGraph, graph_from_stack, stack_of
from ...graph.stack import Stack
from ...model import description_length
from ...support.checks import check_memory
from ...support.display import progress_bar
from ...support.seeds import as_entropy
from ...support.types import BoolArray, FloatArray, GraphLike, IntArray, Seed
from .changes import are_abrupt, merged_strata
from .result import NO_STATE, SliceComparison
from .scorer import Scorer
from .states import States, find_states

_BYTES_PER_PAIR, _BYTES_PER_LABEL = 80, 24
_DISSOLVED = 4  # standard deviations by which a slice falls short of the communities before it


def compare_slices(
    M: GraphLike, *, seed: Seed = None, max_memory: float | None = None, progress: bool = True
) -> SliceComparison:
    """Return which slices have the same communities, and when the communities change.

    Two slices are similar if the communities of each describe the edges of the other. Slices that
    one partition describes form a *state*, and a new state must save more than its labels cost. If
    the slices are ordered, an abrupt passage from one state to another is a *change point*. Steady
    drift is none, and stays within one state.

    Parameters
    ----------
    M : MultisliceGraph or graph
        Slices may be weighted, signed or directed, or hold correlations. They count as ordered if
        their coupling is ordinal; couplings play no other part.
    seed : int, NumPy generator or random.Random, optional
        One seed gives one result.
    max_memory : float, optional
        The bytes that the tables may take, by default half the machine's memory.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Returns
    -------
    SliceComparison
        With ``similarity``, ``states`` and ``change_points``.

    Examples
    --------
    >>> a = nx.ring_of_cliques(4, 6)
    >>> b = nx.relabel_nodes(a, {node: node % 6 * 4 + node // 6 for node in a})
    >>> S = ms.compare_slices(ms.temporal([a, a, b, b, a]), seed=0)
    >>> S.states, S.change_points
    ({0: 0, 1: 0, 2: 1, 3: 1, 4: 0}, [2, 4])
    >>> S.similarity.loc[0].round(1).tolist()
    [1.0, 1.0, 0.0, 0.0, 1.0]
    """
    M, entropy = as_multislice(M), as_entropy(seed)
    count = len(M.slices)
    if not M.number_of_node_slices():
        raise ValueError("this graph has no nodes, so its slices have no communities to compare")
    needed = count * (_BYTES_PER_PAIR * count + _BYTES_PER_LABEL * len(M.nodes))
    check_memory(needed, f"comparing {count:,} slices of {len(M.nodes):,} nodes", max_memory)
    is_ordered = M.coupling.kind == "ordinal"
    with progress_bar("comparing", None, progress, unit=" steps") as advance:
        scorer = Scorer(M, entropy, advance)
        own = scorer.fit(list(np.arange(count)[:, None]))
        found = find_states(scorer, own, is_ordered, partial(_is_real, M, scorer))
        similarity, held = _similarity(scorer, own, found), found.of_slice != NO_STATE
        states, changes = _periods(scorer, own, found) if is_ordered else (found.of_slice, [])
    if not is_ordered:
        pairs = np.ix_(held, held)
        states[held] = merged_strata(similarity[pairs], scorer.common[pairs], states[held])
    states[held] = canonical(states[held])
    return SliceComparison(M, similarity, states, changes)


def _is_real(M: MultisliceGraph, scorer: Scorer, row: IntArray, slices: IntArray) -> bool:
    """Ask the full model about a state, since repeated edges can pass for communities."""
    if scorer.counts_samples[slices].all():  # each sample of the signals has counted only once
        return bool(len(slices))
    stack = stack_of(M)
    kept = np.concatenate([np.arange(*stack.offsets[s : s + 2]) for s in slices])
    kept = kept[row[stack.node_index[kept]] != MISSING]
    nodes, node_index = np.unique(stack.node_index[kept], return_inverse=True)
    part = Stack(
        tuple(nodes.tolist()),
        tuple(slices.tolist()),
        node_index,
        np.append(np.searchsorted(kept, stack.offsets[slices]), len(kept)),
        stack.adjacency[kept][:, kept],
        stack.directed[slices],
    )
    labels = row[stack.node_index[kept]]
    return description_length(graph_from_stack(part, "categorical"), labels) < 0


def _similarity(scorer: Scorer, own: IntArray, states: States) -> FloatArray:
    """Return what each slice's communities save on each other's edges, as a share of its own.

    A slice's communities are those of its state, unless its own pay for how they differ.
    """
    slices = np.flatnonzero(states.of_slice != NO_STATE)
    shared = states.rows[states.of_slice[slices]]
    gains = scorer.savings(own, slices, slices) - states.saved()[slices]
    differs = gains > _correction_costs(own[slices], shared)
    choice = np.where(differs, slices, len(own) + states.of_slice[slices])
    rows, (used, which) = np.vstack([own, states.rows]), np.unique(choice, return_inverse=True)
    shares = np.zeros((len(own), len(own)))
    is_whole = (rows[used] != MISSING).all(axis=1)
    # Rows that know every node all leave a slice whole, so one stands for them.
    among, spread = np.unique(
        np.where(is_whole, used[is_whole][:1].sum(), used), return_inverse=True
    )
    for number, mine in zip(slices.tolist(), choice.tolist(), strict=True):
        theirs, ours = (
            scorer.savings(rows, number, used, mine),
            scorer.savings(rows, number, mine, among),
        )
        # A few edges between the nodes that two slices share can agree by chance.
        least = np.log1p(scorer.observations[number]) / 2
        shares[number, slices] = (theirs / np.maximum(ours[spread], np.maximum(theirs, least)))[
            which
        ]
    similarity: FloatArray = (scorer.common > 0) * (shares + shares.T) / 2
    np.fill_diagonal(similarity, 1)
    return similarity


def _correction_costs(rows: IntArray, given: IntArray) -> FloatArray:
    """Return the nats that state each partition to someone who knows the one in `given`."""
    owner, node = np.nonzero(rows != MISSING)
    known = canonical(owner * (rows.shape[1] + 1) + given[owner, node] + 1)
    both = canonical(known.astype(np.int64) * rows.shape[1] + rows[owner, node])
    chances = np.bincount(both)[both] / np.bincount(known)[known]
    return np.bincount(owner, -np.log(chances), len(rows)).astype(np.float64)


def _periods(scorer: Scorer, own: IntArray, found: States) -> tuple[IntArray, list[int]]:
    """Return the states of ordered slices once drift is merged, and where new periods begin."""
    slices = np.flatnonzero(found.of_slice != NO_STATE)
    states = found.of_slice.copy()
    if not len(slices):
        return states, []
    abrupt = are_abrupt(scorer, own, slices, states[slices])
    merged: dict[int, int] = {}
    current = NO_STATE
    for place, number in enumerate(slices.tolist()):
        state = int(found.of_slice[number])
        if abrupt[place] or not place:
            current = merged.get(state, state)
        states[number] = current
        merged.setdefault(state, current)
    # A slice that is too small to show communities neither ends a period nor begins one.
    telling = np.flatnonzero((states != NO_STATE) | _have_dissolved(scorer, found, slices))
    begins = np.diff(states[telling]) != 0
    return states, np.union1d(telling[1:][begins], slices[abrupt]).tolist()


def _have_dissolved(scorer: Scorer, states: States, held: IntArray) -> BoolArray:
    """Tell which slices have edges enough to show the communities before them, and do not."""
    every = np.arange(scorer.n_slices)
    last = held[np.maximum(np.searchsorted(held, every) - 1, 0)]
    rates = states.saved()[last] / scorer.observations[last]
    saved = states.savings[every, states.of_slice[last]]
    return np.asarray(np.sqrt(2 * rates * scorer.observations) - np.sqrt(2 * saved) > _DISSOLVED)
