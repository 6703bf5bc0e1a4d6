"""The steps of a mapping that choose, correct or multiply a file's rows."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reportkit.problems import InputError, Problem
from reportkit.records.dates import without_year
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.grid import Stored, distinct, objects
from reportkit.records.layout import Sheet, matching
from reportkit.records.mapping import DATES, among, column_at, ignored, value_key
from reportkit.records.names import header_key, is_slip, name_key
from reportkit.records.numerals import is_recorded, parse_number
from reportkit.records.schema import FILE, ROW, TableSpec
from reportkit.records.sources import Join, TableSource, Unpivot

_YEAR_HEADER = re.compile(r"[Xx]?((?:1[89]|20)\d\d)(?:\.0)?\D*", re.ASCII)


def unpivot(sheet: Sheet, wide: Unpivot, source: TableSource) -> Sheet:
    """A row for each cell of the columns that are not kept."""
    kept = [column_at(sheet, name) for name in wide.keep or ()]
    passed = ignored(sheet, source).union(kept)
    spread = [at for at, name in enumerate(sheet.header) if name and at not in passed]
    if wide.columns:
        spread = [column_at(sheet, name) for name in wide.columns]
    dropped = set(range(len(sheet.header))).difference(kept)
    if not kept:
        # The new columns take the place of any that the file heads alike, unless it is mapped.
        new = {header_key(wide.names), header_key(wide.values)}
        mapped = {name for names in source.columns.values() for name in names}
        alike = (at for at, name in enumerate(sheet.header) if header_key(name) in new)
        dropped = {*spread, *(at for at in alike if sheet.header[at] not in mapped)}
    names = {at: sheet.header[at] for at in spread}
    long = _stacked(sheet, names, dropped, wide.names, wide.values)
    return long.only(~among(long.columns[-1], wide.skip)) if wide.skip else long


def unpivot_years(sheet: Sheet, spec: TableSpec, source: TableSource) -> Sheet:
    """Years across the top become a column `year`, and their cells the amount that is lacking."""
    passed = ignored(sheet, source)
    years = {
        at: found[1]
        for at, name in enumerate(sheet.header)
        if at not in passed and (found := _YEAR_HEADER.fullmatch(name))
    }
    named = {header_key(name) for names in source.columns.values() for name in names}
    if (
        len(set(years.values())) < max(len(years), 2)
        or any(header_key(sheet.header[at]) in named for at in years)
        or sheet.find("year") is not None
        # With no year or date to tell them apart, the years would be added together.
        or not any(c.kind in DATES or c.name.endswith("year") for c in spec.columns)
    ):
        return sheet
    lacking = [
        column.name
        for column in spec.columns
        if column.required
        and column.kind in ("count", "number", "proportion")
        and column.name not in {*source.columns, *source.constants}
        and all(sheet.find(name) is None for name in (column.name, *column.aliases))
    ]
    if not lacking and "value" not in named:
        return sheet
    name = lacking[0] if len(lacking) == 1 and "value" not in named else "value"
    dated = next((column for column in spec.columns if column.kind in DATES), None)
    headed = dated and any(sheet.find(each) is not None for each in (dated.name, *dated.aliases))
    if dated and not (headed or sheet.header[0] or dated.name in source.columns | source.constants):
        # The corner above the days down the side is often left empty.
        sheet = replace(sheet, header=[dated.name, *sheet.header[1:]])
    long = _stacked(sheet, years, years, "year", name)
    long = long.only(matching(long.columns[-1], is_recorded))
    for column in spec.columns:
        given = source.columns.get(column.name, (column.name, *column.aliases))
        if column.kind in DATES and (given := tuple(n for n in given if sheet.find(n) is not None)):
            # A spreadsheet gives the days down the side some year of its own.
            at = column_at(long, given[0])
            places, days = distinct(long.columns[at])
            long.columns[at] = objects(map(without_year, days))[places]
    return long


def _stacked(
    sheet: Sheet, spread: Mapping[int, str], dropped: Collection[int], names: str, values: str
) -> Sheet:
    long = sheet.without(dropped).only(np.tile(np.arange(len(sheet.rows)), len(spread)))
    long = long.with_column(names, np.repeat(objects(spread.values()), len(sheet.rows)))
    cells = np.concatenate([objects(()), *(sheet.columns[at] for at in spread)])
    return long.with_column(values, cells)


def sum_rows(table: pd.DataFrame, amounts: tuple[str, ...], findings: Findings) -> pd.DataFrame:
    """One row for those that agree in all but the amounts. A blank makes its sum blank."""
    others = [name for name in table if name not in (*amounts, "note", FILE, ROW)]
    if not others or not table.duplicated(others).any():
        return table
    group = table.groupby(others, dropna=False, sort=False).ngroup().to_numpy()
    summed = table[~table.duplicated(others)].reset_index(drop=True)
    for name in amounts:
        sums = np.bincount(group, table[name].to_numpy(float))
        summed[name] = sums.astype(table[name].dtype)
    reason = f"Rows that differ only in {' and '.join(amounts)} were added together."
    for file, rows in table[table.duplicated(others, keep=False)].groupby(FILE):
        findings.exclude(str(file), rows[ROW], reason)
    return summed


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
        findings.exclude(sheet.file, sheet.rows[rows], exclusion.reason, sheet.only(rows))
        sheet = sheet.only(~rows)
    for name, values in source.keep.items():
        rows = chosen({name: values}, "keep")
        cells = sheet.columns[column_at(sheet, name, source)][~rows]
        others = sorted(text or "blank" for text in distinct(cells)[1])
        listed = ", ".join(others[:SHOWN]) + (" and others" if len(others) > SHOWN else "")
        reason = f"Only rows whose {name} is {' or '.join(values)} are used; these have {listed}."
        findings.exclude(sheet.file, sheet.rows[~rows], reason, sheet.only(~rows))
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
    if (other.file, other.header) == (sheet.file, sheet.header):
        # A file joined to itself: the rows that were not kept refer to those that were.
        other = other.only(~np.isin(other.rows, sheet.rows))
        at = column_at(sheet, join.sum)
        sheet = replace(sheet, header=[*sheet.header[:at], "", *sheet.header[at + 1 :]])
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
