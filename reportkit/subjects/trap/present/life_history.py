"""Fry and parr where their totals were carried over, and the parr share over the years."""

from typing import Any

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.estimators.combine import share, total
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap import record
from reportkit.subjects.trap.broods import SIZE_CLASSES, as_entered, history_of
from reportkit.subjects.trap.present.years import years_scatter
from reportkit.subjects.trap.season import Season

# Carried totals were rounded, so they may miss the estimate by a fish or two.
_AGREEMENT = 0.005


def carried_size_classes(chapter: Chapter, season: Season) -> None:
    """This season's fry and parr from the history table, if it has both."""
    history = history_of(chapter, season).set_index("group")
    rows = history[(history["year"] == chapter.season) & history.index.isin(SIZE_CLASSES)]
    if len(rows) < len(SIZE_CLASSES):
        return
    carried, estimated = rows["abundance"].sum(), season.total.value
    differs = estimated is not None and abs(carried - estimated) > max(2, _AGREEMENT * estimated)
    flags = (
        [f"Fry and parr add up to {carried:,.0f}, not to the estimated total."] if differs else []
    )
    for name, row in rows.iterrows():
        estimate = Estimate.entered(
            row["abundance"], row["variance"], source="an earlier analysis", flags=flags
        )
        label = f"{record.fish_name(season, name)} migrants"
        season.groups[name] = record.fact(
            chapter, season, estimate, "abundance", label, group=name, headline=True, rows=row
        )
    words = phrase(
        "Totals carried from an earlier analysis divide the {fish} at {site} into {fry} fry and "
        "{parr} parr.",
        fish=record.fish_name(season),
        site=season.site,
        **season.groups,
    )
    chapter.say(
        "{words} The data hold no weekly lengths from which to recompute them.", words=words
    )
    chapter.summarize(words)


def parr_share(chapter: Chapter, season: Season, now: Estimate | None) -> bool:
    """`now` is this season's share, if it has one. Says whether anything was shown."""
    fish, years = record.fish_name(season), _earlier_shares(chapter, season)
    first = phrase("")
    if now is not None:
        label = f"parr share of {fish} migrants"
        keep = record.finding if season.samples else record.fact
        now = keep(chapter, season, now, "share", label, group="parr", unit="proportion")
        years.append({"year": chapter.season, **season.groups, "total": season.total, "share": now})
        first = phrase(
            "Parr made up {now:full} of the migrants at {site}{how}. " * (now.value is not None),
            now=now,
            how=record.by_model(chapter) if season.samples else "",
            site=season.site,
        )
    known = sorted(
        (y for y in years if y["share"].value is not None), key=lambda y: y["share"].value
    )
    if len(known) < 2:
        chapter.say(first)
        return now is not None
    name = f"parr{season.suffix}"
    words: dict[str, Any] = {
        "fish": fish,
        "site": season.site,
        "least": known[0],
        "most": known[-1],
    }
    span = phrase(
        "the parr share ranged from {least[share]}, of {least[total]} migrants, to {most[share]}, "
        "of {most[total]}",
        **words,
    )
    chapter.say(
        "{first}Over {count} years, {span} ({table}, {figure}).",
        first=first,
        count=len(known),
        span=span,
        table=chapter.ref("tbl", name),
        figure=chapter.ref("fig", name),
    )
    chapter.table(
        name,
        years,
        "Fry and parr among the {fish} migrants at {site}, by year.",
        [
            ("year",),
            ("fry", "Fry", ",.0f"),
            ("parr", "Parr", ",.0f"),
            ("total", "Total", ",.0f"),
            ("share", "Parr share"),
        ],
        **words,
    )
    with chapter.figure(
        name,
        "The parr share against all {fish} migrants at {site}. Bars are 95% confidence intervals, "
        "where known.",
        alt="One point for each year: {span}.",
        height=2.6,
        span=span,
        **words,
    ) as ax:
        years_scatter(ax, [(y["year"], y["total"], y["share"]) for y in known], figures.SERIES[0])
        ax.set(xlabel="All migrants", ylabel="Parr share", xlim=(0, None), ylim=(0, None))
    return True


def _earlier_shares(chapter: Chapter, season: Season) -> list[dict[str, Any]]:
    history = history_of(chapter, season)
    history = history[(history["year"] < chapter.season) & history["group"].isin(SIZE_CLASSES)]
    years = []
    for year, rows in history.groupby("year"):
        sizes = {r.group: as_entered(r.abundance, r.variance, "history") for r in rows.itertuples()}
        if len(sizes) == len(SIZE_CLASSES):
            parr = record.fact(
                chapter,
                season,
                share(sizes["parr"], sizes["fry"]),
                "earlier_share",
                f"parr share of {record.fish_name(season)} migrants in {year}",
                group=f"parr {year}",
                unit="proportion",
                rows=rows,
            )
            years.append({"year": year, **sizes, "total": total(sizes.values()), "share": parr})
    return years
