"""The release groups and daily passage behind a large_river chapter, for the residence model."""

from math import isclose
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.kind import plan_chapter
from reportkit.chapter.printing import date
from reportkit.chapter.results import Result
from reportkit.chapter.wording import slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.large_river.residence import NoFishUpstreamError, residence_model
from reportkit.records.settings import ReportSettings, settings_file
from reportkit.subjects.large_river.catch import catch_of
from reportkit.subjects.large_river.efficiency import efficiency_group
from reportkit.subjects.large_river.fishing import sort_sets
from reportkit.subjects.large_river.rates import fill_rates
from reportkit.subjects.large_river.record import unfished_share
from reportkit.subjects.large_river.settings import Settings

_ACCOUNT = ["release", "date", "start", "deaths", "outmigrants", "end"]


def release_groups(chapter: Chapter) -> pd.DataFrame:
    """The `marks` of each `release` date, from the chapter that `production_from` names."""
    source, settings = chapter.settings.production_from, _source_settings(chapter)
    marks = [r for r in chapter.results_of(source, quantity="marks") if r.group != "total"]
    about = {"site": marks[0].site, "species": settings.species}
    for name, given in (("site", chapter.settings.site), ("species", [chapter.settings.species])):
        if any(each and slug(each) != slug(about[name]) for each in given):
            message = f"Chapter '{source}' is about {about[name]}. Change production_from, or this."
            chapter.refuse_setting(name, message)
    rows = [{"release": pd.Timestamp(r.group), "marks": r, "group": r.group} for r in marks]
    return pd.DataFrame(rows).assign(**about).sort_values("release", ignore_index=True)


def passage_total(chapter: Chapter) -> Result | None:
    found = chapter.results_of(chapter.settings.production_from, quantity="marked_passage")
    return found[0] if found and found[0].value else None


def marked_passage(chapter: Chapter, groups: pd.DataFrame) -> pd.DataFrame:
    """The marked fish `released` on each date, and their estimated `passage` at the trap."""
    released = pd.Series([each.value for each in groups["marks"]], groups["release"])
    passage, unfished = pd.Series(0.0, released.index), 0.0
    if total := passage_total(chapter):
        periods = _marked_periods(chapter, groups, total)
        passage = periods.groupby("date")["passage"].sum().loc[lambda fish: fish > 0]
        (unfished,) = unfished_share(periods, "marked").values()
    dates = released.index.union(passage.index)
    days = pd.DataFrame({"released": released, "passage": passage})
    days = days.reindex(pd.date_range(dates.min(), dates.max(), name="date")).fillna(0.0)
    return days.reset_index().assign(unfished_share=unfished)


def _marked_periods(chapter: Chapter, groups: pd.DataFrame, total: Result) -> pd.DataFrame:
    """The series is filled again from the trap records, since its days are not results."""
    source, settings = chapter.settings.production_from, _source_settings(chapter)
    about: dict[str, Any] = {"site": total.site, "species": total.species}
    checks, releases = (
        chapter.read(name, **about) for name in ("trap_checks", "hatchery_releases")
    )
    catch = catch_of(chapter, settings, total.site, groups["release"].min())
    periods = sort_sets(checks, catch, groups["release"].min(), settings)
    marked = periods[periods["fish"] == "marked"]
    marked = fill_rates(marked, releases["date"], settings.least_pairs)
    known = {r.group: r.value for r in chapter.results_of(source, quantity="catch_efficiency")}
    efficiency = {
        time: known[efficiency_group(total.method.lower(), settings.part_of(time))]
        for time in settings.times
    }
    marked["passage"] = marked["rate"] * marked["hours"] / marked["time_of_day"].map(efficiency)
    if not isclose(marked["passage"].sum(), total.value or 0):
        message = f"Chapter '{source}' fills its series in its own way, which this one cannot "
        chapter.refuse_setting("production_from", message + "follow. Use the built-in notebook.")
    return marked


def _source_settings(chapter: Chapter) -> Settings:
    source, file = chapter.settings.production_from, settings_file(chapter.folder)
    chapter.results_of(source, quantity="marks")  # refuses an id that is no chapter's
    position = file.validate(ReportSettings, file.content).chapter_ids.index(source)
    settings = (
        plan_chapter(chapter.folder, file, position).for_season(file, chapter.season).settings
    )
    if not isinstance(settings, Settings):
        message = f"'{source}' is not a large_river chapter. Give the id of one as production_from."
        chapter.refuse_setting("production_from", message)
    return settings


def _releases(days: pd.DataFrame) -> dict[int, float]:
    return {day: fish for day, fish in enumerate(days["released"]) if fish}


def daily_mortality(days: pd.DataFrame) -> Estimate:
    """The constant mortality at which `released` fish supply the `outmigrants`, with none left."""
    passing = days["date"][days["outmigrants"] > 0]
    last_release = days["date"][days["released"] > 0].max()
    if not len(passing):
        return Estimate.not_estimable("the daily passage of marked fish could not be estimated")
    if last_release > passing.max():
        reason = f"the release on {date(last_release, 'day')} followed the last marked outmigrant"
        return Estimate.not_estimable(reason)
    try:
        mortality = residence_model(_releases(days), days["outmigrants"]).mortality
    except NoFishUpstreamError as short:
        return Estimate.not_estimable(
            f"an estimated {short.passing:,.0f} marked fish passed the trap on "
            f"{date(days['date'].iloc[short.day], 'day')}, when only {short.upstream:,.0f} were "
            "upstream"
        )
    step = Step.procedure(
        "Bisection found the mortality that leaves no fish upstream after the last day.",
        mortality,
        marked_fish_released=days["released"].sum(),
        outmigrants=days["outmigrants"].sum(),
    )
    return Estimate(mortality, method="residence model", steps=(step,))


def follow_groups(days: pd.DataFrame, mortality: Estimate) -> pd.DataFrame:
    """Each group on each day: fish upstream at the `start`, `deaths`, `outmigrants` and `end`."""
    if mortality.value is None:
        return pd.DataFrame(columns=_ACCOUNT).astype({"release": days["date"].dtype})
    model = residence_model(_releases(days), days["outmigrants"], mortality.value)
    parts = []
    for column, day in enumerate(model.releases):
        fish: dict[str, Any] = {name: getattr(model, name)[day:, column] for name in _ACCOUNT[2:]}
        dates = days["date"].to_numpy()[day : len(model.start)]
        parts.append(pd.DataFrame({"release": dates[0], "date": dates, **fish}))
    return pd.concat(parts, ignore_index=True)


def with_daily_fates(groups: pd.DataFrame, account: pd.DataFrame) -> pd.DataFrame:
    """The groups, each with the lists of its `deaths` and `outmigrants` on days 0, 1, 2, ..."""
    own = [account[account["release"] == release] for release in groups["release"]]
    lists = {name: [list(days[name]) for days in own] for name in ("deaths", "outmigrants")}
    return groups.assign(**lists)
