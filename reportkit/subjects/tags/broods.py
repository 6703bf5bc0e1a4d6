"""The releases and recoveries of each brood of tagged fish, and of a site's broods together."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Caution, Estimate
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.tags.limits import number_of
from reportkit.estimators.tags.tag_survival import expanded_tags
from reportkit.subjects.tags.cautions import with_few_recaptures
from reportkit.subjects.tags.seasons import add_broods_to_series

WeirResults = dict[str, Estimate]
AT_WEIR = "the brood's escapement was counted at the weir"
# A weakness that touches this much of a tag group or its recoveries could change a decision.
LARGE_SHARE = 0.1


def brood_table(
    chapter: Chapter, releases: pd.DataFrame, recoveries: pd.DataFrame, returns_from: str = ""
) -> pd.DataFrame:
    """A row for each site's broods, from the first with a recovery to the last, and their total.

    A brood between them that has no recovery stays in: leaving it out would raise survival. The
    cells of `releases`, `harvest` and `escapement` hold the brood's own rows, and those of `weir`
    the results of the chapter `returns_from`. A site's only brood is its total.
    """
    recoveries = recoveries[recoveries["left_out"] == ""]
    complete = _last_complete_brood(recoveries)
    lines = []
    for site, found in recoveries.groupby("site"):
        released = releases[releases["site"] == site]
        weir = _at_weir(chapter, returns_from, str(site), released)
        seen = [*found["brood_year"].unique(), *weir]
        released = released[released["brood_year"].between(min(seen), max(seen))]
        counted = found["brood_year"].isin(weir) & (found["fate"] == "escapement")
        if counted.any():
            chapter.warn(
                f"{counted.sum()} rows of escapement at {site} are left out, because "
                f"'{returns_from}' counts that brood at the weir."
            )
        years = sorted(set(released["brood_year"]))
        for span in [*([year] for year in years if len(years) > 1), years]:
            line = _line(
                released[released["brood_year"].isin(span)],
                found[found["brood_year"].isin(span) & ~counted],
                {year: weir[year] for year in span if year in weir},
                complete,
            )
            group = "total" if span is years else f"brood {span[0]}"
            brood = {"brood": str(span[0]), "brood_year": span[0]} if len(span) == 1 else {}
            lines.append(
                {"site": site, "brood": "All", "brood_year": None, "group": group} | brood | line
            )
    return pd.DataFrame(lines)


def _line(
    releases: pd.DataFrame, rows: pd.DataFrame, weir: dict[int, WeirResults], complete: float
) -> dict[str, Any]:
    harvest, escapement = (rows[rows["fate"] == fate] for fate in ("harvest", "escapement"))
    weir_tags = sum(number_of(each["tags_seen"]) for each in weir.values())
    return {
        "tagged": releases["tagged"].sum(),
        "harvest_tags": harvest["tags"].sum(),
        "escapement_tags": escapement["tags"].sum() + weir_tags,
        "tags": rows["tags"].sum() + weir_tags,
        "complete": releases["brood_year"].max() <= complete,
        "row_id": [*releases["row_id"], *rows["row_id"]],
        "releases": releases,
        "harvest": harvest,
        "escapement": escapement,
        "weir": list(weir.values()),
        "flags": list(_flags(releases, rows, set(weir), weir_tags, complete)),
    }


def _at_weir(
    chapter: Chapter, source: str, site: str, releases: pd.DataFrame
) -> dict[int, WeirResults]:
    """By brood year, the results of each season in which the chapter `source` counted its tags."""
    if not source:
        return {}
    found = chapter.series_of(source, site=site, species=chapter.settings.species, group="adults")
    broods = {}
    for _, rows in found.groupby("year"):
        results = dict(zip(rows["quantity"], rows["estimate"], strict=True))
        if "brood_year" not in results:
            continue
        year, now = int(number_of(results["brood_year"])), isinstance(results["tagged"], Result)
        same = results["tagged"].value == releases["tagged"][releases["brood_year"] == year].sum()
        if same and (now or results["tagged_return"].value is not None):
            broods[year] = results
        elif now:
            chapter.refuse_setting(
                "returns_from",
                f"'{source}' follows other releases of the {year} brood at {site} than this "
                "chapter. Remove this setting, and put the escapement in tag_recoveries.",
            )
        else:
            chapter.warn(f"'{source}' gives no usable return of the {year} brood at {site}.")
    return broods


def _last_complete_brood(recoveries: pd.DataFrame) -> float:
    """The last brood to have reached every age that gives 1% of the tags; infinite if unknown."""
    ages = (recoveries["run_year"] - recoveries["brood_year"]).dropna()
    if ages.empty:
        return float("inf")
    shares = ages.value_counts(normalize=True)
    return float(recoveries["run_year"].max() - shares[shares >= 0.01].index.max())


def _flags(
    releases: pd.DataFrame, rows: pd.DataFrame, at_weir: set[int], weir_tags: float, complete: float
) -> Iterator[str]:
    """For the rates that rest on these rows. Broods share the wording, so it is printed once."""

    def weighed(share: float, words: str) -> str:
        return Caution(words) if share >= LARGE_SHARE else words

    tags = rows["tags"].sum() + weir_tags
    if unexpanded := rows["tags"][rows["unexpanded"]].sum():
        yield weighed(
            unexpanded / tags,
            "Some recoveries had no expansion for sampling and counted as one fish each, which "
            "biases survival low and can bias the harvest rate.",
        )
    if passing := rows["tags"][rows["pass_through"]].sum():
        yield weighed(
            passing / tags,
            "Recoveries from pass-through samples counted as one fish each; survival is too high "
            "if the same fish were also counted at their destination.",
        )
    if rows["uncounted"].any():
        yield (
            "The number of tags behind an expanded total was not reported, so the confidence "
            "interval omits the error of that expansion."
        )
    size, years = releases["tagged"], releases["brood_year"]
    if (years > complete).any():
        yield weighed(
            size[years > complete].sum() / max(size.sum(), 1),
            "Older fish of the latest broods were still to return, so their survival is too low.",
        )
    escaped = {*at_weir, *rows["brood_year"][rows["fate"] == "escapement"]}
    if unseen := set(rows["brood_year"]) - escaped:
        yield weighed(
            size[years.isin(unseen)].sum() / max(size.sum(), 1),
            "A brood had no escapement recorded, which biases its survival low and its harvest "
            "rate high.",
        )


@by_row
def with_weir_returns(escaped: Estimate, weir: list[WeirResults]) -> Estimate:
    """The tagged escapement, with the tagged return of each brood that a weir counted."""
    parts = []
    for each in weir:
        fish, tags = each["tagged_return"], number_of(each["tags_seen"])
        # Where the weir saw only some of the run, its tags are a sample like any other.
        sampled = expanded_tags({"tags": [tags], "fish": [number_of(fish) if tags else 0]})
        if fish.value is not None and (sampled.variance or 0) > (fish.variance or 0):
            parts.append(sampled.replace(inputs=(fish,), name="tagged return to the weir"))
        else:
            parts.append(fish if fish.variance is not None else fish.replace(variance=0))
    return total([*parts, escaped] if escaped.value else parts) if parts else escaped


@by_row
def as_at_weir(survival: Estimate, weir: list[WeirResults], brood: str) -> Estimate:
    """A brood's survival to return as the weir's chapter gave it, so that the report has one."""
    return weir[0].get("survival_to_return", survival) if weir and brood != "All" else survival


def record_rates(chapter: Chapter, broods: pd.DataFrame) -> None:
    """Record each brood's harvest rate and survival, with the cautions that its recoveries need."""
    headline = broods["group"] == "total"
    where = broods["group"].map({"total": ""}).fillna("from a brood")
    for quantity in ("harvest_rate", "escapement_rate", "survival_to_return", "marine_survival"):
        principal = quantity in ("harvest_rate", "marine_survival")
        if principal:
            broods[quantity] = _flagged(broods[quantity], broods["flags"], broods["tags"], where)
        elif quantity == "survival_to_return":
            broods[quantity] = _noted(broods[quantity], broods["flags"])
        chapter.record_columns(
            broods,
            quantity,
            unit="proportion",
            format=".2%" if "survival" in quantity else ".1%",
            headline=headline & principal,
        )
    single = broods[broods["brood"] != "All"]
    for quantity in ("marine_survival", "harvest_rate"):
        add_broods_to_series(chapter, single[quantity], single["brood_year"])


@by_row
def _flagged(rate: Estimate, flags: list[str], tags: float, where: str) -> Estimate:
    rate = rate.flagged(*flags)
    if tags < FEW_RECAPTURES and where:
        return rate.with_caution("Fewer than seven tags were recovered from a brood.")
    return with_few_recaptures(rate, tags, where, "tag")


@by_row
def _noted(rate: Estimate, flags: list[str]) -> Estimate:
    return rate if isinstance(rate, Result) else rate.flagged(*map(str, flags))


def record_tag_accounts(
    chapter: Chapter, releases: pd.DataFrame, recoveries: pd.DataFrame, broods: pd.DataFrame
) -> None:
    """Reconcile the smolts tagged and the tags recovered, and record the recoveries left out."""
    totals = broods[broods["group"] == "total"]
    unused = releases[~releases["row_id"].isin(pd.concat(list(totals["releases"]))["row_id"])]
    chapter.reconcile(
        "smolts tagged",
        releases,
        used=totals["tagged"].sum(),
        left_out={"broods before the first recovery or after the last": unused},
        column="tagged",
    )
    left_out = dict(list(recoveries[recoveries["left_out"] != ""].groupby("left_out")))
    for reason, rows in left_out.items():
        about: Any = {"group": reason, "unit": "recoveries", "format": ",.0f", "rows": rows}
        chapter.record(len(rows), "recoveries_left_out", **about)
    at_weir = [
        (row.site, number_of(w["brood_year"])) for row in totals.itertuples() for w in row.weir
    ]
    counted = pd.MultiIndex.from_frame(recoveries[["site", "brood_year"]]).isin(at_weir)
    escaped = (recoveries["fate"] == "escapement") & (recoveries["left_out"] == "")
    weir_tags = sum(number_of(each["tags_seen"]) for weir in totals["weir"] for each in weir)
    chapter.reconcile(
        "tag recoveries",
        recoveries,
        used=totals["tags"].sum() - weir_tags,
        left_out=left_out | {AT_WEIR: recoveries[counted & escaped]},
        column="tags",
    )


def recoveries_by_fishery(broods: pd.DataFrame) -> pd.DataFrame:
    """The tags read and the tagged fish in each fishery or place, over all of a site's broods."""
    lines = []
    for whole in broods[broods["group"] == "total"].to_dict("records"):
        for fate in ("harvest", "escapement"):
            for fishery, rows in whole[fate].groupby("fishery"):
                tags = rows["count"].sum(skipna=False)
                lines.append((whole["site"], fate.capitalize(), fishery, tags, rows["fish"].sum()))
        if weir := whole["weir"]:
            tags, fish = (
                total(each[q] for each in weir).value for q in ("tags_seen", "tagged_return")
            )
            lines.append((whole["site"], "Escapement", "Weir", tags, fish))
    return pd.DataFrame(lines, columns=["site", "fate", "fishery", "tags", "fish"])
