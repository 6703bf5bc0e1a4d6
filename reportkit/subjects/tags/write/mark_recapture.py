"""Abundance from a two-sample mark-recapture study."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.results import Result
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, join, slug, species_name
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.small_samples import sample_share
from reportkit.estimators.tags.strata import SIGNIFICANCE, Labels, Matrix
from reportkit.records.tables.tags.mark_recapture import DOUBLE_TAGS
from reportkit.subjects.tags.classes import ALL, fish_of
from reportkit.subjects.tags.samples import COUNTS
from reportkit.subjects.tags.write.phrases import across_sites, paragraph


def _fish(chapter: Chapter) -> str:
    """Such as "adult coho" or "coho smolts"."""
    name, stage = species_name(chapter.settings.species), chapter.settings.life_stage.lower()
    if stage in ("smolt", "smolts", "parr", "fry"):
        return f"{name} {'smolts' if stage == 'smolt' else stage}"
    return f"{stage.removesuffix('s')} {name}"


def _class(group: str) -> str:
    return "All" if group == ALL else capitalized(group)


def write_abundance(chapter: Chapter, runs: pd.DataFrame) -> None:
    """The finding, the sample sizes and the table of estimates by class."""
    fish, totals = _fish(chapter), runs[runs["group"] == ALL]
    partial = totals[totals["only_class"] != ""]
    alike = len(partial) == len(totals) and partial["only_class"].nunique() == 1
    fish = f"{partial['only_class'].iloc[0]} {fish}" if alike else fish
    chapter.set_title(f"Mark-recapture estimate of {fish}")
    chapter.lead(
        "The abundance of {fish} {found}.",
        fish=fish,
        found=across_sites(totals["abundance"]),
    )
    if len(partial) and not alike:
        parts = [phrase("{only_class} fish at {site}", **row) for row in partial.to_dict("records")]
        chapter.lead("The study was limited to {parts}.", parts=parts)
    chapter.say(
        "Of {marks:,.0f} fish marked, {recaptures:,.0f} {were} recovered among {examined:,.0f} "
        "examined (@tbl:abundance).",
        were="was" if totals["recaptures"].sum() == 1 else "were",
        **totals[COUNTS].sum(),
    )
    if assigned := runs["unclassified"].sum():
        chapter.say(
            "Fish of undetermined class ({assigned:,.0f} of those handled) were allocated in "
            "proportion to the classified fish of the same sample.",
            assigned=assigned,
        )
    several = runs["site"].duplicated(keep=False)
    methods = (
        runs["unadjusted"]
        .map(lambda each: each.method)
        .mask(several & (runs["group"] == ALL), "Sum")
    )
    chapter.table(
        "abundance",
        runs.assign(
            group=runs["only_class"].where(runs["only_class"] != "", runs["group"]).map(_class),
            method=methods.map(capitalized),
        ),
        "Mark-recapture estimates of {fish}.",
        [
            *("site", ("group", "Class"), ("marks", "Marked", ",.0f")),
            *(("examined", "Examined", ",.0f"), ("recaptures", "Recaptured", ",.0f"), "method"),
            *(
                "abundance",
                ("abundance", "SE", "se"),
                ("abundance", "95% CI", "ci"),
                ("abundance", "CV", "cv"),
            ),
        ],
        total=[at for at, summed in enumerate(several & (runs["group"] == ALL)) if summed],
        fish=fish,
    )


def _p(test: Estimate) -> str:
    if test.value is None:
        return "not tested"
    return "< 0.001" if test.value < 0.001 else f"{test.value:.3f}"


def _with_p(test: Estimate) -> str:
    return f"P {_p(test)}" if (test.value or 0) < 0.001 else f"P = {_p(test)}"


def write_class_tests(chapter: Chapter, between: pd.DataFrame) -> None:
    """Whether the classes were equally likely to be marked and to be recovered."""
    tests = {
        "equal_recovery": "The recovery rate of marks",
        "equal_marking": "The marked proportion",
    }
    said = []
    for column, subject in tests.items():
        parts = [
            phrase(
                "{verb} among classes at {site} ({p})"
                if len(between) > 1
                else "{verb} among classes ({p})",
                verb="differed" if test.value < SIGNIFICANCE else "did not differ significantly",
                site=site,
                p=_with_p(test),
            )
            for site, test in zip(between["site"], between[column], strict=True)
            if test.value is not None
        ]
        if parts:
            said.append(phrase("{subject} {parts}.", subject=subject, parts=parts))
    chapter.say(paragraph(said))


def write_pooling(
    chapter: Chapter, classes: pd.DataFrame, tested: pd.DataFrame, stratified: pd.DataFrame
) -> None:
    """The tests of pooling, the pooled and stratified estimates side by side, and the matrices."""
    if tested.empty:
        return
    rows = (
        tested.join(classes["unadjusted"])
        .join(stratified[["pooled", "darroch"]])
        .to_dict("records")
    )
    outcomes: dict[str, list[str]] = {}
    for row in rows:
        outcomes.setdefault(_outcome(row), []).append(fish_of(row, classes))
    sentences = [
        phrase(outcome, which=phrase(" for {fish}", fish=fish) if len(outcomes) > 1 else "")
        for outcome, fish in outcomes.items()
    ]
    chapter.say("{outcomes} (@tbl:pooling).", outcomes=paragraph(sentences, ". "))
    columns: list[Any] = [
        *(
            "site",
            ("class", "Class"),
            ("recovery_p", "P, equal recovery"),
            ("marking_p", "P, equal marking"),
        ),
        *(("chapman", "Chapman"), ("chapman", "SE of Chapman", "se")),
    ]
    if len(stratified):
        columns += [
            ("darroch", "Darroch"),
            ("darroch", "SE of Darroch", "se"),
            ("strata", "Strata fitted"),
        ]
    for row in rows:
        row |= {
            "class": _class(row["group"]),
            "recovery_p": _p(row["equal_recovery"]),
            "marking_p": _p(row["equal_marking"]),
        }
        fitted = isinstance(row["pooled"], Matrix)
        row["strata"] = "{} × {}".format(*row["pooled"].recaptures.shape) if fitted else None
    caption = "Tests of pooling across strata, and estimates before any adjustment for tag loss."
    chapter.table("pooling", rows, caption, columns)
    _write_matrices(chapter, classes, rows)
    _plot_marked_share(chapter, classes, rows)


def _outcome(row: dict[Any, Any]) -> str:
    stratified = row["unadjusted"].method == "Darroch"
    if row["equal_recovery"].value is None and row["equal_marking"].value is None:
        return "Pooling could not be tested{which}"
    if row["unsafe"] and stratified:
        return "The tests rejected pooling{which}, so the stratified estimate was adopted"
    if row["unsafe"]:
        single = isinstance(row["pooled"], Matrix) and len(row["pooled"].marks) < 2
        if single or row["darroch"].value is None:
            return "The tests rejected pooling{which}, but the data allowed no stratified estimate"
        return "The tests rejected pooling{which}, but the pooled estimate was retained"
    if stratified:
        return "The tests did not reject pooling{which}, but the stratified estimate was adopted"
    return "The tests did not reject pooling{which}, so the pooled estimate was adopted"


def _joined(labels: Labels) -> list[str]:
    return ["+".join(names) for names in labels if len(names) > 1]


def _write_matrices(chapter: Chapter, classes: pd.DataFrame, rows: list[dict[Any, Any]]) -> None:
    tables = []
    for row in rows:
        matrix, pooled, note = row["matrix"], row["pooled"], ""
        if isinstance(pooled, Matrix):
            sides = {"release": _joined(pooled.releases), "recovery": _joined(pooled.recoveries)}
            parts = [f"{side} strata {join(sets)}" for side, sets in sides.items() if sets]
            note = f"The stratified estimate pooled {', and '.join(parts)}." if parts else ""
        lines = [
            {"name": name or "All", **dict(enumerate(cells)), "marks": marks}
            for (name,), cells, marks in zip(
                matrix.releases, matrix.recaptures, matrix.marks, strict=True
            )
        ]
        lines.append({"name": "Unmarked", **dict(enumerate(matrix.unmarked))})
        across = [(at, name or "All", ",.0f") for at, (name,) in enumerate(matrix.recoveries)]
        tables.append(
            chapter.table(
                f"matrix-{slug(row['site'])}-{slug(row['group'])}",
                lines,
                "Recaptures of {fish} by release stratum (rows) and recovery stratum (columns).",
                [("name", "Release"), *across, ("marks", "Marked", ",.0f")],
                note="{text}" if note else "",
                text=note,
                fish=fish_of(row, classes),
                appendix=True,
            )
        )
    chapter.say("Recaptures by stratum are given in {tables}.", tables=tables)


def _plot_marked_share(chapter: Chapter, classes: pd.DataFrame, rows: list[dict[Any, Any]]) -> None:
    drawn = [
        (capitalized(fish_of(row, classes)), row["matrix"])
        for row in rows
        if len(row["matrix"].recoveries) > 1
    ]
    table = pd.DataFrame(drawn, columns=["fish", "matrix"])
    if table.empty:
        return
    chapter.say(
        "The marked proportion in each recovery stratum is shown in {figures}.",
        figures=panel_refs(chapter, "marked", table, "fish"),
    )
    for ax, panel in panels(
        chapter,
        "marked",
        table,
        "Marked proportion of the {name} examined in each recovery stratum. Bars are 95% "
        "confidence intervals.",
        "The marked proportion by recovery stratum, beside that of all strata pooled.",
        by="fish",
        name=_fish(chapter),
    ):
        matrix = panel["matrix"].iloc[0]
        found, names = matrix.recaptures.sum(axis=0), [name for (name,) in matrix.recoveries]
        shares = list(map(sample_share, found, matrix.examined))
        ax.errorbar(
            range(len(names)),
            figures.values(shares),
            figures.error_bars(shares),
            label="Stratum",
            **figures.SERIES[0].points,
        )
        ax.axhline(
            found.sum() / matrix.examined.sum(), color=figures.GREY, linestyle=":", label="Pooled"
        )
        crowded = len(names) * (max(map(len, names)) + 1) > 36
        ax.set_xticks(range(len(names)), names, rotation=90 if crowded else 0)
        ax.set(xlabel="Recovery stratum", ylabel="Marked", ylim=(0, None))
        figures.percent(ax.yaxis)


def write_tag_loss(chapter: Chapter, samples: pd.DataFrame, runs: pd.DataFrame) -> None:
    """What the double tags showed, and the retention for which the estimates were adjusted."""
    both, *lone = samples[samples["left_out"] == ""][DOUBLE_TAGS].sum()
    estimated = [
        each for each in runs["retention"][runs["group"] == ALL] if isinstance(each, Result)
    ]
    said = []
    if both + sum(lone):
        said.append(
            phrase(
                "Of {seen:,.0f} double-tagged fish recovered, {lone:,.0f} had lost one tag.",
                seen=both + sum(lone),
                lone=sum(lone),
            )
        )
    if estimated:
        said.append(
            phrase(
                "The proportion of marked fish that kept a tag {found}.",
                found=across_sites(estimated),
            )
        )
    elif retention := chapter.settings.tag_retention:
        said.append(
            phrase(
                "Estimates were adjusted for an assumed tag retention of {retention:.1%}.",
                retention=retention,
            )
        )
    elif chapter.settings.secondary_mark:
        said.append(
            phrase(
                "A secondary mark identified fish that had lost their tags, so no adjustment "
                "was needed."
            )
        )
    else:
        said.append(phrase("No adjustment was made for lost marks."))
    chapter.say(paragraph(said))
