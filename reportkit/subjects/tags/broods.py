"""The releases and recoveries of each brood of tagged fish, and of a site's broods together."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized
from reportkit.estimators.combine import total
from reportkit.estimators.tags.tag_survival import Recoveries

Results = dict[str, Result]


@dataclass
class Brood:
    """`weir` has the escapement chapter's results for each of these broods that it counted.

    The notebook fills in the fields from `size` on.
    """

    site: str
    name: str
    is_total: bool
    releases: pd.DataFrame
    recoveries: pd.DataFrame
    weir: list[Results]
    cautions: list[str]
    size: Result = field(init=False, repr=False)
    harvested: Recoveries = field(init=False, repr=False)
    escaped: Recoveries = field(init=False, repr=False)
    rates: Results = field(default_factory=dict)

    @property
    def about(self) -> dict[str, Any]:
        return {"site": self.site, "group": "total" if self.is_total else f"brood {self.name}"}

    @property
    def at_weir(self) -> Results:
        """Results that the escapement chapter already has for exactly these releases."""
        return self.weir[0] if self.weir and self.releases["brood_year"].nunique() == 1 else {}

    def record_tags(self, chapter: Chapter, fate: str) -> Recoveries:
        rows = self.recoveries[self.recoveries["fate"] == fate]
        found = Recoveries.of(rows["tags"], rows["fish"])
        fish = found.fish
        if fate == "escapement" and self.weir:
            seen = [each["tags_seen"].value or 0 for each in self.weir]
            back = [each["tagged_return"] for each in self.weir]
            found = Recoveries.of(
                [*rows["tags"], *seen], [*rows["fish"], *(each.value or 0 for each in back)]
            )
            fish = total([*back, *[fish] * bool(len(rows))])
        return found.quoting(chapter.record(fish, f"tagged_{fate}", rows=rows, **self.about))

    def by_fishery(self) -> list[dict[str, Any]]:
        lines = [
            {
                "fate": capitalized(fate),
                "fishery": fishery,
                "tags": rows["count"].sum(skipna=False),
                "fish": rows["fish"].sum(),
            }
            for (fate, fishery), rows in self.recoveries.groupby(["fate", "fishery"])
        ]
        for each in self.weir:
            counts = {"tags": each["tags_seen"], "fish": each["tagged_return"]}
            lines.append({"fate": "Escapement", "fishery": "Weir", **counts})
        return sorted(lines, key=lambda line: line["fate"] != "Harvest")


def broods_of(
    chapter: Chapter, releases: pd.DataFrame, recoveries: pd.DataFrame, returns_from: str
) -> list[Brood]:
    """Each site's broods, from the first with a recovery to the last, and then their total.

    A brood between them that has no recovery stays in: leaving it out would raise survival.
    """
    complete = _last_complete_brood(recoveries)
    broods = []
    for site, found in recoveries.groupby("site"):
        weir = _at_weir(chapter, returns_from, site)
        seen = [*found["brood_year"].unique(), *weir]
        first, last = min(seen), max(seen)
        released = releases[
            (releases["site"] == site) & releases["brood_year"].between(first, last)
        ]
        years = sorted(set(released["brood_year"]))
        for year, results in weir.items():
            if results["tagged"].value != released["tagged"][released["brood_year"] == year].sum():
                chapter.refuse_setting(
                    "returns_from",
                    f"'{returns_from}' follows other releases of the {year} brood at {site} than "
                    "this chapter. Remove this setting, and put the escapement in tag_recoveries.",
                )
        counted = found["brood_year"].isin(weir) & (found["fate"] == "escapement")
        if counted.any():
            chapter.warn(
                f"{counted.sum()} rows of escapement at {site} are left out, because "
                f"'{returns_from}' counts that brood at the weir."
            )
        for span in [*([year] for year in years if len(years) > 1), years]:
            rows = found[found["brood_year"].isin(span) & ~counted]
            at_weir = [weir[year] for year in span if year in weir]
            flags = _cautions(rows, span[-1] > complete, exact=span is years)
            escaped = {*weir, *rows["brood_year"][rows["fate"] == "escapement"]}
            if set(rows["brood_year"]) - escaped:
                flags.append("A brood has no escapement recorded, so only its harvest is counted.")
            name = str(span[0]) if len(span) == 1 else "All"
            tagged = released[released["brood_year"].isin(span)]
            broods.append(Brood(site, name, span is years, tagged, rows, at_weir, flags))
    return broods


def _at_weir(chapter: Chapter, source: str, site: str) -> dict[int, Results]:
    wanted = {"site": site, "species": chapter.settings.species, "group": "adults"}
    results = {r.quantity: r for r in (chapter.results_of(source, **wanted) if source else ())}
    return {int(results["brood_year"].value or 0): results} if "brood_year" in results else {}


def _last_complete_brood(recoveries: pd.DataFrame) -> float:
    """The last brood to have reached every age that gives 1% of the tags; infinite if unknown."""
    ages = (recoveries["run_year"] - recoveries["brood_year"]).dropna()
    if ages.empty:
        return float("inf")
    shares = ages.value_counts(normalize=True)
    return float(recoveries["run_year"].max() - shares[shares >= 0.01].index.max())


def _cautions(rows: pd.DataFrame, incomplete: bool, *, exact: bool) -> list[str]:
    """Flags for the rates that rest on these recoveries. Without `exact`, broods share wording."""
    flags, tags = [], rows["tags"].sum()
    if unexpanded := rows["tags"][rows["unexpanded"]].sum():
        rough = "Most" if unexpanded > tags / 2 else "Some"
        how_many = f"{unexpanded:,.0f} of {tags:,.0f}" if exact else rough
        flags.append(f"{how_many} tags have no expansion for sampling and count as one fish each.")
    if rows["uncounted"].any():
        flags.append(
            "The number of tags behind an expanded total is not given, so the limits leave out "
            "the error of that expansion."
        )
    if incomplete:
        flags.append("Older fish of a recent brood are still to return.")
    return flags
