"""Makes `import gomory` enough for Pyomo and PuLP to find the solver by name.

Neither library looks for plug-ins, and importing them here would take a second from every user. So
the solver is registered at once if the library is loaded, and otherwise as soon as it is.
"""

from __future__ import annotations

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

ADAPTERS = {"pyomo.environ": "gomory.pyomo", "pulp": "gomory.pulp"}


class Finder:
    """Finds a library as usual, and has its adapter imported after it."""

    def __init__(self) -> None:
        self.seeking: set[str] = set()

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in ADAPTERS or name in self.seeking:
            return None
        self.seeking.add(name)
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self.seeking.discard(name)
        # A loader that serves other modules too is left alone.
        if spec and spec.loader and getattr(spec.loader, "name", None) == name:
            execute = spec.loader.exec_module

            def exec_module(module: ModuleType) -> None:
                execute(module)
                register(name)

            spec.loader.exec_module = exec_module  # type: ignore[method-assign]
        return spec


def register(library: str) -> None:
    try:
        importlib.import_module(ADAPTERS[library])
    except (ImportError, AttributeError):
        # A version that the adapter does not fit must still load. Importing the adapter says why.
        return


def register_with_libraries() -> None:
    sys.meta_path.insert(0, Finder())
    for library in ADAPTERS.keys() & sys.modules.keys():
        register(library)
