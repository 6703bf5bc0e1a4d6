"""Every kind of table, saved in the ways that people save them, reads the same."""

import csv
import io
from datetime import datetime, timedelta

import pandas as pd
import pytest

from reportkit.records.schema import FILE, ROW, Column, TableSpec, table_specs

NUMBERS = {"count": (1234, 56), "integer": (2014, 2015), "number": (1234.5, 0.25)}
START = datetime(2024, 3, 14, 8, 30)


def sample(column, row):
    if column.choices:
        return column.choices[0]
    if column.name == "genotype":
        return "Oki1=100/104"
    if column.kind in NUMBERS:
        value = NUMBERS[column.kind][row]
        most = value if column.maximum is None else min(value, column.maximum)
        return most if column.minimum is None else max(most, column.minimum)
    moment = START + timedelta(row)
    return {
        "name": "Rivière Noire",
        "word": "coho",
        "text": "063469",
        "proportion": 0.5,
        "yesno": bool(row),
        "date": moment.replace(hour=0, minute=0),
        "datetime": moment,
    }[column.kind]


def text(rows, separator=",", day="%Y-%m-%d %H:%M", number=str):
    def cell(value):
        if isinstance(value, datetime):
            return day(value) if callable(day) else value.strftime(day)
        return number(value) if type(value) in (int, float) else value

    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows([map(cell, row) for row in rows])
    return out.getvalue()


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


def serial(moment):
    return f"{(moment - datetime(1899, 12, 30)) / timedelta(1):.5f}"


def decorated(rows):
    header = [f" {name.replace('_', ' ').upper()} " for name in rows[0]]
    total = ["Total", *[""] * (len(header) - 1)]
    body = [["Annual data, 2024"], [], header, rows[1], [], rows[2], total]
    return [["", *row] for row in body]


FORMS = {
    "windows": lambda rows: (
        "csv",
        text(rows, day="%m/%d/%Y %I:%M %p", number="{:,}".format).encode("cp1252"),
    ),
    "european": lambda rows: (
        "csv",
        text(rows, ";", "%d.%m.%Y %H:%M", european).encode("utf-8-sig"),
    ),
    "unicode text": lambda rows: ("txt", text(rows, "\t", serial).encode("utf-16")),
    "decorated": lambda rows: ("CSV", text([row[::-1] for row in decorated(rows)])),
    "workbook": lambda rows: ("xlsx", {"Read me": [["Notes"]], "Sheet1": decorated(rows)}),
}


# The tables of genotypes have a column for each locus, and tests of their own.
@pytest.mark.parametrize("name", sorted(table_specs().keys() - {"baseline", "genotypes"}))
def test_every_form_gives_the_values_written(records, name):
    # Without the table's own checks, which made-up values would not pass.
    spec = TableSpec("sample", "", table_specs()[name].columns)
    header = [column.name for column in spec.columns]
    body = [[sample(column, row) for column in spec.columns] for row in (0, 1)]
    for form, write in FORMS.items():
        suffix, content = write([header, *body])
        read = records({f"Sample.{suffix}": content}, decimal_mark=None).table("sample", spec)
        assert list(read) == [*header, FILE, ROW]
        assert read[header].to_numpy().tolist() == body, form


def test_an_absent_optional_column_has_its_type_and_default(records):
    columns = [Column(kind, kind, required=False) for kind in ("name", "count", "date", "yesno")]
    spec = TableSpec(
        "own",
        "",
        (Column("n", "count"), *columns, Column("p", "number", required=False, default=2)),
    )
    row = records({"own.csv": "n\n4\n"}).table("own", spec).iloc[0]
    assert (row["n"], row["name"], row["yesno"], row["p"], row[ROW]) == (4, "", False, 2, 2)
    assert pd.isna(row["count"]) and row["date"] is pd.NaT
