"""The results of a smolt forecast, recorded under their ids."""

from __future__ import annotations

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.forecasts.recording import put
from reportkit.subjects.forecasts.smolt_fits import with_range_caution
from reportkit.subjects.forecasts.tables import over, rows_of
from reportkit.subjects.forecasts.wording import forecast_label, run_name


def record_routes(chapter: Chapter, routes: pd.DataFrame, column: str) -> None:
    """Record each route's `smolts` or `survival`, with a caution if it is an extrapolation."""
    put(routes, column, [with_range_caution(row[column], row) for row in rows_of(routes)])
    if column == "smolts":
        chapter.record_columns(routes, column, quantity="abundance")
    else:
        chapter.record_columns(routes, column, quantity="marine_survival", unit="proportion")


def record_adopted(chapter: Chapter, basins: pd.DataFrame) -> None:
    """Record the smolts adopted for each basin or region."""
    adopted = []
    for row in rows_of(basins):
        smolts = row["adopted"]
        if smolts.method == "judgment":
            gap = abs((over(row["smolts"], smolts) or 0) - 1)
            words = f"The smolts adopted for {row['site']} differ from those calculated by over "
            if gap > 0.1 and row["smolts"].value is not None:
                smolts = smolts.with_caution(words + "10%.")
            elif gap > 0.01:
                smolts = smolts.flagged(words + "1%.")
        adopted.append(
            chapter.record(smolts, "abundance", site=row["site"], label="Adopted smolts")
        )
    put(basins, "adopted", adopted)


def record_adults(chapter: Chapter, table: pd.DataFrame, headline: bool) -> None:
    """Record the forecast of adults for each basin or region."""
    label = forecast_label(run_name(chapter.settings), "adults")
    results = [
        chapter.record(
            row["forecast"], "forecast", site=row["site"], label=label, headline=headline
        )
        for row in rows_of(table)
    ]
    put(table, "forecast", results)


def record_factors(chapter: Chapter, groups: pd.DataFrame, rates: pd.DataFrame) -> None:
    """Record each mortality group's recruits per adult."""
    about = {"group": groups["mortality_group"], "rows": rates["row_id"], "format": ".3f"}
    chapter.record_columns(groups, "factor", quantity="recruits_per_adult", unit="", **about)


def record_recruits(chapter: Chapter, table: pd.DataFrame) -> None:
    """Record the recruits of each basin or region."""
    label = capitalized(chapter.settings.recruits)
    results = [
        chapter.record(row["recruits"], "recruits", site=row["site"], label=label)
        if isinstance(row["recruits"], Estimate)
        else None
        for row in rows_of(table)
    ]
    put(table, "recruits", results)
