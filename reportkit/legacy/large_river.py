"""The shapes that 0.2.0's large_river and residence_time notebooks expect."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.large_river.catch_series import CatchSeries
from reportkit.subjects.large_river import fishing, passage, rates
from reportkit.subjects.large_river.efficiency import efficiency_group
from reportkit.subjects.large_river.record import record_result
from reportkit.subjects.large_river.seasons import SHARE_COLUMNS
from reportkit.subjects.large_river.write import plots

_UNKNOWN = Estimate.not_estimable("that season has no row in mark_seasons")


@dataclass
class Season:
    """One year's counts, and its results as the notebook records them."""

    chapter: Chapter = field(repr=False)
    site: str
    year: int
    marks: Quantity = _UNKNOWN
    hatchery: Quantity = _UNKNOWN
    caught: Quantity = _UNKNOWN
    recaptures: Quantity = _UNKNOWN
    shares: dict[str, Quantity] = field(default_factory=dict)  # of time fished, by part of the day
    rows: Any = field(default=None, repr=False)
    results: dict[tuple[str, str], Result] = field(default_factory=dict, repr=False)

    def record(
        self,
        estimate: Estimate,
        quantity: str,
        group: str,
        what: str,
        flags: Sequence[str] = (),
        **details: Any,
    ) -> Result:
        details = {"site": self.site, "rows": self.rows, **details}
        estimate = estimate.flagged(*flags) if any(flags) else estimate
        result = record_result(self.chapter, estimate, quantity, group, what, self.year, **details)
        self.results[group, quantity] = result
        return result

    def get(self, group: str, quantity: str = "abundance") -> Result | None:
        return self.results.get((group, quantity))


def shares_of(row: Any) -> dict[str, Quantity]:
    """The shares of the time fished that a row of mark_seasons gives."""
    given = {part: getattr(row, column) for part, column in SHARE_COLUMNS.items()}
    return {part: share for part, share in given.items() if pd.notna(share)}


def earlier_seasons(chapter: Chapter, site: str, table: pd.DataFrame) -> list[Season]:
    return [
        Season(
            chapter,
            site,
            int(row.year),
            row.marks,
            row.hatchery_released,
            row.caught,
            row.recaptures,
            shares_of(row),
            row,
        )
        for row in table[table["year"] < chapter.season].itertuples()
    ]


def season_of(year: int, seasons: list[Season]) -> Season:
    """A year that has only carried figures joins `seasons`, with no counts."""
    if year not in [season.year for season in seasons]:
        seasons.append(Season(seasons[0].chapter, seasons[0].site, int(year)))
        seasons.sort(key=lambda season: season.year)
    return next(season for season in seasons if season.year == year)


def in_order(item: tuple[tuple[int, str], Any]) -> tuple[int, bool]:
    """Sorts items keyed by year and method: by year, and YCCE before ACCE."""
    (year, method), _ = item
    return year, method == "acce"


def side_by_side(seasons: list[Season]) -> list[dict[str, Any]]:
    """A row for each method of each season."""
    rows: list[dict[str, Any]] = []
    for season in seasons:
        if acrm := season.get("total"):
            rows.append(
                {"year": season.year, "method": "ACRM", "all": acrm, "wild": season.get("wild")}
            )
        rows += [
            {
                "year": season.year,
                "method": method.upper(),
                "all": season.get(method),
                "to_release": season.get(method, "to_release"),
                **{fish: season.get(f"{method} {fish}") for fish in ("marked", "unmarked", "wild")},
            }
            for method in ("ycce", "acce")
            if season.get(method)
        ]
    return rows


class Fishing:
    """The table of periods, as a frame of dates by times of day for each of its columns."""

    def __init__(self, *arguments: Any) -> None:
        self.periods = periods = fishing.sort_sets(*arguments)
        self.hours, self.fished = (fishing.grid_of(periods, n) for n in ("hours", "hours_fished"))
        self.catch = {fish: fishing.grid_of(periods, "catch", fish) for fish in fishing.FISH}
        self.sets, self.split_sets = periods[["sets", "split_sets"]].sum().astype(int) // 2
        self.dates = self.hours.index
        self.passage = self.dates[self.catch["marked"].sum(axis=1) > 0]

    def catch_per_hour(self, fish: str) -> CatchSeries:
        return CatchSeries.measured(dict((self.catch[fish] / self.fished).items()))

    def daily_catch(self) -> list[list[float]]:
        return [list(fishing.daily_catch(self.periods)[n]) for n in ("catch", "recaptures")]

    def day_numbers(self, dates: pd.Series) -> list[int]:
        return sorted({(date - self.dates[0]).days for date in dates})

    def passage_hours(self, times: Sequence[str]) -> tuple[float, float]:
        return fishing.passage_hours(self.periods, times)

    def filled(self, filled: Mapping[str, CatchSeries]) -> pd.DataFrame:
        return self.periods.assign(
            rate=[rate for series in filled.values() for rate in series.rates.ravel()],
            rule=[rule for series in filled.values() for rule in series.rules.ravel()],
        )

    def tally(self, filled: Mapping[str, CatchSeries]) -> pd.DataFrame:
        rules = rates.share_by_rule(self.filled(filled))
        return rules.assign(rule=rules["rule"].str.capitalize())


def read_passage(chapter: Chapter) -> SimpleNamespace:
    groups = passage.release_groups(chapter)
    days = passage.marked_passage(chapter, groups).set_index("date")["passage"]
    return SimpleNamespace(
        groups=dict(zip(groups["release"], groups["marks"], strict=True)),
        total=passage.passage_total(chapter),
        daily=days[days > 0].to_dict(),
        rows=None,
    )


def deaths(ax: Any, mortalities: Sequence[float], wild: Sequence[Estimate]) -> None:
    ax.errorbar(mortalities, figures.values(wild), figures.error_bars(wild), marker="o")
    ax.set(xlabel="Hatchery fish that die above the trap", ylabel="Wild fish", ylim=(0, None))
    figures.percent(ax.xaxis)


def _by_year(seasons: Sequence[Season], groups: Mapping[str, str]) -> dict[str, Any]:
    return {n: {s.year: s.get(g) or _UNKNOWN for s in seasons} for g, n in groups.items()}


def over_the_years(ax: Any, seasons: Sequence[Season], groups: Mapping[str, str]) -> None:
    released = {s.year: Estimate(getattr(s.hatchery, "value", s.hatchery)) for s in seasons}  # type: ignore[arg-type]
    plots.by_year(ax, _by_year(seasons, groups) | {"Hatchery release": released}, "Fish")
    figures.legend(ax)


def methods(axes: Sequence[Any], seasons: Sequence[Season]) -> None:
    for ax, first, end in zip(axes, ("total", "wild"), ("", " wild"), strict=True):
        groups = {first: "ACRM", f"ycce{end}": "YCCE", f"acce{end}": "ACCE"}
        plots.by_year(ax, _by_year(seasons, groups), "Wild fish" if end else "All fish")
    figures.legend(*axes)


def effort(ax: Any, sets: Fishing) -> None:
    plots.effort(ax, sets.periods)


def catch_rates(axes: Any, sets: Fishing, filled: Any, releases: pd.Series) -> None:
    plots.catch_rates(axes, sets.filled(filled), releases)


def efficiencies(axes: Sequence[Any], seasons: Sequence[Season], parts: Sequence[str]) -> None:
    for ax, part in zip(axes, parts, strict=True):
        known = [s for s in seasons if part in s.shares]
        rows = [(s.year, s.shares[part], s.get("marked", "recapture_rate")) for s in known]
        years = pd.DataFrame(rows, columns=["year", "share_fished", "recapture_rate"])
        average = seasons[-1].get(efficiency_group("acce", part), "catch_efficiency") or _UNKNOWN
        plots.efficiency(ax, years, average, part, seasons[-1].year)
    figures.legend(*axes)


def fates(ax: Any, dates: pd.DatetimeIndex, model: Any) -> None:
    fish = {name: getattr(model, name).sum(axis=1) for name in ("outmigrants", "deaths", "end")}
    plots.fates(ax, pd.DataFrame({"date": dates, **fish}))


def residence(ax: Any, groups: pd.DataFrame, line: Any, season: int) -> None:
    plots.residence(ax, groups, line and line.slopes["day"].value, season)
