"""The forecasts that a joint forecast is made of: the chapter's own and the co-managers'."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.sentences import Reference
from reportkit.chapter.wording import join, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import added
from reportkit.estimators.forecasts.skill import PastErrors
from reportkit.problems import nearest
from reportkit.subjects.forecasts.stocks import by_brood, named
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, run_name


def forecast_in(chapter: Chapter, source: str, site: str, setting: str) -> Result:
    """Another chapter's forecast of this species for one site."""
    about = {"species": chapter.settings.species, "quantity": "forecast", "group": "total"}
    if found := chapter.results_of(source, site=site, **about):
        return found[0]
    sites = [each.site for each in chapter.results_of(source, **about)]
    message = f"Chapter '{source}' has no forecast for '{site}'.{nearest(site, sites)}"
    chapter.refuse_setting(setting, message)


def past_errors(chapter: Chapter, site: str) -> PastErrors:
    """Those behind the interval of the chapter's own forecast for the site."""
    source = chapter.settings.chapter
    spread = chapter.results_of(source, site=site, quantity="log_error")
    count = chapter.results_of(source, site=site, quantity="hindcasts")
    if not (spread and count):
        return PastErrors(0, Estimate.not_estimable(f"no method for {site} has been hindcast"))
    return PastErrors(int(count[0].value or 0), spread[0])


def section_of(chapter_id: str) -> Reference:
    return Reference(f"sec:{chapter_id}")


def partner_rows(chapter: Chapter) -> tuple[pd.DataFrame, list[int]]:
    """This season's rows, and the ages that every forecast must cover."""
    settings = chapter.settings
    rows = chapter.read("partner_forecasts", year=chapter.season, forecaster=settings.partners)
    own = chapter.results_of(settings.chapter, quantity="return_rate")
    ages = {int(each.group.removeprefix("age ")) for each in own} | set(map(int, rows["age"]))
    return rows, sorted(ages)


def row_for(rows: pd.DataFrame, forecaster: str, site: str, age: int) -> Any:
    """The one row, or None."""
    found = named(named(rows, "forecaster", forecaster), "site", site)
    return next(found[found["age"] == age].itertuples(), None)


def spawners_of(chapter: Chapter, site: str, brood: int) -> tuple[float | None, pd.DataFrame]:
    measure = chapter.settings.spawners
    rows = chapter.read(
        "brood_measures", site=site, measure=measure, brood_year=brood, optional=True
    )
    return by_brood(rows, measure).get(brood), rows


def regional_table(chapter: Chapter, working: Sequence[Mapping[str, Any]]) -> None:
    rows = [
        {**each["row"]._asdict(), **each}
        | {"brood": chapter.season - each["row"].age}
        | {"recruits": each["row"].regional_spawners * each["row"].recruits_per_spawner}
        | {
            "share": (each["spawners"] or float("nan"))
            / (each["row"].regional_spawners or float("nan"))
        }
        for each in working
    ]
    several = [key for key in ("forecaster", "site") if len({row[key] for row in rows}) > 1]
    chapter.table(
        "regional",
        rows,
        "The {who} forecast from regional rates.",
        [
            *several,
            ("age", "Age"),
            ("brood", "Brood"),
            ("regional_spawners", "Regional spawners", FISH),
            ("recruits_per_spawner", "Recruits per spawner", ".2f"),
            ("recruits", "Recruits, all ages", FISH),
            ("age_share", "Age share", ".1%"),
            ("regional", "Regional forecast", FISH),
            ("share", "Share of spawners", ".1%"),
            ("local", "Forecast", FISH),
        ],
        who=join(dict.fromkeys(row["forecaster"] for row in rows)),
    )


def at_age_table(
    chapter: Chapter,
    forecaster: str,
    at_age: Mapping[str, Mapping[int, Estimate]],
    totals: Mapping[str, Estimate],
) -> None:
    ages = list(next(iter(at_age.values())))
    rows: list[dict[Any, Any]] = [
        {"site": site, **each, "all": totals[site]} for site, each in at_age.items()
    ]
    summed = {key: added([row[key] for row in rows]) for key in (*ages, "all")}
    chapter.table(
        f"ages-{slug(forecaster)}",
        [*rows, {"site": "Total", **summed}],
        "The {who} forecast at age.",
        [("site", "Site"), *((age, f"Age {age}", FISH) for age in ages), ("all", "All ages", FISH)],
        total=True,
        who=forecaster,
    )


def joint_table(
    chapter: Chapter,
    separate: Mapping[str, Mapping[str, Estimate]],
    joint: Mapping[str, Estimate],
    total: Estimate,
) -> None:
    """`separate` is by forecaster, then site. What is added in full is only in `joint`."""
    rows: list[dict[Any, Any]] = [
        {"site": site, "joint": forecast}
        | {i: each[site] for i, each in enumerate(separate.values()) if site in each}
        for site, forecast in joint.items()
    ]
    sums = {i: added([row[i] for row in rows if i in row]) for i in range(len(separate))}
    chapter.table(
        "joint",
        [*rows, {"site": "Total", "joint": total, **sums}],
        "The {season} joint forecast of {name}.",
        [
            ("site", "Site"),
            *((i, name, FISH) for i, name in enumerate(separate)),
            ("joint", "Joint"),
            ("joint", INTERVAL, "ci"),
        ],
        total=True,
        season=chapter.season,
        name=run_name(chapter.settings),
    )
