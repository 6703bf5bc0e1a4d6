"""The steps of a mapping that choose, correct or multiply a file's rows."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.grid import Stored, distinct, objects
from reportkit.records.layout import Sheet
from reportkit.records.mapping import among, column_at, value_key
from reportkit.records.names import header_key, is_slip, name_key
from reportkit.records.numerals import parse_number
from reportkit.records.sources import Join, TableSource, Unpivot


def unpivot(sheet: Sheet, wide: Unpivot) -> Sheet:
    """A row for each cell of the columns that are not kept."""
    kept = [column_at(sheet, name) for name in wide.keep]
    spread = [at for at, name in enumerate(sheet.header) if name and at not in kept]
    if wide.columns:
        spread = [column_at(sheet, name) for name in wide.columns]
    narrow = replace(
        sheet, header=[sheet.header[at] for at in kept], columns=[sheet.columns[at] for at in kept]
    )
    long = narrow.only(np.tile(np.arange(len(sheet.rows)), len(spread)))
    names = np.repeat(objects(sheet.header[at] for at in spread), len(sheet.rows))
    values = np.concatenate([objects(()), *(sheet.columns[at] for at in spread)])
    long = long.with_column(wide.names, names).with_column(wide.values, values)
    return long.only(~among(values, wide.skip)) if wide.skip else long


def select_rows(sheet: Sheet, source: TableSource, findings: Findings) -> Sheet:
    """Apply the corrections, and then the filters."""

    def chosen(where: Mapping[str, tuple[str, ...]], setting: str) -> np.ndarray:
        tests = [among(sheet.columns[column_at(sheet, n, source)], v) for n, v in where.items()]
        found = np.logical_and.reduce(tests)
        if len(found) and not found.any() and setting:
            wanted = " and ".join(f"{name} {' or '.join(v)}" for name, v in where.items())
            message = f"No row has {wanted}, which report.yaml names under {setting}."
            findings.problems.append(Problem(message, sheet.file, warning=True))
        return found

    for correction in source.corrections:
        rows = chosen(correction.where, "corrections")
        columns = list(sheet.columns)
        for name, value in correction.set.items():
            at = column_at(sheet, name, source)
            columns[at] = np.where(rows, objects([value]), columns[at])
        sheet = replace(sheet, columns=columns)
        changes = ", ".join(
            f"{name} to {value or 'blank'}" for name, value in correction.set.items()
        )
        findings.exclude(sheet.file, sheet.rows[rows], f"Corrected {changes}: {correction.reason}")
    for exclusion in source.exclude:
        rows = chosen(exclusion.where, "exclude")
        findings.exclude(sheet.file, sheet.rows[rows], exclusion.reason)
        sheet = sheet.only(~rows)
    for name, values in source.keep.items():
        rows = chosen({name: values}, "keep")
        cells = sheet.columns[column_at(sheet, name, source)][~rows]
        others = sorted(text or "blank" for text in distinct(cells)[1])
        listed = ", ".join(others[:SHOWN]) + (" and others" if len(others) > SHOWN else "")
        reason = f"Only rows whose {name} is {' or '.join(values)} are used; these have {listed}."
        findings.exclude(sheet.file, sheet.rows[~rows], reason)
        for other in others:
            slips = [v for v in values if len(v) > 3 and is_slip(name_key(other), name_key(v))]
            if slips:
                row = int(sheet.rows[~rows][cells == other][0]) if other != "blank" else None
                message = f"'{other}' is left out by keep in report.yaml. Is it '{slips[0]}'?"
                findings.problems.append(Problem(message, sheet.file, row, name, warning=True))
        sheet = sheet.only(rows)
    return sheet


def look_up(sheet: Sheet, other: Sheet, join: Join, findings: Findings) -> Sheet:
    """Add to each row the columns of the one row that it matches in the other file."""
    places: dict[tuple[str, ...], int] = {}
    repeats = []
    for at, key in enumerate(_keys(other, join)):
        if any(key) and places.setdefault(key, at) != at:
            message = (
                f"The same {' and '.join(join.by)} is on row {other.rows[places[key]]}. A joined "
                "file may have each only once, unless join has sum."
            )
            repeats.append(Problem(message, other.file, int(other.rows[at]), join.by[0]))
    findings.add(repeats)
    matches = np.array([places.get(key, -1) for key in _keys(sheet, join)], dtype=int)
    present = set(map(header_key, sheet.header))
    for name, cells in zip(other.header, other.columns, strict=True):
        if header_key(name) not in present:
            sheet = sheet.with_column(name, np.append(cells, objects([""]))[matches])
    return sheet


def add_up(sheet: Sheet, unfiltered: Sheet, other: Sheet, join: Join, findings: Findings) -> Sheet:
    """Add to each row the sum of a count over the rows that it matches in the other file."""
    assert join.sum
    if sheet.find(join.sum) is not None:
        message = f"Both this file and {other.file} have a column {join.sum}. Rename one."
        raise InputError(Problem(message, sheet.file, sheet.header_row))
    ours, known = _keys(sheet, join), set(_keys(unfiltered, join))
    by = " and ".join(join.by)
    totals: dict[tuple[str, ...], int] = {}
    for key, row in zip(ours, sheet.rows, strict=True):
        if key in totals:
            message = f"An earlier row has the same {by}, so {join.sum} would be counted twice."
            findings.problems.append(Problem(message, sheet.file, int(row), join.by[0]))
        totals[key] = 0
    labels = [other.columns[column_at(other, name)] for name in join.by]
    counts = other.columns[column_at(other, join.sum)]
    unknown: dict[str, list[int]] = {}
    filtered, bad = [], []
    for at, key in enumerate(_keys(other, join)):
        row = int(other.rows[at])
        if key not in known:
            unknown.setdefault(" ".join(cells[at] for cells in labels), []).append(row)
        elif key not in totals:
            filtered.append(row)
        elif (count := _count(counts[at])) is None:
            message = f"'{counts[at]}' is not a count. Enter a whole number; a blank is not zero."
            bad.append(Problem(message, other.file, row, join.sum))
        else:
            totals[key] += count
    findings.add(bad)
    findings.exclude(other.file, filtered, f"Their {by} is left out of {sheet.file}.")
    for name, rows in unknown.items():
        reason = f"Unknown {by} '{name}': it is not in {sheet.file}."
        findings.exclude(other.file, rows, reason)
        message = f"{reason} Its rows are left out."
        findings.problems.append(Problem(message, other.file, rows[0], join.by[0], warning=True))
    return sheet.with_column(join.sum, objects(Stored(totals[key]) for key in ours))


def _keys(sheet: Sheet, join: Join) -> list[tuple[str, ...]]:
    columns = (sheet.columns[column_at(sheet, name)] for name in join.by)
    return list(zip(*(map(value_key, cells) for cells in columns), strict=True))


def _count(text: str) -> int | None:
    try:
        count = parse_number(text, None, whole=True)
    except ValueError:
        return None
    return int(count) if count >= 0 and count.is_integer() else None
