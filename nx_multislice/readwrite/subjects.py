"""The files of a study: one for each subject, and a table of the participants."""

import csv
import io
import re
from collections.abc import Collection
from pathlib import Path

from .files import in_file, parsing, stem_and_suffix
from .formats import SUFFIXES
from .options import Options
from .source import Source
from .tables.layout import find_delimiter
from .tables.names import simplified

_BIDS_SUBJECT = re.compile(r"(?<![A-Za-z0-9])sub-[A-Za-z0-9]+")
_PAPERWORK = (".", "~$", "readme", "licen", "citation", "changes")
_MISSING = ("", "na", "n/a", "#n/a", "nan")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_ID_TITLES = ("participantid", "participant", "subjectid", "subject", "subid", "sub", "id")


def subject_files(paths: list[Path], table: Path | None) -> dict[str, Path]:
    """Return each subject's file, from files and from folders, which may be laid out as in BIDS."""
    files = [file for path in paths for file in (_in_folder(path) if path.is_dir() else [path])]
    files = [
        file
        for file in files
        if not (file.name.startswith("participants.") or (table and file.samefile(table)))
    ]
    if not files:
        raise ValueError(f"{paths[0]} holds no files of subjects")
    names = [stem_and_suffix(file)[0] for file in files]
    in_bids = [_BIDS_SUBJECT.findall(file.as_posix()) for file in files]
    if all(in_bids):
        names = [found[-1] for found in in_bids]
    elif len(set(names)) == 1 and len(files) > 1:
        names = [file.resolve().parent.name for file in files]
    subjects: dict[str, Path] = {}
    for name, file in zip(names, files, strict=True):
        if subjects.setdefault(name, file) is not file:
            raise ValueError(
                f"{subjects[name]} and {file} are both of subject {name}; give a pattern that "
                "matches one file for each subject, such as one task, run and atlas"
            )
    return subjects


def _in_folder(folder: Path) -> list[Path]:
    if signals := [
        path
        for path in sorted(folder.rglob("*_timeseries.*"))
        if path.suffix not in (".json", ".nii") and not path.name.startswith(".")
        if "confounds" not in path.name and "motion" not in path.name
    ]:
        return signals
    return [
        path
        for path in sorted(folder.iterdir())
        if path.is_file() and stem_and_suffix(path)[1] in SUFFIXES
        if not path.name.lower().startswith(_PAPERWORK)
    ]


def read_participants(path: Path, subjects: Collection[str]) -> dict[str, dict[str, str]]:
    """Return the cells of each row by their titles, under the name that the files give it."""
    with in_file(path):
        data = Source(path, b"", Options()).beside(path).data
        data = re.sub(rb"\Asep=.\n", b"", data)
        text, delimiter = io.StringIO(data.decode()), find_delimiter(data, Options())
        with parsing("a table of participants"):
            reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
            rows = [cells for row in reader if any(cells := [cell.strip() for cell in row])]
        if len(rows) < 2:
            raise ValueError("it needs a header, and a row for each participant")
        # A title or a note may stand above the header.
        tops = (n for n, row in enumerate(rows[:-1]) if set(_ID_TITLES) & set(map(simplified, row)))
        titles, *rows = rows[next(tops, 0) :]
        if len(set(filter(None, titles))) < len(list(filter(None, titles))):
            raise ValueError("two columns have the same title; rename one")
        for row in rows:
            if any(row[len(titles) :]):
                raise ValueError(f"the row of {row[0]!r} has more cells than the header")
            row += [""] * (len(titles) - len(row))
        keys = list(map(simplified, titles))
        column = next((keys.index(title) for title in _ID_TITLES if title in keys), 0)
        known = {_bare(name): name for name in subjects}
        is_clear = len(known) == len(subjects)
        table: dict[str, dict[str, str]] = {}
        for row in rows:
            name = known.get(_bare(row[column]), row[column]) if is_clear else row[column]
            if not name:
                continue
            if name in table:
                raise ValueError(f"it lists {name!r} twice; keep one row for each participant")
            table[name] = {t: row[n] for n, t in enumerate(titles) if t and n != column}
        if table.keys().isdisjoint(subjects):
            raise ValueError(
                f"its column {titles[column]!r} has names such as {rows[0][column]!r}, but the "
                f"files are of subjects such as {next(iter(subjects))!r}; name them alike, in a "
                "column participant_id"
            )
    return table


def cell_values(cells: list[str]) -> list[object]:
    """Return a column of participants as numbers if it can be, with None for what is missing."""
    texts = [None if cell.lower() in _MISSING else cell for cell in cells]
    filled = {text for text in texts if text}
    words = sorted(text for text in filled if not _NUMBER.fullmatch(text))
    if words and 2 * len(words) < len(filled):
        raise ValueError(f"a column of the participants has {words[0]!r} among numbers; correct it")
    return list(texts) if words else [text and float(text.replace(",", ".")) for text in texts]


def _bare(name: str) -> str:
    """Return a subject's name without "sub-", and without the zeros that a spreadsheet drops."""
    return name.removeprefix("sub-").lstrip("0")
