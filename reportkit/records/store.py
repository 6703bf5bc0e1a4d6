"""A report's tables: read when first asked for, checked, and remembered."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from reportkit.problems import InputError, Problem, nearest
from reportkit.records import review, seasons, spelling, trapping, trapping_sources
from reportkit.records.excluded import excluded_rows
from reportkit.records.findings import Exclusion, Findings
from reportkit.records.locate import data_files, resolve
from reportkit.records.names import best_spelling, name_key, tidy, word
from reportkit.records.reader import Reader
from reportkit.records.schema import FILE, ROW, TableSpec, table_specs
from reportkit.records.sources import DataSettings

__all__ = ["Exclusion", "Records"]

# Names are spelt as in the report's short tables, so that reading one never waits for a long one.
_SHORT_BYTES = 500_000


class Records:
    """The tables of the report in `folder`, or those rows of them that `reader` gives.

    With no `season`, rows of any date pass. Names are spelled as in `whole`, if that is given.
    """

    def __init__(
        self,
        folder: Path,
        settings: DataSettings,
        season: int | None,
        reader: Reader | None = None,
        whole: "Records | None" = None,
    ) -> None:
        self.folder, self.settings, self.season = Path(folder), settings, season
        self._reader = reader or Reader(self.folder, settings, season or 0)
        self._whole = whole
        self._export = trapping_sources.export_of(self._reader)
        self._tables: dict[str, pd.DataFrame | InputError] = {}
        self._findings: dict[str, Findings] = {}
        self._present: dict[str, bool] = {}

    def has(self, name: str) -> bool:
        """Whether the table has rows. An unreadable one is present, and says why when read."""
        if self._whole and not self._whole.has(name):
            return False
        if name not in self._present:
            spec = table_specs().get(name) or TableSpec(name, "", ())
            try:
                if self._export.supplies(name):
                    found = self._export.has(name)
                else:
                    parts = self._reader.parts(spec)
                    found = any(self._reader.has_rows(spec, *part) for part in parts)
            except InputError:
                found = True
            self._present[name] = found
        return self._present[name]

    def is_exported(self, name: str) -> bool:
        """Whether the table is made from a database's export, and has no file of its own."""
        return self._export.supplies(name)

    def found(self) -> dict[str, object]:
        """The attributes that took a look at every file."""
        return {"_present": {n: self.has(n) for n in table_specs()}, "_spellings": self._spellings}

    def names(self) -> list[str]:
        """The built-in tables that are present."""
        return [name for name in table_specs() if self.has(name)]

    def table(self, name: str, spec: TableSpec | None = None) -> pd.DataFrame:
        """The table's columns in order, typed, then the file and row that each row came from.

        `spec` describes a table of an agency's own. Raises InputError with every fault found.
        """
        spec = spec or table_specs().get(name)
        if spec is None:
            raise InputError(Problem(f"There is no table '{name}'.{nearest(name, table_specs())}"))
        key = repr(spec)
        if key not in self._tables:
            self._findings[name] = findings = Findings(name)
            try:
                self._tables[key] = self._read(spec, findings)
            except InputError as error:
                self._tables[key] = error
        table = self._tables[key]
        if isinstance(table, InputError):
            raise InputError(table.problems)
        return table.copy(deep=False)

    def excluded(self, spec: TableSpec) -> pd.DataFrame:
        """The rows that were left out as a table was read, each with its `reason`."""
        self.table(spec.name, spec)
        rows = excluded_rows(spec, self._findings[spec.name].exclusions, self.settings)
        return self._respell(rows, spec)

    def files(self) -> list[Path]:
        """Every file that can affect a table."""
        paths = data_files(self.folder / "data") + self._reader.mapped_files()
        if self.settings.source:
            paths += data_files(resolve(self.folder, self.settings.source.folder))
        return [path for path in dict.fromkeys(paths) if path.is_file()]

    def patterns(self) -> list[Path]:
        """Those by which a file that does not exist yet would be read."""
        names = self._reader.mapped_names()
        return [resolve(self.folder, name) for name in names if {*name} & {*"*?"}]

    @property
    def warnings(self) -> list[Problem]:
        """Those of the tables read so far."""
        found = (p for _, each in sorted(self._findings.items()) for p in each.problems)
        return list(dict.fromkeys(problem for problem in found if problem.warning))

    @property
    def exclusions(self) -> list[Exclusion]:
        """The rows left out of, or changed in, the tables read so far."""
        found = (e for _, each in sorted(self._findings.items()) for e in each.exclusions)
        return list(dict.fromkeys(found))

    def review(
        self,
        sites: Iterable[str] = (),
        species: Iterable[str] = (),
        only: Collection[str] = (),
        names: Collection[str] | None = None,
    ) -> list[Problem]:
        """Read the tables `names`, or all, and give every error and warning.

        `sites` and `species` are the names that chapters ask for. `only` holds "site" or "species"
        if every chapter names its own, so that catch of any other can be listed as unused.
        """
        problems: list[Problem] = []
        tables = {}
        for name in self.names() if names is None else filter(self.has, names):
            try:
                tables[name] = self.table(name)
            except InputError as error:
                problems += error.problems
        distinct = self.settings.distinct_names or ()
        for column, asked in (("site", list(sites)), ("species", list(species))):
            spelling.check_names(tables, column, asked, distinct, self._findings)
            if column in only and asked:
                spelling.list_unused(tables, column, asked, self._findings)
        if self.season:
            review.check_years(tables, self.season, self._findings)
        if names is None:
            problems += self.unread_files()
        problems += (p for each in self._findings.values() for p in each.problems)
        return sorted(dict.fromkeys(problems), key=lambda problem: problem.warning)

    def unread_files(self) -> list[Problem]:
        return list(review.check_files(self._reader))

    def _read(self, spec: TableSpec, findings: Findings) -> pd.DataFrame:
        built_in = spec is table_specs().get(spec.name)
        if built_in and self._export.supplies(spec.name):
            table = self._export.table(spec, findings)
        elif parts := self._reader.parts(spec):
            table = self._reader.read(spec, parts, findings)
        else:
            unreadable = [p for each in self._reader.unreadable.values() for p in each]
            message = (
                f"There is no {spec.name} table. Add data/{spec.name}.csv, or a sheet of that "
                "name to a workbook in data/, or give its file under tables in report.yaml."
            )
            raise InputError([*unreadable, Problem(message)])
        table = self._respell(table, spec)
        if built_in and spec.name in ("trap_checks", "catch", "trials"):
            table = trapping_sources.completed(table, self.settings, findings)
            table = self._check_trapping(table, findings)
        _check_key(table, spec, findings)
        for check in spec.checks if len(table) else ():
            kinds = defaultdict(list)
            for problem in check(table.copy(deep=False)):
                kinds[problem.file, problem.column, problem.warning].append(problem)
            for problems in kinds.values():
                findings.add(problems)
        findings.stop_on_errors()
        return table

    def _check_trapping(self, table: pd.DataFrame, findings: Findings) -> pd.DataFrame:
        if self.season and findings.table != "trials":  # Those may be borrowed from another year.
            table = seasons.within_season(table, self.settings, self.season, findings)
        if findings.table == "trap_checks":
            trim = self.settings.overlapping_periods == "trim"
            return trapping.trim_overlaps(table, findings) if trim else table
        if findings.table == "catch":
            table = trapping.screen_catch(table, self.settings, findings)
            if self.has("trap_checks"):
                table = trapping.place_catch(
                    table, self.table("trap_checks"), self.settings, findings
                )
        elif self.has("trap_checks"):
            with suppress(InputError):
                trapping.check_trials(table, self.table("trap_checks"), findings)
        return table

    def _respell(self, table: pd.DataFrame, spec: TableSpec) -> pd.DataFrame:
        """Give each name one spelling, the same in every table."""
        for column in spec.columns:
            if column.kind in ("name", "word") and not column.choices and len(table):
                names = list(set(np.asarray(table[column.name]).tolist()))
                own = _by_key(names)
                shared = self._spellings.get((column.kind, _family(column.name)), {})
                spelt = [best_spelling(shared.get(k) or own[k]) for k in map(name_key, names)]
                if spelt != names:
                    table[column.name] = table[column.name].map(
                        dict(zip(names, spelt, strict=True))
                    )
        return table

    @cached_property
    def _spellings(self) -> dict[tuple[str, str], dict[str, set[str]]]:
        if self._whole:
            return self._whole._spellings
        names: dict[tuple[str, str], set[str]] = defaultdict(set)
        for spec in table_specs().values():
            with suppress(InputError):
                for place, source in (
                    ()
                    if self.settings.source and self.is_exported(spec.name)
                    else self._reader.parts(spec)
                ):
                    if place.size > _SHORT_BYTES and spec.name != "trap_checks":
                        continue
                    _, picked = self._reader.cells(spec, place, source, Findings(spec.name))
                    for column in spec.columns:
                        if column.name in picked and column.kind in ("name", "word"):
                            spell = tidy if column.kind == "name" else word
                            texts = set(picked[column.name].text)
                            names[column.kind, _family(column.name)].update(map(spell, texts))
        spellings = {family: _by_key(texts) for family, texts in names.items()}
        for family, exported_names in self._export.names().items():
            spellings.setdefault(("name", family), {}).update(_by_key(exported_names))
        return spellings


def _family(column: str) -> str:
    """Columns such as release_site hold the same names as site."""
    return column.rpartition("_")[2]


def _by_key(names: Iterable[str]) -> dict[str, set[str]]:
    spellings = defaultdict(set)
    for name in names:
        spellings[name_key(name)].add(name)
    return spellings


def _check_key(table: pd.DataFrame, spec: TableSpec, findings: Findings) -> None:
    key = list(spec.key)
    if not key or not (repeated := table.duplicated(key)).any():
        return
    first = table.groupby(key, dropna=False)[[FILE, ROW]].transform("first")
    elsewhere = (" of " + first[FILE]).where(first[FILE] != table[FILE], "")
    rows = table.assign(first_at=first[ROW].astype(str) + elsewhere)[repeated]
    used = [name for name in key if (table[name].notna() & (table[name] != "")).any()] or key
    names = " and ".join(filter(None, (", ".join(used[:-1]), used[-1])))
    message = (
        f"This row is a duplicate: row {{first_at}} has the same {names}. Correct or delete one."
    )
    trapping.report(findings, rows, used[-1], message)
