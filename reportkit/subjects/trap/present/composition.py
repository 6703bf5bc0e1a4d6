"""The samples that divide a run, and the migrants of each stock or size class."""

import math
from typing import Any

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap import record
from reportkit.subjects.trap.present.phrases import date_range
from reportkit.subjects.trap.present.sites import site_panels, site_table
from reportkit.subjects.trap.present.summary import group_parts
from reportkit.subjects.trap.samples import migrants_by_sample, sample_name
from reportkit.subjects.trap.season import Sample, Season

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


def samples(chapter: Chapter, seasons: list[Season], how: str) -> None:
    """`how` says what was done to the fish, such as "sampled for genetics"."""
    if not seasons:
        return
    rows = {season: _sample_rows(chapter, season, how) for season in seasons}
    names = _group_names(seasons)
    counted = [key[1] for own in rows.values() for key in own[-1] if key[:1] == ("n",)]
    shown = names if len(names) <= _SIDE_BY_SIDE else []
    by_week = [season for season in seasons if _by_week(season)]
    lent = any(len(season.intervals) > len(season.own_samples) for season in by_week)
    unit = "week" if all(_unit(season) == "week" for season in seasons) else "stratum"
    site_table(
        chapter,
        "samples",
        rows,
        "Juvenile {fish} {how} at {site}, by {unit}.",
        [
            ("name", capitalized(unit)),
            ("dates", "Dates"),
            *((("n", name), capitalized(name), ",.0f") for name in dict.fromkeys(names + counted)),
            *((("p", name), f"{capitalized(name)} share", ".1%") for name in shown),
            *([("weeks", "Used for weeks")] if lent else []),
            *([("migrants", "Migrants", ",.0f")] if by_week else []),
        ],
        total=True,
        appendix=sum(map(len, rows.values())) > _LONGEST_IN_TEXT,
        note="The total's shares are of the samples, not of the migration. " * bool(shown)
        + "Migrants are those that the sample divides." * bool(by_week),
        how=how,
        unit=unit,
    )


def _group_names(seasons: list[Season]) -> list[str]:
    return list(dict.fromkeys(name for season in seasons for name in season.split))


def _by_week(season: Season) -> bool:
    """Where strata are not weeks, only the samples' table can show what each share multiplies."""
    return not _sampled_by_stratum(season) and season.total.value is not None


def _unit(season: Season) -> str:
    first = sample_name(season, season.own_samples[0].dates)
    return "week" if first.startswith("week ") else "stratum"


def _sample_rows(chapter: Chapter, season: Season, how: str) -> list[dict[Any, Any]]:
    """Records a site's counts of sampled fish, and says what they were."""
    own = sorted([*season.own_samples, *season.failed_samples], key=lambda s: s.dates.start)
    names = list(season.split)
    reasons = sorted({why for sample in own for why, n in sample.unassigned.items() if n})
    migrants = migrants_by_sample(season) if _by_week(season) else {}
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
    unit = _unit(season)
    without = len(season.intervals) - len(season.own_samples)
    chapter.say(
        "At {site}, {total:,.0f} fish were {how}: {counts} (@tbl:samples).{borrowed}",
        site=season.site,
        total=sum(count.value or 0 for count in counts.values()),
        how=how,
        counts=[phrase("{n} {name}", n=n, name=name) for name, n in counts.items()],
        borrowed=phrase(
            " For the {n} {units} without a sample, the nearest sample was used." * bool(without),
            n=without,
            units=plural(without, unit, "strata" if unit == "stratum" else ""),
        ),
    )
    return rows


def _sampled_by_stratum(season: Season) -> bool:
    return all(stratum.dates in season.intervals for stratum in season.strata)


def _weeks_using(season: Season, sample: Sample) -> str:
    """Weeks borrow the nearest sample, so those that use one follow each other."""
    weeks = [w.name for w, s in zip(season.intervals, season.samples, strict=True) if s is sample]
    return "–".join(dict.fromkeys(weeks[:1] + weeks[-1:]))


def groups(chapter: Chapter, seasons: list[Season]) -> None:
    for season in seasons:
        chapter.say(
            "No group of {fish} at {site} is estimable, because {total.reason}."
            if season.total.value is None
            else "Of the {total} {fish} migrants at {site}{how}, {parts} (@fig:split, @tbl:split).",
            how=record.by_model(chapter),
            total=season.total,
            fish=record.fish_name(season),
            site=season.site,
            parts=group_parts(season, season.groups),
        )
    if known := [season for season in seasons if season.total.value is not None]:
        _figure(chapter, known)
        _table(chapter, known)


def _split_rows(season: Season) -> list[dict[Any, Any]]:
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
    return rows


def _table(chapter: Chapter, seasons: list[Season]) -> None:
    by_site, names = {season: _split_rows(season) for season in seasons}, _group_names(seasons)
    rows = [row for own in by_site.values() for row in own]
    aspects = ["value", "se"] if len(names) <= _SIDE_BY_SIDE else ["value"]
    weekly = all(season.strata[0].label.startswith("week ") for season in seasons)
    site_table(
        chapter,
        "split",
        by_site,
        "Estimated {fish} migrants at {site}, divided into {names}.",
        [
            ("name", "Week" if weekly else "Stratum"),
            *([("dates", "Dates")] if any("dates" in row for row in rows) else []),
            *([("lent", "Sample borrowed from")] if any(row.get("lent") for row in rows) else []),
            ("all", "All"),
            *(
                (("group", name), "SE" if aspect == "se" else capitalized(name), aspect)
                for name in names
                for aspect in aspects
            ),
        ],
        total=True,
        appendix=len(rows) > _LONGEST_IN_TEXT,
        names=names,
    )


def _figure(chapter: Chapter, seasons: list[Season]) -> None:
    names, samples = _group_names(seasons), seasons[0].own_samples
    with site_panels(
        chapter,
        "split",
        seasons,
        "Shares of {names} among the juvenile {fish} sampled at {site}, with 95% confidence "
        "intervals.",
        alt="At {where}, the share of {first} goes from {early} to {late}.",
        height=2.6,
        names=names,
        where=seasons[0].site,
        first=names[0],
        early=samples[0].shares[names[0]],
        late=samples[-1].shares[names[0]],
    ) as panels:
        for season, (ax,) in panels.items():
            middles = [sample.dates.middle for sample in season.own_samples]
            # Lines break where a week has no sample.
            every = [each.middle for each in season.intervals]
            for name in season.split:
                shares = [sample.shares[name] for sample in season.own_samples]
                style = figures.series(names.index(name))
                values, bars = figures.values(shares), figures.error_bars(shares)
                ax.errorbar(middles, values, bars, lw=0.7, label=capitalized(name), **style.points)
                by_date = dict(zip(middles, values, strict=True))
                ax.plot(every, [by_date.get(day, math.nan) for day in every], **style.lines)
            ax.set(ylabel="Share of sample", ylim=(-0.03, 1.03))
            figures.percent(ax.yaxis)
        figures.legend(*(ax for (ax,) in panels.values()))
