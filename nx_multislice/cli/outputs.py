"""Where a command's result, figure and summary go."""

import copy
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import nx_multislice as ms

from ..support.display import preview
from ..support.files import KeptElsewhereError, atomic_path
from .inputs import Input, weighted
from .options import given


def tell(value: object) -> None:
    """Print a line of the summary, which is kept apart from the results."""
    text = value if isinstance(value, str) else repr(value).strip("<>")
    print(text, file=sys.stderr)


def tell_input(source: Input, value: object) -> None:
    """Say how the input was read, if it was a file of a network, and what it holds."""
    if source.report is not None:
        tell(source.report.summary)
        if str(source.options.get("window")).lower() == "auto":
            tell(source.report.facts["slices"])
    tell(value)


def with_columns(partition: Any, **columns: Any) -> Any:
    """Return a copy of a partition whose table has these columns too, or in place of its own."""
    rows = copy.copy(partition)
    rows.to_pandas = lambda: partition.to_pandas().assign(**columns)
    return rows


def check_target(path: Path | None, inputs: list[str]) -> None:
    """Refuse a path that could not be written, before any work is done."""
    if path is None:
        return
    path = path.expanduser()
    if not path.parent.is_dir():
        raise ValueError(f"cannot write {path}: the folder {path.parent} does not exist")
    if not os.access(path.resolve().parent, os.W_OK):
        raise ValueError(f"cannot write {path}: the folder {path.parent} is read-only")
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    if path.is_file() and any(map(path.samefile, chain.from_iterable(map(_parts, inputs)))):
        raise ValueError(f"cannot write {path}: it is the input")


def check_targets(paths: dict[str, Path | None], inputs: list[str]) -> None:
    """Check the paths that some options name, of which no two may be one file."""
    seen: dict[Path, str] = {}
    for option, path in paths.items():
        check_target(path, inputs)
        if path and (other := seen.setdefault(path.expanduser().resolve(), option)) != option:
            raise ValueError(f"{path} is named twice, by {other} and by {option}")


def _parts(name: str) -> list[Path]:
    """Return the files that an input may be read from."""
    from ..readwrite.folders import files_read

    path = Path(name).expanduser()
    return files_read(path) if path.exists() else []


def check_figure(path: Path | None) -> None:
    """Refuse a figure of a format that Matplotlib does not write."""
    if path is not None:
        from matplotlib.backend_bases import FigureCanvasBase

        if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
            raise ValueError(f"cannot draw {path}; end its name with .png, .pdf or .svg")


def draw(figure: str, result: Any, path: Path, labels: dict[str, str], **style: Any) -> None:
    """Save the figure of this name from ms.plot, without opening a window."""
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    ax = getattr(ms.plot, figure)(result, **style)
    ax.set(**labels)
    with atomic_path(path) as draft:
        ax.figure.savefig(draft, dpi=150)
    pyplot.close(ax.figure)
    tell(f"Wrote {path}")


def write_page(result: Any, path: Path, **options: Any) -> None:
    """Save the interactive page of a result, and pass on what it leaves out."""
    page = ms.plot.interactive(result, **options)
    page.save(path)
    tell(" ".join([f"Wrote {path}{'.' * bool(page.notes)}", *page.notes]))


@dataclass
class Output:
    """The places that the user chose for a result, checked as soon as they are known."""

    source: Input
    path: Path | None
    format: str | None
    plot: Path | None
    save: Path | None = None
    html: Path | None = None
    max_node_slices: int | None = None
    attributes: bool = False
    dynamic: bool = False
    has_communities: bool = True

    def __post_init__(self) -> None:
        from ..readwrite.writing import COMMUNITY_FORMATS, TABLE_FORMATS, output_format

        if self.path == Path("-"):
            self.path = None
        targets = {"-o": self.path, "--plot": self.plot, "--save": self.save, "--html": self.html}
        check_targets(targets, self.source.paths)
        check_figure(self.plot)
        choices = COMMUNITY_FORMATS if self.has_communities else TABLE_FORMATS
        self._kind = output_format(self.path or Path("output.csv"), self.format, choices)
        if self.dynamic and self._kind[0] != "gexf":
            raise ValueError("--dynamic applies only to GEXF; add -o FILE.gexf")
        self._is_table = self._kind[0] in TABLE_FORMATS
        self._page_limit = given(max_node_slices=self.max_node_slices)

    def network(self, slice_weights: str | None = None) -> Any:
        """Open the network, say what it is, and refuse it now if its page would be refused."""
        M = self.source.network()
        tell_input(self.source, M)
        if self.html:
            from ..plot.page.document import check_size

            check_size(M.number_of_node_slices(), **self._page_limit)
        return M if slice_weights is None else weighted(M, slice_weights)

    def deliver(
        self, result: Any, figure: str, rows: Any = None, states: Any = None, **style: Any
    ) -> None:
        """Summarise, write, save and draw a result.

        Tables are those of `rows`, if it is given. The figure and the page mark `states`.
        """
        from ..readwrite.writing import render

        tell(result)
        escape = self.source.escape_formulas
        written = rows if rows is not None and self._is_table else result
        faults: list[Exception] = []
        is_written = False
        if self.save:
            with _noting(faults):
                ms.save(result, self.save)
                tell(f"Wrote {self.save}")
        if self.path:
            with _noting(faults):
                options = {
                    "attributes": self.attributes,
                    "escape_formulas": escape,
                    "dynamic": self.dynamic,
                }
                ms.write(written, self.path, format=self.format, **options)
                tell(f"Wrote {self.path}")
                is_written = True
            is_written = is_written or isinstance(faults[-1], KeptElsewhereError)
        if self.plot:
            with _noting(faults):
                draw(figure, result, self.plot, {}, **given(states=states), **style)
        if self.html:
            with _noting(faults):
                title = preview((Path(name).resolve().name for name in self.source.paths), 3)
                write_page(result, self.html, title=title, states=states, **self._page_limit)
        if not is_written:
            if self.path:
                tell(f"{self.path} could not be written, so the result goes to standard output")
            with _noting(faults):
                content = render(
                    written, *self._kind, self.attributes, escape, dynamic=self.dynamic
                )
                sys.stdout.buffer.write(content)
                sys.stdout.buffer.flush()
        for fault in faults[:-1]:
            tell(f"error: {fault}")
        if faults:
            raise faults[-1]


@contextmanager
def _noting(faults: list[Exception]) -> Iterator[None]:
    """Keep the failure of one output for later, so that the others are still written."""
    try:
        yield
    except (OSError, ValueError, TypeError, MemoryError) as fault:
        faults.append(fault)
