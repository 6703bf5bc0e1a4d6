"""The migrants' fork length and age."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.rows import natural_key
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.estimators.combine import proportion
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap import record
from reportkit.subjects.trap.present.phrases import date_range, run_on
from reportkit.subjects.trap.present.sites import site_panels, site_table
from reportkit.subjects.trap.season import Season


def lengths(
    chapter: Chapter,
    by_week: dict[Season, pd.DataFrame],
    seasonal: dict[Season, tuple[Estimate, Estimate]],
) -> None:
    """`seasonal` holds each site's mean and SD."""
    if not by_week:
        chapter.leave_out("there are no fork lengths")
        return
    sentences, rows = [], {}
    unknown: dict[str, list[str]] = {}  # sites without a mean, by the reason
    for season, weeks in by_week.items():
        found = _record_lengths(chapter, season, weeks, *seasonal[season])
        sentences.append(_length_sentence(season, found))
        if found["mean_mm"].value is None:
            unknown.setdefault(found["mean_mm"].reason, []).append(season.site)
        rows[season] = [
            *(w | {"dates": date_range(w["start"], w["end"])} for w in weeks.to_dict("records")),
            {"week": "Season"} | {k: v if v.value is not None else None for k, v in found.items()},
        ]
    sentences += [
        phrase("The mean at {sites} is not estimable, because {why}. ", sites=sites, why=why)
        for why, sites in unknown.items()
    ]
    caught = any(weeks["caught"].notna().any() for weeks in by_week.values())
    chapter.say(
        "{sites}Each week is shown in @fig:lengths and @tbl:lengths.", sites=run_on(sentences)
    )
    _length_figure(chapter, by_week)
    site_table(
        chapter,
        "lengths",
        rows,
        "Fork length of {fish} at {site}, in mm, for each week in which fish were measured.",
        [
            ("week", "Week"),
            ("dates", "Dates"),
            *([("caught", "Caught", ",.0f")] if caught else []),
            ("sampled", "Measured", ",.0f"),
            ("mean_mm", "Mean", ".1f"),
            ("sd_mm", "SD", ".1f"),
            ("min_mm", "Shortest", ".0f"),
            ("max_mm", "Longest", ".0f"),
        ],
        total=True,
        note="A season's mean and SD weight each week by its catch." * caught,
        appendix=True,
    )


def _record_lengths(
    chapter: Chapter, season: Season, weeks: pd.DataFrame, mean: Estimate, sd: Estimate
) -> dict[str, Estimate]:
    """The season's figures, under the names of the weekly columns."""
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
    return {"mean_mm": mean, "sd_mm": sd, "min_mm": least, "max_mm": most, "sampled": measured}


def _length_sentence(season: Season, found: dict[str, Estimate]) -> Phrase:
    ranged = all(found[name].value is not None for name in ("sampled", "min_mm", "max_mm"))
    spread = "ranged from {min_mm:,.0f} to {max_mm:,.0f} mm"
    if found["mean_mm"].value is None:
        words = f"At {{site}}, the {{sampled}} {{fish}} measured {spread}. " * ranged
    else:
        words = "At {site}, {fish} averaged {mean_mm} mm in fork length (SD {sd_mm} mm). "
        words += f"The {{sampled}} fish measured {spread}. " * ranged
    return phrase(
        words,
        fish=record.fish_name(season),
        site=season.site,
        **found,
    )


def _length_figure(chapter: Chapter, by_week: dict[Season, pd.DataFrame]) -> None:
    with site_panels(
        chapter,
        "lengths",
        list(by_week),
        "Weekly mean fork length of {fish} at {site}. Bars span one SD either side, and thin "
        "lines the shortest to the longest fish.",
        alt="From the first week sampled to the last, mean length goes {changes}.",
        height=2.5,
        appendix=len(by_week) > 1,
        changes=[
            phrase(
                "from {early:.0f} to {late:.0f} mm at {site}",
                early=weeks["mean_mm"].iloc[0],
                late=weeks["mean_mm"].iloc[-1],
                site=season.site,
            )
            for season, weeks in by_week.items()
        ],
    ) as panels:
        style = figures.SERIES[0].points
        for season, (ax,) in panels.items():
            weeks = by_week[season]
            middles = weeks["start"] + (weeks["end"] - weeks["start"]) / 2
            ax.vlines(middles, weeks["min_mm"], weeks["max_mm"], color=figures.GREY, lw=0.6)
            ax.errorbar(middles, weeks["mean_mm"], weeks["sd_mm"], capsize=0, lw=1.8, **style)
            ax.set_ylabel("Fork length (mm)")


def ages(chapter: Chapter, aged: dict[Season, pd.DataFrame]) -> None:
    """Each frame has a year, an age and a count in each row."""
    if not aged:
        chapter.leave_out("there are no ages")
        return
    rows = {season: _age_rows(chapter, season, own) for season, own in aged.items()}
    classes = sorted({age for own in aged.values() for age in own["age"]}, key=natural_key)
    site_table(
        chapter,
        "ages",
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
    )


def _age_rows(chapter: Chapter, season: Season, aged: pd.DataFrame) -> list[dict[Any, Any]]:
    """Records each year's shares, and says which age was the most common in the latest."""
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
        "(@tbl:ages).",
        aged=latest["aged"],
        fish=fish,
        site=season.site,
        year=latest["year"],
        verb="age was" if len(commonest) == 1 else "ages were",
        ages=[phrase("{age}, at {p:full}", age=age, p=latest["age", age]) for age in commonest],
    )
    return rows
