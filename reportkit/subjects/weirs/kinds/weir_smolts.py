"""Settings and checks of the chapter on smolts at full weirs."""

from collections.abc import Iterator

import pandas as pd
from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem, nearest
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.records.settings import ChapterSettings
from reportkit.records.store import Records
from reportkit.subjects.common.checks import one_season, own_rows


class Settings(ChapterSettings):
    species: str = Field("coho", description="The species whose production is estimated.")
    timing_from: str = Field(
        "", description="The site whose timing_curve serves creeks that have none of their own."
    )
    smolt_age: int = Field(
        2, ge=1, le=6, description="Years from the brood year to the year of migration."
    )


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    catch = own_rows(records, "weir_catch", settings)
    smolts = catch[catch["life_stage"] == "smolt"]
    yield from one_season(season, smolts)
    if smolts.empty:
        message = f"weir_catch has no {settings.species} with the life stage 'smolt'."
        yield Problem(message, column="species")
    every_site = settings.model_copy(update={"site": []})
    curves = set(own_rows(records, "timing_curve", every_site)["site"])
    if settings.timing_from and name_key(settings.timing_from) not in map(name_key, curves):
        message = f"timing_curve has no {settings.species} at '{settings.timing_from}'."
        yield Problem(message + nearest(settings.timing_from, curves), column="timing_from")
    carried = set(own_rows(records, "outside_trapping", settings)["site"])
    operation = own_rows(records, "weir_operation", settings)
    for site, rows in smolts.groupby("site"):
        periods = operation[operation["site"] == site]
        if site in carried or not (settings.timing_from or site in curves):
            continue
        if periods.empty:
            message = (
                "The timing model needs the days fished at {site}. Add them to weir_operation."
            )
            yield from problems_at(rows.head(1), "site", message)
            continue
        fished = pd.concat(
            [rows["date"].between(p.start, p.end) for p in periods.itertuples()], axis=1
        )
        yield from problems_at(
            rows[rows["date"].notna() & ~fished.any(axis=1) & (rows["count"] > 0)].head(5),
            "date",
            "weir_operation has the weir out on this day, so the timing model would count these "
            "fish again. Correct the date or the period.",
        )


KIND = Kind(
    help="Smolt production at weirs that catch every fish, with tagging, timing and length.",
    settings=Settings,
    needs=(("weir_catch",),),
    optional=(
        "weir_operation",
        "timing_curve",
        "outside_trapping",
        "spawners",
        "weekly_lengths",
        "length_history",
    ),
    check=check,
)
