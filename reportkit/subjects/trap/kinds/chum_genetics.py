"""Settings and tables of the chum_genetics notebook."""

from collections.abc import Iterator

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.problems import Problem
from reportkit.records.names import is_slip, name_key
from reportkit.records.schema import problems_at
from reportkit.records.settings import Names
from reportkit.records.store import Records
from reportkit.subjects.common.checks import unknown_names
from reportkit.subjects.trap.checks import (
    NEEDS,
    OPTIONAL,
    SEASON_START,
    ChapterTables,
    check_juveniles,
)
from reportkit.subjects.trap.settings import Accuracies, JuvenileSettings


class Settings(JuvenileSettings):
    assignment_accuracy: Accuracies = Field(
        {}, description="For each stock, the chance that its fish are assigned to it. Default: 1."
    )
    assignment_threshold: float = Field(
        0.8, ge=0, le=1, description="A fish with a lower probability is counted as unassigned."
    )
    not_stocks: Names = Field(
        ["unassigned", "unknown", "failed"],
        description="Entries under stock that mean no stock, and are left out of the shares.",
    )


def check(settings: Settings, records: Records, season: int) -> Iterator[Problem]:
    tables = ChapterTables(settings, records, "chum")
    yield from check_juveniles(tables, season)
    if len(tables.choices) != 1:
        return
    rows = tables.own("genetics")
    if rows.empty:
        yield Problem(f"The genetics table has no rows of {tables.choices[0]} for this chapter.")
        return
    stocks = rows["stock"].value_counts()
    names = settings.assignment_accuracy
    known = [*stocks.index, *tables.own("spawners")["stock"], *tables.own("history")["group"]]
    yield from unknown_names(names, known, "assignment_accuracy", "a stock of the genetics table")
    for stock in stocks.index.difference(list(names)):
        for other in stocks.index[stocks > stocks[stock]]:
            if is_slip(name_key(stock), name_key(other)):
                yield from problems_at(
                    rows[rows["stock"] == stock].assign(other=other).head(5),
                    "stock",
                    "'{stock}' looks like a slip for '{other}'. Correct it or, if it is a stock of "
                    "its own, list it under assignment_accuracy.",
                    warning=True,
                )


KIND = Kind(
    help="Juvenile chum past a trap, divided among stocks by genetics, with timing and survival.",
    settings=Settings,
    needs=tuple((*tables, "genetics") for tables in NEEDS),
    optional=OPTIONAL,
    check=check,
    season_start=SEASON_START,
)
