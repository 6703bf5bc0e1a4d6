"""Efficiency trials from the marks and recaptures that are written among the catch."""

from contextlib import suppress
from functools import cached_property

import numpy as np
import pandas as pd

from reportkit.problems import InputError
from reportkit.records.exports import FolderExport
from reportkit.records.findings import Findings
from reportkit.records.schema import FILE, ROW
from reportkit.records.tables.trap.field_records import CATCH, CLASSES, TRIALS
from reportkit.records.trapping import is_recapture, note, report, with_counts

_EVENING = pd.Timedelta(hours=18)
_FISH = ["site", "species"]


class Export(FolderExport):
    """A catch table that has the marks and recaptures too, in a report with no trials table."""

    def supplies(self, name: str) -> bool:
        return name == "trials" and self._has_marks

    def names(self) -> dict[str, set[str]]:
        return {}

    @cached_property
    def _has_marks(self) -> bool:
        reader, found = self._reader, Findings("catch")
        with suppress(InputError):
            # A long catch table is read only if it has the column.
            possible = any(
                place.sheet
                or "marks" in source.columns | source.constants
                or place.has_headers(("marks",))
                for place, source in reader.parts(CATCH)
            )
            if possible and not any(reader.has_rows(TRIALS, *p) for p in reader.parts(TRIALS)):
                return bool(self._catch(found)["marks"].any())
        # Where the catch cannot be read, its own faults are the ones to report.
        return any(column == "marks" for _, column in found.headers)

    def _catch(self, findings: Findings) -> pd.DataFrame:
        return self._reader.read(CATCH, self._reader.parts(CATCH), findings)

    def _rows(self, name: str, findings: Findings) -> pd.DataFrame:
        return trials_from_catch(self._catch(Findings("catch")), findings)


def trials_from_catch(catch: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """A trial for each day's marks of each class. `catch` still has its recaptures.

    A tagged fish counts once, for the release that it was in. Other recaptures count for the
    latest release before them that has enough marks.
    """
    catch = with_counts(catch)
    again = is_recapture(catch)
    if not (again.any() or catch["recaptures"].notna().any()):
        message = "There are marks but no recaptures. Add a recaptures or a recaptured column."
        report(findings, catch[catch["marks"] > 0].head(1), "marks", message)
    coded = catch["tag_code"].str.contains(r"[1-9]")
    catch = catch.assign(
        day=catch["time"].dt.normalize(),
        tag_code=catch["tag_code"].str.upper().where(coded, ""),
        recaptures=catch["recaptures"].fillna(0) + catch["count"].where(again, 0),
    )
    marks = catch[(catch["marks"] > 0) & ~again].sort_values("time", kind="stable")
    seen = catch[catch["recaptures"] > 0].sort_values("time", kind="stable")
    by_tag = (seen["tag_code"] != "") & (marks["tag_code"] != "").any()
    # A class that the recaptures do not show cannot have a trial of its own.
    telling = seen if by_tag.mean() < 0.5 else seen.iloc[:0]
    classes = [name for name in CLASSES if (telling[name].notna() & (telling[name] != "")).all()]
    release = marks.groupby([*_FISH, "day", *classes], dropna=False, sort=False)
    marks = marks.assign(
        release=release.ngroup(), released=marks.groupby([*_FISH, "day"])["time"].transform("max")
    )
    trials = marks.drop_duplicates("release")[[*_FISH, "day", "released", *classes, FILE, ROW]]
    trials = trials.reset_index(drop=True).assign(marks=release["marks"].sum().to_numpy())
    found = _by_tag(marks, seen[by_tag], findings)
    trials["recaptures"] = np.bincount(found, minlength=len(trials))
    trials["recaptures"] = _by_day(trials, seen[~by_tag], classes, findings)
    # Marks with only a date were released after that day's check, whenever it was.
    dated = (trials["released"] == trials["day"]).all()
    return trials.assign(released=trials["released"] + _EVENING) if dated else trials


def _by_tag(marks: pd.DataFrame, seen: pd.DataFrame, findings: Findings) -> np.ndarray:
    """The release of each marked fish that was seen again."""
    tags = marks[["site", "tag_code", "time", "release"]].assign(fish=np.arange(len(marks)))
    seen = pd.merge_asof(seen, tags, on="time", by=["site", "tag_code"])
    reason = "Not a recapture of a trial: its tag was not released above this trap."
    note(findings, seen[seen["release"].isna()], reason)
    seen = seen.dropna(subset="release")
    note(findings, seen[seen.duplicated("fish")], "A second recapture of the same fish.")
    return seen.drop_duplicates("fish")["release"].to_numpy(dtype=int)


def _by_day(
    trials: pd.DataFrame, seen: pd.DataFrame, classes: list[str], findings: Findings
) -> np.ndarray:
    recaptures, unplaced = trials["recaptures"].to_numpy(dtype=float, copy=True), []
    columns = {name: trials[name].to_numpy() for name in trials}
    keys = [*_FISH, "day", *classes]
    for values, rows in seen.groupby(keys, dropna=False):
        own = dict(zip(keys, values, strict=True))
        earlier = columns["day"] < own.pop("day").to_datetime64()
        for name, value in own.items():
            if pd.notna(value) and value != "":
                earlier &= columns[name] == value
        left = rows["recaptures"].sum()
        for at in np.flatnonzero(earlier)[::-1]:
            taken = min(left, columns["marks"][at] - recaptures[at])
            recaptures[at] += taken
            if not (left := left - taken):
                break
        if left:
            unplaced.append(rows.head(1))
    if unplaced:
        message = (
            "By {day:%Y-%m-%d} more fish of this kind had been recaptured than were marked on "
            "earlier days. Correct the marks or the recaptures."
        )
        report(findings, pd.concat(unplaced), "recaptures", message)
    return recaptures
