"""Egg-to-migrant survival, and this season beside earlier ones."""

from typing import Any

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.subjects.trap import record
from reportkit.subjects.trap.broods import Brood
from reportkit.subjects.trap.present.phrases import run_on
from reportkit.subjects.trap.present.sites import site_panels, site_table
from reportkit.subjects.trap.season import Season


def survival(chapter: Chapter, broods: list[Brood]) -> None:
    settings = chapter.settings
    current = [brood for brood in broods if brood.year == chapter.season and brood.survival]
    if not current:
        brood_year = chapter.season - settings.years_since_spawning
        reason = f"there are no spawners of the {brood_year} brood"
        chapter.leave_out(reason if settings.fecundity else "fecundity is not set")
        return
    by_ratio = any(b.females and b.females.method == "sex ratio" for b in current)
    chapter.say(
        "The calculation takes {fecundity:,.0f} eggs per female"
        + " and {ratio} {males} per female" * by_ratio
        + ", with females rounded to whole fish" * (by_ratio and settings.round_females)
        + ". Its intervals allow for the error of the migrants"
        + (
            " and of the spawners."
            if all(brood.females and brood.females.variance for brood in current)
            else ", but not for that of an escapement given without a variance."
        ),
        fecundity=settings.fecundity,
        ratio=settings.males_per_female,
        males=plural(settings.males_per_female, "male"),
    )
    divided = {brood.season for brood in current if brood.stock != "total"}
    words = phrase(
        "Egg-to-migrant survival was {parts}",
        parts=[_survival_of(b) for b in current if b.stock != "total" or b.season not in divided],
    )
    chapter.say("{words} (@tbl:survival).", words=words)
    chapter.summarize("{words}.", words=words)
    chapter.table(
        "survival",
        [_row(brood) for brood in current],
        "Egg-to-migrant survival of {fish} from the {year} brood.",
        [
            *([("site", "Site")] if current[0].season.suffix else []),
            ("fish", "Stock"),
            ("escapement", "Spawners", ",.0f"),
            ("females", "Females"),
            ("migrants", "Migrants"),
            ("migrants", "CV", "cv"),
            ("survival", "Survival"),
            ("survival", "95% CI", "ci"),
        ],
        fish=record.fish_name(current[0].season),
        year=chapter.season - settings.years_since_spawning,
    )


def _survival_of(brood: Brood) -> Phrase:
    known = brood.survival and brood.survival.value is not None
    return phrase(
        "{s:full}"
        + " for {fish}" * (brood.stock != "total")
        + " at {site}" * bool(brood.season.suffix)
        + ("" if known else ", because {s.reason}"),
        s=brood.survival,
        site=brood.season.site,
        fish=record.fish_name(brood.season, brood.stock),
    )


def _row(brood: Brood) -> dict[str, Any]:
    fish = capitalized(record.fish_name(brood.season, brood.stock))
    if brood.stock == "total" and set(brood.season.groups) - {"fry", "parr"}:
        fish = "All"
    return vars(brood) | {"site": brood.season.site, "fish": fish}


Stocks = dict[str, list[Brood]]


def earlier_years(chapter: Chapter, broods: list[Brood]) -> None:
    by_site: dict[Season, Stocks] = {}
    earlier = {(brood.season, brood.stock) for brood in broods if brood.year != chapter.season}
    shown = [brood for brood in broods if (brood.season, brood.stock) in earlier]
    if not shown:
        chapter.leave_out("the history table has no earlier years")
        return
    for brood in shown:
        by_site.setdefault(brood.season, {}).setdefault(brood.stock, []).append(brood)
    ranges = run_on([_range_of(years) for own in by_site.values() for years in own.values()])
    drawn = len({brood.year for brood in shown}) > 2
    where = "@tbl:years and @fig:years set" if drawn else "@tbl:years sets"
    chapter.say(where + " this season beside earlier ones. {ranges}", ranges=ranges)
    spawned, survived = any(b.escapement for b in shown), any(b.survival for b in shown)
    site_table(
        chapter,
        "years",
        {season: [_row(b) for b in shown if b.season is season] for season in by_site},
        "Juvenile {fish} at {site}, by year of migration.",
        [
            *([("fish", "Stock")] if any(brood.stock != "total" for brood in shown) else []),
            ("year", "Year"),
            ("migrants", "Migrants"),
            ("migrants", "95% CI", "ci"),
            ("migrants", "CV", "cv"),
            *([("escapement", "Parent spawners", ",.0f")] if spawned else []),
            *([("survival", "Survival")] if survived else []),
        ],
        note="Earlier years' migrants are as reported then, and are not recomputed.",
    )
    if drawn:
        _figure(chapter, by_site, ranges)


def _range_of(years: list[Brood]) -> Phrase:
    now, earlier = years[-1], sorted(years[:-1], key=lambda brood: brood.migrants.value or 0)
    return phrase(
        "{fish} migrants"
        + " at {site}" * bool(now.season.suffix)
        + " numbered "
        + (
            "{least} in {first}"
            if len(earlier) == 1
            else "between {least} and {most} in {count} earlier years"
        )
        + ", against {now} in {year}" * (now.migrants.value is not None)
        + ". ",
        fish=capitalized(record.fish_name(now.season, now.stock)),
        site=now.season.site,
        least=earlier[0].migrants,
        most=earlier[-1].migrants,
        first=earlier[0].year,
        count=len(earlier),
        now=now.migrants,
        year=now.year,
    )


def _paired(years: list[Brood]) -> list[tuple[int, Any, Any]]:
    """The years with both spawners and a survival."""
    known = [b for b in years if b.escapement and b.survival and b.survival.value is not None]
    return [(brood.year, brood.escapement, brood.survival) for brood in known]


def _figure(chapter: Chapter, by_site: dict[Season, Stocks], ranges: Phrase) -> None:
    two = any(len(_paired(years)) > 1 for own in by_site.values() for years in own.values())
    names = list(dict.fromkeys(stock for own in by_site.values() for stock in own))
    with site_panels(
        chapter,
        "years",
        list(by_site),
        "Juvenile {fish} at {site} by year"
        + " (left), and their egg-to-migrant survival against parent spawners (right)" * two
        + ". Bars are 95% confidence intervals, where known.",
        alt="{ranges}" + "A second panel sets survival against spawners." * two,
        each=1 + two,
        height=2.8,
        ranges=ranges,
    ) as panels:
        for season, (left, *right) in panels.items():
            for stock, years in by_site[season].items():
                style, migrants = figures.series(names.index(stock)), [b.migrants for b in years]
                left.errorbar(
                    [brood.year for brood in years],
                    figures.values(migrants),
                    figures.error_bars(migrants),
                    label=capitalized(record.fish_name(season, stock)),
                    lw=0.8,
                    **style.points,
                )
                for ax in right:
                    years_scatter(ax, _paired(years), style)
            left.set(xlabel="Year of migration", ylabel="Migrants", ylim=(0, None))
            left.margins(x=0.1)
            for ax in right:
                ax.set(xlabel="Parent spawners", ylabel="Egg-to-migrant survival")
                ax.set(xlim=(0, None), ylim=(0, None))
        if len(names) > 1:
            figures.legend(*(axes[0] for axes in panels.values()))


def years_scatter(ax: Any, points: list[tuple[int, Any, Any]], style: figures.Series) -> None:
    """A share against a count, with points labelled by year. Each is (year, x, y)."""
    if not points:
        return
    years, across, up = zip(*points, strict=True)
    xs, ys = figures.values(across), figures.values(up)
    ax.errorbar(xs, ys, figures.error_bars(up), figures.error_bars(across), lw=0.8, **style.points)
    ax.margins(0.15)
    figures.percent(ax.yaxis)
    # The latest years are labelled first, and a label that would cover another is left off.
    for year, x, y in reversed(list(zip(years, xs, ys, strict=True))):
        width, height = ax.dataLim.x1, ax.dataLim.y1
        if not any(
            abs(x - t.xy[0]) < width / 7 and abs(y - t.xy[1]) < height / 10 for t in ax.texts
        ):
            ax.annotate(str(year), (x, y), xytext=(4, 4), textcoords="offset points", size=7)
