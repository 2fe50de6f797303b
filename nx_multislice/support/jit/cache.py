"""Compiled code on disk: a file for each kernel and list of argument types, named by a hash.

numba's own cache looks at a kernel's file alone, and so keeps the old code of what it calls. It
also runs a damaged file, and reads no folder that it cannot write to. So it only sees a scratch
folder, into which a checked file is unpacked, and from which new code is packed.
"""

import hashlib
import os
import pickle
import platform
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite.binding
import numba
import numpy as np

from .compiler import ENTRY_OPTIONS, Compilable, internals
from .source_hash import code_digest, describe_type, digest, module_digest

# How code is compiled and stored.
_RECIPE = [
    module_digest(f"{__package__}.{name}")
    for name in ("cache", "compiler", *(["internals"] if internals else []))
]
_CHECKSUM = hashlib.sha256().digest_size
_KEPT_SECONDS = 7 * 24 * 3600  # another installation may share the folder and still use a file
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


def cache_folders() -> list[Path]:
    """Return the folders that are read. The first that can be written to takes new code."""
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, "nx-multislice")]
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


class KernelCache:
    """The cache of one kernel. Any fault counts as a miss."""

    def __init__(self, kernel: Compilable) -> None:
        self._kernel, function = kernel, kernel.function
        self._name = f"{function.__module__}.{function.__name__}".removeprefix("nx_multislice.")

    @cached_property
    def _stem(self) -> str:
        # Not on import, when the kernels that this one calls may not be defined yet.
        return f"{self._name}-{digest(code_digest(self._kernel), _RECIPE)}"

    def identify(self, signature: tuple[Any, ...]) -> str:
        """Return a hash of all that the code for some argument types depends on."""
        return digest(self._stem, [describe_type(kind) for kind in signature], _platform())

    def read(self, identity: str) -> bytes | None:
        """Return the stored code, if there is any and it is whole."""
        name = self._file_name(identity)
        for folder in cache_folders():
            with suppress(OSError):
                content = (folder / name).read_bytes()
                if content[:_CHECKSUM] == _checksum(name, content[_CHECKSUM:]):
                    return content[_CHECKSUM:]
        return None

    def build(self, signature: tuple[Any, ...], identity: str, stored: bytes | None) -> Any:
        """Return the kernel as numba runs it, from the stored code or else newly compiled."""
        function = _renamed(self._kernel.function, identity)
        with ExitStack() as stack:
            try:
                compiled, folder = stack.enter_context(_caching(function))
                files = pickle.loads(stored) if stored else {}
                for name, content in files.items():
                    (folder / name).write_bytes(content)
            except (OSError, RuntimeError, AttributeError):  # there is no scratch folder to be had
                compiled = numba.njit(**ENTRY_OPTIONS)(function)
                compiled.compile(signature)
                return compiled
            with suppress(OSError):  # the disk is full, but the code is there
                compiled.compile(signature)
                written = {path.name: path.read_bytes() for path in folder.iterdir()}
                if written != files:
                    self._save(identity, pickle.dumps(written))
            return compiled

    def _file_name(self, identity: str) -> str:
        return f"{self._stem}-{identity}.nbc"

    def _save(self, identity: str, stored: bytes) -> None:
        name = self._file_name(identity)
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


def _renamed(function: FunctionType, identity: str) -> FunctionType:
    """Return a copy of a function whose machine code will share its name with no other."""
    copy = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    copy.__qualname__ += f"_{identity}"
    return copy


@contextmanager
def _caching(function: FunctionType) -> Iterator[tuple[Any, Path]]:
    """Yield a function under `njit(cache=True)`, and the new, empty folder that numba uses for it.

    numba chooses the folder by the function's source file, and dates code by that file. An empty
    stand-in gives a folder that no other process knows, and the same date in every installation.
    """
    with ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        source, code = Path(scratch, "kernel.py"), function.__code__
        source.touch()
        os.utime(source, (1e9, 1e9))
        function.__code__ = code.replace(co_filename=str(source), co_firstlineno=1)
        try:
            compiled = numba.njit(cache=True, **ENTRY_OPTIONS)(function)
        finally:
            function.__code__ = code  # so that errors point to the real file
        folder = Path(compiled.stats.cache_path)
        if Path(scratch).name not in str(folder):
            raise OSError(f"numba chose {folder}, which others may share")
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        yield compiled, folder


@cache
def _platform() -> tuple[object, ...]:
    """Return the versions, settings and processor that machine code is made for."""
    config, llvm = numba.config, llvmlite.binding
    features = config.CPU_FEATURES
    if features is None:
        with suppress(RuntimeError):  # not every system tells
            features = llvm.get_host_cpu_features().flatten()
    return (
        (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__),
        [str(getattr(config, name, None)) for name in (*_SETTINGS, "ENABLE_AVX")],
        (sys.platform, platform.machine(), config.CPU_NAME or llvm.get_host_cpu_name(), features),
    )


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
