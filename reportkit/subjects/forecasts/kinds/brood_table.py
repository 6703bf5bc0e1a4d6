"""Settings of the chapter that assigns each year's fish to their broods."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.records.schema import problems_at
from reportkit.records.settings import ChapterSettings
from reportkit.subjects.common.checks import own_rows
from reportkit.subjects.forecasts.settings import ORIGIN, check_origin

if TYPE_CHECKING:
    from reportkit.records.store import Records


class Settings(ChapterSettings):
    species: str = Field(min_length=1, description="The species, as in the tables.")
    origin: str = Field("", description=f"Of the recruits. {ORIGIN}")
    spawners_from: str = Field(
        "", description="An escapement chapter, for its years' spawners, returns and ages."
    )
    smolts_from: str = Field("", description="A chapter of juvenile abundance, for its years.")
    adult_age: int | None = Field(
        None, ge=1, le=12, description="The total age of every adult, instead of age samples."
    )
    smolt_age: int | None = Field(
        None, ge=0, le=12, description="Year of outmigration less brood year, for every smolt."
    )
    fill_ages: bool = Field(
        False, description="A year with no ages takes the mean age composition of the others."
    )


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    for table in ("runs", "harvest"):
        yield from check_origin(settings, records, table, settings.site)
    if not (settings.spawners_from or len(own_rows(records, "spawners", settings))):
        message = f"A brood table needs spawners of {settings.species}: give the spawners table, "
        yield Problem(message + "or name an escapement chapter.", column="spawners_from")
    ages = own_rows(records, "age_composition", settings)
    aged = ages.groupby(["site", "year", "life_stage"])["count"].transform("sum")
    yield from problems_at(
        ages[(aged < 1.01) & (ages["count"] % 1 > 0)].head(1),
        "count",
        "{count:g} looks like a proportion. Give numbers of fish: those sampled, or the whole run.",
    )


KIND = Kind(
    help="Recruits and smolts by brood, with recruits per spawner and smolt-to-adult return.",
    settings=Settings,
    optional=("spawners", "runs", "harvest", "age_composition", "history"),
    check=check,
    next_season=lambda results, season: (),
)
