"""Keeping the ids of communities from one partition, or one slice, to the next."""

import math
from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import count
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from ..graph.input_warnings import warn_of_input
from ..graph.membership import MISSING, label_codes, unwrapped
from ..graph.multislice import MultisliceGraph
from ..graph.type_checks import is_instance
from ..partition import Partition
from ..support.types import IntArray, NodeSlice
from .inputs import check_partition
from .names import best_partners, keep_names


class CarriedLabels(dict[NodeSlice, Any]):
    """Ids by node-slice, which remember the ids of communities that have died."""

    next_id = 0


def carry_labels(partition: Partition, previous: Any = "slices") -> dict[NodeSlice, Any]:
    """Return for each node-slice the id of its community, keeping the ids of `previous`.

    Use this to follow communities from one result to the next, whose own numbers are unrelated.
    Communities are paired one to one with earlier ones, so that as many node-slices as possible
    keep their id. Where that leaves a choice, as when the two share no slice, as many nodes as
    possible keep the id that they had last. A community without a partner gets a number that no
    earlier one had.

    Without `previous`, ids are carried from slice to slice within the partition. That is for
    communities that were found in each slice separately. Each slice keeps its groups, and a group
    takes the id that its members had before, if they overlap beyond chance, even after a break.

    Parameters
    ----------
    partition : Partition
    previous : Partition, dict by node-slice, list of sets of node-slices, or None, optional
        The earlier communities, whose nodes and slices may be others. Pass the last result of
        this function to keep the ids through many updates. A dict's ids may be any labels.
        With None, all ids are new.

    Examples
    --------
    >>> before = ms.Partition(nx.path_graph("abcd"), [0, 0, 1, 1])
    >>> after = ms.Partition(nx.path_graph("xabcd"), [0, 1, 1, 2, 2])
    >>> ms.measures.carry_labels(after, before)
    {('x', 0): 2, ('a', 0): 0, ('b', 0): 0, ('c', 0): 1, ('d', 0): 1}
    >>> apart = ms.Partition(ms.temporal([nx.path_graph(4)] * 2), [[0, 0, 1, 1], [1, 1, 0, 0]])
    >>> list(ms.measures.carry_labels(apart).values())
    [0, 0, 1, 1, 0, 0, 1, 1]
    """
    M, labels = check_partition(unwrapped(partition)).graph, unwrapped(partition).membership
    if isinstance(previous, str) and previous == "slices":
        labels, previous = keep_names(M, labels, are_matched=False), None
    earlier = _read_previous(previous)
    values = list(earlier.values())
    codes = label_codes(values)
    id_of = dict(zip(codes.tolist(), values, strict=True))
    shared, latest = _earlier_codes(M, dict(zip(earlier, codes.tolist(), strict=True)))
    if earlier and (latest == MISSING).all():
        warn_of_input(
            f"previous has no node in common with this partition (it has {next(iter(earlier))!r}), "
            "so all ids are new. If that is meant, pass previous=None"
        )

    used: list[Any] = [x for x in id_of.values() if isinstance(x, Real) and math.isfinite(x)]
    numbers = [int(x) + 1 for x in used]
    fresh = count(max([getattr(previous, "next_id", 0), *numbers]))
    partners = _partners(labels, shared, latest).tolist()
    ids = [next(fresh) if partner == MISSING else id_of[partner] for partner in partners]
    carried = CarriedLabels(zip(M.node_slices, map(ids.__getitem__, labels.tolist()), strict=True))
    carried.next_id = next(fresh)
    return carried


def _read_previous(previous: Any) -> Mapping[Any, Any]:
    previous = unwrapped(previous)
    if previous is None:
        return {}
    if isinstance(previous, Partition):
        return dict(zip(previous.graph.node_slices, previous.membership.tolist(), strict=True))
    if is_instance(previous, "pandas", "Series"):
        return dict(previous.items())
    if isinstance(previous, Mapping):
        return previous
    groups = list(previous) if isinstance(previous, Iterable) else [previous]
    if not all(isinstance(group, Set) for group in groups):
        raise TypeError(
            "previous must be a Partition, a dict by node-slice or sets of node-slices, not "
            f"{type(previous).__name__}; ms.Partition(M, communities) reads every other form"
        )
    return {member: number for number, group in enumerate(groups) for member in group}


def _earlier_codes(M: MultisliceGraph, codes: dict[Any, int]) -> tuple[IntArray, IntArray]:
    """Return for each node-slice its own earlier label, and the last that its node had."""
    nodes = set(M.nodes)
    are_pairs = all(isinstance(key, tuple) and len(key) == 2 for key in codes)
    last: dict[Hashable, int] = codes  # a dict by plain node
    if are_pairs and sum(key[0] in nodes for key in codes) >= sum(key in nodes for key in codes):
        keys = list(codes)
        if all(isinstance(key[1], Real) or hasattr(key[1], "year") for key in keys):
            keys.sort(key=lambda key: key[1])
        last = {key[0]: codes[key] for key in keys if codes[key] != MISSING}
    shared = np.array([codes.get(key, MISSING) for key in M.node_slices], dtype=np.int64)
    latest = np.array([last.get(node, MISSING) for node in M.nodes], dtype=np.int64)
    return shared, latest[M.node_index]


def _partners(labels: IntArray, shared: IntArray, latest: IntArray) -> IntArray:
    """Return each community's earlier partner, or `MISSING`, by a matching of greatest overlap."""
    earlier = np.where(shared == MISSING, latest, shared)
    known = earlier != MISSING
    n_new, n_old = int(labels.max(initial=-1)) + 1, int(earlier.max(initial=-1)) + 1
    if not n_old:
        return np.full(n_new, MISSING)
    # One shared node-slice outweighs all that is known by nodes alone.
    votes = np.where(shared == MISSING, 1.0, len(labels) + 1.0)[known]
    overlaps = sparse.csr_array((votes, (labels[known], earlier[known])), shape=(n_new, n_old))
    return best_partners(overlaps)
