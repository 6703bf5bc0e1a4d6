"""The live fish, carcasses and redds seen on surveys, as an index of spawning."""

from collections.abc import Iterator

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.subjects.common.counts import counted
from reportkit.subjects.spawners.coverage import units, with_length
from reportkit.subjects.spawners.populations import Population, estimated, read_surveys, table_of

KINDS = ("live", "carcasses", "redds")


def survey_groups(
    runs: list[Population], surveys: pd.DataFrame
) -> Iterator[tuple[str, dict[str, str], pd.DataFrame, bool]]:
    """Name, ids, rows and whether it is a total: each population, then its basin's total."""
    members: dict[tuple[str, str], list[Population]] = {}
    for run in runs:
        if len(rows := run.rows(surveys)):
            members.setdefault((run.species, rows["basin"].max()), []).append(run)
    for (species, basin), sites in members.items():
        yield from ((run.label, run.ids, run.rows(surveys), False) for run in sites)
        if len(sites) > 1:
            rest = "Other sites" if (surveys["basin"] != "").any() else "All sites"
            name = f"All {basin}" if basin else rest
            ids = {"site": "" if name == "All sites" else name, "species": species}
            name += f", {sites[0].fish}" if surveys["species"].nunique() > 1 else ""
            yield name, ids, pd.concat([run.rows(surveys) for run in sites]), True


def survey_totals(chapter: Chapter, runs: pd.DataFrame) -> pd.DataFrame:
    """For each site and basin, what the surveys saw and the length walked in looking for it."""
    surveys = with_length(read_surveys(chapter, "spawner_surveys"), chapter.settings.distance_unit)
    lines = []
    for name, ids, rows, is_total in survey_groups(list(runs["population"]), surveys):
        whole = counted(rows, "length", exact=False) if rows["length"].notna().all() else None
        for kind in KINDS:
            if len(made := rows.dropna(subset=kind)):
                lines.append(
                    {**ids, "name": name, "is_total": is_total, "group": kind}
                    | {"seen": counted(made, kind, exact=False), "row_id": list(made["row_id"])}
                    | {"walked": made["length"].sum(skipna=False), "length_surveyed": whole}
                    | {"all_rows": list(rows["row_id"])}
                )
    columns = ["name", "site", "species", "group", "seen", "walked", "length_surveyed", "is_total"]
    return pd.DataFrame(lines, columns=[*columns, "row_id", "all_rows"])


def record_survey_totals(chapter: Chapter, totals: pd.DataFrame) -> None:
    """Record the lengths walked, and what was seen."""
    sites = totals.drop_duplicates("name").copy()
    about = {"unit": units(chapter), "group": "total", "rows": sites["all_rows"]}
    chapter.record_columns(sites, "length_surveyed", **about)
    totals["length_surveyed"] = totals["name"].map(sites.set_index("name")["length_surveyed"])
    unit = totals["group"].where(totals["group"] == "redds", "fish")
    chapter.record_columns(totals, "seen", unit=unit)


def record_survey_rates(chapter: Chapter, totals: pd.DataFrame) -> None:
    """Record what was seen for each unit of length walked, where that is known."""
    totals["seen_rate"] = totals["seen_rate"].where(estimated(totals["seen_rate"]), None)
    unit = f"per {chapter.settings.distance_unit}"
    chapter.record_columns(totals, "seen_rate", unit=unit, format=".2f")


def fins_checked(chapter: Chapter, runs: pd.DataFrame) -> pd.DataFrame:
    """The live fish whose adipose fin could be seen, and those that were clipped."""
    surveys, lines = read_surveys(chapter, "spawner_surveys").dropna(subset="clipped"), []
    for run in runs["population"] if len(surveys) else ():
        rows = run.rows(surveys)
        if checked := rows["clipped"].sum() + rows["unclipped"].sum():
            days = rows["date"].dropna().unique()
            lines.append(
                {**run.key, "clipped": rows["clipped"].sum(), "checked": checked}
                | {"date": days[0] if len(days) == 1 else pd.NaT, "row_id": list(rows["row_id"])}
            )
    return table_of(lines, "date", "clipped", "checked", "row_id")
