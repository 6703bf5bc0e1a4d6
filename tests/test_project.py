"""The rules of the layout, and docs that match the code."""

import ast
import graphlib
import re
import sys
import tomllib
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path

from docs.reference import meaning_of, pages, public_names

ROOT = Path(__file__).parent.parent
LAYERS = [
    "estimators",
    "records",
    "chapter",
    "subjects",
    "render",
    "build",
    "preview",
    "start",
    "cli",
]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "reportkit").rglob("*.py")
}


@cache
def imports_of(module):
    """Wherever they stand in the file."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_bytes())):
        if isinstance(node, ast.Import):
            found |= {each.name for each in node.names}
        elif isinstance(node, ast.ImportFrom):
            named = (f"{node.module}.{each.name}" for each in node.names)
            found |= {name if name in MODULES else node.module for name in named}
    return found


def part_of(module):
    return [*module.split("."), ""][1] if module in MODULES else ""


def test_each_part_imports_only_from_those_above_it():
    for module in MODULES:
        if (part := part_of(module)) in LAYERS:
            forbidden = {*LAYERS[LAYERS.index(part) + 1 :], "legacy"}
            forbidden |= {"estimators"} if part == "records" else set()
            forbidden |= {"subjects"} if part in ("render", "build", "preview") else set()
            assert not forbidden & set(map(part_of, imports_of(module))), module


def test_no_import_circle():
    # The package's own list of names is imported on first use, and so waits on nothing.
    graph = {m: imports_of(m) & MODULES.keys() - {"reportkit"} for m in MODULES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_every_imported_package_is_declared():
    def normal(name):
        return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", name)[0]).lower()

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared, packages = set(map(normal, project["dependencies"])), packages_distributions()
    imported = {name.partition(".")[0] for module in MODULES for name in imports_of(module)}
    for name in imported - sys.stdlib_module_names - {"reportkit"}:
        assert declared & set(map(normal, packages[name])), name


def test_the_promised_names_are_these_and_each_is_documented():
    """A name may be added to the list, but none may leave it."""
    listed = (ROOT / "tests" / "released" / "public_names.txt").read_text(encoding="utf-8").split()
    found = {
        f"{place}.{n}": thing
        for place, names in public_names().items()
        for n, thing in names.items()
    }
    assert sorted(found) == listed
    assert not [name for name, thing in found.items() if not meaning_of(thing)]
    assert not found.keys() & MODULES.keys(), "a file would hide the name"


def test_the_generated_pages_are_current():
    for path, text in pages().items():
        assert path.read_text(encoding="utf-8") == text, "run: python -m docs.reference"


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"))
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
                slugs = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
                assert anchor in slugs, f"{page.name}: {file}#{anchor}"
