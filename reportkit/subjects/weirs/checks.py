"""Checks of a weir's counts and its days of operation, made before a chapter runs."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import problems_at
from reportkit.records.store import Records
from reportkit.subjects.common.checks import own_rows, unknown_names
from reportkit.subjects.weirs.days import periods_of, share_operated
from reportkit.subjects.weirs.settings import WeirSettings


def check_counts(
    rows: pd.DataFrame, stage: str, settings: WeirSettings, records: Records
) -> Iterator[Problem]:
    for column in ("site", "species"):
        if (rows[column] != "").any():
            message = f"Other rows name their {column}. Enter it here too."
            yield from problems_at(rows[rows[column] == ""].head(5), column, message)
    with_fish = rows["count"].notna().groupby([rows["site"], rows["date"]]).transform("any")
    yield from problems_at(
        rows[rows["count"].isna() & (rows["date"].isna() | with_fish)].head(5),
        "count",
        "The cell is blank, and that is not zero. Enter the count, or 0 for none. A blank stands "
        "only for a whole day that was not counted.",
    )
    if settings.timing_from:
        curves = own_rows(records, "timing_curve", settings.model_copy(update={"site": []}))
        yield from unknown_names(
            [settings.timing_from],
            curves["site"].unique(),
            "timing_from",
            "a site with a timing_curve for this species",
        )
    operation = own_rows(records, "weir_operation", settings)
    passing = rows[rows["date"].notna() & (rows["count"] > 0) & rows["hours_counted"].isna()]
    passing = passing[~passing["estimated"] & (passing["disposition"] != "found below")]
    for _, fish in passing.groupby("site") if len(operation) else ():
        if len(periods := periods_of(operation, fish, stage)):
            dates = pd.date_range(fish["date"].min(), fish["date"].max())
            out = dates[share_operated(periods, dates) == 0]
            yield from problems_at(
                fish[fish["date"].isin(out)].head(5),
                "date",
                "weir_operation has the weir out all of this day, so these fish would be counted "
                "and estimated too. Correct the date, or give the period's time of day.",
            )


def check_adults(rows: pd.DataFrame, settings: WeirSettings, records: Records) -> Iterator[Problem]:
    if rows.empty:
        yield Problem(f"weir_adults has no {settings.species}.", column="species")
    yield from check_counts(rows, "adult", settings, records)
    negative = rows[(rows["count"] < 0) & (rows["direction"] == "")]
    message = "{count:g} is below 0, which only the net count of a day can be. Correct it."
    yield from problems_at(negative[negative["date"].isna()].head(5), "count", message)
    message = "A count below 0 is taken as net movement downstream, and is subtracted."
    yield from problems_at(negative.dropna(subset="date").head(1), "count", message, warning=True)
    yield from _counted_in_outages(rows, settings, records)
    for _, fish in rows[(rows["count"] > 0) & ~rows["estimated"]].groupby("site"):
        if (fish["disposition"] == "released upstream").any():
            yield from problems_at(
                fish[(fish["disposition"] == "") & (fish["direction"] == "")].head(5),
                "disposition",
                "Other fish are recorded as released upstream. Enter what became of this one.",
            )
    sites = set(rows["site"].replace("", settings.site[0] if len(settings.site) == 1 else ""))
    for name in ("adult_resample", "scale_origin", "adult_samples"):
        other = own_rows(records, name, settings)
        known = other["site"].isin(sites) | ((other["site"] == "") & (len(sites) == 1))
        message = (
            "weir_adults has no fish of this species at '{site}'. Add them, or correct the name."
        )
        yield from problems_at(other[~known].drop_duplicates("site"), "site", message)
    for site, sample in own_rows(records, "adult_samples", settings).groupby("site"):
        here = rows["site"].isin([site, ""]) | (site == "")
        if sample["count"].sum() > (fish := rows["count"][here].clip(lower=0).sum()) and here.any():
            message = f"More fish were sampled than the {fish:g} in weir_adults. Correct a count."
            yield from problems_at(sample.head(1), "count", message)


def _counted_in_outages(
    rows: pd.DataFrame, settings: WeirSettings, records: Records
) -> Iterator[Problem]:
    """A weir that was out for one species was out for all."""
    if not records.has("weir_adults") or records.has("weir_operation"):
        return
    every = own_rows(records, "weir_adults", settings, species=[])
    days = pd.MultiIndex.from_frame(every.loc[every["estimated"], ["site", "date"]])
    own = rows.groupby(["site", "date"])["estimated"].transform("any").eq(False)
    whole = own & rows["count"].notna() & rows["hours_counted"].isna()
    doubtful = rows[whole & pd.MultiIndex.from_frame(rows[["site", "date"]]).isin(days)]
    if doubtful["count"].sum() > 0:
        yield from problems_at(
            doubtful.head(1),
            "count",
            f"On {doubtful['date'].nunique()} of the days counted, starting here, other species "
            "were estimated, so the count may be of part of the day. It is taken as whole. If it "
            "was not, give hours_counted.",
            warning=True,
        )
