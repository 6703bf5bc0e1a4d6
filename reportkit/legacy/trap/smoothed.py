"""The modules of the smoothed model: `arrange`, `draws`, `keep`, `plan` and `present`."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.legacy.trap import present, record
from reportkit.legacy.trap.season import Season, frame, migration_of, recorded, shares_table
from reportkit.subjects import trap
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.smoothed import draws, plan
from reportkit.subjects.trap.smoothed.draws import MODEL


class Site:
    def __init__(self, season: Season, inputs: Any, every: list[Site]) -> None:
        self.season, self.inputs, self.every = season, inputs, every
        self.data, self.intervals = inputs.data, inputs.intervals
        self.used = [Row(check=None) for _ in inputs.used]
        self.fit: Any = None
        self.migrants: Any = None
        self.draws: dict[str, Any] = {}
        self.results: dict[str, Estimate] = {}

    @property
    def is_detailed(self) -> bool:
        return draws.is_detailed(self.fit)


def arrange(chapter: Chapter, seasons: list[Season]) -> list[Site]:
    inputs = trap.model_inputs(chapter, migration_of(seasons[0]))["inputs"]
    sites: list[Site] = []
    sites += [Site(season, each, sites) for season, each in zip(seasons, inputs, strict=False)]
    return sites


def outside_trapping(chapter: Chapter, site: Site) -> Any:
    drawn = trap.draw_migrants(site.inputs, site.fit, chapter.settings.taper_days)
    return drawn.outside if drawn else {}


def of_group(site: Site, group: str, *, assignment_error: bool = True) -> Any:
    if group == "total":
        return site.migrants
    return draws.of_group(site.inputs, site.migrants, site.season.shares, group, assignment_error)


def share_of_run(site: Site, group: str) -> float:
    return draws.share_of_run(site.inputs, site.migrants, site.season.shares, group)


def by_day(site: Site, values: Any, year: int) -> Any:
    return draws.by_day(site.inputs, values, year)


def keep_abundance(chapter: Chapter, site: Site, group: str, estimate: Estimate) -> None:
    """Groups are recorded once all are known."""
    season, site.results[group] = site.season, estimate
    if group == "total":
        total = estimate if site.migrants is None else draws.finished(site.inputs, estimate)
        checks = [each.check for each in site.used if each.check]
        about = {"inputs": site.inputs, "fit": site.fit, "draws": site.migrants, "checks": checks}
        fits = frame([Row(site=season.site, abundance=total, **about)])
        trap.record_fits(chapter, season.records, fits)
        season.rows["fits"], site.results[group] = rows_of(fits), fits["abundance"][0]
    if len(site.results) > len(season.split):
        rows = frame(
            Row(site=season.site, group=name, model=MODEL, abundance=site.results[name])
            for name in [*season.split, "total"]
        )
        stratified = recorded([season], "groups", "totals")
        trap.record_smoothed(chapter, season.migration, rows, stratified, shares_table([season]))
        season.rows["smoothed"] = rows_of(rows)
        site.results = {row.group: row.abundance for row in season.rows["smoothed"]}


def not_estimable(chapter: Chapter, site: Site) -> None:
    for group in ["total", *site.season.split]:
        keep_abundance(chapter, site, group, trap.smoothed_total(site.inputs, None))


def survival(chapter: Chapter, _: Site, brood: Any, estimate: Estimate) -> Estimate:
    brood.model, brood.survival = MODEL, estimate
    record.brood(chapter, brood)
    return brood.survival


def marks_own_catch(site: Site) -> bool:
    return plan.marks_own_catch(site.inputs)


def shares(site: Site, stock: str) -> Any:
    return plan.share_by_interval(site.inputs, site.season.shares, stock)


def weeks(site: Site, stock: str) -> Any:
    return plan.sampled_weeks(site.inputs, site.fit, shares(site, stock))


def trials(chapter: Chapter, site: Site, designs: Any, enough: Any) -> None:
    _plans(chapter, site, "plans", plan.trial_plan(site.inputs, designs, enough))


def samples(chapter: Chapter, site: Site, stocks: dict[str, Any]) -> None:
    rows = [
        plan.sample_plan(site.inputs, s, design, cvs, chapter.cv_target)
        for s, (design, cvs) in stocks.items()
    ]
    _plans(chapter, site, "sample_plans", rows)


def _plans(chapter: Chapter, site: Site, name: str, rows: list[Row]) -> None:
    plans, season = frame(rows, plan.PLANS), site.season
    trap.record_plans(chapter, season.records, plans)
    season.rows[name] = rows_of(plans)
    if site is [each for each in site.every if each.is_detailed][-1]:
        trap.write_plans(chapter, season.all_records, recorded(season.every, name))


def model(*_: Any) -> None:
    """Written with the inputs."""


def inputs(chapter: Chapter, site: Site) -> None:
    if site is site.every[0]:
        trap.write_model(chapter, frame(Row(inputs=each.inputs) for each in site.every))


def check_of_fit(chapter: Chapter, _: Site) -> None:
    chapter.only_if(False)  # it is written with the estimate


def abundance(chapter: Chapter, sites: list[Site]) -> None:
    if seasons := [site.season for site in sites]:
        tables = recorded(seasons, "fits"), recorded(seasons, "smoothed")
        trap.write_smoothed(chapter, seasons[0].all_records, *tables)


def timing(chapter: Chapter, site: Site, dates: Any) -> None:
    table = frame(present.dates_table(site.season.site, dates, MODEL))
    trap.record_dates(chapter, site.season.migration, table)
    words = "The median outmigration date at {site} was {day:full}."
    chapter.say(words, site=site.season.site, day=table["date"][table["percent"] == 50].iloc[0])


def parr_share(chapter: Chapter, site: Site, share: Estimate) -> None:
    about = {"site": site.season.site, "year": chapter.season, "model": MODEL, "row_id": None}
    parr = frame([Row(**about, share=share)])
    trap.record_parr_shares(chapter, site.season.records, parr)
    trap.write_parr_shares(chapter, site.season.all_records, parr)


def view_inputs(sites: list[Site]) -> pd.DataFrame | None:
    return pd.concat({s.season.site: s.intervals for s in sites}) if sites else None


def view_variation(sites: list[Site]) -> pd.DataFrame | None:
    return pd.DataFrame({s.season.site: pd.DataFrame(s.fit.variations).median() for s in sites})
