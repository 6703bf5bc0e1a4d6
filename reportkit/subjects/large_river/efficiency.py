"""Catch efficiencies by year and part of the day, and the passage that each of them gives."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.large_river import catch_efficiency
from reportkit.subjects.large_river.fishing import FISH, grid_of, passage_hours
from reportkit.subjects.large_river.seasons import SHARE_COLUMNS

METHODS = ("ycce", "acce")
_UNKNOWN = Estimate.not_estimable("the number released in that season is not known")


def efficiency_group(method: str, part: str) -> str:
    return method if part == "all" else f"{method} {part}"


def efficiency_name(method: str, part: str) -> str:
    return method.upper() + {"all": "", "day": " by day", "night": " at night"}[part]


def time_fished(chapter: Chapter, seasons: pd.DataFrame, periods: pd.DataFrame) -> pd.DataFrame:
    """Each season's recapture rate and `share_fished`, for each part of the day that has one."""
    rows = []
    for part, times in chapter.settings.parts.items():
        for season in seasons.to_dict("records"):
            share = season[SHARE_COLUMNS[part]]
            if season["year"] == chapter.season and len(periods):
                fished, hours = passage_hours(periods, times)
                share = catch_efficiency.share_fished(fished, hours) if hours else None
                season["row_id"] = periods["row_id"].iloc[0]
            if pd.notna(share):
                rows.append(season | {"part": part, "share_fished": share})
    return pd.DataFrame(rows, columns=["year", "part", "recapture_rate", "share_fished", "row_id"])


def catch_efficiencies(
    chapter: Chapter, seasons: pd.DataFrame, yearly: pd.DataFrame, average: pd.DataFrame
) -> pd.DataFrame:
    """Every `efficiency` by year, method and part of the day; entered ones fill the gaps."""
    rows = [r | {"method": "ycce", "efficiency": r["ycce"]} for r in yearly.to_dict("records")]
    rows += [
        {"year": chapter.season, "method": "acce", "part": row.part, "efficiency": row.acce}
        for row in average.itertuples()
        if len(row.share_fished) > 1
    ]
    known = {(row["year"], row["method"], row["part"]) for row in rows}
    entered = chapter.read("catch_efficiencies", site=seasons["site"].iloc[-1], optional=True)
    entered = entered[entered["year"] <= chapter.season].rename(columns={"time_of_day": "part"})
    for row in entered.to_dict("records"):
        name = f"The {row['year']} {efficiency_name(row['method'], row['part'])}"
        if row["part"] not in chapter.settings.parts:
            why = f"this chapter has 'efficiency: {chapter.settings.efficiency}'"
        elif (row["year"], row["method"], row["part"]) in known:
            why = "it is calculated from the recaptures and the time fished"
        else:
            rows.append(row | {"efficiency": Estimate.entered(row["efficiency"])})
            continue
        chapter.warn(f"{name} in catch_efficiencies is not used, because {why}.")
    rows.sort(key=lambda row: (row["part"], row["year"], METHODS.index(row["method"])))
    columns = ["year", "method", "part", "recapture_rate", "share_fished", "efficiency", "row_id"]
    return pd.DataFrame(rows, columns=columns)


def _by_time_of_day(chapter: Chapter, efficiencies: pd.DataFrame) -> dict[str, list[Estimate]]:
    """This season's efficiency at each time of day, for each method that has all of them."""
    now = efficiencies[efficiencies["year"] == chapter.season]
    known = {(r.method, r.part): r.efficiency for r in now.itertuples() if r.efficiency.value}
    parts = [chapter.settings.part_of(time) for time in chapter.settings.times]
    return {
        method: [known[method, part] for part in parts]
        for method in METHODS
        if all((method, part) in known for part in parts)
    }


def with_efficiency(
    chapter: Chapter, periods: pd.DataFrame, efficiencies: pd.DataFrame
) -> pd.DataFrame:
    """The periods with the `efficiency` that expands each, and its `method`; empty without one."""
    usable, wanted = _by_time_of_day(chapter, efficiencies), chapter.settings.daily_method
    if not (usable and len(periods)):
        return periods.assign(method="", efficiency=1.0).iloc[:0]
    method = wanted if wanted in usable else next(iter(usable))
    if method != wanted and "daily_method" in chapter.settings.model_fields_set:
        chapter.warn(f"There is no {wanted.upper()}, so daily passage is by {method.upper()}.")
    values = dict(zip(chapter.settings.times, (e.value for e in usable[method]), strict=True))
    return periods.assign(method=method, efficiency=periods["time_of_day"].map(values))


def daily_passage(periods: pd.DataFrame) -> pd.DataFrame:
    """The periods' `passage` added up by date, in columns of `marked` and `unmarked` fish."""
    columns = {fish: periods["passage"].where(periods["fish"] == fish, 0) for fish in FISH}
    columns["hours_fished"] = periods["hours_fished"].where(periods["fish"] == "marked", 0)
    return periods.assign(**columns).groupby("date", as_index=False)[list(columns)].sum()


def series_totals(
    chapter: Chapter, seasons: pd.DataFrame, periods: pd.DataFrame, efficiencies: pd.DataFrame
) -> pd.DataFrame:
    """The season's `marked` and `unmarked` passage, by year and method, calculated or entered."""
    entered = chapter.read("series_totals", site=seasons["site"].iloc[-1], optional=True)
    last = chapter.season - 1 if len(periods) else chapter.season
    rows: list[dict[str, Any]] = [
        row | {fish: Estimate.entered(row[fish]) for fish in FISH} | {"source": "entered"}
        for row in entered[entered["year"] <= last].to_dict("records")
    ]
    calculated = _earlier_totals(chapter, seasons["site"].iloc[-1])
    rows = [row for row in rows if row["year"] not in calculated] + list(calculated.values())
    if len(periods):
        periods = periods.assign(full_time=periods["rate"] * periods["hours"])
        for method, by_time in _by_time_of_day(chapter, efficiencies).items():
            row = {"year": chapter.season, "method": method, "source": "calculated"}
            for fish in FISH:
                catch = grid_of(periods, "full_time", fish).sum()
                row[fish] = catch_efficiency.season_production(catch, by_time, method.upper())
            rows.append(row | {"row_id": periods["row_id"].iloc[0]})
    rows += _restated(chapter, rows, efficiencies)
    rows.sort(key=lambda row: (row["year"], METHODS.index(row["method"])))
    totals = pd.DataFrame(rows, columns=["year", "method", "source", *FISH, "row_id"])
    for name in ("marks", "hatchery"):
        known = dict(zip(seasons["year"], seasons[name], strict=True))
        totals[name] = pd.Series([known.get(y, _UNKNOWN) for y in totals["year"]], dtype=object)
    return totals


def _earlier_totals(chapter: Chapter, site: str) -> dict[int, dict[str, Any]]:
    """By YCCE, of the seasons since `first_season` that have trap records."""
    totals: dict[int, dict[str, Any]] = {}
    for fish in FISH:
        for row in chapter.earlier(site=site, group=f"ycce {fish}").itertuples():
            if row.estimate.method != "carried":
                about = {"year": row.year, "method": "ycce", "source": "earlier"}
                totals.setdefault(row.year, about)[fish] = row.estimate
    return totals


def _restated(
    chapter: Chapter, rows: list[dict[str, Any]], efficiencies: pd.DataFrame
) -> list[dict[str, Any]]:
    """Each season changes the average, so a YCCE total is restated at the latest ACCE."""
    single = efficiencies[efficiencies["part"] == "all"]
    known = {(row.year, row.method): row.efficiency for row in single.itertuples()}
    average = known.get((chapter.season, "acce"))
    done = {row["year"] for row in rows if row["method"] == "acce"}
    return [
        row
        | {"method": "acce", "source": f"{row['source']}, restated"}
        | {fish: catch_efficiency.at_average_efficiency(row[fish], own, average) for fish in FISH}
        for row in rows
        if average and row["year"] not in done and (own := known.get((row["year"], "ycce")))
    ]
