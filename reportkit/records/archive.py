"""A report's records of every season, from which each season's tables are taken."""

import hashlib
import pickle
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from reportkit.problems import InputError
from reportkit.records.findings import Findings
from reportkit.records.names import name_key
from reportkit.records.reader import Reader
from reportkit.records.schema import FILE, ROW, TableSpec, table_specs
from reportkit.records.season_reader import SeasonReader, Typed, TypedFiles
from reportkit.records.settings import ReportSettings
from reportkit.records.store import Records
from reportkit.records.windows import Window


class Archive:
    """`settings` are as report.yaml has them, whichever season is being built."""

    def __init__(self, folder: Path, settings: ReportSettings) -> None:
        self.folder, self.settings = folder, settings
        self._files = TypedFiles(Reader(folder, settings, settings.season))
        self._seasons: dict[tuple[Window | None, int | None], Records] = {}
        self._when: dict[tuple[object, ...], pd.DataFrame] = {}
        self._export_read = False
        # For records of one season, which need no window.
        self.records = Records(folder, settings, settings.season, SeasonReader(self._files, None))
        self._seasons[None, settings.season] = self.records

    def season(self, window: Window | None, season: int | None) -> Records:
        """The tables of one season, checked as though the files held no other."""
        if (window, season) not in self._seasons:
            first, last = window.days if window else (None, None)
            settings = self.settings.model_copy(update={"season_start": first, "season_end": last})
            reader = SeasonReader(self._files, window)
            self._seasons[window, season] = Records(
                self.folder, settings, season, reader, self.records
            )
        return self._seasons[window, season]

    def all_seasons(self, spec: TableSpec, window: Window) -> pd.DataFrame | None:
        """The rows of every season that has no fault, with its year under `season`.

        `window` is any one season.
        """
        whole = self.season(None, None)
        if not whole.has(spec.name):
            return None
        first, last = self.years(spec.name, window)
        windows = [window.shifted(year - window.year) for year in range(first, last + 1)]
        with suppress(InputError):
            rows = whole.table(spec.name, spec)
            typed = Typed(rows, Findings(spec.name), self._files.when(spec, rows))
            years = np.select([typed.within(each) for each in windows], range(first, last + 1), 0)
            return rows.assign(season=years)[years > 0]
        frames = []
        for each in windows:
            with suppress(InputError):
                frames.append(
                    self.season(each, each.year).table(spec.name, spec).assign(season=each.year)
                )
        return pd.concat(frames, ignore_index=True) if frames else None

    def years(self, name: str, window: Window) -> tuple[int, int]:
        """The first and last season that a table may have rows of."""
        when = self.when([name])
        years = pd.concat([when["date"].dt.year, when["year"], pd.Series([window.year])])
        return int(years.min()) - 1, int(years.max()) + 1

    def when(
        self, names: Collection[str], site: Collection[str] = (), species: str = ""
    ) -> pd.DataFrame:
        """The date or year, file and row of these tables' rows for some sites and a species."""
        key = tuple(names), tuple(site), species
        if key not in self._when:
            self._when[key] = self._find_when(names, site, species)
        return self._when[key]

    def _find_when(
        self, names: Collection[str], site: Collection[str], species: str
    ) -> pd.DataFrame:
        frames = []
        seasonal = [
            name for name in names if name in table_specs() and table_specs()[name].by_season
        ]
        for typed in {id(each): each for name in seasonal for each in self._typed(name)}.values():
            kept = np.ones(len(typed.rows), bool)
            for column, wanted in (("site", site), ("species", [species] if species else [])):
                if wanted and column in typed.rows:
                    keys = {"", *map(name_key, wanted)}
                    cells = typed.rows[column]
                    kept &= cells.isin(
                        [n for n in cells.unique() if name_key(n) in keys]
                    ).to_numpy()
            frames.append(pd.concat([typed.when, typed.rows[[FILE, ROW]]], axis=1)[kept])
        blank = {"date": "datetime64[us]", "year": float, "column": str, FILE: str, ROW: int}
        empty = pd.DataFrame(columns=list(blank)).astype(blank)
        return pd.concat(frames, ignore_index=True) if frames else empty

    def digest(self, name: str, window: Window | None) -> str:
        """Changes with a table's rows in this season, and with no other season's."""
        found = hashlib.sha256()
        for typed in self._typed(name):
            if typed.hashes is None:
                cells = typed.rows.drop(columns=[FILE, ROW])
                typed.hashes = pd.util.hash_pandas_object(cells, index=False).to_numpy()
            by_season = window and table_specs().get(name, TableSpec("", "", ())).by_season
            hashes = typed.hashes[typed.within(window)] if window and by_season else typed.hashes
            found.update(np.sort(hashes).tobytes())
        return found.hexdigest()

    def _typed(self, name: str) -> Iterator[Typed]:
        spec = table_specs().get(name)
        if spec is None or not self.records.has(name):
            return
        with suppress(InputError):
            if self.records.is_exported(name):
                # An export's tables are made from all of its files together.
                for each in () if self._export_read else self.records.names():
                    with suppress(InputError):
                        if self.records.is_exported(each):
                            self.season(None, None).table(each)
                self._export_read = True
                yield from self._files.exported()
            else:
                yield from (self._files.of(spec, part) for part in self._files.reader.parts(spec))

    def save(self, path: Path) -> None:
        """Spare another process the reading. `path` must be private: pickles are trusted."""
        path.write_bytes(pickle.dumps((self._files.parts, self._export_read, self.records.found())))

    def load(self, path: Path) -> None:
        parts, self._export_read, found = pickle.loads(path.read_bytes())
        self._files.parts.update(parts)
        vars(self.records).update(found)
