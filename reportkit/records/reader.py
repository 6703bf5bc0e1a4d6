"""The one reader: finds a table's files and takes each from grid to typed rows."""

from contextlib import suppress
from functools import cached_property
from itertools import groupby
from pathlib import Path

import pandas as pd

from reportkit.problems import InputError, Problem
from reportkit.records import loci, mapping, matrix, reshape, usgs
from reportkit.records.convert import convert, empty_table
from reportkit.records.dates import DateRules
from reportkit.records.excluded import type_filtered
from reportkit.records.findings import Findings
from reportkit.records.genetic_files import read_genetic_file
from reportkit.records.grid import Grid
from reportkit.records.layout import Sheet, find_table
from reportkit.records.locate import (
    GENETIC_SUFFIXES,
    Place,
    UnavailableError,
    data_files,
    expand,
    places_in,
    resolve,
    sheet_named,
)
from reportkit.records.mapping import Cells
from reportkit.records.names import header_key
from reportkit.records.schema import TableSpec, table_specs
from reportkit.records.sources import DataSettings, Reading, TableSource
from reportkit.records.totals import total_rows

Part = tuple[Place, TableSource]
_KEPT_CELLS = 200_000


class Reader:
    """Reads tables as they stand in their files, with no check of one row against another."""

    def __init__(self, folder: Path, settings: DataSettings, season: int) -> None:
        self.folder, self.settings, self.season = folder, settings, season
        self.unreadable: dict[Path, list[Problem]] = {}
        self.unavailable: set[Path] = set()
        # Sheets that have a table's name and lack its columns, with the reason.
        self.passed_over: dict[Place, Problem] = {}
        self._grids: dict[tuple[Place, str | None], Grid] = {}
        self._parts: dict[str, list[Part]] = {}

    def mapped_names(self) -> list[str]:
        """The paths and patterns that report.yaml gives."""
        return [
            pattern
            for sources in self.settings.tables.values()
            for source in sources
            for pattern in (*(source.file or ()), source.join.file if source.join else None)
            if pattern
        ]

    def mapped_files(self) -> list[Path]:
        return [path for pattern in self.mapped_names() for path in expand(self.folder, pattern)]

    @cached_property
    def places(self) -> list[Place]:
        """Every text file and sheet in data/."""
        found = []
        for path in data_files(self.folder / "data"):
            try:
                found += places_in(path, self.folder)
            except InputError as error:
                self.unreadable[path] = error.problems
                if isinstance(error, UnavailableError):
                    self.unavailable.add(path)
        return found

    def sources(self, name: str) -> tuple[TableSource, ...]:
        sources = self.settings.tables.get(name, (TableSource(),))
        renamed = table_specs()[name].renamed if name in table_specs() else {}
        return tuple(source.with_columns_renamed(renamed) for source in sources)

    def parts(self, spec: TableSpec) -> list[Part]:
        """Where the table is: each place, with the settings by which to read it."""
        if spec.name not in self._parts:
            self._parts[spec.name] = [
                (place, source)
                for source in self.sources(spec.name)
                for place in self._places(spec, source)
            ]
        return self._parts[spec.name]

    def has_rows(self, spec: TableSpec, place: Place, source: TableSource) -> bool:
        if not place.sheet and place.size > 100_000:
            return True
        return len(self._sheet(place, spec, source, Findings(spec.name)).rows) > 0

    def read(self, spec: TableSpec, parts: list[Part], findings: Findings) -> pd.DataFrame:
        """The parts' rows, one after another. Raises InputError with the faults of all."""
        frames = []
        for _, alike in groupby(parts, key=lambda part: part[1]):
            read = []
            for place, source in alike:
                try:
                    sheet, picked = self.cells(spec, place, source, findings)
                except InputError as error:
                    findings.problems += error.problems
                    continue
                read.append(convert(sheet, spec, picked, *self._rules(source), findings))
                type_filtered(spec, *self._rules(source), findings)
            if source.sum and read:
                read = [reshape.sum_rows(pd.concat(read, ignore_index=True), source.sum, findings)]
            frames += read
        self._forget_long_grids()
        findings.stop_on_errors()
        if len(frames) == 1:
            return frames[0]
        return pd.concat(frames, ignore_index=True) if frames else empty_table(spec)

    def cells(
        self, spec: TableSpec, place: Place, source: TableSource, findings: Findings
    ) -> tuple[Sheet, dict[str, Cells]]:
        """One part's rows of data, and the text of each of the table's columns."""
        mapping.check_names(spec, source)
        sheet = self._sheet(place, spec, source, findings)
        if not len(sheet.rows):
            return sheet, {}
        if source.unpivot:
            sheet = reshape.unpivot(sheet, source.unpivot, source)
        elif spec.name == "mark_matrix" and "count" not in source.columns:
            sheet = matrix.as_rows(sheet)
        else:
            sheet = reshape.unpivot_years(sheet, spec, source)
        join = source.join
        if join and not join.sum:
            sheet = reshape.look_up(sheet, self._joined(place, source, findings), join, findings)
        unfiltered, sheet = sheet, reshape.select_rows(sheet, source, findings)
        if join and join.sum:
            other = self._joined(place, source, findings)
            sheet = reshape.add_up(sheet, unfiltered, other, join, findings)
        if spec.name == "flow" and "flow" not in source.columns and usgs.is_water_data(sheet):
            sheet = usgs.daily_discharge(sheet, "site" in source.columns, findings)
        if loci.has_loci(spec):
            sheet = loci.gather(sheet, spec, source, findings)
        made = {}
        if source.weeks:
            made = mapping.week_dates(sheet, source.weeks, self.season, self.settings.season_start)
        source, dates = self._rules(source)
        picked = mapping.pick_columns(sheet, spec, source, made, dates, findings)
        totals = total_rows(sheet, spec, picked)
        if totals.any():
            findings.exclude(sheet.file, sheet.rows[totals], "A total of other rows.")
            sheet = sheet.only(~totals)
            picked = {name: cells.only(~totals) for name, cells in picked.items()}
        return sheet, picked

    def best_sheet(self, places: list[Place], spec: TableSpec, source: TableSource) -> Place:
        """Of one file's sheets, the one that is named, or else that has the table's headers."""
        if source.sheet:
            return sheet_named(places, source.sheet)
        named = [each for each in places if header_key(each.sheet) == header_key(spec.name)]
        if len(named or places) == 1:
            return (named or places)[0]
        wanted = set(map(header_key, mapping.headers_wanted(spec, source)))
        scores = {}
        for place in places:
            sheet = self._sheet(place, spec, source, Findings(spec.name))
            scores[place] = len(wanted & set(map(header_key, sheet.header))), len(sheet.rows) > 0
        best = [place for place in places if scores[place] == max(scores.values())]
        if len(best) > 1 and scores[best[0]][1]:
            setting = mapping.setting_for(spec, best[0].setting)
            raise InputError(
                Problem(
                    f"Several sheets could be the {spec.name} table: "
                    f"{', '.join(place.sheet for place in best)}. Name one {spec.name}, or "
                    f"give it under tables in report.yaml, with {setting}",
                    best[0].file,
                )
            )
        return best[0]

    def _rules(self, source: TableSource) -> tuple[TableSource, DateRules]:
        """The file's settings with the report's filled in, and what they say of dates."""
        given = {
            name: getattr(source, name) or getattr(self.settings, name)
            for name in Reading.model_fields
        }
        dates = DateRules(
            self.season, given["date_order"], self.settings.season_start, given["time_zone"]
        )
        return source.model_copy(update=given), dates

    def _places(self, spec: TableSpec, source: TableSource) -> list[Place]:
        if source.file:
            paths = dict.fromkeys(p for each in source.file for p in expand(self.folder, each))
            return [self.best_sheet(places_in(path, self.folder), spec, source) for path in paths]
        key = header_key(spec.name)
        found = [p for p in self.places if header_key(p.sheet) == header_key(source.sheet or key)]
        if spec.name not in self.settings.tables:
            found = [place for place in found if not self._is_namesake(place, spec, source)]
        for path, problems in self.unreadable.items():
            if header_key(path.stem) == key:
                raise InputError(problems)
        for path in dict.fromkeys(place.path for place in self.places):
            if header_key(path.stem) == key and all(place.path != path for place in found):
                own = [place for place in self.places if place.path == path]
                # In catch.xlsx, a sheet named for another table is that table.
                others = set(map(header_key, table_specs()))
                if own := [each for each in own if header_key(each.sheet) not in others]:
                    found.append(self.best_sheet(own, spec, source))
        if len(found) > 1 or spec.signature:
            found = [place for place in found if self.has_rows(spec, place, source)]
        if len(found) > 1:
            setting = f"{spec.name}: [" + ", ".join(f"{{{p.setting}}}" for p in found) + "]"
            message = (
                f"The {spec.name} table is also in {found[1]}. Keep one or, if they hold "
                f"different rows, list them under tables in report.yaml, with {setting}"
            )
            raise InputError(Problem(message, str(found[0])))
        if not found and spec.signature:
            found = [place for place in self.places if place.has_headers(spec.signature)]
        if not found and spec.name == "flow":
            found = [place for place in self.places if place.has_headers(usgs.WATER_DATA_HEADERS)]
            # A download of temperatures may lie beside that of discharge.
            found = [
                place
                for place in found
                if usgs.is_discharge(self._sheet(place, spec, source, Findings(spec.name))).any()
            ] or found[:1]
        if not found and spec.name in self.settings.tables and not self.settings.source:
            message = (
                f"tables: {spec.name}: there is no such file or sheet in data/. Give its file."
            )
            raise InputError(Problem(message, "report.yaml"))
        return found

    def _is_namesake(self, place: Place, spec: TableSpec, source: TableSource) -> bool:
        """Whether a sheet of the program's own workbook has a table's name only by chance."""
        # Flow is drawn wherever it is found, but an estimate that needs it asks for it.
        if spec.name != "flow" and place.path.resolve() not in map(
            Path.resolve, self.mapped_files()
        ):
            return False
        findings = Findings(spec.name)
        with suppress(InputError):
            sheet, picked = self.cells(spec, place, source, findings)
            lacking = [c.name for c in spec.columns if c.required and c.name not in picked]
            if lacking and len(sheet.rows):
                setting = mapping.setting_for(spec, f"columns: {{{lacking[0]}: YOUR HEADER}}")
                message = (
                    f"This is not read, as it has no column {' or '.join(lacking)}. If it is the "
                    f"{spec.name} table, map it under tables in report.yaml, with {setting}"
                )
                self.passed_over[place] = Problem(message, str(place), warning=True)
        return place in self.passed_over

    def _forget_long_grids(self) -> None:
        self._grids = {k: grid for k, grid in self._grids.items() if grid.cells.size < _KEPT_CELLS}

    def _grid(self, place: Place, source: TableSource, findings: Findings) -> Grid:
        key = place, source.encoding or self.settings.encoding
        if key not in self._grids:
            self._forget_long_grids()
            self._grids[key] = place.read(key[1])
        findings.problems += self._grids[key].warnings
        return self._grids[key]

    def _sheet(
        self, place: Place, spec: TableSpec, source: TableSource, findings: Findings
    ) -> Sheet:
        if loci.has_loci(spec) and place.path.suffix.lower() in (".txt", *GENETIC_SUFFIXES):
            text, warnings = place.text(source.encoding or self.settings.encoding)
            if sheet := read_genetic_file(text, place.file):
                findings.problems += warnings
                return sheet
        wanted = mapping.headers_wanted(spec, source)
        if spec.name == "flow":
            wanted += usgs.WATER_DATA_HEADERS
        grid = self._grid(place, source, findings)
        bare = spec.name == "mark_matrix" and not (source.columns or source.unpivot)
        if bare and (sheet := matrix.without_header(grid)):
            return sheet
        return usgs.with_rdb_discharge(find_table(grid, wanted, findings))

    def _joined(self, place: Place, source: TableSource, findings: Findings) -> Sheet:
        assert source.join
        path = resolve(self.folder, source.join.file) if source.join.file else place.path
        places = places_in(path, self.folder)
        if not source.join.sheet and (len(places) > 1 or not source.join.file):
            message = f"tables: {findings.table}: join: give the other file, or its sheet."
            raise InputError(Problem(message, "report.yaml"))
        other = sheet_named(places, source.join.sheet) if source.join.sheet else places[0]
        wanted = [*source.join.by, source.join.sum or ""]
        return find_table(self._grid(other, source, findings), wanted, findings)
