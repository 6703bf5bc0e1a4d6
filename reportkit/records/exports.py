"""What the readers of trap databases' exports share."""

from pathlib import Path

import pandas as pd

from reportkit.problems import InputError, Problem
from reportkit.records.convert import TEXT, empty_table
from reportkit.records.findings import Findings
from reportkit.records.locate import data_files, resolve
from reportkit.records.reader import Reader
from reportkit.records.schema import TableSpec


class FolderExport:
    """The files of the source folder, as trap_checks, catch and trials."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader

    def supplies(self, name: str) -> bool:
        """Whether the table comes from here: report.yaml may give it a file of its own."""
        ours = name in ("trap_checks", "catch", "trials")
        return ours and not any(source.file for source in self._reader.sources(name))

    def has(self, name: str) -> bool:
        return True

    def names(self) -> dict[str, set[str]]:
        """The sites and traps, as the export spells them."""
        raise NotImplementedError

    def _rows(self, name: str, findings: Findings) -> pd.DataFrame:
        """A table's rows, with those of its columns that the export has."""
        raise NotImplementedError

    def table(self, spec: TableSpec, findings: Findings) -> pd.DataFrame:
        rows = self._rows(spec.name, findings).reset_index(drop=True)
        findings.stop_on_errors()
        for column in spec.columns:
            if column.name not in rows:
                absent = "" if column.kind in TEXT else False if column.kind == "yesno" else None
                rows[column.name] = absent if column.default is None else column.default
        blank = empty_table(spec)
        return rows[list(blank)].astype(blank.dtypes)

    def _files(self) -> list[Path]:
        assert self._reader.settings.source
        folder = resolve(self._reader.folder, self._reader.settings.source.folder)
        if not folder.is_dir():
            raise InputError(Problem(f"source: there is no folder {folder}.", "report.yaml"))
        return data_files(folder)
