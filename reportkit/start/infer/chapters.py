"""The seasons that the records cover, and the chapters that they can support."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reportkit.chapter.kind import Kind, built_in_kind, built_in_notebooks
from reportkit.records import windows
from reportkit.records.names import slug
from reportkit.records.schema import FILE
from reportkit.start.infer.draft import Interview, Noted
from reportkit.start.infer.vocabulary import SALMON, VOCABULARY

Tables = dict[str, pd.DataFrame]
# The column that must hold fish, where a table serves several notebooks.
_COUNTED = {"redds": "redds", "live_counts": "live"}
_FOR_ALL_SPECIES = ("trap_summary", "marine_survival", "carried_results")


@dataclass
class Chapter:
    """`seasons` are those that it has records of, and `ready` those with all that it needs."""

    entry: dict[str, Any]
    seasons: set[int]
    ready: set[int]
    start: pd.Timestamp | None = None  # of the season 2001, where the usual one would not do


def possible_chapters(tables: Tables, notebooks: Sequence[str]) -> list[Chapter]:
    chapters = []
    for notebook in notebooks or built_in_notebooks():
        kind = built_in_kind(notebook)
        routes = [names for names in kind.needs if set(names) <= tables.keys()]
        asked = {n for n, each in kind.settings.model_fields.items() if each.is_required()}
        if not routes or asked - {"notebook", "species"}:
            continue
        if not notebooks and notebook in VOCABULARY["chapters"]["on_request"].split():
            continue
        counted = [tables[n] for names in routes for n in names if n != "trap_checks"]
        rows = pd.concat([_with_fish(each, notebook) for each in counted])
        named = rows["species"].value_counts().index if "species" in rows else []
        salmon = [name for name in named if name in SALMON] or [n for n in named if n != "unknown"]
        for species in [""] if notebook in _FOR_ALL_SPECIES else salmon or [""] * bool(len(rows)):
            own = rows[rows["species"] == species] if species else rows
            entry = {"notebook": notebook} | ({"species": species} if species else {})
            among = _all_surveys(tables, species, own) if notebook in _COUNTED else own
            seasons = _seasons(own, among, kind)
            ready = set(seasons.dropna().astype(int))
            chapter = Chapter(entry, set(ready), ready)
            # A build goes by all the chapter's own rows, those with no fish too.
            every = pd.concat(counted) if species and notebook in _COUNTED else own
            every = every[every["species"] == species] if species else every
            if seasons.nunique() > 1 and not seasons.equals(_seasons(own, every, kind)):
                chapter.start = _first_day(among["day"].dropna(), kind)
            if (
                "missed_passage" in kind.settings.model_fields
                and "estimated" in own
                and own["estimated"].any()
            ):
                note = (
                    "Days not counted take your own estimates. Without this line, they are fitted."
                )
                entry["missed_passage"] = Noted("entered", note)
            if "trials" in kind.tables and "strata" not in routes[0]:
                trials = _trials(tables, species)
                if trials.empty:
                    continue
                chapter.ready = ready & set(_seasons(trials, own, kind)) or ready
                entry["model"] = Noted("smoothed", "Or stratified, the method of Carlson (1998).")
            chapters.append(chapter)
    return sorted(chapters, key=lambda each: each.entry["notebook"] in _FOR_ALL_SPECIES)


def _with_fish(rows: pd.DataFrame, notebook: str) -> pd.DataFrame:
    for name in (_COUNTED.get(notebook), "count"):
        if name in rows:
            tallied = rows[name].notna().any() or name != "count"
            return rows[rows[name].fillna(0) != 0] if tallied else rows
    return rows


def _all_surveys(tables: Tables, species: str, own: pd.DataFrame) -> pd.DataFrame:
    """Redds and live fish of one run must be named for one year."""
    others = [tables[n] for n in ("spawner_surveys", "redds", "live_counts") if n in tables]
    seen = [_with_fish(rows, name) for rows in others if "species" in rows for name in _COUNTED]
    return pd.concat([own, *(rows[rows["species"] == species] for rows in seen)])


def _first_day(days: pd.Series, kind: Kind) -> pd.Timestamp:
    return windows.yearly(kind.season_start, kind.season_named_for, 2001, days, movable=True).start


def _trials(tables: Tables, species: str) -> pd.DataFrame:
    rows = tables.get("trials", tables["catch"])
    if "marks" not in rows or "species" not in rows:
        return rows[:0]
    return rows[(rows["species"] == species) & (rows["marks"].fillna(0) != 0)]


def _seasons(rows: pd.DataFrame, among: pd.DataFrame, kind: Kind) -> pd.Series:
    """Each row's season, as a build divides the records `among`."""
    days = among["day"].dropna()
    if days.empty:
        return pd.Series(float("nan"), index=rows.index)
    when = pd.DataFrame({"date": days.to_numpy(), FILE: "", "year": float("nan")})
    if not windows.is_several(when):
        year = days.min().year
        ends = kind.season_named_for == "end" or (days.dt.year == year).mean() < 1 / 3
        return pd.Series(days.max().year if ends else year, index=rows.index)
    start = _first_day(days, kind)
    early = rows["day"].dt.strftime("%m-%d") < f"{start:%m-%d}"
    return rows["day"].dt.year - early + 2001 - start.year


def latest_season(chapters: list[Chapter]) -> int | None:
    """The last for which the principal chapters have all that they need."""
    main = [c for c in chapters if c.entry["notebook"] not in _FOR_ALL_SPECIES] or chapters
    years = [year for each in main for year in each.ready]
    last = max(years, default=0)
    # A season that has hardly begun has fewer chapters than the one before.
    return (last - 1 if years.count(last - 1) > 2 * years.count(last) else last) or None


def entries(
    chapters: list[Chapter], season: int, tables: Tables, unsure: list[Noted], interview: Interview
) -> list[dict[str, Any]]:
    """Those that have records of the season, each with an id.

    A chapter on a species that is `unsure` follows the answer.
    """
    several = any(len(each.seasons) > 1 for each in chapters)
    kept = []
    for each in chapters:
        if not (several and each.seasons) or season in each.seasons:
            kept.append(dict(each.entry))
            if each.start is not None:
                kept[-1]["season_start"] = f"{each.start.year + season - 2001}-{each.start:%m-%d}"
    species = [entry.get("species") for entry in kept]
    listed = []
    for entry in kept:
        name, notebook = entry.get("species"), entry["notebook"]
        own = slug(name if species.count(name) == 1 else f"{name} {notebook}") if name else notebook
        listed.append({"notebook": notebook, "id": own} | entry)
        alone = sum(other["notebook"] == notebook for other in kept) == 1
        for doubt in unsure if notebook not in _FOR_ALL_SPECIES else ():
            if doubt.value == name:
                listed[-1] |= {"species": doubt} | ({"id": notebook} if alone else {})
        if notebook == "live_counts" and "residence_times" not in tables:
            question = f"For how many days is a spawning {name or 'fish'} alive in the survey area?"
            listed[-1]["residence_time"] = interview.ask(question)
    juveniles = [entry["id"] for entry in listed if entry["notebook"] == "smolt_production"]
    for entry in listed:
        if entry["notebook"] == "trap_summary" and juveniles:
            entry["production_from"] = juveniles
    return listed
