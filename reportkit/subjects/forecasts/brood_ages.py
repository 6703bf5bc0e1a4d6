"""Each year's adults or smolts laid out by brood and age, and the results of a brood table."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import species_name
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.evidence import with_unobserved
from reportkit.estimators.forecasts.broods import MEAN_AGES, mean_age_share
from reportkit.estimators.formula import Step
from reportkit.subjects.forecasts.recording import put
from reportkit.subjects.forecasts.tables import Row, frame, ids, rows_of, value_of
from reportkit.subjects.forecasts.wording import spans

FEWEST_AGED = 10
WITHOUT_HARVEST = "return without harvest"
_COLUMNS = "site brood_year age year total of_age aged known_share counted row_id"
_RATES = {
    "recruits_per_spawner": ("per spawner", ".2f", "Recruits per spawner"),
    "smolts_per_female": ("per female", ",.1f", "Smolts per female"),
    "smolts_per_spawner": ("per spawner", ",.1f", "Smolts per spawner"),
    "smolt_to_adult_return": ("proportion", ".2%", "Smolt-to-adult return"),
}


def _cells(row: Row, key: str) -> dict[int, Any]:
    return row[key] if isinstance(row.get(key), dict) else {}


def _shares(row: Row, stage: str) -> dict[int, float]:
    """A year's age composition from whichever source it has; empty if it has none."""
    for source in ("counts", "shares", "sample"):
        cells = {a: getattr(x, "value", x) for a, x in _cells(row, f"{stage}_{source}").items()}
        if None not in cells.values() and (whole := sum(cells.values())):
            return {age: fish / whole for age, fish in cells.items()}
    return {}


def by_brood_and_age(chapter: Chapter, years: pd.DataFrame, stage: str) -> pd.DataFrame:
    """A row for every age of every brood, with the year it is counted in and that year's ages.

    `stage` is "adult" or "smolt". A brood needs every age that the site's records list.
    """
    settings, column = chapter.settings, "run" if stage == "adult" else "smolts"
    fixed, lines = getattr(settings, f"{stage}_age"), []
    for site, of_site in years.groupby("site", sort=False):
        rows = {row["year"]: row for row in rows_of(of_site)}
        counted = [year for year, row in rows.items() if row[column].value is not None]
        shares = [each for row in rows.values() if (each := _shares(row, stage))]
        ages = sorted({age for each in shares for age in each})
        if fixed is not None:
            if any(share and age != fixed for each in shares for age, share in each.items()):
                chapter.warn(f"{site} has {stage} ages, but '{stage}_age' replaces them.")
            ages = [fixed]
        if counted and not ages:
            chapter.warn(
                f"The {stage}s of {site} have no ages, so they are not assigned to broods. Add "
                f"them to age_composition, or set '{stage}_age'."
            )
        for brood in range(min(counted) - max(ages), max(counted) + 1) if counted and ages else ():
            for age in ages:
                row = rows.get(brood + age, {})
                fish = row.get(column) or Estimate.not_estimable(f"{brood + age} has no count")
                line = {"site": site, "brood_year": brood, "age": age, "year": brood + age}
                line |= {"total": fish, "row_id": ids(row.get("row_id"))}
                lines.append(line | _age(settings, row, stage, age, shares))
    return frame(lines, _COLUMNS)


def _age(settings: Any, row: Row, stage: str, age: int, others: list[dict[int, float]]) -> Row:
    def exactly(share: float, words: str) -> Estimate:
        step = Step.procedure(words, share)
        return Estimate(share, 0, steps=(step,), method="known age", bounds=PROPORTION)

    if getattr(settings, f"{stage}_age") is not None:
        return {"known_share": exactly(1, f"Every {stage} was taken to be age {age}.")}
    for source, column in (("counts", "counted"), ("shares", "known_share")):
        cells = _cells(row, f"{stage}_{source}")
        if any(each.value for each in cells.values()):
            if age in cells and cells[age].value is None:
                return {"known_share": cells[age]}
            fish = cells.get(age, exactly(0, "No fish of this age were found."))
            if column == "counted" and len(cells) == 1 and any(len(each) > 1 for each in others):
                fish = fish.with_caution(
                    f"All juveniles of {row['year']} were assigned to one brood, although other "
                    "years had several ages."
                )
            return {column: fish}
    sample = _cells(row, f"{stage}_sample")
    if not any(sample.values()) and settings.fill_ages:
        return {"known_share": mean_age_share([each.get(age, 0.0) for each in others])}
    return {"of_age": sample.get(age, 0.0) if sample else None, "aged": sum(sample.values())}


def by_age(at_age: pd.DataFrame, down: str, column: str) -> pd.DataFrame:
    """One column of a table of broods and ages, laid out with a column for each age."""
    values = at_age.assign(value=at_age[column].map(value_of)).dropna(subset="value")
    return values.pivot(index=["site", down], columns="age", values="value").add_prefix("age ")


def brood_years(years: pd.DataFrame, *at_age: pd.DataFrame) -> pd.DataFrame:
    """A row for each brood that has spawners or any fish, with its spawners and females."""
    parents = {(row["site"], row["year"]): row for row in rows_of(years)}
    keys = {key for key, row in parents.items() if row["spawners"].value is not None}
    for table in at_age:
        keys |= {
            (r["site"], r["brood_year"]) for r in rows_of(table) if r["fish"].value is not None
        }
    harvested = set(years.loc[years["with_harvest"], "site"]) if len(years) else set()
    rows = []
    for site, brood in sorted(keys):
        none = Estimate.not_estimable(f"no spawners were recorded for {brood}")
        row = parents.get((site, brood), {"spawners": none, "females": none, "row_id": ids()})
        rows.append(
            {"site": site, "brood_year": brood, "with_harvest": site in harvested}
            | {key: row[key] for key in ("spawners", "females", "row_id")}
        )
    return frame(rows, "site brood_year with_harvest spawners females")


def record_brood_totals(
    chapter: Chapter, broods: pd.DataFrame, column: str, at_age: pd.DataFrame
) -> None:
    """Record each brood's `recruits` or `smolts`, and account for every year's fish."""
    parts: dict[Any, list[Row]] = {}
    for row in rows_of(at_age):
        parts.setdefault((row["site"], row["brood_year"]), []).append(row)
    results = []
    for row in rows_of(broods):
        fish, own = row[column], parts.get((row["site"], row["brood_year"]), [])
        if fish.value:
            fish = _with_age_cautions(fish, own)
        if column == "recruits" and not row["with_harvest"]:
            fish = fish.replace(method=WITHOUT_HARVEST)
        about = {"site": row["site"], "group": f"brood {row['brood_year']}"}
        rows = [each["row_id"] for each in own]
        results.append(chapter.record(fish, column, rows=rows, **about) if len(at_age) else fish)
    put(broods, column, results)
    if len(at_age):
        _reconcile(chapter, column, at_age)


def _with_age_cautions(fish: Estimate, ages: list[Row]) -> Estimate:
    filled = sum(row["fish"].value for row in ages if row["fish"].method == MEAN_AGES)
    if filled:
        shares = {"assigned by the mean age composition of other years": filled / (fish.value or 1)}
        fish = with_unobserved(fish, shares)
    thin = [r["year"] for r in ages if 0 < r["aged"] < min(FEWEST_AGED, r["total"].value or 0)]
    return fish.with_caution(*(f"Fewer than ten fish were aged in {spans([y])}." for y in thin))


def _reconcile(chapter: Chapter, name: str, at_age: pd.DataFrame) -> None:
    def fish(column: pd.Series) -> pd.Series:
        return column.map(lambda each: each.value or 0.0)

    table = at_age.assign(total=fish(at_age["total"]), count=fish(at_age["fish"]))
    table["by_brood"] = at_age["counted"].notna()
    sums = {"total": "first", "count": "sum", "by_brood": "any"}
    years = table.groupby(["site", "year"], as_index=False).agg(sums)
    # Another chapter's estimates by brood are what is given for their year.
    given = years.assign(count=years["count"].where(years["by_brood"], years["total"]))
    unaged = given[(years["count"] == 0) & (given["count"] > 0)]
    what = "returning adults" if name == "recruits" else name
    chapter.reconcile(what, given, used=table, left_out={"years without ages": unaged})


def record_broods(chapter: Chapter, broods: pd.DataFrame, *columns: str) -> None:
    """Record these columns of a brood table. The newest brood's rates are principal results."""
    for column in columns:
        results = list(broods[column])
        known = [at for at, each in enumerate(results) if each.value is not None]
        newest = {broods["site"].iloc[at]: at for at in known}
        unit, spec, label = _RATES.get(column, ("fish", None, column.capitalize()))
        principal = column in _RATES and not (
            column == "smolts_per_spawner" and any(e.value for e in broods["smolts_per_female"])
        )
        for at, row in enumerate(rows_of(broods)):
            if row["site"] in newest:
                group = f"brood {row['brood_year']}"
                results[at] = chapter.record(
                    results[at],
                    column,
                    site=row["site"],
                    group=group,
                    unit=unit,
                    format=spec,
                    label=f"{label} ({species_name(chapter.settings.species)}, {group})",
                    headline=principal and at == newest[row["site"]],
                    rows=row["row_id"],
                )
        put(broods, column, results)
