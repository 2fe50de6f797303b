"""Handing functions to numba, through the interface that it documents."""

import gc
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, update_wrapper
from importlib import import_module
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.extending import overload, typeof_impl

# CI runs on the newest release with the private parts, and on the lowest without them. Test before
# adding one: on 0.60, for example, the fingerprint of many arguments starts with random bytes.
TESTED_RELEASES = ("0.68",)


def _load_internals() -> Any:
    is_tested = ".".join(numba.__version__.split(".")[:2]) in TESTED_RELEASES
    if is_tested and os.environ.get("NX_MULTISLICE_NUMBA") != "public":
        with suppress(ImportError, AttributeError):
            return import_module(".internals", __package__)
    return None


internals = _load_internals()

_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
HELPER_OPTIONS = _OPTIONS | (internals.HELPER_OPTIONS if internals else {"forceinline": True})
ENTRY_OPTIONS = _OPTIONS | (internals.ENTRY_OPTIONS if internals else {}) | {"nogil": True}


class Compilable:
    """A function that compiled code can call."""

    def __init__(self, function: Any, *, is_helper: bool) -> None:
        update_wrapper(self, function)
        self.function, self.is_helper = function, is_helper
        self._options = HELPER_OPTIONS if is_helper else _OPTIONS
        if not internals:
            overload(self, jit_options=self._options, strict=False)(lambda *_, **__: function)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError(f"{self.function.__name__} is a helper, which only kernels can call")

    @cached_property
    def callee(self) -> Any:
        return internals.Callee(self.function, **self._options)


if internals:
    typeof_impl.register(Compilable)(lambda value, _: numba.typeof(value.callee))


def _kind_of(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    if isinstance(value, tuple):
        return type(value), *map(_kind_of, value)
    return type(value) if isinstance(value, int | float | np.number) else numba.typeof(value)


def kind_of(arguments: tuple[Any, ...]) -> object:
    """Return a key that differs wherever numba's types of the arguments do."""
    try:
        return internals.fingerprint(arguments) if internals else _kind_of(arguments)
    except (NotImplementedError, ValueError):  # not all types have a fingerprint
        return _kind_of(arguments)


class _Interruption(event.Listener):  # type: ignore[misc]
    """Holds Ctrl-C back until the compiler is between two passes.

    Within a pass, the exception could arise in a callback from LLVM, which swallows it.
    """

    def __init__(self, handler: Callable[..., object]) -> None:
        self._handler, self._pending = handler, list[tuple[object, ...]]()

    def hold(self, *arguments: object) -> None:
        self._pending = [arguments]

    def release(self) -> None:
        if self._pending and threading.current_thread() is threading.main_thread():
            self._handler(*self._pending.pop())

    def on_start(self, _: Any) -> None:
        self.release()

    def on_end(self, _: Any) -> None:
        pass


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C end compiling as it ends any other work."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    interruption = _Interruption(handler)
    signal.signal(signal.SIGINT, interruption.hold)
    try:
        with event.install_listener("numba:run_pass", interruption):
            yield
    finally:
        signal.signal(signal.SIGINT, handler)
        interruption.release()


@contextmanager
def no_collecting() -> Iterator[None]:
    """Pause the garbage collector, which would walk the compiler's many objects over and over."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
