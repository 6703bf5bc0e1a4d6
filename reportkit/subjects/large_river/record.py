"""The ids, labels and cautions of a large-river chapter's results."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import DAY_OF_YEAR, decimals
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized, species_name
from reportkit.estimators import combine
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.evidence import with_unobserved
from reportkit.estimators.large_river import catch_series, hatchery_marks
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.timing import passage_day
from reportkit.subjects.large_river.efficiency import efficiency_group, efficiency_name
from reportkit.subjects.large_river.fishing import FISH
from reportkit.subjects.large_river.marks import MARK_NAMES
from reportkit.subjects.large_river.rates import share_by_rule
from reportkit.subjects.large_river.seasons import TOO_NARROW, counted, marks_of
from reportkit.subjects.trap.catch.fish_class import FishClass, wanted_classes

CARRIED = "Rests on carried totals, which were not recomputed."
# A trap that fished this much of the time could not miss a pulse of fish.
FULL_TIME = 0.9
# A run whose first or last days have this much of its peak catch rate was not fished to its end.
OPEN_END = 0.25
# A series that misses the known release by this factor says little about wild fish.
FAR_FROM_RELEASE = 1.5


def record_result(
    chapter: Chapter,
    estimate: Estimate,
    quantity: str,
    group: str,
    what: str,
    year: int | None = None,
    **details: Any,
) -> Result:
    """An earlier year's group and label end in the year. `what` holds {} for the species."""
    fish = FishClass(chapter.settings.species, wanted_classes(chapter.settings))
    label = capitalized(what.format(fish.name if fish.label else species_name(fish.species)))
    if year not in (None, chapter.season):
        group, label = f"{group} {year}", f"{label}, {year}"
    if "site" not in details:
        details["site"] = chapter.read("hatchery_releases")["site"].iloc[0]
    return chapter.record(estimate, quantity, group=group, label=label, **details)


def _record_cell(
    chapter: Chapter, table: pd.DataFrame, at: Any, column: str, *names: Any, **details: Any
) -> Result:
    """Record one cell, or `estimate` instead of it, and put the result in its place."""
    row = table.loc[at]
    if isinstance(rows := row.get("row_id"), float) and pd.isna(rows):
        rows = None
    estimate = details.pop("estimate", row[column])
    details = {"year": row.get("year"), "rows": rows, **details}
    table.at[at, column] = result = record_result(chapter, estimate, *names, **details)
    return result


def record_counts(
    chapter: Chapter, seasons: pd.DataFrame, releases: pd.DataFrame, periods: pd.DataFrame
) -> None:
    """The releases by date and mark, this season's catch and effort, and each recapture rate."""
    for day, rows in releases.groupby("date"):
        on = f"{day:%Y-%m-%d}"
        fish, marks = counted(rows, "released"), marks_of(rows, chapter.settings)
        record_result(chapter, fish, "released", on, "{} released on " + on, rows=rows)
        if rows["marks"].any():
            record_result(chapter, marks, "marks", on, "marked {} released on " + on, rows=rows)
    for mark, rows in releases.groupby("mark"):
        what = "{} released, " + MARK_NAMES[mark].lower()
        record_result(chapter, counted(rows, "released"), "released", mark, what, rows=rows)
    at, now = seasons.index[-1], seasons.iloc[-1]
    for column, names, rows in (
        ("hatchery", ("released", "total", "hatchery {} released"), releases),
        ("marks", ("marks", "total", "marked {} released"), releases),
        ("catch", ("catch", "total", "{} caught"), now.row_id),
        ("recaptures", ("catch", "marked", "marked {} caught"), now.recapture_rows),
    ):
        _record_cell(chapter, seasons, at, column, *names, rows=rows)
    for each in seasons.index:
        names = ("recapture_rate", "marked", "{} recapture rate")
        _record_cell(chapter, seasons, each, names[0], *names, unit="proportion", format=".2%")
    share = combine.ratio(seasons.at[at, "recaptures"], seasons.at[at, "catch"])
    what, share = "marked share of the {} catch", share.replace(variance=None)
    share = record_result(chapter, share, "share_of_catch", "marked", what, unit="proportion")
    _add(seasons, "marked_share", share)
    _record_days_to_recapture(chapter, seasons, releases[releases["marks"] > 0])
    if len(periods):
        fished = periods["hours_fished"][periods["fish"] == "marked"].sum()
        hours = Estimate(fished, method="sum of the sets' hours times effort")
        details = {"unit": "hours", "rows": chapter.read("trap_checks", site=now.site)}
        names = ("hours_fished", "total", "hours fished for {}")
        _add(seasons, "hours_fished", record_result(chapter, hours, *names, **details))


def _add(seasons: pd.DataFrame, column: str, result: Result) -> None:
    """A result that only this season has."""
    seasons[column] = pd.Series({seasons.index[-1]: result}, dtype=object)


def _record_days_to_recapture(
    chapter: Chapter, seasons: pd.DataFrame, marked: pd.DataFrame
) -> None:
    now = seasons.iloc[-1]
    if pd.isna(now.first_recapture) or pd.isna(now.last_recapture):
        return
    released = {"first": marked["date"].min(), "last": marked["date"].max()}
    for release, recapture in (("first", "first"), ("first", "last"), ("last", "last")):
        days = (now[f"{recapture}_recapture"] - released[release]).days
        result = record_result(
            chapter,
            Estimate(days, method="days between dates"),
            f"days_to_{recapture}_recapture",
            f"{release} release",
            f"days from the {release} release to the {recapture} marked {{}} caught",
            unit="days",
            rows=[marked, now.recapture_rows],
        )
        _add(seasons, f"{release}_to_{recapture}", result)


def record_production(
    chapter: Chapter, seasons: pd.DataFrame, releases: pd.DataFrame, periods: pd.DataFrame
) -> None:
    """Each season's `total` and `wild` fish. This season's are the principal results."""
    for at, season in seasons.iterrows():
        now = season.year == chapter.season
        cautions = _cautions(season, releases, periods) if now else []
        for group, what in (("total", "hatchery and wild"), ("wild", "wild")):
            estimate, what = season[group], f"production of {what} {{}}"
            if now and estimate.value is not None:
                estimate = estimate.with_caution(*cautions)
                if season.unchecked:
                    how = "expanded from fish that were not checked for marks"
                    estimate = with_unobserved(
                        estimate, {how: season.unchecked / season.catch.value}
                    )
            details = {"estimate": estimate, "headline": now}
            _record_cell(chapter, seasons, at, group, "abundance", group, what, **details)


def _cautions(now: pd.Series, releases: pd.DataFrame, periods: pd.DataFrame) -> list[str]:
    cautions = []
    fished = periods["hours_fished"].sum() / periods["hours"].sum() if len(periods) else None
    if not (fished or now.share_fished) >= FULL_TIME:
        cautions.append(TOO_NARROW)
    if now.recaptures.value < FEW_RECAPTURES:
        cautions.append(
            f"Fewer than {FEW_RECAPTURES} marked fish were caught, so the estimate may be biased."
        )
    if not len(periods):
        return cautions
    if releases["date"][releases["marks"] > 0].min() < periods["date"].min():
        cautions.append(
            "Trapping began after the first hatchery release, so the estimate may be too high."
        )
    for fish, bias in (("unmarked", "low"), ("marked", "high")):
        days = periods[periods["fish"] == fish].groupby("date")[["catch", "hours_fished"]].sum()
        days = days[days["hours_fished"] > 0].rolling(3).sum().dropna()
        rate = days["catch"] / days["hours_fished"]
        ends = {"began": 0, "ended": -1} if fish == "unmarked" else {"ended": -1}
        cautions += [
            f"Catches of {fish} fish were high when trapping {when}, so the estimate may be too "
            f"{bias}."
            for when, at in ends.items()
            if len(rate) and rate.iloc[at] > OPEN_END * rate.max()
        ]
    return cautions


def record_part_time(chapter: Chapter, part_time: pd.DataFrame) -> None:
    """The `total` and `wild` fish with intervals that allow for part-time fishing."""
    how = ", with limits for part-time fishing"
    for at in part_time.index:
        names = ("abundance", "part-time", "hatchery and wild {}" + how)
        _record_cell(chapter, part_time, at, "total", *names)
        _record_cell(chapter, part_time, at, "wild", "abundance", "wild part-time", "wild {}" + how)


def record_bad_clips(chapter: Chapter, clips: pd.DataFrame, releases: pd.DataFrame) -> None:
    """The bad clips, and the estimates of the case that was not adopted."""
    if not len(clips):
        return
    for column, group, what in (
        ("clipped", "total", "{} with a bad clip"),
        ("clip_only", "unrecognized", "{} that a bad clip leaves unmarked"),
    ):
        step = hatchery_marks.BAD_CLIPS(b=chapter.settings.bad_clips, C=releases[column].sum())
        bad = record_result(chapter, Estimate.of(step), "bad_clips", group, what, rows=releases)
        clips[f"bad_{column}"] = pd.Series([bad] * len(clips), dtype=object)
    at = clips.index[0 if chapter.settings.correct_bad_clips else 1]
    case = f"{clips.at[at, 'case']} bad clips"
    names = ("abundance", case, "hatchery and wild {}, " + case)
    _record_cell(chapter, clips, at, "total", *names, rows=releases)
    _record_cell(chapter, clips, at, "wild", "abundance", f"wild {case}", "wild {}, " + case)


def record_mortality(chapter: Chapter, deaths: pd.DataFrame) -> None:
    """The `bias`, `total` and `wild` fish at each assumed mortality above the trap."""
    for at, mortality in deaths["mortality"].items():
        group, given = f"{100 * mortality:g} percent dead", f" if {100 * mortality:g}% die"
        names = ("bias", group, "overestimate of {}" + given)
        _record_cell(chapter, deaths, at, "bias", *names, unit="ratio", format=".1%", rows=[])
        names = ("abundance", group, "hatchery and wild {}" + given)
        _record_cell(chapter, deaths, at, "total", *names)
        _record_cell(chapter, deaths, at, "wild", "abundance", f"wild {group}", "wild {}" + given)


def record_efficiencies(chapter: Chapter, efficiencies: pd.DataFrame) -> None:
    """Each catch efficiency, and this season's share of time fished."""
    # No figure is printed more finely than the coarsest that was entered.
    entered = [e.value for e in efficiencies["efficiency"] if e.method == "carried"]
    places = max(1, min((decimals(100 * value) for value in entered), default=2))
    for at, row in efficiencies.iterrows():
        if isinstance(row.share_fished, Estimate):
            group = "total" if row.part == "all" else row.part
            what = "share fished of the marked {} passage" + f", {group}".removesuffix(", total")
            names = ("share_fished", group, what)
            _record_cell(chapter, efficiencies, at, "share_fished", *names, unit="proportion")
        what = "{} catch efficiency, " + efficiency_name(row.method, row.part)
        names = ("catch_efficiency", efficiency_group(row.method, row.part), what)
        details = {"unit": "proportion", "format": f".{places}%"}
        _record_cell(chapter, efficiencies, at, "efficiency", *names, **details)


def record_timing(chapter: Chapter, daily: pd.DataFrame) -> pd.Series:
    """The median dates of marked and of unmarked passage, which are also returned."""
    medians = {}
    for fish in FISH if len(daily) else ():
        days = (daily["date"] - pd.Timestamp(chapter.season, 1, 1)).dt.days + 1
        median = passage_day(days.tolist(), daily[fish].tolist(), 0.5)
        names = ("median_date", fish, f"median passage of {fish} {{}}")
        medians[fish] = record_result(chapter, median, *names, unit=DAY_OF_YEAR)
    return pd.Series(medians, dtype=object)


def record_series_totals(chapter: Chapter, totals: pd.DataFrame, passage: pd.DataFrame) -> None:
    """The passage by each efficiency, its ratio to the release, and the scaled wild fish."""
    for at, row in totals.iterrows():
        method, by, own = row.method, f" by {row.method.upper()}", row.source == "calculated"
        flag = CARRIED if row.source.startswith("entered") else _borrowing(passage) if own else ""
        for column, names, details in (
            ("marked", ("abundance", f"{method} marked", "marked {}" + by), {}),
            ("unmarked", ("abundance", f"{method} unmarked", "unmarked {}" + by), {}),
            ("total", ("abundance", method, "hatchery and wild {}" + by), {}),
            (
                "to_release",
                ("to_release", method, "marked {}" + by + " over the release"),
                {"unit": "ratio", "format": ".2f"},
            ),
            ("wild", ("abundance", f"{method} wild", "wild {}" + by + ", scaled"), {}),
        ):
            estimate = row[column]
            if flag and estimate.method != "carried":
                estimate = estimate.flagged(flag)
            if column == "wild" and row.year == chapter.season:
                estimate = _scaled_wild_evidence(estimate, row.to_release, passage if own else None)
            _record_cell(chapter, totals, at, column, *names, estimate=estimate, **details)
        if own and method == passage["method"].iloc[0]:
            # The residence_time notebook divides this among the release groups.
            names = ("marked_passage", "total", "marked {} in the daily series")
            record_result(chapter, row.marked.replace(), *names, rows=row.row_id)


def _borrowing(periods: pd.DataFrame) -> str:
    if (periods["rule"] == catch_series.BORROWED).any():
        return "On one side of a release, a time of day had no rate and borrowed one."
    return ""


def unfished_share(periods: pd.DataFrame, fish: str) -> dict[str, float]:
    """The share of a series' fish that passed in periods with no fishing at all."""
    rules = share_by_rule(periods)
    share = rules[f"{fish} share"][rules["rule"] != catch_series.MEASURED].sum()
    return {"predicted or interpolated for periods that were not fished": share}


def _scaled_wild_evidence(
    wild: Estimate, to_release: Estimate, periods: pd.DataFrame | None
) -> Estimate:
    if wild.value is None or not to_release.value:
        return wild
    if periods is not None:
        wild = with_unobserved(wild, unfished_share(periods, "unmarked"))
    if not 1 / FAR_FROM_RELEASE < to_release.value < FAR_FROM_RELEASE:
        more = "more" if to_release.value > 1 else "fewer"
        wild = wild.with_caution(
            f"The catch-rate series gave far {more} marked fish than were released, so the wild "
            "abundance scaled from it is unreliable."
        )
    return wild
