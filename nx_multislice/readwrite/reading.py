"""Opening a network, whatever file it is in."""

import os
from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..graph.coupling_rules import Coupling, as_coupling
from ..graph.input_warnings import warn_of_input
from ..graph.multislice import MultisliceGraph, graph_from_stack
from ..graph.windows.choice import is_auto
from ..support.display import notify
from .account import Account, ReadReport
from .archives import is_zipped_folder, unpacked
from .detection import format_named, load, parse
from .folders import folder_contents, read_files
from .formats import FORMATS
from .network import Network
from .node_tables import node_table_among, with_node_table
from .numbered_nodes import with_node_type
from .options import Options
from .plausibility import Outcome, doubts_about
from .reweighting import reweighted
from .source import Source


def read(
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    format: str | None = None,
    coupling: str | Coupling | None = None,
    binary: bool = False,
    **options: Any,
) -> MultisliceGraph:
    """Return the network in a file, or in a folder or a list of files with one slice in each.

    The format, the compression, the encoding and a table's columns are found from the file. Where
    a file could mean two things, the error or the :class:`InputWarning` names the option that
    settles it. :func:`read_report` also says what was assumed.

    Parameters
    ----------
    path : path or list of paths
        A ZIP file is read as a folder. Among several files, one may be a table of the nodes.
    format : str, optional
        ``"table"``, ``"excel"``, ``"parquet"``, ``"sociopatterns"``, ``"konect"``, ``"matrix"``,
        ``"timeseries"``, ``"mpx"``, ``"layered"``, ``"muxviz"``, ``"infomap"``, ``"pajek"``,
        ``"dl"``, ``"mtx"``, ``"metis"``, ``"gml"``, ``"graphml"``, ``"gexf"``, ``"matlab"``,
        ``"npy"``, ``"npz"``, ``"anndata"`` or ``"voteview"``.
    coupling : str or Coupling, optional
        By default times and matrices are ordinal, layers are categorical, and a file's own links
        between layers are kept.
    binary : bool
        If true, every edge weighs 1, or -1 if it is negative, however often it is listed.

    Other Parameters
    ----------------
    source, target, slice, time : str or int
        Columns of a table, by name or counted from 0. By default they are recognised by their usual
        names, or, if there is no header, by their content. In GML, GraphML and GEXF they name
        attributes of edges, and in Pajek `slice` is ``"time"`` or ``"relation"``. With
        ``slice=None`` the file is one slice. For time series, `time` may be the axis of time: 1 if
        each row is a node.
    until : str, int or None
        The column or the edge attribute that says when each tie ends, as in :func:`from_events`.
        With None, ties do not last, and each pair in Gephi's sets of times is two moments.
    weight : str, int or None
        The column or the edge attribute of weights. With None each row weighs 1.
    window, step, start, end, keep_empty
        Cut times into slices, as :func:`from_events` does. Times may be numbers, Unix times or
        dates. ``window="auto"`` chooses a width, and the report says why. Time series are cut into
        windows of so many rows.
    taper, measure, band, sampling_rate, density
        For time series, as in :func:`from_timeseries`.
    directed : bool
        Whether edges run from source to target, in place of what the file says or implies.
    header : bool
        Whether a table's first row names its columns.
    delimiter, decimal, encoding : str
        The mark between cells, with ``" "`` for any blanks; ``"."`` or ``","``; and a codec.
    dayfirst : bool
        Whether 01/02/2024 is in February.
    date_format : str
        The spelling of dates, as ``strptime`` takes it.
    sheet, variable, node_id : str
        The sheet of a workbook; the variable of a MATLAB or NumPy file, such as ``"net.A"``, or
        the network of a Pajek project; and the attribute that names the nodes of GML, GraphML or
        GEXF, or the column that does so in a table of nodes.
    keys : str or list of str
        The neighbour graphs of a ``.h5ad`` or ``.h5mu`` file, as for :func:`from_anndata`.
    nan_policy : {None, "omit", "raise"}
        With ``"omit"``, a table's rows that lack a value are left out, and a matrix's missing
        entries are no edges. For time series it is as in :func:`from_timeseries`.
    nodes : path
        A table with a row for each node, which gives their names and attributes.
    node_type : {None, "text", "number"}
        Whether names that are equal as numbers, such as 7, 07 and 7.0, stay apart or are one node.
    bipartite : bool
        Whether a matrix's rows and columns, or a table's sources and targets, are two kinds of
        node.
    loops : bool
        If false, leave out self-loops, which are a matrix's diagonal.
    recode : dict or str
        New values for entries of the adjacency matrices that are codes, such as ``{9: 0, 11: 1}``
        or ``"9:0,11:1"``. ``"none"`` says that there are no codes.
    escape_formulas : bool
        If false, keep the apostrophe that :func:`write` puts before a name such as ``=A1``.
    max_bytes : float
        The most that a file may take once decompressed, or may declare. By default 1 GB.
    max_slices, max_couplings, max_memory
        As for :func:`from_events`.

    Examples
    --------
    >>> with open("ties.csv", "w") as file:
    ...     print("From;To;Year;Weight", "Ann;Bo;2020;0,5", "Bo;Cy;2021;2", sep="\\n", file=file)
    >>> ms.read("ties.csv")
    <MultisliceGraph: 3 nodes, 2 slices, 4 node-slices, 2 edges, 1 coupling (ordinal)>
    """
    graph, account = _read(path, format, coupling, binary, options)
    if is_auto(options.get("window")):
        notify(ReadReport(graph, account).facts["slices"])
    return graph


def read_report(
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    format: str | None = None,
    coupling: str | Coupling | None = None,
    binary: bool = False,
    **options: Any,
) -> ReadReport:
    """Read a network as :func:`read` does, and return it with a report of what was assumed.

    Use this to check that a file was read as you meant. The report gives the format, each column's
    role, the direction, and whatever was dropped, merged or left unused. It is what
    ``nx-multislice info`` prints.

    Examples
    --------
    >>> with open("ties.csv", "w") as file:
    ...     print("source,target,rating,year", "a,b,0,1", "b,c,3,1", sep="\\n", file=file)
    >>> report = ms.read_report("ties.csv")
    >>> report.graph.number_of_edges()
    1
    >>> print(report)  # doctest: +ELLIPSIS
    format:    table
    text:      commas between cells, a header
    columns:   'source' is the source, ..., 'year' is the slice, 'rating' is the weight
    direction: undirected, by default
    changes:   1 row of weight 0 is no edge
    """
    return ReadReport(*_read(path, format, coupling, binary, options))


def _read(
    path: Any, format: str | None, coupling: str | Coupling | None, binary: bool, options: Any
) -> tuple[MultisliceGraph, Account]:
    known = [field.name for field in fields(Options)]
    for name in options.keys() - known:
        raise TypeError(f"read has no option {name!r}; the options are {', '.join(known)}")
    settings, account = Options(**options), Account()
    rule = None if coupling is None else as_coupling(coupling)
    format = format and format_named(format, tuple(FORMATS))
    paths = _as_paths(path)
    is_list = not isinstance(path, str | os.PathLike)
    stack, usual = _open(paths, is_list, format, settings, account)
    if stack.signals is None and not np.isfinite(stack.adjacency.data).all():
        raise ValueError(f"{path}: its weights add up to more than a float can hold; scale them")
    stack = reweighted(stack, binary, settings, account)
    graph = graph_from_stack(stack, rule or usual, max_couplings=settings.max_couplings)
    if settings.directed is not None:
        account.said["direction"] = {"as asked": None}
    for doubt in doubts_about(Outcome(graph, account, settings, rule is None)):
        account.doubts[doubt] = paths[0]
    for doubt, file in account.doubts.items():
        warn_of_input(f"{file}: {doubt}")
    return graph, account


def _as_paths(path: Any) -> list[Path]:
    is_list = isinstance(path, Iterable) and not (isinstance(path, str) or hasattr(path, "read"))
    listed = list(path) if is_list else [path]
    if hasattr(path, "columns") or not all(isinstance(item, str | os.PathLike) for item in listed):
        raise TypeError(f"path must be a path or a list of paths, not {type(path).__name__}")
    if not listed:
        raise ValueError("the list of files is empty")
    return [Path(item).expanduser() for item in listed]


def _open(
    paths: list[Path], is_list: bool, format: str | None, options: Options, account: Account
) -> Network:
    """Return the network in a list of files, or else in the one file, folder or archive."""
    if not is_list and is_zipped_folder(paths[0]):
        with unpacked(paths[0], options, account) as folder:
            return _open([folder], False, format, options, account)
    table = None if options.nodes is None else Path(options.nodes).expanduser()
    if is_list and (found := node_table_among(paths)):
        paths, table = [path for path in paths if path != found], table or found
        is_list = len(paths) > 1
    elif not is_list and paths[0].is_dir():
        contents = folder_contents(paths[0])
        account.leave("file", (path.name for path in contents.unused()))
        paths, table = contents.networks, table or contents.node_table
        is_list = len(paths) > 1
    of_edges = options if table is None else replace(options, node_id=None)
    if is_list:
        network = read_files(paths, format, of_edges, account)
    else:
        network = parse(load(paths[0], format, of_edges, account))
    network = with_node_type(network, options.node_type)
    if table is None:
        return network
    return with_node_table(network, table, Source(table, b"", options, account=account))
