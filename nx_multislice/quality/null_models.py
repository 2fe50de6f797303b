"""Every null model as charges on channels.

A null model is ``P[a, b] = sum over channels c of weight[c] * charge[c, a] * charge[c, b]``, once
made symmetric, which leaves modularity as it is. A product of two different vectors takes two
channels, since ``x * y = ((x + y) / 2) ** 2 - ((x - y) / 2) ** 2``.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ..graph.multislice import MultisliceGraph, core_of, stack_of
from ..graph.stack import Stack, entry_rows, frozen_csr
from ..support.checks import check_choice
from ..support.types import BoolArray, FloatArray, IntArray, Sparse

NULL_MODELS = ("configuration", "bipartite", "uniform", "asymmetric")
_MOST_WEIGHT = 1e300
_SAFE_EXPONENT = 300  # beyond 2 ** ±300, the square of a total charge nears the ends of a float


@dataclass(frozen=True, eq=False)
class NullModel:
    """The channels of a null model. Each lies within one slice."""

    edges: Sparse  # the adjacency matrix as this model counts it
    edge_weight: float  # the part of 2μ that the edges make
    charges: Sparse  # channels × node-slices
    weights: FloatArray  # at resolution 1, with the slice's own factor
    slice_index: IntArray
    kinds: IntArray  # channels of one kind play the same part in different slices
    negative: BoolArray  # whether the channel models negative weights, and so is subtracted

    @cached_property
    def by_node(self) -> Sparse:
        return self.charges.T.tocsr(copy=True)

    @cached_property
    def masses(self) -> FloatArray:
        return np.asarray(abs(self.charges).sum(axis=1), dtype=np.float64)


def null_model_of(M: MultisliceGraph, name: str) -> NullModel:
    """Return the named null model of a graph."""
    check_choice("null_model", name, NULL_MODELS)
    return core_of(M).derived(("null model", name), lambda: _build(M, name))


def check_null_model(M: MultisliceGraph, name: str) -> None:
    """Refuse a null model that a graph does not fit, without computing correlations of signals."""
    if stack_of(M).signals is None or name != "configuration":
        null_model_of(M, name)


def _build(M: MultisliceGraph, name: str) -> NullModel:
    stack = stack_of(M)
    with np.errstate(over="ignore"):
        edges, edge_weight = stack.adjacency, float(np.abs(stack.adjacency.data).sum())
    if edge_weight > _MOST_WEIGHT:
        raise ValueError(
            f"the weights add up to over {_MOST_WEIGHT:g}, more than can be computed with; divide "
            "them, and omega, by one factor"
        )
    if name == "asymmetric" and stack.signed.any():
        # Scaling a slice's negative weights scales their null model alike.
        edges, edge_weight = _discounted(stack), float(np.maximum(edges.data, 0).sum())
        stack = replace(stack, adjacency=edges)
        edges = stack.adjacency
    blocks, weights, slices, negative = [], [], [], []
    for charges, slice_weights, is_negative in _families(stack, name):
        block = sparse.csr_array(
            (charges.copy(), np.arange(len(stack)), stack.offsets.copy()),
            shape=(len(stack.slices), len(stack)),
        )
        block.eliminate_zeros()
        used = np.flatnonzero(np.diff(block.indptr))
        blocks.append(block[used])
        weights.append((slice_weights * M.slice_resolutions)[used])
        slices.append(used)
        negative.append(np.full(len(used), is_negative))
    charges, factors = sparse.vstack(blocks, format="csr"), np.concatenate(weights)
    exponents = np.frexp(abs(charges).sum(axis=1))[1]
    exponents[np.abs(exponents) < _SAFE_EXPONENT] = 0
    charges.data = np.ldexp(charges.data, -exponents[entry_rows(charges)])
    return NullModel(
        edges,
        edge_weight,
        frozen_csr(charges),
        np.ldexp(factors, 2 * exponents),
        np.concatenate(slices),
        np.repeat(np.arange(len(slices)), list(map(len, slices))),
        np.concatenate(negative),
    )


def _discounted(stack: Stack) -> Sparse:
    """Return the edges with each slice's negative weights times W⁺ / (W⁺ + W⁻)."""
    edges = stack.adjacency.copy()
    slices, count = stack.slice_index[edges.indices], len(stack.slices)
    positive = np.bincount(slices, np.maximum(edges.data, 0), count)
    whole = np.bincount(slices, np.abs(edges.data), count)
    shares = np.divide(positive, whole, out=np.zeros(count), where=whole > 0)
    edges.data = np.where(edges.data < 0, edges.data * shares[slices], edges.data)
    return edges


def _families(stack: Stack, name: str) -> Iterator[tuple[FloatArray, FloatArray, bool]]:
    """Yield a channel for every slice at once: charges, weights by slice, and its sign."""
    if name == "uniform":
        yield np.ones(len(stack)), np.ones(len(stack.slices)), False
        return
    sides = node_sides(stack) if name == "bipartite" else None
    for negative, part in _parts_by_sign(stack):
        ones = np.ones(len(stack))
        outward = part @ ones
        inward = outward
        if stack.directed.any():
            inward = np.where(stack.directed[stack.slice_index], part.T @ ones, outward)
        products = [(outward, inward)]
        if sides is not None:
            products = [(outward * side, inward * ~side) for side in (sides, ~sides)]
        for first, second in products:
            totals = np.bincount(stack.slice_index, first, len(stack.slices))
            weights = np.divide(1, totals, out=np.zeros(len(totals)), where=totals > 0)
            yield (first + second) / 2, weights, negative
            if first is not second:
                yield (first - second) / 2, -weights, negative


def _parts_by_sign(stack: Stack) -> Iterator[tuple[bool, Sparse]]:
    A = stack.adjacency
    if not stack.signed.any():
        yield False, A
        return
    positive = np.maximum(A.data, 0)
    yield False, sparse.csr_array((positive, A.indices, A.indptr), shape=A.shape)
    yield True, sparse.csr_array((positive - A.data, A.indices, A.indptr), shape=A.shape)


def node_sides(stack: Stack) -> BoolArray:
    """Return the side of each node-slice, having checked that every edge joins the two."""
    columns = [stack.attributes[name] for name in ("bipartite", "type") if name in stack.attributes]
    if not columns:
        raise ValueError(
            "the bipartite null model needs each node's side in the node attribute 'bipartite' "
            "or, as in igraph, 'type'"
        )
    values = [
        first if first is not None else last
        for first, last in zip(columns[0], columns[-1], strict=True)
    ]
    kinds = list(dict.fromkeys(values))
    if None in kinds:
        raise ValueError(
            f"the node-slice {stack.node_slices[values.index(None)]!r} has no side; "
            "set its attribute 'bipartite'"
        )
    if len(kinds) > 2:
        raise ValueError(f"a bipartite graph has two sides, but these nodes have {kinds[:5]}")
    sides = np.array([value == kinds[0] for value in values], dtype=bool)
    rows, targets = entry_rows(stack.adjacency), stack.adjacency.indices
    for entry in np.flatnonzero(sides[rows] == sides[targets])[:1]:
        (u, name), (v, _) = stack.node_slices[rows[entry]], stack.node_slices[targets[entry]]
        raise ValueError(
            f"edge ({u!r}, {v!r}) of slice {name!r} joins two nodes of one side; "
            "remove it, or use null_model='configuration'"
        )
    return sides
