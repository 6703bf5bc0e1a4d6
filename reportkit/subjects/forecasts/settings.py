"""Settings that several forecast chapters take, and checks of the names in them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from reportkit.chapter.wording import join
from reportkit.problems import Problem
from reportkit.records.names import name_key
from reportkit.records.settings import ChapterSettings, Names, StrictModel
from reportkit.subjects.common.checks import own_rows, unknown_names

if TYPE_CHECKING:
    from reportkit.records.store import Records


def _listed(given: Any) -> Any:
    return given if isinstance(given, list) else [given]


def _no_repeats(names: list[str]) -> list[str]:
    if len(set(map(name_key, names))) < len(names):
        raise ValueError("A name is listed twice. Remove one.")
    return names


Numbers = Annotated[list[int], BeforeValidator(_listed, json_schema_input_type=int | list[int])]
DistinctNames = Annotated[Names, AfterValidator(_no_repeats)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Thresholds = Annotated[
    dict[str, dict[str, Positive]],
    Field(description="By site, unit or region: named run sizes, such as {critical: 1260}."),
]
REASON = "Why, as the report should print it."
ORIGIN = "Such as natural. Where a table divides fish by origin, only this part is used."


class Judgment(StrictModel):
    """A number that was chosen and not calculated."""

    value: Positive = Field(description="The number.")
    reason: str = Field(min_length=1, description=REASON)


class ExcludedBroods(StrictModel):
    """Broods that a line or curve is not fitted to."""

    site: str = Field("", description="The site. Default: every site that is fitted.")
    broods: Numbers = Field(min_length=1, description="Brood years.")
    reason: str = Field(min_length=1, description=REASON)


class Apportion(StrictModel):
    """How a forecast is shared among units. Give `units` and `by`, or else `shares`."""

    units: DistinctNames = Field([], description="The units, as sites of the tables.")
    by: str = Field(
        "runs",
        description="'runs' for the units' mean shares of recent runs, or a measure in "
        "brood_measures, such as spawners, for their shares of each returning brood.",
    )
    years: int = Field(3, ge=1, description="How many recent runs.")
    shares: dict[str, Annotated[float, Field(ge=0, le=1)]] = Field(
        {}, description="Fixed shares by unit, which sum to 1."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.units) == bool(self.shares):
            raise ValueError("Give either 'units' or 'shares'.")
        if self.shares and abs(sum(self.shares.values()) - 1) > 0.002:
            raise ValueError(f"The shares sum to {sum(self.shares.values()):g}. Make that 1.")
        return self

    @property
    def names(self) -> list[str]:
        return self.units or list(self.shares)


class ForecastSettings(ChapterSettings):
    """What chapters that forecast a run have in common."""

    species: str = Field(min_length=1, description="The species, as in the tables.")
    site: DistinctNames = Field([], description="The stocks. Default: all that have a record.")
    origin: str = Field("", description=ORIGIN)
    counted_as: str = Field("", description="What a run counts, such as 'terminal run'.")
    lag: int = Field(
        1, ge=1, le=10, description="How many years before the season the newest reported run is."
    )
    region: str = Field("All sites", min_length=1, description="The name of the sites' total.")
    apportion: Apportion | None = Field(None, description="Shares one stock's forecast by unit.")
    thresholds: Thresholds = Field({})
    headline: bool = Field(True, description="False keeps a working forecast out of the summary.")


def known_names(records: Records, species: str, column: str, *tables: str) -> set[str]:
    """The values of one column, in the rows of these tables that are about the species."""
    frames = [records.table(name) for name in tables if records.has(name)]
    return {
        name
        for rows in frames
        for name, about in zip(rows[column], rows["species"], strict=True)
        if name_key(about) == name_key(species)
    }


def check_origin(
    settings: Any, records: Records, table: str, sites: list[str]
) -> Iterator[Problem]:
    """Where a table divides fish by origin, the chapter's must be one of its parts."""
    rows = own_rows(records, table, settings, sites=sites)
    if not settings.origin or rows.empty:
        return
    groups = list(rows.groupby("site")) if sites else [(settings.species, rows)]
    for name, of_site in groups:
        origins = sorted(set(of_site["origin"]) - {""})
        if origins and name_key(settings.origin) not in map(name_key, origins):
            yield Problem(
                f"In {table}, {name} has no {settings.origin} fish, only {join(origins)}. Name one "
                "of those, or remove 'origin' to add them together.",
                column="origin",
            )


def check_units(
    settings: ForecastSettings, records: Records, sites: list[str]
) -> Iterator[Problem]:
    """The names in `apportion` and `thresholds`."""
    apportion, species = settings.apportion, settings.species
    units = apportion.names if apportion else []
    if apportion and len(sites) > 1:
        message = "Only one stock's forecast can be apportioned. Name that stock with 'site:'."
        yield Problem(message, column="apportion")
    if set(map(name_key, units)) & set(map(name_key, sites)):
        yield Problem("A unit has the name of the whole stock. Rename one.", column="apportion")
    if len(sites) > 1 and name_key(settings.region) in map(name_key, sites):
        yield Problem("The total has the name of one of its sites. Rename it.", column="region")
    if apportion and apportion.units:
        if apportion.by == "runs":
            yield from check_origin(settings, records, "runs", units)
        table = "runs" if apportion.by == "runs" else "brood_measures"
        listed = known_names(records, species, "site", table)
        yield from unknown_names(units, listed, "apportion", f"a site of {species} in {table}")
        if apportion.by != "runs":
            measures = known_names(records, species, "measure", table)
            yield from unknown_names([apportion.by], measures, "apportion", f"a measure in {table}")
    places = [*sites, *units, *([settings.region] if len(sites) > 1 else [])]
    yield from unknown_names(settings.thresholds, places, "thresholds", "forecast in this chapter")
