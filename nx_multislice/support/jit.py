"""The one way in which kernels are compiled.

A kernel whose code is in the cache is loaded. Otherwise it runs as plain Python while the work is
small, and is compiled once it is not. docs/start-up.md has the rules that make both ways agree.
"""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import OmittedArg

from .display import notify
from .kernels import machine_code
from .kernels.allowance import allowance
from .kernels.assistant import call_assistant
from .kernels.cache import KernelCache, writable_folder
from .kernels.helpers import Helper
from .kernels.interpreter import Interpreter, NeedsCompiling
from .kernels.pipeline import Callee

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nopython": True, "error_model": "numpy"}

# An unsigned index spares numba the test for counting from the end of an array.
unsigned = cast(Callable[[int], int], np.uint32)

_MOST_PLAIN_WORK = 20_000  # plain Python takes about a millisecond for each unit

interpreter = Interpreter(allowance())


def expect_searches(n_runs: int, size: int) -> None:
    """Waste no time on plain Python if runs over `size` nodes and edges would outlast it."""
    if n_runs * size > _MOST_PLAIN_WORK:
        interpreter.seconds_left = 0


def kernel(function: _Function) -> _Function:
    """Compile `function` when that pays, free of the GIL and cached on disk."""
    if numba.config.DISABLE_JIT:
        return function
    return cast(_Function, Kernel(function, {}, _OPTIONS))


def helper(function: _Function) -> _Function:
    """Compile a small function that only kernels call, and that allocates nothing."""
    if numba.config.DISABLE_JIT:
        return function
    # Without reference counting, passing arrays costs nothing in an inner loop.
    options: dict[str, Any] = {"_nrt": False, "forceinline": True}
    return cast(_Function, Helper(function, {}, options | _OPTIONS))


class Kernel(Callee):
    """A compiled function. Once it has code for its arguments' types, a call costs no Python."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args, pipeline_class=self._pipeline)
        self._cache: Any = KernelCache(self)
        self._entries: dict[tuple[Any, ...], Callable[..., Any]] = {}

    def _pipeline(self, *args: Any) -> machine_code.BodyPipeline:
        return machine_code.BodyPipeline(self._cache.identify, *args)

    def _compile_for_args(self, *args: Any, **kwargs: Any) -> Any:
        """Return what to call with arguments for which there is no code. numba asks this."""
        return self._call_without_code

    def _call_without_code(self, *args: Any) -> Any:
        values = tuple(arg.value if isinstance(arg, OmittedArg) else arg for arg in args)
        signature = tuple(map(_type_of, args))
        with interpreter.turn():
            if not self.has_code(signature):
                if os.environ.get("NX_MULTISLICE_COMPILE") != "always":
                    with suppress(NeedsCompiling):
                        return interpreter.run(self, values)
                    call_assistant(self.py_func.__module__)
                interpreter.seconds_left = 0  # the work is not small, so fill the cache for it
                _announce_compiling()
        return self.entry(signature)(*args)

    def has_code(self, signature: tuple[Any, ...]) -> bool:
        """Tell whether the code for some argument types is loaded or in the cache."""
        return signature in self.overloads or self._cache.read(signature) is not None

    def entry(self, signature: tuple[Any, ...]) -> Callable[..., Any]:
        """Load or compile the code for some argument types, and send such calls straight to it."""
        with _no_collecting():
            if signature not in self._entries:
                self.compile(signature)
                body = self.overloads[signature]
                if not machine_code.has_entry(body.fndesc):
                    machine_code.compile_entry(self.targetctx, body.fndesc)
                    self._cache.save_overload(signature, body)
                self._entries[signature] = machine_code.python_function(self.targetctx, body.fndesc)
                codes = [kind._code for kind in signature]  # noqa: SLF001
                self._insert(codes, self._entries[signature], False)
            return self._entries[signature]


def _type_of(argument: Any) -> Any:
    if isinstance(argument, OmittedArg):
        return numba.types.Omitted(argument.value)
    return numba.typeof(argument)


@cache
def _announce_compiling() -> None:
    if writable_folder():
        notify("nx-multislice is compiling code for this task, which takes some seconds, once.")
    else:
        notify(
            "nx-multislice is compiling code for this task, which takes some seconds. To keep the "
            "code for next time, set NUMBA_CACHE_DIR to a folder that can be written to."
        )


@contextmanager
def _no_collecting() -> Iterator[None]:
    """Pause the garbage collector, which would walk the compiler's many objects over and over."""
    with global_compiler_lock:
        enabled = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if enabled:
                gc.enable()
