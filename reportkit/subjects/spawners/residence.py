"""Residence time, stated or fitted, and the arrival and death model that goes with it."""

import math

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized, join
from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.estimators.spawners import arrival_death
from reportkit.estimators.spawners.area_under_curve import MEAN_RESIDENCE
from reportkit.subjects.spawners.live import Stream, live_populations
from reportkit.subjects.spawners.populations import (
    Population,
    entered,
    entered_with_limits,
    table_of,
)

INTERPOLATED = "Reaches surveyed on different days were interpolated to common days for the fit."
_RESIDENCE = ("residence_time", "source", "own_fit", "residence_rows")


def residence_row(times: pd.DataFrame, population: Population, year: int) -> pd.DataFrame:
    """The population's row for that year, or else its row for any year. It may be empty."""
    rows = population.rows(times)
    dated = rows[rows["spawning_year"] == year]
    return dated if len(dated) else rows[rows["spawning_year"].isna()]


def entered_residence(row: pd.DataFrame) -> Estimate:
    days, low, high, note = row.iloc[0][["days", "low", "high", "note"]]
    return entered_with_limits(days, low, high, "").flagged(
        note and f"{capitalized(note).rstrip('.')}."
    )


def _stated(chapter: Chapter, run: Population, year: int) -> tuple[Estimate | None, list[int]]:
    """The setting, or else the site's row of residence_times; and that row's id."""
    days, se = chapter.settings.residence_time, chapter.settings.residence_time_se
    row = residence_row(chapter.read("residence_times", optional=True, site=None), run, year)
    if days is None:
        return entered_residence(row) if len(row) else None, list(row["row_id"])
    if len(row):
        chapter.warn(f"residence_time is set, so the row of residence_times for {run} is not used.")
    # Lognormal limits, since a residence time cannot be negative.
    factor = math.exp(Z_95 * (se or 0) / days)
    limits = None if se is None else (days / factor, days * factor)
    return Estimate(days, se and se**2, method="stated", limits=limits), []


def with_residence_time(chapter: Chapter, streams: pd.DataFrame) -> pd.DataFrame:
    """Add residence time: as stated, or fitted to a site's dead, or else to other sites'."""
    widen = chapter.settings.limits == "widened"
    by_run: dict[Population, Stream] = dict(
        zip(streams["population"], streams["stream"], strict=True)
    )
    stated = {run: _stated(chapter, run, s.rows["date"].min().year) for run, s in by_run.items()}
    own = {
        run: arrival_death.fit([each.counts], widen=widen)[0]
        for run, each in by_run.items()
        if stated[run][0] is None and each.counts.totals
    }
    found = []
    for run, each in by_run.items():
        (days, rows), source = stated[run], "stated"
        fitted = [r for r in own if r.species == run.species and own[r].residence.value]
        fitted = [run] if run in own else fitted
        if days is None and fitted:
            used = [by_run[r] for r in fitted]
            fit = own.get(run) or arrival_death.fit([s.counts for s in used], widen=widen)[0]
            days = fit.residence.replace(inputs=[dead for s in used for dead in s.deaths])
            days = days.with_caution(
                *(c for s in used for c in _fit_cautions(s, widen) if days.value)
            )
            days = days.flagged(
                "" if run in own else f"Fitted to {join(fitted)}, not to this stream.",
                INTERPOLATED if run in own and each.staggered else "",
            )
            source = "fitted" if run in own else "other sites"
            rows = [s.rows for s in used]
        elif days is None:
            days, source = Estimate.not_estimable("residence time was not known"), ""
            chapter.warn(_advice(run, each))
        found.append((days, source, own.get(run), rows))
    return streams.join(pd.DataFrame(found, streams.index, list(_RESIDENCE)))


def _advice(run: Population, stream: Stream) -> str:
    advice = f"There is no escapement for {run} without a residence time. Set residence_time."
    if stream.rows["dead"].isna().all():
        return advice
    return (
        f"{advice} The dead are taken as carcasses seen, which cannot give it. If they are every "
        "fish that died, set 'dead_are: all deaths'."
    )


def _fit_cautions(stream: Stream, widen: bool) -> list[str]:
    counts, cautions = stream.counts, []
    if counts.outside_cv and not widen:
        cautions.append(
            "The confidence interval omits errors that all the counts share, and is too narrow."
        )
    if counts.totals[-1] + counts.present[-1] < 0.9 * max(counts.present):
        cautions.append(
            "Fewer fish were recorded dead than were alive on one day, so the fitted residence "
            "time is too long and the estimate too low."
        )
    return cautions


def fit_arrivals(chapter: Chapter, streams: pd.DataFrame) -> pd.Series:
    """The arrival and death model of each site, at its residence time."""
    widen, fits = chapter.settings.limits == "widened", []
    for row in streams.itertuples():
        days = row.residence_time
        fit = row.own_fit or arrival_death.fit_with_residence(row.stream.counts, days, widen=widen)
        size = fit.size.flagged(*days.flags, INTERPOLATED if row.stream.staggered else "")
        fits.append(arrival_death.Run(size, fit.mean_day, fit.spread_days, days))
    return pd.Series(fits, streams.index, dtype=object)


def entered_estimates(chapter: Chapter, counts: pd.DataFrame) -> pd.DataFrame:
    """A row for each site that has no counts, with the estimates made from them elsewhere."""
    table = chapter.read("spawner_estimates", optional=True)
    quantities = ("auc", "arrival_death", "arrival_day", "arrival_spread")
    rows = []
    for run in live_populations(chapter, counts):
        ours = run.rows(table[table["quantity"].isin(quantities)])
        if len(run.rows(counts)):
            if len(ours):
                chapter.warn(f"spawner_estimates is not used for {run}, which has live counts.")
            continue
        days, ids = _stated(chapter, run, chapter.year)
        rows.append(
            {**run.key, "row_id": list(ours["row_id"]), "residence_rows": ids}
            | {"residence_time": days or Estimate.not_estimable("residence time was not known")}
            | {quantity: entered(ours, quantity) for quantity in quantities}
        )
    return table_of(rows, "residence_time", *quantities, "residence_rows", "row_id")


def other_residence_times(chapter: Chapter, runs: pd.DataFrame) -> pd.DataFrame:
    """The residence times that no site used, and the recorded mean of each study of several."""
    times = chapter.read("residence_times", optional=True, site=None)
    used = [each for rows in runs["residence_rows"] for each in rows if isinstance(each, int)]
    others = times[~times["row_id"].isin(used) & times["species"].isin(runs["species"])]
    listed = []
    for (species, study), rows in others.groupby(["species", "study"]):
        listed += rows.to_dict("records")
        if study and len(rows) > 1:
            mean = Estimate.of(MEAN_RESIDENCE(s_i=rows["days"]), method="mean")
            about = {"species": species, "group": study, "unit": "days", "rows": rows}
            days = chapter.record(mean, "residence_time", **about)
            listed.append({"site": f"Mean, {study}", "days": days})
    return pd.DataFrame(listed, columns=["site", "spawning_year", "days", "low", "high"])
