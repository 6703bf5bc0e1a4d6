"""The settings that the three juvenile chapters share."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, Field, field_validator, model_validator

from reportkit.estimators.trap.stratum import Estimator
from reportkit.estimators.weeks import Weekday
from reportkit.records.names import word
from reportkit.records.settings import ChapterSettings, StrictModel
from reportkit.subjects.trap.catch.settings import ClassSettings
from reportkit.subjects.trap.smoothed.settings import SmoothedSettings


class Borrowing(StrictModel):
    """Efficiency trials taken from another species, site, year or part of the season."""

    species: str = Field("", description="Whose trials. Default: the chapter's species.")
    life_stage: str = Field("", description="Of which stage. Default: that of the chapter's fish.")
    site: str = Field("", description="Where they were made. Default: the same site.")
    year: int | None = Field(None, ge=1800, le=2200, description="Their season, if not this one.")
    other_years: bool = Field(
        False, description="A season with few or no recaptures takes the other years' efficiency."
    )
    scale: float = Field(1.0, gt=0, le=100, description="Multiplies their recaptures.")
    start: date | None = Field(None, description="Borrow from this day on, as one stratum.")
    end: date | None = Field(None, description="Borrow up to and including this day.")
    trials_start: date | None = Field(
        None, description="The first release to borrow. Default: those of the same dates."
    )
    trials_end: date | None = Field(None, description="The last release to borrow.")

    @property
    def is_stretch(self) -> bool:
        """Whether the trials are pooled over some dates, rather than stratified as one's own."""
        return bool(self.start or self.end or self.trials_start)

    @field_validator("species")
    @classmethod
    def _as_in_tables(cls, given: str) -> str:
        return word(given)

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.other_years and (self.year or self.is_stretch):
            raise ValueError("other_years is for a whole season. Remove it, or the year and dates.")
        if (self.trials_start is None) != (self.trials_end is None):
            raise ValueError("Give both trials_start and trials_end, or neither.")
        for first, last in ((self.start, self.end), (self.trials_start, self.trials_end)):
            if first and last and last < first:
                raise ValueError(f"{last} is before {first}. Correct the dates.")
        return self


def _borrowings(given: Any) -> Any:
    entries = given if isinstance(given, list) else [given]
    entries = [{"other_years": True} if entry == "other years" else entry for entry in entries]
    return [{"species": entry} if isinstance(entry, str) else entry for entry in entries]


def _by_stock(given: Any) -> Any:
    given = {"total": given} if isinstance(given, str) else given
    return {word(str(k)): v for k, v in given.items()} if isinstance(given, dict) else given


class JuvenileSettings(SmoothedSettings, ClassSettings, ChapterSettings):
    estimator: Estimator = Field(
        "carlson", description="carlson is u(M+1)/(m+1); chapman is (u+1)(M+1)/(m+1) - 1."
    )
    strata: Literal["g-test", "weekly", "pooled"] = Field(
        "g-test",
        description="How field records are divided into strata. A strata table is taken as it is.",
    )
    alpha: float = Field(0.05, gt=0, lt=1, description="The significance level of the G-tests.")
    bonferroni: bool = Field(False, description="Divides alpha by the number of G-tests.")
    min_recaptures: float = Field(
        1,
        ge=0,
        description="A stratum with fewer is pooled with its neighbor. 0 pools none, and "
        "keeps a failed trial in the smoothed model.",
    )
    week_starts: Weekday = Field("monday", description="The first day of a statistical week.")
    efficiency_from: Annotated[
        list[Borrowing],
        BeforeValidator(_borrowings, json_schema_input_type=str | Borrowing | list[Borrowing]),
    ] = Field(
        [],
        description="For field records: a species whose trials to use, 'other years' for a season "
        "with few or no recaptures, or a list of borrowings.",
    )
    adjacent_periods: int = Field(
        1, ge=1, le=100, description="Fished periods on each side of an outage that fill it."
    )
    daytime_rate: float | None = Field(
        None,
        ge=0,
        description="For a trap that fishes only at night: the hourly catch by day, as a share of "
        "that by night. 0 means that no fish pass by day.",
    )
    long_outage_hours: float = Field(
        72,
        gt=0,
        description="A longer outage is flagged or, while another trap fishes, left to that trap.",
    )
    longest_filled_days: float = Field(
        30, gt=0, description="A longer break in trapping, such as for winter, is not filled."
    )
    clock_zone: str = Field(
        "",
        description="Such as America/Los_Angeles, to count the hour gained or lost when clocks "
        "change. Default: hours are differences of clock times.",
    )
    migration_start: date | None = Field(
        None, description="When migration is taken to begin, for a linear taper before trapping."
    )
    migration_end: date | None = Field(
        None, description="When migration is taken to end, for a linear taper after trapping."
    )
    taper_days: int = Field(
        3, ge=1, le=60, description="The first or last days of trapping that set a taper's height."
    )
    daily_table: bool = Field(
        False, description="Adds an appendix, and so a sheet, of daily catch and migration."
    )
    fecundity: float | None = Field(
        None, gt=0, description="Eggs per female, for egg-to-migrant survival."
    )
    males_per_female: float = Field(1.0, ge=0, description="The sex ratio of the spawners.")
    round_females: bool = Field(False, description="Rounds female spawners to whole fish.")
    years_since_spawning: int | None = Field(
        None,
        ge=0,
        le=10,
        description="The year of migration less the brood year. Default: by the ages of the fish, "
        "or else 2 for coho, sockeye and steelhead smolts and 1 for other fish.",
    )
    escapement_from: Annotated[
        dict[str, str], BeforeValidator(_by_stock, json_schema_input_type=str | dict[str, str])
    ] = Field(
        {},
        description="The id of another chapter's result, or one for each stock, to use in place "
        "of the spawners table. A result of the group female is taken as the females.",
    )

    @field_validator("clock_zone")
    @classmethod
    def _known_zone(cls, given: str) -> str:
        try:
            return given and ZoneInfo(given).key
        except (KeyError, ValueError, OSError):
            raise ValueError(
                f"'{given}' is not a time zone. Write it as in America/Los_Angeles."
            ) from None

    @field_validator("efficiency_from")
    @classmethod
    def _one_source_at_a_time(cls, given: list[Borrowing]) -> list[Borrowing]:
        spans = sorted((b.start or date.min, b.end or date.max) for b in given if b.is_stretch)
        if len(given) - len(spans) > 1 or any(b[0] <= a[1] for a, b in pairwise(spans)):
            raise ValueError("Two borrowings cover the same days. Give each its start and end.")
        return given


Accuracies = Annotated[
    dict[str, Annotated[float, Field(gt=0, le=1)]],
    BeforeValidator(lambda given: _by_stock(given) if isinstance(given, dict) else given),
]
