"""Smolts at a full weir: the days it fished, the model years' timing, and what became of them."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized
from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.common.counts import counted, part_of, tally

PERIODS = ("before", "outages", "after")
MISSED = {
    "before": "Smolts before trapping",
    "outages": "Smolts during outages",
    "after": "Smolts after trapping",
    "before and after": "Smolts before and after trapping",
}


def day_of_season(dates: pd.Series, season: int) -> pd.Series:
    return (dates - pd.Timestamp(season, 1, 1)).dt.days + 1


def model_year_shares(curves: pd.DataFrame, operation: pd.DataFrame, season: int) -> pd.DataFrame:
    """For each model year, the share of its run before, in, between and after the periods fished.

    A curve is moved to this season by calendar date, and runs straight between its points.
    """
    starts, ends = (day_of_season(operation[end], season) for end in ("start", "end"))
    days = np.arange(starts.min(), ends.max() + 1)
    fished = np.any([(a <= days) & (days <= b) for a, b in zip(starts, ends, strict=True)], axis=0)
    shares = {}
    for year, curve in curves.groupby(curves["year"].fillna(curves["date"].dt.year)):
        curve = curve.sort_values("date")
        years_back = season - curve["date"].iloc[-1].year
        at = day_of_season(curve["date"] + pd.DateOffset(years=years_back), season)
        passed = np.interp([days[0] - 1, *days], at, curve["passed"], left=0, right=1)
        daily = np.diff(passed)
        shares[int(year)] = {
            "before": passed[0],
            "fished": min(daily[fished].sum(), 1),
            "outages": daily[~fished].sum(),
            "after": 1 - passed[-1],
        }
    return pd.DataFrame.from_dict(shares, orient="index")


def carried_migrants(rows: pd.DataFrame) -> dict[str, Estimate]:
    """The rows of outside_trapping for one site and species, by period."""
    return {row.period: Estimate.entered(row.migrants, row.variance) for row in rows.itertuples()}


def daily_catch(smolts: pd.DataFrame, season: int) -> pd.Series:
    """The catch by day of the year; empty unless every row has a date."""
    dated = smolts if smolts["date"].notna().all() else smolts.iloc[:0]
    return dated["count"].groupby(day_of_season(dated["date"], season)).sum()


def record_dispositions(
    chapter: Chapter, smolts: pd.DataFrame, missed: list[Result], production: Result
) -> tuple[list[dict[str, Any]], dict[str, dict[str, Any]]]:
    """The lines of a table of tagged, untagged and dead smolts, and its subtotals by name."""

    def line(heading: str, count: Estimate, rows: Any = None, subtotal: bool = False) -> dict:
        about: dict[str, Any] = {"site": production.site, "group": heading}
        fish = chapter.record(count, "smolts", rows=rows, **about)
        part = part_of(fish, production)
        part = chapter.record(part, "share_of_production", unit="proportion", format=".2%", **about)
        return {"heading": capitalized(heading), "fish": fish, "share": part, "subtotal": subtotal}

    lines, subtotals = [], {}
    fates = smolts["disposition"].replace("", "untagged")
    for fate in ("tagged", "untagged", "died"):
        rows = smolts[fates == fate]
        details = rows.groupby(rows["detail"].replace("", "no detail"), sort=False)
        parts = [line(f"{fate}: {detail}", counted(each), each) for detail, each in details]
        if fate == "untagged" and missed:
            parts.append(line("untagged: estimated while the weir was out", total(missed)))
        subtotals[fate] = line(f"all {fate}", total(part["fish"] for part in parts), subtotal=True)
        lines += [*parts, subtotals[fate]]
    return lines, subtotals


def record_other_catch(chapter: Chapter, catch: pd.DataFrame) -> list[dict[str, Any]]:
    """A line for each species and life stage, with the count at each site and at all."""
    lines = []
    for (species, stage), rows in catch.groupby(["species", "life_stage"]):
        about = {"species": species, "group": stage}
        line: dict[Any, Any] = {"species": species, "stage": capitalized(stage)}
        for site, caught in rows.groupby("site"):
            line["at", site] = tally(chapter, caught, "catch", site=site, **about)
        lines.append(line)
    return lines
