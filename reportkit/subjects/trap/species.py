"""What the juvenile chapters estimated, gathered by site and species."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.records.names import name_key

Pair = tuple[str, str]


def estimated_in(chapter: Chapter, sources: list[str]) -> dict[Pair, dict[str, Result]]:
    """The season's abundance, catch and missed catch from each of these chapters."""
    found: dict[Pair, dict[str, Result]] = {}
    for source in dict.fromkeys(sources):
        for quantity in ("abundance", "catch", "missed_catch"):
            for result in chapter.results_of(source, group="total", quantity=quantity):
                results = found.setdefault((result.site, result.species), {})
                if quantity in results:
                    message = f"Two of these chapters estimate {result.species} at {result.site}."
                    chapter.refuse_setting("production_from", f"{message} List one of them.")
                results[quantity] = result
    return found


def pairs_in(chapter: Chapter, *tables: pd.DataFrame) -> list[Pair]:
    """Sites in the order of the site setting, or else by name, and their species by name."""
    order = {name_key(site): position for position, site in enumerate(chapter.settings.site)}
    pairs = {pair for rows in tables for pair in rows.groupby(["site", "species"]).groups}
    return sorted(pairs, key=lambda pair: (order.get(name_key(pair[0]), 0), pair))


def rows_of(table: pd.DataFrame, site: str, species: str) -> pd.DataFrame:
    return table[(table["site"] == site) & (table["species"] == species)]
