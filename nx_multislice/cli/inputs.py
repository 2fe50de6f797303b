"""The argument and options by which every command opens its network."""

import glob
import inspect
import os
import re
from collections.abc import Callable
from functools import cached_property, wraps
from pathlib import Path
from typing import Annotated, Any

import typer

import nx_multislice as ms

DATASETS = ("aucs", "football", "football_seasons", "karate", "school", "senate")
_COLUMNS = ("source", "target", "slice", "time", "until", "weight")
_LIMITS = ("max_bytes", "max_slices", "max_couplings", "max_memory")
# For each option of ms.read: its type, and its help.
_READING: dict[str, tuple[Any, str]] = {
    "format": (str, "The file's format, such as table, matrix, mpx, layered, dl or konect."),
    "source": (str, "The column of sources, by name or counted from 0."),
    "target": (str, "The column of targets."),
    "slice": (str, "The column or edge attribute of slices or layers, or 'none' for one slice."),
    "time": (str, "The column of times."),
    "until": (str, "The column of the times at which ties end, or 'none'."),
    "weight": (str, "The column or edge attribute of weights, or 'none'."),
    "window": (str, "Cut times into slices: auto, or a length such as 3600, 1h or '1 month'."),
    "step": (str, "The distance between windows, by default their length."),
    "start": (str, "The beginning of the first window."),
    "end": (str, "The end of the last window."),
    "keep_empty": (bool, "Keep windows without events."),
    "directed": (bool, "Whether edges run from source to target."),
    "binary": (bool, "Give every edge the weight 1."),
    "bipartite": (bool, "Whether rows and columns, or sources and targets, are two kinds of node."),
    "loops": (bool, "Whether to keep self-loops, such as a matrix's diagonal."),
    "recode": (str, "Replace weights that are codes, such as 9:0,10:0,11:1, or 'none'."),
    "nodes": (str, "A table of the nodes, with their names and attributes."),
    "node_type": (str, "text or number: whether 7, 07 and 7.0 are three nodes or one."),
    "coupling": (str, "ordinal or categorical, in place of the file's default."),
    "header": (bool, "Whether the first row names the columns."),
    "delimiter": (str, "The mark between cells: one character, or 'tab'."),
    "decimal": (str, "The decimal mark: '.' or ','."),
    "dayfirst": (bool, "Whether 01/02/2024 is in February."),
    "date_format": (str, "The spelling of dates, such as %y%m%d."),
    "encoding": (str, "The file's encoding, such as cp1251."),
    "sheet": (str, "The sheet of a workbook."),
    "variable": (str, "The variable of a MATLAB or NumPy file, or a Pajek project's network."),
    "keys": (list[str], "A neighbour graph of a .h5ad or .h5mu file to take as a layer."),
    "node_id": (str, "The attribute that names the nodes of GML, GraphML or GEXF."),
    "nan_policy": (str, "omit or raise: what to do with missing values."),
    "measure": (str, "For time series: correlation, partial or coherence."),
    "taper": (str, "For time series: the shape of a window, such as hann."),
    "band": (str, "For coherence: the frequencies, as LOW:HIGH."),
    "sampling_rate": (float, "For coherence: the samples in a unit of time."),
    "density": (float, "For time series: the share of pairs to keep as edges."),
    "escape_formulas": (bool, "Guard names such as =A1 in CSV files with an apostrophe."),
    "max_bytes": (float, "The most that a file may take when decompressed."),
    "max_slices": (int, "The most slices."),
    "max_couplings": (int, "The most couplings."),
    "max_memory": (float, "The most bytes that dense work may take."),
}
_OPPOSITES = {"directed": "undirected", "dayfirst": "monthfirst"}
_OFF_BY_DEFAULT = ("keep_empty", "binary")

Paths = Annotated[
    list[str],
    typer.Argument(
        metavar="INPUT...",
        show_default=False,
        help="A file, a folder, a file for each slice (such as waves/*.csv), or a data set: "
        f"{', '.join(DATASETS)}.",
    ),
]


class Input:
    """What the user gave to be opened. It is opened only once all other options are checked."""

    def __init__(self, names: list[str], options: dict[str, Any]) -> None:
        self.names = names
        self.options = {name: _typed(name, v) for name, v in options.items() if v not in (None, [])}
        self.limits = {name: self.options[name] for name in _LIMITS if name in self.options}
        self.escape_formulas: bool = self.options.get("escape_formulas", True)
        self.max_memory: float | None = self.options.get("max_memory")
        self.report: Any = None  # how it was read, once a file of a network has been

    @cached_property
    def paths(self) -> list[str]:
        """The names, with patterns expanded, since the shells of Windows do not."""
        return [path for name in self.names for path in _expanded(name)]

    def open(self) -> Any:
        """Return the network, or the result in a file that ms.save wrote."""
        first, *others = self.paths
        if others:
            return self._read(self.paths)
        if first in DATASETS and not Path(first).is_file():
            return self._with_coupling(self._dataset(first))
        if not Path(first).expanduser().exists():
            raise ValueError(
                f"{first} is neither a file, a folder nor a data set ({', '.join(DATASETS)})"
            )
        from ..storage import is_saved

        if is_saved(first):
            return self._with_coupling(ms.load(first, **self.limits))
        return self._read(first)

    def network(self) -> Any:
        """Return the network, which for a saved result is the one that it was found in."""
        value = self.open()
        return value if isinstance(value, ms.MultisliceGraph) else value.graph

    def _read(self, paths: str | list[str]) -> Any:
        from ..readwrite import read_report

        self.report = read_report(paths, **self.options)
        return self.report.graph

    def _dataset(self, name: str) -> Any:
        if name == "school" and "window" in self.options:
            return ms.datasets.school(window=self.options.pop("window"))
        return getattr(ms.datasets, name)()

    def _with_coupling(self, value: Any) -> Any:
        allowed = {"escape_formulas", *_LIMITS}
        if isinstance(value, ms.MultisliceGraph):
            allowed.add("coupling")
        for name in self.options.keys() - allowed:
            raise ValueError(f"{name}= does not apply to {self.paths[0]}")
        coupling = {k: v for k, v in self.options.items() if k in ("coupling", "max_couplings")}
        return value.with_coupling(**coupling) if "coupling" in coupling else value


def weighted(M: Any, text: str) -> Any:
    """Apply slice weights that are spelled as "1,2,0.5" or as "work=2,lunch=0.5"."""
    from ..readwrite.tables.cells import as_text

    names, _, numbers = zip(*(part.rpartition("=") for part in text.split(",")), strict=True)
    try:
        weights = list(map(float, numbers))
    except ValueError:
        weights = []
    if not weights or (any(names) and len(set(filter(None, names))) < len(names)):
        raise ValueError(f"--slice-weights must be like 1,2,0.5 or work=2,lunch=0.5, not {text!r}")
    if not any(names):
        return M.with_slice_weights(weights)
    by_text = {spell(name): name for spell in (str, as_text) for name in M.slices}
    slices = [by_text.get(name, by_text.get(name.strip(), name)) for name in names]
    return M.with_slice_weights(
        dict.fromkeys(M.slices, 1.0) | dict(zip(slices, weights, strict=True))
    )


def _expanded(name: str) -> list[str]:
    """Return the files that a pattern matches, with wave9 before wave10, or else the name."""
    if not re.search(r"[*?[]", name) or os.path.exists(pattern := os.path.expanduser(name)):
        return [name]
    # A folder may have brackets in its name.
    if not (found := glob.glob(pattern) or glob.glob(pattern.replace("[", "[[]"))):
        raise ValueError(f"no file matches {name}")
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), path.lower()))


def _typed(name: str, value: Any) -> Any:
    if name == "band":
        try:
            low, high = map(float, value.split(":"))
        except ValueError:
            raise ValueError(f"--band must be LOW:HIGH, such as 0.01:0.1, not {value!r}") from None
        return low, high
    if name in _COLUMNS and (value.isdecimal() or value.lower() == "none"):
        return int(value) if value.isdecimal() else None
    return "\t" if name == "delimiter" and value in ("tab", r"\t") else value


def _parameter(name: str, kind: Any, text: str) -> inspect.Parameter:
    flag = name.replace("_", "-")
    if kind is bool and name not in _OFF_BY_DEFAULT:
        flag += f"/--{_OPPOSITES.get(name, f'no-{flag}')}"
    option = typer.Option(
        None, f"--{flag}", help=text, show_default=False, rich_help_panel="Reading the input"
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind | None
    )


def with_input(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's first parameter, an `Input`, into an argument and the reading options."""

    @wraps(command)
    def run(paths: list[str], **arguments: Any) -> None:
        options = {name: arguments.pop(name) for name in _READING}
        command(Input(paths, options), **arguments)

    parameters = [
        inspect.Parameter("paths", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=Paths),
        *list(inspect.signature(command).parameters.values())[1:],
        *(_parameter(name, *details) for name, details in _READING.items()),
    ]
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
