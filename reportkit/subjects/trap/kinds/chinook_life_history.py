"""Settings and tables of the chinook_life_history notebook."""

from collections.abc import Iterator

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.records.store import Records
from reportkit.subjects.trap.catch.settings import SubyearlingSettings
from reportkit.subjects.trap.checks import (
    NEEDS,
    OPTIONAL,
    SEASON_START,
    ChapterTables,
    check_juveniles,
)
from reportkit.subjects.trap.settings import JuvenileSettings


class Settings(SubyearlingSettings, JuvenileSettings):
    fry_max_mm: float = Field(
        40, gt=0, description="Fish up to and including this fork length are fry; the rest, parr."
    )


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    return check_juveniles(ChapterTables(settings, records, "chinook"), season)


KIND = Kind(
    help="Juvenile Chinook past a trap, divided into fry and parr, with timing and survival.",
    settings=Settings,
    needs=NEEDS,
    optional=OPTIONAL,
    check=check,
    season_start=SEASON_START,
)
