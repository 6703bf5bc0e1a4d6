"""What people decided in a forecast, why, and what difference it made."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import number
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, join, plural
from reportkit.subjects.forecasts.stocks import Stock
from reportkit.subjects.forecasts.tables import Row, over, rows_of
from reportkit.subjects.forecasts.wording import FISH, run_name, sentences, spans


def write_decisions(chapter: Chapter, stocks: pd.DataFrame, changes: pd.DataFrame) -> None:
    """The effect of exclusions and supplied ratios, and the notes on the data."""
    rows, parts = rows_of(changes), []
    restored = [row for row in rows if row["group"] == "no exclusions"]
    listed = [row for row in rows if isinstance(row["excluded"], str)]
    if len(listed) == len(restored) == 1:
        words = "*{excluded} excluded ({site}).* {reason}"
        if None not in (listed[0]["forecast"].value, listed[0]["agreed"].value):
            words += " Without this exclusion, the agreed method would give {forecast} instead of "
            words += "{agreed:,.0f}."
        parts.append(phrase(words, **listed[0]))
    elif moved := [row for row in restored if row["forecast"].value != row["agreed"].value]:
        each = [phrase("{forecast} for {site} instead of {agreed:,.0f}", **row) for row in moved]
        words = "Without exclusions, the agreed method would give {each} (@tbl:exclusions)."
        parts.append(phrase(words, each=each))
    elif restored:
        words = "The exclusions did not change the forecast of {name} (@tbl:exclusions)."
        parts.append(phrase(words, name=run_name(chapter.settings)))
    if ratios := [row for row in rows if row["group"] == "calculated ratio"]:
        words = (
            "Ratios calculated from the record, as in the hindcasts, would give {each} in place "
            "of the forecasts from supplied ratios."
        )
        parts.append(phrase(words, each=[phrase("{forecast} for {site}", **r) for r in ratios]))
    chapter.say(sentences(*parts))
    if not len(listed) == len(restored) == 1:
        exclusion_table(chapter, rows)
    notes_table(chapter, stock_notes(dict(zip(stocks["site"], stocks["stock"], strict=True))))


def exclusion_table(chapter: Chapter, changes: list[Row]) -> None:
    rows = [
        row
        | {"change": None if (ratio := over(row["forecast"], row["agreed"])) is None else ratio - 1}
        for row in changes
        if isinstance(row["excluded"], str)
    ]
    if rows:
        chapter.table(
            "exclusions",
            rows,
            "Returns of {name} that were excluded, and the forecast with each restored.",
            [
                "site",
                "excluded",
                "reason",
                ("forecast", "Forecast if restored", FISH),
                ("change", "Change", "+.1%"),
            ],
            total=[position for position, row in enumerate(rows) if not row["reason"]],
            name=run_name(chapter.settings),
        )


def stock_notes(stocks: Mapping[str, Stock]) -> Iterator[Row]:
    """Assumed values, then the notes on rows of data."""
    borrowers = [stock for stock in stocks.values() if stock.lender]
    if borrowers and (borrowed := borrowers[0].settings.rates_from):
        sites = "All" if len(borrowers) == len(stocks) > 1 else join(s.site for s in borrowers)
        yield note(sites, f"Return rates of {borrowed.site}", borrowed.reason)
    for site, stock in stocks.items():
        if chosen := stock.adjustment:
            yield note(site, "Supplied ratio", chosen.reason)
        for each in stock.warnings:
            # One that bears on this season's forecast is among the limitations instead.
            if each.break_year and min(stock.years_used, default=0) >= each.break_year:
                yield note(site, f"Runs before {each.break_year}", each.text)
        runs, returns, measures = stock.rows[:3]
        for words, rows in runs[runs["note"] != ""].groupby("note"):
            years = set(rows["year"])
            yield note(site, f"{plural(len(years), 'Run')} of {spans(years)}", str(words))
        for words, rows in returns[returns["note"] != ""].groupby("note"):
            broods, ages = set(rows["brood_year"]), sorted(set(map(int, rows["age"])))
            what = f"{plural(len(broods), 'Brood')} {spans(broods)}, {plural(len(ages), 'age')}"
            yield note(site, f"{what} {join(ages)}", str(words))
        yield from measure_notes(measures)


def measure_notes(measures: pd.DataFrame) -> Iterator[Row]:
    for row in rows_of(measures[measures["note"] != ""]):
        what = f"{capitalized(row['measure'])}, brood {row['brood_year']}"
        yield note(row["site"], f"{what}: {number(row['value'], ',')}", row["note"])


def note(site: str, what: str, reason: str) -> Row:
    return {"site": site, "what": what, "reason": reason}


def notes_table(chapter: Chapter, notes: Iterable[Row]) -> None:
    """Sites that share a value and its reason share a row."""
    merged: dict[tuple[str, str], dict[str, None]] = {}
    for row in notes:
        merged.setdefault((row["what"], row["reason"]), {})[row["site"]] = None
    rows = [note(join(sites), *told) for told, sites in merged.items()]
    name = run_name(chapter.settings)
    if len(rows) == 1:
        chapter.say("*{what} ({site}).* {reason}", **rows[0])
    elif rows:
        words = "@tbl:judgements lists the assumptions and data notes for {what}."
        chapter.say(words, what=name)
        columns = ["site", ("what", "Value"), ("reason", "Basis or note")]
        chapter.table("judgements", rows, "Assumptions and data notes: {what}.", columns, what=name)
