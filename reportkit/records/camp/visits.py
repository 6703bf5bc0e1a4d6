"""CAMP's visits as fishing periods."""

import pandas as pd

from reportkit.records.camp.layout import NO, OURS, YES
from reportkit.records.findings import Findings
from reportkit.records.names import name_key
from reportkit.records.schema import FILE, ROW
from reportkit.records.trapping import NO_START, leave_out, note, report
from reportkit.records.trapping_log import join_repeated_visits, shorten_long_periods

# CAMP has a visit for taking the trap out, so only a long silence is taken for an outage.
_LONGEST_HOURS = 7 * 24


def periods_of(visits: pd.DataFrame, longest: float | None, findings: Findings) -> pd.DataFrame:
    """`visits` say under `has_catch` whether any fish was recorded."""
    visits = visits.sort_values("visitTime", kind="stable")
    message = "A visit on which the trap was not emptied."
    visits = leave_out(findings, visits, _passing(visits), message)
    visits = visits.assign(
        resumed=visits[["visitTime", "visitTime2"]].max(axis=1),
        ended=visits["visitType"].str.startswith("end"),
    )
    trap = [visits[name].map(name_key) for name in ("siteName", "subSiteName")]
    previous = visits.groupby(trap)[["resumed", "ended"]].shift()
    visits["start"] = previous["resumed"]
    starts = visits["visitType"].str.startswith("start")
    emptied = starts & visits["has_catch"] & visits["start"].notna()
    message = (
        "This visit starts the trap, but it has catch. The trap is taken to have fished since its "
        "previous visit."
    )
    report(findings, visits[emptied], "visitType", message, warning=True)
    note(findings, visits[~starts & visits["start"].isna()], NO_START)
    unstarted = ~starts & previous["ended"].eq(True)
    sampled = visits["fishProcessed"].str.contains("processed|no fish were caught|^$")
    report(
        findings,
        visits[unstarted & sampled],
        "visitType",
        "The trap's previous visit ended trapping and none started it again. Since this visit "
        "has a sample, the trap is taken to have fished between them.",
        warning=True,
    )
    lost = without_sample(visits) | (unstarted & ~sampled & ~visits["has_catch"])
    checks = visits.rename(columns=OURS).assign(
        end=visits["visitTime"],
        fished=~lost,
        effort=visits["halfCone"].isin(YES).map({True: 0.5, False: 1.0}),
        cone_rpm=_rpm(visits, "End").fillna(_rpm(visits, "Start")),
    )
    checks = checks[(~starts | emptied) & visits["start"].notna()]
    checks = join_repeated_visits(checks, findings)
    note(findings, checks[~checks["fished"]], "An outage: CAMP has no catch to include for it.")
    stopped = checks[checks["fished"] & checks["trapFunctioning"].str.contains("stopped")]
    report(
        findings,
        stopped.head(1),
        "trapFunctioning",
        f"On {len(stopped):,} of {len(checks):,} checks the trap had stopped, but "
        "includeCatch is not No. They count as fully fished, which understates the catch rate.",
        warning=True,
    )
    checks = shorten_long_periods(checks, longest or _LONGEST_HOURS, findings)
    return checks.sort_values([FILE, ROW])


def _rpm(visits: pd.DataFrame, when: str) -> pd.Series:
    seconds = visits[f"rpmSecondsAt{when}"]
    return visits[f"rpmRevolutionsAt{when}"] * 60 / seconds.where(seconds > 0, 60)


def _passing(visits: pd.DataFrame) -> pd.Series:
    """Visits that left the fish in the live box, so that the period runs on."""
    marks_period = visits["visitType"].str.contains("^(?:start|end)")
    routine = visits["visitType"].str.contains(
        "drive|service|adjust|clean|not applicable|^(?:na)?$"
    )
    sampled = visits["fishProcessed"].str.contains("processed fish|no fish were caught")
    left = visits["fishProcessed"].str.contains("left in|not a sampling visit")
    return ~marks_period & ((routine & ~sampled) | left)


def without_sample(visits: pd.DataFrame) -> pd.Series:
    return visits["includeCatch"].isin(NO) | visits["fishProcessed"].str.contains("fish released")
