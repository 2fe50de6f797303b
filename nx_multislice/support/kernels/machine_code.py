"""The machine code of kernels, in pieces that call each other by name.

numba would copy a kernel into each caller and optimise it there again, and give every kernel an
entry from Python. Here a kernel's body is one piece, and its entry is another, made when Python
first calls it. A name holds a hash of the code, so it means the same in every process.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from numba.core.environment import Environment

from .pipeline import Library, Pipeline


class Piece(NamedTuple):
    """An object file with one function."""

    code: bytes
    calls: tuple[str, ...]  # the names of other pieces
    is_portable: bool  # false if it has addresses that hold in this process alone
    constants: tuple[Any, ...] = ()  # the Python objects that an entry reads


_loaded: dict[str, Piece] = {}


class _Library(Library):
    def __init__(self, context: Any) -> None:
        super().__init__(context)
        self.enable_object_caching()

    def _optimize_final_module(self) -> None:
        # numba makes a first round of passes to find references to drop, and few are counted here.
        passes = self.codegen._module_pass_manager()  # noqa: SLF001
        manager, *builder = passes if isinstance(passes, tuple) else (passes,)  # in old numba
        manager.run(self._final_module, *builder)

    def get_pointer_to_function(self, name: str) -> Any:
        return self.codegen._engine.get_function_address(name)  # noqa: SLF001

    def load_object(self, code: bytes) -> None:
        """Load an object file in place of any code."""
        self._set_compiled_object(code)
        self._finalize_final_module()

    def load_as(self, name: str, constants: tuple[Any, ...] = ()) -> None:
        """Turn the code into a piece, and load it."""
        self.finalize()
        calls = tuple(each.name for each in self._final_module.functions if each.name in _loaded)
        code = self._get_compiled_object()
        _loaded[name] = Piece(code, calls, not self.has_dynamic_globals, constants)


class _EntryLibrary(_Library):
    """An entry is long and runs once for each call, so optimising it would not pay."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass


class BodyPipeline(Pipeline):
    """Compiles and loads a kernel's body. `identify` gives its hash, from the arguments' types."""

    def __init__(self, identify: Callable[[Any], str], *args: Any) -> None:
        super().__init__(*args)
        self._identity = identify(self.state.args)
        self.state.library = _Library(self.state.targetctx)

    def _compile_bytecode(self) -> Any:
        self.state.func_id.unique_id = self._identity
        result = super()._compile_bytecode()
        if result.fndesc.llvm_func_name not in _loaded:
            result.library.load_as(result.fndesc.llvm_func_name)
        return result


def has_entry(function: Any) -> bool:
    """Tell whether the entry of a kernel is loaded. `function` is numba's descriptor of it."""
    return function.llvm_cpython_wrapper_name in _loaded


def compile_entry(context: Any, function: Any) -> None:
    """Compile and load the code that takes a kernel's arguments from Python and frees the GIL."""
    library, environment = _EntryLibrary(context), Environment.from_fndesc(function)
    context = context.subtarget(enable_nrt=True)
    with context.push_code_library(library):
        context.create_cpython_wrapper(library, function, environment, None, release_gil=True)
    library.load_as(function.llvm_cpython_wrapper_name, tuple(environment.consts))


def python_function(context: Any, function: Any) -> Any:
    """Return a kernel's loaded entry as a function that Python can call."""
    environment = Environment.from_fndesc(function)
    environment.consts[:] = _loaded[function.llvm_cpython_wrapper_name].constants
    return context.get_executable(_Library(context), function, environment)


def pieces_of(function: Any) -> dict[str, Piece]:
    """Return a kernel's body, all that it calls and any entry, each after those that it calls."""
    names = [function.llvm_cpython_wrapper_name if has_entry(function) else function.llvm_func_name]
    for name in names:
        names += _loaded[name].calls
    return {name: piece for name, piece in _loaded.items() if name in names}


def load(context: Any, pieces: dict[str, Piece]) -> None:
    """Load those of the pieces that this process lacks."""
    for name, piece in pieces.items():
        if name not in _loaded:
            _Library(context).load_object(piece.code)
            _loaded[name] = piece
