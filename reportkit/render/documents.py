"""Writes the report in each format. Slow libraries are imported only when they are needed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from reportkit.problems import InputError, Problem
from reportkit.render.contents import Contents

if TYPE_CHECKING:
    from reportkit.records.settings import ReportSettings
    from reportkit.render.document import Document

# By format, PDF apart: the module, its function and the file that it writes.
_WRITERS = {
    "docx": [("docx", "write_docx", "report.docx")],
    "html": [("html", "write_html", "report.html"), ("review", "write_review", "review.html")],
    "xlsx": [("xlsx", "write_xlsx", "tables.xlsx")],
}


def _writers(formats: Sequence[str]) -> dict[str, Callable[[Document, Path], None]]:
    return {
        file: getattr(import_module(f"reportkit.render.{module}"), function)
        for name, writers in _WRITERS.items()
        if name in formats
        for module, function, file in writers
    }


def warm_up(formats: Sequence[str]) -> None:
    """Do the slow imports, so that they can overlap with the running of notebooks."""
    import_module("reportkit.render.assembly")
    import_module("reportkit.render.notebook")
    if "pdf" in formats:
        import_module("reportkit.render.pdf")
    _writers(formats)


def check_prose(folder: Path, settings: ReportSettings, cache: Path | None = None) -> list[Problem]:
    """The faults of the prose, pictures and citations that can be known without any results."""
    from reportkit.render.assembly import assemble
    from reportkit.render.fragments import Fragments

    contents = Contents(folder, settings, [], {}, omitted=settings.chapter_ids)
    try:
        _, problems = assemble(contents, Fragments(cache), rehearsal=True)
    except InputError as error:
        return error.problems
    return _in_order(problems)


def write_documents(
    contents: Contents,
    formats: Sequence[str],
    out: Path,
    cache: Path,
    names: dict[str, str] | None = None,
) -> list[Problem]:
    """Write each format into `out`, and return any warnings. `names` gets each label's number.

    Raises InputError, with every problem, before anything is written.
    """
    from reportkit.render.assembly import assemble
    from reportkit.render.fragments import Fragments

    document, problems = assemble(contents, Fragments(cache))
    if not all(problem.warning for problem in problems):
        raise InputError(_in_order(problems))
    if names is not None:
        names.update(document.names)
    if formats:
        out.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(1) as beside:
        typesetting = None
        if "pdf" in formats:
            from reportkit.render.pdf import Pdf

            typesetting = beside.submit(Pdf(document).write, out / "report.pdf", cache)
        problems += _unreadable_formulas(document)
        for file, write in _writers(formats).items():
            write(document, out / file)
    problems += typesetting.result() if typesetting else []
    return _in_order(problems)


def _unreadable_formulas(document: Document) -> list[Problem]:
    from reportkit.render.mathematics import typeset

    return [
        document.formulas[math].problem(
            f"${math.tex}$ is not a formula that can be typeset, so it is printed as typed. "
            r"For a dollar sign that is only text, write \$.",
            warning=True,
        )
        for math, mathml in typeset(document.formulas, "html", document.fragments).items()
        if not mathml
    ]


def _in_order(problems: list[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: (problem.file, problem.line or 0))
