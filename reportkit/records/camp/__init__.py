"""Exports of CAMP, the screw trap database of California's Central Valley.

CAMP records visits, not periods. A period runs from one visit that empties or starts the trap to
the next, and catch and recaptures point at the visit on which they were counted. Fields mean what
they mean to campR, the database's own analysis program.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import pandas as pd

from reportkit.problems import InputError, Problem
from reportkit.records.camp.layout import NO, NO_RELEASE, OURS, SPECS, TABLES, UNKNOWN, YES, kind_of
from reportkit.records.camp.releases import trials_of
from reportkit.records.camp.visits import periods_of, without_sample
from reportkit.records.exports import FolderExport
from reportkit.records.findings import Findings
from reportkit.records.locate import Place, places_in
from reportkit.records.reader import Part, Reader
from reportkit.records.schema import FILE, ROW
from reportkit.records.trapping import MARKED, NO_START, NOT_INCLUDED, leave_out, note, report

_IDENTITY = {"visit": "trapVisitID", "release": "releaseID", "catch": "catchRawID"}
_IDENTITY["recapture"] = "catchRawID"
# CAMP writes these under releaseID for fish of no release.
_CLIP, _WIRE, _OTHER = "has_clip", "has_wire", "has_other_mark"


class Export(FolderExport):
    def __init__(self, reader: Reader) -> None:
        super().__init__(reader)
        self._read: dict[str, tuple[pd.DataFrame, Findings]] = {}

    def has(self, name: str) -> bool:
        return name != "trials" or bool(self._parts("release"))

    def names(self) -> dict[str, set[str]]:
        with suppress(InputError):
            visits = self._table("visit")
            return {"site": set(visits["siteName"]), "trap": set(visits["subSiteName"])}
        return {}

    def _rows(self, name: str, findings: Findings) -> pd.DataFrame:
        for place in self._places.get(TABLES[name], ()):
            findings.headers |= {(str(place), v): k for v, k in _theirs(TABLES[name]).items()}
        make = {"trap_checks": self._checks, "catch": self._catch, "trials": self._trials}
        return make[name](findings)

    @cached_property
    def _places(self) -> dict[str, list[Place]]:
        found: dict[str, list[Place]] = {}
        for path in self._files():
            places = places_in(path, self._reader.folder)
            by_sheet = [(kind, p) for p in places if (kind := kind_of(p.sheet))]
            if len(places) > 1 and by_sheet:
                for kind, place in by_sheet:
                    found.setdefault(kind, []).append(place)
            elif kind := kind_of(path.stem) or (by_sheet[0][0] if by_sheet else ""):
                best = self._reader.best_sheet(places, SPECS[kind], self._reader.sources("")[0])
                found.setdefault(kind, []).append(best)
        return found

    def _parts(self, kind: str) -> list[Part]:
        """A mapping may name CAMP's table and columns, or ours that are made from them."""
        ours = next((name for name, theirs in TABLES.items() if theirs == kind), "")
        mapped = kind if kind != "catch" and kind in self._reader.settings.tables else ""
        if mapped and ours in self._reader.settings.tables and self.supplies(ours):
            message = f"tables: {kind} and {ours} are one table. Put their settings under one."
            raise InputError(Problem(message, "report.yaml"))
        sources = self._reader.sources(mapped or (ours if self.supplies(ours) else ""))
        return [
            (place, source)
            for source in (each.with_columns_renamed(_theirs(kind)) for each in sources)
            for place in self._places.get(kind, ())
            if self._reader.has_rows(SPECS[kind], place, source)
        ]

    def _table(self, kind: str, findings: Findings | None = None) -> pd.DataFrame:
        if kind not in self._read:
            if kind not in self._places and kind in _IDENTITY:
                message = (
                    f"source: the folder has no CAMP {kind} table. Its file or sheet needs "
                    f"'{kind}' in its name."
                )
                raise InputError(Problem(message, "report.yaml"))
            # A row's season is that of the row that it refers to, which must be read first.
            if parent := {"catch": "visit", "recapture": "release"}.get(kind):
                self._table(parent)
            own = Findings(kind)
            table = self._reader.read(SPECS[kind], self._parts(kind), own)
            for name in ("trapVisitID", "catchRawID", "releaseID"):
                if name in table:
                    table[name] = table[name].str.removesuffix(".0").replace("NA", "")
            if "markType" in table:
                table = _with_marks(table)
            if identity := _IDENTITY.get(kind):
                # A row is exported once for each mark that its fish carry.
                values = table.columns.drop([FILE, ROW, "appliedMarkColor"], errors="ignore")
                repeated = table.duplicated(identity) & (table[identity] != "")
                copies = table.duplicated(list(values)) & repeated
                message = f"An earlier row has the same {identity} but other values. Correct one."
                report(own, table[repeated & ~copies], identity, message)
                own.stop_on_errors()
                note(own, table[copies], f"A repeat of a row with the same {identity}.")
                table = table[~copies].reset_index(drop=True)
            self._read[kind] = table, own
        table, own = self._read[kind]
        if findings:
            findings.problems += own.problems
            findings.exclusions += [replace(e, table=findings.table) for e in own.exclusions]
        return table

    def _checks(self, findings: Findings) -> pd.DataFrame:
        visits = self._table("visit", findings)
        water = self._table("environmental", findings).groupby("trapVisitID")
        for name in ("waterTemp", "turbidity"):
            measured = visits["trapVisitID"].map(water[name].mean())
            visits = visits.assign(**{name: visits[name].fillna(measured)})
        caught: set[str] = set()
        with suppress(InputError):
            catch = self._table("catch")
            caught = set(catch["trapVisitID"][catch["n"] > 0])
            _question_copies(visits, catch, findings)
        visits = visits.assign(has_catch=visits["trapVisitID"].isin(caught))
        return periods_of(visits, self._reader.settings.longest_period_hours, findings)

    def _at_visits(self, rows: pd.DataFrame, findings: Findings) -> pd.DataFrame:
        """The rows with their visit's site, trap and time, less those of visits not to be used."""
        visits = self._table("visit").sort_values("visitTime").set_index("trapVisitID")
        known = rows["trapVisitID"].isin(visits.index)
        if any(source.keep or source.exclude for _, source in self._parts("visit")):
            rows = leave_out(findings, rows, ~known, "Its visit is left out of trap_checks.")
        else:
            message = (
                "Visit {trapVisitID} is not in the visit table. Export the same dates for both."
            )
            report(findings, rows[~known], "trapVisitID", message)
            findings.stop_on_errors()
        visits = visits.assign(
            unused=without_sample(visits), first=~visits.duplicated(["siteName", "subSiteName"])
        ).rename(columns=OURS)
        return rows.join(visits[["site", "trap", "time", "unused", "first"]], on="trapVisitID")

    def _catch(self, findings: Findings) -> pd.DataFrame:
        catch = self._at_visits(self._table("catch", findings), findings)
        visits = self._table("visit").set_index("trapVisitID")[["siteName", "visitTime"]]
        for at, each in enumerate(findings.exclusions):
            if isinstance(rows := each.removed, pd.DataFrame):
                rows = rows.assign(trapVisitID=rows["trapVisitID"].str.removesuffix(".0"))
                rows = rows.join(visits, on="trapVisitID").rename(columns=OURS)
                findings.exclusions[at] = replace(each, removed=rows)
        for name in ("run", "atCaptureRun", "fishOrigin", "lifeStage"):
            catch[name] = catch[name].mask(catch[name].isin(UNKNOWN), "")
        existing = self._table("markexisting", findings)
        for name in (_CLIP, _WIRE, _OTHER):
            catch[name] |= catch["catchRawID"].isin(existing["catchRawID"][existing[name]])
        again = ~catch["releaseID"].isin(NO_RELEASE)
        if "recapture" in self._places:
            again |= catch["catchRawID"].isin(set(self._table("recapture")["catchRawID"]) - {""})
        clip = catch[_CLIP] | catch["adiposeClipped"].isin(YES)
        marks = {0: "", 1: "clip", 2: "tag", 3: "clip+tag"}
        catch = catch.rename(columns=OURS).assign(
            run=catch["run"].mask(catch["run"] == "", catch["atCaptureRun"]),
            mark=(clip.astype(int) + 2 * catch[_WIRE].astype(int)).map(marks),
            recaptured=again,
            random=~catch["random"].isin(NO),
            mortalities=catch["n"].where(catch["mort"].isin(YES), 0).where(catch["mort"] != ""),
        )
        # campR counts as natural only the fish that bear no mark.
        catch["origin"] = catch["origin"].mask(catch[_WIRE], "hatchery")
        catch = leave_out(findings, catch, catch["unused"], NOT_INCLUDED)
        catch = leave_out(findings, catch, catch["first"], NO_START)
        marked = catch[_OTHER] & (catch["mark"] == "") & ~catch["recaptured"]
        return leave_out(findings, catch, marked, MARKED)

    def _trials(self, findings: Findings) -> pd.DataFrame:
        recaptures = pd.DataFrame()
        if "recapture" not in self._places and "catch" in self._places:
            catch = self._table("catch")
            recaptures = catch[~catch["releaseID"].isin(NO_RELEASE)]
        if recaptures.empty:
            recaptures = self._table("recapture", findings)
        releases = self._table("release", findings)
        recaptures = self._at_visits(recaptures, findings)
        return trials_of(releases, recaptures, self._table("visit"), findings)


def _theirs(kind: str) -> dict[str, str]:
    names = (column.name for column in SPECS[kind].columns)
    return {OURS[name]: name for name in names if name in OURS}


def _with_marks(rows: pd.DataFrame) -> pd.DataFrame:
    """What each row's fish carry, on any of the rows that CAMP has for them."""
    kind = rows["markType"]
    marked = ~kind.isin((*UNKNOWN, "none", "no mark", "unmarked", "0"))
    clip = marked & (kind + " " + rows["markPosition"]).str.contains(r"adipose|\bad\b")
    wire = marked & kind.str.contains("wire|cwt")
    marks = pd.DataFrame({_CLIP: clip, _WIRE: wire, _OTHER: marked & ~clip & ~wire})
    if marked.any():
        fish = marks.groupby(rows["catchRawID"]).transform("any")
        marks = fish.where(rows["catchRawID"] != "", marks)
    return rows.drop(columns=["markType", "markPosition"]).assign(**marks)


def _question_copies(visits: pd.DataFrame, catch: pd.DataFrame, findings: Findings) -> None:
    """Warn where a visit was entered twice with its catch."""
    used = visits[~without_sample(visits)].sort_values("visitTime")
    fish = catch.groupby("trapVisitID")["n"].sum()
    used = used.assign(fish=used["trapVisitID"].map(fish))
    before = used.groupby(["siteName", "subSiteName"])[["visitTime", "fish", "trapVisitID"]].shift()
    copied = (used["fish"] == before["fish"]) & (used["fish"] > 1)
    copied &= used["visitTime"] - before["visitTime"] <= pd.Timedelta(hours=1)
    message = (
        "Visit {trapVisitID} has the same catch ({fish:,.0f} fish) as visit {other}, minutes "
        "before. Both are counted. If it was entered twice, set its includeCatch to No."
    )
    rows = used.assign(other=before["trapVisitID"])[copied]
    report(findings, rows, "trapVisitID", message, warning=True)
