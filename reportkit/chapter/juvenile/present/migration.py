"""When the fish migrated."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.juvenile import record
from reportkit.chapter.juvenile.daily import (
    LONGEST_DATED_STRATUM,
    PERCENTS,
    daily_flow,
    group_column,
    outside_days,
)
from reportkit.chapter.juvenile.outside import open_ends
from reportkit.chapter.juvenile.present.phrases import date_range
from reportkit.chapter.juvenile.season import DAY, Season
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Z_95, Estimate

BUSY = 0.25


def timing(
    chapter: Chapter, season: Season, daily: pd.DataFrame, dates: dict[str, dict[int, Estimate]]
) -> None:
    """`dates` holds, for all fish and each group, the day by which each percentage had passed."""
    rows: list[dict[Any, Any]] = [
        {"fish": record.fish_name(season, group)}
        | {percent: _date(chapter, season, group, percent, day) for percent, day in days.items()}
        for group, days in dates.items()
    ]
    medians = [
        phrase(
            "{day} for {fish}" if isinstance(row[50], Estimate) else "within {day} for {fish}",
            day=row[50],
            fish=row["fish"],
        )
        for row in rows[1:] or rows
        if not isinstance(row[50], Estimate) or row[50].value is not None
    ]
    chapter.say(
        (
            "At {site}{how}, the median date of migration was {medians}"
            if medians
            else "At {site}{how}, the median date of migration falls outside the trapping season"
        )
        + " ({table}, {figure})."
        + (
            " Daily migration peaked on {peak:day}, at about {most:,.0f} fish."
            if season.from_records
            else " Daily catches are not in the data, so each stratum's migrants are spread "
            "evenly over its days, and the dates are approximate."
        )
        + _missed_ends(season, daily["migrants"]),
        site=season.site,
        medians=medians,
        how=record.by_model(chapter),
        table=chapter.ref("tbl", f"timing{season.suffix}"),
        figure=chapter.ref("fig", f"timing{season.suffix}"),
        peak=daily["migrants"].idxmax(),
        most=daily["migrants"].max(),
    )
    chapter.table(
        f"timing{season.suffix}",
        [row | {"fish": capitalized(row["fish"])} for row in rows],
        "Dates by which each share of the {fish} migration had passed the {site} trap.",
        [("fish", "Migrants"), *((percent, f"{percent}%") for percent in PERCENTS)],
        note="A range is the stratum in which the date falls."
        * any(isinstance(row[percent], str) for row in rows for percent in PERCENTS),
        fish=record.fish_name(season),
        site=season.site,
    )
    _figure(chapter, season, daily, list(dates)[1:] or ["total"])
    if chapter.settings.daily_table and season.from_records:
        _daily_table(chapter, season, daily)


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
        day = day.but(method="interpolated within a stratum")
    label = f"{record.fish_name(season, group)}: date by which {percent}% had passed"
    quantity = f"date_{percent}_percent"
    rows = season.rows
    return record.finding(chapter, season, day, quantity, label, group, unit=DAY_OF_YEAR, rows=rows)


def _figure(chapter: Chapter, season: Season, daily: pd.DataFrame, groups: list[str]) -> None:
    flow = daily_flow(chapter, season, pd.DatetimeIndex(daily.index))
    with chapter.figure(
        f"timing{season.suffix}",
        "Migration of juvenile {fish} at {site}{how}. Above: "
        + "river flow, and " * bool(len(flow))
        + "migrants per day, shaded by their stratum's 95% confidence interval. Below: the "
        "cumulative share.",
        how=record.by_model(chapter),
        alt="Migration from {start:day} to {end:day}, highest around {peak:day} at about "
        "{most:,.0f} fish a day.",
        rows=2,
        sharex=True,
        height=4.4,
        fish=record.fish_name(season),
        site=season.site,
        start=daily.index[0],
        end=daily.index[-1],
        peak=daily["migrants"].idxmax(),
        most=daily["migrants"].max(),
    ) as (above, below):
        margin = Z_95 * daily["se"].fillna(0)
        low, high = (daily["migrants"] - margin).clip(lower=0), daily["migrants"] + margin
        above.fill_between(daily.index, low, high, step="mid", color=figures.PALE, lw=0)
        if groups != ["total"]:
            above.step(
                daily.index, daily["migrants"], where="mid", c=figures.GREY, lw=0.6, label="All"
            )
        for position, group in enumerate(groups):
            migrants, lines = daily[group_column(group)], figures.series(position).lines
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
        if len(groups) > 1 or len(filled) or len(flow):
            figures.legend(*axes, columns=5)
