"""The user's files as sheets of columns, and what each column seems to hold."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records import date_parts
from reportkit.records.dates import DateRules, is_date, lacks_year, month_and_day, parse_datetime
from reportkit.records.findings import Findings
from reportkit.records.layout import Sheet, find_table, matching
from reportkit.records.locate import Place, data_files
from reportkit.records.mapping import NO, YES, value_key
from reportkit.records.numerals import is_recorded, readings
from reportkit.start.infer.vocabulary import classes_in, is_harmless, meaning_of, role_of, words

YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_CLOCK = re.compile(r"(?:18\d\d-12-3\d[ T])?\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]\.?m\.?)?", re.I)
_TOTAL = re.compile(r"(?:.+ )?(?:sub)?totals?:?|totals?:? .+|sum:?", re.IGNORECASE)
_AMOUNTS = (
    "measured",
    "plus",
    "count",
    "marks",
    "recaptures",
    "length",
    "hours",
    "flow",
    "cone_rpm",
    "effort",
)
# Kinds of column that their values give away, and a meaning that must be among them.
_TELLING = {
    "species": (),
    "sex": ("female",),
    "state": ("live",),
    "estimated": ("yes",),
    "recaptured": ("yes",),
    "origin": ("hatchery",),
    "direction": ("downstream",),
    "adipose": ("clipped",),
    "life_stage": ("fry", "parr", "smolt"),
    "disposition": ("released upstream",),
}


@dataclass(eq=False)
class Field:
    """One column of a user's sheet."""

    heading: str
    cells: np.ndarray
    role: str = ""
    rank: int = 0

    @cached_property
    def values(self) -> Counter[str]:
        """Its recorded cells, the commonest first."""
        counted = Counter(self.cells.tolist()).most_common()
        return Counter({text: n for text, n in counted if is_recorded(text)})

    @cached_property
    def blanks(self) -> list[str]:
        return sorted(text for text in set(self.cells.tolist()) if not is_recorded(text))

    def share(self, test: Callable[[str], object]) -> float:
        common = self.values.most_common(200)
        return sum(n for text, n in common if test(text)) / max(sum(n for _, n in common), 1)

    @cached_property
    def numbers(self) -> np.ndarray:
        read = {text: min(readings(text).values(), default=np.nan) for text in self.values}
        read |= {t: float(t.replace(",", "")) for t in read if re.fullmatch(r"\d+(,\d{3})+", t)}
        return np.array([read.get(text, np.nan) for text in self.cells.tolist()], dtype=float)

    @cached_property
    def is_numeric(self) -> bool:
        return self.share(readings) > 0.7

    @cached_property
    def is_yes_no(self) -> bool:
        return self.share(lambda text: value_key(text) in YES + NO) > 0.9

    @property
    def words(self) -> set[str]:
        return set(words(self.heading))


@dataclass(eq=False)
class Found:
    """A file, or one sheet of it."""

    place: Place
    sheet: Sheet
    title: str
    fields: list[Field] = field(default_factory=list)
    parent: tuple["Found", str] | None = None  # the sheet that dates its rows, and their key

    @property
    def names(self) -> list[str]:
        """What it is called, the most particular first."""
        return [self.place.sheet, self.title, self.place.path.stem]

    def all(self, role: str) -> list[Field]:
        return sorted((f for f in self.fields if f.role == role), key=lambda f: f.rank)

    def get(self, role: str) -> Field | None:
        return next(iter(self.all(role)), None)

    def has(self, *roles: str) -> bool:
        return any(map(self.get, roles))

    @property
    def has_years_across(self) -> bool:
        return (
            sum(bool(re.fullmatch(r"[Xx]?(19|20)\d\d(\.0)?", f.heading)) for f in self.fields) > 1
        )

    @property
    def occasions(self) -> list[Field]:
        """Columns that are headed 1, 2, 3 and so on."""
        rest = self.fields[1:]
        numbered = [f.heading for f in rest] == [str(n + 1) for n in range(len(rest))]
        return rest if numbered and len(rest) > 2 else []

    def first_day(self, season: int) -> dt.date | None:
        """Where the dates have no year, a day on which the season that they are of can start."""
        day = self.get("date")
        if not day or day.share(lacks_year) < 0.5 or self.has("year") or self.has_years_across:
            return None
        dated = [text for text in day.cells if lacks_year(text) and _reads_as_date(text)]
        with suppress(ValueError, IndexError):
            first, last = (month_and_day(dated[at], None)[0] for at in (0, -1))
            if first > max(last, 7):
                return dt.date(season - 1, first, 1)
        return dt.date(season, 1, 1)

    def date(self, role: str = "date") -> list[str]:
        """The headings that together give each row's date and time."""
        if day := self.get(role):
            year = self.get("year")
            parts = [day.heading]
            if day.share(lacks_year) > 0.5 and (year or self.has_years_across):
                parts.insert(0, year.heading if year else "year")
        elif role == "date":
            parts = [self.sheet.header[at] for at in date_parts.find_columns(self.sheet)]
        else:
            parts = self.date()[:1] if self.has("start_clock") and self.has("date_clock") else []
        clock = self.get(f"{role}_clock")
        return [*parts, clock.heading] if parts and clock else parts


def files_in(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        if path.is_dir():
            yield from data_files(path)
            inner = (each for each in sorted(path.iterdir()) if each.is_dir())
            yield from files_in(
                [
                    each
                    for each in inner
                    if not (each.name.startswith(".") or each.is_symlink() or each.name == "output")
                ]
            )
        elif path.is_file():
            yield path
        else:
            raise InputError(Problem(f"--data: there is no file or folder {path}."))


def look_at(place: Place) -> Found | None:
    """None for a sheet with no rows."""
    grid = place.read(None)
    top = _header_row(grid.cells[:200])
    if top is None:
        return None
    sheet = find_table(grid, [text for text in grid.cells[top] if text], Findings(""))
    if not sheet.columns:
        return None
    # The reader leaves totals out, and their blanks and sums say nothing of the other rows.
    sheet = sheet.only(~np.any([matching(c, _TOTAL.fullmatch) for c in sheet.columns[:3]], axis=0))
    if not len(sheet.rows):
        return None
    groups_above = bool(top and sheet.full_names and sheet.rows[0] == top + 2)
    above = grid.cells[: top - groups_above]
    found = Found(place, sheet, " ".join(text for text in above.ravel() if text)[:300])
    for heading, cells in zip(sheet.header, sheet.columns, strict=True):
        full = sheet.full_names.get(heading, heading)
        grouped = classes_in(full)[0] != classes_in(heading)[0] or not role_of(heading)[0]
        column = Field(full if grouped else heading, cells)
        column.role, column.rank = _role(column)
        found.fields.append(column)
    if not found.has("date") and not date_parts.find_columns(sheet):
        # A log's only time is that of the check, whatever it is called.
        for column in (
            *found.all("start"),
            *found.all("start_clock")[: not found.has("date_clock")],
        ):
            column.role = column.role.replace("start", "date")
    return found


def date_from_visits(found: Found, others: list[Found]) -> None:
    """In a database, a fish has only the number of its visit, which has the date and place."""
    if found.date() or not found.has("species", "count", "length"):
        return
    for other in (each for each in others if each.has("date") and not each.parent):
        for key in (each for each in found.fields if each.values and each.role in ("", "trial")):
            theirs = next((f for f in other.fields if f.heading == key.heading), None)
            if (
                theirs
                and key.values.keys() <= theirs.values.keys()
                and len(theirs.values) == len(theirs.cells)
                and not key.blanks
            ):
                row = {text: at for at, text in enumerate(theirs.cells)}
                rows = [row[text] for text in key.cells]
                found.parent = other, key.heading
                found.fields += [
                    Field(f.heading, f.cells[rows], f.role, f.rank)
                    for f in other.fields
                    if f.role in ("date", "date_clock", "site", "reach", "trap")
                    if found.sheet.find(f.heading) is None
                ]
                return


def _header_row(cells: np.ndarray) -> int | None:
    """The first row of words that is about as wide as the table."""
    widths = (cells != "").sum(axis=1)
    for at, row in enumerate(cells):
        texts = [text for text in row if text]
        named = [
            t
            for t in texts
            if YEAR.fullmatch(t) or not (readings(t) or (is_date(t) and _reads_as_date(t)))
        ]
        lead = texts[0] if texts else ""
        remark = (lead.startswith("# ") and len(texts) < 3) or lead.endswith(":")
        if len(texts) >= max(2, widths.max() / 2) and named and not remark:
            return at
    return None


def _role(column: Field) -> tuple[str, int]:
    said = column.words
    if dated := _date_role(column):
        return dated
    if (
        said
        and said <= {"year", "calendar", "return", "run", "sample", "survey"}
        and "year" in said
    ):
        return "year", len(said)
    role, rank = role_of(column.heading)
    if not column.values:
        return "", 0
    if said == {"daily"}:
        role, rank = "count", 40
    if not role and "fished" in said and column.is_yes_no and not column.is_numeric:
        return "fished", 40
    if role == "recaptures" and (column.is_yes_no and said == {"recapture"}):
        return ("recaptures" if column.is_numeric else "recaptured"), rank
    if (
        said & {"dead", "mortality"}
        and len(said) == 1
        and column.is_yes_no
        and not column.is_numeric
    ):
        return "died", rank
    if role == "estimated" and not column.is_yes_no and column.is_numeric:
        return "estimate", rank
    if role == "marks" and column.is_yes_no and not column.is_numeric:
        return "marked", rank
    if said - {"count"} == {"redd"} and not column.is_numeric:
        return "redd_id", rank
    if role in _AMOUNTS and not column.is_numeric and role != "effort":
        role = ""
    if role in ("adipose", "origin") and column.is_numeric and np.nanmax(column.numbers) > 1:
        role = ""  # a tally of clipped fish
    vague = role in ("", "fished", "recaptured") and not is_harmless(column.heading)
    vague &= role != "fished" or column.share(lambda text: meaning_of("fished", text)) < 0.5
    if vague and not column.is_numeric and (telling := _by_values(column)):
        return telling, 50
    return role, rank


def _date_role(column: Field) -> tuple[str, int] | None:
    said = column.words
    side = "start" if said & {"start", "in"} else "date"
    if column.share(_CLOCK.fullmatch) > 0.7 or (
        said - {"start", "end", "in", "out", "release", "sample", "trap"} == {"time"}
        and column.share(lambda text: re.fullmatch(r"\d{1,4}|0\.\d+", text)) > 0.7
    ):
        return ("" if "hours" in said else f"{side}_clock"), "end" not in said
    numeric = column.is_numeric and not said & {"date", "day"}
    plain = column.is_numeric and not np.nanmedian(column.numbers) > 10_000
    if numeric or plain or column.share(_reads_as_date) < 0.7 or said & {"id", "season"}:
        return None
    if said & {"entered", "entry", "modified", "updated", "created", "edited", "qc"}:
        return "", 0
    if said & {"recapture", "mark"} and "release" not in said:
        return side, 2
    return side, 0 if said & {"end", "release", "sample", "survey"} or said == {"date"} else 1


def _reads_as_date(text: str) -> bool:
    """Reach RED 2 has the form of a date, but is none."""
    for order in ("month-first", "day-first"):
        with suppress(ValueError):
            return bool(parse_datetime(text, DateRules(2000, order, dt.date(2000, 1, 1))))
    return False


def _by_values(column: Field) -> str:
    """The kind of column whose codes these are. Single letters prove little, but for M and F."""
    for kind, needed in _TELLING.items() if len(column.values) < 60 else ():

        def meaning(text: str, kind: str = kind) -> str | None:
            if kind == "species":
                return meaning_of(kind, text) or classes_in(text)[0].get(kind)
            return meaning_of(kind, text)

        spelled = {meaning(t) for t in column.values if len(t) > 1 or kind == "sex"}
        spelled -= {None, "unknown"} if kind == "species" else {None}
        if column.share(meaning) > 0.6 and (spelled & set(needed) if needed else spelled):
            return kind
        if kind in ("estimated", "recaptured") and any(
            kind[:7] in "".join(words(text)) for text in column.values if len(words(text)) < 3
        ):
            return kind
    return ""
