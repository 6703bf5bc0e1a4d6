"""The samples that divide a run, and the migrants of each stock or size class."""

import math
from typing import Any

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.juvenile import record
from reportkit.chapter.juvenile.present.phrases import date_range
from reportkit.chapter.juvenile.present.summary import group_parts
from reportkit.chapter.juvenile.samples import migrants_by_sample, sample_name
from reportkit.chapter.juvenile.season import Sample, Season
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import Estimate

# With more groups than this, a table has room for only one column of each.
_SIDE_BY_SIDE = 3
_LONGEST_IN_TEXT = 20


def assignment(chapter: Chapter, seasons: list[Season]) -> None:
    """Say how fish were assigned to stocks, and which sites have no sample."""
    settings = chapter.settings
    stocks = {name: None for s in seasons for sample in s.own_samples for name in sample.counts}
    known = [
        phrase("{a} for {stock}", a=settings.assignment_accuracy[stock], stock=stock)
        for stock in stocks
        if stock in settings.assignment_accuracy
    ]
    unknown = [stock for stock in stocks if stock not in settings.assignment_accuracy]
    by_fish = any(each.rows["probability"].notna().any() for s in seasons for each in s.own_samples)
    chapter.say(
        "The accuracy of assignment is taken as {known}. " * bool(known)
        + "No accuracy is given for {unknown}, so no assignment error is added. " * bool(unknown)
        + "A fish is unassigned if its probability is below {threshold}." * by_fish,
        known=known,
        unknown=unknown,
        threshold=settings.assignment_threshold,
    )
    for season in (each for each in seasons if each.unused_fish):
        chapter.say(
            "Not used at {site}: {n:,.0f} fish sampled outside the trapping season.",
            site=season.site,
            n=season.unused_fish,
        )
    for season in (each for each in seasons if not each.samples):
        words = phrase(
            "The estimate for {site}, {total:full}, is not divided among stocks, because no fish "
            "of its season was assigned to one.",
            site=season.site,
            total=season.total,
        )
        chapter.say(words)


def samples(chapter: Chapter, season: Season, how: str) -> None:
    """`how` says what was done to the fish, such as "sampled for genetics"."""
    own = sorted([*season.own_samples, *season.failed_samples], key=lambda s: s.dates.start)
    names = list(season.split)
    reasons = sorted({why for sample in own for why, n in sample.unassigned.items() if n})
    # Where strata are not weeks, only this table can show what each week's share multiplies.
    by_week = not _sampled_by_stratum(season) and season.total.value is not None
    migrants = migrants_by_sample(season) if by_week else {}
    rows: list[dict[Any, Any]] = [
        {"name": sample.dates.name, "dates": date_range(sample.dates.start, sample.dates.end)}
        | {"weeks": _weeks_using(season, sample), "migrants": migrants.get(sample)}
        | {("n", name): sample.counts[name] for name in names}
        | {("n", why): sample.unassigned.get(why, 0) for why in reasons}
        | {("p", name): sample.shares.get(name) for name in names}
        for sample in own
    ]
    counts = {
        name: record.fact(
            chapter,
            season,
            Estimate(sum(row["n", name] for row in rows), method="count"),
            "sampled",
            f"fish {how}, {name}",
            group=name,
            rows=[sample.rows for sample in own],
        )
        for name in (*names, *reasons)
    }
    assigned = sum(sample.assigned for sample in own)
    rows.append(
        {"name": "Total", "migrants": season.total}
        | {("n", name): count for name, count in counts.items()}
        | {("p", name): (counts[name].value or 0) / assigned for name in names}
    )
    unit = "week" if sample_name(season, own[0].dates).startswith("week ") else "stratum"
    without = len(season.intervals) - len(season.own_samples)
    chapter.say(
        "At {site}, {total:,.0f} fish were {how}: {counts} ({table}).{borrowed}",
        site=season.site,
        total=sum(count.value or 0 for count in counts.values()),
        how=how,
        counts=[phrase("{n} {name}", n=n, name=name) for name, n in counts.items()],
        table=chapter.ref("tbl", f"samples{season.suffix}"),
        borrowed=phrase(
            " For the {n} {units} without a sample, the nearest sample was used." * bool(without),
            n=without,
            units=plural(without, unit, "strata" if unit == "stratum" else ""),
        ),
    )
    shown = names if len(names) <= _SIDE_BY_SIDE else []
    chapter.table(
        f"samples{season.suffix}",
        rows,
        "Juvenile {fish} {how} at {site}, by {unit}.",
        [
            ("name", capitalized(unit)),
            ("dates", "Dates"),
            *((("n", name), capitalized(name), ",.0f") for name in counts),
            *((("p", name), f"{capitalized(name)} share", ".1%") for name in shown),
            *([("weeks", "Used for weeks")] if by_week and without else []),
            *([("migrants", "Migrants", ",.0f")] if by_week else []),
        ],
        total=True,
        appendix=len(rows) > _LONGEST_IN_TEXT,
        note="The total's shares are of the samples, not of the migration. " * bool(shown)
        + "Migrants are those that the sample divides." * by_week,
        fish=record.fish_name(season),
        how=how,
        site=season.site,
        unit=unit,
    )


def _sampled_by_stratum(season: Season) -> bool:
    return all(stratum.dates in season.intervals for stratum in season.strata)


def _weeks_using(season: Season, sample: Sample) -> str:
    """Weeks borrow the nearest sample, so those that use one follow each other."""
    weeks = [w.name for w, s in zip(season.intervals, season.samples, strict=True) if s is sample]
    return "–".join(dict.fromkeys(weeks[:1] + weeks[-1:]))


def groups(chapter: Chapter, season: Season) -> None:
    if season.total.value is None:
        words = phrase(
            "No group of {fish} at {site} is estimable, because {total.reason}.",
            fish=record.fish_name(season),
            site=season.site,
            total=season.total,
        )
        chapter.say(words)
        return
    words = phrase(
        "Of the {total} {fish} migrants at {site}{how}, {parts}.",
        how=record.by_model(chapter),
        total=season.total,
        fish=record.fish_name(season),
        site=season.site,
        parts=group_parts(season, season.groups),
    )
    chapter.say(
        "{words} The split is shown in {figure} and {table}.",
        words=words,
        figure=chapter.ref("fig", f"split{season.suffix}"),
        table=chapter.ref("tbl", f"split{season.suffix}"),
    )
    _figure(chapter, season)
    _table(chapter, season)


def _table(chapter: Chapter, season: Season) -> None:
    labels = [*(stratum.dates.name for stratum in season.strata), *map(capitalized, season.outside)]
    rows: list[dict[Any, Any]] = [
        {"name": label, "all": part}
        | {("group", name): parts[position] for name, parts in season.split.items()}
        for position, (label, part) in enumerate(zip(labels, season.parts, strict=True))
    ]
    used = dict(zip(season.intervals, season.samples, strict=True))
    for stratum, row in zip(season.strata, rows, strict=False):
        row["dates"] = date_range(stratum.dates.start, stratum.dates.end)
        if _sampled_by_stratum(season) and used[stratum.dates].dates != stratum.dates:
            row["lent"] = sample_name(season, used[stratum.dates].dates)
    rows.sort(key=lambda row: row["name"] != "Before")
    if len(rows) == 1:
        rows.clear()
    rows.append(
        {"name": "Total", "all": season.total}
        | {("group", name): total for name, total in season.groups.items()}
    )
    aspects = ["value", "se"] if len(season.groups) <= _SIDE_BY_SIDE else ["value"]
    chapter.table(
        f"split{season.suffix}",
        rows,
        "Estimated {fish} migrants at {site}, divided into {names}.",
        [
            ("name", "Week" if season.strata[0].label.startswith("week ") else "Stratum"),
            *([("dates", "Dates")] if len(rows) > 1 else []),
            *([("lent", "Sample borrowed from")] if any(row.get("lent") for row in rows) else []),
            ("all", "All"),
            *(
                (("group", name), "SE" if aspect == "se" else capitalized(name), aspect)
                for name in season.groups
                for aspect in aspects
            ),
        ],
        total=True,
        appendix=len(rows) > _LONGEST_IN_TEXT,
        fish=record.fish_name(season),
        site=season.site,
        names=list(season.groups),
    )


def _figure(chapter: Chapter, season: Season) -> None:
    own = season.own_samples
    middles = [sample.dates.middle for sample in own]
    # Lines break where a week has no sample.
    every = [each.middle for each in season.intervals]
    with chapter.figure(
        f"split{season.suffix}",
        "Shares of {names} among the juvenile {fish} sampled at {site}, with 95% confidence "
        "intervals.",
        alt="The share of {first} is {early} in the first sample and {late} in the last.",
        height=2.6,
        names=list(season.split),
        fish=record.fish_name(season),
        site=season.site,
        first=(first := next(iter(season.split))),
        early=own[0].shares[first],
        late=own[-1].shares[first],
    ) as ax:
        for position, name in enumerate(season.split):
            shares, style = [sample.shares[name] for sample in own], figures.series(position)
            values, bars = figures.values(shares), figures.error_bars(shares)
            ax.errorbar(middles, values, bars, lw=0.7, label=capitalized(name), **style.points)
            by_date = dict(zip(middles, values, strict=True))
            ax.plot(every, [by_date.get(day, math.nan) for day in every], **style.lines)
        ax.set(ylabel="Share of sample", ylim=(-0.03, 1.03))
        figures.percent(ax.yaxis)
        figures.legend(ax)
