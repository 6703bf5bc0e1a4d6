"""The weir steps in the shapes that the notebooks of 0.2.0 call."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized
from reportkit.estimators.days import day_of_year
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.petersen import chapman
from reportkit.subjects.weirs import adult_lengths, days, record, runs
from reportkit.subjects.weirs import fish as today
from reportkit.subjects.weirs.strata import or_handled

_NEWER = "This notebook, copied from 0.2.0, cannot use such a row. Use the built-in notebook."


def _as_then(rows: pd.DataFrame) -> pd.DataFrame:
    """0.2.0 read a blank fin as intact, and had no blank sex."""
    blanks = {"adipose": {"": "intact", "unknown": "intact"}, "sex": {"": "unknown"}}
    return rows.replace({name: codes for name, codes in blanks.items() if name in rows})


def _newer_rows(rows: pd.DataFrame) -> pd.DataFrame:
    newer = ~(rows["count"] >= 0) | rows["estimated"]
    if "direction" in rows:
        newer |= (rows["direction"] == "downstream") | (rows["disposition"] == "")
    return rows[newer]


def fish(rows: pd.DataFrame, kind: str = "total", fin: str = "all") -> pd.DataFrame:
    return today.of_class(_as_then(rows), kind, fin)


def classes_in(rows: pd.DataFrame) -> list[str]:
    return today.classes_in(_as_then(rows))


def class_columns(rows: pd.DataFrame) -> list[tuple[str, str]]:
    return [(kind, capitalized(kind)) for kind in classes_in(rows)]


def record_dispositions(
    chapter: Chapter, site: str, rows: pd.DataFrame
) -> tuple[list[dict[str, Any]], dict[str, Result]]:
    if len(newer := _newer_rows(rows)):
        chapter.refuse(newer, "count", _NEWER)
    if len(today.operation_of(chapter, rows)) > 1:
        chapter.warn(f"This notebook, copied from 0.2.0, adds nothing for the outages at {site}.")
    counts = record.record_dispositions(chapter, site, _as_then(rows), whole="return")
    lines: dict[tuple[str, str], dict[str, Any]] = {}
    for (fin, fate, kind), result in counts.items():
        heading = {
            "fin": capitalized(fin),
            "disposition": capitalized(fate.replace("return", "total")),
        }
        lines.setdefault((fin, fate), heading)[kind] = result
    returned = {
        today.group(kind, fin): n for (fin, fate, kind), n in counts.items() if fate == "return"
    }
    return list(lines.values()), returned


def record_marked_shares(chapter: Chapter, site: str, rows: pd.DataFrame) -> list[dict[str, Any]]:
    return record.record_marked_shares(chapter, site, _as_then(rows))


def record_adult_lengths(
    chapter: Chapter, adults: pd.DataFrame, summaries: pd.DataFrame
) -> list[dict[str, Any]]:
    return adult_lengths.record_adult_lengths(chapter, _as_then(adults), summaries)


def strata(pool_sexes: bool) -> list[tuple[str, str]]:
    kinds = today.AGES if pool_sexes else ("males", "females", "jacks")
    return [(kind, fin) for fin in ("unclipped", "clipped") for kind in kinds]


def stratum_escapement(marks: Estimate, examined: Estimate, recaptures: Estimate) -> Estimate:
    return or_handled(chapman(marks, examined, recaptures), marks, examined)


def unclipped_at(adults: pd.DataFrame, site: str, age: str) -> pd.DataFrame:
    return fish(adults[adults["site"] == site], age, "unclipped")


def with_runs(rows: pd.DataFrame, starts: Any) -> pd.DataFrame:
    if "disposition" in rows:
        rows = today.real(today.prepared(rows, []))
    return runs.with_runs(rows, starts)


def model_year_shares(curves: pd.DataFrame, operation: pd.DataFrame, season: int) -> pd.DataFrame:
    spring = operation[operation["life_stage"] != "adult"]
    dates = pd.date_range(spring["start"].min().normalize(), spring["end"].max())
    shares = days.timing_shares(curves, dates, days.share_operated(spring, dates))
    unfished = pd.DataFrame([{"before": 1.0, "fished": 0.0, "outages": 0.0, "after": 0.0}])
    return unfished if shares is None else shares


def daily_catch(smolts: pd.DataFrame, season: int) -> pd.Series:
    dated = smolts if smolts["date"].notna().all() else smolts.iloc[:0]
    return dated["count"].groupby(day_of_year(dated["date"], season)).sum()
