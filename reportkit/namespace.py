"""A package's public names, listed once and imported on first use."""

import ast
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any


def listed_names(package: str) -> tuple[list[str], Callable[[str], Any]]:
    """`__all__` and `__getattr__`, from the imports under the package's `if TYPE_CHECKING:`.

    So checking a report's settings loads no plotting or fitting code, and a build with nothing to
    do never loads pandas.
    """
    module = sys.modules[package]
    homes = {
        name.asname or name.name: (str(line.module), name.name)
        for block in ast.parse(Path(str(module.__file__)).read_bytes()).body
        if isinstance(block, ast.If)
        for line in block.body
        if isinstance(line, ast.ImportFrom)
        for name in line.names
    }

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        home, there = homes[name]
        return getattr(import_module(home), there)

    # For completion in JupyterLab.
    vars(module)["__dir__"] = lambda: sorted(homes)
    return sorted(homes), find
