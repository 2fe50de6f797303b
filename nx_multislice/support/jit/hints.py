"""Asking the processor for memory ahead of time, for which numba has no function."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from ..types import Array
from .compiler import HELPER_OPTIONS


def prefetch(array: Array, index: int) -> None:
    """Hint that an item of a flat array will be read. The index need not be valid."""


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        view, number = context.make_array(array)(context, builder, arguments[0]), ir.IntType(32)
        bytes_at, place = ir.IntType(8).as_pointer(), arguments[1]
        if array.layout == "C":
            address = builder.bitcast(builder.gep(view.data, [place]), bytes_at)
        else:
            offset = builder.mul(place, builder.extract_value(view.strides, 0))
            address = builder.gep(builder.bitcast(view.data, bytes_at), [offset])
        shape = ir.FunctionType(ir.VoidType(), [address.type, number, number, number])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], shape)
        read, keep, is_data = map(number, (0, 3, 1))
        builder.call(function, [address, read, keep, is_data])

    return types.void(array, types.intp), generate


@overload(prefetch, jit_options=HELPER_OPTIONS)  # type: ignore[untyped-decorator]
def _compiled_prefetch(array: Any, index: Any) -> Any:
    def implementation(array: Any, index: Any) -> None:
        _prefetch(array, index)

    return implementation
