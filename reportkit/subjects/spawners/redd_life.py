"""How long redds stayed visible."""

import numpy as np
import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.chapter import Chapter
from reportkit.estimators.days import day_of_year
from reportkit.estimators.spawners import arrival_death
from reportkit.subjects.spawners.populations import entered, table_of
from reportkit.subjects.spawners.redds import with_week

# With more redds than this never followed until they faded, redd life is an underestimate.
UNFOLLOWED_SHARE = 0.2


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
    found = day_of_year(followed["date"], season).to_numpy()
    gone = np.nan_to_num(day_of_year(followed["gone"], season).to_numpy(), nan=np.inf)
    days = np.unique(np.r_[day_of_year(dated["date"], season), gone[np.isfinite(gone)]])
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


def followed_redds(chapter: Chapter, runs: pd.DataFrame, redds: pd.DataFrame) -> pd.DataFrame:
    """The sites whose redds were followed until they faded, with the number visible by date."""
    rows = [
        {**run.key, "followed": ours["named"].sum(), "faded": ours["faded"].sum()}
        | {"series": series, "row_id": list(ours["row_id"].explode())}
        | {"note": follow_up_flag(ours)}
        for run in (runs["population"] if redds["faded"].any() else ())
        if (series := visible_series(ours := run.rows(redds), chapter.season))
    ]
    return table_of(rows, "followed", "faded", "series", "note", "row_id")


def fit_redd_life(series: pd.Series, limits: str) -> pd.Series:
    """The arrival and death model, fitted to the redds visible and the redds found to date."""
    fits = [arrival_death.fit([each], widen=limits == "widened")[0] for each in series]
    return pd.Series(fits, series.index, dtype=object)


def record_redd_life(chapter: Chapter, runs: pd.DataFrame, fitted: pd.DataFrame) -> pd.DataFrame:
    """Record redd life and the mean day of construction: fitted, or else as entered."""
    table = chapter.read("spawner_estimates", optional=True, quantity=["redd_life", "redd_day"])
    fits, rows = {row.population: row for row in fitted.itertuples()}, []
    narrow = "The limits take every redd to last equally long, so are too narrow."
    for run in runs["population"]:
        if fit := fits.get(run):
            widened = chapter.settings.limits == "widened" or not fit.redd_life.value
            life = fit.redd_life.flagged(fit.note, "" if widened else narrow)
            rows.append(
                {**run.key, "redd_life": life, "redd_day": fit.redd_day, "row_id": fit.row_id}
            )
        elif len(ours := run.rows(table)):
            figures = {name: entered(ours, name) for name in ("redd_life", "redd_day")}
            rows.append({**run.key, **figures, "row_id": list(ours["row_id"])})
    lives = table_of(rows, "redd_life", "redd_day", "row_id")
    chapter.record_columns(lives, "redd_life", unit="days", format=".1f")
    label = "{population.title} redds, mean date of construction"
    chapter.record_columns(lives, "redd_day", unit=printing.DAY_OF_YEAR, label=label)
    return lives


def revisited_redds(chapter: Chapter, runs: pd.DataFrame, redds: pd.DataFrame) -> pd.DataFrame:
    """By week, the new redds that the next survey looked at, and those that it could still see."""
    printed = chapter.read("redd_visibility", optional=True)
    weekly = with_week(redds, chapter.settings.week_starts)
    rows = [
        {**run.key, "week": week, "new_redds": new, "visible": visible, "row_id": [ids]}
        for run in (runs["population"] if len(printed) or redds["faded"].any() else ())
        for week, new, visible, ids in redetection(run.rows(weekly), run.rows(printed))
    ]
    return table_of(rows, "week", "new_redds", "visible", "row_id")
