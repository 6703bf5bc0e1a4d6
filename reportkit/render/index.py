"""The page that lists several reports."""

import os
from pathlib import Path
from urllib.parse import quote

_FILES = {
    "report.html": "Read",
    "report.pdf": "PDF",
    "report.docx": "Word",
    "tables.xlsx": "Excel tables",
    "review.html": "Review the calculations",
    "results.csv": "Results (CSV)",
}


def write_index(path: Path, reports: list[tuple[str, Path]]) -> None:
    """Link to whichever documents each report's output folder holds. `reports` has their titles."""
    from reportkit.render.house import Templates

    def links(folder: Path) -> list[tuple[str, str]]:
        base = Path(os.path.relpath(folder, path.parent))
        return [
            (name, quote((base / file).as_posix()))
            for file, name in _FILES.items()
            if (folder / file).is_file()
        ]

    page = Templates().fill(
        "index.html", reports=[(title, links(folder)) for title, folder in reports]
    )
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    draft.write_text(page, encoding="utf-8", newline="\n")
    draft.replace(path)
