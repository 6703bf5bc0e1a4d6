"""Each period's stock shares, from genotypes or a lab's assignments, and what they divide."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.genetics.abundance import (
    abundance_draws,
    stock_abundance,
    stratum_factors,
)
from reportkit.estimators.genetics.calibration import Calibration
from reportkit.estimators.genetics.misassignment import false_assignment_rates
from reportkit.estimators.genetics.mixture import fit_mixture
from reportkit.estimators.trap.smoothed import carry
from reportkit.subjects.genetics.baseline import Baseline, stacked
from reportkit.subjects.genetics.screening import cautions
from reportkit.subjects.trap.daily import sum_by_day
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, table
from reportkit.subjects.trap.groups import SiteShares, shares_by_site
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.samples import SAMPLED, UNASSIGNED, count_stocks, tally

SHARES = "site period group count assigned share accuracy draws cautions row_id"
UNDETECTED = (
    "The stock was not detected in the samples, so only the upper limit of its abundance is "
    "informative."
)
# Timing is found day by day in each draw, so fewer are used.
_DRAWS_FOR_DATES = 500


def mixture_shares(
    records: TrapRecords, fish: pd.DataFrame, baseline: Baseline, calibration: Calibration | None
) -> pd.DataFrame:
    """Each stock's `share` of each period sampled, with its joint `draws`, by the mixture model.

    `count` is the stock's expected number among the `assigned` fish that were used.
    """
    if calibration is None:
        return table([], SHARES)
    rows, known = [], baseline.known
    accuracy = (known["assigned"] == known["stock"]).groupby(known["stock"]).mean()
    for name, own in fish[fish["excluded"] == ""].groupby("site", sort=False):
        weeks = [week for week in records.sites[name].weeks if week.name in set(own["period"])]
        period = own["period"].map({week.name: at for at, week in enumerate(weeks)}).to_numpy(int)
        times = np.array([(week.middle - weeks[0].middle) / pd.Timedelta(days=7) for week in weeks])
        fit = fit_mixture(
            stacked(own["log_likelihood"]), baseline.stock, calibration, period, times
        )
        reasons = fish["excluded"][(fish["site"] == name) & (fish["period"] != "")]
        doubts = {stock: cautions(reasons, baseline, stock) for stock in baseline.stocks}
        for column in np.flatnonzero(fit.membership.sum(axis=0) < 0.5):
            doubts[baseline.stocks[column]] += (UNDETECTED,)
        # Stocks come in the order in which they migrate.
        order = np.argsort(np.round(times @ fit.shares / fit.shares.sum(axis=0), 6), kind="stable")
        for at, week in enumerate(weeks):
            sample = period == at
            about = {"site": name, "period": week.name, "assigned": sample.sum()}
            about["row_id"] = input_rows(own["row_id"][sample], baseline.row_id)
            for column in order:
                stock, draws = baseline.stocks[column], fit.draws[:, at, column]
                count = fit.membership[sample, column].sum()
                share = _share(fit.shares[at, column], draws, count, sample.sum(), calibration)
                found = {"count": count, "share": share, "draws": draws, "cautions": doubts[stock]}
                rows.append(Row(**about, **found, group=stock, accuracy=accuracy.get(stock, 1.0)))
    return table(rows, SHARES)


def _share(
    mean: float, draws: np.ndarray, count: float, sampled: int, calibration: Calibration
) -> Estimate:
    low, high = np.quantile(draws, (0.025, 0.975))
    step = Step.procedure(
        "The posterior mean of the mixture model, which also draws on the neighboring samples. "
        "The limits hold the middle 95% of the posterior.",
        mean,
        fish_in_the_sample=sampled,
        expected_number_of_this_stock=count,
        calibration_slope=calibration.slope,
    )
    limits = (min(low, mean), max(high, mean))
    return Estimate(
        mean, draws.var(), method="mixture model", limits=limits, bounds=PROPORTION, steps=(step,)
    )


def count_assignments(
    chapter: Chapter, records: TrapRecords, fish: pd.DataFrame, mixture: pd.DataFrame
) -> pd.DataFrame:
    """The fish of each period assigned to each stock: here if `genotyped`, or else by the lab."""
    rows, used = [], fish[fish["excluded"] == ""]
    for name, own in used.groupby("site", sort=False):
        stocks = list(dict.fromkeys(mixture["group"][mixture["site"] == name]))
        sure = own["probability"] >= chapter.settings.assignment_threshold
        group = own["assigned"].where(sure, UNASSIGNED).to_numpy(object)
        columns = (own["period"].to_numpy(object), group, np.ones(len(own)))
        rows += tally(records.sites[name], *columns, own["row_id"].to_numpy(), stocks)
    genotyped = set(used["site"])
    for row in rows:
        row.row_id = input_rows(list(row.row_id))
    by_lab = rows_of(count_stocks(chapter, records))
    for name in sorted(genotyped & {row.site for row in by_lab}):
        chapter.warn(f"The genetics table is not used at {name}, which has genotypes.")
    by_lab = [row for row in by_lab if row.site not in genotyped]
    sampled = table([*rows, *by_lab], SAMPLED)
    return sampled.assign(genotyped=sampled["site"].isin(genotyped))


def _with_draws(migration: Migration, shares: pd.DataFrame) -> dict[str, SiteShares]:
    return {name: s for name, s in shares_by_site(migration, shares).items() if s.has_draws}


def with_mixture_error(
    migration: Migration, shares: pd.DataFrame, groups: pd.DataFrame
) -> pd.DataFrame:
    """`groups`, with each genotyped stock's `abundance` and `draws` from the joint draws."""
    rows, by_site = rows_of(groups), _with_draws(migration, shares)
    for row in rows:
        if site := by_site.get(row.site):
            draws = site.draws_of_parts(row.group)
            row.abundance = stock_abundance(site.own.parts, site.of_parts(row.group), draws)
            row.draws = abundance_draws(site.own.parts, draws)
    return table(rows, "site group abundance draws")


def dates_with_mixture_error(
    migration: Migration, shares: pd.DataFrame, dates: pd.DataFrame
) -> pd.Series:
    """The `date` column, with limits for each genotyped stock from the joint draws."""
    rows, by_site, runs = rows_of(dates), _with_draws(migration, shares), {}
    for row in rows:
        site = by_site.get(row.site)
        if not site or row.group == "total" or row.model != "stratified" or row.date.value is None:
            continue
        if len(site.sampled) < 2 or UNDETECTED in site.cells[site.sampled[0], row.group].cautions:
            reason = "too few samples held the stock"
            row.date = Estimate.not_estimable(reason, method=row.date.method)
            continue
        if (row.site, row.group) not in runs:
            runs[row.site, row.group] = _daily_draws(site, row.group)
        daily, before, after = runs[row.site, row.group]
        drawn = carry.passage_day(np.asarray(row.days), daily, row.percent / 100, before, after)
        if drawn.limits:
            day = row.date.value or 0.0
            limits = (min(drawn.limits[0], day), max(drawn.high or day, day))
            row.date = row.date.replace(variance=drawn.variance, limits=limits, flags=drawn.flags)
        elif np.mean(daily.any(axis=1)) < 0.5:
            reason = "too few fish of the stock were detected"
            row.date = Estimate.not_estimable(reason, method=row.date.method)
    return pd.Series([row.date for row in rows], dates.index, dtype=object)


def _daily_draws(site: SiteShares, group: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Draws of the stock's migrants on each day, and before and after trapping."""
    own, weekly = site.own, site.draws_by_week(group)[:_DRAWS_FOR_DATES]
    factors = stratum_factors(own.parts, len(weekly))
    week, position = (own.days[name].to_numpy(int) for name in ("week", "position"))
    pieces = own.days["abundance"].to_numpy(float) * weekly[:, week] * factors[:, position]
    calendar = sum_by_day(own.days, own.days["abundance"].to_numpy(float)).index
    daily = pieces @ np.eye(len(calendar))[calendar.get_indexer(own.days["day"])]
    outside = {
        row.part: (row.abundance.value or 0) * factors[:, len(own.strata) + at]
        for at, row in enumerate(own.outside)
    }
    return daily, outside.get("before", 0) * weekly[:, 0], outside.get("after", 0) * weekly[:, -1]


def misassignment(
    migration: Migration, counted: pd.DataFrame, adopted: pd.DataFrame
) -> pd.DataFrame:
    """Each counted stock's `assigned` abundance, `accuracy` and `false_rate`, if any errs."""
    rows = []
    for name, site in shares_by_site(migration, counted).items():
        own = {row.group: row for row in rows_of(adopted, name)}
        accuracy = [site.cells[site.sampled[0], group].accuracy for group in site.groups]
        if len(accuracy) < 2 or min(accuracy) == 1 or not own["total"].abundance.value:
            continue
        assigned = [own[group].abundance for group in site.groups]
        rates = false_assignment_rates(assigned, accuracy)
        for group, estimate, right, rate in zip(
            site.groups, assigned, accuracy, rates, strict=True
        ):
            rows.append(
                Row(site=name, group=group, assigned=estimate, total=own["total"].abundance)
            )
            rows[-1].accuracy, rows[-1].false_rate = right, rate
            rows[-1].covariance = _covariance(site, own[group], own["total"])
    return table(rows, "site group assigned total accuracy false_rate covariance")


def _covariance(site: SiteShares, stock: Row, total: Row) -> float:
    """Of a stock's abundance with the total, which has the same error of the trap."""
    if isinstance(getattr(total, "draws", None), np.ndarray):
        correlation = np.corrcoef(stock.draws, total.draws)[0, 1] if stock.draws.any() else 0
        return float(correlation * (stock.abundance.se or 0) * (total.abundance.se or 0))
    parts = zip(site.own.parts, site.of_parts(stock.group), strict=True)
    return sum((part.variance or 0) * (share.value or 0) for part, share in parts)
