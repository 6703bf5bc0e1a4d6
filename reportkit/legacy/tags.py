"""The shapes that 0.2.0's marine_survival notebook expects."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.combine import Quantity, total
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.tags import tag_survival
from reportkit.subjects.tags.broods import brood_table, recoveries_by_fishery, with_weir_returns

MARINE_SURVIVAL = Formula("M = (F+E)/G", M="marine survival", G="the adjusted tag group")


@dataclass(frozen=True)
class Recoveries:
    tags: float
    fish: Estimate


def survival(seen: Recoveries, group: Quantity) -> Estimate:
    return tag_survival.survival_rate(seen.fish, group, seen.tags)


def marine_survival(harvested: Recoveries, escaped: Recoveries, group: Quantity) -> Estimate:
    run = total([harvested.fish, escaped.fish])
    return tag_survival.survival_rate(run, group, harvested.tags + escaped.tags)


def harvest_rate(harvested: Recoveries, escaped: Recoveries) -> Estimate:
    return tag_survival.harvest_rate(harvested.fish, escaped.fish, harvested.tags + escaped.tags)


@dataclass
class Brood:
    """A row of today's table of broods."""

    row: dict[Any, Any]
    rates: dict[str, Estimate] = field(default_factory=dict)

    def __post_init__(self) -> None:
        row = self.row
        self.site, self.name, self.releases = row["site"], row["brood"], row["releases"]
        self.cautions, self.is_total = row["flags"], row["group"] == "total"
        self.about = {"site": row["site"], "group": row["group"]}
        self.at_weir = row["weir"][0] if row["weir"] and row["brood"] != "All" else {}

    def record_tags(self, chapter: Chapter, fate: str) -> Recoveries:
        rows = self.row[fate]
        fish = tag_survival.expanded_tags(rows)
        if fate == "escapement":
            fish = with_weir_returns(fish, self.row["weir"])
        recorded = chapter.record(fish, f"tagged_{fate}", rows=rows, **self.about)
        return Recoveries(self.row[f"{fate}_tags"], recorded)

    def by_fishery(self) -> pd.DataFrame:
        return recoveries_by_fishery(pd.DataFrame([self.row]))


def broods_of(
    chapter: Chapter, releases: pd.DataFrame, recoveries: pd.DataFrame, returns_from: str
) -> list[Brood]:
    table = brood_table(chapter, releases, recoveries, returns_from)
    return [Brood(row) for row in table.to_dict("records")]
