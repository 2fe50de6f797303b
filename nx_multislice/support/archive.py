"""The container of saved results and checkpoints: a ZIP file of a JSON header and NumPy arrays."""

import io
import json
import math
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tokenize import TokenError
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import __version__
from .checks import LimitError
from .files import atomic_path
from .types import Array

FORMAT = "nx-multislice"
VERSION = 3

PathLike: TypeAlias = str | os.PathLike[str]

HEADER = "header.json"
_FIRST_NAME = 30  # where a ZIP file holds the name of its first member
_MOST_EXPANSION = 1032  # of deflated data
# What zipfile, zlib, json and NumPy raise on damaged bytes, and readers on a wrong structure.
_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, SyntaxError, TokenError),
    *(ArithmeticError, AttributeError, LookupError, TypeError, ValueError),
)


def write_archive(
    path: PathLike, kind: str, header: Mapping[str, Any], arrays: Mapping[str, Array]
) -> None:
    """Write an archive atomically. The same content gives the same bytes."""
    stamp = {"format": FORMAT, "version": VERSION, "written_by": __version__, "kind": kind}
    text = json.dumps({**stamp, **header}, allow_nan=False, separators=(",", ":"))
    with (
        atomic_path(path) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file,
    ):
        with file.open(HEADER, "w", force_zip64=True) as member:
            member.write(text.encode("ascii"))
        for name, array in arrays.items():
            portable = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
            with file.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, portable, (1, 0), allow_pickle=False)


class Limits(NamedTuple):
    """The most that an archive may hold."""

    max_bytes: float = math.inf
    max_slices: float = math.inf
    max_couplings: float = math.inf
    max_memory: float | None = None

    def check(self, name: str, amount: int, unit: str) -> None:
        """Refuse an `amount` that is over the limit of this name."""
        if amount > (limit := getattr(self, name)):
            raise LimitError(
                f"it holds {amount:,} {unit}, over the limit of {limit:,.0f}; "
                f"raise {name}= to load it"
            )


@dataclass(frozen=True)
class Archive:
    """An archive that is open for reading."""

    header: dict[str, Any]
    _file: zipfile.ZipFile
    limits: Limits

    def array(self, name: str, kind: str, *shape: int | None, below: int | None = None) -> Array:
        """Return a read-only array of a NumPy kind and a shape, in which None is any length.

        With `below`, the values must be places in a list of that length.
        """
        data = _content(self._file, f"{name}.npy")
        stream = io.BytesIO(data)
        require(np.lib.format.read_magic(stream) == (1, 0), f"{name} is not in NPY format 1.0")
        found, by_column, dtype = np.lib.format.read_array_header_1_0(stream)
        fits = len(found) == len(shape) and all(
            wanted in (None, length) for wanted, length in zip(shape, found, strict=True)
        )
        require(fits and dtype.kind in kind and not by_column, f"{name} has a wrong type or shape")
        array = np.frombuffer(data, dtype, math.prod(found), stream.tell()).reshape(found)
        if below is not None and array.size:
            require(array.min() >= 0 and array.max() < below, f"{name} is out of range")
        return array


def _content(file: zipfile.ZipFile, name: str) -> bytes:
    """Return a member whole, which verifies its checksum, and unpack no more than it declares."""
    with file.open(name) as member:
        return member.read(file.getinfo(name).file_size)


def _unpacked_size(file: zipfile.ZipFile, packed_size: int) -> int:
    # zipfile unpacks the other methods without bound.
    methods = {member.compress_type for member in file.infolist()}
    require(methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}, "unknown compression")
    total = sum(member.file_size for member in file.infolist())
    require(total <= _MOST_EXPANSION * packed_size, "its members have impossible sizes")
    return total


def is_saved(path: PathLike) -> bool:
    """Tell whether a file is meant to be an archive, even if it is damaged or cut short."""
    path = Path(path).expanduser()
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        start = stream.read(_FIRST_NAME + len(HEADER))
    return start.startswith(b"PK") and start[_FIRST_NAME:] == HEADER.encode()


def require(condition: object, fault: str) -> None:
    """Refuse the content of an archive unless `condition` holds."""
    if not condition:
        raise ValueError(fault)


@contextmanager
def read_archive(path: PathLike, limits: Limits | None = None) -> Iterator[Archive]:
    """Open an archive. Any fault in reading it within the block is reported as damage."""
    limits = limits or Limits()
    with Path(path).expanduser().open("rb") as stream:
        with _reporting_damage(path):
            file = zipfile.ZipFile(stream)
            size = _unpacked_size(file, stream.seek(0, os.SEEK_END))
            limits.check("max_bytes", size, "bytes once unpacked")
            header = json.loads(_content(file, HEADER))
            require(header["format"] == FORMAT and header["version"] >= 1, "unknown format")
        if header["version"] > VERSION:
            raise ValueError(
                f"{path} is in version {header['version']} of the format, but this release reads "
                f"up to version {VERSION}; upgrade nx-multislice to "
                f"{header.get('written_by', 'the latest')} or later"
            )
        with _reporting_damage(path):
            yield Archive(header, file, limits)


@contextmanager
def _reporting_damage(path: PathLike) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        raise LimitError(f"{path}: {error}") from None
    except _FAULTS as error:
        raise ValueError(
            f"{path} is damaged, or was not written by nx-multislice ({error}); "
            "restore it from a copy, or make it again"
        ) from error
