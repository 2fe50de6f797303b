"""The table of formats. Each has a module here, which holds its reader and its writer."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...graph.multislice import MultisliceGraph
from ..network import Network
from ..source import Source, Target
from . import (
    anndata,
    dl,
    excel,
    gexf,
    gml,
    graphml,
    infomap,
    konect,
    layered,
    matlab,
    matrix,
    metis,
    mpx,
    mtx,
    muxviz,
    npy,
    pajek,
    parquet,
    sociopatterns,
    table,
    timeseries,
    voteview,
    voteview_csv,
)


@dataclass(frozen=True)
class Format:
    read: Callable[[Source], Network]
    recognise: Callable[[Source], bool] | None  # tells it by its content
    suffixes: str  # parted by spaces; the first is the usual one
    options: str  # those that it takes, besides the limits, the encoding and escape_formulas
    write: Callable[[MultisliceGraph, Target], None] | None = None
    read_all: Callable[[Iterable[Source]], Network] | None = None  # if a file is not a slice


def _is_of_bids(source: Source) -> bool:
    """Tell whether a file is named as the signals of a brain scan are, by the BIDS standard."""
    return source.path.match("sub-*_timeseries.tsv*") and not source.options.names_columns()


_CELLS = "header delimiter decimal"
_DATES = "dayfirst date_format"
_WINDOWS = "window start end keep_empty"
_EVENTS = f"{_CELLS} {_DATES} {_WINDOWS} step weight directed nan_policy"
_TABLE = f"{_EVENTS} source target slice time until bipartite"
_SIGNALS = "window step time nan_policy taper measure band sampling_rate density"
_ARRAYS = f"directed bipartite {_SIGNALS}"
_GRAPH = f"{_DATES} {_WINDOWS} step weight node_id slice time"
_PAJEK = f"{_WINDOWS} directed slice variable"

BINARY_FORMATS = {
    "npy": Format(npy.read_npy, npy.is_npy, ".npy", _ARRAYS),
    "anndata": Format(anndata.read, anndata.recognise, ".h5ad .h5mu", "keys directed"),
    "matlab": Format(matlab.read, matlab.recognise, ".mat", f"{_ARRAYS} variable", matlab.write),
    "excel": Format(
        excel.read, excel.recognise, ".xlsx .xlsm", f"{_TABLE} {_SIGNALS} sheet encoding"
    ),
    "npz": Format(npy.read_npz, npy.is_npz, ".npz", f"{_ARRAYS} variable"),
    "parquet": Format(parquet.read, parquet.recognise, ".parquet .pq", f"{_TABLE} {_SIGNALS}"),
}
# The first format to recognise a file takes it. Failing that, its suffix decides.
FORMATS = BINARY_FORMATS | {
    "graphml": Format(graphml.read, graphml.recognise, ".graphml", f"{_GRAPH} until"),
    "gexf": Format(gexf.read, gexf.recognise, ".gexf", f"{_GRAPH} until"),
    "infomap": Format(infomap.read, infomap.recognise, ".net", _PAJEK, infomap.write),
    "pajek": Format(infomap.read, pajek.recognise, ".paj", _PAJEK),
    "gml": Format(gml.read, gml.recognise, ".gml", f"{_GRAPH} until"),
    "mpx": Format(mpx.read, mpx.recognise, ".mpx", "weight directed", mpx.write),
    "mtx": Format(mtx.read, mtx.recognise, ".mtx .mm", "directed bipartite"),
    "konect": Format(konect.read, konect.recognise, "", f"{_EVENTS} source target slice time"),
    "dl": Format(dl.read, dl.recognise, ".dl", "directed"),
    "muxviz": Format(muxviz.read, muxviz.recognise, "", f"{_CELLS} directed nan_policy"),
    "voteview": Format(voteview.read, voteview.recognise, ".ord", "", read_all=voteview.read_all),
    "voteview-csv": Format(
        voteview_csv.read, voteview_csv.recognise, "", "delimiter", read_all=voteview_csv.read_all
    ),
    "metis": Format(metis.read, metis.recognise, ".graph .metis", ""),
    "matrix": Format(matrix.read, matrix.recognise, "", f"{_CELLS} directed nan_policy bipartite"),
    "layered": Format(
        layered.read, layered.recognise, ".edges", f"{_CELLS} directed nan_policy", layered.write
    ),
    "table": Format(
        table.read, None, ".csv .tsv .txt .tab .dat .ncol .edgelist .el", _TABLE, table.write
    ),
    "sociopatterns": Format(sociopatterns.read, None, "", _EVENTS),
    "timeseries": Format(timeseries.read, _is_of_bids, "", f"{_CELLS} {_SIGNALS}"),
}
SUFFIXES = {suffix: name for name, row in FORMATS.items() for suffix in row.suffixes.split()}
