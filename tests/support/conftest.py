import importlib
import sys

import numba
import pytest
from numba.core import event

from nx_multislice.support.jit import decorators
from nx_multislice.support.jit.plain_python import Interpreter

_HEAD = """
import math
from typing import NamedTuple
import numpy as np
from nx_multislice.support.jit import helper, kernel, unsigned
"""


@pytest.fixture
def cache_folder(tmp_path, monkeypatch):
    """An empty cache, and an interpreter whose time is unspent."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(decorators, "interpreter", Interpreter(60))
    return tmp_path / "cache" / "nx-multislice"


@pytest.fixture
def has_compiled():
    """Tell whether numba has compiled anything since this was last asked."""
    with event.install_recorder("numba:compile") as recorder:

        def has_compiled():
            count = len(recorder.buffer)
            recorder.buffer.clear()
            return count > 0

        yield has_compiled


@pytest.fixture
def install(cache_folder, tmp_path, monkeypatch):
    """Write modules of a package `toy`, and import `toy.main` as a new process would."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "toy").mkdir()

    def forget():
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]

    def install(**sources):
        for name, source in sources.items():
            (tmp_path / "toy" / f"{name}.py").write_text(_HEAD + source)
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("toy.main")

    yield install
    forget()
