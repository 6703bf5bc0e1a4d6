"""A stock's record as tables: year by year, and brood by brood at age."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from statistics import fmean
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, Reference, phrase
from reportkit.chapter.wording import capitalized, join, plural, slug
from reportkit.estimators.forecasts.return_rate import brood_rates, mean_rate
from reportkit.subjects.forecasts.stocks import Stock
from reportkit.subjects.forecasts.tables import by_brood, by_year
from reportkit.subjects.forecasts.wording import FISH, RATE, spans

Row = dict[Any, Any]
Column = tuple[Any, ...]
MOST_COLUMNS = 13


def record_tables(chapter: Chapter, stocks: Sequence[Stock]) -> list[Reference]:
    """The stocks' records in the appendix: side by side by year, or each by brood and age."""
    tables = []
    pages: list[list[tuple[Stock, dict[int, Row], list[Column]]]] = [[]]
    for stock in (each for each in stocks if each.known.runs or each.known.returns):
        if len(stock.known.ages) > 1 and stock.known.returns:
            tables.append(_at_age_table(chapter, stock))
            continue
        rows, columns = _by_year(stock)
        if pages[-1] and sum(len(c) for _, _, c in pages[-1]) + len(columns) >= MOST_COLUMNS:
            pages.append([])
        pages[-1].append((stock, rows, columns))
    return tables + [_by_year_table(chapter, page) for page in pages if page]


def _by_year_table(
    chapter: Chapter, page: list[tuple[Stock, dict[int, Row], list[Column]]]
) -> Reference:
    first = page[0][0]
    lines: dict[int, Row] = {}
    age = min(first.known.ages, default=0)
    columns: list[Column] = [("year", "Return year")]
    if first.known.predictors and not page[1:]:
        columns.append(("brood", "Brood"))
    for stock, rows, own in page:
        for key, heading, *spec in own:
            title = (
                f"{stock.site} {heading.removeprefix('return ')}"
                if page[1:]
                else capitalized(heading)
            )
            columns.append(((stock.site, key), title, *spec))
        for year, row in rows.items():
            line = lines.setdefault(year, {"year": year, "brood": year - age})
            line |= {(stock.site, key): cell for key, cell in row.items()}
    return chapter.table(
        f"record-{slug(first.site)}",
        [lines[year] for year in sorted(lines)],
        "Runs of {name} by return year{where}.",
        columns,
        appendix=True,
        name=first.name,
        where="" if page[1:] else f", {first.site}",
    )


def _by_year(stock: Stock) -> tuple[dict[int, Row], list[Column]]:
    known, kept, runs = stock.known, stock.method.kept(stock.known), stock.rows[0]
    age, where = min(known.ages, default=0), stock.settings.measured_at
    series: dict[str, Any] = {}
    measured = stock.rows[2]["measure"] if where else ()
    for name in dict.fromkeys([*known.predictors, *measured]):
        values = known.predictors.get(name) or by_brood(stock.rows[2], name)
        series[f"{where} {name}".strip()] = {brood + age: x for brood, x in values.items()}
    columns: list[Column] = [(name, name) for name in series]
    if runs["origin"].nunique() > 1:
        parts = runs[runs["origin"] != ""].groupby("origin")
        series |= {str(origin): by_year(rows) for origin, rows in parts}
        columns += [(origin, origin, FISH) for origin, _ in parts]
    columns.append(("run", "run", FISH))
    if stock.settings.method == "return rate":
        columns.append(("rate", "return rate", RATE))
    if kept.runs.keys() != known.runs.keys():
        columns.append(("excluded", "excluded"))
    rates = brood_rates(known, age)
    rows = {
        year: {name: values.get(year) for name, values in series.items()}
        | {"run": known.runs.get(year), "rate": rates.get(year - age)}
        | {"excluded": "yes" if year in known.runs and year not in kept.runs else ""}
        for year in {*known.runs, *(brood + age for brood in known.parents)}
    }
    return rows, columns


def _at_age_table(chapter: Chapter, stock: Stock) -> Reference:
    known = stock.known
    if known.predictors:
        rows, columns = _by_brood(stock)
    else:
        cells = {**known.other_ages, **known.returns}
        ages = sorted({age for _, age in cells})
        rows = [
            {"brood": brood, "excluded": ""} | {age: cells.get((brood, age)) for age in ages}
            for brood in sorted({brood for brood, _ in cells})
        ]
        columns = [("brood", "Brood"), *((age, f"Age {age}", FISH) for age in ages)]
    if any(row["excluded"] for row in rows):
        columns.append(("excluded", "Excluded"))
    return chapter.table(
        f"record-{slug(stock.site)}",
        rows,
        "{what} of {name} by brood and age, {site}.",
        columns,
        note=_partial_note([stock]),
        appendix=True,
        name=stock.name,
        site=stock.site,
        what="Return rates" if known.predictors else "Returns",
    )


def _brood_totals(stock: Stock) -> dict[int, float]:
    """The rate of all ages together, for complete broods and for any in the method's window."""
    rates = [brood_rates(stock.known, age) for age in stock.known.ages]
    complete = [brood for brood in rates[0] if all(brood in each for each in rates)]
    broods = sorted([*complete, *_partial_broods(stock)])
    return {brood: sum(each.get(brood, 0) for each in rates) for brood in broods}


def _partial_broods(stock: Stock) -> list[int]:
    """Broods of a fixed window that have some ages and lack others."""
    known, years = stock.known, stock.settings.years
    rates = [brood_rates(known, age) for age in known.ages]
    window = known.brood_window(years) if years else ()
    return [brood for brood in window if 0 < sum(brood in each for each in rates) < len(rates)]


def _partial_note(stocks: Iterable[Stock]) -> Phrase:
    partial = [
        phrase("{site} broods {broods}", site=stock.site, broods=spans(broods))
        for stock in stocks
        if (broods := _partial_broods(stock))
    ]
    words = "Totals are incomplete for {partial}."
    return phrase(words if partial else "", partial=partial)


def _by_brood(stock: Stock) -> tuple[list[Row], list[tuple[Any, ...]]]:
    known, totals = stock.known, _brood_totals(stock)
    rates = {age: brood_rates(known, age) for age in known.ages}
    dropped = known.returns.keys() - stock.method.kept(known).returns.keys()
    rows = []
    for brood, size in sorted(known.parents.items()):
        ages = [age for age in known.ages if (brood, age) in dropped]
        rows.append(
            {"brood": brood, "size": size, "total": totals.get(brood)}
            | {age: each.get(brood) for age, each in rates.items()}
            | {"excluded": f"{plural(len(ages), 'age')} {join(ages)}" if ages else ""}
        )
    return rows, [("brood", "Brood"), *_rate_columns(stock)]


def _rate_columns(stock: Stock) -> list[tuple[Any, ...]]:
    return [
        ("size", capitalized(stock.settings.predictor[0]), FISH),
        *((age, f"Age {age}", RATE) for age in stock.known.ages),
        ("total", "All ages", RATE),
    ]


def brood_means(stock: Stock, broods: Container[int]) -> Row:
    """Mean size and mean rates of some broods, less the exclusions."""
    kept = stock.method.kept(stock.known)
    whole = {
        b for each in stock.exclusions if each.brood_total or not each.ages for b in each.broods
    }
    sizes = [size for brood, size in kept.parents.items() if brood in broods]
    totals = [rate for b, rate in _brood_totals(stock).items() if b in broods and b not in whole]
    return {
        "size": fmean(sizes) if sizes else None,
        "total": fmean(totals) if totals else None,
        **{age: mean_rate(kept, age, broods).value for age in kept.ages},
    }


def brood_means_table(chapter: Chapter, stocks: Sequence[Stock]) -> Reference:
    """Odd and even broods side by side, since salmon that compete with pinks differ by year."""
    rows = []
    for stock in stocks:
        every, years = range(chapter.season), stock.settings.years
        windows = {"Odd": every[1::2], "Even": every[::2], "All": every}
        if years:
            windows[spans(stock.known.brood_window(years))] = stock.known.brood_window(years)
        rows += [
            {"site": stock.site, "broods": name, **brood_means(stock, broods)}
            for name, broods in windows.items()
        ]
    return chapter.table(
        "brood-means",
        rows,
        "Mean return rates of odd and even broods of {name}, without excluded returns. The rate "
        "for all ages is the mean of brood totals{low}.",
        [("site", "Site"), ("broods", "Broods"), *_rate_columns(stocks[0])],
        appendix=True,
        low=", some of which lack an age" if any(map(_partial_broods, stocks)) else "",
        name=stocks[0].name,
    )
