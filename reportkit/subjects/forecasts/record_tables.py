"""A stock's record as tables: year by year, and brood by brood at age."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from statistics import fmean
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, join, plural, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.return_rate import brood_rates, mean_rate
from reportkit.subjects.forecasts.stocks import Stock, spans
from reportkit.subjects.forecasts.wording import FISH, RATE, run_name

Row = dict[Any, Any]


def record_table(chapter: Chapter, stock: Stock) -> None:
    """Everything known of the stock, with what the agreed method leaves out."""
    at_age = len(stock.known.ages) > 1 and stock.known.predictors
    rows, columns = _by_brood(stock) if at_age else _by_year(stock)
    if not rows:
        return
    if any(row["excluded"] for row in rows):
        columns.append(("excluded", "Excluded"))
    chapter.table(
        f"record-{slug(stock.site)}",
        rows,
        "{name} at {site}: {what}.",
        columns,
        note=_partial_note([stock]) if at_age and _partial_broods(stock) else "",
        appendix=True,
        name=capitalized(run_name(chapter.settings)),
        site=stock.site,
        what="each brood and its return rate at age" if at_age else "the record of runs",
    )


def _by_year(stock: Stock) -> tuple[list[Row], list[tuple[Any, ...]]]:
    known, kept = stock.known, stock.method.kept(stock.known)
    age = min(known.ages, default=0)
    rates = brood_rates(known, age)
    rows = [
        {"year": year, "brood": year - age, "run": known.runs.get(year)}
        | {"rate": rates.get(year - age)}
        | {"excluded": "yes" if year in known.runs and year not in kept.runs else ""}
        | {i: series.get(year - age) for i, series in enumerate(known.predictors.values())}
        for year in sorted({*known.runs, *(brood + age for brood in known.parents)})
    ]
    columns: list[tuple[Any, ...]] = [("year", "Return year")]
    columns += [("brood", "Brood")] * bool(known.predictors)
    columns += [(i, capitalized(name)) for i, name in enumerate(known.predictors)]
    columns += [("run", "Run", FISH)]
    columns += [("rate", "Return rate", RATE)] * (stock.settings.method == "return rate")
    return rows, columns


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
        phrase("{site} in {broods}", site=stock.site, broods=spans(broods))
        for stock in stocks
        if (broods := _partial_broods(stock))
    ]
    words = "Totals are too low where a brood lacks an age: {partial}."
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


def brood_means_table(chapter: Chapter, stocks: Mapping[str, Stock]) -> None:
    """Odd and even broods side by side, since salmon that compete with pinks differ by year."""
    rows = []
    for site, stock in stocks.items():
        every, years = range(chapter.season), stock.settings.years
        windows = {"Odd": every[1::2], "Even": every[::2], "All": every}
        if years:
            windows[spans(stock.known.brood_window(years))] = stock.known.brood_window(years)
        rows += [
            {"site": site, "broods": name, **brood_means(stock, broods)}
            for name, broods in windows.items()
        ]
    chapter.table(
        "brood-means",
        rows,
        "Mean return rates of odd and even broods of {name}, less any exclusions.",
        [("site", "Site"), ("broods", "Broods"), *_rate_columns(next(iter(stocks.values())))],
        note="All ages is the mean of the broods' totals, not the sum of the means. {partial}",
        partial=_partial_note(stocks.values()),
        name=run_name(chapter.settings),
    )


def rate_table(
    chapter: Chapter,
    stocks: Mapping[str, Stock],
    rates: Mapping[str, Mapping[int, Estimate]],
    at_age: Mapping[str, Mapping[int, Estimate]],
) -> None:
    """The working of the return-rate method: brood size times rate."""
    rows = [
        {"site": site, "age": age, "brood": chapter.season - age, "rate": rates[site][age]}
        | {"size": stock.known.parents.get(chapter.season - age), "k": stock.multiplier}
        | {"forecast": at_age[site][age]}
        for site, stock in stocks.items()
        for age in stock.known.ages
    ]
    shown = [row for row in rows if row["size"] != 0] or rows
    chapter.table(
        "rates",
        shown,
        "The broods of {name} that return in {season}, and their mean return rates.",
        [
            ("site", "Site"),
            ("age", "Age"),
            ("brood", "Brood"),
            ("size", capitalized(chapter.settings.predictor[0])),
            ("rate", "Mean rate", RATE),
            *[("k", "Multiplier")] * any(row["k"] != 1 for row in rows),
            ("forecast", "Forecast", FISH),
        ],
        note="Broods of size zero are not listed." * (len(shown) < len(rows)),
        name=run_name(chapter.settings),
        season=chapter.season,
    )
