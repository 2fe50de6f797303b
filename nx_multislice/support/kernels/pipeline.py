"""What kernels and helpers share: they are compiled to be called from compiled code alone."""

from typing import Any

from numba import types
from numba.core import target_extension
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, Flags
from numba.core.registry import CPUDispatcher
from numba.core.typed_passes import NativeLowering

from .arguments import BorrowingLowering

_DEFAULT_FLAGS = Flags().values()


class _QuickFlags(Flags):  # type: ignore[misc]
    """numba lists its flags several times for each operator that it types."""

    def values(self) -> Any:
        return _DEFAULT_FLAGS | self._values


class Target(target_extension.CPU):  # type: ignore[misc]
    """The processor, under a name for which we choose how numba's own functions are compiled."""


class Library(JITCodeLibrary):  # type: ignore[misc]
    """Code whose functions are not optimised one by one, since that of the whole suffices."""

    def __init__(self, context: Any) -> None:
        super().__init__(context.codegen(), "nx-multislice")

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self.codegen.target_data)


class Pipeline(Compiler):  # type: ignore[misc]
    """numba's compiler, up to the point where it would make a function for Python."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.state.targetctx = self.state.targetctx.subtarget(target=Target)
        flags = self.state.flags = _QuickFlags(self.state.flags)
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True

    def define_pipelines(self) -> Any:
        (steps,) = super().define_pipelines()
        steps.passes = [
            (BorrowingLowering if step is NativeLowering else step, purpose)
            for step, purpose in steps.passes
        ]
        steps.finalize()
        return [steps]


class Callee(CPUDispatcher):  # type: ignore[misc]
    """A function that compiled code can call."""

    def get_call_template(self, args: tuple[Any, ...], kws: dict[str, Any]) -> Any:
        return super().get_call_template(tuple(map(self.taken_as, args)), kws)

    def taken_as(self, kind: Any) -> Any:
        """Take all integers as one type, or numba would compile for each width and constant."""
        kind = types.unliteral(kind)
        return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind

    def add_overload(self, result: Any) -> None:
        # Callers look the code up by its entry point, for which any object will do.
        result = result._replace(entry_point=object())
        self.targetctx.insert_user_function(result.entry_point, result.fndesc, self.copied(result))
        self.overloads[tuple(result.signature.args)] = result

    def copied(self, result: Any) -> list[Any]:
        """Return the code that a caller takes a copy of. It reaches any other by name."""
        return []
