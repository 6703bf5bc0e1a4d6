"""The settings that say which fish of a species a chapter is about."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from reportkit.records.settings import Names, StrictModel
from reportkit.records.sources import Cell


def _listed(given: Any) -> Any:
    return given if isinstance(given, list) else [given]


Ages = Annotated[
    list[Cell], BeforeValidator(_listed, json_schema_input_type=int | str | list[int | str])
]
Years = Annotated[
    list[Annotated[int, Field(ge=1800, le=2200)]],
    BeforeValidator(_listed, json_schema_input_type=int | list[int]),
]
Recorded = Literal["origin", "run", "brood_year", "age", "life_stage"]


class ClassSettings(StrictModel):
    origin: Literal["natural", "hatchery", "all"] = Field(
        "natural", description="Which catch is counted. Clipped fish are of hatchery origin."
    )
    life_stage: Names = Field(
        [], description="Count only these life stages. Default: all but adults."
    )
    run: Names = Field([], description="Count only these runs.")
    age: Ages = Field([], description="Count only these ages: 0 or subyearling, 1 or yearling, 2.")
    brood_year: Years = Field([], description="Count only these broods.")
    blank_means: dict[Recorded, Cell] = Field(
        {},
        description="What a blank in a column of the catch stands for: a class, as in "
        "{life_stage: fry}, or 'not examined'. By default the fish were not examined, unless the "
        "crew wrote only the exceptions.",
    )
    assign_by_length: Literal["unrecorded", "all", "none"] = Field(
        "unrecorded",
        description="Which measured fish take their run, age or stage from the length_at_date "
        "table: those for which the crew recorded none, all, or none.",
    )


class SubyearlingSettings(ClassSettings):
    age: Ages = Field(
        ["0"],
        description="Count only these ages, or all. The default applies where the catch shows "
        "ages and neither life_stage nor brood_year is set.",
    )
