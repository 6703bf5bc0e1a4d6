"""How a table is described: its columns, what identifies a row, and its checks."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Literal

from reportkit.problems import Problem
from reportkit.records import tables

if TYPE_CHECKING:
    import pandas as pd

# Every table read carries these two, to say where each row came from.
FILE, ROW = "source_file", "source_row"

ColumnKind = Literal[
    "name",  # str; spellings that differ in case or spacing become one (site, trap, stock)
    "word",  # str, in lower case (species, origin, sex)
    "text",  # str, as written (notes, tag codes)
    "count",  # a whole number, 0 or more: int64, or float64 with NaN where blanks are allowed
    "integer",  # a whole number of either sign (years, ages); stored like a count
    "number",  # float64
    "proportion",  # float64 from 0 to 1; "35%" is read too
    "date",  # datetime64, at midnight
    "datetime",  # datetime64, in clock time
    "yesno",  # bool; a blank is the default, or no
]


@dataclass(frozen=True)
class Column:
    """A required column must be present and filled, unless `blank` allows empty cells.

    An optional column is always in the table read. Where it is absent or empty it holds
    `default`, or else "" (text kinds), NaN or NaT.
    """

    name: str
    kind: ColumnKind
    help: str = ""
    required: bool = True
    blank: bool = False
    default: str | float | bool | None = None
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    synonyms: tuple[tuple[str, str], ...] = ()  # (another spelling of a value, the value)
    formerly: tuple[str, ...] = ()  # its names in earlier releases, which work wherever it does
    lenient: bool = False  # no estimate rests on it, so an unreadable cell is a warning and blank

    def __post_init__(self) -> None:
        object.__setattr__(self, "aliases", tuple(dict.fromkeys([*self.aliases, *self.formerly])))


@dataclass(frozen=True)
class TableSpec:
    """`key` names the columns that identify a row: no two rows may share them."""

    name: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    checks: tuple[Callable[[pd.DataFrame], Iterable[Problem]], ...] = ()
    signature: tuple[str, ...] = ()  # headers that identify a file of any name in data/
    lasting: bool = False  # its rows hold for later seasons too, so a new season starts with them
    summary: bool = False  # it holds published or calculated figures, not a crew's records
    # The value of each of these columns that a read keeps, unless it asks for another or None.
    usually: Mapping[str, str] = field(default_factory=dict, hash=False)
    # Another table dates its rows, so a file of them with no dates is offered to every season.
    dated_elsewhere: bool = False
    own: bool = False  # an agency's own notebook describes it

    @property
    def by_season(self) -> bool:
        """Whether a chapter gets only the rows of its season."""
        return not (self.lasting or self.name == "flow")

    @property
    def renamed(self) -> dict[str, str]:
        """Today's name of each column, by its names in earlier releases."""
        return {old: column.name for column in self.columns for old in column.formerly}


SITE = Column("site", "name", "The river, creek or trap site.")
SPECIES = Column("species", "word", "The species, such as chum, coho or steelhead.")
NOTE = Column("note", "text", "A remark, printed with the row.", required=False)
SEASON = Column(
    "season",
    "text",
    "The year of a row that has no date, where the table holds several seasons.",
    required=False,
    aliases=("year",),
)


def problems_at(
    rows: pd.DataFrame, column: str, message: str, *, warning: bool = False
) -> list[Problem]:
    """One problem for each of `rows`. The message may quote a cell as `{column_name}`."""
    return [
        Problem(message.format_map(row), row[FILE], int(row[ROW]), column, warning=warning)
        for row in (rows.to_dict("records") if len(rows) else ())
    ]


@cache
def table_specs() -> dict[str, TableSpec]:
    """Every built-in table, by name."""
    specs: dict[str, TableSpec] = {}
    for module in pkgutil.walk_packages(tables.__path__, f"{tables.__name__}."):
        for spec in () if module.ispkg else importlib.import_module(module.name).TABLES:
            if spec.name in specs:
                raise ValueError(f"two tables are named {spec.name}")
            specs[spec.name] = _with_season(spec)
    return specs


def _with_season(spec: TableSpec) -> TableSpec:
    """Rows that need no date can say which season they are of."""
    dated = any(c.kind in ("date", "datetime") and c.required for c in spec.columns)
    named = any({"season", "year"} & {c.name, *c.aliases} for c in spec.columns)
    if dated or named or not spec.by_season:
        return spec
    return replace(spec, columns=(*spec.columns, SEASON))
