"""Settings and checks of the coho escapement chapter."""

from collections.abc import Iterator
from typing import Literal

import pandas as pd
from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem, nearest
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.records.settings import ChapterSettings, Names, StrictModel
from reportkit.records.store import Records
from reportkit.records.tables.weirs.adults import PASSED
from reportkit.subjects.common.checks import one_season, own_rows
from reportkit.subjects.weirs.weir import fish, group, strata


class CarryOver(StrictModel):
    """Creeks without a weir, and the weir whose survival to return they are given."""

    weir: str = Field(description="The site where survival to return was measured.")
    creeks: Names = Field(min_length=1, description="The creeks that it is applied to.")
    name: str = Field("", description="A name for the creeks together, to report their sum.")
    natural_share: Literal["by age", "pooled"] = Field(
        "by age",
        description="Whether adults and jacks have their own natural-origin share, or one "
        "between them. Pooled needs a full weir.",
    )


class Settings(ChapterSettings):
    species: str = Field("coho", description="The species that the chapter is about.")
    pool_sexes: bool = Field(
        False, description="Estimate males and females together in mark-recapture."
    )
    carry_over: list[CarryOver] = Field([], description="Creeks that have no weir.")
    smolts_from: Names = Field(
        [],
        description="Chapters that estimate this season's smolts in those creeks. Other smolt "
        "estimates come from the history table.",
    )
    limits: Literal["symmetric", "skewed"] = Field(
        "symmetric",
        description="Limits for creeks without a weir: 1.96 standard errors either side, or gamma "
        "limits, which hold their coverage when few tags return.",
    )


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    adults, resample, scales = (
        own_rows(records, name, settings)
        for name in ("weir_adults", "adult_resample", "scale_origin")
    )
    yield from one_season(season, adults, resample)
    for rows in (resample, scales):
        yield from problems_at(
            rows[~rows["site"].isin(adults["site"])].drop_duplicates("site"),
            "site",
            "weir_adults has no {species} at {site}. Add them, or correct the name.",
        )
    for site, handled in adults.groupby("site"):
        examined, read = resample[resample["site"] == site], scales[scales["site"] == site]
        if len(examined):
            yield from _recaptures(handled, examined, settings.pool_sexes)
            message = "Scales are not used at a mark-recapture site; origin goes by the fin clip."
            yield from problems_at(read.head(1), "site", message, warning=True)
            continue
        for sex, sample in read.groupby("sex"):
            caught = handled["count"][(handled["sex"] == sex) & (handled["adipose"] == "intact")]
            if sample["count"].sum() > caught.sum():
                message = f"There are more scales than the {caught.sum()} unclipped fish of this "
                yield from problems_at(sample.head(1), "count", message + "sex. Correct a count.")
    yield from _carry_over(settings, set(adults["site"]), set(resample["site"]))


def _recaptures(handled: pd.DataFrame, examined: pd.DataFrame, pool: bool) -> Iterator[Problem]:
    marked = handled[handled["disposition"] == PASSED]
    for rows in () if pool else (marked, examined):
        yield from problems_at(
            rows[(rows["sex"] == "unknown") & (rows["count"] > 0)].head(5),
            "sex",
            "Mark-recapture is stratified by sex. Give the sex, or set 'pool_sexes: true'.",
        )
    for kind, fin in strata(pool):
        marks = fish(marked, kind, fin)["count"].sum()
        again = fish(examined[examined["recaptured"]], kind, fin)
        if again["count"].sum() > marks:
            yield from problems_at(
                again.nlargest(1, "count"),
                "count",
                f"Recaptures of {group(kind, fin)} add to {again['count'].sum()}, but only "
                f"{marks} were marked and released upstream. Correct a count.",
            )


def _carry_over(settings: Settings, weirs: set[str], partial: set[str]) -> Iterator[Problem]:
    taken = set(map(name_key, weirs))
    for entry in settings.carry_over:
        if name_key(entry.weir) not in map(name_key, weirs):
            message = f"weir_adults has no {settings.species} at '{entry.weir}'."
            yield Problem(message + nearest(entry.weir, weirs), column="carry_over")
        if entry.natural_share == "pooled" and name_key(entry.weir) in map(name_key, partial):
            message = f"'{entry.weir}' is not a full weir. Use 'natural_share: by age'."
            yield Problem(message, column="carry_over")
        for creek in filter(None, [*entry.creeks, entry.name]):
            if name_key(creek) in taken:
                message = (
                    f"'{creek}' would have two estimates. List it once, and only without a weir."
                )
                yield Problem(message, column="carry_over")
            taken.add(name_key(creek))


KIND = Kind(
    help="Coho spawners by weir count, by mark-recapture, and from survival to return.",
    settings=Settings,
    needs=(("weir_adults",),),
    optional=(
        "adult_resample",
        "scale_origin",
        "tag_groups",
        "tags_read",
        "adult_lengths",
        "history",
    ),
    check=check,
)
