"""Quicker compiling and quicker code, through private parts of numba.

No other module touches those. This one is imported only for the releases of numba that
`compiler.py` lists, and all works without it.
"""

from collections import Counter
from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any

from llvmlite import binding
from numba import types
from numba._dispatcher import compute_fingerprint as fingerprint
from numba.core import codegen, compiler, datamodel, ir, lowering, registry, typed_passes
from numba.core import target_extension as targets
from numba.core.compiler_machinery import register_pass

__all__ = ["ENTRY_OPTIONS", "HELPER_OPTIONS", "Callee", "entry_point", "fingerprint"]


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is optimised once, whole. numba would do so again at each level of calls."""

    is_entry = False

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if module.name == "wrapper" and not function.is_declaration:  # long, and run once
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(self.codegen.target_data)

    def _optimize_final_module(self) -> None:
        if self.is_entry:
            # Rows are short, so an unrolled loop only adds branches to mispredict.
            tuning = binding.create_pipeline_tuning_options(speed_level=2)
            tuning.loop_unrolling = False
            builder = binding.create_pass_builder(self.codegen._tm, tuning)  # noqa: SLF001
            manager = builder.getModulePassManager()
            manager.add_refprune_pass()
            manager.run(self._final_module, builder)

    def _finalize_final_module(self) -> None:
        if self.is_entry:
            super()._finalize_final_module()
        self._finalized = True


class _Lower(lowering.Lower):  # type: ignore[misc]
    """Counts no references to arguments and their fields, since the caller keeps them alive."""

    @cached_property
    def _borrowed(self) -> set[str]:
        steps = [step for block in self.blocks.values() for step in block.find_insts(ir.Assign)]
        times_set, borrowed = Counter(step.target.name for step in steps), set()
        for step in () if self.func_ir.is_generator else steps:
            value, kind = step.value, None
            if isinstance(value, ir.Arg):
                kind = self.typeof(f"arg.{value.name}")
            elif isinstance(value, ir.Var) and value.name in borrowed:
                kind = self.typeof(value.name)
            elif getattr(value, "op", "") == "getattr" and value.value.name in borrowed:
                owner = self.typeof(value.value.name)
                if value.attr in getattr(owner, "fields", ()):
                    kind = owner[owner.fields.index(value.attr)]
            # A conversion could make a new object, so the types must be the same.
            if times_set[step.target.name] == 1 and kind == self.typeof(step.target.name):
                borrowed.add(step.target.name)
        return borrowed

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
class _Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name, lowering_class = "nx_multislice_lowering", _Lower


class _WholeTuple(datamodel.models.TupleModel):  # type: ignore[misc]
    get_argument_type = datamodel.models.TupleModel.get_value_type
    as_argument = from_argument = staticmethod(lambda builder, value: value)


def _pack(kinds: Any) -> Any:
    """Pass a named tuple as one value, where numba would pass each field of each of its arrays."""
    models = datamodel.default_manager
    whole = {k: _WholeTuple(models, k) for k in kinds if isinstance(k, types.NamedTuple)}
    return datamodel.ArgPacker(SimpleNamespace(lookup=lambda k: whole.get(k) or models[k]), kinds)


class _Flags(compiler.Flags):  # type: ignore[misc]
    _defaults = compiler.Flags().values()

    def values(self) -> Any:  # numba asks several times for each operator that it types
        return self._defaults | self._values


class _Target(targets.CPU):  # type: ignore[misc]
    """The processor, under a name for which numba's own `min` or `np.zeros` is a `Callee` too."""


class _Pipeline(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.state.flags = _Flags(self.state.flags)

    def define_pipelines(self) -> Any:
        state = self.state
        state.targetctx = state.targetctx.subtarget(target=_Target, get_arg_packer=_pack)
        state.library = _Library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.library.is_entry = not state.flags.no_cpython_wrapper
        state.flags.no_compile, state.flags.no_cfunc_wrapper = not state.library.is_entry, True
        (steps,) = super().define_pipelines()
        swap = {typed_passes.NativeLowering: _Lowering}
        steps.passes = [(swap.get(step, step), purpose) for step, purpose in steps.passes]
        steps.finalize()
        return [steps]


class Callee(registry.CPUDispatcher):  # type: ignore[misc]
    """A function that exists only within the code that calls it."""

    def __init__(self, function: Any, *, widens: bool = True, **options: Any) -> None:
        self._widens, local_types = widens, options.pop("locals", {})
        options |= {"nopython": True, "no_cpython_wrapper": True}
        super().__init__(function, local_types, options, pipeline_class=_Pipeline)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        if self._widens:  # or numba would compile anew for each constant and width of integer
            args = map(types.unliteral, args)
            args = [types.int64 if k in types.integer_domain - {types.uint64} else k for k in args]
        return super().get_call_template(tuple(args), kws)

    def add_overload(self, result: Any) -> None:
        result = result._replace(entry_point=object())  # only a key, by which callers find the code
        self.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])
        self.overloads[tuple(result.signature.args)] = result


targets.target_registry[__name__] = _Target
targets.dispatcher_registry[_Target] = registry.CPUDispatcher
targets.jit_registry[_Target] = lambda **options: partial(Callee, widens=False, **options)

entry_point = registry.CPUDispatcher.get_overload
ENTRY_OPTIONS = {"pipeline_class": _Pipeline}
HELPER_OPTIONS = {"_nrt": False, "forceinline": True}  # without counting references to arrays
