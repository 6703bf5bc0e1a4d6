"""The length of smolts at weirs, and how it varies with production."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.ancova import Ancova, ancova
from reportkit.estimators.regression import CannotFitError
from reportkit.subjects.common import smolt_lengths

TERMS = {"covariate": "production", "group": "creek", "interaction": "production by creek"}
_LENGTHS = ["site", "measured", "mean_length", "length_sd", "min_length", "max_length", "weeks"]


def record_smolt_lengths(chapter: Chapter, sites: pd.DataFrame) -> pd.DataFrame:
    """Record each weir's mean length, with weeks weighted by their catch, and give the table."""
    summaries, lines = chapter.read("weekly_lengths", optional=True), []
    for weir in sites.itertuples():
        given = summaries[summaries["site"] == weir.site]
        if len(given):
            rows, weeks = given, smolt_lengths.weeks_as_given(given)
        elif weir.fish["fork_length_mm"].notna().any():
            rows, weeks = weir.fish, smolt_lengths.weeks_of_fish(weir.fish)
        else:
            continue
        if line := smolt_lengths.record_season_length(chapter, weeks, rows, site=weir.site):
            lines.append({"site": weir.site, **line, "weeks": weeks.dropna(subset="mean")})
    return pd.DataFrame(lines, columns=_LENGTHS)


def lengths_by_year(chapter: Chapter, sites: pd.DataFrame, lengths: pd.DataFrame) -> pd.DataFrame:
    """Mean length and production in each creek and year of `length_history`, and in this one."""
    history = chapter.read("length_history", site=list(sites["site"]), optional=True)
    history = history[history["year"] < chapter.year]
    now = lengths[lengths["site"].isin(history["site"])].merge(
        sites[["site", "abundance"]], on="site"
    )
    lines = [
        {
            "site": row.site,
            "year": chapter.year,
            "mean_mm": row.mean_length.value,
            "smolts": row.abundance.value,
            "inputs": (row.mean_length, row.abundance),
        }
        for row in now.itertuples()
    ]
    columns = ["site", "year", "mean_mm", "smolts", "row_id", "inputs"]
    years = pd.DataFrame([*history.to_dict("records"), *lines], columns=columns)
    return years.dropna(subset=["mean_mm", "smolts"]).astype({"mean_mm": float, "smolts": float})


def length_ancova(
    chapter: Chapter, length: pd.Series, production: pd.Series, creek: pd.Series
) -> Ancova | None:
    """The analysis of covariance; None, and a warning, if the years are too few for it."""
    try:
        return ancova(length, production.fillna(0), list(creek)) if len(length) else None
    except CannotFitError as reason:
        chapter.warn(f"Length is not related to production, because {reason}.")
        return None


def record_ancova(chapter: Chapter, fit: Ancova | None, years: pd.DataFrame) -> dict[str, Any]:
    """Record the slope, the tests and the differences between creeks, and give them by name."""
    if fit is None:
        return {}
    inputs = tuple(each for pair in years["inputs"].dropna() for each in pair)
    tests, pairs = [], []
    for term, test in fit.tests.items():
        about: dict[str, Any] = {"group": TERMS[term], "unit": "", "rows": years}
        f = chapter.record(test.f.replace(inputs=inputs), "ancova_f", format=".2f", **about)
        p = chapter.record(test.p_value, "ancova_p", **about)
        freedom = "{}, {}".format(*test.degrees_of_freedom)
        tests.append({"term": TERMS[term], "freedom": freedom, "F": f, "p": p})
    for pair in fit.differences:
        about = {"group": f"{pair.first} less {pair.second}", "rows": years}
        gap = chapter.record(pair.estimate, "length_difference", unit="mm", **about)
        p = chapter.record(pair.p_value, "ancova_p", unit="", **about)
        pairs.append({"creeks": f"{pair.first} − {pair.second}", "gap": gap, "p": p})
    slope = chapter.record(fit.slope, "length_slope", unit="mm per point", format=".3f", rows=years)
    return {"fit": fit, "slope": slope, "tests": tests, "pairs": pairs}
