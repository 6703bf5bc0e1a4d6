"""The escapement from live counts: what could make it wrong, and how the methods compare."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import join
from reportkit.estimators.estimate import Estimate, Minimum
from reportkit.estimators.formula import Step
from reportkit.estimators.spawners.area_under_curve import OPEN_END, open_ends, z_test
from reportkit.estimators.spawners.arrival_death import UNKNOWN_RESIDENCE_ERROR
from reportkit.subjects.spawners.carcass_samples import ADULTS
from reportkit.subjects.spawners.coverage import with_extent
from reportkit.subjects.spawners.live import Stream, carcass_escapement
from reportkit.subjects.spawners.populations import reach_name, table_of
from reportkit.subjects.spawners.principal import LongGap, MissedRun, adopted, record_principal

METHODS = {"auc": "area under the curve", "arrival_death": "arrival and death model"}
TAGGING = "carcass tagging"
# A count at the end of a reach's series that is under this share of the stream's peak is harmless.
NEGLIGIBLE = 0.01
# One method this many times another is a caution; and the smaller ratio is, if it is significant.
FAR_APART, APART = 1.5, 1.25
_MOST_REACHES_NAMED = 3


def survey_cautions(stream: Stream, residence: Estimate) -> list[str]:
    """Open ends in any reach, and the longest gap in the run if it is over a residence time."""
    days, present = np.array(stream.counts.days), np.array(stream.counts.present)
    negligible = NEGLIGIBLE * present.max() * (stream.efficiency.value or 1)
    during = days[present > OPEN_END * present.max()]
    ends, gaps = [], []
    for reach, rows in stream.reaches.items():
        where = f" in {reach_name(reach)}" if len(stream.reaches) > 1 else ""
        if clauses := open_ends(rows["live"].tolist(), negligible):
            ends.append(join(clauses) + where)
        surveys = list(zip(rows["day"], rows["date"], strict=True))
        gaps += [
            (late - early, start, end, where)
            for (early, start), (late, end) in pairwise(surveys)
            if len(during) and late >= during[0] and early <= during[-1]
        ]
    cautions: list[str] = []
    if len(days) == 1:
        cautions.append(Minimum("There was only one count, so the estimate is a minimum."))
    elif ends:
        told = "; ".join(ends)
        if len(ends) > _MOST_REACHES_NAMED:
            told = f"fish were present on the first or last survey of {len(ends)} reaches"
        words = f"Surveys missed part of the run, so the estimate may be low: {told}."
        cautions.append(MissedRun(words))
    if gaps and residence.value and max(gaps)[0] > residence.value:
        gap, start, end, where = max(gaps)
        everywhere = sum(each[1:3] == (start, end) for each in gaps) == len(stream.reaches)
        words = (
            f"The {gap:g} days between the surveys of {printing.date(start, 'day')} and "
            f"{printing.date(end, 'day')}{'' if everywhere else where} exceeded the residence time "
            f"of {printing.number(residence.value)} days, so fish could have come and gone unseen."
        )
        cautions.append(LongGap(words))
    return cautions


def check_surveys(streams: pd.DataFrame, column: str) -> pd.Series:
    """A column of estimates, held to the peak count and with the cautions that the surveys need."""
    checked = []
    for row in streams.itertuples():
        estimate, days, peak = getattr(row, column), row.residence_time, row.peak_count.value
        if estimate.value is not None:
            estimate = estimate.replace(bounds=(peak, None))
            estimate = estimate.with_caution(*survey_cautions(row.stream, days))
            estimate = estimate.flagged(*(days.flags if row.source != "stated" else ()))
            if estimate.value < peak:
                estimate = _raised_to(estimate, peak)
        checked.append(estimate)
    return pd.Series(checked, streams.index, dtype=object)


def _raised_to(estimate: Estimate, peak: float) -> Estimate:
    """There were at least as many fish as were counted on one day."""
    step = Step.procedure("The estimate was below the peak count, which is used instead.", peak)
    limits = None if estimate.high is None else (peak, max(estimate.high, peak))
    raised = estimate.replace(value=peak, limits=limits, steps=(*estimate.steps, step))
    if peak - (estimate.value or 0) < 1:
        return raised
    return raised.with_caution(
        Minimum(
            f"The counts and residence time gave fewer than the {peak:,.0f} fish seen on one day, "
            "so that count is reported, as a minimum."
        )
    )


def _unobserved(row: Any, method: str) -> dict[str, float]:
    """The shares of fish-days outside the surveys, and in the days of a gap that no survey saw."""
    stay, outside, missed, whole = row.residence_time.value, 0.0, 0.0, 0.0
    if method == "auc":
        series = [(r["day"].to_numpy(), r["live"].to_numpy()) for r in row.stream.reaches.values()]
        for days, live in series:
            gaps = np.diff(days)
            areas = gaps * (live[1:] + live[:-1]) / 2
            tails = stay * (live[0] + live[-1]) / 2
            missed += areas @ np.clip(1 - stay / gaps, 0, None)
            outside, whole = outside + tails, whole + areas.sum() + tails
    else:
        # A fish is there to be counted if it arrives within one residence time before a survey.
        days = np.array(row.stream.counts.days)
        arrived, gone = row.fit.curves(days)
        whole = row.fit.size.value
        outside = gone[0] + whole - arrived[-1]
        missed = np.clip(gone[1:] - arrived[:-1], 0, None).sum()
    return {
        "extrapolated beyond the first and last surveys": outside / whole if whole else 0,
        "interpolated across gaps between surveys": missed / whole if whole else 0,
    }


def all_sites(chapter: Chapter, streams: pd.DataFrame, entered: pd.DataFrame) -> pd.DataFrame:
    """The sites with counts and those without, in one table."""
    runs = pd.concat([each for each in (streams, entered) if len(each)], ignore_index=True)
    order = {site.casefold(): position for position, site in enumerate(chapter.settings.site)}
    runs = runs.sort_values("site", key=lambda s: s.str.casefold().map(order), kind="stable")
    runs = runs.reindex(columns=list(dict.fromkeys([*streams, *entered])))
    return runs.reset_index(drop=True)


def _method(chapter: Chapter) -> str:
    return chapter.settings.method.replace(" ", "_")


def record_methods(chapter: Chapter, sites: pd.DataFrame) -> None:
    """Record the escapement by each method, and the timing of arrival."""
    label = "{population.title} escapement by the area under the curve"
    chapter.record_columns(sites, "auc", quantity="escapement", group="auc", label=label)
    chapter.record_columns(sites, "arrival_death", quantity="escapement", group="arrival and death")
    chapter.record_columns(sites, "arrival_day", unit=printing.DAY_OF_YEAR)
    chapter.record_columns(sites, "arrival_spread", unit="days")


def record_residence_time(chapter: Chapter, sites: pd.DataFrame) -> None:
    """Record each site's residence time, with the rows that it came from."""
    rows = sites["residence_rows"]
    chapter.record_columns(sites, "residence_time", unit="days", format=".2f", rows=rows)


def method_pairs(chapter: Chapter, runs: pd.DataFrame) -> pd.DataFrame:
    """Each estimate beside its site's reference: carcass tagging, or else area under the curve."""
    rows = []
    for row in runs.itertuples():
        tagging = carcass_escapement(chapter, row.population)
        found: list[tuple[str, Any]] = [(name, getattr(row, key)) for key, name in METHODS.items()]
        if tagging.value is not None:
            found.insert(0, (TAGGING, tagging))
        (name, reference), others = found[0], found[1:]
        rows += [
            {**row.population.key, "method": method, "group": each.group, "escapement": each}
            | {"reference_method": name, "reference": reference}
            for method, each in others
            if reference.value and each.value is not None
        ]
    return table_of(rows, "method", "escapement", "reference_method", "reference", "group")


def _disagreement(estimate: Estimate, method: str, others: dict[str, Estimate]) -> list[str]:
    cautions = []
    for name, other in others.items():
        if estimate.value and other.value:
            ratio = max(estimate.value / other.value, other.value / estimate.value)
            p_value = z_test(estimate, other).p_value.value
            if ratio > FAR_APART or (ratio > APART and p_value is not None and p_value < 0.05):
                source = name if name == TAGGING else f"the {name}"
                cautions.append(
                    f"The methods disagreed: the {method} gave {estimate.value:,.0f} fish and "
                    f"{source} {other.value:,.0f}."
                )
    return cautions


def record_live_escapement(chapter: Chapter, runs: pd.DataFrame) -> pd.DataFrame:
    """Record each escapement, with its cautions and unobserved share; give the principal ones."""
    method, results, headlines = _method(chapter), [], []
    for row in runs.itertuples():
        tagging = carcass_escapement(chapter, row.population)
        others = {name: getattr(row, key) for key, name in METHODS.items() if key != method}
        apart = _disagreement(row.surveyed, METHODS[method], others | {TAGGING: tagging})
        estimate = adopted(chapter, row.escapement).with_caution(*apart)
        if isinstance(row.stream, Stream) and estimate.value is not None:
            identified = row.surveyed.value / row.with_unidentified.value if estimate.value else 1
            shares = {how: p * identified for how, p in _unobserved(row, method).items()}
            shares["assigned from fish of unknown species"] = 1 - identified
            estimate = with_extent(chapter, estimate, row.coverage, row.expansion, shares)
            if row.surveyed.se is None and estimate.se and not row.expansion:
                # An interval for the unidentified fish alone would pass for great precision.
                estimate = estimate.replace(variance=None, limits=None)
            if estimate.se and row.residence_time.se is None:
                estimate = estimate.with_caution(UNKNOWN_RESIDENCE_ERROR)
        results.append(estimate)
        # The summary already has an estimate from carcass tagging, unless this one disputes it.
        headlines.append(tagging.value is None or any(TAGGING in each for each in apart))
    runs["escapement"] = results
    label = "escapement from live counts"
    return record_principal(chapter, runs, "escapement", label, pd.Series(headlines, runs.index))


def sexes_by_reach(runs: pd.DataFrame, reaches: pd.DataFrame, sexes: pd.DataFrame) -> pd.DataFrame:
    """Each escapement, of a site or a reach, beside the adult carcasses of each sex."""
    rows = []
    for run, total in zip(runs["population"], runs["escapement"], strict=True):
        adults = run.rows(sexes[sexes["sex"].isin(ADULTS)])
        sampled = dict(zip(adults["sex"], adults["sampled"], strict=True))
        ours = run.rows(reaches[reaches["several"].astype(bool)])
        parts = [("", total), *zip(ours["reach"], ours["escapement"], strict=True)]
        rows += [
            {**run.key, "reach": reach, "sex": sex, "total": size, "sexed": sum(sampled.values())}
            | {"sampled": sampled.get(sex, 0), "row_id": adults["row_id"].iloc[0]}
            | {"group": f"reach {reach} {sex}" if reach else sex, "whole_site": not reach}
            for reach, size in (parts if total.value is not None and any(sampled.values()) else [])
            for sex in ADULTS
        ]
    return table_of(
        rows, "reach", "sex", "total", "sampled", "sexed", "whole_site", "group", "row_id"
    )
