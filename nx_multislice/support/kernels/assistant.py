"""A second process that compiles what this one will need later, since numba uses one core.

It only fills the cache, where this process finds the code when it gets that far. Nothing waits for
it, so if it fails or cannot start, that only costs time.
"""

import atexit
import multiprocessing
import os
import subprocess
import sys
from contextlib import suppress

import numba

from ..checks import thread_count
from .cache import writable_folder

# A search begins with a kernel of one of these, and goes on to need some dozens of others.
_SEARCH_MODULES = (
    "nx_multislice.engine.objective.level",
    "nx_multislice.engine.moves.local",
    "nx_multislice.engine.search.multilevel",
)
_MARK = "NX_MULTISLICE_ASSISTANT"  # set in the process, which must start none of its own
_PROGRAM = "from nx_multislice import precompile; precompile.assist(precompile.{})"

_was_started = False


def call_assistant(module: str) -> None:
    """Have the process compile a search, if a kernel of `module` begins one."""
    if module in _SEARCH_MODULES:
        start_assistant("later_steps")


def start_assistant(job: str) -> None:
    """Start the process on a function of `precompile`, if it is the first and a core is free."""
    global _was_started
    is_worker = multiprocessing.parent_process() is not None or _MARK in os.environ
    is_python = os.path.basename(sys.executable or "").lower().startswith("python")
    if is_python and not (is_worker or _was_started) and thread_count(None) > 1:
        _was_started = True
        _start(job)


def _start(job: str) -> None:
    if writable_folder() is None:
        return
    # It must import this copy of the package, and nothing from the working folder by accident.
    variables = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), _MARK: "1"}
    variables |= {"NX_MULTISLICE_COMPILE": "", "NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM.format(job)],
            stdin=subprocess.PIPE,  # it ends when this closes, even if this process is killed
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | variables,
        )
        atexit.register(_dismiss, process, os.getpid())


def _dismiss(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() == owner:  # and not a fork of it
        with process:
            process.kill()
