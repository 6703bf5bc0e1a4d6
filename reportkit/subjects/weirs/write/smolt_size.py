"""The length of smolts at weirs, and its relation to production."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, species_name
from reportkit.subjects.common import plots
from reportkit.subjects.common.smolt_lengths import length_columns, printed_p
from reportkit.subjects.weirs.write.words import (
    at,
    kept,
    words_for,
)


def write_smolt_lengths(chapter: Chapter, sites: pd.DataFrame, lengths: pd.DataFrame) -> None:
    """Each weir's mean length, and the tables by season and by week."""
    if lengths.empty:
        return
    words, lines = words_for(chapter, sites), lengths.to_dict("records")
    means = [
        at(phrase("{mean_length} mm", **line), line["site"], len(sites) > 1)
        for line in lines
        if line["mean_length"].value
    ]
    template = "Mean fork length was {means} (@tbl:lengths; by week in @tbl:weekly)."
    chapter.say(
        template if means else "Fork lengths are in @tbl:lengths and @tbl:weekly.", means=means
    )
    chapter.table(
        "lengths",
        lines,
        "Fork length (mm) of {species} smolts, {years}.",
        kept([("site", "Site"), *length_columns(lines)], lines),
        **words,
    )
    weeks = [
        week | {"site": line["site"]} for line in lines for week in line["weeks"].to_dict("records")
    ]
    columns = [
        ("site", "Site"),
        ("start", "From", "day"),
        ("end", "To", "day"),
        ("sampled", "Measured"),
        ("mean", "Mean", ".1f"),
        ("sd", "SD", ".1f"),
        ("min", "Minimum"),
        ("max", "Maximum"),
    ]
    chapter.table(
        "weekly",
        weeks,
        "Weekly fork length (mm) of {species} smolts, {years}.",
        kept(columns, weeks),
        appendix=True,
        **words,
    )


def write_ancova(chapter: Chapter, years: pd.DataFrame, results: dict[str, Any]) -> None:
    """How mean length changed with production, with the tests and the figure."""
    if not results:
        return
    words = {
        "species": species_name(chapter.settings.species),
        "points": len(years),
        "slope": results["slope"],
    }
    template = (
        "Mean length changed by {slope} mm (95% CI {slope:ci}) for each percentage point of a "
        "creek's maximum production (@tbl:ancova; @fig:ancova)."
    )
    if results["pairs"]:
        template += " @tbl:pairs compares the creeks at equal production."
    chapter.say(template, **words)
    tests = [
        line | {"term": capitalized(line["term"]), "p": printed_p(line["p"])}
        for line in results["tests"]
    ]
    columns = [("term", "Term"), ("freedom", "Degrees of freedom"), ("F", "F"), ("p", "P", ".3f")]
    chapter.table(
        "ancova",
        tests,
        "Analysis of covariance of mean {species} smolt length, from {points} creek-years.",
        columns,
        **words,
    )
    caption = (
        "Mean length of {species} smolts against production. Each point is a year, and the "
        "lines have a common slope."
    )
    with chapter.figure(
        "ancova",
        caption,
        "Scatter plot of {points} creek-years, with a slope of {slope} mm per point.",
        **words,
    ) as ax:
        plots.parallel_lines(ax, years, results["fit"])
    if results["pairs"]:
        pairs = [line | {"p": printed_p(line["p"])} for line in results["pairs"]]
        columns = [
            ("creeks", "Creeks"),
            ("gap", "Difference"),
            ("gap", "95% CI", "ci"),
            ("p", "P", ".3f"),
        ]
        caption = (
            "Differences in mean {species} smolt length (mm) between creeks, at equal production."
        )
        chapter.table(
            "pairs",
            pairs,
            caption,
            columns,
            note="P values are Bonferroni-adjusted; the intervals are not.",
            **words,
        )
