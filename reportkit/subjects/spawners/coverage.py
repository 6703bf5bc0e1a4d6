"""How much of a site's spawning habitat was surveyed, and how many of its fish were identified."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import number
from reportkit.estimators.estimate import Estimate, Minimum
from reportkit.estimators.evidence import with_unobserved
from reportkit.records.names import name_key
from reportkit.subjects.spawners.populations import (
    UNIDENTIFIED,
    Population,
    read_surveys,
    table_of,
)

KM_PER_MILE = 1.609344
# Reaches that add to this much of a site's stated length are all of it, allowing for rounding.
WHOLE = 0.95


@dataclass(frozen=True)
class Coverage:
    """`counts` are by surveyed reach, and `lengths` by reach, surveyed or not."""

    counts: dict[str, float]
    lengths: dict[str, float]
    length: float | None
    surveyed_length: float | None
    stated: Estimate | None

    @property
    def is_partial(self) -> bool:
        return bool(self.length and (self.surveyed_length or 0) < self.length * (1 - 1e-9))


def with_length(rows: pd.DataFrame, unit: str) -> pd.DataFrame:
    """Add `length` in km or miles, from whichever column holds it."""
    if unit == "km":
        return rows.assign(length=rows["length_km"].fillna(rows["length_miles"] * KM_PER_MILE))
    return rows.assign(length=rows["length_miles"].fillna(rows["length_km"] / KM_PER_MILE))


def units(chapter: Chapter) -> str:
    return "km" if chapter.settings.distance_unit == "km" else "miles"


def reach_lengths(
    population: Population, surveyed: Iterable[str], reaches: pd.DataFrame
) -> tuple[dict[str, float], float | None]:
    """The length of each named reach, spelled as surveyed, and of the site. None if not known."""
    rows = population.rows(reaches).dropna(subset="length").sort_values("species", kind="stable")
    given = dict(zip(rows["reach"], rows["length"], strict=True))
    whole = given.pop("", None)
    spelled = {name_key(name): name for name in surveyed if name}
    lengths = {str(spelled.get(name_key(name), name)): length for name, length in given.items()}
    return lengths, whole if whole is not None else sum(lengths.values()) or None


def with_coverage(
    chapter: Chapter, runs: pd.DataFrame, reaches: pd.DataFrame, column: str
) -> pd.DataFrame:
    """Add each site's length and the length surveyed, from the reaches that have a count."""
    unit = chapter.settings.distance_unit
    listed = with_length(chapter.read("reaches", optional=True), unit)
    walked = with_length(read_surveys(chapter, "spawner_surveys"), unit)
    walked = walked[walked["reach"] != ""].dropna(subset=["date", "length"])
    found = []
    for run in runs["population"]:
        ours = run.rows(reaches)
        counts = {r: n.value for r, n in zip(ours["reach"], ours[column], strict=True)}
        counts = {reach: value for reach, value in counts.items() if value is not None}
        found.append(_coverage(chapter, run, counts, listed, run.rows(walked)))
    return runs.assign(
        coverage=found,
        length=np.array([each.length for each in found], float),
        surveyed_length=np.array([each.surveyed_length for each in found], float),
    )


def _coverage(
    chapter: Chapter,
    run: Population,
    counts: dict[str, float],
    listed: pd.DataFrame,
    walked: pd.DataFrame,
) -> Coverage:
    lengths, whole = reach_lengths(run, counts, listed)
    if len(walked):
        lengths = walked.groupby("reach")["length"].max().to_dict() | lengths
    measured = all(reach in lengths for reach in counts)
    covered = sum(lengths.get(reach, 0) for reach in counts)
    unsurveyed = sum(lengths.values()) - covered
    if not counts:
        surveyed = None
    elif not measured:
        # A count with no reach is of the whole site.
        missed = [length for reach, length in lengths.items() if reach not in counts]
        surveyed = (whole - sum(missed) or whole) if whole and any(counts) else whole
    elif whole is None or WHOLE * whole > covered + unsurveyed or whole < covered + unsurveyed:
        surveyed, whole = covered, max(whole or 0, covered + unsurveyed)
    else:
        surveyed = whole - unsurveyed
    stated = _stated_factor(chapter, run.rows(listed), counts)
    by_length = chapter.settings.expansion == "length" and counts and not stated
    if by_length and not (measured and whole and all(lengths[reach] for reach in counts)):
        chapter.refuse_setting(
            "expansion",
            f"To expand by length, every count at {run.site} needs a reach, and the reaches "
            "table needs the length of each.",
        )
    return Coverage(counts, lengths, whole if counts else None, surveyed, stated)


def _stated_factor(
    chapter: Chapter, rows: pd.DataFrame, counts: Mapping[str, float]
) -> Estimate | None:
    """The mean, weighted by count, of each reach's factor: its own, its site's or the chapter's."""
    settings = chapter.settings
    rows = rows.dropna(subset="expansion").sort_values("species", kind="stable")
    factors = {name_key(r.reach): (r.expansion, r.expansion_se) for r in rows.itertuples()}
    if isinstance(settings.expansion, float):
        factors.setdefault("", (settings.expansion, settings.expansion_se))
    if not (factors and counts):
        return None
    factors.setdefault("", (1.0, 0.0))
    weights = dict.fromkeys(factors, 0.0)
    for reach, count in counts.items():
        share = count / sum(counts.values()) if any(counts.values()) else 1 / len(counts)
        weights[name_key(reach) if name_key(reach) in factors else ""] += share
    weight = np.array(list(weights.values()))
    factor, se = np.array(list(factors.values()), float)[weight > 0].T
    weight = weight[weight > 0]
    return Estimate(
        weight @ factor,
        weight**2 @ se**2,
        method="stated factor",
        name="Expansion factor",
        bounds=(1.0, None),
    )


def index_reaches(chapter: Chapter, runs: pd.DataFrame) -> pd.DataFrame:
    """The sites whose counts are to be expanded, with the counts and lengths of their reaches."""
    by_length = chapter.settings.expansion == "length"
    rows = [
        {
            **run.key,
            "counts": list(each.counts.values()),
            "lengths": [each.lengths.get(reach) for reach in each.counts],
            "surveyed_length": each.surveyed_length,
            "length": each.length,
            "stated": each.stated,
        }
        for run, each in zip(runs["population"], runs["coverage"], strict=True)
        if each.stated or (by_length and each.is_partial)
    ]
    return table_of(rows, "counts", "lengths", "surveyed_length", "length", "stated")


def with_extent(
    chapter: Chapter,
    estimate: Estimate,
    coverage: Coverage,
    factor: Estimate | None,
    shares: Mapping[str, float],
) -> Estimate:
    """Say what was not surveyed. `shares` are those not observed within the surveyed reaches."""
    if estimate.value is None:
        return estimate
    surveyed = 1 / factor.value if factor and factor.value else 1.0
    shares = {how: share * surveyed for how, share in shares.items()}
    shares["extrapolated to unsurveyed habitat"] = 1 - surveyed
    if factor and surveyed < 1 and factor.se is None:
        estimate = estimate.with_caution(
            "The error of the expansion to unsurveyed habitat is not known, and no confidence "
            "interval includes it."
        )
    if coverage.is_partial and not factor:
        part, whole = (number(n or 0) for n in (coverage.surveyed_length, coverage.length))
        estimate = estimate.with_caution(
            Minimum(
                f"Surveys covered {part} of {whole} {units(chapter)} of spawning habitat and were "
                "not expanded to the rest, so the estimate is a minimum."
            )
        )
    return with_unobserved(estimate, shares)


def unidentified(runs: pd.DataFrame, every_species: pd.DataFrame) -> pd.DataFrame:
    """The sites with counts of unknown species, and the identified counts that divide them.

    A site where none was identified takes the proportions of all sites.
    """
    unknown = every_species["species"].isin(UNIDENTIFIED)
    named, rows = every_species[~unknown], []
    for run in runs["population"] if unknown.any() else ():
        ours = every_species[unknown & (every_species["site"] == run.site)]
        sample = named[named["site"] == run.site]
        sample = sample if sample["count"].sum() else named
        if ours["count"].sum() and sample["count"].sum() and run.species not in UNIDENTIFIED:
            rows.append(
                {
                    **run.key,
                    "unidentified": ours["count"].sum(),
                    "identified": sample["count"].sum(),
                    "of_species": sample.loc[sample["species"] == run.species, "count"].sum(),
                    "row_id": list(pd.concat([ours, sample])["row_id"].explode()),
                }
            )
    return table_of(rows, "unidentified", "identified", "of_species", "row_id")
