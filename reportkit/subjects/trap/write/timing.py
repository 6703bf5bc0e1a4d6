"""When the fish migrated."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized
from reportkit.estimators.days import date_of_day
from reportkit.subjects.common.flow import draw_flow, flow_caption, flow_sentence, season_flow
from reportkit.subjects.trap.daily import sum_by_day
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.groups import SiteShares, shares_by_site
from reportkit.subjects.trap.migration import Migration, SiteMigration
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.timing import PERCENTS, daily_of, earlier_dates, untrapped_of
from reportkit.subjects.trap.write.phrases import at, date_range, known, paragraph, site_table


def write_timing(
    chapter: Chapter,
    migration: Migration,
    dates: pd.DataFrame,
    fits: pd.DataFrame,
    shares: pd.DataFrame | None = None,
) -> None:
    """Median dates, the table of percentiles, and each site's figure of its migration."""
    records, by_site = migration.records, shares_by_site(migration, shares)
    rows = rows_of(dates)
    smoothed = {row.site for row in rows if row.model == "smoothed"}
    rows = [row for row in rows if (row.model == "smoothed") == (row.site in smoothed)]
    dated = [name for name in dict.fromkeys(r.site for r in rows) if migration.sites[name].is_dated]
    models = {f.site: f for f in rows_of(fits) if f.site in smoothed}
    daily = {
        name: _daily(migration.sites[name], by_site.get(name), models.get(name)) for name in dated
    }
    shown = [row for row in rows if row.site in dated]
    tabled = len(shown) > len(PERCENTS)
    cited = [chapter.ref("tbl", "timing")] if tabled else []
    cited += [chapter.ref("fig", f"timing{records.sites[name].suffix}") for name in dated]
    flows = {n: season_flow(chapter, n, d.index[0], d.index[-1]) for n, d in daily.items()}
    earlier = {name: earlier_dates(chapter, migration, name) for name in dated}
    approximate = any(not records.sites[name].from_records for name in dated)
    chapter.say(
        paragraph(
            _medians(records, rows, cited),
            None if tabled else _percentiles(records, shown),
            *(_against_earlier(chapter, records, name, earlier[name]) for name in dated),
            *(_peak(records, name, daily[name]) for name in dated),
            "Dates were interpolated within strata and are approximate." if approximate else None,
            *(flow_sentence(flow, at(records, n)) for n, flow in flows.items() if len(flow)),
            *(_daily_table(chapter, migration, name, daily[name]) for name in dated),
        )
    )
    if tabled:
        _table(chapter, records, shown)
    for name in dated:
        _figure(
            chapter, migration, name, by_site.get(name), daily[name], flows[name], earlier[name]
        )


def _daily(own: SiteMigration, shares: SiteShares | None, fit: Row | None) -> pd.DataFrame:
    """A column for the total and for each group, by the adopted model."""
    groups = ["total", *(shares.groups if shares else ())]
    if not (fit and own.site.from_records):
        return pd.DataFrame({group: daily_of(own, shares, group) for group in groups})
    run, weeks = fit.fit.expected_run, fit.inputs.intervals["week"].to_numpy()
    columns = {g: run * shares.values(g)[weeks] if shares and g != "total" else run for g in groups}
    return pd.DataFrame(columns, fit.inputs.intervals["first"].to_numpy())


def _medians(records: TrapRecords, rows: list[Row], cited: list[Any]) -> Phrase:
    divided = {row.site for row in rows if row.group != "total"}
    medians = []
    for row in (r for r in rows if r.percent == 50 and (r.group != "total") == (r.site in divided)):
        when = phrase("{day:full}", day=row.date) if known(row.date) else None
        if row.within:
            when = phrase("between {d.start:day} and {d.end:day}", d=row.within)
        elif "trapping" in row.date.reason:
            when = phrase("{when}", when=row.date.reason.rpartition("reached ")[2])
        group = phrase(
            " for {fish}" if row.site in divided else "", fish=records.name_of(row.group)
        )
        if when:
            medians.append(phrase("{w}{group}{at}", w=when, group=group, at=at(records, row.site)))
    words = (
        "The median outmigration date was {medians}" if medians else "No median date was estimable"
    )
    # An interval's brackets are not followed by more.
    bracketed = len(medians) == 1 and any(row.percent == 50 and row.date.limits for row in rows)
    ending = "." if not cited else "; see {cited}." if bracketed else " ({cited})."
    return phrase(words + ending, medians=medians, cited=cited)


def _percentiles(records: TrapRecords, rows: list[Row]) -> Phrase:
    words = "{r.percent}% by {r.date}"
    parts = [phrase(words, r=row) for row in rows if row.percent != 50 and known(row.date)]
    if not parts:
        return phrase("")
    return phrase(
        "Cumulative migration{at} reached {parts}.", at=at(records, rows[0].site), parts=parts
    )


def _against_earlier(
    chapter: Chapter, records: TrapRecords, site: str, earlier: pd.DataFrame
) -> Phrase | None:
    if earlier.empty or earlier[50].count() < 2:
        return None
    first, last = (date_of_day(day, chapter.season) for day in earlier[50].agg(["min", "max"]))
    return phrase(
        "In {n} earlier years, the median of the whole run{at} fell "
        + ("on {a:day}." if first == last else "between {a:day} and {b:day}."),
        n=earlier[50].count(),
        at=at(records, site),
        a=first,
        b=last,
    )


def _peak(records: TrapRecords, site: str, daily: pd.DataFrame) -> Phrase | None:
    if not records.sites[site].from_records:
        return None
    return phrase(
        "Migration{at} peaked on {day:day}, at about {most:,.0f} fish.",
        at=at(records, site),
        day=daily["total"].idxmax(),
        most=float(f"{daily['total'].max():.2g}"),
    )


def _table(chapter: Chapter, records: TrapRecords, rows: list[Row]) -> None:
    lines: dict[str, dict[str, dict[Any, Any]]] = {}
    for row in rows:
        name = "All" if row.group == "total" else capitalized(row.group)
        line = lines.setdefault(row.site, {}).setdefault(row.group, {"fish": name})
        line[row.percent] = row.date if known(row.date) else None
        if row.within:
            line[row.percent] = date_range(row.within.start, row.within.end)
        if row.percent == 50 and row.date.limits:
            line["interval"] = row.date
    site_table(
        chapter,
        records,
        "timing",
        {site: list(own.values()) for site, own in lines.items()},
        "Cumulative outmigration timing of {fish} at {site}.",
        [
            *([("fish", "Migrants")] if any(len(own) > 1 for own in lines.values()) else []),
            *((percent, f"{percent}%") for percent in PERCENTS),
            ("interval", "95% CI of the median", "ci"),
        ],
    )


def _daily_table(
    chapter: Chapter, migration: Migration, site: str, daily: pd.DataFrame
) -> Phrase | None:
    own = migration.sites[site]
    if not (own.site.from_records and chapter.settings.daily_table):
        return None
    counts = {
        name: sum_by_day(own.days, own.days[name]) for name in ("hours_out", "catch", "missed")
    }
    migrants = {("migrants", group): daily[group] for group in daily}
    cells: dict[Any, Any] = {"day": pd.Series(daily.index, daily.index)}
    table = chapter.table(
        f"daily{own.site.suffix}",
        pd.DataFrame(cells | counts | migrants),
        "Daily catch and estimated migration of {fish} at {site}.",
        [
            ("day", "Date", "date"),
            ("hours_out", "Hours not fished", ",.1f"),
            *((name, capitalized(name), ",.0f") for name in ("catch", "missed")),
            *((key, capitalized(key[key[1] != "total"]), ",.0f") for key in migrants),
        ],
        appendix=True,
        fish=migration.records.name,
        site=site,
    )
    return phrase("Daily values are in {table}.", table=table)


def _figure(
    chapter: Chapter,
    migration: Migration,
    site: str,
    shares: SiteShares | None,
    daily: pd.DataFrame,
    flow: pd.DataFrame,
    earlier: pd.DataFrame,
) -> None:
    own, groups = migration.sites[site], list(daily.columns[1:]) or ["total"]
    banded = len(earlier) > 1
    top = "daily migrants" if own.site.from_records else "migrants in each stratum, as a daily mean"
    caption = paragraph(
        phrase("Outmigration of {fish} at {site}.", fish=migration.records.name, site=site),
        phrase("Top: {top}.", top=top),
        phrase(
            "{where}: cumulative share{band}.",
            where="Middle" if len(flow) else "Bottom",
            band=phrase(
                "; the band is the whole run's range in {n} earlier years" if banded else "",
                n=len(earlier),
            ),
        ),
        phrase("Bottom: {flow}.", flow=flow_caption(flow)) if len(flow) else None,
    )
    with chapter.figure(
        f"timing{own.site.suffix}",
        caption,
        alt=phrase("Migration was highest around {day:day}.", day=daily["total"].idxmax()),
        rows=3 if len(flow) else 2,
        height=4.6 if len(flow) else 3.6,
        sharex=True,
    ) as axes:
        above, below, stacked = axes[0], axes[1], np.zeros(len(daily))
        for position, group in enumerate(groups):
            style, migrants = figures.series(position), daily[group].to_numpy()
            label = capitalized(migration.records.name_of(group)) if shares else None
            fill = {"color": style.color, "lw": 0, "step": "mid", "label": label}
            above.fill_between(daily.index, stacked, stacked + migrants, **fill)
            stacked = stacked + migrants
            before, after = untrapped_of(own, shares, group)
            if whole := before + migrants.sum() + after:
                below.plot(daily.index, (before + migrants.cumsum()) / whole, **style.lines)
        if banded and shares:  # the band is of the whole run, so it needs that line beside it
            before, after = untrapped_of(own, shares, "total")
            cumulative = (before + stacked.cumsum()) / (before + stacked.sum() + after or 1)
            below.plot(daily.index, cumulative, color=figures.INK, lw=0.8, label="Whole run")
        if banded:
            span = earlier.agg(["min", "max"]).dropna(axis="columns")
            first, last = (date_of_day(span.loc[end], chapter.season) for end in ("min", "max"))
            below.fill_betweenx(span.columns / 100, first, last, color=figures.PALE, lw=0)
        lost = sum_by_day(own.days, own.days["hours_out"] / own.days["hours"])
        if len(filled := lost.index[lost > 0.75]):
            marker = {"marker": "|", "ls": "none", "color": figures.INK, "clip_on": False}
            above.plot(filled, np.zeros(len(filled)), label="Outage", **marker)
        above.set(ylabel="Migrants per day", ylim=(0, None))
        below.set(ylabel="Cumulative share", ylim=(0, 1.02))
        figures.percent(below.yaxis)
        if len(flow):
            draw_flow(axes[2], flow)
        figures.legend(*axes)
