"""The finished tables of a stratified estimate, kept together for the steps that follow."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, table
from reportkit.subjects.trap.intervals import LONGEST_DATED
from reportkit.subjects.trap.reading import Site, TrapRecords


@dataclass(frozen=True, eq=False)
class SiteMigration:
    """One site's rows of each table. `parts` are its strata, then any migration outside them."""

    site: Site
    trials: list[Row]
    strata: list[Row]
    outages: list[Row]
    days: pd.DataFrame
    outside: list[Row]

    @cached_property
    def parts(self) -> list[Estimate]:
        # A figure entered without a variance adds none; the total is flagged for that.
        outside = [
            Estimate(each.value, 0, inputs=(each,), method=each.method, name="Outside trapping")
            if each.value is not None and each.variance is None
            else each
            for each in (row.abundance for row in self.outside)
        ]
        return [*(row.abundance for row in self.strata), *outside]

    @cached_property
    def row_id(self) -> np.ndarray:
        """Every input row behind the total."""
        return input_rows(self.strata, self.outages, self.outside)

    @property
    def is_dated(self) -> bool:
        """Whether most fish passed in days or weeks. Longer strata hide when they moved."""
        if self.site.from_records:
            return True
        lengths = np.array([week.days for week in self.site.weeks])[self.days["week"]]
        abundance = self.days["abundance"].to_numpy()
        short = abundance[lengths <= LONGEST_DATED].sum()
        return len(self.site.weeks) > 2 and bool(short > abundance.sum() / 2)


@dataclass(frozen=True, eq=False)
class Migration:
    """The finished tables of a stratified estimate, kept together for the steps that follow."""

    records: TrapRecords
    trials: pd.DataFrame
    strata: pd.DataFrame
    outages: pd.DataFrame
    days: pd.DataFrame
    outside: pd.DataFrame

    @cached_property
    def sites(self) -> dict[str, SiteMigration]:
        return {
            name: SiteMigration(
                site,
                rows_of(self.trials, name),
                rows_of(self.strata, name),
                rows_of(self.outages, name),
                self.days[self.days["site"] == name],
                sorted(rows_of(self.outside, name), key=lambda row: row.part == "after"),
            )
            for name, site in self.records.sites.items()
        }

    @property
    def parts(self) -> pd.DataFrame:
        """What each site's total adds up: its strata, and any migration outside trapping."""
        rows = [
            {"site": name, "part": row.part, "abundance": abundance}
            for name, own in self.sites.items()
            for row, abundance in zip([*own.strata, *own.outside], own.parts, strict=True)
        ]
        return table(rows, "site part abundance")
