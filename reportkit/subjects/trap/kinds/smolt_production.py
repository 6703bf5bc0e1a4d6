"""Settings and tables of the smolt_production notebook."""

from collections.abc import Iterator

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.records.store import Records
from reportkit.subjects.trap.checks import (
    NEEDS,
    OPTIONAL,
    SEASON_START,
    ChapterTables,
    check_juveniles,
)
from reportkit.subjects.trap.settings import JuvenileSettings


def check(settings: JuvenileSettings, records: Records, season: int) -> Iterator[Problem]:
    return check_juveniles(ChapterTables(settings, records, ""), season)


KIND = Kind(
    help="Juvenile migrants of one species past a trap, with their timing, size, age and survival.",
    settings=JuvenileSettings,
    needs=NEEDS,
    optional=OPTIONAL,
    check=check,
    season_start=SEASON_START,
)
