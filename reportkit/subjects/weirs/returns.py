"""Survival to return at a weir, and the spawners that it gives in creeks without one."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.estimators.combine import product, ratio
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.records.tables.weirs.adults import PASSED
from reportkit.subjects.common.counts import counted, part_of
from reportkit.subjects.weirs.classes import classes_at
from reportkit.subjects.weirs.fish import AGES, net_count, of_class

# Coho jacks come back in the fall of the year they left, and adults a year later.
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
_GROUP_COLUMNS = [
    *("site", "group", "brood_year", "tag", "tagged", "tag_retention", "tagging_survival"),
    *("tags_seen", "expansion", "year", "releases", "scanned", "row_id"),
]


def return_year(weir: Any, year: int) -> int:
    """The year of the fall in which a coho run came back, though it may last into the next."""
    rows = weir.fish[(weir.fish["count"] > 0) & weir.fish["date"].notna()]
    middle = rows["date"].repeat(rows["count"].astype(int)).median()
    return (middle - pd.Timedelta(days=120)).year if len(rows) else year


def tag_group(groups: pd.DataFrame, site: str, year: int) -> pd.DataFrame:
    """The releases of one year. Of two kinds of tag, the one put in more fish is used."""
    rows = groups[((groups["site"] == site) | (site == "")) & (groups["release_year"] == year)]
    return rows[rows["tag"] == rows.groupby("tag")["tagged"].sum().idxmax()] if len(rows) else rows


def tagged(rows: pd.DataFrame, releases: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["tag"].isin([releases["tag"].iloc[0], "both"])]


def tags_seen(
    chapter: Chapter, releases: pd.DataFrame, unclipped: pd.DataFrame, age: str
) -> tuple[Estimate, list[pd.DataFrame]]:
    """Tags of the group among the unclipped fish of its age class, and the rows that say so."""
    detected, column = tagged(unclipped, releases), f"returned_{age}"
    if releases[column].isna().all():
        return net_count(detected), [detected]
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


def _scanned(weir: Any, here: dict[Any, Any], age: str) -> tuple[pd.DataFrame, Estimate]:
    """The unclipped fish of an age class that were examined for tags, and that class's return."""
    fin = "unclipped" if (weir.fish["adipose"] != "").any() else "all"
    rows = of_class(weir.fish, age, fin)
    if (weir.fish["tag"] != "").any():
        rows = rows[rows["tag"] != ""]
    return rows, here[age, fin]["return"]


def per_fish(run: Estimate, scanned: pd.DataFrame) -> Estimate:
    fish = net_count(scanned)
    if run.value == fish.value and not run.variance:
        return Estimate(1, 0, name="Every fish was examined", inputs=(run,))
    if not fish.value:
        return Estimate.not_estimable("no unclipped fish of this age were examined for tags")
    return ratio(run, fish, name="Fish in the return for each one examined")


def tag_groups(chapter: Chapter, sites: pd.DataFrame, classes: pd.DataFrame) -> pd.DataFrame:
    """The tagged smolts that came back as each site's adults and jacks, and the tags seen."""
    groups, lines = chapter.read("tag_groups", optional=True), []
    if len(groups) and "coho" not in chapter.settings.species:
        chapter.warn("tag_groups is not used here: only coho return at a fixed time after release.")
        groups = groups.iloc[:0]
    for weir in sites.itertuples() if len(groups) else ():
        here, year = classes_at(classes, weir.site), return_year(weir, chapter.year)
        if year != chapter.year:
            chapter.warn(
                f"The run at {weir.site or 'the weir'} came back in the fall of {year}, not "
                f"{chapter.year}, so its tags are matched to releases of {year - 1} and {year}."
            )
        for age in AGES:
            releases = tag_group(groups, weir.site, year - YEARS_AT_SEA[age])
            if releases.empty:
                continue
            if (age, "all") not in here or not (
                (weir.fish["tag"] != "").any() or releases[f"returned_{age}"].notna().any()
            ):
                chapter.warn(
                    f"tag_groups is not used at {weir.site or 'the weir'}: weir_adults must give "
                    "the sex and tag of the fish examined."
                )
                break
            scanned, run = _scanned(weir, here, age)
            tags, rows = tags_seen(chapter, releases, scanned, age)
            marked = releases["tagged"].sum()
            kept = releases["tagged"] * releases["retention"]
            about = [
                weir.site,
                age,
                releases["brood_year"].max(),
                TAG_NAMES[releases["tag"].iloc[0]],
            ]
            rates = [
                kept.sum() / marked if marked else 1,
                (kept * releases["tagging_survival"]).sum() / kept.sum() if kept.any() else 1,
            ]
            lines.append(
                [
                    *about,
                    counted(releases, "tagged"),
                    *rates,
                    tags,
                    per_fish(run, scanned),
                    year,
                    releases,
                    scanned,
                    [releases, rows],
                ]
            )
    return pd.DataFrame(lines, columns=_GROUP_COLUMNS)


def tagged_return(line: Any) -> Estimate:
    if line.expansion.value == 1 and not line.expansion.variance:
        return line.tags_seen.replace(steps=(), inputs=(line.tags_seen, line.expansion))
    return product(line.survival_to_return, line.adjusted_tag_group)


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
