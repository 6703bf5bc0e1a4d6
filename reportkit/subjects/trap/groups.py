"""Divide the migrants among groups, such as stocks or fry and parr, by a table of shares.

That table has a row for each `site`, `period` (the name of one of the site's weeks) and `group`,
with its `share` as an Estimate. A period that is there has every group of its site. It may also
have `count`, `assigned`, `accuracy` and `row_id`. A week that is not there takes the nearest.
Shares that are not independent of each other have `draws`, arrays that were drawn jointly, and
any `cautions` for the group's total.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.composition import blended_share
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, table
from reportkit.subjects.trap.migration import Migration, SiteMigration


@dataclass(frozen=True, eq=False)
class SiteShares:
    """One site's rows of the table of shares. Weeks are given by their position."""

    own: SiteMigration
    rows: list[Row]

    @cached_property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(row.group for row in self.rows))

    @cached_property
    def cells(self) -> dict[tuple[int, str], Row]:
        weeks = {week.name: at for at, week in enumerate(self.own.site.weeks)}
        return {(weeks[row.period], row.group): row for row in self.rows}

    @cached_property
    def sampled(self) -> list[int]:
        return sorted({week for week, _ in self.cells})

    @cached_property
    def used(self) -> list[int]:
        """For each week, the one whose sample it uses."""
        weeks = self.own.site.weeks
        dates = [weeks[at] for at in self.sampled]
        return [
            at if at in self.sampled else self.sampled[week.nearest(dates)]
            for at, week in enumerate(weeks)
        ]

    @property
    def row_id(self) -> np.ndarray:
        return input_rows([getattr(row, "row_id", None) for row in self.rows])

    def by_week(self, group: str) -> list[Estimate]:
        return [self.cells[at, group].share for at in self.used]

    def values(self, group: str) -> np.ndarray:
        return np.array([share.value for share in self.by_week(group)], dtype=float)

    @property
    def has_draws(self) -> bool:
        return isinstance(getattr(self.rows[0], "draws", None), np.ndarray)

    def draws_by_week(self, group: str) -> np.ndarray:
        """A row for each draw, and a column for each week."""
        return np.column_stack([self.cells[at, group].draws for at in self.used])

    def draws_of_parts(self, group: str) -> np.ndarray:
        weekly = self.draws_by_week(group)
        return np.column_stack([weekly[:, list(w)] @ list(w.values()) for w in self.weights])

    @cached_property
    def weights(self) -> list[dict[int, float]]:
        """For each of the site's parts, the share of its migrants that each sample stands for."""
        own, used = self.own, self.used
        weights: list[dict[int, float]] = [{} for _ in own.strata]
        columns = (own.days[name].tolist() for name in ("position", "week", "share"))
        for position, week, share in zip(*columns, strict=True):
            weights[position][used[week]] = weights[position].get(used[week], 0.0) + share
        for stratum, of_stratum in zip(own.strata, weights, strict=True):
            if not of_stratum:  # so short that no period ends in it
                of_stratum[used[stratum.dates.nearest(own.site.weeks)]] = 1.0
        for row in own.outside:
            ends = [used[at] for end, at in (("before", 0), ("after", -1)) if end in row.part]
            weights.append({week: ends.count(week) / len(ends) for week in ends})
        return weights

    @property
    def migrants(self) -> dict[int, float]:
        """The migrants that each sample divides."""
        migrants = dict.fromkeys(self.sampled, 0.0)
        for part, weights in zip(self.own.parts, self.weights, strict=True):
            for week, weight in weights.items():
                migrants[week] += weight * (part.value or 0)
        return migrants

    def of_parts(self, group: str) -> list[Estimate]:
        shares = self.by_week(group)
        parts = [blended_share([shares[at] for at in w], list(w.values())) for w in self.weights]
        if not self.has_draws:
            return parts
        variances = self.draws_of_parts(group).var(axis=0)
        return [
            part if len(weights) == 1 else part.replace(variance=variance, steps=part.steps[:1])
            for part, weights, variance in zip(parts, self.weights, variances, strict=True)
        ]


def shares_by_site(migration: Migration, shares: pd.DataFrame | None) -> dict[str, SiteShares]:
    """Only the sites that have a sample."""
    rows = [] if shares is None else rows_of(shares)
    sites = {name: [row for row in rows if row.site == name] for name in migration.sites}
    return {name: SiteShares(migration.sites[name], own) for name, own in sites.items() if own}


def shares_by_stratum(migration: Migration, shares: pd.DataFrame) -> pd.DataFrame:
    """Each group's share of each stratum, with the samples weighted by their weeks' migration."""
    rows = []
    for name, site in shares_by_site(migration, shares).items():
        parts = [*site.own.strata, *site.own.outside]
        for group in site.groups:
            rows += [
                {"site": name, "group": group, "part": row.part, "all_fish": fish, "share": share}
                for row, fish, share in zip(
                    parts, site.own.parts, site.of_parts(group), strict=True
                )
            ]
    return table(rows, "site group part all_fish share")
