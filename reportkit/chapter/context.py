"""A chapter in one season: its settings for that year, its days and its records."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import pandas as pd

from reportkit.chapter.kind import ChapterPlan
from reportkit.problems import InputError, Problem
from reportkit.records import windows
from reportkit.records.archive import Archive
from reportkit.records.schema import FILE, ROW
from reportkit.records.settings import ReportSettings
from reportkit.records.store import Records
from reportkit.records.windows import Window
from reportkit.records.yaml_file import YamlFile

# The report's own season_start is that of this table, where there is one.
_LOG = "trap_checks"
_STRAY = pd.Timedelta(days=270)


@dataclass(frozen=True)
class Context:
    file: YamlFile
    archive: Archive
    plan: ChapterPlan
    season: int
    window: Window

    @classmethod
    def of(cls, file: YamlFile, archive: Archive, plan: ChapterPlan, season: int) -> "Context":
        plan = plan.for_season(file, season)
        window = _window(archive, plan, season)
        # A chapter about an earlier year than the report's is known by that year in its series.
        year = window.year - vars(plan.settings).get("years_before", 0)
        return cls(file, archive, plan, season, replace(window, year=year))

    def in_season(self, season: int) -> "Context":
        if isinstance(self.plan.entry.get("season_start"), dict):
            return Context.of(self.file, self.archive, self.plan, season)
        home = self.archive.settings.season
        window = replace(self.window.shifted(season - self.season), undated=season == home)
        return Context(
            self.file, self.archive, self.plan.for_season(self.file, season), season, window
        )

    @property
    def folder(self) -> Path:
        return self.archive.folder

    @property
    def report(self) -> ReportSettings:
        return self.archive.settings.for_season(self.season)

    @property
    def records(self) -> Records:
        return (
            self.archive.season(self.window, self.season)
            if self.window.cuts
            else self.archive.records
        )

    @property
    def earlier_seasons(self) -> range:
        return range(self.archive.settings.first_season or self.season, self.season)

    @property
    def when(self) -> pd.DataFrame:
        """The dates of the rows that the chapter rests on, in every season."""
        return _when(self.archive, self.plan)

    @property
    def has_records(self) -> bool:
        """Whether the tables that the chapter rests on have any row of this season."""
        when = self.when
        if when["date"].isna().all() and when["year"].isna().all():
            return self.window.undated or when.empty
        return bool(self.window.holds(when).any())


def _when(archive: Archive, plan: ChapterPlan, tables: list[str] | None = None) -> pd.DataFrame:
    if tables is None:
        needs = (name for names in plan.kind.needs for name in names)
        tables = list(dict.fromkeys(needs)) or list(plan.tables)
    return archive.when(tables, plan.settings.site, plan.settings.species)


def _window(archive: Archive, plan: ChapterPlan, season: int) -> Window:
    report, when = archive.settings, _when(archive, plan)
    home, kind, dates = report.season, plan.kind, when["date"]
    first, last, written_for = plan.settings.season_start, None, season
    if not first and (_LOG in plan.tables or not archive.records.has(_LOG)):
        first, last, written_for = report.first_day or report.season_start, report.season_end, home
    many_seasons = bool(report.first_season) or season != home
    if isinstance(first, str):
        window = windows.yearly(first, kind.season_named_for, home, dates, movable=False)
    elif isinstance(first, date) or last:
        window = windows.stated(first, last, written_for, dates).shifted(home - written_for)
        window = window.widened() if _LOG in plan.tables else window
    elif _is_one_season(when, home, many_seasons):
        window = windows.around(when, home)
        others = _when(archive, plan, list(plan.tables))
        labels = others["year"][others["date"].isna()]
        outside = (~window.holds(others) & others["date"].notna()).any() or labels.nunique() > 1
        window = replace(window, cuts=many_seasons or bool(outside and kind.needs))
    else:
        window = windows.yearly(kind.season_start, kind.season_named_for, home, dates, movable=True)
        # An agency's own notebook gets every row, unless the report is one of many seasons.
        window = replace(window, cuts=many_seasons or bool(kind.needs), inferred=True)
    return replace(window.shifted(season - home), undated=season == home)


def _is_one_season(when: pd.DataFrame, season: int, many_seasons: bool) -> bool:
    dates = when["date"].dropna()
    if not windows.is_several(when):
        years = pd.concat([dates.dt.year, when["year"].dropna()])
        return not many_seasons or years.empty or bool(years.between(season - 1, season + 1).any())
    strays = when[(when["date"] - dates.quantile(0.5, "lower")).abs() > _STRAY]
    if not many_seasons and 0 < strays["date"].nunique() <= 2 and len(strays) < len(when) / 2:
        # Leaving these out as another season's would lose a mistyped row without a word.
        raise InputError(
            Problem(
                f"{day:%Y-%m-%d} is not in the same season as the other rows. Correct the date "
                "or, if the table holds other seasons, set season_start in report.yaml.",
                file,
                int(row),
                column,
            )
            for day, file, row, column in strays[["date", FILE, ROW, "column"]].head(5).to_numpy()
        )
    return False
