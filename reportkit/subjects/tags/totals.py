"""A mark-recapture study's total at each site, and the cautions on it."""

import math
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import join, species_name
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.evidence import with_unobserved
from reportkit.estimators.formula import Step
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.tags.limits import number_of, skewed_product, skewed_total
from reportkit.estimators.tags.strata import SIGNIFICANCE
from reportkit.estimators.tags.tag_loss import ADJUSTED, ADJUSTED_VARIANCE
from reportkit.subjects.tags.cautions import with_few_recaptures, with_wide_interval
from reportkit.subjects.tags.classes import ALL, fish_of
from reportkit.subjects.tags.samples import COUNTS

# A weak class that supplies this much of a total is a caution on the total.
LARGE_SHARE = 0.1


def site_totals(classes: pd.DataFrame) -> pd.DataFrame:
    """The table of classes, with a row for the total of each site that has several.

    A class with no estimate adds the fish handled. The classes share any error in tag retention.
    """
    lines = []
    for site, rows in classes.groupby("site", sort=False):
        lines += rows.to_dict("records")
        if len(rows) > 1:
            parts = [_or_handled(row, classes) for row in rows.to_dict("records")]
            line = {
                "site": site,
                "group": ALL,
                **rows[COUNTS].sum(),
                "unclassified": 0,
                "relative_variance": 0,
                "only_class": "",
            }
            line |= {"unadjusted": skewed_total(parts), "row_id": sorted(set(rows["row_id"].sum()))}
            lines.append(line | {"retention": _mean_retention(list(rows["retention"]), parts)})
    columns = [
        "site",
        "group",
        *COUNTS,
        "unadjusted",
        "retention",
        "unclassified",
        "relative_variance",
        "only_class",
        "row_id",
    ]
    return pd.DataFrame(lines)[columns]


def _or_handled(row: dict[Any, Any], classes: pd.DataFrame) -> Estimate:
    if row["unadjusted"].value is not None or row["recaptures"]:
        return row["unadjusted"]
    handled = row["marks"] + row["examined"]
    step = Step.procedure("The fish handled, since the class has no estimate.", handled)
    return Estimate(handled, 0, method="count", steps=(step,)).with_caution(
        f"The total includes only the {fish_of(row, classes)} that were handled, because "
        f"{row['unadjusted'].reason}."
    )


def _mean_retention(retentions: list[Any], parts: list[Estimate]) -> Any:
    weights = [number_of(part) for part in parts]
    if not isinstance(retentions[0], Estimate) or not any(weights):
        return retentions[0]
    value, se = np.average([(each.value, each.se) for each in retentions], 0, weights)
    step = Step.procedure("The classes' retention, weighted by their abundance.", value)
    return Estimate(
        value, se**2, method="mean", bounds=PROPORTION, steps=(step,), inputs=tuple(retentions)
    )


def record_abundance(chapter: Chapter, runs: pd.DataFrame, between: pd.DataFrame) -> None:
    """Record each class's estimate and each site's total, with the cautions that they need."""
    settings, estimates = chapter.settings, []
    estimated = runs[runs["retention"].map(lambda each: isinstance(each, Estimate))].copy()
    chapter.record_columns(estimated, "retention", quantity="tag_retention", unit="proportion")
    runs["retention"] = estimated["retention"].reindex(runs.index)
    differ = {
        row.site
        for row in between.itertuples()
        if all(
            p.value is not None and p.value < SIGNIFICANCE
            for p in (row.equal_recovery, row.equal_marking)
        )
    }
    for row in runs.to_dict("records"):
        estimate = _with_allocation(
            row["abundance"],
            row["relative_variance"],
            row["unclassified"],
            row["marks"] + row["examined"] - row["recaptures"],
        )
        if settings.limits == "normal":
            estimate = estimate.replace(limits=None)
        at = f" at {row['site']}" if runs["site"].nunique() > 1 else ""
        if row["group"] == ALL:
            estimate = with_few_recaptures(estimate, row["recaptures"], at.strip())
            estimate = estimate.with_caution(_weak_classes(runs[runs["site"] == row["site"]], at))
            if not estimate.cautions:
                estimate = with_wide_interval(estimate, f"the estimate{at}")
            if row["site"] in differ and not settings.by_class:
                estimate = estimate.with_caution(
                    f"Capture probability{at} differed among classes in both samples, so the "
                    "estimate that pools them may be biased."
                )
        else:
            estimate = with_few_recaptures(
                estimate, row["recaptures"], f"among {fish_of(row, runs)}"
            )
        estimates.append(estimate)
    runs["abundance"] = pd.Series(estimates, runs.index, dtype=object)
    label = f"{species_name(settings.species, capital=True)} {settings.life_stage} abundance"
    if settings.quantity == "escapement":
        label = f"{species_name(settings.species, capital=True)} escapement"
    labels = (
        runs["only_class"]
        .where(runs["only_class"] != "", runs["group"])
        .map(lambda group: label if group == ALL else f"{label}, {group}")
    )
    chapter.record_columns(
        runs, "abundance", quantity=settings.quantity, label=labels, headline=runs["group"] == ALL
    )


def _with_allocation(
    estimate: Estimate, relative_variance: float, assigned: float, handled: float
) -> Estimate:
    if not relative_variance or estimate.value is None:
        return estimate
    factor = Estimate(1, relative_variance, name="allocation of fish of unknown class")
    widened = skewed_product(estimate, factor, (ADJUSTED, ADJUSTED_VARIANCE))
    step = Step.procedure(
        "The error of allocating fish of unknown class was added.",
        estimate.value,
        CV=math.sqrt(relative_variance),
    )
    widened = widened.replace(steps=(step,), inputs=(estimate,))
    return with_unobserved(
        widened, {"based on fish whose class was not determined": assigned / handled}
    )


def _weak_classes(rows: pd.DataFrame, at: str) -> str:
    classes = rows[rows["group"] != ALL]
    fish = classes["abundance"].map(number_of)
    weak = (classes["recaptures"] < FEW_RECAPTURES) & (fish > 0)
    # With no recaptures, the estimate says nothing of how large the class was.
    matters = (
        fish[weak].sum() >= LARGE_SHARE * fish.sum() or (classes["recaptures"][weak] == 0).any()
    )
    if not (weak.any() and matters) or classes["recaptures"].sum() < FEW_RECAPTURES:
        return ""
    return (
        f"Fewer than seven marks were recovered among {join(classes['group'][weak], 'or')} "
        f"fish{at}, "
        f"{fish[weak].sum() / fish.sum():.0%} of the estimate, so it may be biased."
    )
