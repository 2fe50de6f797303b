"""How well the communities in some windows predict who met whom.

Pairs of nodes are held out, with all their events. Were single events held out, a long talk would
predict itself, and the shortest window would always win.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import minimize_scalar

from ...engine.objective.level import Level, Rows, singletons
from ...engine.objective.problem import Problem
from ...engine.search.iterations import leiden
from ...support.jit import expect_searches
from ...support.rng import new_state
from ...support.types import Array, FloatArray, IntArray

_FOLDS = 5
_ENOUGH = 50_000  # held-out events, after which no further fold is needed
_FORGETTING = 20  # events per node, after which a pair's next event counts in full
_LEAST_WORTH = 1e-3
_LEAST_EVENTS = 1.5  # for each node in each window where it has any
_OMEGA, _ITERATIONS = 1.5, 2


class HeldOutPairs:
    """The events between distinct nodes, dealt by pair into folds."""

    def __init__(self, sources: IntArray, targets: IntArray, moments: Array) -> None:
        self._kept = np.flatnonzero(sources != targets)
        nodes, ends = np.unique([sources[self._kept], targets[self._kept]], return_inverse=True)
        ends, self._n_nodes = np.sort(ends.reshape(2, -1), axis=0), max(len(nodes), 1)
        pairs, self._pair = np.unique(ends[0] * self._n_nodes + ends[1], return_inverse=True)
        self._ends = np.array(np.divmod(pairs, self._n_nodes))
        self._fold = np.random.default_rng(0).permutation(len(pairs)) % _FOLDS
        self._n_folds = min(-(-_FOLDS * _ENOUGH // max(len(self._kept), 1)), _FOLDS, len(pairs))
        self._worth = _novelty(self._pair, moments[self._kept], self._n_nodes)
        self.n_pairs = len(pairs)
        expect_searches(_FOLDS * self._n_folds, len(self._kept))

    def is_too_thin(self, window: IntArray) -> bool:
        """Tell whether nodes have so few events in a window that no narrower one can serve."""
        window = np.unique(window[self._kept], return_inverse=True)[1]
        cells = np.unique(window * self._n_nodes + self._ends[:, self._pair])
        return bool(2 * self._worth.sum() <= _LEAST_EVENTS * len(cells))

    def savings(self, window: IntArray) -> FloatArray:
        """Return the nats saved on each held-out pair, given the window of each event."""
        if not self.n_pairs:
            return np.zeros(0)
        window = np.unique(window[self._kept], return_inverse=True)[1]
        keys, edge = np.unique(window * self.n_pairs + self._pair, return_inverse=True)
        where, pair = np.divmod(keys, self.n_pairs)
        cells, ends = np.unique(where * self._n_nodes + self._ends[:, pair], return_inverse=True)
        ends, (slices, nodes) = ends.reshape(2, -1), np.divmod(cells, self._n_nodes)
        worth, lifts = np.bincount(edge, self._worth), np.ones(len(keys))
        strengths = np.bincount(ends.ravel(), np.tile(worth, 2)).astype(np.float64)
        for fold in range(self._n_folds):
            held = self._fold[pair] == fold
            labels = _communities(ends[:, ~held], worth[~held], slices, nodes)
            chances = _chance_within(labels, slices, strengths)[where[held]]
            together = labels[ends[0, held]] == labels[ends[1, held]]
            lifts[held] = np.divide(together, chances, out=np.ones(len(chances)), where=chances > 0)
        # A fraction of the events falls within communities, and the rest at random.
        fit = minimize_scalar(lambda t: -worth @ np.log1p(t * (lifts - 1)), bounds=(0, 1))
        return np.bincount(pair, worth * np.log1p(fit.x * (lifts - 1))).astype(np.float64)


def _novelty(pair: IntArray, moments: Array, n_nodes: int) -> FloatArray:
    """Return what each event counts: 1, or less if the same pair has only just met."""
    clock = np.searchsorted(np.sort(moments), moments) * 2 / n_nodes  # in events per node
    order, worth = np.lexsort((clock, pair)), np.ones(len(pair))
    again = np.diff(pair[order]) == 0
    worth[order[1:][again]] = np.clip(np.diff(clock[order])[again] / _FORGETTING, _LEAST_WORTH, 1)
    return worth


def _chance_within(labels: IntArray, slices: IntArray, strengths: FloatArray) -> FloatArray:
    """Return for each window the chance that a random event joins two nodes of one community."""
    pieces, piece = np.unique(slices * len(labels) + labels, return_inverse=True)
    selves = np.bincount(piece, strengths**2)
    within = np.where(np.bincount(piece) > 1, np.bincount(piece, strengths) ** 2 - selves, 0)
    pairs = np.bincount(slices, strengths) ** 2 - np.bincount(slices, strengths**2)
    return np.bincount(pieces // len(labels), within) / pairs


def _communities(
    ends: IntArray, weights: FloatArray, slices: IntArray, nodes: IntArray
) -> IntArray:
    """Return labels of high modularity, with each node-slice coupled to its node's next one."""
    size, n_slices, order = len(nodes), int(slices[-1]) + 1, np.argsort(nodes, kind="stable")
    couplings = np.stack([order[:-1], order[1:]])[:, np.diff(nodes[order]) == 0]
    links = sparse.csr_array(
        (
            np.append(weights, np.full(couplings.shape[1], _OMEGA)),
            tuple(np.hstack([ends, couplings])),
        ),
        shape=(size, size),
    )
    links = links + links.T
    strengths = np.bincount(ends.ravel(), np.tile(weights, 2), size).astype(np.float64)
    totals, slices = np.bincount(slices, strengths).astype(np.float64), slices.astype(np.int32)
    level = Level(
        links=Rows(links.indptr.astype(np.int32), links.indices.astype(np.int32), links.data),
        debts=np.zeros(size),
        charges=Rows(singletons(size + 1), slices, strengths),
        coefficients=1 / np.maximum(totals, 1),
        masses=totals,
        attracting=np.zeros(n_slices, dtype=np.bool_),
        sizes=np.ones(size, dtype=np.int32),
        pinned=np.zeros(size, dtype=np.bool_),
        min_size=1,
        max_size=size,
        is_bound=False,
        is_signed=False,
    )
    problem = Problem(
        level,
        slices,
        nodes.astype(np.int32),
        n_slices,
        int(nodes.max()) + 1,
        is_chain=bool((np.diff(slices[couplings], axis=0) == 1).all()),
        has_linear_histories=True,
        channel_slices=np.arange(n_slices),
        channel_kinds=np.zeros(n_slices, dtype=np.int64),
    )
    start = singletons(size)
    return [start, *leiden(problem, start, new_state(0), _ITERATIONS)][-1]
