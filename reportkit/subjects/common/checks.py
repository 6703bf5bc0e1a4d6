"""What the checks of several subjects share. Checks are made before a chapter runs."""

from collections.abc import Iterable, Iterator

import pandas as pd

from reportkit.chapter.rows import Selector
from reportkit.problems import Problem, nearest
from reportkit.records.convert import empty_table
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at, table_specs
from reportkit.records.settings import ChapterSettings
from reportkit.records.store import Records

# A run may cross New Year, but no fish of it comes this long before or after its middle.
LONGEST_FROM_MIDDLE = pd.Timedelta(days=270)


def own_rows(
    records: Records,
    table: str,
    settings: ChapterSettings,
    sites: list[str] | None = None,
    species: list[str] | None = None,
) -> pd.DataFrame:
    """The rows of the chapter's sites and species, or of those given; an empty table if none.

    `species=[]` takes every species.
    """
    species = [settings.species] if species is None else species
    where = {"site": sites or settings.site, "species": species}
    spec = table_specs()[table]
    rows = Selector(records).select(spec, {k: names for k, names in where.items() if any(names)})
    return empty_table(spec) if rows is None else rows


def unknown_names(
    names: Iterable[str], known: Iterable[str], setting: str, what: str
) -> Iterator[Problem]:
    """A problem for each of a setting's names that is not known. `what` follows "is not"."""
    known = list(filter(None, known))
    keys = set(map(name_key, known))
    for name in names:
        if name_key(name) not in keys:
            message = f"'{setting}' names '{name}', which is not {what}.{nearest(name, known)}"
            yield Problem(message, column=setting)


def one_season(season: int, *tables: pd.DataFrame) -> Iterator[Problem]:
    """A chapter adds up every row, so those of another year would swell its counts unseen."""
    for table in tables:
        for _, rows in table.dropna(subset="date").groupby("site"):
            dates = rows["date"]
            stray = (dates - dates.quantile(0.5, "lower")).abs() > LONGEST_FROM_MIDDLE
            yield from problems_at(
                rows[stray].head(5),
                "date",
                "{date:%Y-%m-%d} is not in the same season as the other rows for {site}. Correct "
                "the date, or leave other years out of this table.",
            )
            if not stray.any() and not (dates.dt.year == season).any():
                yield from problems_at(
                    rows.head(1),
                    "date",
                    f"No row for {{site}} is dated in {season}, the report's season. Check that "
                    "this is the right year's table.",
                    warning=True,
                )
