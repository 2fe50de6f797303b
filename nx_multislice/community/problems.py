"""Telling the engine how the node-slices of a graph line up."""

import numpy as np

from ..engine.objective.problem import Problem
from ..graph.multislice import MultisliceGraph, core_of, stack_of
from ..graph.stack import entry_rows
from ..quality.levels import build_level
from ..quality.null_models import null_model_of
from ..quality.objective import Objective
from ..support.jit import expect_searches
from ..support.types import IntArray


def problem_of(objective: Objective) -> Problem:
    """Return an objective as the engine searches it. Infinite couplings are left out."""
    M, name = objective.graph, objective.null_model
    model = null_model_of(M, name)
    return Problem(
        build_level(M, name, objective.coefficients(), objective.counted_omega),
        M.slice_index.copy(),
        M.node_index.copy(),
        len(M.slices),
        len(M.nodes),
        *core_of(M).derived("shape of couplings", lambda: _shape(M)),
        model.slice_index,
        model.kinds,
    )


def expect_runs(M: MultisliceGraph, n_runs: int) -> None:
    """Have the kernels compiled at once if so many runs are no small work."""
    expect_searches(n_runs, M.number_of_node_slices() + stack_of(M).adjacency.nnz // 2)


def coupled_sets(M: MultisliceGraph) -> IntArray:
    """Number the sets of node-slices that chains of couplings join."""
    from scipy.sparse.csgraph import connected_components

    if (couplings := core_of(M).stored) is None:
        return M.node_index
    sets: IntArray = connected_components(couplings.copy(), directed=False)[1]
    return sets


def _shape(M: MultisliceGraph) -> tuple[bool, bool]:
    """Tell whether only neighbouring slices are coupled, and only a node's consecutive copies."""
    if (couplings := core_of(M).stored) is None:
        return len(M.slices) <= 2, len(M.slices) <= 2
    first, second = entry_rows(couplings), couplings.indices
    rank = np.empty(len(M.node_index), dtype=np.int64)
    rank[np.argsort(M.node_index, kind="stable")] = np.arange(len(rank))
    in_line = (M.node_index[first] == M.node_index[second]) & (rank[first] - rank[second] <= 1)
    return bool((M.slice_index[first] - M.slice_index[second] <= 1).all()), bool(in_line.all())
