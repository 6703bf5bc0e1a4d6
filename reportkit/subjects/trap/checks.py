"""What is wrong between a juvenile chapter's settings and its tables, found before it runs."""

from collections.abc import Iterator

import pandas as pd

from reportkit.chapter.wording import join
from reportkit.problems import Problem, nearest
from reportkit.records.convert import empty_table
from reportkit.records.names import name_key
from reportkit.records.schema import table_specs
from reportkit.records.store import Records
from reportkit.subjects.common.checks import unknown_names
from reportkit.subjects.trap.catch.checks import check_classes
from reportkit.subjects.trap.entered import check_strata
from reportkit.subjects.trap.reading import likely_species
from reportkit.subjects.trap.settings import JuvenileSettings
from reportkit.subjects.trap.smoothed.checks import check_smoothing

SEASON_START = "10-01"
NEEDS = (("strata",), ("trap_checks", "catch"))
OPTIONAL = (
    "trials",
    "trap_operation",
    "outside_trapping",
    "timing_curve",
    "flow",
    "weekly_lengths",
    "ages",
    "spawners",
    "history",
    "length_at_date",
)


class ChapterTables:
    """A chapter's rows, as its notebook will select them."""

    def __init__(self, settings: JuvenileSettings, records: Records, usual_species: str) -> None:
        self.settings, self.records = settings, records
        self.choices = likely_species(
            settings, usual_species, lambda table: self.at_sites(table)["species"].unique()
        )

    def whole(self, table: str) -> pd.DataFrame:
        has = self.records.has(table)
        return self.records.table(table) if has else empty_table(table_specs()[table])

    def at_sites(self, table: str) -> pd.DataFrame:
        return _among(self.whole(table), "site", self.settings.site)

    def own(self, table: str) -> pd.DataFrame:
        return _among(self.at_sites(table), "species", self.choices)


def check_juveniles(tables: ChapterTables, season: int) -> Iterator[Problem]:
    settings = tables.settings
    if len(tables.choices) != 1:
        yield Problem(
            f"Chapter '{settings.id}' does not say which species it is about. Add 'species:'."
            + nearest("", tables.choices),
            column="species",
        )
        return
    strata, catch = tables.own("strata"), tables.own("catch")
    yield from check_strata(strata, tables.whole("strata"))
    yield from check_smoothing(settings, tables.own, tables.at_sites, tables.whole)
    yield from _sites(tables, strata, catch)
    yield from _borrowings(tables, from_records=len(catch) > 0 or strata.empty)
    yield from check_classes(settings, catch, tables.records)
    for name in ("migration_start", "migration_end"):
        if (day := getattr(settings, name)) and not season - 1 <= day.year <= season + 1:
            yield Problem(f"{day} is not in the {season} season. Correct the year.", column=name)
    if settings.escapement_from and not settings.fecundity:
        message = "Survival needs the eggs per female as well as the escapement. Add 'fecundity:'."
        yield Problem(message, column="escapement_from")


def _sites(tables: ChapterTables, strata: pd.DataFrame, catch: pd.DataFrame) -> Iterator[Problem]:
    species = tables.choices[0]
    checked = set(tables.at_sites("trap_checks")["site"].unique())
    summed, caught = set(strata["site"].unique()), set(catch["site"].unique())
    if not summed and not caught:
        yield Problem(f"Neither strata nor catch has rows of {species}.", column="species")
    else:
        what = f"a site of the trap data for {species}"
        yield from unknown_names(tables.settings.site, summed | checked, "site", what)
    if both := sorted(summed & caught & checked):
        yield Problem(
            f"There are both field records and strata of {species} at {join(both)}. The field "
            "records are used; remove them to use the strata.",
            warning=True,
        )


def _borrowings(tables: ChapterTables, from_records: bool) -> Iterator[Problem]:
    borrowings, setting = tables.settings.efficiency_from, "efficiency_from"
    if borrowings and not from_records:
        yield Problem(
            "This setting is for field records. With a strata table, use its efficiency_from "
            "column instead.",
            column=setting,
        )
        return
    if from_records and not borrowings and tables.whole("trials").empty:
        yield Problem(
            f"Chapter '{tables.settings.id}' has no efficiency trials in this season. Add them to "
            "data/trials.csv or, if other years have them, set 'efficiency_from: other years'.",
            warning=True,
        )
    for borrowing in (each for each in borrowings if not (each.year or each.other_years)):
        trials = tables.whole("trials")
        sites = [borrowing.site] if borrowing.site else []
        species = [borrowing.species or tables.choices[0]]
        yield from unknown_names(sites, trials["site"].unique(), setting, "in the trials table")
        if len(trials := _among(trials, "site", sites)):
            yield from unknown_names(
                species, trials["species"].unique(), setting, "in the trials table"
            )


def _among(rows: pd.DataFrame, column: str, names: list[str]) -> pd.DataFrame:
    keys = {name_key(name) for name in names}
    if not keys:
        return rows
    return rows[rows[column].isin([n for n in rows[column].unique() if name_key(n) in keys])]
