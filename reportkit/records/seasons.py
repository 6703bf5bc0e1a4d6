"""The trap's log and catch against the season's stated days."""

from datetime import timedelta

import pandas as pd

from reportkit.records.findings import Findings
from reportkit.records.sources import DataSettings
from reportkit.records.trapping import leave_out, report


def within_season(
    table: pd.DataFrame, settings: DataSettings, season: int, findings: Findings
) -> pd.DataFrame:
    """Leave out what lies beyond the season's stated days. Without them, refuse another year's."""
    column = "end" if findings.table == "trap_checks" else "time"
    if start := settings.season_start:
        early = table[column] < pd.Timestamp(start)
        table = leave_out(findings, table, early, f"Before the season, which starts on {start}.")
    if end := settings.season_end:
        late = table[column] >= pd.Timestamp(end + timedelta(1))
        table = leave_out(findings, table, late, f"After the season, which ends on {end}.")
    if findings.table == "trap_checks":
        # A season is named for one year, but may begin in the one before or end in the one after.
        first = pd.Timestamp(start or f"{season - 1}-07-01") - timedelta(31 if start else 0)
        last = pd.Timestamp(end or f"{season + 1}-06-30") + timedelta(1)
        stray = (table["start"] < first) | (table["end"] > last)
        report(
            findings,
            table[stray],
            "start",
            "The period from {start:%Y-%m-%d} to {end:%Y-%m-%d} is outside the season "
            f"({season}). Correct the date, or set season_start and season_end in report.yaml.",
        )
        table = table[~stray]
        ordered = table.sort_values("end")
        ordered = ordered.assign(before=ordered.groupby("site")["end"].shift())
        report(
            findings,
            ordered[ordered["end"] - ordered["before"] > timedelta(120)],
            "end",
            "The site's last check before this one ({end:%Y-%m-%d}) was on {before:%Y-%m-%d}. If "
            "either is outside the season, correct it or set season_start and season_end.",
            warning=True,
        )
    return table
