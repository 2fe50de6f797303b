"""From a path to its bytes or its text, and errors that name the file."""

import bz2
import codecs
import gzip
import io
import json
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from .account import Account
from .options import Options

# For each suffix of a compressed file: how it begins, and what opens it.
COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    ".gz": (rb"\x1f\x8b", gzip.open),
    ".bz2": (rb"BZh\d(1AY|\x17rE)", bz2.open),
    ".xz": (rb"\xfd7zXZ", lzma.open),
}
_BLOCK = 1 << 24
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOTE = "nx-multislice: "


class FileError(ValueError):
    """A fault whose message already names its file."""


class NoEdgesError(ValueError):
    """A file without edges, which among several files is an empty slice."""

    def __str__(self) -> str:
        return "it has no edges"


@contextmanager
def in_file(path: Path) -> Iterator[None]:
    """Put the name of the file before the message of any ValueError."""
    try:
        yield
    except FileError:
        raise
    except ValueError as error:
        joint = "," if str(error).startswith("line ") else ":"
        raise FileError(f"{path}{joint} {error}") from error


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Report whatever another library's parser raises on a damaged file as a ValueError."""
    try:
        yield
    except Exception as error:
        raise ValueError(f"it cannot be read as {kind}: {error or type(error).__name__}") from error


def optional_library(name: str, extra: str) -> Any:
    """Import a library that only some formats need."""
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(
            f"this file needs {name}; install it with: pip install 'nx-multislice[{extra}]'"
        ) from error


def stem_and_suffix(path: Path) -> tuple[str, str]:
    """Return a file's name and its suffix in lower case, leaving out that of a compression."""
    if path.suffix.lower() in COMPRESSIONS:
        path = path.with_suffix("")
    return path.stem, path.suffix.lower()


def load_bytes(path: Path, options: Options) -> bytes:
    """Return the content of a file, decompressed."""
    size = path.stat().st_size
    options.check_size(size, "the file")
    with path.open("rb") as file:
        # A pipe has no size, so it is read only up to the limit.
        data = file.read() if size else b"".join(_blocks(file, options, "the input"))
    for suffix, (beginning, opener) in COMPRESSIONS.items():
        if re.match(beginning, data):
            # A first pass keeps nothing, so that too large a file is refused in little memory.
            for _ in _blocks(opener(io.BytesIO(data)), options, f"the content of {suffix} data"):
                pass
            return bytes(opener(io.BytesIO(data)).read())
    return data


def _blocks(stream: Any, options: Options, what: str) -> Iterator[bytes]:
    total = 0
    while True:
        with parsing(what):
            block = stream.read(_BLOCK)
        if not block:
            return
        total += len(block)
        options.check_size(total, what)
        yield block


def archive_members(data: bytes, options: Options) -> list[str]:
    """Return the names in a zip archive, once it is known to unpack within the limit."""
    with parsing("a zip archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    options.check_size(sum(member.file_size for member in members), "the unpacked archive")
    return [member.filename for member in members]


def as_utf8(data: bytes, encoding: str | None, account: Account) -> bytes:
    """Return text in any encoding as UTF-8, with no byte-order mark and with Unix line ends."""
    encoding = encoding or _evident_encoding(data)
    if encoding or not data.isascii():
        text, encoding = _decode(data, encoding)
        data = data if encoding == "utf-8" else text.encode()
        if marks := re.match(rb"(?:\xef\xbb\xbf)++", data):
            data = data[marks.end() :]
        account.say("text", encoding)
    if b"\r" in data:
        if re.search(rb"\r(?!\n)", data):
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        data = data.replace(b"\r", b"")  # which is far quicker than replacing pairs
    if b"\0" in data:
        line = _line_at(data, data.index(0))
        raise ValueError(f"line {line}: there is a NUL byte; the file is damaged, or is not text")
    return data


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){3}", data):
        return "utf-16-le"
    if re.match(rb"(\0[^\0]){3}", data):
        return "utf-16-be"
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    return declared[1].decode() if declared else None


def _decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    try:
        return data.decode(encoding or "utf-8"), encoding or "utf-8"
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        # Western text has few accented letters in a row, and next to none that pass for UTF-8.
        other = rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\x9f\xa1-\xbf]"
        if encoding is None and not re.search(other, data):
            return data.decode("cp1252"), "cp1252"
        raise ValueError(
            f"line {_line_at(data, error.start)}: the byte {data[error.start]:#04x} is not "
            f"{encoding or 'UTF-8, and the text does not look like Windows-1252'}; "
            "name the file's encoding with encoding="
        ) from None


def _line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def numbered_lines(text: bytes, comments: tuple[str, ...]) -> Iterator[tuple[int, str]]:
    """Yield the number and the trimmed text of each line that is neither blank nor a comment."""
    for number, raw in enumerate(io.BytesIO(text), 1):
        line = raw.decode().strip()
        if line and not line.startswith(comments):
            yield number, line


def note_line(marker: str, notes: dict[str, Any]) -> str:
    """Return a comment that holds what a format has no place for, if there is anything."""
    return f"{marker} {_NOTE}{json.dumps(notes, ensure_ascii=False)}\n" if notes else ""


def note_comment(notes: dict[str, Any]) -> str:
    """Return the notes as a comment of XML, in which two hyphens may not meet."""
    return "<!--" + note_line("", notes).rstrip().replace("--", "-\\u002d") + " -->"


def read_notes(text: bytes) -> dict[str, Any]:
    """Return what `note_line` or `note_comment` wrote at the top of a file."""
    opening = rb"(?:#|--|<\?xml[^>]*>\s*<!--) " + _NOTE.encode()
    found = re.match(opening + rb"(\{.*?)(?: -->)?$", text, re.MULTILINE)
    if not found:
        return {}
    with parsing("a file whose first line is a note by nx-multislice"):
        notes = dict(json.loads(found[1]))
        notes["directed"] = [int(number) for number in notes.get("directed", ())]
        for key in notes.keys() & {"slices", "times"}:
            notes[key] = [str(name) for name in notes[key]]
        if notes.get("coupling") not in (None, "ordinal", "categorical", "links"):
            raise ValueError(f"there is no coupling {notes['coupling']!r}")
    return notes
