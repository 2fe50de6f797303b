"""Asking the processor for memory ahead of time, for which numba has no function."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from ..types import Array


def prefetch(array: Array, index: int) -> None:
    """Hint that an item of an array will be read. The index need not be valid."""


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        kind, view = signature.args[0], context.make_array(signature.args[0])
        place = context.cast(builder, arguments[1], signature.args[1], types.intp)
        address = builder.bitcast(
            cgutils.get_item_pointer(
                context, builder, kind, view(context, builder, arguments[0]), [place]
            ),
            cgutils.voidptr_t,
        )
        read, keep, is_data = map(cgutils.int32_t, (0, 3, 1))
        shape = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], shape)
        builder.call(function, [address, read, keep, is_data])

    return types.void(array, index), generate


@overload(prefetch, jit_options={"_nrt": False, "forceinline": True})  # type: ignore[untyped-decorator]
def _compiled_prefetch(array: Any, index: Any) -> Any:
    def implementation(array: Any, index: Any) -> None:
        _prefetch(array, index)

    return implementation
