"""Exports of the Regional Mark Information System (PSC 4.1 and 4.2), under its own column names."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import Column, TableSpec, problems_at


def full_code(codes: pd.Series) -> pd.Series:
    """Tag codes in one form: 63-44/69 is 634469, and a zero that Excel dropped is put back.

    A code is made of pairs of digits, and has at least three.
    """
    plain = codes.str.replace(r"[-/\s]|\.0$", "", regex=True).str.upper()
    return plain.map(
        lambda code: code.zfill(max(6, len(code) + len(code) % 2)) if code.isdigit() else code
    ).astype(str)


def _not_in_scientific_notation(rows: pd.DataFrame, column: str) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows[column].str.fullmatch(r"\d\.\d+[eE]\+\d+")],
        column,
        "A spreadsheet has rounded this tag code, and its last digits are lost. Export the file "
        "again and use it without saving it from Excel.",
    )


def _releases(rows: pd.DataFrame) -> Iterator[Problem]:
    column = "tag_code_or_release_id"
    yield from _not_in_scientific_notation(rows, column)
    yield from problems_at(
        rows[full_code(rows[column]).duplicated()],
        column,
        "Tag code {tag_code_or_release_id} is in an earlier row, so its fish would be counted "
        "twice. Delete one of the rows.",
    )
    yield from problems_at(
        rows[(rows["record_code"] == "t") & rows["cwt_1st_mark_count"].isna()],
        "cwt_1st_mark_count",
        "The number tagged is blank, which is not read as zero. Enter it, or delete the row.",
    )


def _recoveries(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from _not_in_scientific_notation(rows, "tag_code")
    # Excel turns many recovery ids into the same date, so an id alone does not show a repeat.
    same = ["reporting_agency", "run_year", "recovery_id", "tag_code", "fishery", "recovery_date"]
    named = rows[rows["recovery_id"] != ""]
    yield from problems_at(
        named[named.duplicated(same)],
        "recovery_id",
        "Recovery {recovery_id} repeats an earlier row, and both are counted. Delete one if two "
        "exports overlap.",
        warning=True,
    )


RMIS_RELEASES = TableSpec(
    "rmis_releases",
    "An RMIS export of coded-wire tag releases, as it comes.",
    (
        Column(
            "record_code",
            "word",
            "T for a tagged release; others are left out.",
            required=False,
            default="t",
        ),
        Column("tag_code_or_release_id", "text", "The tag code."),
        Column(
            "species_code",
            "word",
            "RMIS calls it species: 1 is Chinook, 2 coho.",
            aliases=("species",),
        ),
        Column("brood_year", "integer", "The year their parents spawned."),
        Column("cwt_1st_mark_count", "count", "Tagged fish, net of tag loss.", blank=True),
        Column("cwt_2nd_mark_count", "count", "Tagged fish with a second mark.", required=False),
        Column("stock_location_name", "name", "The stock.", required=False),
        Column("stock_location_code", "name", "Its code, used if it has no name.", required=False),
    ),
    checks=(_releases,),
    signature=("tag_code_or_release_id",),
    lasting=True,
)

RMIS_RECOVERIES = TableSpec(
    "rmis_recoveries",
    "An RMIS export of coded-wire tag recoveries, as it comes.",
    (
        Column("reporting_agency", "text", "Who reported it.", required=False),
        Column("recovery_id", "text", "The agency's number for it.", required=False),
        Column("recovery_date", "text", "As RMIS gives it.", required=False),
        Column("run_year", "integer", "The year of the run."),
        Column("fishery", "integer", "The PSC fishery code."),
        Column("tag_code", "text", "The code read; blank if none could be.", blank=True),
        Column("tag_status", "integer", "Only 1, a tag read, is used.", required=False, default=1),
        Column(
            "sample_type",
            "integer",
            "The PSC sample type. 5 would count a fish twice; 7 is a pass-through sample.",
            required=False,
            default=1,
            minimum=1,
            maximum=7,
        ),
        Column(
            "estimated_number",
            "number",
            "The tagged fish that the recovery stands for; number_cwt_estimated in format 4.2.",
            blank=True,
            aliases=("number_cwt_estimated",),
            minimum=0,
        ),
    ),
    checks=(_recoveries,),
    signature=("recovery_id", "tag_code"),
    lasting=True,
)

TABLES = (RMIS_RELEASES, RMIS_RECOVERIES)
