"""Programs written against a release keep working, so a pinned signature may only be extended.

To pin new names: ``python -m tests.test_public_names > tests/signatures.txt``.
"""

import inspect
from dataclasses import fields
from functools import cached_property
from pathlib import Path

import typer

import igraph_adapter
import nx_multislice as ms
from nx_multislice.cli.commands import app
from nx_multislice.readwrite.options import Options

PINNED = Path(__file__).with_name("signatures.txt")


def signature(function):
    found = inspect.signature(function)
    parameters = [each.replace(annotation=each.empty) for each in found.parameters.values()]
    return str(found.replace(parameters=parameters, return_annotation=found.empty))


def describe(name, value):
    if inspect.ismodule(value):
        for member in sorted(value.__all__):
            yield from describe(f"{name}.{member}", getattr(value, member))
    elif name.startswith("ms.landscape.") and hasattr(ms, value.__name__):
        yield name
    elif inspect.isclass(value):
        yield name + (signature(value) if value.__name__ in BUILT_BY_USERS else "")
        members = {*vars(value), *getattr(value, "__dataclass_fields__", ())}
        for member in sorted(each for each in members if not each.startswith("_")):
            found = getattr(value, member, None)
            is_method = callable(found) and not isinstance(found, cached_property)
            yield f"{name}.{member}{signature(found) if is_method else ''}"
    else:
        yield name + (signature(value) if callable(value) else "")


BUILT_BY_USERS = {
    *("MultisliceGraph", "Partition", "Cover", "Ensemble"),
    *("MultisliceClustering", "MultisliceCover"),
}


def public_lines():
    yield from describe("ms", ms)
    yield from describe("ia", igraph_adapter)
    yield from (f"ms.read({option.name}={option.default!r})" for option in fields(Options))
    for name, command in typer.main.get_command(app).commands.items():
        for option in command.params:
            for flag in (*option.opts, *option.secondary_opts):
                if flag.startswith("-"):
                    yield f"nx-multislice {name} {flag}"


def test_public_signatures_are_as_pinned():
    assert list(public_lines()) == PINNED.read_text(encoding="utf-8").splitlines()


def test_the_manual_lists_every_function_and_class():
    manual = (PINNED.parents[1] / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in ms.__all__ if f"nx_multislice.{name}" not in manual] == []


if __name__ == "__main__":
    print(*public_lines(), sep="\n")
