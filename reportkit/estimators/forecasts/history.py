"""A stock's record, and the part of it that a forecaster could have seen in a given winter."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from reportkit.estimators.estimate import Estimate

ByYear = Mapping[int, float]
Cell = tuple[int, int]  # brood year and age


@dataclass(frozen=True)
class History:
    """`runs` are by return year; `returns` by brood year and age; the rest by brood year.

    The first predictor is what return rates are taken per. Indicators are ocean conditions, which
    only rival methods use. `other_ages` are returns that are not forecast, but may be siblings.
    """

    runs: ByYear
    ages: tuple[int, ...] = ()
    returns: Mapping[Cell, float] = field(default_factory=dict)
    predictors: Mapping[str, ByYear] = field(default_factory=dict)
    indicators: Mapping[str, ByYear] = field(default_factory=dict)
    other_ages: Mapping[Cell, float] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        runs: ByYear,
        ages: Collection[int] = (),
        returns: Mapping[Cell, float] | None = None,
        predictors: Mapping[str, ByYear] | None = None,
        indicators: Mapping[str, ByYear] | None = None,
    ) -> History:
        """Fill in what follows: a run once all its ages are in, or the returns of a single age."""
        cells = dict(returns or {})
        if len(ages) == 1:
            cells |= {(year - age, age): run for year, run in runs.items() for age in ages}
        summed = {
            year: sum(cells[year - age, age] for age in ages)
            for year in {brood + age for brood, age in cells}
            if ages and all((year - age, age) in cells for age in ages)
        }
        return cls(
            dict(sorted({**summed, **runs}.items())),
            tuple(sorted(ages)),
            {cell: cells[cell] for cell in sorted(cells) if cell[1] in ages},
            predictors or {},
            indicators or {},
            {cell: fish for cell, fish in cells.items() if cell[1] not in ages},
        )

    @property
    def parents(self) -> ByYear:
        """The first predictor: spawners, smolts or weight released."""
        return next(iter(self.predictors.values()), {})

    def measured(self, name: str, brood: int) -> Estimate | float:
        """A predictor's value for a brood, or the reason that there is none."""
        if brood in self.predictors[name]:
            return self.predictors[name][brood]
        return Estimate.not_estimable(f"brood {brood} has no value for {name}")

    def known(self, year: int, lag: int) -> Known:
        """What was on hand to forecast `year`, when the newest run is `lag` years before it."""
        if lag < 1:
            raise ValueError("a run cannot be known before it has returned")
        latest, youngest = year - lag, year - min(self.ages, default=1)

        def until(series: ByYear, last: int) -> ByYear:
            return {each: value for each, value in series.items() if each <= last}

        return Known(
            until(self.runs, latest),
            self.ages,
            {cell: value for cell, value in self.returns.items() if sum(cell) <= latest},
            {name: until(series, youngest) for name, series in self.predictors.items()},
            {name: until(series, youngest) for name, series in self.indicators.items()},
            {cell: fish for cell, fish in self.other_ages.items() if sum(cell) <= latest},
            year=year,
            latest=latest,
        )


@dataclass(frozen=True, kw_only=True)
class Known(History):
    """All that a method is given, so that no method can look ahead."""

    year: int
    latest: int  # the newest return year that could have been reported

    def without(self, years: Collection[int], cells: Collection[Cell]) -> Known:
        """Leave out whole return years, and single ages of broods."""
        if not years and not cells:
            return self
        broken = {*years, *map(sum, cells)}
        return replace(
            self,
            runs={year: run for year, run in self.runs.items() if year not in broken},
            returns={
                cell: value
                for cell, value in self.returns.items()
                if cell not in cells and sum(cell) not in years
            },
            other_ages={c: fish for c, fish in self.other_ages.items() if sum(c) not in years},
        )

    def window(self, years: int | None) -> range:
        """The last `years` return years that could be known; all of them if None."""
        return range(self.latest - years + 1 if years else 0, self.latest + 1)

    def brood_window(self, years: int | None) -> range:
        """The last `years` broods whose every age could be known; every brood if None."""
        if not years:
            return range(self.latest + 1)
        last = self.latest - max(self.ages)
        return range(last - years + 1, last + 1)
