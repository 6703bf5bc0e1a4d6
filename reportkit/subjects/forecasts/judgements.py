"""What people decided in a run forecast, why, and what difference it made."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import number
from reportkit.chapter.wording import capitalized, join, plural
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.forecasts.kinds.run_forecast import Exclusion
from reportkit.subjects.forecasts.stocks import Stock, spans
from reportkit.subjects.forecasts.wording import FISH, forecast_label

Row = dict[str, Any]


def change(other: Estimate, agreed: Estimate) -> float | None:
    return other.value / agreed.value - 1 if other.value is not None and agreed.value else None


def described(exclusion: Exclusion) -> str:
    if exclusion.years:
        return f"{plural(len(exclusion.years), 'Run')} of {spans(exclusion.years)}"
    ages = (
        f", {plural(len(exclusion.ages), 'age')} {join(exclusion.ages)}" if exclusion.ages else ""
    )
    return f"{plural(len(exclusion.broods), 'Brood')} {spans(exclusion.broods)}{ages}"


def exclusion_table(
    chapter: Chapter,
    stocks: Mapping[str, Stock],
    agreed: Mapping[str, Estimate],
    unexcluded: Mapping[str, Estimate],
) -> None:
    """Each exclusion with the forecast if it alone were put back, then with all put back."""
    rows: list[Row] = []
    for site in unexcluded:
        stock = stocks[site]
        if (
            stock.lender
            and stock.lender.site in unexcluded
            and not change(unexcluded[site], agreed[site])
        ):
            continue
        for position, exclusion in enumerate(stock.exclusions, start=1):
            others = [each for each in stock.exclusions if each is not exclusion]
            restored = (
                unexcluded[site]
                if not others
                else chapter.record(
                    stock.forecast_with(others),
                    "forecast",
                    site=site,
                    group=f"without exclusion {position}",
                    label=forecast_label(chapter.settings, f"exclusion {position} put back"),
                    rows=stock.rows,
                )
            )
            rows.append(
                {"site": site, "what": described(exclusion), "reason": exclusion.reason}
                | {"forecast": restored, "change": change(restored, agreed[site])}
            )
        if len(stock.exclusions) > 1:
            rows.append(
                {"site": site, "what": "All of these", "forecast": unexcluded[site]}
                | {"change": change(unexcluded[site], agreed[site])}
            )
    chapter.table(
        "exclusions",
        rows,
        "Returns that the agreed method leaves out, and its forecast if they are put back.",
        [
            ("site", "Site"),
            ("what", "Left out"),
            ("reason", "Reason"),
            ("forecast", "Forecast if put back", FISH),
            ("change", "Change", "+.1%"),
        ],
        total=[position for position, row in enumerate(rows) if "reason" not in row],
    )


def judgement_rows(stocks: Mapping[str, Stock]) -> Iterator[Row]:
    """Chosen values, then the notes on rows of data."""
    borrowers = [stock for stock in stocks.values() if stock.lender]
    if borrowers and (borrowed := borrowers[0].settings.rates_from):
        times = "" if borrowed.multiplier == 1 else f", times {number(borrowed.multiplier, ',')}"
        sites = join(stock.site for stock in borrowers)
        yield judgement(sites, f"Return rates of {borrowed.site}{times}", borrowed.reason)
    for site, stock in stocks.items():
        if chosen := stock.adjustment:
            ratio = f"Ratio of actual to forecast: {number(chosen.value, ',')}"
            yield judgement(site, ratio, chosen.reason)
        runs, returns, measures = stock.rows[:3]
        for note, rows in runs[runs["note"] != ""].groupby("note"):
            years = sorted(set(rows["year"]))
            yield judgement(site, f"{plural(len(years), 'Run')} of {spans(years)}", str(note))
        for row in returns[returns["note"] != ""].itertuples():
            yield judgement(site, f"Brood {row.brood_year}, age {row.age:g}", row.note)
        yield from measure_notes(measures)


def measure_notes(measures: Any) -> Iterator[Row]:
    for row in measures[measures["note"] != ""].itertuples():
        what = f"{capitalized(row.measure)}, brood {row.brood_year}: {number(row.value, ',')}"
        yield judgement(row.site, what, row.note)


def judgement(site: str, what: str, reason: str) -> Row:
    return {"site": site, "what": what, "reason": reason}


def judgement_table(chapter: Chapter, judgements: Iterable[Row]) -> None:
    if not (rows := list(judgements)):
        chapter.say("No value was set by judgement, and no row of data carries a note.")
        return
    chapter.say("@tbl:judgements lists the values set by judgement and the notes on the data.")
    chapter.table(
        "judgements",
        rows,
        "Judgement values and notes.",
        [("site", "Site"), ("what", "Value"), ("reason", "Reason or note")],
    )
