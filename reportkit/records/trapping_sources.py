"""Where the trap tables come from, and what they need before they are checked."""

import pandas as pd

from reportkit.records import camp, ptagis, trapping_marks
from reportkit.records.exports import FolderExport
from reportkit.records.findings import Findings
from reportkit.records.reader import Reader
from reportkit.records.sources import DataSettings
from reportkit.records.trapping import join_single_fish
from reportkit.records.trapping_log import start_periods


def export_of(reader: Reader) -> FolderExport:
    """What supplies the trap tables that are not files of their own."""
    source = reader.settings.source
    formats: dict[str, type[FolderExport]] = {"camp": camp.Export, "ptagis": ptagis.Export}
    return formats[source.format](reader) if source else trapping_marks.Export(reader)


def completed(table: pd.DataFrame, settings: DataSettings, findings: Findings) -> pd.DataFrame:
    """Checks with their starts, and trials with a row for each release."""
    if findings.table == "trap_checks":
        return start_periods(table, settings.longest_period_hours, findings)
    return join_single_fish(table) if findings.table == "trials" else table
