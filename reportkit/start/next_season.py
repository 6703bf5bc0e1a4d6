"""Next season's report folder, from this season's."""

import datetime as dt
import os
import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from ruamel.yaml import YAML

from reportkit.build.fingerprints import report_files
from reportkit.build.output import Output
from reportkit.build.storage import load_checked
from reportkit.chapter.blocks import ResultRecord
from reportkit.chapter.by_year import shifted
from reportkit.chapter.checking import Report, check_report
from reportkit.chapter.outline import CORRECTIONS
from reportkit.chapter.wording import join, plural
from reportkit.records.locate import resolve
from reportkit.records.schema import table_specs
from reportkit.records.settings import SETTINGS_FILE
from reportkit.records.yaml_file import read_text
from reportkit.start.folders import WORKBOOK, copy_files, making
from reportkit.start.infer.draft import path_from
from reportkit.start.workbook import write_workbook

# These describe one publication, not the program.
_NOT_CARRIED = ("corrections", "date", "report_number")


def next_season(folder: Path, previous: Path, output: Output) -> str:
    """`output` holds the previous report's results, up to date."""
    report = check_report(previous)
    season = report.settings.season
    if report.settings.first_season:
        return _same_records(folder, previous, report)
    rows = {name: _lasting_rows(report, name) for name in report.records.names()}
    rows = {name: kept for name, kept in rows.items() if kept}
    added = _add_history(rows, load_checked(output.results)["results"].values(), report)
    left_behind = {*(path.resolve() for path in report.records.files())}
    left_behind.add(previous / "text" / f"{CORRECTIONS}.md")
    files = [
        path
        for path in report_files(previous)
        if path.resolve() not in left_behind and not path.is_relative_to(previous / "data")
    ]
    note = f"Started from the {season} report. Rows of earlier years are carried over"
    note += ", and are simulated." if report.settings.simulated else "."
    with making(folder) as draft:
        copy_files(files, previous, draft)
        mapped = _roll_settings(draft / SETTINGS_FILE, previous, folder, rows.keys())
        sheets = [name for plan in report.chapters for name in plan.tables]
        write_workbook(draft / WORKBOOK, sheets, rows, note)
    lines = [
        f"Added {added} {plural(added, 'result')} of {season} to the history.",
        f"Carried over in {WORKBOOK}: {join(sorted(rows)) or 'no table'}. The others are empty.",
        f"Read text/ and report.yaml for anything that was true only of {season}.",
    ]
    if mapped:
        lines.append(f"report.yaml still names last season's files for {join(mapped)}. Update it.")
    return "\n".join(lines)


def _same_records(folder: Path, previous: Path, report: Report) -> str:
    """Every season is calculated from the records, so they all go on, and no result is entered."""
    season, corrections = report.settings.season, previous / "text" / f"{CORRECTIONS}.md"
    with making(folder) as draft:
        copy_files(
            [path for path in report_files(previous) if path != corrections], previous, draft
        )
        _roll_settings(draft / SETTINGS_FILE, previous, folder, ())
    lines = [
        f"Seasons from {report.settings.first_season} on are still calculated from the records. "
        f"Add those of {season + 1} to the same tables.",
        f"Read text/ and report.yaml for anything that was true only of {season}.",
    ]
    if any(path.resolve().is_relative_to(previous) for path in report.records.files()):
        lines.insert(1, f"The data files in {previous.name} were copied; add to the copies.")
    seasonal = [table_specs()[name] for name in report.records.names()]
    tables = {spec.name: report.table(spec) for spec in seasonal if spec.by_season}
    if undated := [name for name, rows in tables.items() if rows is not None and _undated(rows)]:
        lines.append(
            f"Rows of {join(undated)} have no date or season, and would pass as {season + 1}'s. "
            f"Give them a column 'season' with {season}."
        )
    return "\n".join(lines)


def _undated(rows: pd.DataFrame) -> bool:
    when = pd.concat([rows.select_dtypes("datetime"), rows.filter(["season", "year"])], axis=1)
    return bool((when.isna() | when.eq("")).all(axis=1).any())


def _lasting_rows(report: Report, name: str) -> list[dict[str, Any]]:
    if not table_specs()[name].lasting:
        return []
    rows = report.records.table(name)
    if "year" in rows:
        # A blank year meant that season.
        rows["year"] = rows["year"].fillna(report.settings.season)
    return list(rows.to_dict("records"))


def _add_history(rows: dict[str, Any], results: Collection[ResultRecord], report: Report) -> int:
    """What each chapter hands on, where the tables do not have it yet."""
    added = 0
    for plan in report.chapters:
        own = [result for result in results if result["chapter"] == plan.id]
        hand_on = plan.kind.next_season or _main_results
        for table, row in hand_on(own, report.settings.season) if own else ():
            key = table_specs()[table].key
            entered = [each for each in rows.get(table, []) if _key(each, key) == _key(row, key)]
            if not entered:
                rows.setdefault(table, []).append(row)
                added += 1
            elif plan.kind.next_season:
                # What the chapter used, which that season's own row may leave blank.
                entered[0].update(row)
    return added


def _main_results(
    results: Iterable[ResultRecord], season: int
) -> Iterator[tuple[str, dict[str, Any]]]:
    for result in results:
        group = "" if result["group"] == "total" else result["group"]
        row = {name: result.get(name) for name in ("site", "species", "variance")}
        row["note"] = " ".join(result["flags"])
        if result["value"] is None or not (row["site"] and row["species"]):
            continue
        if result["quantity"] == "abundance" and (result["headline"] or not group):
            row |= {"quantity": "abundance", "last_year": None, "abundance": result["value"]}
            yield "history", row | {"year": season, "group": group}
        elif result["quantity"] == "escapement" and not group:
            row |= {"brood_year": season, "stock": "", "escapement": result["value"]}
            yield "spawners", row


def _key(row: dict[str, Any], key: tuple[str, ...]) -> list[Any]:
    usual = ("total", "abundance")
    return ["" if pd.isna(row.get(name)) or row[name] in usual else row[name] for name in key]


def _roll_settings(
    path: Path, previous: Path, folder: Path, in_workbook: Iterable[str]
) -> list[str]:
    """Edit the file in place, comments kept. Returns what it still maps to other files."""
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 100
    yaml.indent(mapping=2, sequence=4, offset=2)
    settings = yaml.load(read_text(path))
    season = int(settings["season"])
    settings["season"] = season + 1
    for name in ("title", "subtitle"):
        if isinstance(settings.get(name), str):
            settings[name] = re.sub(rf"\b{season}\b", str(season + 1), settings[name])
    for name in ("season_start", "season_end"):
        if settings.get(name):
            settings[name] = _a_year_later(settings[name])
    for chapter in settings["chapters"]:
        _a_year_later(chapter)
    for name in _NOT_CARRIED:
        settings.pop(name, None)
    tables = settings.get("tables") or {}
    for name in in_workbook:
        tables.pop(name, None)
    _keep_paths([tables, settings.get("source")], previous, folder)
    yaml.dump(settings, path)
    return [*tables, *(["source"] if settings.get("source") else [])]


def _a_year_later(given: Any) -> Any:
    """A date moves with the season, unless it is given by year."""
    if isinstance(given, dict):
        for name in [name for name in given if not str(name)[:4].isdigit()]:
            if (later := _a_year_later(given[name])) != given[name]:
                given[name] = later
    elif re.fullmatch(r"\d{4}-\d\d-\d\d", str(given)):
        return dt.date.fromisoformat(shifted(str(given), 1))
    return given


def _keep_paths(node: Any, previous: Path, folder: Path) -> None:
    """Files outside the last report are named anew, from the next one's folder."""

    def moved(written: str) -> str:
        path = Path(os.path.normpath(resolve(previous, written)))
        outside = written.startswith("..") and not path.is_relative_to(previous)
        return path_from(folder, path) if outside else written

    for name, given in node.items() if isinstance(node, dict) else enumerate(node or ()):
        if name in ("file", "folder") and isinstance(given, str):
            node[name] = moved(given) if moved(given) != given else given
        elif name == "file" and isinstance(given, list):
            given[:] = [moved(str(each)) for each in given]
        elif isinstance(given, dict | list):
            _keep_paths(given, previous, folder)
