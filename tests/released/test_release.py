"""What was written against release 0.2.0, or stored with it, still works."""

import ast
import importlib

import pytest

from reportkit.chapter.kind import code_cells
from tests.released.release import differences, unpack, with_its_notebooks

EXAMPLES = [
    "demo-forecast", "demo-large-river", "demo-river", "duckabush-2014",
    "hood-canal-forecast-2014", "imw-2008", "nooksack-2005", "wild-coho-1996",
]  # fmt: skip


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("release"))


@pytest.mark.parametrize("name", EXAMPLES)
def test_its_reports_give_the_same_results(release, run_report, name):
    assert (
        differences(release, name, run_report(release / "params" / name, drawn=False).results) == []
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_its_notebooks_give_the_same_results(release, run_report, tmp_path, name):
    report = with_its_notebooks(release, name, tmp_path)
    assert differences(release, name, run_report(report, drawn=False).results) == []


def test_every_name_that_its_notebooks_use_is_there(release):
    """Also in the branches that no example takes."""
    missing, used = set(), set()
    for notebook in (release / "notebooks").glob("*.ipynb"):
        tree = ast.parse("\n".join(cell["source"] for cell in code_cells(notebook)))
        names = {}
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("reportkit"):
                exec(ast.unparse(node), names)
                used |= {(node.module, each.name) for each in node.names}
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                module = names.get(node.value.id)
                if isinstance(module, type(importlib)) and not hasattr(module, node.attr):
                    missing.add(f"{notebook.stem}: {node.value.id}.{node.attr}")
    assert len(used) > 200
    assert not missing
