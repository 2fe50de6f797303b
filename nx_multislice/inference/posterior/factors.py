"""A graph in the form that belief propagation takes."""

import numpy as np
from scipy import sparse

from ...graph.coupling_rules import Categorical
from ...graph.multislice import MultisliceGraph, stack_of
from ...model.likelihoods import Likelihood
from ...model.likelihoods.edges import EdgeLikelihood
from ...model.priors import coupled_pairs
from ...support.types import IntArray
from .propagation import Factors

_MOST_DENSITY = 0.3  # belief propagation takes the neighbours of a node to be independent


def factors_of(likelihood: Likelihood) -> Factors | None:
    """Return the edges and the forest, or None unless the data are sparse edges."""
    if not isinstance(likelihood, EdgeLikelihood):
        return None
    M, null = likelihood.graph, likelihood.null
    if np.average(null.n_edges / null.n_pairs, weights=null.n_edges) > _MOST_DENSITY:
        return None
    x, y, edges = null.x * null.scales[M.slice_index], null.y, stack_of(M).adjacency.copy()
    edges.data = np.arange(edges.nnz, dtype=np.float64)
    reverse = sparse.csr_array(edges.T).data.astype(np.int64)

    parents = _parents(M)
    roots = (0, len(parents) - len(x))
    copying = np.flatnonzero(parents >= 0)
    return Factors(
        indptr=np.pad(edges.indptr.astype(np.int64), roots, mode="edge"),
        reverse=reverse,
        charges=np.column_stack([np.pad(x, roots), np.pad(y, roots)]),
        slices=np.pad(M.slice_index.astype(np.int64), roots),
        parents=parents,
        child_bounds=np.append(0, np.bincount(parents[copying], minlength=len(parents)).cumsum()),
        children=copying[np.argsort(parents[copying], kind="stable")],
    )


def _parents(M: MultisliceGraph) -> IntArray:
    """Return the heaviest source of each node-slice, or in a multiplex a root for each node."""
    size = M.number_of_node_slices()
    if isinstance(M.coupling, Categorical) and M.number_of_couplings():
        return np.append(M.node_index.astype(np.int64) + size, np.full(len(M.nodes), -1))
    later, earlier, weights = coupled_pairs(M)
    order = np.lexsort((-earlier, -weights, later))
    first = order[np.unique(later[order], return_index=True)[1]]
    parents = np.full(size, -1, dtype=np.int64)
    parents[later[first]] = earlier[first]
    return parents
