"""Effort, catch rates, catch efficiency and daily passage, and the estimates that they give."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import plural
from reportkit.estimators.large_river.catch_series import MEASURED
from reportkit.subjects.large_river.efficiency import efficiency_name
from reportkit.subjects.large_river.fishing import FISH, MOSTLY
from reportkit.subjects.large_river.rates import share_by_rule
from reportkit.subjects.large_river.write import plots
from reportkit.subjects.large_river.write.estimate import fish_name


def write_times_of_day(chapter: Chapter, periods: pd.DataFrame) -> None:
    """How the day was divided, for the methods."""
    settings = chapter.settings
    if not len(periods):
        return
    if not settings.place:
        lengths = [phrase("{t} ({h} h)", t=time, h=settings.hours[time]) for time in settings.times]
        chapter.say("The crew assigned each set to {lengths}.", lengths=lengths)
        return
    split = phrase("")
    if periods["split_sets"].any():
        template = " Sets with under {mostly:.0%} of their hours in one period were prorated."
        split = phrase(template, mostly=MOSTLY)
    chapter.say(
        "Dawn and dusk were the {hours} hours centered on sunrise and sunset{both}.{split}",
        hours=settings.place.twilight_hours,
        both="" if "dawn" in settings.times else ", and were counted as day",
        split=split,
    )


def write_catch_rates(
    chapter: Chapter,
    seasons: pd.DataFrame,
    periods: pd.DataFrame,
    regressions: pd.DataFrame,
    releases: pd.DataFrame,
) -> None:
    """The hours fished and the catch rates, with how much of each series was measured."""
    if not len(periods):
        return
    marked, rules = periods[periods["fish"] == "marked"], share_by_rule(periods)
    sets, measured = int(marked["sets"].sum()), rules.set_index("rule").loc[MEASURED]
    words: dict[str, Any] = {
        "name": fish_name(chapter),
        "hours": seasons["hours_fished"].iloc[-1],
        "start": periods["date"].min(),
        "end": periods["date"].max(),
    }
    shares = [
        phrase("{share:.0%} of {fish}", share=measured[f"{fish} share"], fish=fish)
        for fish in FISH
        if measured[f"{fish} share"]
    ]
    chapter.say(
        "From {start:day} to {end:day} the trap fished {hours} hours in {sets} {word}, "
        "{share:.0%} of the time (@fig:effort). Periods with a measured catch rate accounted for "
        "{shares} {name} in the series (@fig:rates; @tbl:rules){fits}.",
        sets=sets,
        word=plural(sets, "set"),
        share=marked["hours_fished"].sum() / marked["hours"].sum(),
        shares=shares or "none of the",
        fits=phrase("; @tbl:relations gives the regressions" if len(regressions) else ""),
        **words,
    )
    with chapter.figure(
        "effort",
        "Hours fished on each date, by time of day.",
        "Stacked bars of daily effort from {start:day} to {end:day}, {hours} hours in all.",
        height=2.1,
        **words,
    ) as ax:
        plots.effort(ax, periods)
    times = chapter.settings.times
    with chapter.figure(
        "rates",
        "Catch per hour of {name} by time of day. Points were measured; lines are the filled "
        "series.",
        "A panel for each of {times}. The highest rate is {peak} fish per hour.",
        rows=len(times),
        height=0.8 + 1.05 * len(times),
        sharex=True,
        times=times,
        peak=periods["rate"].max(),
        **words,
    ) as axes:
        plots.catch_rates(axes, periods, releases["date"])
    chapter.table(
        "rules",
        rules.assign(rule=rules["rule"].str.capitalize()),
        "Sources of the catch rates of {name}. A period is one time of day on one date.",
        [
            ("rule", "Catch rate"),
            *((f"{fish} cells", f"Periods, {fish}") for fish in FISH),
            *((f"{fish} share", f"Percent of {fish} fish", ".1%") for fish in FISH),
        ],
        appendix=True,
        **words,
    )
    if len(regressions):
        chapter.table(
            "relations",
            regressions.assign(fish=regressions["fish"].str.capitalize()),
            "Regressions through the origin between catch rates of {name} at two times of day.",
            [
                ("fish", "Fish"),
                ("source", "Predictor"),
                ("target", "Response"),
                ("pairs", "Dates"),
                ("slope", "Slope", ".2f"),
                ("se", "SE", ".2f"),
                ("r_squared", "Uncentered R²", ".2f"),
            ],
            appendix=True,
            **words,
        )


def write_efficiencies(chapter: Chapter, efficiencies: pd.DataFrame) -> None:
    """The catch efficiencies, and the regression that gives their average."""
    if not len(efficiencies):
        return
    names = list(map(efficiency_name, efficiencies["method"], efficiencies["part"]))
    rows, name = efficiencies.assign(name=names), fish_name(chapter)
    entered = np.array([each.method == "carried" for each in rows["efficiency"]])
    rows["source"] = np.where(entered, "Previously reported", "Calculated")
    now = rows[rows["year"] == chapter.season]
    average = now[(now["method"] == "acce") & (now["source"] == "Calculated")]
    found = [phrase("{efficiency} ({name})", **row) for row in now.to_dict("records")]
    chapter.say(
        "Catch efficiency for {name} {was} {found} ({exhibits})."
        if found
        else "Catch efficiency for {name} was available only for earlier years ({exhibits}).",
        name=name,
        was="was previously reported as" if entered.all() else "was",
        found=found,
        exhibits=phrase("@tbl:efficiency; @fig:efficiency" if len(average) else "@tbl:efficiency"),
    )
    columns: list[Any] = [("year", "Year"), ("name", "Method"), ("efficiency", "Efficiency")]
    if not entered.all():
        columns[2:2] = [
            ("recapture_rate", "Recapture rate"),
            ("share_fished", "Time fished", ".1%"),
        ]
        columns += [
            ("efficiency", "95% CI", "ci"),
            *([("source", "Source")] if any(entered) else []),
        ]
    caption = "Catch efficiency of the trap for {name}."
    chapter.table("efficiency", rows, caption, columns, name=name)
    if not len(average):
        return
    with chapter.figure(
        "efficiency",
        "Recapture rate of marked {name} against the proportion of time fished.",
        "A point for each season, and a line through the origin with a slope of {slopes}.",
        columns=len(average),
        height=2.6,
        sharey=True,
        name=name,
        slopes=list(average["efficiency"]),
    ) as axes:
        for ax, row in zip(np.atleast_1d(axes), average.itertuples(), strict=True):
            years = rows[rows["part"] == row.part].dropna(subset="share_fished")
            plots.efficiency(ax, years, row.efficiency, row.part, chapter.season)
        figures.legend(*np.atleast_1d(axes))


def write_timing(
    chapter: Chapter, daily: pd.DataFrame, medians: pd.Series, releases: pd.DataFrame
) -> None:
    """The median dates, and daily passage with the releases and the river's flow."""
    if not len(daily):
        return
    flow = chapter.read("flow", site=releases["site"].iloc[0], optional=True)
    flow = flow[flow["date"].isin(daily["date"])].sort_values("date")
    dates = [
        phrase("{day} for {fish}", day=day, fish=fish)
        for fish, day in medians.items()
        if day.value is not None
    ]
    words: dict[str, Any] = {"name": fish_name(chapter), "dates": dates}
    chapter.say("The median passage date was {dates} {name} (@fig:timing; @tbl:daily).", **words)
    with chapter.figure(
        "timing",
        "Daily passage of {name} before scaling to the release{flow}.",
        "Daily passage through the season. The median date was {dates} {name}.",
        rows=3 if len(flow) else 2,
        height=4.3 if len(flow) else 3.2,
        sharex=True,
        flow=", and river flow" if len(flow) else "",
        **words,
    ) as axes:
        plots.timing(axes, daily.set_index("date"), releases["date"], flow)
    chapter.table(
        "daily",
        daily,
        "Daily passage of {name} before scaling to the release.",
        [
            ("date", "Date", "day"),
            ("hours_fished", "Hours fished", ".1f"),
            ("marked", "Marked fish", ",.0f"),
            ("unmarked", "Unmarked fish", ",.0f"),
        ],
        appendix=True,
        **words,
    )


def write_methods_compared(chapter: Chapter, seasons: pd.DataFrame, totals: pd.DataFrame) -> None:
    """The estimates from catch rates beside those from mark-recapture."""
    if not len(totals):
        return
    name, now = fish_name(chapter), totals[totals["year"] == chapter.season].to_dict("records")
    totals = totals.assign(method=totals["method"].str.upper())
    several = totals["year"].nunique() > 1
    exhibits = phrase("@tbl:methods; @fig:methods" if several else "@tbl:methods")
    if now:
        by = [row | {"method": row["method"].upper()} for row in now]
        same = len({round(row["wild"].value or -1) for row in by}) == 1
        wild = [phrase("{wild}" if same else "{wild} by {method}", **row) for row in by]
        chapter.say(
            "{series} gave {ratios} times the number of marked {name} released ({exhibits}). "
            "Scaled to the release, wild production was {wild}.",
            series="The catch-rate series"
            if now[0]["source"] == "calculated"
            else "The previously reported catch-rate series",
            ratios=[phrase("{to_release} ({method})", **row) for row in by],
            wild=wild[:1] if same else wild,
            name=name,
            exhibits=exhibits,
        )
    else:
        template = "Catch-rate estimates of {name} were available for earlier years ({exhibits})."
        chapter.say(template, name=name, exhibits=exhibits)
    acrm = seasons[seasons["year"].isin(totals["year"])].assign(method="ACRM")
    rows = [*acrm[["year", "method", "total", "wild"]].to_dict("records")]
    rows = sorted([*rows, *totals.to_dict("records")], key=lambda row: row["year"])
    note = "Wild fish by YCCE and ACCE were scaled to the release."
    if totals["source"].str.endswith("restated").any():
        note += " Where not reported, ACCE totals were converted from YCCE totals."
    chapter.table(
        "methods",
        rows,
        "Production of {name} by mark-recapture (ACRM) and from catch rates (YCCE and ACCE).",
        [
            *([("year", "Year")] if several or not now else []),
            ("method", "Method"),
            ("total", "All fish"),
            ("marked", "Marked"),
            ("unmarked", "Unmarked"),
            ("to_release", "Marked ÷ release"),
            ("wild", "Wild fish"),
        ],
        note=note,
        appendix=several,
        name=name,
    )
    if not several:
        return
    methods = pd.DataFrame(rows).groupby("method", sort=False)
    with chapter.figure(
        "methods",
        "Production of wild {name} by each method. Bars are the 95% CIs of mark-recapture.",
        "A point for each method in each season from {first} to {last}.",
        height=2.5,
        name=name,
        first=rows[0]["year"],
        last=rows[-1]["year"],
    ) as ax:
        series = {method: of.set_index("year")["wild"].to_dict() for method, of in methods}
        plots.by_year(ax, series, "Wild fish")
        figures.legend(ax)
