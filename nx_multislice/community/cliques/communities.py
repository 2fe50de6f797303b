"""Multiplex cliques, and the overlapping communities that percolate through them."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ...cover import Cover, incidence, largest_first
from ...graph.build.graphs import as_multislice
from ...support.checks import check_count
from ...support.display import progress_bar
from ...support.types import GraphLike, Sparse
from .listing import Cliques
from .percolation import Groups, Joints, children
from .search import CliqueSearch, unpack

_MAX_CLIQUES = 10_000_000
_FIRST_BUDGET = 250_000
_PAIRS_PER_VISIT = 10  # comparing this many pairs of cliques costs about as much as finding one


def k_clique_communities(
    M: GraphLike,
    k: int,
    m: int = 1,
    *,
    m_adjacent: int | None = None,
    m_community: int | None = None,
    max_cliques: int = _MAX_CLIQUES,
    max_communities: int = 1_000_000,
    max_memory: float | None = None,
    progress: bool = True,
) -> Cover:
    """Return overlapping communities by multiplex clique percolation.

    A *k-m-clique* is `k` nodes that form a clique in at least `m` slices. Two are adjacent if they
    share ``k - 1`` nodes. A community is a largest connected group of cliques that are all in some
    set of slices, together with the slices that they have in common. Communities overlap, nest,
    and may leave nodes out. Direction, weights, loops and couplings are ignored. On one slice this
    is ``nx.community.k_clique_communities``.

    Parameters
    ----------
    M : MultisliceGraph or graph
    k : int
        The nodes in a clique, at least 2.
    m : int
        The least number of slices that a clique is in.
    m_adjacent : int, optional
        The least number of slices that adjacent cliques share, by default `m`.
    m_community : int, optional
        The least number of slices that all cliques of a community share, by default the lesser of
        `m` and `m_adjacent`.
    max_cliques : int
        The search stops with an error if it has to visit more cliques. It lists the k-cliques or
        the maximal cliques, whichever takes less work.
    max_communities : int
        Percolation stops with an error if it has to examine more candidate communities.
    max_memory : float, optional
        Work that needs more bytes is refused. The default is half the machine's memory.
    progress : bool
        Whether long work shows a progress bar.

    Returns
    -------
    Cover
        The communities, largest first, each with ``nodes`` and ``slices``.

    References
    ----------
    N. Afsarmanesh Tehrani and M. Magnani, "Partial and overlapping community detection in multiplex
    social networks", SocInfo 2018, LNCS 11186, 15.

    Examples
    --------
    >>> M = ms.multiplex({"work": nx.complete_graph("abcd"), "lunch": nx.complete_graph("abc")})
    >>> [(sorted(c.nodes), sorted(c.slices)) for c in ms.k_clique_communities(M, 3)]
    [(['a', 'b', 'c'], ['lunch', 'work']), (['a', 'b', 'c', 'd'], ['work'])]
    """
    M, k, m = as_multislice(M), check_count("k", k, least=2), check_count("m", m)
    m_adjacent = m if m_adjacent is None else check_count("m_adjacent", m_adjacent)
    m_community = (
        min(m, m_adjacent) if m_community is None else check_count("m_community", m_community)
    )
    max_cliques = check_count("max_cliques", max_cliques)
    max_communities = check_count("max_communities", max_communities)

    with progress_bar("clique percolation", None, progress, "clique") as advance:
        search = CliqueSearch(M, k, max(m, m_community), max_memory, advance)
        cliques, joints = _joined_cliques(search, m_adjacent, max_cliques)
        nodes_of = incidence(cliques.starts, cliques.nodes, len(M.nodes))
        nodes, slices, examined, n_entries = [], [], 0, 0
        for groups in _percolate(cliques, joints, m_adjacent, m_community):
            examined += len(groups.slices)
            if examined > max_communities:
                raise _too_many(search, "candidate communities", "max_communities", max_communities)
            wide = np.bitwise_count(groups.slices).sum(axis=1) >= m_community
            members = incidence(groups.starts, groups.cliques, len(cliques.slices))
            nodes.append(members[wide] @ nodes_of)
            slices.append(unpack(groups.slices[wide], len(M.slices)))
            n_entries += nodes[-1].nnz + slices[-1].nnz
            search.reserve(40 * n_entries)
            advance(len(groups.cliques))
    return largest_first(M, sparse.vstack(nodes), sparse.vstack(slices))


def maximal_cliques(
    M: GraphLike,
    k: int = 2,
    m: int = 1,
    *,
    max_cliques: int = _MAX_CLIQUES,
    max_memory: float | None = None,
    progress: bool = True,
) -> Cover:
    """Return the maximal multiplex cliques of at least `k` nodes and `m` slices.

    A clique comes with all slices that hold all its edges. It is maximal if no further node is
    joined to all its members in all those slices. The arguments are those of
    :func:`k_clique_communities`.

    Examples
    --------
    >>> M = ms.multiplex({"work": nx.complete_graph("abc"), "lunch": nx.path_graph("abd")})
    >>> [(sorted(c.nodes), sorted(c.slices)) for c in ms.maximal_cliques(M, m=2)]
    [(['a', 'b'], ['lunch', 'work'])]
    """
    M, k, m = as_multislice(M), check_count("k", k, least=2), check_count("m", m)
    max_cliques = check_count("max_cliques", max_cliques)
    with progress_bar("maximal cliques", None, progress, "clique") as advance:
        search = CliqueSearch(M, k, m, max_memory, advance)
        cliques = search.find(max_cliques, maximal=True)
    if cliques is None:
        raise _too_many(search, "cliques", "max_cliques", max_cliques)
    nodes = incidence(cliques.starts, cliques.nodes, len(M.nodes))
    return largest_first(M, nodes, unpack(cliques.slices, len(M.slices)))


def _too_many(search: CliqueSearch, things: str, argument: str, limit: int) -> ValueError:
    return ValueError(
        f"at k={search.k}, m={search.m} there are too many {things} for the limit of {limit:,}. "
        f"Raise m, try another k, leave out the densest slices, or raise {argument}"
    )


def _joined_cliques(search: CliqueSearch, m_adjacent: int, limit: int) -> tuple[Cliques, Joints]:
    """Return the k-cliques or the maximal cliques: the first to be found on a growing budget."""
    budget, maximal = min(_FIRST_BUDGET, limit), None
    while True:
        if (cliques := search.find(budget, maximal=False)) is not None:
            return cliques, _faces(cliques, search.k)
        # Otherwise the k-cliques within one maximal clique need not be adjacent.
        if maximal is None and m_adjacent <= search.m:
            maximal = search.find(budget, maximal=True)
        if maximal is not None:
            n_pairs = np.square(np.bincount(maximal.nodes), dtype=float).sum() / 2
            if n_pairs <= _PAIRS_PER_VISIT * budget:
                search.reserve(70 * min(n_pairs, len(maximal.slices) ** 2 / 2))
                return maximal, _overlaps(maximal, search.k, len(search.M.nodes))
        if budget == limit:
            raise _too_many(search, "cliques", "max_cliques", limit)
        budget = min(7 * budget, limit)


def _faces(cliques: Cliques, k: int) -> Joints:
    """Join k-cliques by their subsets of k - 1 nodes, which the search lists in one order."""
    nodes, width = cliques.nodes.reshape(-1, k), int(cliques.nodes.max(initial=0)) + 1
    faces = np.zeros(nodes.size, dtype=np.int64)
    for place in range(k - 1):
        if faces.max(initial=0) >= np.iinfo(np.int64).max // width:
            faces = np.unique(faces, return_inverse=True)[1]
        faces = faces * width + nodes[:, place + (np.arange(k) <= place)].ravel()
    if faces.max(initial=0) > len(faces):
        faces = np.unique(faces, return_inverse=True)[1]
    return Joints(cliques.starts, faces)


def _overlaps(cliques: Cliques, k: int, n_nodes: int) -> Joints:
    """Give a joint to each pair of cliques that share at least k - 1 nodes."""
    nodes = incidence(cliques.starts, cliques.nodes, n_nodes).astype(np.int32)
    shared: Sparse = sparse.triu(nodes @ nodes.T >= k - 1, k=1)
    ends = np.column_stack([shared.row, shared.col]).ravel()
    joints = incidence(np.arange(0, len(ends) + 1, 2), ends, nodes.shape[0]).T.tocsr()
    return Joints(joints.indptr.astype(np.int64), joints.indices.astype(np.int64))


def _percolate(
    cliques: Cliques, joints: Joints, m_adjacent: int, m_community: int
) -> Iterator[Groups]:
    """Yield all connected groups in batches, depth first so that few are held at a time."""
    count, n_words = cliques.slices.shape
    everything = Groups(
        np.array([0, count], dtype=np.int64),
        np.arange(count, dtype=np.int32),
        np.zeros((1, n_words), dtype=np.uint64),
        np.zeros(1, dtype=np.int64),
    )
    last_at = np.full(joints.joints.max(initial=0) + 1, -1, dtype=np.int32)
    least, pending = np.array([m_adjacent, m_community]), [(everything, 0)]
    while pending:
        groups, position = pending.pop()
        if position < len(groups.slices):
            found, position = children(groups, position, cliques.slices, joints, last_at, least)
            pending += [(groups, position), (found, 0)]
            yield found
