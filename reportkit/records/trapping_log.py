"""Fishing periods from a log of visits."""

import pandas as pd

from reportkit.records.findings import Findings
from reportkit.records.schema import FILE
from reportkit.records.trapping import note, report

_TRAP = ["site", "trap"]
_SAME_VISIT = pd.Timedelta(minutes=15)
_DAY = pd.Timedelta(days=1)
# A gap this many times the usual one is a check that was left out of the log.
_SKIPPED = 1.75


def start_periods(checks: pd.DataFrame, longest: float | None, findings: Findings) -> pd.DataFrame:
    """In a file with one time for each check, a period starts at the previous check."""
    logged = checks["start"].isna().groupby(checks[FILE]).transform("all")
    message = "The cell is blank. Enter the start."
    report(findings, checks[checks["start"].isna() & ~logged], "start", message)
    findings.stop_on_errors()
    if not logged.any():
        return checks
    checks = checks.assign(logged=logged).sort_values("end", kind="stable")
    checks["start"] = checks["start"].fillna(checks.groupby(_TRAP)["end"].shift())
    log = checks[checks["logged"]]
    log = log.assign(start=log["start"].fillna(log["end"] - _usual_length(log)))
    message = "The file has no start column, so each period starts at the trap's previous check."
    report(findings, log.head(1), "end", message, warning=True)
    log = shorten_long_periods(join_repeated_visits(log, findings), longest, findings)
    checks = pd.concat([checks[~checks["logged"]], log]).drop(columns="logged")
    return checks.sort_index().reset_index(drop=True)


def _usual_length(checks: pd.DataFrame) -> pd.Series:
    length = checks["end"] - checks["start"]
    length = length.where(length > _SAME_VISIT).groupby([checks[name] for name in _TRAP])
    return length.transform("quantile", 0.5, interpolation="lower").fillna(_DAY).dt.round("h")


def join_repeated_visits(checks: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Visits minutes apart are one check, which has the fish of both. `checks` are in order."""
    previous = checks.groupby(_TRAP)["end"].shift()
    again = checks["end"] - previous <= _SAME_VISIT
    if not again.any():
        return checks
    note(findings, checks[again], "Joined to the visit minutes before it, as one check.")
    trap = [checks[name] for name in _TRAP]
    visit = checks.groupby([*trap, (~again).groupby(trap).cumsum()])
    joined = checks.assign(
        end=visit["end"].transform("max"), fished=visit["fished"].transform("any")
    )
    return joined[~again]


def shorten_long_periods(
    checks: pd.DataFrame, longest: float | None, findings: Findings
) -> pd.DataFrame:
    """After a long gap in the log, a check has the catch of one usual period."""
    usual = _usual_length(checks).clip(lower=pd.Timedelta(hours=1))
    # Day and night periods differ, but neither is longer than a day.
    limit = pd.Timedelta(hours=longest) if longest else (usual * _SKIPPED).clip(lower=_DAY)
    long = checks["fished"] & (checks["end"] - checks["start"] > limit)
    report(
        findings,
        checks.assign(hours=usual / pd.Timedelta(hours=1))[long],
        "end",
        "This check follows a gap in the log. The trap is taken to have fished the usual "
        "{hours:.0f} hours before it, and to have been out until then. If it fished throughout, "
        "set longest_period_hours in report.yaml.",
        warning=True,
    )
    shortened = (checks["end"] - usual).where(usual < checks["end"] - checks["start"])
    return checks.assign(start=checks["start"].mask(long & shortened.notna(), shortened))
