"""What only notebooks copied from release 0.2.0 need. Nothing else imports from here.

`moved/` is the table of moved names. Each section is a module of 0.2.0, and says where its names
are now; all paths start below `reportkit`:

    ["chapter.adults.counts"]
    "*" = "subjects.common.counts"                 # any name not listed, or a list of modules
    with_flags = "estimators.combine:with_flags"   # one name
    "Estimate.but" = "replace"                     # a renamed method of one of its classes

The modules beside this one hold the shapes that those notebooks expect and today's no longer use.
They arrange and print, and leave every calculation to today's code.
"""

import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any


@cache
def moved() -> dict[str, dict[str, Any]]:
    """By the full name of each old module, where its names are now."""
    import tomllib

    table: dict[str, dict[str, Any]] = {}
    for path in sorted(Path(__file__).with_name("moved").glob("*.toml")):
        for module, names in tomllib.loads(path.read_text("utf-8")).items():
            table.setdefault(f"reportkit.{module}", {}).update(names)
    return table


def _find(module: str, name: str) -> Any:
    names = moved().get(module, {})
    if name in names:
        home, _, there = names[name].partition(":")
        found = import_module(f"reportkit.{home}")
        return getattr(found, there) if there else found
    if not name.startswith("__") and f"{module}.{name}" not in moved():
        homes = names.get("*", [])
        for home in [homes] if isinstance(homes, str) else homes:
            if hasattr(found := import_module(f"reportkit.{home}"), name):
                return getattr(found, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _OldNames:
    """Makes up a module that is gone, and adds the missing names to one that remains."""

    def __init__(self, loader: Any = None) -> None:
        self.loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def find_spec(self, name: str, path: Sequence[str] | None, _: Any = None) -> ModuleSpec | None:
        if not name.startswith(("reportkit.chapter.", "reportkit.estimators.")):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.loader:
            if name in moved():
                spec.loader = _OldNames(spec.loader)  # type: ignore[assignment]
            return spec
        if any(f"{old}.".startswith(f"{name}.") for old in moved()):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self.loader:
            self.loader.exec_module(module)
        vars(module)["__getattr__"] = lambda name: _find(module.__name__, name)
        for old, new in moved().get(module.__name__, {}).items():
            owner, _, method = old.partition(".")
            if method:
                owner = getattr(module, owner)
                setattr(owner, method, vars(owner)[new])


def install() -> None:
    sys.meta_path.insert(0, _OldNames())
