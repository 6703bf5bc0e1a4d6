"""Tables that look misnamed or misdated, which shows only when all are seen together."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from reportkit.problems import InputError, Problem, nearest
from reportkit.records.findings import Findings
from reportkit.records.locate import Place, data_files, resolve
from reportkit.records.mapping import setting_for
from reportkit.records.names import header_key, is_slip
from reportkit.records.reader import Reader
from reportkit.records.schema import table_specs
from reportkit.records.sources import TableSource
from reportkit.records.trapping import report

_NOT_TABLES = (".numbers", ".gsheet", ".xml", ".json", ".zip", ".pdf", ".docx")


def check_years(
    tables: dict[str, pd.DataFrame], season: int, findings: dict[str, Findings]
) -> None:
    """Warn of juvenile strata and samples dated in another season."""
    for name, column in (("strata", "start"), ("strata", "end"), ("genetics", "date")):
        if name in tables:
            days = tables[name][column]
            stray = (days < f"{season - 1}-07-01") | (days > f"{season + 1}-06-30")
            message = f"{{{column}:%Y-%m-%d}} is outside the season ({season}). Check the date."
            report(findings[name], tables[name][stray], column, message, warning=True)


def check_files(reader: Reader) -> Iterator[Problem]:
    """Find files and sheets in data/ that are not read but look meant to be."""
    specs = {header_key(name): spec for name, spec in table_specs().items()}
    for name in reader.settings.tables:
        key = header_key(name)
        if name not in table_specs() and any(key == each or is_slip(key, each) for each in specs):
            message = f"tables: there is no built-in table '{name}'.{nearest(name, table_specs())}"
            yield Problem(message, "report.yaml")
    own = set(map(header_key, reader.settings.tables)) - specs.keys()
    for place, title in _unread(reader):
        if title in specs:
            with suppress(InputError):
                if reader.has_rows(specs[title], place, TableSource()):
                    message = f"This is not read: report.yaml takes {specs[title].name} elsewhere."
                    yield Problem(message, str(place), warning=True)
        elif title not in own and (
            alike := [key for key in specs if is_slip(title, key) or title.startswith(key)]
        ):
            name = specs[max(alike, key=len)].name
            message = (
                f"This is not read. If it is the {name} table, name it {name}, or give it under "
                f"tables in report.yaml, with {setting_for(table_specs()[name], place.setting)}"
            )
            yield Problem(message, str(place), warning=True)
    yield from reader.passed_over.values()
    for path, (problem, *_) in reader.unreadable.items():
        if path in reader.unavailable:
            yield problem
        elif path.resolve() not in map(Path.resolve, reader.mapped_files()):
            message = f"No table is read from this file. {problem.message}"
            yield replace(problem, message=message, warning=True)
    for path in sorted((reader.folder / "data").glob("*")):
        if path.suffix.lower() in _NOT_TABLES and header_key(path.stem) in specs:
            message = "This kind of file is not read. Export the table as CSV or xlsx."
            yield Problem(message, f"data/{path.name}", warning=True)


def _unread(reader: Reader) -> Iterator[tuple[Place, str]]:
    """Each file or sheet that no table uses, with the name that it goes by."""
    named = reader.mapped_files()
    if reader.settings.source:
        named += data_files(resolve(reader.folder, reader.settings.source.folder))
    spoken_for = {path.resolve() for path in named}
    read: set[Place] = set()
    for spec in table_specs().values():
        try:
            read |= {place for place, _ in reader.parts(spec)}
        except InputError:
            # The table's own error says more.
            key = header_key(spec.name)
            read |= {p for p in reader.places if key in map(header_key, (p.sheet, p.path.stem))}
    read |= reader.passed_over.keys()
    for place in reader.places:
        if place not in read and place.path.resolve() not in spoken_for:
            siblings = [other for other in reader.places if other.path == place.path]
            if place.sheet:
                yield place, header_key(place.sheet)
            if place == siblings[0] and not read.intersection(siblings):
                yield place, header_key(place.path.stem)
