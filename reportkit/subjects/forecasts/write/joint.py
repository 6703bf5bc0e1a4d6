"""A joint forecast, and the co-managers' forecasts that it combines."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.citing import cited_first
from reportkit.chapter.sentences import Reference, phrase
from reportkit.chapter.wording import join, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import added
from reportkit.subjects.forecasts.tables import Row, over, rows_of, value_of
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, headline, run_name, sentences
from reportkit.subjects.forecasts.write.decisions import note, notes_table
from reportkit.subjects.forecasts.write.units import basis_of, units_table


def write_joint(
    chapter: Chapter,
    separate: pd.DataFrame,
    joint: pd.DataFrame,
    extra: pd.DataFrame,
    total: pd.DataFrame,
) -> None:
    """The joint forecast, beside the separate forecasts that it combines."""
    settings, (whole,) = chapter.settings, rows_of(total)
    by_forecaster = {
        str(name): dict(zip(rows["site"], rows["forecast"], strict=True))
        for name, rows in separate.groupby("forecaster", sort=False)
    }
    sums = {name: added(list(sites.values())) for name, sites in by_forecaster.items()}
    each = [
        phrase(
            "the {name} forecast of {fish:,.0f} (weight {weight:g})",
            name=name,
            fish=fish.value or fish,  # to the fish, like the forecast that it is part of
            weight=settings.weights[name],
        )
        for name, fish in sums.items()
    ]
    plus = [phrase("{forecast} from {site}", **row) for row in rows_of(extra)]
    parts = phrase(
        "It is the weighted mean of {each}{plus} (@tbl:joint).",
        each=each,
        plus=phrase(", plus {plus}", plus=plus) if plus else "",
    )
    if whole["forecast"].value is None:
        parts = phrase(
            "@tbl:joint gives the separate forecasts of {name}.", name=run_name(settings)
        )
    finding = headline(settings, chapter.season, whole["site"], whole["forecast"])
    chapter.lead(sentences(finding, parts))
    chapter.say(
        "The {own} forecast of {name} is derived in {section}. {reason}",
        reason=settings.reason,
        own=settings.forecaster,
        name=run_name(settings),
        section=section_of(settings.forecast_from),
    )
    places = {row["site"]: row["forecast"] for row in (*rows_of(joint), *rows_of(extra))}
    joint_table(chapter, by_forecaster, places, whole["forecast"])


def section_of(chapter_id: str) -> Reference:
    return Reference(f"sec:{chapter_id}")


@cited_first
def write_partners(
    chapter: Chapter,
    at_age: pd.DataFrame,
    regional: pd.DataFrame,
    amounts: pd.DataFrame,
    shares: pd.DataFrame,
    units: pd.DataFrame,
) -> None:
    """Each co-manager's forecast by age and unit, and the assumptions of the joint forecast."""
    settings, name = chapter.settings, run_name(chapter.settings)
    if len(regional):
        words = "The {who} forecast of {name} was taken from regional return rates ({table})."
        who, table = (
            list(dict.fromkeys(regional["forecaster"])),
            regional_table(chapter, rows_of(regional)),
        )
        chapter.say(words, who=who, name=name, table=table)
    for who, rows in at_age.dropna(subset="age").groupby("forecaster", sort=False):
        if any(map(value_of, rows["supplied"])):
            sites: dict[str, dict[int, Estimate]] = {}
            for row in rows_of(rows):
                sites.setdefault(row["site"], {})[row["age"]] = row["forecast"]
            words = "The {who} forecast of {name} was supplied by age ({table})."
            chapter.say(words, who=who, name=name, table=at_age_table(chapter, str(who), sites))
    for who, rows in units.groupby("forecaster", sort=False):
        if not any(map(value_of, rows["forecast"])):
            continue
        caption = phrase("The {who} forecast of {name} by unit.", who=who, name=name)
        own, whole = shares[shares["forecaster"] == who], added(list(rows["forecast"]))
        table = units_table(chapter, f"units-{slug(str(who))}", caption, own, rows, whole)
        words = "The {who} forecast was apportioned among the units by {basis} ({table})."
        chapter.say(words, who=who, basis=basis_of(chapter, amounts), table=table)
    zero = f"Counted as zero in the {settings.forecaster} forecast"
    notes = [note(site, zero, "Only a co-manager forecasts it.") for site in settings.partner_only]
    notes += [
        note(row["site"], f"{row['forecaster']}, age {row['age']:g}", row["note"])
        for row in rows_of(at_age)
        if row["note"]
    ]
    notes_table(chapter, notes)


def regional_table(chapter: Chapter, regional: list[Row]) -> Reference:
    rows = [
        row
        | {"brood": chapter.season - row["age"]}
        | {"recruits": row["regional_spawners"] * row["recruits_per_spawner"]}
        | {"share": over(row["spawners"], row["regional_spawners"])}
        for row in regional
    ]
    return chapter.table(
        "regional",
        rows,
        "The {who} forecast of {name} from regional rates.",
        [
            *(key for key in ("forecaster", "site") if len({row[key] for row in rows}) > 1),
            "age",
            "brood",
            ("regional_spawners", "Regional spawners", FISH),
            ("recruits_per_spawner", "Recruits per spawner", ".2f"),
            ("recruits", "Recruits, all ages", FISH),
            ("age_share", "Age share", ".1%"),
            ("regional_forecast", "Regional forecast", FISH),
            ("share", "Share of spawners", ".1%"),
            ("forecast", "Forecast", FISH),
        ],
        who=join(dict.fromkeys(row["forecaster"] for row in rows)),
        name=run_name(chapter.settings),
    )


def at_age_table(
    chapter: Chapter, forecaster: str, at_age: Mapping[str, Mapping[int, Estimate]]
) -> Reference:
    ages = list(next(iter(at_age.values())))
    rows: list[dict[Any, Any]] = [
        {"site": site, **each, "all": added(list(each.values()))} for site, each in at_age.items()
    ]
    summed = {key: added([row[key] for row in rows]) for key in (*ages, "all")}
    return chapter.table(
        f"ages-{slug(forecaster)}",
        [*rows, {"site": "Total", **summed}],
        "The {who} forecast of {name} by age.",
        ["site", *((age, f"Age {age}", FISH) for age in ages), ("all", "All ages", FISH)],
        total=True,
        who=forecaster,
        name=run_name(chapter.settings),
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
