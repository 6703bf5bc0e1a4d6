"""When the fish migrated."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.subjects.trap import record
from reportkit.subjects.trap.daily import (
    LONGEST_DATED_STRATUM,
    PERCENTS,
    daily_flow,
    group_column,
    outside_days,
)
from reportkit.subjects.trap.outside import open_ends
from reportkit.subjects.trap.present.phrases import date_range, run_on
from reportkit.subjects.trap.present.sites import site_panels, site_table
from reportkit.subjects.trap.season import DAY, Season

BUSY = 0.25


Dates = dict[str, dict[int, Estimate]]


def timing(
    chapter: Chapter,
    seasons: list[Season],
    daily: dict[Season, pd.DataFrame],
    dates: dict[Season, Dates],
) -> None:
    """`dates` holds, for all fish and each group, the day by which each percentage had passed."""
    if not daily:
        chapter.leave_out("timing needs daily catches, or at least three strata")
        return
    rows: dict[Season, list[dict[Any, Any]]] = {
        season: [
            {"fish": record.fish_name(season, group)}
            | {p: _date(chapter, season, group, p, day) for p, day in days.items()}
            for group, days in dates[season].items()
        ]
        for season in daily
    }
    untimed = [season.site for season in seasons if season not in daily]
    undated = [season.site for season in daily if not season.from_records]
    where = " of {undated}" * (len(undated) < len(daily))
    chapter.say(
        "Each stratum's migrants are shared among its days in proportion to their catch, actual "
        "plus missed. "
        * (len(undated) < len(daily))
        + f"The data{where} hold no daily catches, so each stratum's migrants are spread evenly "
        "over its days, and the dates are approximate. "
        * bool(undated)
        + "{sites}The timing is shown in @tbl:timing and @fig:timing."
        + " The data for {untimed} are too few to date the migration." * bool(untimed),
        untimed=untimed,
        undated=undated,
        sites=run_on([_sentences(chapter, s, daily[s], rows[s]) for s in daily]),
    )
    ranges = any(isinstance(row[p], str) for own in rows.values() for row in own for p in PERCENTS)
    for row in (row for own in rows.values() for row in own):
        row["fish"] = capitalized(row["fish"])
    named = len(daily) == 1 or any(season.split for season in daily)
    site_table(
        chapter,
        "timing",
        rows,
        "Dates by which each share of the {fish} migration had passed {site}{how}.",
        [*([("fish", "Migrants")] if named else []), *((p, f"{p}%") for p in PERCENTS)],
        note="A range is the stratum in which the date falls." * ranges,
        how=record.by_model(chapter),
    )
    _figure(chapter, daily)
    for season in (s for s in daily if s.from_records and chapter.settings.daily_table):
        _daily_table(chapter, season, daily[season])


def _sentences(
    chapter: Chapter, season: Season, daily: pd.DataFrame, rows: list[dict[Any, Any]]
) -> Phrase:
    medians = [
        phrase(
            "within " * isinstance(row[50], str) + "{day}" + " for {fish}" * bool(season.split),
            day=row[50],
            fish=row["fish"],
        )
        for row in rows[1:] or rows
        if isinstance(row[50], str) or row[50].value is not None
    ]
    return phrase(
        "At {site}{how}, the median date of migration "
        + ("was {medians}." if medians else "falls outside the trapping season.")
        + " Daily migration peaked on {peak:day}, at about {most:,.0f} fish." * season.from_records
        + _missed_ends(season, daily["migrants"])
        + " ",
        site=season.site,
        medians=medians,
        how=record.by_model(chapter),
        peak=daily["migrants"].idxmax(),
        most=daily["migrants"].max(),
    )


def _daily_table(chapter: Chapter, season: Season, daily: pd.DataFrame) -> None:
    chapter.table(
        f"daily{season.suffix}",
        daily.reset_index(),
        "Daily catch and estimated migration of {fish} at {site}{how}.",
        [
            ("day", "Date", "date"),
            ("hours_out", "Hours not fished", ",.1f"),
            *((name, capitalized(name), ",.0f") for name in ("catch", "missed", "migrants")),
            *((group_column(name), capitalized(name), ",.0f") for name in season.split),
        ],
        appendix=True,
        fish=record.fish_name(season),
        site=season.site,
        how=record.by_model(chapter),
    )


def _missed_ends(season: Season, migrants: pd.Series) -> str:
    """Say so where trapping began or ended in the thick of the run, and nothing is added for it."""
    edges = {"before": migrants.iloc[:3].mean(), "after": migrants.iloc[-3:].mean()}
    busy = [end for end in open_ends(season) if edges[end] > BUSY * migrants.max()]
    when = " and ".join({"before": "began", "after": "ended"}[end] for end in busy)
    return (
        f" Migration was at over {BUSY:.0%} of its peak when trapping {when}, so part of the run "
        "was probably missed."
    ) * bool(busy)


def _date(chapter: Chapter, season: Season, group: str, percent: int, day: Estimate) -> Any:
    if day.value is not None and not season.from_records:
        date = pd.Timestamp(chapter.season, 1, 1) + (day.value - 1) * DAY
        dates = next(each for each in season.intervals if each.end >= date)
        if dates.days > LONGEST_DATED_STRATUM:
            return date_range(dates.start, dates.end)
        day = day.replace(method="interpolated within a stratum")
    label = f"{record.fish_name(season, group)}: date by which {percent}% had passed"
    quantity = f"date_{percent}_percent"
    rows = season.rows
    return record.finding(chapter, season, day, quantity, label, group, unit=DAY_OF_YEAR, rows=rows)


def _figure(chapter: Chapter, daily: dict[Season, pd.DataFrame]) -> None:
    flows = {s: daily_flow(chapter, s, pd.DatetimeIndex(days.index)) for s, days in daily.items()}
    gauged = any(len(flow) for flow in flows.values())
    names = list(dict.fromkeys(group for season in daily for group in season.split or ["total"]))
    first, second = ("Left", "Right") if len(daily) > 1 else ("Above", "Below")
    peaks = [
        phrase(
            "around {peak:day} at {site}, at about {most:,.0f} fish a day",
            site=season.site,
            peak=days["migrants"].idxmax(),
            most=days["migrants"].max(),
        )
        for season, days in daily.items()
    ]
    with site_panels(
        chapter,
        "timing",
        list(daily),
        "Migration of juvenile {fish} at {site}{how}. {first}: "
        + "river flow, and " * gauged
        + "migrants per day, shaded by their stratum's 95% confidence interval. {second}: the "
        "cumulative share.",
        alt="Migration was highest {peaks}.",
        each=2,
        stacked=True,
        height=4.4,
        how=record.by_model(chapter),
        first=first,
        second=second,
        peaks=peaks,
    ) as panels:
        axes = [
            ax for s, pair in panels.items() for ax in _draw(s, daily[s], flows[s], names, *pair)
        ]
        if gauged or any(len(ax.get_legend_handles_labels()[1]) > 1 for ax in axes):
            figures.legend(*axes, columns=5)


def _draw(
    season: Season,
    daily: pd.DataFrame,
    flow: pd.DataFrame,
    names: list[str],
    above: Any,
    below: Any,
) -> list[Any]:
    """Gives the axes with legend entries. `names` keeps a group's style the same at every site."""
    groups = list(season.split) or ["total"]
    margin = Z_95 * daily["se"].fillna(0)
    low, high = (daily["migrants"] - margin).clip(lower=0), daily["migrants"] + margin
    above.fill_between(daily.index, low, high, step="mid", color=figures.PALE, lw=0)
    if groups != ["total"]:
        above.step(daily.index, daily["migrants"], where="mid", c=figures.GREY, lw=0.6, label="All")
    for group in groups:
        migrants, lines = daily[group_column(group)], figures.series(names.index(group)).lines
        label = capitalized(record.fish_name(season, group))
        above.step(daily.index, migrants, where="mid", lw=1.1, label=label, **lines)
        before, after = outside_days(season, group)
        if whole := before + migrants.sum() + after:
            below.plot(daily.index, (before + migrants.cumsum()) / whole, **lines)
    if len(filled := daily.index[daily["hours_out"] >= 12]):
        style = {"marker": "|", "ls": "none", "color": figures.SERIES[3].colour}
        above.plot(filled, np.zeros(len(filled)), label="Outage", clip_on=False, **style)
    above.set(ylabel="Migrants per day", ylim=(0, None))
    below.set(ylabel="Cumulative share", ylim=(0, 1.02))
    figures.percent(below.yaxis)
    axes = [above]
    if len(flow):
        axes.append(gauge := above.twinx())
        series = flow.set_index("date")["flow"].reindex(daily.index)
        gauge.plot(series, color=figures.SERIES[2].colour, lw=0.9, ls=":", label="Flow")
        gauge.set(ylabel="Flow (cfs)", ylim=(0, None))
        gauge.grid(False)
        gauge.spines["right"].set_visible(True)
    return axes
