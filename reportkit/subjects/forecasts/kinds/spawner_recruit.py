"""Settings of the chapter that fits spawner-recruit curves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.records.settings import ChapterSettings
from reportkit.subjects.forecasts.settings import known_names, unknown_names

if TYPE_CHECKING:
    from reportkit.records.store import Records


class Settings(ChapterSettings):
    species: str = Field(min_length=1, description="The species, as in the tables.")
    spawners: str = Field("spawners", description="The measure in brood_measures for the parents.")
    recruits: str = Field("recruits", description="The measure for their young, such as smolts.")


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    measures = known_names(records, settings.species, "measure", "brood_measures")
    rows = records.table("brood_measures")
    for setting in ("spawners", "recruits"):
        name = getattr(settings, setting)
        yield from unknown_names([name], measures, setting, "a measure in brood_measures")
        negative = rows[(rows["measure"].map(name_key) == name_key(name)) & (rows["value"] < 0)]
        yield from problems_at(
            negative, "value", "A brood cannot have {value:g} {measure}. Correct it."
        )


KIND = Kind(
    help="Beverton-Holt and Ricker curves, with productivity, capacity and a plot.",
    settings=Settings,
    needs=(("brood_measures",),),
    check=check,
)
