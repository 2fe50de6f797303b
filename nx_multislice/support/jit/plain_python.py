"""Running kernels as plain Python, which for small work is over before compiling would be.

The result must be that of the compiled code, to the bit. A call that might give another, or that
uses up the process's allowance of time, is undone, so that the compiled code can start afresh.
"""

import ctypes
import inspect
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from ..types import Array
from .compiler import Compilable
from .source_hash import names_in

_LONGEST_CALL = 1.5  # seconds; work with longer calls is unlikely to end within the allowance
_MOST_STEPS = 100_000  # in one loop, or entries in one array; more could not end in time
_REMEMBERED = 1 << 14
_STEPS_PER_LOOK = 2_000  # between looks at the clock


class NeedsCompiling(Exception):
    """The call has not happened, and is left to compiled code."""


class Interpreter:
    """Runs kernels until its allowance of processor time is spent."""

    def __init__(self, seconds: float) -> None:
        self.seconds_left = seconds
        self._twins: dict[Compilable, Callable[..., Any]] = {}
        self._deadline, self._steps = 0.0, 0
        self._new_lock()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._new_lock)

    def _new_lock(self) -> None:
        self._lock = threading.RLock()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Admit one thread, so that undoing its call undoes no other's work, and bill its time."""
        with self._lock:
            start = time.thread_time()
            self._deadline = start + min(self.seconds_left, _LONGEST_CALL)
            try:
                yield
            finally:
                self.seconds_left -= time.thread_time() - start

    def run(self, kernel: Compilable, arguments: tuple[Any, ...]) -> Any:
        """Return what the compiled kernel would, or raise `NeedsCompiling`. Take a turn first."""
        arrays = list(_arrays_in(arguments))
        if self.seconds_left <= 0 or any(array.size > _MOST_STEPS for array in arrays):
            raise NeedsCompiling
        before = [(array, array.copy()) for array in arrays if array.flags.writeable]
        try:
            with np.errstate(all="ignore", over="call", call=_on_overflow):
                return _as_returned(self._twin(kernel)(*arguments))
        except Exception as error:  # Python also raises where compiled code goes on, as on 1 / 0
            for array, content in before:
                array[...] = content
            raise NeedsCompiling from error

    def _twin(self, kernel: Compilable) -> Callable[..., Any]:
        """Return a kernel's function with globals of its own, in which nothing is compiled."""
        if kernel not in self._twins:
            function = kernel.function
            scope = {"__builtins__": function.__builtins__, "range": self._range}
            twin = FunctionType(
                function.__code__, scope, None, function.__defaults__, function.__closure__
            )
            # Hashing is slow on NumPy's scalars, and a helper of whole numbers alone is pure.
            kinds = {
                function.__annotations__.get(name) for name in inspect.signature(twin).parameters
            }
            is_pure = kernel.is_helper and kinds == {int}
            self._twins[kernel] = lru_cache(_REMEMBERED, typed=True)(twin) if is_pure else twin
            for name in function.__globals__.keys() & names_in(function.__code__):
                scope[name] = self._stand_in(name, function.__globals__[name])
        return self._twins[kernel]

    def _stand_in(self, name: str, value: Any) -> Any:
        if isinstance(value, Compilable):
            return self._twin(value)
        if name == "unsigned":  # it only marks an index, and Python's own ints are quicker
            return int
        if value is math:
            return SimpleNamespace(**{**vars(math), "lgamma": _lgamma})
        return _lgamma if value is math.lgamma else value

    def _range(self, *bounds: int) -> range:
        """Stand in for `range`, and so keep watch on the time from within the loops."""
        steps = range(*bounds)
        self._steps += len(steps) + 1
        if self._steps > _STEPS_PER_LOOK:
            self._steps = 0
            if len(steps) > _MOST_STEPS or time.thread_time() > self._deadline:
                raise TimeoutError
        return steps


def _on_overflow(kind: str, flag: int) -> None:
    """Let hashes wrap around. Any other integer may be one that compiled code keeps wider."""
    frame = inspect.currentframe()
    if not (frame and frame.f_back and "uint64" in frame.f_back.f_code.co_names):
        raise OverflowError


def _lgamma(value: float) -> float:
    """Call the C library's function, as compiled code does. Python has one of its own."""
    return _c_lgamma()(float(value))


@cache
def _c_lgamma() -> Callable[[float], float]:
    library = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
    return ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(("lgamma", library))


def _arrays_in(value: object) -> Iterator[Array]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from _arrays_in(item)
    elif not (value is None or np.isscalar(value)):
        raise NeedsCompiling  # a change to it could not be undone


def _as_returned(value: Any) -> Any:
    """Return a value as compiled code hands it over: with Python's scalars for NumPy's."""
    if isinstance(value, tuple | list):
        items = map(_as_returned, value)
        return type(value)(*items) if hasattr(value, "_fields") else type(value)(items)
    return value.item() if isinstance(value, np.generic) else value
