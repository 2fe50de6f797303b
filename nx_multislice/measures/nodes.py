"""How nodes move between communities."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from ..cover import Cover
from ..graph.coupling_rules import Coupling, Ordinal, as_coupling
from ..graph.multislice import MultisliceGraph, core_of
from ..partition import Partition
from ..support.types import Array, FloatArray, IntArray
from .inputs import check_partition, listed
from .pooling import pooled
from .tallies import peers, steps, tally

if TYPE_CHECKING:
    import pandas as pd


def flexibility(
    partition: Partition | Iterable[Partition], *, coupling: str | Coupling | None = None
) -> dict[Hashable, float]:
    """Return how often each node changes community, as a fraction of its opportunities.

    Under ordinal coupling an opportunity is a step from one slice to the next with the node in
    both. Under categorical coupling it is any pair of slices that hold the node. A node without any
    opportunity gets NaN.

    Parameters
    ----------
    partition : Partition or iterable of Partition
        Several partitions are pooled, as in :func:`allegiance`.
    coupling : str or Coupling, optional
        Which pairs of a node's copies to compare, each pair counting once whatever its weight. By
        default the graph's own, with ordinal coupling taken one step at a time and adaptive
        coupling as categorical. ``ms.coupling.ordinal(bridge_gaps=True)`` compares across absences.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph("ab")] * 4), [[0, 0], [0, 0], [1, 0], [1, 0]])
    >>> ms.measures.flexibility(P)
    {'a': 0.3333333333333333, 'b': 0.0}
    >>> ms.measures.flexibility(P, coupling="categorical")
    {'a': 0.6666666666666666, 'b': 0.0}
    """
    if isinstance(partition, Cover) or not isinstance(partition, Iterable):
        check_partition(partition)
    items = list(pooled(partition))
    counts = np.zeros((2, len(items[0].places)))
    for M, labels, places in items:
        counts[:, places] += _kept_labels(M, labels, coupling)
    kept, chances = counts
    return by_node(items[0].graph, ratio(chances - kept, chances))


def persistence(partition: Partition, *, coupling: str | Coupling | None = None) -> float:
    """Return how often nodes keep their community, as a fraction of all opportunities to change.

    Opportunities and arguments are as for :func:`flexibility`. Without any, the result is NaN.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph("ab")] * 3), [[0, 0], [0, 0], [1, 0]])
    >>> ms.measures.persistence(P)
    0.75
    """
    kept, chances = _kept_labels(check_partition(partition).graph, partition.membership, coupling)
    return float(ratio(kept.sum(), chances.sum()))


def promiscuity(partition: Partition) -> dict[Hashable, float]:
    """Return for each node the share of all communities that it is in at least once.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.path_graph("ab")] * 3), [[0, 1], [2, 1], [3, 1]])
    >>> ms.measures.promiscuity(P)
    {'a': 0.75, 'b': 0.25}
    """
    visited = _communities_visited(check_partition(partition))
    return by_node(partition.graph, visited / len(partition))


def omega_table(partitions: Iterable[Partition]) -> "pd.DataFrame":
    """Return how many communities there are, and how many each node is in, as ω varies.

    Parameters
    ----------
    partitions : iterable of Partition
        Each gives a row, under the ``omega`` that it carries.

    Returns
    -------
    DataFrame
        Sorted by ω. The column ``"communities"`` holds their number, and the columns 1, 2, 3, ...
        the shares of nodes that are in so many communities.

    References
    ----------
    P. J. Mucha et al., Science 328, 876 (2010), Table 1.

    Examples
    --------
    >>> M = ms.multiplex([nx.barbell_graph(3, 0)] * 2)
    >>> table = ms.measures.omega_table(ms.leiden_communities(M, omega=w, seed=0) for w in (0, 1))
    >>> table.loc[1.0].to_dict()
    {'communities': 2.0, 1: 1.0, 2: 0.0}
    """
    import pandas as pd

    items = [check_partition(item, "each of partitions") for item in listed(partitions)]
    items.sort(key=lambda item: item.omega)
    shares = [pd.Series(_communities_visited(item)).value_counts(normalize=True) for item in items]
    table = pd.DataFrame(shares, pd.Index([item.omega for item in items], name="omega"))
    table = table.reindex(columns=range(1, max(table.columns, default=0) + 1)).fillna(0.0)
    table.insert(0, "communities", list(map(len, items)))
    return table


def by_node(M: MultisliceGraph, values: FloatArray) -> dict[Hashable, float]:
    return dict(zip(M.nodes, values.tolist(), strict=True))


def ratio(part: Array, whole: Array) -> FloatArray:
    """Return part / whole, with NaN for 0 / 0."""
    with np.errstate(invalid="ignore"):
        return np.asarray(part / whole, dtype=np.float64)


def _communities_visited(partition: Partition) -> IntArray:
    return np.bincount(tally(partition.graph.node_index, partition.membership)[0])


def _kept_labels(
    M: MultisliceGraph, labels: IntArray, coupling: str | Coupling | None
) -> tuple[Array, Array]:
    """Return for each node the pairs of its copies that share a label, and all compared pairs."""
    rule = M.coupling if coupling is None else as_coupling(coupling)
    if rule.kind == "categorical" or (coupling is None and rule.kind == "adaptive"):
        copies = np.bincount(M.node_index)
        return np.bincount(M.node_index, peers(M.node_index, labels)) / 2, copies * (copies - 1) / 2
    if coupling is None and isinstance(rule, Ordinal):
        first, second = steps(M, rule.bridge_gaps)
    else:
        coupled = M if coupling is None else M.with_coupling(rule)
        first, second = sparse.triu(core_of(coupled).couplings).coords
    own = M.node_index[first] == M.node_index[second]
    nodes, same = M.node_index[first[own]], (labels[first] == labels[second])[own]
    return np.bincount(nodes, same, len(M.nodes)), np.bincount(nodes, None, len(M.nodes))
