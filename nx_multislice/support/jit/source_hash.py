"""What compiled code depends on, as text that changes whenever the code would."""

import hashlib
import importlib.util
import inspect
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types

from .compiler import Compilable

_VERSIONED = {"llvmlite", "numba", "numpy", *sys.stdlib_module_names}  # known by their versions


def digest(*parts: object) -> str:
    """Return a short hash of values whose `repr` tells them apart."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def names_in(code: CodeType) -> Iterator[str]:
    """Yield the names of the globals and attributes that code uses, inner functions included."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def code_digest(kernel: Compilable) -> str:
    """Return a hash of a kernel, of all that it calls, and of the constants that they read.

    It is taken from the objects in memory, since their files may have changed since the import.
    """
    return digest(_describe(kernel, [], []))


def module_digest(name: str) -> str:
    """Return a hash of a module's own code, without its comments."""
    spec: Any = importlib.util.find_spec(name)
    return digest(_describe(spec.loader.get_code(name), [], []))


def describe_type(kind: Any) -> object:
    """Describe the type of an argument. numba's own name for it omits a named tuple's fields."""
    if isinstance(kind, types.BaseTuple):
        named = isinstance(kind, types.BaseNamedTuple)
        owner = _describe(kind.instance_class, [], []) if named else None
        return owner, [describe_type(member) for member in kind]
    return str(kind)


def _describe(value: Any, names: list[str], seen: list[object]) -> object:
    """Describe a value that is read by code which uses `names`."""
    if isinstance(value, Compilable | FunctionType | ModuleType):
        name = getattr(value, "__name__", "")
        package = (getattr(value, "__module__", None) or name).partition(".")[0]
        if package in _VERSIONED:
            return package, name
        key = (value, names) if isinstance(value, ModuleType) else value
        if key in seen:
            return seen.index(key)
        seen.append(key)
    if isinstance(value, Compilable):
        return value.is_helper, _describe_function(value.function, seen)
    if isinstance(value, FunctionType):
        # numba compiles not this function but its overload, which is somewhere in the module.
        beside = [inspect.unwrap(item) for item in value.__globals__.values() if callable(item)]
        own = [item for item in beside if getattr(item, "__globals__", None) is value.__globals__]
        return [_describe_function(item, seen) for item in (value, *own)]
    if isinstance(value, ModuleType):
        read = [(name, vars(value)[name]) for name in names if name in vars(value)]
        return value.__name__, _describe(read, names, seen)
    if isinstance(value, CodeType):
        variables = value.co_names, value.co_varnames, value.co_freevars, value.co_argcount
        steps = value.co_code, value.co_exceptiontable
        return value.co_qualname, variables, steps, _describe(value.co_consts, names, seen)
    if isinstance(value, tuple | list):
        return _describe(type(value), [], seen), [_describe(item, names, seen) for item in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray):
        return value.dtype.descr, value.shape, value.tobytes()
    if isinstance(value, type):
        fields = getattr(value, "_fields", ()), getattr(value, "_field_defaults", {})
        members = [repr(member) for member in getattr(value, "__members__", {}).values()]
        return value.__module__, value.__qualname__, fields, members
    if isinstance(wrapped := getattr(value, "__wrapped__", None), FunctionType):  # an intrinsic
        return _describe(wrapped, names, seen)
    return type(value).__name__, repr(value)


def _describe_function(function: FunctionType, seen: list[object]) -> object:
    names = list(names_in(function.__code__))
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    read = [(name, function.__globals__[name]) for name in names if name in function.__globals__]
    parts = (function.__module__, function.__code__, function.__defaults__, cells, read)
    return _describe(parts, names, seen)
