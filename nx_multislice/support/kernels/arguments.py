"""Less code for the arguments of kernels, which are often named tuples of dozens of arrays.

numba takes such a tuple apart for each call, and counts a reference to every array in it whenever
it is mentioned. LLVM then removes most of that, but it is a third of all that is compiled.
"""

from collections import Counter
from functools import cached_property
from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler_machinery import register_pass
from numba.core.datamodel import models, register_default
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _WholeTuple(models.TupleModel):  # type: ignore[misc]
    """A tuple that is passed as one value."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


@register_default(types.NamedTuple)  # type: ignore[untyped-decorator]
def _tuple_model(manager: Any, kind: Any) -> Any:
    # All of numba shares the choice, so other packages' tuples stay as their caches expect them.
    is_ours = kind.instance_class.__module__.startswith("nx_multislice.")
    return (_WholeTuple if is_ours else models.TupleModel)(manager, kind)


class _Lower(Lower):  # type: ignore[misc]
    """Counts no references to arguments, since the caller keeps them alive."""

    @cached_property
    def _borrowed(self) -> set[str]:
        """The variables that are set once: to an argument, or to such a variable or its field."""
        if self.func_ir.is_generator:  # it outlives the call
            return set()
        steps = [step for block in self.blocks.values() for step in block.find_insts(ir.Assign)]
        times_set = Counter(step.target.name for step in steps)
        borrowed: set[str] = set()
        for step in steps:
            if times_set[step.target.name] == 1 and self._borrows(step, borrowed):
                borrowed.add(step.target.name)
        return borrowed

    def _borrows(self, step: Any, borrowed: set[str]) -> bool:
        value, kind = step.value, self.typeof(step.target.name)
        # A conversion could make a new object, so the types must be the same.
        if isinstance(value, ir.Arg):
            return bool(self.typeof(f"arg.{value.name}") == kind)
        if isinstance(value, ir.Var):
            return value.name in borrowed and self.typeof(value.name) == kind
        if isinstance(value, ir.Expr) and value.op == "getattr" and value.value.name in borrowed:
            owner = self.typeof(value.value.name)
            if isinstance(owner, types.BaseNamedTuple) and value.attr in owner.fields:
                return bool(owner[owner.fields.index(value.attr)] == kind)
        return False

    def lower_inst(self, step: Any) -> None:
        if isinstance(step, ir.Del) and step.value in self._borrowed:
            return
        counts = self.context.enable_nrt
        if isinstance(step, ir.Assign) and step.target.name in self._borrowed:
            self.context.enable_nrt = False
        try:
            super().lower_inst(step)
        finally:
            self.context.enable_nrt = counts


@register_pass(mutates_CFG=True, analysis_only=False)
class BorrowingLowering(NativeLowering):  # type: ignore[misc]
    """The step of a pipeline that turns typed code into LLVM's."""

    _name = "nx_multislice_lowering"
    lowering_class = _Lower
