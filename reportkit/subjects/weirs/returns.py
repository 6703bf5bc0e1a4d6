"""What survival to return needs: the tag group of an age class, and each creek's smolts."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.records.tables.weirs.adults import PASSED
from reportkit.subjects.common.counts import counted, part_of
from reportkit.subjects.weirs.weir import fish

# Coho jacks come back in the autumn of the year they left, and adults a year later.
YEARS_AT_SEA = {"adults": 1, "jacks": 0}
TAG_NAMES = {"cwt": "Coded-wire", "pit": "PIT"}
UNTAGGED = Formula(
    "U = sum(u_i + T_i*(1-r_i))",
    U="smolts without a tag",
    u_i="smolts that left untagged",
    T_i="smolts tagged",
    r_i="the share that keep their tag",
)
INCIDENCE = Formula(
    "p = G/(G+U)", p="the tagged share", G="the adjusted tag group", U="smolts without a tag"
)


def tag_group(groups: pd.DataFrame, site: str, year: int) -> pd.DataFrame:
    """The releases of one year. Of two kinds of tag, the one put in more fish is used."""
    rows = groups[(groups["site"] == site) & (groups["release_year"] == year)]
    return rows[rows["tag"] == rows.groupby("tag")["tagged"].sum().idxmax()] if len(rows) else rows


def tagged(rows: pd.DataFrame, releases: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["tag"].isin([releases["tag"].iloc[0], "both"])]


def tags_seen(
    chapter: Chapter, releases: pd.DataFrame, unclipped: pd.DataFrame, age: str
) -> tuple[Estimate, list[pd.DataFrame]]:
    """Tags of the group among the unclipped fish of its age class, and the rows that say so."""
    detected, column = tagged(unclipped, releases), f"returned_{age}"
    if releases[column].isna().all():
        return counted(detected), [detected]
    if len(blank := releases[releases[column].isna()]):
        message = "Other releases of this year have a number here. Enter this one's, even if 0."
        chapter.refuse(blank, column, message)
    given, found = counted(releases, column), detected["count"].sum()
    if given.value != found:
        given = given.flagged(
            f"The weir's records have {found:g} tagged fish of this age; "
            f"the tag group is credited with {given.value:g}."
        )
    return given, [releases, detected]


def record_tag_incidence(
    chapter: Chapter, releases: pd.DataFrame, adjusted: Result, unclipped: pd.DataFrame
) -> dict[str, Any]:
    """The tagged share of a brood when it left and when it came back."""
    about: dict[str, Any] = {"site": adjusted.site, "group": adjusted.group}
    step = UNTAGGED(
        u_i=releases["untagged"].fillna(0), T_i=releases["tagged"], r_i=releases["retention"]
    )
    untagged = Estimate.of(step, method="adjusted for tag loss")
    untagged = chapter.record(untagged, "untagged_smolts", rows=releases, **about)
    left = Estimate.of(INCIDENCE(G=adjusted, U=untagged), method="share", bounds=PROPORTION)
    passed = unclipped[unclipped["disposition"] == PASSED]
    back = part_of(counted(tagged(passed, releases)), counted(passed))
    about["unit"] = "proportion"
    return {
        "untagged": untagged,
        "left": chapter.record(left, "tagged_share_of_smolts", **about),
        "back": chapter.record(back, "tagged_share_of_spawners", rows=passed, **about),
    }


def smolts_of(chapter: Chapter, chapters: list[str], site: str, year: int) -> Estimate:
    """A creek's smolts: this season's from another chapter, or else from the history table."""
    species = chapter.settings.species
    wanted = {"site": site, "species": species, "group": "total", "quantity": "abundance"}
    for name in chapters if year == chapter.season else ():
        if found := chapter.results_of(name, **wanted):
            return found[0]
    rows = chapter.read("history", site=site, year=year, group="total", optional=True)
    if rows.empty:
        return Estimate.not_estimable(f"there is no estimate of the smolts of {year} at {site}")
    row = rows.iloc[0]
    variance = (row["cv"] * row["abundance"]) ** 2 if pd.notna(row["cv"]) else row["variance"]
    carried = Estimate.entered(row["abundance"], variance, source="earlier results")
    return chapter.record(carried, "smolts", site=site, group=f"year {year}", rows=rows)


def unclipped_at(adults: pd.DataFrame, site: str, age: str) -> pd.DataFrame:
    return fish(adults[adults["site"] == site], age, "unclipped")
