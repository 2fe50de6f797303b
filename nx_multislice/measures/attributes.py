"""Who is in a community: which values of a node attribute it has more of than chance gives."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..graph.membership import MISSING, unwrapped
from ..graph.multislice import stack_of
from ..partition import Partition, name_column
from ..support.checks import check_memory
from ..support.types import IntArray
from .inputs import check_partition, read_groups
from .tallies import pieces, tally

if TYPE_CHECKING:
    import pandas as pd

_BYTES_PER_ROW = 200


def enrichment(
    partition: Partition, attribute: Any, *, max_memory: float | None = None
) -> "pd.DataFrame":
    """Test each community for having more nodes with each value of an attribute than by chance.

    A node counts once, however many slices it is in. It is a member of a community if that is its
    most frequent label in the slices where the community occurs. The members are compared with all
    nodes of those slices by the hypergeometric test, which is Fisher's one-sided test.

    Parameters
    ----------
    partition : Partition
    attribute : str, dict by node, Series, list of sets, or a value for each node
        Usually the name of a node attribute. Nodes without a value are left out. A node whose
        value changes counts with the one that it has most in those slices.
    max_memory : float, optional
        The bytes that the table may take, by default half the machine's memory.

    Returns
    -------
    DataFrame
        A row for each ``community`` and ``value``, with the members ``observed`` and ``expected``
        to have it, the ``p_value``, and the ``q_value`` of Benjamini and Hochberg over all rows.
        Of the rows with a q of at most 0.05, at most 5% are expected to be false discoveries.

    Examples
    --------
    >>> P = ms.Partition(ms.temporal([nx.barbell_graph(4, 0)] * 3), [[0] * 4 + [1] * 4] * 3)
    >>> ms.measures.enrichment(P, list("aaaabbbb")).round(3)
       community value  observed  expected  p_value  q_value
    0          0     a         4       2.0    0.014    0.029
    1          0     b         0       2.0    1.000    1.000
    2          1     a         0       2.0    1.000    1.000
    3          1     b         4       2.0    0.014    0.029
    """
    import pandas as pd
    from scipy.stats import false_discovery_control, hypergeom

    partition = check_partition(unwrapped(partition))
    codes, values = read_groups(partition.graph, attribute)
    work = f"testing {len(partition):,} communities for {len(values):,} values"
    check_memory(_BYTES_PER_ROW * len(partition) * len(values), work, max_memory)
    observed, present = _count_nodes(partition, codes, len(values))
    members, nodes = observed.sum(axis=1, keepdims=True), present.sum(axis=1, keepdims=True)
    nodes = np.maximum(nodes, 1)
    p_values = np.minimum(hypergeom.sf(observed - 1, nodes, present, members), 1).ravel()
    community, value = np.divmod(np.arange(observed.size), len(values))
    return pd.DataFrame(
        {
            "community": community,
            "value": name_column(values, value),
            "observed": observed.ravel(),
            "expected": (members * present / nodes).ravel(),
            "p_value": p_values,
            "q_value": np.atleast_1d(false_discovery_control(p_values)),
        }
    )


def _count_nodes(partition: Partition, codes: IntArray, n_values: int) -> IntArray:
    """Return two tables of communities × values: of members, and of all nodes in their slices."""
    stack, parts = stack_of(partition.graph), pieces(partition)
    order = np.argsort(parts.community, kind="stable")
    lives = np.split(parts.slice[order], np.cumsum(np.bincount(parts.community))[:-1])
    contemporaries: dict[tuple[int, ...], list[int]] = {}
    for community, slices in enumerate(lives):
        contemporaries.setdefault(tuple(slices.tolist()), []).append(community)
    counts = np.zeros((2, len(partition), n_values), dtype=np.int64)
    for life, communities in contemporaries.items():
        held = np.concatenate([np.arange(*stack.offsets[s : s + 2]) for s in life])
        held = held[codes[held] != MISSING]
        nodes = stack.node_index[held]
        label, value = _most_held(nodes, partition.membership[held]), _most_held(nodes, codes[held])
        is_member = np.isin(label, communities)
        np.add.at(counts[0], (label[is_member], value[is_member]), 1)
        counts[1, communities] = np.bincount(value, minlength=n_values)
    return counts


def _most_held(nodes: IntArray, keys: IntArray) -> IntArray:
    """Return for each node, in order, the key that it has most often, and of equals the lowest."""
    node, key, count = tally(nodes, keys)
    order = np.lexsort((-count, node))
    return key[order][np.unique(node[order], return_index=True)[1]]
