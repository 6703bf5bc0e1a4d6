"""What must hold across a large-river chapter's tables and settings before it runs."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from reportkit.chapter.wording import join
from reportkit.estimators.large_river.times_of_day import day_parts
from reportkit.problems import Problem
from reportkit.records.schema import FILE, problems_at
from reportkit.records.store import Records
from reportkit.subjects.common.checks import own_rows
from reportkit.subjects.large_river.catch import seen_marks
from reportkit.subjects.large_river.fishing import sort_sets
from reportkit.subjects.large_river.marks import count_marks
from reportkit.subjects.large_river.settings import Place, Settings
from reportkit.subjects.trap.catch.checks import check_classes, unknown_codes
from reportkit.subjects.trap.catch.codes import coded, is_adult
from reportkit.subjects.trap.catch.fish_class import FishClass, wanted_classes


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    releases = count_marks(own_rows(records, "hatchery_releases", settings), settings.marks)
    sites = sorted(set(releases["site"]))
    if len(sites) > 1 or len(settings.site) > 1:
        names = join(settings.site or sites)
        message = f"This chapter is about one trap. Give {names} a chapter each, with 'site:'."
        yield Problem(message, column="site")
        return
    if not releases["marks"].sum():
        yield Problem(
            f"hatchery_releases has no marked {settings.species} for this chapter (marks: "
            f"{settings.marks}). Add this season's releases, or change the setting.",
            column="marks",
        )
        return
    yield from problems_at(
        releases[~releases["date"].between(f"{season - 1}-07-01", f"{season + 1}-06-30")],
        "date",
        f"The release on {{date:%Y-%m-%d}} is outside the {season} season. Correct the date, or "
        "the report's season.",
    )
    yield from _idle_settings(settings, releases)
    marked = releases[releases["marks"] > 0]
    seasons = own_rows(records, "mark_seasons", settings, sites)
    for column in ("marks", "hatchery_released"):
        yield from problems_at(
            seasons[(seasons["year"] < season) & seasons[column].isna()],
            column,
            "This is blank, but an earlier season ({year}) needs it. Fill it in.",
        )
    this = seasons[seasons["year"] == season]
    checks, catch = (
        own_rows(records, "trap_checks", settings, sites),
        own_rows(records, "catch", settings, sites),
    )
    if len(checks) and len(catch):
        totals = own_rows(records, "series_totals", settings, sites)
        for rows in (this, totals[totals["year"] == season]):
            message = "This row is not used: the {year} season is worked out from the trap records."
            yield from problems_at(rows, "year", message, warning=True)
        if problems := list(unknown_codes(catch, "mark", "origin")):
            yield from problems
            return
        yield from check_classes(settings, catch, records)
        own = FishClass(settings.species, wanted_classes(settings)).includes(catch)
        catch = seen_marks(catch, settings.marks)
        catch["marked"] &= own & ~coded(catch, "life_stage").map(is_adult)
        yield from _catch_problems(catch, marked, settings)
        yield from _fishing_problems(checks, catch, marked["date"].min(), settings)
    elif len(this):
        yield from _totals_problems(this, releases, settings)
        if len(checks) or len(catch):
            given, lacking = ("catch", "trap_checks") if len(catch) else ("trap_checks", "catch")
            message = f"{given} is not used without {lacking}, so this season's totals come from "
            yield Problem(message + "mark_seasons.", column="species", warning=True)
    else:
        yield Problem(
            f"There is no catch of {settings.species} at {sites[0]} in {season}. Add trap_checks "
            "and catch, or a row for this season in mark_seasons.",
            column="species",
        )


def _idle_settings(settings: Settings, releases: pd.DataFrame) -> Iterator[Problem]:
    if settings.correct_bad_clips and not settings.bad_clips:
        message = "correct_bad_clips has no effect without bad_clips. Give their share, as 0.03."
        yield Problem(message, column="correct_bad_clips", warning=True)
    if settings.bad_clips and not releases["clip_only"].any():
        message = "bad_clips changes no estimate, since no marked fish is known by its clip alone."
        yield Problem(message, column="bad_clips", warning=True)


def _marks_seen(releases: pd.DataFrame, settings: Settings) -> float:
    lost = settings.bad_clips * releases["clip_only"].sum()
    return float(releases["marks"].sum() - lost)


def _late_releases(marked: pd.DataFrame, last: pd.Timestamp) -> list[Problem]:
    return problems_at(
        marked[marked["date"] > last],
        "date",
        "The release on {date:%Y-%m-%d} comes after the last marked fish was caught, on "
        f"{last:%Y-%m-%d}, so the trap cannot have sampled it. Correct the date, or take the "
        "release out of the table.",
    )


def _totals_problems(
    this: pd.DataFrame, releases: pd.DataFrame, settings: Settings
) -> Iterator[Problem]:
    marked, marks = releases[releases["marks"] > 0], _marks_seen(releases, settings)
    yield from problems_at(
        this[this["recaptures"] > marks],
        "recaptures",
        f"There are more recaptures ({{recaptures:,}}) than marks released ({marks:,.0f}, in "
        "hatchery_releases). Correct one.",
    )
    for column, source in (("marks", "marks"), ("hatchery_released", "released")):
        total = releases[source].sum()
        yield from problems_at(
            this[this[column].notna() & (this[column] != total)],
            column,
            f"This is {{{column}:,.0f}}, but hatchery_releases adds up to {total:,}, which "
            "is used.",
            warning=True,
        )
    first = marked["date"].min()
    yield from problems_at(
        this[this["first_recapture"] < first],
        "first_recapture",
        f"No marked fish were upstream then: the first release was on {first:%Y-%m-%d}. Correct "
        "one of the dates.",
    )
    for last in this["last_recapture"].dropna():
        yield from _late_releases(marked, last)


def _catch_problems(
    catch: pd.DataFrame, marked: pd.DataFrame, settings: Settings
) -> Iterator[Problem]:
    file = catch[FILE].iloc[0]
    if not catch["checked"].any():
        message = f"No row says whether {settings.species} were marked. Fill in mark or origin."
        yield Problem(message, file, column="mark")
    recaptures = catch[catch["marked"] & (catch["count"] > 0)]
    first = marked["date"].min()
    yield from problems_at(
        recaptures[recaptures["time"] < first].head(10),
        "time",
        "Marked fish were caught on {time:%Y-%m-%d}, when none were upstream: the first release "
        f"was on {first:%Y-%m-%d}. Correct the time or the mark, or add the missing release.",
    )
    if len(recaptures):
        yield from _late_releases(marked, recaptures["time"].max())
    caught, marks = recaptures["count"].sum(), _marks_seen(marked, settings)
    if caught > marks:
        message = f"More marked {settings.species} were caught ({caught:,}) than were released "
        yield Problem(f"{message}({marks:,.0f}). Correct this or hatchery_releases.", file)
        return
    so_far = recaptures[recaptures["time"] >= first].sort_values("time", kind="stable")
    released = marked.groupby("date")["marks"].sum().cumsum()
    so_far = so_far.assign(
        caught=so_far["count"].cumsum(),
        released=released.to_numpy()[released.index.searchsorted(so_far["time"], "right") - 1],
    )
    yield from problems_at(
        so_far[so_far["caught"] > so_far["released"]].head(1),
        "count",
        "By {time:%Y-%m-%d}, {caught:,} marked fish had been caught but only {released:,} "
        "released, so none were left upstream. Correct the count, or the dates of release.",
    )


def _fishing_problems(
    checks: pd.DataFrame, catch: pd.DataFrame, first_release: pd.Timestamp, settings: Settings
) -> Iterator[Problem]:
    unlabeled = checks[checks["fished"] & (checks["time_of_day"] == "")]
    if not (settings.place or settings.hours):
        yield Problem(
            "The catch per hour needs the length of each time of day. Give the trap's 'place' "
            "(latitude, longitude and time_zone), or 'hours'.",
            column="place",
        )
        return
    if not settings.place and len(unlabeled):
        yield from problems_at(
            unlabeled.head(10),
            "time_of_day",
            "The time of day is blank. Fill it in, or give the trap's 'place' instead of 'hours'.",
        )
        return
    try:
        if settings.place:
            _check_clock(settings.place, checks["start"].min().date())
        periods = sort_sets(checks, catch, first_release, settings)
    except ValueError as error:
        yield Problem(
            f"At this place {error}. Check the coordinates and the time zone, or give 'hours' and "
            "a time_of_day in trap_checks.",
            column="place",
        )
        return
    fished = periods.groupby("time_of_day")["hours_fished"].sum()
    if never := [time for time in settings.times if not fished[time]]:
        merged = set(never) <= {"dawn", "dusk"}
        yield Problem(
            f"The trap never fished during the {join(never, 'or')}, so the fish that passed then "
            "cannot be estimated. "
            + (
                "Set times_of_day: day-night to count dawn and dusk as day."
                if merged
                else "Check the times in trap_checks, or leave the trap records out and give this "
                "season's totals in mark_seasons, for the Petersen estimate alone."
            ),
            column="times_of_day",
        )
    if first_release < (start := periods["date"].min()):
        yield Problem(
            f"Fishing began on {start:%Y-%m-%d}, after the first release "
            f"({first_release:%Y-%m-%d}). Marked fish that passed before then inflate the "
            "estimates.",
            column="species",
            warning=True,
        )


def _check_clock(place: Place, day: date) -> None:
    """A longitude without its minus sign would silently swap day and night."""
    _, morning, evening, _ = day_parts(day, **place.model_dump())
    noon = morning + (evening - morning) / 2
    if not 10 <= noon.hour < 16:
        raise ValueError(f"the sun is highest at {noon:%H:%M} (a western longitude is negative)")
