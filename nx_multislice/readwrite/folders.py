"""A folder or a list of files, each of which is one slice."""

import re
from collections.abc import Hashable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ..graph.inputs.slice_data import SliceData
from ..support.checks import check_slice_count
from .account import Account
from .detection import load, parse
from .files import FileError, NoEdgesError, in_file, stem_and_suffix
from .formats import FORMATS, SUFFIXES, muxviz, voteview_csv
from .network import Network
from .node_tables import node_table_among
from .options import Options
from .slicing.joining import as_part, empty_part, join
from .source import Source
from .tables.labels import companion
from .tables.slices import slice_names

_PAPERWORK = (
    *(".", "~$", "thumbs.db", "desktop.ini", "__macosx"),
    *("readme", "license", "licence", "citation", "gprops."),  # the last is Netzschleuder's
)
_DOCUMENTS = (".pdf", ".md", ".html", ".rtf", ".doc", ".docx", ".png", ".jpg", ".bib")
_LARGEST_CONFIGURATION = 1 << 16  # bytes


class Contents(NamedTuple):
    """The files of a folder, in natural order."""

    folder: Path
    networks: list[Path]
    node_table: Path | None = None

    def opened(self) -> list[Path]:
        """Return every file that reading them may open."""
        beside = [companion(each, kind) for each in self.networks for kind in ("layers", "nodes")]
        beside += map(voteview_csv.members_file, self.networks)
        if len(self.networks) == 1 and (configuration := _as_configuration(self.networks[0])):
            beside += muxviz.named_files(configuration)
        return [*self.networks, *filter(None, [self.node_table, *beside])]

    def unused(self) -> list[Path]:
        return sorted(set(self.folder.iterdir()) - set(self.opened()))


def folder_contents(folder: Path) -> Contents:
    """Return the files that hold a folder's network, which may lie in its only subfolder."""
    entries = [path for path in folder.iterdir() if not path.name.lower().startswith(_PAPERWORK)]
    paths = sorted(filter(Path.is_file, entries), key=_natural_key)
    inner = [path for path in entries if path.is_dir() and not path.is_symlink()]
    if len(inner) == 1 and all(path.suffix.lower() in _DOCUMENTS for path in paths):
        return folder_contents(inner[0])
    if networks := _of_a_collection(paths):
        return Contents(folder, networks)
    table = node_table_among(paths)
    return Contents(folder, _of_one_kind([path for path in paths if path != table], folder), table)


def files_read(path: Path) -> list[Path]:
    """Return every file that reading a file or a folder may open."""
    return (folder_contents(path) if path.is_dir() else Contents(path.parent, [path])).opened()


def _of_a_collection(paths: list[Path]) -> list[Path]:
    """Return the networks among files that are named as KONECT, Voteview or muxViz name them."""
    networks = [path for path in paths if path.name.startswith("out.")]  # KONECT's
    if networks and all(path.name.startswith(("out.", "meta.", "ent.", "rel.")) for path in paths):
        return networks
    if votes := [
        path for path in paths if re.fullmatch(r"(H|S|HS)(\d+|all)_votes\.csv.*", path.name)
    ]:
        return votes
    named = [path for path in paths if re.search(r"config|_list\.txt", path.name, re.IGNORECASE)]
    if len(configurations := list(filter(_as_configuration, named))) == 1:
        return configurations
    edges = [path for path in paths if stem_and_suffix(path)[1] == ".edges"]
    if len(edges) == 1 and companion(edges[0], "layers"):
        return edges
    return [path for path in paths if stem_and_suffix(path)[1] == ".ord"]


def _of_one_kind(paths: list[Path], folder: Path) -> list[Path]:
    kinds: dict[str, list[Path]] = {}
    for path in paths:
        suffix = stem_and_suffix(path)[1]
        kinds.setdefault("" if suffix[1:].isdigit() else suffix, []).append(path)
    kinds = {suffix: paths for suffix, paths in kinds.items() if suffix in SUFFIXES} or kinds
    if not kinds:
        raise ValueError(f"{folder}: there are no files to read in this folder")
    if len(kinds) > 1:
        raise ValueError(
            f"{folder}: it holds files of several kinds ({', '.join(sorted(kinds))}); "
            "pass the one to read, or a list of them"
        )
    return next(iter(kinds.values()))


def _as_configuration(path: Path) -> Source | None:
    """Return a file if it is a configuration of muxViz."""
    if not path.is_file() or path.stat().st_size > _LARGEST_CONFIGURATION:
        return None
    try:
        source = Source(path, b"", Options()).beside(path)
    except ValueError:
        return None
    return source if muxviz.recognise(source) else None


def _natural_key(path: Path) -> list[tuple[str, int]]:
    return [(text, int(n or -1)) for text, n in re.findall(r"(\D*)(\d*)", path.name.casefold())]


def read_files(
    paths: list[Path], format: str | None, options: Options, account: Account
) -> Network:
    """Return a slice for each file, unless their format says otherwise."""
    check_slice_count(len(paths), options.max_slices)
    first = load(paths[0], format, options, account, one_slice=True)
    sources = chain([first], (load(p, format, options, account, one_slice=True) for p in paths[1:]))
    if read_all := FORMATS[first.format].read_all:
        return read_all(sources)
    for option in {"slice", "time", "until", "window"}.intersection(options.given()):
        if getattr(options, option) is not None:
            raise ValueError(
                f"{option}= does not apply to several files, each of which is one slice"
            )

    parts: dict[Hashable, SliceData] = {}
    examples: dict[str, Path] = {}
    for name, source in zip(_slice_names(paths, options), sources, strict=True):
        parts[name] = _read_slice(source)
        if parts[name].nodes:
            examples[source.format] = source.path
    if {"matrix", "table"} <= examples.keys():
        raise ValueError(
            f"{examples['matrix']} looks like a matrix, but {examples['table']} like a list of "
            "edges; pass format='matrix' or format='table'"
        )
    sizes = {len(part.nodes) for part in parts.values()} - {0}
    if "nodes numbered from 0" in account.said.get("text", ()) and len(sizes) > 1:
        raise ValueError(
            f"{paths[0].parent}: its matrices have from {min(sizes):,} to {max(sizes):,} rows, and "
            "no labels to match the nodes by; label them, or give all the same size"
        )
    times = list(map(account.times.get, paths))
    if len(set(times) - {None}) == len(paths):
        parts = dict(zip(times, parts.values(), strict=True))
    return join(parts, first, "file")


def _read_slice(source: Source) -> SliceData:
    try:
        network = parse(source)
    except FileError as error:
        if not isinstance(error.__cause__, NoEdgesError):
            raise
        source.account.count(1, "file", "has no edges", "have no edges")
        return empty_part(source)
    can_merge = (
        "slice" in FORMATS[source.format].options.split() and source.options.slice is not None
    )
    with in_file(source.path):
        return as_part(network, "pass slice=None to merge them" if can_merge else "read it alone")


def _slice_names(paths: list[Path], options: Options) -> list[Hashable]:
    """Name slices by the shortest part of their paths that tells them apart."""
    stems = [stem_and_suffix(path)[0] for path in paths]
    for texts in (stems, [p.name for p in paths], [p.parent.name for p in paths], map(str, paths)):
        names = slice_names(list(texts), options)
        if len(set(names)) == len(paths) and None not in names:
            return names
    raise ValueError("a file is listed twice; each file is one slice")
