"""Every species at the traps: fish handled, catch, production and length."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import species_name
from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import ratio, total
from reportkit.estimators.estimate import Estimate
from reportkit.records.names import name_key, word
from reportkit.records.trapping import HANDLED
from reportkit.subjects.common import smolt_lengths
from reportkit.subjects.common.counts import counted, counted_by, part_of
from reportkit.subjects.trap.catch.classes import origins

Pair = tuple[str, str]
_TOTALS = ("catch", "missed_catch", "hatchery", "tagged", "abundance")
_READINGS = ["water_temperature", "turbidity", "cone_rpm"]
# No river with salmon is this warm in °C, and no water is colder in °F.
_FREEZING_F = 32


def with_origin(catch: pd.DataFrame) -> pd.DataFrame:
    """The catch with each row's origin as natural, hatchery or unknown, from origin and mark."""
    origin = pd.Series("natural", catch.index, dtype=object)
    for _, rows in catch.groupby(["site", "species"]):
        codes = origins(rows)
        # Blanks are natural where the crew wrote only the exceptions.
        both = {"natural", "hatchery"} <= set(codes[rows["count"] > 0].unique())
        origin[rows.index] = codes.replace("", "unknown" if both else "natural")
    return catch.assign(origin=origin)


def fish_handled(chapter: Chapter, fish: pd.DataFrame) -> pd.DataFrame:
    """Fish handled, tagged and killed, by site, species and origin.

    A permit counts every capture, so recaptures and catch that no estimate uses are included.
    """
    fish = pd.concat([fish, _also_handled(chapter, fish)], ignore_index=True)
    fish = fish[(fish["count"] > 0) | (fish["mortalities"] > 0)]
    parts = ["tagged", "mortalities"]
    recorded = [name for name in parts if fish[name].notna().any()]
    fish = fish.assign(handled=fish["count"]).fillna(dict.fromkeys(recorded, 0))
    table = counted_by(fish, ["site", "species", "origin"], "handled", *recorded)
    order = {pair: at for at, pair in enumerate(pairs_in(chapter, fish))}
    place = [order[pair] for pair in zip(table["site"], table["species"], strict=True)]
    table = table.assign(place=place, later=table["origin"] != "natural")
    table = table.sort_values(["place", "later", "origin"], ignore_index=True)
    return table.reindex(columns=["site", "species", "origin", "handled", *parts, "row_id"])


def _also_handled(chapter: Chapter, fish: pd.DataFrame) -> pd.DataFrame:
    rows = chapter.excluded_beside(fish)
    rows = rows[rows["reason"].isin(HANDLED)]
    if rows.empty:
        return fish.iloc[:0]
    both = with_origin(pd.concat([fish, rows], ignore_index=True))
    return both.iloc[len(fish) :]


def reconcile_handled(chapter: Chapter, fish: pd.DataFrame, handled: pd.DataFrame) -> None:
    """Account for every fish of the catch."""
    if len(handled):
        caption = "Reconciliation of the catch of all species."
        counts = handled.set_index("site")["handled"].map(lambda each: each.value)
        again = _also_handled(chapter, fish).groupby("site")["count"].sum()
        used = counts.groupby(level=0).sum().sub(again, fill_value=0)
        chapter.reconcile("catch", fish, used=used, caption=caption)


@by_row
def proportion(part: Any, of: Any) -> Estimate | None:
    """A part of the fish handled as a proportion of them; none where it was not recorded."""
    return part_of(part, of) if isinstance(part, Estimate) else None


def _estimates(chapter: Chapter, sources: list[str]) -> dict[Pair, list[dict[str, Result]]]:
    found: dict[Pair, dict[str, dict[str, Result]]] = {}
    for source in dict.fromkeys(sources):
        for quantity in ("abundance", "catch", "missed_catch"):
            for result in chapter.results_of(source, group="total", quantity=quantity):
                chapters = found.setdefault((result.site, result.species), {})
                chapters.setdefault(source, {})[quantity] = result
    return {pair: list(chapters.values()) for pair, chapters in found.items()}


def estimated_in(chapter: Chapter, sources: list[str]) -> dict[Pair, dict[str, Result]]:
    """The season's abundance, catch and missed catch from each of these chapters."""
    found = _estimates(chapter, sources)
    for (site, species), chapters in found.items():
        if chapters[1:]:
            message = f"Two of these chapters estimate {species} at {site}. List one of them."
            chapter.refuse_setting("production_from", message)
    return {pair: chapters[0] for pair, chapters in found.items()}


def pairs_in(chapter: Chapter, *tables: pd.DataFrame) -> list[Pair]:
    """Sites in the order of the site setting, or else by name, and their species by name."""
    order = {name_key(site): position for position, site in enumerate(chapter.settings.site)}
    pairs = {pair for rows in tables for pair in rows.groupby(["site", "species"]).groups}
    return sorted(pairs, key=lambda pair: (order.get(name_key(pair[0]), 0), pair))


def rows_of(table: pd.DataFrame, site: str, species: str) -> pd.DataFrame:
    return table[(table["site"] == site) & (table["species"] == species)]


def species_totals(chapter: Chapter, fish: pd.DataFrame) -> pd.DataFrame:
    """Each species' catch and production: from its own chapter, the catch or season_catch."""
    summaries = chapter.read("season_catch", optional=True)
    estimated = _estimates(chapter, chapter.settings.production_from)
    any_hatchery, lines = (fish["origin"] == "hatchery").any(), []
    for site, species in pairs_in(chapter, fish, summaries):
        given, caught = rows_of(summaries, site, species), rows_of(fish, site, species)
        hatchery = caught["origin"] == "hatchery"
        chapters = estimated.get((site, species), [{}])
        for position, own in enumerate(chapters):
            line: dict[str, Any] = dict.fromkeys(_TOTALS) | own
            # Several chapters of one species are each about a run, age or stage of it.
            name = own["abundance"].label if chapters[1:] else species_name(species, capital=True)
            if caught.empty and not chapters[1:]:
                line |= {
                    "catch": counted(given, "catch"),
                    "missed_catch": given["missed_catch"].max(),
                }
            elif "catch" not in own:
                line["catch"] = counted(caught[~hatchery])
            if any_hatchery and len(caught) and not position:
                line["hatchery"] = counted(caught[hatchery])
            if given["tagged"].count() and not chapters[1:]:
                line["tagged"] = counted(given, "tagged")
            if not line["abundance"] and given["migrants"].count():
                line["abundance"] = _entered_production(chapter, given)
            ids = [*given["row_id"], *caught["row_id"]]
            lines.append({"site": site, "species": species, "name": name, **line, "row_id": ids})
            lines[-1]["has_chapter"] = bool(own)
    columns = ["site", "species", "name", *_TOTALS, "has_chapter", "row_id"]
    return pd.DataFrame(lines, columns=columns)


def _entered_production(chapter: Chapter, given: pd.DataFrame) -> Estimate:
    row = given.iloc[0]
    outside = chapter.read(
        "outside_trapping", site=row["site"], species=row["species"], optional=True
    )
    trapped = Estimate.entered(row["migrants"])
    others = map(Estimate.entered, outside["migrants"], outside["variance"])
    migrants = total([trapped, *others], method="carried")
    variance = (row["cv"] * (migrants.value or 0)) ** 2
    return migrants.replace(variance=variance).flagged(*trapped.flags)


def record_species_totals(chapter: Chapter, totals: pd.DataFrame) -> None:
    """Record the totals that no other chapter has."""
    for column in ("catch", "hatchery", "tagged", "abundance"):
        own = totals[[not isinstance(cell, Result) for cell in totals[column]]].copy()
        names = {"quantity": "catch", "group": "hatchery"} if column == "hatchery" else {}
        chapter.record_columns(own, column, **names)
        totals[column] = (
            totals[column].astype(object).mask(totals.index.isin(own.index), own[column])
        )


def species_pairs(chapter: Chapter, totals: pd.DataFrame) -> pd.DataFrame:
    """The production of the `compare_with` species beside that of each other at its site."""
    main = word(chapter.settings.compare_with)
    known = totals[totals["abundance"].notna()]
    if main and main not in set(totals["species"]):
        chapter.refuse_setting("compare_with", f"The catch has no {main}. Name one of its species.")
    if main and known.duplicated(["site", "species"]).any():
        message = "Species can be compared only if production_from has one chapter for each."
        chapter.refuse_setting("compare_with", message)
    first = known.loc[known["species"] == main, ["site", "species", "abundance"]]
    others = known.loc[known["species"] != main, ["site", "species", "abundance"]]
    return first.merge(others.set_axis(["site", "other", "other_abundance"], axis=1))


@by_row
def production_ratio(abundance: Estimate, other: Estimate) -> Estimate:
    """Outmigrants of one species for each of another."""
    return ratio(abundance, other)


def record_other_lengths(
    chapter: Chapter, fish: pd.DataFrame, totals: pd.DataFrame
) -> pd.DataFrame:
    """The season's length of each species that has no chapter, with weeks weighted by catch."""
    lines = []
    for site, species, name in totals.loc[
        ~totals["has_chapter"], ["site", "species", "name"]
    ].values:
        rows = rows_of(fish, site, species)
        rows = rows[rows["origin"] != "hatchery"]
        if rows["fork_length_mm"].count():
            weeks = smolt_lengths.weeks_of_fish(rows.assign(date=rows["time"].dt.normalize()))
        else:
            rows = chapter.read("weekly_lengths", site=site, species=species, optional=True)
            weeks = smolt_lengths.weeks_as_given(rows)
        if line := smolt_lengths.record_season_length(
            chapter, weeks, rows, site=site, species=species
        ):
            lines.append({"site": site, "species": name, **line})
    return pd.DataFrame(lines)


def trap_readings(checks: pd.DataFrame) -> pd.DataFrame:
    """A row for each reading of water temperature (°C), turbidity and cone speed."""
    heat = checks["water_temperature"]
    checks = checks.assign(
        date=checks["end"].dt.normalize(),
        month=checks["end"].dt.to_period("M").dt.start_time,
        water_temperature=heat.mask(heat >= _FREEZING_F, (heat - _FREEZING_F) / 1.8),
        cone_rpm=checks["cone_rpm"].where(checks["fished"]),
    )
    readings = checks.melt(["site", "date", "month", "row_id"], _READINGS, "measure", "reading")
    return readings.dropna(subset="reading")
