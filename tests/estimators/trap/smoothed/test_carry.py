import numpy as np
import pytest

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.smoothed.carry import (
    from_draws,
    passage_day,
    positive_draws,
    share_draws,
)

DAYS = np.array([60.0, 61, 62, 63])
NONE = np.zeros(100)


@pytest.mark.parametrize(("mean", "variance"), [(0.3, 0.007), (0.02, 0.0015), (0, 0.004), (1, 0)])
def test_draws_of_a_share_keep_its_mean_and_variance(mean, variance):
    draws = share_draws(Estimate(mean, variance), 200_000, np.random.default_rng(0))
    assert draws.mean() == pytest.approx(mean, abs=0.001)
    assert draws.var() == pytest.approx(variance, rel=0.03)


def test_draws_of_a_count_are_positive_and_keep_its_mean_and_variance():
    draws = positive_draws(Estimate(100, 50**2), 200_000, np.random.default_rng(0))
    assert (draws.mean(), draws.std()) == pytest.approx((100, 50), rel=0.01)
    assert draws.min() > 0


def test_a_few_wild_draws_do_not_rule_the_standard_error():
    total = from_draws(np.concatenate([np.linspace(50, 150, 990), np.full(10, 1e6)]))
    assert total.se == pytest.approx((total.high - total.low) / 2)
    assert from_draws(np.linspace(50, 150, 1000)).se == pytest.approx(100 / 12**0.5, rel=0.01)


def test_a_date_is_the_median_of_the_draws_dates():
    migrants = np.eye(4)[[0] * 10 + [1] * 60 + [2] * 29 + [3]]
    day = passage_day(DAYS, migrants, 0.5, NONE, NONE)
    assert (day.low, day.value, day.high, day.flags) == (60, 61, 62, ())


def test_a_date_outside_trapping_is_not_made_up():
    migrants = np.ones((100, 4))
    assert "before trapping" in passage_day(DAYS, migrants, 0.1, NONE + 1, NONE).reason
    assert "after trapping" in passage_day(DAYS, migrants, 0.9, NONE, NONE + 1).reason
    assert "no migrants" in passage_day(DAYS, 0 * migrants, 0.5, NONE, NONE).reason
    sometimes = np.where(np.arange(100) < 10, 1.0, 0)
    assert "cut short" in passage_day(DAYS, migrants, 0.1, sometimes, NONE).flags[0]
