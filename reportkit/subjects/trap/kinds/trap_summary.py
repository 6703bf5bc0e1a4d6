"""Settings of the chapter that sets all species at the partial traps side by side."""

from collections.abc import Iterator

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.records.settings import ChapterSettings, Names
from reportkit.records.store import Records
from reportkit.subjects.common.checks import own_rows
from reportkit.subjects.trap.catch.checks import unknown_codes


class Settings(ChapterSettings):
    production_from: Names = Field(
        [], description="The juvenile chapters whose totals are gathered."
    )
    compare_with: str = Field(
        "", description="A species whose production is divided by that of each other species."
    )


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    yield from unknown_codes(own_rows(records, "catch", settings), "origin", "mark")


KIND = Kind(
    help="Every species at the traps: fish handled, tagged and killed, production, and conditions.",
    settings=Settings,
    needs=(("catch",), ("season_catch",)),
    optional=("outside_trapping", "weekly_lengths", "trap_checks"),
    check=check,
)
