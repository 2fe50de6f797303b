"""Warning of input that could mean something else."""

import warnings
from collections.abc import Hashable, Iterable
from inspect import currentframe

import numpy as np

from ..support.warning import InputWarning
from .stack import Stack

_OURS = ("nx_multislice", "igraph_adapter")


def warn_of_input(message: str) -> None:
    """Raise an `InputWarning` at the line of the user's own code."""
    frame, level = currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def lookalikes(nodes: Iterable[Hashable]) -> list[tuple[Hashable, str]]:
    """Return the pairs of nodes, such as 7 and "7", that differ only in their type."""
    nodes = list(nodes)
    if len(set(map(type, nodes))) < 2:
        return []
    texts = {node for node in nodes if isinstance(node, str)}
    spellings = ((node, _as_text(node)) for node in nodes if not isinstance(node, str))
    return [(node, text) for node, text in spellings if text in texts]


def _as_text(node: Hashable) -> str | None:
    if isinstance(node, bytes):
        return node.decode(errors="replace")
    try:
        return str(int(node) if isinstance(node, float) and node.is_integer() else node)
    except ValueError:  # Python refuses to write out an enormous int
        return None


def warn_of_unmatched_nodes(stack: Stack, coupling_kind: str) -> None:
    """Warn if the names of nodes seem not to match across slices, which couplings rely on."""
    filled = np.flatnonzero(np.diff(stack.offsets))
    if len(filled) < 2 or coupling_kind == "links":
        return
    if (pairs := lookalikes(stack.nodes)) and not _share_a_slice(stack, pairs):
        node, text = pairs[0]
        warn_of_input(
            f"the nodes {node!r} and {text!r} differ only in type, so they are not matched across "
            "slices. Give all names one type, as with nx.relabel_nodes(G, str), or pass another "
            "node_id=; if they are different nodes, pass coupling=ms.coupling.links(...)"
        )
    elif len(stack.nodes) == len(stack):
        first, second = (stack.node_slices[stack.offsets[s]] for s in filled[:2])
        warn_of_input(
            f"no two slices share a node, so nothing is coupled: slice {first[1]!r} has nodes such "
            f"as {first[0]!r}, and slice {second[1]!r} such as {second[0]!r}. Give each node one "
            "name in all slices, or pass another node_id=; to join different nodes, pass "
            "coupling=ms.coupling.links(...)"
        )


def _share_a_slice(stack: Stack, pairs: list[tuple[Hashable, str]]) -> bool:
    """Tell whether a slice holds both nodes of a pair, which shows that they are two."""
    twin = dict(pairs)
    return any((twin[node], s) in stack.positions for node, s in stack.node_slices if node in twin)
