"""Single-cell data in .h5ad and .h5mu files, of which only the graphs and `obs` are read."""

import io
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ...graph.build.single_cell import WHOLE, Cells, cell_layers, chosen_graphs, named_graphs
from ..files import optional_library, parsing, stem_and_suffix
from ..network import Network
from ..slicing.joining import stack_matrices
from ..slicing.matrices import check_indices
from ..source import Source

_STARTS = (b"\x89HDF", b"MuData (")
_KIND = "an AnnData or MuData file"
_BYTES_PER_TEXT = 64
_SPARSE = {"csr": sparse.csr_array, "csc": sparse.csc_array}


def is_annotated_file(path: Path) -> bool:
    """Tell such a file without loading it, since its counts may take many gigabytes."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return _is_annotated(stream, path)


def recognise(source: Source) -> bool:
    return _is_annotated(io.BytesIO(source.data), source.path)


def _is_annotated(stream: Any, path: Path) -> bool:
    if not stream.read(8).startswith(_STARTS):
        return False
    if stem_and_suffix(path)[1] in (".h5ad", ".h5mu"):
        return True
    with suppress(ImportError, ValueError), parsing(_KIND), _h5py().File(stream) as file:
        return {"obs", "var"} <= set(file)
    return False


def _h5py() -> Any:
    return optional_library("h5py", "single-cell")


def read(source: Source) -> Network:
    """Return a layer for each neighbour graph. A source without data is read from its path."""
    options, h5py = source.options, _h5py()
    with parsing(_KIND):
        file = h5py.File(io.BytesIO(source.data) if source.data else source.path, "r")
    with file:
        reader = _Reader(source)
        with parsing(_KIND):
            groups = {**_modalities(file), WHOLE: file}
            tables = {name: reader.cells(group) for name, group in groups.items()}
        chosen = chosen_graphs(tables, options.keys)
        for owner, key in chosen.values():
            with parsing(_KIND):
                matrix = reader.matrix(tables[owner].graphs[key], len(tables[owner].names))
            check_indices(matrix)
            tables[owner] = tables[owner]._replace(graphs={**tables[owner].graphs, key: matrix})
    source.account.say("slices", "one for each neighbour graph")
    source.account.leave("graph", [name for name in named_graphs(tables) if name not in chosen])
    layers = cell_layers(tables, chosen, options.weight)
    return Network(stack_matrices(layers, source), "categorical")


def _members(group: Any, *path: str) -> dict[str, Any]:
    """Return what a group, or one below it, holds. Links could lead to other files."""
    h5py = _h5py()
    if not isinstance(group, h5py.Group):
        return {}
    own = [key for key in group if isinstance(group.get(key, getlink=True), h5py.HardLink)]
    if path:
        return _members(group[path[0]], *path[1:]) if path[0] in own else {}
    return {key: group[key] for key in own}


def _modalities(file: Any) -> dict[str, Any]:
    groups = _members(file, "mod")
    order = _texts(file["mod"].attrs.get("mod-order", [])) if groups else []
    return {name: groups[name] for name in (*order, *groups) if name in groups}


def _texts(values: Any) -> list[Any]:
    """Return the items of an array or an attribute, with bytes as text."""
    items = np.ravel(values).tolist()
    return [item.decode() if isinstance(item, bytes) else item for item in items]


class _Reader:
    """Reads the elements of one file, and keeps their total size within the limit."""

    def __init__(self, source: Source) -> None:
        self._source, self._total = source, 0

    def array(self, dataset: Any) -> Any:
        width = _BYTES_PER_TEXT if dataset.dtype.hasobject else 8
        self._total += math.prod(dataset.shape) * max(dataset.dtype.itemsize, width)
        self._source.options.check_size(self._total, "its graphs and obs")
        if dataset.external or dataset.is_virtual:
            raise ValueError(f"{dataset.name} keeps its data in another file")
        return dataset[()]

    def cells(self, group: Any) -> Cells:
        """Return the names and the columns, with the graphs still unread."""
        if (obs := _members(group).get("obs")) is None:
            raise ValueError("there is no table obs")
        is_records = isinstance(obs, _h5py().Dataset)
        (_, names), *columns = self._records(obs, group) if is_records else self._frame(obs)
        for name, values in columns:
            if len(values) != len(names):
                raise ValueError(f"the column {name!r} does not have a value for each cell")
        old = _members(group, "uns", "neighbors")  # where graphs were kept before there was obsp
        graphs = {key: old[key] for key in ("connectivities", "distances") if key in old}
        return Cells(names, dict(columns), graphs | _members(group, "obsp"))

    def _frame(self, obs: Any) -> Iterator[tuple[str, list[Any]]]:
        """Yield the index, and then the columns."""
        (index,) = _texts(obs.attrs["_index"])
        for name in (index, *_texts(obs.attrs.get("column-order", []))):
            *folders, last = name.split("/")
            values = self._column(_members(obs, *folders).get(last))
            if values is not None:
                yield name, values
            elif name == index:
                raise ValueError("the cells have no names")
            else:
                self._source.account.leave("column", [name])

    def _records(self, obs: Any, group: Any) -> Iterator[tuple[str, list[Any]]]:
        """Yield the same from the one array in which anndata kept them before version 0.7."""
        records, notes = self.array(obs), _members(group, "uns")
        for name in records.dtype.names:
            if (categories := notes.get(f"{name}_categories")) is None:
                yield name, _plain(records[name])
            else:
                yield name, self._decoded(records[name], categories)

    def _column(self, item: Any) -> list[Any] | None:
        """Return the values of a column, or None if it is of an unknown kind."""
        if isinstance(item, _h5py().Dataset):
            if "categories" in item.attrs:  # as in anndata 0.7
                return self._decoded(self.array(item), item.file[item.attrs["categories"]])
            return _plain(self.array(item)) if item.ndim < 2 else None
        parts = _members(item)
        if {"codes", "categories"} <= parts.keys():
            return self._decoded(self.array(parts["codes"]), parts["categories"])
        if {"values", "mask"} <= parts.keys():
            pairs = zip(_plain(self.array(parts["values"])), self.array(parts["mask"]), strict=True)
            return [None if is_missing else value for value, is_missing in pairs]
        return None

    def _decoded(self, codes: Any, categories: Any) -> list[Any]:
        values = self._column(categories) or []
        return [None if code < 0 else values[code] for code in codes.tolist()]

    def matrix(self, item: Any, size: int) -> Any:
        is_dense, attributes = isinstance(item, _h5py().Dataset), item.attrs
        shape = item.shape if is_dense else _either(attributes, "shape", "h5sparse_shape")
        if tuple(shape) != (size, size):
            raise ValueError(f"{item.name} does not have a row and a column for each cell")
        if is_dense:
            return self.array(item)
        (kind,) = _either(attributes, "encoding-type", "h5sparse_format")
        arrays = tuple(self.array(_members(item)[key]) for key in ("data", "indices", "indptr"))
        if any(array.dtype.kind not in "biuf" for array in arrays):
            raise ValueError(f"{item.name} does not hold real numbers")
        return _SPARSE[kind.removesuffix("_matrix")](arrays, shape=(size, size))


def _either(attributes: Mapping[str, Any], name: str, older_name: str) -> list[Any]:
    return _texts(attributes[name if name in attributes else older_name])


def _plain(values: Any) -> list[Any]:
    return [None if item != item else item for item in _texts(values)]
