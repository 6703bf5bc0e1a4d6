"""The migrants' fork length and age."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.juvenile import record
from reportkit.chapter.juvenile.present.phrases import date_range
from reportkit.chapter.juvenile.season import Season
from reportkit.chapter.rows import natural_key
from reportkit.chapter.sentences import phrase
from reportkit.estimators.combine import proportion
from reportkit.estimators.estimate import Estimate


def lengths(
    chapter: Chapter, season: Season, weeks: pd.DataFrame, mean: Estimate, sd: Estimate
) -> None:
    fish = record.fish_name(season)
    if unweighted := weeks["caught"].isna().sum() if mean.value is not None else 0:
        mean = mean.flagged(f"Leaves out {unweighted} of the sampled weeks, which have no catch.")
    found = {
        "mean_fork_length": (mean, "mean fork length"),
        "sd_fork_length": (sd, "SD of fork length"),
        "min_fork_length": (weeks["min_mm"].min(), "shortest fork length"),
        "max_fork_length": (weeks["max_mm"].max(), "longest fork length"),
        "measured": (weeks["sampled"].sum(min_count=1), "measured"),
    }
    rows = weeks if "row_id" in weeks else season.fish
    mean, sd, least, most, measured = (
        record.fact(chapter, season, value, name, f"{fish} {label}", rows=rows, unit=unit)
        if isinstance(value, Estimate) or pd.notna(value)
        else Estimate(None)
        for name, (value, label) in found.items()
        if (unit := "fish" if name == "measured" else "mm")
    )
    name = f"lengths{season.suffix}"
    words: dict[str, Any] = {
        "fish": fish,
        "site": season.site,
        "mean": mean,
        "least": least,
        "most": most,
    }
    chapter.say(
        (
            "The mean fork length of {fish} at {site} is not estimable, because {mean.reason}"
            if mean.value is None
            else "At {site}, {fish} averaged {mean} mm in fork length, with an SD of {sd} mm"
        )
        + " ({figure}, {table})."
        + " The {measured} fish measured ranged from {least:,.0f} to {most:,.0f} mm."
        * all(each.value is not None for each in (measured, least, most)),
        figure=chapter.ref("fig", name),
        table=chapter.ref("tbl", name),
        sd=sd,
        measured=measured,
        **words,
    )
    with chapter.figure(
        name,
        "Weekly mean fork length of {fish} at {site}. Bars span one SD either side, and thin "
        "lines the shortest to the longest fish.",
        alt="Weekly mean length goes from {early:.0f} mm in the first week sampled to {late:.0f} "
        "mm in the last.",
        height=2.5,
        appendix=bool(season.suffix),
        early=weeks["mean_mm"].iloc[0],
        late=weeks["mean_mm"].iloc[-1],
        **words,
    ) as ax:
        middles, style = weeks["start"] + (weeks["end"] - weeks["start"]) / 2, figures.SERIES[0]
        ax.vlines(middles, weeks["min_mm"], weeks["max_mm"], color=figures.GREY, lw=0.6)
        ax.errorbar(middles, weeks["mean_mm"], weeks["sd_mm"], capsize=0, lw=1.8, **style.points)
        ax.set_ylabel("Fork length (mm)")
    season_row = {
        "mean_mm": mean,
        "sd_mm": sd,
        "min_mm": least,
        "max_mm": most,
        "sampled": measured,
    }
    chapter.table(
        name,
        [
            *(w | {"dates": date_range(w["start"], w["end"])} for w in weeks.to_dict("records")),
            {"week": "Season"}
            | {k: v if v.value is not None else None for k, v in season_row.items()},
        ],
        "Fork length of {fish} at {site}, in mm, for each week in which fish were measured.",
        [
            ("week", "Week"),
            ("dates", "Dates"),
            ("caught", "Caught", ",.0f"),
            ("sampled", "Measured", ",.0f"),
            ("mean_mm", "Mean", ".1f"),
            ("sd_mm", "SD", ".1f"),
            ("min_mm", "Shortest", ".0f"),
            ("max_mm", "Longest", ".0f"),
        ],
        total=True,
        appendix=True,
        **words,
    )


def ages(chapter: Chapter, season: Season, aged: pd.DataFrame) -> None:
    """`aged` has a year, an age and a count in each row."""
    fish, classes = record.fish_name(season), sorted(aged["age"].unique(), key=natural_key)
    rows: list[dict[Any, Any]] = []
    for year, sample in aged.groupby("year"):
        counts, now = sample.groupby("age")["count"].sum(), year == chapter.season
        rows.append({"year": year, "aged": counts.sum()})
        for age in classes:
            rows[-1]["age", age] = record.fact(
                chapter,
                season,
                proportion(counts.get(age, 0), counts.sum()),
                "age_share" if now else "earlier_age_share",
                f"share of {fish} at age {age}" + ("" if now else f" in {year}"),
                group=f"age {age}" + ("" if now else f" {year}"),
                unit="proportion",
                rows=sample,
            )
    latest = rows[-1]
    most = max(latest["age", age].value for age in classes)
    commonest = [age for age in classes if latest["age", age].value == most]
    chapter.say(
        "Among the {aged:,.0f} {fish} aged at {site} in {year}, the most common {verb} {ages} "
        "({table}).",
        aged=latest["aged"],
        fish=fish,
        site=season.site,
        year=latest["year"],
        verb="age was" if len(commonest) == 1 else "ages were",
        ages=[phrase("{age}, at {p:full}", age=age, p=latest["age", age]) for age in commonest],
        table=chapter.ref("tbl", f"ages{season.suffix}"),
    )
    chapter.table(
        f"ages{season.suffix}",
        rows,
        "Freshwater age of the {fish} sampled at {site}, with standard errors.",
        [
            ("year", "Year"),
            ("aged", "Fish aged"),
            *(
                (("age", age), heading, aspect)
                for age in classes
                for heading, aspect in ((f"Age {age}", "value"), ("SE", "se"))
            ),
        ],
        fish=fish,
        site=season.site,
    )
