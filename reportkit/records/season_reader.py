"""Reading one season's rows, so that a fault in another season's is none of its concern."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reportkit.problems import Problem
from reportkit.records.convert import empty_table
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.layout import Sheet
from reportkit.records.locate import Place
from reportkit.records.mapping import Cells
from reportkit.records.reader import Part, Reader
from reportkit.records.schema import FILE, ROW, SEASON, TableSpec, table_specs
from reportkit.records.sources import TableSource
from reportkit.records.windows import Window

# In an export, these rows are of the season of the row that they refer to.
_FOLLOWS = {"catch": ("trapVisitID", "visit"), "recapture": ("releaseID", "release")}
_UNDATED = "The table holds several seasons, and this row has no date. Add its date or season."


class _Tolerant(Findings):
    def stop_on_errors(self) -> None:
        pass


@dataclass
class Typed:
    """One file's rows of every season, typed where they could be, and when each row was."""

    rows: pd.DataFrame
    findings: Findings
    when: pd.DataFrame
    exported: bool = False
    dated_elsewhere: bool = False
    hashes: np.ndarray | None = field(default=None, repr=False)

    @property
    def known(self) -> np.ndarray:
        return np.asarray(self.when["date"].notna() | self.when["year"].notna())

    def within(self, window: Window) -> np.ndarray:
        """A row whose date is missing or unreadable goes with the rows on either side of it."""
        inside, known = window.holds(self.when), self.known
        if known.all():
            return inside
        if not known.any():
            return np.full(len(known), window.undated or self.dated_elsewhere)
        sides = pd.Series(inside, dtype=float).where(known)
        return np.asarray((sides.ffill() == 1) | (sides.bfill() == 1))


class TypedFiles:
    """Each file is typed once, whatever the number of seasons that are taken from it."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.parts: dict[tuple[str, str], Typed] = {}

    def of(self, spec: TableSpec, part: Part) -> Typed:
        key = spec.name, repr((spec.columns, part))
        if key not in self.parts:
            findings = _Tolerant(spec.name)
            rows = self.reader.read(spec, [part], findings)
            # Such a header is more likely 'reason' than a slip for a column that few tables need.
            findings.problems = [
                p for p in findings.problems if "If it is season," not in p.message
            ]
            self.parts[key] = Typed(
                rows,
                Findings(**vars(findings)),
                self.when(spec, rows),
                spec is not table_specs().get(spec.name) and not spec.own,
                spec.dated_elsewhere,
            )
        return self.parts[key]

    def exported(self) -> list[Typed]:
        """Those typed so far that are not built-in tables, but the files of an export."""
        return [typed for _, typed in sorted(self.parts.items()) if typed.exported]

    def when(self, spec: TableSpec, rows: pd.DataFrame) -> pd.DataFrame:
        dated = [column.name for column in spec.columns if column.kind in ("date", "datetime")]
        name = "end" if "end" in dated else next(iter(dated), "")
        dates = rows[name] if name else pd.Series(pd.NaT, rows.index, "datetime64[us]")
        link, other = _FOLLOWS.get(spec.name, ("", ""))
        for (table, _), typed in self.parts.items() if link in rows else ():
            if table == other:
                ids, theirs = (each[link].str.removesuffix(".0") for each in (rows, typed.rows))
                dates = ids.map(typed.when["date"].groupby(theirs).first()).fillna(dates)
        years = pd.Series(np.nan, rows.index)
        if SEASON in spec.columns:
            years = pd.to_numeric(rows[SEASON.name], errors="coerce")
        years = years.where(years.between(1800, 2200))
        return pd.DataFrame({"date": dates, "year": years, "column": name})


class SeasonReader(Reader):
    """Gives the rows within `window`, or all of them if that is None."""

    def __init__(self, files: TypedFiles, window: Window | None) -> None:
        # It shares what the report's reader has found and opened.
        vars(self).update(vars(files.reader))
        self._files, self._window = files, window

    def _inside(self, spec: TableSpec, typed: Typed) -> np.ndarray:
        if self._window is None or not spec.by_season:
            return np.ones(len(typed.rows), bool)
        return typed.within(self._window)

    def has_rows(self, spec: TableSpec, place: Place, source: TableSource) -> bool:
        if not super().has_rows(spec, place, source):
            return False
        if self._window is None or not spec.by_season:
            return True
        typed = self._files.of(spec, (place, source))
        return typed.rows.empty or bool(self._inside(spec, typed).any())

    def read(self, spec: TableSpec, parts: list[Part], findings: Findings) -> pd.DataFrame:
        frames = [self._part(spec, part, findings) for part in parts]
        findings.stop_on_errors()
        if len(frames) == 1:
            return frames[0]
        return pd.concat(frames, ignore_index=True) if frames else empty_table(spec)

    def _part(self, spec: TableSpec, part: Part, findings: Findings) -> pd.DataFrame:
        typed = self._files.of(spec, part)
        inside, found = self._inside(spec, typed), typed.findings
        findings.headers |= found.headers
        if inside.all():
            findings.problems += found.problems
            findings.exclusions += found.exclusions
            return typed.rows.copy(deep=False)
        if any(problem.row for problem in found.problems):
            # Only the first few faults of a kind were kept, so this season's are sought afresh.
            found = _Tolerant(spec.name)
            super().read(spec, [part], found)
        ours = _Rows(typed.rows, inside)
        findings.problems += [
            p for p in found.problems if not p.row or ours.has(p.file, [p.row])[0]
        ]
        for each in found.exclusions:
            rows = np.array(each.rows)[ours.has(each.file, each.rows)]
            findings.exclusions += [replace(each, rows=tuple(rows.tolist()))] if len(rows) else []
        if not getattr(self.settings, "first_season", None):
            others = typed.rows[~inside]
            reason = f"Outside the season, {self._window}."
            findings.exclude(others[FILE].iloc[0], others[ROW], reason)
        faulty = {problem.row for problem in found.problems if not problem.warning}
        undated = typed.rows[inside & ~typed.known & ~typed.rows[ROW].isin(faulty)]
        if SEASON in spec.columns:
            places = undated[[FILE, ROW]].head(SHOWN).to_numpy()
            findings.add((Problem(_UNDATED, file, int(row)) for file, row in places), len(undated))
        return typed.rows[inside].reset_index(drop=True)

    def cells(
        self, spec: TableSpec, place: Place, source: TableSource, findings: Findings
    ) -> tuple[Sheet, dict[str, Cells]]:
        sheet, picked = super().cells(spec, place, source, findings)
        typed = self._files.of(spec, (place, source))
        inside = self._inside(spec, typed)
        if len(inside) != len(sheet.rows):
            inside = np.isin(sheet.rows, typed.rows[ROW][inside])
        return sheet.only(inside), {name: cells.only(inside) for name, cells in picked.items()}


class _Rows:
    """Which of a file's row numbers are a season's. One that was not read goes by its neighbors."""

    def __init__(self, rows: pd.DataFrame, inside: np.ndarray) -> None:
        self._file = rows[FILE].iloc[0]
        by_number = pd.Series(inside).groupby(rows[ROW].to_numpy()).any()
        self._numbers, self._inside = by_number.index.to_numpy(), by_number.to_numpy()

    def has(self, file: str, numbers: tuple[int, ...] | list[int]) -> np.ndarray:
        if file != self._file:
            return np.ones(len(numbers), bool)
        after = np.searchsorted(self._numbers, numbers, "left").clip(max=len(self._numbers) - 1)
        before = (np.searchsorted(self._numbers, numbers, "right") - 1).clip(min=0)
        return self._inside[before] | self._inside[after]
