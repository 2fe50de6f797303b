"""A pytest plugin for NetworkX's own tests, which pass just as well if every call falls back.

It fails the run unless each of the backend's functions answered calls, and declined none
unexpectedly.
"""

from collections import Counter

import pytest

from nx_multislice.backend.info import get_info
from nx_multislice.backend.interface import BackendInterface

FUNCTIONS = list(get_info()["functions"])
DECLINED_ON_PURPOSE = {"test_communities_connected": "sets theta"}

answered, declined = Counter(), []


@pytest.fixture(autouse=True)
def _count_calls(request, monkeypatch):
    def counting(name, function):
        def call(*args, **kwargs):
            try:
                result = function(*args, **kwargs)
            except NotImplementedError as error:
                if request.node.originalname not in DECLINED_ON_PURPOSE:
                    declined.append(f"{name} declined in {request.node.name}: {error}")
                raise
            answered[name] += 1
            return result

        return call

    for name in FUNCTIONS:
        monkeypatch.setattr(BackendInterface, name, counting(name, getattr(BackendInterface, name)))


def faults():
    return declined + [f"{name} was never reached" for name in FUNCTIONS if not answered[name]]


def pytest_sessionfinish(session):
    if faults():
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter):
    terminalreporter.line(f"calls that the backend answered: {dict(answered)}")
    for fault in faults():
        terminalreporter.line(f"FAILED: {fault}", red=True)
