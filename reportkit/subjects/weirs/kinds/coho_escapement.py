"""Settings and checks of the escapement chapter."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal

import pandas as pd
from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem, nearest
from reportkit.records.model import opposite
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.records.settings import Names, StrictModel
from reportkit.records.store import Records
from reportkit.records.tables.weirs.adults import PASSED
from reportkit.subjects.common.checks import own_rows
from reportkit.subjects.weirs.checks import check_adults
from reportkit.subjects.weirs.fish import group, number_of, of_class, prepared, real
from reportkit.subjects.weirs.settings import WeirSettings
from reportkit.subjects.weirs.strata import strata_of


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


class Settings(WeirSettings):
    formerly: ClassVar[dict[str, Any]] = {"pool_sexes": ("by_sex", opposite)}

    species: str = Field("coho", description="The species that the chapter is about.")
    by_sex: bool = Field(True, description="Estimate males and females apart in mark-recapture.")
    carry_over: list[CarryOver] = Field([], description="Creeks that have no weir.")
    smolts_from: Names = Field(
        [],
        description="Chapters that estimate this season's smolts in those creeks. Other smolt "
        "estimates come from the history table.",
    )
    limits: Literal["symmetric", "skewed"] = Field(
        "symmetric",
        description="For creeks without a weir: 1.96 standard errors either side, or gamma "
        "limits, which hold their coverage when few tags return.",
    )


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    adults, resample, scales = (
        own_rows(records, name, settings)
        for name in ("weir_adults", "adult_resample", "scale_origin")
    )
    yield from check_adults(adults, settings, records)
    adults = real(prepared(adults, settings.site))
    for site, handled in adults.groupby("site"):
        examined, read = prepared(resample, [site]), scales[scales["site"] == site]
        if len(examined := examined[examined["site"] == site]):
            yield from _recaptures(handled, examined, settings.by_sex)
            message = "Scales are not used at a mark-recapture site; origin goes by the fin clip."
            yield from problems_at(read.head(1), "site", message, warning=True)
            continue
        fins = (
            handled["adipose"]
            if (handled["adipose"] != "").any()
            else pd.Series("intact", handled.index)
        )
        for sex, sample in read.groupby("sex"):
            unclipped = (handled["sex"].replace("", "unknown") == sex) & (fins == "intact")
            if sample["count"].sum() > (caught := number_of(handled, unclipped.to_numpy())):
                message = f"There are more scales than the {caught:g} unclipped fish of this "
                yield from problems_at(sample.head(1), "count", message + "sex. Correct a count.")
    yield from _carry_over(settings, set(adults["site"]), set(resample["site"]))


def _recaptures(handled: pd.DataFrame, examined: pd.DataFrame, by_sex: bool) -> Iterator[Problem]:
    marked = handled[handled["disposition"] == PASSED]
    strata = strata_of(marked, examined, by_sex)
    for rows in (marked, examined) if strata[0][0] == "males" else ():
        yield from problems_at(
            rows[(rows["sex"] == "unknown") & (rows["count"] > 0)].head(5),
            "sex",
            "Mark-recapture is stratified by sex. Give the sex, or set 'by_sex: false' (formerly "
            "'pool_sexes: true').",
        )
    for kind, fin in strata:
        marks = number_of(of_class(marked, kind, fin))
        again = of_class(examined[examined["recaptured"]], kind, fin)
        if number_of(again) > marks:
            yield from problems_at(
                again.nlargest(1, "count"),
                "count",
                f"Recaptures of {group('fish' if kind == 'total' else kind, fin)} add to "
                f"{number_of(again):g}, but only {marks:g} were marked and released upstream. "
                "Correct a count.",
            )


def _carry_over(settings: Settings, weirs: set[str], partial: set[str]) -> Iterator[Problem]:
    if settings.carry_over and "coho" not in settings.species:
        message = "Only coho return at a fixed time after they leave. Remove this setting."
        yield Problem(message, column="carry_over")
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
    help="Spawners of any species above a weir, ladder or counter, by count or mark-recapture; "
    "and coho in creeks without one, from survival to return.",
    settings=Settings,
    needs=(("weir_adults",),),
    optional=(
        "weir_operation",
        "adult_resample",
        "adult_samples",
        "scale_origin",
        "tag_groups",
        "tags_read",
        "adult_lengths",
        "timing_curve",
        "flow",
        "history",
        "spawners",
        "weir_catch",
    ),
    check=check,
    season_start="03-01",
    season_named_for="start",
)
