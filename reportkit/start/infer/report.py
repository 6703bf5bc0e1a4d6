"""From a program's files to a report folder whose settings have been checked."""

import datetime as dt
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from reportkit.chapter.checking import check_report
from reportkit.chapter.wording import join, plural
from reportkit.problems import InputError, Problem
from reportkit.records.layout import Sheet
from reportkit.records.locate import GENETIC_SUFFIXES, places_in
from reportkit.records.places import SETTINGS_FILE
from reportkit.records.yaml_file import UNDECIDED
from reportkit.start import folders
from reportkit.start.infer import chapters, program
from reportkit.start.infer.draft import Interview, Noted, Prompt, as_yaml, notes_in, plain
from reportkit.start.infer.entry import Source
from reportkit.start.infer.exports import export_in, sites_of_one_run
from reportkit.start.infer.kinds import FISH_TABLES, inferred_table, standard_table
from reportkit.start.infer.sheets import YEAR, Found, date_from_visits, files_in, look_at
from reportkit.start.infer.sources import sources_of, with_carcasses

_OPENING = """\
# Written by `reportkit new --data`. Your files are read where they lie, and are never changed.
# Under `columns`, reportkit's name is on the left and your heading on the right.
# Three question marks stop the build: put the answer in their place or, where they open a comment,
# see that the line is right and delete them. Then run `reportkit check`.
"""
_CLOSING = """
# For the title page:
# agency: Your agency
# authors: [First author, Second author]
"""
_SHOWN = 8


@dataclass
class Reading:
    """What was made of the files."""

    settings: dict[str, Any] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)


def start_from_data(
    folder: Path,
    paths: Sequence[Path],
    season: int | None = None,
    notebooks: Sequence[str] = (),
    prompt: Prompt | None = None,
) -> tuple[str, bool]:
    """What was concluded, and whether the report is ready to build."""
    paths = [path.resolve() for path in paths]
    folders.check_free(folder, paths)
    interview = Interview(prompt)
    reading = _read(paths, season, notebooks, interview)
    errors = _verify(reading.settings, interview)
    unused = "".join(f"# Not used: {' '.join(line.split())}\n" for line in reading.unused)
    text = (
        _OPENING + as_yaml(reading.settings, folder) + _CLOSING + ("\n" + unused if unused else "")
    )
    with folders.making(folder, paths) as draft:
        (draft / SETTINGS_FILE).write_text(text, encoding="utf-8")
    (folder / "text").mkdir(exist_ok=True)
    notes = list(dict.fromkeys(notes_in({**reading.settings, "chapters": [
        {k: v for k, v in entry.items() if k != "model"} for entry in reading.settings["chapters"]
    ]})))  # fmt: skip
    questions = [each.note for each in notes if each.open]
    said = [
        *reading.lines,
        *_listed("Not used:", reading.unused),
        *_listed("Concluded:", [n.note for n in notes if n.note and not n.open]),
        *_listed(f"To settle, on the lines of {SETTINGS_FILE} marked {UNDECIDED}:", questions),
        *_listed("The check found:", [str(each) for each in errors[:_SHOWN]]),
    ]
    if len(errors) > _SHOWN:
        said.append(f"  and {len(errors) - _SHOWN} more.")
    return "\n".join(said), not (questions or errors)


def _listed(heading: str, lines: list[str]) -> list[str]:
    return [heading, *(f"  {line}" for line in dict.fromkeys(lines))] if lines else []


def _sheets(paths: Sequence[Path], unused: list[str]) -> Iterator[Found]:
    for path in dict.fromkeys(files_in(paths)):
        try:
            places = places_in(path, path.parent)
        except InputError as error:
            unused.append(str(error.problems[0]))
            continue
        for place in places:
            try:
                if path.suffix.lower() in GENETIC_SUFFIXES:
                    yield Found(place, Sheet(place.file, [], [], pd.Series([]).to_numpy()), "")
                elif found := look_at(place):
                    standard_table(found)  # refuses a sheet with two columns of one name
                    yield found
                elif not place.sheet:
                    unused.append(f"{place}: it has no table with rows.")
            except InputError as error:
                unused.append(str(error.problems[0]))


def _read(
    paths: Sequence[Path], season: int | None, notebooks: Sequence[str], interview: Interview
) -> Reading:
    reading = Reading()
    sheets = list(_sheets(paths, reading.unused))
    named = {int(y) for each in sheets for name in each.names for y in YEAR.findall(name)}
    year = season or max(named, default=dt.date.today().year)
    export, exported, tables = export_in(sheets, year)
    if export:
        files = join(list(dict.fromkeys(each.place.file for each in exported)))
        reading.lines.append(f"{files}: a {export['format'].upper()} export")
    rest = [each for each in sheets if each not in exported]
    sources = _sources(rest, year, reading.unused, interview, has_log=bool(export))
    rows = {source: program.rows_of(source, year) for source in sources}
    for table in dict.fromkeys(source.table for source in sources):
        tables[table] = pd.concat([rows[s] for s in sources if s.table == table], ignore_index=True)
    reading.lines += _described(rows)
    possible = chapters.possible_chapters(tables, notebooks)
    if not possible:
        found = "\n".join([*reading.lines, *_listed("Not used:", reading.unused)])
        raise InputError(
            Problem(
                "These files are not enough for any chapter, so nothing was written. Add those "
                "with counts of fish, under headings and with dates. To type or map records "
                f"yourself, run reportkit new without --data.\n{found}"
            )
        )
    latest = season or chapters.latest_season(possible) or year
    chosen: Any = latest
    yearless = [day for source in sources if (day := source.found.first_day(latest))]
    if not season and (yearless or not any(each.seasons for each in possible)):
        chosen = (
            Noted(year, "The year is taken from the name or title of a file.")
            if len(named) == 1
            else interview.ask("Which year are the records of?")
        )
    settings = {"format": 1, "title": _title(tables, plain(chosen)), "season": chosen}
    if yearless:
        first, said = (
            str(min(yearless)),
            "The dates have no year, and are taken to follow this day.",
        )
        sure = plain(chosen) == latest and min(yearless).year == latest
        settings["season_start"] = Noted(first, said) if sure else interview.confirm(said, first)
    seasons = sorted({each for chapter in possible for each in chapter.seasons})
    if any(len(each.seasons) > 1 for each in possible) and seasons[0] < latest:
        note = f"The records cover {seasons[0]} to {seasons[-1]}, and each season is calculated."
        settings["first_season"] = Noted(seasons[0], note)
    if any(re.search(r"(?i)\bsimulated\b", " ".join(each.names)) for each in sheets):
        settings["simulated"] = Noted("true", "A file says that its data are simulated.")
    if export:
        settings["source"] = export
        if sites := sites_of_one_run(exported, tables["trap_checks"], year):
            said = f"One release is recaptured at {join(sites)}, so they are taken as one site."
            one_site = interview.confirm(said, dict.fromkeys(sites, sites[0]))
            settings["tables"] = {"trap_checks": [{"values": {"site": one_site}}]}
    for source in sources:
        settings.setdefault("tables", {}).setdefault(source.table, []).append(source.entry())
    for table, listed in settings.get("tables", {}).items():
        settings["tables"][table] = listed if len(listed) > 1 else listed[0]
    unsure = [n for s in sources for n in notes_in(s["constants"].get("species")) if n.open]
    settings["chapters"] = chapters.entries(possible, latest, tables, unsure, interview)
    if not settings["chapters"]:
        message = f"There are no records of {latest}. They cover {seasons[0]} to {seasons[-1]}."
        raise InputError(Problem(message))
    made = map(_chapter_name, settings["chapters"])
    reading.lines.append(f"Chapters for {plain(chosen) or 'the season'}: {', '.join(made)}")
    for each in possible if len(possible) > len(settings["chapters"]) else ():
        if each.seasons and latest not in each.seasons:
            reading.unused.append(
                f"{_chapter_name(each.entry)}: no fish in {latest}. "
                f"For its last season, give --season {max(each.seasons)}."
            )
    given = {entry["notebook"] for entry in settings["chapters"]}
    if lacking := [name for name in notebooks if name not in given]:
        reading.lines.append(f"These files are not enough for {join(lacking)}.")
    reading.settings = settings
    return reading


def _chapter_name(entry: dict[str, Any]) -> str:
    return f"{entry['notebook']} {plain(entry.get('species')) or ''}".strip()


def _sources(
    sheets: list[Found], year: int, unused: list[str], interview: Interview, *, has_log: bool
) -> list[Source]:
    standard = {found: standard_table(found) for found in sheets}
    for found in (each for each in sheets if not standard[each]):
        date_from_visits(found, sheets)
    first = {f: standard[f] or inferred_table(f, trials_nearby=False)[0] for f in sheets}
    nearby = bool({"trials", "trap_checks"} & set(first.values()))
    keys = {
        code for f in sheets if first[f] == "trials" for k in f.all("trial") for code in k.values
    }
    sources, spare = [], []
    for found in sheets:
        if standard[found]:
            sources.append(Source(standard[found], found, inferred=False))
            continue
        table, clear = inferred_table(found, trials_nearby=nearby)
        if not table and any(
            f.parent and f.parent[0] is found and first[f] == "catch" for f in sheets
        ):
            table = "trap_checks"
        key = found.get("trial")
        if not table or (
            table != "trials" and key and not key.blanks and key.values.keys() <= keys
        ):
            spare.append(found)
            continue
        doubt = None
        if not clear:
            doubt = interview.ask(
                f"Which table is {found.place}? It could be a juvenile trap's, an adult weir's, a "
                "smolt weir's or a survey's.",
                table,
                (*FISH_TABLES, "redds"),
            )
            table = doubt.value
        own = [each for s in sources_of(found, table, interview) for each in with_carcasses(s)]
        if doubt and doubt.open:
            note = (
                f"{found.place} is taken as {table}. If it is not, run the command at a terminal."
            )
            own[0].doubt(note, Interview())
        sources += own
    joined = program.join_recaptures(sources, spare, interview)
    unused += [
        f"{found.place}: not a sheet of dated field records, nor a table of reportkit's."
        for found in spare
        if found not in joined
    ]
    if not has_log:
        sources += program.logs_from_catch(sources, interview)
    if not any(source.table == "catch" for source in sources):
        unused += [
            f"{s.found.place}: a log with no juvenile catch."
            for s in sources
            if s.table == "trap_checks"
        ]
        logs = join([str(s.found.place) for s in sources if s.table == "trap_checks"])
        sources = [source for source in sources if source.table != "trap_checks"]
        for source in [s for s in sources if logs and s.table.startswith("weir")][:1]:
            said = f"{logs} is not read. Enter the weir's outages in a weir_operation table."
            source.doubt(said, interview)
    program.name_sites(sources, interview)
    program.name_species(sources, year, interview)
    for source in (each for each in sources if each.inferred):
        program.leave_out_unusable(source, interview)
    return program.without_repeats(sources, year, interview)


def _described(rows: dict[Source, pd.DataFrame]) -> Iterator[str]:
    """Each sheet with its totals, for the user to hold against what they know."""
    for found, table in dict.fromkeys((source.found, source.table) for source in rows):
        own = [source for source in rows if (source.found, source.table) == (found, table)]
        frame = pd.concat([rows[source] for source in own])
        count, days = len(found.sheet.rows), frame["day"].dropna()
        facts = [f"{count:,} {plural(count, 'row')}"] if count else []
        facts += [f"{days.min():%Y-%m-%d} to {days.max():%Y-%m-%d}"] if len(days) else []
        facts += [
            f"{name} {frame[name].sum():,.0f}"
            for name in (*program.AMOUNTS, "recaptures")
            if name in frame and frame[name].dtype.kind in "if" and frame[name].sum() > 0
        ]
        yield f"{found.place}: {table} ({', '.join(facts)})"
        used = {heading for s in rows if s.found is found for heading in s.headings()}
        unread = [
            f.heading for f in found.fields if f.heading and f.values and f.heading not in used
        ]
        first = next(source for source in rows if source.found is found)
        if first is own[0] and first.inferred and unread and not found.has_years_across:
            yield f"  not read: {', '.join(unread)}"


def _title(tables: chapters.Tables, season: object) -> str:
    sites = {s for rows in tables.values() if "site" in rows for s in rows["site"].dropna()} - {""}
    where = f" at {sites.pop()}" if len(sites) == 1 else ""
    return f"Salmon monitoring{where}" + (f", {season}" if season else "")


def _errors(settings: dict[str, Any]) -> list[Problem]:
    """Those of the ordinary check, were every proposal accepted."""
    with tempfile.TemporaryDirectory(prefix="reportkit-") as scratch:
        folder = Path(scratch)
        text = as_yaml(plain(settings), folder).replace(f": {UNDECIDED}", ": unknown")
        (folder / SETTINGS_FILE).write_text(text, encoding="utf-8")
        try:
            check_report(folder)
        except InputError as error:
            return [each for each in error.problems if not each.warning]
    return []


def _verify(settings: dict[str, Any], interview: Interview) -> list[Problem]:
    """Follows the check's advice, asking where it could move a total. Returns what is left."""
    remedies = {
        "overlapping_periods": lambda: Noted(
            "trim", "Some fishing periods overlap or repeat; each starts at the previous check."
        ),
        "catch_when_out": lambda: interview.confirm(
            "Some fish are dated when the log has the trap out. They are left out, and listed in "
            "the report; to count them, correct the log.",
            "exclude",
        ),
        "date_order": lambda: interview.ask(
            "Is 03/04 in your files March 4, or April 3?",
            "month-first",
            ("month-first", "day-first"),
        ),
        "decimal_mark": lambda: interview.ask(
            "Is the decimal mark a point or a comma?", "point", ("point", "comma")
        ),
    }
    # A question with no proposal has only a stand-in for its answer, so it cannot be held to it.
    unanswered = any(each.value is None for each in notes_in(settings))
    trial = dict(settings, season=plain(settings["season"]) or dt.date.today().year)
    trial["chapters"] = [
        {k: 10 if k == "residence_time" and plain(v) is None else v for k, v in e.items()}
        for e in settings["chapters"]
    ]
    while True:
        errors = _errors(trial)
        advice = " ".join(each.message for each in errors)
        advised = {n: remedy() for n, remedy in remedies.items() if n in advice and n not in trial}
        if not advised:
            break
        trial |= advised
        last = {
            name: settings.pop(name)
            for name in ("source", "tables", "chapters")
            if name in settings
        }
        settings |= advised | last
    moot = {(e.file, e.column) for e in errors if unanswered and "unknown" in e.message}
    return [replace(each, line=None) for each in errors if (each.file, each.column) not in moot]
