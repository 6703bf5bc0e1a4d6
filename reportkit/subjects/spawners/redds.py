"""Redd records as counts of new redds: by site, by reach and by week."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.rows import natural_key
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.weeks import Weekday, statistical_week
from reportkit.subjects.common.counts import counted, counted_by
from reportkit.subjects.spawners.checks import between
from reportkit.subjects.spawners.live import SCHEDULE, schedule
from reportkit.subjects.spawners.populations import (
    UNIDENTIFIED,
    estimated,
    outside_dates,
    populations,
    read_surveys,
    table_of,
)

_POPULATION = ["site", "species"]
_REDD = [*_POPULATION, "reach", "redd_id"]


def _given(chapter: Chapter, **where: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Visits and tallies from both tables; and the survey sheet's repeats of the redd records."""
    visits = chapter.read("redds", optional=True, **where)
    sheet = chapter.read("spawner_surveys", optional=True, **where).dropna(subset="redds")
    if sheet.empty:
        return visits, visits.iloc[:0]
    sheet = sheet[[*_POPULATION, "reach", "date", "redds", "row_id"]]
    sheet = sheet.rename(columns={"redds": "count"}).assign(redd_id="", visible=True)
    recorded = pd.MultiIndex.from_frame(visits[_POPULATION])
    repeats = pd.MultiIndex.from_frame(sheet[_POPULATION]).isin(recorded)
    # Beside redd records, the sheet still shows which reaches were walked, and when.
    walked = sheet.assign(count=sheet["count"].mask(repeats, 0))
    walked = walked[~repeats | (sheet["date"].notna() & (sheet["reach"] != "")).to_numpy()]
    both = pd.concat([visits, walked], ignore_index=True) if len(walked) else visits
    return both, sheet[repeats]


def read_redd_visits(chapter: Chapter, **where: Any) -> pd.DataFrame:
    """Every visit to a redd and every tally of new redds, from the records or the survey sheet."""
    given = _given(chapter, **where)[0]
    if chapter.settings.start:
        # A redd that was found before the start is not new when it is visited after it.
        found = given.groupby(_REDD)["date"].transform("min")
        given = given[~((given["redd_id"] != "") & (found < pd.Timestamp(chapter.settings.start)))]
    return between(given, chapter.settings)


def one_row_each(visits: pd.DataFrame) -> pd.DataFrame:
    """One row per redd, or per tally: when it was found, and what later surveys saw of it.

    `gone` is the first survey of its reach after it was last seen, and `faded` whether a visit
    recorded it as no longer visible. `seen_next` is what the next survey recorded, if anything.
    """
    surveys = {
        reach: sorted(dates.dropna().unique())
        for reach, dates in visits.groupby(["site", "species", "reach"])["date"]
    }
    by_redd: dict[tuple, list] = {}
    for row in visits.sort_values(["date", "visible"], ascending=[True, False]).itertuples():
        by_redd.setdefault((row.site, row.species, row.reach, row.redd_id or row.Index), []).append(
            row
        )
    found = []
    for key, rows in by_redd.items():
        first, dates = rows[0], surveys[key[:3]]
        # Of two rows for one day, the one that says "not visible" is the deliberate entry.
        state = {row.date: row.visible for row in rows}
        last_seen = max([first.date, *(date for date, visible in state.items() if visible)])
        place = next((row for row in rows if not np.isnan(row.latitude)), first)
        found.append(
            (
                *key[:3],
                first.date,
                1 if np.isnan(first.count) else int(first.count),
                bool(first.redd_id),
                next((date for date in dates if date > last_seen), pd.NaT),
                not rows[-1].visible,
                state.get(next((date for date in dates if date > first.date), None)),
                place.latitude,
                place.longitude,
                [row.row_id for row in rows],
            )
        )
    columns = ["site", "species", "reach", "date", "count", "named", "gone", "faded", "seen_next"]
    frame = pd.DataFrame(found, columns=[*columns, "latitude", "longitude", "row_id"])
    return frame.astype({"date": "datetime64[us]", "gone": "datetime64[us]", "count": "int64"})


def with_week(redds: pd.DataFrame, starts_on: Weekday) -> pd.DataFrame:
    """The dated redds, with the statistical week in which each was found."""
    dated = redds.dropna(subset="date")
    weeks = {date: statistical_week(date, starts_on) for date in dated["date"].unique()}
    return dated.assign(week=[weeks[date] for date in dated["date"]])


def redds_by_site(chapter: Chapter, visits: pd.DataFrame, redds: pd.DataFrame) -> pd.DataFrame:
    """A row for each site, with its survey dates and the new redds found."""
    rows = []
    for run in populations(chapter, visits, read_surveys(chapter, "spawner_surveys")):
        ours = run.rows(redds)
        number = Estimate.not_estimable("no count of redds was recorded")
        rows.append(
            {**run.key, **schedule(run.rows(visits)), "row_id": list(ours["row_id"].explode())}
            | {"redds": counted(ours, exact=False) if len(ours) else number}
        )
    return table_of(rows, *SCHEDULE, "redds", "row_id")


def redds_by_reach(runs: pd.DataFrame, visits: pd.DataFrame, redds: pd.DataFrame) -> pd.DataFrame:
    """A row for each reach that was surveyed, with its survey dates and the new redds found."""
    counts = counted_by(redds, [*_POPULATION, "reach"], exact=False).to_dict("records")
    dates = dict(list(visits.groupby([*_POPULATION, "reach"])))
    rows = [
        {**run.key, **row, "redds": row["count"]}
        | schedule(dates[run.site, run.species, row["reach"]])
        for run in runs["population"]
        for row in sorted(counts, key=lambda row: natural_key(row["reach"]))
        if (row["site"], row["species"]) == (run.site, run.species)
    ]
    return table_of(rows, "reach", *SCHEDULE, "redds", "row_id")


def with_unsurveyed(reaches: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """The named reaches with their lengths, including any not surveyed, which are not zero."""
    rows = []
    for run, coverage in zip(runs["population"], runs["coverage"], strict=True):
        surveyed = {row["reach"]: row for row in run.rows(reaches).to_dict("records")}
        # Redds with no reach may have been in any of them.
        reason = "redds were not assigned to it" if "" in surveyed else "it was not surveyed"
        missed = {**run.key, "redds": Estimate.not_estimable(reason), "row_id": []}
        names = [*coverage.lengths, *surveyed] if any(surveyed) else []
        rows += [
            surveyed.get(reach, missed) | {"reach": reach, "length": coverage.lengths.get(reach)}
            for reach in filter(None, dict.fromkeys(names))
        ]
    return table_of(rows, "reach", *SCHEDULE, "redds", "length", "row_id")


def redds_by_week(chapter: Chapter, runs: pd.DataFrame, redds: pd.DataFrame) -> pd.DataFrame:
    """New redds by statistical week, for the site and each reach, with the length of each."""
    weekly, rows = with_week(redds, chapter.settings.week_starts), []
    for run, coverage in zip(runs["population"], runs["coverage"], strict=True):
        ours = run.rows(weekly)
        if not ours["count"].sum():
            continue
        weeks = counted_by(ours, "week", exact=False).assign(reach="").to_dict("records")
        found = {row["week"] for row in weeks if row["count"].value}
        parts = counted_by(ours[ours["reach"] != ""], ["week", "reach"], exact=False)
        parts = [row for row in parts.to_dict("records") if row["week"] in found]
        for row in sorted(weeks + parts, key=lambda row: (row["week"], natural_key(row["reach"]))):
            week, reach = row["week"], row["reach"]
            group = f"{week.year} week {week.number}" + (f" reach {reach}" if reach else "")
            length = coverage.lengths.get(reach) if reach else coverage.surveyed_length
            rows.append(
                {**run.key, **row, "week": week.number, "start": week.start, "end": week.end}
                | {"redds": row["count"], "length": length, "group": group}
            )
    return table_of(rows, "week", "start", "end", "reach", "redds", "length", "group", "row_id")


def record_density(chapter: Chapter, table: pd.DataFrame, **about: Any) -> None:
    """Record the column `density`, where the length and the count are both known."""
    table["density"] = table["density"].where(estimated(table["density"]), None)
    about = {"unit": f"redds per {chapter.settings.distance_unit}", "format": ".1f", **about}
    chapter.record_columns(table, "density", quantity="redd_density", **about)


def reconcile_redds(chapter: Chapter, runs: pd.DataFrame) -> None:
    """Hold the redds in the tables against those counted."""
    given, repeats = _given(chapter)
    given = given.assign(count=given["count"].fillna(1))
    kept = between(given, chapter.settings)
    again = (kept["redd_id"] != "") & given.sort_values("date").duplicated(_REDD)[kept.index]
    unidentified = kept["species"].isin(UNIDENTIFIED) & ~kept["species"].isin(runs["species"])
    for row in runs.itertuples() if len(repeats) else ():
        sheet = between(row.population.rows(repeats), chapter.settings)["count"]
        if len(sheet) and sheet.sum() != row.redds.value:
            chapter.warn(
                f"For {row.population}, spawner_surveys has {sheet.sum():g} redds and the redds "
                f"table {row.redds.value or 0:g}. The redds table is used."
            )
    if len(given):
        chapter.reconcile(
            "redd_observations",
            pd.concat([given, repeats]),
            used=runs.assign(count=runs["redds"]),
            left_out=outside_dates(given, chapter)
            | {"repeat visits": kept[again], "also tallied by survey": repeats}
            | {"unidentified": kept[unidentified & ~again]},
        )
