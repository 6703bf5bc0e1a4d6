"""Settings and checks of the chapter on runs of adults at a weir."""

from collections.abc import Iterator
from datetime import date

from pydantic import Field, field_validator

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem, nearest
from reportkit.records.schema import problems_at
from reportkit.records.store import Records
from reportkit.subjects.common.checks import own_rows
from reportkit.subjects.weirs.checks import check_adults
from reportkit.subjects.weirs.runs import with_runs
from reportkit.subjects.weirs.settings import WeirSettings


class Settings(WeirSettings):
    species: str = Field("chum", description="The species that the chapter is about.")
    runs: dict[str, date] = Field(
        {},
        description="Each run and its first day, as in {summer: 2024-08-01, fall: 2024-10-15}. "
        "A row's own stock comes before its date.",
    )

    @field_validator("runs")
    @classmethod
    def _distinct(cls, runs: dict[str, date]) -> dict[str, date]:
        if len(set(runs.values())) < len(runs):
            raise ValueError("Two runs start on the same day. Give each its own first day.")
        return {" ".join(name.lower().split()): start for name, start in runs.items()}


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    for name, start in settings.runs.items():
        if (
            start.year not in (season - 1, season, season + 1)
            or max(settings.runs.values()).year < season
        ):
            message = f"The {name} run starts in {start.year}, but the season is {season}."
            yield Problem(f"{message} Bring the dates up to this season.", column="runs")
    fish, weeks = (
        with_runs(own_rows(records, table, settings), settings.runs)
        for table in ("weir_adults", "weir_weeks")
    )
    yield from check_adults(fish, settings, records)
    divided = settings.runs or (fish["run"] != "").any()
    for rows in (fish, weeks) if divided else ():
        yield from problems_at(
            rows[(rows["run"] == "") & (rows["count"] > 0)].head(5),
            "stock",
            "The dates do not put these fish in one run. Enter their stock, or correct the date "
            "or the first days under 'runs'."
            if settings.runs
            else "Some fish have no stock, although others do. Enter theirs, or give the first "
            "day of each run under 'runs'.",
        )
        for name in sorted(set(rows["run"]) - {"", *settings.runs}) if settings.runs else ():
            hint = nearest(name, settings.runs).replace("{", "{{").replace("}", "}}")
            message = "'{run}' is not one of the runs in report.yaml." + hint
            yield from problems_at(rows[rows["run"] == name].head(1), "stock", message)
    for (site, run), rows in weeks.groupby(["site", "run"]):
        handled = fish["count"][(fish["site"] == site) & (fish["run"] == run)].sum()
        if handled != rows["count"].sum():
            message = f"The weeks of this run add to {rows['count'].sum()} fish, but weir_adults "
            message += f"has {handled:g}. The report uses weir_adults for its totals."
            yield from problems_at(rows.head(1), "count", message, warning=True)


KIND = Kind(
    help="Adults at a weir, ladder or counter, divided into runs such as summer and fall chum.",
    settings=Settings,
    needs=(("weir_adults",),),
    optional=(
        "weir_operation",
        "weir_weeks",
        "adult_samples",
        "adult_resample",
        "timing_curve",
        "flow",
        "history",
        "spawners",
        "weir_catch",
    ),
    check=check,
    season_start="03-01",
    season_named_for="start",
)
