"""Settings of the chapter that fits spawner-recruit curves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.estimators.forecasts.spawner_recruit import Curve
from reportkit.problems import Problem
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.records.settings import ChapterSettings
from reportkit.subjects.common.checks import own_rows, unknown_names
from reportkit.subjects.forecasts.settings import ExcludedBroods

if TYPE_CHECKING:
    from reportkit.records.store import Records

IN_BROOD_TABLE = {"spawners": ("spawners", "females"), "recruits": ("recruits", "smolts")}


class Settings(ChapterSettings):
    species: str = Field(min_length=1, description="The species, as in the tables.")
    broods_from: str = Field(
        "", description="A brood_table chapter. Default: the measures in brood_measures."
    )
    spawners: str = Field("spawners", description="The measure for the parents, such as females.")
    recruits: str = Field("recruits", description="The measure for their young, such as smolts.")
    curve: Curve | None = Field(
        None, description="The curve reported first. Default: Ricker with MSY, else Beverton-Holt."
    )
    msy: bool | None = Field(
        None,
        description="Whether recruits are adults in the same unit as spawners, so that S_MSY and "
        "U_MSY apply. Default: yes for 'spawners' or 'escapement' with 'recruits' or 'returns'.",
    )
    bias_correction: bool = Field(
        False, description="S_MSY and U_MSY of the mean curve, not the median: ln(a) + sigma²/2."
    )
    exclude: list[ExcludedBroods] = Field([], description="Broods left out of the fits.")
    first_brood: int | None = Field(None, description="The first brood of the period fitted.")
    last_brood: int | None = Field(None, description="The last brood of the period fitted.")

    @property
    def has_yield(self) -> bool:
        adults = name_key(self.spawners) in ("spawners", "escapement")
        adults &= name_key(self.recruits) in ("recruits", "returns")
        return adults if self.msy is None else self.msy


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    rows = own_rows(records, "brood_measures", settings)
    for setting, columns in IN_BROOD_TABLE.items():
        name = getattr(settings, setting)
        if settings.broods_from:
            yield from unknown_names([name], columns, setting, " or ".join(columns))
            continue
        what = "a measure in brood_measures (or name a brood_table chapter with 'broods_from')"
        yield from unknown_names([name], set(rows["measure"]), setting, what)
        negative = rows[(rows["measure"].map(name_key) == name_key(name)) & (rows["value"] < 0)]
        yield from problems_at(
            negative, "value", "A brood cannot have {value:g} {measure}. Correct it."
        )


KIND = Kind(
    help="Ricker and Beverton-Holt curves, with productivity, capacity, S_MSY, S_MAX and U_MSY.",
    settings=Settings,
    optional=("brood_measures",),
    check=check,
)
