"""Helpers, which exist only within the kernels that they are inlined into.

numba would optimise each one and make machine code of it, and then do both again in every caller.
The same goes for its own versions of `min`, `np.zeros` and the like, so they are helpers here too.
"""

from collections.abc import Callable
from typing import Any

from numba.core import target_extension
from numba.core.registry import CPUDispatcher

from .pipeline import Callee, Library, Pipeline, Target


class _Unfinished(Library):
    """Code that is linked into other code as it stands."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _HelperPipeline(Pipeline):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.state.library = _Unfinished(self.state.targetctx)


class Helper(Callee):
    """A function that kernels can call, and Python cannot."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args, pipeline_class=_HelperPipeline)

    def copied(self, result: Any) -> list[Any]:
        return [result.library]

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError(f"{self.__name__} is a helper, which only kernels can call")


class _Overload(Helper):
    """A function that was written for the very types that it is called with."""

    def taken_as(self, kind: Any) -> Any:
        return kind


def _compile_overload(**options: Any) -> Callable[[Any], Helper]:
    local_types = options.pop("locals", {})
    return lambda function: _Overload(function, local_types, options)


target_extension.target_registry[__name__] = Target
target_extension.dispatcher_registry[Target] = CPUDispatcher
target_extension.jit_registry[Target] = _compile_overload
