"""Exports of CAMP, the screw trap database of California's Central Valley.

CAMP records visits, not periods. A period runs from one visit that empties or starts the trap to
the next, and catch and recaptures point at the visit on which they were counted.
"""

from contextlib import suppress
from functools import cached_property

import pandas as pd

from reportkit.problems import InputError, Problem
from reportkit.records.convert import empty_table
from reportkit.records.findings import Findings
from reportkit.records.locate import Place, data_files, places_in, resolve
from reportkit.records.names import header_key, name_key
from reportkit.records.reader import Part, Reader
from reportkit.records.schema import FILE, ROW, Column, ColumnKind, TableSpec
from reportkit.records.tables.trap.field_records import ORIGINS
from reportkit.records.trapping import leave_out, note, report

# Our table, and the CAMP table that its rows come from.
TABLES = {"trap_checks": "visit", "catch": "catch", "trials": "release"}


def _optional(name: str, kind: ColumnKind, *aliases: str) -> Column:
    return Column(name, kind, required=False, aliases=aliases)


_VISIT = Column("trapVisitID", "text")
_SPECIES = Column("commonName", "word", aliases=("species", "taxon"))
_SPECS = {
    "visit": (
        _VISIT,
        Column("visitTime", "datetime"),
        _optional("visitTime2", "datetime"),
        Column("siteName", "name"),
        _optional("subSiteName", "name", "trapPosition"),
        Column("visitType", "word"),
        _optional("fishProcessed", "word"),
        _optional("trapFunctioning", "word"),
        _optional("includeCatch", "word"),
        _optional("halfCone", "word"),
    ),
    "catch": (
        _VISIT,
        _optional("catchRawID", "text"),
        _SPECIES,
        Column("n", "count"),
        _optional("releaseID", "text"),
        _optional("run", "word", "finalRun", "atCaptureRun"),
        Column("fishOrigin", "word", required=False, synonyms=ORIGINS),
        _optional("lifeStage", "word"),
        Column("forkLength", "number", required=False, minimum=0),
    ),
    "release": (
        Column("releaseID", "text"),
        Column("releaseTime", "datetime", blank=True),
        Column("commonName", "word", blank=True, aliases=("species", "markedTaxon")),
        Column("nReleased", "count", blank=True),
        _optional("testDays", "number"),
        _optional("includeInAnalysis", "word", "includeTest"),
        _optional("siteName", "name"),
        _optional("releaseSite", "name"),
        _optional("sourceOfFishSite", "name"),
    ),
    "recapture": (
        _VISIT,
        _optional("catchRawID", "text"),
        Column("releaseID", "text"),
        Column("n", "count"),
    ),
}
_OURS = {
    "siteName": "site",
    "subSiteName": "trap",
    "visitTime": "time",
    "commonName": "species",
    "n": "count",
    "fishOrigin": "origin",
    "lifeStage": "life_stage",
    "forkLength": "fork_length_mm",
    "releaseTime": "released",
    "nReleased": "marks",
}
_NO = ("no", "n", "false", "0")
_NO_START = "The trap's first visit in the export, so the start of its period is not known."
# In the order tried: release_fish holds lengths, and trap_catch is catch.
_FILE_WORDS = (
    ("metadata", ""),
    ("releasefish", ""),
    ("recap", "recapture"),
    ("release", "release"),
    ("catch", "catch"),
    ("mark", ""),
    ("visit", "visit"),
    ("trap", "visit"),
)
_UNKNOWN = ("na", "not recorded", "unknown", "not applicable (n/a)")


class Export:
    """The four CAMP tables in the source folder, as trap_checks, catch and trials."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._read: dict[str, tuple[pd.DataFrame, Findings]] = {}

    def supplies(self, name: str) -> bool:
        """Whether the table comes from here: report.yaml may give it a file of its own."""
        return name in TABLES and not any(source.file for source in self._reader.sources(name))

    def has(self, name: str) -> bool:
        return name != "trials" or bool(self._parts("release"))

    def names(self) -> dict[str, set[str]]:
        """The sites and traps, as the export spells them."""
        with suppress(InputError):
            visits = self._table("visit")
            return {"site": set(visits["siteName"]), "trap": set(visits["subSiteName"])}
        return {}

    def table(self, spec: TableSpec, findings: Findings) -> pd.DataFrame:
        make = {"trap_checks": self._checks, "catch": self._catch, "trials": self._trials}
        for place in self._places.get(TABLES[spec.name], ()):
            findings.headers |= {(str(place), ours): theirs for theirs, ours in _OURS.items()}
        rows = make[spec.name](findings).reset_index(drop=True)
        findings.stop_on_errors()
        blank = empty_table(spec)
        for column in spec.columns:
            if column.name not in rows:
                absent = {"yesno": bool(column.default), "word": "", "name": "", "text": ""}
                rows[column.name] = absent.get(column.kind, float("nan"))
        return rows[list(blank)].astype(blank.dtypes)

    @cached_property
    def _places(self) -> dict[str, list[Place]]:
        source = self._reader.settings.source
        assert source
        folder = resolve(self._reader.folder, source.folder)
        if not folder.is_dir():
            raise InputError(Problem(f"source: there is no folder {folder}.", "report.yaml"))
        found: dict[str, list[Place]] = {}
        for path in data_files(folder):
            places = places_in(path, self._reader.folder)
            by_sheet = [(kind, p) for p in places if (kind := _kind(p.sheet))]
            if len(places) > 1 and by_sheet:
                for kind, place in by_sheet:
                    found.setdefault(kind, []).append(place)
            elif kind := _kind(path.stem) or (by_sheet[0][0] if by_sheet else ""):
                spec = TableSpec(kind, "", _SPECS[kind])
                best = self._reader.best_sheet(places, spec, self._reader.sources("")[0])
                found.setdefault(kind, []).append(best)
        return found

    def _parts(self, kind: str) -> list[Part]:
        """A mapping of our table, such as a filter on run, applies to the CAMP table behind it."""
        ours = next((name for name, theirs in TABLES.items() if theirs == kind), "")
        spec = TableSpec(kind, "", _SPECS[kind])
        return [
            (place, source)
            for source in self._reader.sources(ours if self.supplies(ours) else "")
            for place in self._places.get(kind, ())
            if self._reader.has_rows(spec, place, source)
        ]

    def _table(self, kind: str, findings: Findings | None = None) -> pd.DataFrame:
        if kind not in self._read:
            if kind not in self._places and (kind != "release" or findings):
                message = (
                    f"source: the folder has no CAMP {kind} table. Its file or sheet needs "
                    f"'{kind}' in its name."
                )
                raise InputError(Problem(message, "report.yaml"))
            own = Findings(kind)
            table = self._reader.read(TableSpec(kind, "", _SPECS[kind]), self._parts(kind), own)
            identity = {"visit": "trapVisitID", "release": "releaseID"}.get(kind, "catchRawID")
            for name in ("trapVisitID", "catchRawID", "releaseID"):
                if name in table:
                    table[name] = table[name].str.removesuffix(".0").replace("NA", "")
            # One row of catch is exported once for each mark that its fish carry.
            repeated = table.duplicated(identity) & (table[identity] != "")
            copies = table.duplicated(list(table.columns.drop([FILE, ROW]))) & repeated
            message = f"An earlier row has the same {identity} but other values. Correct one."
            report(own, table[repeated & ~copies], identity, message)
            own.stop_on_errors()
            table = leave_out(own, table, copies, f"A repeat of a row with the same {identity}.")
            self._read[kind] = table, own
        table, own = self._read[kind]
        if findings:
            findings.problems += own.problems
            for each in own.exclusions:
                findings.exclude(each.file, each.rows, each.reason)
        return table

    def _checks(self, findings: Findings) -> pd.DataFrame:
        visits = self._table("visit", findings).sort_values("visitTime", kind="stable")
        passing = _passing(visits)
        visits = leave_out(findings, visits, passing, "A visit on which the trap was not emptied.")
        starts = visits["visitType"].str.startswith("start")
        visits = visits.assign(
            resumed=visits[["visitTime", "visitTime2"]].max(axis=1),
            ended=visits["visitType"].str.startswith("end"),
        )
        trap = [visits[name].map(name_key) for name in ("siteName", "subSiteName")]
        previous = visits.groupby(trap)[["resumed", "ended"]].shift()
        visits["start"] = previous["resumed"]
        note(findings, visits[~starts & visits["start"].isna()], _NO_START)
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
        lost = _without_sample(visits) | (unstarted & ~sampled)
        periods = ~starts & visits["start"].notna()
        note(findings, visits[periods & lost], "An outage: CAMP has no catch to include for it.")
        stopped = visits[periods & ~lost & visits["trapFunctioning"].str.contains("stopped")]
        report(
            findings,
            stopped.head(1),
            "trapFunctioning",
            f"On {len(stopped):,} of {periods.sum():,} checks the trap had stopped, but "
            "includeCatch is not No. They count as fully fished, which understates the catch rate.",
            warning=True,
        )
        checks = visits.rename(columns=_OURS).assign(
            end=visits["visitTime"],
            fished=~lost,
            effort=visits["halfCone"].isin(("yes", "true", "1")).map({True: 0.5, False: 1.0}),
        )
        return checks[periods].sort_values([FILE, ROW])

    def _at_visits(self, rows: pd.DataFrame, findings: Findings) -> pd.DataFrame:
        """The rows with their visit's site, trap and time, less those of visits not to be used."""
        visits = self._table("visit").sort_values("visitTime").set_index("trapVisitID")
        known = rows["trapVisitID"].isin(visits.index)
        if any(source.keep or source.exclude for source in self._reader.sources("trap_checks")):
            rows = leave_out(findings, rows, ~known, "Its visit is left out of trap_checks.")
        else:
            message = (
                "Visit {trapVisitID} is not in the visit table. Export the same dates for both."
            )
            report(findings, rows[~known], "trapVisitID", message)
            findings.stop_on_errors()
        first = ~visits.duplicated(["siteName", "subSiteName"])
        visits = visits.assign(
            unused=_without_sample(visits),
            unstarted=first & ~visits["visitType"].str.startswith("start"),
        ).rename(columns=_OURS)
        return rows.join(visits[["site", "trap", "time", "unused", "unstarted"]], on="trapVisitID")

    def _catch(self, findings: Findings) -> pd.DataFrame:
        catch = self._at_visits(self._table("catch", findings), findings)
        catch = leave_out(
            findings, catch, catch["unused"], "CAMP does not include this visit's catch."
        )
        catch = leave_out(findings, catch, catch["unstarted"], _NO_START)
        # CAMP writes 0 or 255 under releaseID for fish of no release.
        again = ~catch["releaseID"].isin(("", "0", "255"))
        if "recapture" in self._places:
            again |= catch["catchRawID"].isin(set(self._table("recapture")["catchRawID"]) - {""})
        for name in ("run", "fishOrigin", "lifeStage"):
            catch[name] = catch[name].mask(catch[name].isin(_UNKNOWN), "")
        return catch.rename(columns=_OURS).assign(recaptured=again)

    def _trials(self, findings: Findings) -> pd.DataFrame:
        releases = self._table("release", findings)
        recaptures = self._at_visits(self._table("recapture", findings), findings)
        unknown = ~recaptures["releaseID"].isin(releases["releaseID"])
        for release, rows in recaptures[unknown].groupby("releaseID"):
            reason = f"Recaptures of release {release}, which is not among the releases read."
            note(findings, rows, reason)
            message = "Release {releaseID} is unknown: it is not among the releases read. Its "
            message += f"recaptures ({rows['n'].sum():,}) are left out."
            report(findings, rows.head(1), "releaseID", message, warning=True)
        unwanted = releases["includeInAnalysis"].isin(_NO)
        releases = leave_out(findings, releases, unwanted, "CAMP does not include it in analysis.")
        blank = releases["nReleased"].isna() | releases["releaseTime"].isna()
        blank |= releases["commonName"].isin(("", *_UNKNOWN))
        releases = leave_out(findings, releases, blank, "No species, number or time of release.")

        timing = releases.set_index("releaseID")[["releaseTime", "testDays"]]
        recaptures = recaptures.join(timing, on="releaseID", how="inner").reset_index(drop=True)
        message = "This recapture ({time:%Y-%m-%d}) is earlier than its release. Correct one."
        early = recaptures["time"].dt.normalize() < recaptures["releaseTime"].dt.normalize()
        report(findings, recaptures[early], "releaseID", message)
        days = (
            recaptures["time"].dt.normalize() - recaptures["releaseTime"].dt.normalize()
        ).dt.days
        late = (days > recaptures["testDays"]) & (recaptures["testDays"] > 0)
        recaptures = leave_out(findings, recaptures, late, "Recaptured after the trial's testDays.")

        sites = {name_key(site): site for site in self._table("visit")["siteName"]}
        home = pd.Series(
            next(iter(sites.values())) if len(sites) == 1 else None, releases.index, dtype="str"
        )
        for name in ("siteName", "releaseSite"):
            home = home.fillna(releases[name].map(name_key).map(sites))
        seen = recaptures.sort_values("time").groupby("releaseID")["site"].first()
        home = home.fillna(releases["releaseID"].map(seen))
        home = home.fillna(releases["sourceOfFishSite"].map(name_key).map(sites))
        message = "Nothing shows which site's trap this release tested. Add a siteName column."
        report(findings, releases[home.isna()], "releaseSite", message)
        tested = recaptures["releaseID"].map(dict(zip(releases["releaseID"], home, strict=True)))
        away = recaptures["site"].map(name_key) != tested.fillna("").map(name_key)
        recaptures = leave_out(findings, recaptures, away, "Recaptured at another site.")
        counts = recaptures.groupby("releaseID")["n"].sum()
        return releases.rename(columns=_OURS).assign(
            site=home,
            trial=releases["releaseID"],
            recaptures=releases["releaseID"].map(counts).fillna(0),
        )


def _kind(name: str) -> str:
    """Which CAMP table a file or sheet is named for, if any."""
    key = header_key(name)
    return next((kind for part, kind in _FILE_WORDS if part in key), "")


def _passing(visits: pd.DataFrame) -> pd.Series:
    """Visits that left the fish in the live box, so that the period runs on."""
    marks_period = visits["visitType"].str.contains("^(?:start|end)")
    routine = visits["visitType"].str.contains("drive|service|adjust|clean")
    sampled = visits["fishProcessed"].str.contains("processed fish|no fish were caught")
    left = visits["fishProcessed"].str.contains("left in|not a sampling visit")
    return ~marks_period & ((routine & ~sampled) | left)


def _without_sample(visits: pd.DataFrame) -> pd.Series:
    return visits["includeCatch"].isin(_NO) | visits["fishProcessed"].str.contains("fish released")
