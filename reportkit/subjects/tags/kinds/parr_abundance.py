"""Settings and checks of the chapter on parr abundance and overwinter survival."""

from collections.abc import Iterator
from typing import Literal

import pandas as pd
from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.records.schema import problems_at
from reportkit.records.settings import ChapterSettings, Names
from reportkit.records.store import Records
from reportkit.subjects.common.checks import own_rows


class Settings(ChapterSettings):
    species: str = Field("coho", description="The species that the chapter is about.")
    limits: Literal["normal", "skewed"] = Field(
        "normal",
        description="The confidence limits of abundance. normal: 1.96 standard errors either "
        "side, as usually published. skewed holds its coverage with few recaptures.",
    )
    efficiency_from: Names = Field(
        [],
        description="The smolt_production chapters of sites with a partial trap. Every other site "
        "is taken to have a weir that catches all smolts.",
    )


def is_next_brood(marks: pd.DataFrame, season: int) -> pd.Series:
    """Which parr were marked in the summer after this season's smolts left."""
    return (marks["date"].dt.year == season) & (marks["date"].dt.month >= 6)


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    marks = own_rows(records, "parr_marks", settings)
    marks = marks[~is_next_brood(marks, season)]
    smolts = own_rows(records, "parr_recaptures", settings)
    yield from problems_at(
        marks[marks["date"].dt.year.fillna(season - 1) != season - 1].head(5),
        "date",
        f"The smolts of {season} were marked as parr in {season - 1}. Correct the date, or keep "
        "this row for another season's report.",
    )
    for site, rows in smolts.groupby("site"):
        recaptures = rows["recaptures"].sum()
        limits = {
            "parr marked in parr_marks": marks["marks"][marks["site"] == site].sum(),
            "smolts examined": rows["examined"].sum(),
        }
        for what, limit in limits.items():
            if recaptures > limit:
                yield from problems_at(
                    rows.nlargest(1, "recaptures"),
                    "recaptures",
                    f"Recaptures at {{site}} add to {recaptures}, more than the {limit} {what}. "
                    "Correct a count.",
                )
    for table in () if settings.efficiency_from else ("strata", "trials"):
        yield from problems_at(
            smolts[smolts["site"].isin(own_rows(records, table, settings)["site"])].head(1),
            "site",
            "{site} has efficiency trials, so its trap misses some marked parr. Name its "
            "smolt_production chapter under 'efficiency_from' in report.yaml.",
        )


KIND = Kind(
    help="Summer parr by back-calculation from marked smolts, and their overwinter survival.",
    settings=Settings,
    needs=(("parr_marks", "parr_recaptures"),),
    optional=("parr_averages", "history", "spawners"),
    season_start="07-01",
    check=check,
)
