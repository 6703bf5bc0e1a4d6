"""Measured fish, weighted so that each class counts by its catch and not by its sample."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.subjects.trap.catch.steps import STANDARD

_CODES = list(STANDARD.values())


def measured_fish(catch: pd.DataFrame, interval: Any) -> pd.DataFrame:
    """The lengths of each interval, with the number measured (`count`) and a `weight`.

    Fish that were only counted add to the weight of the measured fish that are like them. If
    the interval has none, those of the nearest interval stand in, with a count of 0. An
    interval's weights add up to the number measured in it.
    """
    rows = catch[["site", "day", "fork_length_mm", "count", "counted", "row_id", *_CODES]]
    rows = rows.assign(
        interval=np.asarray(interval), random=catch["random"], sure=catch["sample"] < 0
    )
    rows = rows[rows["count"] > 0].reset_index(drop=True)
    period = ["site", "interval"]
    has_length = rows["fork_length_mm"] > 0
    # A fish that may be of another class gives its length only where no surer fish does.
    any_sure = (has_length & rows["sure"]).groupby([rows[name] for name in period]).transform("any")
    usable = has_length & (rows["sure"] | ~any_sure)
    measured = rows[usable].reset_index(drop=True)
    grouped = measured.groupby([*period, "random", *_CODES], observed=True, sort=False)
    lots = grouped.agg(count=("count", "sum"), day=("day", "min")).reset_index()
    of_lot = grouped.ngroup().to_numpy()
    counted = rows[~usable].groupby([*period, *_CODES], observed=True, as_index=False)
    counted = counted.agg(count=("count", "sum"), day=("day", "min"))

    factor, borrowed = np.ones(len(lots)), []
    own = {name: lots[name].to_numpy() for name in lots}
    for lot in counted.to_dict("records"):
        here = (own["site"] == lot["site"]) & (own["interval"] == lot["interval"])
        if not here.any():
            continue
        like = own["random"] & (own["site"] == lot["site"])
        for name in (name for name in _CODES if lot[name]):
            like = like & (own[name] == lot[name])
        if like.any() and not (like & here).any():
            away = np.abs(own["day"] - lot["day"].to_datetime64())
            like &= own["interval"] == own["interval"][like][away[like].argmin()]
            others = measured[like[of_lot]]
            weight = others["count"] * lot["count"] / others["count"].sum()
            borrowed.append(others.assign(interval=lot["interval"], weight=weight, counted=0))
            continue
        donors = next(each for each in (like & here, here & own["random"], here) if each.any())
        factor[donors] += lot["count"] / own["count"][donors].sum()
    measured["weight"] = measured["count"] * factor[of_lot]
    measured = pd.concat([measured, *borrowed], ignore_index=True)
    totals = measured.groupby(period)[["counted", "weight"]].transform("sum")
    weight = (measured["weight"] * totals["counted"] / totals["weight"]).round(12)
    measured = measured.assign(count=measured["counted"], weight=weight)
    return measured[["site", "interval", "day", "fork_length_mm", "count", "weight", "row_id"]]
