"""One HTML file that holds a result, the drawing library and the code that joins them."""

import json
import os
import re
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from ...inference.slices import SliceComparison
from ...landscape import ChampResult
from ...partition import Partition
from ...support.checks import check_count
from ...support.files import atomic_path
from ..periods import periods_of
from .content import page_content

MAX_NODE_SLICES = 200_000

# Each script comes after those that it imports from.
_SCRIPTS = (
    *("dom", "model", "panel", "slices", "map", "timeline", "flows", "network"),
    *("states", "levels", "communities", "search", "main"),
)
_MODULE_SYNTAX = re.compile(r"^import [^;]*;\n|^export ", re.MULTILINE)


class Page:
    """The page that :func:`interactive` returns. It shows itself in a notebook.

    Attributes
    ----------
    html : str
        The whole document.
    notes : tuple of str
        What the page leaves out or thins, as it says at its foot.
    """

    def __init__(self, html: str, title: str, notes: tuple[str, ...], height: int) -> None:
        self.html, self.notes = html, notes
        self._title, self._height = title, height

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page as one file, which needs no network, no server and no Python."""
        with atomic_path(path) as draft:
            draft.write_bytes(self.html.encode())

    def __repr__(self) -> str:
        return f"<Page: {self._title}, {len(self.html) / 1e6:.1f} MB>"

    def _repr_html_(self) -> str:
        # In a frame of its own, the page shares no script, style or id with the notebook.
        source = self.html.replace("&", "&amp;").replace('"', "&quot;")
        return (
            f'<div><iframe title="{escape(self._title)}" sandbox="allow-scripts allow-downloads" '
            f'allow="clipboard-write *" style="width: 100%; height: {self._height}px; border: 0" '
            f'srcdoc="{source}"></iframe></div>'
        )


def interactive(
    result: Partition | ChampResult,
    *,
    title: str | None = None,
    group_by: str | None = None,
    states: SliceComparison | None = None,
    height: int = 820,
    max_node_slices: int = MAX_NODE_SLICES,
    progress: bool = True,
) -> Page:
    """Return a page to explore a result on: its map, timeline, flows, communities and slices.

    Parameters
    ----------
    result : Partition or ChampResult
        The page of an inferred partition also has its confidence, a switch between its levels, and
        the map that was searched.
    title : str, optional
        The heading.
    group_by : str, optional
        The node attribute that the timeline's rows are grouped by at first.
    states : SliceComparison, optional
        The result of :func:`~nx_multislice.compare_slices` for the same graph, whose states and
        change points the page then shows.
    height : int
        The height in a notebook, in pixels.
    max_node_slices : int
        Larger graphs are refused, since the page would be slow to answer.
    progress : bool
        Whether to show a bar on a terminal or in a notebook.

    Examples
    --------
    >>> M = ms.multiscale(ms.datasets.karate(), [0.5, 1, 2])
    >>> page = ms.plot.interactive(ms.leiden_communities(M, omega=0.1, seed=0), group_by="club")
    >>> page.save("karate.html")
    """
    if not isinstance(result, Partition | ChampResult):
        raise TypeError(f"result must be a Partition or a ChampResult, not {type(result).__name__}")
    height = check_count("height", height)
    check_size(result.graph.number_of_node_slices(), max_node_slices)
    if title is None:
        title = "Communities" if isinstance(result, Partition) else "Communities by parameter"
    title = str(title).encode(errors="replace").decode()
    periods = None if states is None else periods_of(states, result.graph)
    content = page_content(result, group_by, periods, progress)
    return Page(_document(title, content), title, tuple(content["notes"]), height)


def check_size(count: int, max_node_slices: int = MAX_NODE_SLICES) -> None:
    """Refuse a graph of `count` node-slices if a page cannot show it."""
    if not count:
        raise ValueError("there are no nodes to draw")
    if count > check_count("max_node_slices", max_node_slices):
        raise ValueError(
            f"a page of {count:,} node-slices is over the limit of {max_node_slices:,}, and would "
            "be slow to answer; use fewer or longer slices, or raise max_node_slices"
        )


def _document(title: str, content: dict[str, Any]) -> str:
    from .figures import figures, library

    def static(name: str) -> str:
        return (files(__package__) / "static" / name).read_text(encoding="utf-8")

    data = json.dumps(content | {"figures": figures(content["map"])}, allow_nan=False)
    return Template(static("page.html")).substitute(
        title=escape(title),
        style=static("page.css"),
        data=data.replace("<", r"\u003c"),  # so that no name can end the element
        library=library(),
        # A single file has nowhere to import from, so the modules are joined into one.
        script="\n".join(_MODULE_SYNTAX.sub("", static(f"{name}.js")) for name in _SCRIPTS),
    )
