import numpy as np
import pytest
from numpy import nan

from reportkit.estimators.large_river.catch_efficiency import production
from reportkit.estimators.large_river.catch_series import (
    CatchSeries,
    Relation,
    fit_relations,
    interpolate,
    predict,
)


def filled(rates, releases=(), **options):
    series = interpolate(CatchSeries.measured({"day": rates}), releases, **options)
    return series.rates[:, 0].tolist(), series.rules[:, 0].tolist()


def test_worked_example_of_the_catch_series():
    measured = CatchSeries.measured(
        {"day": [4, nan, 2, nan, nan, 20], "night": [nan, nan, 5, nan, nan, nan]}
    )
    series = interpolate(predict(measured, [Relation("day", "night", 2, 1)]), release_days=[4])
    assert series.rates.T.tolist() == [[4, 3, 2, 2, 20, 20], [8, 6.5, 5, 5, 40, 40]]
    assert series.rules.T.tolist() == [
        ["measured", "interpolated", "measured", "held", "held", "measured"],
        ["predicted", "interpolated", "measured", "held", "held", "predicted"],
    ]
    smolts = [production(day, [16, 8], [0.025] * 2, "YCCE").value for day in series.rates]
    assert smolts == pytest.approx([5120, 4000, 2880, 2880, 25600, 25600])
    assert sum(smolts) == pytest.approx(66080)


def test_the_strongest_relation_predicts_and_predictions_do_not_chain():
    measured = CatchSeries.measured({"dawn": [1, nan], "day": [10, 10], "night": [nan, nan]})
    weak, strong = Relation("day", "night", 3, 0.5), Relation("dawn", "night", 7, 0.9)
    series = predict(measured, [weak, strong, Relation("day", "dawn", 0.5, 0.99)])
    assert series.rates.tolist() == [[1, 10, 7], [5, 10, 30]]


def test_relations_are_least_squares_through_the_origin():
    day, night = np.array([1, 2, 3, 4, 5, 0, 9]), np.array([2, 5, 5, 9, 10, 0, nan])
    series = CatchSeries.measured({"day": day, "night": night})
    forward, backward = fit_relations(series)
    assert (forward.source, forward.pairs) == ("day", 5)
    assert (forward.slope, backward.slope) == pytest.approx((113 / 55, 113 / 235))
    assert forward.r_squared == pytest.approx(113**2 / 55 / 235)
    assert fit_relations(series, least_pairs=6) == []


def test_a_time_of_day_that_caught_nothing_predicts_nothing():
    assert fit_relations(CatchSeries.measured({"day": [0] * 6, "night": [1, 2, 3] * 2})) == []


def test_a_sample_on_the_release_day_counts_as_after_it():
    assert filled([2, nan, 50, nan, 10], [2])[0] == [2, 2, 50, 30, 10]


def test_between_two_releases_with_no_sample_the_earlier_rate_is_borrowed():
    rates, rules = filled([2, nan, nan, nan, 50], [1, 3])
    assert rates == [2, 2, 2, 50, 50]
    assert rules == ["measured", "borrowed", "borrowed", "held", "measured"]


def test_no_hatchery_fish_pass_before_the_first_release():
    assert filled([nan, nan, nan, 8, nan], [2], hatchery=True)[0] == [0, 0, 8, 8, 8]


def test_a_time_of_day_never_sampled_is_refused():
    with pytest.raises(ValueError, match="never fished at dusk"):
        interpolate(CatchSeries.measured({"day": [1, 2], "dusk": [nan, nan]}))


def test_nothing_after_a_release_changes_the_days_before_it():
    random = np.random.default_rng(2)
    for _ in range(200):
        rates = np.where(random.random(30) < 0.6, nan, random.gamma(1, 10, 30))
        rates[0] = 1
        releases = random.choice(np.arange(1, 30), 3).tolist()
        cut = releases[0]
        one, _ = filled(rates, releases)
        other, _ = filled(np.r_[rates[:cut], rates[cut:] * 100], releases)
        assert one[:cut] == other[:cut]
        assert np.nanmin(rates) <= min(one) <= max(one) <= np.nanmax(rates)
        assert np.array_equal(np.array(one)[~np.isnan(rates)], rates[~np.isnan(rates)])
