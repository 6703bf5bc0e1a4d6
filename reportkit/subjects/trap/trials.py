"""The efficiency trials that apply to a season: its own, or those it borrows."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from reportkit.chapter.wording import species_name
from reportkit.subjects.trap.season import DAY, Efficiency, Interval, Season

if TYPE_CHECKING:
    from reportkit.chapter.chapter import Chapter
    from reportkit.subjects.trap.settings import Borrowing


def gather_trials(chapter: Chapter, season: Season, borrowings: list[Borrowing]) -> None:
    """Fill in the season's trials, its releases in order, and the stretches that borrow trials."""
    whole = Interval("", season.checks["start"].min().normalize(), season.checks["end"].max())
    lender = next((each for each in borrowings if not each.is_stretch), None)
    trials = _read(chapter, season, lender)
    # Fish released shortly before the trap is set can still reach it.
    in_season = _within(trials["released"], whole.start - 3 * DAY, whole.end.normalize())
    season.unused_trials = int((~in_season & (trials["released"].dt.year == chapter.season)).sum())
    trials = trials[in_season]
    borrowed = []
    for borrowing in (each for each in borrowings if each.is_stretch):
        dates = Interval(
            "",
            pd.Timestamp(borrowing.start or whole.start),
            pd.Timestamp(borrowing.end or whole.end).normalize(),
        )
        lent = _read(chapter, season, borrowing)
        lent = lent[
            _within(lent["recorded"], borrowing.trials_start, borrowing.trials_end)
            if borrowing.trials_start and borrowing.trials_end
            else _within(lent["released"], dates.start, dates.end)
        ]
        season.stretches.append((dates, pooled(lent)))
        trials = trials[~_within(trials["released"], dates.start, dates.end)]
        borrowed.append(lent.assign(stretch=True))
    # Groups released at one moment have no order, so no stratum can open between them.
    season.releases = [pooled(release) for _, release in trials.groupby("released")]
    season.trials = pd.concat([trials.assign(stretch=False), *borrowed], ignore_index=True)


def pooled(trials: pd.DataFrame) -> Efficiency:
    """Trials as one. Marks released over a half cone count half, as that catch counts double."""
    recaptures = trials["recaptures"] * trials["scale"]
    marks = trials["marks"] * trials["effort"]
    return Efficiency(
        marks=float(marks.sum()),
        recaptures=float(min(recaptures.sum(), marks.sum())),
        trials=dict(zip(trials["key"], marks, strict=True)),
        borrowed="; ".join(filter(None, trials["borrowed"].unique())),
        rows=(trials,),
    )


def _within(times: pd.Series, first: object, last: object) -> pd.Series:
    return (times >= pd.Timestamp(first)) & (times < pd.Timestamp(last) + DAY)


def _read(chapter: Chapter, season: Season, borrowing: Borrowing | None) -> pd.DataFrame:
    """A source's trials, with `released` moved to this season and `recorded` as written."""
    site = (borrowing and borrowing.site) or season.site
    species = (borrowing and borrowing.species) or season.species
    trials = chapter.read("trials", site=site, species=species)
    trials = _one_row_per_release(trials[trials["marks"] > 0])
    checks = chapter.read("trap_checks", site=site)
    if checks["trap"].nunique() > 1 and (trials["trap"] != "").any():
        chapter.warn(
            f"Some trials at {site} name one trap. The catch of all its traps is added up, so "
            "each trial must hold the recaptures of all of them."
        )
    years = chapter.season - borrowing.year if borrowing and borrowing.year else 0
    return trials.assign(
        recorded=trials["released"],
        released=trials["released"] + pd.DateOffset(years=years),
        effort=_effort_after(trials["released"], checks[checks["fished"]]),
        trap_out=_trap_out_after(trials["released"], checks),
        scale=borrowing.scale if borrowing else 1.0,
        borrowed=_describe(borrowing, season) if borrowing else "",
        key=[(site, species, position) for position in range(len(trials))],
    ).sort_values("released", kind="stable")


def _one_row_per_release(trials: pd.DataFrame) -> pd.DataFrame:
    """A release that has a row for each trap is counted once, with all its recaptures."""
    release = ["released", "trial", "marks"]
    by_trap = trials[(trials["trap"] != "") & ~trials.duplicated([*release, "trap"], keep=False)]
    by_trap = by_trap[by_trap.duplicated(release, keep=False)]
    joined = by_trap.assign(
        recaptures=by_trap.groupby(release)["recaptures"].transform("sum"), trap=""
    ).drop_duplicates(release)
    return pd.concat([trials.drop(by_trap.index), joined]).sort_index()


def _effort_after(released: pd.Series, fished: pd.DataFrame) -> np.ndarray:
    """The mean effort of the traps in their first period to end within two days of a release."""
    times, efforts = released.to_numpy(), []
    for _, periods in fished.sort_values("end").groupby("trap"):
        ends = periods["end"].to_numpy()
        first = np.minimum(np.searchsorted(ends, times, side="right"), len(ends) - 1)
        starts = periods["start"].to_numpy()[first]
        near = (ends[first] > times) & (starts < times + np.timedelta64(2, "D"))
        efforts.append(np.where(near, periods["effort"].to_numpy()[first], np.nan))
    if not efforts:
        return np.ones(len(times))
    return pd.DataFrame(efforts).mean().fillna(1.0).to_numpy()


def _trap_out_after(released: pd.Series, checks: pd.DataFrame) -> np.ndarray:
    """Whether any trap in operation fished under half of the 24 hours after each release."""
    times, day = released.to_numpy()[:, None], np.timedelta64(24, "h")
    out = np.zeros(len(times), bool)
    for _, rows in checks.groupby("trap"):
        starts, ends = rows["start"].to_numpy(), rows["end"].to_numpy()
        overlap = (np.minimum(ends, times + day) - np.maximum(starts, times)) / day
        fished = overlap.clip(0)[:, rows["fished"].to_numpy()].sum(axis=1)
        possible = (np.minimum(ends.max(), times + day) - np.maximum(starts.min(), times)) / day
        out |= fished < possible[:, 0] / 2
    return out


def _describe(borrowing: Borrowing, season: Season) -> str:
    dates = borrowing.trials_start, borrowing.trials_end
    words = [
        borrowing.site,
        species_name(borrowing.species or season.species),
        "trials",
        borrowing.year and not dates[0] and f"of {borrowing.year}",
        dates[0] and f"of {dates[0]} to {dates[1]}",
        borrowing.scale != 1 and f"× {borrowing.scale:g}",
    ]
    return " ".join(str(word) for word in words if word)
