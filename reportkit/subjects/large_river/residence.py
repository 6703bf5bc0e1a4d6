"""The results of the residence model, and their trend with the date of release."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.evidence import with_unobserved
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import CannotFitError, least_squares
from reportkit.subjects.large_river.passage import passage_total

OVERALL = Formula(
    "T = sum(R_g*T_g)/sum(R_g)",
    T="the mean residence of all marked fish",
    R_g="the fish in each group",
    T_g="its mean residence",
)


def record_residence(
    chapter: Chapter,
    groups: pd.DataFrame,
    days: pd.DataFrame,
    scale: Estimate,
    mortality: Estimate,
) -> pd.Series:
    """Each group's results. Returns the `scale`, `mortality` and mean `residence` of all fish."""
    about: dict[str, Any] = {name: groups[name].iloc[0] for name in ("site", "species")}
    inputs = [*groups["marks"], *filter(None, [passage_total(chapter)])]
    scale, mortality = (each.replace(inputs=inputs) for each in (scale, mortality))
    scale = chapter.record(scale, "production_scale", unit="ratio", format=".3f", **about)
    mortality = chapter.record(
        mortality, "daily_mortality", unit="proportion", format=".2%", **about
    )
    if mortality.value is None:
        chapter.warn(
            f"Residence is not estimable: {mortality.reason}. Check the releases and the catch."
        )
    for column in ("mean_residence", "survival"):
        failed = Estimate.not_estimable(mortality.reason)
        found = groups[column] if mortality.value is not None else [failed] * len(groups)
        linked = [each.replace(inputs=(mortality, scale)) for each in found]
        groups[column] = pd.Series(linked, groups.index, dtype=object)
    in_days: dict[str, Any] = {"unit": "days", "format": ".1f"}
    chapter.record_columns(groups, "mean_residence", **in_days)
    chapter.record_columns(groups, "survival", unit="proportion")
    step = OVERALL(R_g=groups["marks"], T_g=groups["mean_residence"])
    overall = Estimate.of(step, method="residence model")
    if overall.value is not None:
        how = "based on catch rates that were predicted or interpolated"
        overall = with_unobserved(overall, {how: days["unfished_share"].iloc[0]})
    overall = chapter.record(overall, "mean_residence", headline=True, **in_days, **about)
    return pd.Series({"scale": scale, "mortality": mortality, "residence": overall}, dtype=object)


def on_one_calendar(dates: pd.Series, near: pd.Timestamp) -> pd.Series:
    """Each date moved by whole years to lie as near as it can to `near`."""
    return dates.map(lambda date: date + pd.DateOffset(years=round((near - date).days / 365.25)))


def residence_by_date(chapter: Chapter, groups: pd.DataFrame) -> pd.DataFrame:
    """The mean residence in `days` of this and `earlier` seasons' groups, on one calendar."""
    about, first = groups.iloc[0][["site", "species"]].to_dict(), groups["release"].min()
    history = chapter.read("residence_history", optional=True, **about)
    history = history[history["date"] < first - pd.Timedelta(days=180)]
    rows = [(row.date, row.days, True, row.row_id) for row in history.itertuples()]
    calculated = chapter.earlier(quantity="mean_residence", **about)
    calculated = calculated[calculated["group"] != "total"]
    again = [(pd.Timestamp(r.group), r.estimate.value, True, None) for r in calculated.itertuples()]
    rows = list({row[0]: row for row in [*rows, *again]}.values())
    rows += [(row.release, row.mean_residence.value, False, None) for row in groups.itertuples()]
    points = pd.DataFrame(rows, columns=["release", "days", "earlier", "row_id"])
    points["date"] = on_one_calendar(points["release"], first)
    points["day"] = (points["date"] - first).dt.days
    return points.dropna(subset="days").astype({"days": float}).reset_index(drop=True)


def residence_trend(day: pd.Series, residence: pd.Series) -> Estimate:
    """The least-squares change in mean residence for each day by which a release was later.

    It has no variance, since the groups of one season share one model.

    >>> round(residence_trend(pd.Series([0, 10, 20]), pd.Series([20, 16, 12])).value, 2)
    -0.4
    """
    try:
        slope = least_squares(residence, {"day": day}).slopes["day"].value
    except CannotFitError:
        return Estimate.not_estimable("there were too few release dates", method="least squares")
    step = Step.procedure("Least squares of residence on release date.", slope, groups=len(day))
    return Estimate(slope, method="least squares", steps=(step,))


def record_residence_trend(
    chapter: Chapter, trend: Estimate, groups: pd.DataFrame, points: pd.DataFrame
) -> Estimate:
    """The slope, if there is one, which is also returned."""
    if trend.value is None:
        return trend
    return chapter.record(
        trend.replace(inputs=groups["mean_residence"]),
        "residence_trend",
        site=groups["site"].iloc[0],
        species=groups["species"].iloc[0],
        unit="days per day",
        format=".2f",
        rows=points,
    )
