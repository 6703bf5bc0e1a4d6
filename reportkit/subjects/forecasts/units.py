"""What each unit's share of a forecast is taken from: recent runs, spawners or the settings."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.forecasts.origins import read_origin
from reportkit.subjects.forecasts.tables import by_brood, by_year, frame, ids, named
from reportkit.subjects.forecasts.wording import spans

ALL_AGES = "all"
_COLUMNS = "site age year amount all_units row_id"


def unit_record(chapter: Chapter) -> tuple[dict[str, dict[int, float]], pd.DataFrame]:
    """Each unit's runs by year, or its measure by brood, and the rows that hold them."""
    setting = chapter.settings.apportion
    if setting.by == "runs":
        rows = read_origin(chapter, "runs", site=setting.units)
        return {unit: by_year(named(rows, "site", unit)) for unit in setting.units}, rows
    rows = chapter.read("brood_measures", site=setting.units, measure=setting.by)
    amounts = {unit: by_brood(named(rows, "site", unit), setting.by) for unit in setting.units}
    return amounts, rows.assign(year=rows["brood_year"])


def unit_amounts(chapter: Chapter, at_age: pd.DataFrame) -> pd.DataFrame:
    """Each unit's fish, and all units', in the years that apportion each age of `at_age`."""
    ages = sorted({int(age) for age in at_age["age"].dropna()})
    own = getattr(chapter.settings, "ages", ages)
    setting = chapter.settings.apportion
    if setting and setting.units and setting.by != "runs" and len(own) > 1 and not ages:
        message = "Shares by brood need a forecast at age: a return rate or a sibling regression."
        chapter.refuse_setting("apportion", message)
    return amounts_for(chapter, own or ages)


def amounts_for(chapter: Chapter, ages: Sequence[int]) -> pd.DataFrame:
    setting, season = chapter.settings.apportion, chapter.season
    if not setting:
        return frame([], _COLUMNS)
    if setting.shares:
        whole = {"age": ALL_AGES, "all_units": sum(setting.shares.values()), "row_id": ids()}
        return frame(
            ({"site": u, "amount": p} | whole for u, p in setting.shares.items()), _COLUMNS
        )
    years: dict[int | str, list[int]]
    if setting.by == "runs":
        latest = season - chapter.settings.lag
        years = {ALL_AGES: list(range(latest - setting.years + 1, latest + 1))}
    elif not ages:
        chapter.refuse_setting("apportion", "Shares of a brood need 'ages', the ages at return.")
    else:
        years = {age if len(ages) > 1 else ALL_AGES: [season - age] for age in ages}
    amounts, rows = unit_record(chapter)
    used = ids(rows[rows["year"].isin([year for each in years.values() for year in each])])
    what, lines = "run" if setting.by == "runs" else setting.by, []
    for age, window in years.items():
        lacking = [
            Estimate.not_estimable(f"{unit} has no value for {what} in {spans(missing)}")
            for unit, series in amounts.items()
            if (missing := [year for year in window if year not in series])
        ]
        lines += [
            {"site": unit, "age": age, "year": year, "amount": series.get(year), "row_id": used}
            | {"all_units": lacking[0] if lacking else sum(s[year] for s in amounts.values())}
            for unit, series in amounts.items()
            for year in window
        ]
    return frame(lines, _COLUMNS)
