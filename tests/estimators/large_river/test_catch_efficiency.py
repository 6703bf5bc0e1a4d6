import pytest
from scipy.stats import t

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.large_river.catch_efficiency import (
    at_average_efficiency,
    average_efficiency,
    scaled_wild,
    season_production,
    year_efficiency,
)


def test_average_efficiency_is_the_slope_through_the_origin():
    average = average_efficiency([Estimate(0.004), Estimate(0.005)], [0.1, 0.2])
    assert average.value == pytest.approx((0.0004 + 0.001) / 0.05)
    assert average.variance == pytest.approx((0.0012**2 + 0.0006**2) / 0.05)
    assert average.high == pytest.approx(0.028 + t.ppf(0.975, 1) * 0.006)
    assert average.low == 0


def test_one_season_gives_no_average():
    assert "two seasons" in average_efficiency([Estimate(0.004)], [0.1]).reason


def test_an_efficiency_of_zero_or_above_one_is_not_used():
    assert year_efficiency(0, 0.2).reason == "no marked fish were caught"
    assert "exceeds" in season_production([10], [year_efficiency(0.3, 0.2)], "YCCE").reason


def test_dolphin_2005_chinook_scaling_cancels_the_efficiency():
    ycce = [Estimate(211_414), Estimate(1_134_579)]
    acce = [at_average_efficiency(each, 0.0284, 0.0313) for each in ycce]
    assert [each.value for each in acce] == pytest.approx([191_827, 1_029_459], abs=1)
    for series in (ycce, acce):
        assert scaled_wild(*series, 764_000, 764_000).value == pytest.approx(142_362, abs=0.9)


def test_unmarked_hatchery_fish_are_not_wild():
    assert scaled_wild(Estimate(600), Estimate(2000), 1000, 1100).value == pytest.approx(200)
    assert scaled_wild(Estimate(100), Estimate(2000), 1000, 1100).value is None
