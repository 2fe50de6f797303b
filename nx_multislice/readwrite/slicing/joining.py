"""Joining networks of one slice each: files, sheets or matrices."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

from scipy import sparse

from ...graph.inputs.slice_data import SliceData, stack_parts
from ...graph.ordering import in_slice_order
from ...graph.stack import Stack
from ..network import Network
from ..source import Source
from ..tables.cells import first_spellings
from ..tables.slices import has_evident_order


def empty_part(source: Source) -> SliceData:
    return SliceData([], sparse.csr_array((0, 0)), bool(source.options.directed))


def as_part(network: Network, remedy: str = "read it alone") -> SliceData:
    """Return the one slice of a network."""
    stack = network.stack
    if len(stack.slices) > 1:
        raise ValueError(
            f"it has {len(stack.slices)} slices, but is to be one of several; {remedy}"
        )
    attributes = {key: values.tolist() for key, values in stack.attributes.items()}
    return SliceData(stack.nodes_in(0), stack.adjacency, bool(stack.directed[0]), {**attributes})


def stack_matrices(parts: Mapping[Hashable, SliceData], source: Source) -> Stack:
    """Return the stack of matrices, which are directed if they are not symmetric."""
    if source.options.directed is None:
        source.account.say("direction", "by the symmetry of the matrices")
    source.account.has_matrices = True
    if source.one_slice:  # the direction is judged once all are read
        return stack_parts({name: replace(part, is_matrix=False) for name, part in parts.items()})
    if source.options.directed is False:
        pairs = sum((part.adjacency != part.adjacency.T).nnz // 2 for part in parts.values())
        source.account.count(pairs, "pair", "is made symmetric", "are made symmetric")
    return stack_parts(parts, directed=source.options.directed)


def join(parts: Mapping[Hashable, SliceData], source: Source, noun: str) -> Network:
    """Return the network with a slice for each `noun`, whose nodes are matched by name."""
    source.account.say("slices", f"one for each {noun}")
    # A part with only numbers for names must still match those that have other names too.
    if any(isinstance(node, str) for part in parts.values() for node in part.nodes[:1]):
        known: dict[str, str] = {}
        for part in parts.values():
            nodes = first_spellings(map(str, part.nodes), known)
            part.nodes = nodes if len(set(nodes)) == len(nodes) else list(map(str, part.nodes))
    _doubt_labels(parts, source)
    names = list(parts)
    ordered = {name: parts[name] for name in in_slice_order(names)}
    if source.account.has_matrices:
        ordered = {name: replace(part, is_matrix=True) for name, part in ordered.items()}
        stack = stack_matrices(ordered, replace(source, one_slice=False))
    else:
        stack = stack_parts(ordered)
    return Network(stack, "ordinal" if has_evident_order(names) else "categorical")


def _doubt_labels(parts: Mapping[Hashable, SliceData], source: Source) -> None:
    """Programs that number each file's nodes afresh keep the names as labels."""
    if source.options.node_id is not None or source.format not in ("gexf", "graphml"):
        return
    owners: dict[object, Hashable] = {}
    for part in parts.values():
        labels = [str(label) for label in part.attributes.get("label", ())]
        if len(set(labels)) < len(part.nodes):
            return
        for node, label in zip(part.nodes, labels, strict=True):
            if owners.setdefault(label, node) != node:
                source.doubt(
                    f"nodes are matched by their ids, but {label!r:.40} has the ids "
                    f"{owners[label]!r} and {node!r}; pass node_id='label', or node_id='id'"
                )
                return
