"""`precompile` reaches every kernel, and its small tasks end alike with and without a compiler."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice import precompile
from nx_multislice.support.jit.decorators import Kernel
from nx_multislice.support.jit.plain_python import Interpreter

UNREACHED = """
import importlib, pkgutil
import nx_multislice as ms
from nx_multislice.precompile import precompile
from nx_multislice.support.jit.compiler import Compilable
from nx_multislice.support.jit.decorators import Kernel
from nx_multislice.support.jit.source_hash import names_in

precompile()
found = pkgutil.walk_packages(ms.__path__, "nx_multislice.")
names = [module.name for module in found if not module.name.endswith(("__main__", "cluster"))]
values = [value for name in names for value in vars(importlib.import_module(name)).values()]
kernels = {value for value in values if isinstance(value, Kernel)}
reached = [kernel for kernel in kernels if kernel.compiled]
for caller in reached:  # cached code holds all that it calls
    called = map(caller.function.__globals__.get, names_in(caller.function.__code__))
    reached += [each for each in called if isinstance(each, Compilable) and each not in reached]
print(*sorted(f"{kernel.__module__}.{kernel.__name__}" for kernel in kernels - set(reached)))
"""
FIRST_RESULT = """
import networkx as nx, nx_multislice as ms
print(ms.leiden_communities(nx.karate_club_graph(), seed=0).membership.tolist())
"""


def output_of(script, **variables):
    environment = os.environ | {"NX_MULTISLICE_COMPILE": "", **variables}
    command = [sys.executable, "-W", "error", "-c", script]
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout.strip()


def test_every_kernel_is_reached():
    assert output_of(UNREACHED) == ""


def test_a_cache_that_cannot_be_filled_is_an_error_here(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "file"))
    with pytest.raises(OSError, match="set NUMBA_CACHE_DIR"):
        precompile.precompile()


def test_the_first_result_needs_no_compiler(tmp_path, capsys):
    exec(FIRST_RESULT)
    assert output_of(FIRST_RESULT, NUMBA_CACHE_DIR=str(tmp_path)) == capsys.readouterr().out.strip()
    assert not list(tmp_path.rglob("*.nbc"))


def exact(result):
    if isinstance(result, list):
        return [exact(item) for item in result]
    if isinstance(result, ms.Partition):
        return result.membership.tolist(), result.modularity
    return result.tolist() if isinstance(result, np.ndarray) else result


@pytest.mark.parametrize("task", precompile.SMALL_TASKS, ids=lambda task: task.__name__)
@pytest.mark.parametrize("number", range(len(precompile.small_graphs())))
def test_plain_python_gives_the_same_bits(task, number, monkeypatch):
    compiled, interpreter = task(precompile.small_graphs()[number]), Interpreter(1e6)

    def interpret(kernel, *arguments):
        with interpreter.turn():
            return interpreter.run(kernel, arguments)

    monkeypatch.setattr(Kernel, "__call__", interpret)
    assert exact(task(precompile.small_graphs()[number])) == exact(compiled)
    assert interpreter.seconds_left < 1e6
