"""Settings of the chapter that combines co-managers' forecasts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar, Self

from pydantic import Field, model_validator

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.subjects.common.checks import unknown_names
from reportkit.subjects.forecasts.settings import (
    DistinctNames,
    ForecastSettings,
    check_units,
    known_names,
)

if TYPE_CHECKING:
    from reportkit.records.store import Records


class Settings(ForecastSettings):
    formerly: ClassVar = {"chapter": "forecast_from"}

    site: DistinctNames = Field(min_length=1, description="The stocks that are forecast jointly.")
    forecast_from: str = Field(description="The id of the run_forecast chapter with your own.")
    forecaster: str = Field(description="What your own forecast is called, as in 'weights'.")
    weights: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(
        min_length=2,
        description="By forecaster, summing to 1. The others are in partner_forecasts.",
    )
    reason: str = Field(min_length=1, description="Why these weights.")
    spawners: str = Field(
        "spawners", description="The measure in brood_measures that shares a regional forecast."
    )
    partner_only: DistinctNames = Field(
        [], description="Sites that your own forecast leaves out, and so counts as zero."
    )
    add: dict[str, str] = Field(
        {}, description="Forecasts added in full: a site or region, and the chapter that has it."
    )

    @model_validator(mode="after")
    def _weights_are_whole(self) -> Self:
        if abs(sum(self.weights.values()) - 1) > 0.002:
            raise ValueError(f"The weights sum to {sum(self.weights.values()):g}. Make that 1.")
        if self.forecaster not in self.weights:
            raise ValueError(f"'weights' has no weight for '{self.forecaster}'. Add one.")
        return self

    @property
    def partners(self) -> list[str]:
        return [name for name in self.weights if name != self.forecaster]


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    species = settings.species
    forecasters = known_names(records, species, "forecaster", "partner_forecasts")
    what = f"a forecaster of {species} in partner_forecasts"
    yield from unknown_names(settings.partners, forecasters, "weights", what)
    yield from unknown_names(settings.partner_only, settings.site, "partner_only", "in 'site'")
    yield from check_units(settings, records, settings.site)
    units = settings.apportion.names if settings.apportion else []
    if set(settings.add) & {*settings.site, *units, settings.region}:
        yield Problem("What is added needs a name of its own. Rename it.", column="add")


KIND = Kind(
    help="The weighted mean of your own forecast and your co-managers'.",
    settings=Settings,
    needs=(("partner_forecasts",),),
    optional=("brood_measures", "runs"),
    check=check,
)
