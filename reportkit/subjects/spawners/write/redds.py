"""The sentences, tables and figures of the redd chapter."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.rows import natural_key
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural, slug
from reportkit.subjects.spawners.coverage import units
from reportkit.subjects.spawners.populations import estimated, fish_of, reach_name
from reportkit.subjects.spawners.write import plots
from reportkit.subjects.spawners.write.findings import (
    MOST_NAMED,
    SCHEDULE_COLUMNS,
    SITE,
    at_each,
    escapement_findings,
    estimate_columns,
    filled,
    largest,
    period,
    place,
    sentences,
    total_findings,
)

_LONG_TABLE = 25
# A record of redds alone lacks the surveys that found none.
_DAYS_WITH_RECORDS = [("surveys", "Days recorded", ",.0f"), *SCHEDULE_COLUMNS[1:3]]


def write_redd_factors(chapter: Chapter) -> None:
    """The factors that turned redds into fish."""
    settings = chapter.settings
    if settings.females_per_redd is None:
        return
    se, other = settings.females_per_redd_se, settings.males_per_female_se
    chapter.say(
        "We assumed {f:g} {females} per redd{f_se} and {m:g} {males} per female{m_se}.{error}",
        f=settings.females_per_redd,
        females=plural(settings.females_per_redd, "female"),
        f_se=phrase(" (SE {se:g})", se=se) if se else "",
        m=settings.males_per_female,
        males=plural(settings.males_per_female, "male"),
        m_se=phrase(" (SE {se:g})", se=other) if other else "",
        error=" The error of these factors is unknown." if se is None else "",
    )


def _redds_found(runs: pd.DataFrame) -> list[Phrase]:
    told = []
    for _, rows in runs.groupby("species", sort=False):
        counts = dict(zip(rows["population"], rows["redds"], strict=True))
        total, run = sum(each.value for each in counts.values()), next(iter(counts))
        about = {"run": run, "redds": plural(total, "redd"), "total": total}
        if len(counts) == 1:
            template = "Surveys found {n} {run.fish} {redds} {at}."
            told.append(phrase(template, n=counts[run], at=place(run), **about))
        elif len(counts) <= MOST_NAMED:
            template = "Surveys found {total:,.0f} {run.fish} {redds}: {sites}."
            told.append(phrase(template, sites=at_each(counts, "value"), **about))
        else:
            template = "Surveys of {n} sites found {total:,.0f} {run.fish} {redds}"
            template += ", including {sites}." if total else "."
            sites = at_each(largest(counts, 3), "value")
            told.append(phrase(template, n=len(counts), sites=sites, **about))
    return told


def write_redds(chapter: Chapter, runs: pd.DataFrame, principal: pd.DataFrame) -> None:
    """The escapements and redds found, with their table by site."""
    chapter.set_title(f"{capitalized(fish_of(runs['population']))} redd surveys".strip())
    has_factor = chapter.settings.females_per_redd is not None
    counted = runs[estimated(runs["redds"])]
    adjusted = any(row.redds.value != row.estimated_redds.value for row in counted.itertuples())
    dates = [*counted["first"].dropna(), *counted["last"].dropna()]
    if has_factor:
        told = total_findings(principal)
        told += [escapement_findings(chapter, "redd counts", runs, dates), *_redds_found(counted)]
    else:
        told = _redds_found(counted)
        known = principal[estimated(principal["result"])]
        for _, rows in known.groupby("species", sort=False) if adjusted else ():
            run, totals = rows["population"].iloc[0], rows.set_index("population")["result"]
            number = at_each(totals.to_dict()) if run.site else phrase("{n:full}", n=totals.iloc[0])
            template = "The estimated number of {run.fish} redds was {number}."
            told.append(phrase(template, run=run, number=number))
    chapter.lead(sentences(told))
    when = period(min(dates), max(dates)) if dates else ""
    columns = [
        *filled(counted, ("surveyed_length", f"Surveyed ({units(chapter)})", ",.1f")),
        *filled(counted, ("density", f"Redds per {chapter.settings.distance_unit}")),
        *(estimate_columns(counted, "estimated_redds", "Estimated redds") if adjusted else []),
        *([("females", "Females")] if has_factor else []),
        *(estimate_columns(counted, "escapement", "Escapement") if has_factor else []),
    ]
    listed = len(counted) <= MOST_NAMED or not chapter.has("redds")
    dated = when and phrase("Redd counts were recorded {when}.", when=when)
    if counted.empty or (listed and not columns):
        chapter.say(dated)
        return
    if len(counted) == 1:
        chapter.say(sentences([dated, *_one_site(chapter, counted.iloc[0])]))
        return
    name = "escapement" if has_factor else "density"
    chapter.say(
        "Redd counts were recorded {when} ({table})." if when else "{table} summarizes the counts.",
        when=when,
        table=chapter.ref("tbl", name),
    )
    chapter.table(
        name,
        counted,
        "Redds and escapement of {fish}." if has_factor else "Redds of {fish}, by site.",
        [SITE, "redds", *columns],
        fish=fish_of(counted["population"]),
    )


def _one_site(chapter: Chapter, row: pd.Series) -> list[Phrase]:
    """What the table by site would add to the opening."""
    told = []
    if getattr(row.get("density"), "value", None) is not None:
        words = "Surveys covered {km:,.1f} {units}, with {density:.1f} redds per {unit}."
        about = {"units": units(chapter), "unit": chapter.settings.distance_unit}
        told.append(phrase(words, km=row["surveyed_length"], density=row["density"], **about))
    if chapter.settings.females_per_redd is not None:
        adjusted = row["estimated_redds"].value != row["redds"].value
        words = "The escapement included {females} females"
        words += ", from an estimated {redds:full} redds." if adjusted else "."
        told.append(phrase(words, females=row["females"], redds=row["estimated_redds"]))
    return told


def write_redd_reaches(chapter: Chapter, reaches: pd.DataFrame, redds: pd.DataFrame) -> None:
    """The survey schedule, redds and density of each reach, with a figure of the densities."""
    if reaches.empty:
        return
    unit, fish = chapter.settings.distance_unit, fish_of(reaches["population"])
    surveyed = reaches[estimated(reaches["redds"])]
    measured = surveyed.dropna(subset="density")
    ranked, column = (measured, "density") if len(measured) > 1 else (surveyed, "redds")
    values = ranked[column].map(lambda each: each.value)
    top, missed = ranked[values == values.max()], len(reaches) - len(surveyed)
    drawn = reaches[
        reaches["population"].isin(measured["population"]) & (reaches["length"].astype(float) > 0)
    ]
    drawn = drawn[drawn.groupby("population", sort=False)["reach"].transform("size") > 1]
    cited = [chapter.ref("tbl", "reaches"), *panel_refs(chapter, "density", drawn, "population")]
    template = "Counts by reach are in {cited}."
    if len(ranked) > len(top) and len(top) <= MOST_NAMED:
        template = "Redds were most numerous in {names}, with {most} ({cited})."
        if column == "density":
            template = "Redd density was highest in {names}, at {most} per {unit} ({cited})."
    several = reaches["site"].nunique() > 1
    if len(reaches) == reaches["site"].nunique() == 1:
        return
    chapter.say(
        template + (" There was no count in {missed} of the {n} reaches." if missed else ""),
        names=[
            phrase(
                "{reach} {at}" if several and row.site not in row.reach else "{reach}",
                reach=reach_name(row.reach),
                at=place(row.population),
            )
            for row in top.itertuples()
        ],
        most=next(iter(top[column]), None),
        unit=unit,
        cited=cited,
        missed=missed,
        n=len(reaches),
    )
    every_survey = (redds["count"] == 0).any() and not redds["named"].any()
    schedule = SCHEDULE_COLUMNS if every_survey else _DAYS_WITH_RECORDS
    chapter.table(
        "reaches",
        reaches.assign(redds=surveyed["redds"]),
        "Redds of {fish}, by reach.",
        [
            SITE,
            "reach",
            *filled(reaches, *schedule),
            "redds",
            *filled(
                reaches,
                ("length", f"Length ({units(chapter)})", ".1f"),
                ("density", f"Redds per {unit}"),
            ),
        ],
        note="A dash for redds marks a reach with no count." if missed else "",
        appendix=len(reaches) > _LONG_TABLE,
        fish=fish,
    )
    most = max(drawn.groupby("population", sort=False).size(), default=0)
    caption, alt = (
        "Density of {fish} redds, by reach.",
        "Bars of redd density in each reach of {panels}.",
    )
    for ax, rows in panels(
        chapter,
        "density",
        drawn,
        caption,
        alt,
        by="population",
        height=0.2 + 0.13 * most,
        fish=fish,
    ):
        plots.reach_densities(ax, rows, unit)


def plot_redd_positions(chapter: Chapter, runs: pd.DataFrame, redds: pd.DataFrame) -> None:
    """The positions of each site's redds, where they were recorded."""
    placed = redds[redds["count"] > 0].dropna(subset="latitude")
    mapped = [row for row in runs.itertuples() if len(row.population.rows(placed))]
    if mapped:
        figures = [chapter.ref("fig", f"map-{slug(row.population)}") for row in mapped]
        chapter.say("The positions of the redds are shown in {figures}.", figures=figures)
    for row in mapped:
        rows = row.population.rows(placed)
        n = rows["count"].sum()
        with chapter.figure(
            f"map-{slug(row.population)}",
            "Positions of {some}the {total} {run.fish} redds {at}. North is up.",
            "Positions of {n} redds {at}, between latitudes {south:.3f} and {north:.3f}.",
            height=3.4,
            run=row.population,
            at=place(row.population),
            n=n,
            some=phrase("{n} of ", n=n) if n < row.redds.value else "",
            total=row.redds,
            south=rows["latitude"].min(),
            north=rows["latitude"].max(),
        ) as ax:
            plots.redd_map(ax, rows)


def write_redd_weeks(chapter: Chapter, weeks: pd.DataFrame) -> None:
    """When new redds were found."""
    if weeks.empty:
        return
    sites = weeks[weeks["reach"] == ""].assign(n=lambda rows: [r.value for r in rows["redds"]])
    if many := sites["population"].nunique() > 2 * MOST_NAMED:
        drawn = sites.groupby(["species", "start", "end"], as_index=False)["n"].sum()
    else:
        drawn = sites
    by, peaks = "species" if many else "population", []
    for _, rows in sites.groupby("species", sort=False):
        totals = rows.groupby("start")["n"].sum()
        starts = list(totals.index[totals == totals.max()])
        peaks.append(
            phrase(
                "{n:,.0f}{fish} in the {weeks} of {starts:date}",
                n=totals.max(),
                fish=phrase(" for {run.fish}", run=rows["population"].iloc[0])
                if sites["species"].nunique() > 1
                else "",
                weeks=plural(len(starts), "week"),
                starts=starts,
            )
        )
    chapter.say(
        "The weekly count of new redds peaked at {peaks} ({figures}{table}).",
        table="" if many else phrase("; @tbl:weeks"),
        peaks=peaks,
        figures=panel_refs(chapter, "weeks", drawn, by),
    )
    fish = fish_of(weeks["population"])
    caption, alt = (
        "New {fish} redds, by week found.",
        "Bars of new redds in each week for {panels}.",
    )
    for ax, rows in panels(chapter, "weeks", drawn, caption, alt, by=by, fish=fish):
        plots.new_redds(ax, rows["start"], rows["end"], list(rows["n"]))
        # On one scale of dates, or a lone week would fill its panel.
        margin = pd.Timedelta(days=4)
        ax.set_xlim(drawn["start"].min() - margin, drawn["end"].max() + margin)
    if many:
        return
    names = list(dict.fromkeys(weeks.loc[weeks["reach"] != "", "reach"]))
    wide = sites["population"].nunique() == 1 and 1 < len(names) <= 2 * MOST_NAMED
    cells = {(row.start, row.reach): row.redds for row in weeks.itertuples()}
    names = sorted(names, key=natural_key) if wide else []
    rows = [
        row | {("reach", name): cells.get((row["start"], name)) for name in names}
        for row in sites.to_dict("records")
    ]
    chapter.table(
        "weeks",
        rows,
        "New {fish} redds, by statistical week{by_reach}.",
        [
            SITE,
            "week",
            ("start", "Starting", "day"),
            *((("reach", name), name) for name in names),
            ("redds", "Total" if wide else "New redds"),
            *filled(sites, ("density", f"Redds per {chapter.settings.distance_unit}")),
        ],
        note="A dash marks a reach where no new redd was recorded that week."
        if wide and len(cells) < len(sites) * (len(names) + 1)
        else "",
        appendix=True,
        fish=fish,
        by_reach=" and reach" if wide else "",
    )
