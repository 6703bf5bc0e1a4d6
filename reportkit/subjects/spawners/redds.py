"""Redd records as counts of new redds, of visible redds, and by week."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.spawners import arrival_death
from reportkit.estimators.weeks import Weekday, statistical_week
from reportkit.records.names import name_key
from reportkit.subjects.spawners.populations import Population, day_numbers

KM_PER_MILE = 1.609344
# With more redds than this never followed until they faded, redd life is an underestimate.
UNFOLLOWED_SHARE = 0.2


def with_length(rows: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Add `length` in km or miles, from whichever column holds it."""
    if unit == "km":
        return rows.assign(length=rows["length_km"].fillna(rows["length_miles"] * KM_PER_MILE))
    return rows.assign(length=rows["length_miles"].fillna(rows["length_km"] / KM_PER_MILE))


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


def counted(rows: pd.DataFrame, column: str, words: str) -> Estimate:
    """The sum of a column of counts. Blank cells were not counted."""
    if not (number := rows[column].count()):
        return Estimate.not_estimable("none of the surveys counted them")
    total = float(rows[column].sum())
    return Estimate(total, method="count", steps=(Step.procedure(words, total, rows_added=number),))


def survey_groups(
    runs: list[Population], surveys: pd.DataFrame
) -> Iterator[tuple[str, dict[str, str], pd.DataFrame, bool]]:
    """Name, ids, rows and whether it is a total: each population, then its basin's total."""
    members: dict[tuple[str, str], list[Population]] = {}
    for run in runs:
        if len(rows := run.rows(surveys)):
            members.setdefault((run.species, rows["basin"].max()), []).append(run)
    for (species, basin), sites in members.items():
        yield from ((run.label, run.ids, run.rows(surveys), False) for run in sites)
        if len(sites) > 1:
            rest = "Other sites" if (surveys["basin"] != "").any() else "All sites"
            name = f"All {basin}" if basin else rest
            ids = {"site": "" if name == "All sites" else name, "species": species}
            name += f", {sites[0].fish}" if surveys["species"].nunique() > 1 else ""
            yield name, ids, pd.concat([run.rows(surveys) for run in sites]), True


def reach_lengths(
    population: Population, redds: pd.DataFrame, reaches: pd.DataFrame
) -> tuple[dict[str, float], float | None]:
    """The length of each named reach, and of the site. None where it is not known."""
    rows = population.rows(reaches).sort_values("species", kind="stable")
    given = dict(zip(rows["reach"], rows["length"], strict=True))
    whole = given.pop("", None)
    spelt = {name_key(name): name for name in redds["reach"].unique() if name}
    lengths = {str(spelt.get(name_key(name), name)): length for name, length in given.items()}
    return lengths, whole if whole is not None else sum(lengths.values()) or None


def with_week(redds: pd.DataFrame, starts_on: Weekday) -> pd.DataFrame:
    """The dated redds, with the statistical week in which each was found."""
    dated = redds.dropna(subset="date")
    weeks = {date: statistical_week(date, starts_on) for date in dated["date"].unique()}
    return dated.assign(week=[weeks[date] for date in dated["date"]])


def redetection(weekly: pd.DataFrame | None, printed: pd.DataFrame) -> list[tuple]:
    """Week, redds looked at again, those still visible, and the rows. One population's."""
    if weekly is None or not weekly["faded"].any():
        return [(r.week, r.new_redds, r.still_visible, r) for r in printed.itertuples()]
    return [
        (week.number, len(rows), int(rows["seen_next"].sum()), rows)
        for week, rows in weekly.dropna(subset="seen_next").groupby("week")
    ]


def visible_series(redds: pd.DataFrame, season: int) -> arrival_death.Counts | None:
    """Visible redds and all found so far, by survey date. None unless redds were followed."""
    dated = redds.dropna(subset="date")
    followed = dated[dated["named"]]
    if not followed["faded"].any():
        return None
    found = day_numbers(followed["date"], season)
    gone = np.nan_to_num(day_numbers(followed["gone"], season), nan=np.inf)
    days = np.unique(np.r_[day_numbers(dated["date"], season), gone[np.isfinite(gone)]])
    visible = ((found[:, None] <= days) & (days < gone[:, None])).sum(axis=0)
    to_date = (found[:, None] <= days).sum(axis=0)
    cv = arrival_death.cv_of_mean((gone - found)[np.isfinite(gone)].tolist())
    return arrival_death.Counts(
        days.tolist(), visible.tolist(), days.tolist(), to_date.tolist(), True, cv
    )


def follow_up_flag(redds: pd.DataFrame) -> str:
    named = redds[redds["named"]]
    share = (named["gone"].notna() & ~named["faded"].astype(bool)).mean()
    if not share > UNFOLLOWED_SHARE:
        return ""
    return (
        f"{share:.0%} of the redds dropped out of the records without being marked as no longer "
        "visible, so redd life may be too short."
    )
