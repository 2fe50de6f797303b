"""Kernels that call each other by name, and that borrow their arguments, act as any others do."""

import os
import subprocess
import sys
import weakref
from typing import NamedTuple

import numba
import numpy as np
import pytest

from nx_multislice.engine.objective.level import Rows
from nx_multislice.support.kernels import machine_code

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
BORROWING = """
from nx_multislice.engine.objective.level import Rows
@kernel
def answer(rows):
{}
"""


@pytest.fixture(autouse=True)
def _always_compile(monkeypatch):
    monkeypatch.setenv("NX_MULTISLICE_COMPILE", "always")


def test_only_a_call_from_python_makes_an_entry(install):
    main = install(main=NESTED.replace("too few", "no entry yet"))
    kernels = main.answer, main.middle, main.ramp

    def entries():
        bodies = [body for kernel in kernels for body in kernel.overloads.values()]
        return [machine_code.has_entry(body.fndesc) for body in bodies]

    assert (main.answer(4), entries()) == (3, [True, False, False])
    assert (main.ramp(2).tolist(), entries()) == ([0, 1], [True, False, True])


def test_an_error_passes_through_callers(install):
    with pytest.raises(ValueError, match="too few"):
        install(main=NESTED).answer(-1)


def test_a_new_process_needs_the_file_of_the_caller_alone(install, cache_folder, tmp_path):
    main = install(main=NESTED)
    main.answer(4), main.ramp(2)
    (middle,) = cache_folder.glob("*middle*")
    middle.unlink()
    script = """
from toy.main import answer, middle, ramp
print(answer(4), middle(2), ramp(3), [len(f.stats.cache_hits) for f in (answer, middle, ramp)])
"""
    variables = os.environ | {"NUMBA_CACHE_DIR": str(cache_folder.parent)}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=variables)
    assert output.decode().strip() == "3.0 [1. 0.] [0. 1. 2.] [1, 0, 1]"


def test_integers_of_any_width_share_code_and_keep_their_values(install):
    main = install(main=WIDTHS)
    narrow, wide = np.array([-(2**31), -1], np.int32), np.array([2**62], np.uint64)
    assert main.answer(narrow, wide) == (2, -(2**32), 2 * (2**32 - 1), 2**63)
    assert main.twice.signatures == [(numba.int64,), (numba.uint64,)]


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
