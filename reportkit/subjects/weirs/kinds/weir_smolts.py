"""Settings and checks of the chapter on smolts at full weirs."""

from collections.abc import Iterator

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.records.schema import problems_at
from reportkit.records.store import Records
from reportkit.subjects.common.checks import own_rows
from reportkit.subjects.weirs.checks import check_counts
from reportkit.subjects.weirs.days import is_daily_sheet, periods_of
from reportkit.subjects.weirs.settings import WeirSettings


class Settings(WeirSettings):
    species: str = Field("coho", description="The species whose production is estimated.")
    smolt_age: int = Field(
        2, ge=1, le=6, description="Years from the brood year to the year of migration."
    )


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    catch = own_rows(records, "weir_catch", settings)
    smolts = catch[catch["life_stage"] == "smolt"]
    if smolts.empty:
        message = f"weir_catch has no {settings.species} with the life stage 'smolt'."
        yield Problem(message, column="species")
    yield from check_counts(smolts, "smolt", settings, records)
    curves = set(own_rows(records, "timing_curve", settings)["site"])
    entered = set(own_rows(records, "outside_trapping", settings)["site"])
    operation = own_rows(records, "weir_operation", settings)
    for site, rows in smolts.groupby("site"):
        modeled = site not in entered and (settings.timing_from or site in curves)
        listed = settings.unlisted_days == "not counted" or is_daily_sheet(rows)
        if modeled and not listed and periods_of(operation, rows, "smolt").empty:
            message = (
                "The timing model needs the days fished at {site}. Add them to weir_operation."
            )
            yield from problems_at(rows.head(1), "site", message)


KIND = Kind(
    help="Smolt production at weirs that catch every fish, with tagging, timing and length.",
    settings=Settings,
    needs=(("weir_catch",),),
    optional=(
        "weir_operation",
        "timing_curve",
        "outside_trapping",
        "spawners",
        "weekly_lengths",
        "length_history",
        "history",
        "flow",
    ),
    check=check,
    season_start="01-01",
)
