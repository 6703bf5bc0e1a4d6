"""Egg-to-migrant survival, and this season beside earlier ones."""

from typing import Any

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.juvenile import record
from reportkit.chapter.juvenile.broods import Brood
from reportkit.chapter.juvenile.present.phrases import run_on
from reportkit.chapter.juvenile.season import Season
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural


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


def earlier_years(chapter: Chapter, season: Season, broods: list[Brood]) -> None:
    stocks: dict[str, list[Brood]] = {}
    for brood in broods:
        if brood.season is season:
            stocks.setdefault(brood.stock, []).append(brood)
    stocks = {stock: years for stock, years in stocks.items() if len(years) > 1}
    if not stocks:
        return
    name, shown = f"years{season.suffix}", [brood for years in stocks.values() for brood in years]
    words: dict[str, Any] = {"fish": record.fish_name(season), "site": season.site}
    ranges = run_on([_range_of(years) for years in stocks.values()])
    chapter.say(
        "{table} and {figure} set this season at {site} beside earlier ones. {ranges}",
        ranges=ranges,
        table=chapter.ref("tbl", name),
        figure=chapter.ref("fig", name),
        **words,
    )
    spawned, survived = any(b.escapement for b in shown), any(b.survival for b in shown)
    chapter.table(
        name,
        [_row(brood) for brood in shown],
        "Juvenile {fish} at {site}, by year of migration.",
        [
            *([("fish", "Stock")] if list(stocks) != ["total"] else []),
            ("year", "Year"),
            ("migrants", "Migrants"),
            ("migrants", "95% CI", "ci"),
            ("migrants", "CV", "cv"),
            *([("escapement", "Parent spawners", ",.0f")] if spawned else []),
            *([("survival", "Survival")] if survived else []),
        ],
        note="Earlier years' migrants are as reported then, and are not recomputed.",
        **words,
    )
    _figure(chapter, season, stocks)


def _range_of(years: list[Brood]) -> Phrase:
    now, earlier = years[-1], sorted(years[:-1], key=lambda brood: brood.migrants.value or 0)
    return phrase(
        "{fish} migrants numbered "
        + (
            "{least} in {first}"
            if len(earlier) == 1
            else "between {least} and {most} in {count} earlier years"
        )
        + ", against {now} in {year}" * (now.migrants.value is not None)
        + ". ",
        fish=capitalized(record.fish_name(now.season, now.stock)),
        least=earlier[0].migrants,
        most=earlier[-1].migrants,
        first=earlier[0].year,
        count=len(earlier),
        now=now.migrants,
        year=now.year,
    )


def _figure(chapter: Chapter, season: Season, stocks: dict[str, list[Brood]]) -> None:
    paired = {
        stock: [b for b in years if b.escapement and b.survival and b.survival.value is not None]
        for stock, years in stocks.items()
    }
    two = any(len(years) > 1 for years in paired.values())
    with chapter.figure(
        f"years{season.suffix}",
        "Juvenile {fish} at {site} by year"
        + " (left), and their egg-to-migrant survival against parent spawners (right)" * two
        + ". Bars are 95% confidence intervals, where known.",
        alt="{ranges}" + "A second panel sets survival against spawners." * two,
        columns=1 + two,
        height=2.8,
        fish=record.fish_name(season),
        site=season.site,
        ranges=run_on([_range_of(years) for years in stocks.values()]),
    ) as axes:
        left = axes[0] if two else axes
        for position, (stock, years) in enumerate(stocks.items()):
            style, migrants = figures.series(position), [brood.migrants for brood in years]
            left.errorbar(
                [brood.year for brood in years],
                figures.values(migrants),
                figures.error_bars(migrants),
                label=capitalized(record.fish_name(season, stock)),
                lw=0.8,
                **style.points,
            )
            if two:
                points = [(b.year, b.escapement, b.survival) for b in paired[stock]]
                years_scatter(axes[1], points, style)
        left.set(xlabel="Year of migration", ylabel="Migrants", ylim=(0, None))
        left.margins(x=0.1)
        if two:
            axes[1].set(xlabel="Parent spawners", ylabel="Egg-to-migrant survival")
            axes[1].set(xlim=(0, None), ylim=(0, None))
        if len(stocks) > 1:
            figures.legend(left)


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
            abs(x - t.xy[0]) < width / 9 and abs(y - t.xy[1]) < height / 14 for t in ax.texts
        ):
            ax.annotate(str(year), (x, y), xytext=(4, 4), textcoords="offset points", size=7)
