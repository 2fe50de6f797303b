"""Where released classes used to live, so that their pickles still load."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# For each module that is gone: the classes that pickles name, and where each is now.
MOVED = {
    "engine.linkage": {"Merges": "community.lart.linkage"},
    "landscape.box": {"Box": "landscape.runs.box"},
    "landscape.domain": {"Domain": "landscape.domains.domain"},
    "landscape.ensemble": {"Ensemble": "landscape.runs.ensemble"},
    "landscape.estimation": {"Estimate": "quality.planted"},
    "landscape.iteration": {"FixedPoint": "landscape.statistics.iteration"},
    "landscape.nulls": {"Significance": "landscape.statistics.significance"},
    "landscape.result": {"ChampResult": "landscape.domains.result"},
}
MOVED_IN_ADAPTER = {
    "_clustering": dict.fromkeys(
        ("MultisliceClustering", "MultisliceCover", "_SliceClustering"), "clustering"
    )
}


_HOMES = {
    f"{package}.{old}": {name: f"{package}.{home}" for name, home in classes.items()}
    for package, table in (("nx_multislice", MOVED), ("igraph_adapter", MOVED_IN_ADAPTER))
    for old, classes in table.items()
}


class _OldModules:
    """Finds and makes a module that is gone, only when it is imported and nothing else has it."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        loader: Any = self
        is_package = any(old.startswith(f"{name}.") for old in _HOMES)
        if name in _HOMES or (is_package and "." in name):
            return ModuleSpec(name, loader, is_package=is_package)
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave that to Python."""

    def exec_module(self, module: ModuleType) -> None:
        for name, home in _HOMES.get(module.__name__, {}).items():
            setattr(module, name, getattr(import_module(home), name))


def register_old_modules() -> None:
    """Make the old modules importable."""
    finder: Any = _OldModules()
    sys.meta_path.append(finder)
