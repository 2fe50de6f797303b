"""A multislice graph as a part of the header and some arrays."""

import json
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy import sparse

from ..graph import coupling
from ..graph import coupling_rules as rules
from ..graph.core import GraphCore
from ..graph.multislice import MultisliceGraph, core_of, graph_of, stack_of
from ..graph.stack import Stack, entry_rows, object_array
from ..support.archive import Archive, require
from ..support.types import Array, IntArray, Sparse
from .signals import read_signals, write_signals
from .values import decode, encode


def write_graph(M: MultisliceGraph, arrays: dict[str, Array]) -> dict[str, Any]:
    """Add a graph's arrays to `arrays`, and return its part of the header."""
    stack = stack_of(M)
    arrays["node_index"], arrays["offsets"] = stack.node_index, stack.offsets
    arrays["directed"], arrays["slice_resolutions"] = stack.directed, M.slice_resolutions
    if stack.signals is None:
        _write_matrix("adjacency", stack.adjacency, arrays)
    if (couplings := core_of(M).stored) is not None:
        _write_matrix("couplings", couplings, arrays)
    names = encode_all(stack.attributes, "an attribute's name")
    attributes = []
    for number, (name, column) in enumerate(stack.attributes.items()):
        values, arrays[f"attributes/{number}"] = _tabulate(column, f"the attribute {name!r}")
        attributes.append({"name": names[number], "values": values})
    return {
        "nodes": encode_all(stack.nodes, "a node"),
        "slices": encode_all(stack.slices, "a slice's name"),
        "attributes": attributes,
        "windows": encode_all(stack.windows, "a window of time"),
        "coupling": _write_rule(M.coupling, "rule", arrays),
    } | ({} if stack.signals is None else {"signals": write_signals(stack.signals, arrays)})


def read_graph(archive: Archive) -> MultisliceGraph:
    """Return the graph of an archive, checked, since kernels take its arrays on trust."""
    header = archive.header["graph"]
    archive.limits.check("max_slices", len(header["slices"]), "slices")
    nodes, slices = _names(header["nodes"]), _names(header["slices"])
    node_index = archive.array("node_index", "i", None, below=len(nodes))
    size = len(node_index)
    offsets = archive.array("offsets", "i", len(slices) + 1, below=size + 1)
    require(slices and _are_offsets(offsets, size), "the slices do not cover the node-slices")
    attributes = {}
    for number, attribute in enumerate(header["attributes"]):
        values = object_array(map(decode, attribute["values"]))
        codes = archive.array(f"attributes/{number}", "i", size, below=len(values))
        attributes[decode(attribute["name"])] = values[codes]
    if "signals" in header:
        adjacency = read_signals(archive, header["signals"], len(nodes), len(slices))
    else:
        adjacency = _read_matrix(archive, "adjacency", size)
    directed = archive.array("directed", "b", len(slices))
    windows = tuple((start, end) for start, end in map(decode, header.get("windows", ())))
    require(len(windows) in (0, len(slices)), "the windows of time do not match the slices")
    stack = Stack(nodes, slices, node_index, offsets, adjacency, directed, attributes, windows)
    _check_stack(stack)

    couplings = None
    if header["coupling"]["kind"] != "categorical":  # version 1 lists those too, redundantly
        couplings = _read_matrix(archive, "couplings", size)
        archive.limits.check("max_couplings", couplings.nnz // 2, "couplings")
        require((couplings.data >= 0).all() and not (couplings != couplings.T).nnz, "bad couplings")
    resolutions = archive.array("slice_resolutions", "f", len(slices))
    require((np.isfinite(resolutions) & (resolutions >= 0)).all(), "bad slice resolutions")
    rule = _read_rule(archive, header["coupling"], "rule", couplings)
    return graph_of(GraphCore(stack, rule, couplings, resolutions), MultisliceGraph)


def _check_stack(stack: Stack) -> None:
    home = stack.slice_index
    cells = home.astype(np.int64) * len(stack.nodes) + stack.node_index
    require(len(np.unique(cells)) == len(stack), "a slice holds a node twice")
    if stack.signals is not None:
        return
    A = stack.adjacency
    require(np.array_equal(home[entry_rows(A)], home[A.indices]), "an edge joins two slices")
    asymmetry = (A - A.T).tocsr()
    lopsided = np.abs(asymmetry.data) > 1e-9 * np.abs(A.data).max(initial=0)
    require(stack.directed[home[asymmetry.indices[lopsided]]].all(), "a slice is not symmetric")


def encode_all(values: Iterable[Any], owner: str) -> list[Any]:
    try:
        return [encode(value) for value in values]
    except TypeError as error:
        raise TypeError(
            f"cannot save {owner}: {error}. The format holds numbers, text, bytes, dates and "
            "containers of them; replace it with one of those"
        ) from None


def _names(forms: list[Any]) -> tuple[Hashable, ...]:
    names = tuple(map(decode, forms))
    require(len(set(names)) == len(names), "a name occurs twice")
    return names


def _tabulate(column: Array, owner: str) -> tuple[list[Any], IntArray]:
    """Return the distinct values of a column in JSON form, and each item's place among them."""
    objects = {id(value): value for value in column}
    forms: list[Any] = []
    known: dict[int | str, int] = {}
    places = {}
    for identity, form in zip(objects, encode_all(objects.values(), owner), strict=True):
        # Equal lists must not come back as one shared list.
        key = json.dumps(form) if isinstance(objects[identity], Hashable) else identity
        places[identity] = known.setdefault(key, len(forms))
        if places[identity] == len(forms):
            forms.append(form)
    return forms, np.fromiter((places[id(value)] for value in column), np.int32, len(column))


def _write_matrix(name: str, matrix: Sparse, arrays: dict[str, Array]) -> None:
    for part, dtype in (("indptr", np.int32), ("indices", np.int32), ("data", np.float64)):
        arrays[f"{name}/{part}"] = getattr(matrix, part).astype(dtype, copy=False)


def _read_matrix(archive: Archive, name: str, size: int | None) -> Sparse:
    indptr = archive.array(f"{name}/indptr", "i", None if size is None else size + 1)
    size = len(indptr) - 1
    indices = archive.array(f"{name}/indices", "i", None, below=size)
    data = archive.array(f"{name}/data", "f", len(indices))
    require(_are_offsets(indptr, len(data)) and np.isfinite(data).all(), f"{name} is not a matrix")
    return sparse.csr_array((data, indices, indptr), shape=(size, size))


def _are_offsets(offsets: IntArray, total: int) -> bool:
    return bool(offsets[0] == 0 and offsets[-1] == total and (offsets[:-1] <= offsets[1:]).all())


def _write_rule(rule: rules.Coupling, name: str, arrays: dict[str, Array]) -> dict[str, Any]:
    match rule:
        case rules.Ordinal(reach, decay, bridge_gaps):
            return {"kind": "ordinal", "reach": reach, "decay": decay, "bridge_gaps": bridge_gaps}
        case rules.Categorical() | rules.Adaptive():
            return {"kind": rule.kind}
        case rules.SliceWeights(weights):
            _write_matrix(name, weights, arrays)
            return {"kind": "slices"}
        case rules.Aspects(parts):
            written = [_write_rule(part, f"{name}/{n}", arrays) for n, part in enumerate(parts)]
            return {"kind": "aspects", "rules": written}
        case rules.Links(links):
            return {"kind": "links", "links": encode_all(links, "a link")}
    return {"kind": "matrix"}


def _read_rule(archive: Archive, rule: dict[str, Any], name: str, matrix: Sparse) -> rules.Coupling:
    match rule["kind"]:
        case "ordinal":
            return coupling.ordinal(rule["reach"], rule["decay"], rule["bridge_gaps"])
        case "categorical":
            return coupling.categorical()
        case "adaptive":
            return coupling.adaptive()
        case "slices":
            upper = _read_matrix(archive, name, None)
            return coupling.slices(upper + upper.T)
        case "aspects":
            parts = enumerate(rule["rules"])
            return coupling.aspects(
                *(_read_rule(archive, p, f"{name}/{n}", matrix) for n, p in parts)
            )
        case "links":
            return coupling.links(map(decode, rule["links"]))
        case "matrix":
            return rules.Explicit(matrix)
    raise ValueError(f"unknown coupling {rule['kind']!r}")
