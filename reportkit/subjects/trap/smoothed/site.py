"""One site's season as the smoothed model sees it. The notebook fills it in step by step."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.smoothed import season as model
from reportkit.estimators.trap.smoothed.check import TrialCheck
from reportkit.estimators.trap.smoothed.fit import Fit
from reportkit.estimators.trap.smoothed.season import Floats
from reportkit.subjects.trap.daily import LONGEST_DATED_STRATUM

if TYPE_CHECKING:
    from reportkit.subjects.trap.season import Season


@dataclass(eq=False)
class Release:
    """A trial, with the names by which a setting may call it."""

    label: str  # as a sentence names it, after "the trial of"
    names: tuple[str, ...]
    trial: model.Trial
    borrowed: bool
    set_aside: str = ""  # why
    check: TrialCheck | None = None


@dataclass(frozen=True)
class Migrants:
    """Draws of a run: a column for each interval, and any migrants outside trapping."""

    trapped: Floats
    outside: dict[str, Floats]

    @property
    def totals(self) -> Floats:
        return self.trapped.sum(axis=1) + sum(self.outside.values())

    def beyond(self, end: str) -> Floats:
        return self.outside.get(end, np.zeros(len(self.trapped)))


@dataclass(eq=False)
class Site:
    season: Season
    # A row for each day or stratum: label, name, first, last, and its week in season.intervals.
    intervals: pd.DataFrame
    data: model.Season
    releases: list[Release]
    catch_set_aside: dict[str, str]  # why, by label
    rows: list[pd.DataFrame]
    fit: Fit = field(init=False)
    migrants: Migrants = field(init=False)
    # By group, "total" among them: the draws of its total, and its recorded result.
    draws: dict[str, Floats] = field(default_factory=dict)
    results: dict[str, Estimate] = field(default_factory=dict)

    @property
    def used(self) -> list[Release]:
        """In the order of the model's trials."""
        return [release for release in self.releases if not release.set_aside]

    @property
    def suspects(self) -> list[Release]:
        return [release for release in self.used if release.check and release.check.suspect]

    @property
    def is_detailed(self) -> bool:
        """Whether most fish passed in days or weeks: longer strata hide dates and changes."""
        run = self.fit.expected_run
        return bool(run[self.data.days <= LONGEST_DATED_STRATUM].sum() > run.sum() / 2)

    @property
    def unit(self) -> str:
        return "day" if self.season.from_records else "stratum"
