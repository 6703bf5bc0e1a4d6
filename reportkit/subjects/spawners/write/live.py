"""The sentences, tables and figures of the live count chapter."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import PANELS_PER_FIGURE, panel_refs, panels
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.spawners.live_escapement import METHODS
from reportkit.subjects.spawners.populations import estimated, fish_of
from reportkit.subjects.spawners.write import plots
from reportkit.subjects.spawners.write.findings import (
    MOST_NAMED,
    SCHEDULE_COLUMNS,
    SITE,
    escapement_findings,
    estimate_columns,
    filled,
    period,
    place,
    places,
    sentences,
    total_findings,
    write_sites,
)

_LONG_TABLE = 25


def write_live_methods(chapter: Chapter, streams: pd.DataFrame) -> None:
    """Where residence time came from, and the observer efficiency that was applied."""
    sources = {
        "stated": "Residence time{at} was taken from independent estimates.",
        "fitted": "Residence time{at} was estimated by fitting the arrival and death model to the "
        "live counts and cumulative deaths.",
        "other sites": "Residence time{at} was estimated from the other streams together.",
    }
    groups = [pair for pair in streams.groupby("source", sort=False) if pair[0]]
    told = [
        phrase(
            sources[source],
            at=phrase(" {at}", at=places(rows["population"])) if len(rows) < len(streams) else "",
        )
        for source, rows in groups
    ]
    efficiency, se = chapter.settings.observer_efficiency, chapter.settings.observer_efficiency_se
    own = pd.Series([s.rows["observer_efficiency"].notna().mean() for s in streams["stream"]])
    template = "Observer efficiency was assumed to be {v:.0%}{se}"
    template += " on surveys without an estimate of their own." if own.any() else "."
    if groups and not (own == 1).all():
        told.append(
            phrase(template, v=efficiency, se=phrase(" (SE {se:.0%})", se=se) if se else "")
        )
    chapter.say(sentences(told))


def write_method_adopted(chapter: Chapter, runs: pd.DataFrame) -> None:
    """Which of the two methods gave the escapement."""
    method = METHODS[chapter.settings.method.replace(" ", "_")]
    verb = "adopted" if estimated(runs["surveyed"]).any() else "were unable to make"
    chapter.say("We {verb} the estimate from the {method}.", verb=verb, method=method)


def write_live_counts(
    chapter: Chapter, runs: pd.DataFrame, principal: pd.DataFrame, streams: pd.DataFrame
) -> None:
    """The escapements, and the surveys and peak counts with their figure."""
    chapter.set_title(f"{capitalized(fish_of(runs['population']))} escapement from live counts")
    dates = [*streams["first"], *streams["last"]]
    finding = escapement_findings(chapter, "live counts", runs, dates)
    chapter.lead(sentences([*total_findings(principal), finding]))
    if estimated(runs["escapement"]).sum() > MOST_NAMED:
        write_sites(chapter, runs, "live counts")
    if streams.empty:
        return
    days = {day for each in streams["stream"] for day in each.rows["date"]}
    peak = streams["peak_count"].map(lambda each: each.value)
    seen = streams.loc[peak[peak > 0].sort_values(ascending=False, kind="stable").index]
    peaks = [
        phrase(
            "{n:,.0f}{fish} on {day:day}" + (" {at}" if len(streams) > 1 else ""),
            n=row.peak_count,
            fish=f" {row.population.fish}" if streams["species"].nunique() > 1 else "",
            day=row.peak_date,
            at=places([row.population]),
        )
        for row in seen.head(MOST_NAMED).itertuples()
    ]
    fish, carcasses = fish_of(streams["population"]), streams["carcasses"].sum()
    drawn = seen.head(PANELS_PER_FIGURE).sort_index()
    chapter.say(
        sentences(
            [
                phrase(
                    "Live {fish} were surveyed on {n} {days} {when} (@tbl:reaches).",
                    fish=fish,
                    n=len(days),
                    days=plural(len(days), "day"),
                    when=period(min(days), max(days)),
                ),
                phrase(
                    "The {highest}peak {counts} {peaks} ({figures}).",
                    highest="highest " if len(seen) > MOST_NAMED else "",
                    counts=plural(len(peaks), "count was", "counts were"),
                    peaks=peaks,
                    figures=panel_refs(chapter, "curves", drawn, "population"),
                )
                if peaks
                else "None was seen.",
                phrase("Crews also recorded {n:,.0f} dead.", n=carcasses) if carcasses else "",
            ]
        )
    )
    expanded = any(each.value != 1 for each in streams["efficiency"]) or any(
        (each.rows["live"] != each.rows["count"]).any() for each in streams["stream"]
    )
    fitted = any(fit.size.value for fit in drawn["fit"])
    for ax, rows in panels(
        chapter,
        "curves",
        drawn,
        "Live {fish} by survey date{which}{expanded}.{lines}",
        "Counts of live fish through the season for {panels}.",
        by="population",
        fish=fish,
        which=" at the sites with the highest counts" if len(drawn) < len(seen) else "",
        expanded=", expanded for observer efficiency" if expanded else "",
        lines=" Lines are the arrival and death model." if fitted else "",
    ):
        row, labels = rows.iloc[0], ("Live", "Cumulative deaths", "Fish")
        plots.curves(ax, row["stream"].counts, row["fit"], chapter.season, labels)


def write_live_reaches(chapter: Chapter, reaches: pd.DataFrame) -> None:
    """The survey schedule, fish-days and escapement of each reach."""
    if reaches.empty:
        return
    known = estimated(reaches["escapement"]).any()
    by_reach = known and reaches["several"].any()
    chapter.table(
        "reaches",
        reaches,
        "Surveys and counts of live {fish}{by_reach}.",
        [
            SITE,
            *filled(reaches, ("reach", "Reach"), *SCHEDULE_COLUMNS),
            ("peak_count", "Peak count", ",.0f"),
            ("fish_days", "Fish-days", ",.0f"),
            *(estimate_columns(reaches, "escapement", "Escapement", ",.0f") if by_reach else []),
        ],
        appendix=len(reaches) > _LONG_TABLE,
        fish=fish_of(reaches["population"]),
        by_reach=", with escapement by the area under the curve" if by_reach else "",
    )


def write_live_timing(chapter: Chapter, runs: pd.DataFrame, others: pd.DataFrame) -> None:
    """Residence time and arrival timing, and the residence times of other years and streams."""
    known = runs[estimated(runs["residence_time"])]
    timed = estimated(known["arrival_day"]).any()
    if len(known) > MOST_NAMED and len({each.value for each in known["residence_time"]}) == 1:
        chapter.say("Residence time was {days:.1f} days.", days=known["residence_time"].iloc[0])
    elif len(known) == 1:
        row = known.iloc[0]
        chapter.say(
            "Residence time{at} was {days} days{limits}.{arrival}",
            at=phrase(" {at}", at=place(row["population"])) if len(runs) > 1 else "",
            days=phrase("{days:.1f}", days=row["residence_time"]),
            limits=phrase(" (95% CI {days:ci .1f})", days=row["residence_time"])
            if row["residence_time"].low
            else "",
            arrival=phrase(" The mean date of arrival was {day}.", day=row["arrival_day"])
            if timed
            else "",
        )
    elif len(known):
        least, *_, most = sorted(known["residence_time"], key=lambda each: each.value)
        extent = (
            "was {most:.1f}"
            if least.value == most.value
            else "ranged from {least:.1f} to {most:.1f}"
        )
        chapter.say(f"Residence time {extent} days (@tbl:timing).", least=least, most=most)
        arrival = [
            ("arrival_day", "Mean arrival"),
            ("arrival_spread", "SD of arrival (days)", ".1f"),
        ]
        chapter.table(
            "timing",
            known.assign(**{n: known[n].where(estimated(known[n]), None) for n, *_ in arrival}),
            "Residence time{timing} of {fish}.",
            [
                SITE,
                *estimate_columns(known, "residence_time", "Residence time (days)"),
                *(arrival if timed else []),
            ],
            timing=" and arrival timing" if timed else "",
            fish=fish_of(known["population"]),
        )
    if len(others):
        chapter.say("@tbl:residence lists other years and streams for comparison.")
        chapter.table(
            "residence",
            others,
            "Residence times of {fish} in other years and streams.",
            [
                ("site", "Stream"),
                *filled(others, ("spawning_year", "Year")),
                ("days", "Days", ".2f"),
                *filled(others, ("low", "Lower limit", ".2f"), ("high", "Upper limit", ".2f")),
            ],
            total=[at for at, days in enumerate(others["days"]) if hasattr(days, "id")],
            appendix=True,
            fish=fish_of(runs["population"]),
        )


def _printed_p(p_value: Estimate) -> Estimate | str | None:
    if p_value.value is None:
        return None
    return "< 0.01" if p_value.value < 0.01 else p_value


def write_method_comparison(chapter: Chapter, pairs: pd.DataFrame) -> None:
    """The escapement by each method, and whether they differed."""
    if pairs.empty:
        return
    p_values = pairs["p_value"].map(lambda each: each.value).astype(float)
    widest = max(pairs["difference"], key=lambda each: abs(each.value))
    tested: Phrase | str = ""
    if (p_values < 0.05).any():
        at = places(pairs.loc[p_values < 0.05, "population"])
        tested = phrase(" The difference was significant {at} (*P* < 0.05).", at=at)
    elif p_values.notna().any():
        tested = " No difference was significant."
    chapter.say(
        "The methods differed by {most}{widest:.0%} (@tbl:methods).{tested}",
        most="less than " if abs(widest.value) < 0.01 else "up to " if len(pairs) > 1 else "",
        widest=max(abs(widest.value), 0.01),
        tested=tested,
    )
    rows = []
    for run, part in pairs.groupby("population", sort=False):
        first = part.iloc[0]
        rows.append(
            {
                "population": run,
                "method": first["reference_method"],
                "escapement": first["reference"],
            }
        )
        rows += part.assign(p_value=part["p_value"].map(_printed_p)).to_dict("records")
    chapter.table(
        "methods",
        [row | {"method": capitalized(row["method"])} for row in rows],
        "Escapement of {fish} in the surveyed reaches, by method.",
        [
            SITE,
            "method",
            *estimate_columns(pd.DataFrame(rows), "escapement", "Escapement"),
            "difference",
            *([("p_value", "P")] if tested else []),
        ],
        note="Differences are from the first method listed.",
        fish=fish_of(pairs["population"]),
    )


def write_live_sexes(chapter: Chapter, sexes: pd.DataFrame) -> None:
    """The escapement of females and males."""
    if sexes.empty:
        return
    rows = pd.DataFrame(
        {"population": run, "reach": reach or "All"}
        | dict(zip(part["sex"], part["escapement"], strict=True))
        for (run, reach), part in sexes.groupby(["population", "reach"], sort=False)
    )
    whole = sexes[sexes["whole_site"]]
    chapter.say(
        "Females were {share:.0%} of the {n:,.0f} adult {carcasses} of known sex (@tbl:sexes).",
        share=whole.loc[whole["sex"] == "female", "sampled"].sum() / whole["sampled"].sum(),
        n=whole["sampled"].sum(),
        carcasses=plural(whole["sampled"].sum(), "carcass", "carcasses"),
    )
    chapter.table(
        "sexes",
        rows,
        "Escapement of female and male {fish}, from live counts.",
        [
            SITE,
            *([] if sexes["whole_site"].all() else ["reach"]),
            *estimate_columns(rows, "female", "Females"),
            *estimate_columns(rows, "male", "Males"),
        ],
        appendix=len(rows) > _LONG_TABLE,
        fish=fish_of(sexes["population"]),
    )
