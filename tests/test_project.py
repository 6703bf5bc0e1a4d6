"""The rules of the layout, and docs that match the code."""

import ast
import re
from pathlib import Path

from docs.reference import pages

ROOT = Path(__file__).parent.parent
LAYERS = ["estimators", "records", "chapter", "subjects", "render", "build", "start", "cli"]


def test_each_part_imports_only_from_those_above_it():
    for rank, layer in enumerate(LAYERS):
        forbidden = {*LAYERS[rank + 1 :], *(["estimators"] if layer == "records" else [])}
        for path in (ROOT / "reportkit" / layer).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("reportkit."):
                    assert node.module.split(".")[1] not in forbidden, path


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
