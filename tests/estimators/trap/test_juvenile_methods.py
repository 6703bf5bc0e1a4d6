"""The juvenile estimators against exact expectations, scipy and simulation."""

from math import comb

import numpy as np
import pytest
from pytest import approx

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.timing import passage_day
from reportkit.estimators.trap import composition, outside_trapping
from reportkit.estimators.trap.missed_catch import catch_rate
from reportkit.estimators.trap.pooling import g_test, pool_trials
from reportkit.estimators.trap.stratum import stratum_abundance


def binomial(trials, chance):
    return [
        (x, comb(trials, x) * chance**x * (1 - chance) ** (trials - x)) for x in range(trials + 1)
    ]


def test_carlson_and_its_variance_are_unbiased_over_every_outcome():
    outcomes = [
        (stratum_abundance(catch, 50, recaptures), a * b)
        for catch, a in binomial(30, 0.4)
        for recaptures, b in binomial(50, 0.4)
    ]
    assert sum(each.value * chance for each, chance in outcomes) == approx(30)
    true_variance = sum((each.value - 30) ** 2 * chance for each, chance in outcomes)
    assert sum(each.variance * chance for each, chance in outcomes) == approx(true_variance)


def test_impossible_counts_are_refused():
    with pytest.raises(ValueError, match="11 recaptures"):
        stratum_abundance(5, marks=10, recaptures=11)


def test_the_g_test_agrees_with_scipy():
    from scipy.stats import chi2_contingency

    rng = np.random.default_rng(1)
    for marks in rng.integers(30, 400, (25, 2)):
        seen = rng.binomial(marks, [0.02, 0.3])
        test = chi2_contingency([seen, marks - seen], correction=False, lambda_="log-likelihood")
        assert g_test(*zip(marks, seen, strict=True)) == approx((test.statistic, test.pvalue))
    assert g_test((50, 0), (80, 0)) == (0, 1)


def test_a_trial_is_tested_against_the_pool_and_bonferroni_is_stricter():
    marks, recaptures = [100, 100, 100], [10, 10, 20]  # P is 0.019 for the third
    assert pool_trials(marks, recaptures).strata == (range(2), range(2, 3))
    assert pool_trials([*marks, 100], [*recaptures, 14], bonferroni=True).strata == (range(4),)


def test_one_adjacent_period_still_gives_a_variance():
    rate = catch_rate([48], [24])
    assert (rate.value, rate.variance) == approx((2, 48 / 24**2))


def test_the_taper_is_a_triangle():
    taper = outside_trapping.linear_taper([Estimate(30, 8), Estimate(50, 12)], days=10)
    assert (taper.value, taper.variance) == approx((200, (100 + 10) * 25))


def test_timing_curves_that_differ_add_variance():
    same = outside_trapping.by_timing_curve(Estimate(800, 0), [0.2, 0.2], [0.8, 0.8])
    differ = outside_trapping.by_timing_curve(Estimate(800, 0), [0.1, 0.3], [0.9, 0.7])
    assert (same.value, same.variance, differ.value) == approx((200, 0, 200))
    assert differ.variance == approx(800**2 * 1.5 * 2 * 0.125**2 / 0.8**2)


def test_a_share_met_exactly_falls_on_that_day():
    assert passage_day([1, 2, 3], [0.1, 0.2, 0.3], 0.5).value == 2


def test_the_season_share_has_the_variance_seen_in_simulation():
    rng = np.random.default_rng(2)
    runs, shares = (
        rng.normal([900, 400], [90, 60], (20_000, 2)),
        rng.normal([0.2, 0.7], 0.04, (20_000, 2)),
    )
    share = composition.season_share(
        [Estimate(900, 90**2), Estimate(400, 60**2)], [Estimate(p, 0.04**2) for p in (0.2, 0.7)]
    )
    assert share.variance == approx(((runs * shares).sum(1) / runs.sum(1)).var(), rel=0.05)


def test_sparse_data_give_a_group_no_negative_variance():
    assert composition.group_abundance(Estimate(10, 400), Estimate(0, 0.01)).variance == approx(1)
