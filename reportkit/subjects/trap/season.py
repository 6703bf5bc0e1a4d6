"""One species' season at one trap site, whether it came from field records or from strata."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.pooling import Pooling

DAY = pd.Timedelta(days=1)
PENDING = Estimate.not_estimable("an earlier cell of the notebook has not been run")


@dataclass(frozen=True)
class Interval:
    """A run of days, from `start` to `end` inclusive."""

    name: str
    start: pd.Timestamp
    end: pd.Timestamp

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def middle(self) -> pd.Timestamp:
        return self.start + (self.end - self.start) / 2

    def nearest(self, others: Sequence[Interval]) -> int:
        """The position of the closest of `others`; of two as close, the earlier."""
        gaps = [max(other.start - self.end, self.start - other.end) for other in others]
        return gaps.index(min(gaps))


@dataclass(frozen=True)
class Efficiency:
    """The trials that expand a stratum's catch.

    `marks` and `recaptures` are as the estimator takes them, after any allowance for reduced
    effort or scaling. `trials` gives the marks of each release, and tells which strata share one.
    """

    marks: float = 0
    recaptures: float = 0
    trials: Mapping[Hashable, float] = field(default_factory=dict)
    borrowed: str = ""  # where from
    rows: tuple[pd.DataFrame, ...] = ()


@dataclass(eq=False)
class Outage:
    trap: str
    start: pd.Timestamp
    end: pd.Timestamp
    hours: float
    adjacent: pd.DataFrame  # the fished periods on either side, with their catch at full effort
    rate: Estimate = PENDING


@dataclass(eq=False)
class Stratum:
    dates: Interval
    label: str  # as a sentence names it: "week 14" or "stratum 3"
    efficiency: Efficiency
    catch: int = 0
    missed: Estimate = PENDING
    outage_hours: dict[Outage, float] = field(default_factory=dict)
    rows: list[pd.DataFrame] = field(default_factory=list)
    abundance: Estimate = PENDING

    @property
    def group(self) -> str:
        """What its results are recorded under."""
        name = self.dates.name
        return name if name.casefold().startswith("stratum") else f"stratum {name}"


@dataclass(eq=False)
class Sample:
    """The fish sampled in one interval: counts by group, and those that went unassigned."""

    dates: Interval
    counts: dict[str, int]
    unassigned: dict[str, int]  # by reason
    rows: pd.DataFrame
    shares: dict[str, Estimate] = field(default_factory=dict)

    @property
    def assigned(self) -> int:
        return sum(self.counts.values())


@dataclass(eq=False)
class Season:
    site: str
    species: str
    from_records: bool
    suffix: str = ""  # tells its tables and figures from those of the chapter's other sites
    # From field records. Each frame keeps the row_id of its rows.
    checks: pd.DataFrame = field(default_factory=pd.DataFrame)  # every period, fished or not
    periods: pd.DataFrame = field(default_factory=pd.DataFrame)  # fished, with hours and catch
    fish: pd.DataFrame = field(default_factory=pd.DataFrame)  # catch rows, with their check's day
    set_aside: dict[str, int] = field(default_factory=dict)  # fish not counted, by reason
    outages: list[Outage] = field(default_factory=list)
    trials: pd.DataFrame = field(default_factory=pd.DataFrame)  # in use, borrowed ones included
    stretches: list[tuple[Interval, Efficiency]] = field(default_factory=list)  # borrowed for dates
    releases: list[Efficiency] = field(default_factory=list)  # the trials of each release time
    unused_trials: int = 0  # of this year, but outside the trapping season
    pooling: Pooling | None = None
    # From either route.
    strata: list[Stratum] = field(default_factory=list)
    intervals: list[Interval] = field(default_factory=list)  # weeks, or else the strata
    # A row for each day, stratum and interval (the last two by position): hours, catch, missed.
    pieces: pd.DataFrame = field(default_factory=pd.DataFrame)
    outside: dict[str, Estimate] = field(default_factory=dict)  # before, after, before and after
    outside_rows: list[pd.DataFrame] = field(default_factory=list)
    total: Estimate = PENDING
    # Where the run is divided into stocks or size classes.
    samples: list[Sample] = field(default_factory=list)  # the one that each interval uses
    failed_samples: list[Sample] = field(default_factory=list)  # with no fish assigned
    unused_fish: int = 0  # sampled outside the trapping season
    split: dict[str, list[Estimate]] = field(default_factory=dict)  # by group, for each part
    groups: dict[str, Estimate] = field(default_factory=dict)

    @property
    def parts(self) -> list[Estimate]:
        """What the total adds up: the strata, then any migration outside trapping."""
        # A figure supplied without a variance adds none; the total is flagged for that.
        outside = [
            Estimate(each.value, 0, inputs=(each,), method=each.method, name="Outside trapping")
            if each.value is not None and each.variance is None
            else each
            for each in self.outside.values()
        ]
        return [*(stratum.abundance for stratum in self.strata), *outside]

    @property
    def rows(self) -> list[pd.DataFrame]:
        """Every input row behind the total."""
        return [*(rows for stratum in self.strata for rows in stratum.rows), *self.outside_rows]

    @property
    def efficiencies(self) -> list[Efficiency]:
        """Each set of trials once, however many strata share it."""
        used = {tuple(s.efficiency.trials): s.efficiency for s in self.strata if s.efficiency.marks}
        return list(used.values())

    @property
    def own_samples(self) -> list[Sample]:
        """Each sample once, in order of date."""
        return list(dict.fromkeys(self.samples))
