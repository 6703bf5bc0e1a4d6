"""Daily discharge as the US Geological Survey serves it: RDB files, and Water Data CSV."""

import re
from dataclasses import replace

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.findings import Findings
from reportkit.records.layout import Sheet, matching
from reportkit.records.mapping import column_at

WATER_DATA_HEADERS = ("monitoring_location_id", "parameter_code", "time", "value")
_RDB_DISCHARGE = re.compile(r"(\d+_)?00060(_00003)?")
# Ice, Eqp and the like stand where the gauge gave no value.
_NO_VALUE = re.compile(r"[A-Za-z]{1,3}|\*+|-+|-999999(\.0*)?")
_CFS = re.compile(r"ft\^?[3³]/s|cfs|", re.IGNORECASE)


def is_water_data(sheet: Sheet) -> bool:
    return all(sheet.find(name) is not None for name in WATER_DATA_HEADERS)


def with_rdb_discharge(sheet: Sheet) -> Sheet:
    """An RDB file heads daily discharge by its parameter code."""
    if "agency_cd" not in sheet.header:
        return sheet
    found = [at for at, text in enumerate(sheet.header) if _RDB_DISCHARGE.fullmatch(text)]
    for at in found:
        sheet.columns[at][matching(sheet.columns[at], _NO_VALUE.fullmatch)] = ""
    return sheet.with_column("discharge", sheet.columns[found[0]]) if len(found) == 1 else sheet


def is_discharge(sheet: Sheet) -> np.ndarray:
    """Which rows of a Water Data file are daily mean discharge. Excel drops a code's zeros."""
    kept = matching(_column(sheet, "parameter_code"), re.compile("0*60").fullmatch)
    if sheet.find("statistic_id") is not None:
        kept &= matching(_column(sheet, "statistic_id"), re.compile("0*3").fullmatch)
    return kept


def daily_discharge(sheet: Sheet, by_site: bool, findings: Findings) -> Sheet:
    """The rows of a Water Data file that are daily mean discharge, under `date` and `flow`."""
    kept = is_discharge(sheet)
    if not kept.any():
        message = (
            "This USGS file has no daily mean discharge. Download the daily values of parameter "
            "00060 with statistic 00003."
        )
        raise InputError(Problem(message, sheet.file))
    findings.exclude(sheet.file, sheet.rows[~kept], "Not daily mean discharge.")
    sheet = sheet.only(kept)
    if sheet.find("unit_of_measure") is not None:
        other = ~matching(_column(sheet, "unit_of_measure"), _CFS.fullmatch)
        if other.any():
            message = "Discharge must be in cubic feet per second. Download the file again."
            raise InputError(
                Problem(message, sheet.file, int(sheet.rows[other][0]), "unit_of_measure")
            )
    gauges = sorted(set(_column(sheet, "monitoring_location_id")))
    if len(gauges) > 1 and not by_site:
        message = (
            f"The file has several gauges: {', '.join(gauges)}. Choose one under tables in "
            f"report.yaml, with flow: {{keep: {{monitoring_location_id: {gauges[0]}}}}}"
        )
        raise InputError(Problem(message, sheet.file))
    values = _column(sheet, "value").copy()
    values[matching(values, _NO_VALUE.fullmatch)] = ""
    header = ["date" if at == sheet.find("time") else name for at, name in enumerate(sheet.header)]
    return replace(sheet, header=header).with_column("flow", values)


def _column(sheet: Sheet, name: str) -> np.ndarray:
    return sheet.columns[column_at(sheet, name)]
