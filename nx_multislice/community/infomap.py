"""Multiplex Infomap, through the optional `infomap` package."""

import warnings
from typing import Any

import numpy as np
from scipy import sparse

from ..graph.build.graphs import as_multislice
from ..graph.multislice import MultisliceGraph, stack_of
from ..partition import Partition, partition_of
from ..quality.objective import Objective
from ..support.checks import check_count, check_number
from ..support.seeds import as_generator
from ..support.types import FloatArray, GraphLike, IntArray, Seed, Sparse
from ..support.warning import InputWarning

_COLLAPSED = 0.95  # the share of the linked node-slices in one community


def infomap_communities(
    M: GraphLike,
    *,
    relax_rate: float | None = None,
    relax_limit: int | None = None,
    omega: float | None = None,
    seed: Seed = None,
    n_runs: int = 10,
) -> Partition:
    """Return the two-level partition that best compresses a random walk, by Infomap.

    This needs the ``infomap`` package: ``pip install "nx-multislice[infomap]"``. A node-slice that
    the walk cannot reach or leave is a community of its own.

    Parameters
    ----------
    M : MultisliceGraph or graph
        Slices without negative weights. They may be directed.
    relax_rate : float, optional
        The probability that the walker may follow the node's edges in any slice, not just the
        current one. The default is 0.15. The couplings of `M` are not used then.
    relax_limit : int, optional
        How many slices away, in either direction, such a step may go. Use it for slices in time.
    omega : float, optional
        If given, the walker moves between slices along the couplings of `M`, at this strength,
        instead of by `relax_rate`.
    seed : int, generator or None
    n_runs : int
        The number of runs, of which the one with the shortest code is kept. A single run can miss
        even clear groups.

    Warns
    -----
    InputWarning
        If nearly all of several slices become one community. Steps between slices can blur groups
        that each slice shows by itself.

    References
    ----------
    M. De Domenico, A. Lancichinetti, A. Arenas and M. Rosvall, "Identifying modular flows on
    multilayer networks reveals highly overlapping organization in interconnected systems",
    Phys. Rev. X 5, 011027 (2015).

    Examples
    --------
    >>> ms.infomap_communities(ms.multiplex([nx.barbell_graph(4, 0)] * 2), seed=1).slice(0)
    [{0, 1, 2, 3}, {4, 5, 6, 7}]
    """
    try:
        import infomap
    except ImportError as error:
        raise ImportError(
            'infomap_communities needs the infomap package: pip install "nx-multislice[infomap]"'
        ) from error

    M = as_multislice(M)
    if M.signed.any():
        raise ValueError(
            f"Infomap cannot walk on the negative weights of slice {M.slices[M.signed.argmax()]!r};"
            " remove the negative edges first"
        )
    options = infomap.Options(
        two_level=True,
        flow_model="directed" if M.is_directed() else "undirected",
        seed=int(as_generator(seed).integers(1, 2**31)),
        num_trials=check_count("n_runs", n_runs),
        **_relaxation(relax_rate, relax_limit, omega),
    )
    links, network = _links(M, M.supra_adjacency(omega or 0)), infomap.Network()
    labels = np.arange(M.number_of_node_slices())
    if len(links):
        if omega is None:
            network.add_multilayer_intra_links(links[:, [0, 1, 3, 4]])
        else:
            network.add_multilayer_links(links)
        for state in infomap.run(network, options=options).nodes(states=True):
            place = stack_of(M).positions.get((M.nodes[state.node_id], M.slices[state.layer_id]))
            if place is not None:
                labels[place] = len(labels) + state.module_id
        _warn_of_collapse(M, labels[np.diff(stack_of(M).adjacency.indptr) > 0])
    return partition_of(Objective(M, omega=1 if omega is None else omega), labels)


def _warn_of_collapse(M: MultisliceGraph, labels: IntArray) -> None:
    if len(M.slices) > 1 and len(labels) and np.bincount(labels).max() >= _COLLAPSED * len(labels):
        warnings.warn(
            "Infomap put nearly all node-slices in one community, which need not mean that there "
            "are no groups; lower relax_rate or omega, run it on each slice, or use "
            "infer_communities",
            InputWarning,
            stacklevel=3,
        )


def _relaxation(rate: float | None, limit: int | None, omega: float | None) -> dict[str, Any]:
    if omega is not None:
        if rate is not None or limit is not None:
            raise ValueError("give omega, or relax_rate and relax_limit, but not both")
        return {}
    if rate is not None and check_number("relax_rate", rate) > 1:
        raise ValueError(f"relax_rate must be from 0 to 1, not {rate}")
    reach = -1 if limit is None else check_count("relax_limit", limit, least=0)
    return {
        "multilayer_relax_rate": 0.15 if rate is None else float(rate),
        "multilayer_relax_limit": reach,
    }


def _links(M: MultisliceGraph, matrix: Sparse) -> FloatArray:
    """Return rows of slice, node, slice, node and weight, with each undirected edge once."""
    links = matrix.tocoo() if M.is_directed() else sparse.triu(matrix)
    ends = [index[end] for end in (links.row, links.col) for index in (M.slice_index, M.node_index)]
    doubled = (links.row == links.col) & ~M.directed[M.slice_index[links.row]]
    return np.column_stack([*ends, np.where(doubled, links.data / 2, links.data)])
