"""Smolts at a full weir: the count, those missed, what became of them and their length."""

from dataclasses import replace
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized, species_name
from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import ratio, total
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.weirs.passage import TIMING, Days, Fill
from reportkit.subjects.common.counts import by_site, counted, part_of, tally
from reportkit.subjects.weirs.days import periods_of, with_days
from reportkit.subjects.weirs.fish import prepared, real

MISSED = {
    "before": "Smolts before trapping",
    "outages": "Smolts during outages",
    "after": "Smolts after trapping",
    "before and after": "Smolts before and after trapping",
}


def entered_migrants(rows: pd.DataFrame) -> dict[str, Estimate]:
    """The rows of outside_trapping for one site and species, by period."""
    return {row.period: Estimate.entered(row.migrants, row.variance) for row in rows.itertuples()}


def read_smolts(chapter: Chapter) -> pd.DataFrame:
    """The chapter's rows of `weir_catch`, of every life stage."""
    return prepared(chapter.read("weir_catch"), chapter.settings.site)


def smolts_by_site(chapter: Chapter, catch: pd.DataFrame) -> pd.DataFrame:
    """A row for each weir: the smolts counted, the days fished, and how the rest are estimated."""
    operation = chapter.read("weir_operation", optional=True)
    outside = chapter.read("outside_trapping", optional=True)
    lines = []
    for site, rows in by_site(chapter, catch[catch["life_stage"] == "smolt"]).items():
        periods, ends = periods_of(operation, rows, "smolt"), outside[outside["site"] == site]
        line = {"site": site, "group": "total", "catch": counted(real(rows)), "fish": real(rows)}
        line = with_days(chapter, line | {"entered_ends": entered_migrants(ends)}, rows, periods)
        if len(ends):
            line["days"] = _season_only(line["days"])
        modeled = TIMING if line["days"].model_years is not None else ""
        line["method"] = chapter.settings.missed_passage or modeled
        line["row_id"] = [rows, periods, ends, line["curves"] if line["method"] == TIMING else None]
        if not (modeled or len(ends) or (line["days"].dated and len(periods))):
            line["catch"] = line["catch"].flagged(
                "A minimum if smolts passed outside the days recorded."
            )
        lines.append(line)
    return pd.DataFrame(lines)


def _season_only(days: Days) -> Days:
    inside = days.period("outages")
    entered = None if days.entered is None else days.entered[inside]
    kept = {"counts": days.counts[inside], "counted": days.counted[inside], "entered": entered}
    return replace(days, dates=days.dates[inside], model_years=None, **kept)


@by_row
def add_entered_ends(fill: Fill, ends: dict[str, Estimate]) -> Fill:
    """Add the smolts before and after trapping, where they were estimated elsewhere."""
    if not ends:
        return fill
    flags = [flag for part in ends.values() for flag in part.flags]
    missed = total([fill.missed, *ends.values()], method="entered estimates").flagged(*flags)
    if fill.missed.value:
        missed = missed.replace(method=f"{fill.missed.method} and entered estimates")
    return Fill(missed, fill.daily, {**fill.periods, **ends})


def record_catch(chapter: Chapter, catch: pd.DataFrame, sites: pd.DataFrame) -> None:
    """Record each weir's count and that of any second trap, and account for every fish."""
    chapter.record_columns(sites, "catch", rows=sites["fish"])
    smolt = catch["life_stage"] == "smolt"
    left_out = {
        "other life stages": catch[~smolt],
        "earlier estimates for days not fished": catch[smolt & catch["estimated"]],
    }
    used, caption = sites.set_index("site")["catch"], "Reconciliation of the weir catch."
    chapter.reconcile("catch", catch, used=used, left_out=left_out, caption=caption)
    sites["other_traps"] = [
        _other_traps(chapter, weir.site, weir.fish) for weir in sites.itertuples()
    ]


def _other_traps(chapter: Chapter, site: str, rows: pd.DataFrame) -> list[dict[str, Any]]:
    traps, lines = rows.groupby("trap")["count"].sum(), []
    if not traps.any():
        return []
    main = rows["trap"] == traps.idxmax()
    for trap, caught in rows[~main].groupby("trap"):
        about: dict[str, Any] = {"site": site, "group": f"{trap} trap"}
        fish = tally(chapter, caught, "catch", **about)
        part = part_of(fish, counted(rows[main]))
        chapter.record(part, "share_of_main_catch", unit="proportion", rows=rows[main], **about)
        lines.append({"trap": trap, "fish": fish})
    return lines


def record_production(chapter: Chapter, sites: pd.DataFrame) -> None:
    """Record production, the smolts missed in each period, and each part's share."""
    label = f"{species_name(chapter.settings.species, capital=True)} smolt production"
    chapter.record_columns(sites, "abundance", headline=True, label=label)
    parts, shares = [], []
    for weir in sites.itertuples():
        about = {"site": weir.site, "rows": weir.row_id}
        missed = {
            period: chapter.record(
                part, "missed_migrants", group=period, label=MISSED[period], **about
            )
            for period, part in weir.fill.periods.items()
        }
        recorded = {
            name: chapter.record(
                part_of(part, weir.abundance),
                "share_of_production",
                group=name,
                unit="proportion",
                **about,
            )
            for name, part in {"counted": weir.catch, **missed}.items()
        }
        parts.append(missed)
        shares.append(recorded["counted"])
    sites["missed_by_period"], sites["share_counted"] = parts, shares


def parent_brood(chapter: Chapter, sites: pd.DataFrame, smolt_age: int) -> pd.DataFrame:
    """The spawners and females from which each weir's smolts came, where they are known."""
    brood = chapter.year - smolt_age
    rows = chapter.read("spawners", brood_year=brood, stock="total", optional=True)
    rows = rows[rows["females"] > 0].rename(columns={"escapement": "parents"})
    columns = ["site", "brood_year", "parents", "females", "row_id"]
    return rows[columns].merge(sites[["site", "abundance"]], on="site")


@by_row
def smolts_per_female(smolts: Estimate, females: float) -> Estimate:
    """Production over the females that spawned it, which are taken as counted exactly."""
    limits = smolts.limits and tuple(limit and limit / females for limit in smolts.limits)
    return ratio(smolts, females, limits=limits, bounds=((smolts.bounds[0] or 0) / females, None))


def record_fates(
    chapter: Chapter, smolts: pd.DataFrame, missed: list[Result], production: Result
) -> tuple[list[dict[str, Any]], dict[str, dict[str, Any]]]:
    """The lines of a table of tagged, untagged and dead smolts, and its subtotals by name."""

    def line(heading: str, count: Estimate, rows: Any = None, subtotal: bool = False) -> dict:
        about: dict[str, Any] = {"site": production.site, "group": heading}
        fish = chapter.record(count, "smolts", rows=rows, **about)
        part = part_of(fish, production)
        part = chapter.record(part, "share_of_production", unit="proportion", format=".2%", **about)
        return {"heading": capitalized(heading), "fish": fish, "share": part, "subtotal": subtotal}

    lines, subtotals = [], {}
    fates = smolts["disposition"].replace("", "untagged")
    for fate in ("tagged", "untagged", "died"):
        rows = smolts[fates == fate]
        details = rows.groupby(rows["detail"].replace("", "no detail"), sort=False)
        parts = [line(f"{fate}: {detail}", counted(each), each) for detail, each in details]
        if fate == "untagged" and missed:
            parts.append(line("untagged: estimated while the weir was out", total(missed)))
        subtotals[fate] = line(f"all {fate}", total(part["fish"] for part in parts), subtotal=True)
        lines += [*parts, subtotals[fate]]
    return lines, subtotals


def record_tagging(chapter: Chapter, sites: pd.DataFrame) -> pd.DataFrame:
    """Record the smolts tagged, untagged and dead at each weir that tags, and give the table."""
    lines = []
    for weir in sites.itertuples():
        if (weir.fish["disposition"] != "").any() and weir.catch.value:
            missed = list(weir.missed_by_period.values())
            fates, _ = record_fates(chapter, weir.fish, missed, weir.abundance)
            lines += [{"site": weir.site, **line} for line in fates]
    return pd.DataFrame(lines, columns=["site", "heading", "fish", "share", "subtotal"])


def record_other_catch(chapter: Chapter, catch: pd.DataFrame) -> list[dict[str, Any]]:
    """A line for each species and life stage, with the count at each site."""
    lines = []
    for (species, stage), rows in catch.groupby(["species", "life_stage"]):
        about = {"species": species, "group": stage}
        line: dict[Any, Any] = {"species": species, "stage": capitalized(stage)}
        for site, caught in rows.groupby("site"):
            line["at", site] = tally(chapter, caught, "catch", site=site, **about)
        lines.append(line)
    return lines


def record_other_migrants(chapter: Chapter) -> list[dict[str, Any]]:
    """Record the whole catch by species and life stage, if it held more than these smolts."""
    catch = real(prepared(chapter.read("weir_catch", species=None), chapter.settings.site))
    if len(catch[["species", "life_stage"]].drop_duplicates()) < 2:
        return []
    return record_other_catch(chapter, catch)
