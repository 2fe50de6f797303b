"""Kernels act as any compiled function does, with or without the private parts of numba."""

import os
import signal
import subprocess
import sys
import weakref
from typing import NamedTuple

import llvmlite.binding
import networkx as nx
import numba
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.engine.objective.level import Rows
from nx_multislice.support.jit import compiler

NESTED = """
@kernel
def ramp(n):
    if n < 0:
        raise ValueError("too few")
    return np.zeros(n) + np.arange(n)
@kernel
def middle(n):
    return ramp(n)[::-1]
@kernel
def answer(n):
    return middle(n)[0]
"""
WIDTHS = """
@helper
def twice(x):
    return x + x
@kernel
def answer(narrow, wide):
    return twice(1), twice(narrow[0]), twice(unsigned(narrow[1])), twice(wide[0])
"""
MANY = """
@kernel
def answer(first, a, b, c, d, e, f):
    return first[1]
"""
BORROWING = """
from nx_multislice.engine.objective.level import Rows
@kernel
def answer(rows):
{}
"""


@pytest.fixture(autouse=True)
def _always_compile(monkeypatch):
    monkeypatch.setenv("NX_MULTISLICE_COMPILE", "always")


def start(script, folder=None, **variables):
    command, pipe = [sys.executable, "-W", "error", "-c", script], subprocess.PIPE
    environment = os.environ | variables
    return subprocess.Popen(
        command, cwd=folder, env=environment, stdout=pipe, stderr=pipe, text=True
    )


def output_of(process):
    output, errors = process.communicate()
    assert (process.returncode, errors) == (0, "")
    return output.strip()


def test_an_error_passes_through_callers(install):
    with pytest.raises(ValueError, match="too few"):
        install(main=NESTED).answer(-1)


def test_four_processes_fill_one_empty_cache(install, cache_folder, tmp_path, has_compiled):
    main = install(main=NESTED)
    script = "from toy.main import answer, middle; print(answer(4), middle({}(2)))"
    processes = [
        start(
            f"import numpy; {script.format(kind)}",
            tmp_path,
            NUMBA_CACHE_DIR=str(cache_folder.parent),
        )
        for kind in ("numpy.int64", "numpy.int32") * 2
    ]
    assert [output_of(process) for process in processes] == ["3.0 [1. 0.]"] * 4
    found = [main.middle(kind(3)).tolist() for kind in (np.int32, np.int64)]
    assert (found, main.answer(5), has_compiled()) == ([[2, 1, 0]] * 2, 4, False)


@pytest.fixture
def ctrl_c():
    """A process that a shell starts in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_within_llvm_is_a_keyboard_interrupt(install, monkeypatch):
    """LLVM calls back into Python as it makes machine code, and swallows what is raised there."""
    engine, handler = llvmlite.binding.ExecutionEngine, signal.getsignal(signal.SIGINT)
    main, find = install(main=NESTED), engine._find_module_ptr

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return find(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(engine, "_find_module_ptr", interrupted)
        with pytest.raises(KeyboardInterrupt):
            main.answer(4)
    assert (main.answer(4), signal.getsignal(signal.SIGINT)) == (3, handler)


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_does_not_wait_for_the_end_of_compiling(install, cache_folder):
    source = """
import signal
from numba.extending import overload
def step(x):
    pass
@overload(step)
def _compiled(x):
    if presses:
        signal.raise_signal(presses.pop())
    return lambda x: x + 1
presses = [signal.SIGINT]
"""
    main = install(
        steps=source, main="from .steps import step\n" + NESTED.replace("(n)[0]", "(step(n))[0]")
    )
    with pytest.raises(KeyboardInterrupt):
        main.answer(4)
    assert not list(cache_folder.glob("*.nbc"))
    assert main.answer(4) == 4


def test_an_unknown_release_of_numba_gives_the_same_labels():
    script = """
import sys, numba, networkx as nx
numba.__version__ = "0.999.0"
import nx_multislice as ms
print(ms.louvain_communities(nx.karate_club_graph(), seed=0).membership.tolist())
assert "nx_multislice.support.jit.internals" not in sys.modules
"""
    labels = ms.louvain_communities(nx.karate_club_graph(), seed=0).membership
    assert output_of(start(script, NUMBA_OPT="0")) == str(labels.tolist())


@pytest.mark.parametrize("disabled", "01")
def test_a_private_name_that_is_gone_does_no_harm(disabled):
    script = """
import networkx as nx, numba.core.codegen
del numba.core.codegen.JITCodeLibrary
import nx_multislice as ms
print(ms.modularity(nx.path_graph(3), [0, 0, 1]))
"""
    assert output_of(start(script, NUMBA_DISABLE_JIT=disabled)) == "-0.125"


def test_a_tested_release_of_numba_is_not_left_slow_by_accident():
    is_listed = numba.__version__.startswith(compiler.TESTED_RELEASES)
    is_wanted = os.environ.get("NX_MULTISLICE_NUMBA") != "public"
    assert (compiler.internals is not None) == (is_listed and is_wanted)


def test_integers_of_any_width_keep_their_values(install):
    main = install(main=WIDTHS)
    narrow, wide = np.array([-(2**31), -1], np.int32), np.array([2**62], np.uint64)
    assert main.answer(narrow, wide) == (2, -(2**32), 2 * (2**32 - 1), 2**63)


def test_each_of_many_arguments_chooses_the_code(install):
    main, table = install(main=MANY), np.arange(6).reshape(3, 2)
    for _ in range(50):  # memory that numba 0.60 left unset made the wrong choice only at times
        assert [main.answer(first, *table, *table) for first in (table[0], table[:, 0])] == [1, 2]


@pytest.mark.parametrize(
    "body",
    [
        "return rows.data",
        "return rows",
        "data = rows.data; same = data; return [same, data, same[1:]]",
        "return Rows(rows.indptr.copy(), rows.indices, rows.data)",
        "data = rows.data\nfor _ in range(3): data = data[1:]\nreturn data",
        "for _ in range(3): rows = Rows(rows.indptr.copy(), rows.indices, rows.data)\nreturn rows",
        "return rows.data if len(rows.indptr) else np.zeros(1)",
    ],
)
def test_an_argument_lives_as_long_as_a_result_holds_it(install, body):
    main = install(main=BORROWING.format("    " + body.replace("\n", "\n    ")))
    rows = Rows(np.zeros(2, np.int32), np.zeros(5, np.int32), np.arange(5.0))
    data, indptr = weakref.ref(rows.data), weakref.ref(rows.indptr)
    for _ in range(9):
        result = main.answer(rows)
    del rows
    assert data().tolist() == [0, 1, 2, 3, 4]
    del result
    assert (data(), indptr()) == (None, None)


class Span(NamedTuple):
    values: np.ndarray
    start: int


def test_numba_compiles_other_code_as_it_did(install):
    install(main=NESTED).answer(4)
    inner = numba.njit(lambda span: span.values[span.start :].sum() + np.zeros(2)[0])
    outer = numba.njit(lambda span: max(inner(span), 0.0))
    span = Span(np.arange(4.0), 2)
    assert outer(span) == 5
    (result,) = outer.overloads.values()
    parts = result.target_context.get_arg_packer(result.signature.args).argument_types
    assert len(parts) == 7 + 1  # the fields of an array, and the integer
