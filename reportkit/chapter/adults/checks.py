"""The rows that a chapter will read, for checks made before it runs."""

import pandas as pd

from reportkit.chapter.rows import Selector
from reportkit.records.convert import empty_table
from reportkit.records.schema import table_specs
from reportkit.records.settings import ChapterSettings
from reportkit.records.store import Records


def own_rows(records: Records, table: str, settings: ChapterSettings) -> pd.DataFrame:
    """The rows of the chapter's sites and species; an empty table if there are none."""
    where = {"site": settings.site, "species": [settings.species]}
    spec = table_specs()[table]
    rows = Selector(records).select(spec, {k: names for k, names in where.items() if any(names)})
    return empty_table(spec) if rows is None else rows
