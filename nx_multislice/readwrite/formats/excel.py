"""Excel workbooks, whose sheets are read as text: one with all the edges, or one for each slice."""

import io
import warnings
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..files import NoEdgesError, optional_library, parsing
from ..marks import MissingCellError
from ..network import Network
from ..options import AUTO, Options
from ..slicing.edge_tables import read_edges
from ..slicing.joining import as_part, empty_part, join
from ..source import Source
from ..tables.cells import as_text, quoted
from ..tables.layout import find_layout
from ..tables.names import SLICE_NAMES, USUAL_NAMES, paired_columns, simplified
from ..tables.slices import slice_names
from . import matrix, timeseries

_MOST_ROWS = 1 << 20  # Excel's own limit


def recognise(source: Source) -> bool:
    return any(name.startswith("xl/") for name in source.members)


def read(source: Source) -> Network:
    """Return the network of a workbook."""
    options = source.options
    texts = _read_sheets(source)
    tabbed = source.with_options(delimiter="\t")
    sheets = {name: replace(tabbed, data=text) for name, text in texts.items() if text.strip()}
    if not sheets:
        raise NoEdgesError
    chosen = _choose(sheets, source)
    source.account.leave("sheet", [name for name in sheets if name not in chosen])
    if len(chosen) == 1:
        source.account.say("format", f"sheet {chosen[0]!r}")
        return _read_sheet(sheets[chosen[0]])
    has_slices = options.slice == AUTO and any(_has_slices(sheets[name]) for name in chosen)
    if has_slices or options.window is not None or {options.slice, options.time} - {AUTO, None}:
        raise ValueError(
            f"the edges may be in any of the sheets {chosen}; choose with sheet="
            + ", or pass slice=None for one slice from each" * (has_slices and not options.window)
        )
    parts = {}
    for title, name in zip(chosen, _names(chosen, options), strict=True):
        with _in_sheet(title):
            try:
                parts[name] = as_part(_read_sheet(replace(sheets[title], one_slice=True)))
            except NoEdgesError:
                parts[name] = empty_part(source)
    return join(parts, source, "sheet")


def _names(titles: list[str], options: Options) -> list[Hashable]:
    names = slice_names(titles, options)
    return names if len(set(names)) == len(titles) else list(titles)


def _read_sheet(sheet: Source) -> Network:
    if sheet.asked == "timeseries":
        return timeseries.read(sheet)
    return (matrix.read if sheet.asked == "matrix" or matrix.recognise(sheet) else read_edges)(
        sheet
    )


def _choose(sheets: dict[str, Source], source: Source) -> list[str]:
    """Return the sheets that hold edges, as opposed to notes or lists of nodes."""
    if len(sheets) == 1:
        return list(sheets)
    lists = [name for name, sheet in sheets.items() if _has_edges(sheet)]
    matrices = [name for name, sheet in sheets.items() if matrix.recognise(sheet)]
    if lists and matrices and source.asked is None:
        source.doubt(
            f"the matrices in the sheets {matrices} are left out; pass format='matrix' to read "
            "them, or name the one sheet to read with sheet="
        )
    if chosen := (matrices if source.asked == "matrix" else lists or matrices):
        return chosen
    tables = [name for name, sheet in sheets.items() if b"\t" in sheet.data]
    if len({_heading(sheets[name]) for name in tables}) == 1:
        return tables
    raise ValueError(f"the edges may be in any of the sheets {list(sheets)}; choose with sheet=")


def _heading(sheet: Source) -> tuple[str, ...]:
    """Return the simplified names of a sheet's columns, which are empty if it has no header."""
    try:
        return tuple(find_layout(sheet.data, sheet.options).keys)
    except ValueError:
        return tuple(map(simplified, sheet.first_lines[0].split("\t"))) if sheet.first_lines else ()


def _has_edges(sheet: Source) -> bool:
    keys, options = _heading(sheet), sheet.options
    named = {
        simplified(end) for end in (options.source, options.target) if isinstance(end, str)
    } - {AUTO}
    if named:
        return named <= set(keys)
    has_ends = all(USUAL_NAMES[end].intersection(keys) for end in ("source", "target"))
    return (has_ends or bool(paired_columns(keys))) and not matrix.recognise(sheet)


def _has_slices(sheet: Source) -> bool:
    if matrix.recognise(sheet) or not SLICE_NAMES.intersection(_heading(sheet)):
        return False
    layout = find_layout(sheet.data, sheet.options)
    places = (place for place, key in enumerate(layout.keys) if key in SLICE_NAMES)
    return any(
        len(set(layout.cells(p))) > 1 or layout.keys[p] in USUAL_NAMES["time"] for p in places
    )


@contextmanager
def _in_sheet(title: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        kind = MissingCellError if isinstance(error, MissingCellError) else ValueError
        raise kind(f"in the sheet {title!r}, {error}") from error


def _read_sheets(source: Source) -> dict[str, bytes]:
    """Return each sheet as tab-separated text, with a line for each row."""
    openpyxl, options = optional_library("openpyxl", "excel"), source.options
    if not source.members:
        raise ValueError("it is not an Excel workbook")
    with warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it does not keep.
        warnings.filterwarnings("ignore", module="openpyxl")
        with parsing("an Excel workbook"):
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if options.sheet is not None and options.sheet not in sheets:
            raise ValueError(f"there is no sheet {options.sheet!r}; the sheets are {list(sheets)}")
        chosen = sheets if options.sheet is None else [options.sheet]
        with parsing("an Excel workbook"):
            return {name: _as_text(sheets[name], options) for name in chosen}


def _as_text(sheet: Any, options: Options) -> bytes:
    sheet.reset_dimensions()  # a declared size may be wrong, or vast
    text = bytearray()
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _MOST_ROWS:
            raise ValueError(f"the sheet {sheet.title!r} has more rows than Excel allows")
        text += "\t".join(map(_cell_text, row)).rstrip("\t").encode() + b"\n"
        options.check_size(len(text), f"the sheet {sheet.title!r}")
    return bytes(text)


def _cell_text(cell: Any) -> str:
    value = None if cell.data_type == "e" else cell.value  # an error, such as #N/A
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return quoted(" ".join(as_text(value).splitlines()), "\t")
