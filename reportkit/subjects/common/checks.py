"""What the checks of several subjects share. Checks are made before a chapter runs."""

from collections.abc import Iterable, Iterator

import pandas as pd

from reportkit.chapter.rows import Selector
from reportkit.problems import Problem, nearest
from reportkit.records.convert import empty_table
from reportkit.records.names import name_key
from reportkit.records.schema import table_specs
from reportkit.records.settings import ChapterSettings
from reportkit.records.store import Records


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
