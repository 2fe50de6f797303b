"""Nodes whose names differ as text and are equal as numbers, such as 7, 07 and 7.0."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np
from scipy import sparse

from ..graph.coupling_rules import Explicit
from ..graph.stack import Stack, positions_of
from .network import Network
from .tables.cells import as_text

_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?")
_FIRST_SIGNS = "0123456789+-."
_WHOLE = re.compile(r"(?:0|-?[1-9][0-9]*)(?:\.0+)?")


def with_node_type(network: Network, node_type: str | None) -> Network:
    """Return a network whose nodes are named by "text" or by "number".

    By default the names stay, unless they are whole numbers of which some have gained a ".0", as
    in a column from which pandas has dropped missing values.
    """
    stack = network.stack
    if node_type == "text":
        return network._replace(stack=stack.relabelled(nodes=tuple(map(as_text, stack.nodes))))
    if node_type is None and not (
        split_numbers(stack) and all(_WHOLE.fullmatch(str(node)) for node in stack.nodes)
    ):
        return network
    keys = _as_numbers(stack.nodes)
    if all(isinstance(key, Decimal) for key in keys):
        return _merged(network, [_plain(Decimal(str(key))) for key in keys])
    first: dict[Hashable, Hashable] = {}
    return _merged(network, list(map(first.setdefault, keys, stack.nodes)))


def split_numbers(stack: Stack) -> tuple[Hashable, Hashable] | None:
    """Return two nodes that are equal as numbers, unless they are one pair with an edge."""
    if not any(isinstance(node, str) and node[:1] in _FIRST_SIGNS for node in stack.nodes):
        return None
    first: dict[Hashable, int] = {}
    places = enumerate(_as_numbers(stack.nodes))
    pairs = [(first[key], n) for n, key in places if first.setdefault(key, n) != n]
    if not pairs or stack.signals is not None:
        return None
    u, v = pairs[0]
    first_copies, second_copies = (np.flatnonzero(stack.node_index == node) for node in (u, v))
    if len(pairs) == 1 and stack.adjacency[first_copies][:, second_copies].nnz:
        return None
    return stack.nodes[u], stack.nodes[v]


def _as_numbers(nodes: Sequence[Hashable]) -> list[Hashable]:
    return [Decimal(str(node)) if _NUMBER.fullmatch(str(node)) else node for node in nodes]


def _plain(number: Decimal) -> int | float:
    return int(number) if number == number.to_integral_value() else float(number)


def _merged(network: Network, names: list[Hashable]) -> Network:
    """Return a network with new names for its nodes, in which those of one name are one node."""
    stack, coupling = network
    place = positions_of(dict.fromkeys(names))
    if len(place) == len(names):
        return Network(stack.relabelled(nodes=tuple(names)), coupling)
    nodes, width = np.array([place[name] for name in names])[stack.node_index], np.int64(len(place))
    cells, firsts, merged = np.unique(
        stack.slice_index * width + nodes, return_index=True, return_inverse=True
    )
    members = sparse.csr_array((np.ones(len(stack)), (np.arange(len(stack)), merged)))
    if isinstance(coupling, Explicit):
        coupling = Explicit(sparse.csr_array(members.T @ coupling.matrix @ members))
    stack = replace(
        stack,
        nodes=tuple(place),
        node_index=cells % width,
        offsets=np.searchsorted(cells, np.arange(len(stack.slices) + 1) * width),
        adjacency=members.T @ stack.adjacency @ members,
        attributes={name: values[firsts] for name, values in stack.attributes.items()},
    )
    return Network(stack, coupling)
