"""The daily passage of marked fish behind a large_river chapter, for the residence model."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import isclose

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.kind import plan_chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import slug
from reportkit.estimators.large_river import catch_series
from reportkit.records.settings import ReportSettings, settings_file
from reportkit.subjects.large_river.fishing import sort_sets
from reportkit.subjects.large_river.marks import find_marks
from reportkit.subjects.large_river.seasons import efficiency_group
from reportkit.subjects.large_river.settings import Settings


@dataclass(frozen=True)
class Passage:
    """`groups` are the marks released, by date. `total` is None without daily production."""

    groups: dict[pd.Timestamp, Result]
    total: Result | None = None
    daily: dict[pd.Timestamp, float] = field(default_factory=dict)
    rows: list[pd.DataFrame] = field(default_factory=list)


def read_passage(chapter: Chapter) -> Passage:
    """The series is filled again from the trap records, since its days are not results."""
    source = chapter.settings.production_from
    results = {(each.group, each.quantity): each for each in chapter.results_of(source)}
    settings = _settings_of(chapter, source)
    groups = {
        pd.Timestamp(group): result
        for (group, quantity), result in results.items()
        if quantity == "marks" and group != "total"
    }
    about = {"site": groups[min(groups)].site, "species": settings.species}
    for name, given in (("site", chapter.settings.site), ("species", [chapter.settings.species])):
        if any(each and slug(each) != slug(about[name]) for each in given):
            message = f"Chapter '{source}' is about {about[name]}. Change production_from, or this."
            chapter.refuse_setting(name, message)
    total = results.get(("total", "marked_passage"))
    if total is None or not total.value:
        return Passage(groups)

    site, species = about.values()
    checks, catch, releases = (
        chapter.read(table, site=site, species=species)
        for table in ("trap_checks", "catch", "hatchery_releases")
    )
    fishing = sort_sets(checks, find_marks(catch, settings.marks), min(groups), settings)
    series = fishing.catch_per_hour("marked")
    series = catch_series.predict(series, catch_series.fit_relations(series, settings.least_pairs))
    series = catch_series.interpolate(series, fishing.day_numbers(releases["date"]), hatchery=True)
    efficiencies = [
        results[efficiency_group(total.method.lower(), settings.part_of(time)), "catch_efficiency"]
        for time in settings.times
    ]
    daily = (fishing.hours * series.rates / [each.value for each in efficiencies]).sum(axis=1)
    if not isclose(daily.sum(), total.value):
        message = f"Chapter '{source}' fills its series in its own way, which this one cannot "
        chapter.refuse_setting("production_from", message + "follow. Use the built-in notebook.")
    return Passage(groups, total, daily[daily > 0].to_dict(), [checks, catch])


def _settings_of(chapter: Chapter, source: str) -> Settings:
    file = settings_file(chapter.folder)
    position = file.validate(ReportSettings, file.content).chapter_ids.index(source)
    settings = plan_chapter(chapter.folder, file, position).settings
    if not isinstance(settings, Settings):
        message = f"'{source}' is not a large_river chapter. Give the id of one as production_from."
        chapter.refuse_setting("production_from", message)
    return settings
