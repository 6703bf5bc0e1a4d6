"""A brood table's findings, tables and figures."""

from __future__ import annotations

from statistics import fmean
from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.citing import cited_first
from reportkit.chapter.sentences import Phrase, Reference, phrase
from reportkit.chapter.wording import capitalized, slug
from reportkit.subjects.forecasts.tables import Row, rows_of
from reportkit.subjects.forecasts.wording import FISH, compared, run_name, sentences, spans

_RATES = {
    "recruits_per_spawner": ("recruits per spawner", ".2f", "produced {rate} recruits per spawner"),
    "smolts_per_female": ("smolts per female", ",.1f", "produced {rate} smolts per female"),
    "smolts_per_spawner": ("smolts per spawner", ",.1f", "produced {rate} smolts per spawner"),
    "smolt_to_adult_return": (
        "smolt-to-adult return",
        ".2%",
        "had a smolt-to-adult return of {rate}",
    ),
}


def _known(rows: list[Row], column: str) -> list[Row]:
    return [row for row in rows if row[column].value is not None]


@cited_first
def write_broods(
    chapter: Chapter, broods: pd.DataFrame, adults: pd.DataFrame, smolts: pd.DataFrame
) -> None:
    """Each site's newest complete brood against the earlier ones, its brood tables and a figure."""
    name = run_name(chapter.settings)
    if broods.empty:
        chapter.lead("No spawners of {name} were recorded.", name=name)
    for site, of_site in broods.groupby("site", sort=False):
        rows = rows_of(of_site)
        rates = [column for column in _RATES if _known(rows, column)]
        if "smolts_per_female" in rates and "smolts_per_spawner" in rates:
            rates.remove("smolts_per_spawner")
        findings = [_finding(rows, column, name, at == 0) for at, column in enumerate(rates)]
        none = phrase(
            "No brood of {name} at {site} had both its spawners and all its ages counted.",
            name=name,
            site=site,
        )
        chapter.lead(sentences(*findings) or none)
        parts = []
        for stage, at_age in (("recruits", adults), ("smolts", smolts)):
            if len(own := at_age[at_age["site"] == site]):
                parts += _write_stage(chapter, rows, rows_of(own), stage, rates)
        if not rows[0]["with_harvest"] and _known(rows, "recruits"):
            parts.append(phrase("Recruits at {site} exclude any harvest.", site=site))
        if drawn := [column for column in rates if len(_known(rows, column)) > 2]:
            figure = _plot(chapter, rows, drawn)
            parts.append(phrase("{figure} compares the broods.", figure=figure))
        chapter.say(sentences(*parts))


def _finding(rows: list[Row], column: str, name: str, first: bool) -> Phrase:
    *earlier, row = _known(rows, column)
    rate, (_, spec, words) = row[column], _RATES[column]
    against: Any = ""
    if len(earlier) > 1 and (mean := fmean(each[column].value for each in earlier)):
        against = phrase(
            ", {change} the mean of {count} earlier broods ({mean:" + spec + "})",
            change=compared(rate.value, mean),
            count=len(earlier),
            mean=mean,
        )
    return phrase(
        "The {brood} brood{of} " + words + "{against}.",
        brood=row["brood_year"],
        of=f" of {name} at {row['site']}" if first else "",
        rate=phrase("{rate} (95% CI {rate:ci})", rate=rate) if rate.se else rate,
        against=against,
    )


def _write_stage(
    chapter: Chapter, broods: list[Row], at_age: list[Row], stage: str, rates: list[str]
) -> list[Phrase]:
    site, ages = broods[0]["site"], sorted({row["age"] for row in at_age})
    cells = {(row["brood_year"], row["age"]): row["fish"].value for row in at_age}
    own = [c for c in rates if (c == "recruits_per_spawner") == (stage == "recruits")]
    parents = "females" if "smolts_per_female" in own else "spawners"
    lines, partial = [], []
    for row in broods:
        brood = row["brood_year"]
        fish = {age: cells.get((brood, age)) for age in ages}
        line: dict[Any, Any] = {"brood": brood, **fish}
        line |= {
            key: None if row[key].value is None else row[key] for key in (parents, stage, *own)
        }
        if line[stage] is None and any(each is not None for each in fish.values()):
            line[stage] = "incomplete"
            partial.append(brood)
        if any(line[key] is not None for key in (parents, stage)):
            lines.append(line)
    table = chapter.table(
        f"{stage}-{slug(site)}",
        lines,
        "{what} of {name} at {site} by brood and total age.",
        [
            "brood",
            (parents, capitalized(parents), FISH),
            *((age, f"Age {age}", FISH) for age in ages if ages[1:]),
            (stage, capitalized(stage), FISH),
            *((column, capitalized(_RATES[column][0]), _RATES[column][1]) for column in own),
        ],
        what=capitalized(stage),
        name=run_name(chapter.settings),
        site=site,
    )
    complete = [row["brood_year"] for row in _known(broods, stage)]
    about = {"what": capitalized(stage), "site": site, "table": table}
    if not complete:
        return [phrase("{what} at {site} were incomplete for every brood ({table}).", **about)]
    words = "{what} at {site} were complete for {complete}{rest} ({table})."
    rest = f", and incomplete for {spans(partial)}" if partial else ""
    listed = f"the {spans(complete)} {'broods' if complete[1:] else 'brood'}"
    return [phrase(words, complete=listed, rest=rest, **about)]


def _plot(chapter: Chapter, rows: list[Row], columns: list[str]) -> Reference:
    site, labels = rows[0]["site"], [_RATES[column][0] for column in columns]
    bars = any(row[column].se for row in rows for column in columns)
    with chapter.figure(
        f"broods-{slug(site)}",
        "{what} of complete broods of {name} at {site}{bars}. A dotted line marks the mean.",
        alt="{what} by brood year at {site}.",
        rows=len(columns),
        height=1 + 1.5 * len(columns),
        sharex=True,
        what=[capitalized(labels[0]), *labels[1:]],
        name=run_name(chapter.settings),
        site=site,
        bars=", with 95% confidence intervals" if bars else "",
    ) as drawn:
        axes = list(drawn) if columns[1:] else [drawn]
        for ax, column, label in zip(axes, columns, labels, strict=True):
            known = _known(rows, column)
            rates, years = [row[column] for row in known], [row["brood_year"] for row in known]
            values, style = figures.values(rates), figures.series(0).points
            ax.errorbar(years, values, figures.error_bars(rates), **style)
            ax.axhline(values.mean(), color=figures.GRAY, linestyle=":", linewidth=0.8)
            ax.set(ylabel=capitalized(label), ylim=(0, None))
            if column == "smolt_to_adult_return":
                figures.percent(ax.yaxis)
        axes[-1].set_xlabel("Brood year")
        figures.whole_numbers(axes[-1].xaxis)
    return chapter.ref("fig", f"broods-{slug(site)}")
