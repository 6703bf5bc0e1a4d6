"""Settings and checks of the two-sample mark-recapture chapter."""

from collections.abc import Iterator
from typing import Literal

import pandas as pd
from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.estimators.weeks import Weekday
from reportkit.problems import Problem
from reportkit.records.matrix import MARKS, NOT_RECOVERED, UNMARKED
from reportkit.records.schema import problems_at
from reportkit.records.settings import ChapterSettings
from reportkit.records.sources import Cells
from reportkit.records.store import Records
from reportkit.records.tables.tags.mark_recapture import tag_key
from reportkit.subjects.common.checks import own_rows

# A stratum of this many fish that are all recaptures is more likely a total or a percentage.
_IMPLAUSIBLE = 30


class Settings(ChapterSettings):
    species: str = Field(min_length=1, description="The species, as in the tables.")
    life_stage: str = Field(
        "adult",
        min_length=1,
        description="What was marked: adult, smolt, parr or any other. The estimate is recorded as "
        "escapement for adults, and otherwise as abundance.",
    )
    method: Literal["automatic", "chapman", "darroch"] = Field(
        "automatic", description="automatic: Chapman, unless the tests reject pooling."
    )
    by_class: bool = Field(True, description="Estimate each class in the column group separately.")
    limits: Literal["skewed", "normal"] = Field(
        "skewed",
        description="skewed confidence limits hold their coverage with few recaptures. normal: "
        "1.96 standard errors either side.",
    )
    pool_releases: list[Cells] | None = Field(
        None,
        description="Release strata to join for the Darroch estimate, as [[1, 2], [5, 6]]; [] "
        "joins none. With neither this nor pool_recoveries, neighbors are joined as needed.",
    )
    pool_recoveries: list[Cells] | None = Field(None, description="The same for recovery strata.")
    week_starts: Weekday = Field("monday", description="The first day of weekly strata.")
    tag_retention: float | None = Field(
        None,
        gt=0,
        le=1,
        description="The proportion of marked fish that kept their mark, if known from another "
        "study. By default it is estimated from any double tags.",
    )
    secondary_mark: bool | None = Field(
        None,
        description="Whether every tagged fish also had a permanent mark by which it was "
        "recognized, so that tag loss needs no adjustment.",
    )

    @property
    def quantity(self) -> str:
        return "escapement" if self.life_stage.lower() in ("adult", "adults") else "abundance"


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    names = ("mark_totals", "marked_fish", "examined_fish", "mark_matrix")
    totals, marked, examined, cells = (own_rows(records, name, settings) for name in names)
    for rows, others in ((totals, (marked, examined, cells)), (cells, (marked, examined))):
        yield from problems_at(
            rows[rows["site"].isin(pd.concat(others)["site"])].drop_duplicates("site"),
            "site",
            "{site} is in another mark-recapture table too, so its fish would count twice. Give "
            "totals, fish or a matrix, but only one of them.",
        )
    for rows, other, name in (
        (marked, examined, "examined_fish"),
        (examined, marked, "marked_fish"),
    ):
        yield from problems_at(
            rows[~rows["site"].isin(other["site"])].drop_duplicates("site"),
            "site",
            f"{{site}} has no rows in {name}. Add them, or correct the name.",
        )
        yield from _strata_given(rows)
    yield from _tags_used_once(marked)
    yield from problems_at(
        totals[totals.duplicated(["site", "group"])],
        "group",
        "An earlier row has the same site and class. Add the two together, or say which season or "
        "class each is of.",
    )
    yield from _matrix_is_whole(cells)


def _strata_given(rows: pd.DataFrame) -> Iterator[Problem]:
    named, dated = rows["stratum"] != "", rows["date"].notna()
    by_name, by_date = (rows["site"].isin(rows["site"][given]) for given in (named, dated))
    for column, lacking in (("stratum", by_name & ~named), ("date", ~by_name & by_date & ~dated)):
        message = (
            f"Other rows have a {column}, so this fish falls in no stratum. Enter its {column}."
        )
        yield from problems_at(rows[lacking].head(5), column, message)


def _tags_used_once(marked: pd.DataFrame) -> Iterator[Problem]:
    tags = pd.concat(
        [marked.assign(key=tag_key(marked[c]), at=marked.index) for c in ("tag", "second_tag")]
    )
    tags = tags[tags["key"] != ""].drop_duplicates(["at", "key"])
    yield from problems_at(
        tags[tags.duplicated(["site", "key"])].head(10),
        "tag",
        "Tag {key} is on another row too. Correct the number or, if the fish was caught again at "
        "the marking site, delete the later row.",
    )


def _matrix_is_whole(cells: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        cells[cells.duplicated(["site", "group", "release", "recovery"])].head(5),
        "release",
        "Release {release} and recovery {recovery} are on an earlier row too. Give each cell once.",
    )
    for _, rows in cells.groupby(["site", "group"]):
        if not (rows["release"] == UNMARKED).any():
            message = (
                f"The matrix has no '{UNMARKED}' row. Add the unmarked fish examined in each "
                "recovery stratum."
            )
            yield from problems_at(rows.head(1), "release", message)
        else:
            yield from _rows_add_up(rows[rows["release"] != UNMARKED])
            yield from _columns_are_strata(rows[~rows["recovery"].isin([NOT_RECOVERED, MARKS])])


def _rows_add_up(marked: pd.DataFrame) -> Iterator[Problem]:
    for _, rows in marked.groupby("release"):
        counts = rows.set_index("recovery")["count"]
        stated, unseen = counts.get(MARKS), counts.get(NOT_RECOVERED)
        found = counts.drop([MARKS, NOT_RECOVERED], errors="ignore").sum()
        if stated is None and unseen is None:
            message = f"Release {{release}} has no '{MARKS}' or '{NOT_RECOVERED}'. Add one of them."
        elif stated is not None and (found > stated or unseen not in (None, stated - found)):
            message = (
                f"Release {{release}} has {stated} marks, but its other cells add to "
                f"{found + (unseen or 0)}. Correct a count."
            )
        elif found >= _IMPLAUSIBLE and not (stated - found if unseen is None else unseen):
            message = (
                "Every fish of '{release}' was recovered. If it is not a release stratum, "
                "delete the row."
            )
        else:
            continue
        yield from problems_at(rows.head(1), "release", message)


def _columns_are_strata(seen: pd.DataFrame) -> Iterator[Problem]:
    for _, rows in seen.groupby("recovery"):
        if (
            rows["count"].sum() >= _IMPLAUSIBLE
            and not rows["count"][rows["release"] == UNMARKED].any()
        ):
            message = (
                "No fish of '{recovery}' was unmarked. Enter them or, if it is not a recovery "
                "stratum, delete the column."
            )
            yield from problems_at(rows.head(1), "recovery", message)


KIND = Kind(
    help="Abundance of any species from two samples, by Chapman's or Darroch's method.",
    settings=Settings,
    needs=(("mark_totals",), ("marked_fish", "examined_fish"), ("mark_matrix",)),
    optional=("history", "spawners"),
    check=check,
    season_start="03-01",
    season_named_for="start",
)
