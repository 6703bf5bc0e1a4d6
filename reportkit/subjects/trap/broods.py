"""Each year's migrants beside the spawners that produced them."""

from dataclasses import dataclass, field

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.records.names import name_key
from reportkit.subjects.trap.season import Season

SIZE_CLASSES = ("fry", "parr")


@dataclass(eq=False)
class Brood:
    """One year's migrants of one stock, or of all. `year` is that of migration."""

    season: Season
    stock: str
    year: int
    migrants: Estimate
    escapement: Estimate | None = None
    females: Estimate | None = None
    survival: Estimate | None = None
    rows: list[pd.DataFrame] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def as_entered(value: float, variance: float | None, table: str) -> Estimate:
    step = Step.procedure(f"As entered in the {table} table.", value)
    return Estimate(value, variance, method="carried", steps=(step,))


def history_of(chapter: Chapter, season: Season) -> pd.DataFrame:
    rows = chapter.read("history", site=season.site, species=season.species, optional=True)
    return rows.assign(variance=rows["variance"].fillna((rows["cv"] * rows["abundance"]) ** 2))


def gather_broods(chapter: Chapter, seasons: list[Season]) -> list[Brood]:
    """This season's broods and those of the history table, by site, stock and year."""
    broods = []
    for season in seasons:
        stocks = {name: each for name, each in season.groups.items() if name not in SIZE_CLASSES}
        history = history_of(chapter, season)
        spawners = chapter.read("spawners", site=season.site, species=season.species, optional=True)
        for stock, migrants in {**stocks, "total": season.total}.items():
            earlier = history[(history["group"] == stock) & (history["year"] < chapter.season)]
            years = []
            for label, row in earlier.iterrows():
                carried = as_entered(row["abundance"], row["variance"], "history")
                years.append(Brood(season, stock, int(row["year"]), carried.flagged(row["note"])))
                years[-1].rows.append(earlier.loc[[label]])
            years.append(Brood(season, stock, chapter.season, migrants))
            for brood in years:
                brood_year = brood.year - chapter.settings.years_since_spawning
                _from_table(brood, spawners[spawners["brood_year"] == brood_year])
            broods += years
        _from_chapters(chapter, [b for b in broods if b.season is season], len(seasons) > 1)
    for brood in broods:
        if brood.stock == "total" and not (brood.escapement or brood.females):
            _from_stocks(brood, broods)
    return broods


def _from_table(brood: Brood, spawners: pd.DataFrame) -> None:
    rows = spawners[spawners["stock"] == brood.stock]
    for row in rows.itertuples():
        brood.escapement = as_entered(row.escapement, row.variance, "spawners")
        if pd.notna(row.females):
            # The females are as uncertain, in proportion, as the escapement that holds them.
            variance = row.variance * (row.females / (row.escapement or 1)) ** 2
            brood.females = as_entered(row.females, variance, "spawners")
        brood.rows.append(rows)
        brood.notes = [f"The spawners are noted as “{row.note.rstrip('.')}”."] if row.note else []


def _from_chapters(chapter: Chapter, broods: list[Brood], several_sites: bool) -> None:
    current = {brood.stock: brood for brood in broods if brood.year == chapter.season}
    for stock, result_id in chapter.settings.escapement_from.items():
        result = chapter.use(result_id)
        if several_sites and name_key(result.site) != name_key(broods[0].season.site):
            continue
        if stock not in current or result.unit != "fish":
            chapter.refuse_setting(
                "escapement_from",
                f"'{result_id}' must be a number of fish, and '{stock}' one of this chapter's "
                f"groups: {', '.join(current)}.",
            )
        brood, females = current[stock], result.group in ("female", "females")
        brood.escapement, brood.females = (None, result) if females else (result, None)
        brood.rows, brood.notes = [], []


def _from_stocks(brood: Brood, broods: list[Brood]) -> None:
    """All spawners are those of the stocks together, if each stock has them."""
    stocks = [
        each
        for each in broods
        if (each.season, each.year) == (brood.season, brood.year) and each is not brood
    ]
    if not stocks or len(stocks) != len(brood.season.groups):
        return
    for name in ("escapement", "females"):
        if all(parts := [getattr(each, name) for each in stocks]):
            setattr(brood, name, total(parts))
    brood.rows += [rows for each in stocks for rows in each.rows]
