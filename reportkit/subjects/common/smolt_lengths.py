"""The season's length of migrants, from single fish or from weekly summaries."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import species_name
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.season_length import season_length
from reportkit.estimators.weeks import statistical_week

_COLUMNS = ["start", "end", "mean", "sd", "min", "max", "sampled", "caught"]
_LABELS = {
    "mean_length": "mean fork length",
    "length_sd": "SD of fork length",
    "min_length": "shortest fork length",
    "max_length": "longest fork length",
}


def summary_of(rows: pd.DataFrame, column: str) -> dict[str, float]:
    """Mean, SD, range and number of the fish measured. A row may stand for several fish."""
    repeated = np.repeat(rows[column].to_numpy(), rows["count"].to_numpy(dtype=int))
    lengths = pd.Series(repeated, dtype=float).dropna()
    return {
        "mean": lengths.mean(),
        "sd": lengths.std(),
        "min": lengths.min(),
        "max": lengths.max(),
        "sampled": len(lengths),
    }


def weeks_of_fish(smolts: pd.DataFrame) -> pd.DataFrame:
    """Lengths by statistical week. Fish without a date make one sample between them."""
    weeks = smolts["date"].map(
        {day: statistical_week(day) for day in smolts["date"].dropna().unique()}
    )
    summaries = [
        {
            "start": getattr(week, "start", None),
            "end": getattr(week, "end", None),
            "caught": rows["count"].sum(),
            **summary_of(rows, "fork_length_mm"),
        }
        for week, rows in smolts.groupby(weeks, dropna=False, sort=False)
    ]
    return pd.DataFrame(summaries, columns=_COLUMNS)


def weeks_as_given(summaries: pd.DataFrame) -> pd.DataFrame:
    weeks = summaries.rename(columns=lambda name: name.removesuffix("_mm"))
    from_rate = weeks["sampled"] / weeks["sample_rate"].where(weeks["sample_rate"] > 0)
    return weeks.assign(caught=weeks["caught"].fillna(from_rate))[_COLUMNS]


def record_season_length(
    chapter: Chapter, weeks: pd.DataFrame, rows: pd.DataFrame, **about: Any
) -> dict[str, Any]:
    """A line of a table of lengths; empty if no fish was measured."""
    weeks = weeks[weeks["mean"].notna()]
    if weeks.empty:
        return {}
    if weeks["caught"].isna().any():
        mean = sd = Estimate.not_estimable(
            "the weekly catches that weight the samples are not given"
        )
    else:
        deviations = weeks["sd"].mask(weeks["sampled"] == 1, 0)
        mean, sd = season_length(
            list(weeks["mean"]), list(deviations), list(weeks["sampled"]), list(weeks["caught"])
        )
    measured = weeks["sampled"].sum(skipna=False)
    if measured == 1:
        sd = Estimate.not_estimable("only one fish was measured")
    about["rows"] = rows
    sizes = {
        "mean_length": mean,
        "length_sd": sd,
        "min_length": Estimate(weeks["min"].min(), reason="no range is given"),
        "max_length": Estimate(weeks["max"].max(), reason="no range is given"),
    }
    fish = species_name(about.get("species", chapter.settings.species), capital=True)
    line = {
        name: chapter.record(each, name, unit="mm", label=f"{fish} {_LABELS[name]}", **about)
        for name, each in sizes.items()
    }
    measured = Estimate(measured, reason="the size of a weekly sample is not given")
    return {**line, "measured": chapter.record(measured, "measured", **about)}


def length_columns(lines: Iterable[dict[str, Any]]) -> list[tuple[str, ...]]:
    """Columns for those lines, without the mean and SD if no line has them."""
    averages = [("mean_length", "Mean"), ("mean_length", "95% CI", "ci"), ("length_sd", "SD")]
    return [
        ("measured", "Measured"),
        *(averages if any(line["mean_length"].value for line in lines) else ()),
        ("min_length", "Shortest", ".0f"),
        ("max_length", "Longest", ".0f"),
    ]


def printed_p(p_value: Estimate) -> Estimate | str:
    """A probability for a table, where three places would print a small one as zero."""
    return "< 0.001" if p_value.value is not None and p_value.value < 0.001 else p_value
