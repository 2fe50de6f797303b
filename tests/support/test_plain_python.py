"""Small work runs as plain Python, and nobody can tell from the result."""

import math
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import nx_multislice as ms
from nx_multislice.support.jit import decorators

COUNT = """
@helper
def bump(counts, place):
    counts[unsigned(place)] += 1
@kernel
def count(boxes, place, times=1):
    for _ in range(times):
        for _ in range(100):
            bump(boxes[0], place)
    return boxes[0][place], [boxes[0][place] > 0]
"""


@pytest.fixture(autouse=True)
def _compile_when_it_pays(monkeypatch):
    monkeypatch.delenv("NX_MULTISLICE_COMPILE", raising=False)


def test_a_small_call_is_not_compiled_and_returns_the_same_types(
    install, cache_folder, has_compiled
):
    count, counts = install(main=COUNT).count, np.zeros(2, dtype=np.int32)
    assert repr(count((counts,), place=1)) == "(100, [True])"
    assert (counts.tolist(), has_compiled(), cache_folder.exists()) == ([0, 100], False, False)
    decorators.interpreter.seconds_left = 0
    assert repr(count((counts,), place=1)) == "(200, [True])"
    assert has_compiled()


def test_cached_code_serves_when_the_time_for_plain_python_is_spent(install, has_compiled):
    install(main=COUNT).count((np.zeros(1_000_000),), 0)
    assert has_compiled()
    assert (install().count((np.zeros(1),), 0, 10_000)[0], has_compiled()) == (1e6, False)


def test_a_long_call_is_undone_and_compiled(install, has_compiled):
    count, counts = install(main=COUNT).count, np.zeros(1, dtype=np.int64)
    decorators.interpreter.seconds_left = 0.05
    count((counts,), 0, 200_000)
    assert (counts[0], has_compiled()) == (20_000_000, True)


def test_many_runs_are_compiled_at_once(monkeypatch):
    monkeypatch.setattr(decorators.interpreter, "seconds_left", 1e6)
    ms.sweep(nx.karate_club_graph(), n_runs=2, seed=0)
    assert decorators.interpreter.seconds_left > 0
    ms.sweep(nx.karate_club_graph(), n_runs=200, seed=0)
    assert decorators.interpreter.seconds_left <= 0


def test_small_calls_add_up_and_threads_lose_none(install, has_compiled):
    count, counts = install(main=COUNT).count, np.zeros(4, dtype=np.int64)
    decorators.interpreter.seconds_left = 0.1
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda place: [count((counts,), place, 20) for _ in range(2000)], range(4)))
    assert (counts.tolist(), has_compiled()) == ([4_000_000] * 4, True)


@pytest.mark.parametrize(
    ("expression", "expected", "compiled"),
    [
        ("x[0] * x[0]", 10**10, True),
        ("1.0 / len(x[:0])", math.inf, True),
        ("math.log(x[0] - x[0])", -math.inf, True),
        ("np.uint64(x[0]) * np.uint64(1 << 60)", 100_000 * 2**60 % 2**64, False),
    ],
)
def test_where_python_would_differ_the_compiler_decides(
    install, has_compiled, expression, expected, compiled
):
    answer = install(main=f"@kernel\ndef answer(x):\n    return {expression}").answer
    assert answer(np.array([100_000], dtype=np.int32)) == expected
    assert has_compiled() == compiled


def test_functions_of_the_math_module_agree_to_the_bit(install, has_compiled):
    source = """
@kernel
def apply(values):
    return [(math.lgamma(x), math.log(x), math.log1p(x), math.exp(-x)) for x in values]
"""
    apply, values = install(main=source).apply, np.random.default_rng(0).exponential(20, 2000)
    plain = apply(values)
    assert not has_compiled()
    decorators.interpreter.seconds_left = 0
    assert apply(values) == plain
