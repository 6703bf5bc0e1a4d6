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
        {},
        description="With a lab's counts, the chance that each stock's fish are assigned to it. "
        "Default: 1.",
    )
    assignment_threshold: float = Field(
        0.8, ge=0, le=1, description="A fish with a lower probability is counted as unassigned."
    )
    least_loci: float = Field(
        0.5, ge=0, le=1, description="A fish genotyped at a smaller share of the loci is excluded."
    )
    shared_loci_only: bool = Field(
        False,
        description="Use the loci that baseline and genotypes share, and not refuse the rest.",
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
    genotypes = tables.whole("genotypes")
    if len(genotypes := genotypes[genotypes["species"].isin(["", *tables.choices])]):
        if not records.has("baseline"):
            message = "Genotypes need fish of known stock to compare with. Add a baseline table."
            yield from problems_at(genotypes.head(1), "", message)
        if rows.empty and settings.assignment_accuracy:
            message = "assignment_accuracy is not used: the baseline itself shows the accuracy."
            yield Problem(message, column="assignment_accuracy", warning=True)
    elif rows.empty:
        species = tables.choices[0]
        yield Problem(f"The genetics table has no rows of {species}. Add them, or genotypes.")
    if rows.empty:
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
    help="Juveniles past a trap, divided among stocks by genetics, with timing and survival.",
    settings=Settings,
    needs=tuple(
        (*tables, *samples)
        for tables in NEEDS
        for samples in (("genetics",), ("baseline", "genotypes"))
    ),
    optional=(*OPTIONAL, "tissue_samples"),
    check=check,
    season_start=SEASON_START,
)
