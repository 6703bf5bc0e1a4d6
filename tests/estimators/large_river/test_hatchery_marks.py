import numpy as np
import pytest

from reportkit.estimators.large_river.hatchery_marks import (
    after_deaths,
    good_marks,
    mortality_bias,
    petersen,
    wild_production,
    with_limits_between_dates,
)


def test_dolphin_2005_table_v_coho():
    total = petersen(marks=1_198_134, catch=3489, recaptures=1833)
    assert total.value == pytest.approx(2_280_573, abs=0.5)
    assert total.variance == pytest.approx(1_342_138_235, abs=0.5)
    assert total.flags == ()
    wild = wild_production(total, 1_245_934)
    assert wild.value == pytest.approx(1_034_639, abs=0.5)
    assert wild.variance == total.variance


def test_chapman_is_a_choice():
    assert petersen(999, 199, 99, "chapman").value == pytest.approx(1000 * 200 / 100 - 1)


def test_no_recaptures_says_why():
    total = petersen(1000, 50, 0)
    assert total.value is None
    assert wild_production(total, 1000).reason == "no marked fish were caught"
    assert "no recaptures" in petersen(1000, 50, 0, "chapman").flags[0]


@pytest.mark.parametrize(("marks", "recaptures"), [(100_000, 49), (1000, 100)])
def test_limits_outside_the_normal_range_are_flagged(marks, recaptures):
    assert "approximate" in petersen(marks, 500, recaptures).flags[-1]


def test_wild_fish_and_their_limits_are_never_negative():
    assert "less than the hatchery" in wild_production(petersen(1000, 60, 59), 2000).reason
    assert wild_production(petersen(1000, 6, 3), 1900).low == 0


def test_impossible_counts_are_refused():
    with pytest.raises(ValueError, match="cannot come from"):
        petersen(1000, 10, 11)
    with pytest.raises(ValueError, match="less than 1"):
        mortality_bias(1)


@pytest.mark.parametrize("mortality", [0.01, 0.05, 0.25, 0.5])
def test_deaths_inflate_total_and_wild_by_exactly_m_over_one_minus_m(mortality):
    marks, hatchery, wild, caught_share = 800_000, 900_000, 300_000, 0.005
    passing = hatchery * (1 - mortality) + wild
    total = petersen(marks, passing * caught_share, marks * (1 - mortality) * caught_share)
    estimated_wild = wild_production(total, hatchery)
    assert total.value / passing - 1 == pytest.approx(mortality_bias(mortality).value)
    assert estimated_wild.value / wild - 1 == pytest.approx(mortality_bias(mortality).value)
    assert after_deaths(estimated_wild, mortality).value == pytest.approx(wild)


def test_simulation_with_bad_clips_centres_on_the_wild_run_and_covers_it():
    random = np.random.default_rng(1)
    clip_only, tagged, wild, bad = 400_000, 350_000, 160_000, 0.03
    hatchery = clip_only + tagged
    marks = good_marks(hatchery, clip_only, bad)
    seen = random.binomial(hatchery - 12_000, 0.005, 600)
    unseen = random.binomial(wild + 12_000, 0.005, 600)
    estimates = [
        wild_production(petersen(marks, m + u, m), hatchery)
        for m, u in zip(seen, unseen, strict=True)
    ]
    assert np.mean([each.value for each in estimates]) == pytest.approx(wild, rel=0.005)
    assert 0.93 <= np.mean([each.low <= wild <= each.high for each in estimates]) <= 0.97


def test_limits_between_dates_by_hand():
    total = petersen(10_000, 200, 100)
    # Each date's catch less twice its marks is 40, -40, 0 (not fished) and 0.
    wider = with_limits_between_dates(total, 10_000, [60, 60, 0, 80], [10, 50, 0, 40])
    assert wider.value == 20_000
    assert wider.variance == pytest.approx(100**2 * (80**2 + 40**2) / 2)
    assert wider.low == 10_100  # the fish that were handled
    wild = wild_production(wider, 12_000)
    assert (wild.low, wild.high) == (0, pytest.approx(wider.high - 12_000))
    steady = with_limits_between_dates(total, 10_000, [60, 60, 80], [30, 30, 40])
    assert (steady.low, steady.high) == (total.low, total.high)
