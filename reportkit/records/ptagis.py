"""PTAGIS tagging and recapture events at a trap, as a Complete Tag History query exports them."""

from contextlib import suppress
from functools import cached_property

import pandas as pd

from reportkit.problems import InputError, Problem
from reportkit.records.exports import FolderExport
from reportkit.records.findings import Findings
from reportkit.records.locate import Place, places_in
from reportkit.records.names import header_key
from reportkit.records.reader import Part
from reportkit.records.schema import Column, TableSpec, table_specs
from reportkit.records.trapping import leave_out, report
from reportkit.records.trapping_marks import trials_from_catch


def _event(name: str, kind: str, *headers: str, required: bool = False) -> Column:
    aliases = tuple(f"Event {header}" for header in headers) + headers
    return Column(name, kind, required=required, aliases=aliases)  # type: ignore[arg-type]


SIGNATURES = (("Tag Code", "Event Type Name"), ("Tag Code", "Event Type"), ("Tag", "Event Type"))
EVENTS = TableSpec(
    "events",
    "",
    (
        Column("tag_code", "text", aliases=("PIT Tag", "Tag")),
        _event("event", "word", "Type Name", "Type", required=True),
        _event(
            "time",
            "datetime",
            "Date Time Value",
            "Date Time",
            "Date MMDDYYYY",
            "Date",
            required=True,
        ),
        _event("site", "name", "Site Code Value", "Site Code", "Site Name", "Site", required=True),
        Column(
            "species", "word", aliases=("Mark Species Name", "Event Species Name", "Species Name")
        ),
        _event("rearing", "word", "Rear Type Name", "Rear Type Code", "Mark Rear Type Name"),
        _event("run", "word", "Run Name", "Mark Run Name"),
        _event("life_stage", "word", "Life Stage Name", "Life Stage Value"),
        _event("fork_length_mm", "number", "Length mm", "Length"),
        _event("brood_year", "integer", "Brood Year YYYY", "Mark Brood Year YYYY"),
        _event("gear", "word", "Capture Method Name"),
        _event("comments", "text", "Conditional Comments Code", "Conditional Comments"),
    ),
)


def _is_export(place: Place) -> bool:
    return any(map(place.has_headers, SIGNATURES))


def _titles(place: Place) -> set[str]:
    return {header_key(place.sheet), header_key(place.path.stem)}


class Export(FolderExport):
    """Tagged fish as the catch, their recaptures as trials, and the days with records as checks."""

    def supplies(self, name: str) -> bool:
        """A program's own log, or its whole catch, in data/ is better than what the tags show."""
        named = (each for each in self._reader.places if header_key(name) in _titles(each))
        return super().supplies(name) and all(map(_is_export, named))

    def names(self) -> dict[str, set[str]]:
        with suppress(InputError):
            return {"site": set(self._events(Findings("catch"))["site"])}
        return {}

    @cached_property
    def _parts(self) -> list[Part]:
        places = [each for path in self._files() for each in places_in(path, self._reader.folder)]
        tables = set(map(header_key, table_specs()))
        sheets = [p for p in places if p.sheet and not tables & _titles(p)]
        places = list(filter(_is_export, places)) or sheets
        if not places:
            message = "source: no file in the folder has PTAGIS's Tag Code and Event Type columns."
            raise InputError(Problem(message, "report.yaml"))
        table = "catch" if self.supplies("catch") else "trials"
        return [(place, source) for source in self._reader.sources(table) for place in places]

    def _events(self, findings: Findings) -> pd.DataFrame:
        events = self._reader.read(EVENTS, self._parts, findings).assign(count=1)
        other = ~events["event"].isin(("mark", "recapture"))
        events = leave_out(findings, events, other, "Neither a tagging nor a recapture.")
        other = (events["gear"] != "") & ~events["gear"].str.contains("trap")
        events = leave_out(findings, events, other, "Not caught in a trap.")
        repeated = events.duplicated(["tag_code", "event", "time"])
        events = leave_out(findings, events, repeated, "A repeat of the same event.")
        marked = events["event"] == "mark"
        dead = events["comments"].str.contains(r"(?:^|\s)M(?:\s|$)")
        return events.assign(
            origin=events["rearing"].str[:1].map({"w": "natural", "h": "hatchery"}).fillna(""),
            life_stage=events["life_stage"].replace("juvenile", ""),
            recaptured=~marked,
            recaptures=0,
            marks=(marked & ~dead).astype(int),
            tagged=marked.astype(int),
            mortalities=dead.astype(int),
            age="",
        )

    def _rows(self, name: str, findings: Findings) -> pd.DataFrame:
        events = self._events(findings if name == "catch" else Findings(name))
        if name == "catch":
            return events
        if name == "trials":
            return trials_from_catch(events, findings)
        days = events.assign(end=events["time"].dt.normalize()).drop_duplicates(["site", "end"])
        message = (
            "PTAGIS has no log of the trap, so a day with no tagging or recapture is taken as an "
            "outage. If the trap fished on those days, add a trap_checks table."
        )
        report(findings, days.head(1), "time", message, warning=True)
        return days.assign(start=days["end"] - pd.Timedelta(days=1))
