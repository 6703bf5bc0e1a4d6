"""Tables that look misnamed or misdated, which shows only when all are seen together."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from reportkit.problems import InputError, Problem, nearest
from reportkit.records.findings import Findings
from reportkit.records.names import header_key, is_slip
from reportkit.records.reader import Reader
from reportkit.records.schema import table_specs
from reportkit.records.trapping import report

_NOT_TABLES = (".accdb", ".mdb", ".numbers", ".gsheet", ".xml", ".json", ".zip", ".pdf", ".docx")


def check_years(
    tables: dict[str, pd.DataFrame], season: int, findings: dict[str, Findings]
) -> None:
    """Warn of juvenile strata and samples dated in another season."""
    for name, column in (("strata", "start"), ("strata", "end"), ("genetics", "date")):
        if name in tables and column in tables[name]:
            days = tables[name][column]
            stray = (days < f"{season - 1}-07-01") | (days > f"{season + 1}-06-30")
            message = f"{{{column}:%Y-%m-%d}} is outside the {season} season. Check the date."
            report(findings[name], tables[name][stray], column, message, warning=True)


def check_files(reader: Reader, present: list[str]) -> Iterator[Problem]:
    """Find files and sheets in data/ that are not read but look meant to be."""
    specs = table_specs()
    for name in reader.settings.tables:
        if name not in specs and any(is_slip(header_key(name), header_key(each)) for each in specs):
            message = f"tables: there is no built-in table '{name}'.{nearest(name, specs)}"
            yield Problem(message, "report.yaml")
    used = {path.resolve() for path in reader.mapped_files()}
    read = set()
    for name in present:
        with suppress(InputError):
            read |= {place for place, _ in reader.parts(specs[name])}
    exported = reader.settings.source is not None
    known = set(map(header_key, [*specs, *reader.settings.tables]))
    for place in reader.places:
        titles = [header_key(place.sheet)]
        if not any(other.path == place.path for other in read):
            titles.append(header_key(place.path.stem))
        if place in read or place.path.resolve() in used or known & set(titles):
            continue
        for name in specs:
            key = header_key(name)
            alike = any(is_slip(title, key) or title == key + "es" for title in titles)
            alike |= not exported and any(title.startswith(key) for title in titles)
            if alike:
                message = (
                    f"This is not read. If it is the {name} table, name it {name}, or give it in "
                    f"report.yaml (tables: {name}: file: ...)."
                )
                yield Problem(message, str(place), warning=True)
                break
    for problems in reader.unreadable.values():
        yield from problems
    for path in sorted((reader.folder / "data").glob("*")):
        if path.suffix.lower() in _NOT_TABLES and header_key(path.stem) in known - set(
            map(header_key, present)
        ):
            message = "This kind of file is not read. Export the table as CSV or xlsx."
            yield Problem(message, f"data/{path.name}", warning=True)
