"""What only the sheets together can settle: sites, species, logs, joins and repeats."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.wording import plural
from reportkit.problems import InputError
from reportkit.records.findings import Findings
from reportkit.records.names import header_key, name_key
from reportkit.records.numerals import is_recorded
from reportkit.records.reader import Reader
from reportkit.records.schema import TableSpec, table_specs
from reportkit.records.sources import DataSettings, TableSource
from reportkit.start.infer.draft import Interview, Noted, plain
from reportkit.start.infer.entry import Source
from reportkit.start.infer.kinds import FISH_TABLES
from reportkit.start.infer.sheets import Found
from reportkit.start.infer.sources import sources_of
from reportkit.start.infer.vocabulary import CLASSES, SALMON, place_in

AMOUNTS = ("count", "catch", "marks", "live", "carcasses", "redds", "captured")
DAYS = ("time", "date", "end", "released")


class _Forgiving(Findings):
    def stop_on_errors(self) -> None:
        """Faults are for the check to report."""


def sample(spec: TableSpec, entry: dict[str, Any], found: Found, season: int) -> pd.DataFrame:
    """The rows as the reader takes them, whatever their faults, each with its `day`."""
    with suppress(InputError, KeyError):
        source = TableSource.model_validate(plain(entry))
        for order in (None, "month-first"):
            reader = Reader(
                Path(), DataSettings(date_order=order, season_start=found.first_day(season)), season
            )
            rows = reader.read(spec, [(found.place, source)], _Forgiving(spec.name))
            days = [name for name in DAYS if name in rows and rows[name].dtype.kind == "M"]
            rows["day"] = rows[days[0]].dt.normalize() if days else pd.NaT
            if not days or rows["day"].notna().mean() > 0.5:
                break
        return rows
    return pd.DataFrame({"day": pd.to_datetime([])})


def rows_of(source: Source, season: int) -> pd.DataFrame:
    return sample(table_specs()[source.table], source.entry(), source.found, season)


def join_recaptures(sources: list[Source], spare: list[Found], interview: Interview) -> list[Found]:
    """Gives releases their recaptures from another sheet. Returns the sheets so used."""
    used = []
    for source in (s for s in sources if s.table == "trials" and not s.gives("recaptures")):
        key = source.found.get("trial")
        for other in spare:
            theirs, count = other.get("trial"), other.get("recaptures") or other.get("count")
            if not (key and theirs and count and key.values.keys() & theirs.values.keys()):
                continue
            if header_key(key.heading) == header_key(theirs.heading):
                sheet = {"sheet": other.place.sheet} if other.place.sheet else {}
                join = {"file": other.place.path, **sheet, "by": key.heading}
                source.settings["join"] = join | {"sum": count.heading}
                source["columns"]["recaptures"] = count.heading
                used.append(other)
                break
        else:
            question = f"Which column of {source.found.place} has the recaptures?"
            source["columns"]["recaptures"] = interview.ask(question)
    return used


def logs_from_catch(sources: list[Source], interview: Interview) -> list[Source]:
    """With no log of its own, the catch sheet says when the trap was checked."""
    if any(source.table == "trap_checks" for source in sources):
        return []
    logs = []
    for found, catch in {s.found: s for s in sources if s.table == "catch"}.items():
        (log,) = sources_of(found, "trap_checks", interview)
        said = f"There is no trap log, so a day with no row in {found.place} is taken as an outage."
        counts = [s for s in sources if s.found is found and s.table == "catch"]
        with_zeros = any(
            (each.numbers == 0).any()
            for each in found.fields
            if any(each.heading == plain(s["columns"].get("count")) for s in counts)
        )
        sure = with_zeros or found.has("fished", "start", "hours") or found.has_years_across
        log.settings["file"] = (
            Noted(found.place.path, said) if sure else interview.confirm(said, found.place.path)
        )
        log["exclude"].extend(catch["exclude"])
        logs.append(log)
    return logs


def name_sites(sources: list[Source], interview: Interview) -> None:
    """Every source gets a site, and the trials and log are given the catch's names for them."""
    placed = [s for s in sources if s.table != "flow" and _needs(s, "site")]
    for source in placed:
        trap = source.found.get("trap")
        if (
            trap
            and not source.gives("site")
            and len(trap.values) == 1
            and len(next(iter(trap.values))) > 3
        ):
            source["columns"]["site"] = trap.heading
            source["columns"].pop("trap", None)
    known = {name_key(n): n for s in placed if s.table != "trials" for n in _sites(s)}
    lacking = [source for source in placed if not source.gives("site")]
    names = {s: next(filter(None, map(place_in, s.found.names)), "") for s in lacking}
    distinct = sorted(set(names.values()) - {""}, key=len)
    stem = os.path.commonprefix([name.lower() for name in distinct])  # noqa: RUF071
    alike = len(distinct) == 1 or (
        len(stem) >= 4 and not stem.endswith(" ") and stem.strip() in (n.lower() for n in distinct)
    )
    streams = [name for name in distinct if name.endswith(("Creek", "River"))]
    by_table = {source.table: set[str]() for source in lacking}
    for source in lacking:
        by_table[source.table] |= {names[source]} - {""}
    alike |= len(streams) == 1 and all(len(each) < 2 for each in by_table.values())
    shared = None
    if len(known) == 1 and (alike or not distinct):
        shared = Noted(next(iter(known.values())), "The only site in the other files.")
    elif not known and alike:
        name = streams[0] if streams else max((each.split()[0] for each in distinct), key=len)
        name = distinct[0] if len(distinct) == 1 else name
        shared = Noted(name, "The site is taken from the name or title of a file.")
    for source in lacking:
        several = len(by_table[source.table]) > 1
        where = source.found.place if several or known else "these records"
        proposal = names[source] if several else next(iter(known.values() or distinct), None)
        if several and not known and all(names[s] in streams for s in lacking):
            shared = Noted(
                names[source], f"The site is taken from the name of {source.found.place}."
            )
        source["constants"]["site"] = shared or interview.ask(
            f"Which site is it in {where}?",
            proposal or None,
            list(known.values())[:12] if source.table == "trials" else (),
        )
    caught = {name_key(n): n for s in placed if s.table == "catch" for n in _sites(s)}
    for source in (s for s in placed if caught and s.table in ("trials", "trap_checks")):
        _match_sites(source, caught, interview)


def _needs(source: Source, name: str) -> bool:
    column = source.column_for(name)
    return bool(column and (source.inferred or column.required))


def _sites(source: Source) -> list[str]:
    heading = source["columns"].get("site", None if source.inferred else "site")
    return [text for f in source.found.fields if f.heading == heading for text in f.values]


def _match_sites(source: Source, caught: dict[str, str], interview: Interview) -> None:
    def match(name: str) -> str | None:
        initials = "".join(part[0] for part in name.split())
        return caught.get(name_key(name)) or caught.get(name_key(initials))

    if not _sites(source) or any(name_key(name) in caught for name in _sites(source)):
        return
    if not all(map(match, _sites(source))) and source.found.has("site"):
        finest = max(source.found.all("site"), key=lambda each: len(each.values))
        source["columns"]["site"] = finest.heading
    only = next(iter(caught.values())) if len(caught) == 1 else None
    source["values"]["site"] = {
        name: Noted(match(name), f"'{name}' is taken to be {match(name)}, by its initials.")
        if match(name)
        else interview.ask(f"At which trap site is '{name}'?", only, list(caught.values()))
        for name in _sites(source)
    }


def name_species(sources: list[Source], season: int, interview: Interview) -> None:
    lacking = [s for s in sources if _needs(s, "species") and not s.gives("species")]
    if not lacking:
        return
    frames = [rows_of(s, season) for s in sources if s.gives("species")]
    seen = pd.concat([pd.Series(dtype=object), *(f["species"] for f in frames if "species" in f)])
    common = [name for name in seen.value_counts().index if name in SALMON]
    only = Noted(common[0], "The only salmon in the other files.") if len(common) == 1 else None
    for source in lacking:
        trial = source.table == "trials"
        where = (
            "the trials"
            if trial
            else ", ".join(
                dict.fromkeys(str(s.found.place) for s in lacking if s.table != "trials")
            )
        )
        proposal = common[0] if common else None
        if any(
            s.found is source.found and s.gives("species") and s not in lacking for s in sources
        ):
            headings = ", ".join(sorted(source.headings() - set(source.found.date())))
            where, proposal = f"the column {headings} of {source.found.place}", None
        source["constants"]["species"] = (trial and only) or interview.ask(
            f"Which species is it in {where}?", proposal
        )
        if trial and not common and (caught := [s for s in lacking if s.table == "catch"]):
            source["constants"]["species"] = caught[0]["constants"].get("species")


def leave_out_unusable(source: Source, interview: Interview) -> None:
    """Rows that lack what the table cannot do without."""
    found, lost = source.found, np.zeros(len(source.found.sheet.rows), dtype=bool)
    by_heading = {each.heading: each for each in found.fields}
    for rule in plain(source["exclude"]):
        lost |= np.all([np.isin(by_heading[h].cells, v) for h, v in rule["where"].items()], axis=0)
    # The reader knows a last row of totals that has no label.
    lost[-1] |= any(not is_recorded(each.cells[-1]) for each in found.all("date")[:1])
    for column in table_specs()[source.table].columns:
        given = plain(source["columns"].get(column.name))
        own = by_heading.get(given[0] if isinstance(given, list) else given)
        needed = (column.required and not column.blank) or column.name == "start"
        if not (own and needed and own.blanks) or (
            column.name in source["values"] and "" in plain(source["values"][column.name])
        ):
            continue
        blank = np.isin(own.cells, own.blanks) & ~lost
        if blank.any() and blank.mean() < 0.2:
            reason = f"No {own.heading} was recorded."
            count = int(blank.sum())
            rows = f"{count:,} {plural(count, 'row')}"
            said = f"Left out: {rows} of {found.place} with no {own.heading}."
            fish = by_heading.get(str(plain(source["columns"].get("count"))))
            harmless = source.table not in FISH_TABLES and column.name in ("marks", "start", "flow")
            harmless |= bool(fish and not np.nansum(fish.numbers[blank]))
            source.leave_out(
                {own.heading: own.blanks},
                Noted(reason, said) if harmless else interview.confirm(said, reason),
            )
            lost |= blank


def without_repeats(sources: list[Source], season: int, interview: Interview) -> list[Source]:
    """Two files with counts of the same fish on the same days would double the total."""
    rows = {source: rows_of(source, season) for source in sources if source.table != "flow"}
    sheets = sorted(dict.fromkeys(s.found for s in rows), key=lambda f: -len(f.sheet.rows))
    dropped: set[Found] = set()
    surveys: list[Source] = []
    for at, found in enumerate(sheets):
        for other in (each for each in sheets[:at] if each not in dropped):
            pairs = [(a, b) for a in rows if a.found is other for b in rows if b.found is found]
            if kept := next((a for a, b in pairs if _overlap(a, rows[a], b, rows[b])), None):
                dropped.add(found)

                said = f"{found.place} has the same days as {other.place}, and is not counted."
                if kept.table == "spawner_surveys" and kept.found.has("state"):
                    said += " Only its dates are, as surveys that may have seen no fish."
                    surveys += [_as_effort(b) for b in rows if b.found is found and b.gives("live")]
                kept.doubt(said, interview)
                break
    return [source for source in sources if source.found not in dropped or source in surveys]


def _as_effort(source: Source) -> Source:
    """A list of fish lacks the surveys that saw none."""
    for name in ("live", "carcasses", "redds"):
        source["columns"].pop(name, None)
        source["values"].pop(name, None)
    source["constants"]["live"] = 0
    source.settings.pop("ignore", None)
    return source


def _overlap(one: Source, ours: pd.DataFrame, other: Source, theirs: pd.DataFrame) -> bool:
    def counts(source: Source, rows: pd.DataFrame) -> set[str]:
        if source.table == "redds":
            return {"redds"}
        named = {name for name in AMOUNTS if name in rows and rows[name].notna().any()}
        return {n if n == "redds" else f"{source.table} {n}" for n in named or {""}}

    if not counts(one, ours) & counts(other, theirs) or ours.empty or theirs.empty:
        return False
    classes = [name for name in CLASSES if name in one["constants"] or name in other["constants"]]
    keys = [
        k
        for k in dict.fromkeys(["day", "site", "species", "trap", "reach", *classes])
        if k in ours and k in theirs
    ]
    first, second = (
        {
            tuple(name_key(str(v)) for v in row)
            for row in rows.dropna(subset="day")[keys].drop_duplicates().to_numpy()
        }
        for rows in (ours, theirs)
    )
    return len(first & second) > 0.1 * min(len(first), len(second))
