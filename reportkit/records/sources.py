"""The settings in report.yaml that say where the data are and how to read them."""

import codecs
from datetime import date
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, Field, field_validator, model_validator

from reportkit.records.model import StrictModel


def _text(value: Any) -> Any:
    if value is None:
        return ""
    return str(value) if isinstance(value, int | float | date) else value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Cell = Annotated[str, BeforeValidator(_text)]
Cells = Annotated[
    tuple[Cell, ...],
    Field(min_length=1),
    BeforeValidator(_listed, json_schema_input_type=str | float | bool | list[str | float | bool]),
]


class Reading(StrictModel):
    """Settles what a file leaves open. Set for the whole report, or for one file."""

    date_order: Literal["month-first", "day-first", "year-first"] | None = Field(
        None,
        description="How to read 03/04/2024. By default the file's other dates decide, and a "
        "file that could be read either way is refused.",
    )
    decimal_mark: Literal["point", "comma"] | None = Field(
        None,
        description="Whether one and a half is 1.5 or 1,5. By default the file's numbers decide.",
    )
    encoding: str | None = Field(
        None,
        description="The code page of text files that are not Unicode, such as cp1252 (Western "
        "Windows), cp1250 or mac-roman.",
    )
    time_zone: str | None = Field(
        None,
        description="A zone such as America/Los_Angeles, to which times that end in Z or an "
        "offset are converted. By default every time is taken as the clock time written.",
    )

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            b"text".decode(codecs.lookup(name or "ascii").name, "replace")
        except (LookupError, ValueError):
            raise ValueError(f"'{name}' is not an encoding. Try cp1252 or utf-8.") from None
        return name

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            if name:
                ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(
                f"'{name}' is not a time zone. Write it like America/Los_Angeles."
            ) from None
        return name


class Rows(StrictModel):
    """Rows of a file to leave out, and why."""

    where: dict[str, Cells] = Field(
        min_length=1,
        description="Columns, and the value or values that a row must have in every one of them.",
    )
    reason: str = Field(min_length=1, description="Why. It is printed in the report.")


class Correction(Rows):
    """A change to a file's cells, made as it is read. The file itself is never changed."""

    set: dict[str, Cell] = Field(min_length=1, description="Columns, and their right values.")


class Join(StrictModel):
    """Another file whose columns are added to each row that it matches."""

    file: str | None = Field(None, description="The other file. By default, the same workbook.")
    sheet: str | None = Field(None, description="Its sheet, if it is a workbook.")
    by: Cells = Field(description="The column or columns, in both files, on which rows match.")
    sum: str | None = Field(
        None,
        description="A count to add up over the matching rows, such as each day's recaptures of "
        "a release; 0 where none match. Without it, a row may match only one.",
    )


class Weeks(StrictModel):
    """Dates for a table that has only week numbers."""

    column: str = Field(description="The column of week numbers.")
    numbering: Literal["julian", "statistical", "iso"] = Field(
        description="julian: week 1 is 1 to 7 January. statistical: week 2 starts on the first "
        "Monday after 1 January. iso: ISO 8601 weeks."
    )


class Unpivot(StrictModel):
    """Makes a row of each cell, for a file with a column for each survey, species or the like."""

    names: str = Field(description="What to call the new column that holds the headers.")
    values: str = Field(description="What to call the new column that holds the cells.")
    keep: Cells | None = Field(
        None, description="The columns to repeat on every row. By default, all but `columns`."
    )
    columns: Cells | None = Field(
        None, description="The columns to turn into rows. By default, all that are not kept."
    )
    skip: Cells | None = Field(None, description='Cells that make no row, such as 0 or "".')

    @model_validator(mode="after")
    def _says_which(self) -> Self:
        if not self.keep and not self.columns:
            raise ValueError("Give the columns to turn into rows, or those to keep.")
        return self


class TableSource(Reading):
    """One file that holds a table, or part of it, in the agency's own layout."""

    file: Cells | None = Field(
        None,
        description="A path from the report folder, a pattern such as data/catch_*.csv, or a "
        "list. By default, the table's usual place in data/ or in the source.",
    )
    sheet: str | None = Field(
        None, description="The sheet of a workbook, or the table of an Access database."
    )
    columns: dict[str, Cells] = Field(
        {},
        description="The file's header for each column that it names differently. A list of "
        "headers makes one date, as [date, time] or [year, month, day], or adds numbers, as "
        "[males, females]; [run, -escapement] subtracts.",
    )
    constants: dict[str, Cell] = Field(
        {}, description="A value for every row, for each column that the file lacks."
    )
    values: dict[str, dict[Cell, Cell]] = Field(
        {},
        description="For each column, the file's codes and what they mean, such as "
        'species: {CHN: chinook}. Use "" for not recorded, and "*" for every other code.',
    )
    scale: dict[str, Annotated[float, Field(gt=0, allow_inf_nan=False)]] = Field(
        {}, description="A factor for each column in other units: 10 for cm, 0.01 for percent."
    )
    missing: Cells | None = Field(
        None, description="Words or codes that mean not recorded, in any column, such as -999."
    )
    keep: dict[str, Cells] = Field(
        {}, description="Read only the rows that have one of these values in each of these columns."
    )
    exclude: tuple[Rows, ...] = Field((), description="Rows to leave out, each with its reason.")
    corrections: tuple[Correction, ...] = Field(
        (), description="Cells to correct, each with its reason."
    )
    ignore: Cells | None = Field(
        None, description="The file's columns that are not to be read, whatever their headers."
    )
    sum: Cells | None = Field(
        None,
        description="The table's columns to add up over rows that agree in all its other columns.",
    )
    unpivot: Unpivot | None = Field(None, description="Turns columns into rows.")
    join: Join | None = Field(None, description="Another file to take columns from.")
    weeks: Weeks | None = Field(
        None, description="Makes start and end (or date) from a column of week numbers."
    )

    def with_columns_renamed(self, renamed: dict[str, str]) -> "TableSource":
        changes: dict[str, Any] = {
            setting: {renamed.get(name, name): given for name, given in by_column.items()}
            for setting in ("columns", "constants", "values", "scale")
            if renamed.keys() & (by_column := getattr(self, setting))
        }
        if self.sum and renamed.keys() & set(self.sum):
            changes["sum"] = tuple(renamed.get(name, name) for name in self.sum)
        return self.model_copy(update=changes) if changes else self


class Source(StrictModel):
    """A database export that is read with no mapping."""

    format: Literal["camp", "ptagis"] = Field(
        description="camp: the CAMP screw trap database. ptagis: a trap's tagging and recapture "
        "events, as PTAGIS exports them."
    )
    folder: str = Field(
        "data",
        description="The folder of its visit, catch, release and recapture tables, as CSV or "
        "xlsx, from the report folder.",
    )


TableSources = Annotated[
    tuple[TableSource, ...],
    Field(min_length=1),
    BeforeValidator(_listed, json_schema_input_type=TableSource | list[TableSource]),
]


class DataSettings(Reading):
    """Where a report's data are, and how to read them."""

    source: Source | None = Field(
        None, description="A database export that supplies trap_checks, catch and trials."
    )
    tables: dict[str, TableSources] = Field(
        {}, description="For each table in the agency's own layout, its file or list of files."
    )
    season_start: date | None = Field(
        None,
        description="The season's first day. Earlier trap checks and catch are left out "
        "and listed, and a date with no year is taken to fall in the year that starts here.",
    )
    season_end: date | None = Field(
        None, description="The season's last day. Later trap checks and catch are left out."
    )
    overlapping_periods: Literal["refuse", "trim"] = Field(
        "refuse",
        description="trim: a fishing period that starts before the trap's previous check starts "
        "at that check instead, and a repeated one is dropped. The report lists each.",
    )
    longest_period_hours: float | None = Field(
        None,
        gt=0,
        description="In a log with one time for each check, the longest that a trap fished between "
        "checks; a longer gap is an outage. Default: 1.75 times the usual, or 7 days in CAMP.",
    )
    catch_when_out: Literal["refuse", "exclude"] = Field(
        "refuse",
        description="exclude: catch recorded when the trap was not fishing is left out and listed.",
    )
    plausible_lengths: dict[str, tuple[float, float]] = Field(
        {},
        description="The least and greatest believable fork length in the catch, in mm, by "
        "species. A fish outside them is counted but its length is not used. By default 20 to "
        "300 for Pacific salmon and 15 to 1,000 for steelhead and cutthroat.",
    )
    distinct_names: Cells | None = Field(
        None, description="Sites or species that look like a misspelling of another but are not."
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.season_start and self.season_end and self.season_end < self.season_start:
            raise ValueError("season_end is before season_start.")
        for species, (least, greatest) in self.plausible_lengths.items():
            if not least < greatest:
                raise ValueError(f"plausible_lengths of {species}: give the least length first.")
        return self
