"""The neighbour graphs of single-cell data, as the layers of a multiplex."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...support.display import preview
from ..input_warnings import warn_of_input
from ..inputs.matrices import read_matrix
from ..inputs.slice_data import SliceData, stack_parts
from ..multislice import MultisliceGraph, graph_from_stack
from ..stack import positions_of
from ..type_checks import is_instance

WHOLE = ""  # stands for the object itself, among the names of its modalities
_USUAL = "connectivities"


class Cells(NamedTuple):
    """What is used of an AnnData object, of a MuData object or of one of its modalities."""

    names: list[Hashable]
    columns: Mapping[str, Sequence[object]]  # with None for what is missing
    graphs: Mapping[str, Any]  # matrices, of which only the chosen ones are looked up


def from_anndata(
    data: Any,
    *,
    keys: str | Iterable[str] | None = None,
    weight: Hashable = "weight",
    directed: bool | None = None,
) -> MultisliceGraph:
    """Return a multiplex of cells, with a layer for each neighbour graph in ``obsp``.

    The nodes are the ``obs_names``, and the columns of ``obs`` are their attributes. A cell that a
    modality lacks is absent from that layer. :func:`set_community_attribute` writes results back.

    Parameters
    ----------
    data : AnnData or MuData
    keys : str or list of str, optional
        The graphs to take, by default all whose key ends in ``connectivities``. In a MuData
        object, a key takes that graph from each modality that has it, ``"rna:key"`` from one
        modality, and ``"rna"`` is short for ``"rna:connectivities"``.
    weight : str or None
        With None every edge weighs 1.
    directed : bool, optional
        As for :class:`MultisliceGraph`. By default a graph is directed unless it is symmetric.

    Examples
    --------
    >>> M = ms.from_anndata(mdata)  # doctest: +SKIP
    >>> M.slices  # doctest: +SKIP
    ('rna', 'atac')
    """
    if not is_annotated(data):
        raise TypeError(
            f"data must be an AnnData or MuData object, not {type(data).__name__}; "
            "open a .h5ad or .h5mu file with ms.read"
        )
    tables = {name: _cells_of(each) for name, each in with_modalities(data).items()}
    layers = cell_layers(tables, chosen_graphs(tables, keys), weight)
    return graph_from_stack(stack_parts(layers, directed=directed), "categorical")


def is_annotated(data: object) -> bool:
    """Tell whether `data` is an AnnData or MuData object."""
    return is_instance(data, "anndata", "AnnData") or is_instance(data, "mudata", "MuData")


def with_modalities(data: Any) -> dict[str, Any]:
    """Return the modalities of a MuData object by name, and last the object itself."""
    return {**(data.mod if is_instance(data, "mudata", "MuData") else {}), WHOLE: data}


def _cells_of(data: Any) -> Cells:
    columns = {
        name: column.astype(object).where(column.notna(), None).tolist()
        for name, column in data.obs.items()
    }
    return Cells(data.obs_names.tolist(), columns, data.obsp)


def named_graphs(tables: Mapping[str, Cells]) -> dict[str, tuple[str, str]]:
    """Return the owner and the key of every graph, by the name that it has as a layer."""

    def name(owner: str, key: str) -> str:
        if owner == WHOLE:
            return key
        return owner if key == _USUAL and owner not in tables[WHOLE].graphs else f"{owner}:{key}"

    # A file keeps its keys in alphabetical order, and must give the same layers as the object.
    places = [(owner, key) for owner, cells in tables.items() for key in sorted(cells.graphs)]
    return {name(*place): place for place in places}


def chosen_graphs(
    tables: Mapping[str, Cells], keys: str | Iterable[str] | None
) -> dict[str, tuple[str, str]]:
    """Return those of `named_graphs` that `keys` asks for."""
    graphs = named_graphs(tables)
    known = f"the graphs are {preview(map(repr, graphs), 20)}" if graphs else "obsp is empty"
    if keys is None:
        if chosen := {name: place for name, place in graphs.items() if place[1].endswith(_USUAL)}:
            return chosen
        raise ValueError(
            f"there is no neighbour graph whose key ends in {_USUAL!r}: {known}. Compute one, as "
            f"with scanpy.pp.neighbors{', or choose with keys=' * bool(graphs)}"
        )
    chosen = {}
    for key in keys if isinstance(keys, Iterable) and not isinstance(keys, str) else [keys]:
        found = {name: at for name, at in graphs.items() if key in (name, at[1], ":".join(at))}
        if not found:
            raise ValueError(f"keys names {key!r}, but {known}")
        chosen |= found
    if not chosen:
        raise ValueError(f"keys is empty; {known}")
    return chosen


def cell_layers(
    tables: Mapping[str, Cells], chosen: Mapping[str, tuple[str, str]], weight: Hashable
) -> dict[Hashable, SliceData]:
    """Return the chosen graphs, with the names and the attributes of their cells."""
    layers: dict[Hashable, SliceData] = {}
    for name, (owner, key) in chosen.items():
        cells = tables[owner]
        check_cell_names(cells.names)
        if key.endswith("distances") and weight is not None:
            warn_of_input(
                f"{name!r} seems to hold distances, but a large weight means a close tie. Take "
                "the connectivities with keys=, or pass weight=None to ignore the values"
            )
        layers[name] = read_matrix(cells.graphs[key], name, weight, cells.names)
        layers[name].attributes.update(_attributes(tables, owner))
    everyone = [cell for layer in layers.values() for cell in layer.nodes]
    if len(layers) > 1 and len(set(everyone)) == len(everyone):
        warn_of_input(
            f"no cell is in two of the layers {preview(map(repr, layers))}, so nothing is coupled. "
            "Give a cell the same obs_names in each modality, or choose one graph with keys="
        )
    return layers


def check_cell_names(names: Sequence[Hashable]) -> None:
    """Refuse cells that cannot be told apart."""
    if len(set(names)) < len(names):
        raise ValueError(
            f"several cells have the name {Counter(names).most_common(1)[0][0]!r}; "
            "call obs_names_make_unique() on the data first"
        )


def _attributes(tables: Mapping[str, Cells], owner: str) -> dict[Hashable, Sequence[object]]:
    """Return the owner's own columns, the whole object's, and each modality's as "rna:column"."""
    columns: dict[Hashable, Sequence[object]] = dict(tables[owner].columns.items())
    for other, cells in tables.items():
        rows = list(map(positions_of(cells.names).get, tables[owner].names))
        for name, values in cells.columns.items():
            if (key := name if other == WHOLE else f"{other}:{name}") not in columns:
                columns[key] = [None if row is None else values[row] for row in rows]
    return columns
