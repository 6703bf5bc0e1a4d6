"""A season's river flow, against its pattern in the other years of the record."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import MONTHS
from reportkit.chapter.sentences import Phrase, phrase

LEAST_YEARS = 3  # of other years, to show a pattern
_GAUGED = 0.9  # of a month's days
_WET_MONTHS = (10, 11, 12, 1, 2, 3, 4, 5, 6)  # from spawning to outmigration


def daily_flow(chapter: Chapter, site: str) -> pd.DataFrame:
    """The flow table's rows for a site. Its own gauge wins over one for every site."""
    rows = chapter.read("flow", site=site, optional=True)
    rows = rows[rows["flow"].notna()]
    return rows.sort_values(["date", "site"]).drop_duplicates("date", keep="last")


def season_flow(chapter: Chapter, site: str, start: Any, end: Any) -> pd.DataFrame:
    """By day: `flow` and, if earlier years allow, their `low`, `median`, `high` and `years`.

    It is empty if no day from `start` to `end` was gauged.
    """
    record = daily_flow(chapter, site).set_index("date")["flow"]
    days = pd.date_range(pd.Timestamp(start).normalize(), end)
    flow = record.reindex(days).to_frame("flow")
    if flow["flow"].isna().all():
        return flow.iloc[:0]
    back = range(1, days[-1].year - record.index[0].year + 1)
    earlier = pd.DataFrame(
        {n: record.reindex(days - pd.DateOffset(years=n)).to_numpy() for n in back}, days
    ).dropna(axis="columns", thresh=len(days) // 2 + 1)
    if len(earlier.columns) >= LEAST_YEARS:
        flow[["low", "median", "high"]] = earlier.quantile([0.1, 0.5, 0.9], axis="columns").T
        flow["usual"], flow["years"] = earlier.mean(axis="columns"), len(earlier.columns)
    return flow


def monthly_peaks(flow: pd.Series) -> pd.DataFrame:
    """The highest daily flow, by water year and month. A month with a gap may hide its peak.

    >>> days = pd.date_range("2007-12-01", "2008-01-20")
    >>> monthly_peaks(pd.Series(days.day, days)).to_dict()
    {12: {2008: 31}}
    """
    days = pd.DatetimeIndex(flow.index)
    table = pd.DataFrame({"flow": flow.to_numpy(), "share": 1 / days.days_in_month})
    months = table.groupby([days.year + (days.month >= 10), days.month])
    return months["flow"].max()[months["share"].sum() >= _GAUGED].unstack()


def write_monthly_peaks(chapter: Chapter, estimates: pd.DataFrame) -> None:
    """Each year's production beside the peak flows of its water year, where the record allows.

    `estimates` has `site`, `year` and `estimate`.
    """
    rows: list[dict[Any, Any]] = []
    for site, own in estimates.groupby("site", sort=False):
        flow = daily_flow(chapter, str(site)).set_index("date")["flow"]
        peaks = monthly_peaks(flow) if len(flow) else pd.DataFrame()
        gauged = own[own["year"].isin(peaks.index)].to_dict("records")
        if len(gauged) >= LEAST_YEARS:
            rows += [row | peaks.loc[row["year"]].dropna().to_dict() for row in gauged]
    if not rows:
        return
    months = [month for month in _WET_MONTHS if any(month in row for row in rows)]
    chapter.say("Peak flows are given beside each year's production in @tbl:peak-flows.")
    chapter.table(
        "peak-flows",
        [dict.fromkeys(months) | row for row in rows],
        "Production, and the highest daily mean flow (cfs) in each month, by water year.",
        [
            *("site", "year", ("estimate", "Production")),
            *((month, MONTHS[month - 1][:3], ",.0f") for month in months),
        ],
        note="A water year begins in the October before. Months with gaps in the record are blank.",
        appendix=True,
    )


def draw_flow(ax: Any, flow: pd.DataFrame) -> None:
    """Draw what `season_flow` gives."""
    from reportkit.chapter import figures  # matplotlib is slow to load

    if "median" in flow:
        label = "Flow in earlier years"
        ax.fill_between(flow.index, flow["low"], flow["high"], color=figures.PALE, lw=0)
        ax.plot(flow["median"], color=figures.GREY, lw=0.7, ls="--", label=label)
    ax.plot(flow["flow"], color=figures.SERIES[2].lines["color"], lw=1.1)
    ax.set(ylabel="Flow (cfs)", ylim=(0, None))


def flow_caption(flow: pd.DataFrame) -> Phrase:
    """What the drawing shows, to follow "Bottom:" or to begin a caption."""
    if "median" not in flow:
        return phrase("daily mean river flow")
    return phrase(
        "daily mean river flow, with the median and 10th–90th percentiles of {n} earlier years",
        n=flow["years"].iloc[0],
    )


def flow_sentence(flow: pd.DataFrame, where: Phrase | str = "") -> Phrase:
    """The season's mean and peak, and its mean against that of the same days in earlier years."""
    gauged = flow.dropna()
    usual = gauged["usual"].mean() if "usual" in flow else 0
    against = phrase("")
    if usual > 0:
        words = " ({share:.0%} of the mean for the same dates in {n} earlier years)"
        against = phrase(words, share=gauged["flow"].mean() / usual, n=flow["years"].iloc[0])
    return phrase(
        "Flow{where} averaged {mean:,.0f} cfs{against} and peaked at {most:,.0f} cfs on "
        "{peak:day}.",
        where=where,
        mean=flow["flow"].mean(),
        against=against,
        most=flow["flow"].max(),
        peak=flow["flow"].idxmax(),
    )


def write_flow(chapter: Chapter, site: str, start: Any, end: Any, name: str = "flow") -> None:
    """A sentence and a figure of the flow between two dates; nothing, if it was not gauged."""
    from reportkit.chapter import figures

    flow = season_flow(chapter, site, start, end)
    if flow.empty:
        return
    sentence = flow_sentence(flow, phrase(" at {site}", site=site))
    chapter.say("{words} {figure} shows each day.", words=sentence, figure=chapter.ref("fig", name))
    caption = phrase("{site}: {shown}.", site=site, shown=flow_caption(flow))
    with chapter.figure(name, caption, alt=sentence, height=2.2) as ax:
        draw_flow(ax, flow)
        figures.legend(ax)
