"""Checks of the trap tables against the season and against each other."""

from datetime import timedelta

import numpy as np
import pandas as pd

from reportkit.problems import nearest
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.names import PACIFIC_SALMON, word
from reportkit.records.periods import check_times, period_of
from reportkit.records.schema import FILE, ROW, problems_at
from reportkit.records.sources import DataSettings
from reportkit.records.tables.trap.field_records import ALL, CLASSES

RECAPTURED = "Recaptures of marked fish, not maiden catch."
TRAP_OUT = "Catch when the trap was out."
NOT_INCLUDED = "CAMP does not include this visit's catch."
NO_START = "The trap's first visit in the export, so the start of its period is not known."
MARKED = "Already marked, and of no known release."
# Fish left out for these reasons were handled all the same.
HANDLED = (RECAPTURED, TRAP_OUT, NOT_INCLUDED, NO_START, MARKED)
_PARTS = ("mortalities", "tagged", "marks")
_LENGTHS = dict.fromkeys(PACIFIC_SALMON, (20.0, 300.0)) | dict.fromkeys(
    ("steelhead", "cutthroat"), (15.0, 1000.0)
)


def report(
    findings: Findings, rows: pd.DataFrame, column: str, message: str, warning: bool = False
) -> None:
    findings.add(problems_at(rows.head(SHOWN), column, message, warning=warning), len(rows))


def note(findings: Findings, rows: pd.DataFrame, reason: str, *, removed: bool = False) -> None:
    """List the rows among those left out or changed. `removed` says that their fish are lost."""
    listed = rows if removed else rows[[FILE, ROW]]
    for file, own in listed.groupby(FILE) if len(rows) else ():
        findings.exclude(str(file), own[ROW], reason, own if removed else None)


def leave_out(
    findings: Findings, table: pd.DataFrame, rows: pd.Series, reason: str
) -> pd.DataFrame:
    if not rows.any():
        return table
    note(findings, table[rows], reason, removed=True)
    return table[~rows].reset_index(drop=True)


def trim_overlaps(checks: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """A check empties the trap, so no period can start before the check that precedes its own."""
    order = ["site", "trap", "end", "fished", "start", "effort"]
    ordered = checks.sort_values(order, ascending=[True, True, True, False, True, True])
    repeated = ordered.duplicated(["site", "trap", "end"])
    note(findings, ordered[repeated], "A second row for the same check of the same trap.")
    ordered = ordered[~repeated]
    previous = ordered.groupby(["site", "trap"])["end"].shift()
    early = ordered["start"] < previous
    note(findings, ordered[early], "Kept, but started at the previous check, which it overlapped.")
    ordered = ordered.assign(start=ordered["start"].mask(early, previous))
    return ordered.sort_index().reset_index(drop=True)


def with_counts(catch: pd.DataFrame) -> pd.DataFrame:
    """A yes under mortalities, tagged or marks becomes the row's count."""
    return catch.assign(**{n: catch[n].mask(catch[n] == ALL, catch["count"]) for n in _PARTS})


def is_recapture(catch: pd.DataFrame) -> pd.Series:
    return catch["recaptured"] | catch["origin"].isin(("recapture", "recaptured", "recap"))


def join_single_fish(trials: pd.DataFrame) -> pd.DataFrame:
    """Trials listed with a row for each marked fish, as a row for each release."""
    if len(trials) < 2 or (trials["marks"] != 1).any() or (trials["recaptures"] > 1).any():
        return trials
    release = ["site", "species", "released", "trap", "trial", *CLASSES]
    sums = trials.groupby(release, dropna=False)[["marks", "recaptures"]].transform("sum")
    return trials.assign(**sums).drop_duplicates(release, ignore_index=True)


def screen_catch(catch: pd.DataFrame, settings: DataSettings, findings: Findings) -> pd.DataFrame:
    """Leave out recaptures, and lengths that cannot be right."""
    catch, again = with_counts(catch), is_recapture(catch)
    for name in _PARTS:
        message = f"The {name} ({{{name}:,.0f}}) are more than the row's count ({{count:,}})."
        report(
            findings, catch[catch[name] > catch["count"].replace(0, np.nan)], name, message, True
        )
    if not catch["marks"].any():
        message = "Recaptures are also in the catch, which is for maiden fish. They are left out."
        report(findings, catch[again].head(1), "count", message, warning=True)
    catch = leave_out(findings, catch, again, RECAPTURED)

    length = catch["fork_length_mm"]
    unused = length == 0
    note(findings, catch[unused], "Counted, but a fork length of 0 is taken as not measured.")
    limits = _LENGTHS | {word(name): span for name, span in settings.plausible_lengths.items()}
    for species in sorted(limits.keys() & set(catch["species"].unique())):
        least, greatest = limits[species]
        odd = (catch["species"] == species) & (length > 0) & ~length.between(least, greatest)
        span = f"{least:g} to {greatest:g} mm"
        report(
            findings,
            catch[odd],
            "fork_length_mm",
            "A fork length of {fork_length_mm:g} mm is implausible for juvenile {species} "
            f"({span}). The fish is counted but its length is not used. Correct it, or set "
            "plausible_lengths in report.yaml.",
            warning=True,
        )
        note(findings, catch[odd], f"Counted, but the implausible length (not {span}) is not used.")
        unused |= odd
    return catch.assign(fork_length_mm=length.mask(unused))


def place_catch(
    catch: pd.DataFrame, checks: pd.DataFrame, settings: DataSettings, findings: Findings
) -> pd.DataFrame:
    """Make sure that every row lies in a fished period of its own trap."""
    catch = _name_traps(catch, checks, findings)
    findings.stop_on_errors()
    times = check_times(catch, checks)
    reason = "Kept, with the check just before the time at which the fish were recorded."
    note(findings, catch[(times != catch["time"]) & (times != times.dt.normalize())], reason)
    catch, fished = catch.assign(time=times), checks[checks["fished"]]
    period = period_of(fished, catch)

    # A date with no time stands for that day's check, unless midnight already lies in its period.
    day = catch["time"].dt.normalize()
    ends = np.append(fished["end"].dt.normalize().to_numpy(), np.datetime64("NaT", "us"))
    dated = (catch["time"] == day).groupby(catch[FILE]).transform("all")
    loose = dated & (ends[period] != day)
    if loose.any():
        first = fished.groupby(["site", "trap", fished["end"].dt.normalize()])["end"].min()
        wanted = pd.MultiIndex.from_frame(catch.loc[loose, ["site", "trap", "time"]])
        moved = pd.Series(first.reindex(wanted).to_numpy(), index=catch.index[loose])
        catch = catch.assign(time=moved.reindex(catch.index).fillna(catch["time"]))
        period = period_of(fished, catch)

    out = pd.Series(period < 0, index=catch.index)
    caught = catch[out & (catch["count"] > 0)]
    if settings.catch_when_out == "refuse":
        report(
            findings,
            caught,
            "time",
            "There is catch at {time:%Y-%m-%d %H:%M}, when the trap was out: no fished period in "
            "trap_checks has start < time <= end. Correct the time or the period, or set "
            "catch_when_out: exclude in report.yaml.",
        )
    else:
        note(findings, caught, TRAP_OUT, removed=True)
    note(findings, catch[out & (catch["count"] == 0)], "No fish, and not in a fished period.")
    return catch[~out].reset_index(drop=True) if out.any() else catch


def check_trials(trials: pd.DataFrame, checks: pd.DataFrame, findings: Findings) -> None:
    """Warn of a release that its site's trap could not have sampled."""
    span = checks.groupby("site").agg(first=("start", "min"), last=("end", "max"))
    rows = trials.join(span, on="site")
    after = rows["released"].dt.normalize() > rows["last"]
    report(
        findings,
        rows[(rows["released"] < rows["first"] - timedelta(7)) | after],
        "released",
        "The release on {released:%Y-%m-%d} is outside the season of trapping at {site} "
        "({first:%Y-%m-%d} to {last:%Y-%m-%d}). Check the date, unless the trial is there "
        "to be borrowed.",
        warning=True,
    )


def literal(message: str) -> str:
    """A message that quotes names, whose braces must not be taken for fields."""
    return message.replace("{", "{{").replace("}", "}}")


def _name_traps(catch: pd.DataFrame, checks: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    traps = {site: sorted(set(names)) for site, names in checks.groupby("site")["trap"]}
    named = catch["trap"].to_numpy(dtype=object, copy=True)
    for (site, trap), rows in catch.groupby(["site", "trap"]).indices.items():
        known = traps.get(site, [])
        if trap in known:
            continue
        if len(known) == 1 and "" in (trap, known[0]):
            named[rows] = known[0]
            continue
        if not known:
            column, message = "site", f"'{site}' has no rows in trap_checks.{nearest(site, traps)}"
        elif trap:
            column, message = "trap", f"{site} has no trap '{trap}' in trap_checks."
            message += nearest(trap, known)
        else:
            column, message = "trap", f"{site} has several traps. Say which: {', '.join(known)}."
        report(findings, catch.iloc[rows], column, literal(message))
    return catch.assign(trap=pd.array(named, dtype="str"))
