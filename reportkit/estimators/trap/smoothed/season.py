"""What the smoothed model is fitted to: a season cut into intervals, and its trials."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]


@dataclass(frozen=True)
class Trial:
    """Marked fish that passed the trap in one interval, given by its index.

    `exposure` is the chance of recapture as a multiple of the efficiency being estimated:
    0.5 for a trial on half a cone, say.
    """

    interval: int
    marks: float
    recaptures: float
    exposure: float = 1.0

    def __post_init__(self) -> None:
        if not (self.marks > 0 and 0 <= self.recaptures <= self.marks and self.exposure > 0):
            raise ValueError("a trial needs marks, no more recaptures than marks, and a trap")


@dataclass(frozen=True)
class Season:
    """Intervals are days or strata, in order. Each array has one value an interval.

    start, days: when it opens, in days from any origin, and how long it lasts.
    catch, fished: unmarked catch, and the share of full effort that took it (0 in an outage).
    catch_variance: the variance of whatever part of `catch` was estimated and not counted.
    flow, position: optional covariates of efficiency.
    jumps: the intervals in which the run may jump, as at a hatchery release.
    one_day_trials: a stratum's marks went out on one day a week, and not all through it.
    """

    start: Floats
    days: Floats
    catch: Floats
    fished: Floats
    trials: tuple[Trial, ...]
    catch_variance: Floats | None = None
    flow: Floats | None = None
    position: tuple[str, ...] | None = None
    jumps: tuple[int, ...] = ()
    one_day_trials: bool = False

    def __post_init__(self) -> None:
        count = len(self.start)
        numbers = (self.days, self.catch, self.fished, self.catch_variance, self.flow)
        if any(len(each) != count for each in (*numbers, self.position) if each is not None):
            raise ValueError("every array needs one value an interval")
        given = np.array([each for each in numbers if each is not None])
        if not (np.isfinite(given).all() and (given >= 0).all() and (self.days > 0).all()):
            raise ValueError("values must be 0 or more, and intervals must have a length")
        if (np.diff(self.start) < 0).any():
            raise ValueError("intervals must be in order")
        if (self.catch[self.fished == 0] > 0).any():
            raise ValueError("there is catch in an interval that was not fished")
        if any(not 0 <= at < count for at in (*self.jumps, *(t.interval for t in self.trials))):
            raise ValueError("a trial or a jump is outside the season")

    @property
    def middle(self) -> Floats:
        return self.start + self.days / 2

    @property
    def obstacle(self) -> str:
        """Why the model cannot be fitted, or nothing if it can."""
        if not self.trials:
            return "there is no efficiency trial"
        if not any(trial.recaptures for trial in self.trials):
            return "no marked fish was recaptured"
        if not self.catch.any():
            return "no unmarked fish was caught"
        return ""
