"""Settings of the smoothed model, shared by the juvenile chapters."""

from __future__ import annotations

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from reportkit.records.model import StrictModel


class AtSite(StrictModel):
    site: str | None = Field(None, description="The site it applies to; by default, every site.")

    @property
    def where(self) -> str:
        return f" at {self.site}" if self.site else ""


class SetAside(AtSite):
    """A trial, or a count of the catch, that the smoothed model is not to use."""

    trial: str | None = Field(
        None,
        description="A trial: its name in the trials table, its release date as 2024-04-15, or "
        "the name of its stratum in a strata table.",
    )
    catch: str | None = Field(
        None,
        description="A catch to treat as unknown: its day as 2024-04-15, or the name of its "
        "stratum in a strata table.",
    )
    reason: str = Field(pattern=r"\S", description="Why. It is printed in the report.")

    @model_validator(mode="after")
    def _names_one_thing(self) -> Self:
        if (self.trial is None) == (self.catch is None):
            raise ValueError("Give either trial or catch, with the reason.")
        return self

    def not_found(self) -> str:
        what = "trial" if self.catch is None else "catch"
        return (
            f"The {what} '{self.trial or self.catch or ''}' is to be set aside, but this chapter "
            f"uses no such {what}{self.where}. Give its date as YYYY-MM-DD, or its name. With a "
            "strata table, give the name of its own stratum."
        )


class HatcheryRelease(AtSite):
    arrives: date = Field(description="The first day on which its fish could reach the trap.")

    def not_found(self) -> str:
        return (
            f"A hatchery release arrives on {self.arrives}, outside the days trapped{self.where}. "
            "Correct it."
        )


class Smoothing(StrictModel):
    covariates: list[Literal["flow", "position"]] = Field(
        default=[],
        description="What efficiency depends on: flow, from the flow table, and position, from "
        "that column of trap_checks.",
    )
    one_day_trials: bool = Field(
        default=False,
        description="For a strata table: marks went out on one day a week, not all through it.",
    )
    hatchery_releases: list[HatcheryRelease] = Field(
        default=[], description="Releases of unmarked hatchery fish, at which the run may jump."
    )
    set_aside: list[SetAside] = Field(
        default=[],
        description="Trials or catches to leave out of the smoothed model, each with a reason. "
        "The stratified estimate still uses them.",
    )


class SmoothedSettings(StrictModel):
    model: Literal["stratified", "smoothed"] = Field(
        "stratified",
        description="With smoothed, the totals come from a joint model of the daily run and trap "
        "efficiency, and the stratified estimate is shown beside them.",
    )
    smoothing: Smoothing = Field(
        default_factory=Smoothing, description="Options of the smoothed model."
    )

    @model_validator(mode="after")
    def _options_need_the_model(self) -> Self:
        if self.model != "smoothed" and self.smoothing != Smoothing():
            raise ValueError("The smoothing settings have no effect without model: smoothed.")
        return self
