"""Modularity in the engine's form: links between node-slices, and charges on channels."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..engine.objective.level import Level, Rows, join_links
from ..graph.coupling_rules import Categorical
from ..graph.multislice import MultisliceGraph, core_of
from ..graph.stack import frozen_csr
from ..support.types import FloatArray, Sparse
from .coefficients import copies_of
from .null_models import null_model_of

_MOST_LINKED_COPIES = 16  # up to here, links between all copies are faster than a channel


class _Bonds(NamedTuple):
    """The unit couplings, in two forms."""

    links: Sparse
    channels: Sparse  # one for each node that has too many copies to link them all


def build_level(
    M: MultisliceGraph, null_model: str, coefficients: FloatArray, omega: float
) -> Level:
    """Return the level of a graph, given the coefficient of each channel of its null model."""
    core, model, size = core_of(M), null_model_of(M, null_model), M.number_of_node_slices()
    bonds = core.derived("bonds", lambda: _bonds(M))
    edges = symmetric_edges(M, null_model)
    charges, masses = model.by_node, model.masses
    attracting = model.negative & (model.weights > 0) & (coefficients < 0)
    if omega > 0 and (n_bonds := bonds.channels.shape[0]):
        charges = core.derived(
            ("bonded charges", null_model),
            lambda: sparse.vstack([model.charges, bonds.channels]).T.tocsr(),
        )
        coefficients = np.append(coefficients, np.full(n_bonds, -omega))
        masses = np.append(masses, np.diff(bonds.channels.indptr))
        attracting = np.append(attracting, np.ones(n_bonds, dtype=np.bool_))
    return Level(
        links=join_links(rows_of(edges), rows_of(bonds.links), omega),
        debts=core.derived(("debts", null_model), lambda: _debts(M, edges)),
        charges=rows_of(charges),
        coefficients=coefficients,
        masses=masses,
        attracting=attracting,
        sizes=np.ones(size, dtype=np.int32),
        pinned=np.zeros(size, dtype=np.bool_),
        min_size=1,
        max_size=size,
        is_bound=False,
        is_signed=bool(attracting.any()),
    )


def symmetric_edges(M: MultisliceGraph, null_model: str) -> Sparse:
    """Return (A + Aᵀ) / 2, read-only, which has the same weight within every community as A."""
    edges = null_model_of(M, null_model).edges
    if not M.is_directed():
        return edges
    key = "symmetric", null_model == "asymmetric"
    return core_of(M).derived(key, lambda: frozen_csr((edges + edges.T) / 2))


def _bonds(M: MultisliceGraph) -> _Bonds:
    core, size = core_of(M), M.number_of_node_slices()
    if core.stored is not None:
        return _Bonds(core.stored, sparse.csr_array((0, size)))
    is_many = np.bincount(M.node_index, minlength=len(M.nodes)) > _MOST_LINKED_COPIES
    # With each copy of the others as a node of its own, only the few get links.
    nodes = np.where(is_many[M.node_index], len(M.nodes) + np.arange(size), M.node_index)
    links = Categorical().build(replace(core.stack, node_index=nodes), size * _MOST_LINKED_COPIES)
    return _Bonds(frozen_csr(links), copies_of(M)[np.flatnonzero(is_many)])


def _debts(M: MultisliceGraph, edges: Sparse) -> FloatArray:
    if not M.signed.any():
        return np.zeros(edges.shape[0])
    negative = sparse.csr_array(
        (np.minimum(edges.data, 0), edges.indices, edges.indptr), edges.shape
    )
    return np.asarray(negative @ np.full(edges.shape[0], -1.0))


def rows_of(matrix: Sparse) -> Rows:
    return Rows(matrix.indptr, matrix.indices, matrix.data)
