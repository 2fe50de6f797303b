"""Kernels, and when they are compiled.

A kernel whose code is in the cache is loaded. Otherwise it runs as plain Python while the work is
small, and is compiled once it is not.
"""

import inspect
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np

from ..display import notify
from .cache import KernelCache, writable_folder
from .compiler import Compilable, internals, interruptible, kind_of, no_collecting
from .plain_python import Interpreter, NeedsCompiling

_Function = TypeVar("_Function", bound=Callable[..., Any])

# An unsigned index spares numba the test for counting from the end of an array.
unsigned = cast(Callable[[int], int], np.uint32)

_MOST_PLAIN_WORK = 20_000  # plain Python takes about a millisecond for each unit

interpreter = Interpreter(seconds=15)


def expect_searches(n_runs: int, size: int) -> None:
    """Waste no time on plain Python if runs over `size` nodes and edges would outlast it."""
    if n_runs * size > _MOST_PLAIN_WORK:
        interpreter.seconds_left = 0


def kernel(function: _Function) -> _Function:
    """Compile `function` when that pays, free of the GIL and cached on disk."""
    return function if numba.config.DISABLE_JIT else cast(_Function, Kernel(function))


def helper(function: _Function) -> _Function:
    """Compile a small function that only kernels call, and that allocates nothing."""
    if numba.config.DISABLE_JIT:
        return function
    return cast(_Function, Compilable(function, is_helper=True))


class Kernel(Compilable):
    """A function that Python can call too."""

    def __init__(self, function: Any) -> None:
        super().__init__(function, is_helper=False)
        self.compiled: dict[str, Any] = {}  # by the hash of the code
        self._by_kind: dict[object, Any] = {}
        self._signatures: dict[object, tuple[tuple[Any, ...], str]] = {}
        self._cache, self._n_arguments = KernelCache(self), function.__code__.co_argcount

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if kwargs or len(args) != self._n_arguments:
            bound = inspect.signature(self.function).bind(*args, **kwargs)
            bound.apply_defaults()
            args = bound.args
        kind = kind_of(args)
        if (compiled := self._by_kind.get(kind)) is not None:
            return compiled(*args)

        with interpreter.turn():
            if kind not in self._signatures:
                signature = tuple(map(numba.typeof, args))
                self._signatures[kind] = signature, self._cache.identify(signature)
            signature, identity = self._signatures[kind]
            if identity not in self.compiled:
                if (stored := self._cache.read(identity)) is None:
                    if os.environ.get("NX_MULTISLICE_COMPILE") != "always":
                        with suppress(NeedsCompiling):
                            return interpreter.run(self, args)
                    interpreter.seconds_left = 0  # the work is not small, so fill the cache for it
                    _announce_compiling()
                with interruptible(), no_collecting():
                    self.compiled[identity] = self._cache.build(signature, identity, stored)
            compiled = self.compiled[identity]
            if internals:  # the types are known, so numba need not look at them again
                compiled = internals.entry_point(compiled, signature)
            self._by_kind[kind] = compiled
        return compiled(*args)

    def __reduce__(self) -> str:
        return str(self.function.__qualname__)


@cache
def _announce_compiling() -> None:
    if writable_folder():
        notify("nx-multislice is compiling code for this task, which takes some seconds, once.")
    else:
        notify(
            "nx-multislice is compiling code for this task, which takes some seconds. To keep the "
            "code for next time, set NUMBA_CACHE_DIR to a folder that can be written to."
        )
