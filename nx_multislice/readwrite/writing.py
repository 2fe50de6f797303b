"""Writing a network or a result to a file, whole or not at all."""

import os
import shutil
import warnings
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from ..graph.build.graphs import as_multislice
from ..graph.inputs.convert import is_single_graph
from ..graph.multislice import MultisliceGraph
from ..support.files import atomic_path
from ..support.warning import InputWarning
from .detection import format_named
from .files import stem_and_suffix
from .formats import FORMATS, SUFFIXES
from .formats.gexf import as_dynamic_gexf
from .losses import check_writable, losses
from .node_slices import as_markup
from .reading import read
from .results import as_csv, as_json, has_communities, result_table
from .source import Target

_MARKUP = ("graphml", "gexf")
_WRITERS = {name: format.write for name, format in FORMATS.items() if format.write}
NETWORK_FORMATS = (*reversed(_WRITERS), *_MARKUP)
TABLE_FORMATS = ("table", "json")
COMMUNITY_FORMATS = (*TABLE_FORMATS, *_MARKUP)
_USUAL_SUFFIXES = {name: FORMATS[name].suffixes.split()[0][1:] for name in _WRITERS}
_USUAL_SUFFIXES["table"] = "csv, .tsv"
_UNLIMITED = 2**62


def write(
    value: Any,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    attributes: bool = False,
    escape_formulas: bool = True,
    dynamic: bool = False,
) -> None:
    """Write a network or a result, for other programs to open.

    A network is read back before the file is put in place. If anything would be lost, such as node
    attributes in a table, a warning says what. If its nodes or edges would change, nothing is
    written. A failure leaves an existing file as it was. To keep everything, use :func:`save`.

    Parameters
    ----------
    value : MultisliceGraph, graph, Partition, Cover, ChampResult, Ensemble or DataFrame
    path : path
        Its suffix gives the format, and may be followed by ``.gz``, ``.bz2`` or ``.xz``. Networks
        take ``.csv``, ``.tsv``, ``.mpx``, ``.edges``, ``.net`` and ``.mat``, and results ``.csv``,
        ``.tsv`` and ``.json``. Networks, partitions and covers also take ``.graphml`` and
        ``.gexf``, with a node for each node-slice. Beside ``x.edges`` go ``x_layers.txt`` and
        ``x_nodes.txt``.
    format : str, optional
        A format as :func:`read` names it, or a suffix, in place of the path's own.
    attributes : bool
        Whether the rows of a partition or a cover also hold the attributes of their nodes.
    escape_formulas : bool
        By default a cell that a spreadsheet would run, such as ``=A1``, gets an apostrophe before
        it, which :func:`read` removes.
    dynamic : bool
        Write GEXF for Gephi's timeline. Each node and each edge appears once, with the times at
        which it is there, and with its community or its weight at each of them.

    Examples
    --------
    >>> M = ms.multiplex({"work": nx.path_graph("abc"), "lunch": nx.path_graph("ab")})
    >>> ms.write(M, "office.mpx")
    >>> ms.read("office.mpx")
    <MultisliceGraph: 3 nodes, 2 slices, 5 node-slices, 3 edges, 2 couplings (categorical)>
    """
    path = Path(path).expanduser()
    if not isinstance(value, pd.DataFrame) and is_single_graph(value):
        value = as_multislice(value)
    kind, delimiter = output_format(path, format, _formats_for(value))
    if dynamic and kind != "gexf":
        raise ValueError("dynamic=True applies only to GEXF; end the name with .gexf")
    lost = []
    with TemporaryDirectory() as folder, ExitStack() as drafts:
        staged = Path(folder, path.name)
        targets = [(staged, drafts.enter_context(atomic_path(path)))]
        if isinstance(value, MultisliceGraph) and (dynamic or kind not in _MARKUP):
            lost = _stage_network(value, kind, Target(staged, delimiter, escape_formulas))
        else:
            content = render(value, kind, delimiter, attributes, escape_formulas, dynamic=dynamic)
            Target(staged).store(content)
        for companion in set(Path(folder).iterdir()) - {staged}:
            draft = drafts.enter_context(atomic_path(path.with_name(companion.name)))
            targets.append((companion, draft))
        for source, draft in targets:
            shutil.copyfile(source, draft)
    if lost:
        warnings.warn(f"{path} cannot hold {'; '.join(lost)}", stacklevel=2)


def _formats_for(value: object) -> tuple[str, ...]:
    if isinstance(value, MultisliceGraph):
        return NETWORK_FORMATS
    if has_communities(value):
        return COMMUNITY_FORMATS
    if isinstance(value, pd.DataFrame) or hasattr(value, "to_pandas"):
        return TABLE_FORMATS
    raise TypeError(f"write takes a network or a result, not {type(value).__name__}")


def output_format(path: Path, format: str | None, choices: tuple[str, ...]) -> tuple[str, str]:
    """Return which of `choices` to write, and the delimiter for a table."""
    suffix = stem_and_suffix(path)[1]
    if format is None and SUFFIXES.get(suffix, suffix[1:]) not in choices:
        usual = ", ".join(f".{_USUAL_SUFFIXES.get(name, name)}" for name in choices)
        raise ValueError(f"cannot write this as {path.name}; end the name with one of {usual}")
    tabs = {suffix[1:], format} & {"tsv", "tab"} and format != "csv"
    return format_named(format or suffix, choices), "\t" if tabs else ","


def render(
    value: Any,
    format: str,
    delimiter: str,
    attributes: bool,
    escape_formulas: bool,
    *,
    dynamic: bool = False,
) -> bytes:
    """Return the content of a file of results, or of one for Gephi."""
    if format in _MARKUP:
        return as_dynamic_gexf(value) if dynamic and format == "gexf" else as_markup(value, format)
    table = result_table(value, attributes)
    text = as_json(value, table) if format == "json" else as_csv(table, delimiter, escape_formulas)
    return text.encode()


def _stage_network(M: MultisliceGraph, format: str, target: Target) -> list[str]:
    """Write a network, read it back, and return what it has lost."""
    check_writable(M)
    if format == "gexf":
        target.store(as_dynamic_gexf(M))
    else:
        _WRITERS[format](M, target)
    limits: dict[str, Any] = dict.fromkeys(("max_bytes", "max_slices", "max_couplings"), _UNLIMITED)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # the comparison leaves no doubt
            back = read(
                target.path, format=format, escape_formulas=target.escape_formulas, **limits
            )
        return list(losses(M, back))
    except ValueError as error:
        reason = error.__cause__ or error
        raise ValueError(f"the format {format!r} cannot hold this network: {reason}") from error
