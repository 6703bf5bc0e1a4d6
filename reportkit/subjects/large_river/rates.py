"""A catch per hour for every period: measured, predicted from the same date, or interpolated."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reportkit.estimators.large_river import catch_series
from reportkit.estimators.large_river.catch_series import CatchSeries, Relation
from reportkit.subjects.large_river.fishing import grid_of

_FIT = ["source", "target", "slope", "r_squared", "se", "pairs"]


def regress_times_of_day(periods: pd.DataFrame, least_pairs: int = 5) -> pd.DataFrame:
    """Regressions through the origin between the `measured` rates of each two times of day."""
    rows = [
        {"fish": fish, **vars(fit)}
        for fish, series in _series(periods, "measured")
        for fit in catch_series.fit_relations(series, least_pairs)
    ]
    return pd.DataFrame(rows, columns=["fish", *_FIT])


def predict_rates(periods: pd.DataFrame, regressions: pd.DataFrame) -> pd.Series:
    """For each period that was not fished, the rate by the best regression from the same date."""
    predicted = pd.Series(np.nan, periods.index)
    for fish, series in _series(periods, "measured"):
        fits = regressions.loc[regressions["fish"] == fish, _FIT].to_numpy()
        rates = catch_series.predict(series, [Relation(*fit) for fit in fits]).rates
        predicted[periods["fish"] == fish] = rates.ravel()
    return predicted.where(periods["measured"].isna())


def interpolate_rates(periods: pd.DataFrame, release_dates: pd.Series) -> pd.DataFrame:
    """The `rate` of every period and the `rule` that gave it; no line crosses a release."""
    known = periods.assign(known=periods["measured"].fillna(periods["predicted"]))
    filled = pd.DataFrame({"rate": np.nan, "rule": ""}, periods.index)
    for fish, series in _series(known, "known"):
        days = [(date - periods["date"].min()).days for date in release_dates]
        series = catch_series.interpolate(series, days, hatchery=fish == "marked")
        filled.loc[periods["fish"] == fish, "rate"] = series.rates.ravel()
        filled.loc[periods["fish"] == fish, "rule"] = series.rules.ravel()
    filled.loc[periods["predicted"].notna(), "rule"] = catch_series.PREDICTED
    return filled


def fill_rates(periods: pd.DataFrame, release_dates: pd.Series, least_pairs: int) -> pd.DataFrame:
    """The three steps in turn, as the large_river notebook takes them."""
    periods = periods.assign(measured=periods["catch"] / periods["hours_fished"])
    periods["predicted"] = predict_rates(periods, regress_times_of_day(periods, least_pairs))
    return periods.join(interpolate_rates(periods, release_dates))


def share_by_rule(periods: pd.DataFrame) -> pd.DataFrame:
    """For each rule used, the periods of each series that it filled, and their share of fish."""
    rows = periods.assign(share=periods["rate"] * periods["hours"], cells=1)
    rows["share"] /= rows.groupby("fish")["share"].transform("sum")
    table = rows.pivot_table(["cells", "share"], "rule", "fish", "sum", fill_value=0)
    table.columns = [f"{fish} {what}" for what, fish in table.columns]
    return table.loc[[rule for rule in catch_series.RULES if rule in table.index]].reset_index()


def _series(periods: pd.DataFrame, column: str) -> Iterator[tuple[str, CatchSeries]]:
    for fish in periods["fish"].unique():
        yield fish, CatchSeries.measured(dict(grid_of(periods, column, fish).items()))
