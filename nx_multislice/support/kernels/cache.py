"""Compiled code on disk: a file for each kernel and list of argument types, named by a hash.

numba's own cache looks at a kernel's file alone, and so keeps the old code of what it calls. It
also fails on a damaged file, and reads no folder that it cannot write to.
"""

import hashlib
import os
import pickle
import secrets
import sys
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config, serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import compile_result

from . import machine_code
from .identity import code_digest, describe_type, digest, module_digest

# How code is compiled and stored.
_RECIPE = [
    module_digest(f"{__package__}.{name}")
    for name in ("arguments", "cache", "helpers", "machine_code", "pipeline")
]
_CHECKSUM = hashlib.sha256().digest_size
_KEPT_SECONDS = 7 * 24 * 3600  # another installation may share the folder and still use a file
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


def cache_folders() -> list[Path]:
    """Return the folders that are read. The first that can be written to takes new code."""
    if config.CACHE_DIR:
        return [Path(config.CACHE_DIR, "nx-multislice")]
    from platformdirs import user_cache_path

    folders = [Path(__file__).parents[2] / "__pycache__"]
    with suppress(KeyError, OSError, RuntimeError):  # a user without a home
        folders.append(user_cache_path("nx-multislice", appauthor=False) / "kernels")
    return [folder for folder in folders if folder.is_absolute()]


def writable_folder() -> Path | None:
    """Return the folder that would take new code, if any."""
    for folder in cache_folders():
        probe = folder / f"{secrets.token_hex(8)}.part"
        if _write(probe, b"?"):
            with suppress(OSError):
                probe.unlink()
            return folder
    return None


class KernelCache(NullCache):  # type: ignore[misc]
    """The cache of one kernel, as numba's dispatcher uses it. Any fault counts as a miss."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._name = f"{kernel.py_func.__module__}.{kernel.__name__}".removeprefix("nx_multislice.")

    @cached_property
    def _stem(self) -> str:
        # Not on import, when the kernels that this one calls may not be defined yet.
        return f"{self._name}-{digest(code_digest(self._kernel), _RECIPE)}"

    def identify(self, signature: Any) -> str:
        """Return a hash of all that the code for some argument types depends on."""
        arguments = [describe_type(kind) for kind in sigutils.normalize_signature(signature)[0]]
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        settings = [str(getattr(config, name, None)) for name in _SETTINGS]
        processor = self._kernel.targetctx.codegen().magic_tuple()
        return digest(self._stem, arguments, versions, np.__version__, settings, processor)

    def _file_name(self, signature: Any) -> str:
        return f"{self._stem}-{self.identify(signature)}.nbc"

    def read(self, signature: Any) -> bytes | None:
        """Return the stored code for some argument types, if there is any and it is whole."""
        name = self._file_name(signature)
        for folder in cache_folders():
            with suppress(OSError):
                content = (folder / name).read_bytes()
                if content[:_CHECKSUM] == _checksum(name, content[_CHECKSUM:]):
                    return content[_CHECKSUM:]
        return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if (stored := self.read(signature)) is not None:
            with suppress(Exception):
                function, types, pieces = pickle.loads(stored)
                machine_code.load(context, pieces)
                return compile_result(fndesc=function, signature=types, objectmode=False)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        function, pieces = result.fndesc, machine_code.pieces_of(result.fndesc)
        if not all(piece.is_portable for piece in pieces.values()):
            return
        function.typemap = function.calltypes = None  # needed no more, and not all can be pickled
        name = self._file_name(signature)
        stored = serialize.dumps((function, result.signature, pieces))
        for folder in cache_folders():
            if _write(folder / name, _checksum(name, stored) + stored):
                self._remove_outdated(folder)
                return

    def _remove_outdated(self, folder: Path) -> None:
        with suppress(OSError):
            for path in folder.glob(f"{self._name}-*.nbc"):
                age = time.time() - path.stat().st_mtime
                if not path.name.startswith(self._stem) and age > _KEPT_SECONDS:
                    path.unlink()


def _checksum(name: str, stored: bytes) -> bytes:
    return hashlib.sha256(name.encode() + stored).digest()


def _write(path: Path, content: bytes) -> bool:
    """Write a file whole or not at all, and tell which."""
    draft = path.with_name(f"{secrets.token_hex(8)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        os.replace(draft, path)
    except OSError:
        return False
    finally:
        with suppress(OSError):
            draft.unlink()
    return True
