"""The share of parr among the migrants, in this season and in those entered."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators import combine
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.composition import season_share
from reportkit.estimators.trap.smoothed.carry import from_draws
from reportkit.subjects.trap.frames import input_rows, rows_of, table
from reportkit.subjects.trap.reading import SIZE_CLASSES

# Entered totals were rounded, so they may miss the estimate by a fish or two.
_AGREEMENT = 0.005


def entered_fry_and_parr(
    chapter: Chapter, history: pd.DataFrame, groups: pd.DataFrame, totals: pd.DataFrame
) -> pd.DataFrame:
    """This season's fry and parr as entered in the history table, for sites without lengths."""
    rows = []
    for total in rows_of(totals):
        own = [r for r in rows_of(history, total.site) if r.group in SIZE_CLASSES]
        own = [row for row in own if row.year == chapter.season]
        if len(own) < len(SIZE_CLASSES) or rows_of(groups, total.site):
            continue
        entered, estimated = sum(row.abundance.value for row in own), total.abundance.value
        differs = estimated is not None and abs(entered - estimated) > max(
            2, _AGREEMENT * estimated
        )
        words = f"Fry and parr add up to {entered:,.0f}, not to the estimated total."
        for row in own:
            given = row.abundance
            row.abundance = Estimate.entered(
                given.value, given.variance, source="an earlier analysis"
            )
            row.abundance = row.abundance.with_caution(words if differs else "")
            row.model = chapter.settings.model
        rows += own
    return table(rows, "site group model abundance row_id")


def parr_shares(
    chapter: Chapter, split: pd.DataFrame, estimates: pd.DataFrame, history: pd.DataFrame
) -> pd.DataFrame:
    """The share of parr in each year and by each model.

    Fry and parr from the same samples are not independent, so their share is built from the
    strata, or from the smoothed model's draws.
    """
    years: dict[tuple[str, int, str], dict] = {}
    for row in rows_of(history):
        if row.year < chapter.season:
            years.setdefault((row.site, row.year, "entered"), {})[row.group] = row
    for row in rows_of(estimates):
        years.setdefault((row.site, chapter.season, row.model), {})[row.group] = row
    rows = []
    for (site, year, model), own in sorted(years.items(), key=lambda item: item[0][1]):
        if not set(SIZE_CLASSES) <= set(own):
            continue
        fry, parr = (own[name].abundance for name in SIZE_CLASSES)
        if parr.method == "carried":
            share, whole = combine.share(parr, fry), combine.total([fry, parr])
        elif model == "smoothed" and parr.value is not None:
            whole, draws = own["total"].abundance, own["parr"].draws / own["total"].draws
            words = "The mean share of parr in the draws."
            share = from_draws(draws.clip(0, 1), parr.value / whole.value, words=words)
        elif model == "smoothed":
            share = whole = parr
        else:
            parts = [row for row in rows_of(split, site) if row.group == "parr"]
            share = season_share([row.all_fish for row in parts], [row.share for row in parts])
            whole = own["total"].abundance
        entered = [own[name].row_id for name in SIZE_CLASSES] if model == "entered" else None
        rows.append(
            {"site": site, "year": year, "model": model, "fry": fry, "parr": parr}
            | {"total": whole, "share": share, "row_id": input_rows(entered)}
        )
    by_year = {(r["site"], r["year"], r["model"]): r for r in (*rows, *_earlier_shares(chapter))}
    rows = sorted(by_year.values(), key=lambda row: row["year"])
    return table(rows, "site year model fry parr total share row_id")


def _earlier_shares(chapter: Chapter) -> list[dict]:
    """The seasons calculated from their records, which take the place of any entered figures."""
    if chapter.is_earlier_season:
        return []
    wanted = {(group, "abundance"): group for group in (*SIZE_CLASSES, "total")}
    wanted["parr", "share"] = "share"
    years: dict[tuple[str, int], dict] = {}
    for row in rows_of(chapter.earlier()):
        if (name := wanted.get((row.group, row.quantity))) and row.estimate.value is not None:
            years.setdefault((row.site, row.year), {})[name] = row.estimate
    return [
        {"site": site, "year": year, "model": "entered", "row_id": input_rows(), **found}
        for (site, year), found in years.items()
        if len(found) == len(wanted)
    ]
