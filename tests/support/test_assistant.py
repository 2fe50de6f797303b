import os
import subprocess
import sys
import time

import joblib
import psutil
import pytest

from nx_multislice.support.kernels import assistant

WAITING = """
import joblib, sys
from nx_multislice.support.kernels.assistant import start_assistant
with joblib.parallel_config(n_jobs=2):
    start_assistant("{}")
sys.stdin.read()
"""
UNREHEARSED = """
from nx_multislice import precompile
from nx_multislice.support.kernels import assistant
named = {*precompile._MOVES, precompile._CLIMB, *assistant._SEARCH_MODULES}
print(*named - {kernel.__module__ for kernel, _ in precompile._rehearsed_calls()})
"""


def start(script, cache, **options):
    variables = {"NUMBA_CACHE_DIR": str(cache), "NX_MULTISLICE_COMPILE": ""}
    return subprocess.Popen([sys.executable, "-c", script], env=os.environ | variables, **options)


def wait_until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("job", ["later_steps", "tasks_backwards"])
def test_it_fills_the_cache_and_ends_with_a_process_that_is_killed(job, tmp_path):
    with start(WAITING.format(job), tmp_path, stdin=subprocess.PIPE) as main:
        wait_until(lambda: list(tmp_path.rglob("*.nbc")))
        (second,) = psutil.Process(main.pid).children()
        main.kill()
    wait_until(lambda: has_ended(second))
    assert not list(tmp_path.rglob("engine.moves.histories.move_histories*"))  # it was cut short


def test_the_modules_that_it_names_are_those_of_a_search(tmp_path):
    with start(UNREHEARSED, tmp_path, stdout=subprocess.PIPE, text=True) as process:
        assert (process.communicate()[0], process.returncode) == ("\n", 0)


@pytest.mark.parametrize(
    ("module", "n_jobs", "started"),
    [
        ("engine.moves.local", 2, True),
        ("engine.moves.local", 1, False),
        ("engine.objective.value", 2, False),
    ],
)
def test_it_is_called_only_for_a_search_with_a_core_to_spare(module, n_jobs, started, monkeypatch):
    calls = []
    monkeypatch.setattr(assistant, "_start", calls.append)
    monkeypatch.setattr(assistant, "_was_started", False)
    with joblib.parallel_config(n_jobs=n_jobs):
        assistant.call_assistant(f"nx_multislice.{module}")
        assistant.call_assistant(f"nx_multislice.{module}")
    assert calls == ["later_steps"] * started
