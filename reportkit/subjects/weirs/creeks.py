"""Spawners in creeks without an adult weir, from survival to return at one nearby."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import slug
from reportkit.estimators.combine import ratio, total
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.weirs import carry_over
from reportkit.subjects.common.counts import with_flags
from reportkit.subjects.weirs.fish import AGES
from reportkit.subjects.weirs.returns import YEARS_AT_SEA, per_fish, return_year

_CREEK_COLUMNS = [
    *("site", "weir", "kind", "smolts", "seen", "natural_per_fish", "all_per_fish"),
    *("tag_group", "pooled_share", "combined"),
]


def smolts_of(chapter: Chapter, chapters: list[str], site: str, year: int) -> Estimate:
    """A creek's smolts: from another chapter, or else from the history table."""
    species = chapter.settings.species
    wanted = {"site": site, "species": species, "group": "total", "quantity": "abundance"}
    for name in chapters:
        found = chapter.series_of(name, back=1, **wanted)
        if len(found := found[found["year"] == year]):
            return found["estimate"].iloc[0]
    rows = chapter.read("history", site=site, year=year, group="total", optional=True)
    if rows.empty:
        return Estimate.not_estimable(f"there is no estimate of the smolts of {year} at {site}")
    row = rows.iloc[0]
    variance = (row["cv"] * row["abundance"]) ** 2 if pd.notna(row["cv"]) else row["variance"]
    entered = Estimate.entered(row["abundance"], variance, source="earlier results")
    return chapter.record(
        entered, "smolts", site=site, group=f"year {year}", label=f"Smolts, {year}", rows=rows
    )


def creeks_without_weirs(
    chapter: Chapter, sites: pd.DataFrame, origin: pd.DataFrame, groups: pd.DataFrame
) -> pd.DataFrame:
    """Each creek's smolts, beside the tag returns and strays at the weir that serves it."""
    lines = []
    for entry in chapter.settings.carry_over:
        weir = next(row for row in sites.itertuples() if slug(row.site) == slug(entry.weir))
        year = return_year(weir, chapter.year)
        at_weir = {
            line["kind"]: line for line in origin[origin["site"] == weir.site].to_dict("records")
        }
        pooled = (
            at_weir["total"]["natural_share"]
            if at_weir and entry.natural_share == "pooled"
            else None
        )
        rates = {age: _rates(weir, age, groups, at_weir, pooled) for age in AGES}
        smolts = {
            creek: {
                age: smolts_of(chapter, chapter.settings.smolts_from, creek, year - back)
                for age, back in YEARS_AT_SEA.items()
            }
            for creek in entry.creeks
        }
        if entry.name:
            smolts[entry.name] = {
                age: carry_over.pooled_smolts([each[age] for each in smolts.values()])
                for age in AGES
            }
        lines += [
            [creek, weir.site, age, each[age], *rates[age], pooled, creek == entry.name]
            for creek, each in smolts.items()
            for age in AGES
        ]
    return pd.DataFrame(lines, columns=_CREEK_COLUMNS)


def _rates(
    weir: Any, age: str, groups: pd.DataFrame, origin: dict[str, Any], pooled: Estimate | None
) -> list[Estimate]:
    """The share of tags seen, its expansions to natural-origin and to all fish, and the group."""
    found = groups[(groups["site"] == weir.site) & (groups["group"] == age)]
    if found.empty:
        untagged = Estimate.not_estimable(f"{weir.site} has no tag group that returned as {age}")
        return [untagged, Estimate(1, 0), Estimate(1, 0), untagged]
    tags, natural_share = found.iloc[0], pooled or origin[age]["natural_share"]
    everything = tags["expansion"]
    if weir.partial and natural_share.value is not None:
        # Dividing by the natural share cancels the natural-origin estimate, so it is not in here.
        everything = per_fish(origin[age]["return"], tags["scanned"])
    elif origin[age]["return"].value or pooled:
        everything = ratio(everything, natural_share)
    return [tags["seen"], tags["expansion"], everything, tags["adjusted_tag_group"]]


def creek_totals(creeks: pd.DataFrame, limits: str = "symmetric") -> pd.DataFrame:
    """Add each creek's total to its adults and jacks. Limits are skewed if no tag came back."""
    lines = []
    for _, rows in creeks.groupby("site", sort=False):
        ages, steps = rows.to_dict("records"), []
        for line in ages:
            steps.append(
                carry_over.per_tag(line["smolts"], line["all_per_fish"], line["tag_group"])
            )
            if limits == "skewed" or not line["escapement"].value:
                line["escapement"] = carry_over.skewed(line["escapement"], steps[-1])
        parts = {line["kind"]: line["escapement"] for line in ages}
        natural, pooled = total(rows["natural_escapement"]), ages[0]["pooled_share"]
        # One share divides both age classes, so its error enters their sum once.
        both = ratio(natural, pooled) if isinstance(pooled, Estimate) else total(parts.values())
        both = with_flags(both.replace(method=carry_over.METHOD), parts)
        if limits == "skewed" or not all(each.value for each in parts.values()):
            both = carry_over.skewed(both, max(steps))
        whole = {"kind": "total", "smolts": None, "natural_escapement": natural, "escapement": both}
        lines += [*ages, ages[0] | whole]
    table = pd.DataFrame(lines, columns=creeks.columns)
    table["group"] = [
        f"combined {kind}" if summed else kind
        for kind, summed in zip(table["kind"], table["combined"], strict=True)
    ]
    return table
