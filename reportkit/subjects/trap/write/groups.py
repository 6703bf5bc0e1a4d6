"""The samples that divided a run, and the migrants of each stock or size class."""

import math
from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.groups import SiteShares, shares_by_site
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.write.abundance import covariance_sentence
from reportkit.subjects.trap.write.phrases import (
    LONGEST_IN_TEXT,
    at,
    date_range,
    known,
    paragraph,
    site_table,
)

# With more groups than this, a table has room for only one column of each.
_SIDE_BY_SIDE = 3


def write_samples(
    chapter: Chapter, migration: Migration, sampled: pd.DataFrame, shares: pd.DataFrame, how: str
) -> None:
    """The fish of each sample. `how` says what was done to them, such as "genotyped"."""
    records, by_site, sentences, tables = (
        migration.records,
        shares_by_site(migration, shares),
        [],
        {},
    )
    every = rows_of(sampled)
    for name, site in by_site.items():
        rows = [row for row in every if row.site == name and row.period]
        tables[name] = _sample_rows(site, rows)
        counts = {key[1]: n for key, n in tables[name][-1].items() if key[:1] == ("n",)}
        words = "Of {total:,.0f} fish {how}{at}, we classified {parts} (@tbl:samples)."
        parts = [phrase("{n:,.0f} as {label}", n=n, label=label) for label, n in counts.items()]
        total = sum(counts.values())
        sentences.append(phrase(words, total=total, how=how, at=at(records, name), parts=parts))
    unit = (
        "week" if all(s.own.site.weeks[0].unit == "week" for s in by_site.values()) else "stratum"
    )
    if without := sum(len(site.used) - len(site.sampled) for site in by_site.values()):
        units = plural(without, unit, "strata" if unit == "stratum" else "")
        words = "The nearest sample was applied to {n} unsampled {units}."
        sentences.append(phrase(words, n=without, units=units))
    if unused := sum(row.count for row in every if not row.period):
        words = "We excluded {n:,.0f} fish sampled outside the trapping season."
        sentences.append(phrase(words, n=unused))
    if by_site and (undivided := [site for site in records.sites if site not in by_site]):
        sentences.append(phrase("No fish were classified at {sites}.", sites=undivided))
    chapter.say(paragraph(*sentences))
    if not tables:
        return
    names = _group_names(by_site)
    labels = dict.fromkeys(names + [row.group for row in every if row.period])
    note = ""
    if any(site.has_draws for site in by_site.values()):
        note = "Percentages are from the mixture model, which also uses the unassigned fish."
    elif any(abs(getattr(row, "weighted", row.count) - row.count) > 0.5 for row in every):
        note = "Percentages weight the measured fish of each class by the catch of that class."
    site_table(
        chapter,
        records,
        "samples",
        tables,
        "Samples of {fish} {how} at {site}, by {unit}.",
        [
            ("name", capitalized(unit)),
            ("dates", "Dates"),
            *((("n", label), capitalized(label), ",.0f") for label in labels),
            *(
                (("p", n), f"{capitalized(n)} (%)", ".1%")
                for n in names
                if len(names) <= _SIDE_BY_SIDE
            ),
            *([("weeks", "Applied to")] if without else []),
            ("migrants", "Migrants represented", ",.0f"),
        ],
        total=True,
        appendix=True,
        note=note,
        how=how,
        unit=unit,
    )


def _group_names(by_site: dict[str, SiteShares]) -> list[str]:
    return list(dict.fromkeys(name for site in by_site.values() for name in site.groups))


def _sample_rows(site: SiteShares, sampled: list[Row]) -> list[dict[Any, Any]]:
    weeks, migrants, lines = site.own.site.weeks, site.migrants, []
    for position, week in enumerate(weeks):
        if not (rows := [row for row in sampled if row.period == week.name]):
            continue
        line: dict[Any, Any] = {"name": week.name, "dates": date_range(week.start, week.end)}
        line |= {("n", row.group): 0 for row in sampled}
        line |= {("n", row.group): row.count for row in rows}
        if position in migrants:
            using = [w.name for w, used in zip(weeks, site.used, strict=True) if used == position]
            line |= {("p", group): site.cells[position, group].share for group in site.groups}
            line["weeks"] = "–".join(dict.fromkeys([using[0], using[-1]]))
            line["migrants"] = migrants[position] if any(migrants.values()) else None
        lines.append(line)
    labels = dict.fromkeys([*site.groups, *(row.group for row in sampled)])
    sums = {("n", name): sum(r.count for r in sampled if r.group == name) for name in labels}
    return [*lines, {"name": "Total", **sums}]


def write_groups(
    chapter: Chapter,
    migration: Migration,
    shares: pd.DataFrame,
    split: pd.DataFrame,
    groups: pd.DataFrame,
) -> None:
    """How the groups' shares changed through the season, and their migrants by stratum."""
    records, by_site = migration.records, shares_by_site(migration, shares)
    totals = [row for row in rows_of(groups) if known(row.abundance)]
    by_site = {name: site for name, site in by_site.items() if any(r.site == name for r in totals)}
    if not by_site:
        return
    names, (first, site) = _group_names(by_site), next(iter(by_site.items()))
    early, late = (site.cells[site.sampled[end], site.groups[0]] for end in (0, -1))
    weeks = [site.own.site.weeks[site.sampled[end]].label for end in (0, -1)]
    change = phrase(
        "{fish} made up {early} of the sample{at} in {first} and {late} in {last}",
        fish=capitalized(records.name_of(site.groups[0])),
        at=at(records, first),
        early=early.share,
        late=late.share,
        first=weeks[0],
        last=weeks[1],
    )
    shown = shares[shares["site"].isin([n for n, s in by_site.items() if len(s.sampled) > 1])]
    figure = panel_refs(chapter, "split", shown)
    tables = {name: _split_rows(s, rows_of(split, name), totals) for name, s in by_site.items()}
    tabled = sum(map(len, tables.values())) > 1
    chapter.say(
        paragraph(
            phrase("{change} ({figure}).", change=change, figure=figure)
            if early is not late
            else None,
            phrase("{figure} shows each sample.", figure=figure)
            if early is late and figure
            else None,
            "Estimates by stratum are in @tbl:split." if tabled else None,
            *(
                covariance_sentence(records, row)
                for row in totals
                if row.model == chapter.settings.model
            ),
        )
    )
    for ax, rows in panels(
        chapter,
        "split",
        shown,
        "Composition of the {fish} sampled at {panels}, with 95% confidence intervals.",
        "{change}.",
        columns=1,
        height=1.5,
        fish=records.name,
        change=change,
    ):
        _draw(ax, by_site[rows["site"].iloc[0]], names)
    if not tabled:
        return
    columns: list[tuple[Any, ...]] = []
    for name in names:
        columns.append((("group", name), capitalized(name)))
        if len(names) <= _SIDE_BY_SIDE:
            columns.append((("group", name), f"SE ({name})", "se"))
    weekly = all(row.dates.unit == "week" for s in by_site.values() for row in s.own.strata)
    long = sum(map(len, tables.values())) > LONGEST_IN_TEXT
    site_table(
        chapter,
        records,
        "split",
        tables,
        "Stratified estimates of {names} at {site}.",
        [("name", "Week" if weekly else "Stratum"), ("dates", "Dates"), *columns],
        total=True,
        appendix=long or chapter.settings.model != "stratified",
        names=[records.name_of(name) for name in names],
    )


def _split_rows(site: SiteShares, split: list[Row], totals: list[Row]) -> list[dict[Any, Any]]:
    lines: dict[str, dict[Any, Any]] = {
        row.part: {"name": row.stratum, "dates": date_range(row.start, row.end)}
        for row in site.own.strata
    }
    lines |= {row.part: {"name": capitalized(row.part)} for row in site.own.outside}
    for row in split:
        lines[row.part]["group", row.group] = row.abundance
    total = {("group", r.group): r.abundance for r in totals if r.site == site.own.site.name}
    parts = sorted(lines.values(), key=lambda line: line["name"] != "Before")
    return [*(parts if len(parts) > 1 else []), {"name": "Total", **total}]


def _draw(ax: Any, site: SiteShares, names: list[str]) -> None:
    middles = [week.middle for week in site.own.site.weeks]
    for name in site.groups:
        shares = [site.cells[week, name].share for week in site.sampled]
        style, values = figures.series(names.index(name)), figures.values(shares)
        days = [middles[week] for week in site.sampled]
        bars = figures.error_bars(shares)
        ax.errorbar(days, values, bars, lw=0.7, label=capitalized(name), **style.points)
        # Lines break where a week has no sample.
        by_day = dict(zip(days, values, strict=True))
        ax.plot(middles, [by_day.get(day, math.nan) for day in middles], **style.lines)
    ax.set(ylabel="Share of sample", ylim=(-0.03, 1.03))
    figures.percent(ax.yaxis)


def write_assignment(chapter: Chapter, shares: pd.DataFrame) -> None:
    """The accuracy of assignment that was assumed for each stock."""
    if not len(shares):
        return
    accuracy = dict(zip(shares["group"], shares["accuracy"], strict=True))
    parts = [phrase("{a:.0%} for {stock}", a=a, stock=s) for s, a in accuracy.items() if a < 1]
    by_fish = chapter.read("genetics", optional=True)["probability"].notna().any()
    chapter.say(
        paragraph(
            phrase("Assignment accuracy was {parts}.", parts=parts)
            if parts
            else "Assignments were treated as free of error.",
            phrase(
                "Fish with an assignment probability below {least} were left unassigned.",
                least=chapter.settings.assignment_threshold,
            )
            if by_fish
            else None,
        )
    )
