"""Telling a file's format from its content and its name, and calling the reader for it."""

import re
from dataclasses import replace
from pathlib import Path

from ..support.archive import HEADER
from .account import Account
from .files import as_utf8, in_file, load_bytes
from .formats import BINARY_FORMATS, FORMATS, SUFFIXES, anndata, voteview_csv
from .network import Network
from .options import Options
from .slicing.signals import check_signals
from .source import Source

# The suffixes of these formats are also given to plain lists of edges.
_SHARED_SUFFIXES = ("layered", "metis", "mtx", "dl")
_OTHER_STARTS = {"JSON": r'\{\s*"|\[\s*[{\[]', "a web page or other XML": r"<(!doctype|html|\?xml)"}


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
        format = format or _text_format(source)
        account.say("format", format)
        _check_options(format, options)
        if source.asked == "timeseries":
            check_signals(0, source)
    return replace(source, format=format)


def parse(source: Source) -> Network:
    """Return the network in a file that was loaded."""
    with in_file(source.path):
        return FORMATS[source.format].read(source)


def _recognised(source: Source, *, is_text: bool) -> str | None:
    for name, format in FORMATS.items():
        if (
            (name not in BINARY_FORMATS) == is_text
            and format.recognise
            and format.recognise(source)
        ):
            return name
    return None


def _binary_format(source: Source) -> str | None:
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old or encrypted Excel workbook; save it as .xlsx or CSV")
    if source.data[257:262] == b"ustar":
        raise ValueError("it is a tar archive; unpack it, and read the file or folder inside")
    if source.members[:1] == [HEADER]:
        raise ValueError("it was written by ms.save; open it with ms.load")
    format = _recognised(source, is_text=False)
    if format is None and source.members:
        raise ValueError("it is a zip archive; unpack it, and read the file or folder inside")
    return format


def _text_format(source: Source) -> str:
    if format := _recognised(source, is_text=True):
        return format
    format = SUFFIXES.get(source.suffix, "table")
    if format == "table" or format in _SHARED_SUFFIXES:
        _refuse_others(source)
    if format in BINARY_FORMATS:
        raise ValueError(f"its content is not that of a {source.suffix} file; name it with format=")
    return "table" if format in _SHARED_SUFFIXES else format


def _refuse_others(source: Source) -> None:
    """Refuse text of other kinds, which might pass for a table of two columns."""
    if source.top.startswith("version https://git-lfs"):
        raise ValueError("it only points to a file in Git LFS; fetch that with: git lfs pull")
    kinds = [kind for kind, start in _OTHER_STARTS.items() if re.match(start, source.top, re.I)]
    kinds += [source.suffix] * (source.suffix in (".lgl", ".tgf", ".gdf", ".dot", ".gv"))
    if kinds:
        raise ValueError(
            f"it looks like {kinds[0]}, which is not read; convert it to GraphML or CSV, or pass "
            "format='table' if it is a table"
        )


def _check_options(format: str, options: Options) -> None:
    taken = {"escape_formulas", *FORMATS[format].options.split()}
    if format not in BINARY_FORMATS:
        taken.add("encoding")
    if options.weight is None and not format.startswith("voteview"):
        taken.add("weight")
    for name in options.given():
        if name not in taken and not name.startswith("max_"):
            raise ValueError(f"{name}= does not apply to the format {format!r}")
