"""What only shows when all the tables are seen together."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from reportkit.problems import InputError, Problem, nearest
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.names import PACIFIC_SALMON, header_key, is_slip, name_key
from reportkit.records.reader import Reader
from reportkit.records.schema import table_specs
from reportkit.records.sources import DataSettings
from reportkit.records.trapping import note, report

_SALMONIDS = (*PACIFIC_SALMON, "steelhead", "cutthroat")
# A real fish, one letter from chum.
_OTHER_FISH = ("chub",)
_NOT_TABLES = (".accdb", ".mdb", ".numbers", ".gsheet", ".xml", ".json", ".zip", ".pdf", ".docx")


def check_names(
    tables: dict[str, pd.DataFrame],
    asked: dict[str, list[str]],
    settings: DataSettings,
    findings: dict[str, Findings],
) -> None:
    """Find sites and species that look misspelt, and so would be missing from an estimate."""
    distinct = {*map(name_key, settings.distinct_names or ()), *_OTHER_FISH, *_SALMONIDS, ""}
    for column, names in asked.items():
        counts = {name: t[column].value_counts() for name, t in tables.items() if column in t}
        overall: Counter[str] = Counter()
        for each in counts.values():
            overall.update(each.to_dict())
        wanted = {name_key(name): name for name in names}
        usual = {name_key(name): name for name in overall}
        if column == "species":
            usual |= {name: name for name in _SALMONIDS}
        for table, present in counts.items():
            for name in sorted(present.index):
                key = name_key(name)
                if key in wanted or key in distinct:
                    continue
                # Of two spellings, the right one is that which a chapter names or most rows use.
                rivals = [
                    (other, usual.get(other, wanted.get(other, "")))
                    for other in sorted(usual.keys() | wanted.keys())
                    if is_slip(key, other)
                ]
                for other, spelt in rivals:
                    rare = overall[name] * 3 <= overall[spelt]
                    salmonid = column == "species" and other in _SALMONIDS
                    if other in wanted or rare or salmonid:
                        sure = salmonid or (rare and len(key) > 4 and other in wanted)
                        message = (
                            f"'{name}' looks like a misspelling of '{spelt}', and would not be "
                            f"counted with it. Correct it or, if it is another {column}, list it "
                            "under distinct_names in report.yaml."
                        )
                        _at_name(findings[table], tables[table], column, name, message, not sure)
                        break
                else:
                    within = [w for k, w in wanted.items() if len(k) > 3 and k in key]
                    if within and (
                        column == "species"
                        or present[name] * 3 <= overall[usual.get(name_key(within[0]), "")]
                    ):
                        message = (
                            f"'{name}' is not counted as '{within[0]}'. If it should be, correct "
                            "it or map it by values in report.yaml; if not, list it under "
                            "distinct_names."
                        )
                        _at_name(findings[table], tables[table], column, name, message, True)
    _check_trial_sites(tables, findings)
    if "catch" in tables and asked["species"]:
        catch, keys = tables["catch"], set(map(name_key, asked["species"]))
        others = [
            name for name in catch["species"].value_counts().index if name_key(name) not in keys
        ]
        more = f" and {len(others) - SHOWN} more" if len(others) > SHOWN else ""
        listed = (
            ", ".join(sorted(others))
            if not more or len(others) <= 60
            else ", ".join(others[:SHOWN]) + more
        )
        reason = f"Species that no chapter names: {listed}."
        note(findings["catch"], catch[catch["species"].isin(others)], reason)


def _at_name(
    findings: Findings, table: pd.DataFrame, column: str, name: str, message: str, warning: bool
) -> None:
    message = message.replace("{", "{{").replace("}", "}}")
    report(findings, table[table[column] == name], column, message, warning)


def _check_trial_sites(tables: dict[str, pd.DataFrame], findings: dict[str, Findings]) -> None:
    if "trials" in tables and "trap_checks" in tables:
        sites = set(tables["trap_checks"]["site"])
        for site in sorted(set(tables["trials"]["site"]) - sites):
            message = f"'{site}' has no rows in trap_checks, so this trial tests no trap there."
            message += nearest(site, sites)
            _at_name(findings["trials"], tables["trials"], "site", site, message, True)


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
        titles = [header_key(place.sheet or "")]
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
