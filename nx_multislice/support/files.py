"""Writing files so that a failure never leaves half of one, and never loses a whole one."""

import os
import platform
import re
import secrets
import shutil
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

_PAUSES = (0.05, 0.15, 0.3, 0.5, 1.0)  # seconds; virus scanners and indexers let go within them
_LONGEST_WRITE = 24 * 3600  # seconds
_DRAFT = re.compile(r"\.(?P<machine>[0-9a-f]{8})-(?P<process>\d{1,9})-[0-9a-f]{8}\.part(\..*)?")


class KeptElsewhereError(PermissionError):
    """A file could not be replaced, and its new content is in the file `kept`."""

    kept: Path


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a path to write to, with the same suffix, which replaces `path` on success."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: the folder {target.parent} does not exist")
    if target.exists() and not target.is_file():
        raise ValueError(f"cannot write {path}: it is not a regular file")
    _remove_abandoned_drafts(target.parent)
    name = f".{_machine()}-{os.getpid()}-{secrets.token_hex(4)}.part{target.suffix}"
    draft = target.with_name(name)
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no such file, and some drives have no modes
            shutil.copymode(target, draft)
        _put_in_place(draft, target)
    except OSError as error:
        if error.errno and error.filename in (None, draft, str(draft)):
            error.filename = os.fspath(path)  # the user does not know the draft
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def _put_in_place(draft: Path, target: Path) -> None:
    """Replace the target. Windows refuses that while another program has the file open."""
    for pause in _PAUSES:
        with suppress(OSError):
            draft.replace(target)
            return
        time.sleep(pause)
    try:
        draft.replace(target)
    except OSError as refusal:
        kept = _free_name(target)
        shutil.move(draft, kept)
        error = KeptElsewhereError(
            f"cannot replace {target} ({refusal.strerror or refusal}); another program may have "
            f"it open. The new content is in {kept}"
        )
        error.kept = kept
        raise error from refusal


def _free_name(target: Path) -> Path:
    """Return a name such as "ties (2).csv.gz", which keeps the suffixes that tell the format."""
    is_compressed = target.suffix.lower() in (".gz", ".bz2", ".xz")
    ending = "".join(target.suffixes[-1 - is_compressed :])
    stem = target.name.removesuffix(ending)
    names = (target.with_name(f"{stem} ({number}){ending}") for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def _machine() -> str:
    """Return a tag that two processes share only if each can see whether the other runs."""
    name = platform.node()
    with suppress(OSError):
        name += os.readlink("/proc/self/ns/pid")  # containers may share a name
    return f"{zlib.crc32(os.fsencode(name)):08x}"


def _remove_abandoned_drafts(folder: Path) -> None:
    """Remove what killed processes left. Of another machine's, only the age can tell."""
    names: list[str] = []
    with suppress(OSError):
        names = os.listdir(folder)
    for found in filter(None, map(_DRAFT.fullmatch, names)):
        draft = folder / found[0]
        with suppress(OSError):
            has_ended = found["machine"] == _machine() and not _is_running(int(found["process"]))
            if has_ended or time.time() - draft.stat().st_mtime > _LONGEST_WRITE:
                draft.unlink()


def _is_running(process: int) -> bool:
    import psutil

    try:
        return bool(psutil.Process(process).status() != psutil.STATUS_ZOMBIE)
    except psutil.Error as error:
        return not isinstance(error, psutil.NoSuchProcess)
