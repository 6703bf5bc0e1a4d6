"""Daily counts and run timing, against earlier years."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.days import date_of_day
from reportkit.estimators.weirs.passage import Days, Fill
from reportkit.subjects.common.flow import flow_sentence, season_flow
from reportkit.subjects.weirs.days import DAY, TIMING_SHARES, model_curves
from reportkit.subjects.weirs.earlier import earlier_daily_mean, earlier_timing
from reportkit.subjects.weirs.write.words import at, kept, paragraph, words_for


def _dated(sites: pd.DataFrame) -> pd.DataFrame:
    shown = sites.loc[[days.dated and np.count_nonzero(days.counts) > 1 for days in sites["days"]]]
    several = shown["site"].nunique() > 1
    names = [
        capitalized(", ".join(filter(None, [site if several else "", f"{run} run" if run else ""])))
        for site, run in zip(shown["site"], shown.get("run", [""] * len(shown)), strict=True)
    ]
    return shown.assign(panel=names)


def has_daily_counts(sites: pd.DataFrame) -> bool:
    """Whether any site has fish on more than one known day."""
    return len(_dated(sites)) > 0


def plot_daily_passage(chapter: Chapter, sites: pd.DataFrame, stage: str = "adult") -> None:
    """Daily counts with the fish estimated, the outages, flow and earlier years' average."""
    shown = _dated(sites)
    if shown.empty:
        return
    words = words_for(chapter, shown)
    words["fish"] = phrase("{species} smolts" if stage == "smolt" else "adult {species}", **words)
    figure = panel_refs(chapter, "daily", shown, by="panel")
    sentences = [phrase("Daily counts are shown in {figure}.", figure=figure)]
    for site, runs in shown.groupby("site", sort=False):
        if len(flow := season_flow(chapter, site, runs["first_day"].min(), runs["last_day"].max())):
            sentences.append(flow_sentence(flow, at("", site, shown["site"].nunique() > 1)))
    paragraph(chapter, sentences)
    caption = "Daily counts of {fish}, {years}."
    alt = "Bars of the daily count of {fish} by date, with any days not counted shaded."

    for ax, rows in panels(
        chapter,
        "daily",
        shown,
        caption,
        alt,
        by="panel",
        columns=1,
        height=2.0 if len(shown) == 1 else 1.5,
        **words,
    ):
        weir = next(rows.itertuples())
        first, last = _draw_counts(ax, weir.days, weir.fill)
        usual, label = _usual(chapter, weir, stage)
        if usual is not None:
            ax.plot(usual[first:last], color=figures.INK, linewidth=1, label=label)
        if len(flow := season_flow(chapter, weir.site, first, last)):
            _draw_flow(ax, flow)


def _draw_counts(ax: Axes, days: Days, fill: Fill | None) -> tuple[pd.Timestamp, pd.Timestamp]:
    missed = np.zeros(len(days.dates)) if fill is None else fill.daily
    ax.bar(days.dates, days.counts, 0.9, color=figures.SERIES[0].color, label="Counted")
    if missed.sum() >= 0.5:
        some = missed > 0
        ax.bar(
            days.dates[some],
            missed[some],
            0.9,
            days.counts[some],
            color=figures.SERIES[1].color,
            label="Estimated",
        )
    edges = np.flatnonzero(np.diff(np.r_[0, days.counted < 1, 0])).reshape(-1, 2)
    for a, b in edges:
        ax.axvspan(
            days.dates[a] - DAY / 2,
            days.dates[b - 1] + DAY / 2,
            color=figures.PALE,
            linewidth=0,
            zorder=0,
            label="Not fully counted",
        )
    busy = days.dates[(days.counts != 0) | (missed >= 0.002 * days.counts.max() + 0.2)]
    first, last = busy[0] - 3 * DAY, busy[-1] + 3 * DAY
    ax.set(xlim=(first, last), ylabel="Fish per day")
    figures.whole_numbers(ax.yaxis)
    return first, last


def _draw_flow(ax: Axes, flow: pd.DataFrame) -> None:
    style: dict[str, Any] = {"color": figures.SERIES[2].color, "linestyle": "--", "linewidth": 1}
    right: Any = ax.twinx()
    right.plot(flow["flow"], **style)
    if "median" in flow:
        usual: dict[str, Any] = style | {"linestyle": ":"}
        right.plot(flow["median"], **usual)
        ax.plot([], [], label="Median flow of earlier years", **usual)
    right.set(ylabel="Flow (cfs)", ylim=(0, None), xlim=ax.get_xlim())
    right.grid(visible=False)
    right.spines["right"].set_visible(True)
    ax.plot([], [], label="Flow", **style)


def _usual(chapter: Chapter, weir: Any, stage: str) -> tuple[pd.Series | None, str]:
    """Earlier years' mean count on each date; or else this run, spread as in the model years."""
    if (mean := earlier_daily_mean(chapter, weir, stage)) is not None:
        return mean, "Mean of earlier years"
    days = weir.days
    if days.model_years is None or weir.fill is None:
        return None, ""
    shares = np.diff(list(model_curves(weir.curves, days.dates).values())).mean(axis=0)
    run = days.total + (weir.fill.missed.value or 0)
    smoothed = pd.Series(run * shares, days.dates).rolling(5, 1, center=True).mean()
    return smoothed, "At the model years' timing"


def write_timing(chapter: Chapter, sites: pd.DataFrame, timing: pd.DataFrame) -> None:
    """The median date and the middle 80% of each run, against earlier years where there are any."""
    timing = timing.loc[[day.value is not None for day in timing["median_day"]]]
    if timing.empty or (timing := timing.merge(_dated(sites)[["site", "group"]])).empty:
        return
    several, lines = timing["site"].nunique() > 1, timing.to_dict("records")
    dates = [
        at(
            phrase(
                "{median_day} for the {group} run" if line["group"] != "total" else "{median_day}",
                **line,
            ),
            line["site"],
            several,
        )
        for line in lines
    ]
    if len(lines) > 1 and len({(line["group"], line["median_day"].value) for line in lines}) == 1:
        dates = [phrase("{median_day} at every site", **lines[0])]
    template = "The median date of passage was {dates}"
    if len(lines) > 1:
        template += " (@tbl:timing)."
    elif None in (lines[0]["day_10"].value, lines[0]["day_90"].value):
        template += "."
    else:
        template += ", and the middle 80% of the run passed from {day_10} to {day_90}."
    earlier = earlier_timing(chapter, timing)
    words = words_for(chapter, sites)
    sentences = [phrase(template, dates=dates, **lines[0])]
    if len(earlier):
        sentences.append(_against_earlier(chapter, lines, earlier))
    paragraph(chapter, sentences)
    if len(lines) > 1:
        shares = [(name, f"{share:.0%}") for name, share in TIMING_SHARES.items()]
        rows = [
            line | {"run": "" if line["group"] == "total" else capitalized(line["group"])}
            for line in lines
        ]
        columns = kept([("site", "Site"), ("run", "Run"), *shares], rows)
        chapter.table(
            "timing", rows, "Cumulative passage timing of {species}, {years}.", columns, **words
        )
    if len(earlier):
        _plot_years(chapter, timing, earlier, words)


def _against_earlier(
    chapter: Chapter, lines: list[dict[Any, Any]], earlier: pd.DataFrame
) -> Phrase:
    refs = panel_refs(chapter, "timing", earlier, by="panel")
    if len(lines) > 1 or len(earlier) < 3:
        return phrase("Timing is compared with earlier years in {refs}.", refs=refs)
    medians = earlier["median_day"]
    shift = round(lines[0]["median_day"].value - medians.mean())
    template = "The median date was "
    template += "{shift} {days} {way} than the mean" if shift else "the same as the mean"
    template += " of {count} earlier years, which ranged from {first:day} to {last:day} ({refs})."
    first, last = (date_of_day(day, chapter.season) for day in (medians.min(), medians.max()))
    return phrase(
        template,
        shift=abs(shift),
        days=plural(abs(shift), "day"),
        way="later" if shift > 0 else "earlier",
        count=len(earlier),
        first=first,
        last=last,
        refs=refs,
    )


def _plot_years(
    chapter: Chapter, timing: pd.DataFrame, earlier: pd.DataFrame, words: dict[str, Any]
) -> None:
    now = timing.assign(
        year=chapter.year, **{name: figures.values(timing[name]) for name in TIMING_SHARES}
    )
    years = pd.concat([earlier, now.merge(earlier[["site", "group", "panel"]].drop_duplicates())])
    caption = (
        "Timing of {species} passage by year. Points are medians; thick lines span the middle 50% "
        "of the run and thin lines the middle 80%. The band is the range of earlier medians."
    )
    alt = "Dates of passage in each year, with the latest year highlighted."
    for ax, rows in panels(
        chapter, "timing", years, caption, alt, by="panel", columns=1, legend=False, **words
    ):
        dates = {name: date_of_day(rows[name], chapter.season) for name in TIMING_SHARES}
        old = (rows["year"] < chapter.year).to_numpy()
        colors = np.where(old, figures.SERIES[0].color, figures.SERIES[1].color)
        medians = dates["median_day"][old]
        ax.axhspan(medians.min(), medians.max(), color=figures.PALE, linewidth=0, zorder=0)
        for low, high, width in (("day_10", "day_90", 1), ("day_25", "day_75", 4)):
            known = (dates[low].notna() & dates[high].notna()).to_numpy()
            ax.vlines(
                rows["year"][known],
                dates[low][known],
                dates[high][known],
                colors[known],
                linewidth=width,
            )
        ax.scatter(
            rows["year"], dates["median_day"], 16, "white", edgecolors=list(colors), zorder=3
        )
        ax.set(xlabel="Year", ylabel="Date")
