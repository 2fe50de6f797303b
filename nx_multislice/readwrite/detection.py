"""Telling a file's format from its content and its name, and calling the reader for it."""

import io
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from pathlib import Path

from .account import Account
from .files import as_utf8, in_file, load_bytes
from .foreign import refuse_binary, refuse_text
from .formats import BINARY_FORMATS, FORMATS, SUFFIXES, anndata, voteview_csv
from .marks import MissingCellError
from .network import Network
from .options import OF_THE_RESULT, Options
from .slicing.signals import check_signals
from .source import Source

# The suffixes of these formats are also given to plain lists of edges.
_SHARED_SUFFIXES = ("layered", "metis", "mtx", "dl")
_TOLD_BY_SHAPE = ("matrix", "layered")  # for which rows are split into cells
_MOST_COLUMNS = 50_000
_FIRST_LINES = 200


def format_named(name: str, choices: tuple[str, ...]) -> str:
    """Return the format of this name, which may also be a suffix such as "csv"."""
    key = str(name).lower().lstrip(".")
    found = key if key in choices else SUFFIXES.get(f".{key}")
    if found is None or found not in choices:
        raise ValueError(f"format must be one of {', '.join(map(repr, choices))}, not {name!r}")
    return found


def load(
    path: Path, format: str | None, options: Options, account: Account, *, one_slice: bool = False
) -> Source:
    """Return a file's content, and its format."""
    with in_file(path):
        if format in (None, "anndata") and anndata.is_annotated_file(path):
            format, data = "anndata", b""  # its reader takes what it needs from the file
        else:
            data = load_bytes(path, options)
        source = Source(path, data, options, one_slice, account, asked=format)
        if format in (None, "matrix", "timeseries"):  # which say what a sheet or an array holds
            format = _binary_format(source) or format
        if format not in BINARY_FORMATS:
            source = replace(source, data=as_utf8(source.data, options.encoding, account))
        if format == "voteview" and voteview_csv.recognise(source):
            format = None
        if format in ("table", "layered", "sociopatterns"):
            _check_width(source)
        format = format or _text_format(source)
        account.say("format", format)
        _check_options(format, options)
        if source.asked == "timeseries":
            check_signals(0, source)
    return replace(source, format=format)


def parse(source: Source) -> Network:
    """Return the network in a file that was loaded."""
    format = FORMATS[source.format]
    with in_file(source.path):
        try:
            return format.read(source)
        except MissingCellError as error:
            if "nan_policy" not in format.options or source.options.nan_policy == "omit":
                raise
            raise ValueError(f"{error}. To leave out such rows, pass nan_policy='omit'") from None


def _recognised(source: Source, names: Iterable[str]) -> str | None:
    return next(
        (name for name in names if (test := FORMATS[name].recognise) and test(source)), None
    )


def _binary_format(source: Source) -> str | None:
    refuse_binary(source)
    format = _recognised(source, BINARY_FORMATS)
    if format is None and source.members:
        raise ValueError("it is a zip archive; read it alone, or unpack it")
    return format


def _text_format(source: Source) -> str:
    marked = [name for name in FORMATS if name not in (*BINARY_FORMATS, *_TOLD_BY_SHAPE)]
    if format := _recognised(source, marked):
        return format
    _check_width(source)
    if format := _recognised(source, _TOLD_BY_SHAPE):
        return format
    format = SUFFIXES.get(source.suffix, "table")
    if format == "table" or format in _SHARED_SUFFIXES:
        refuse_text(source)
    if format in BINARY_FORMATS:
        raise ValueError(f"its content is not that of a {source.suffix} file; name it with format=")
    return "table" if format in _SHARED_SUFFIXES else format


def _check_width(source: Source) -> None:
    """Refuse a line that is too wide for a table, before any time goes to its cells."""
    for number, line in enumerate(islice(io.BytesIO(source.data), _FIRST_LINES), 1):
        if len(line) <= _MOST_COLUMNS:
            continue
        bare = b"".join(line.split(b'"')[::2])  # one cell may hold a long text
        if (max(map(bare.count, b",;\t|")) or bare.count(b" ")) > _MOST_COLUMNS:
            refuse_text(source)
            raise ValueError(
                f"line {number}: it has more than {_MOST_COLUMNS:,} cells, which no table of edges "
                "has; are its line ends lost? If it is a row of a matrix, pass format='matrix', "
                "bipartite=True"
            )


def _check_options(format: str, options: Options) -> None:
    taken = {"escape_formulas", *OF_THE_RESULT, *FORMATS[format].options.split()}
    if format not in BINARY_FORMATS:
        taken.add("encoding")
    if options.weight is None and not format.startswith("voteview"):
        taken.add("weight")
    for name in options.given():
        if name not in taken and not name.startswith("max_"):
            raise ValueError(f"{name}= does not apply to the format {format!r}")
